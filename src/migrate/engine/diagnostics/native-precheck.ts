import path from "node:path";
import { getExplicitOptions, isBuiltBefore } from "../../../compiler/older-compilers.ts";
import type { Installed } from "../../../file-system/installed-packages.ts";
import { isDeclarationFile, isJavaScriptFile } from "../../../file-system/paths.ts";
import { findOptionsRejectedByTypeScript7 } from "../compiler-upgrade/rejected-options.ts";
import { NativeCompilerError } from "../native-compiler/installation.ts";
import { findNativeCompiler } from "../native-compiler/locate.ts";
import { getNativeErrors, type NativeErrors } from "../native-compiler/native-errors.ts";
import type { Project } from "../workspace/project.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { TsconfigEditor } from "../workspace/tsconfig-editor.ts";
import { type ProjectCheck, UNLISTED } from "./checks.ts";
import { type CompilerError, getFileErrors, getLineErrors } from "./errors.ts";

/** In characters. For less source text, starting TypeScript 7 takes longer than the check that it replaces. */
const MIN_SOURCE_LENGTH = 100_000;

/**
 * TypeScript 7 is a port of 6, with the same defaults. An older compiler has other defaults and libraries, and 7 infers
 * other types from JavaScript.
 */
function hasSameSemanticsInTypeScript7({ tsconfig, config, sources }: Project, snapshot: Snapshot): boolean {
  return (
    !isBuiltBefore(6) &&
    getExplicitOptions(config.options) === config.options &&
    !config.options.noCheck &&
    !sources.keys().some(isJavaScriptFile) &&
    findOptionsRejectedByTypeScript7(new TsconfigEditor(snapshot, tsconfig)).length === 0
  );
}

/** Returns the text of a tsconfig beside that of `project` that type-checks its root files, and emits nothing. */
function createRootFilesTsconfig({ tsconfig, config, program }: Project): string {
  const emitOptions = ["composite", "declaration", "declarationMap", "emitDeclarationOnly", "isolatedDeclarations"];
  return JSON.stringify({
    extends: tsconfig,
    compilerOptions: {
      ...Object.fromEntries(emitOptions.map((key) => [key, false])),
      declarationDir: null,
      rootDir: path.parse(tsconfig).root,
      noEmit: true,
    },
    include: [],
    files: program.getRootFileNames(),
    references: config.projectReferences?.map((reference) => ({ path: reference.path })),
  });
}

function getCheckErrors(compiler: Installed, check: ProjectCheck, project: Project, snapshot: Snapshot): NativeErrors {
  if (check.name !== UNLISTED) return getNativeErrors(compiler, snapshot, project.tsconfig);
  const tsconfig = `${project.tsconfig}.unlisted.json`;
  const changes = new Map([[tsconfig, { text: createRootFilesTsconfig(project) }]]);
  const coveredFiles = [...project.sources].filter(([file]) => check.isCovered(file));
  const fileNames = coveredFiles.map(([, { fileName }]) => fileName);
  return getNativeErrors(compiler, snapshot.withChanges(changes), tsconfig, fileNames);
}

/**
 * Maps the tsconfig of `project`, and each file that TypeScript 7 checks, to the errors that 7 reports in it. Returns
 * undefined unless 7 is installed and its result holds for the project's compiler.
 */
export function getNativeErrorsByFile(
  check: ProjectCheck,
  project: Project,
  snapshot: Snapshot,
): Map<string, CompilerError[]> | undefined {
  const { tsconfig, config, sources } = project;
  const sourceLength = sources.values().reduce((sum, { text }) => sum + text.length, 0);
  if (check.readsSources || sourceLength < MIN_SOURCE_LENGTH) return undefined;
  if (!hasSameSemanticsInTypeScript7(project, snapshot)) return undefined;
  const compiler = findNativeCompiler(snapshot.workspace);
  if (!compiler) return undefined;
  try {
    const { configErrors, sourceErrors } = getCheckErrors(compiler, check, project, snapshot);
    if (configErrors.length > 0) return undefined;
    const errorsByFile = Map.groupBy(sourceErrors, ({ file }) => file);
    // The files of a referenced project are checked under that project's tsconfig only.
    const files = config.projectReferences?.length
      ? project.program.getRootFileNames().map((file) => snapshot.workspace.getCanonicalPath(file))
      : [...sources.keys()];
    const isSkipped = (file: string): boolean => config.options.skipLibCheck === true && isDeclarationFile(file);
    const checkedFiles = files.filter((file) => check.isCovered(file) && !isSkipped(file));
    return new Map([tsconfig, ...checkedFiles].map((file) => [file, errorsByFile.get(file) ?? []]));
  } catch (error) {
    if (error instanceof NativeCompilerError) return undefined;
    throw error;
  }
}

/**
 * Returns the errors that the loaded compiler reports in `file`, given the `nativeErrors` of TypeScript 7 in it. It
 * checks only their statements, and the whole file if the two compilers disagree.
 */
export function verifyNativeErrors(
  project: Project,
  file: string,
  nativeErrors: readonly CompilerError[],
): CompilerError[] {
  if (nativeErrors.length === 0) return [];
  const getKeys = (errors: readonly CompilerError[]): string =>
    errors
      .map(({ line, code }) => [line, code].join(":"))
      .sort()
      .join();
  const lines = new Set(nativeErrors.map(({ line }) => line));
  const errors = getLineErrors(project, file, [...lines]).filter(({ line }) => lines.has(line));
  return getKeys(errors) === getKeys(nativeErrors)
    ? errors.map((error) => ({ ...error, file }))
    : getFileErrors(project, file);
}
