/* Queries about the tools that build, start and test a package. They include the root of its workspace. */
import path from "node:path";
import { Cache } from "../../file-system/cache.ts";
import { readDirectoryEntries, readText } from "../../file-system/disk.ts";
import { getDependencyNames, readManifest } from "../../file-system/package-json.ts";
import { isDeclarationFile, isJavaScriptFile, isTypeScriptFile } from "../../file-system/paths.ts";
import type { Invocation } from "../../project/commands/invocations.ts";
import { PATH_REWRITER_NAME } from "../../tools/catalog/path-rewriters.ts";
import type { ToolDeclaration } from "../../tools/declaration.ts";
import { TOOLS } from "../../tools/declarations.ts";
import { findPackageModels, type PackageModel } from "../../tools/package-model.ts";
import {
  findToolByBinary,
  findToolByPackage,
  findToolsByPattern,
  hasRole,
  matchesToolPattern,
  isTypeScriptRunner,
} from "../../tools/queries.ts";
import { getNodeFlags, getPreloadedModules, LOADER_FLAGS } from "../../tools/script-entry-points.ts";
import { findPackageDirectory } from "../packages/resolve.ts";

export interface Toolchain {
  /** It depends on or runs a tool with its own resolver, if only in development. */
  readonly hasBundler: boolean;
  /** Its own scripts build it with a bundler, or `start` uses a loader. */
  readonly shipsWithBundler: boolean;
  /** It starts under a loader that leaves the module format to Node, and has no other tool with a resolver. */
  readonly onlyReplacesResolver: boolean;
  readonly rewritesPaths: boolean;
  /** It has a test runner with its own resolver. */
  readonly hasTestRunner: boolean;
  readonly hasCompiler: boolean;
  readonly emitsWithCompiler: boolean;
  /** The files that its scripts run in Node with no loader. */
  readonly startedFiles: readonly string[];
  readonly binFiles: readonly string[];
  /** The files of `main` and `exports`. */
  readonly exportedFiles: readonly string[];
  /** It exports only TypeScript, which its consumers compile. */
  readonly exportsSource: boolean;
  readonly isPrivate: boolean;
}

const BUILD_SCRIPT_PATH = /\b(scripts?|tools|build)\b/;
/** Matches the path of a project's own module that registers resolution hooks. */
const HOOKS_FILE = /^\..*(loader|register|hooks)/i;

function hasOwnResolver(tool: ToolDeclaration | undefined): tool is ToolDeclaration {
  if (!tool || tool.isAuxiliary) return false;
  return isTypeScriptRunner(tool) || hasRole(tool, "bundler", "transpiler", "framework");
}

export function findDependencyTools(models: readonly PackageModel[]): ToolDeclaration[] {
  return models.flatMap(({ dependencyNames }) => dependencyNames).flatMap((name) => findToolByPackage(name) ?? []);
}

/** Returns the loaders and runtimes that `invocation` starts, preloads or has as an argument. */
function findLoaders(invocation: Invocation): ToolDeclaration[] {
  const programs = [invocation.binary, ...invocation.args.map(({ value }) => value)];
  return [
    ...programs.flatMap((program) => findToolByBinary(program) ?? []),
    ...getPreloadedModules(invocation).flatMap((specifier) => findToolsByPattern("hookModules", specifier)),
  ].filter(isTypeScriptRunner);
}

function isBundlerInvocation({ binary, args }: Invocation): boolean {
  const tool = findToolByBinary(binary);
  if (tool?.bundleSubcommand !== undefined) return args[0]?.value === tool.bundleSubcommand;
  return tool !== undefined && hasRole(tool, "bundler", "transpiler");
}

function isEmittingCompilerInvocation({ binary, args }: Invocation): boolean {
  const disablesEmit = args.some(({ value }) => value === "--noEmit" || value === "--emitDeclarationOnly");
  return findToolByBinary(binary)?.role === "compiler" && !disablesEmit;
}

/** Whether `invocation` makes Node, or the compiler's output, load specifiers that Node alone rejects. */
function hasCustomResolution(invocation: Invocation): boolean {
  const names = [invocation.executable, ...invocation.args].map(({ value }) => value);
  // The resolver of a linter or a test runner serves only that tool.
  if (names.some((name) => matchesToolPattern("pluginPackages", name))) return false;
  return (
    [...names, ...getPreloadedModules(invocation)].some((name) => PATH_REWRITER_NAME.test(name)) ||
    invocation.environment.some(({ value }) => value.startsWith("NODE_PATH=")) ||
    getNodeFlags(invocation).some(({ name, value }) => {
      const specifier = value?.value ?? "";
      if (LOADER_FLAGS.includes(name)) return !findToolsByPattern("hookModules", specifier).some(isTypeScriptRunner);
      return name.endsWith("specifier-resolution") || (name === "--import" && HOOKS_FILE.test(specifier));
    })
  );
}

/** Whether a dependency that is named like a binary in the package's main scripts itself depends on a bundler. */
function usesUndeclaredFramework(model: PackageModel, dependencyNames: readonly string[]): boolean {
  const binarySuffixes = model
    .getInvocations(["build", "dev", "serve", "start"])
    .filter(({ isWrapper }) => !isWrapper)
    .map(({ binary }) => binary.slice(binary.lastIndexOf("-") + 1));
  return dependencyNames.some((name) => {
    const directory = binarySuffixes.some((suffix) => name.includes(suffix)) && findPackageDirectory(model.file, name);
    if (!directory) return false;
    const { bin, dependencies, peerDependencies } = readManifest(`${directory}/package.json`);
    const innerTools = getDependencyNames({ dependencies, peerDependencies }).map(findToolByPackage);
    return bin !== undefined && innerTools.some(hasOwnResolver);
  });
}

function findStartedFiles(model: PackageModel): string[] {
  return model.scriptEntryPoints
    .filter(({ launcher }) => launcher === "node")
    .flatMap((entry) => (entry.path === model.directory ? model.getEntryPaths("main") : entry.path));
}

/** Whether a script runs TypeScript in Node with no loader. A build script is no evidence about the program. */
export function hasNodeSourceScript(model: PackageModel): boolean {
  return findStartedFiles(model).some(
    (file) => isTypeScriptFile(file) && !BUILD_SCRIPT_PATH.test(path.posix.relative(model.directory, file)),
  );
}

function readToolchain(models: readonly PackageModel[]): Toolchain {
  const [model] = models;
  const dependencyNames = models.flatMap((each) => each.dependencyNames);
  const dependencyTools = findDependencyTools(models);
  const invocations = models.flatMap((each) => each.getInvocations());
  const resolvingTools = [...dependencyTools.filter(hasOwnResolver), ...invocations.flatMap(findLoaders)];
  const hasFramework = model !== undefined && usesUndeclaredFramework(model, dependencyNames);
  const findScriptLoaders = (...names: string[]): ToolDeclaration[] =>
    model?.getInvocations(names).flatMap(findLoaders) ?? [];
  const exportedFiles = model?.getEntryPaths("main", "exports") ?? [];
  return {
    hasBundler: hasFramework || resolvingTools.length > 0,
    shipsWithBundler:
      (model?.getInvocations().some(isBundlerInvocation) ?? false) || findScriptLoaders("start").length > 0,
    onlyReplacesResolver:
      !hasFramework &&
      findScriptLoaders("dev", "start").length > 0 &&
      resolvingTools.every((tool) => tool.keepsModuleFormat),
    rewritesPaths:
      dependencyNames.some((name) => PATH_REWRITER_NAME.test(name) && !matchesToolPattern("pluginPackages", name)) ||
      invocations.some(hasCustomResolution),
    hasTestRunner: dependencyTools.some((tool) => tool.resolvesImports),
    hasCompiler: dependencyTools.some(({ role }) => role === "compiler"),
    emitsWithCompiler: invocations.some(isEmittingCompilerInvocation),
    startedFiles: model ? findStartedFiles(model) : [],
    binFiles: model?.getEntryPaths("bin") ?? [],
    exportedFiles,
    exportsSource:
      exportedFiles.some((file) => isTypeScriptFile(file) && !isDeclarationFile(file)) &&
      !exportedFiles.some(isJavaScriptFile),
    isPrivate: model?.isPrivate ?? false,
  };
}

const toolchains = new Cache<Toolchain>(500);

export function getToolchain(manifestFile: string | undefined): Toolchain {
  return toolchains.get(manifestFile ?? "", () =>
    readToolchain(manifestFile === undefined ? [] : findPackageModels(manifestFile)),
  );
}

/** Returns a tool of the package around `file` that is not configured to resolve `./a.js` to `a.ts`, and needs to be. */
export function findToolWithoutExtensionMapping(file: string): ToolDeclaration | undefined {
  const models = findPackageModels(file);
  return findDependencyTools(models).find(({ extensionMapping, configFiles }) => {
    if (!extensionMapping) return false;
    const configTexts = models.flatMap(({ directory }) =>
      readDirectoryEntries(directory)
        .files.filter((name) => name === "package.json" || configFiles?.test(name))
        .map((name) => readText(`${directory}/${name}`) ?? ""),
    );
    return !configTexts.some((text) => extensionMapping.configPattern.test(text));
  });
}

const LOADER_PACKAGES = TOOLS.filter(({ role }) => role === "loader")
  .flatMap(({ packages }) => packages.map((name) => RegExp.escape(name)))
  .join("|");
/** Matches a string that is a subpath of a loader's package, or a side-effect import of the package. */
const LOADER_REGISTRATION = new RegExp(`["'](${LOADER_PACKAGES})/|import ["'](${LOADER_PACKAGES})["']`);

/** Whether a source file names a loader in its shebang, or registers one. */
export function hasLoaderRegistration(sourceText: string): boolean {
  const shebangWords = /^#!.*/.exec(sourceText)?.[0].split(/[\s"'=/]/) ?? [];
  const shebangTools = shebangWords.flatMap((word) => findToolByBinary(word) ?? []);
  return shebangTools.some(isTypeScriptRunner) || LOADER_REGISTRATION.test(sourceText);
}
