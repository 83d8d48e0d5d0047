import { isBuiltin } from "node:module";
import { getRealPath, isFile } from "../../file-system/disk.ts";
import { getDependencyNames, type Manifest, readManifest } from "../../file-system/package-json.ts";
import { getAncestorDirectories, isInside, isInstalled, resolvePath } from "../../file-system/paths.ts";
import type { Tsconfig } from "../../project/tsconfig.ts";
import { findPackageModels } from "../../tools/package-model.ts";
import { findToolByPackage, hasRole } from "../../tools/queries.ts";
import { resolveImport } from "../resolve-imports.ts";
import { getHostModule } from "./host-modules.ts";
import { findPackageDirectory, getPackageName } from "./resolve.ts";

/**
 * Where package.json declares a package. "outer" is a package.json above the nearest, such as a workspace's root, which
 * is not published with it.
 */
export type DependencyKind = "production" | "development" | "outer" | "none";

const PRODUCTION_FIELDS = ["dependencies", "peerDependencies", "peerDependenciesMeta", "optionalDependencies"];

const hasEntry = (manifest: Manifest, fields: readonly string[], name: string): boolean =>
  fields.some((field) => Object.hasOwn(manifest[field] ?? {}, name));

/** Returns the package that `specifier` names. Undefined for a path, a URL, and a module of Node or of a host. */
export function getImportedPackageName(specifier: string): string | undefined {
  const isBare = /^[\w@]/.test(specifier) && !/[:!]/.test(specifier);
  return isBare && !isBuiltin(specifier) && !getHostModule(specifier) ? getPackageName(specifier) : undefined;
}

/** Returns undefined if `file` is in no package. */
export function getDependencyKind(file: string, packageName: string): DependencyKind | undefined {
  const manifests = getAncestorDirectories(file)
    .map((directory) => resolvePath(directory, "package.json"))
    .filter(isFile)
    .map(readManifest);
  let kind: DependencyKind | undefined;
  for (const manifest of manifests) {
    const isProduction = manifest.name === packageName || hasEntry(manifest, PRODUCTION_FIELDS, packageName);
    if (isProduction) return kind ? "outer" : "production";
    if (hasEntry(manifest, ["devDependencies"], packageName)) return kind ? "outer" : "development";
    // A package.json may only set the `type` of a directory.
    if ("name" in manifest || getDependencyNames(manifest).length > 0) kind = "none";
  }
  return kind;
}

/** Whether a framework that the package declares depends on `packageName`, and so resolves it for the sources. */
export function isSuppliedByFramework(file: string, packageName: string): boolean {
  return findPackageModels(file)
    .flatMap(({ dependencyNames }) => dependencyNames)
    .some((name) => {
      const tool = findToolByPackage(name);
      const directory = tool && hasRole(tool, "framework") ? findPackageDirectory(file, name) : undefined;
      return !!directory && hasEntry(readManifest(`${directory}/package.json`), ["dependencies"], packageName);
    });
}

/** Whether a tool that the package declares resolves `packageName` itself, wherever the package is installed. */
export function isResolvedByTool(file: string, packageName: string): boolean {
  return findPackageModels(file)
    .flatMap(({ dependencyNames }) => dependencyNames)
    .some((name) => findToolByPackage(name)?.resolvedPackages?.test(packageName));
}

/** Whether `specifier` loads an installed package, and is not an alias of the project that has a package's name. */
export function isInstalledPackageImport(file: string, specifier: string, tsconfig: Tsconfig | undefined): boolean {
  const directory = findPackageDirectory(file, specifier);
  if (directory === undefined) return false;
  const target = resolveImport(file, specifier, tsconfig)?.resolvedFileName;
  return target === undefined || isInstalled(target) || isInside(getRealPath(directory), getRealPath(target));
}
