import { applyEdits, assertType, insertText, type TextEdit } from "../../../../text/text-edits.ts";
import { isStrictFlagEnabled } from "../../../../project/compiler-options.ts";
import { containsRange } from "../../../../estree/syntax/tree.ts";
import { isAssigned, isCallee } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Decisions } from "../decide/decide.ts";
import type { ScriptReference } from "../read/model.ts";
import { isWithin, getEnclosingStatement } from "../read/syntax.ts";
import type { FileContext } from "./context.ts";

/*
 * Control flow analysis narrows a variable from its declaration, but a namespace property only from an assignment, and
 * it does not narrow through a setter call. These edits preserve the type of each reference.
 */

const getFlowContainer = (node: ts.Node): ts.Node | undefined =>
  ts.findAncestor(node, (outer) => (ts.isFunctionLike(outer) && !isCallee(outer)) || ts.isPropertyDeclaration(outer));
const getUnionConstituents = (type: ts.Type): ts.Type[] => (type.isUnion() ? type.types : [type]);
const isNullable = (type: ts.Type): boolean =>
  getUnionConstituents(type).some(({ flags }) => flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Null));
const PRIMITIVE = ts.TypeFlags.String | ts.TypeFlags.Number | ts.TypeFlags.BigInt;

/** Returns the declaration of a namespace variable if `reference` is in the top-level code of the same file. */
function findSameFlowDeclaration(
  { viaObject }: Decisions,
  reference: ScriptReference,
): ts.VariableDeclaration | undefined {
  const { target, script, node, wasProperty } = reference;
  if (target.kind !== "member" || target.declaringFile !== script || !wasProperty || viaObject.has(reference))
    return undefined;
  const [declaration] = target.declarations;
  return declaration && ts.isVariableDeclaration(declaration) && !getFlowContainer(node) ? declaration : undefined;
}

function isUsedBeforeAssignment(
  { program: { checker, options }, decisions }: FileContext,
  reference: ScriptReference,
): boolean {
  const { node } = reference;
  const declaration = isStrictFlagEnabled(options, "strictNullChecks")
    ? findSameFlowDeclaration(decisions, reference)
    : undefined;
  if (!declaration || declaration.exclamationToken || (declaration.initializer && declaration.end <= node.pos))
    return false;
  const { parent } = node;
  const isUpdated = ts.isBinaryExpression(parent)
    ? parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken
    : ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent);
  const type = checker.getTypeAtLocation(declaration.name);
  return (isUpdated || !isAssigned(node)) && !isNullable(type) && !(type.flags & ts.TypeFlags.Any);
}

const isAssignedElsewhere = (node: ts.Node | undefined): node is ts.VariableDeclaration =>
  !!node && ts.isVariableDeclaration(node) && !!node.type && !node.initializer;

/**
 * Inserts the `!` of `let hook!: Hook` for variables that may be assigned where control flow analysis cannot detect it.
 */
export function insertDefiniteAssignmentAssertions(context: FileContext): TextEdit[] {
  const unassignedUses = context.script.references.filter(
    (reference) => reference.isValue && isUsedBeforeAssignment(context, reference),
  );
  const declarations = new Set(
    unassignedUses.map((reference) => findSameFlowDeclaration(context.decisions, reference)),
  );
  return [...declarations].filter(isAssignedElsewhere).map(({ name }) => insertText(name.end, "!"));
}

/**
 * In `if (!cache) { setCache(x); cache.size }`, the narrowing from the condition still applies after the setter call.
 */
function hasStaleNarrowing({ node, target, script }: ScriptReference, assignment: ScriptReference): boolean {
  const list = ts.findAncestor(assignment.node, ts.isExpressionStatement)?.parent;
  const isEarlierRead = (other: ScriptReference): boolean =>
    other.target === target &&
    other.node.end <= assignment.node.pos &&
    getFlowContainer(other.node) === getFlowContainer(node) &&
    !isAssigned(other.node);
  return list !== undefined && node.end <= list.end && script.references.some(isEarlierRead);
}

/** Prints `reference`, with an assertion if its type would otherwise be less precise than before. */
export function printTypedReference(
  context: FileContext,
  reference: ScriptReference,
  assignments: readonly ScriptReference[],
): string {
  const { checker } = context.program;
  const { node, target } = reference;
  const name = context.imports.printReference(reference);
  if (!reference.isValue || target.kind !== "member") return name;
  if (isUsedBeforeAssignment(context, reference) && !isAssignedElsewhere(target.declarations[0])) return `${name}!`;
  const assignment = assignments.findLast(
    (other) =>
      other.target === target &&
      other.node.parent.end <= node.pos &&
      getFlowContainer(other.node) === getFlowContainer(node),
  );
  const symbol = assignment && checker.getSymbolAtLocation(node);
  if (!symbol) return name;
  const declared = checker.getTypeOfSymbol(symbol);
  const narrowed = checker.getTypeAtLocation(node);
  if (!declared.isUnion() || declared.flags & ts.TypeFlags.Boolean) return name;
  const value = hasStaleNarrowing(reference, assignment)
    ? `(${name} as ReturnType<typeof ${context.imports.importSetter(target)}>)`
    : name;
  const isOneOfSeveral =
    getUnionConstituents(narrowed).length < getUnionConstituents(checker.getNonNullableType(declared)).length;
  if (isOneOfSeveral && getUnionConstituents(narrowed).every(({ flags }) => flags & PRIMITIVE))
    return `(${value} as ${checker.typeToString(narrowed)})`;
  return isNullable(declared) && !isNullable(narrowed) ? `${value}!` : value;
}

/**
 * Adds a type assertion to the initializer in `let user: User | null = null`, which would otherwise narrow the variable
 * to `null` in the code after its namespace.
 */
export function createWideningAssertions(
  { program, decisions, script }: FileContext,
  edits: readonly TextEdit[],
): TextEdit[] {
  const widened = new Set<ts.VariableDeclaration>();
  const narrowedDeclarations = new Set<ts.VariableDeclaration>();
  for (const reference of script.references) {
    const { target, node, isValue } = reference;
    const declaration = isValue && !isAssigned(node) ? findSameFlowDeclaration(decisions, reference) : undefined;
    if (!declaration?.type || target.kind !== "member" || !target.isMutable) continue;
    const declared = program.checker.getTypeFromTypeNode(declaration.type);
    if (!declared.isUnion() || declared.flags & ts.TypeFlags.Boolean) continue;
    const wasNarrowed = ts.isIdentifier(node) && isWithin(getEnclosingStatement(declaration).parent, node);
    (wasNarrowed ? narrowedDeclarations : widened).add(declaration);
  }
  return [...widened].flatMap((declaration) => {
    const { type, initializer } = declaration;
    if (!type || !initializer || narrowedDeclarations.has(declaration)) return [];
    const range = [type.getStart(), type.end] as const;
    const inside = edits.filter((edit) => containsRange(range, edit.range));
    const { text } = script.source;
    return ts.isLeftHandSideExpression(initializer)
      ? assertType(text, [initializer.getStart(), initializer.end], applyEdits(text, inside, range))
      : [];
  });
}
