// Applies a change to generated programs, and checks each result with the oracle.
import { isDeepStrictEqual } from "node:util";
import * as fc from "fast-check";
import { isAllowedCrashChange, findContractViolations, executeProgram } from "./oracle/contract.js";
import { describeProgram } from "./oracle/project.js";

/** `TS_MODULES_RUNS` and `TS_MODULES_SEED` override `defaultRuns` and the fixed seed. */
export function getRunSettings(defaultRuns) {
  const numRuns = Number(process.env.TS_MODULES_RUNS ?? defaultRuns);
  return { numRuns, seed: Number(process.env.TS_MODULES_SEED ?? 1), timeout: 120_000 + numRuns * 1000 };
}

/** Skips a program that crashes the compiler before any change, because it has no baseline. */
function skipCompilerCrash(error) {
  fc.pre(!error.message.startsWith("Debug Failure"));
  throw error;
}

/** `change(program)` must return `{ files, faults? }`. */
export async function evaluateChange(program, change, contract) {
  const before = await executeProgram(program).catch(skipCompilerCrash);
  const changed = await change(program);
  const isChanged = !isDeepStrictEqual(changed.files, program.files);
  const after = isChanged ? await executeProgram({ ...program, files: changed.files }) : before;
  const faults = [...(changed.faults ?? []), ...(isChanged ? findContractViolations(before, after, contract) : [])];
  return { ...changed, before, after, isChanged, faults };
}

/**
 * Throws with the shrunk program if the contract is violated. Otherwise returns the fractions of valid and changed
 * programs.
 */
export async function checkChange(arbitrary, change, { numRuns, seed }, contract) {
  const counts = { sound: 0, changed: 0, soundAndChanged: 0, otherCrash: 0 };
  let first;
  const property = fc.asyncProperty(arbitrary, async (program) => {
    const { before, after, isChanged, faults, files } = await evaluateChange(program, change, contract);
    counts.sound += before.isSound;
    counts.changed += isChanged;
    counts.soundAndChanged += before.isSound && isChanged;
    counts.otherCrash += before.errors.length === 0 && isAllowedCrashChange(before, after);
    if (faults.length === 0) return;
    // Shrinking must preserve the kind of violation and must not add compiler errors.
    const kinds = faults.map((fault) => fault.split(":")[0]);
    first ??= { kind: kinds[0], errors: before.errors.length };
    if (!kinds.includes(first.kind) || before.errors.length > first.errors) return;
    throw new Error([...faults, describeProgram(program), "became", describeProgram({ ...program, files })].join("\n"));
  });
  await fc.assert(property, { numRuns, seed });
  process.stdout.write(
    `${counts.otherCrash} of ${numRuns} programs compiled, crashed before the change, and terminate differently after it.\n`,
  );
  // A crash may only change for a read in an import cycle or before an import. A higher count indicates a missing
  // early-read check.
  if (counts.otherCrash > 1 + numRuns / 500) throw new Error(`${counts.otherCrash} crashes changed`);
  return Object.fromEntries(Object.entries(counts).map(([name, count]) => [name, count / numRuns]));
}
