import { logRemainingErrors } from "../../engine/diagnostics/built-tsconfigs.ts";
import { findExternalDependents } from "../../engine/diagnostics/checks.ts";
import type { CompilerError } from "../../engine/diagnostics/errors.ts";
import { TypeCheck } from "../../engine/diagnostics/type-check.ts";
import type { Migration } from "../../engine/migration.ts";
import { IS_EXPECTED_ERROR, RESULT_TYPE_CHECK, UNCHECKED_MODULE_REPAIRS } from "../../engine/shared-state.ts";
import { PACKAGE_ANALYSIS } from "./analyze-package.ts";
import { isIgnoredBuildOutput } from "./ignored-files.ts";
import { needsNodeTypesInstall, declareNodeTypes, needsNodeTypes, updateNodeTypes } from "./repository/node-types.ts";
import { addAssignLibrary } from "./repository/tsconfigs.ts";
import { PREPARED_SOURCES, writePendingRewrites, SOURCE_REWRITER } from "./source-steps.ts";

/** A round may cost a full type check. Few projects need more than three. */
const MAX_ROUNDS = 20;

/** The codes of "… is not assignable to …", which checking a single statement detects. */
const ASSIGNABILITY_CODES = new Set([2322, 2345, 2375, 2379, 2412, 2416, 2418, 2719, 2820]);

/** "Cannot find type definition file", for an entry of `types`. */
const MISSING_TYPES_CODE = 2688;

/** Finds the new errors of the result. While some files are known to fail, it checks those first. */
class ResultCheck {
  readonly typeCheck: TypeCheck;
  /** If one of these has a new error, the other files are not checked. */
  readonly failingFiles: Set<string>;
  private readonly migration: Migration;
  private readonly dependents: readonly string[];

  constructor(migration: Migration) {
    const { snapshot } = migration.get(PACKAGE_ANALYSIS).scope;
    const unchecked = migration.find(UNCHECKED_MODULE_REPAIRS);
    this.migration = migration;
    this.typeCheck = new TypeCheck(unchecked?.before ?? snapshot, migration.input.progress);
    this.dependents = unchecked ? findExternalDependents(unchecked.before, unchecked.after) : [];
    // The prepared files may lack Node's types, and declaring those restarts the check.
    this.failingFiles = migration.get(PREPARED_SOURCES).scope.snapshot.getChangedFiles(snapshot);
  }

  findErrors({ isQuick }: { isQuick: boolean }): CompilerError[] {
    const { snapshot } = this.migration;
    return this.typeCheck.findNewErrors(snapshot, {
      dependents: this.dependents,
      first: this.failingFiles,
      isQuick,
      isIgnored: (file) => isIgnoredBuildOutput(snapshot.workspace, file),
    });
  }

  markFailing(errors: readonly CompilerError[]): void {
    for (const { file } of errors) this.failingFiles.add(file);
  }
}

/**
 * Type-checks the result. Where an enum causes a new error, it adds an assertion or changes how the enum is typed, and
 * rewrites those sources again. The errors that remain are left in `migration.newErrors`.
 */
export function resolveTypeErrors(migration: Migration): void {
  const { scope } = migration.get(PREPARED_SOURCES);
  const rewriter = migration.get(SOURCE_REWRITER);
  const check = new ResultCheck(migration);
  /** A round may check only some files, so a later one can find that more types are missing. */
  const declaredTypes: CompilerError[] = [];
  let needsNodeTypesPackage = false;

  /** Returns whether another round is needed. */
  function runRound(mayRewrite: boolean): boolean {
    const snapshot = (migration.snapshot = addAssignLibrary(migration.snapshot, scope));
    migration.input.progress("Type-checking the result");
    const suspects = check.findErrors({ isQuick: true });
    const mismatches = suspects.filter(({ code }) => ASSIGNABILITY_CODES.has(code));
    if (mayRewrite && rewriter.addEnumAssertions(mismatches, snapshot)) {
      check.markFailing(suspects);
      return true;
    }

    const errors = suspects.length > 0 ? check.findErrors({ isQuick: false }) : [];
    const mayBePartial = errors.length > 0 && check.failingFiles.size > 0;
    const missingTypes = errors.filter(
      (error) => needsNodeTypes(snapshot, error) && !declaredTypes.some(({ args }) => args[0] === error.args[0]),
    );
    const remaining = errors.filter((error) => !missingTypes.includes(error));
    const isRewritten =
      mayRewrite && (rewriter.addEnumAssertions(remaining, snapshot) || rewriter.retypeEnums(remaining, snapshot));
    if (isRewritten) check.markFailing(remaining);
    else check.failingFiles.clear();
    migration.newErrors = remaining;

    const [firstMissing] = missingTypes;
    needsNodeTypesPackage = firstMissing !== undefined && needsNodeTypesInstall(snapshot, firstMissing);
    if (!firstMissing || needsNodeTypesPackage) return isRewritten || mayBePartial;
    declaredTypes.push(...missingTypes);
    migration.snapshot = declareNodeTypes(snapshot, scope, declaredTypes, migration.log);
    return true;
  }

  for (let round = 1; runRound(round < MAX_ROUNDS); round++) writePendingRewrites(migration);
  rewriter.report(migration.log);
  migration.set(RESULT_TYPE_CHECK, check.typeCheck);
  const isResolvedByInstall = (error: CompilerError): boolean =>
    needsNodeTypesPackage &&
    (needsNodeTypes(migration.snapshot, error) || (error.code === MISSING_TYPES_CODE && error.args[0] === "node"));
  const { workspace } = migration.snapshot;
  migration.set(
    IS_EXPECTED_ERROR,
    (error) => isResolvedByInstall(error) || isIgnoredBuildOutput(workspace, error.file),
  );
  logRemainingErrors(migration, check.typeCheck, migration.get(IS_EXPECTED_ERROR));
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- `runRound` assigns it
  if (needsNodeTypesPackage) migration.snapshot = updateNodeTypes(migration.snapshot);
}
