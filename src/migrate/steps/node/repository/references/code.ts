import path from "node:path";
import { forEachNode } from "../../../../../compiler/nodes.ts";
import ts from "../../../../../compiler/typescript.cjs";
import { resolvePath, getDirectory, isRelative } from "../../../../../file-system/paths.ts";
import { type EmbeddedText, createEmbeddedText } from "../../../../../project/commands/embedded-text.ts";
import { createWordEmbedding } from "../../../../../project/commands/words.ts";
import type { Invocation } from "../../../../../project/commands/invocations.ts";
import { TOOLS } from "../../../../../tools/declarations.ts";
import { parseCommandText } from "../../../../../tools/commands.ts";
import { UNKNOWN } from "../../../../engine/repository/path-candidates.ts";
import { findCommandReferences, findInlineScripts } from "./commands.ts";
import { createPathEvaluator, getCalleeName, WORKING_DIRECTORY } from "./path-expressions.ts";
import type { PathReference } from "./path-reference.ts";

/**
 * Determines how to treat a string that no call uses as a path: a path in a `config`, data in a `program`, ambiguous in
 * a `script`.
 */
export type CodeRole = "config" | "script" | "program";

const MOCK_CALLS = new Set(TOOLS.flatMap(({ mockCalls = [] }) => mockCalls.map(({ name }) => name)));
const MODULE_CALLS = /^(import|require|(import\.meta|require)\.resolve|\w+\.(require|import)(Actual|Mock))$/;
const FILE_CALLS = /^((readFile|exists|access|stat|copyFile)(Sync)?|createReadStream)$/;
const PROCESS_CALLS = /^((execFile|spawn)(Sync)?|fork|Worker)$/;

/** In a config, the values of these keys are not paths of input files. */
export const NON_PATH_KEYS = /^(name|description|out(put)?|outfile)$|filenames?$/i;

/** Whether `node` is an argument that a call loads as a module, or the specifier of a declaration. */
function isSpecifier(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isCallExpression(parent)) {
    const callee = parent.arguments[0] === node ? parent.expression.getText() : "";
    return MODULE_CALLS.test(callee) || MOCK_CALLS.has(callee);
  }
  if (ts.isLiteralTypeNode(parent)) return ts.isImportTypeNode(parent.parent);
  return ts.isImportDeclaration(parent) || ts.isExportDeclaration(parent) || ts.isExternalModuleReference(parent);
}

/** Returns the name of the function that gets `node` as its first argument, or in the argument list of a process. */
function getConsumerName(node: ts.Node): string {
  const { parent } = node;
  if (ts.isArrayLiteralExpression(parent) && ts.isCallExpression(parent.parent)) return getCalleeName(parent.parent);
  const isCall = ts.isCallExpression(parent) || ts.isNewExpression(parent);
  return isCall && parent.arguments?.[0] === node ? getCalleeName(parent) : "";
}

/** Returns the value of a string literal as a text that can be parsed and edited. */
function createLiteralText(source: EmbeddedText, literal: ts.StringLiteralLike): EmbeddedText {
  const quote = literal.getText().charAt(0);
  const encodeLiteral = (text: string): string =>
    /[\\\n]/.test(text) || text.includes(quote) ? JSON.stringify(text) : quote + text + quote;
  return createEmbeddedText(literal.text, { source, range: [literal.getStart(), literal.end], encode: encodeLiteral });
}

/** Includes the references in the code of `node --eval`. */
export function findInvocationReferences(invocation: Invocation): PathReference[] {
  const { cwd } = invocation;
  const inlineReferences = findInlineScripts(invocation).flatMap((word) =>
    findCodeReferences(createWordEmbedding(word), "script", cwd, `${cwd}/[eval].js`),
  );
  return [...findCommandReferences(invocation), ...inlineReferences];
}

/** Returns the module specifiers and path expressions of JavaScript or TypeScript that runs in `cwd`. */
export function findCodeReferences(
  source: EmbeddedText,
  role: CodeRole,
  cwd: string,
  fileName = source.file,
): PathReference[] {
  const tree = ts.createSourceFile(fileName, source.text, ts.ScriptTarget.Latest, true);
  const directory = getDirectory(fileName);
  const evaluatePath = createPathEvaluator(tree);
  const references = tree.referencedFiles.map(({ fileName: value, pos, end }): PathReference => {
    return { source, range: [pos, end], value, target: resolvePath(directory, value), kind: "file" };
  });

  function resolveExpression(
    node: ts.Node,
    text: string,
  ): Pick<PathReference, "target" | "kind" | "isAmbiguous" | "workingDirectoryUse"> | undefined {
    const consumer = getConsumerName(node);
    const isModule = isSpecifier(node);
    const kind = isModule || consumer === "fork" ? "module" : /^readdir(Sync)?$/.test(consumer) ? "listing" : "file";
    if (text.includes(UNKNOWN)) {
      const suffix = text.slice(text.lastIndexOf(UNKNOWN) + 1);
      if (role === "program" || !suffix.startsWith("/")) return undefined;
      return { target: resolvePath(cwd, `.${suffix}`), kind, isAmbiguous: true };
    }
    const workingDirectoryUse = PROCESS_CALLS.test(consumer) ? "run" : "read";
    if (text.startsWith(WORKING_DIRECTORY))
      return { target: resolvePath(cwd, `./${text.slice(1)}`), kind, workingDirectoryUse };
    if (path.isAbsolute(text)) return { target: resolvePath(text), kind };
    if (isModule) return isRelative(text) ? { target: resolvePath(directory, text), kind } : undefined;
    if (kind === "listing" || FILE_CALLS.test(consumer) || PROCESS_CALLS.test(consumer))
      return { target: resolvePath(cwd, text), kind, workingDirectoryUse };
    if (role === "program") return undefined;
    if (role === "script") return { target: resolvePath(cwd, text), kind, isAmbiguous: true };
    if (ts.isPropertyAssignment(node.parent) && NON_PATH_KEYS.test(node.parent.name.getText())) return undefined;
    return { target: resolvePath(directory, text.replace(/^<rootDir>/, ".")), kind };
  }

  /** The literals that are part of a larger path expression. */
  const consumedLiterals = new Set<ts.Node>();
  forEachNode(tree, (node) => {
    if (node === tree || !ts.isExpression(node) || consumedLiterals.has(node)) return;
    if (ts.isIdentifier(node) && !isSpecifier(node) && getConsumerName(node) === "") return;
    if (ts.isStringLiteralLike(node) && /^exec(Sync)?$/.test(getConsumerName(node))) {
      const commandReferences = parseCommandText(createLiteralText(source, node), cwd).flatMap(
        findInvocationReferences,
      );
      references.push(...commandReferences.map((each) => ({ ...each, workingDirectoryUse: "run" as const })));
      return;
    }
    const { text, literal } = evaluatePath(node);
    if (!literal) return;
    consumedLiterals.add(literal);
    const resolved = resolveExpression(node, text);
    const separator = ts.isArrayLiteralExpression(literal.parent) ? ", " : undefined;
    const range = [literal.getStart(), literal.end] as const;
    if (resolved) references.push({ source, range, value: literal.text, separator, ...resolved });
  });
  return references;
}
