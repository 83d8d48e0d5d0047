import { isBuiltBefore } from "../../../../compiler/older-compilers.ts";
import ts from "../../../../compiler/typescript.cjs";
import { resolveAliasedSymbol } from "../source.ts";
import { isValue } from "./statements.ts";

/** Returns the keys of the `exports` object that the compiler emits for `tree`, in insertion order. */
export function getCommonJsKeys(checker: ts.TypeChecker, tree: ts.SourceFile, visited = new Set([tree])): string[] {
  const exports = checker.getSymbolAtLocation(tree)?.exports?.values() ?? [];
  const entries = [...exports].flatMap((symbol) => {
    const { name, declarations = [] } = symbol;
    if (symbol.flags & ts.SymbolFlags.ExportStar)
      return declarations.filter(ts.isExportDeclaration).flatMap(({ moduleSpecifier, isTypeOnly, pos }) => {
        const target = moduleSpecifier && checker.getSymbolAtLocation(moduleSpecifier)?.valueDeclaration;
        if (isTypeOnly || !target || !ts.isSourceFile(target) || visited.has(target)) return [];
        const names = getCommonJsKeys(checker, target, visited.add(target)).filter((key) => key !== "default");
        return { names, phase: 2, pos };
      });
    const declaration = symbol.valueDeclaration ?? declarations[0];
    if (!declaration || !isValue(checker, symbol) || ts.isTypeOnlyImportOrExportDeclaration(declaration)) return [];
    const value = resolveAliasedSymbol(checker, symbol)?.valueDeclaration;
    const isFunction = !!value && ts.isFunctionDeclaration(value) && value.parent === tree;
    // The emitted code initializes the names to undefined, then assigns hoisted functions, then runs the statements.
    const isDefaultStatement = name === "default" && !ts.isExportSpecifier(declaration);
    const isHoisted = isFunction && !ts.isExportAssignment(declaration) && !isBuiltBefore(5, 5);
    return { names: [name], phase: isHoisted ? 1 : isDefaultStatement ? 2 : 0, pos: declaration.pos };
  });
  entries.sort((a, b) => a.phase - b.phase || a.pos - b.pos);
  return [...new Set(entries.flatMap(({ names }) => names))];
}
