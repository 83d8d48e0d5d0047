import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { findInstalledPackage, type Installed, isAtLeast } from "../../../file-system/installed-packages.ts";
import { getLatestVersion } from "../dependency-versions.ts";
import type { ProgressReporter } from "../outcome.ts";

export const NATIVE_VERSION = getLatestVersion("typescript", "7");

const PLATFORM = `${process.platform}-${process.arch}`;
const INSTALL_TIMEOUT_MS = 300_000;

/** The flags override the settings that a calling npm passes in the environment. The executable is an optional dependency. */
const INSTALL_COMMAND = `npm install typescript@${NATIVE_VERSION} --prefix . --global=false --include=optional --ignore-scripts --no-audit --no-fund --loglevel=error`;

/** TypeScript 7 could not be installed, or its process failed. */
export class NativeCompilerError extends Error {}

/** Resolves the package `name` from `directory`, if it is a TypeScript with the API of 7.1 and this platform's executable. */
export function findUsableCompiler(directory: string, name: string): Installed | undefined {
  const found = findInstalledPackage(directory, name);
  if (!found || !isAtLeast(found.version, 7, 1)) return undefined;
  const { name: realName } = found.require(`${name}/package.json`) as { name?: unknown };
  const hasExecutable = findInstalledPackage(found.directory, `@typescript/typescript-${PLATFORM}`) !== undefined;
  return realName === "typescript" && hasExecutable ? found : undefined;
}

function getUserCacheDirectory(): string {
  const windowsDirectory = process.env.LOCALAPPDATA;
  const configured = process.env.XDG_CACHE_HOME;
  if (configured && path.isAbsolute(configured)) return configured;
  if (process.platform === "win32" && windowsDirectory) return windowsDirectory;
  return path.join(os.homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
}

const getInstallDirectory = (): string =>
  path.join(getUserCacheDirectory(), "ts-modules", `typescript-${NATIVE_VERSION}-${PLATFORM}`);

export function findCachedCompiler(): Installed | undefined {
  const directory = getInstallDirectory();
  // Without this test, resolution would continue in the ancestors of the cache directory.
  return fs.existsSync(path.join(directory, "node_modules/typescript"))
    ? findUsableCompiler(directory, "typescript")
    : undefined;
}

function runNpmInstall(directory: string): void {
  fs.writeFileSync(path.join(directory, "package.json"), '{ "private": true }\n');
  // On Windows, npm is a batch file, which only a shell can start.
  const { status, stderr, error } = spawnSync(INSTALL_COMMAND, {
    cwd: directory,
    shell: true,
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
    timeout: INSTALL_TIMEOUT_MS,
  });
  if (status !== 0) throw error ?? new Error(stderr.trim() || `npm exited with code ${String(status)}`);
  if (!findUsableCompiler(directory, "typescript")) throw new Error(`npm installed no executable for ${PLATFORM}`);
}

/**
 * Installs TypeScript 7 into the user's cache directory. The installation appears by one rename, so a concurrent run
 * never sees a partial one.
 */
export function installCompiler(progress: ProgressReporter): Installed {
  const directory = getInstallDirectory();
  progress(`Installing TypeScript ${NATIVE_VERSION} into ${directory}`, { isImmediate: true });
  try {
    fs.mkdirSync(path.dirname(directory), { recursive: true });
    using staging = fs.mkdtempDisposableSync(`${directory}-`);
    runNpmInstall(staging.path);
    fs.renameSync(staging.path, directory);
  } catch (error) {
    // The rename fails if a concurrent run finished first.
    if (!findCachedCompiler()) throw new NativeCompilerError((error as Error).message);
  }
  const installed = findCachedCompiler();
  if (!installed) throw new NativeCompilerError(`${directory} has no usable compiler`);
  return installed;
}
