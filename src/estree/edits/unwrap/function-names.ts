import { Effect, getStatementEffect } from "../../syntax/evaluation/effects.ts";
import { isCalled, isInType, getDottedPath } from "../../syntax/names/access.ts";
import { lookUpBinding, Meaning, getEnclosingScope } from "../../syntax/names/bindings.ts";
import { isAnonymousFunction, isNameDefinition } from "../../syntax/names/function-names.ts";
import { getVariableInitializer, type VariableNode } from "../../syntax/names/variables.ts";
import { Kind, type Node, type ParsedFile, getOutermostWrapper } from "../../syntax/tree.ts";
import type { ContainerMember, UnwrapSettings } from "./container.ts";
import { isNamePropertyRead } from "./member-blockers.ts";

/*
 * A namespace's `export const f = () => 1` is compiled to `N.f = () => 1`, whose `name` is empty. As a variable or a key
 * of an object literal, the function would infer its `name` from that identifier.
 */

/** Whether code in the repository, or a consumer of its package, can read the `name` of `member`. */
export function isNameObservable(file: ParsedFile, member: ContainerMember, settings: UnwrapSettings): boolean {
  const escapesThroughThis = member.references.some(
    ({ node }) => getDottedPath(node).root.type === Kind.ThisExpression && !isCalled(node) && !isInType(node),
  );
  return escapesThroughThis || isNamePropertyRead(file, member) || (settings.canReadName?.(member) ?? true);
}

/**
 * Finds the declaration that initialises `member` with an anonymous function, unless a statement defines its `name`.
 */
function findFunctionVariable({ declarations, references }: ContainerMember): VariableNode | undefined {
  if (references.some(({ node }) => isNameDefinition(node.parent))) return undefined;
  return declarations
    .filter((node) => node.type === Kind.VariableDeclarator || node.type === Kind.PropertyDefinition)
    .find((node) => isAnonymousFunction(getVariableInitializer(node)));
}

export function hasObservableFunctionName(
  file: ParsedFile,
  member: ContainerMember,
  settings: UnwrapSettings,
): boolean {
  return findFunctionVariable(member) !== undefined && isNameObservable(file, member, settings);
}

/** Returns the function's `name` before unwrapping, or undefined if it depends on how class fields are lowered. */
function getOriginalName(
  member: ContainerMember,
  declaration: VariableNode,
  settings: UnwrapSettings,
): string | undefined {
  if (declaration.type === Kind.VariableDeclarator) return member.isProperty ? "" : member.name;
  const isPrivate = declaration.key.type === Kind.PrivateIdentifier;
  if (settings.classFields === "native") return isPrivate ? `#${member.name}` : member.name;
  return settings.classFields === "assigned" && !isPrivate ? "" : undefined;
}

function isAssignedAnonymousFunction(reference: Node): boolean {
  const target = getOutermostWrapper(reference);
  const { parent } = target;
  return parent?.type === Kind.AssignmentExpression && parent.left === target && isAnonymousFunction(parent.right);
}

export interface NameRestoration {
  readonly declaration: VariableNode;
  readonly originalName: string;
}

/**
 * Plans the statement that preserves the `name` of the function in `member` after unwrapping. Returns undefined if no
 * statement is needed, and "impossible" if no statement can preserve it.
 */
export function planNameRestoration(
  file: ParsedFile,
  member: ContainerMember,
  isRenamed: boolean,
  settings: UnwrapSettings,
): NameRestoration | "impossible" | undefined {
  const isReassigned =
    (member.isProperty || isRenamed) && member.references.some(({ node }) => isAssignedAnonymousFunction(node));
  if (isReassigned && isNameObservable(file, member, settings)) return "impossible";

  const declaration = findFunctionVariable(member);
  if (!declaration) return undefined;
  const originalName = getOriginalName(member, declaration, settings);
  if ((originalName === member.name && !isRenamed) || !isNameObservable(file, member, settings)) return undefined;

  const siblings = declaration.type === Kind.VariableDeclarator ? declaration.parent.declarations : [];
  const isReadFirst = siblings.some(
    (sibling) => sibling.range[0] > declaration.range[0] && getStatementEffect(file, sibling) !== Effect.none,
  );
  const isObjectShadowed = lookUpBinding(getEnclosingScope(file, declaration), "Object", Meaning.value) !== undefined;
  return originalName === undefined || isReadFirst || isObjectShadowed ? "impossible" : { declaration, originalName };
}
