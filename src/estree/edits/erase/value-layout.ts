import { Effect, getStatementEffect } from "../../syntax/evaluation/effects.ts";
import { isInType } from "../../syntax/names/access.ts";
import { Meaning } from "../../syntax/names/bindings.ts";
import { getAncestorNodes, containsRange, isFunction, Kind } from "../../syntax/tree.ts";
import { type EditBlocker, createEditBlocker } from "../blockers.ts";
import type { MemberReference } from "../unwrap/container.ts";
import { canRunBefore } from "../unwrap/early-reads.ts";
import { type NamespaceContents, isUnqualified } from "./contents.ts";
import { planObjectLayout } from "./object-layout.ts";
import { planHostLayout } from "./host-layout.ts";
import type { EraseSettings, ObjectUsage } from "./settings.ts";
import { isWideningReference } from "./value-types.ts";
import { isLocalUse, isShadowed, canBeReplaced, type ValueLayout } from "./value-uses.ts";

/**
 * The properties for `const a = 1, b = a` are assigned after the statement, so references inside it must read the
 * variables. Adds those references to `direct`, and returns a blocker for any other read during the statement.
 */
function readBetweenDeclarators(
  { file, container, binding }: NamespaceContents,
  { assigned }: ValueLayout,
  direct: Set<MemberReference>,
): EditBlocker | undefined {
  for (const { node, statement, variable, references, name } of assigned) {
    const isAlone =
      node.type !== Kind.VariableDeclarator ||
      (node.id.type === Kind.Identifier && node.parent.declarations.length === 1);
    if (variable ?? isAlone) continue;
    const isOwn = ({ node: use }: MemberReference): boolean =>
      containsRange(statement.range, use.range) && ![...getAncestorNodes(use)].some(isFunction);
    for (const reference of references.filter(isOwn)) direct.add(reference);
    const hasSideEffect = getStatementEffect(file, statement) === Effect.acts;
    const canRunDuringStatement = (use: MemberReference): boolean =>
      !direct.has(use) && (isOwn(use) || (hasSideEffect && canRunBefore(file, use, statement.range[1])));
    const read = references.find(canRunDuringStatement);
    const objectUse = container.objectUses.find(canRunDuringStatement);
    if (read) return createEditBlocker("readEarly", name, read.node);
    if (objectUse) return createEditBlocker("readEarly", binding.name, objectUse.node);
  }
  return undefined;
}

export function planValueLayout(
  contents: NamespaceContents,
  settings: EraseSettings,
  usage: ObjectUsage,
): ValueLayout | EditBlocker {
  const placement = contents.host
    ? planHostLayout(contents, settings, usage)
    : planObjectLayout(contents, settings, usage);
  if ("reason" in placement) return placement;
  const direct = new Set(placement.direct);
  for (const value of placement.hoisted) {
    const isAssigned = placement.assigned.has(value);
    for (const reference of value.references.filter(isUnqualified)) {
      // Accessors keep a property in sync with its variable, whereas an assigned property only copies the initial
      // value.
      const isSame = value.isMutable
        ? !isAssigned
        : !canBeReplaced(value, usage) || isWideningReference(contents, value, reference);
      const isShadow = isShadowed(contents, reference, Meaning.value);
      if (isSame || isLocalUse(value, reference) || isInType(reference.node)) direct.add(reference);
      else if (isShadow) return createEditBlocker("needsNewName", contents.binding.name, reference.node);
    }
  }
  return readBetweenDeclarators(contents, placement, direct) ?? { ...placement, direct };
}
