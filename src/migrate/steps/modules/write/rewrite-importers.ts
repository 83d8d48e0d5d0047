import type { TSESTree } from "@typescript-eslint/utils";
import {
  isTypeOnlySpecifier,
  replaceSpecifiers,
  replaceStatement,
  getModuleSourceText,
} from "../../../../estree/edits/imports/specifiers.ts";
import { isIdentifier } from "../../../../estree/edits/names.ts";
import { findManifest } from "../../../../file-system/package-json.ts";
import { summarizeTree } from "../../../../analysis/summary/summary.ts";
import { inferImportExtension, isExtensionSample } from "../../../../analysis/runtime/import-extensions.ts";
import { formatSpecifier } from "../../../../analysis/resolve-imports.ts";
import { getOwnExportNames } from "../../../../estree/syntax/modules/exports.ts";
import { getSpecifierSamples } from "../../../../estree/syntax/modules/imports.ts";
import { formatStringLiteral, getCodeStyle } from "../../../../estree/syntax/text/style.ts";
import { getSourceText } from "../../../../estree/syntax/text/tokens.ts";
import { Kind, type Node, type ParsedFile } from "../../../../estree/syntax/tree.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Importers } from "../read/importers.ts";
import type { ModuleAnalysis } from "../read/module-analysis.ts";
import type { Draft } from "./draft.ts";
import { formatEmptyTypeList } from "../../../../estree/edits/imports/empty-type-list.ts";

export type NamedImport = TSESTree.ImportSpecifier | TSESTree.ImportDefaultSpecifier;

export const isNamedImport = (node: Node): node is NamedImport =>
  node.type === Kind.ImportSpecifier || node.type === Kind.ImportDefaultSpecifier;
export const isExportSpecifier = (node: Node): node is TSESTree.ExportSpecifier => node.type === Kind.ExportSpecifier;
export const isStar = (node: Node): node is TSESTree.ExportAllDeclaration => node.type === Kind.ExportAllDeclaration;

/** Whether the importer re-exports or aliases `imported`. For a type-only namespace, neither emits code. */
export function isReExportedImport(imported: ts.Node): boolean {
  const { text } = ts.isImportSpecifier(imported) ? imported.name : (imported as ts.Identifier);
  const usages = summarizeTree(imported.getSourceFile()).usages.byRoot.get(text) ?? [];
  return usages.some(({ path, role }) => path.length === 0 && (role === "exported" || role === "aliased"));
}

export function getParentImport(specifier: NamedImport): TSESTree.ImportDeclaration {
  return specifier.parent as TSESTree.ImportDeclaration;
}

/**
 * Returns the package's relative specifiers with the most common extension, as style samples for a file that has none.
 */
function getCommonStyleSpecifiers({ snapshot, file }: ModuleAnalysis): string[] {
  const specifiersByExtension = new Map<string, string[]>();
  for (const [other, { source }] of snapshot.sources)
    if (!source.isDeclarationFile && findManifest(other) === findManifest(file))
      for (const specifier of summarizeTree(source).valueImports.filter(isExtensionSample))
        specifiersByExtension.getOrInsert(/\.[cm]?[jt]sx?$/.exec(specifier)?.[0] ?? "", []).push(specifier);
  return [...specifiersByExtension.values()].sort((a, b) => b.length - a.length)[0] ?? [];
}

/**
 * Returns the quoted specifier from `module` to `target` (itself or a sibling), in the style of the module's other
 * imports.
 */
export function formatSiblingSpecifier(module: ModuleAnalysis, target: string): string {
  const { file, tree, options } = module;
  const extension = inferImportExtension(file, options, getSpecifierSamples(tree), () =>
    getCommonStyleSpecifiers(module),
  );
  return formatStringLiteral(formatSpecifier(file, target, extension), getCodeStyle(tree).quote);
}
/** The module namespace object that replaces a container. */
export interface ModuleObject {
  /** Whether it has no values, in which case it must be imported and exported as a type. */
  readonly isTypeOnly: boolean;
}

/** `import { N }` becomes `import * as N`, and `export { N } from` becomes `export * as N from`. */
export function importAsModule(
  module: ModuleAnalysis,
  draft: Draft,
  { named, reExports }: Importers,
  object: ModuleObject,
): void {
  const byStatement = new Map<
    TSESTree.ImportDeclaration | TSESTree.ExportNamedDeclaration,
    { file: string; tree: ParsedFile; specifiers: Node[]; lines: string[] }
  >();
  const located = [
    ...named.map((node) => ({
      ...module.locateNode(node, isNamedImport, { onlyHead: true }),
      wouldBeValue: object.isTypeOnly && isReExportedImport(node),
    })),
    ...reExports.map((node) => ({
      ...module.locateNode(node, isExportSpecifier, { onlyHead: true }),
      wouldBeValue: object.isTypeOnly,
    })),
  ];
  for (const { file, tree, node, wouldBeValue } of located) {
    const statement = isExportSpecifier(node) ? node.parent : getParentImport(node);
    const group = byStatement.getOrInsertComputed(statement, () => ({ file, tree, specifiers: [], lines: [] }));
    const from = getModuleSourceText(tree, statement);
    const isTypeOnly = isTypeOnlySpecifier(node) || wouldBeValue;
    const [keyword, name] = isExportSpecifier(node)
      ? ["export", getSourceText(tree, node.exported)]
      : ["import", node.local.name];
    // Under `verbatimModuleSyntax`, `import { type N }` still loads the module.
    const kind = "importKind" in statement ? statement.importKind : statement.exportKind;
    const isLast = group.specifiers.push(node) === statement.specifiers.length;
    const mustLoad = isTypeOnly && kind !== "type" && module.options.verbatimModuleSyntax && isLast;
    group.lines.push(
      ...(mustLoad ? [`import ${getModuleSourceText(tree, statement)}`] : []),
      `${keyword} ${isTypeOnly ? "type " : ""}* as ${name} from ${from}`,
    );
  }
  for (const [statement, { file, tree, specifiers, lines }] of byStatement)
    draft.addEdits(file, replaceSpecifiers(tree, statement, specifiers, lines));
}

function isValue(module: ModuleAnalysis, symbol: ts.Symbol): boolean {
  const checker = module.project.program.getTypeChecker();
  const isTypeOnly = symbol.declarations?.some((declaration) => ts.isTypeOnlyImportOrExportDeclaration(declaration));
  return (
    !isTypeOnly &&
    ((symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol).flags & ts.SymbolFlags.Value) !==
      0
  );
}

/** The compiler elides a re-export of only `const enum`s, so their module is not loaded. */
function isInlined(module: ModuleAnalysis, symbol: ts.Symbol): boolean {
  const checker = module.project.program.getTypeChecker();
  const target: ts.Symbol & { constEnumOnlyModule?: boolean } =
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return (target.flags & ts.SymbolFlags.ConstEnum) !== 0 || target.constEnumOnlyModule === true;
}

function formatExportList(names: readonly string[], isTypeOnly: boolean, from: string, lineBreak: string): string[] {
  const line = `export ${isTypeOnly ? "type " : ""}{ ${names.join(", ")} } from ${from}`;
  if (line.length <= 100) return names.length > 0 ? [line] : [];
  return [
    [`export ${isTypeOnly ? "type " : ""}{`, ...names.map((name) => `  ${name},`), `} from ${from}`].join(lineBreak),
  ];
}

/**
 * Expands each `export *` of the module to a list of names, so that a barrel does not re-export the module's new
 * exports. The export `name` is omitted, or re-exported as the module namespace object if `object` is given.
 */
export function expandStarExports(
  module: ModuleAnalysis,
  draft: Draft,
  { starExports }: Importers,
  name: string,
  object?: ModuleObject,
): void {
  const exported = module
    .getExportSymbols(module.source)
    .filter((symbol) => symbol.name !== "default" && symbol.name !== name);
  for (const star of starExports) {
    const { file, tree, node } = module.locateNode(star, isStar);
    const { lineBreak, quote } = getCodeStyle(tree);
    const from = getModuleSourceText(tree, node);
    const isVisible = (other: string): boolean => !getOwnExportNames(tree).has(other);
    const formatExportNames = (symbols: ts.Symbol[]): string[] =>
      symbols.map((symbol) => (isIdentifier(symbol.name) ? symbol.name : formatStringLiteral(symbol.name, quote)));
    const visible = exported.filter((symbol) => isVisible(symbol.name));
    const values = star.isTypeOnly ? [] : visible.filter((symbol) => isValue(module, symbol));
    const isContainerTypeOnly = star.isTypeOnly || object?.isTypeOnly;
    const container =
      object && name !== "default" && isVisible(name)
        ? [`export ${isContainerTypeOnly ? "type " : ""}* as ${name} from ${from}`]
        : [];
    const isLoaded =
      star.isTypeOnly ||
      values.some((symbol) => !isInlined(module, symbol)) ||
      (container.length > 0 && !isContainerTypeOnly) ||
      !module.hasSideEffects;
    const lines = [
      ...(isLoaded ? [] : [`import ${from}`]),
      ...container,
      ...formatExportList(formatExportNames(values), false, from, lineBreak),
      ...formatExportList(
        formatExportNames(visible.filter((symbol) => !values.includes(symbol))),
        true,
        from,
        lineBreak,
      ),
    ];
    draft.addEdits(file, [
      replaceStatement(tree, node, lines.length > 0 ? lines : [formatEmptyTypeList("export", from)]),
    ]);
  }
}
