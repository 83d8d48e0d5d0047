/* `require()` of an ES module returns its export named "module.exports", if it has one, instead of its namespace. */
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { hasModifier } from "../declarations.ts";
import { readText } from "../../file-system/disk.ts";
import { parseQuickly } from "../summary/summary.ts";
import { getModuleExports, resolveLoadedModule } from "./module-exports.ts";

const REQUIRE_EXPORT_NAME = "module.exports";

/** A key for the binding that `statement` exports as `exportName`. */
function getExportedBinding(statement: ts.Statement, exportName: string): string | undefined {
  const ts = getCompiler();
  if (ts.isExportDeclaration(statement)) {
    const { exportClause, moduleSpecifier } = statement;
    const elements = exportClause && ts.isNamedExports(exportClause) ? exportClause.elements : [];
    const element = elements.find(({ name }) => name.text === exportName);
    const prefix = moduleSpecifier ? `${(moduleSpecifier as ts.StringLiteral).text}\0` : "";
    return element && prefix + (element.propertyName ?? element.name).text;
  }
  if (exportName !== "default") return undefined;
  if (ts.isExportAssignment(statement))
    return ts.isIdentifier(statement.expression) ? statement.expression.text : undefined;
  const isDeclaration = ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement);
  return isDeclaration && hasModifier(statement, ts.SyntaxKind.DefaultKeyword) ? statement.name?.text : undefined;
}

/**
 * What `require(specifier)` returns if it loads an ES module with a "module.exports" export: the value of the default
 * export, or another one. Undefined for any other module.
 */
export function getRequireExport(fromFile: string, specifier: string): "default" | "other" | undefined {
  const module = resolveLoadedModule(fromFile, specifier, "require");
  if (module?.format !== "module") return undefined;
  const text = readText(module.file) ?? "";
  const mayHaveExport = getModuleExports(module)?.names.has(REQUIRE_EXPORT_NAME) ?? text.includes(REQUIRE_EXPORT_NAME);
  if (!mayHaveExport) return undefined;
  const { statements } = parseQuickly(module.file, text);
  const findBinding = (exportName: string): string | undefined =>
    statements.map((statement) => getExportedBinding(statement, exportName)).find(Boolean);
  const binding = findBinding(REQUIRE_EXPORT_NAME);
  return binding !== undefined && binding === findBinding("default") ? "default" : "other";
}

/** Whether importing `importedNames` (`*` for the namespace) bypasses the "module.exports" export that `require` used. */
export function isRequireExportBypassed(
  fromFile: string,
  specifier: string,
  importedNames: readonly string[],
): boolean {
  const requireExport = getRequireExport(fromFile, specifier);
  if (requireExport === undefined) return false;
  return importedNames.some((name) => name !== "default" || requireExport === "other");
}
