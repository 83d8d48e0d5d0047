import path from "node:path";
import { applyEmbeddedEdits } from "../../project/commands/embedded-text.ts";
import { parseCommandText } from "../commands.ts";
import type { ToolDeclaration } from "../declaration.ts";
import type { ToolMigrationContext } from "../migration.ts";
import { type ConfigString, parseConfigStrings } from "../support/config-values.ts";
import { convertInvocations } from "./commands.ts";
import { convertArgumentList } from "./environment.ts";
import {
  resolvePreloadSpecifier,
  findHookOwner,
  isNeedlessVariable,
  isNeedlessFlag,
  MODULE_FLAGS,
} from "./node-arguments.ts";

/** The keys whose values are modules to preload, in the configs of Mocha, nyc, AVA, Jasmine and Cucumber. */
const MODULE_KEY = /^(compilers|file|helpers|import|loader|require|requires|requireModule|require-module)$/;

/** Returns a command that is not in a file of commands, such as a shebang, without its loader. */
export function convertCommandText(context: ToolMigrationContext, file: string, text: string): string {
  const edits = convertInvocations(context, parseCommandText({ file, text }, context.directory));
  return applyEmbeddedEdits(edits).get(file) ?? text;
}

function convertString(context: ToolMigrationContext, { keys, value }: ConfigString, next: string | undefined): string {
  const key = keys.at(-1) ?? "";
  const { directory } = context;
  if (isNeedlessVariable(context, key) || isNeedlessFlag(value, next)) return "";
  if (MODULE_KEY.test(key))
    return findHookOwner(value) ? "" : resolvePreloadSpecifier(context, directory, value, key === "import");
  // Mocha takes the flags of Node without their dashes.
  if (/^node-?option$/i.test(key)) return convertArgumentList(context, directory, `--${value}`).replace(/^--/, "");
  const isArgumentList = key === "NODE_OPTIONS" || /(^|\s)--?\w/.test(value);
  return isArgumentList ? convertArgumentList(context, directory, value) : value;
}

function convertStrings(
  text: string,
  file: string,
  convert: (string: ConfigString, index: number, strings: readonly ConfigString[]) => string,
): string {
  const { strings, edit } = parseConfigStrings(file, text);
  const entries = strings.map((string, index) => [string, convert(string, index, strings)] as const);
  return edit(new Map(entries.filter(([string, value]) => value !== string.value)));
}

/** Returns the text of a config of `tool` without the hooks and loaders that it names. */
export function convertConfig(context: ToolMigrationContext, tool: ToolDeclaration, file: string): string {
  const text = context.readText(file) ?? "";
  if (file.endsWith(".opts")) {
    return text.replace(/^(.+)(\r?\n)?/gm, (_, line: string, lineBreak = "") => {
      const converted = convertArgumentList(context, context.directory, line);
      return converted === "" ? "" : converted + String(lineBreak);
    });
  }
  const isManifest = path.basename(file) === "package.json";
  return convertStrings(text, file, (string, index, strings) => {
    const { keys, value, list } = string;
    if (isManifest && keys[0] !== tool.manifestKey) return value;
    if (tool.commandKeys?.test(keys.at(-1) ?? "")) return convertCommandText(context, file, value);
    const getNeighbor = (offset: number): string | undefined =>
      list && strings[index + offset]?.list === list ? strings[index + offset]?.value : undefined;
    if (MODULE_FLAGS.includes(getNeighbor(-1) ?? "") && findHookOwner(value)) return "";
    return convertString(context, string, getNeighbor(1));
  });
}

/** Returns the text of a workflow or a Compose file without the hooks in its `NODE_OPTIONS`. */
export function convertYamlEnvironment(context: ToolMigrationContext, file: string): string {
  return convertStrings(context.readText(file) ?? "", file, ({ keys, value }) => {
    if (keys.at(-1) !== "NODE_OPTIONS") return value;
    // Removing the key could leave its mapping empty, which is invalid.
    return convertArgumentList(context, context.directory, value) || "--experimental-strip-types";
  });
}
