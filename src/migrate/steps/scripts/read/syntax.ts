import { getDeclaredIdentifiers, hasModifier, usesOwnThis } from "../../../../analysis/declarations.ts";
import { getDeclaredFunction } from "../../../engine/nodes.ts";
import { getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { ScriptMember } from "./model.ts";
import { getCompiler } from "../../../../compiler/compiler.ts";

export const isDeclared = (node: ts.Node): boolean => hasModifier(node, ts.SyntaxKind.DeclareKeyword);
export const isInAmbient = (node: ts.Node): boolean =>
  node.getSourceFile().isDeclarationFile || ts.findAncestor(node, isDeclared) !== undefined;

export const getLeadingCommentRanges = (node: ts.Node): ts.CommentRange[] =>
  ts.getLeadingCommentRanges(node.getSourceFile().text, node.pos) ?? [];

export const isMarkedInternal = (node: ts.Node): boolean =>
  getLeadingCommentRanges(node).some(({ pos, end }) => node.getSourceFile().text.slice(pos, end).includes("@internal"));

/** Returns the statement of a namespace body or a source file that contains `node`. */
export function getEnclosingStatement(node: ts.Node): ts.Statement {
  return ts.findAncestor(node, ({ parent }) => ts.isSourceFile(parent) || ts.isModuleBlock(parent)) as ts.Statement;
}

export function isErasedDeclaration(node: ts.Node): boolean {
  if (ts.isModuleBlock(node)) return node.statements.every(isErasedDeclaration);
  if (ts.isModuleDeclaration(node) && !isDeclared(node)) return !node.body || isErasedDeclaration(node.body);
  return (
    ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isEmptyStatement(node) || isDeclared(node)
  );
}

/** Returns the first declaration that defines the member's run-time value. */
export function getValueDeclaration({ declarations }: ScriptMember): ts.NamedDeclaration | undefined {
  return declarations.find((node) => !isErasedDeclaration(node) && !(ts.isFunctionDeclaration(node) && !node.body));
}

export const shouldPreserveConstEnums = (options: ts.CompilerOptions): boolean =>
  options.preserveConstEnums ?? options.isolatedModules ?? false;

/**
 * Whether `node` instantiates its namespace. Besides erased declarations, unexported aliases and inlined const enums do
 * not.
 */
export function hasEmittedCode(node: ts.Node, options: ts.CompilerOptions): boolean {
  if (ts.isModuleDeclaration(node))
    return !isDeclared(node) && getCompiler().isInstantiatedModule(node, shouldPreserveConstEnums(options));
  if (isErasedDeclaration(node)) return false;
  if (ts.isImportEqualsDeclaration(node)) return hasModifier(node, ts.SyntaxKind.ExportKeyword);
  return (
    shouldPreserveConstEnums(options) || !ts.isEnumDeclaration(node) || !hasModifier(node, ts.SyntaxKind.ConstKeyword)
  );
}

export const getTopLevelStatement = (node: ts.Node): ts.Node | undefined =>
  ts.findAncestor(node, ({ parent }) => ts.isSourceFile(parent));

export const isWithin = (outer: ts.Node, node: ts.Node): boolean => outer.pos <= node.pos && node.end <= outer.end;

/** Whether `declaration` is a function that uses its own `this`. */
export function usesThis(declaration: ts.Node): boolean {
  const callee = getDeclaredFunction(declaration);
  return callee !== undefined && !ts.isArrowFunction(callee) && usesOwnThis(callee);
}

/** Whether `node` is tested, as in `if (App.plugin)`, so that the code expects that it may be `undefined`. */
export function isTested(node: ts.Node): boolean {
  const outer = getOuterExpression(node);
  const { parent } = outer;
  if (ts.isBinaryExpression(parent)) return /^([!=]==?|&&|\|\||\?\?)$/.test(parent.operatorToken.getText());
  if (ts.isConditionalExpression(parent)) return parent.condition === outer;
  return (
    ts.isTypeOfExpression(parent) ||
    ts.isIfStatement(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isOptionalChain(parent)
  );
}

export const isDeclaredAlone = (node: ts.Node): node is ts.VariableDeclaration =>
  ts.isVariableDeclaration(node) && ts.isVariableDeclarationList(node.parent) && node.parent.declarations.length === 1;

export const hasNoValue = (node: ts.Node): boolean => ts.isVariableDeclaration(node) && !node.initializer;

export const isConstant = (variable: ts.Node): boolean =>
  (ts.getCombinedNodeFlags(variable) & ts.NodeFlags.Const) !== 0;

/** Returns the names that each exported statement declares, or an empty array if it is not a function or a constant. */
export function getHelperNames({ body }: ts.ModuleDeclaration): string[][] {
  const isHelper = (node: ts.Node): boolean =>
    ts.isFunctionDeclaration(node) || (ts.isVariableStatement(node) && isConstant(node.declarationList));
  return (body && ts.isModuleBlock(body) ? [...body.statements] : [])
    .filter((statement) => hasModifier(statement, ts.SyntaxKind.ExportKeyword))
    .map((statement) => (isHelper(statement) ? getDeclaredIdentifiers(statement).map(({ text }) => text) : []));
}

export const isUseStrict = (node: ts.Node): boolean =>
  ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression) && node.expression.text === "use strict";
