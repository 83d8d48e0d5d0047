import path from "node:path";
import ts from "../../../../compiler/typescript.cjs";
import { resolvePath, getDirectory, isJavaScriptFile, isRelative } from "../../../../file-system/paths.ts";
import { getWordLocation, replaceWord } from "../../../../project/commands/words.ts";
import type { Json, JsonDocument } from "../../../../project/json-document.ts";
import { defineMessages } from "../../../../text/messages.ts";
import { applyEdits, type TextEdit } from "../../../../text/text-edits.ts";
import { readsFileContent } from "../../../../tools/catalog/unaffected-commands.ts";
import type { ToolMigrationContext } from "../../../../tools/migration.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { resolveOutFile } from "../../scripts/survey/survey.ts";
import { findReferences } from "../repository/references/find-references.ts";
import type { PackageScope } from "../scope.ts";

const MESSAGES = defineMessages("node", {
  replacedOutFile: "Replaced the former `outFile` by the compiled entry module in [[file]]",
  singleFileUse:
    "this uses {{outFile}}, which held the whole program. The build will write one module per source instead, with the entry {{entry}}. Use the output directory here, or migrate without --to node, which keeps the bundle.",
});

const ENTRY_FIELDS = ["main", "bin", "exports", "types", "typings", "files"];

/** Returns the replacement for `relativePath`, which is relative to `directory`, or undefined if it is unchanged. */
type PathMapper = (directory: string, relativePath: string) => string | undefined;

function createPathMapper(outFile: string, entryOutput: string): PathMapper {
  const replacements = new Map([
    [outFile, entryOutput],
    [outFile.replace(/\.js$/, ""), entryOutput],
    [outFile.replace(/js$/, "d.ts"), entryOutput.replace(/js$/, "d.ts")],
  ]);
  return (directory, relativePath) => {
    const target = replacements.get(resolvePath(directory, relativePath));
    if (target === undefined) return undefined;
    return (relativePath.startsWith("./") ? "./" : "") + path.posix.relative(directory, target);
  };
}

function editEntryField(manifest: JsonDocument, keys: readonly string[], mapPath: PathMapper): void {
  const value: Json | undefined = manifest.get(keys);
  const replacement = typeof value === "string" ? mapPath(getDirectory(manifest.file), value) : undefined;
  if (replacement !== undefined) manifest.set(keys, replacement);
  if (typeof value !== "object" || value === null) return;
  for (const key of Object.keys(value)) editEntryField(manifest, [...keys, key], mapPath);
}

function editSpecifiers(file: string, text: string, mapPath: PathMapper): string {
  const edits = ts.preProcessFile(text, true, true).importedFiles.flatMap(({ fileName, pos }): TextEdit[] => {
    const replacement = isRelative(fileName) ? mapPath(getDirectory(file), fileName) : undefined;
    // `pos` is that of the opening quote.
    return replacement === undefined ? [] : [{ range: [pos + 1, pos + 1 + fileName.length], text: replacement }];
  });
  return applyEdits(text, edits);
}

type OutFileContext = ToolMigrationContext & { readonly snapshot: Snapshot };

/** Blocks on each remaining reference to `outFile`, such as a copy of it or a page that loads it. */
function reportRemainingUses(context: OutFileContext, scope: PackageScope, outFile: string, entryOutput: string): void {
  const { snapshot } = context;
  const name = path.basename(outFile);
  const isRelevant = (text: string, file: string): boolean => !file.endsWith("ignore") && text.includes(name);
  const message = MESSAGES.singleFileUse({
    outFile: snapshot.workspace.getDisplayPath(outFile),
    entry: snapshot.workspace.getDisplayPath(entryOutput),
  });
  for (const reference of findReferences(scope, snapshot, context.files, isRelevant)) {
    if (reference.target !== outFile) continue;
    context.reportBlocker(getWordLocation(reference), name, message);
  }
}

/** Points commands, entry fields and module specifiers that named the `outFile` at the output of `entry`. */
export function replaceOutFile(context: OutFileContext, original: Snapshot, scope: PackageScope, entry: string): void {
  const { tsconfig } = original.workspace;
  const outFile = resolveOutFile(original.readConfig(tsconfig).options, tsconfig);
  const config = scope.snapshot.readConfig(tsconfig);
  const [entryOutput] = config.fileNames.includes(entry) ? ts.getOutputFileNames(config, entry, false) : [];
  if (outFile === undefined || entryOutput === undefined || outFile === entryOutput) return;
  const mapPath = createPathMapper(outFile, entryOutput);

  const commandEdits = context
    .findInvocations()
    .filter(({ isWrapper, binary }) => !isWrapper && !readsFileContent(binary))
    .flatMap(({ args, cwd }) =>
      args.flatMap((word) => {
        const replacement = mapPath(cwd, word.value);
        return replacement === undefined ? [] : replaceWord(word, replacement);
      }),
    );
  const changedFiles = new Set(context.editCommands(commandEdits));
  const manifestFile = `${context.directory}/package.json`;
  for (const file of context.files.filter((each) => each === manifestFile || isJavaScriptFile(each))) {
    const text = context.readText(file) ?? "";
    if (file === manifestFile) {
      context.editJson(file, (manifest) => {
        for (const field of ENTRY_FIELDS) editEntryField(manifest, [field], mapPath);
      });
    } else if (text !== "") context.writeText(file, editSpecifiers(file, text, mapPath));
    if ((context.readText(file) ?? "") !== text) changedFiles.add(file);
  }
  for (const file of changedFiles) context.reportRepair(file, MESSAGES.replacedOutFile());
  reportRemainingUses(context, scope, outFile, entryOutput);
}
