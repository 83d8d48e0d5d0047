import { createRequire } from "node:module";
import path from "node:path";
import type * as NativeFileSystem from "@typescript/native/fs";
import type * as NativeApi from "@typescript/native/sync";
import ts from "../../../compiler/typescript.cjs";
import type { Installed } from "../../../file-system/installed-packages.ts";
import { isJavaScriptFile, isTypeScriptFile } from "../../../file-system/paths.ts";
import { type CompilerError, parseMessageArguments } from "../diagnostics/errors.ts";
import type { NewText, Snapshot } from "../workspace/snapshot.ts";
import { resolveRealPath, type Workspace } from "../workspace/workspace.ts";
import { NativeCompilerError } from "./installation.ts";

/** What `tsc --noEmit` of TypeScript 7 reports for one tsconfig. */
export interface NativeErrors {
  /** The errors of the tsconfig, of its bases, and of the program as a whole. */
  readonly configErrors: readonly CompilerError[];
  readonly sourceErrors: readonly CompilerError[];
}

/** The fields of package.json that module resolution reads. */
const RESOLUTION_FIELDS = [
  "name",
  "version",
  "type",
  "main",
  "types",
  "typings",
  "typesVersions",
  "exports",
  "imports",
];

function getResolutionFields(snapshot: Snapshot, file: string): string {
  const manifest = ts.parseConfigFileTextToJson(file, snapshot.getText(file) ?? "{}").config as
    Partial<Record<string, unknown>> | undefined;
  return JSON.stringify(RESOLUTION_FIELDS.map((field) => manifest?.[field]));
}

interface CompilerRun {
  readonly snapshot: Snapshot;
  readonly sourceFiles: ReadonlySet<string>;
  readonly errors: NativeErrors;
}

/** Whether the compiler would read the same input in `snapshot` as it did in `run`. */
function hasSameInput(run: CompilerRun, snapshot: Snapshot): boolean {
  return [...snapshot.getChangedFiles(run.snapshot)].every((file) => {
    if (path.basename(file) === "package.json")
      return getResolutionFields(run.snapshot, file) === getResolutionFields(snapshot, file);
    if (!isTypeScriptFile(file) && !isJavaScriptFile(file)) return !file.endsWith(".json");
    const existsInBoth = snapshot.getText(file) !== undefined && run.snapshot.getText(file) !== undefined;
    return existsInBoth && !run.sourceFiles.has(file);
  });
}

/** Starts the compiler's process. It reads a changed file from `snapshot`, also through a link. */
function startCompiler(require: NodeJS.Require, snapshot: Snapshot): NativeApi.API {
  const { API } = require("typescript/sync") as typeof NativeApi;
  const { serverFS } = require("typescript/fs") as typeof NativeFileSystem;
  const { workspace, changes } = snapshot;
  const readFile = (file: string): string | typeof serverFS.useOS | undefined => {
    // A workspace's package.json is read through its link in node_modules.
    const canonical = workspace.getCanonicalPath(file.endsWith("/package.json") ? resolveRealPath(file) : file);
    return changes.has(canonical) || workspace.pendingFiles.has(canonical)
      ? snapshot.getText(canonical)
      : serverFS.useOS;
  };
  return new API({
    cwd: workspace.cwd,
    fs: {
      readFile,
      directoryExists: serverFS.useOS,
      fileExists: serverFS.useOS,
      getAccessibleEntries: serverFS.useOS,
      realpath: serverFS.useOS,
      stat: serverFS.useOS,
      writeFile: serverFS.noop,
      removeFile: serverFS.noop,
    },
  });
}

function readErrors(
  program: NativeApi.Program,
  tsconfig: string,
  workspace: Workspace,
  files?: readonly string[],
): NativeErrors {
  const convertDiagnostics = (diagnostics: readonly NativeApi.Diagnostic[]): CompilerError[] =>
    diagnostics
      .filter(({ category }) => category === ts.DiagnosticCategory.Error.valueOf())
      .map(({ fileName, startPosition, code, text }) => ({
        file: fileName ? workspace.getCanonicalPath(fileName) : tsconfig,
        line: (startPosition?.line ?? 0) + 1,
        code,
        args: parseMessageArguments(text),
        message: text,
      }));
  const { declaration, composite } = program.getCompilerOptions();
  const sourceErrors = convertDiagnostics([
    ...program.getSyntacticDiagnostics(files),
    ...program.getSemanticDiagnostics(files),
    ...(declaration || composite ? program.getDeclarationDiagnostics(files) : []),
  ]);
  const configErrors = convertDiagnostics([
    ...program.getConfigFileParsingDiagnostics(),
    ...program.getProgramDiagnostics(),
    ...program.getGlobalDiagnostics(),
  ]);
  return { configErrors, sourceErrors };
}

function runCompiler(
  compiler: Installed,
  snapshot: Snapshot,
  tsconfig: string,
  files?: readonly string[],
): CompilerRun {
  // The package resolves its own name, whatever its alias.
  const require = createRequire(path.join(compiler.directory, "package.json"));
  const { createFileSystemLayer } = require("typescript/fs") as typeof NativeFileSystem;
  const pendingChanges = [...snapshot.workspace.pendingFiles].map(([file, contents]): [string, NewText] => [
    file,
    { text: contents?.text ?? "", isRemoved: !contents },
  ]);
  const changes = [...new Map([...pendingChanges, ...snapshot.changes])];
  const fileSystem = createFileSystemLayer(
    changes.filter(([, { isRemoved }]) => !isRemoved).map(([file, { text }]) => [file, text]),
    { removedPaths: changes.filter(([, { isRemoved }]) => isRemoved).map(([file]) => file) },
  );
  const api = startCompiler(require, snapshot);
  try {
    const project = api.createSnapshot({ openProjects: [tsconfig], fileSystem }).getConfiguredProject(tsconfig);
    if (!project) throw new Error(`it did not load ${tsconfig}`);
    const { workspace } = snapshot;
    return {
      // The copy retains none of the programs that `snapshot` has loaded.
      snapshot: snapshot.withChanges(new Map()),
      sourceFiles: new Set(project.program.getSourceFileNames().map((file) => workspace.getCanonicalPath(file))),
      errors: readErrors(project.program, tsconfig, workspace, files),
    };
  } finally {
    api.close();
  }
}

const latestRuns = new WeakMap<Workspace, Map<string, CompilerRun>>();

/**
 * Type-checks `tsconfig` in `snapshot` with TypeScript 7: all its source files, or only `files`. As in an editor,
 * referenced projects are read from their sources. Throws `NativeCompilerError` if the compiler fails.
 */
export function getNativeErrors(
  compiler: Installed,
  snapshot: Snapshot,
  tsconfig: string,
  files?: readonly string[],
): NativeErrors {
  const runs = latestRuns.getOrInsertComputed(snapshot.workspace, () => new Map());
  const key = JSON.stringify([tsconfig, files]);
  const latest = runs.get(key);
  if (latest && hasSameInput(latest, snapshot)) return latest.errors;
  try {
    const run = runCompiler(compiler, snapshot, tsconfig, files);
    runs.set(key, run);
    return run.errors;
  } catch (error) {
    throw new NativeCompilerError((error as Error).message, { cause: error });
  }
}
