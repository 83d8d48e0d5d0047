import type { Request } from "./arguments.ts";
import { Findings } from "./findings/findings.ts";
import type { MigrationInput, Target } from "./migration.ts";
import type { ProgressReporter } from "./outcome.ts";
import type { Snapshot } from "./workspace/snapshot.ts";

export function createInput(
  original: Snapshot,
  given: Request,
  target: Target,
  progress: ProgressReporter,
): MigrationInput {
  const request = {
    ...given,
    rules: [...new Set([...given.rules, ...target.requiredRules])],
    optionalRules: given.optionalRules.filter((rule) => !target.requiredRules.includes(rule)),
  };
  return { original, request, target, progress, findings: new Findings(original, request) };
}
