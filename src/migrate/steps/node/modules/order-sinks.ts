import ts from "../../../../compiler/typescript.cjs";
import { getMemberAccess, getOuterExpression } from "../../../../compiler/nodes.ts";
import { getCalledName } from "../paths/module-relative-paths.ts";
import { getEnclosingCall, type ValueFlow } from "../value-flow.ts";

/* An ES module lists its exports sorted by name. Compiled CommonJS listed them in the order of their assignment. */

const ENUMERATOR =
  /^(Object\.(keys|values|entries|assign|getOwnProperty(Names|Descriptors))|Reflect\.ownKeys|JSON\.stringify)$/;
const ORDER_INDEPENDENT_MEMBER = /^(length|includes|some|every)$/;
const IDENTITY_METHOD = /^(has|get|set|delete|includes|indexOf)$/;

/** Returns what the use of a module namespace object at `sink` depends on, besides its members. */
export function classifySink(sink: ts.Node): "order" | "identity" | "unknown" | undefined {
  const { parent } = sink;
  if (ts.isForInStatement(parent) || ts.isSpreadAssignment(parent)) return "order";
  if (ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name))
    return parent.name.elements.some(({ dotDotDotToken }) => dotDotDotToken) ? "order" : undefined;
  if (ts.isBinaryExpression(parent)) {
    const isNullCheck = [parent.left, parent.right].some((side) => /^(null|undefined)$/.test(side.getText()));
    return /^[!=]==?$/.test(parent.operatorToken.getText()) && !isNullCheck ? "identity" : undefined;
  }
  const call = getEnclosingCall(sink);
  if (!call) {
    const isStored = ts.isObjectLiteralElement(parent) || ts.isArrayLiteralExpression(parent);
    return isStored || ts.isReturnStatement(parent) || ts.isArrowFunction(parent) ? "unknown" : undefined;
  }
  const callee = call.expression.getText();
  if (ENUMERATOR.test(callee)) {
    const access = callee === "JSON.stringify" ? undefined : getMemberAccess(getOuterExpression(call));
    const isSorted = callee === "Object.keys" && /^(sort|toSorted)$/.test(access?.name.text ?? "");
    return isSorted || ORDER_INDEPENDENT_MEMBER.test(access?.name.text ?? "") ? undefined : "order";
  }
  if (/^(Object|Reflect|console)\./.test(callee)) return undefined;
  return IDENTITY_METHOD.test(getCalledName(call)) && call.arguments?.[0] === sink ? "identity" : "unknown";
}

export type Dependency = ReturnType<typeof classifySink>;

/** Returns the expressions that hold the member `name` of the object at `sink`. */
export function findMemberReads(flow: ValueFlow, sink: ts.Node, name: string): ts.Node[] {
  const { parent } = sink;
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text === name ? [parent] : [];
  if (ts.isElementAccessExpression(parent)) {
    const key = parent.argumentExpression;
    return !ts.isStringLiteralLike(key) || key.text === name ? [parent] : [];
  }
  if (!ts.isVariableDeclaration(parent) || !ts.isObjectBindingPattern(parent.name)) return [];
  return parent.name.elements
    .filter((element) => (element.propertyName ?? element.name).getText() === name)
    .flatMap((element) => flow.findReads(element));
}
