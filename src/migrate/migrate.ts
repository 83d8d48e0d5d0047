import { isStackOverflow } from "../compiler/stack-overflow.ts";
import type { Request } from "./engine/arguments.ts";
import { inferCompilerVersion } from "./engine/compiler-upgrade/infer-compiler-version.ts";
import { deriveTsconfig } from "./engine/derive-tsconfig.ts";
import { checkInput } from "./engine/diagnostics/input-limits.ts";
import { createInput } from "./engine/migration-input.ts";
import type { ProgressReporter } from "./engine/outcome.ts";
import { type MigrationPlan, runTarget } from "./engine/run-target.ts";
import { createChainError } from "./engine/workspace/nesting.ts";
import type { Snapshot } from "./engine/workspace/snapshot.ts";
import { getTarget } from "./targets.ts";

/** Computes every change in memory. Nothing here writes. */
export async function planMigration(
  onDisk: Snapshot,
  request: Request,
  progress: ProgressReporter = () => undefined,
  target = getTarget(request, onDisk.workspace),
): Promise<MigrationPlan> {
  try {
    const derived = deriveTsconfig(onDisk);
    let original = derived?.snapshot ?? onDisk;
    const checkResult = target.plansEachPackage ? undefined : checkInput(original);
    if (request.to === "typescript7" && !target.plansEachPackage) original = inferCompilerVersion(original);
    const plan = await runTarget(createInput(original, request, target, progress));
    checkResult?.(plan.snapshot);
    if (!derived) return plan;
    // The derived tsconfig is written only together with a migration.
    const snapshot = plan.snapshot.getChangedFiles(original).size > 0 ? plan.snapshot : onDisk;
    return { snapshot, outcome: { ...plan.outcome, notes: [derived.note, ...plan.outcome.notes] } };
  } catch (error) {
    throw isStackOverflow(error) ? createChainError() : error;
  }
}
