import ts from "../../../compiler/typescript.cjs";
import { detectLineBreak } from "../../../text/lines.ts";
import type { TextEdit } from "../../../text/text-edits.ts";
import type { Project } from "../../engine/workspace/project.ts";
import type { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";
import { isJavaScriptFile } from "../../../file-system/paths.ts";

/** The part of the compiler's internal API that decides import elision. */
interface EmitResolverHost {
  getEmitResolver(source: ts.SourceFile): {
    isReferencedAliasDeclaration(node: ts.Node, checkChildren: boolean): boolean;
  };
}

/** Whether `importsNotUsedAsValues` kept imports that TypeScript 7 elides. `verbatimModuleSyntax` would keep them. */
export function didPreserveUnusedImports(editor: TsconfigEditor): boolean {
  const mode = editor.getDeclaredOption("importsNotUsedAsValues")?.value;
  const isVerbatim = ["verbatimModuleSyntax", "preserveValueImports"].some(
    (key) => editor.getDeclaredOption(key)?.value,
  );
  return typeof mode === "string" && mode.toLowerCase() !== "remove" && !isVerbatim;
}

/** Returns the edits that add a side-effect import after each import of `source` that the compiler elides. */
export function addSideEffectImports({ program }: Project, source: ts.SourceFile): TextEdit[] {
  if (source.isDeclarationFile || isJavaScriptFile(source.fileName)) return [];
  const resolver = (program.getTypeChecker() as unknown as EmitResolverHost).getEmitResolver(source);
  const importedModules = new Set<string>();
  return source.statements.filter(ts.isImportDeclaration).flatMap(({ importClause, moduleSpecifier, end }) => {
    if (importClause && ts.isTypeOnlyImportDeclaration(importClause)) return [];
    const specifier = (moduleSpecifier as ts.StringLiteral).text;
    const isEvaluated = importedModules.has(specifier);
    importedModules.add(specifier);
    if (isEvaluated || !importClause || resolver.isReferencedAliasDeclaration(importClause, true)) return [];
    const offset = ts.getTrailingCommentRanges(source.text, end)?.at(-1)?.end ?? end;
    const text = `${detectLineBreak(source.text)}import ${source.text.slice(moduleSpecifier.getStart(), end)}`;
    return { range: [offset, offset] as const, text };
  });
}
