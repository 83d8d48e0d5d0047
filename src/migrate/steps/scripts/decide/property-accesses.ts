import { getInnerExpression, getOuterExpression, isCallee } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { createScriptBlocker, type ScriptBlocker } from "../blockers.ts";
import { isWritten, type ScriptMember, type ScriptProgram, type ScriptReference } from "../read/model.ts";
import { getEnclosingStatement, hasNoValue, usesThis } from "../read/syntax.ts";
import { findFrozenVariables } from "./frozen-namespaces.ts";

/** Whether `node` is called in a way that passes its namespace as `this`, if it is a property. */
export const isCalledWithReceiver = (node: ts.Node): boolean =>
  ts.isDecorator(node.parent) || (isCallee(node) && !ts.isNewExpression(getOuterExpression(node).parent));

/** Whether `value` is nullish, a bound function, or a function whose body is known and has no `this`. */
function isReceiverIndependent(checker: ts.TypeChecker, value: ts.Expression): boolean {
  const inner = getInnerExpression(value);
  const callee = ts.isCallExpression(inner) ? inner.expression : undefined;
  if (callee && ts.isPropertyAccessExpression(callee) && callee.name.text === "bind") return true;
  const type = checker.getTypeAtLocation(inner);
  if (type.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)) return true;
  const declarations = type.getCallSignatures().map(({ declaration }) => declaration);
  return (
    declarations.length > 0 && declarations.every((node) => node && "body" in node && node.body && !usesThis(node))
  );
}

/**
 * Whether the variable `member` can hold a function that reads `this`, such as a function from a library. Without
 * `writes` or an initializer, its value comes from external code.
 */
function canHoldMethod(checker: ts.TypeChecker, member: ScriptMember, writes: readonly ScriptReference[]): boolean {
  if (!(member.flags & ts.SymbolFlags.Variable)) return false;
  if (writes.length === 0 && member.declarations.every(hasNoValue)) return true;
  const sites = [...member.declarations, ...writes.map(({ node }) => getOuterExpression(node).parent)];
  return sites.some((site) => {
    if (ts.isVariableDeclaration(site)) return !!site.initializer && !isReceiverIndependent(checker, site.initializer);
    if (ts.isBinaryExpression(site)) return !isReceiverIndependent(checker, site.right);
    // A destructuring pattern or a loop head stores an unknown value.
    return ts.isBindingElement(site) || !member.declarations.includes(site as ts.NamedDeclaration);
  });
}

/** Returns the load-time calls through exported variables whose callee may read its namespace as `this`. */
export function findLoadTimeMethodCalls({ checker, references, evaluated }: ScriptProgram): Set<ScriptReference> {
  const writes = Map.groupBy(references.filter(isWritten), ({ target }) => target);
  const isMethodCall = ({ node, target, isValue, wasProperty }: ScriptReference): boolean =>
    target.kind === "member" &&
    isValue &&
    wasProperty &&
    evaluated.has(node) &&
    isCalledWithReceiver(node) &&
    canHoldMethod(checker, target, writes.get(target) ?? []);
  return new Set(references.filter(isMethodCall));
}

/** Whether the reference runs within the statement that declares `member`, before the object has that member. */
export const isInOwnStatement = ({ node }: ScriptReference, { declarations }: ScriptMember): boolean =>
  !ts.findAncestor(node, ts.isFunctionLike) &&
  declarations.map(getEnclosingStatement).includes(getEnclosingStatement(node));

/**
 * An object gets its members after each statement. Reports the references that need a variable on the object while a
 * later declarator of its own statement runs.
 */
export function checkDeclarationLists(program: ScriptProgram): ScriptBlocker[] {
  const methodCalls = findLoadTimeMethodCalls(program);
  const frozenVariables = findFrozenVariables(program);
  return [...program.loadReads, ...program.possibleLoadReads].flatMap(({ reference, during, position }) => {
    const { target, node } = reference;
    if (target.kind !== "member" || target.declaringFile !== during) return [];
    const needsObject =
      methodCalls.has(reference) || (frozenVariables.has(target) && !isInOwnStatement(reference, target));
    const isBeingDeclared = (declaration: ts.Node): boolean => {
      const statement = getEnclosingStatement(declaration);
      const end = ts.isVariableStatement(statement) ? statement.declarationList.end : declaration.end;
      return declaration.end < position && position <= end;
    };
    return needsObject && target.declarations.some(isBeingDeclared) ? createScriptBlocker("declarationList", node) : [];
  });
}
