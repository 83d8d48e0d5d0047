import type { Message } from "../../text/messages.ts";
import type { MigratedRule } from "./migrated-rules.ts";

export interface FileLocation {
  readonly file: string;
  readonly line: number;
}

export interface RepairRecord {
  /** The rule, or the target's name for a change that only that target makes. */
  readonly rule: MigratedRule | "node" | "typescript7" | "emit";
  readonly file: string;
  readonly name: string;
  readonly how: Message;
  /** The reason that the simplest repair was not applicable. */
  readonly because?: Message | undefined;
  /** Maps each renamed `Container.member` to its new export name. */
  readonly newNames?: Readonly<Record<string, string>>;
}

export interface MigrationBlocker extends FileLocation {
  readonly rule: MigratedRule | "node" | "typescript7" | "emit" | "verify";
  readonly name: string;
  readonly reason: Message;
  /** The npm script of `file` whose success under `--verify` clears this blocker. */
  readonly verifiableScript?: string | undefined;
  /** The end of what a failing command printed. */
  readonly output?: string | undefined;
  /** Set if the cause is a compiler error. */
  readonly errorCode?: number;
}

/** A property of the result that was checked, or that the user has to know was not. */
export interface MigrationCheck {
  readonly status: "done" | "skipped";
  readonly message: Message;
}

export interface RemainingTypeError extends FileLocation {
  readonly code: number;
  readonly message: string;
  /** Whether the project had the error before the migration. */
  readonly status: "old" | "new";
}

/** The type errors of the result under a tsconfig that the project builds. */
export interface TsconfigErrors {
  readonly tsconfig: string;
  /** The npm scripts that pass `tsconfig` to the compiler. */
  readonly scripts: readonly string[];
  readonly errors: readonly RemainingTypeError[];
}

export interface MigrationOutcome {
  readonly repaired: readonly RepairRecord[];
  readonly declined: readonly MigrationBlocker[];
  readonly checks: readonly MigrationCheck[];
  readonly typeErrors?: readonly TsconfigErrors[];
  /** Follow-up information and instructions for the user. */
  readonly notes: readonly Message[];
  /** For a project of scripts: the shell command that rebuilds its bundle. */
  readonly build?: string | undefined;
  /** For `--to node`: the command that runs the program. */
  readonly run?: string | undefined;
  /** Whether the project is partially configured for a target that was not requested. */
  readonly isUnfinished?: boolean;
}

/** An expected failure of the command. Only its message is printed, without a stack trace. */
export class CommandError extends Error {}

/** A signal ended the command before it changed any file. */
export class InterruptedError extends CommandError {
  constructor() {
    super("Interrupted. Every file is as it was.");
  }
}

/** With `isImmediate`, the step is reported even at the start of a run. */
export type ProgressReporter = (step: string, options?: { isImmediate: boolean }) => void;

const REPORT_EVERY_MS = 2000;

/** Returns a callback to invoke after each file. It reports progress at most once per `REPORT_EVERY_MS`. */
export function createProgressCounter(progress: ProgressReporter, step: string, total: number): () => void {
  let done = 0;
  let reportedAt = performance.now();
  return () => {
    done++;
    if (performance.now() - reportedAt < REPORT_EVERY_MS) return;
    reportedAt = performance.now();
    progress(`${step}: ${String(done)} of ${String(total)} files`);
  };
}
