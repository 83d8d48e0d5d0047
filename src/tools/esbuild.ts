import path from "node:path";
import type ts from "typescript";
import { getCompiler } from "../compiler/compiler.ts";
import { resolvePath, isJavaScriptFile, isTypeScriptFile } from "../file-system/paths.ts";
import { findFlag, parseArguments } from "../project/commands/arguments.ts";
import type { Invocation } from "../project/commands/invocations.ts";
import { insertWordsAfter, type Word } from "../project/commands/words.ts";
import { defineMessages } from "../text/messages.ts";
import type { ToolDeclaration } from "./declaration.ts";
import { type BuildOrigin, type BuildPlan, defineBundlerMigration } from "./support/bundlers/build-plan.ts";
import { createScopeStatements, canHaveJsExtension } from "./support/bundlers/package-scope.ts";
import {
  evaluateStrings,
  findOption,
  hasUnknownSpread,
  isSpreadElsewhere,
  readOption,
  resolveVariable,
} from "./support/bundlers/static-values.ts";

export const esbuild: ToolDeclaration = {
  name: "esbuild",
  role: "bundler",
  packages: ["esbuild"],
  binaries: ["esbuild"],
};

const MESSAGES = /* @__PURE__ */ defineMessages("esbuild", {
  unbundledImports:
    "without `--bundle`, esbuild leaves the extension .ts in import specifiers, so its output would not load. Enable bundling, or build with tsc",
});

/** esbuild leaves `import.meta` empty in CommonJS. This injected module replaces `import.meta.url`. */
const IMPORT_META_SHIM =
  "data:text/javascript,const url = require('node:url').pathToFileURL(__filename).href; export { url as 'import.meta.url' };";

interface BuildOptions {
  readonly entries: readonly string[];
  readonly cwd: string;
  /** The extension that replaces .js in `outdir`. */
  readonly extension: string | undefined;
  readonly getOption: (key: string) => string | undefined;
}

/** Records the build unless it is for a browser, and returns what it has to gain. */
function addBuild(
  plan: BuildPlan,
  origin: BuildOrigin,
  { entries, cwd, extension, getOption }: BuildOptions,
): { needsShim: boolean; scopeDirectory?: string | undefined } {
  const format = getOption("format") ?? (getOption("platform") === "node" ? "cjs" : undefined);
  if (format === undefined || format === "iife" || getOption("platform") === "browser") return { needsShim: false };
  if (format !== "cjs" && format !== "esm") plan.blockUnreadableBuild(origin);
  const outfile = getOption("outfile");
  const outdir = getOption("outdir");
  const isBundled = getOption("bundle") === "true";
  if (!isBundled && outdir !== undefined) plan.addBlocker(origin, MESSAGES.unbundledImports());
  const outputName = outfile ?? (outdir === undefined ? "" : (extension ?? ".js"));
  const scopeDirectory = plan.addBuild(origin, {
    entries: plan.resolveEntries(entries, cwd),
    format: format === "cjs" ? "commonjs" : "module",
    outputDirectory: resolvePath(cwd, outdir ?? path.posix.dirname(outfile ?? "")),
    writesCommonJsToJs: format === "cjs" && canHaveJsExtension(outputName),
    bundlesDependencies: isBundled && getOption("packages") !== "external",
    bundlesRequire: true,
  });
  return { needsShim: format === "cjs" && plan.needsImportMeta, scopeDirectory };
}

function hasOutputFlag(args: readonly Word[]): boolean {
  return findFlag(parseArguments(args), "--outfile", "--outdir") !== undefined;
}

function planCommand(plan: BuildPlan, invocation: Invocation): void {
  // A script can leave the output to its callers, as in `npm run base -- --outfile=dist/main.js`.
  const callers = (hasOutputFlag(invocation.args) ? [] : plan.context.findInvocations()).flatMap((caller) =>
    caller.scriptCalls.filter(({ args }) => hasOutputFlag(args)).map(({ args }) => ({ caller, args })),
  );
  const results = (callers.length > 0 ? callers : [{ caller: invocation, args: [] }]).map(({ caller, args }) => {
    const parsed = parseArguments([...invocation.args, ...args]);
    const result = addBuild(plan, invocation, {
      entries: parsed.positionals.map(({ value }) => value),
      cwd: invocation.cwd,
      extension: findFlag(parsed, "--out-extension:.js")?.value?.value,
      getOption(key) {
        const flag = findFlag(parsed, `--${key}`);
        return flag && (flag.value?.value ?? "true");
      },
    });
    if (result.scopeDirectory !== undefined) plan.prependScopeCommand(caller, result.scopeDirectory);
    return result;
  });
  if (!results.some(({ needsShim }) => needsShim)) return;
  const lastWord = invocation.args.at(-1) ?? invocation.executable;
  plan.commandEdits.push(insertWordsAfter(lastWord, [`--inject:${IMPORT_META_SHIM}`]));
}

function planOptions(plan: BuildPlan, options: ts.ObjectLiteralExpression): void {
  const { directory } = plan.context;
  if (hasUnknownSpread(options) && !findOption(options, "platform") && !findOption(options, "format")) {
    plan.blockUnreadableBuild(options);
  }
  const { needsShim, scopeDirectory } = addBuild(plan, options, {
    entries: evaluateStrings(findOption(options, "entryPoints")),
    cwd: directory,
    extension: readOption(findOption(options, "outExtension"), ".js"),
    getOption: (key) => readOption(options, key),
  });
  if (needsShim) plan.appendToOption(options, "inject", JSON.stringify(IMPORT_META_SHIM));
  if (scopeDirectory === undefined) return;
  // The script may clean the directory between the options and the call, and `buildSync` takes no plugins.
  const editor = plan.openFile(options.getSourceFile().fileName);
  const calls = editor.nodes
    .filter(getCompiler().isCallExpression)
    .filter((call) => call.arguments.some((argument) => resolveVariable(argument) === options));
  const fsCode = 'process.getBuiltinModule("node:fs")';
  const statements = createScopeStatements(path.posix.relative(directory, scopeDirectory), fsCode);
  for (const node of calls.length > 0 ? calls : [options]) editor.insertBeforeStatement(node, statements.join("\n"));
}

function planBuilds(plan: BuildPlan): void {
  for (const invocation of plan.invocations) planCommand(plan, invocation);
  for (const file of plan.context.files.filter((each) => isJavaScriptFile(each) || isTypeScriptFile(each))) {
    const text = plan.context.readText(file) ?? "";
    if (!text.includes("esbuild")) continue;
    const { importedFiles } = getCompiler().preProcessFile(text, true, true);
    if (!importedFiles.some(({ fileName }) => esbuild.packages.includes(fileName))) continue;
    const { nodes, objects } = plan.openFile(file);
    for (const object of objects) {
      const hasOutput = findOption(object, "outfile") ?? findOption(object, "outdir");
      if (hasOutput && !isSpreadElsewhere(object, nodes)) planOptions(plan, object);
    }
  }
}

export const esbuildMigration = /* @__PURE__ */ defineBundlerMigration(esbuild, planBuilds);
