import { isUnaffectedByNarrowing, isNonInferringUse } from "../../syntax/evaluation/inference-uses.ts";
import { isNarrowedByInitialiser, isNullish } from "../../syntax/evaluation/unions.ts";
import { isInType, getDottedPath } from "../../syntax/names/access.ts";
import { getTypeAnnotation, getVariables } from "../../syntax/names/variables.ts";
import { sliceByRange, getSourceText } from "../../syntax/text/tokens.ts";
import { containsRange, isFunction, Kind, type Node, memoizePerFile, skipTypeWrappers } from "../../syntax/tree.ts";
import type { MemberReference } from "../unwrap/container.ts";
import { type NamespaceContents, isUnqualified, type NamespaceValue } from "./contents.ts";
import type { EraseSettings, ObjectUsage } from "./settings.ts";

export const isConstantFunction = ({ variable }: NamespaceValue): boolean =>
  !!variable && isFunction(skipTypeWrappers(variable.init));

export function isLiteral(node: Node): boolean {
  if (node.type === Kind.UnaryExpression) return node.operator === "-" && node.argument.type === Kind.Literal;
  if (node.type === Kind.TemplateLiteral) return node.expressions.length === 0;
  return node.type === Kind.Literal && !("regex" in node) && node.raw !== "null";
}

/**
 * Whether the value is an assertion function or returns `never`. Calls to it affect control flow analysis only if every
 * name in the callee has a type annotation.
 */
export function isAssertionOrNeverFunction({ file }: NamespaceContents, { declarations }: NamespaceValue): boolean {
  return declarations.some((node) => {
    const type = node.type === Kind.VariableDeclarator ? getTypeAnnotation(node) : node;
    const returned = type && "returnType" in type ? type.returnType?.typeAnnotation : undefined;
    if (type?.type === Kind.TSTypeReference) return /assert/i.test(getSourceText(file, type.typeName));
    return returned?.type === Kind.TSNeverKeyword || (returned?.type === Kind.TSTypePredicate && returned.asserts);
  });
}

export function isUniqueSymbol({ variable, isMutable }: NamespaceValue): boolean {
  const callee = variable?.init.type === Kind.CallExpression ? variable.init.callee : undefined;
  return !isMutable && !!callee && /^Symbol(\.for)?$/.test(getDottedPath(callee).names.join("."));
}

/** Whether an enclosing `as const` would make `node` read-only or narrow its type. */
export const isAffectedByConstAssertion = (node: Node): boolean =>
  node.type === Kind.ArrayExpression ||
  node.type === Kind.ObjectExpression ||
  (node.type === Kind.TemplateLiteral && !isLiteral(node));

/** Whether a constant may have a literal type, which would be widened in a property. */
export function canHaveLiteralType({ node, isMutable }: NamespaceValue): boolean {
  if (node.type !== Kind.VariableDeclarator || isMutable) return false;
  if (getTypeAnnotation(node))
    return (
      getTypeAnnotation(node)?.type === Kind.TSLiteralType || getTypeAnnotation(node)?.type === Kind.TSTypeOperator
    );
  const { init } = node;
  return (
    !!init &&
    !isFunction(init) &&
    !isAffectedByConstAssertion(init) &&
    !/^(New|Class|TSAs|Binary)Expression$/.test(init.type)
  );
}

/** Whether a constant has a widening literal type: it widens in `let x = constant`, unlike an `as const` property. */
export function hasWideningType(value: NamespaceValue): boolean {
  const { variable, isMutable } = value;
  if (!variable || isMutable || getTypeAnnotation(variable)) return false;
  return (
    variable.init.type === Kind.TemplateLiteral ||
    (canHaveLiteralType(value) && variable.init.type !== Kind.CallExpression)
  );
}

export const isWidened = (value: NamespaceValue, { widens }: EraseSettings, { widened }: ObjectUsage): boolean =>
  widens === true && widened.has(value.name) && hasWideningType(value);

/** Whether `reference` must keep referring to the constant, because a widened type may be inferred from it. */
export const isWideningReference = (
  { file }: NamespaceContents,
  value: NamespaceValue,
  reference: MemberReference,
): boolean =>
  isUnqualified(reference) &&
  !isInType(reference.node) &&
  hasWideningType(value) &&
  !isNonInferringUse(file, reference.node);

/** Whether the generated object gets `as const`. */
export function isConstObject({ values }: NamespaceContents, settings: EraseSettings, usage: ObjectUsage): boolean {
  const isWritable = (value: NamespaceValue): boolean =>
    value.isMutable || usage.written.has(value.name) || isWidened(value, settings, usage);
  return values.some(canHaveLiteralType) && !values.some(isWritable);
}

/** Whether a constant that becomes a writable property can keep its literal type only through `typeof`. */
export function needsTypeQuery(value: NamespaceValue): boolean {
  const { variable } = value;
  if (
    !canHaveLiteralType(value) ||
    (variable && (isLiteral(variable.init) || (getTypeAnnotation(variable) && !isUniqueSymbol(value))))
  )
    return false;
  return variable?.init.type !== Kind.CallExpression || isUniqueSymbol(value);
}

/**
 * The references to variables that are narrowed by their initialisers, where the narrowing can affect type checking.
 */
const getNarrowedReferences = memoizePerFile((file) =>
  getVariables(file)
    .flatMap(({ declaration, references }) => {
      if (declaration?.type !== Kind.VariableDeclarator || !isNarrowedByInitialiser(file, declaration)) return [];
      const isEmpty = isNullish(declaration.init ?? declaration);
      return references
        .filter((node) => node.type === Kind.Identifier && (isEmpty || !isUnaffectedByNarrowing(file, node)))
        .map((node) => ({ range: node.range, node, declaration }));
    })
    .sort((a, b) => a.range[0] - b.range[0]),
);

/**
 * Whether a function would newly see an outer variable as narrowed. Narrowing applies inside methods and function
 * expressions, but not inside function declarations.
 */
export function isExposedToNarrowing({ file, values }: NamespaceContents, { node }: NamespaceValue): boolean {
  return sliceByRange(getNarrowedReferences(file), node.range).some(
    ({ declaration }) =>
      !containsRange(node.range, declaration.range) && !values.some((other) => other.node === declaration),
  );
}

/**
 * Returns the type of `Colour.Red`, or of an array of such members, for the host enum `Colour`. `typeof` would be
 * circular.
 */
export function getEnumMemberType(
  { file, host }: NamespaceContents,
  { variable }: NamespaceValue,
  isWide = false,
): string | undefined {
  if (host?.type !== Kind.TSEnumDeclaration || !variable) return undefined;
  const names = new Set(host.body.members.map(({ id }) => `${host.id.name}.${getSourceText(file, id)}`));
  const { init } = variable;
  if (names.has(getSourceText(file, init))) return isWide ? host.id.name : getSourceText(file, init);
  const elements = init.type === Kind.ArrayExpression ? init.elements : [];
  const isList = elements.length > 0 && elements.every((each) => each && names.has(getSourceText(file, each)));
  return isList ? `${host.id.name}[]` : undefined;
}
