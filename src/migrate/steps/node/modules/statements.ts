import { hasModifier } from "../../../../analysis/declarations.ts";
import { isJavaScriptFile } from "../../../../file-system/paths.ts";
import { getReferencedSymbol } from "../../../engine/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { isNonReferenceName } from "../enums/model.ts";
import { isErased, resolveAliasedSymbol, type IndexedSource } from "../source.ts";
import type { SpecifierResolution, SpecifierResolver } from "./specifier-resolver.ts";
import { parseModuleStatement } from "../../../../compiler/module-statements.ts";

/** A binding that a statement imports or exports. */
export interface StatementBinding {
  readonly node: ts.Node;
  /** The local name of an import, or the exported name of an export. */
  readonly local: ts.ModuleExportName;
  /** The name in the source module, or `*` for the namespace. */
  readonly imported: string;
  readonly symbol: ts.Symbol | undefined;
  readonly isMarked: boolean;
  /** What the binding requires at run time. A `const enum` had no runtime object in the original build. */
  needs: "type" | "value" | "const enum";
}

/** An import, an export list, or an `export *`. */
export interface ModuleStatement {
  readonly node: ts.ImportDeclaration | ts.ExportDeclaration | ts.ImportEqualsDeclaration;
  readonly literal: ts.StringLiteralLike | undefined;
  readonly resolution: SpecifierResolution | undefined;
  readonly names: readonly StatementBinding[];
  readonly isMarked: boolean;
  /** The statement is emitted even if it binds no value. */
  readonly isKept: boolean;
}

export const isRuntimeImport = ({ isMarked, isKept, names }: ModuleStatement): boolean =>
  !isMarked && (isKept || names.some(({ needs }) => needs !== "type"));

function isReference(name: ts.Identifier): boolean {
  const { parent } = name;
  if (ts.isExportSpecifier(parent))
    return !parent.parent.parent.moduleSpecifier && (parent.propertyName ?? parent.name) === name;
  if (ts.isPropertyAccessExpression(parent)) return parent.expression === name;
  return ts.isQualifiedName(parent) ? parent.left === name : !isNonReferenceName(name);
}

function* iterateReferences(
  { checker, identifiers }: IndexedSource,
  { local }: StatementBinding,
  shouldInclude: (use: ts.Identifier) => boolean,
): Generator<ts.Identifier> {
  const symbol = checker.getSymbolAtLocation(local);
  for (const use of identifiers.get(local.text) ?? [])
    if (use !== local && isReference(use) && shouldInclude(use) && getReferencedSymbol(checker, use) === symbol)
      yield use;
}

export const isTypeUse = (use: ts.Identifier): boolean =>
  isErased(use) || ts.isTypeOnlyImportOrExportDeclaration(use.parent);

const usesByBinding = new WeakMap<StatementBinding, readonly ts.Identifier[]>();

export function findBindingUses(source: IndexedSource, name: StatementBinding): readonly ts.Identifier[] {
  return usesByBinding.getOrInsertComputed(name, () => [...iterateReferences(source, name, () => true)]);
}

/** Whether `symbol` resolves to a value. Returns false if any alias in the chain is type-only. */
export function isValue(checker: ts.TypeChecker, symbol: ts.Symbol | undefined): boolean {
  const seen = new Set<ts.Symbol>();
  for (
    let alias = symbol;
    alias && alias.flags & ts.SymbolFlags.Alias && !seen.has(alias);
    alias = checker.getImmediateAliasedSymbol(alias)
  ) {
    if (alias !== symbol && alias.flags & ts.SymbolFlags.Value) return true;
    if (alias.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration)) return false;
    seen.add(alias);
  }
  return ((resolveAliasedSymbol(checker, symbol)?.flags ?? ts.SymbolFlags.Value) & ts.SymbolFlags.Value) !== 0;
}

/** Maps the first identifier of each `const enum` use to its member access, and to whether the enum gets an object. */
export type ConstEnumUses = ReadonlyMap<ts.Node, { access: ts.Node; hasObject: boolean }>;

/** Returns the `const enum` member accesses that start with the imported binding `name`. */
export const findConstEnumAccesses = (
  source: IndexedSource,
  name: StatementBinding,
  constUses: ConstEnumUses,
): ts.Node[] => findBindingUses(source, name).flatMap((use) => constUses.get(use)?.access ?? []);

function inferRuntimeRequirement(
  source: IndexedSource,
  name: StatementBinding,
  constUses: ConstEnumUses,
): StatementBinding["needs"] {
  const { checker, options } = source;
  const { node, local, symbol } = name;
  const own = checker.getSymbolAtLocation(local);
  if (name.isMarked || !isValue(checker, own)) return "type";
  const isConstEnum = !!symbol && (symbol.flags & ts.SymbolFlags.ConstEnum) !== 0;
  if (isConstEnum && symbol.declarations?.some(isErased)) return "type";
  if (ts.isExportSpecifier(node) || ts.isNamespaceExport(node) || hasModifier(node, ts.SyntaxKind.ExportKeyword))
    return isConstEnum && !options.preserveConstEnums ? "const enum" : "value";
  // The code emitted for JSX and decorator metadata references names that appear in no expression.
  const isImplied = /\.[jt]sx$/.test(source.file) && local.text === (options.jsxFactory ?? "React").split(".")[0];
  const hasMetadata = !!options.emitDecoratorMetadata && source.getNodes(ts.SyntaxKind.Decorator).length > 0;
  // Even in an ambient block, the compiler rejects an alias through `import type`.
  const isAliased = (use: ts.Node): boolean => !!ts.findAncestor(use, ts.isImportEqualsDeclaration);
  let needs: StatementBinding["needs"] = isImplied ? "value" : "type";
  for (const use of iterateReferences(source, name, (each) => hasMetadata || !isTypeUse(each) || isAliased(each))) {
    const isExported = isConstEnum && (ts.isExportSpecifier(use.parent) || ts.isExportAssignment(use.parent));
    if (!constUses.has(use) && !isExported) return "value";
    if (constUses.get(use)?.hasObject ?? true) needs = "const enum";
  }
  return needs;
}

/** Returns the module statements of `source`, classified by the compiler's rules for import elision. */
export function readStatements(
  source: IndexedSource,
  resolver: SpecifierResolver,
  constUses: ConstEnumUses,
): ModuleStatement[] {
  const { checker, options, tree } = source;
  const mayMark = !isJavaScriptFile(source.file) && !tree.isDeclarationFile;
  const isVerbatim = !!options.verbatimModuleSyntax || !mayMark;
  const keepsImports = ["importsNotUsedAsValues", "preserveValueImports"].some((key) => options[key]);
  const { ImportDeclaration, ExportDeclaration, ImportEqualsDeclaration } = ts.SyntaxKind;
  const nodes = [ImportDeclaration, ExportDeclaration, ImportEqualsDeclaration].flatMap((kind) =>
    source.getNodes(kind),
  );
  return nodes
    .sort((a, b) => a.pos - b.pos)
    .flatMap((each): ModuleStatement[] => {
      const parsed = parseModuleStatement(each);
      if (!parsed) return [];
      const { specifier: path, isTypeOnly: isMarked, isBare } = parsed;
      const node = each as ModuleStatement["node"];
      const literal = path && ts.isStringLiteralLike(path) ? path : undefined;
      const names = parsed.bindings.map(({ node: item, local, imported = "*" }): StatementBinding => {
        const symbol = resolveAliasedSymbol(checker, checker.getSymbolAtLocation(local));
        const name: StatementBinding = {
          node: item,
          local,
          imported,
          symbol,
          isMarked: ts.isTypeOnlyImportOrExportDeclaration(item),
          needs: "value",
        };
        if (!isVerbatim && node.parent === tree) name.needs = inferRuntimeRequirement(source, name, constUses);
        else if (name.isMarked || (mayMark && !isValue(checker, checker.getSymbolAtLocation(local))))
          name.needs = "type";
        return name;
      });
      const isKept = isVerbatim || isBare || !literal || (keepsImports && ts.isImportDeclaration(node));
      return [
        {
          node,
          literal,
          resolution: literal && resolver.resolveSpecifier(source, literal.text),
          names,
          isMarked,
          isKept,
        },
      ];
    });
}
