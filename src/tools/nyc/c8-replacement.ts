import path from "node:path";
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { isDeclarationFile } from "../../file-system/paths.ts";
import type { EmbeddedEdit } from "../../project/commands/embedded-text.ts";
import type { Invocation } from "../../project/commands/invocations.ts";
import { removeWord, replaceWord } from "../../project/commands/words.ts";
import type { Json } from "../../project/json-document.ts";
import { defineMessages } from "../../text/messages.ts";
import { c8 } from "../c8.ts";
import type { ToolMigrationContext } from "../migration.ts";
import { nyc } from "../nyc.ts";
import { isJsonConfig, parseNycArguments, readOptions, SOURCE_MAP_HOOK, TYPESCRIPT_PRESET } from "./options.ts";

const MESSAGES = /* @__PURE__ */ defineMessages("nyc", {
  replaced: "Replaced nyc, which cannot instrument ES modules, with c8 in [[file]]",
  install: "c8 replaces nyc in package.json. Install it.",
  configCopied: "c8 cannot read {{name}}, so its options are now in .c8rc.json. Delete {{name}}.",
});

/** V8's coverage needs no instrumentation, and type stripping keeps every position. */
const NEEDLESS_FLAG = /^--(no-)?(cache|cache-dir|compact|es-modules|instrument|produce-source-map|source-map)$/;
const RENAMED_FLAGS = new Map([
  ["-t", "--temp-directory"],
  ["--temp-dir", "--temp-directory"],
  ["--nycrc-path", "--config"],
]);

function convertCommand(invocation: Invocation): EmbeddedEdit[] {
  const { executable } = invocation;
  const edits = [
    replaceWord(
      executable,
      executable.value.replace(/nyc[^/]*$|nyc\/bin\/nyc.*/, (name) => name.replaceAll("nyc", "c8").replace(/@.*/, "")),
    ),
  ];
  for (const { name, value, words } of parseNycArguments(invocation).flags) {
    const [first] = words;
    const newName = RENAMED_FLAGS.get(name);
    if (NEEDLESS_FLAG.test(name) || SOURCE_MAP_HOOK.test(value?.value ?? "")) edits.push(...words.map(removeWord));
    else if (first && newName) edits.push(replaceWord(first, first.value.replace(name, newName)));
  }
  return edits;
}

function hasOnlyTypes(context: ToolMigrationContext, file: string): boolean {
  const ts = getCompiler();
  const isErased = (node: ts.Node): boolean =>
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    (ts.isImportDeclaration(node) && node.importClause !== undefined);
  return ts.createSourceFile(file, context.readText(file) ?? "", ts.ScriptTarget.Latest).statements.every(isErased);
}

/** With `all`, c8 counts a file of types as uncovered, which nyc did not. */
function findTypeFiles(context: ToolMigrationContext): string[] {
  const files = [...context.sources].filter((file) => !isDeclarationFile(file) && hasOnlyTypes(context, file));
  return files.map((file) => path.posix.relative(context.directory, file));
}

function convertConfig(context: ToolMigrationContext, file: string): void {
  const name = path.basename(file);
  const options = readOptions(context, file);
  if (!options) return;
  const isManifest = name === "package.json";
  const isJson = isJsonConfig(file);
  const outputFile = isJson ? file : path.posix.join(path.dirname(file), ".c8rc.json");
  if (!isJson) {
    context.writeText(outputFile, `${JSON.stringify(options, undefined, 2)}\n`);
    context.reportNote(MESSAGES.configCopied({ name }));
  }
  context.editJson(outputFile, (document) => {
    if (isManifest) document.rename(["nyc"], "c8");
    const keys = isManifest ? ["c8"] : [];
    if (options.extends === TYPESCRIPT_PRESET) document.remove(keys, "extends");
    // A new `exclude` would replace the default one.
    if (options.all !== true || !Array.isArray(options.exclude)) return;
    const missing = findTypeFiles(context).filter((typeFile) => !(options.exclude as Json[]).includes(typeFile));
    for (const typeFile of missing) document.push([...keys, "exclude"], typeFile);
  });
  if (options.extends === TYPESCRIPT_PRESET) context.removeDependency(TYPESCRIPT_PRESET);
}

export function replaceWithC8(context: ToolMigrationContext, invocations: readonly Invocation[]): void {
  const edits = invocations.flatMap(convertCommand);
  for (const file of context.editCommands(edits)) context.reportRepair(file, MESSAGES.replaced());
  for (const file of context.findConfigFiles(nyc)) convertConfig(context, file);
  if (context.getVersion(c8.name) === undefined) context.reportNote(MESSAGES.install());
  context.addDependency(c8.name);
  context.removeDependency(nyc.name);
}
