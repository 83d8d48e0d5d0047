/*
 * Finds whether an entry point loads a file. Parsing every file on the way is too slow for a lint, so a text search
 * builds a graph with too many edges, and only the edges of a candidate chain are confirmed by parsing.
 */
import { Cache } from "../../file-system/cache.ts";
import { readText } from "../../file-system/disk.ts";
import { isDeclarationFile, isInstalled } from "../../file-system/paths.ts";
import { isSourceFile } from "../summary/summary.ts";
import { scanSpecifiers } from "./scan-specifiers.ts";

/** How a runtime follows imports. */
export interface ImportPolicy {
  /** Identifies the policy in cache keys. */
  readonly name: string;
  /** Returns the file that `specifier` loads, or undefined to ignore the import. */
  resolve(file: string, specifier: string): string | undefined;
  /** Returns the specifiers that `file` loads, from its parsed text. */
  getLoadedSpecifiers(file: string): readonly string[];
}

/** Maps each file that may be loaded to its possible importers, the one that is nearest to an entry point first. */
type CandidateImporters = ReadonlyMap<string, readonly string[]>;

const isOwnCode = (file: string): boolean => isSourceFile(file) && !isDeclarationFile(file) && !isInstalled(file);

function findCandidateImporters(entryFiles: readonly string[], policy: ImportPolicy): CandidateImporters {
  const importers = new Map<string, string[]>(entryFiles.map((file) => [file, []]));
  for (const file of importers.keys()) {
    for (const specifier of new Set(scanSpecifiers(readText(file) ?? ""))) {
      const target = policy.resolve(file, specifier);
      if (target !== undefined && isOwnCode(target)) importers.getOrInsert(target, []).push(file);
    }
  }
  return importers;
}

function hasLoadingImport(importer: string, file: string, policy: ImportPolicy): boolean {
  return policy.getLoadedSpecifiers(importer).some((specifier) => policy.resolve(importer, specifier) === file);
}

const candidateGraphs = new Cache<CandidateImporters>(50);

/** Returns the one of `entryFiles` that is `file`, or loads it directly or indirectly. */
export function findLoadingEntry(
  entryFiles: readonly string[],
  file: string,
  policy: ImportPolicy,
): string | undefined {
  if (entryFiles.length === 0) return undefined;
  const entries = new Set(entryFiles);
  if (entries.has(file)) return file;
  const key = [policy.name, ...entries].join("\0");
  const importers = candidateGraphs.get(key, () => findCandidateImporters([...entries], policy));
  const confirmed = new Set([file]);
  const getIncomingEdges = (target: string): { importer: string; target: string }[] =>
    (importers.get(target) ?? []).toReversed().map((importer) => ({ importer, target }));
  const pending = getIncomingEdges(file);
  for (let edge = pending.pop(); edge; edge = pending.pop()) {
    const { importer, target } = edge;
    if (confirmed.has(importer) || !hasLoadingImport(importer, target, policy)) continue;
    if (entries.has(importer)) return importer;
    confirmed.add(importer);
    pending.push(...getIncomingEdges(importer));
  }
  return undefined;
}
