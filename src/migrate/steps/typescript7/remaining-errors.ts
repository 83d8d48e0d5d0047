import path from "node:path";
import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import { isDeclarationFile, isInstalled } from "../../../file-system/paths.ts";
import { defineMessages } from "../../../text/messages.ts";
import { emitDeclarations, hasDeclarationOutput } from "../../engine/emit/declaration-output.ts";
import type { Migration } from "../../engine/migration.ts";
import { NativeCompilerError } from "../../engine/native-compiler/installation.ts";
import { ensureNativeCompiler } from "../../engine/native-compiler/locate.ts";
import { getNativeErrors } from "../../engine/native-compiler/native-errors.ts";
import { MIGRATED_SCRIPTS, UPGRADED_PROJECTS } from "../../engine/shared-state.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";
import { iterateWithProgram, type Project } from "../../engine/workspace/project.ts";
import { findRedirectedImports } from "./hidden-types.ts";

const MESSAGES = defineMessages("typescript7", {
  disabledNoImplicitAny:
    "TypeScript 7 has no suppressImplicitAnyIndexErrors, so noImplicitAny is now off in {{tsconfig}}.",
  enabledSkipLibCheck:
    "Set skipLibCheck in [[tsconfig]], because TypeScript 7 rejects the declarations of a dependency",
});

/** The errors that `suppressImplicitAnyIndexErrors` suppressed. */
const INDEX_ERRORS = [7015, 7017, 7052, 7053];

/** Without `noImplicitAny`, the compiler infers `any` for a variable that starts as `[]`, `null` or `undefined`. */
function isImplicitAnyCheckRequired(before: Snapshot, project: Project): boolean {
  if (!hasDeclarationOutput(before, project)) return false;
  const { tsconfig, config } = project;
  const relaxed = before.load(tsconfig, { ...config, options: { ...config.options, noImplicitAny: false } });
  return project.sources.entries().some(([file, source]) => {
    const relaxedSource = source.isDeclarationFile ? undefined : relaxed.sources.get(file);
    return (
      relaxedSource && emitDeclarations(project.program, source) !== emitDeclarations(relaxed.program, relaxedSource)
    );
  });
}

function disableChecks(migration: Migration, project: Project): void {
  const { snapshot, log } = migration;
  const { tsconfig } = project;
  const { before } = migration.get(UPGRADED_PROJECTS);
  const { workspace } = snapshot;
  const compiler = ensureNativeCompiler(workspace, migration.input.progress);
  const { sourceErrors } = getNativeErrors(compiler, snapshot, tsconfig);
  const oldEditor = new TsconfigEditor(before, tsconfig);
  const editor = new TsconfigEditor(snapshot, tsconfig);
  const hasIndexErrors = sourceErrors.some(({ code }) => INDEX_ERRORS.includes(code));
  const wereSuppressed =
    hasIndexErrors && oldEditor.getDeclaredOption("suppressImplicitAnyIndexErrors")?.value === true;
  if (wereSuppressed && !isImplicitAnyCheckRequired(before, project)) {
    editor.setOption("noImplicitAny", false);
    log.addNote(MESSAGES.disabledNoImplicitAny({ tsconfig: workspace.getDisplayPath(tsconfig) }));
  }
  // The declarations of dependencies target older compilers, and the project cannot fix them. They can also cause
  // errors in the default libraries, which are installed with the compiler.
  // A project of scripts has copies of them instead. Its conversion has checked that it adds no error to those.
  const hasCopiedDeclarations = isBuiltBefore(6) && migration.find(MIGRATED_SCRIPTS) !== undefined;
  const hasLibraryErrors = sourceErrors.some(
    ({ file }) => isDeclarationFile(file) && (isInstalled(file) || hasCopiedDeclarations),
  );
  if (hasLibraryErrors && editor.getDeclaredOption("skipLibCheck")?.value !== true) {
    editor.setOption("skipLibCheck", true);
    const how = MESSAGES.enabledSkipLibCheck();
    log.addRepair({ rule: "typescript7", file: tsconfig, name: path.basename(tsconfig), how });
  }
  migration.snapshot = editor.toSnapshot();
}

/** Turns off `resolvePackageJsonExports` if the declarations that `exports` select add errors to `project`. */
function restoreDependencyTypes(migration: Migration, project: Project): void {
  const { snapshot } = migration;
  const { tsconfig } = project;
  const compiler = ensureNativeCompiler(snapshot.workspace, migration.input.progress);
  const countErrors = (candidate: Snapshot): number =>
    getNativeErrors(compiler, candidate, tsconfig).sourceErrors.filter(({ file }) => !isInstalled(file)).length;
  const errorCount = countErrors(snapshot);
  const editor = new TsconfigEditor(snapshot, tsconfig);
  if (errorCount === 0 || findRedirectedImports(project, editor).length === 0) return;
  editor.setOption("resolvePackageJsonExports", false);
  const edited = editor.toSnapshot();
  if (countErrors(edited) < errorCount) migration.snapshot = edited;
}

/** Turns off the checks whose errors TypeScript 7 reports and the project's code did not cause. */
export function adjustTypeCheckOptions(migration: Migration): void {
  try {
    for (const project of iterateWithProgram(migration.get(UPGRADED_PROJECTS).projects, (each) => each)) {
      migration.input.progress(
        `Type-checking ${migration.snapshot.workspace.getDisplayPath(project.tsconfig)} with TypeScript 7`,
      );
      restoreDependencyTypes(migration, project);
      disableChecks(migration, project);
    }
  } catch (error) {
    // The final check fails in the same way, and reports it.
    if (!(error instanceof NativeCompilerError)) throw error;
  }
}
