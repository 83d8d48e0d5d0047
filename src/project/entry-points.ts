import type { Manifest } from "../file-system/package-json.ts";
import { resolvePath, removeExtension } from "../file-system/paths.ts";
import { findSourceOfOutput } from "./resolution/outputs.ts";

const ENTRY_FIELDS = [
  "main",
  "module",
  "bin",
  "exports",
  "types",
  "typings",
  "browser",
  "source",
  "publishConfig",
] as const;

export type EntryField = (typeof ENTRY_FIELDS)[number];

/** A file that a field of package.json names. */
export interface ManifestEntryPoint {
  readonly field: EntryField;
  /** The subpath and conditions that lead to it, outermost first. */
  readonly keys: readonly string[];
  /** The value in package.json. */
  readonly target: string;
  /** Absolute. It may lack its extension, or have the `*` of a subpath pattern. */
  readonly path: string;
}

function collectTargets(value: unknown, keys: readonly string[]): Pick<ManifestEntryPoint, "keys" | "target">[] {
  if (typeof value === "string") return [{ keys, target: value }];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => collectTargets(inner, [...keys, key]));
}

export function getManifestEntryPoints(manifest: Manifest, directory: string): ManifestEntryPoint[] {
  return ENTRY_FIELDS.flatMap((field) =>
    collectTargets(manifest[field], []).map((entry) => ({
      ...entry,
      field,
      path: resolvePath(directory, entry.target),
    })),
  );
}

const mapToSource = (file: string): string => findSourceOfOutput(file) ?? file;

/** Returns a predicate for whether one of `entryPaths` is a source file, or its output. */
export function createEntrySourceMatcher(
  entryPaths: readonly string[],
  manifest: Manifest,
  directory: string,
): (file: string) => boolean {
  const sources = new Set(entryPaths.flatMap((path) => [path, `${path}.js`, `${path}/index.js`]).map(mapToSource));
  const patterns = entryPaths.filter((path) => path.includes("*"));
  const excludedPrefixes = Object.entries(manifest.exports ?? {}).flatMap(([subpath, target]) =>
    target === null ? subpath.replace(/\*.*/, "") : [],
  );

  function matchesPattern(file: string): boolean {
    const segments = removeExtension(file.slice(directory.length)).split("/");
    // The candidate values of `*`: each suffix of the path, with and without its last segment.
    const substitutions = segments
      .flatMap((_, index) => [segments.slice(index).join("/"), segments.slice(index, -1).join("/")])
      .filter((text) => !excludedPrefixes.some((prefix) => `./${text}`.startsWith(prefix)));
    return patterns.some((pattern) =>
      substitutions.some((text) => mapToSource(pattern.split("*").join(text)) === file),
    );
  }

  return (file) => sources.has(file) || (patterns.length > 0 && matchesPattern(file));
}
