import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { isAtLeast } from "../../file-system/installed-packages.ts";
import { resolvePath } from "../../file-system/paths.ts";
import { detectLineBreak } from "../../text/lines.ts";
import { defineMessages } from "../../text/messages.ts";
import { applyEdits, insertText, type TextEdit } from "../../text/text-edits.ts";
import type { ToolMigrationContext } from "../migration.ts";
import { parseJestConfig } from "./config.ts";

const MESSAGES = defineMessages("jest", {
  esModuleConfig: "Converted [[Jest config]] to an ES module",
  commonJsConfig:
    "Jest 30 has Node load this config, and as an ES module it has no `module` or `exports`. Use `export default`, or rename the file to .cts",
});

/** Returns the references to the CommonJS variable `name`, or none if the file declares that name. */
function findReferences(nodes: readonly ts.Node[], name: string): ts.Identifier[] {
  const { isIdentifier, isShorthandPropertyAssignment, isVariableDeclaration } = getCompiler();
  const identifiers = nodes.filter(isIdentifier).filter(({ text }) => text === name);
  const isName = (node: ts.Node): boolean => (node.parent as ts.NamedDeclaration).name === node;
  if (identifiers.some((node) => isName(node) && isVariableDeclaration(node.parent))) return [];
  return identifiers.filter((node) => !isName(node) || isShorthandPropertyAssignment(node.parent));
}

/** Returns the range of `module.exports =`, if `reference` starts such a statement at the top level. */
function findExportAssignment(reference: ts.Node): TextEdit["range"] | undefined {
  const { isBinaryExpression, isSourceFile, SyntaxKind } = getCompiler();
  const assignment = reference.parent.parent;
  if (!isBinaryExpression(assignment) || assignment.left !== reference.parent) return undefined;
  const isExport =
    assignment.left.getText() === "module.exports" && assignment.operatorToken.kind === SyntaxKind.EqualsToken;
  return isExport && isSourceFile(assignment.parent.parent)
    ? [reference.getStart(), assignment.operatorToken.end]
    : undefined;
}

function convertToEsModule(context: ToolMigrationContext, file: string): void {
  const text = context.readText(file) ?? "";
  const { nodes } = parseJestConfig(context, file);
  const edits: TextEdit[] = [];
  for (const reference of [...findReferences(nodes, "module"), ...findReferences(nodes, "exports")]) {
    const range = edits.length === 0 ? findExportAssignment(reference) : undefined;
    const line = reference.getSourceFile().getLineAndCharacterOfPosition(reference.getStart()).line + 1;
    if (range) edits.push({ range, text: "export default" });
    else context.reportBlocker({ file, line }, reference.text, MESSAGES.commonJsConfig());
  }
  for (const property of ["dirname", "filename"])
    for (const reference of findReferences(nodes, `__${property}`)) {
      const key = getCompiler().isShorthandPropertyAssignment(reference.parent) ? `${reference.text}: ` : "";
      edits.push({ range: [reference.getStart(), reference.end], text: `${key}import.meta.${property}` });
    }
  const statements = findReferences(nodes, "require")[0]?.getSourceFile().statements;
  const firstStatement = statements?.find((statement) => !getCompiler().isImportDeclaration(statement));
  if (firstStatement) {
    const lines = [
      'import { createRequire } from "node:module";',
      "",
      "const require = createRequire(import.meta.url);",
      "",
    ];
    edits.unshift(insertText(firstStatement.getStart(), lines.join(detectLineBreak(text))));
  }
  if (edits.length === 0) return;
  context.writeText(file, applyEdits(text, edits));
  context.reportRepair(file, MESSAGES.esModuleConfig());
}

/** Keeps a `.ts` config loading. Jest 30 has Node load it; earlier versions compile it to CommonJS with ts-node. */
export function migrateTypeScriptConfig(context: ToolMigrationContext, file: string): void {
  const version = context.getVersion("jest");
  const hasLoaderPragma = context.readText(file)?.includes("@jest-config-loader") ?? false;
  const loadsNatively = !hasLoaderPragma && (version === undefined || isAtLeast(version, 30));
  if (loadsNatively && !context.wasModule) convertToEsModule(context, file);
  // Jest 30 falls back to ts-node if Node cannot load the config.
  if (loadsNatively && context.getVersion("ts-node") === undefined) return;
  const tsconfig = resolvePath(context.directory, "tsconfig.json");
  if (context.readText(tsconfig) === undefined) return;
  context.editJson(tsconfig, (document) => {
    document.set(["ts-node", "compilerOptions", "verbatimModuleSyntax"], false);
  });
}
