import { findFirstNode } from "../../../../compiler/nodes.ts";
import { getExplicitOptions } from "../../../../compiler/older-compilers.ts";
import ts from "../../../../compiler/typescript.cjs";
import { getWordLocation } from "../../../../project/commands/words.ts";
import { hasJavaScriptOutput } from "../../../../project/compiler-options.ts";
import type { Message } from "../../../../text/messages.ts";
import { type CompilationPair, findCompilationPairs } from "../../../engine/emit/compilation-pairs.ts";
import type { Compilation } from "../../../engine/emit/compilation.ts";
import { findEs5Construct } from "../../../engine/emit/es5-constructs.ts";
import { findRequiredOutput } from "../../../engine/emit/required-outputs.ts";
import type { Migration } from "../../../engine/migration.ts";
import { getNodeLocation } from "../../../engine/nodes.ts";
import type { FileLocation } from "../../../engine/outcome.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { TsconfigEditor } from "../../../engine/workspace/tsconfig-editor.ts";
import { PACKAGE_ANALYSIS } from "../../node/analyze-package.ts";
import { KEPT_BUILDS } from "../../node/builds/commonjs/keep-commonjs-builds.ts";
import { findCommonJsMarker } from "../../node/repository/commonjs-marker.ts";
import { createToolContext } from "../../node/tool-context.ts";
import { findRollupConfig } from "../../typescript7/es5-step.ts";
import { findFormatDifference, findPathDifference, listComparedSources } from "./differences.ts";
import { MESSAGES } from "./messages.ts";

interface Difference extends FileLocation {
  /** The snapshot that `line` refers to. */
  readonly snapshot: Snapshot;
  readonly name: string;
  readonly reason: Message;
}

/** Returns a difference at the call of `compilation`, or else at the option `key` of its tsconfig. */
function createDifference({ snapshot, tsconfig, call }: Compilation, key: string, reason: Message): Difference {
  if (call) return { snapshot, ...getWordLocation(call.invocation.executable), name: key, reason };
  const editor = new TsconfigEditor(snapshot, tsconfig ?? snapshot.workspace.tsconfig);
  return { snapshot, file: editor.file, line: editor.getLine(["compilerOptions", key]), name: key, reason };
}

function getDisplayPath({ snapshot }: Compilation, file: string): string {
  return snapshot.workspace.getDisplayPath(file);
}

function comparePaths(pair: CompilationPair): Difference | undefined {
  const { before } = pair;
  const difference = findPathDifference(pair);
  if (!difference) return undefined;
  const oldFile = getDisplayPath(before, difference.oldFile);
  const reason =
    difference.newFile === undefined
      ? MESSAGES.missingOutput({ oldFile })
      : MESSAGES.movedOutput({ oldFile, newFile: getDisplayPath(before, difference.newFile) });
  return createDifference(before, "outDir", reason);
}

function compareFormats(pair: CompilationPair, isNodeTarget: boolean): Difference | undefined {
  const difference = findFormatDifference(pair, isNodeTarget ? "ES" : undefined);
  if (!difference) return undefined;
  const file = getDisplayPath(pair.before, difference.file);
  return createDifference(pair.before, "module", MESSAGES.changedFormat({ ...difference, file }));
}

/** Whether other tsconfigs extend `tsconfig`, and no tool finds it by its name. */
function isBaseTsconfig(snapshot: Snapshot, tsconfig: string): boolean {
  if (tsconfig === snapshot.workspace.tsconfig || tsconfig.endsWith("/tsconfig.json")) return false;
  const tsconfigs = getRepository(snapshot.workspace).tsconfigs.keys();
  return tsconfigs.some((other) => new TsconfigEditor(snapshot, other).extended.includes(tsconfig));
}

/** ES2015 output can be observed through its code, and by the users of a package that chose ES5. */
function compareEs5Output(pair: CompilationPair, pairs: readonly CompilationPair[]): Difference | undefined {
  const { before, after } = pair;
  const { snapshot, tsconfig, call } = before;
  if (!before.isEs5 || after.isEs5 || !hasJavaScriptOutput(before.options)) return undefined;
  // A base may be ES5 only because it leaves `target` to its children.
  if (!call && tsconfig !== undefined && isBaseTsconfig(snapshot, tsconfig)) return undefined;
  // A tsconfig for a linter may inherit the output directory that a script builds with another tsconfig.
  const hasSameOutput = ({ before: other }: CompilationPair): boolean =>
    other.call !== undefined && other.tsconfig !== tsconfig && other.options.outDir === before.options.outDir;
  if (!call && pairs.some(hasSameOutput)) return undefined;
  // The generated build lowers its bundle to ES5.
  if (tsconfig !== undefined && findRollupConfig(snapshot, tsconfig) !== undefined) return undefined;
  const configFile = tsconfig ?? call?.invocation.executable.source.file ?? "";
  const config = getDisplayPath(before, configFile);
  const construct = findEs5Construct(before, listComparedSources(pair));
  if (construct) {
    const reason = MESSAGES[ts.isClassLike(construct) ? "es5Class" : "es5Iteration"]({ config });
    return { snapshot, ...getNodeLocation(construct), name: "target", reason };
  }
  if (tsconfig === undefined || before.sources.size === 0) return undefined;
  const manifest = new PackageEditor(snapshot, tsconfig);
  const isPublished = manifest.get(["private"]) !== true && manifest.get(["version"]) !== undefined;
  const { target } = getExplicitOptions(snapshot.readConfig(tsconfig, { isTolerant: true }).options);
  if (!isPublished || target === undefined) return undefined;
  return createDifference(before, "target", MESSAGES.es5Package({ config }));
}

/** Under `--to node`, a build that is published for `require` has to keep its format, and Node has to load it so. */
function compareRequiredOutput(migration: Migration, pair: CompilationPair): Difference | undefined {
  const { before, after } = pair;
  const analysis = migration.find(PACKAGE_ANALYSIS);
  // If no script compiles the tsconfig, the file at that path is the bundler's.
  const output = analysis && (before.call || !analysis.isBundled) ? findRequiredOutput(before) : undefined;
  const isConverted = migration
    .find(KEPT_BUILDS)
    ?.converted.some(({ compilation }) => compilation.options.outDir === before.options.outDir);
  if (!analysis || !output || isConverted) return undefined;
  const file = getDisplayPath(before, output.file);
  const format = after.getModuleFormat(output.source);
  if (format === "ES") return createDifference(before, "module", MESSAGES.requiredFormat({ file }));
  const isImportMeta = (node: ts.Node): boolean =>
    ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword;
  const candidates = after.sources.values().filter((source) => after.snapshot.getText(source)?.includes("import.meta"));
  const importMeta = findFirstNode(
    candidates.map((source) => after.parseSource(source)),
    isImportMeta,
  );
  if (importMeta) {
    const reason = MESSAGES.importMeta({ file, format });
    return { snapshot: after.snapshot, ...getNodeLocation(importMeta), name: "import.meta", reason };
  }
  const isLoadedAsModule =
    before.getPackageType(output.file) !== "module" &&
    after.getPackageType(output.file) === "module" &&
    !findCommonJsMarker(createToolContext(analysis.scope, after.snapshot, migration.log));
  return isLoadedAsModule ? createDifference(before, "module", MESSAGES.missingPackageScope({ file })) : undefined;
}

/** Compares what each tsconfig and each call of the compiler emits before and after the migration. */
export function checkEmittedFiles(migration: Migration): void {
  const { log } = migration;
  const { to } = migration.input.request;
  const pairs = findCompilationPairs(migration);
  // A call and its tsconfig usually have the same difference, which is reported for the tsconfig.
  const reportedReasons = new Set<string>();
  for (const pair of pairs) {
    const differences = [
      comparePaths(pair),
      compareFormats(pair, to === "node"),
      // Node runs the sources with native classes, so `--to node` may raise `target` intentionally.
      to === "node" ? compareRequiredOutput(migration, pair) : compareEs5Output(pair, pairs),
    ];
    for (const { snapshot, ...difference } of differences.filter((each) => each !== undefined)) {
      const key = JSON.stringify([difference.reason.id, difference.reason.args]);
      if (!reportedReasons.has(key)) log.addBlockers(snapshot, { rule: to ?? "emit", ...difference });
      reportedReasons.add(key);
    }
  }
  if (pairs.length > 0 && reportedReasons.size === 0) log.addCheck("done", MESSAGES.compared({ count: pairs.length }));
}
