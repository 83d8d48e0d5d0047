import { createUniqueName } from "../../../../estree/edits/names.ts";
import { insertText, type TextEdit } from "../../../../text/text-edits.ts";
import { skipSpaces } from "../../../../text/lines.ts";
import { getReferencedSymbol } from "../../../engine/nodes.ts";
import { forEachNode, isAssigned, isAssignmentOperator } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { needsSetter } from "../decide/names.ts";
import { isJsxFactory, type ScriptMember } from "../read/model.ts";
import { isInitializedFromGlobal } from "../read/references.ts";
import { isWithin } from "../read/syntax.ts";
import type { FileContext } from "./context.ts";
import { replaceKeepingComments, rewriteName } from "./edits.ts";
import { insertDefiniteAssignmentAssertions, printTypedReference, createWideningAssertions } from "./narrowing.ts";
import { printProperty } from "./printer.ts";

/** Returns `;` if `node` starts a statement and a leading bracket there would continue the previous statement. */
export function getSemicolonGuard(node: ts.Node): string {
  const statement = ts.findAncestor(node, ts.isExpressionStatement);
  if (statement?.getStart() !== node.getStart()) return "";
  const isInList = "statements" in statement.parent;
  return isInList && !/[;{:]/.test(node.getSourceFile().text.charAt(statement.pos - 1)) ? ";" : "";
}

function isValueUnused(node: ts.Node): boolean {
  const { parent } = node;
  return (
    ts.isExpressionStatement(parent) ||
    ts.isVoidExpression(parent) ||
    (ts.isForStatement(parent) && parent.condition !== node)
  );
}

/** Rewrites an assignment to an imported variable as a call to its setter, since imports are read-only. */
function assignThroughSetter(
  { program, script, imports }: FileContext,
  node: ts.Node,
  member: ScriptMember,
): TextEdit[] {
  const { source } = script;
  const { parent } = node;
  const setter = imports.importSetter(member);
  const printAccessorProperty = (): string =>
    `({ ${printProperty("value", imports.importMember(member), (next) => `${setter}(${next})`, `${imports.importMember(member)}Value`).join(", ")} }).value`;
  if (ts.isVariableDeclaration(parent) && parent.name === node) {
    const { initializer } = parent;
    const start = parent.parent.getStart();
    return initializer
      ? [replaceKeepingComments(source, start, initializer.getStart(), `${setter}(`), insertText(parent.end, ")")]
      : [replaceKeepingComments(source, start, parent.end, printAccessorProperty())];
  }
  if (ts.isBinaryExpression(parent) && isAssignmentOperator(parent.operatorToken) && !isAssigned(parent)) {
    const operator = parent.operatorToken.getText().slice(0, -1);
    const wrapAssignment = (open: string, close: string): TextEdit[] => [
      replaceKeepingComments(source, node.getStart(), skipSpaces(source.text, parent.operatorToken.end), open),
      insertText(parent.end, close),
    ];
    if (operator === "") return wrapAssignment(`${setter}(`, ")");
    const name = imports.importMember(member);
    if (["&&", "||", "??"].includes(operator)) return wrapAssignment(`${name} ${operator} ${setter}(`, ")");
    const isSimple = ts.isLeftHandSideExpression(parent.right);
    return wrapAssignment(`${setter}(${name} ${operator} ${isSimple ? "" : "("}`, isSimple ? ")" : "))");
  }
  const name = imports.importMember(member);
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    const { flags } = program.checker.getTypeAtLocation(node);
    const isBigInt = (flags & ts.TypeFlags.BigIntLike) !== 0;
    const value = !isBigInt && flags & ts.TypeFlags.Any ? `+${name}` : name;
    const one = isBigInt ? "1n" : "1";
    const update = `${setter}(${value} ${parent.operator === ts.SyntaxKind.PlusPlusToken ? "+" : "-"} ${one})`;
    const needsOldValue = ts.isPostfixUnaryExpression(parent) && !isValueUnused(parent);
    // `n++` evaluates to a number even if `n` is undefined.
    const oldValue = isBigInt ? name : `+${name}`;
    const text = needsOldValue ? `${getSemicolonGuard(parent)}([${oldValue}, ${update}] as const)[0]` : update;
    return [replaceKeepingComments(source, parent.getStart(), parent.end, text)];
  }
  // The target of a destructuring pattern or loop head cannot be a call, but can be an accessor property.
  return rewriteName(node, getSemicolonGuard(node) + printAccessorProperty());
}

const isInTypeAnnotation = (declaration: ts.Node, node: ts.Node): boolean =>
  ts.isVariableDeclaration(declaration) && !!declaration.type && isWithin(declaration.type, node);

export function createReferenceEdits(context: FileContext): TextEdit[] {
  const { references } = context.script;
  const assignments = references.filter((reference) => needsSetter(context.decisions, reference));
  const edits = references.flatMap((reference) => {
    const { target, node } = reference;
    if (target.kind === "member" && assignments.includes(reference)) return assignThroughSetter(context, node, target);
    const isInDroppedType = assignments.some(({ node: name }) => isInTypeAnnotation(name.parent, node));
    if (isInDroppedType) return [];
    const global = `(globalThis as any).${target.kind === "member" ? target.name : ""}`;
    const text = isInitializedFromGlobal(reference) ? global : printTypedReference(context, reference, assignments);
    // A JSX factory and a namespace declaration need the import, but their text does not change.
    const isImplicitReference = isJsxFactory(node) || ts.isModuleDeclaration(node.parent);
    return isImplicitReference ? [] : rewriteName(node, text.startsWith("(") ? getSemicolonGuard(node) + text : text);
  });
  return [...edits, ...createWideningAssertions(context, edits), ...insertDefiniteAssignmentAssertions(context)];
}

const RESERVED_IN_MODULES =
  "arguments eval await yield let static implements interface package private protected public".split(" ");

function isLocal(declaration: ts.Node): boolean {
  const isProperty = ts.isParameter(declaration) && ts.isParameterPropertyDeclaration(declaration, declaration.parent);
  return (
    !isProperty &&
    (ts.isVariableDeclaration(declaration) ||
      ts.isParameter(declaration) ||
      ts.isBindingElement(declaration) ||
      ts.isFunctionDeclaration(declaration) ||
      ts.isFunctionExpression(declaration))
  );
}

/** Renames local variables whose names are reserved in modules. */
export function renameReservedNames({ program, script: { source, role, allNames } }: FileContext): TextEdit[] {
  const used = RESERVED_IN_MODULES.filter((name) => allNames.has(name));
  const edits: TextEdit[] = [];
  if (role !== "script" || used.length === 0) return edits;
  forEachNode(source, (node) => {
    if (!ts.isIdentifier(node) || !used.includes(node.text)) return;
    if (ts.isPropertyAccessExpression(node.parent) && node.parent.name === node) return;
    const symbol = getReferencedSymbol(program.checker, node);
    const declaration = symbol && !program.targets.has(symbol) ? symbol.valueDeclaration : undefined;
    const name = createUniqueName(`${node.text}_`, (other) => allNames.has(other));
    if (declaration?.getSourceFile() === source && isLocal(declaration)) edits.push(...rewriteName(node, name));
  });
  return edits;
}
