import path from "node:path";
import { getDirectory, isInside, isJavaScriptFile, isTypeScriptFile } from "../../../file-system/paths.ts";
import { canContainCommands } from "../../../project/commands/command-files.ts";
import { quoteShellPath } from "../../../project/commands/quote.ts";
import { getCompiler } from "../../../compiler/compiler.ts";
import { hasJavaScriptOutput } from "../../../project/compiler-options.ts";
import type { MigrationBlocker } from "../../engine/outcome.ts";
import ts from "../../../compiler/typescript.cjs";
import { getRepository } from "../../engine/repository/repository.ts";
import { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";
import { defineMessages, type Message } from "../../../text/messages.ts";

const MESSAGES = defineMessages("typescript7", {
  outFile:
    "TypeScript 7 does not concatenate files. If they are scripts, first run migrate --write --project {{tsconfig}}; modules need a bundler",
  moduleFormat:
    'TypeScript 7 does not emit {{format}} modules. Set "module" to "esnext" and produce them with a bundler, or to "commonjs" if only Node loads them',
});

const rule = "typescript7";

/** Whether the tsconfig has no input, and no tsconfig, command or JavaScript file can apply its options to one. */
export function isUnusedTsconfig(editor: TsconfigEditor): boolean {
  const { file: tsconfig, snapshot } = editor;
  const repository = getRepository(snapshot.workspace);
  const canApplyOptions = (file: string): boolean => {
    if (repository.tsconfigs.has(file)) return new TsconfigEditor(snapshot, file).extended.includes(tsconfig);
    if (isTypeScriptFile(file) && isInside(getDirectory(tsconfig), file)) return true;
    const text = isJavaScriptFile(file) || canContainCommands(file) ? repository.readText(file) : undefined;
    return text?.includes(path.basename(tsconfig)) === true;
  };
  return editor.parseConfig().fileNames.length === 0 && !repository.files.values().some(canApplyOptions);
}

/** Returns the blocker of a tsconfig whose output format TypeScript 7 cannot write. */
export function findFormatBlocker(editor: TsconfigEditor): MigrationBlocker | undefined {
  const createBlocker = (name: string, reason: Message): MigrationBlocker => {
    return { rule, file: editor.file, line: editor.getLine(["compilerOptions", name]), name, reason };
  };
  const outFileKey = ["outFile", "out"].find((key) => editor.getDeclaredOption(key));
  if (outFileKey !== undefined) {
    const tsconfigName = editor.snapshot.workspace.getDisplayPath(editor.file);
    return createBlocker(outFileKey, MESSAGES.outFile({ tsconfig: quoteShellPath(tsconfigName) }));
  }
  const { options } = editor.parseConfig();
  const format = ts.ModuleKind[getCompiler().getEmitModuleKind(options)];
  if (!["AMD", "System", "UMD"].includes(format) || !hasJavaScriptOutput(options)) return undefined;
  return createBlocker("module", MESSAGES.moduleFormat({ format }));
}
