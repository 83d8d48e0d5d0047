import path from "node:path";
import type ts from "typescript";
import { getCompiler } from "../../../compiler/compiler.ts";
import { getDottedName, getInnerExpression } from "../../../compiler/nodes.ts";
import { getDirectory } from "../../../file-system/paths.ts";

/** Replaces each part of a string that only running the config would give. */
export const WILDCARD = "*";

/** Returns the initializer of the variable that `node` references, or else `node`. */
export function resolveVariable(node: ts.Node): ts.Node {
  const { findAncestor, isBlock, isIdentifier, isSourceFile, isVariableStatement } = getCompiler();
  const expression = getInnerExpression(node);
  if (!isIdentifier(expression)) return expression;
  let initializer: ts.Node | undefined;
  findAncestor(expression, (scope) => {
    const statements = isBlock(scope) || isSourceFile(scope) ? scope.statements.filter(isVariableStatement) : [];
    initializer = statements
      .flatMap(({ declarationList }) => declarationList.declarations)
      .find(({ name, end }) => name.getText() === expression.text && end <= expression.pos)?.initializer;
    return initializer !== undefined;
  });
  return initializer ? resolveVariable(initializer) : expression;
}

/** Returns the value of the property `key` of `object`, following variables and spreads. */
export function findOption(object: ts.Node | undefined, key: string): ts.Node | undefined {
  if (!object || !getCompiler().isObjectLiteralExpression(object)) return undefined;
  for (const property of object.properties.toReversed()) {
    if (getCompiler().isSpreadAssignment(property)) {
      const value = findOption(resolveVariable(property.expression), key);
      if (value) return value;
    } else if ("text" in property.name && property.name.text === key) {
      if (getCompiler().isPropertyAssignment(property)) return resolveVariable(property.initializer);
      return getCompiler().isShorthandPropertyAssignment(property) ? resolveVariable(property.name) : property;
    }
  }
  return undefined;
}

/** Whether `object` spreads a value that `findOption` cannot read. */
export function hasUnknownSpread(object: ts.ObjectLiteralExpression): boolean {
  return object.properties.filter(getCompiler().isSpreadAssignment).some(({ expression }) => {
    const value = resolveVariable(expression);
    return !getCompiler().isObjectLiteralExpression(value) || hasUnknownSpread(value);
  });
}

/** Whether another object of the file spreads `object`, so that `object` is only a part of its options. */
export function isSpreadElsewhere(object: ts.Node, nodes: readonly ts.Node[]): boolean {
  return nodes.some((node) => getCompiler().isSpreadAssignment(node) && resolveVariable(node.expression) === object);
}

/** Returns the string that `node` evaluates to. `readField` returns a field of package.json, for `pkg.main`. */
export function evaluateString(node: ts.Node, readField?: (name: string) => unknown): string {
  const { SyntaxKind, isBinaryExpression, isCallExpression, isStringLiteralLike, isTemplateExpression } = getCompiler();
  const value = resolveVariable(node);
  const evaluatePart = (part: ts.Node): string => evaluateString(part, readField);
  if (isStringLiteralLike(value)) return value.text;
  if (value.kind === SyntaxKind.TrueKeyword || value.kind === SyntaxKind.FalseKeyword) return value.getText();
  if (isTemplateExpression(value)) {
    const spans = value.templateSpans.map(({ expression, literal }) => evaluatePart(expression) + literal.text);
    return value.head.text + spans.join("");
  }
  if (isBinaryExpression(value) && value.operatorToken.kind === SyntaxKind.PlusToken) {
    return evaluatePart(value.left) + evaluatePart(value.right);
  }
  const isDirname = [node, value].some((each) => ["__dirname", "import.meta.dirname"].includes(each.getText()));
  if (isDirname) return getDirectory(value.getSourceFile().fileName);
  if (isCallExpression(value)) {
    const callee = value.expression;
    const name = getCompiler().isPropertyAccessExpression(callee) ? callee.name.text : callee.getText();
    if (name === "cwd") return ".";
    if (name === "join" || name === "resolve") return path.posix.join(...value.arguments.map(evaluatePart));
  }
  const [variable, fieldName, ...rest] = getDottedName(value) ?? [];
  const isManifestField = /^(pkg|package|manifest)/i.test(variable ?? "") && rest.length === 0;
  const field = isManifestField && fieldName !== undefined ? readField?.(fieldName) : undefined;
  return typeof field === "string" ? field : WILDCARD;
}

/** Returns the strings of a list, the values of a map, or a single string. */
export function evaluateStrings(node: ts.Node | undefined): string[] {
  const value = node && resolveVariable(node);
  if (!value) return [];
  if (getCompiler().isArrayLiteralExpression(value)) return value.elements.flatMap(evaluateStrings);
  if (getCompiler().isObjectLiteralExpression(value)) return value.properties.flatMap(evaluateStrings);
  return getCompiler().isPropertyAssignment(value) ? evaluateStrings(value.initializer) : [evaluateString(value)];
}

/** Returns the string that the option `key` of `object` evaluates to. A boolean is "true" or "false". */
export function readOption(object: ts.Node | undefined, key: string): string | undefined {
  const value = findOption(object, key);
  return value && evaluateString(value);
}
