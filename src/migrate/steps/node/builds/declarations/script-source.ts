/*
 * The generated script that emits a package's declarations as they were before the migration. No erasable syntax gives
 * a value the type of an enum, and patching the compiler's output would miss the types that it infers from one.
 */
import { defineMessages } from "../../../../../text/messages.ts";
import type { ScriptTemplate } from "../generated-scripts/script-files.ts";

const MESSAGES = defineMessages("declarations", {
  addedScript: "Added [[script]] that keeps the published declarations as they were",
});

export const SCRIPT_NAME = ".build-declarations.mjs";

/** Precedes the type alias of each enum that the script restores. */
export const ENUM_COMMENT = `// ${SCRIPT_NAME} publishes this as an enum.`;

/** What the script has to restore. */
export type DeclarationFeature = "enum" | "oldImports" | "exportAssignment" | "importAssignment";

const RESTORE_ENUMS = `
// Replaces each object whose type has the comment that names this script by an enum on the same lines.
function restoreEnums(file, text) {
  if (!text?.includes("${SCRIPT_NAME}")) return text;
  const { statements } = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  return statements.reduceRight((result, alias, index) => {
    const comments = text.slice(alias.pos, alias.getStart());
    if (!ts.isTypeAliasDeclaration(alias) || !comments.includes("${SCRIPT_NAME}")) return result;
    const { declarationList } = statements[index - 1];
    // The other properties are the reverse keys.
    const members = declarationList.declarations[0].initializer.expression.properties
      .filter(({ name }) => name.text !== undefined && !Number.isFinite(Number(name.text)))
      .map(({ name, initializer }) => {
        const value = ts.isAsExpression(initializer) ? initializer.expression : initializer;
        return \`\${name.getFullText()} = \${value.getText()}\`;
      });
    const code = \`enum \${alias.name.text} {\${members.join()}}\`;
    const start = declarationList.getStart();
    const padding = "\\n".repeat(text.slice(start, alias.end).split("\\n").length - code.split("\\n").length);
    return result.slice(0, start) + code + padding + result.slice(alias.end);
  }, text);
}
`;

const RESTORE_IMPORTS = String.raw`
// TypeScript 4 rejects the extension .ts, and before 4.5 also "type" inside braces. Every position stays the same.
function restoreImports(file, text) {
  const characters = text.split("");
  for (const { fileName, end } of ts.preProcessFile(text).importedFiles) {
    if (/^\..*(?<!\.d)\.[cm]?ts$/.test(fileName)) characters[end - 1] = "j";
  }
  const { statements } = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const specifiers = statements.flatMap((node) => (node.importClause?.namedBindings ?? node.exportClause)?.elements ?? []);
  for (const node of specifiers.filter(({ isTypeOnly }) => isTypeOnly)) {
    characters.fill(" ", node.getStart(), node.getStart() + "type".length);
  }
  return characters.join("");
}
`;

/** For each feature that edits text, its function and the statements that install it in the compiler's host. */
const HOST_FEATURES: Partial<
  Record<DeclarationFeature, { readonly definition: string; readonly installation: string }>
> = {
  enum: {
    definition: RESTORE_ENUMS,
    installation: `
  host.readFile = (file) => restoreEnums(file, ts.sys.readFile(file));`,
  },
  oldImports: {
    definition: RESTORE_IMPORTS,
    installation: `
  const { writeFile } = host;
  host.writeFile = (file, text, ...rest) => writeFile(file, file.endsWith("ts") ? restoreImports(file, text) : text, ...rest);`,
  },
};

/** For each feature, statements of the function that converts a statement of the declarations. */
const DECLARATION_STATEMENTS: Partial<Record<DeclarationFeature, string>> = {
  exportAssignment: `
  const specifier = ts.isExportDeclaration(node) && !node.isTypeOnly ? node.exportClause?.elements?.[0] : undefined;
  if (isAssignedModule(checker.getSymbolAtLocation(source))) {
    // \`export =\` allows no other export of a value.
    if (ts.isExportAssignment(node)) return ts.factory.createExportAssignment(undefined, true, node.expression);
    if (specifier?.propertyName) return [];
  }
  if (specifier?.name.text === "module.exports") return [];`,
  importAssignment: `
  // Without \`esModuleInterop\`, the package's users cannot compile a default import of \`export =\`.
  if (ts.isImportDeclaration(node) && node.importClause?.name) {
    const { importClause, moduleSpecifier } = node;
    const target = checker.getSymbolAtLocation(ts.getOriginalNode(moduleSpecifier));
    if (target && (isAssignedModule(target) || !checker.tryGetMemberInModuleExportsAndProperties("default", target))) {
      const reference = ts.factory.createExternalModuleReference(moduleSpecifier);
      const assignment = ts.factory.createImportEqualsDeclaration(undefined, false, importClause.name, reference);
      if (!importClause.namedBindings) return assignment;
      const clause = ts.factory.createImportClause(importClause.isTypeOnly, undefined, importClause.namedBindings);
      return [assignment, ts.factory.createImportDeclaration(undefined, clause, moduleSpecifier)];
    }
  }`,
};

const printDeclarationTransformer = (statements: string): string => `
// A module that exports one name as the default and as "module.exports" is declared with \`export =\`.
function isAssignedModule(symbol) {
  const name = symbol?.exports?.get("module.exports")?.declarations[0].propertyName?.text;
  return name !== undefined && name === symbol.exports.get("default")?.declarations[0].expression?.text;
}

function convertDeclaration(node, source, checker) {${statements}
  return node;
}

function createDeclarationTransformer(checker) {
  return () => (file) => {
    if (file.fileName.endsWith(".mts")) return file;
    const statements = file.statements.flatMap((node) => convertDeclaration(node, ts.getOriginalNode(file), checker));
    return ts.factory.updateSourceFile(file, statements);
  };
}
`;

function printSource(features: readonly DeclarationFeature[], compilerPackage: string): string {
  const hostFeatures = features.flatMap((feature) => HOST_FEATURES[feature] ?? []);
  const definitions = hostFeatures.map(({ definition }) => definition).join("");
  const installations = hostFeatures.map(({ installation }) => installation).join("");
  const statements = features.flatMap((feature) => DECLARATION_STATEMENTS[feature] ?? []).join("");
  const emitArguments = `undefined, undefined, undefined, true, {
    afterDeclarations: [createDeclarationTransformer(program.getTypeChecker())],
  }`;
  return `// Emits the declarations of the given tsconfigs again, in the form that the package's users rely on.
// To publish the compiler's own declarations, delete this file and its calls, and release a major version.
import path from "node:path";
import process from "node:process";
import ts from ${JSON.stringify(compilerPackage)};

const declarationOptions = {
  declaration: true,
  emitDeclarationOnly: true,
  // The call of tsc before this script has checked the types.
  noCheck: true,
  noEmitOnError: false,
  composite: false,
  incremental: false,
};
${definitions}${statements && printDeclarationTransformer(statements)}
const { fileNames: tsconfigs, options: flags } = ts.parseCommandLine(process.argv.slice(2));
for (const tsconfig of tsconfigs.map((file) => path.resolve(file))) {
  const config = ts.getParsedCommandLineOfConfigFile(tsconfig, flags, ts.sys);
  const options = { ...config.options, ...declarationOptions };
  if (config.options.composite) options.rootDir ??= path.dirname(tsconfig);
  const host = ts.createCompilerHost(options);${installations}
  const program = ts.createProgram({ rootNames: config.fileNames, options, host, projectReferences: config.projectReferences });
  const [error] = program.emit(${statements && emitArguments}).diagnostics;
  if (error) throw new Error(ts.flattenDiagnosticMessageText(error.messageText, "\\n"));
}
`;
}

/** Packages share the script only if they need the same features, since those for CommonJS would change an ES module. */
export function createTemplate(features: readonly DeclarationFeature[]): ScriptTemplate {
  function printScript(compilerPackage: string, existingText: string | undefined): string | undefined {
    const text = printSource(features, compilerPackage);
    return (existingText ?? text) === text ? text : undefined;
  }
  return { name: SCRIPT_NAME, npmScriptName: "emitDeclarations", repair: MESSAGES.addedScript(), printScript };
}
