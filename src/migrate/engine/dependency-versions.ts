import semver from "semver";
import { readManifest } from "../../file-system/package-json.ts";
import { isFile } from "../../file-system/disk.ts";
import { getAncestorDirectories, resolvePath } from "../../file-system/paths.ts";
import { PACKAGE_VERSIONS } from "../../tools/catalog/versions.ts";
import type { PackageEditor } from "./workspace/package-editor.ts";

export type ManagedPackage = keyof typeof PACKAGE_VERSIONS;

export function isManagedPackage(name: string): name is ManagedPackage {
  return Object.hasOwn(PACKAGE_VERSIONS, name);
}

export interface InstalledManifest {
  readonly name?: string;
  readonly bin?: string | Partial<Record<string, string>>;
  readonly version?: string;
  readonly dependencies?: Partial<Record<string, string>>;
  readonly peerDependencies?: Partial<Record<string, string>>;
}

export function listDependencyNames(manifest: PackageEditor): string[] {
  return [...manifest.getEntries("dependencies"), ...manifest.getEntries("devDependencies")].map(([name]) => name);
}

/** Returns the package.json of the package `name` as `importer` resolves it, even if its `exports` omit that file. */
export function findInstalledManifest(importer: string, name: string): string | undefined {
  return getAncestorDirectories(importer)
    .map((directory) => resolvePath(directory, "node_modules", name, "package.json"))
    .find(isFile);
}

export function readInstalledManifest(manifest: PackageEditor, name: string): InstalledManifest | undefined {
  const file = findInstalledManifest(manifest.file, name);
  return file === undefined ? undefined : readManifest(file);
}

/** Maps each installed dependency that has `name` as a peer dependency to the range that it accepts. */
export function findPeerRanges(manifest: PackageEditor, name: string): Map<string, string> {
  const ranges = new Map<string, string>();
  for (const dependency of listDependencyNames(manifest)) {
    const range = readInstalledManifest(manifest, dependency)?.peerDependencies?.[name];
    if (range !== undefined) ranges.set(dependency, range);
  }
  return ranges;
}

/** Returns the latest version of `name` that satisfies `constraint`, a semver range. */
export function getLatestVersion(name: ManagedPackage, constraint = "*"): string {
  return semver.maxSatisfying(PACKAGE_VERSIONS[name], constraint) ?? PACKAGE_VERSIONS[name][0];
}

/**
 * Returns the range to write for `name`: from the latest version that satisfies `constraint` and that all of the
 * project's dependencies accept as a peer. If some reject every version, it is the oldest, which is closest to theirs.
 */
export function selectRange(manifest: PackageEditor, name: ManagedPackage, constraint = "*"): string {
  const peerRanges = [...findPeerRanges(manifest, name).values()];
  const candidates = PACKAGE_VERSIONS[name].filter((version) => semver.satisfies(version, constraint));
  const accepted = candidates.find((version) => peerRanges.every((range) => semver.satisfies(version, range)));
  return `^${accepted ?? candidates.at(-1) ?? PACKAGE_VERSIONS[name][0]}`;
}

/** The specifier under which a project on TypeScript 7 installs the last release that has the JavaScript API. */
export const TYPESCRIPT_6 = `npm:typescript@^${getLatestVersion("typescript", "6")}`;
