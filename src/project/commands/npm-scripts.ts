import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getDirectory } from "../../file-system/paths.ts";
import { type EmbeddedText, createEmbeddedText, getLineNumber } from "./embedded-text.ts";
import { type CommandWrapper, type Invocation, parseInvocations } from "./invocations.ts";

export interface NpmScript {
  readonly name: string;
  readonly source: EmbeddedText;
  readonly line: number;
  readonly invocations: readonly Invocation[];
}

function getProperties(node: ts.Node | undefined): Map<string, ts.Expression> {
  const ts = getCompiler();
  const properties = node && ts.isObjectLiteralExpression(node) ? node.properties.filter(ts.isPropertyAssignment) : [];
  return new Map(
    properties.flatMap(({ name, initializer }) => (ts.isStringLiteral(name) ? [[name.text, initializer]] : [])),
  );
}

/** Returns the command text of each script in the text of a package.json, by name. */
export function parseScriptTexts(manifest: EmbeddedText): Map<string, EmbeddedText> {
  const ts = getCompiler();
  const tree = ts.parseJsonText(manifest.file, manifest.text);
  const scripts = new Map<string, EmbeddedText>();
  for (const [name, node] of getProperties(getProperties(tree.statements[0]?.expression).get("scripts"))) {
    if (!ts.isStringLiteral(node)) continue;
    const range = [node.getStart(tree), node.end] as const;
    scripts.set(
      name,
      createEmbeddedText(node.text, { source: manifest, range, encode: (text) => JSON.stringify(text) }),
    );
  }
  return scripts;
}

export function parseNpmScripts(manifest: EmbeddedText, wrappers: ReadonlyMap<string, CommandWrapper>): NpmScript[] {
  const texts = parseScriptTexts(manifest);
  const context = { cwd: getDirectory(manifest.file), scriptNames: [...texts.keys()], wrappers };
  return [...texts].map(([name, source]) => ({
    name,
    source,
    line: getLineNumber(source, 0),
    invocations: parseInvocations(source, context),
  }));
}

/** In a pattern of script names, `*` matches one segment between colons, and `**` any number. */
export function matchesScriptPattern(pattern: string, name: string): boolean {
  const toExpression = (part: string): string => (part === "**" ? ".*" : part === "*" ? "[^:]*" : RegExp.escape(part));
  const parts = pattern.split(/(\*\*?)/);
  return new RegExp(`^${parts.map(toExpression).join("")}$`).test(name);
}

/** Returns the scripts of one package that `npm run <name>` runs, directly or not, with their `pre` and `post` hooks. */
export function findReachableScripts(scripts: readonly NpmScript[], name: string): NpmScript[] {
  const reached = new Set<NpmScript>();
  function addMatches(pattern: string): void {
    const names = scripts.map((script) => script.name).filter((other) => matchesScriptPattern(pattern, other));
    const withHooks = names.flatMap((other) => [`pre${other}`, other, `post${other}`]);
    for (const script of scripts) if (withHooks.includes(script.name)) reached.add(script);
  }
  addMatches(name);
  for (const { source, invocations } of reached) {
    for (const { pattern, directory } of invocations.flatMap(({ scriptCalls }) => scriptCalls)) {
      if (directory === getDirectory(source.file)) addMatches(pattern);
    }
  }
  return [...reached];
}
