import type { TSESTree } from "@typescript-eslint/utils";
import { isExported } from "../../syntax/modules/exports.ts";
import { isAlias } from "../../syntax/modules/imports.ts";
import { resolveBinding, resolveMemberChain, isInType, getDottedPath } from "../../syntax/names/access.ts";
import { type Binding, getBindings, Meaning, type BindingUse } from "../../syntax/names/bindings.ts";
import { isInstantiated, isNamespace } from "../../syntax/names/namespaces.ts";
import {
  getAncestorNodes,
  hasExportKeyword,
  Kind,
  type Node,
  type ParsedFile,
  unwrapExport,
} from "../../syntax/tree.ts";
import { createEditBlocker, type EditBlocker, toRuleMessages } from "../blockers.ts";
import { findEarlyAliasBlocker } from "../unwrap/alias-blockers.ts";
import { canRunBefore } from "../unwrap/early-reads.ts";

export type ImportEqualsNode = TSESTree.TSImportEqualsDeclaration;
/** Each `cause` completes the sentence "There is no fix, because …". */
export const ALIAS_BLOCKER_TEMPLATES = {
  unknownTarget: {
    cause: "its target is unknown without type information",
    remedy: "`ts-modules migrate` can check that",
  },
  readEarly: { cause: "{{location}} may read it, or its target, before that is initialised", remedy: "Move it up" },
  hidden: {
    cause: "the first identifier of its target is shadowed on {{location}}",
    remedy: "Rename the shadowing declaration",
  },
  noEqual: {
    cause: "code assigns it, or other files may use more of it than a `const` and a `type` provide",
    remedy: "Write its target's qualified name wherever it is used",
  },
  startsLoading: {
    cause: "the qualified name of its `const enum` would load a module whose import is now elided",
    remedy: "Import the enum by name",
  },
  lastUse: { cause: "nothing else uses its target, which `noUnusedLocals` would then reject", remedy: "Delete both" },
  lastCode: {
    cause: "its namespace contains no other code, and would no longer exist at run time",
    remedy: "Make it a `type`, if no code reads the namespace object",
  },
} as const;

export const ALIAS_BLOCKERS = toRuleMessages(ALIAS_BLOCKER_TEMPLATES);

export type AliasBlocker = EditBlocker<keyof typeof ALIAS_BLOCKERS>;

export function findAliasReadBlocker(
  file: ParsedFile,
  node: ImportEqualsNode,
  binding: Binding,
): AliasBlocker | undefined {
  const { root } = getDottedPath(node.moduleReference);
  const isQualified = (use: BindingUse): boolean =>
    !!use.binding && resolveMemberChain(use.id, use.binding).binding === binding;
  const uses = hasExportKeyword(node) ? [...getBindings(file).uses.values()].filter(isQualified) : binding.uses;
  const early = uses.find(({ id, scope }) => !isInType(id) && canRunBefore(file, { node: id, scope }, node.range[0]));
  if (early) return createEditBlocker("readEarly", binding.name, early.id);
  const read = {
    ...binding,
    uses: [...binding.uses, { id: node.id, scope: binding.scope, meaning: Meaning.value, binding }],
  };
  const isAbove = [root, node.moduleReference].some((name) => {
    const target = resolveBinding(file, name);
    return (
      target &&
      !target.declarations.some(({ node: other }) => other.parent?.type === Kind.ImportDeclaration) &&
      findEarlyAliasBlocker(file, read, target)
    );
  });
  return isAbove ? createEditBlocker("readEarly", binding.name, node) : undefined;
}

export function isLastCodeOfNamespace(statement: Node): boolean {
  const block = statement.parent?.parent;
  if (!block || !isNamespace(block)) return false;
  const body = block.body.body.filter((other) => !isAlias(unwrapExport(other)));
  return !isInstantiated({ ...block, body: { ...block.body, body } });
}

export function isUnusedAlias(file: ParsedFile, node: Node): boolean {
  return isAlias(node) && !hasExportKeyword(node) && getBindings(file).declared.get(node.id)?.uses.length === 0;
}

/** Whether `binding` is not exported, and is referenced only by unused aliases and by its own declarations. */
export function hasNoOtherUse(file: ParsedFile, binding: Binding): boolean {
  const isIgnoredUser = (node: Node): boolean =>
    isUnusedAlias(file, node) || binding.declarations.some((declaration) => declaration.node === node);
  return !isExported(binding) && binding.uses.every(({ id }) => [...getAncestorNodes(id)].some(isIgnoredUser));
}

/** Whether another alias that satisfies `by` refers to `node`. Such an alias should be replaced first. */
export function isAliased(file: ParsedFile, node: ImportEqualsNode, by: (other: Node) => boolean): boolean {
  const uses = getBindings(file).declared.get(node.id)?.uses ?? [];
  return uses.some(({ id }) => [...getAncestorNodes(id)].some((outer) => isAlias(outer) && by(outer)));
}
