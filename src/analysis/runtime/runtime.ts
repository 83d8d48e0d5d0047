import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { isNodeModuleKind, getPackageType, isEmittedAsEsModule } from "../../project/module-format.ts";
import { findManifest, readManifest } from "../../file-system/package-json.ts";
import { readTsconfigQuietly } from "../../project/tsconfig.ts";
import { readDirectoryEntries } from "../../file-system/disk.ts";
import { isAtLeast } from "../../file-system/installed-packages.ts";
import { findPackageDirectory } from "../packages/resolve.ts";
import { getDirectory, isComponentFile, isInside, isJavaScriptFile, removeExtension } from "../../file-system/paths.ts";
import { canImportTsExtensions } from "./import-extensions.ts";
import { findSourceOfOutput } from "../../project/resolution/outputs.ts";
import { findDependencyTools, getToolchain, type Toolchain } from "./toolchain.ts";
import { TOOLS } from "../../tools/declarations.ts";
import { findPackageModels, readPackageModel } from "../../tools/package-model.ts";
import { matchesToolPattern } from "../../tools/queries.ts";
import { isTestFile } from "../../tools/test-files.ts";
import { findSourceEntry, type SourceEntry } from "./source-entries.ts";
import { hasJavaScriptOutput } from "../../project/compiler-options.ts";
import { canBuildCommonJs } from "./es-only.ts";

/** What loads a file: Node from source, Node from the compiler's output, or a tool with its own resolver. */
export type Runner = "source" | "output" | "bundler";

/** Most tools bundle a config that is written in TypeScript. One under `src` belongs to the program. */
const TYPESCRIPT_CONFIG = /^(?!.*\/src\/).*\.config\.[cm]?ts$/;
const SCRIPT_DIRECTORY = /^(scripts?|tools|bench\w*|examples?)$/;

/** Whether a file is in a directory of development scripts. `pathInPackage` has a leading slash. */
export function isDevelopmentScript(pathInPackage: string): boolean {
  const [, directory = ""] = pathInPackage.split("/");
  return SCRIPT_DIRECTORY.test(directory) || TOOLS.some(({ scriptDirectory }) => scriptDirectory === directory);
}

/** The evidence for a runner. */
export type RunnerCause =
  | { readonly kind: "sourceEntry"; readonly entry: SourceEntry }
  /** package.json starts or publishes `outputFile`, which the compiler writes. */
  | { readonly kind: "outputEntry"; readonly outputFile: string }
  | { readonly kind: "compilerOptions" | "packageType" | "tool" };

export interface InferredRunner {
  /** A "resolver-hook" resolves specifiers as a bundler does, and leaves the rest to Node. */
  readonly runner: Runner | "resolver-hook";
  /** Lazy, because it may read the files between an entry point and the linted file. */
  readonly getCause: () => RunnerCause;
}

/** Returns a file of the compiler's output that package.json has Node load. */
function findLoadedOutput(tools: Toolchain, options: ts.CompilerOptions, isModule: boolean): string | undefined {
  const { outDir } = options;
  const isOutput = (path: string): boolean =>
    outDir === undefined ? !!findSourceOfOutput(`${removeExtension(path)}.js`) : isInside(outDir, `${path}/`);
  const isCommonJs = getCompiler().getEmitModuleKind(options) === getCompiler().ModuleKind.CommonJS;
  // The ES modules of a private library may go to a bundler alone.
  const exportedFiles = isCommonJs || !tools.isPrivate ? tools.exportedFiles : [];
  return isCommonJs || isModule
    ? [...tools.startedFiles, ...tools.binFiles, ...exportedFiles].find(isOutput)
    : undefined;
}

const isMarkedAsEsModule = (file: string): boolean => /\.m[jt]s$/.test(file) || getPackageType(file) === "module";

function inferProgramRunner(
  file: string,
  tools: Toolchain,
  options: ts.CompilerOptions | undefined,
  isIncluded: boolean,
): Runner {
  const { hasBundler } = tools;
  const isModule = isMarkedAsEsModule(file);
  const needsTool = hasBundler || (tools.hasCompiler && !isJavaScriptFile(file));
  if (!options) return isModule && !needsTool ? "source" : "bundler";
  const isForNode = isNodeModuleKind(options);
  const isBuilt = hasJavaScriptOutput(options);
  const shipsCompilerOutput = isIncluded && isForNode && tools.emitsWithCompiler && !tools.shipsWithBundler;
  if (tools.rewritesPaths || (hasBundler && !shipsCompilerOutput)) return "bundler";
  if (tools.exportsSource && !canImportTsExtensions(options)) return "bundler";
  const startsJavaScript = [...tools.startedFiles, ...tools.binFiles, ...tools.exportedFiles].some(isJavaScriptFile);
  const suitsSource = canImportTsExtensions(options)
    ? !isBuilt || (isModule && (!startsJavaScript || options.erasableSyntaxOnly === true))
    : isJavaScriptFile(file) && !isBuilt;
  if (isForNode && !hasBundler && suitsSource) return "source";
  return isBuilt && (isForNode || findLoadedOutput(tools, options, isModule) !== undefined) ? "output" : "bundler";
}

/** Infers the runner from the package's dependencies, scripts and compiler options, without reading any import. */
function inferRunnerFromSettings(
  file: string,
  tools: Toolchain,
  options: ts.CompilerOptions | undefined,
  isIncluded: boolean,
): InferredRunner["runner"] {
  const inPackage = file.slice(findManifest(file)?.lastIndexOf("/") ?? 0);
  const { hasBundler } = tools;
  const isTest = isTestFile(inPackage) || matchesToolPattern("setupFiles", inPackage);
  const isLoadedByTool =
    isComponentFile(file) ||
    TYPESCRIPT_CONFIG.test(inPackage) ||
    matchesToolPattern("bundledFiles", inPackage) ||
    (isTest && (tools.hasTestRunner || hasBundler)) ||
    (hasBundler && /\.[cm]?ts$/.test(file) && isDevelopmentScript(inPackage));
  if (isLoadedByTool) return "bundler";
  const runner = inferProgramRunner(file, tools, options, isIncluded);
  // Node has no JSX.
  if (runner === "source" && /\.[jt]sx$/.test(file)) return hasJavaScriptOutput(options) ? "output" : "bundler";
  return runner === "bundler" && tools.onlyReplacesResolver ? "resolver-hook" : runner;
}

/**
 * Returns what loads `file`: Node, if an entry point that it starts imports the file, or else what the package's
 * settings imply. If they are inconclusive it is "bundler", which requires the least. `isIncluded` is whether the
 * tsconfig of `options` lists `file`.
 */
export function inferRunner(
  file: string,
  options: ts.CompilerOptions | undefined,
  isIncluded: boolean,
): InferredRunner {
  const tools = getToolchain(findManifest(file));
  const fromSettings = inferRunnerFromSettings(file, tools, options, isIncluded);
  // The JavaScript of a compiled package may import the compiler's output.
  const unbuiltRunner = isJavaScriptFile(file) && hasJavaScriptOutput(options) ? "output" : "source";
  const canRunUnbuilt = !tools.rewritesPaths && /\.[cm]?[jt]s$/.test(file);
  const findEntry = (): SourceEntry | undefined => (canRunUnbuilt ? findSourceEntry(file) : undefined);
  const runner =
    fromSettings !== "source" && fromSettings !== unbuiltRunner && findEntry() ? unbuiltRunner : fromSettings;

  function getCause(): RunnerCause {
    const entry = findEntry();
    if (entry) return { kind: "sourceEntry", entry };
    if (runner === "bundler" || runner === "resolver-hook") return { kind: "tool" };
    if (!options) return { kind: "packageType" };
    const outputFile = runner === "output" ? findLoadedOutput(tools, options, isMarkedAsEsModule(file)) : undefined;
    return outputFile === undefined ? { kind: "compilerOptions" } : { kind: "outputEntry", outputFile };
  }
  return { runner, getCause };
}

/** Whether a file that runs as an ES module may have a second build, or a test runner, that makes CommonJS of it. */
export function canAlsoBeCommonJs(file: string): boolean {
  const manifest = findManifest(file);
  if (manifest === undefined || /\.m[jt]s$/.test(file)) return false;
  const tsconfigs = readDirectoryEntries(getDirectory(manifest)).files.filter((name) =>
    /^tsconfig.*\.json$/.test(name),
  );
  const isCommonJs = (name: string): boolean => {
    const options = readTsconfigQuietly(`${getDirectory(manifest)}/${name}`)?.options;
    return options?.module !== undefined && !isEmittedAsEsModule(file, options);
  };
  const hasCommonJsTool = findDependencyTools(findPackageModels(file)).some((tool) => tool.compilesToCommonJs);
  return hasCommonJsTool || canBuildCommonJs(readPackageModel(manifest)) || tsconfigs.some(isCommonJs);
}

/** The first release in each line of Node that has a feature. All later lines have it. */
const FEATURE_VERSIONS = {
  "import.meta.dirname": [
    [20, 11],
    [21, 2],
  ],
  "import.meta.main": [
    [22, 18],
    [24, 2],
  ],
  "#/ imports": [
    [24, 14],
    [25, 4],
  ],
  "import attributes": [
    [18, 20],
    [20, 10],
  ],
  "require(esm)": [
    [20, 19],
    [22, 12],
  ],
} as const;

export type NodeFeature = keyof typeof FEATURE_VERSIONS;

/** Returns the semver range of the releases of Node that have `feature`. */
export function getFeatureRange(feature: NodeFeature): string {
  const [backport, first] = FEATURE_VERSIONS[feature];
  return `^${backport.join(".")}.0 || >=${first.join(".")}.0`;
}

function hasFeature(version: string, feature: NodeFeature): boolean {
  const [[backport, minor], first] = FEATURE_VERSIONS[feature];
  return (
    isAtLeast(version, first[0], first[1]) ||
    (Number.parseInt(version) === backport && isAtLeast(version, backport, minor))
  );
}

/** Whether the oldest releases that `engines` admits have a feature. Undefined without `engines`. */
export function isSupportedByEngines(file: string, feature: NodeFeature): boolean | undefined {
  const range = findPackageModels(file)
    .map(({ manifest }) => (manifest.engines as { node?: unknown } | undefined)?.node)
    .find((node) => typeof node === "string");
  return range?.split("||").every((part) => hasFeature(/\d[\d.]*/.exec(part)?.[0] ?? "0", feature));
}

/** Whether the installed `@types/node` declares a feature. Undefined if there is none. */
export function isDeclaredInNodeTypes(file: string, feature: NodeFeature): boolean | undefined {
  const directory = findPackageDirectory(file, "@types/node");
  const version = directory && readManifest(`${directory}/package.json`).version;
  return typeof version === "string" ? hasFeature(version, feature) : undefined;
}
