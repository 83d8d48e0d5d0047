import { isDeclarationFile, isTypeScriptFile } from "../../../file-system/paths.ts";
import { createProgressCounter, type ProgressReporter } from "../outcome.ts";
import type { Project } from "../workspace/project.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { recheckChangedFunctions } from "./changed-functions.ts";
import { type ProjectCheck, createChecks, clearReferenceMarks, UNLISTED } from "./checks.ts";
import { type CompilerError, getFileErrors } from "./errors.ts";
import { BaselineErrors } from "./baseline-errors.ts";
import { verifyNativeErrors, getNativeErrorsByFile } from "./native-precheck.ts";
import { getFileSignature } from "./signature.ts";

/** The cached results of one check for `snapshot`. */
interface Results {
  readonly snapshot: Snapshot;
  readonly errors: Map<string, readonly CompilerError[]>;
  /** The errors that TypeScript 7 reports, for the files that it checked. An entry of `errors` takes precedence. */
  nativeErrors?: ReadonlyMap<string, readonly CompilerError[]> | undefined;
  /** Every error of the tsconfig. Set once a run has covered all its files. */
  allErrors?: readonly CompilerError[];
  /** The signatures of the files with new errors, which the next snapshot is expected to change. */
  readonly signatures: Map<string, string | undefined>;
}

export interface CheckOptions {
  /** Files outside the project that import a changed one. */
  readonly dependents?: readonly string[];
  /** Selects the files whose errors do not count. */
  readonly isIgnored?: (file: string) => boolean;
  /** Files to check first. If one of them has a new error, the others are skipped. */
  readonly first?: ReadonlySet<string>;
  /**
   * Compares errors only by statement, so a pre-existing error may be reported as new, and so may one that only
   * TypeScript 7 reports. The first project that has an error ends the check.
   */
  readonly isQuick?: boolean;
}

/**
 * Returns the results of `last` that are still valid for `snapshot`. As in an incremental build, a change that
 * preserves a file's signature cannot affect the errors of other files.
 */
function reuseResults(last: Results | undefined, snapshot: Snapshot, project: Project): Results {
  const none = { snapshot, errors: new Map(), signatures: new Map() };
  if (!last) return none;
  const errors = new Map(last.errors);
  const nativeErrors = last.nativeErrors && new Map(last.nativeErrors);
  for (const file of snapshot.getChangedFiles(last.snapshot)) {
    if (isTypeScriptFile(file) && snapshot.getText(file) !== undefined && !project.sources.has(file)) continue;
    const text = last.snapshot.getText(file) ?? "";
    const cache = !errors.has(file) && nativeErrors ? nativeErrors : errors;
    const known = cache.get(file);
    const local = known && recheckChangedFunctions(project, file, { text, errors: known });
    if (local) {
      cache.set(file, local);
      continue;
    }
    const signature = last.signatures.get(file);
    if (signature === undefined) return none;
    // Emitting the signature marks names as referenced, so get the errors first.
    errors.set(file, getFileErrors(project, file));
    if (getFileSignature(project, file) !== signature) return none;
  }
  return { snapshot, errors, nativeErrors, signatures: last.signatures };
}

/** Type-checks successive snapshots incrementally, and compares their errors with those of `before`. */
export class TypeCheck {
  private readonly before: Snapshot;
  private readonly progress: ProgressReporter;
  private readonly results = new Map<string, Results>();
  private readonly oldErrors = new Map<string, BaselineErrors>();

  constructor(before: Snapshot, progress: ProgressReporter) {
    this.before = before;
    this.progress = progress;
  }

  /** Returns the compiler errors that `after` has and `before` does not. */
  findNewErrors(after: Snapshot, options: CheckOptions = {}): CompilerError[] {
    const { dependents = [], first, isQuick = false, isIgnored } = options;
    const errors: CompilerError[] = [];
    for (const check of createChecks(this.before, after, dependents)) {
      errors.push(...this.run(check, after, options).filter(({ file }) => !isIgnored?.(file)));
      if (errors.some(({ file }) => isQuick || first?.has(file))) break;
    }
    return errors;
  }

  /** Returns all cached errors of `file`, or undefined unless the check `name` has processed it in `snapshot`. */
  getKnownErrors(snapshot: Snapshot, name: string, file: string): readonly CompilerError[] | undefined {
    const results = this.results.get(name);
    return results?.snapshot === snapshot ? results.errors.get(file) : undefined;
  }

  /** Maps each tsconfig whose files were all checked in `snapshot` to its errors, old and new. */
  getErrorsByTsconfig(snapshot: Snapshot): Map<string, readonly CompilerError[]> {
    return new Map(
      [...this.results].flatMap(([name, results]) =>
        results.snapshot === snapshot && results.allErrors ? [[name, results.allErrors] as const] : [],
      ),
    );
  }

  private run(check: ProjectCheck, after: Snapshot, { first, isQuick }: CheckOptions): CompilerError[] {
    const { before, progress } = this;
    const project = clearReferenceMarks(check.loadProject(after));
    const results = reuseResults(this.results.get(check.name), after, project);
    if (results.errors.size === 0) results.nativeErrors ??= getNativeErrorsByFile(check, project, after);
    const oldErrors = this.oldErrors.get(check.name) ?? new BaselineErrors(before, progress);
    this.results.set(check.name, results);
    this.oldErrors.set(check.name, oldErrors);
    let oldProject: Project | undefined;
    const getOldProject = (): Project => (oldProject ??= clearReferenceMarks(check.loadProject(before)));

    const isSkipped = (file: string): boolean =>
      isDeclarationFile(file) &&
      project.config.options.skipLibCheck === true &&
      after.getText(file) === before.getText(file);
    const files = [
      project.tsconfig,
      ...[...project.sources.keys()].filter((file) => check.isCovered(file) && !isSkipped(file)),
    ];
    const countFile = createProgressCounter(
      progress,
      `Type-checking ${after.workspace.getDisplayPath(project.tsconfig)}`,
      files.length,
    );
    function getCachedErrors(file: string): readonly CompilerError[] {
      countFile();
      const known = results.errors.get(file);
      if (known) return known;
      const unconfirmed = results.nativeErrors?.get(file);
      if (isQuick && unconfirmed?.length) return unconfirmed;
      const errors = unconfirmed ? verifyNativeErrors(project, file, unconfirmed) : getFileErrors(project, file);
      results.errors.set(file, errors);
      return errors;
    }

    const coversTsconfig =
      check.name !== UNLISTED &&
      project.config.fileNames.every((file) => isDeclarationFile(file) || check.isCovered(file));
    const all: CompilerError[] = [];
    for (const isFirst of [true, false]) {
      all.push(...files.filter((file) => (first?.has(file) ?? false) === isFirst).flatMap(getCachedErrors));
      if (!isFirst && coversTsconfig) results.allErrors = all;
      const added = isQuick
        ? oldErrors.findNewErrorsByStatement(all, after, getOldProject)
        : oldErrors.findNewErrors(all, after, getOldProject);
      for (const { file } of added)
        if (!results.signatures.has(file)) results.signatures.set(file, getFileSignature(project, file));
      if (added.length > 0) return added;
    }
    return [];
  }
}
