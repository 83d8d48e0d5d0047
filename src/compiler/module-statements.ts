import type ts from "typescript";
import { getCompiler } from "./compiler.ts";

/** A name that a statement imports or exports. */
export interface ModuleBinding {
  /** The specifier, the namespace import or export, the clause of a default import, or the `import =` statement. */
  readonly node: ts.Node;
  /** The name in this file, or for an export the exported name. */
  readonly local: ts.ModuleExportName;
  /** The name in the other module, or for a local export the name in this file. Undefined for the module object. */
  readonly imported: string | undefined;
  /** It has a `type` modifier of its own. */
  readonly isTypeOnly: boolean;
}

/** An import declaration, an export declaration or an `import = require()`. */
export interface ParsedModuleStatement {
  readonly specifier: ts.Expression | undefined;
  readonly bindings: readonly ModuleBinding[];
  /** The whole statement has a `type` modifier. */
  readonly isTypeOnly: boolean;
  readonly isExport: boolean;
  /** `import "a"` or `export * from "a"`. */
  readonly isBare: boolean;
}

function getBindings(list: ts.NamedImportBindings | ts.NamedExportBindings | undefined): ModuleBinding[] {
  if (!list) return [];
  if ("name" in list) return [{ node: list, local: list.name, imported: undefined, isTypeOnly: false }];
  return list.elements.map((node) => ({
    node,
    local: node.name,
    imported: (node.propertyName ?? node.name).text,
    isTypeOnly: node.isTypeOnly,
  }));
}

export function parseModuleStatement(node: ts.Node): ParsedModuleStatement | undefined {
  const ts = getCompiler();
  if (ts.isExportDeclaration(node)) {
    const { moduleSpecifier: specifier, exportClause, isTypeOnly } = node;
    return { specifier, bindings: getBindings(exportClause), isTypeOnly, isExport: true, isBare: !exportClause };
  }
  if (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference)) {
    return {
      specifier: node.moduleReference.expression,
      bindings: [{ node, local: node.name, imported: undefined, isTypeOnly: false }],
      isTypeOnly: node.isTypeOnly,
      isExport: node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword) ?? false,
      isBare: false,
    };
  }
  if (!ts.isImportDeclaration(node)) return undefined;
  const clause = node.importClause;
  const defaults = clause?.name ? [{ node: clause, local: clause.name, imported: "default", isTypeOnly: false }] : [];
  return {
    specifier: node.moduleSpecifier,
    bindings: [...defaults, ...getBindings(clause?.namedBindings)],
    isTypeOnly: !!clause && ts.isTypeOnlyImportDeclaration(clause),
    isExport: false,
    isBare: !clause,
  };
}

/** Whether `statement` has a `type` modifier, as a whole or on each of its bindings. */
export function isMarkedTypeOnly({ isTypeOnly, bindings }: ParsedModuleStatement): boolean {
  return isTypeOnly || (bindings.length > 0 && bindings.every((binding) => binding.isTypeOnly));
}

/** The bindings that prevent the elision of `statement`, provided that they resolve to values. An export is a use. */
export function getValueBindings(
  statement: ParsedModuleStatement,
  isUsedAsValue: (binding: ModuleBinding) => boolean,
): ModuleBinding[] {
  if (statement.isTypeOnly) return [];
  return statement.bindings.filter((binding) => !binding.isTypeOnly && (statement.isExport || isUsedAsValue(binding)));
}

/** Whether the compiler elides `statement` without `verbatimModuleSyntax`, whatever its bindings resolve to. */
export function isElided(
  statement: ParsedModuleStatement,
  isUsedAsValue: (binding: ModuleBinding) => boolean,
): boolean {
  return statement.isTypeOnly || (!statement.isBare && getValueBindings(statement, isUsedAsValue).length === 0);
}
