import path from "node:path";
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { isAtLeast } from "../../file-system/installed-packages.ts";
import { resolvePath, getDirectory, getRelativePath } from "../../file-system/paths.ts";
import type { Json } from "../../project/json-document.ts";
import { defineMessages } from "../../text/messages.ts";
import { jest, TS_JEST_TSCONFIG } from "../jest.ts";
import type { ToolContext, ToolMigrationContext } from "../migration.ts";
import { getAssignedKey, getPropertyInitializer } from "../support/config-editor.ts";
import { hasSourceNode, usesImportMeta } from "../support/source-syntax.ts";
import { findOptionValues, type JestConfig, hasPackageReference, canRunEsModules } from "./config.ts";
import { PLUGIN_FILE_NAME, TS_JEST_PLUGIN } from "./import-meta-plugins.ts";

const MESSAGES = defineMessages("ts-jest", {
  options: "Set the options of ts-jest in [[Jest config]]",
  outdatedVersion:
    "ts-jest {{version}} cannot run TypeScript 5.8, which Node's compiler options require. Update ts-jest and Jest to 29 or later first",
  unknownSetup:
    "the options of ts-jest cannot be located in this config, and it cannot compile the migrated sources without them. Pass it {{options}}",
});

type Options = Record<string, Json>;

/** Sets options wherever `config` passes files to ts-jest. Returns false if it does so nowhere. */
function setOptions({ editor, nodes }: JestConfig, createOptions: (current: ts.Node | undefined) => Options): boolean {
  const { findAncestor, isArrayLiteralExpression, isCallExpression, isObjectLiteralExpression } = getCompiler();
  const names = nodes
    .filter(getCompiler().isStringLiteral)
    .filter(({ text }) => /^ts-jest($|\/(legacy|presets)\b)/.test(text));
  const globalOptions = nodes
    .filter(isObjectLiteralExpression)
    .filter(({ parent }) => getAssignedKey(parent) === "ts-jest");
  for (const object of globalOptions) editor.merge(object, createOptions(object));
  if (globalOptions.length > 0) return true;

  const transformers = names.filter((name) =>
    findAncestor(name, (ancestor) => getAssignedKey(ancestor) === "transform"),
  );
  for (const name of transformers) {
    const { parent } = name;
    if (isArrayLiteralExpression(parent))
      editor.mergeIntoElement(parent.elements, 1, createOptions(parent.elements[1]));
    else editor.replace(name, [name.text, createOptions(undefined)]);
  }
  if (transformers.length > 0) return true;

  const presetCalls = nodes
    .filter(isCallExpression)
    .filter((call) => /\bcreate\w+Preset$/.test(call.expression.getText()));
  for (const call of presetCalls) editor.mergeIntoElement(call.arguments, 0, createOptions(call.arguments[0]));
  const presets = names.filter(({ parent }) => getAssignedKey(parent) === "preset");
  for (const { parent, text } of presets) {
    // This entry replaces the preset's, including its `useESM`.
    const options = { ...(text.includes("-esm") && { useESM: true }), ...createOptions(undefined) };
    editor.merge(parent.parent as ts.ObjectLiteralExpression, { transform: { "^.+\\.tsx?$": ["ts-jest", options] } });
  }
  return presetCalls.length + presets.length > 0;
}

/** Returns the codes of the errors that ts-jest, compiling to CommonJS, reports for valid ES module code. */
function findIgnoredCodes(context: ToolContext): number[] {
  const { isBinaryExpression, isImportAttributes, isPropertyAccessExpression, isQualifiedName, SyntaxKind } =
    getCompiler();
  const isAttributes = (node: ts.Node): boolean => isImportAttributes(node) || getAssignedKey(node) === "with";
  const isDefaultExportRead = (node: ts.Node): boolean => {
    if (isQualifiedName(node)) return node.right.text === "default" && node.parent.kind === SyntaxKind.TypeQuery;
    const isFallback = isBinaryExpression(node) && node.operatorToken.kind === SyntaxKind.QuestionQuestionToken;
    return isFallback && isPropertyAccessExpression(node.left) && node.left.name.text === "default";
  };
  return [
    ...(usesImportMeta(context) ? [1343, 2441] : []),
    ...(hasSourceNode(context, "{ type:", isAttributes) ? [1324, 2823, 2856] : []),
    ...(hasSourceNode(context, ".default", isDefaultExportRead) ? [2339] : []),
  ];
}

/** Writes a tsconfig that extends `baseFile` with `overrides`. */
function writeTsconfig(context: ToolMigrationContext, baseFile: string, overrides: Options): void {
  const file = resolvePath(getDirectory(baseFile), TS_JEST_TSCONFIG);
  context.editJson(file, (document) => {
    if (file !== baseFile) document.set(["extends"], `./${path.basename(baseFile)}`);
    for (const [key, value] of Object.entries(overrides)) document.set(["compilerOptions", key], value);
  });
}

/** Overrides the compiler options that ts-jest cannot use. Returns false if `config` does not use ts-jest. */
export function migrateTsJest(context: ToolMigrationContext, config: JestConfig): boolean {
  const { editor } = config;
  const { file } = editor;
  if (!hasPackageReference(config, "ts-jest")) return false;
  const isCommonJs = !canRunEsModules(context, config);
  const rootOption = findOptionValues(config, "rootDir").find(getCompiler().isStringLiteralLike);
  const rootDirectory = resolvePath(getDirectory(file), rootOption?.text ?? ".");
  const pluginFile = resolvePath(context.directory, PLUGIN_FILE_NAME);
  const needsPlugin = isCommonJs && usesImportMeta(context);
  const ignoreCodes = isCommonJs ? findIgnoredCodes(context) : [];
  const overrides = {
    ...(isCommonJs && { module: "commonjs", esModuleInterop: true, verbatimModuleSyntax: false }),
    rewriteRelativeImportExtensions: false,
    allowImportingTsExtensions: true,
    // The previous option is an error in a compilation that emits. ts-jest ignores that error, but needs the output.
    noEmitOnError: false,
  };

  function createTsconfigOption(current: ts.Node | undefined): Json {
    if (!current || !getCompiler().isStringLiteral(current)) return overrides;
    const baseFile = resolvePath(
      getDirectory(file),
      current.text.replace("<rootDir>", () => rootDirectory),
    );
    writeTsconfig(context, baseFile, { ...overrides, ...(isCommonJs && { moduleResolution: null }), noEmit: true });
    return current.text.replace(/[^/]*$/, TS_JEST_TSCONFIG);
  }

  function createOptions(current: ts.Node | undefined): Options {
    const hasDiagnostics =
      getPropertyInitializer(current, "diagnostics")?.kind !== getCompiler().SyntaxKind.FalseKeyword;
    const pluginPath = getRelativePath(resolvePath(rootDirectory, "_"), pluginFile).replace(/^(\.\/)?/, "<rootDir>/");
    return {
      tsconfig: createTsconfigOption(getPropertyInitializer(current, "tsconfig")),
      ...(hasDiagnostics && ignoreCodes.length > 0 && { diagnostics: { ignoreCodes } }),
      ...(needsPlugin && { astTransformers: { before: [pluginPath] } }),
    };
  }

  const location = { file, line: 1 };
  if (!setOptions(config, createOptions)) {
    const options = JSON.stringify({ tsconfig: overrides });
    const isConfigured = findOptionValues(config, "allowImportingTsExtensions").length > 0;
    if (isCommonJs && !isConfigured) context.reportBlocker(location, jest.name, MESSAGES.unknownSetup({ options }));
    return true;
  }
  if (needsPlugin && context.readText(pluginFile) === undefined) context.writeText(pluginFile, TS_JEST_PLUGIN);
  if (editor.text !== context.readText(file)) context.reportRepair(file, MESSAGES.options());
  context.writeText(file, editor.text);
  const version = context.getVersion("ts-jest");
  if (version !== undefined && !isAtLeast(version, 29))
    context.reportBlocker(location, jest.name, MESSAGES.outdatedVersion({ version }));
  return true;
}
