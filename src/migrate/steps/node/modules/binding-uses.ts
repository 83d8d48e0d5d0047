import { getMemberAccess, getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { removeRange } from "../../../../text/text-edits.ts";
import type { FileRewrite } from "../source.ts";
import { MODULE_REPAIRS } from "./messages.ts";

/* Edits of single uses of an imported binding. */

/** Rewrites `use.hasOwnProperty(…)`, because a module namespace object has no prototype. */
export function callHasOwnProperty(rewrite: FileRewrite, use: ts.Identifier): void {
  const access = getMemberAccess(getOuterExpression(use));
  const call = access?.name.text === "hasOwnProperty" ? access.node.parent : undefined;
  if (!access || !call || !ts.isCallExpression(call) || call.expression !== access.node) return;
  const text = `Object.prototype.hasOwnProperty.call(${use.text}, `;
  rewrite.add({ range: [call.getStart(), call.arguments.pos], text });
  rewrite.addRepair("hasOwnProperty", MODULE_REPAIRS.ownPropertyCall());
}

export function removeDefaultAccess(rewrite: FileRewrite, object: ts.Node): void {
  const access = getMemberAccess(object);
  if (access?.name.text === "default") rewrite.add(removeRange([object.end, access.node.end]));
}

export function replaceUse(rewrite: FileRewrite, use: ts.Identifier, text: string): void {
  rewrite.replace(use, ts.isShorthandPropertyAssignment(use.parent) ? `${use.text}: ${text}` : text);
}

/** Parenthesizes the call `text` if `use` starts the operand of `new`, which would take the arguments of that call. */
export function printCallAtUse(use: ts.Node, text: string): string {
  const isConstructor = (node: ts.Node): boolean => ts.isNewExpression(node) && node.expression.pos === use.pos;
  return ts.findAncestor(use, isConstructor) ? `(${text})` : text;
}

/** Rewrites a type `use` of an `export =` value, or of its members, for the namespace import `importName`. */
export function qualifyTypeUse(
  rewrite: FileRewrite,
  use: ts.Identifier,
  importName: string,
  isCallable: boolean,
): void {
  const { parent } = use;
  const isWhole = isCallable && (ts.isTypeReferenceNode(parent) || ts.isTypeQueryNode(parent));
  rewrite.replace(use, isWhole ? `${importName}.default` : importName);
  if (isWhole && ts.isTypeReferenceNode(parent)) rewrite.wrap(parent, "InstanceType<typeof ", ">");
}
