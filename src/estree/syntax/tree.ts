import { AST_NODE_TYPES as Kind, AST_TOKEN_TYPES as TokenKind } from "@typescript-eslint/types";
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type { Range } from "../../text/range.ts";

export { Kind, TokenKind };
export type Node = TSESTree.Node;
export type FunctionNode =
  TSESTree.FunctionDeclaration | TSESTree.FunctionExpression | TSESTree.ArrowFunctionExpression;

/** The part of ESLint's `SourceCode` that analysis needs, so that the command can supply it without a linter. */
export interface ParsedFile {
  readonly text: string;
  readonly ast: TSESTree.Program;
  readonly scopeManager: TSESLint.Scope.ScopeManager | null;
  readonly visitorKeys: Readonly<Record<string, readonly string[] | undefined>>;
  readonly parserServices?: object;
}

/** Memoizes `analyse` by syntax tree, so that all rules share one result. */
export function memoizePerFile<Result>(analyse: (file: ParsedFile) => Result): (file: ParsedFile) => Result {
  const results = new WeakMap<TSESTree.Program, Result>();
  return (file) => {
    if (!results.has(file.ast)) results.set(file.ast, analyse(file));
    return results.get(file.ast) as Result;
  };
}

export function getChildNodes(file: ParsedFile, node: Node): Node[] {
  const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
  // Hot path of every traversal: `flatMap` is several times slower.
  const children: Node[] = [];
  for (const key of file.visitorKeys[node.type] ?? []) {
    const field = fields[key];
    if (!Array.isArray(field)) {
      if (field) children.push(field);
    } else for (const child of field) if (child) children.push(child);
  }
  return children;
}

/** Visits `root` and its descendants in pre-order. If `visit` returns `false`, the node's children are skipped. */
export function walkTree(file: ParsedFile, root: Node, visit: (node: Node) => unknown): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    for (const child of getChildNodes(file, node).reverse()) pending.push(child);
  }
}

export function* getAncestorNodes(node: Node): Generator<Node> {
  for (let current = node.parent; current; current = current.parent) yield current;
}

export function containsRange(outer: Range, inner: Range): boolean {
  return outer[0] <= inner[0] && inner[1] <= outer[1];
}

export function isFunction(node: Node): node is FunctionNode {
  return (
    node.type === Kind.FunctionDeclaration ||
    node.type === Kind.FunctionExpression ||
    node.type === Kind.ArrowFunctionExpression
  );
}

type TypeWrapper =
  TSESTree.TSAsExpression | TSESTree.TSSatisfiesExpression | TSESTree.TSTypeAssertion | TSESTree.TSNonNullExpression;

export function isTypeWrapper(node: Node): node is TypeWrapper {
  return (
    node.type === Kind.TSAsExpression ||
    node.type === Kind.TSSatisfiesExpression ||
    node.type === Kind.TSTypeAssertion ||
    node.type === Kind.TSNonNullExpression
  );
}

/** Returns the expression inside any type assertions, `satisfies` and non-null operators. */
export function skipTypeWrappers(node: Node): Node {
  return isTypeWrapper(node) ? skipTypeWrappers(node.expression) : node;
}

/** Returns the outermost type wrapper or chain expression around `node`, or else `node`. */
export function getOutermostWrapper(node: Node): Node {
  const { parent } = node;
  return parent && (isTypeWrapper(parent) || parent.type === Kind.ChainExpression) ? getOutermostWrapper(parent) : node;
}

export function unwrapExport(statement: Node): Node {
  return statement.type === Kind.ExportNamedDeclaration || statement.type === Kind.ExportDefaultDeclaration
    ? (statement.declaration ?? statement)
    : statement;
}

/** Returns the statement that contains `declaration`, including its `export` keyword. */
export function getDeclarationStatement(declaration: Node): Node {
  const node = declaration.type === Kind.VariableDeclarator ? declaration.parent : declaration;
  return node.parent?.type === Kind.ExportNamedDeclaration || node.parent?.type === Kind.ExportDefaultDeclaration
    ? node.parent
    : node;
}

export function hasExportKeyword(declaration: Node): boolean {
  const { type } = getDeclarationStatement(declaration);
  return type === Kind.ExportNamedDeclaration || type === Kind.ExportDefaultDeclaration;
}

/** Returns the value of a string literal, or of a template without substitutions. */
export function getStringValue(node: Node): string | undefined {
  if (node.type === Kind.Literal) return typeof node.value === "string" ? node.value : undefined;
  if (node.type !== Kind.TemplateLiteral || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

export function getSpecifierName(node: TSESTree.Identifier | TSESTree.StringLiteral): string {
  return node.type === Kind.Identifier ? node.name : node.value;
}
