/* Classifies a reference that uses a namespace as a value. */
import { getMemberAccess, getOuterExpression, isAssigned } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { getExportedTargets, type ReferenceTarget, type ScriptNamespace, type ScriptReference } from "../read/model.ts";
import { WRITES_TO_ARGUMENT } from "../survey/external-uses.ts";

/** Returns the exports of `namespace` that the reference may overwrite, or undefined if it is not a write. */
export function findOverwrittenTargets(
  { node }: ScriptReference,
  namespace: ScriptNamespace,
): readonly ReferenceTarget[] | undefined {
  const outer = getOuterExpression(node);
  const { parent } = outer;
  const isAccess = ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent);
  const call = ts.isCallExpression(parent) && parent.arguments[0] === outer ? parent : undefined;
  const named = call?.arguments[1];
  // As in `spyOn(App, "send")`.
  if (named && ts.isStringLiteralLike(named) && namespace.exports.has(named.text))
    return namespace.exports.get(named.text);
  const isSet = isAccess && parent.expression === outer && isAssigned(parent);
  if (!isSet && !WRITES_TO_ARGUMENT.test(call?.expression.getText() ?? "")) return undefined;
  // Without a known key, any member may be the one replaced.
  const key = named && ts.isStringLiteralLike(named) ? named.text : getMemberAccess(outer)?.name.text;
  return key === undefined ? getExportedTargets(namespace) : (namespace.exports.get(key) ?? []);
}

/**
 * `module.exports = Lib`, `window.Lib = Lib` and `define(Lib)` only expose the namespace to the same consumers as the
 * global does.
 */
export function isPublished({ node }: ScriptReference): boolean {
  const statement = ts.findAncestor(node, ts.isExpressionStatement)?.getText() ?? "";
  return /^(define\(|(module\.)?exports\b[^=]*=|(window|self|global(This)?)\b[^=(]*=)/.test(statement);
}

/**
 * `ns[name]`, `name in ns`, `(ns as any).x` and `typeof ns` behave the same for a plain object and a module namespace
 * object.
 */
export function isLookupOnly({ node }: ScriptReference): boolean {
  const outer = getOuterExpression(node);
  const { parent } = outer;
  if (ts.isBinaryExpression(parent)) return parent.operatorToken.kind === ts.SyntaxKind.InKeyword;
  const isAccess = ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent);
  return ts.isTypeOfExpression(parent) || (isAccess && parent.expression === outer);
}

/** Whether the reference to a namespace lets code add keys to its object. */
export function canAddKeys(reference: ScriptReference): boolean {
  return isLookupOnly(reference) ? isAssigned(getOuterExpression(reference.node).parent) : !isPublished(reference);
}

export function canObserveKeyOrder({ node }: ScriptReference): boolean {
  const { parent } = getOuterExpression(node);
  const isListed =
    ts.isCallExpression(parent) && /(keys|values|entries|Names|stringify|each|log)$/i.test(parent.expression.getText());
  return isListed || ts.isForInStatement(parent) || ts.isSpreadAssignment(parent);
}
