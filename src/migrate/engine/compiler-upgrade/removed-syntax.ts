import { isBuiltin } from "node:module";
import { applyEdits, type TextEdit } from "../../../text/text-edits.ts";
import { getModuleExports, resolveLoadedModule } from "../../../analysis/packages/module-exports.ts";
import { forEachNode, isAssigned, getMemberAccess, getOuterExpression } from "../../../compiler/nodes.ts";
import type { Project } from "../workspace/project.ts";
import ts from "../../../compiler/typescript.cjs";

const MAY_HAVE_OLD_KEYWORD =
  /\bmodule(?<=(^|[;{})]|\*\/|\bexport|\bdeclare)\s*module)\s+([\p{IDC}$]+(\s*\.\s*[\p{IDC}$]+)*\s*)?(\{|\/\*|\/\/.*\s*\{)|\bassert\s*\{/mu;

/**
 * Replaces the keywords that TypeScript 7 rejects: `module` with `namespace` and, if `hasAttributes`, `assert` with
 * `with`.
 */
export function replaceRemovedKeywords(file: string, text: string, { hasAttributes = false } = {}): string {
  if (!MAY_HAVE_OLD_KEYWORD.test(text)) return text;
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const edits: TextEdit[] = [];
  forEachNode(source, (node) => {
    const isNamespace = ts.isModuleDeclaration(node) && ts.isIdentifier(node.name);
    for (const token of isNamespace || (hasAttributes && ts.isImportAttributes(node)) ? node.getChildren() : []) {
      const range = [token.getStart(), token.end] as const;
      if (token.kind === ts.SyntaxKind.ModuleKeyword) edits.push({ range, text: "namespace" });
      if (token.kind === ts.SyntaxKind.AssertKeyword) edits.push({ range, text: "with" });
    }
  });
  return applyEdits(text, edits);
}

/**
 * Whether `source` calls, constructs, extends or mutates the namespace import `name`, which fails on an interop copy.
 */
function usesModuleObject(source: ts.SourceFile, name: ts.Identifier): boolean {
  let isFound = false;
  forEachNode(source, (node) => {
    if (!ts.isIdentifier(node) || node.text !== name.text) return;
    const object = getOuterExpression(node);
    const member = getMemberAccess(object);
    isFound ||= member
      ? isAssigned(member.node)
      : ts.isCallOrNewExpression(object.parent) || ts.isExpressionWithTypeArguments(object.parent);
  });
  return isFound;
}

/**
 * Converts `import * as` to a default import where the code needs `module.exports` itself. A namespace import had that
 * value only without `esModuleInterop`, which TypeScript 7 always enables.
 */
export function createInteropEdits({ program }: Project, source: ts.SourceFile): TextEdit[] {
  if (source.isDeclarationFile) return [];
  const checker = program.getTypeChecker();
  return source.statements.filter(ts.isImportDeclaration).flatMap(({ importClause, moduleSpecifier }) => {
    const names = importClause?.namedBindings;
    if (!names || !ts.isNamespaceImport(names) || importClause.name) return [];
    const { text } = moduleSpecifier as ts.StringLiteral;
    const declared = checker.getSymbolAtLocation(moduleSpecifier)?.exports;
    const assigned = declared?.get(ts.InternalSymbolName.ExportEquals);
    const { flags = 0 } =
      assigned && assigned.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(assigned) : (assigned ?? {});
    const isValue = flags & (ts.SymbolFlags.Value & ~ts.SymbolFlags.ValueModule);
    const module = resolveLoadedModule(source.fileName, text, "require");
    const exports = module && getModuleExports(module);
    const isUnmarked = exports?.hasEsModuleMark === false;
    const isUntypedValue = isUnmarked && !declared?.size && !exports.isPlainObject;
    const isCommonJs = !!assigned || isBuiltin(text) || isUnmarked;
    return isValue || isUntypedValue || (isCommonJs && usesModuleObject(source, names.name))
      ? { range: [names.getStart(), names.name.getStart()] as const, text: "" }
      : [];
  });
}
