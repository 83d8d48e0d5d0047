import semver from "semver";
import ts from "../../../compiler/typescript.cjs";
import { isJavaScriptFile, isTypeScriptFile } from "../../../file-system/paths.ts";
import { FIRST_VERSIONS_FOR_TYPESCRIPT_7, usesCompilerApi } from "../../../tools/catalog/compiler-users.ts";
import { getLatestVersion, listDependencyNames, readInstalledManifest } from "../../engine/dependency-versions.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import type { PackageEditor } from "../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";

/** A dependency that works with only one of TypeScript 6 and 7 as the package `typescript`. */
export interface CompilerRequirement {
  readonly manifest: PackageEditor;
  readonly name: string;
  readonly major: 6 | 7;
  /** The peer range, if it excludes TypeScript 6 too. */
  readonly unmetPeerRange: string | undefined;
  /** If it is not, its peer range is unknown. */
  readonly isInstalled: boolean;
}

const API_SPECIFIER = /^typescript(\/lib\/(typescript|tsserverlibrary)(\.js)?)?$/;

function findRequirement(manifest: PackageEditor, name: string): CompilerRequirement | undefined {
  const installed = readInstalledManifest(manifest, name);
  const peerRange = installed?.peerDependencies?.typescript;
  const acceptsVersion = (version: string): boolean =>
    peerRange === undefined || semver.validRange(peerRange) === null || semver.satisfies(version, peerRange);
  const accepts6 = acceptsVersion(getLatestVersion("typescript", "6"));
  const accepts7 = acceptsVersion(getLatestVersion("typescript", "7"));
  const unmetPeerRange = accepts6 ? undefined : peerRange;
  const requirement = { manifest, name, unmetPeerRange, isInstalled: installed !== undefined };
  if (!accepts7) return { ...requirement, major: 6 };
  if (!accepts6) return { ...requirement, major: 7 };
  const firstVersion = FIRST_VERSIONS_FOR_TYPESCRIPT_7.get(name);
  if (firstVersion !== undefined) {
    const version = semver.coerce(installed?.version ?? manifest.getDependencyRange(name));
    if (version && semver.gte(version, firstVersion)) return { ...requirement, major: 7 };
  }
  // A range without an upper bound may predate TypeScript 7, so only a bounded one declares support for it.
  if (!acceptsVersion("999.0.0")) return undefined;
  const indirectUsers = peerRange === undefined ? [] : Object.keys(installed?.dependencies ?? {});
  return [name, ...indirectUsers].some(usesCompilerApi) ? { ...requirement, major: 6 } : undefined;
}

export function findCompilerRequirements(manifest: PackageEditor): CompilerRequirement[] {
  return listDependencyNames(manifest).flatMap((name) => findRequirement(manifest, name) ?? []);
}

/** Whether a file of a package in `directories` imports the compiler's API. Build scripts are often in no tsconfig. */
export function hasCompilerImport(snapshot: Snapshot, directories: ReadonlySet<string>): boolean {
  const repository = getRepository(snapshot.workspace);
  return [...repository.files].some((file) => {
    if (!isJavaScriptFile(file) && !isTypeScriptFile(file)) return false;
    const text = directories.has(repository.getPackage(file).directory) ? repository.readText(file) : undefined;
    if (!text?.includes("typescript")) return false;
    return ts.preProcessFile(text, true, true).importedFiles.some(({ fileName }) => API_SPECIFIER.test(fileName));
  });
}
