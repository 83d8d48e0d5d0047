import { logRemainingErrors } from "../../engine/diagnostics/built-tsconfigs.ts";
import { findExternalDependents } from "../../engine/diagnostics/checks.ts";
import type { CompilerError } from "../../engine/diagnostics/errors.ts";
import { TypeCheck } from "../../engine/diagnostics/type-check.ts";
import type { ProgressReporter, RepairRecord } from "../../engine/outcome.ts";
import type { Migration } from "../../engine/migration.ts";
import { CHECKS_MODULE_REPAIRS, UNCHECKED_MODULE_REPAIRS } from "../../engine/shared-state.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { createExportNotes } from "./notes.ts";
import type { ModuleRepairContext } from "./read/module-analysis.ts";
import { ExternalConsumers } from "./read/external-consumers.ts";
import { type PlanningResult, RepairPlanner, type PlannedRepair } from "./repair-planner.ts";
import { hasDirectEvidence, traceErrors, type ErrorAttribution } from "./error-attribution.ts";
import { BLOCKERS } from "./messages.ts";

/** After this many attempts, all repairs that share an error's highest weight are rejected together. */
const MAX_INCREMENTAL_ATTEMPTS = 8;

/** Rejects the repairs that most likely caused the errors, so that the planner tries their next strategy. */
function rejectLikelyCauses(
  planner: RepairPlanner,
  attributions: readonly ErrorAttribution[],
  isIncremental: boolean,
): void {
  const rejectedRepairs = new Set<PlannedRepair>();
  const getTopWeight = ({ candidates }: ErrorAttribution): number => candidates[0]?.weight ?? 0;
  for (const { error, line, candidates } of attributions.toSorted((a, b) => getTopWeight(b) - getTopWeight(a))) {
    const [first] = candidates;
    if (!first) continue;
    // One repair often causes many errors.
    const plausible = hasDirectEvidence(first) ? candidates.filter(hasDirectEvidence) : candidates;
    if (isIncremental && plausible.some(({ repair }) => rejectedRepairs.has(repair))) continue;
    const blocker = BLOCKERS.newError(line === undefined ? undefined : { file: error.file, line }, {
      code: error.code,
      // The report appends its own period before the remedy.
      message: error.message.replace(/\.$/, ""),
    });
    for (const { repair } of isIncremental ? [first] : candidates.filter(({ weight }) => weight === first.weight)) {
      rejectedRepairs.add(repair);
      planner.rejectRepair(repair, blocker);
    }
  }
}

/** Replans until the result has no new compiler errors. `failedFiles` collects the files that have had new errors. */
async function planUntilTypeSafe(
  context: ModuleRepairContext,
  start: Snapshot,
  check: TypeCheck,
  failedFiles: Set<string>,
  progress: ProgressReporter,
): Promise<PlanningResult> {
  const planner = new RepairPlanner(context, start, progress);
  for (let attemptCount = 1; ; attemptCount++) {
    const attempt = await planner.planRepairs();
    const { snapshot, repairs } = attempt;
    if (repairs.length === 0) return attempt;
    progress("Type-checking the result");
    const dependents = findExternalDependents(context.original, snapshot);
    const errors = check.findNewErrors(snapshot, { dependents, first: failedFiles });
    if (errors.length === 0) return attempt;
    for (const { file } of errors) failedFiles.add(file);
    const isIncremental = attemptCount <= MAX_INCREMENTAL_ATTEMPTS;
    // A later error in a file may be a consequence of the first and be attributed to a correct repair. In a retry, that
    // rejection would be final.
    const isFirstError = ({ file }: CompilerError, index: number): boolean => errors[index - 1]?.file !== file;
    const causes = isIncremental && start !== context.original ? errors.filter(isFirstError) : errors;
    rejectLikelyCauses(planner, traceErrors(causes, repairs, start, snapshot), isIncremental);
  }
}

/** Repairs the findings in modules. If the target defers its type check, the first applicable strategy is accepted. */
export async function migrateModules(migration: Migration): Promise<void> {
  const { snapshot: original, log } = migration;
  const { findings, request, progress, target } = migration.input;
  const isChecked = !target.defersTypeCheck || migration.find(CHECKS_MODULE_REPAIRS) === true;
  let externalConsumers: ExternalConsumers | undefined;
  const context: ModuleRepairContext = {
    original,
    findings,
    inPlace: request.inPlace,
    getExternalConsumers: () =>
      (externalConsumers ??= new ExternalConsumers(getRepository(original.workspace), original)),
  };
  const check = new TypeCheck(original, progress);
  const failedFiles = new Set<string>();
  const repaired: RepairRecord[] = [];
  let attempt: PlanningResult;
  // A rejected repair may pass once the others are applied. Retry it now, so that a second run changes nothing.
  do {
    attempt = isChecked
      ? await planUntilTypeSafe(context, migration.snapshot, check, failedFiles, progress)
      : await new RepairPlanner(context, migration.snapshot, progress).planRepairs();
    migration.snapshot = attempt.snapshot;
    const lastRepairs = new Map(attempt.repairs.map((repair) => [repair.finding, repair]));
    for (const repair of attempt.repairs)
      if (!repair.draft.isStep || lastRepairs.get(repair.finding) === repair) repaired.push(repair.summary);
  } while (attempt.repairs.length > 0 && attempt.declined.length > 0 && attempt.hadRejections);

  const { snapshot, declined } = attempt;
  if (!isChecked && snapshot !== original)
    migration.set(UNCHECKED_MODULE_REPAIRS, { before: original, after: snapshot });
  // An upgrade changes the errors, and lists them itself.
  if (request.to === undefined) logRemainingErrors(migration, check);
  for (const repair of repaired) log.addRepair(repair);
  log.addDeclined(
    snapshot,
    declined.map(({ summary }) => summary),
  );
  const exportNotes = externalConsumers ? createExportNotes(original, snapshot, repaired, externalConsumers) : [];
  for (const note of [...exportNotes, ...findings.getNotes(original.workspace)]) log.addNote(note);
}
