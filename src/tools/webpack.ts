import type ts from "typescript";
import { getCompiler } from "../compiler/compiler.ts";
import { resolvePath } from "../file-system/paths.ts";
import { findFlag, parseArguments } from "../project/commands/arguments.ts";
import type { ToolDeclaration } from "./declaration.ts";
import { type BuildPlan, defineBundlerMigration } from "./support/bundlers/build-plan.ts";
import { COMMONJS_MANIFEST_CODE, canHaveJsExtension } from "./support/bundlers/package-scope.ts";
import { evaluateStrings, findOption, readOption, WILDCARD } from "./support/bundlers/static-values.ts";

export const webpack: ToolDeclaration = {
  name: "webpack",
  role: "bundler",
  packages: ["webpack", "webpack-cli"],
  defaultExportFiles: /\/webpack\.(common|base|dev|prod)\w*\.[cm]?[jt]s$/,
  ignoreImportComment: /\bwebpackIgnore\s*:\s*true\b/,
  binaries: ["webpack", "webpack-cli"],
  configFiles: /^webpack[^/]*\.[cm]?[jt]s$/,
};

const NODE_TARGET = /^((async-)?node|electron[\d.]*-(main|preload))/;
const COMMONJS_LIBRARY = /^(commonjs|umd)/;
const MODULE_LIBRARY = /^(modern-)?module$/;
const CONFIG_KEYS = ["target", "entry", "output", "plugins", "externals"];

function createScopePlugin(): string {
  return `{
  // Keeps the output CommonJS in a package of ES modules.
  apply(compiler«: any») {
    compiler.hooks.thisCompilation.tap("commonjs-package-scope", (compilation«: any») => {
      const source = new compiler.webpack.sources.RawSource(${COMMONJS_MANIFEST_CODE});
      compilation.hooks.additionalAssets.tap("commonjs-package-scope", () => compilation.emitAsset("package.json", source));
    });
  },
}`;
}

/** A plugin, unlike `module.parser`, survives a config that replaces `module`. */
function createImportMetaPlugin(isModule: boolean): string {
  const definition = `
    new compiler.webpack.DefinePlugin({ "import.meta.url": 'require("url").pathToFileURL(__filename).href' }).apply(compiler);`;
  return `{
  // Makes import.meta refer to the bundle, not to the path of a source at build time.
  apply(compiler«: any») {
    const { parser } = compiler.options.module;
    parser.javascript = { ...parser.javascript, importMeta: false, createRequire: false };${isModule ? "" : definition}
  },
}`;
}

function getLibraryType(config: ts.Node): string {
  const output = findOption(config, "output");
  return readOption(findOption(output, "library"), "type") ?? readOption(output, "libraryTarget") ?? "";
}

function isForNode(config: ts.Node): boolean {
  const targets = evaluateStrings(findOption(config, "target"));
  return targets.some((target) => NODE_TARGET.test(target)) || COMMONJS_LIBRARY.test(getLibraryType(config));
}

function hasModuleOutput(config: ts.Node): boolean {
  return (
    readOption(findOption(config, "output"), "module") === "true" ||
    readOption(findOption(config, "experiments"), "outputModule") === "true" ||
    MODULE_LIBRARY.test(getLibraryType(config))
  );
}

/** Returns the object literals of `file` that are configs, as opposed to parts of one or options of a plugin. */
function findConfigs(plan: BuildPlan, file: string): ts.ObjectLiteralExpression[] {
  const { findAncestor, isNewExpression, isPropertyAssignment } = getCompiler();
  return plan
    .openFile(file)
    .objects.filter((object) => !findAncestor(object, (node) => isPropertyAssignment(node) || isNewExpression(node)))
    .filter((object) => CONFIG_KEYS.some((key) => findOption(object, key)));
}

/** ts-loader passes webpack the specifiers that the compiler has rewritten to .js. */
function addExtensionAlias(plan: BuildPlan, file: string): void {
  const editor = plan.openFile(file);
  if (!editor.nodes.some((node) => getCompiler().isStringLiteralLike(node) && node.text.includes("ts-loader"))) return;
  for (const object of editor.objects) {
    const options = findOption(object, "resolve");
    if (!options || !getCompiler().isObjectLiteralExpression(options)) continue;
    editor.addOption(options, "extensionAlias", '{ ".js": [".ts", ".js"] }');
  }
}

/** `base` is the config that sets the target. It is `config` itself, unless `config` is merged into it. */
function planConfig(plan: BuildPlan, config: ts.ObjectLiteralExpression, base: ts.ObjectLiteralExpression): void {
  const output = findOption(config, "output") ?? findOption(base, "output");
  if (output && !getCompiler().isObjectLiteralExpression(output)) plan.blockUnreadableBuild(config);
  const isModule = hasModuleOutput(config) || hasModuleOutput(base);
  const scopeDirectory = plan.addBuild(config, {
    entries: plan.resolveEntries(evaluateStrings(findOption(config, "entry") ?? findOption(base, "entry"))),
    format: isModule ? "module" : "commonjs",
    outputDirectory: resolvePath(plan.context.directory, readOption(output, "path") ?? "dist"),
    writesCommonJsToJs: !isModule && canHaveJsExtension(readOption(output, "filename") ?? ".js"),
    bundlesDependencies: true,
    bundlesRequire: true,
    usesCompiler: true,
    unwrapsDefaultExport: true,
    isolatesModuleObjects: true,
  });
  if (config !== base && !findOption(config, "plugins")) return;
  if (scopeDirectory !== undefined) plan.appendToOption(config, "plugins", createScopePlugin());
  if (plan.needsImportMeta) plan.appendToOption(config, "plugins", createImportMetaPlugin(isModule));
}

function planBuilds(plan: BuildPlan): void {
  const files = new Set(plan.context.findConfigFiles(webpack));
  const commands = plan.invocations.map((invocation) => {
    const args = parseArguments(invocation.args, { valueFlags: ["-c", "--config"] });
    const file = resolvePath(invocation.cwd, findFlag(args, "-c", "--config")?.value?.value ?? "");
    if (plan.context.files.includes(file)) files.add(file);
    return { invocation, setsOutput: findFlag(args, "-t", "--target", "-o", "--output-path") !== undefined };
  });
  for (const file of files) addExtensionAlias(plan, file);
  const configs = [...files].flatMap((file) => findConfigs(plan, file));
  for (const { invocation, setsOutput } of commands) {
    if (setsOutput || configs.length === 0) plan.blockUnreadableBuild(invocation);
  }
  const bases = configs.filter((config) => findOption(config, "target") ?? isForNode(config));
  for (const config of configs) {
    if (evaluateStrings(findOption(config, "target")).includes(WILDCARD)) plan.blockUnreadableBuild(config);
    // A config without a target is taken to be merged into another, unless the package also builds for browsers.
    const base = isForNode(config) ? config : bases.every(isForNode) ? bases[0] : undefined;
    if (base) planConfig(plan, config, base);
  }
}

export const webpackMigration = /* @__PURE__ */ defineBundlerMigration(webpack, planBuilds);
