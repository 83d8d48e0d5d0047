import path from "node:path";
import { resolvePath, getCommonDirectory, getDirectory } from "../../../file-system/paths.ts";
import { CommandError, type MigrationBlocker, type RepairRecord } from "../../engine/outcome.ts";
import { splitLinesWithTerminators, createLineMapper } from "../../engine/report/lines.ts";
import { type Migration, type MigrationInput, StateKey } from "../../engine/migration.ts";
import { RESULT_TYPE_CHECK, MIGRATED_SCRIPTS, SCRIPTS_ENTRY } from "../../engine/shared-state.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { tryStat } from "../../engine/workspace/workspace.ts";
import { type ScriptBlocker, deduplicateBlockers, isForceable, REASONS } from "./blockers.ts";
import { addBuild, type GeneratedBuild } from "./build/build.ts";
import type { ScriptConversion } from "./build/config.ts";
import { ScriptCheck } from "./build/check.ts";
import { findDeclarationConsumerBlockers } from "./build/declaration-consumers.ts";
import { checkExecutionOrder } from "./build/execution-order.ts";
import { editPages } from "./build/pages.ts";
import { editTsconfigs, findPrependBlockers } from "./build/tsconfig.ts";
import { decideConversion } from "./decide/decide.ts";
import type { Script } from "./read/model.ts";
import { createScriptNotes } from "./summary.ts";
import { isForOlderCompiler, type Survey } from "./survey/survey.ts";
import { writeModules } from "./write/write.ts";
import { defineMessages } from "../../../text/messages.ts";
import { RULE, analyzeScripts } from "./analyze-scripts.ts";

const MESSAGES = defineMessages("scripts", {
  converted: "Converted [[script]] to ES module syntax",
  missingTarget:
    "this tsconfig sets no target, and the code does not compile to ES5, the default before TypeScript 6. Set the target that the build uses",
});

function getDefaultEntry(snapshot: Snapshot, { bundles: [{ files }], combinedProject }: Survey): string {
  const common = getCommonDirectory(files);
  const directory = snapshot.workspace.canWrite(resolvePath(common, "index.ts"))
    ? common
    : getDirectory(combinedProject.tsconfig);
  for (let count = 0; ; count++) {
    const entry = resolvePath(directory, `${["index", "entry"][count] ?? `entry-${String(count)}`}.ts`);
    if (!tryStat(entry) && !tryStat(`${entry}x`) && !tryStat(entry.replace(/ts$/, "d.ts"))) return entry;
  }
}

function resolveEntry(snapshot: Snapshot, survey: Survey, requestedEntry: string | undefined): string {
  const { workspace } = snapshot;
  const entry =
    requestedEntry === undefined ? getDefaultEntry(snapshot, survey) : resolvePath(workspace.cwd, requestedEntry);
  const name = workspace.getDisplayPath(entry);
  if (!/(?<!\.d)\.ts$/.test(entry)) throw new CommandError(`The entry ${name} must end in .ts.`);
  if (tryStat(entry) || tryStat(`${entry}x`))
    throw new CommandError(`${name} exists, and the entry is never written over a file. Name a new one with --entry.`);
  // An `index.js` may exist next to the entry, so test the name in a nonexistent directory.
  if (snapshot.isPathTaken(resolvePath(entry, path.basename(entry))))
    throw new CommandError(`Windows reserves the name of the entry ${name}. Name another with --entry.`);
  if (!workspace.canWrite(entry)) throw new CommandError(`The entry ${name} is outside the project.`);
  return entry;
}

const toReportedBlockers = (blockers: readonly ScriptBlocker[]): MigrationBlocker[] =>
  deduplicateBlockers(blockers).map((each) => ({ rule: RULE, ...each }));

/** Scripts share one scope, so one blocker stops them all. */
function stopMigration(migration: Migration, blockers: readonly ScriptBlocker[], canForce = true): void {
  migration.log.addBlockers(migration.input.original, ...toReportedBlockers(blockers));
  migration.stopped = canForce ? "forceable" : "final";
}

/** Maps the line of `blocker` from the text in `before` to that in `after`. */
function relocateBlocker(blocker: ScriptBlocker, before: Snapshot, after: Snapshot): ScriptBlocker {
  const oldText = before.getText(blocker.file);
  const newText = after.getText(blocker.file);
  if (oldText === undefined || newText === undefined) return blocker;
  const getOriginalLine = createLineMapper(oldText, newText);
  const index = splitLinesWithTerminators(newText).findLastIndex(
    (_, lineIndex) => getOriginalLine(lineIndex + 1) === blocker.line,
  );
  return index < 0 ? blocker : { ...blocker, line: index + 1 };
}

const DEFERRED_CHECK = new StateKey<ScriptCheck>("the deferred check of the former scripts");

/** Runs the deferred type check. If the final snapshot passes, the intermediate modules are not checked. */
export function verifyFormerScripts(migration: Migration): void {
  const check = migration.find(DEFERRED_CHECK);
  if (!check) return;
  const { snapshot, newErrors } = migration;
  check.modules.releasePrograms(snapshot);
  if (newErrors.length === 0 && check.checkProjects(snapshot, migration.find(RESULT_TYPE_CHECK)).blockers.length === 0)
    return;
  const { blockers } = check.checkProjects();
  if (blockers.length > 0) stopMigration(migration, blockers);
}

function createScriptRepair({ file, blocks }: Script): RepairRecord {
  const outermost = blocks.flatMap(({ namespace }) => (namespace.parent?.parent ? [] : namespace.path));
  return {
    rule: RULE,
    file,
    name: [...new Set(outermost)].join(", ") || path.basename(file),
    how: MESSAGES.converted(),
  };
}

function findExternalChanges({ workspace, changes }: Snapshot): ScriptBlocker[] {
  workspace.allowWrites(changes.keys(), getRepository(workspace).root);
  return [...changes.keys()]
    .filter((file) => !workspace.canWrite(file))
    .map((file) => ({ file, line: 1, name: workspace.getDisplayPath(file), reason: REASONS.outsideProject() }));
}

interface CheckedResult {
  readonly result: ScriptConversion;
  readonly blockers: readonly ScriptBlocker[];
  readonly errorCount: number;
  readonly deferredCheck?: ScriptCheck;
}

/** Type-checks `result` against `before`, unless a later step does. `written` is `result` without its tsconfig edits. */
function checkResult(
  { target, request, progress }: MigrationInput,
  before: Snapshot,
  written: Snapshot,
  result: ScriptConversion,
): CheckedResult {
  const { program, modules } = result;
  const check = new ScriptCheck(before, result.after, program);
  const untargeted = program.survey.projects.find(
    (each) => isForOlderCompiler(each) && each.config.options.target === undefined,
  );
  if (target.defersTypeCheck && !untargeted && !request.force)
    return { result, blockers: [], errorCount: 0, deferredCheck: check };
  progress("Type-checking the result");
  const { blockers: typeBlockers, errorCount } = check.checkProjects();
  if (typeBlockers.length === 0 || !untargeted) return { result, blockers: typeBlockers, errorCount };

  // The build may have passed a later target on the command line.
  const after = editTsconfigs(written, program, modules, false);
  const retry = new ScriptCheck(before, after, program).checkProjects();
  const missingTarget = { file: untargeted.tsconfig, line: 1, name: "target", reason: MESSAGES.missingTarget() };
  const blockers = retry.blockers.length > 0 ? retry.blockers : [missingTarget];
  return { result: { ...result, after }, blockers, errorCount: retry.errorCount };
}

function applyResult(
  migration: Migration,
  { result, blockers, errorCount, deferredCheck }: CheckedResult,
  build: GeneratedBuild | undefined,
): void {
  const { log } = migration;
  const { original } = migration.input;
  const migrated = build?.snapshot ?? result.after;
  migration.snapshot = migrated;
  log.addBlockers(
    migrated,
    ...toReportedBlockers(blockers.map((blocker) => relocateBlocker(blocker, original, migrated))),
  );
  for (const script of result.program.scripts)
    if (!result.modules.layout.emptyScripts.has(script)) log.addRepair(createScriptRepair(script));
  for (const note of [...(build?.notes ?? []), ...createScriptNotes(result, errorCount)]) log.addNote(note);
  log.commands = { build: build?.command };
  if (!deferredCheck) return;
  migration.set(DEFERRED_CHECK, deferredCheck);
  original.releasePrograms(migrated);
}

/** Turns every script of the project into a module, or stops the migration and lists the blockers. */
export async function migrateScripts(migration: Migration): Promise<void> {
  const { request } = migration.input;
  const analysis = request.rules.includes(RULE) ? await analyzeScripts(migration.input) : undefined;
  if (!analysis) return;
  const { snapshot, program, exemptNamespaces } = analysis;
  const prepending = findPrependBlockers(snapshot, program.survey);
  if (prepending.length > 0 && !request.force) {
    stopMigration(migration, prepending);
    return;
  }
  const entry = resolveEntry(snapshot, program.survey, request.entry);
  const { decisions, blockers: conversionBlockers } = decideConversion(
    program,
    request.global,
    exemptNamespaces,
    request.force,
  );
  if (!decisions || (conversionBlockers.length > 0 && !request.force)) {
    stopMigration(migration, conversionBlockers, conversionBlockers.every(isForceable));
    return;
  }

  const modules = writeModules(snapshot, program, decisions, entry);
  const pages = editPages(snapshot, program, decisions);
  const written = snapshot.withChanges(new Map([...modules.changes, ...pages.changes]));
  const after = editTsconfigs(written, program, modules, true);
  const externalChanges = findExternalChanges(after);
  if (externalChanges.length > 0) {
    stopMigration(migration, externalChanges, false);
    return;
  }

  const checked = checkResult(migration.input, snapshot, written, { after, program, decisions, modules });
  const build = program.survey.isBuilt ? addBuild(checked.result) : undefined;
  const blockers = [
    ...prepending,
    ...conversionBlockers,
    ...pages.blockers,
    ...checked.blockers,
    ...checkExecutionOrder({ ...checked.result, after: written }),
    ...(build ? [...build.blockers, ...findDeclarationConsumerBlockers(build.snapshot, program.survey)] : []),
  ];
  if (blockers.length > 0 && !request.force) {
    stopMigration(migration, blockers);
    return;
  }
  applyResult(migration, { ...checked, blockers }, build);
  migration.set(SCRIPTS_ENTRY, entry);
  migration.set(MIGRATED_SCRIPTS, migration.snapshot);
}
