import type ts from "typescript";
import { getCompiler, isUpgraded } from "./compiler.ts";
import { isTypeScriptFile } from "../file-system/paths.ts";
import { isBuiltBefore } from "./older-compilers.ts";

type Replacement = readonly [start: number, end: number, text: string];

function getDownlevelReplacements(statement: ts.Statement, source: ts.SourceFile): Replacement[] {
  const ts = getCompiler();
  const isExport = ts.isExportDeclaration(statement);
  const names = ts.isImportDeclaration(statement)
    ? statement.importClause?.namedBindings
    : isExport
      ? statement.exportClause
      : undefined;
  if (!names) return [];
  if (ts.isNamespaceExport(names)) {
    if (!isExport || !statement.isTypeOnly) return [];
    const text = statement.getText(source);
    const separator = source.text.includes("\r\n") ? "\r\n" : "\n";
    const exported = `export type { ${names.name.text} }${text.endsWith(";") ? ";" : ""}`;
    return [[statement.getStart(source), statement.end, text.replace("export", "import") + separator + exported]];
  }
  if (ts.isNamespaceImport(names) || !isBuiltBefore(4, 5)) return [];
  // These compilers drop a name that is used as a type alone.
  return [...names.elements]
    .filter(({ isTypeOnly }) => isTypeOnly)
    .map((element) => [element.getStart(source), (element.propertyName ?? element.name).getStart(source), ""]);
}

function lowerTypeModifiers(file: string, text: string): string {
  const ts = getCompiler();
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  return source.statements
    .flatMap((statement) => getDownlevelReplacements(statement, source))
    .reduceRight((result, [start, end, replacement]) => result.slice(0, start) + replacement + result.slice(end), text);
}

/** Whether repairs must be downleveled for the compiler that builds `file`. */
export const needsOlderSyntax = (file: string): boolean => isTypeScriptFile(file) && isBuiltBefore(5) && !isUpgraded();

/**
 * A repaired text without `export type * as`, which came with TypeScript 5.0, and without `type` on single names, which
 * came with 4.5. A file that had them before is built by some other tool.
 */
export function toProjectSyntax(file: string, text: string, before = ""): string {
  if (!needsOlderSyntax(file)) return text;
  const result = lowerTypeModifiers(file, text);
  return result === text || lowerTypeModifiers(file, before) === before ? result : text;
}
