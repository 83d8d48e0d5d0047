/*
 * Node's CommonJS and ES module resolution over the cached file system. The compiler's resolver finds declarations
 * instead, and Node's resolver never invalidates its package.json cache.
 */
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { findManifest, type Manifest, readManifest } from "../../file-system/package-json.ts";
import { isFile, isDirectory, getRealPath } from "../../file-system/disk.ts";
import { resolvePath, getDirectory, getAncestorDirectories, isRelative } from "../../file-system/paths.ts";

export type Loader = "require" | "import";

/** The conditions that Node enables by default for both loaders. */
export const NODE_CONDITIONS = new Set(["node", "node-addons", "module-sync", "default"]);

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

/** Returns `null` if `entry` excludes the path, and undefined if no condition matches. */
function resolveConditions(entry: unknown, loader: Loader): string | null | undefined {
  if (!isRecord(entry)) return typeof entry === "string" ? entry : null;
  for (const [condition, inner] of Object.entries(entry)) {
    const applies = Array.isArray(entry) || condition === loader || NODE_CONDITIONS.has(condition);
    const target = applies ? resolveConditions(inner, loader) : undefined;
    if (target !== undefined) return target;
  }
  return undefined;
}

/** The value that a key selects in an `exports` or `imports` map. */
interface MapEntry {
  readonly value: unknown;
  /** The text that the `*` of a pattern matched. */
  readonly wildcard?: string;
}

/** The pattern with the longest prefix takes precedence. */
function findMapEntry(map: Record<string, unknown>, key: string): MapEntry | undefined {
  if (Object.hasOwn(map, key)) return { value: map[key] };
  const [best] = Object.keys(map)
    .map((pattern) => ({ pattern, parts: pattern.split("*") }))
    .filter(({ pattern, parts }) => parts.length === 2 && key.length >= pattern.length)
    .map(({ pattern, parts: [start = "", end = ""] }) => ({ pattern, start, end }))
    .filter(({ start, end }) => key.startsWith(start) && key.endsWith(end))
    .sort((a, b) => b.start.length - a.start.length || b.end.length - a.end.length);
  if (!best) return undefined;
  return { value: map[best.pattern], wildcard: key.slice(best.start.length, key.length - best.end.length) };
}

/** Returns the entry for `specifier` in the `imports` of `manifest` if it starts with `#`, and else in its `exports`. */
function findSpecifierEntry({ imports, exports }: Manifest, specifier: string): MapEntry | undefined {
  if (specifier.startsWith("#")) return isRecord(imports) ? findMapEntry(imports, specifier) : undefined;
  const hasSubpaths = isRecord(exports) && Object.keys(exports).some((key) => key.startsWith("."));
  return findMapEntry(hasSubpaths ? exports : { ".": exports }, getSubpath(specifier));
}

/** Returns the target to which the `imports` or `exports` of `manifest` map `specifier`. */
export function resolveMapTarget(manifest: Manifest, specifier: string, loader: Loader): string | undefined {
  const { value, wildcard } = findSpecifierEntry(manifest, specifier) ?? {};
  const target = resolveConditions(value, loader) ?? undefined;
  return wildcard === undefined ? target : target?.replaceAll("*", () => wildcard);
}

function collectConditions(value: unknown): string[] {
  if (!isRecord(value)) return [];
  return [...(Array.isArray(value) ? [] : Object.keys(value)), ...Object.values(value).flatMap(collectConditions)];
}

/** Returns the conditions, at any depth, of the entry for `specifier` in the `imports` or `exports` of `manifest`. */
export function getMapConditions(manifest: Manifest, specifier: string): string[] {
  return collectConditions(findSpecifierEntry(manifest, specifier)?.value);
}

const appendExtensions = (path: string): string[] => [".js", ".json", ".node"].map((extension) => path + extension);

function getEntryCandidates(directory: string): string[] {
  const { main } = readManifest(`${directory}/package.json`);
  const named = typeof main === "string" ? [resolvePath(directory, main)] : [];
  return [
    ...named.flatMap((path) => [path, ...appendExtensions(path), ...appendExtensions(`${path}/index`)]),
    ...appendExtensions(`${directory}/index`),
  ];
}

function getPathCandidates(path: string, loader: Loader): string[] {
  return loader === "import"
    ? [path]
    : [path, ...appendExtensions(path), ...(isDirectory(path) ? getEntryCandidates(path) : [])];
}

export const getPackageName = (specifier: string): string => /^(@[^/]*\/)?[^/]*/.exec(specifier)?.[0] ?? "";

const getSubpath = (specifier: string): string => `.${specifier.slice(getPackageName(specifier).length)}`;

/** Returns the package directory of a bare `specifier`, if it is installed or is a self-reference. */
export function findPackageDirectory(fromFile: string, specifier: string): string | undefined {
  const name = getPackageName(specifier);
  if (isRelative(specifier) || name === "") return undefined;
  const own = findManifest(fromFile);
  if (own && readManifest(own).name === name && readManifest(own).exports) return getDirectory(own);
  return [...getAncestorDirectories(fromFile)]
    .map((directory) => resolvePath(directory, "node_modules", name))
    .find(isDirectory);
}

/** Where Node looks for a specifier, in order, whether or not a file is there. */
export function getNodeCandidates(fromFile: string, specifier: string, loader: Loader): string[] {
  if (isRelative(specifier) || specifier.startsWith("/"))
    return getPathCandidates(resolvePath(getDirectory(fromFile), specifier), loader);
  if (specifier.startsWith("#")) {
    const manifest = findManifest(fromFile);
    const target = manifest && resolveMapTarget(readManifest(manifest), specifier, loader);
    if (manifest === undefined || target === undefined || target.startsWith("#")) return [];
    return getNodeCandidates(manifest, target, isRelative(target) ? "import" : loader);
  }
  const directory = findPackageDirectory(fromFile, specifier);
  if (directory === undefined) return [];
  const subpath = getSubpath(specifier);
  const manifest = readManifest(`${directory}/package.json`);
  if (!manifest.exports)
    return subpath === "." ? getEntryCandidates(directory) : getPathCandidates(resolvePath(directory, subpath), loader);
  const target = resolveMapTarget(manifest, specifier, loader);
  return target === undefined ? [] : [resolvePath(directory, target)];
}

/** The file that Node loads. Undefined for Node's own modules, too. */
export function resolveInNode(fromFile: string, specifier: string, loader: Loader): string | undefined {
  const found = isBuiltin(specifier) ? undefined : getNodeCandidates(fromFile, specifier, loader).find(isFile);
  return found && getRealPath(found);
}

/** Returns the `import` specifier for the file that `require(specifier)` loads, adding the extension if necessary. */
export function toImportSpecifier(fromFile: string, specifier: string): string | undefined {
  if (resolveInNode(fromFile, specifier, "import") !== undefined) return specifier;
  const required = getNodeCandidates(fromFile, specifier, "require").find(isFile);
  const [written] = getNodeCandidates(fromFile, specifier, "import");
  if (required === undefined || written === undefined) return undefined;
  const completed = posix.join(specifier, posix.relative(written, required));
  return isRelative(specifier) && !isRelative(completed) ? `./${completed}` : completed;
}
