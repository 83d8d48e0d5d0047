import { Effect, getStatementEffect } from "../../syntax/evaluation/effects.ts";
import { getImportCallTimes, isReachableFromExports, getPossibleLoadTimes } from "../../syntax/evaluation/load-time.ts";
import { getParentAccess, resolveMemberChain, isInType } from "../../syntax/names/access.ts";
import { type Binding, getBindings, Meaning } from "../../syntax/names/bindings.ts";
import { isInstantiated, isNamespace, isTypeOrSignature, getNamespaceSegments } from "../../syntax/names/namespaces.ts";
import { getTokenText } from "../../syntax/text/tokens.ts";
import {
  getAncestorNodes,
  containsRange,
  isFunction,
  Kind,
  type Node,
  type ParsedFile,
  getDeclarationStatement,
  getOutermostWrapper,
} from "../../syntax/tree.ts";
import { type EditBlocker, createEditBlocker } from "../blockers.ts";
import type { ContainerMember, MemberReference, UnwrapSettings } from "./container.ts";

function getRootName(node: Node): Node {
  if (node.type === Kind.MemberExpression || node.type === Kind.JSXMemberExpression) return getRootName(node.object);
  return node.type === Kind.TSQualifiedName ? getRootName(node.left) : node;
}

export function canRunBefore(file: ParsedFile, { node }: MemberReference, position: number): boolean {
  if ((getPossibleLoadTimes(file).get(getRootName(node)) ?? Infinity) >= position) return false;
  // Code outside any function or class runs in statement order, even if its enclosing declaration is reachable earlier.
  return (
    node.range[0] < position ||
    [...getAncestorNodes(node)].some((outer) => isFunction(outer) || outer.type === Kind.ClassBody)
  );
}

/** Through an import cycle, a call into another module can call back into this module before `position`. */
function canBeCalledThroughCycle(
  file: ParsedFile,
  { node }: MemberReference,
  position: number,
  { importsBack }: Partial<UnwrapSettings>,
): boolean {
  return (
    importsBack !== undefined &&
    isReachableFromExports(file, getRootName(node)) &&
    [...getImportCallTimes(file)].some(([specifier, time]) => time < position && importsBack(specifier))
  );
}

function willThrowIfUndefined(reference: Node): boolean {
  const node = getOutermostWrapper(reference);
  const { parent } = node;
  const needsValue =
    parent?.type === Kind.MemberExpression
      ? parent.object === node
      : parent !== undefined && "callee" in parent && parent.callee === node;
  return needsValue && !(parent && "optional" in parent && parent.optional);
}

/**
 * Whether a top-level container has no side effects before `declaration`. An early read would then throw on the
 * undefined container itself.
 */
function isInitialisedWithoutSideEffects(file: ParsedFile, declaration: Node): boolean {
  const block = getDeclarationStatement(declaration).parent?.parent;
  if (!block || !(isNamespace(block) || block.type === Kind.ClassDeclaration) || block.id?.type !== Kind.Identifier)
    return false;
  const binding = getBindings(file).declared.get(block.id);
  return (
    binding?.declarations.length === 1 &&
    !binding.scope.upper &&
    binding.uses.every(({ id }) => isInType(id) || willThrowIfUndefined(id)) &&
    block.body.body.every(
      (node) => node.range[0] > declaration.range[0] || getStatementEffect(file, node) !== Effect.acts,
    )
  );
}

/**
 * Finds a read of `member` before its initialisation. A property is `undefined` then, whereas a variable throws and a
 * function declaration is already hoisted.
 */
export function findEarlyMemberRead(
  file: ParsedFile,
  member: ContainerMember,
  settings: Partial<UnwrapSettings>,
): MemberReference | undefined {
  const declaration = member.declarations.find((node) => !isTypeOrSignature(node));
  if (!declaration || !(member.meaning & Meaning.value)) return undefined;
  // Such a read throws both before and after the rewrite, so only a `catch` can distinguish the two errors.
  const willThrowRegardless = ({ node }: MemberReference): boolean =>
    declaration.type === Kind.VariableDeclarator && willThrowIfUndefined(node) && !getTokenText(file).includes(" try ");
  const isEarly = (reference: MemberReference, position: number): boolean =>
    (canRunBefore(file, reference, position) || canBeCalledThroughCycle(file, reference, position, settings)) &&
    // This use would already throw if a library ran it early, so only calls that can be traced are considered.
    !(
      settings.getTracedLoadTime &&
      (willThrowIfUndefined(reference.node) || isInitialisedWithoutSideEffects(file, declaration)) &&
      settings.getTracedLoadTime(reference.node.range[0], willThrowRegardless(reference)) >= position
    );
  if (declaration.type === Kind.MethodDefinition || declaration.type === Kind.PropertyDefinition) {
    // Code outside a class cannot reference it until its definition has been evaluated.
    const { range } = declaration.parent;
    const inside = declaration.type === Kind.MethodDefinition ? range[0] : declaration.range[1];
    return member.references.find((each) => isEarly(each, containsRange(range, each.node.range) ? inside : range[1]));
  }
  const block = getDeclarationStatement(declaration).parent;
  const isVariable = declaration.type === Kind.VariableDeclarator;
  // Enum and namespace objects exist before their bodies run.
  const hasOpenBody = declaration.type === Kind.TSEnumDeclaration || declaration.type === Kind.TSModuleDeclaration;
  // They compile to `let` inside a namespace and to `var` outside, so even early reads of local ones would change.
  if (!member.isProperty && !hasOpenBody) return undefined;
  const readyAt = hasOpenBody ? declaration.range[0] : declaration.range[1];
  return member.references.find((reference) => {
    const isLocalUse =
      !isVariable &&
      !hasOpenBody &&
      reference.node === getRootName(reference.node) &&
      block &&
      containsRange(block.range, reference.node.range);
    // Of the types in a decorated signature, only classes are read at run time.
    const isRead = member.kind === "class" || !isInType(reference.node);
    return isRead && !isLocalUse && isEarly(reference, readyAt);
  });
}

/**
 * The compiler rejects the forward reference `Inner.later` in a static initialiser, but accepts `Outer.Inner.later`.
 */
export function findEarlyStaticRead(file: ParsedFile, { references }: ContainerMember): MemberReference | undefined {
  return references.find(({ node }) => {
    const root = getRootName(node);
    const start =
      root === node || isInType(node) || !getParentAccess(node) ? undefined : getBindings(file).uses.get(root)?.binding;
    const declaration = start && resolveMemberChain(root, start).binding.declarations[0]?.node;
    if (!declaration || declaration.range[0] < node.range[0]) return false;
    const enclosingMember = [...getAncestorNodes(node)].find(
      (outer) => isFunction(outer) || outer.parent?.type === Kind.ClassBody,
    );
    return (
      enclosingMember?.type === Kind.StaticBlock ||
      (enclosingMember?.type === Kind.PropertyDefinition && enclosingMember.static)
    );
  });
}

/**
 * Each block that reopens a nested namespace or enum has its own variable for it, uninitialised before that statement.
 */
export function findReopenedBlockBlocker(
  file: ParsedFile,
  { name, declarations, uses }: Binding,
): EditBlocker | undefined {
  const emitted = declarations.filter(({ id, node }) =>
    isNamespace(node) ? getNamespaceSegments(node)[0] === id && isInstantiated(node) : !isTypeOrSignature(node),
  );
  const firstInBlock = new Map(emitted.toReversed().map(({ node }) => [getDeclarationStatement(node).parent, node]));
  for (const [block, node] of declarations.length > 1 ? firstInBlock : []) {
    if (!block || !(isNamespace(node) || node.type === Kind.TSEnumDeclaration)) continue;
    const early = uses.find(
      ({ id, scope }) => containsRange(block.range, id.range) && canRunBefore(file, { node: id, scope }, node.range[0]),
    );
    if (early) return createEditBlocker("readEarly", name, early.id);
  }
  return undefined;
}
