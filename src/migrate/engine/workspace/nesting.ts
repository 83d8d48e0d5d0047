import { CommandError } from "../outcome.ts";

/** Measured in syntax nodes. `STACK_SIZE_FLAG` is sized for this depth. */
export const MAX_NESTING_DEPTH = 1000;

export function createNestingError(fileName: string): CommandError {
  return new CommandError(
    `${fileName} is nested more than ${String(MAX_NESTING_DEPTH)} levels deep. Flatten its deepest expression, or exclude the file from the project.`,
  );
}

/** Creates the error for a stack overflow that cannot be attributed to one file. */
export function createChainError(): CommandError {
  return new CommandError(
    `The project has a chain of more than ${String(MAX_NESTING_DEPTH)} imports, re-exports, calls or operators, which is too long to analyse. Shorten the chain, or exclude its files from the project.`,
  );
}
