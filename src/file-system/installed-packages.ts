import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { readManifest } from "./package-json.ts";

export interface Installed {
  /** Finds the package by its name. */
  readonly require: NodeJS.Require;
  readonly directory: string;
  readonly version: string;
}

/** Resolves the package `name` from `directory` without loading it. */
export function findInstalledPackage(directory: string, name: string): Installed | undefined {
  try {
    const require = createRequire(path.join(directory, "_"));
    const manifest = require.resolve(`${name}/package.json`);
    const { version } = readManifest(manifest);
    return typeof version === "string" ? { require, directory: path.dirname(manifest), version } : undefined;
  } catch {
    return undefined;
  }
}

export const ownDirectory = path.dirname(fileURLToPath(import.meta.url));

let projectDirectoryOverride: string | undefined;

/** Overrides the working directory as the project directory. Call it before `getCompiler`. */
export function setProjectDirectory(directory: string): void {
  projectDirectoryOverride = directory;
}

export const getProjectDirectory = (): string => projectDirectoryOverride ?? process.cwd();

/**
 * Finds the project's copy of the package `name`. An editor may use any working directory, so this falls back to the
 * directory that installed this package.
 */
export function findProjectPackage(name: string): Installed | undefined {
  const [installer = ownDirectory] = ownDirectory.split(`${path.sep}node_modules${path.sep}`);
  return (
    findInstalledPackage(getProjectDirectory(), name) ??
    (installer === ownDirectory ? undefined : findInstalledPackage(installer, name))
  );
}

export function isAtLeast(version: string, major: number, minor = 0): boolean {
  const [ownMajor = 0, ownMinor = 0] = version.split(".").map((part) => Number.parseInt(part));
  return ownMajor > major || (ownMajor === major && ownMinor >= minor);
}
