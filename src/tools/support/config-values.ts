import path from "node:path";
import type ts from "typescript";
import type * as yaml from "yaml";
import { getCompiler, requireLazily } from "../../compiler/compiler.ts";
import { getInnerExpression } from "../../compiler/nodes.ts";
import type { Json } from "../../project/json-document.ts";
import { getLineStart } from "../../text/lines.ts";
import type { Range } from "../../text/range.ts";
import { applyEdits, removeRange, removeWithLines, type TextEdit } from "../../text/text-edits.ts";
import type { ToolDeclaration } from "../declaration.ts";
import type { ToolContext } from "../migration.ts";
import { ConfigEditor, getAssignedKey } from "./config-editor.ts";

/** A string value in a config, which may be JSON, JavaScript or YAML. */
export interface ConfigString {
  /** The keys of the properties around it, outermost first. */
  readonly keys: readonly string[];
  readonly value: string;
  readonly line: number;
  /** Includes the quotes. */
  readonly range: Range;
  /** The array that it is an item of. */
  readonly list: object | undefined;
}

export interface ConfigStrings {
  readonly strings: readonly ConfigString[];
  /** Returns the config's text with new values. An empty value removes the string. */
  readonly edit: (values: ReadonlyMap<ConfigString, string>) => string;
}

const isYamlFile = (file: string): boolean => /\.ya?ml$/.test(file);
const getLine = (text: string, offset: number): number => text.slice(0, offset).split("\n").length;

function getKeys(node: ts.Node): string[] {
  if (getCompiler().isSourceFile(node)) return [];
  const key = getAssignedKey(node);
  return key === undefined ? getKeys(node.parent) : [...getKeys(node.parent), key];
}

function parseScriptStrings(file: string, text: string): ConfigStrings {
  const ts = getCompiler();
  const editor = new ConfigEditor(file, text);
  const nodes = new Map<ConfigString, ts.Node>();
  for (const node of editor.nodes.filter(ts.isStringLiteralLike)) {
    const { parent } = node;
    const list = ts.isArrayLiteralExpression(parent) ? parent : undefined;
    if (!list && !(ts.isPropertyAssignment(parent) && parent.initializer === node)) continue;
    const range = [node.getStart(), node.end] as const;
    nodes.set({ keys: getKeys(node), value: node.text, line: getLine(text, range[0]), range, list }, node);
  }
  function replaceStrings(values: ReadonlyMap<ConfigString, string>): string {
    const removed: ts.Node[] = [];
    for (const [string, node] of nodes) {
      const value = values.get(string);
      if (value === "") removed.push(node);
      else if (value !== undefined) editor.replace(node, value);
    }
    editor.remove(removed);
    return editor.text;
  }
  return { strings: [...nodes.keys()], edit: replaceStrings };
}

function parseYamlStrings(text: string): ConfigStrings {
  const { isPair, isSeq, parseDocument, stringify, visit } = requireLazily("yaml") as typeof yaml;
  const nodes = new Map<ConfigString, { scalar: yaml.Scalar; pair: yaml.Pair | undefined }>();
  const getRange = (node: unknown): yaml.Range => (node as yaml.ParsedNode).range;
  visit(parseDocument(text), {
    Scalar(role, scalar, ancestors) {
      if (role === "key" || typeof scalar.value !== "string") return;
      const pairs = ancestors.filter((node) => isPair(node));
      const parent = ancestors.at(-1);
      const keys = pairs.map(({ key }) => String(key));
      const [start, end] = getRange(scalar);
      const line = getLine(text, start);
      nodes.set(
        { keys, value: scalar.value, line, range: [start, end], list: isSeq(parent) ? parent : undefined },
        { scalar, pair: pairs.at(-1) },
      );
    },
  });
  function replaceStrings(values: ReadonlyMap<ConfigString, string>): string {
    const removed = new Set<unknown>(
      nodes
        .entries()
        .filter(([string]) => values.get(string) === "")
        .map(([, { scalar }]) => scalar),
    );
    const edits = [...nodes].flatMap(([string, { scalar, pair }]): TextEdit[] => {
      const value = values.get(string);
      const [start, end] = getRange(scalar);
      const list = string.list as yaml.YAMLSeq | undefined;
      if (value === undefined) return [];
      if (value !== "") return [{ range: [start, end], text: stringify(value, { lineWidth: 0 }).trimEnd() }];
      if (pair && (!list || list.items.every((item) => removed.has(item)))) {
        const valueEnd = text.slice(0, getRange(pair.value)[1]).trimEnd().length;
        return [removeWithLines(text, [getRange(pair.key)[0], valueEnd])];
      }
      if (!list?.flow) return [removeWithLines(text, [getLineStart(text, start), end])];
      const index = list.items.indexOf(scalar);
      const isBeforeKeptItem = list.items.slice(index).some((item) => !removed.has(item));
      const [neighborStart, neighborEnd] = getRange(list.items[isBeforeKeptItem ? index + 1 : index - 1]);
      return [removeRange(isBeforeKeptItem ? [start, neighborStart] : [neighborEnd, end])];
    });
    return applyEdits(text, edits);
  }
  return { strings: [...nodes.keys()], edit: replaceStrings };
}

export function parseConfigStrings(file: string, text: string): ConfigStrings {
  return isYamlFile(file) ? parseYamlStrings(text) : parseScriptStrings(file, text);
}

export function findExportedExpression(statement: ts.Statement): ts.Expression | undefined {
  const ts = getCompiler();
  if (ts.isExportAssignment(statement)) return statement.expression;
  const expression = ts.isExpressionStatement(statement) ? statement.expression : undefined;
  const isExport = expression && ts.isBinaryExpression(expression) && expression.left.getText() === "module.exports";
  return isExport ? expression.right : undefined;
}

function parseConfigValue(file: string, text: string): Json | undefined {
  const ts = getCompiler();
  if (isYamlFile(file)) return (requireLazily("yaml") as typeof yaml).parseDocument(text).toJS() as Json;
  if (!/\.[cm]?[jt]s$/.test(file)) return ts.parseConfigFileTextToJson(file, text).config as Json | undefined;
  const { statements } = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const exported = statements.map(findExportedExpression).find(Boolean);
  if (!exported) return undefined;
  const errors: ts.Diagnostic[] = [];
  const value = ts.convertToObject(ts.parseJsonText(file, getInnerExpression(exported).getText()), errors) as Json;
  const DOUBLE_QUOTES_EXPECTED = 1327;
  return errors.every(({ code }) => code === DOUBLE_QUOTES_EXPECTED) ? value : undefined;
}

/** Returns the options of `tool` in one of its config files, or undefined if code computes them. */
export function readConfigValue(context: ToolContext, tool: ToolDeclaration, file: string): Json | undefined {
  const value = parseConfigValue(file, context.readText(file) ?? "");
  if (path.basename(file) !== "package.json") return value;
  return (value as Record<string, Json> | undefined)?.[tool.manifestKey ?? ""];
}
