import { type EditBlocker, createEditBlocker, isEditBlocker } from "../../../../estree/edits/blockers.ts";
import { replaceSpecifiers } from "../../../../estree/edits/imports/specifiers.ts";
import { removeStatement } from "../../../../estree/edits/text/statements.ts";
import { insertText, type TextEdit } from "../../../../text/text-edits.ts";
import type { Container } from "../../../../estree/edits/unwrap/container.ts";
import { createContainer, type UnwrapResult, type Unwrapper } from "../../../../estree/edits/unwrap/unwrap.ts";
import { isExportUse } from "../../../../estree/syntax/modules/exports.ts";
import { isImport } from "../../../../estree/syntax/modules/imports.ts";
import { type Binding, Meaning } from "../../../../estree/syntax/names/bindings.ts";
import { getCodeStyle } from "../../../../estree/syntax/text/style.ts";
import {
  containsRange,
  Kind,
  getSpecifierName,
  type Node,
  type ParsedFile,
  getDeclarationStatement,
} from "../../../../estree/syntax/tree.ts";
import type { Importers } from "../read/importers.ts";
import type { ModuleAnalysis } from "../read/module-analysis.ts";

/** An exported namespace or static-only class. */
export interface ExportedContainer {
  readonly module: ModuleAnalysis;
  readonly binding: Binding;
  /** The name that it is exported under, if there is exactly one. */
  readonly exportName: string | undefined;
  readonly importers: Importers;
  readonly unwrapper: Unwrapper;
}

export function getBindingExportNames({ name, declarations, uses }: Binding): string[] {
  const declared = declarations
    .map(({ node }) => getDeclarationStatement(node).type)
    .flatMap((type) =>
      type === Kind.ExportNamedDeclaration ? name : type === Kind.ExportDefaultDeclaration ? "default" : [],
    );
  const listed = uses.flatMap(({ id: { parent } }) => {
    if (parent.type === Kind.ExportSpecifier) return getSpecifierName(parent.exported);
    return parent.type === Kind.ExportDefaultDeclaration
      ? "default"
      : parent.type === Kind.TSExportAssignment
        ? "="
        : [];
  });
  return [...new Set([...declared, ...listed])];
}

export const isTypeOnlyContainer = ({ meaning }: Binding): boolean => !(meaning & Meaning.value);

export interface UnwrappedExports extends UnwrapResult {
  readonly container: Container;
}

/** Appends `export {}` if the container was the file's only import or export. */
function markAsModule(tree: ParsedFile, { declarations, uses }: Binding): TextEdit[] {
  const removedNodes = [...declarations.map(({ node }) => node), ...uses.map(({ id }) => id).filter(isExportUse)];
  const isRemainingModuleSyntax = (statement: Node): boolean =>
    (isImport(statement) || statement.type.startsWith("Export")) &&
    !removedNodes.some(({ range }) => containsRange(statement.range, range));
  if (tree.ast.body.some(isRemainingModuleSyntax)) return [];
  const { lineBreak, semicolon } = getCodeStyle(tree);
  return [
    insertText(tree.text.length, `${tree.text.endsWith("\n") ? "" : lineBreak}export {}${semicolon}${lineBreak}`),
  ];
}

/** Exports the public members from the file, and removes the container from export lists. */
export function unwrapAsExports(
  tree: ParsedFile,
  binding: Binding,
  unwrapper: Unwrapper,
): UnwrappedExports | EditBlocker {
  const originalContainer = createContainer(tree, binding, true);
  if (isEditBlocker(originalContainer)) return originalContainer;
  const container = {
    ...originalContainer,
    objectUses: originalContainer.objectUses.filter(({ node }) => !isExportUse(node)),
  };
  const unwrapped = unwrapper.unwrap(container);
  if (isEditBlocker(unwrapped)) return unwrapped;
  // A renamed `const enum` needs an export list, and reading it through one would start to load the module.
  const isConstEnum = (node: Node): boolean => node.type === Kind.TSEnumDeclaration && node.const;
  for (const [{ name, isPublic, declarations }, newName] of unwrapped.names)
    if (isPublic && newName !== name && unwrapper.settings.exports === "old-names" && declarations.some(isConstEnum))
      return createEditBlocker("needsNewName", name, declarations[0] ?? tree.ast);
  const exportListEdits = binding.uses.flatMap(({ id: { parent } }): TextEdit[] => {
    if (parent.type === Kind.ExportSpecifier) return replaceSpecifiers(tree, parent.parent, [parent], []);
    return parent.type === Kind.ExportDefaultDeclaration ? [removeStatement(tree, parent)] : [];
  });
  const moduleMarkerEdits =
    unwrapper.settings.keepsName || container.members.some(({ isPublic }) => isPublic)
      ? []
      : markAsModule(tree, binding);
  return { ...unwrapped, container, edits: [...unwrapped.edits, ...exportListEdits, ...moduleMarkerEdits] };
}
