import path from "node:path";
import ts from "../../../compiler/typescript.cjs";
import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import type { Installed } from "../../../file-system/installed-packages.ts";
import { isInstalled, isJavaScriptFile, isTypeScriptFile } from "../../../file-system/paths.ts";
import { defineMessages } from "../../../text/messages.ts";
import { BaselineErrors, excludeKnownErrors } from "../../engine/diagnostics/baseline-errors.ts";
import { findBuiltTsconfigs } from "../../engine/diagnostics/built-tsconfigs.ts";
import { clearReferenceMarks, createChecks, UNLISTED } from "../../engine/diagnostics/checks.ts";
import { type CompilerError, describeDiagnostic } from "../../engine/diagnostics/errors.ts";
import type { Migration } from "../../engine/migration.ts";
import { NATIVE_VERSION, NativeCompilerError } from "../../engine/native-compiler/installation.ts";
import { ensureNativeCompiler, hasTypeScript7 } from "../../engine/native-compiler/locate.ts";
import { getNativeErrors, type NativeErrors } from "../../engine/native-compiler/native-errors.ts";
import { IS_EXPECTED_ERROR, MIGRATED_SCRIPTS, UPGRADED_PROJECTS } from "../../engine/shared-state.ts";
import type { Project } from "../../engine/workspace/project.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";

const MESSAGES = defineMessages("typescript7", {
  newError: "TypeScript 7 rejects this under {{tsconfig}}, so correct it first: {{message}}",
  markableError:
    "TypeScript 7 rejects this under {{tsconfig}}, so correct it first, or mark it with --expect-errors: {{message}}",
  olderCompilerErrors:
    "The project's old compiler may not have reported the errors under {{tsconfig}}. --expect-errors marks each with @ts-expect-error, so that the build passes.",
  possiblyNewError:
    "TypeScript 7 rejects this under {{tsconfig}}, which fails the build, and the project's older compiler may accept it. Correct it first, or mark it with --expect-errors: {{message}}",
  installedFileError:
    "TypeScript 7 rejects this file of a dependency, which {{tsconfig}} uses. Upgrade or replace the dependency: {{message}}",
  unavailable:
    "TypeScript {{version}} could not be installed or run, so the result is not type-checked. Resolve the error below, or add it to the project with `npm install --save-dev @typescript/native@npm:typescript@{{version}}`",
  noNewErrors: "TypeScript {{version}} reports no new error under {{tsconfigs}}.",
});

const rule = "typescript7";

/** Unknown and removed options. An upgrade must leave none, and the loaded compiler rejects some that an older one accepts. */
const REJECTED_OPTION_CODES = [5023, 5025, 5102, 5108];

/** An unused `@ts-expect-error`, which another directive cannot suppress. */
const UNUSED_DIRECTIVE_CODE = 2578;

/** A module or a package of types is missing, which an install or the build of a sibling package may provide. */
const MISSING_MODULE_CODES = [2307, 2580, 2582, 2591, 2593, 2688, 2882];

/** Whether an older compiler explains `errors`. After a missing module, they may be its consequences instead. */
export const isExplainedByOldCompiler = ({ configErrors, sourceErrors }: NativeErrors): boolean =>
  isBuiltBefore(6) && ![...configErrors, ...sourceErrors].some(({ code }) => MISSING_MODULE_CODES.includes(code));

/** Whether `error` is in a source file of the project, where a comment may suppress it. */
export const isMarkableError = ({ file, code }: CompilerError): boolean =>
  !isInstalled(file) && (isTypeScriptFile(file) || isJavaScriptFile(file)) && code !== UNUSED_DIRECTIVE_CODE;

const getErrorKey = ({ code, args }: CompilerError): string => [code, args[0]].join();

/** Returns the errors that the loaded compiler reports for the config of `project`, and for its `dependencyFiles`. */
function getErrorsOutsideSources(
  { program, config, tsconfig }: Project,
  dependencyFiles: Set<string>,
): CompilerError[] {
  const sources = [...dependencyFiles].flatMap((file) => program.getSourceFile(file) ?? []);
  return [
    ...ts.getConfigFileParsingDiagnostics(config),
    ...program.getOptionsDiagnostics(),
    ...program.getGlobalDiagnostics(),
    ...sources.flatMap((source) => [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ]),
  ].map((diagnostic) => describeDiagnostic(diagnostic, tsconfig));
}

/** Returns the errors that `project`, which belongs to `before`, did not have under its old options and compiler. */
function excludeErrorsOfOldCompiler(
  { configErrors, sourceErrors }: NativeErrors,
  project: Project,
  snapshots: { before: Snapshot; after: Snapshot },
): CompilerError[] {
  const ownErrors = sourceErrors.filter(({ file }) => !isInstalled(file));
  const otherErrors = [...configErrors, ...sourceErrors.filter(({ file }) => isInstalled(file))];
  if (ownErrors.length > 0) clearReferenceMarks(project);
  const dependencyFiles = new Set(otherErrors.map(({ file }) => file).filter(isInstalled));
  const knownKeys = new Set(
    otherErrors.length > 0 ? getErrorsOutsideSources(project, dependencyFiles).map(getErrorKey) : [],
  );
  const baseline = new BaselineErrors(snapshots.before, () => undefined, { matchesByLine: true });
  return [
    ...otherErrors.filter((error) => !knownKeys.has(getErrorKey(error))),
    ...baseline.findNewErrors(ownErrors, snapshots.after, () => project),
  ];
}

/** Returns the errors that TypeScript 7 does not report for the project on disk. */
function excludeErrorsOnDisk(
  { configErrors, sourceErrors }: NativeErrors,
  { input: { original }, snapshot }: Migration,
  compiler: Installed,
  tsconfig: string,
): CompilerError[] {
  const errors = [...configErrors, ...sourceErrors];
  if (errors.length === 0 || original.getText(tsconfig) === undefined) return errors;
  const old = getNativeErrors(compiler, original, tsconfig);
  const baseline = new BaselineErrors(original, () => undefined, { matchesByLine: true });
  return [
    ...excludeKnownErrors(configErrors, [...old.configErrors], getErrorKey),
    ...baseline.excludeListedErrors(sourceErrors, snapshot, old.sourceErrors),
  ];
}

export function findNewErrors(
  migration: Migration,
  compiler: Installed,
  tsconfig: string,
  errors: NativeErrors,
): CompilerError[] {
  const { snapshot } = migration;
  const upgrade = migration.find(UPGRADED_PROJECTS);
  const project = upgrade?.projects.find((each) => each.tsconfig === tsconfig);
  if (!upgrade || !project) return excludeErrorsOnDisk(errors, migration, compiler, tsconfig);
  using disposables = new DisposableStack();
  disposables.use(project.borrowProgram());
  const rejectedOptions = errors.configErrors.filter(({ code }) => REJECTED_OPTION_CODES.includes(code));
  const added = excludeErrorsOfOldCompiler(errors, project, { before: upgrade.before, after: snapshot });
  const confirmed =
    added.length > 0 && hasTypeScript7(snapshot.workspace)
      ? excludeErrorsOnDisk(errors, migration, compiler, tsconfig).filter((error) => added.includes(error))
      : added;
  return [...new Set([...rejectedOptions, ...confirmed])];
}

/** Returns the upgraded tsconfigs, or else those that compile a changed file if the project has TypeScript 7. */
function selectTsconfigs(migration: Migration): string[] {
  const { snapshot } = migration;
  const upgrade = migration.find(UPGRADED_PROJECTS);
  if (upgrade) return upgrade.projects.map(({ tsconfig }) => tsconfig);
  if (!hasTypeScript7(snapshot.workspace)) return [];
  const names = createChecks(migration.input.original, snapshot, []).map(({ name }) => name);
  return [...new Set([snapshot.workspace.tsconfig, ...names])].filter((name) => name !== UNLISTED);
}

function checkTsconfigs(migration: Migration, tsconfigs: readonly string[]): void {
  const { snapshot, log } = migration;
  const { workspace } = snapshot;
  const compiler = ensureNativeCompiler(workspace, migration.input.progress);
  const isExpectedError = migration.find(IS_EXPECTED_ERROR) ?? (() => false);
  const builtTsconfigs = findBuiltTsconfigs(snapshot, tsconfigs);
  const getLineKey = ({ file, line, code }: CompilerError): string => [file, line, code].join();
  // Tsconfigs that share a file share its errors.
  const reportedKeys = new Set(migration.newErrors.map(getLineKey));
  const offersMarking = migration.input.request.to === "typescript7" && !migration.input.request.expectErrors;
  const passedNames: string[] = [];
  for (const tsconfig of tsconfigs) {
    const name = workspace.getDisplayPath(tsconfig);
    const found = getNativeErrors(compiler, snapshot, tsconfig);
    const errors = {
      configErrors: found.configErrors.filter((error) => !isExpectedError(error)),
      sourceErrors: found.sourceErrors.filter((error) => !isExpectedError(error)),
    };
    const newErrors = findNewErrors(migration, compiler, tsconfig, errors);
    const scriptNames = builtTsconfigs.get(tsconfig);
    // The baseline comes from TypeScript 6, so it is no evidence that the older compiler reported an error.
    const markableErrors =
      offersMarking && scriptNames && isExplainedByOldCompiler(errors)
        ? errors.sourceErrors.filter(isMarkableError)
        : [];
    const failsBuild = Boolean(scriptNames?.size) || migration.find(MIGRATED_SCRIPTS) !== undefined;
    const blockingErrors = [...new Set([...newErrors, ...(failsBuild ? markableErrors : [])])];
    if (blockingErrors.length === 0) passedNames.push(name);
    if (scriptNames) {
      const allErrors = [...errors.configErrors, ...errors.sourceErrors];
      log.setTypeErrors(snapshot, tsconfig, scriptNames, allErrors, blockingErrors);
    }
    if (!failsBuild && markableErrors.length > 0) log.addNote(MESSAGES.olderCompilerErrors({ tsconfig: name }));
    for (const error of blockingErrors) {
      if (reportedKeys.has(getLineKey(error))) continue;
      reportedKeys.add(getLineKey(error));
      const { file, line, code, message } = error;
      const markableId = newErrors.includes(error) ? "markableError" : "possiblyNewError";
      const ownFileId = offersMarking && isMarkableError(error) ? markableId : "newError";
      const reason = MESSAGES[isInstalled(file) ? "installedFileError" : ownFileId]({ tsconfig: name, message });
      log.addBlockers(snapshot, { rule, file, line, name: `TS${String(code)}`, errorCode: code, reason });
    }
  }
  if (passedNames.length > 0)
    log.addCheck("done", MESSAGES.noNewErrors({ version: compiler.version, tsconfigs: passedNames }));
}

/** Type-checks the result with TypeScript 7, if the project has it or is upgraded to it. A new error is a blocker. */
export function checkWithTypeScript7(migration: Migration): void {
  const tsconfigs = selectTsconfigs(migration);
  if (tsconfigs.length === 0) return;
  try {
    checkTsconfigs(migration, tsconfigs);
  } catch (error) {
    if (!(error instanceof NativeCompilerError)) throw error;
    const { snapshot, log } = migration;
    const file = snapshot.workspace.tsconfig;
    const reason = MESSAGES.unavailable({ version: NATIVE_VERSION });
    log.addBlockers(snapshot, { rule, file, line: 1, name: path.basename(file), reason, output: error.message });
  }
}
