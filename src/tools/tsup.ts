import { findFlag } from "../project/commands/arguments.ts";
import type { Invocation } from "../project/commands/invocations.ts";
import { quoteShellWord } from "../project/commands/quote.ts";
import { insertWordsAfter, removeWord } from "../project/commands/words.ts";
import { defineMessages } from "../text/messages.ts";
import type { ToolDeclaration } from "./declaration.ts";
import { type BuildPlan, defineBundlerMigration } from "./support/bundlers/build-plan.ts";
import {
  type ConfiguredBuild,
  ensureCodeConfig,
  findConfiguredBuilds,
  isDevelopmentDependency,
  usesPackageType,
} from "./support/bundlers/configured-builds.ts";
import { COMMONJS_MANIFEST_CODE, createScopeCommand } from "./support/bundlers/package-scope.ts";
import { WILDCARD } from "./support/bundlers/static-values.ts";

export const tsup: ToolDeclaration = {
  name: "tsup",
  role: "bundler",
  packages: ["tsup"],
  binaries: ["tsup", "tsup-node"],
  configFiles: /^tsup\.config\.\w+$/,
  manifestKey: "tsup",
};

const MESSAGES = /* @__PURE__ */ defineMessages("tsup", {
  needsCodeConfig:
    'under "type": "module" tsup changes the extensions of its outputs, and only a config written in code can keep them. Move the options of this build to tsup.config.ts',
  declarationsOnly:
    'under "type": "module" tsup changes the extensions of the declarations that this build writes, and no option keeps them. Write them with `tsc --emitDeclarationOnly`, or together with the JavaScript',
});

const VALUE_FLAGS = [
  ...["-d", "--out-dir", "--outDir", "--format", "--config", "--entry", "--target", "--platform", "--tsconfig"],
  ...["--onSuccess", "--on-success", "--external", "--inject", "--loader", "--ignore-watch", "--global-name"],
];

/** The extensions that tsup chooses in a package without `"type": "module"`. */
const OUT_EXTENSION =
  '({ format }«: { format: string }») => ({ js: { cjs: ".js", esm: ".mjs", iife: ".global.js" }[format] })';

function createScopePlugin(): string {
  return `{
  name: "commonjs-package-scope",
  async buildEnd(«this: any, »{ writtenFiles }«: { writtenFiles: { name: string }[] }») {
    if (this.format !== "cjs" || !writtenFiles.some(({ name }) => name.endsWith(".js"))) return;
    const fs = await import("node:fs");
    fs.writeFileSync(\`\${this.options.outDir}/package.json\`, ${COMMONJS_MANIFEST_CODE});
  },
}`;
}

/** Declarations are copied, not renamed, because they import their chunks by the names that tsup chose. */
const DECLARATIONS_PLUGIN = `{
  // tsup writes declarations in a worker, which ignores outExtension and has no hook.
  name: "declaration-extensions",
  async buildEnd(«this: any») {
    const fs = await import("node:fs");
    const { outDir } = this.options;
    const copyDeclarations = (from = "", to = "") => {
      for (const file of fs.readdirSync(outDir, { recursive: true, encoding: "utf8" })) {
        if (file.endsWith(from)) fs.copyFileSync(\`\${outDir}/\${file}\`, \`\${outDir}/\${file.slice(0, -from.length)}\${to}\`);
      }
    };
    if (this.format === "esm") process.prependOnceListener("exit", () => copyDeclarations(".d.ts", ".d.mts"));
    if (this.format === "cjs") process.once("exit", () => copyDeclarations(".d.cts", ".d.ts"));
  },
}`;

interface RequiredChanges {
  readonly pinsExtensions: boolean;
  readonly copiesDeclarations: boolean;
  readonly needsShims: boolean;
  readonly scopeDirectory: string | undefined;
}

/** Escaped double quotes are the only nested quotes that both a POSIX shell and cmd.exe accept. */
function quoteCommand(command: string): string {
  return /[$`\\!]/.test(command) ? quoteShellWord(command) : `"${command.replaceAll('"', '\\"')}"`;
}

/** Flags suffice for CommonJS without declarations, which then needs no new config file. */
function editCommand(plan: BuildPlan, build: ConfiguredBuild, invocation: Invocation, changes: RequiredChanges): void {
  const lastWord = invocation.args.at(-1) ?? invocation.executable;
  const flags = [changes.pinsExtensions ? "--legacy-output" : [], changes.needsShims ? "--shims" : []].flat();
  const edit = insertWordsAfter(lastWord, flags);
  if (changes.scopeDirectory === undefined) {
    plan.commandEdits.push(edit);
    return;
  }
  // Unlike a separate command, this runs after `--clean`, and in watch mode too.
  const commands = [createScopeCommand(invocation.cwd, changes.scopeDirectory), build.getOption("onSuccess") ?? []];
  const oldWords = findFlag(build.args, "--onSuccess", "--on-success")?.words ?? [];
  const text = `${edit.text} --onSuccess ${quoteCommand(commands.flat().join(" && "))}`;
  plan.commandEdits.push(...oldWords.map(removeWord), { ...edit, text });
}

function editConfig(plan: BuildPlan, build: ConfiguredBuild, changes: RequiredChanges): void {
  const options = ensureCodeConfig(plan, tsup, build);
  if (!options) {
    plan.addBlocker(build.origin, MESSAGES.needsCodeConfig());
    return;
  }
  const editor = plan.openFile(options.getSourceFile().fileName);
  if (changes.needsShims) editor.setOption(options, "shims", "true");
  if (changes.pinsExtensions) editor.addOption(options, "outExtension", OUT_EXTENSION);
  if (changes.scopeDirectory !== undefined) plan.appendToOption(options, "plugins", createScopePlugin());
  if (changes.copiesDeclarations) plan.appendToOption(options, "plugins", DECLARATIONS_PLUGIN);
}

function planBuild(plan: BuildPlan, build: ConfiguredBuild): void {
  const { wasModule } = plan.context;
  const { origin, invocation, getOption } = build;
  const isEnabled = (key: string): boolean => (getOption(key) ?? "false") !== "false";
  const formats = build.formats.length > 0 ? build.formats : ["cjs"];
  const writesCommonJs = formats.includes("cjs") || formats.includes(WILDCARD);
  if (usesPackageType(build)) plan.blockUnreadableBuild(origin);
  if (isEnabled("dtsOnly") && !wasModule) plan.addBlocker(origin, MESSAGES.declarationsOnly());
  const changes: RequiredChanges = {
    pinsExtensions: !wasModule && !isEnabled("legacyOutput"),
    copiesDeclarations: !wasModule && (isEnabled("dts") || isEnabled("dtsResolve") || isEnabled("experimentalDts")),
    needsShims: writesCommonJs && plan.needsImportMeta && !isEnabled("shims"),
    scopeDirectory: plan.addBuild(origin, {
      entries: build.entries,
      format: writesCommonJs ? "commonjs" : "module",
      outputDirectory: build.outputDirectory,
      writesCommonJsToJs: writesCommonJs,
      bundlesModule: (specifier) => invocation?.binary !== "tsup-node" && isDevelopmentDependency(plan, specifier),
      bundlesRequire: true,
      cleansOutputDirectory: getOption("clean") === "true",
    }),
  };
  if (wasModule && !changes.needsShims) return;
  const needsCode = changes.copiesDeclarations || (!wasModule && formats.some((format) => format !== "cjs"));
  if (invocation && !build.hasCodeConfig && !needsCode) editCommand(plan, build, invocation, changes);
  else editConfig(plan, build, changes);
}

function planBuilds(plan: BuildPlan): void {
  for (const build of findConfiguredBuilds(plan, tsup, { valueFlags: VALUE_FLAGS })) planBuild(plan, build);
}

export const tsupMigration = /* @__PURE__ */ defineBundlerMigration(tsup, planBuilds);
