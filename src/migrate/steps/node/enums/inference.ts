import { isAssigned } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { IndexedSource } from "../source.ts";

export const getUnionMembers = (type: ts.Type): readonly ts.Type[] => (type.isUnion() ? type.types : [type]);

/** Returns the enum type that contains the member type `member`. */
export const getEnumType = ({ checker }: IndexedSource, member: ts.Type): ts.Type =>
  checker.getBaseTypeOfLiteralType(member);

/** Returns the outermost expression that may evaluate to the value of `node`. */
export function findOutermostValue(node: ts.Node): ts.Node {
  const { parent } = node;
  const { BarBarToken, QuestionQuestionToken, AmpersandAmpersandToken } = ts.SyntaxKind;
  const propagatesValue =
    ts.isParenthesizedExpression(parent) ||
    (ts.isConditionalExpression(parent) && parent.condition !== node) ||
    (ts.isBinaryExpression(parent) &&
      [BarBarToken, QuestionQuestionToken, AmpersandAmpersandToken].includes(parent.operatorToken.kind));
  return propagatesValue ? findOutermostValue(parent) : node;
}

/** Returns the inferred type of the location that receives `value`, or undefined if that location is annotated. */
function getInferredTargetType({ checker }: IndexedSource, value: ts.Node): ts.Type | undefined {
  const node = findOutermostValue(value);
  const { parent } = node;
  const isInValue = (outer: ts.Node): boolean =>
    ts.isArrayLiteralExpression(outer) || ts.isObjectLiteralExpression(outer) || ts.isPropertyAssignment(outer);
  const call = ts.findAncestor(parent, (outer) => !isInValue(outer));
  if (call && ts.isCallOrNewExpression(call) && !call.typeArguments) {
    const declaration = checker.getResolvedSignature(call)?.declaration;
    const generic = declaration && ts.isConstructorDeclaration(declaration) ? declaration.parent : declaration;
    if (generic?.typeParameters) return checker.getContextualType(node as ts.Expression);
  }
  if (ts.isArrayLiteralExpression(parent)) return checker.getTypeAtLocation(parent).getNumberIndexType();
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) {
    const property = checker
      .getTypeAtLocation(parent.parent)
      .getProperty(parent.name.getText().replace(/^["']|["']$/g, ""));
    return property && checker.getTypeOfSymbol(property);
  }
  if (ts.isReturnStatement(parent) || (ts.isArrowFunction(parent) && parent.body === node)) {
    const owner = ts.findAncestor(parent, ts.isFunctionLike);
    const type = owner && !owner.type ? checker.getSignatureFromDeclaration(owner)?.getReturnType() : undefined;
    return type && (checker.getAwaitedType(type) ?? type);
  }
  const { initializer, type } = parent as { initializer?: ts.Node; type?: ts.Node };
  return initializer === node && !type && "name" in parent ? checker.getTypeAtLocation(parent) : undefined;
}

/**
 * Whether type inference widens the member `value` to its enum type. A property of an `as const` object is not widened.
 */
export function isWidened(source: IndexedSource, value: ts.Node): boolean {
  const targetType = getInferredTargetType(source, value);
  const members = targetType ? getUnionMembers(getEnumType(source, source.checker.getTypeAtLocation(value))) : [];
  return !!targetType && members.length > 1 && members.every((member) => getUnionMembers(targetType).includes(member));
}

/**
 * Returns the variable, field or parameter that infers the enum type from `access`, directly or as an array element.
 */
export function findWidenedDeclaration(source: IndexedSource, access: ts.Node): ts.VariableDeclaration | undefined {
  let node = findOutermostValue(access);
  if (ts.isArrayLiteralExpression(node.parent)) node = findOutermostValue(node.parent);
  const { parent } = node;
  const canHaveType = ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isParameter(parent);
  const lacksType =
    canHaveType && parent.initializer === node && !parent.type && !ts.isArrayBindingPattern(parent.name);
  return lacksType && isWidened(source, access) ? (parent as ts.VariableDeclaration) : undefined;
}

/**
 * Whether `symbol` is a target of `++`, `+=` or similar. These widen a union of literals to `number`, but not an enum.
 */
export function isCounter({ checker, identifiers }: IndexedSource, symbol: ts.Symbol | undefined): boolean {
  return (identifiers.get(symbol?.name ?? "") ?? []).some((name) => {
    const target = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : name;
    const { parent } = target;
    const isComputed = ts.isBinaryExpression(parent)
      ? parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken
      : ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent);
    return isComputed && isAssigned(target) && checker.getSymbolAtLocation(name) === symbol;
  });
}
