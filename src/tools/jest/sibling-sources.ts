/* Jest cannot `require` the build of a migrated workspace package, which is an ES module, but it can compile its sources. */
import { getCompiler } from "../../compiler/compiler.ts";
import { getDirectory, resolvePath } from "../../file-system/paths.ts";
import { getSourceCondition, resolveSiblingSource } from "../../project/resolution/source-condition.ts";
import { findReachable } from "../../project/traverse.ts";
import { findWorkspaceRoot } from "../../project/workspaces.ts";
import { defineMessages } from "../../text/messages.ts";
import { jest } from "../jest.ts";
import type { ToolContext, ToolMigrationContext } from "../migration.ts";
import { canRunEsModules, findOptionValues, hasPackageReference, parseJestConfig } from "./config.ts";

const MESSAGES = defineMessages("jest", {
  enabledCondition: "Enabled the condition that selects the other packages' sources in [[Jest config]]",
  siblingModule:
    "Jest runs CommonJS, and cannot load the build of a workspace package that becomes an ES module. Map that package to its sources with `moduleNameMapper`",
});

/** Returns the specifiers of the imports and re-exports of `file` that remain at run time. */
function listSpecifiers(context: ToolContext, file: string): string[] {
  const ts = getCompiler();
  const { statements } = ts.createSourceFile(file, context.readText(file) ?? "", ts.ScriptTarget.Latest);
  return statements.flatMap((node) => {
    if (!ts.isImportDeclaration(node) && !ts.isExportDeclaration(node)) return [];
    const isTypeOnly = ts.isImportDeclaration(node)
      ? node.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword
      : node.isTypeOnly;
    return !isTypeOnly && node.moduleSpecifier && ts.isStringLiteral(node.moduleSpecifier)
      ? node.moduleSpecifier.text
      : [];
  });
}

/** Returns the sources of other workspace packages that the package loads, directly or not. */
function findSiblingSources(context: ToolContext): string[] {
  const findImportedFiles = (file: string): string[] =>
    listSpecifiers(context, file).flatMap((specifier) => {
      if (!specifier.startsWith(".")) return resolveSiblingSource(file, specifier)?.resolvedFileName ?? [];
      return context.sources.has(file) ? [] : resolvePath(getDirectory(file), specifier);
    });
  return [...findReachable([...context.sources], findImportedFiles).keys()].filter(
    (file) => !context.sources.has(file),
  );
}

/** Makes the config in `file` resolve the migrated workspace packages to their sources. */
export function selectSiblingSources(context: ToolMigrationContext, file: string): void {
  const root = findWorkspaceRoot(`${context.directory}/package.json`);
  if (root === undefined) return;
  const ts = getCompiler();
  const config = parseJestConfig(context, file);
  const hasOption = (key: string): boolean => findOptionValues(config, key).length > 0;
  if (canRunEsModules(context, config) || ["moduleNameMapper", "resolver", "customExportConditions"].some(hasOption))
    return;
  const sources = findSiblingSources(context);
  if (sources.length === 0) return;
  const [transform, otherTransform] = findOptionValues(config, "transform");
  const object = otherTransform ? undefined : transform?.parent.parent;
  // The conditions replace the defaults of the environment, which are known only for Node's.
  const isNodeEnvironment = findOptionValues(config, "testEnvironment").every(
    (value) => ts.isStringLiteralLike(value) && value.text === "node",
  );
  // The options of the transform cover only the syntax of the package's own sources.
  const hasModuleSyntax = sources.some(
    (source) => source.endsWith(".json") || context.readText(source)?.includes("import.meta"),
  );
  const isEditable = object && ts.isObjectLiteralExpression(object) && hasPackageReference(config, "ts-jest");
  if (!isEditable || !isNodeEnvironment || hasModuleSyntax) {
    context.reportBlocker({ file, line: 1 }, jest.name, MESSAGES.siblingModule());
    return;
  }
  const customExportConditions = [getSourceCondition(root), "node", "node-addons"];
  config.editor.merge(object, { testEnvironmentOptions: { customExportConditions } });
  context.writeText(file, config.editor.text);
  context.reportRepair(file, MESSAGES.enabledCondition());
}
