import type { TSESTree } from "@typescript-eslint/utils";
import { type Binding, getBindings } from "../names/bindings.ts";
import { isComponent, getTopLevelStatements } from "../text/sections.ts";
import { getTokenAtOrAfter } from "../text/tokens.ts";
import {
  hasExportKeyword,
  Kind,
  getSpecifierName,
  type Node,
  type ParsedFile,
  memoizePerFile,
  getDeclarationStatement,
  walkTree,
} from "../tree.ts";
import { isAlias, isReExport } from "./imports.ts";

/** Returns the names that `file` exports explicitly, excluding those of `export *`. */
export const getOwnExportNames = memoizePerFile((file): ReadonlySet<string> => {
  const names = new Set<string>();
  for (const statement of getTopLevelStatements(file)) {
    if (statement.type === Kind.ExportDefaultDeclaration) names.add("default");
    if (statement.type === Kind.ExportAllDeclaration && statement.exported)
      names.add(getSpecifierName(statement.exported));
    if (statement.type !== Kind.ExportNamedDeclaration) continue;
    for (const { exported } of statement.specifiers) names.add(getSpecifierName(exported));
  }
  for (const { name, declarations } of getBindings(file).top.locals.values()) {
    if (declarations.some(({ node }) => isNamedExport(node))) names.add(name);
  }
  return names;
});

function isNamedExport(declaration: Node): boolean {
  return getDeclarationStatement(declaration).type === Kind.ExportNamedDeclaration;
}

export function isStrictBySyntax(file: ParsedFile): boolean {
  const isUseStrict = (node: Node): boolean => "directive" in node && node.directive === "use strict";
  return hasModuleSyntax(file) || isComponent(file) || file.ast.body.some(isUseStrict);
}

export function hasStarExport(file: ParsedFile): boolean {
  return getTopLevelStatements(file).some((node) => node.type === Kind.ExportAllDeclaration && !node.exported);
}

/** Whether the identifier is the `name` of `export { name }`, `export default name` or `export = name`. */
export function isExportUse({ parent }: Node): boolean {
  return (
    parent?.type === Kind.ExportSpecifier ||
    parent?.type === Kind.ExportDefaultDeclaration ||
    parent?.type === Kind.TSExportAssignment
  );
}

export function isExported({ declarations, uses }: Binding): boolean {
  return declarations.some(({ node }) => hasExportKeyword(node)) || uses.some(({ id }) => isExportUse(id));
}

/**
 * Whether `pattern` matches at the start of a token, so not inside a comment or string. Avoids a tree traversal for
 * most files.
 */
export function hasTokens(file: ParsedFile, pattern: RegExp): boolean {
  return [...file.text.matchAll(pattern)].some(({ index }) => getTokenAtOrAfter(file, index)?.range[0] === index);
}

function hasNode(file: ParsedFile, test: (node: Node) => boolean): boolean {
  let isFound = false;
  walkTree(file, file.ast, (node) => !(isFound ||= test(node)));
  return isFound;
}

export const hasJsx = memoizePerFile(
  (file) =>
    hasTokens(file, /<\s*\/|\/\s*>/g) &&
    hasNode(file, ({ type }) => type === Kind.JSXElement || type === Kind.JSXFragment),
);

export function hasImportMeta(file: ParsedFile): boolean {
  return (
    hasTokens(file, /\bimport\s*[./]/g) &&
    hasNode(file, (node) => node.type === Kind.MetaProperty && node.meta.name === "import")
  );
}

/** Whether the syntax of `file` makes it a module, regardless of its extension and tsconfig. */
export const hasModuleSyntax = memoizePerFile(
  (file) =>
    getTopLevelStatements(file).some(
      (statement) =>
        statement.type === Kind.ImportDeclaration ||
        statement.type === Kind.ExportNamedDeclaration ||
        statement.type === Kind.ExportDefaultDeclaration ||
        statement.type === Kind.ExportAllDeclaration ||
        statement.type === Kind.TSExportAssignment ||
        (statement.type === Kind.TSImportEqualsDeclaration && !isAlias(statement)),
    ) || hasImportMeta(file),
);

/** Returns the statements and specifiers that export `default`. Overloads and merged declarations produce several. */
export function getDefaultExports(file: ParsedFile): Node[] {
  return getTopLevelStatements(file).flatMap((statement): Node[] => {
    if (statement.type === Kind.ExportDefaultDeclaration) return [statement];
    if (statement.type === Kind.ExportAllDeclaration) {
      return statement.exported && getSpecifierName(statement.exported) === "default" ? [statement] : [];
    }
    if (statement.type !== Kind.ExportNamedDeclaration) return [];
    return statement.specifiers.filter(({ exported }) => getSpecifierName(exported) === "default");
  });
}

export interface DefaultExportOptions {
  readonly allowSoleExport: boolean;
  readonly allowReExport: boolean;
}

/** Returns the `default` token or identifier of the default export, unless `options` allow that export. */
export function findDisallowedDefaultExport(
  file: ParsedFile,
  options: DefaultExportOptions,
): TSESTree.Node | TSESTree.Token | undefined {
  const [exporter] = getDefaultExports(file);
  if (
    !exporter ||
    (options.allowReExport && isReExport(exporter.type === Kind.ExportSpecifier ? exporter.parent : exporter))
  )
    return undefined;
  if (options.allowSoleExport && getOwnExportNames(file).size === 1 && !hasStarExport(file)) return undefined;
  return "exported" in exporter && exporter.exported
    ? exporter.exported
    : (getTokenAtOrAfter(file, exporter.range[0] + 1) ?? exporter);
}
