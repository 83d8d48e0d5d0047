import path from "node:path";
import { isInside, withSlashes } from "../../../../file-system/paths.ts";
import { applyEmbeddedEdits } from "../../../../project/commands/embedded-text.ts";
import { insertWordsAfter } from "../../../../project/commands/words.ts";
import { preserveRootDirectory } from "../../../engine/compiler-upgrade/root-directory.ts";
import { type CompilationPair, findCompilationPairs } from "../../../engine/emit/compilation-pairs.ts";
import type { Migration } from "../../../engine/migration.ts";
import { TsconfigEditor } from "../../../engine/workspace/tsconfig-editor.ts";
import { findFormatDifference } from "./differences.ts";
import { MESSAGES } from "./messages.ts";

/** Returns the old `rootDir` if it has changed and still contains every source. */
function findRestorableRoot({ before, after }: CompilationPair): string | undefined {
  if (before.options.noEmit || !before.hasOutputDirectory) return undefined;
  const root = before.rootDirectory;
  if (root === undefined || root === after.rootDirectory) return undefined;
  return after.sources.values().every((file) => file.endsWith(".json") || isInside(root, file)) ? root : undefined;
}

/** Returns the flags that make the call of `pair` emit what it did. */
function createRestoringFlags(pair: CompilationPair, keepsFormat: boolean): string[] {
  const { before, after } = pair;
  if (!after.call || after.call.isBuildMode) return [];
  const flags = new Map<string, string>();
  const root = findRestorableRoot(pair);
  if (root !== undefined) flags.set("rootDir", withSlashes(path.relative(after.call.cwd, root)) || ".");
  const oldFormat = keepsFormat ? findFormatDifference(pair)?.oldFormat : undefined;
  if (oldFormat === "CommonJS") flags.set("module", "commonjs");
  if (oldFormat === "ES") flags.set("module", "es2015");
  if (after.tsconfig === undefined && before.isEs5 && !after.isEs5) flags.set("target", "es2015");
  for (const [key] of after.call.flags) flags.delete(key);
  return [...flags].flatMap(([key, value]) => [`--${key}`, value]);
}

/** Pins `rootDir` in each tsconfig whose output would move, and then adds flags to each call that still differs. */
export function restoreEmittedFiles(migration: Migration): void {
  const { log, snapshot: start } = migration;
  const { workspace } = start;
  const { to } = migration.input.request;
  const rule = to ?? "emit";
  let pairs = findCompilationPairs(migration);
  // A tsconfig inherits the `rootDir` that is pinned in its base, so each edit is followed by a new comparison.
  const editedTsconfigs = new Set<string>();
  const isPinnable = ({ before, after }: CompilationPair): boolean =>
    after.tsconfig !== undefined &&
    !after.call &&
    !editedTsconfigs.has(after.tsconfig) &&
    workspace.canWrite(after.tsconfig) &&
    findRestorableRoot({ before, after }) !== undefined;
  for (let pair = pairs.find(isPinnable); pair?.after.tsconfig !== undefined; pair = pairs.find(isPinnable)) {
    const editor = new TsconfigEditor(migration.snapshot, pair.after.tsconfig);
    preserveRootDirectory(editor, pair.before);
    editedTsconfigs.add(editor.file);
    migration.snapshot = editor.toSnapshot();
    log.addRepair({ rule, file: editor.file, name: "rootDir", how: MESSAGES.pinnedRootDirectory() });
    pairs = findCompilationPairs(migration);
  }
  const edits = pairs.flatMap((pair) => {
    const flags = createRestoringFlags(pair, to !== "node");
    const invocation = pair.after.call?.invocation;
    if (!invocation || flags.length === 0 || !workspace.canWrite(invocation.executable.source.file)) return [];
    log.addRepair({ rule, file: invocation.executable.source.file, name: "tsc", how: MESSAGES.pinnedFlags() });
    return insertWordsAfter(invocation.args.at(-1) ?? invocation.executable, flags);
  });
  for (const [file, text] of applyEmbeddedEdits(edits))
    migration.snapshot = migration.snapshot.withChanges(new Map([[file, { text }]]));
}
