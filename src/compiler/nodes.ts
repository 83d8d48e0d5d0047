import type ts from "typescript";
import { getCompiler } from "./compiler.ts";

export function forEachNode(root: ts.Node, visit: (node: ts.Node) => unknown): void {
  const ts = getCompiler();
  const pending = [root];
  const children: ts.Node[] = [];
  const collectChild = (child: ts.Node): undefined => void children.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) !== false) ts.forEachChild(node, collectChild);
    for (let child = children.pop(); child; child = children.pop()) pending.push(child);
  }
}

/** Returns the first node in `roots` that passes `isMatch`, in pre-order. */
export function findFirstNode(roots: Iterable<ts.Node>, isMatch: (node: ts.Node) => boolean): ts.Node | undefined {
  let found: ts.Node | undefined;
  for (const root of roots) {
    forEachNode(root, (node) => {
      if (found === undefined && isMatch(node)) found = node;
      return found === undefined;
    });
    if (found) break;
  }
  return found;
}

function isWrapper(
  node: ts.Node,
): node is ts.ParenthesizedExpression | ts.AssertionExpression | ts.NonNullExpression | ts.SatisfiesExpression {
  const ts = getCompiler();
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isSatisfiesExpression(node)
  );
}

/** The outermost expression that has the same value as `node`. */
export function getOuterExpression(node: ts.Node): ts.Node {
  const { parent } = node;
  return isWrapper(parent) && parent.expression === node ? getOuterExpression(parent) : node;
}

export function getInnerExpression(node: ts.Node): ts.Node {
  return isWrapper(node) ? getInnerExpression(node.expression) : node;
}

export interface MemberAccess {
  readonly node: ts.Node;
  readonly name: ts.MemberName | ts.StringLiteralLike;
}

/** The `object.name` or `object["name"]` around `object`, in an expression or a type. */
export function getMemberAccess(object: ts.Node): MemberAccess | undefined {
  const ts = getCompiler();
  const node = object.parent;
  if (ts.isQualifiedName(node)) return node.left === object ? { node, name: node.right } : undefined;
  if (ts.isPropertyAccessExpression(node)) return node.expression === object ? { node, name: node.name } : undefined;
  const isKeyed = ts.isElementAccessExpression(node) && node.expression === object;
  return isKeyed && ts.isStringLiteralLike(node.argumentExpression)
    ? { node, name: node.argumentExpression }
    : undefined;
}

export function isAssignmentOperator({ kind }: ts.Node): boolean {
  const ts = getCompiler();
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

/** Whether an expression is assigned, by an operator, a loop or a pattern, or is deleted. */
export function isAssigned(expression: ts.Node): boolean {
  const ts = getCompiler();
  const node = getOuterExpression(expression);
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) return parent.left === node && isAssignmentOperator(parent.operatorToken);
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
  }
  if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) return parent.initializer === node;
  if (ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent)) return isAssigned(parent);
  const isValue = ts.isPropertyAssignment(parent)
    ? parent.initializer === node
    : ts.isShorthandPropertyAssignment(parent) && parent.name === node;
  return isValue || ts.isSpreadAssignment(parent) ? isAssigned(parent.parent) : ts.isDeleteExpression(parent);
}

export function isCallee(expression: ts.Node): boolean {
  const ts = getCompiler();
  const node = getOuterExpression(expression);
  const { parent } = node;
  return ts.isTaggedTemplateExpression(parent)
    ? parent.tag === node
    : ts.isCallOrNewExpression(parent) && parent.expression === node;
}

/** The names in `a.b.c`, in an expression or a type. */
export function getDottedName(node: ts.Node): string[] | undefined {
  const ts = getCompiler();
  if (ts.isIdentifier(node)) return [node.text];
  if (!ts.isPropertyAccessExpression(node) && !ts.isQualifiedName(node)) return undefined;
  const [left, right] = ts.isQualifiedName(node) ? [node.left, node.right] : [node.expression, node.name];
  const start = getDottedName(left);
  return start && [...start, right.text];
}
