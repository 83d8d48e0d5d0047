import path from "node:path";
import type ts from "typescript";
import { Cache } from "../../file-system/cache.ts";
import { isFile, readText } from "../../file-system/disk.ts";
import { type FileListing, getRepositoryListing } from "../../project/file-listing.ts";
import { getCompiledFiles } from "../graph/compiled-files.ts";
import { readSummary } from "../summary/summary.ts";
import { forEachNode } from "../../compiler/nodes.ts";
import {
  getAncestorDirectories,
  isDeclarationFile,
  isJavaScriptFile,
  isTypeScriptFile,
} from "../../file-system/paths.ts";
import { getPackageType, isEmittedAsEsModule } from "../../project/module-format.ts";
import { getDependencyNames, readManifest } from "../../file-system/package-json.ts";
import { readTsconfigQuietly, type Tsconfig } from "../../project/tsconfig.ts";
import { parseArguments } from "../../project/commands/arguments.ts";
import type { Invocation } from "../../project/commands/invocations.ts";
import { TOOLS } from "../../tools/declarations.ts";
import { type PackageModel, readPackageModel } from "../../tools/package-model.ts";
import { findToolByBinary, findToolByPackage, findToolsByPattern, isStaticSourceTool } from "../../tools/queries.ts";
import { isTestSuite } from "../../tools/test-files.ts";
import { tsc } from "../../tools/tsc.ts";

/** The modules of the test runners that load a test as an ES module. */
const ESM_TEST_MODULES = new Set(["node:test", ...TOOLS.flatMap(({ esmTestModule }) => esmTestModule ?? [])]);

const COMMONJS_NAME = /commonjs|cjs/i;
/** For files that have no parser here. `-m` is the compiler's short form of `--module`. */
const COMMONJS_SETTING = new RegExp(
  String.raw`${COMMONJS_NAME.source}|"require"|--module\b|\b(${tsc.binaries.join("|")})\b[^"&|;]* -m `,
  "i",
);
/** Matches files that may contain build commands or settings, excluding sources, data and documentation. */
const BUILD_FILE =
  /^(?!.*lock|LICEN)([^.]+|.*\.([cm]?js|config\.[cm]?ts|sh|bat|cmd|ps1|mk|ya?ml|toml|bazel|bzl|gradle)|\.\w+rc)$/;

/** The names and strings of some code, without its comments. */
function getCodeTokens(source: ts.SourceFile): string {
  const words: string[] = [];
  forEachNode(source, (node) => {
    if (node !== source && "text" in node) words.push(node.getText());
  });
  return words.join(" ");
}

/** Whether a dependency may call the compiler with options of its own. One that is not installed may. */
function canInvokeCompiler(manifestFile: string, packageName: string): boolean {
  const tools = [findToolByPackage(packageName) ?? [], findToolsByPattern("pluginPackages", packageName)].flat();
  if (packageName === "typescript" || packageName.startsWith("@types/") || tools.some(isStaticSourceTool)) return false;
  const installedManifest = getAncestorDirectories(manifestFile)
    .map((directory) => `${directory}/node_modules/${packageName}/package.json`)
    .find(isFile);
  if (installedManifest === undefined) return true;
  const { dependencies, peerDependencies } = readManifest(installedManifest);
  return getDependencyNames({ dependencies, peerDependencies }).includes("typescript");
}

function canSelectCommonJs({ binary, executable, args, environment, redirectTargets }: Invocation): boolean {
  const isCompiler = findToolByBinary(binary)?.role === "compiler";
  return (
    [executable, ...args, ...environment, ...redirectTargets].some(({ value }) => COMMONJS_NAME.test(value)) ||
    parseArguments(args).flags.some(({ name }) => name === "--module" || (isCompiler && name === "-m"))
  );
}

/** Whether the entry points or the scripts of a package suggest a CommonJS build. */
export function canBuildCommonJs(model: PackageModel): boolean {
  const exported = model.manifestEntryPoints.filter(({ field }) => field === "main" || field === "exports");
  return (
    exported.some(
      ({ keys, target }) => keys.includes("require") || [...keys, target].some((name) => COMMONJS_NAME.test(name)),
    ) || model.scripts.some(({ name, invocations }) => COMMONJS_NAME.test(name) || invocations.some(canSelectCommonJs))
  );
}

function hasOnlyEsmBuilds(manifestFile: string): boolean {
  const model = readPackageModel(manifestFile);
  const { dependencies, devDependencies } = model.manifest;
  const dependencyNames = getDependencyNames({ dependencies, devDependencies });
  return !dependencyNames.some((name) => canInvokeCompiler(manifestFile, name)) && !canBuildCommonJs(model);
}

/** Every tsconfig of the repository, if nothing but these can decide how a file is compiled. */
function findAuthoritativeTsconfigs({ root, files, whyIncomplete }: FileListing): Tsconfig[] | undefined {
  const filterByName = (pattern: RegExp): string[] => files.filter((file) => pattern.test(path.basename(file)));
  const tests = files.filter(
    (file) =>
      isTestSuite(file.slice(root.length)) &&
      (isTypeScriptFile(file) || isJavaScriptFile(file)) &&
      !isDeclarationFile(file),
  );
  const isAccountedFor =
    whyIncomplete === undefined &&
    filterByName(/^package\.json$/).every(hasOnlyEsmBuilds) &&
    !filterByName(BUILD_FILE).some((file) =>
      COMMONJS_SETTING.test(
        readSummary(file)?.getPart(getCodeTokens) ?? readText(file)?.replace(/^\s*#.*/gm, "") ?? "",
      ),
    ) &&
    tests.every((test) => readSummary(test)?.imports.some((specifier) => ESM_TEST_MODULES.has(specifier)));
  const tsconfigs = isAccountedFor ? filterByName(/tsconfig.*\.json$/).map(readTsconfigQuietly) : undefined;
  return tsconfigs?.every((tsconfig) => tsconfig !== undefined) ? tsconfigs : undefined;
}

const tsconfigsByRoot = new Cache<readonly Tsconfig[] | undefined>(5);

/**
 * Whether `file` can only run as an ES module. One tsconfig is insufficient evidence, since a test runner or a second
 * build may use other options. This lists the repository, so call it only when a repair depends on it.
 */
export function isEsModuleOnly(file: string, options: ts.CompilerOptions | undefined): boolean {
  if (!isEmittedAsEsModule(file, options)) return false;
  if (!options || /\.m[jt]s$/.test(file)) return true;
  if (getPackageType(file) !== "module") return false;
  const listing = getRepositoryListing(file);
  const tsconfigs = tsconfigsByRoot.get(listing.root, () => findAuthoritativeTsconfigs(getRepositoryListing(file)));
  return (
    tsconfigs?.every((other) => isEmittedAsEsModule(file, other.options) || !getCompiledFiles(other).has(file)) ?? false
  );
}
