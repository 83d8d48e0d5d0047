import path from "node:path";
import type picomatch from "picomatch";
import type * as yaml from "yaml";
import { requireLazily } from "../compiler/compiler.ts";
import { isFile, readText } from "../file-system/disk.ts";
import { findManifest, getDependencyNames, type Manifest, readManifest } from "../file-system/package-json.ts";
import { resolvePath, getDirectory, getAncestorDirectories } from "../file-system/paths.ts";
import { getRepositoryListing } from "./file-listing.ts";
import { walkInLoadOrder } from "./traverse.ts";

const PNPM_WORKSPACE_FILE = "pnpm-workspace.yaml";

function isWorkspaceRoot(directory: string): boolean {
  const { workspaces } = readManifest(resolvePath(directory, "package.json"));
  return workspaces !== undefined || isFile(resolvePath(directory, PNPM_WORKSPACE_FILE));
}

/** Returns the nearest directory above `file` that declares workspaces. Its dependencies resolve from `file`. */
export function findWorkspaceRoot(file: string): string | undefined {
  return getAncestorDirectories(file).find(isWorkspaceRoot);
}

/** Returns the directory of the package that contains `file`, and then the root of its workspace. */
export function findPackageDirectories(file: string): string[] {
  const manifest = findManifest(file);
  if (manifest === undefined) return [];
  return [...new Set([getDirectory(manifest), findWorkspaceRoot(manifest) ?? getDirectory(manifest)])];
}

function readWorkspaceGlobs(root: string): string[] {
  const pnpmText = readText(resolvePath(root, PNPM_WORKSPACE_FILE));
  const declaration: unknown =
    pnpmText === undefined
      ? readManifest(resolvePath(root, "package.json")).workspaces
      : (requireLazily("yaml") as typeof yaml).parseDocument(pnpmText).toJS();
  // pnpm and Yarn 1 have the list under `packages`.
  const globs = Array.isArray(declaration) ? declaration : (declaration as { packages?: unknown } | null)?.packages;
  return Array.isArray(globs) ? globs.filter((glob) => typeof glob === "string") : [];
}

/** Whether the globs of the workspace at `root` select the package in `directory`. */
export function isWorkspaceMember(root: string, directory: string): boolean {
  if (directory === root) return true;
  const { isMatch } = requireLazily("picomatch") as typeof picomatch;
  const manifestPath = path.posix.relative(root, `${directory}/package.json`);
  const matchesGlob = (glob: string): boolean => isMatch(manifestPath, path.posix.join(glob, "package.json"));
  const globs = readWorkspaceGlobs(root);
  const exclusions = globs.filter((glob) => glob.startsWith("!")).map((glob) => glob.slice(1));
  return globs.some((glob) => !glob.startsWith("!") && matchesGlob(glob)) && !exclusions.some(matchesGlob);
}

/**
 * Maps the directory of each member of the workspace at `root`, which is none itself, to the members that it depends on.
 * A member comes after its dependencies.
 */
export function readMemberGraph(root: string): Map<string, string[]> {
  const directories = getRepositoryListing(resolvePath(root, "package.json"))
    .files.filter((file) => path.basename(file) === "package.json")
    .map(getDirectory)
    .filter((directory) => directory !== root && isWorkspaceMember(root, directory));
  const getManifest = (directory: string): Manifest => readManifest(resolvePath(directory, "package.json"));
  const directoriesByName = new Map(directories.map((directory) => [getManifest(directory).name, directory]));
  const getDependencies = (directory: string): string[] =>
    getDependencyNames(getManifest(directory)).flatMap((name) => directoriesByName.get(name) ?? []);
  const graph = new Map<string, string[]>();
  const visited = new Set<string>();
  for (const directory of directories)
    walkInLoadOrder(
      directory,
      visited,
      getDependencies,
      (dependency) => dependency,
      (member) => graph.set(member, getDependencies(member)),
    );
  return graph;
}
