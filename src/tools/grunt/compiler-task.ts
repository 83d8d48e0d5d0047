import { isDeepStrictEqual } from "node:util";
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getDottedName } from "../../compiler/nodes.ts";
import { readText } from "../../file-system/disk.ts";
import { resolvePath } from "../../file-system/paths.ts";
import { detectLineBreak, getLineIndent } from "../../text/lines.ts";
import { applyEdits, insertText, removeWithLines } from "../../text/text-edits.ts";
import { PLUGIN_LOADER_FUNCTION } from "../catalog/consumers.ts";
import { resolveVariable } from "../support/bundlers/static-values.ts";
import { ConfigEditor, getPropertyInitializer } from "../support/config-editor.ts";
import { evaluateConfigValue, expandFilePatterns, isJsonObject, type JsonObject } from "./config-values.ts";

/** A task runner's step that compiles scripts into one file without a tsconfig. */
export interface CompilerTask {
  /** The task runner's config. */
  readonly file: string;
  /** The package that provides the task. */
  readonly plugin: string;
  /** The equivalent tsconfig, for the directory of `file`. */
  readonly tsconfig: { readonly compilerOptions: JsonObject; readonly files: readonly string[] };
  /** The text of `file` in which the task runs `tsc` instead of `plugin`. */
  readonly text: string;
}

const PLUGIN = "grunt-ts";
const TASK_NAME = "ts";
const CONFIG_NAMES = ["Gruntfile.js", "Gruntfile.cjs", "gruntfile.js"];
const DEFAULT_OPTIONS = { target: "es5", sourceMap: true, removeComments: true };
/** The plugin's own options that do not affect the output. */
const DRIVER_OPTIONS = ["fast", "verbose", "tsCacheDir"];
/** Matches a template or a key path that reads the task's config. */
const TASK_CONFIG_REFERENCE = /<%[^%]*(?<![\w$.])ts[.[]|^ts\./;

/** Returns undefined if `options` has one that only the plugin implements. */
function convertOptions({ comments, ...options }: JsonObject): JsonObject | undefined {
  const entries = Object.entries(options).filter(([key]) => !DRIVER_OPTIONS.includes(key));
  const converted = {
    ...DEFAULT_OPTIONS,
    ...(comments === undefined ? {} : { removeComments: !comments }),
    ...Object.fromEntries(entries),
  };
  return getCompiler().convertCompilerOptionsFromJson(converted, "").errors.length === 0 ? converted : undefined;
}

function convertTarget(target: unknown, taskOptions: JsonObject, cwd: string): CompilerTask["tsconfig"] | undefined {
  if (!isJsonObject(target)) return undefined;
  const { src, out, dest, options = {}, ...otherKeys } = target;
  const outFile = out ?? dest;
  const patterns = [src].flat();
  if (typeof outFile !== "string" || !outFile.endsWith(".js") || Object.keys(otherKeys).length > 0) return undefined;
  if (!isJsonObject(options) || !patterns.every((pattern) => typeof pattern === "string")) return undefined;
  const compilerOptions = convertOptions({ ...taskOptions, ...options });
  const files = expandFilePatterns(patterns, cwd);
  return compilerOptions && files.length > 0 ? { compilerOptions: { ...compilerOptions, outFile }, files } : undefined;
}

function findCalls({ nodes }: ConfigEditor, methodName: string): ts.CallExpression[] {
  return nodes
    .filter(getCompiler().isCallExpression)
    .filter(({ expression }) => getDottedName(expression)?.at(-1) === methodName);
}

/** Returns the text without the property whose value is `taskNode`, and the comments above and inside that property. */
function removeTaskConfig(editor: ConfigEditor, taskNode: ts.Node): { text: string; comments: string[] } {
  const { getLeadingCommentRanges, getTrailingCommentRanges } = getCompiler();
  const { text } = editor;
  const property = taskNode.parent;
  const listTokens = (node: ts.Node): ts.Node[] =>
    node.getChildCount() === 0 ? [node] : node.getChildren().flatMap(listTokens);
  const ranges = listTokens(property).flatMap(({ pos }) => [
    // A comment on the line of the previous property belongs to that one.
    ...((pos > property.pos ? getTrailingCommentRanges(text, pos) : undefined) ?? []),
    ...(getLeadingCommentRanges(text, pos) ?? []),
  ]);
  const endsByStart = new Map(ranges.map(({ pos, end }) => [pos, end]));
  const comments = [...endsByStart].map(([start, end]) => text.slice(start, end));
  const leadingRanges = [...endsByStart].filter(([start]) => start < property.getStart());
  editor.remove([taskNode]);
  const edits = leadingRanges.map((range) => removeWithLines(editor.text, range));
  return { text: applyEdits(editor.text, edits), comments };
}

/** Registers a task that runs `tsc`, in place of the statement that loads the plugin or else after `initConfig`. */
function registerCompilerTask(editor: ConfigEditor, comments: readonly string[]): string | undefined {
  const { isExpressionStatement, isPropertyAccessExpression, isStringLiteral, isStringLiteralLike } = getCompiler();
  const { text, nodes } = editor;
  const pluginName = nodes.filter(isStringLiteralLike).find((node) => node.text === PLUGIN);
  const loadCall = findCalls(editor, PLUGIN_LOADER_FUNCTION).find((call) => call.arguments[0] === pluginName);
  const call = pluginName ? loadCall : findCalls(editor, "initConfig")[0];
  if (!call || !isExpressionStatement(call.parent) || !isPropertyAccessExpression(call.expression)) return undefined;
  const statement = call.parent;
  const indent = getLineIndent(text, statement.getStart());
  const lineBreak = detectLineBreak(text);
  const semicolon = statement.getText().endsWith(";") ? ";" : "";
  const quote = nodes.find(isStringLiteral)?.getText().charAt(0) ?? '"';
  const lines = [
    `${call.expression.expression.getText()}.registerTask("${TASK_NAME}", function () {`,
    `${indent || "  "}require("node:child_process").execSync("npx tsc", { stdio: "inherit" })${semicolon}`,
    `})${semicolon}`,
  ].map((line) => line.replaceAll('"', quote));
  const code = [...comments, ...lines].join(lineBreak + indent);
  return applyEdits(text, [
    loadCall
      ? { range: [statement.getStart(), statement.end], text: code }
      : insertText(statement.end, lineBreak + lineBreak + indent + code),
  ]);
}

/** Returns the grunt-ts task of the Gruntfile in `directory`, if one tsconfig is equivalent to each of its targets. */
export function findCompilerTask(directory: string): CompilerTask | undefined {
  const file = CONFIG_NAMES.map((name) => resolvePath(directory, name)).find((each) => readText(each) !== undefined);
  if (file === undefined) return undefined;
  const editor = new ConfigEditor(file, readText(file) ?? "");
  const argument = findCalls(editor, "initConfig")[0]?.arguments[0];
  const config = argument && resolveVariable(argument);
  const taskNode = getPropertyInitializer(config, TASK_NAME);
  const task = config && taskNode && evaluateConfigValue(taskNode, config);
  // `grunt.file.setBase` changes the directory from which the paths are resolved.
  if (!taskNode || !isJsonObject(task) || findCalls(editor, "setBase").length > 0) return undefined;

  const { options = {}, ...targets } = task;
  if (!isJsonObject(options)) return undefined;
  const [tsconfig, ...others] = Object.values(targets).map((target) => convertTarget(target, options, directory));
  if (!tsconfig || !others.every((other) => isDeepStrictEqual(other, tsconfig))) return undefined;

  const { text: remainingText, comments } = removeTaskConfig(editor, taskNode);
  const edited = new ConfigEditor(file, remainingText);
  const isReferenced = edited.nodes
    .filter(getCompiler().isStringLiteralLike)
    .some(({ text }) => TASK_CONFIG_REFERENCE.test(text));
  const text = isReferenced ? undefined : registerCompilerTask(edited, comments);
  return text === undefined ? undefined : { file, plugin: PLUGIN, tsconfig, text };
}
