import path from "node:path";
import { defineMessages } from "../../../text/messages.ts";
import { findBuiltTsconfigs } from "../../engine/diagnostics/built-tsconfigs.ts";
import type { CompilerError } from "../../engine/diagnostics/errors.ts";
import type { Migration } from "../../engine/migration.ts";
import { NativeCompilerError } from "../../engine/native-compiler/installation.ts";
import { ensureNativeCompiler } from "../../engine/native-compiler/locate.ts";
import { getNativeErrors } from "../../engine/native-compiler/native-errors.ts";
import { UPGRADED_PROJECTS } from "../../engine/shared-state.ts";
import { addErrorDirectives } from "./error-directives.ts";
import { findNewErrors, isMarkableError, isExplainedByOldCompiler } from "./native-type-check.ts";

const MESSAGES = defineMessages("typescript7", {
  markedErrors: "Marked the errors that TypeScript 7 reports in [[source file]] as expected",
});

const getLineKey = ({ file, line }: CompilerError): string => `${file}:${String(line)}`;

function addDirectives(migration: Migration): void {
  const { snapshot, log } = migration;
  const { workspace } = snapshot;
  const compiler = ensureNativeCompiler(workspace, migration.input.progress);
  const { projects } = migration.get(UPGRADED_PROJECTS);
  const builtTsconfigs = findBuiltTsconfigs(
    snapshot,
    projects.map(({ tsconfig }) => tsconfig),
  );
  const results = projects.map(({ tsconfig, sources }) => {
    const errors = getNativeErrors(compiler, snapshot, tsconfig);
    // The baseline comes from TypeScript 6, so it also has errors that an older compiler did not report.
    const selectedErrors =
      isExplainedByOldCompiler(errors) && builtTsconfigs.has(tsconfig)
        ? errors.sourceErrors
        : findNewErrors(migration, compiler, tsconfig, errors);
    return { sources, selectedErrors, lineKeys: new Set(errors.sourceErrors.map(getLineKey)) };
  });
  const createDirective = (error: CompilerError): string => {
    // `@ts-expect-error` is itself an error under a tsconfig that accepts the line.
    const isUniversal = results.every(
      ({ sources, lineKeys }) => !sources.has(error.file) || lineKeys.has(getLineKey(error)),
    );
    const [summary = ""] = error.message.split(/[\r\n\u2028\u2029]/);
    return `${isUniversal ? "@ts-expect-error" : "@ts-ignore"} TS${String(error.code)}: ${summary}`;
  };
  const markableErrors = results.flatMap(({ selectedErrors }) => selectedErrors).filter(isMarkableError);
  for (const [file, errors] of Map.groupBy(markableErrors, (error) => error.file)) {
    const oldText = snapshot.getText(file);
    if (oldText === undefined || !workspace.canWrite(file)) continue;
    const directivesByLine = new Map(errors.toReversed().map((error) => [error.line, createDirective(error)]));
    const text = addErrorDirectives(file, oldText, directivesByLine);
    if (text === oldText) continue;
    migration.snapshot = migration.snapshot.withChanges(new Map([[file, { text }]]));
    log.addRepair({ rule: "typescript7", file, name: path.basename(file), how: MESSAGES.markedErrors() });
  }
}

/** With `--expect-errors`, adds `@ts-expect-error` above each error that the project's old compiler may not report. */
export function markTypeErrors(migration: Migration): void {
  if (!migration.input.request.expectErrors) return;
  try {
    addDirectives(migration);
  } catch (error) {
    // The final check fails in the same way, and reports it.
    if (!(error instanceof NativeCompilerError)) throw error;
  }
}
