import { type EarlyRead, findEarlyReads } from "../../../../analysis/cycles/early-reads.ts";
import { ComponentIndex, ImportGraph } from "../../../../analysis/cycles/import-graph.ts";
import { type LoadBehavior, analyzeLoadBehavior } from "../../../../analysis/cycles/load-behavior.ts";
import type { Program } from "../../../../analysis/cycles/modules.ts";
import { findReachable } from "../../../../project/traverse.ts";
import { scanSpecifiers } from "../../../../analysis/graph/scan-specifiers.ts";
import { type Summary, summarizeText, summarizeTree } from "../../../../analysis/summary/summary.ts";
import { resolvePath, getDirectory, isRelative } from "../../../../file-system/paths.ts";
import { forEachEvaluated } from "../../../../analysis/scripts/load-time.ts";
import { getNodeLocation } from "../../../engine/nodes.ts";
import { getDottedName } from "../../../../compiler/nodes.ts";
import type { MigrationBlocker } from "../../../engine/outcome.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { MODULE_BLOCKERS } from "./messages.ts";

const resolveRelativeSpecifier = (file: string, specifier: string): string | undefined =>
  isRelative(specifier) ? resolvePath(getDirectory(file), specifier) : undefined;

/**
 * Returns the `require` calls that run while `tree` loads, each with the specifier that applies when run from source.
 */
function findEagerRequires(tree: ts.SourceFile): { specifier: string; line: number }[] {
  const found: { specifier: string; line: number }[] = [];
  forEachEvaluated(tree, (node) => {
    const [path] =
      ts.isCallExpression(node) && getDottedName(node.expression)?.join() === "require" ? node.arguments : [];
    const literal = path && ts.isConditionalExpression(path) ? path.whenTrue : path;
    if (literal && ts.isStringLiteral(literal))
      found.push({ specifier: literal.text, line: getNodeLocation(node).line });
    return true;
  });
  return found;
}

const isPureBarrel = ({ statements }: ts.SourceFile): boolean =>
  statements.every((node) =>
    ts.isImportDeclaration(node)
      ? !!node.importClause
      : ts.isExportDeclaration(node) || ts.isTypeAliasDeclaration(node),
  );

/** Returns a superset of the `files` that are in an import cycle, without parsing any. */
function findCyclicFiles(snapshot: Snapshot, files: ReadonlySet<string>): Set<string> {
  const index = new ComponentIndex((file: string) =>
    scanSpecifiers(snapshot.getText(file) ?? "")
      .flatMap((specifier) => resolveRelativeSpecifier(file, specifier) ?? [])
      .filter((target) => files.has(target)),
  );
  return new Set(files.values().filter((file) => index.getComponent(file).size > 1));
}

/**
 * Finds the cyclic reads and `require` calls that would throw in Node. The specifiers in `files` must have extensions.
 */
export function checkCycles(
  result: Snapshot,
  files: readonly string[],
  entries: readonly string[],
): { reads: EarlyRead[]; blockers: MigrationBlocker[] } {
  const { workspace } = result;
  const summaries = new Map<string, Summary | undefined>();
  const knownFiles = new Set(files);
  const getSummary = (file: string): Summary | undefined =>
    summaries.getOrInsertComputed(file, () => {
      if (!knownFiles.has(file)) return undefined;
      const tree = result.findParsedSource(file) ?? result.sources.get(file)?.source;
      return tree ? summarizeTree(tree) : summarizeText(file, result.getText(file) ?? "");
    });
  const getImportedFiles = (file: string): string[] =>
    getSummary(file)?.valueImports.flatMap((specifier) => resolveRelativeSpecifier(file, specifier) ?? []) ?? [];
  // A generated file or an internal barrel, such as one that is imported only for types, is never an entry point.
  const isInternal = (file: string): boolean =>
    workspace.read(result.getOrigin(file)) === undefined || getSummary(file)?.getPart(isPureBarrel) === true;
  const canBeEntry = (file: string): boolean =>
    entries.includes(file) || /\/index\.\w+$/.test(file) || !isInternal(file);
  const listLoadedFiles = (): string[] => {
    const loaded = findReachable(files.filter(canBeEntry), getImportedFiles);
    return files.filter((file) => loaded.has(file));
  };
  const getLoadBehavior = (file: string): LoadBehavior | undefined => getSummary(file)?.getPart(analyzeLoadBehavior);
  const getReferencedFiles = (file: string): string[] => {
    const { imports = [], dynamic = [] } = getLoadBehavior(file) ?? {};
    const specifiers = [...imports.map(({ specifier }) => specifier), ...dynamic];
    return specifiers.flatMap((specifier) => resolveRelativeSpecifier(file, specifier) ?? []);
  };
  const program: Program = {
    imports: new ImportGraph({
      listFiles: listLoadedFiles,
      getLoadedFiles: getReferencedFiles,
      getImportedFiles: getReferencedFiles,
    }),
    getLoadBehavior,
    resolve: resolveRelativeSpecifier,
    isEntry: (file) => entries.includes(file),
    isEsModule: () => true,
    keepsImports: true,
    inlinesConstEnums: false,
    emitsMetadata: false,
  };
  const reads = findEarlyReads(program, findCyclicFiles(result, knownFiles));
  const blockers = reads.map(({ file, rangeIndex: locationIndex, name, owner, chain, isImport }): MigrationBlocker => {
    const start = getSummary(file)?.getPart(analyzeLoadBehavior).ranges[locationIndex]?.[0];
    const formattedChain = chain.map((each) => (each === undefined ? "…" : workspace.getDisplayPath(each))).join(" → ");
    const createReason = isImport ? MODULE_BLOCKERS.earlyReadByImport : MODULE_BLOCKERS.earlyRead;
    const reason = createReason({ owner: workspace.getDisplayPath(owner), chain: formattedChain });
    return { rule: "node", file, line: (result.getText(file) ?? "").slice(0, start).split("\n").length, name, reason };
  });

  const reason = MODULE_BLOCKERS.requireCycle();
  for (const file of files.filter((each) => result.getText(each)?.includes("require(")))
    for (const { specifier, line } of getSummary(file)?.getPart(findEagerRequires) ?? [])
      if (findReachable([resolveRelativeSpecifier(file, specifier) ?? ""], getImportedFiles).has(file))
        blockers.push({ rule: "node", file, line, name: specifier, reason });
  return { reads, blockers };
}
