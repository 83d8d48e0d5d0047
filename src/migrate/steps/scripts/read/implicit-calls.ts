// Members that are invoked implicitly, and the keys under which the load-time analysis registers and looks them up.
import ts from "../../../../compiler/typescript.cjs";

const SYMBOL_METHOD = "[Symbol]";
const ENUMERATED_GETTER = "...";
const CONVERSIONS = ["toString", "valueOf", SYMBOL_METHOD];

const CONVERTING_BUILT_IN = /^(String|Number|parseInt|parseFloat|join|sort|toString|encodeURI(Component)?)$/;

const PRIMITIVE =
  ts.TypeFlags.StringLike |
  ts.TypeFlags.NumberLike |
  ts.TypeFlags.BigIntLike |
  ts.TypeFlags.BooleanLike |
  ts.TypeFlags.VoidLike |
  ts.TypeFlags.Null;

/** Returns the keys under which `member` is invoked implicitly. */
export function getImplicitNames(member: ts.NamedDeclaration): string[] {
  if (ts.isGetAccessor(member) && ts.isObjectLiteralExpression(member.parent)) return [ENUMERATED_GETTER];
  return member.name && ts.isComputedPropertyName(member.name) && member.name.getText().startsWith("[Symbol.")
    ? [SYMBOL_METHOD]
    : [];
}

/** Returns the keys of the members that the built-in function `name` may invoke on its arguments. */
export function getBuiltInImplicitCalls(name: string): string[] {
  const own = name === "stringify" ? ["toJSON"] : CONVERTING_BUILT_IN.test(name) ? CONVERSIONS : [];
  return [SYMBOL_METHOD, ENUMERATED_GETTER, ...own];
}

/** Returns the keys of the members that a template, `+`, a spread, a loop or a destructuring pattern may invoke. */
export function getSyntaxImplicitCalls(checker: ts.TypeChecker, node: ts.Node): string[] {
  function canBeObject(operand: ts.Expression): boolean {
    const type = checker.getTypeAtLocation(operand);
    return (type.isUnion() ? type.types : [type]).some(({ flags }) => !(flags & PRIMITIVE));
  }
  if (ts.isTemplateSpan(node)) return canBeObject(node.expression) ? CONVERSIONS : [];
  if (ts.isBinaryExpression(node)) {
    const isSum = [ts.SyntaxKind.PlusToken, ts.SyntaxKind.PlusEqualsToken].includes(node.operatorToken.kind);
    return isSum && [node.left, node.right].some(canBeObject) ? CONVERSIONS : [];
  }
  if (ts.isSpreadElement(node) || ts.isForOfStatement(node) || ts.isArrayBindingPattern(node)) return [SYMBOL_METHOD];
  if (ts.isSpreadAssignment(node)) return [ENUMERATED_GETTER];
  if (!ts.isElementAccessExpression(node) && !ts.isBindingElement(node)) return [];
  const key = ts.isBindingElement(node) ? (node.propertyName ?? node.name) : node.argumentExpression;
  const isNamed =
    ts.isStringLiteralLike(key) || (ts.isIdentifier(key) && ts.isBindingElement(node) && !node.dotDotDotToken);
  return isNamed ? [`.${key.text}`] : [ENUMERATED_GETTER, SYMBOL_METHOD];
}
