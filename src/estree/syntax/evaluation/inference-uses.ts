import { getParentAccess, resolveBinding, isCalled, isInType } from "../names/access.ts";
import { getTypeAnnotation } from "../names/variables.ts";
import { getAncestorNodes, isFunction, Kind, type Node, type ParsedFile, getOutermostWrapper } from "../tree.ts";
import { isNullish, getVariableShape } from "./unions.ts";

/*
 * A rewrite can narrow the type of a variable, or stop a literal type from widening. Rules have no type checker, so
 * these functions recognize only the uses that neither change affects. `analysis/summary/inference.ts` does the same
 * for other files.
 */

/** Returns the outermost member access on `reference` as `end`, and the accessed property names in order. */
export function getAccessChain(reference: Node): { end: Node; names: string[] } {
  const access = getParentAccess(getOutermostWrapper(reference));
  const rest = access && getAccessChain(access.node);
  return rest ? { end: rest.end, names: [access.name, ...rest.names] } : { end: reference, names: [] };
}

/**
 * Whether `reference` or one of its properties is compared, which becomes a type error if its type narrows to one
 * value.
 */
export function isCompared(reference: Node): boolean {
  const { end, names } = getAccessChain(reference);
  const node = getOutermostWrapper(end);
  const { parent } = node;
  if (names.includes("length")) return false;
  if (parent?.type === Kind.UnaryExpression) return parent.operator === "typeof" && isCompared(parent);
  if (parent?.type !== Kind.BinaryExpression)
    return parent?.type === Kind.SwitchStatement || parent?.type === Kind.SwitchCase;
  const other = parent.left === node ? parent.right : parent.left;
  return /^([!=]==?|in|instanceof)$/.test(parent.operator) && !isNullish(other);
}

const PART_OF_TEST = /^(Binary|Unary|Logical|Call|Chain|TSNonNull)Expression$/;

/** Whether the compiler may narrow `reference` here: in a condition, or as an argument of an assertion function. */
export function isInNarrowingTest(file: ParsedFile, reference: Node): boolean {
  if (isInType(reference) || isCalled(reference)) return false;
  let test = reference;
  for (let { parent } = test; parent && PART_OF_TEST.test(parent.type); { parent } = test) {
    if (parent.type === Kind.LogicalExpression && parent.left === test) return true;
    test = parent;
  }
  const owner = test.parent ?? test;
  if (owner.type !== Kind.ExpressionStatement || test.type !== Kind.CallExpression)
    return ("test" in owner && owner.test === test) || owner.type === Kind.SwitchStatement;
  const callee = test.callee.type === Kind.MemberExpression ? test.callee.object : test.callee;
  const [declaration] = (resolveBinding(file, test.callee) ?? resolveBinding(file, callee))?.declarations ?? [];
  if (!declaration) return callee.type === Kind.Identifier && callee.name === "assert";
  const { node } = declaration;
  return isFunction(node)
    ? node.returnType?.typeAnnotation.type === Kind.TSTypePredicate
    : node.type.includes("Import");
}

function isNonGenericFunction(file: ParsedFile, callee: Node): boolean {
  const declarations = resolveBinding(file, callee)?.declarations ?? [];
  return declarations.length === 1 && declarations.every(({ node }) => isFunction(node) && !node.typeParameters);
}

/**
 * Whether no other type is inferred from the type of `node`. `isNested` is true if `node` is an array, object or call
 * that contains the original expression.
 */
export function isNonInferringUse(file: ParsedFile, node: Node, isNested = false): boolean {
  const { parent } = node;
  switch (parent?.type) {
    case Kind.VariableDeclarator:
    case Kind.PropertyDefinition:
      // A variable of a union type is narrowed to the type of its initializer.
      return !!getTypeAnnotation(parent) && (isNested || getVariableShape(file, parent) === "single");
    case Kind.AssignmentExpression:
      return parent.left === node || parent.operator !== "=" || parent.left.type === Kind.MemberExpression;
    case Kind.CallExpression:
    case Kind.NewExpression:
      if (parent.callee === node || parent.typeArguments || isNonGenericFunction(file, parent.callee)) return true;
      // A generic function may propagate the type to a callback or to its return type.
      return !parent.arguments.some(isFunction) && isNonInferringUse(file, parent, true);
    case Kind.MemberExpression:
      return parent.object !== node || !isNested;
    case Kind.ReturnStatement:
    case Kind.ArrowFunctionExpression:
      return [...getAncestorNodes(node)].find(isFunction)?.returnType !== undefined;
    case Kind.ConditionalExpression:
      return parent.test === node || isNonInferringUse(file, parent, isNested);
    case Kind.LogicalExpression:
    case Kind.TSNonNullExpression:
    case Kind.TSSatisfiesExpression:
    case Kind.ChainExpression:
    case Kind.AwaitExpression:
      return !isCompared(parent) && isNonInferringUse(file, parent, isNested);
    case Kind.ArrayExpression:
    case Kind.ObjectExpression:
    case Kind.Property:
    case Kind.SpreadElement:
      return isNonInferringUse(file, parent, true);
    // The initializer of an enum member must be a constant expression.
    case Kind.BinaryExpression:
    case Kind.UnaryExpression:
    case Kind.TemplateLiteral:
      return ![...getAncestorNodes(node)].some(({ type }) => type === Kind.TSEnumMember);
    case Kind.ExpressionStatement:
    case Kind.IfStatement:
    case Kind.WhileStatement:
    case Kind.SwitchStatement:
    case Kind.SwitchCase:
    case Kind.ThrowStatement:
    case Kind.UpdateExpression:
      return true;
    default:
      return false;
  }
}

/** Whether narrowing the type of `reference` causes no type error and changes no inferred type. */
export function isUnaffectedByNarrowing(file: ParsedFile, reference: Node): boolean {
  return !isCompared(reference) && isNonInferringUse(file, getAccessChain(reference).end);
}
