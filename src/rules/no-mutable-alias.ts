import type { TSESTree } from "@typescript-eslint/utils";
import { rewriteReference } from "../estree/edits/text/references.ts";
import { removeStatement } from "../estree/edits/text/statements.ts";
import type { TextEdit } from "../text/text-edits.ts";
import { createRule } from "../plugin/create-rule.ts";
import { createFix } from "../plugin/fixes.ts";
import type { LintedFile } from "../plugin/linted-file.ts";
import { isProjectOfScripts, getScriptIndex } from "../analysis/scripts/script-index.ts";
import { isExported } from "../estree/syntax/modules/exports.ts";
import { getImportOrigin, isAlias } from "../estree/syntax/modules/imports.ts";
import { resolveBinding, isInType, getDottedPath } from "../estree/syntax/names/access.ts";
import {
  type Binding,
  getBindings,
  isMutable,
  lookUpBinding,
  Meaning,
  type BindingUse,
} from "../estree/syntax/names/bindings.ts";
import { resolveGlobalUse } from "../estree/syntax/names/global-paths.ts";
import { isAmbient } from "../estree/syntax/names/namespaces.ts";
import { getTemplateNames } from "../estree/syntax/text/sections.ts";
import type { Node } from "../estree/syntax/tree.ts";

function isMutableGlobal({ disk, isModule }: LintedFile, use: BindingUse, name: Node): boolean {
  const { owner } = disk;
  const index = owner && (!isModule || isProjectOfScripts(owner)) ? getScriptIndex(owner) : undefined;
  const found = index && resolveGlobalUse(use, (path) => index.declarers.has(path));
  return found?.node === name && (index?.declarers.get(found.path)?.some((value) => value.isMutable) ?? false);
}

/**
 * Whether `name`, followed by `trailingMembers`, resolves to a `let` or `var` in this file, an import or another
 * script.
 */
function isMutablePath(linted: LintedFile, name: Node, trailingMembers: readonly string[], depth = 0): boolean {
  const { file, disk } = linted;
  const { root, names } = getDottedPath(name);
  const members = [...names.slice(1), ...trailingMembers];
  const use = getBindings(file).uses.get(root);
  const own = trailingMembers.reduce((binding, member) => binding?.members.get(member), resolveBinding(file, name));
  if (own || !use) return own !== undefined && isMutable(own);
  const declaration = use.binding?.declarations[0]?.node;
  if (declaration && isAlias(declaration))
    return depth < 8 && isMutablePath(linted, declaration.moduleReference, members, depth + 1);
  const imported = declaration && getImportOrigin(declaration);
  if (!imported)
    return trailingMembers.length === 0 && (!use.binding || !linted.isModule) && isMutableGlobal(linted, use, name);
  const path = imported.name === "*" ? members : [imported.name, ...members];
  return disk.getImportedEntity(imported.specifier, ...path)?.declarations.some((each) => each.isMutable) ?? false;
}

function inlineAlias(
  { file }: LintedFile,
  node: TSESTree.TSImportEqualsDeclaration,
  alias: Binding,
): TextEdit[] | undefined {
  const { root, names } = getDottedPath(node.moduleReference);
  const container = getBindings(file).uses.get(root)?.binding;
  const isShadowed = alias.uses.some(({ scope }) => lookUpBinding(scope, names[0] ?? "", Meaning.value) !== container);
  if (isShadowed || isExported(alias) || getTemplateNames(file).has(alias.name)) return undefined;
  return [removeStatement(file, node), ...alias.uses.flatMap(({ id }) => rewriteReference(file, id, names.join(".")))];
}

export const noMutableAlias = createRule<[], "stale" | "useOriginal">({
  name: "no-mutable-alias",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow import aliases of mutable variables",
      presets: { recommended: true, scripts: true, strict: true },
    },
    hasSuggestions: true,
    schema: [],
    messages: {
      stale:
        "`{{name}}` is a copy of `{{original}}`, and is not updated when that variable is reassigned. Use `{{original}}` itself.",
      useOriginal: "Use `{{original}}` wherever the alias is used.",
    },
  },
  create: (context, linted) => ({
    TSImportEqualsDeclaration(node) {
      const { file, disk } = linted;
      if (!isAlias(node) || disk.isDeclaration || isAmbient(node)) return;
      const alias = getBindings(file).declared.get(node.id);
      const isOnlyType =
        alias && !isExported(alias) && alias.uses.length > 0 && alias.uses.every(({ id }) => isInType(id));
      if (!alias || isOnlyType || !isMutablePath(linted, node.moduleReference, [])) return;
      const data = { name: alias.name, original: getDottedPath(node.moduleReference).names.join(".") };
      const edits = inlineAlias(linted, node, alias);
      context.report({
        node,
        messageId: "stale",
        data,
        suggest: edits ? [{ messageId: "useOriginal", data, fix: createFix(file, edits) }] : [],
      });
    },
  }),
});
