import { defineMessages } from "../../text/messages.ts";
import { Migration, type MigrationInput, type Step } from "./migration.ts";
import type { MigrationOutcome } from "./outcome.ts";
import type { Snapshot } from "./workspace/snapshot.ts";

const MESSAGES = defineMessages("migration", {
  blocked: "Nothing is written until every blocker is resolved.",
  force: "--force writes the other changes, and lists the blockers again.",
});

export interface MigrationPlan {
  /** The project as it is to be written. */
  readonly snapshot: Snapshot;
  readonly outcome: MigrationOutcome;
}

interface Run {
  readonly migration: Migration;
  /** The state before each step that a fallback starts from. */
  readonly checkpoints: ReadonlyMap<Step, Migration>;
}

async function runSteps(migration: Migration, steps: readonly Step[]): Promise<Run> {
  const checkpoints = new Map<Step, Migration>();
  for (const step of steps) {
    if (migration.input.target.fallbacks.some(({ from }) => from === step)) checkpoints.set(step, migration.clone());
    await step(migration);
    if (migration.stopped) break;
  }
  return { migration, checkpoints };
}

/** Tries each fallback while the result has new compiler errors, and keeps the result that has the fewest. */
async function runWithFallbacks(input: MigrationInput): Promise<Migration> {
  const { steps, fallbacks } = input.target;
  let best = await runSteps(new Migration(input), steps);
  for (const { from, configure } of fallbacks) {
    const failed = best.migration;
    if (failed.stopped || failed.newErrors.length === 0) break;
    const retry = best.checkpoints.get(from)?.clone();
    if (!retry || !configure(retry, failed)) continue;
    const { checkpoints } = await runSteps(retry, steps.slice(steps.indexOf(from)));
    if (retry.newErrors.length >= failed.newErrors.length) continue;
    best = { migration: retry, checkpoints: new Map([...best.checkpoints, ...checkpoints]) };
  }
  return best.migration;
}

/** Runs the steps of a target, and then its checks. The result has the changes despite any blocker. */
export async function runStepsAndChecks(input: MigrationInput): Promise<Migration> {
  const migration = await runWithFallbacks(input);
  if (!migration.stopped && migration.snapshot.getFileChanges().length > 0)
    await runSteps(migration, input.target.checks);
  return migration;
}

/** Runs a target. With a blocker, the plan changes nothing unless the request has `--force`. */
export async function runTarget(input: MigrationInput): Promise<MigrationPlan> {
  const { original, request } = input;
  const { snapshot, log, stopped } = await runStepsAndChecks(input);
  if (!stopped && (!log.hasBlockers || request.force)) return { snapshot, outcome: log.toOutcome(snapshot) };
  const notes = stopped === "final" ? [MESSAGES.blocked()] : [MESSAGES.blocked(), MESSAGES.force()];
  return {
    snapshot: original,
    outcome: {
      repaired: [],
      declined: log.getBlockers(original),
      checks: log.checks,
      typeErrors: log.getTypeErrors(original),
      notes,
    },
  };
}
