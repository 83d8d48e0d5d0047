import { isInstalled, isJavaScriptFile } from "../../file-system/paths.ts";
import { type ExportTable, readExportTable } from "./export-table.ts";
import {
  hasPlatformVariant,
  hasStaticExports,
  isGeneratedFile,
  resolveExportTarget,
  type Resolver,
} from "./export-targets.ts";

/** "brokenReexport" is a name that the module re-exports from one that lacks it. */
export type ExportResolution =
  | { readonly kind: "value"; readonly bindingId: string }
  | { readonly kind: "type" | "missing" | "ambiguous" | "brokenReexport" | "unknown" };

interface Search {
  readonly resolver: Resolver;
  readonly precision: "scan" | "parse";
  /** The names that were requested of each file. */
  readonly visited: Map<string, Set<string>>;
}

function readTable(file: string | undefined, precision: Search["precision"]): ExportTable | undefined {
  return file !== undefined && hasStaticExports(file) ? readExportTable(file, precision) : undefined;
}

/** Combines the resolutions of one name in the targets of several `export *` statements. */
function mergeResolutions(resolutions: readonly ExportResolution[]): ExportResolution {
  const bindingIds = new Set(resolutions.flatMap((each) => (each.kind === "value" ? each.bindingId : [])));
  if (bindingIds.size > 1) return { kind: "ambiguous" };
  const precedence = ["ambiguous", "value", "unknown", "brokenReexport", "type"];
  return precedence.flatMap((kind) => resolutions.filter((each) => each.kind === kind))[0] ?? { kind: "missing" };
}

/** The ResolveExport operation of ECMAScript, extended with types. */
function searchExport(file: string | undefined, name: string, search: Search): ExportResolution {
  const table = readTable(file, search.precision);
  if (file === undefined || !table) return { kind: "unknown" };
  const requestedNames = search.visited.getOrInsertComputed(file, () => new Set());
  if (requestedNames.has(name)) return { kind: "missing" };
  requestedNames.add(name);

  const entry = table.entries.get(name);
  if (entry?.kind === "value") return { kind: "value", bindingId: `${file}\0${entry.localName}` };
  if (entry?.kind === "reexport") {
    const target = resolveExportTarget(file, entry.specifier, search.resolver);
    if (entry.importedName === undefined) return { kind: "value", bindingId: target ?? entry.specifier };
    const resolution = searchExport(target, entry.importedName, search);
    return resolution.kind === "missing" || resolution.kind === "ambiguous" ? { kind: "brokenReexport" } : resolution;
  }

  // An erased declaration does not shadow a value of `export *`. Types in JavaScript belong to an unknown compiler.
  const resolutions: ExportResolution[] = entry ? [{ kind: isJavaScriptFile(file) ? "unknown" : "type" }] : [];
  for (const { specifier, isTypeOnly } of name === "default" ? [] : table.starExports) {
    const target = resolveExportTarget(file, specifier, search.resolver);
    const resolution = searchExport(
      target,
      name,
      isTypeOnly ? { ...search, visited: new Map(search.visited) } : search,
    );
    // Finding an ambiguity in a package is not worth reading all of its files.
    if (resolution.kind === "value" && isInstalled(file)) return resolution;
    resolutions.push(isTypeOnly && resolution.kind === "value" ? { kind: "type" } : resolution);
  }
  return mergeResolutions(resolutions);
}

/** Resolves `name` among the exports of all `files`. They are parsed only if a scan does not find it. */
export function resolveExport(files: readonly string[], name: string, resolver: Resolver): ExportResolution {
  const searchFiles = (search: Search): ExportResolution =>
    mergeResolutions(files.map((file) => searchExport(file, name, search)));
  const scanned = searchFiles({ resolver, precision: "scan", visited: new Map() });
  if (scanned.kind === "value" || scanned.kind === "unknown") return scanned;
  const visited: Search["visited"] = new Map();
  const parsed = searchFiles({ resolver, precision: "parse", visited });
  if (parsed.kind === "value" || parsed.kind === "unknown") return parsed;
  const isUnreliable = (file: string): boolean =>
    (parsed.kind !== "type" && isGeneratedFile(file)) || (resolver === "bundler" && hasPlatformVariant(file));
  return visited.keys().some(isUnreliable) ? { kind: "unknown" } : parsed;
}

/** Returns the value names that a scan finds for `export * from` the module `entryFile`. */
export function scanStarExportNames(entryFile: string, resolver: Resolver): Set<string> {
  const names = new Set<string>();
  const files = new Set([entryFile]);
  for (const file of files) {
    const table = readTable(file, "scan");
    for (const name of table?.entries.keys() ?? []) names.add(name);
    for (const { specifier } of table?.starExports ?? [])
      files.add(resolveExportTarget(file, specifier, resolver) ?? file);
  }
  names.delete("default");
  return names;
}
