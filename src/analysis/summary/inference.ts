import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";

/**
 * How the compiler uses the type of an expression. A `plain` use only checks assignability. Otherwise another type may
 * be `inferred` from it, or `widened` if that belongs to a mutable binding. An enum member requires a `constant`.
 */
export type Inference = "plain" | "inferred" | "widened" | "constant";

function hasCallback(argument: ts.Node): boolean {
  const ts = getCompiler();
  if (ts.isPropertyAssignment(argument)) return hasCallback(argument.initializer);
  return ts.isObjectLiteralExpression(argument) ? argument.properties.some(hasCallback) : ts.isFunctionLike(argument);
}

/** A field without a type or a value has the type of what the constructor assigns to it. */
function isUntypedField(target: ts.Expression): boolean {
  const ts = getCompiler();
  if (!ts.isPropertyAccessExpression(target) || target.expression.kind !== ts.SyntaxKind.ThisKeyword) return false;
  const isTyped = (member: ts.ClassElement): boolean =>
    ts.isPropertyDeclaration(member) &&
    member.name.getText() === target.name.text &&
    !!(member.type ?? member.initializer);
  return ts.findAncestor(target, ts.isConstructorDeclaration)?.parent.members.some(isTyped) === false;
}

/** Whether `target` is a variable whose type evolves from its assignments. */
function isEvolving(target: ts.Expression): boolean {
  const ts = getCompiler();
  const isUntyped = ({ name, type, initializer }: ts.VariableDeclaration): boolean =>
    !type && (!initializer || /^(null|undefined)$/.test(initializer.getText())) && name.getText() === target.getText();
  const hasUntypedDeclaration = (node: ts.Node): boolean =>
    ts.isVariableStatement(node) && node.declarationList.declarations.some(isUntyped);
  return (
    ts.isIdentifier(target) && !!ts.findAncestor(target, (outer) => !!ts.forEachChild(outer, hasUntypedDeclaration))
  );
}

/** `isNested` means that `node` is an array, object or call containing the value. Unknown contexts are "inferred". */
export function classifyInference(node: ts.Node, isNested = false): Inference {
  const ts = getCompiler();
  const { parent } = node;
  const { SyntaxKind: Kind } = ts;
  if (!isNested && ts.findAncestor(parent, (outer) => ts.isEnumMember(outer) || (ts.isStatement(outer) && "quit")))
    return "constant";
  if (ts.isBinaryExpression(parent)) {
    if (
      parent.operatorToken.kind === Kind.EqualsToken &&
      parent.right === node &&
      (isUntypedField(parent.left) || isEvolving(parent.left))
    )
      return "widened";
    const forwardingOperators = [
      Kind.QuestionQuestionToken,
      Kind.BarBarToken,
      Kind.AmpersandAmpersandToken,
      Kind.CommaToken,
    ];
    return forwardingOperators.includes(parent.operatorToken.kind) ? classifyInference(parent, isNested) : "plain";
  }
  if (ts.isConditionalExpression(parent))
    return parent.condition === node ? "plain" : classifyInference(parent, isNested);
  if (ts.isAssertionExpression(parent))
    return ts.isConstTypeReference(parent.type) ? classifyInference(parent) : "plain";
  if (ts.isCallOrNewExpression(parent)) {
    if (parent.typeArguments ?? parent.expression === node) return "plain";
    // A generic function may hand the type to a callback, or return it.
    return parent.arguments?.some(hasCallback) ? "widened" : classifyInference(parent, true);
  }
  if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent))
    return isNested && parent.expression === node ? "widened" : "plain";
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent))
    return ts.findAncestor(parent, ts.isFunctionLike)?.type ? "plain" : "widened";
  if (ts.isVariableDeclaration(parent) || ts.isParameter(parent) || ts.isPropertyDeclaration(parent)) {
    const isConstant = ts.isVariableDeclaration(parent) && parent.parent.flags & ts.NodeFlags.Const;
    return parent.type ? "plain" : isConstant && !isNested ? "inferred" : "widened";
  }
  switch (parent.kind) {
    case Kind.ParenthesizedExpression:
    case Kind.NonNullExpression:
    case Kind.SatisfiesExpression:
    case Kind.AwaitExpression:
      return classifyInference(parent, isNested);
    // A template of constants has a literal type too.
    case Kind.TemplateSpan:
      return classifyInference(parent.parent) === "plain" || ts.isTaggedTemplateExpression(parent.parent.parent)
        ? "plain"
        : "inferred";
    case Kind.ArrayLiteralExpression:
    case Kind.SpreadElement:
      return classifyInference(parent, true);
    case Kind.PropertyAssignment:
    case Kind.ShorthandPropertyAssignment:
    case Kind.SpreadAssignment:
      return classifyInference(parent.parent, true);
    case Kind.ExpressionStatement:
    case Kind.IfStatement:
    case Kind.WhileStatement:
    case Kind.SwitchStatement:
    case Kind.CaseClause:
    case Kind.ThrowStatement:
    case Kind.PrefixUnaryExpression:
    case Kind.TypeOfExpression:
    case Kind.VoidExpression:
    case Kind.ComputedPropertyName:
      return "plain";
    case Kind.BindingElement:
      return "widened";
    default:
      return "inferred";
  }
}
