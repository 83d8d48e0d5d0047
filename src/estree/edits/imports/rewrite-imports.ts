import type { TSESTree } from "@typescript-eslint/utils";
import { getAccessChain, isCompared, isInNarrowingTest } from "../../syntax/evaluation/inference-uses.ts";
import { isExportUse } from "../../syntax/modules/exports.ts";
import { HOISTED_CALLS, getImportOrigin, isAlias, isInMockFactory } from "../../syntax/modules/imports.ts";
import { getParentAccess, isCalled, isInType, isWritten } from "../../syntax/names/access.ts";
import { type Binding, getBindings, isCaptured, Meaning, type BindingUse } from "../../syntax/names/bindings.ts";
import { isInMetadata } from "../../syntax/names/metadata.ts";
import { isAmbient } from "../../syntax/names/namespaces.ts";
import { hasErrorSuppression, isSuppression } from "../../syntax/text/comments.ts";
import { getJsDocTypeNames } from "../../syntax/text/jsdoc.ts";
import { getLineIndent } from "../../../text/lines.ts";
import { isComponent, findSection, getTemplateNames } from "../../syntax/text/sections.ts";
import { getCodeStyle } from "../../syntax/text/style.ts";
import { getCommentsInRange, getSourceText, getTokensInRange } from "../../syntax/text/tokens.ts";
import { Kind, getSpecifierName, type Node, type ParsedFile, memoizePerFile } from "../../syntax/tree.ts";
import type { Range } from "../../../text/range.ts";
import { renameDocLinks } from "../doc-links.ts";
import { canDeclare, isIdentifier } from "../names.ts";
import { isWholeTagName, rewriteReference } from "../text/references.ts";
import { getCommentTexts } from "../text/statements.ts";
import { insertText, type TextEdit } from "../../../text/text-edits.ts";
import { isTypeOnlySpecifier } from "./specifiers.ts";

export interface ImportSettings {
  /** Names that compiled JSX references implicitly, such as the JSX factory. */
  readonly jsxNames: readonly string[];
  /** The file is JavaScript, where the compiler reads types from JSDoc. */
  readonly hasJsDocTypes: boolean;
  /** Returns the `Meaning` flags of the export `name`. Uses of the name with any other meaning resolve to globals. */
  readonly getImportMeaning?: (specifier: string, name: string) => number;
  /** Whether the export's meanings are unknown, and a global has `localName`, so that a use may refer to either. */
  readonly isAmbiguousImport?: (specifier: string, importedName: string, localName: string) => boolean;
}

/** The names of nested aliases. An alias shadows only the meanings of its target, which may depend on another file. */
const getNestedAliasNames = memoizePerFile((file): ReadonlySet<string> => {
  const { declared, top } = getBindings(file);
  const isInnerAlias = ({ scope, declarations }: Binding): boolean =>
    scope !== top && declarations.some(({ node }) => isAlias(node));
  return new Set([...declared.values()].filter(isInnerAlias).map(({ name }) => name));
});

/** Whether the import `binding` has a use that a fix cannot rewrite or cannot resolve. */
export function hasUnrewritableUse(file: ParsedFile, binding: Binding, settings: ImportSettings): boolean {
  const { name, declarations, uses } = binding;
  const section = findSection(file, declarations[0]?.id.range ?? [0, 0]);
  // A type-only import emits no variable, so a value use resolves to the global of the same name.
  const isGlobalRead = ({ id, meaning }: BindingUse): boolean =>
    meaning === Meaning.value && !isInType(id) && !isAmbient(id);
  const imported = declarations[0] && getImportOrigin(declarations[0].node);
  const isAmbiguous =
    !!imported && imported.name !== "*" && !!settings.isAmbiguousImport?.(imported.specifier, imported.name, name);
  return (
    isAmbiguous ||
    (declarations.some(({ node }) => isTypeOnlySpecifier(node)) &&
      getImportUses(binding, settings).some(isGlobalRead)) ||
    getTemplateNames(file).has(name) ||
    (isComponent(file) && file.text.includes(`$${name}`)) ||
    settings.jsxNames.includes(name) ||
    (settings.hasJsDocTypes && getJsDocTypeNames(file).has(name)) ||
    declarations.length > 1 ||
    getNestedAliasNames(file).has(name) ||
    uses.some(({ id }) => findSection(file, id.range) !== section)
  );
}

/** Returns the uses of an import, excluding those that resolve to a global of the same name. */
export function getImportUses({ uses, declarations }: Binding, settings?: ImportSettings): BindingUse[] {
  if (uses.length === 0) return [];
  const imported = declarations[0] && getImportOrigin(declarations[0].node);
  const known =
    imported && imported.name !== "*" ? settings?.getImportMeaning?.(imported.specifier, imported.name) : undefined;
  return uses.filter(({ meaning }) => meaning & (known ?? Meaning.any));
}

function rewriteUses(file: ParsedFile, binding: Binding, text: string, settings?: ImportSettings): TextEdit[] {
  return [
    ...getImportUses(binding, settings).flatMap(({ id }) => rewriteReference(file, id, text)),
    ...renameDocLinks(file, binding.name, text),
  ];
}

/** Whether `name` is unused at the top level, and is not shadowed at any use of `binding`. */
export function canRename(file: ParsedFile, binding: Binding, name: string, settings: ImportSettings): boolean {
  const { top, globals } = getBindings(file);
  return (
    canDeclare(name) &&
    // In CommonJS output, a variable in a top-level block overwrites a listed export of the same name.
    !(getBindings(file).names.has(name) && binding.uses.some(({ id }) => isExportUse(id))) &&
    !top.locals.has(name) &&
    !binding.scope.locals.has(name) &&
    !globals.has(name) &&
    !getTemplateNames(file).has(name) &&
    !settings.jsxNames.includes(name) &&
    !(settings.hasJsDocTypes && getJsDocTypeNames(file).has(name)) &&
    !binding.uses.some(
      ({ id, scope, meaning }) =>
        isCaptured(scope, binding.scope, name, meaning | Meaning.value) || (isWholeTagName(id) && /^[a-z]/.test(name)),
    )
  );
}

export function renameBinding(file: ParsedFile, binding: Binding, name: string, settings?: ImportSettings): TextEdit[] {
  return [
    ...binding.declarations.flatMap(({ id }) => rewriteReference(file, id, name)),
    ...rewriteUses(file, binding, name, settings),
  ];
}

export function getNamedSpecifiers({ specifiers }: TSESTree.ImportDeclaration): TSESTree.ImportSpecifier[] {
  return specifiers.filter((specifier) => specifier.type === Kind.ImportSpecifier);
}

function getBracesRange(file: ParsedFile, declaration: TSESTree.ImportDeclaration): Range {
  const tokens = getTokensInRange(file, [declaration.range[0], declaration.source.range[0]]);
  const open = tokens.find(({ value }) => value === "{")?.range[0] ?? 0;
  return [open, tokens.findLast(({ value }) => value === "}")?.range[1] ?? 0];
}

/** A condition narrows an imported name, but not `module.name` if the module exports it with `export { name }`. */
function needsNarrowing(file: ParsedFile, { uses }: Binding, meaning: number): boolean {
  return uses.some(({ id }) => {
    // A condition on `shape.kind` narrows `shape`, whereas `Kind.Circle` is only a constant.
    const member = meaning & Meaning.namespace ? undefined : getParentAccess(id)?.node;
    return (isInNarrowingTest(file, id) || (!!member && isInNarrowingTest(file, member))) && uses.at(-1)?.id !== id;
  });
}

export interface NamespaceImport {
  readonly edits: TextEdit[];
  /** Names that cannot be rewritten to `name.member`, and remain in a separate import. */
  readonly kept: readonly string[];
}

/**
 * Converts `import { a, b }` to `import * as name`. Returns undefined if a `@ts-` comment applies to one of its lines.
 */
export function toNamespaceImport(
  file: ParsedFile,
  declaration: TSESTree.ImportDeclaration,
  name: string,
  settings: ImportSettings & { readonly usesThis: ReadonlySet<string> },
): NamespaceImport | undefined {
  const braces = getBracesRange(file, declaration);
  if (hasErrorSuppression(file, declaration) || getCommentsInRange(file, declaration.range).some(isSuppression))
    return undefined;

  const needsLocalName = (binding: Binding, imported: string, use: Node): boolean =>
    isExportUse(use) ||
    isWritten(use) ||
    isInMockFactory(use) ||
    (declaration.importKind !== "type" &&
      binding.declarations.some(({ node }) => isTypeOnlySpecifier(node)) &&
      isInMetadata(use)) ||
    (isCalled(use) && settings.usesThis.has(imported)) ||
    HOISTED_CALLS.includes(`${binding.name}.${getParentAccess(use)?.name ?? ""}`);
  // Two local names for one export would become the same expression, so narrowing one would also narrow the other.
  const isNarrowedByName = new Map<string, boolean>();
  const isNarrowed = (use: Node): boolean => isCompared(use) || isWritten(getAccessChain(use).end);
  const kept: TSESTree.ImportSpecifier[] = [];
  const edits = getNamedSpecifiers(declaration).flatMap((specifier) => {
    const binding = getBindings(file).declared.get(specifier.local);
    const imported = getSpecifierName(specifier.imported);
    if (binding?.uses.length === 0 && imported === "default" && !hasUnrewritableUse(file, binding, settings)) return [];
    const canQualify =
      binding &&
      isIdentifier(imported) &&
      imported !== "default" &&
      !hasUnrewritableUse(file, binding, settings) &&
      !needsNarrowing(file, binding, settings.getImportMeaning?.(declaration.source.value, imported) ?? Meaning.any) &&
      !binding.uses.some(({ id }) => needsLocalName(binding, imported, id));
    const narrows = binding?.uses.some(({ id }) => isNarrowed(id)) ?? false;
    const joinsAnother = isNarrowedByName.has(imported) && (narrows || isNarrowedByName.get(imported));
    if (canQualify && !joinsAnother) {
      isNarrowedByName.set(imported, narrows);
      return rewriteUses(file, binding, `${name}.${imported}`, settings);
    }
    kept.push(specifier);
    return [];
  });

  const { lineBreak } = getCodeStyle(file);
  const separator = lineBreak + getLineIndent(file.text, declaration.range[0]);
  const printSpecifier = (specifier: Node): string =>
    getTokensInRange(file, specifier.range)
      .map((token) => getSourceText(file, token))
      .join(" ");
  const sourceTokens = getTokensInRange(file, [declaration.source.range[0], declaration.range[1]]).filter(
    ({ value }) => value !== ";",
  );
  const from = file.text.slice(declaration.source.range[0], sourceTokens.at(-1)?.range[1]);
  const keyword = declaration.importKind === "type" ? "import type" : "import";
  const above = [
    ...getCommentTexts(file, braces),
    ...(kept.length > 0
      ? [`${keyword} { ${kept.map(printSpecifier).join(", ")} } from ${from}${getCodeStyle(file).semicolon}`]
      : []),
  ];
  const before = /\w/.test(file.text.charAt(braces[0] - 1));
  const after = /\w/.test(file.text.charAt(braces[1]));
  return {
    kept: kept.map(({ local }) => local.name),
    edits: [
      insertText(declaration.range[0], above.map((line) => line + separator).join("")),
      { range: braces, text: `${before ? " " : ""}* as ${name}${after ? " " : ""}` },
      ...edits,
    ],
  };
}
