import { getDeclaredFunction, getReferencedSymbol } from "../../../engine/nodes.ts";
import { getInnerExpression, isAssigned, isCallee, getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Script, ScriptProgram } from "../read/model.ts";
import { isInAmbient } from "../read/syntax.ts";

const STORING_METHOD = /^(push|unshift|add|set)$/;
const COMPARING_METHOD = /^(indexOf|lastIndexOf|includes|has|delete)$/;

const getLastName = (node: ts.Node): string =>
  ts.isPropertyAccessExpression(node) ? node.name.text : ts.isIdentifier(node) ? node.text : "";

/**
 * Returns a function that lists the scripts whose load-time code may read the members of the object that `node`
 * evaluates to. The object is traced through variables, fields, collections and parameters.
 */
export function createEarlyReaderFinder({ checker, evaluated, loaders }: ScriptProgram): (node: ts.Node) => Script[] {
  const byName = new Map<string, ts.Node[]>();
  for (const node of evaluated) {
    const isName = ts.isIdentifier(node) && (node.parent as ts.NamedDeclaration).name === node;
    if (getLastName(node) && (!isName || ts.isShorthandPropertyAssignment(node.parent)))
      byName.getOrInsert(getLastName(node), []).push(node);
  }
  const getDeclaration = (node: ts.Node): ts.Node | undefined =>
    (ts.isIdentifier(node) ? getReferencedSymbol(checker, node) : checker.getSymbolAtLocation(node))?.valueDeclaration;
  // A common name can have thousands of uses, so they are grouped by declaration once and cached.
  const resolved = new Map<string, Map<ts.Node | undefined, ts.Node[]>>();
  function findUses(name: string, declaration: ts.Node | undefined): ts.Node[] {
    const all = byName.get(name) ?? [];
    if (!declaration) return all;
    let groups = resolved.get(name);
    if (!groups) {
      resolved.set(name, (groups = new Map<ts.Node | undefined, ts.Node[]>()));
      for (const use of all) groups.getOrInsert(getDeclaration(use), []).push(use);
    }
    return [...(groups.get(declaration) ?? []), ...(groups.get(undefined) ?? [])];
  }

  let seen = new Map<ts.Node, Set<number>>();
  let found: Script[] = [];

  function traceUse(use: ts.Node, depth: number): void {
    const name = loaders.has(use) || !ts.isPropertyAccessExpression(use) ? use : use.name;
    if (canReadMembers(use, depth)) found.push(...(loaders.get(name) ?? []));
  }

  /**
   * Traces the uses of `destination`, or returns true if they cannot be traced. `depth` is the number of collections
   * and objects that contain the traced object.
   */
  function canEscapeThrough(destination: ts.Node, depth: number): boolean {
    const holder = getInnerExpression(destination);
    if (ts.isElementAccessExpression(holder)) return canEscapeThrough(holder.expression, depth + 1);
    if (getLastName(holder) === "" || depth > 4) return true;
    const declaration = getDeclaration(holder);
    if (seen.get(declaration ?? holder)?.has(depth)) return false;
    seen.getOrInsertComputed(declaration ?? holder, () => new Set<number>()).add(depth);
    for (const use of findUses(getLastName(holder), declaration)) traceUse(use, depth);
    return false;
  }

  function isReadBy(call: ts.CallExpression | ts.NewExpression, index: number, depth: number): boolean {
    const callee = checker.getResolvedSignature(call)?.declaration;
    const parameter = callee && getDeclaredFunction(callee)?.parameters[index];
    if (parameter)
      return !!parameter.dotDotDotToken || !!parameter.modifiers || canEscapeThrough(parameter.name, depth);
    const { expression } = call;
    if (!callee || !isInAmbient(callee) || !ts.isPropertyAccessExpression(expression)) return true;
    if (/^(Reflect|Object)$/.test(expression.expression.getText())) return true;
    return STORING_METHOD.test(getLastName(expression))
      ? canEscapeThrough(expression.expression, depth + 1)
      : !COMPARING_METHOD.test(getLastName(expression));
  }

  function canReadMembers(value: ts.Node, depth: number): boolean {
    const node = getOuterExpression(value);
    const { parent } = node;
    if (isAssigned(node)) return false;
    if (ts.isBinaryExpression(parent)) {
      const operator = parent.operatorToken.getText();
      if (operator === "=") return canEscapeThrough(parent.left, depth) || canReadMembers(parent, depth);
      if (operator === "in") return depth === 0;
      return /^(&&|\|\||\?\?|,)$/.test(operator) ? canReadMembers(parent, depth) : !/^[!=]==?$/.test(operator);
    }
    if (ts.isConditionalExpression(parent)) return parent.condition !== node && canReadMembers(parent, depth);
    if (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent))
      return canEscapeThrough(parent.name, depth);
    if (ts.isArrayLiteralExpression(parent)) return canReadMembers(parent, depth + 1);
    if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
      return canReadMembers(parent.parent, depth + 1);
    if (ts.isCallOrNewExpression(parent) && parent.expression !== node)
      return isReadBy(parent, parent.arguments?.indexOf(node as ts.Expression) ?? 0, depth);
    if ((ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) && depth > 0) {
      if (isCallee(parent))
        return !STORING_METHOD.test(getLastName(parent)) && !COMPARING_METHOD.test(getLastName(parent));
      return getLastName(parent) !== "length" && canReadMembers(parent, depth - 1);
    }
    if (ts.isForInStatement(parent)) return depth === 0;
    const isIgnored = [ts.isExpressionStatement, ts.isIfStatement, ts.isTypeOfExpression, ts.isPrefixUnaryExpression];
    return !isIgnored.some((is) => is(parent));
  }

  return (node) => {
    seen = new Map<ts.Node, Set<number>>();
    found = [];
    traceUse(node, 0);
    return found;
  };
}
