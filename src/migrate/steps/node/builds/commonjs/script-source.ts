/*
 * The generated script that emits a package's sources again as CommonJS. No tsconfig can do that: the compiler rejects
 * `import.meta` and import attributes in CommonJS, and under "type": "module" it either writes ES modules or turns every
 * `import()` into `require`.
 */

import { defineMessages } from "../../../../../text/messages.ts";
import type { ScriptTemplate } from "../generated-scripts/script-files.ts";

const MESSAGES = defineMessages("commonjs-build", {
  addedScript: "Added [[script]] that keeps the build CommonJS for the package's users",
});

export const SCRIPT_NAME = ".build-commonjs.mjs";

/** Syntax in the sources that the script has to handle itself. */
export type ScriptFeature = "importMeta" | "importCall" | "exportAssignment";

/** For each feature, statements of the transformer's `visit` function. */
const VISITOR_STATEMENTS: Record<ScriptFeature, string> = {
  importMeta: `
    // CommonJS has its own \`require\`, and no \`import.meta\`.
    const isTopLevelVariable = ts.isVariableStatement(node) && ts.isSourceFile(node.parent);
    if (isTopLevelVariable && node.declarationList.declarations[0].name.text === "require") return undefined;
    if (ts.isMetaProperty(node) && node.name.text === "meta") {
      const url = 'require("url").pathToFileURL(__filename).href';
      const main = "require.main === module";
      return ts.factory.createIdentifier(\`({ url: \${url}, filename: __filename, dirname: __dirname, main: \${main} })\`);
    }`,
  importCall: `
    // The compiler would turn this into \`require\`, which cannot load every ES module.
    if (node.kind === ts.SyntaxKind.ImportKeyword && !/^.\\./.test(node.parent.arguments[0].getText())) {
      return ts.factory.createIdentifier("import");
    }`,
  exportAssignment: `
    // Node gives this export to \`require\` only from an ES module.
    const specifier = ts.isExportDeclaration(node) ? node.exportClause?.elements?.[0] : undefined;
    if (specifier?.name.text === "module.exports") {
      const target = ts.factory.createIdentifier("module.exports");
      return ts.factory.createExpressionStatement(ts.factory.createAssignment(target, specifier.propertyName));
    }`,
};

/** Returns the features that the existing script `text` handles. */
function getScriptFeatures(text: string): ScriptFeature[] {
  const features = Object.keys(VISITOR_STATEMENTS) as ScriptFeature[];
  return features.filter((feature) => text.includes(VISITOR_STATEMENTS[feature]));
}

function printTransformer(features: ReadonlySet<ScriptFeature>): string {
  const statements = Object.entries(VISITOR_STATEMENTS)
    .filter(([feature]) => features.has(feature as ScriptFeature))
    .map(([, text]) => text);
  return `
function createTransformer(context) {
  return function visit(node) {
    if (ts.isSourceFile(node) && node.fileName.endsWith(".mts")) return node;${statements.join("")}
    return ts.visitEachChild(node, visit, context);
  };
}
`;
}

function printSource(features: ReadonlySet<ScriptFeature>, compilerPackage: string): string {
  const hasTransformer = features.size > 0;
  const emitArguments = hasTransformer ? "undefined, undefined, undefined, false, { before: [createTransformer] }" : "";
  return `// Emits the given tsconfigs again as CommonJS, which the users of the package load.
// To publish ES modules instead, delete this file and its calls, and release a major version.
import path from "node:path";
import process from "node:process";
import ts from ${JSON.stringify(compilerPackage)};

const commonJsOptions = {
  module: ts.ModuleKind.CommonJS,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  // With any target, the output behaves as the sources do in Node.
  esModuleInterop: true,
  useDefineForClassFields: true,
  downlevelIteration: true,
  // The call of tsc before this script has checked the types and written the declarations.
  noCheck: true,
  noEmitOnError: false,
  composite: false,
  incremental: false,
  declaration: false,
};
${hasTransformer ? printTransformer(features) : ""}
const { fileNames: tsconfigs, options: flags } = ts.parseCommandLine(process.argv.slice(2));
for (const tsconfig of tsconfigs.map((file) => path.resolve(file))) {
  const { fileNames, options, projectReferences } = ts.getParsedCommandLineOfConfigFile(tsconfig, flags, ts.sys);
  if (options.composite) options.rootDir ??= path.dirname(tsconfig);
  const program = ts.createProgram({
    rootNames: fileNames,
    options: { ...options, ...commonJsOptions },
    projectReferences,
  });
  const [error] = program.emit(${emitArguments}).diagnostics;
  if (error) throw new Error(ts.flattenDiagnosticMessageText(error.messageText, "\\n"));

  // Without "type", Node loads this output as CommonJS, and that of a later \`tsc --watch\` as ES modules.
  const manifest = ts.findConfigFile(path.dirname(tsconfig), ts.sys.fileExists, "package.json");
  const { version, description } = JSON.parse(ts.sys.readFile(manifest));
  const outputManifest = path.join(options.outDir, "package.json");
  const emitted = JSON.parse(ts.sys.readFile(outputManifest) ?? "{}");
  ts.sys.writeFile(outputManifest, JSON.stringify({ ...emitted, version, description, type: undefined }));
}
`;
}

/** The script also handles the features of one that exists already, unless somebody has edited that. */
export function createTemplate(features: readonly ScriptFeature[]): ScriptTemplate {
  function printScript(compilerPackage: string, existingText: string | undefined): string | undefined {
    const existingFeatures = getScriptFeatures(existingText ?? "");
    const isEdited =
      existingText !== undefined && existingText !== printSource(new Set(existingFeatures), compilerPackage);
    return isEdited ? undefined : printSource(new Set([...features, ...existingFeatures]), compilerPackage);
  }
  return { name: SCRIPT_NAME, npmScriptName: "emitCommonJs", repair: MESSAGES.addedScript(), printScript };
}
