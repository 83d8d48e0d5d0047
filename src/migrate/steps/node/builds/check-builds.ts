import path from "node:path";
import { forEachNode } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import {
  resolvePath,
  getDirectory,
  isInside,
  isJavaScriptFile,
  isTypeScriptFile,
  isRelative,
} from "../../../../file-system/paths.ts";
import { findFlag, parseArguments } from "../../../../project/commands/arguments.ts";
import type { Invocation } from "../../../../project/commands/invocations.ts";
import { getWordLocation, type Word } from "../../../../project/commands/words.ts";
import { JsonDocument } from "../../../../project/json-document.ts";
import { findReachable } from "../../../../project/traverse.ts";
import { defineMessages } from "../../../../text/messages.ts";
import { parseBuildScript } from "../../../../tools/build-scripts.ts";
import { readsFileContent } from "../../../../tools/catalog/unaffected-commands.ts";
import { PackageModel } from "../../../../tools/package-model.ts";
import { findToolByBinary } from "../../../../tools/queries.ts";
import { TOOLS } from "../../../../tools/declarations.ts";
import { isTestFile } from "../../../../tools/test-files.ts";
import type { SourceLocation, ToolBuild, ToolContext, ToolMigrationContext } from "../../../../tools/migration.ts";
import { getNodeLocation } from "../../../engine/nodes.ts";
import type { MigrationLog } from "../../../engine/log.ts";
import { findImports } from "../package-imports.ts";
import type { PackageScope } from "../scope.ts";

const MESSAGES = defineMessages("node", {
  unbundledRequire:
    "in an ES module, {{tool}} does not bundle what `require` loads, so the bundle would not find this module. Import it",
  mainModuleTest:
    "in the {{tool}} bundle every source would have the same `import.meta`, so this condition would hold outside the entry too. Move the code that it guards to an entry of its own",
  selfReference:
    "the {{tool}} build has to write a package.json into its output directory, which hides the package's `exports` and `imports` from this specifier. Import the module by a relative path",
  sharedWithCompiler:
    "this {{tool}} build writes CommonJS to a directory in which the compiler is going to write ES modules with the same extension. Give one of them another output directory, or give the bundle the extension .cjs",
  bundlerInChildProcess:
    'this starts {{tool}} from code, where its build cannot be adapted, and under "type": "module" Node would load a .js output as an ES module. Move the command to an npm script',
  movedOutput:
    "this moves or copies the CommonJS output of {{tool}} away from the package.json that marks it, so Node would load {{entry}} as an ES module. Have {{tool}} write to that path",
  addedPackageScope: "Added a package.json that keeps the committed output CommonJS to [[output directory]]",
  publishedPackageScope: 'Added the package.json of [[output directory]] to "files"',
});

function parseNodes(file: string, text: string): ts.Node[] {
  const nodes: ts.Node[] = [];
  forEachNode(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true), (node) => nodes.push(node));
  return nodes;
}

/** Returns the sources that the entries import, or all but the tests if the entries are not known. */
function findBundledSources(context: ToolContext, { entries }: ToolBuild): string[] {
  const { directory, sources } = context;
  if (entries.length === 0) return [...sources].filter((file) => !isTestFile(file.slice(directory.length)));
  // Specifiers have their extensions by now.
  const findImportedSources = (importer: string): string[] =>
    ts
      .preProcessFile(context.readText(importer) ?? "")
      .importedFiles.map(({ fileName }) => resolvePath(getDirectory(importer), fileName))
      .filter((file) => sources.has(file));
  return [...findReachable(entries, findImportedSources).keys()];
}

/** Whether the bundle contained the module of `specifier`, and cannot load it from outside. */
function isOnlyInBundle(build: ToolBuild, importer: string, specifier: string): boolean {
  if (!isRelative(specifier)) return build.bundlesModule(specifier);
  if (build.bundlesDependencies || build.outputDirectory === undefined || specifier.endsWith(".ts")) return true;
  return resolvePath(build.outputDirectory, specifier) !== resolvePath(getDirectory(importer), specifier);
}

function reportUnbundledRequires(context: ToolMigrationContext, build: ToolBuild, file: string): void {
  const text = context.readText(file) ?? "";
  if (!text.includes("createRequire") || context.readOriginalText(file)?.includes("createRequire")) return;
  for (const call of parseNodes(file, text).filter(ts.isCallExpression)) {
    const [argument] = call.expression.getText() === "require" ? call.arguments : [];
    const literal = argument && ts.isConditionalExpression(argument) ? argument.whenTrue : argument;
    if (!literal || !ts.isStringLiteralLike(literal) || !isOnlyInBundle(build, file, literal.text)) continue;
    context.reportBlocker(getNodeLocation(call), literal.text, MESSAGES.unbundledRequire({ tool: build.tool.name }));
  }
}

function isMainModuleTest(node: ts.Node): boolean {
  if (ts.isPropertyAccessExpression(node)) return node.getText() === "module.parent";
  const operands = ts.isBinaryExpression(node) ? [node.left.getText(), node.right.getText()] : [];
  return operands.includes("require.main") && operands.includes("module");
}

function reportMainModuleTest(scope: PackageScope, log: MigrationLog, build: ToolBuild, file: string): void {
  const text = scope.snapshot.getText(file) ?? "";
  const test = text.includes("module") ? parseNodes(file, text).find(isMainModuleTest) : undefined;
  if (!test) return;
  const reason = MESSAGES.mainModuleTest({ tool: build.tool.name });
  log.addBlockers(scope.snapshot, { rule: "node", ...getNodeLocation(test), name: "require.main", reason });
}

function readManifest(context: ToolContext): JsonDocument {
  const file = `${context.directory}/package.json`;
  return new JsonDocument(file, context.readText(file) ?? "{}");
}

/** Blocks on specifiers that Node resolves through the package's own package.json, if the bundle keeps them. */
function reportSelfReferences(context: ToolMigrationContext, build: ToolBuild, files: readonly string[]): void {
  const name = readManifest(context).get(["name"]);
  for (const file of files) {
    for (const { specifier, line } of findImports(file, context.readText(file) ?? "")) {
      const isOwnName = typeof name === "string" && `${specifier}/`.startsWith(`${name}/`);
      if (!(isOwnName || specifier.startsWith("#")) || build.bundlesDependencies) continue;
      // A tool that bundles `require` resolves these specifiers too, unless it leaves every package external.
      if (build.bundlesRequire && !isOwnName) continue;
      context.reportBlocker({ file, line }, specifier, MESSAGES.selfReference({ tool: build.tool.name }));
    }
  }
}

/** Returns the invocations of the bundler of `build`, if each of its `builds` first empties that output directory. */
function findCleaningInvocations(context: ToolContext, build: ToolBuild, builds: readonly ToolBuild[]): Invocation[] {
  const isAlwaysCleaned = builds
    .filter(({ tool }) => tool === build.tool)
    .every(
      ({ cleansOutputDirectory, outputDirectory }) =>
        cleansOutputDirectory && outputDirectory === build.outputDirectory,
    );
  return isAlwaysCleaned ? context.findInvocations(build.tool) : [];
}

/**
 * Returns the directories into which a command of the package makes the compiler write JavaScript, unless the same
 * command then deletes it with one of `cleaningInvocations`.
 */
function findCompilerOutputDirectories(
  context: ToolContext,
  { snapshot }: PackageScope,
  cleaningInvocations: readonly Invocation[],
): string[] {
  const isOutputDeleted = ({ source, range }: Word): boolean =>
    cleaningInvocations.some(({ executable }) => executable.source === source && executable.range[0] > range[0]);
  const configured = snapshot.projects.flatMap(({ config: { options } }) =>
    options.noEmit || options.emitDeclarationOnly ? [] : (options.outDir ?? []),
  );
  return TOOLS.filter(({ role }) => role === "compiler")
    .flatMap((tool) => context.findInvocations(tool))
    .filter(({ executable }) => !isOutputDeleted(executable))
    .flatMap(({ args, cwd }) => {
      const parsed = parseArguments(args, { valueFlags: ["--outDir"] });
      if (findFlag(parsed, "--noEmit", "--emitDeclarationOnly")) return [];
      const directory = findFlag(parsed, "--outDir")?.value?.value;
      return directory === undefined ? configured : resolvePath(cwd, directory);
    });
}

/** Keeps the committed output in `directory` loading until the next build, and publishes its package.json. */
export function addPackageScope(
  context: ToolMigrationContext,
  directory: string,
  scopeManifest: object = { type: "commonjs" },
): void {
  const file = `${directory}/package.json`;
  const hasCommittedOutput = context.files.some((each) => isInside(directory, each) && /\.(js|d\.ts)$/.test(each));
  if (hasCommittedOutput && context.readText(file) === undefined) {
    context.writeText(file, JSON.stringify(scopeManifest));
    context.reportRepair(file, MESSAGES.addedPackageScope());
  }
  const manifest = readManifest(context);
  const patterns = manifest.get(["files"]);
  if (!Array.isArray(patterns)) return;
  const isPublished = patterns
    .map((pattern) => path.posix.join(context.directory, String(pattern)))
    .some((pattern) => isInside(pattern, file) || path.posix.matchesGlob(file, pattern));
  if (isPublished) return;
  context.editJson(manifest.file, (document) => {
    document.push(["files"], path.posix.relative(context.directory, file));
  });
  context.reportRepair(manifest.file, MESSAGES.publishedPackageScope());
}

/** Blocks on each command that takes single files from `scopeDirectory` to an entry point of the package. */
function reportMovedOutputs(context: ToolMigrationContext, { tool }: ToolBuild, scopeDirectory: string): void {
  const { file, text } = readManifest(context);
  const entries = new PackageModel(file, text)
    .getEntryPaths("main", "exports", "bin")
    .filter((entry) => entry.endsWith(".js") && !isInside(scopeDirectory, entry));
  for (const { binary, args, cwd, executable } of context.findInvocations()) {
    const paths = readsFileContent(binary)
      ? parseArguments(args).positionals.map(({ value }) => resolvePath(cwd, value))
      : [];
    const destination = paths.pop() ?? "";
    if (!paths.some((source) => isInside(scopeDirectory, source) && source.endsWith(".js"))) continue;
    const entry = entries.find((each) => isInside(destination, `${each}/`));
    if (entry === undefined) continue;
    const message = MESSAGES.movedOutput({ tool: tool.name, entry: path.posix.relative(context.directory, entry) });
    context.reportBlocker(getWordLocation(executable), binary, message);
  }
}

/** Returns the commands that the package's code, apart from its tests, starts through `node:child_process`. */
export function findChildProcesses(context: ToolContext): (SourceLocation & { readonly invocation: Invocation })[] {
  return context.files
    .filter(
      (file) => (isJavaScriptFile(file) || isTypeScriptFile(file)) && !isTestFile(file.slice(context.directory.length)),
    )
    .flatMap((file) => {
      const text = context.readText(file) ?? "";
      const commands = text.includes("child_process") ? parseBuildScript(file, text, context.directory).commands : [];
      return commands.map(({ invocation, line }) => ({ file, line, invocation }));
    });
}

/** Blocks on a bundler that a build script starts. */
function reportChildProcesses(context: ToolMigrationContext): void {
  for (const { file, line, invocation } of findChildProcesses(context)) {
    const tool = findToolByBinary(invocation.binary);
    if (tool?.role === "bundler" && isJavaScriptFile(file) && !context.sources.has(file))
      context.reportBlocker({ file, line }, tool.name, MESSAGES.bundlerInChildProcess({ tool: tool.name }));
  }
}

/**
 * Runs the checks that apply to every bundler: on the rewritten sources in each bundle, and on its output directory.
 */
export function checkBuilds(
  context: ToolMigrationContext,
  builds: readonly ToolBuild[],
  scope: PackageScope,
  log: MigrationLog,
): void {
  if (!context.wasModule) reportChildProcesses(context);
  for (const build of builds) {
    const { entries, scopeDirectory, tool } = build;
    const files = findBundledSources(context, build);
    for (const file of files) {
      if (build.bundlesRequire) reportUnbundledRequires(context, build, file);
      const isImportedOnly = entries.length > 0 && !entries.includes(file);
      if (build.isolatesModuleObjects && isImportedOnly) reportMainModuleTest(scope, log, build, file);
    }
    if (scopeDirectory === undefined) continue;
    reportSelfReferences(context, build, files);
    reportMovedOutputs(context, build, scopeDirectory);
    addPackageScope(context, scopeDirectory);
    const cleaningInvocations = findCleaningInvocations(context, build, builds);
    const isShared = findCompilerOutputDirectories(context, scope, cleaningInvocations).some((each) =>
      isInside(scopeDirectory, `${each}/`),
    );
    if (isShared && build.format === "commonjs") {
      const reason = MESSAGES.sharedWithCompiler({ tool: tool.name });
      log.addBlockers(scope.snapshot, { rule: "node", ...build.location, name: tool.name, reason });
    }
  }
}
