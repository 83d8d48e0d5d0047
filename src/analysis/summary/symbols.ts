import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getDeclaredIdentifiers, hasModifier } from "../declarations.ts";
import { getDottedName, forEachNode } from "../../compiler/nodes.ts";
import { type DeclarationFacts, getDeclarationFacts, usesThis, getDeclaredValue } from "./declaration-facts.ts";
import { parseModuleStatement } from "../../compiler/module-statements.ts";

/** The target of an import, an export or an alias: a member path from a module or from symbols of the same file. */
export interface SymbolLink {
  /** A specifier; or the symbols of a name, of which there are none for a global. */
  readonly from: string | readonly FileSymbol[];
  readonly path: readonly string[];
  readonly isAlias?: boolean;
  readonly isTypeOnly?: boolean;
}

/** One name in one scope, over all its declarations. */
export interface FileSymbol {
  readonly declarations: DeclarationFacts[];
  readonly links: SymbolLink[];
  readonly members: Table;
}

type Table = Map<string, FileSymbol>;

export interface Symbols {
  /** The file as a module. Its members are its exports, with `=` for `export =`. */
  readonly module: FileSymbol;
  readonly starExports: readonly string[];
  /** Each `import a = b.c`, by the position of `b`. */
  readonly aliases: ReadonlyMap<number, SymbolLink>;
  /** The names of the functions and methods, at any depth, that use `this`. */
  readonly thisUsers: ReadonlySet<string>;
}

function getOrCreateSymbol(table: Table, name: string): FileSymbol {
  return table.getOrInsertComputed(name, () => ({ declarations: [], links: [], members: new Map() }));
}

/** Binds what the statements of a file and of its namespaces declare, as the compiler's binder does. */
export function bindSymbols(source: ts.SourceFile): Symbols {
  const ts = getCompiler();
  const module: FileSymbol = { declarations: [getDeclarationFacts(source)], links: [], members: new Map() };
  const starExports: string[] = [];
  const aliases = new Map<number, SymbolLink>();
  const lookUps: (() => void)[] = [];

  /** `scopes` are the locals and the exports of each block around, from the innermost. */
  function createLink(node: ts.Node, scopes: readonly (readonly Table[])[], isAlias = false): SymbolLink | undefined {
    const [name, ...path] = getDottedName(node) ?? [];
    if (name === undefined) return undefined;
    const from: FileSymbol[] = [];
    const canHaveMembers = ({ declarations, links }: FileSymbol): boolean =>
      links.length > 0 || declarations.some(({ meanings }) => meanings.includes("namespace"));
    const findInScope = (scope: readonly Table[]): FileSymbol[] => scope.flatMap((table) => table.get(name) ?? []);
    lookUps.push(() =>
      from.push(...(scopes.map(findInScope).find((found) => found.some(isAlias ? canHaveMembers : Boolean)) ?? [])),
    );
    return { from, path, isAlias };
  }

  function bindExport(node: ts.ExportDeclaration, exports: Table, scopes: readonly (readonly Table[])[]): void {
    const { exportClause: clause, moduleSpecifier } = node;
    const from = moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier.text : undefined;
    if (!clause) starExports.push(from ?? "");
    else if (ts.isNamespaceExport(clause))
      getOrCreateSymbol(exports, clause.name.text).links.push({ from: from ?? "", path: [] });
    for (const { name, propertyName = name, isTypeOnly } of clause && ts.isNamedExports(clause)
      ? clause.elements
      : []) {
      const link = from === undefined ? createLink(propertyName, scopes) : { from, path: [propertyName.text] };
      if (link)
        getOrCreateSymbol(exports, name.text).links.push({ ...link, isTypeOnly: isTypeOnly || node.isTypeOnly });
    }
  }

  function bindImport(node: ts.ImportDeclaration, locals: Table): void {
    const statement = parseModuleStatement(node);
    if (!statement || !ts.isStringLiteral(node.moduleSpecifier)) return;
    for (const { local, imported, isTypeOnly } of statement.bindings) {
      getOrCreateSymbol(locals, local.text).links.push({
        from: node.moduleSpecifier.text,
        path: imported === undefined ? [] : [imported],
        isTypeOnly: isTypeOnly || statement.isTypeOnly,
      });
    }
  }

  function declareSymbol(
    symbol: FileSymbol,
    node: ts.Node,
    scopes: readonly (readonly Table[])[],
    inAmbient: boolean,
  ): void {
    if (ts.isImportEqualsDeclaration(node)) {
      const { moduleReference: target } = node;
      const specifier = ts.isExternalModuleReference(target) ? target.expression : undefined;
      const link =
        specifier && ts.isStringLiteral(specifier)
          ? { from: specifier.text, path: [] }
          : createLink(target, scopes, true);
      if (link) symbol.links.push(link);
      if (link?.isAlias) aliases.set(target.getStart(), link);
      return;
    }
    const facts = getDeclarationFacts(node);
    symbol.declarations.push(facts);
    // A static class member shadows a namespace member of the same name in expressions, so mark it unresolvable.
    for (const name of facts.statics) lookUps.push(() => symbol.members.get(name)?.links.push({ from: [], path: [] }));
    for (const member of ts.isEnumDeclaration(node) ? node.members : [])
      declareSymbol(getOrCreateSymbol(symbol.members, member.name.getText()), member, scopes, inAmbient);
    const body = ts.isModuleDeclaration(node) ? node.body : undefined;
    if (body && ts.isModuleBlock(body)) bindBlock(body.statements, symbol.members, scopes, inAmbient);
    else if (body && ts.isModuleDeclaration(body))
      declareSymbol(getOrCreateSymbol(symbol.members, body.name.text), body, [[symbol.members], ...scopes], inAmbient);
  }

  function bindBlock(
    statements: readonly ts.Statement[],
    exports: Table,
    outer: readonly (readonly Table[])[],
    inAmbient: boolean,
  ): void {
    const locals: Table = new Map();
    // At the top, `export { a as b }` gives no name `b`. In a namespace, the exports of its other blocks are in scope.
    const exported: Table = outer.length === 0 ? new Map<string, FileSymbol>() : exports;
    const scopes = [[locals, exported], ...outer];
    const exportsAll =
      inAmbient && !statements.some((node) => ts.isExportDeclaration(node) || ts.isExportAssignment(node));
    for (const node of statements) {
      const isAmbient = inAmbient || hasModifier(node, ts.SyntaxKind.DeclareKeyword);
      const isDefault = hasModifier(node, ts.SyntaxKind.DefaultKeyword);
      const isExported =
        !isDefault &&
        (hasModifier(node, ts.SyntaxKind.ExportKeyword) || (exportsAll && !ts.isImportEqualsDeclaration(node)));
      const names = getDeclaredIdentifiers(node);
      for (const { text, parent } of names) {
        const symbol = getOrCreateSymbol(isExported ? exports : locals, text);
        if (isExported) exported.set(text, symbol);
        declareSymbol(symbol, parent, scopes, isAmbient);
      }
      if (ts.isImportDeclaration(node)) bindImport(node, locals);
      else if (ts.isExportDeclaration(node)) bindExport(node, exports, scopes);
      else if (isDefault || ts.isExportAssignment(node)) {
        const value = ts.isExportAssignment(node) ? node.expression : (names[0] ?? node);
        const symbol = getOrCreateSymbol(exports, ts.isExportAssignment(node) && node.isExportEquals ? "=" : "default");
        const link = createLink(value, scopes);
        if (!link) symbol.declarations.push(getDeclarationFacts(value));
        else if (symbol.links.length === 0) symbol.links.push(link);
      }
    }
  }

  bindBlock(source.statements, module.members, [], source.isDeclarationFile);
  for (const lookUp of lookUps) lookUp();
  const thisUsers = new Set<string>();
  forEachNode(source, (node) => {
    const { name } = node as { name?: ts.Node };
    if (name && ts.isIdentifier(name) && usesThis(getDeclaredValue(node))) thisUsers.add(name.text);
    return !ts.isTypeNode(node);
  });
  return { module, starExports, aliases, thisUsers };
}
