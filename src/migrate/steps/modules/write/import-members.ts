import { findDocLinks } from "../../../../estree/edits/doc-links.ts";
import { canRename, hasUnrewritableUse } from "../../../../estree/edits/imports/rewrite-imports.ts";
import {
  isTypeOnlySpecifier,
  replaceSpecifiers,
  getSpecifierSeparator,
  getModuleSourceText,
} from "../../../../estree/edits/imports/specifiers.ts";
import { createUniqueName, prependContainerName, toUpperFirst } from "../../../../estree/edits/names.ts";
import { isWholeTagName, rewriteReference } from "../../../../estree/edits/text/references.ts";
import { replaceKeepingComments } from "../../../../estree/edits/text/statements.ts";
import { isJavaScriptFile } from "../../../../file-system/paths.ts";
import { isAlias } from "../../../../estree/syntax/modules/imports.ts";
import { getParentAccess } from "../../../../estree/syntax/names/access.ts";
import { getBindings, Meaning, type BindingUse } from "../../../../estree/syntax/names/bindings.ts";
import { isErased } from "../../../../estree/syntax/names/metadata.ts";
import { getRangeWithComments } from "../../../../estree/syntax/text/comments.ts";
import { getCommentsInRange, getSourceText } from "../../../../estree/syntax/text/tokens.ts";
import { Kind } from "../../../../estree/syntax/tree.ts";
import type ts from "../../../../compiler/typescript.cjs";
import type { Draft } from "./draft.ts";
import type { ExportedContainer } from "./exported-container.ts";
import { getParentImport, isNamedImport } from "./rewrite-importers.ts";

/** Maps each public member's name to its export name. */
export type NewNames = ReadonlyMap<string, string>;

/**
 * Replaces `import { Length }` with an import of the members that the file uses. The original specifier remains if
 * `isKept` returns true for a use. Returns false if a use cannot be rewritten.
 */
export function importMembers(
  { module, binding: container }: Pick<ExportedContainer, "module" | "binding">,
  draft: Draft,
  imported: ts.Node,
  newNames: NewNames,
  isKept: (use: BindingUse) => boolean = () => false,
): boolean {
  const { file, tree, node } = module.locateNode(imported, isNamedImport);
  const settings = { jsxNames: module.getJsxNames(tree), hasJsDocTypes: isJavaScriptFile(file) };
  const binding = getBindings(tree).declared.get(node.local);
  if (!binding || hasUnrewritableUse(tree, binding, settings)) return false;
  const usesByMember = new Map<string, BindingUse[]>();
  const moved = binding.uses.filter((use) => !isKept(use));
  const keepsSpecifier = moved.length < binding.uses.length;
  if (keepsSpecifier && moved.length === 0) return true;
  for (const use of moved) {
    const access = getParentAccess(use.id);
    if (!access || !newNames.has(access.name) || (access.node.parent && isAlias(access.node.parent))) return false;
    usesByMember.getOrInsert(access.name, []).push(use);
  }

  const statement = getParentImport(node);
  const locals = new Map<string, string>();
  const list = [...usesByMember].map(([member, uses]) => {
    const exported = newNames.get(member) ?? member;
    const references = uses.map(({ id }) => getParentAccess(id)?.node ?? id);
    const isTag = references.some(isWholeTagName);
    const asMember = { ...binding, uses: uses.map((use) => ({ ...use, meaning: Meaning.any })) };
    const isFree =
      canRename(tree, asMember, exported, settings) &&
      !(keepsSpecifier && exported === binding.name) &&
      !draft.hasRegisteredName(file, exported) &&
      !(isTag && /^[a-z]/.test(exported));
    const qualified = prependContainerName(container.name, member);
    const local = isFree
      ? exported
      : createUniqueName(
          isTag ? toUpperFirst(qualified) : qualified,
          (name) => getBindings(tree).names.has(name) || draft.hasRegisteredName(file, name),
        );
    draft.registerName(file, local);
    locals.set(member, local);
    draft.addEdits(
      file,
      references.flatMap((reference) => rewriteReference(tree, reference, local)),
    );
    const needsTypeModifier =
      statement.importKind !== "type" &&
      (isTypeOnlySpecifier(node) || uses.every(({ id }) => isErased(id, container.members.get(member))));
    return (needsTypeModifier ? "type " : "") + (local === exported ? local : `${exported} as ${local}`);
  });
  for (const {
    start,
    path: [object = "", member = ""],
  } of findDocLinks(tree, binding.name)) {
    const text = locals.get(member) ?? newNames.get(member);
    if (text !== undefined) draft.addEdits(file, [{ range: [start, start + object.length + 1 + member.length], text }]);
  }

  const from = getModuleSourceText(tree, statement);
  const needsSideEffectImport =
    module.options.verbatimModuleSyntax && statement.importKind !== "type" && statement.specifiers.length === 1;
  // An unused import is removed, unless it has comments or is the only statement that makes the file a module.
  const isNeeded =
    statement.specifiers.length === 1 &&
    (getCommentsInRange(tree, getRangeWithComments(tree, statement)).length > 0 ||
      !tree.ast.body.some((other) => other !== statement && /^(Import|Export)/.test(other.type)));
  const names = list.length > 0 ? `{ ${list.join(", ")} }` : "{}";
  const declaration = `import ${statement.importKind === "type" ? "type " : ""}${names} from ${from}`;
  const lines =
    list.length === 0 && needsSideEffectImport ? [`import ${from}`] : list.length > 0 || isNeeded ? [declaration] : [];

  const fitsInList = node.type === Kind.ImportSpecifier && list.length > 0;
  draft.addEdits(
    file,
    fitsInList
      ? [
          replaceKeepingComments(
            tree,
            node.range,
            [...(keepsSpecifier ? [getSourceText(tree, node)] : []), ...list].join(getSpecifierSeparator(tree, node)),
          ),
        ]
      : replaceSpecifiers(tree, statement, keepsSpecifier ? [] : [node], lines),
  );
  return true;
}
