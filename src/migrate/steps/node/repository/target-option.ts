import { isBuiltBefore } from "../../../../compiler/older-compilers.ts";
import ts from "../../../../compiler/typescript.cjs";
import { hasJavaScriptOutput } from "../../../../project/compiler-options.ts";
import { findCompilationInputs } from "../../../engine/emit/compilation-inputs.ts";
import { Compilation } from "../../../engine/emit/compilation.ts";
import type { Migration } from "../../../engine/migration.ts";
import type { TsconfigEditor } from "../../../engine/workspace/tsconfig-editor.ts";
import { PACKAGE_ANALYSIS } from "../analyze-package.ts";
import { KEPT_BUILDS } from "../builds/commonjs/keep-commonjs-builds.ts";

const createCompilation = ({ snapshot, file }: TsconfigEditor): Compilation =>
  new Compilation(snapshot, { tsconfig: file }, isBuiltBefore(6));

/** Whether the output of the tsconfig `old` may run in an engine other than the project's Node. */
export function shouldPreserveTarget(migration: Migration, old: TsconfigEditor): boolean {
  const { entries, isBundled, wereScripts, commonJsBuilds } = migration.get(PACKAGE_ANALYSIS);
  if (wereScripts) return false;
  // A bundler has a default of its own.
  if (isBundled) return old.getDeclaredOption("target") !== undefined;
  if (!entries.isPublished || !createCompilation(old).isEs5) return entries.isPublished;
  if (!entries.hasPublishingSetting && commonJsBuilds.length === 0) return false;
  // Generated code may not pass a type check for ES5. The script that converts a build gets that target as a flag.
  const { converted } = migration.get(KEPT_BUILDS);
  const isUnconvertedOutput = ({ options }: Compilation): boolean =>
    hasJavaScriptOutput(options) && !converted.some(({ compilation }) => compilation.options.outDir === options.outDir);
  return findCompilationInputs(old.snapshot)
    .values()
    .filter(({ tsconfig }) => tsconfig === old.file)
    .some((input) => isUnconvertedOutput(new Compilation(old.snapshot, input, isBuiltBefore(6))));
}

/** Gives the class fields that the tsconfig emits the semantics that they have in Node. ES2022 implies those. */
export function editTarget(editor: TsconfigEditor, old: TsconfigEditor, isKept: boolean): void {
  const { options, isEs5 } = createCompilation(old);
  const isBeforeEs2022 = (options.target ?? ts.ScriptTarget.ESNext) < ts.ScriptTarget.ES2022;
  const oldTarget = old.getDeclaredOption("target")?.value;
  const keepsEs5 = isKept && isEs5;
  if (isKept && isBeforeEs2022) {
    // A base may have a new target by now. TypeScript 5.5 removed ES3.
    const isEs3 = JSON.stringify(oldTarget ?? "").toLowerCase() === '"es3"';
    editor.setOption("target", isEs3 ? "es5" : (oldTarget ?? "es5"));
    editor.setOption("useDefineForClassFields", true);
  } else if (isBeforeEs2022) editor.setOption("target", "es2022");
  if (!keepsEs5) editor.removeOption("downlevelIteration");
  else if (old.getDeclaredOption("downlevelIteration")?.value === true) editor.setOption("downlevelIteration", true);
}
