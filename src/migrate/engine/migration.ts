import type { Request } from "./arguments.ts";
import type { CompilerError } from "./diagnostics/errors.ts";
import type { Findings } from "./findings/findings.ts";
import { MigrationLog } from "./log.ts";
import type { MigratedRule } from "./migrated-rules.ts";
import type { ProgressReporter } from "./outcome.ts";
import type { Snapshot } from "./workspace/snapshot.ts";

/** One part of a target. It replaces `migration.snapshot` and adds to `migration.log`, and never writes to disk. */
export type Step = (migration: Migration) => void | Promise<void>;

/** Another strategy, for when the result of a target's steps has new compiler errors. */
export interface Fallback {
  /** The steps are repeated from this one. */
  readonly from: Step;
  /** Configures `retry` from the errors of `failed`. Returns false if the strategy does not apply. */
  readonly configure: (retry: Migration, failed: Migration) => boolean;
}

/** The output format for a project of scripts. */
export type ScriptOutput =
  /** A bundle, built by the project's own compiler or by TypeScript 7. */
  | "bundle"
  | "bundle-with-typescript7"
  /** Unbundled modules. package.json is not changed. */
  | "modules";

export interface Target {
  /** The rules that are repaired regardless of the lint config. */
  readonly requiredRules: readonly MigratedRule[];
  readonly scriptOutput: ScriptOutput;
  /** A later step type-checks the repairs of scripts and modules, which saves two checks. */
  readonly defersTypeCheck: boolean;
  /** A step plans each package in a migration of its own, so this one loads no program. */
  readonly plansEachPackage?: boolean;
  readonly steps: readonly Step[];
  readonly fallbacks: readonly Fallback[];
  /** The steps that examine the result. They run once, after the fallbacks, if anything changes. */
  readonly checks: readonly Step[];
}

export interface MigrationInput {
  /** The project as it is on disk. */
  readonly original: Snapshot;
  readonly request: Request;
  readonly target: Target;
  readonly findings: Findings;
  readonly progress: ProgressReporter;
}

/** A typed key for a value that one step stores for later steps. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- It types `Migration.get`
export class StateKey<Value> {
  declare readonly valueType: Value;
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

/** The mutable state that the steps of a target share. */
export class Migration {
  readonly input: MigrationInput;
  /** The project with the changes of the steps so far. */
  snapshot: Snapshot;
  log = new MigrationLog();
  /** The compiler errors that the migration introduced. */
  newErrors: readonly CompilerError[] = [];
  /** Set by a step to abort the migration. `"forceable"` means that it would continue with `--force`. */
  stopped: "forceable" | "final" | undefined;
  private values = new Map<StateKey<unknown>, unknown>();

  constructor(input: MigrationInput) {
    this.input = input;
    this.snapshot = input.original;
  }

  set<Value>(key: StateKey<Value>, value: Value): void {
    this.values.set(key, value);
  }

  find<Value>(key: StateKey<Value>): Value | undefined {
    return this.values.get(key) as Value | undefined;
  }

  get<Value>(key: StateKey<Value>): Value {
    if (!this.values.has(key)) throw new Error(`No earlier step has set ${key.name}.`);
    return this.values.get(key) as Value;
  }

  clone(): Migration {
    const copy = new Migration(this.input);
    copy.snapshot = this.snapshot;
    copy.log = this.log.clone();
    copy.values = new Map(this.values);
    return copy;
  }
}
