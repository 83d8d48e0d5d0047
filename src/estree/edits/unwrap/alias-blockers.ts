import { getImportOrigin, isAlias } from "../../syntax/modules/imports.ts";
import { isInType } from "../../syntax/names/access.ts";
import { resolveAliasBinding, type Binding, getBindings, lookUpBinding, Meaning } from "../../syntax/names/bindings.ts";
import { isErasedDeclaration } from "../../syntax/names/namespaces.ts";
import { containsRange, hasExportKeyword, type Node, type ParsedFile, memoizePerFile } from "../../syntax/tree.ts";
import { ALIAS_SUBJECT, createEditBlocker, type EditBlocker } from "../blockers.ts";
import type { Container, ContainerMember } from "./container.ts";
import { canRunBefore } from "./early-reads.ts";

/**
 * An alias copies its target when its statement runs, so it is undefined if it is read earlier or precedes `target`.
 */
export function findEarlyAliasBlocker(file: ParsedFile, alias: Binding, target: Binding): EditBlocker | undefined {
  const statement = alias.declarations[0]?.node;
  const reads = alias.uses.filter(({ id }) => !isInType(id));
  if (!statement || reads.length === 0 || !(target.meaning & Meaning.value)) return undefined;
  const isAboveTarget = target.declarations.every(
    ({ node }) => isErasedDeclaration(node) || node.range[0] > statement.range[0],
  );
  if (isAboveTarget) return createEditBlocker("readEarly", target.name, statement);
  const early = reads.find(({ id, scope }) => canRunBefore(file, { node: id, scope }, statement.range[0]));
  return early && createEditBlocker("readEarly", alias.name, early.id);
}

/**
 * Whether an alias shares its name with an outer declaration. Resolving its uses then requires the type checker, and
 * may differ at run time.
 */
export function isAmbiguousAlias(file: ParsedFile, { name, scope, declarations }: Binding): boolean {
  const hasOuterDeclaration =
    (!!scope.upper && !!lookUpBinding(scope.upper, name, Meaning.any)) || getBindings(file).globals.has(name);
  return hasOuterDeclaration && declarations.some(({ node }) => isAlias(node));
}

const getAmbiguousAliases = memoizePerFile((file) =>
  [...getBindings(file).declared.values()].filter((each) => isAmbiguousAlias(file, each)),
);

export function findAmbiguousAliasBlocker(
  file: ParsedFile,
  { name, nodes, aliases }: Container,
): EditBlocker | undefined {
  const isInvolved = (node: Node): boolean =>
    [...nodes, ...aliases].some(({ range }) => containsRange(range, node.range));
  const alias = getAmbiguousAliases(file).find(
    (each) => each.name === name || each.declarations.some(({ node }) => isInvolved(node)),
  );
  return alias && createEditBlocker("unsupportedMember", ALIAS_SUBJECT, alias.declarations[0]?.node ?? file.ast);
}
/** `export import` always reads its target, which prevents import elision. An unexported alias may not. */
export function findElisionBlocker(
  file: ParsedFile,
  unexported: readonly ContainerMember[],
  keepsImports = false,
): EditBlocker | undefined {
  for (const { name, declarations } of keepsImports ? [] : unexported) {
    const [node] = declarations;
    const alias = node && isAlias(node) && hasExportKeyword(node) ? getBindings(file).declared.get(node.id) : undefined;
    const target = alias && resolveAliasBinding(alias)?.declarations[0]?.node;
    if (node && alias && (!target || getImportOrigin(target))) return createEditBlocker("elision", name, node);
  }
  return undefined;
}
