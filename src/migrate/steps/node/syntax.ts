import { assertType, insertText, removeRange } from "../../../text/text-edits.ts";
import { isAssignmentOperator } from "../../../compiler/nodes.ts";
import ts from "../../../compiler/typescript.cjs";
import { isAmbient, getNodeRange, type FileRewrite } from "./source.ts";
import { SYNTAX_BLOCKERS, SYNTAX_REPAIRS } from "./source-messages.ts";
import { getCompiler } from "../../../compiler/compiler.ts";

/** Whether the parent of `node` has a higher precedence than `as`, or assigns to `node`. */
function needsAssertionParentheses(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) {
    const { operatorToken, left } = parent;
    return isAssignmentOperator(operatorToken) ? left === node : operatorToken.kind !== ts.SyntaxKind.CommaToken;
  }
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  const { PrefixUnaryExpression, TypeOfExpression, VoidExpression, DeleteExpression, AwaitExpression } = ts.SyntaxKind;
  const unary = [PrefixUnaryExpression, TypeOfExpression, VoidExpression, DeleteExpression, AwaitExpression];
  return unary.includes(parent.kind);
}

/** Appends `as type` to `node`, with parentheses where precedence requires them. */
export function addTypeAssertion(rewrite: FileRewrite, node: ts.Expression, type: string): void {
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent) && parent.name === node) rewrite.wrap(node, `${node.getText()}: `);
  if (ts.isBinaryExpression(node) || ts.isConditionalExpression(node)) rewrite.wrap(node, "(", ")");
  rewrite.wrap(node, "", ` as ${type}`);
  const isOperand = ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent);
  if (needsAssertionParentheses(node) || (isOperand && parent.expression === node)) rewrite.wrap(node, "(", ")");
}

/** Whether `node` is at the start of a statement or of an arrow function's body. */
function isAtStatementStart(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isArrowFunction(parent)) return parent.body === node;
  if (ts.isExpressionStatement(parent) || ts.isExportAssignment(parent)) return true;
  return (ts.isTypeAssertionExpression(parent) || parent.pos === node.pos) && isAtStatementStart(parent);
}

export function rewriteAssertions(rewrite: FileRewrite): void {
  const { text } = rewrite.source.tree;
  for (const node of rewrite.source.getNodes<ts.TypeAssertion>(ts.SyntaxKind.TypeAssertionExpression).toReversed()) {
    const { expression, type } = node;
    const start = node.getStart();
    const operand = expression.getStart();
    const typeSourceText = rewrite.cut([start + 1, expression.pos - 1]).trim();
    const comments = text.slice(expression.pos, operand).trimStart();
    rewrite.add(removeRange([start, start + 1]), removeRange([expression.pos - 1, operand - comments.length]));
    // A brace or `function` would start a block or a declaration, and a line break would end a `return`.
    if (/^(\{|(async\s+)?function\b|class\b)/.test(text.slice(operand, operand + 20)) && isAtStatementStart(node))
      rewrite.wrap(expression, "(", ")");
    const lineEnd = ts.getTrailingCommentRanges(text, type.end)?.at(-1)?.hasTrailingNewLine ? "\n" : "";
    const edits = assertType(text, getNodeRange(expression), typeSourceText + lineEnd);
    rewrite.add(...edits);
    if (needsAssertionParentheses(node) || comments.includes("\n")) rewrite.wrap(node, "(", ")");
    rewrite.addRepair(`<${type.getText()}>`, SYNTAX_REPAIRS.typeAssertion());
  }
}

/** The binary operators that can precede `as` without parentheses, by ascending precedence. */
const OPERATORS_BY_PRECEDENCE = [
  ["<", ">", "<=", ">=", "in", "instanceof"],
  ["<<", ">>", ">>>"],
  ["+", "-"],
  ["*", "/", "%"],
  ["**"],
];

const getPrecedence = ({ operatorToken }: ts.BinaryExpression): number =>
  OPERATORS_BY_PRECEDENCE.findIndex((operators) => operators.includes(operatorToken.getText()));

/** The compiler parses `a + b as T * c` as `(a + b) * c`. Node rejects it, since erasing the type would regroup it. */
export function addAssertionParentheses(rewrite: FileRewrite): void {
  for (const outer of rewrite.source.getNodes<ts.BinaryExpression>(ts.SyntaxKind.BinaryExpression)) {
    let operand = outer.left;
    while (ts.isAsExpression(operand) || ts.isSatisfiesExpression(operand)) operand = operand.expression;
    if (operand === outer.left || !ts.isBinaryExpression(operand)) continue;
    const isRightAssociative = outer.operatorToken.kind === ts.SyntaxKind.AsteriskAsteriskToken;
    if (!isRightAssociative && getPrecedence(outer) <= getPrecedence(operand)) continue;
    rewrite.wrap(outer.left, "(", ")");
    rewrite.addRepair(outer.left.getText(), SYNTAX_REPAIRS.parenthesizeAssertion());
  }
}

/** Node rejects `module A {}`, even where it declares only types. */
export function rewriteModuleKeywords(rewrite: FileRewrite): void {
  for (const node of rewrite.source.getNodes<ts.ModuleDeclaration>(ts.SyntaxKind.ModuleDeclaration)) {
    const keyword = node.getChildren().find(({ kind }) => kind === ts.SyntaxKind.ModuleKeyword);
    if (!keyword || !ts.isIdentifier(node.name)) continue;
    rewrite.add(removeRange(getNodeRange(keyword)), insertText(keyword.end, "namespace"));
    rewrite.addRepair(node.name.text, SYNTAX_REPAIRS.moduleKeyword());
  }
}

/** Reports a blocker for each construct that Node cannot run and that has no rewrite. */
export function reportUnsupportedSyntax(rewrite: FileRewrite, isTest: boolean): void {
  const { source } = rewrite;
  for (const node of source.getNodes<ts.Decorator>(ts.SyntaxKind.Decorator)) {
    const name = /^@[\w$.]*/.exec(node.getText())?.[0] ?? "@";
    rewrite.addBlocker(node, name, SYNTAX_BLOCKERS.decorator());
  }
  for (const node of source.getNodes(ts.SyntaxKind.AccessorKeyword).filter((keyword) => !isAmbient(keyword)))
    rewrite.addBlocker(node, "accessor", SYNTAX_BLOCKERS.accessorField());
  // The namespace repair skips declarations that an ESLint directive exempts.
  for (const node of source.getNodes<ts.ModuleDeclaration>(ts.SyntaxKind.ModuleDeclaration)) {
    const flags = isAmbient(node) ? 0 : (source.checker.getSymbolAtLocation(node.name)?.flags ?? 0);
    if (
      flags & ts.SymbolFlags.ValueModule &&
      node.parent === source.tree &&
      getCompiler().isInstantiatedModule(node, true)
    )
      rewrite.addBlocker(node, node.name.text, SYNTAX_BLOCKERS.namespace());
  }
  for (const { parent } of isTest ? [] : source.getNodes(ts.SyntaxKind.MetaProperty))
    if (/^import\.meta\.(env\.|glob[(<])/.test(source.tree.text.slice(parent.getStart(), parent.end + 1)))
      rewrite.addBlocker(parent, parent.getText(), SYNTAX_BLOCKERS.bundlerImportMeta());
  const isModuleSyntax = (node: ts.Node): boolean =>
    /^(export|import)\b(?!\s*([(.]|(type|interface|declare)\b))/.test(node.getText());
  for (const node of source.file.endsWith(".cts") ? source.tree.statements.filter(isModuleSyntax) : [])
    rewrite.addBlocker(node, ".cts", SYNTAX_BLOCKERS.moduleSyntaxInCts());
  if (!/\.[jt]sx$/.test(source.file)) return;
  const { JsxElement, JsxSelfClosingElement, JsxFragment } = ts.SyntaxKind;
  const elements = [JsxElement, JsxSelfClosingElement, JsxFragment].flatMap((kind) => source.getNodes(kind));
  const all = new Set(elements);
  const extension = source.file.endsWith("tsx") ? ".ts" : ".js";
  for (const node of elements.filter(({ parent }) => !ts.findAncestor(parent, (outer) => all.has(outer))))
    rewrite.addBlocker(node, "JSX", SYNTAX_BLOCKERS.jsx({ extension }));
  if (elements.length === 0) rewrite.addBlocker(source.tree, "JSX", SYNTAX_BLOCKERS.jsxExtension({ extension }));
}
