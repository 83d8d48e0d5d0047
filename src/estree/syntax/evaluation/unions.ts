import { resolveBinding } from "../names/access.ts";
import { getTypeAnnotation, getVariableInitializer, type VariableNode } from "../names/variables.ts";
import { Kind, type Node, type ParsedFile } from "../tree.ts";

/* Syntactic approximation of which types are unions, and can therefore be narrowed. */

export type TypeShape = "single" | "union" | "unknown";

const MAX_ALIAS_DEPTH = 8;
const BUILT_IN_OBJECTS = /^(Readonly|Weak)?(Array|Map|Set|Record)$|^(Promise|RegExp|Date)$/;
const COMPUTED_TYPES = new Set<string>([
  Kind.TSIndexedAccessType,
  Kind.TSTypeOperator,
  Kind.TSTypeQuery,
  Kind.TSImportType,
  Kind.TSConditionalType,
  Kind.TSTemplateLiteralType,
]);
const SINGLE_VALUES = new Set<string>([
  Kind.Literal,
  Kind.TemplateLiteral,
  Kind.NewExpression,
  Kind.ObjectExpression,
  Kind.ArrayExpression,
  Kind.ArrowFunctionExpression,
  Kind.FunctionExpression,
]);

function getTypeShape(file: ParsedFile, type: Node, depth = 0): TypeShape {
  if (type.type === Kind.TSUnionType || type.type === Kind.TSBooleanKeyword) return "union";
  if (type.type !== Kind.TSTypeReference) return COMPUTED_TYPES.has(type.type) ? "unknown" : "single";
  const declarations = resolveBinding(file, type.typeName)?.declarations.map(({ node }) => node);
  if (!declarations) {
    return type.typeName.type === Kind.Identifier && BUILT_IN_OBJECTS.test(type.typeName.name) ? "single" : "unknown";
  }
  for (const node of declarations) {
    if (node.type === Kind.TSEnumDeclaration) return "union";
    if (node.type === Kind.TSInterfaceDeclaration || node.type === Kind.ClassDeclaration) return "single";
    if (node.type === Kind.TSTypeAliasDeclaration && depth < MAX_ALIAS_DEPTH) {
      return getTypeShape(file, node.typeAnnotation, depth + 1);
    }
  }
  return "unknown";
}

/**
 * Whether `value` is a boolean literal or looks like an enum member. An unannotated variable widens these to the whole
 * union.
 */
export function canWidenToUnion(value: Node): boolean {
  if (value.type === Kind.Literal) return typeof value.value === "boolean";
  if (value.type !== Kind.MemberExpression) return false;
  const { object } = value;
  const owner = object.type === Kind.MemberExpression ? object.property : object;
  return [owner, value.property].some((name) => name.type === Kind.Identifier && /^\p{Lu}/u.test(name.name));
}

export function getVariableShape(file: ParsedFile, declaration: VariableNode): TypeShape {
  if (declaration.type === Kind.PropertyDefinition && declaration.optional) return "union";
  if (declaration.type === Kind.VariableDeclarator && declaration.id.type !== Kind.Identifier) return "unknown";
  const value = getVariableInitializer(declaration);
  const type =
    getTypeAnnotation(declaration) ?? (value?.type === Kind.TSAsExpression ? value.typeAnnotation : undefined);
  if (type) return getTypeShape(file, type);
  if (value?.type === Kind.Literal && canWidenToUnion(value)) return "union";
  return value && SINGLE_VALUES.has(value.type) ? "single" : "unknown";
}

export function isNullish(value: Node): boolean {
  if (value.type === Kind.UnaryExpression) return value.operator === "void";
  return value.type === Kind.Literal
    ? value.raw === "null"
    : value.type === Kind.Identifier && value.name === "undefined";
}

/** Whether the initializer of `declaration` may narrow the variable to a subtype of its declared type. */
export function isNarrowedByInitialiser(file: ParsedFile, declaration: VariableNode): boolean {
  const value = getVariableInitializer(declaration);
  const isConstant =
    declaration.type === Kind.VariableDeclarator ? declaration.parent.kind === "const" : declaration.readonly;
  const isWider = !!getTypeAnnotation(declaration) || (!isConstant && !!value && canWidenToUnion(value));
  return !!value && isWider && getVariableShape(file, declaration) !== "single";
}
