import fs from "node:fs";
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getDottedName } from "../../compiler/nodes.ts";
import { readManifest } from "../../file-system/package-json.ts";
import { getDirectory, resolvePath, withSlashes } from "../../file-system/paths.ts";
import type { Json } from "../../project/json-document.ts";
import { getAssignedKey } from "../support/config-editor.ts";
import { findOption, resolveVariable } from "../support/bundlers/static-values.ts";

export type JsonObject = Readonly<Partial<Record<string, Json>>>;

export const isJsonObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Matches a template that is a path into the config, such as `<%= pkg.name %>`. */
const PATH_TEMPLATE = /<%=\s*([\w$.]+)\s*%>/g;

/** Returns the content of the file that `call` loads, if it is `grunt.file.readJSON` or `require` of a JSON file. */
function readJsonArgument({ expression, arguments: [argument] }: ts.CallExpression): Json | undefined {
  const isReader = ["readJSON", "require"].includes(getDottedName(expression)?.at(-1) ?? "");
  if (!isReader || !argument || !getCompiler().isStringLiteralLike(argument)) return undefined;
  const file = resolvePath(getDirectory(argument.getSourceFile().fileName), argument.text);
  return file.endsWith(".json") ? (readManifest(file) as Json) : undefined;
}

function expandTemplates(text: string, config: ts.Node, ancestors: readonly ts.Node[]): string | undefined {
  const expanded = text.replaceAll(PATH_TEMPLATE, (template, keyPath: string) => {
    const keys = keyPath.split(".");
    let node: ts.Node | undefined = config;
    while (node && getCompiler().isObjectLiteralExpression(node)) node = findOption(node, keys.shift() ?? "");
    const value = keys.reduce(
      (parent, key) => (isJsonObject(parent) ? parent[key] : undefined),
      node && evaluateConfigValue(node, config, ancestors),
    );
    return typeof value === "string" ? value : template;
  });
  return expanded.includes("<%") ? undefined : expanded;
}

/**
 * Returns the value of `node` with its templates expanded from `config`, the argument of `grunt.initConfig`. Returns
 * undefined if code computes any part of it. `ancestors` are the nodes being evaluated, which detects a template cycle.
 */
export function evaluateConfigValue(
  node: ts.Node,
  config: ts.Node,
  ancestors: readonly ts.Node[] = [],
): Json | undefined {
  const compiler = getCompiler();
  const value = resolveVariable(node);
  if (ancestors.includes(value)) return undefined;
  const evaluateChild = (child: ts.Node): Json | undefined => evaluateConfigValue(child, config, [...ancestors, value]);
  if (compiler.isStringLiteralLike(value)) return expandTemplates(value.text, config, [...ancestors, value]);
  if (value.kind === compiler.SyntaxKind.TrueKeyword) return true;
  if (value.kind === compiler.SyntaxKind.FalseKeyword) return false;
  if (compiler.isCallExpression(value)) return readJsonArgument(value);
  if (compiler.isArrayLiteralExpression(value)) {
    const items = value.elements.map(evaluateChild);
    return items.every((item) => item !== undefined) ? items : undefined;
  }
  if (!compiler.isObjectLiteralExpression(value)) return undefined;
  const object: Record<string, Json> = {};
  for (const property of value.properties) {
    const key = getAssignedKey(property);
    const item = compiler.isPropertyAssignment(property) ? evaluateChild(property.initializer) : undefined;
    if (key === undefined || item === undefined) return undefined;
    object[key] = item;
  }
  return object;
}

/** Returns the files that `patterns` select in Grunt's order, which sorts by whole path unlike `include` of a tsconfig. */
export function expandFilePatterns(patterns: readonly string[], cwd: string): string[] {
  let files = new Set<string>();
  for (const pattern of patterns) {
    const isExclusion = pattern.startsWith("!");
    const matches = fs
      .globSync(pattern.slice(Number(isExclusion)), { cwd })
      .map(withSlashes)
      .toSorted((a, b) => a.localeCompare(b, "en"));
    files = isExclusion ? files.difference(new Set(matches)) : files.union(new Set(matches));
  }
  return [...files];
}
