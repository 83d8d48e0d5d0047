import { isWritten } from "../../syntax/names/access.ts";
import { getTypeAnnotation } from "../../syntax/names/variables.ts";
import { sliceByRange, getTokensInRange } from "../../syntax/text/tokens.ts";
import {
  getAncestorNodes,
  isFunction,
  Kind,
  type Node,
  getDeclarationStatement,
  unwrapExport,
  skipTypeWrappers,
} from "../../syntax/tree.ts";
import { canRunBefore } from "../unwrap/early-reads.ts";
import { hasObservableFunctionName } from "../unwrap/function-names.ts";
import type { NamespaceContents, NamespaceValue } from "./contents.ts";
import type { ObjectUsage, EraseSettings } from "./settings.ts";
import {
  getEnumMemberType,
  isConstantFunction,
  isLiteral,
  isUniqueSymbol,
  needsTypeQuery,
  isAssertionOrNeverFunction,
  isWideningReference,
  isExposedToNarrowing,
} from "./value-types.ts";
import { type ValueLayout, isLocalUse, needsDeclaration } from "./value-uses.ts";

const isStatelessDeclaration = (statement: Node): boolean =>
  /^(TS(InterfaceDeclaration|TypeAliasDeclaration|DeclareFunction)|FunctionDeclaration|EmptyStatement)$/.test(
    unwrapExport(statement).type,
  );

/** Whether a class field initialiser reads the value. The compiler requires it to be declared before that field. */
export function isReadByField({ host }: NamespaceContents, { references }: NamespaceValue): boolean {
  const isField = (node: Node): boolean => node.parent?.parent === host && node.type !== Kind.MethodDefinition;
  return references.some(({ node }) => {
    const owner = [...getAncestorNodes(node)].find((outer) => isFunction(outer) || isField(outer));
    return host?.type === Kind.ClassDeclaration && owner !== undefined && !isFunction(owner);
  });
}

/**
 * Whether `expression` calls no code. Outside code cannot reference a class until its static fields are initialised.
 */
function isCallFree(expression: Node): boolean {
  const node = skipTypeWrappers(expression);
  if (node.type === Kind.ArrayExpression) return node.elements.every((element) => !element || isCallFree(element));
  if (node.type === Kind.ObjectExpression)
    return node.properties.every((each) => each.type === Kind.Property && !each.computed && isCallFree(each.value));
  if (node.type === Kind.BinaryExpression)
    return [node.left, node.right].every(
      (side) => isLiteral(side) || (side.type === Kind.BinaryExpression && isCallFree(side)),
    );
  return isLiteral(node) || isFunction(node) || node.type === Kind.Literal || node.type === Kind.Identifier;
}

/** Selects the values that can move into the class body, where they are initialised earlier than in the namespace. */
function selectClassMembers(
  contents: NamespaceContents,
  hoisted: ReadonlySet<NamespaceValue>,
  usage: ObjectUsage,
  settings: EraseSettings,
): Set<NamespaceValue> {
  const { file, host, blocks, values, types } = contents;
  const members = new Set<NamespaceValue>();
  if (host?.type !== Kind.ClassDeclaration || host.decorators.length > 0) return members;
  const parameters = new Set(host.typeParameters?.params.map(({ name }) => name.name));
  const byStatement = new Map(values.map((value) => [value.statement, value]));
  const [first = host] = blocks;
  const enclosingBlock = getDeclarationStatement(host).parent;
  const between =
    enclosingBlock && "body" in enclosingBlock && Array.isArray(enclosingBlock.body)
      ? sliceByRange<Node>(enclosingBlock.body, [host.range[1], getDeclarationStatement(first).range[0]])
      : [];
  let isInOrder = between.every(isStatelessDeclaration);
  let keepsKeys = isInOrder;
  for (const block of blocks) {
    for (const statement of block.body.body) {
      const value = byStatement.get(statement);
      const isMovable =
        value !== undefined &&
        !hoisted.has(value) &&
        !hasObservableFunctionName(file, value, settings) &&
        (!value.variable || isCallFree(value.variable.init)) &&
        !(usage.isEnumerated && !value.variable && isExposedToNarrowing(contents, value)) &&
        (!isReadByField(contents, value) ||
          (!usage.isEnumerated && (!value.variable || isLiteral(value.variable.init)))) &&
        !(
          parameters.size > 0 && getTokensInRange(file, statement.range).some((token) => parameters.has(token.value))
        ) &&
        !value.references.some(
          (reference) => !isLocalUse(value, reference) && canRunBefore(file, reference, statement.range[0]),
        );
      const isInert = !value?.variable || isLiteral(value.variable.init) || isConstantFunction(value);
      if (isMovable && (isInOrder || isInert) && (keepsKeys || !usage.isEnumerated)) members.add(value);
      else if (!types.has(statement) && (value ?? !isStatelessDeclaration(statement))) isInOrder = keepsKeys = false;
    }
    isInOrder = keepsKeys = false;
  }
  return members;
}

/** Whether `node` is a function whose signature can be copied into a `declare namespace`. */
function hasPlainSignature(node: Node): boolean {
  return (
    node.type === Kind.FunctionDeclaration &&
    !!node.returnType &&
    node.params.every(({ type }) => type === Kind.Identifier || type === Kind.RestElement)
  );
}

/**
 * Plans how the values become properties of the host: the class, function or enum that the namespace is merged with.
 */
export function planHostLayout(contents: NamespaceContents, settings: EraseSettings, usage: ObjectUsage): ValueLayout {
  const { file, host, values } = contents;
  const isCalledEarly = (value: NamespaceValue): boolean =>
    value.references.some(
      (reference) => isLocalUse(value, reference) && canRunBefore(file, reference, value.node.range[1]),
    );
  const hoisted = new Set(values.filter((value) => needsDeclaration(contents, value, usage) || isCalledEarly(value)));
  const members = selectClassMembers(contents, hoisted, usage, settings);
  for (const value of values)
    if (!members.has(value) && value.references.some((reference) => isWideningReference(contents, value, reference)))
      hoisted.add(value);
  const assigned = new Set(values.filter((value) => !members.has(value)));
  // The compiler infers properties from assignments only for functions.
  const isDeclared =
    host?.type !== Kind.FunctionDeclaration ||
    settings.isolatedDeclarations ||
    values.some(
      (value) =>
        isAssertionOrNeverFunction(contents, value) ||
        isUniqueSymbol(value) ||
        (value.node.type === Kind.VariableDeclarator && !value.node.init) ||
        (value.kind === "variable" && value.references.some(({ node }) => isWritten(node))),
    );
  for (const value of assigned) {
    const { variable, node } = value;
    const hasWrittenType = variable
      ? !!getTypeAnnotation(variable) || isLiteral(variable.init) || !!getEnumMemberType(contents, value)
      : !!host && host.type !== Kind.ClassDeclaration && hasPlainSignature(node);
    if (!variable && isExposedToNarrowing(contents, value)) hoisted.add(value);
    // The compiler treats a function that is assigned to a function's property as a duplicate declaration.
    const redeclares = host?.type === Kind.FunctionDeclaration && (!variable || isFunction(variable.init));
    if (isDeclared ? !hasWrittenType || redeclares : needsTypeQuery(value)) hoisted.add(value);
  }
  return { hoisted, assigned, direct: new Set(), isDeclared };
}
