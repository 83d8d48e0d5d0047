import { parseEnv } from "node:util";
import { isFile } from "../file-system/disk.ts";
import { readManifest } from "../file-system/package-json.ts";
import { resolvePath } from "../file-system/paths.ts";
import { findPackageDirectories, isWorkspaceMember } from "./workspaces.ts";

/** The files that only each package manager writes. A stray package-lock.json is common, so npm is last. */
const PACKAGE_MANAGER_FILES = {
  pnpm: ["pnpm-lock.yaml", "pnpm-workspace.yaml"],
  yarn: ["yarn.lock", ".yarnrc.yml"],
  bun: ["bun.lock", "bun.lockb"],
  npm: ["package-lock.json", "npm-shrinkwrap.json"],
} as const;

export type PackageManager = keyof typeof PACKAGE_MANAGER_FILES;

const PACKAGE_MANAGERS = Object.keys(PACKAGE_MANAGER_FILES) as PackageManager[];

function detectPackageManager(directory: string): PackageManager | undefined {
  const { packageManager } = readManifest(resolvePath(directory, "package.json"));
  return (
    PACKAGE_MANAGERS.find((name) => typeof packageManager === "string" && packageManager.startsWith(`${name}@`)) ??
    PACKAGE_MANAGERS.find((name) => PACKAGE_MANAGER_FILES[name].some((file) => isFile(resolvePath(directory, file))))
  );
}

/** Returns the root of the workspace whose member contains `file`, or else the directory of its package. */
export function findInstallRoot(file: string): string | undefined {
  const [directory, root] = findPackageDirectories(file);
  return directory !== undefined && root !== undefined && isWorkspaceMember(root, directory) ? root : directory;
}

/** Returns the package manager that installs the package that contains `file`. The default is npm. */
export function findPackageManager(file: string): PackageManager {
  const directories = [findInstallRoot(file), findPackageDirectories(file)[0]];
  return (
    directories
      .map((directory) => (directory === undefined ? undefined : detectPackageManager(directory)))
      .find(Boolean) ?? "npm"
  );
}

/** Returns the settings in the text of an .npmrc, which has no sections. */
export const parseNpmConfig = (text = ""): Readonly<Record<string, string | undefined>> => parseEnv(text);

export const getInstallCommand = (file: string): string => `${findPackageManager(file)} install`;

/** Returns the command that runs a dependency's binary. `npx` needs node_modules, which Yarn's Plug'n'Play omits. */
export function getPackageRunner(file: string): string {
  const root = findInstallRoot(file);
  if (root === undefined) return "npx";
  const manager = findPackageManager(file);
  if (manager === "bun") return "bunx";
  if (manager === "npm" || ![".pnp.cjs", ".pnp.js"].some((name) => isFile(resolvePath(root, name)))) return "npx";
  return `${manager} exec`;
}
