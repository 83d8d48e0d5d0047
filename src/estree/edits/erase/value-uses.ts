import { getAccessChain, isInNarrowingTest } from "../../syntax/evaluation/inference-uses.ts";
import { getParentAccess, isInType, findThisUses } from "../../syntax/names/access.ts";
import { isCaptured, Meaning } from "../../syntax/names/bindings.ts";
import { hasErrorSuppression } from "../../syntax/text/comments.ts";
import { getCommentsInRange } from "../../syntax/text/tokens.ts";
import { getAncestorNodes, containsRange, isFunction, Kind } from "../../syntax/tree.ts";
import type { MemberReference } from "../unwrap/container.ts";
import { type NamespaceContents, isUnqualified, type NamespaceValue } from "./contents.ts";
import type { ObjectUsage } from "./settings.ts";
import { isLiteral, isUniqueSymbol } from "./value-types.ts";

/** How each value of a namespace is emitted. */
export interface ValueLayout {
  /**
   * Values that remain declarations in the enclosing scope, and that their properties refer to. The rest are inlined.
   */
  readonly hoisted: ReadonlySet<NamespaceValue>;
  /** Values that are assigned to the host at the position of their declaration. */
  readonly assigned: ReadonlySet<NamespaceValue>;
  /** References to a hoisted declaration. All other references access the property. */
  readonly direct: ReadonlySet<MemberReference>;
  /** The properties need explicit type declarations. */
  readonly isDeclared: boolean;
}

/** Whether the compiler emits `reference` unqualified. It qualifies references to variables and to other blocks. */
export function isLocalUse(value: NamespaceValue, reference: MemberReference): boolean {
  const block = value.statement.parent ?? value.node;
  return (
    isUnqualified(reference) &&
    value.node.type !== Kind.VariableDeclarator &&
    containsRange(block.range, reference.node.range)
  );
}

export const canBeReplaced = ({ name }: NamespaceValue, { escapes, written }: ObjectUsage): boolean =>
  escapes || written.has(name);

export function isShadowed(
  { binding, container }: NamespaceContents,
  { scope }: MemberReference,
  meaning: number,
): boolean {
  return isCaptured(scope, binding.scope, binding.name, meaning, container.scopes);
}

/** Whether `value` must remain a declaration, regardless of the host. */
export function needsDeclaration(contents: NamespaceContents, value: NamespaceValue, usage: ObjectUsage): boolean {
  const { file } = contents;
  const { node, statement, variable, references } = value;
  const headEnd = variable?.init.range[0] ?? (node.type === Kind.FunctionDeclaration ? node.id?.range[0] : undefined);
  if (headEnd === undefined || value.declarations.length > 1 || hasErrorSuppression(file, statement)) return true;
  if (getCommentsInRange(file, [statement.range[0], headEnd]).length > 0) return true;
  if (variable && getCommentsInRange(file, [variable.range[1], statement.range[1]]).length > 0) return true;
  if (references.some((reference) => isUnqualified(reference) && isShadowed(contents, reference, Meaning.value)))
    return true;
  if (variable) {
    // The narrowing of a constant persists in closures, but that of a property does not.
    const isInClosure = ({ node: use }: MemberReference): boolean =>
      [...getAncestorNodes(use)].filter(isFunction).length > 1;
    const isTestedBare = (reference: MemberReference): boolean =>
      isUnqualified(reference) &&
      [reference.node, getAccessChain(reference.node).end].some((use) => isInNarrowingTest(file, use));
    const enclosingFunctions = new Set(references.map(({ node: use }) => [...getAncestorNodes(use)].find(isFunction)));
    const isNarrowed =
      references.some(isTestedBare) &&
      (references.some(isInClosure) || (enclosingFunctions.has(undefined) && enclosingFunctions.size > 1));
    return isUniqueSymbol(value) || (!value.isMutable && !isLiteral(variable.init) && isNarrowed);
  }
  // In a method, an unannotated `this` would get the type of the object.
  const [first] = isFunction(node) ? node.params : [];
  if (findThisUses(file, node).length > 0 && !(first?.type === Kind.Identifier && first.name === "this")) return true;
  const isConstructed = ({ node: use }: MemberReference): boolean =>
    getParentAccess(use)?.name === "prototype" || /^(NewExpression|TSAsExpression)$/.test(use.parent?.type ?? "");
  const isCalledDirectly = references.some((reference) => isLocalUse(value, reference) && !isInType(reference.node));
  return (
    references.some(isConstructed) ||
    (isCalledDirectly && (canBeReplaced(value, usage) || findThisUses(file, node).length > 0))
  );
}
