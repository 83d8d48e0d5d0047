import { isBuiltin } from "node:module";
import { extname } from "node:path";
import { findManifest, getDependencyNames, readManifest } from "../../file-system/package-json.ts";
import type { Tsconfig } from "../../project/tsconfig.ts";
import { isFile, isDirectory, getRealPath } from "../../file-system/disk.ts";
import { getLoadedModule } from "../packages/module-exports.ts";
import {
  getNodeCandidates,
  type Loader,
  findPackageDirectory,
  getPackageName,
  resolveInNode,
  toImportSpecifier,
} from "../packages/resolve.ts";
import {
  resolvePath,
  getDirectory,
  isDeclarationFile,
  isInstalled,
  isRelative,
  isTypeScriptFile,
  getRelativePath,
  removeExtension,
} from "../../file-system/paths.ts";
import { canImportTsExtensions, type SpecifierSamples } from "./import-extensions.ts";
import { getResolutionOptions, resolveImport, createImportSpecifier, formatSpecifier } from "../resolve-imports.ts";
import { encodeSpecifier, needsUrlEncoding } from "../../project/resolution/url-specifiers.ts";
import { withCaseOfTarget } from "./letter-case.ts";
import { hasJavaScriptOutput } from "../../project/compiler-options.ts";
import { isSupportedByEngines, type Runner } from "./runtime.ts";
import { findToolWithoutExtensionMapping } from "./toolchain.ts";
import type { ToolDeclaration } from "../../tools/declaration.ts";

export interface PathSite {
  readonly file: string;
  readonly tsconfig: Tsconfig | undefined;
  readonly runner: Runner;
  readonly loader: Loader;
  /** Nothing is loaded, but the path stays in declarations. */
  readonly isType: boolean;
  readonly samples: () => SpecifierSamples;
}

export interface PathProblem {
  readonly kind: "missingExtension" | "directory" | "jsForTs" | "alias" | "subpath" | "letterCase" | "urlSyntax";
  /** The path that loads the same file. */
  readonly expected: string;
  /** Why the compiler or the tests may reject `expected`. */
  readonly blocker?: "tsExtension" | "otherPackage" | "otherTypes" | "extensionMapping" | "urlEncoding";
  /** The tool that has to be configured, for the blocker "extensionMapping". */
  readonly tool?: ToolDeclaration | undefined;
}

/** Resolves `specifier`, falling back to `require` resolution if the compiler's ES module rules reject it. */
export function resolveTargetFile(
  { file, tsconfig }: Pick<PathSite, "file" | "tsconfig">,
  specifier: string,
): string | undefined {
  return (resolveImport(file, specifier, tsconfig) ?? resolveImport(file, specifier, tsconfig, "require"))
    ?.resolvedFileName;
}

/** The relative path by which Node's `import` reaches a file of the project. */
export function getNodeImportPath(file: string, target: string, runner: Runner): string {
  if (!isTypeScriptFile(target)) return getRelativePath(file, target);
  return formatSpecifier(file, target, runner === "source" ? "ts" : "js");
}

function createPathProblem(site: PathSite, kind: PathProblem["kind"], path: string, target: string): PathProblem {
  const isRewritten = site.tsconfig?.options.rewriteRelativeImportExtensions && site.loader === "import";
  const expected =
    isRewritten && isRelative(path) && isTypeScriptFile(target) && !isDeclarationFile(target)
      ? removeExtension(path) + extname(target)
      : path;
  const isForbidden = isTypeScriptFile(expected) && !site.isType && !canImportTsExtensions(site.tsconfig?.options);
  const isRenamed = isTypeScriptFile(target) && !isDeclarationFile(target) && !site.isType && path.endsWith(".js");
  if (isForbidden) return { kind, expected, blocker: "tsExtension" };
  const tool = isRenamed ? findToolWithoutExtensionMapping(site.file) : undefined;
  return tool ? { kind, expected, blocker: "extensionMapping", tool } : { kind, expected, blocker: undefined };
}

/** Diagnoses a relative or `imports` specifier for which `import` finds no file at `lookupPath`. */
function findExtensionProblem(
  site: PathSite,
  specifier: string,
  lookupPath: string,
  target: string,
): PathProblem | undefined {
  const loaded = resolvePath(getDirectory(site.file), getNodeImportPath(site.file, target, site.runner));
  const stem = removeExtension(lookupPath);
  if (loaded === lookupPath || isTypeScriptFile(specifier)) return undefined;
  // A pattern of `imports` may add the extension itself.
  const createProblem = (kind: PathProblem["kind"], path: string): PathProblem => {
    const resolvesToTarget = getNodeCandidates(site.file, path, "import")[0] === loaded;
    return createPathProblem(site, kind, resolvesToTarget ? path : getRelativePath(site.file, loaded), target);
  };
  if (stem !== lookupPath && removeExtension(loaded) === stem) {
    const isLoaded = site.runner === "source" && !site.isType;
    return isLoaded ? createProblem("jsForTs", removeExtension(specifier) + loaded.slice(stem.length)) : undefined;
  }
  const completed = specifier.replace(/\/$/, "") + loaded.slice(lookupPath.length);
  if (loaded === lookupPath + extname(loaded)) return createProblem("missingExtension", completed);
  // Otherwise `rootDirs` or `moduleSuffixes` found the file, and a build step puts it in place.
  return isDirectory(lookupPath) ? createProblem("directory", completed) : undefined;
}

function findSubpathProblem(site: PathSite, specifier: string, target: string | undefined): PathProblem | undefined {
  const withExtension = resolveInNode(site.file, `${specifier}.js`, "import") && `${specifier}.js`;
  const expected = toImportSpecifier(site.file, specifier) ?? withExtension;
  if (expected === undefined || expected === specifier) return undefined;
  // Without a declaration file, the types may come from a `declare module` of the old path.
  const keepsTypes =
    !isTypeScriptFile(site.file) || (target === resolveTargetFile(site, expected) && isTypeScriptFile(target ?? ""));
  return { kind: "subpath", expected, blocker: keepsTypes ? undefined : "otherTypes" };
}

function findAliasProblem(site: PathSite, specifier: string, target: string): PathProblem | undefined {
  const { file, tsconfig, runner, loader } = site;
  const manifest = findManifest(file);
  const isDependency = !!manifest && getDependencyNames(readManifest(manifest)).includes(getPackageName(specifier));
  // `paths` also serves to give types to a module that comes from elsewhere.
  const hasCode =
    !isDeclarationFile(target) || isFile(resolvePath(getDirectory(file), getNodeImportPath(file, target, runner)));
  if (isDependency || !hasCode || isInstalled(target)) return undefined;
  const usual =
    loader === "require" && runner === "output" && createImportSpecifier(file, target, tsconfig, site.samples());
  const problem = createPathProblem(site, "alias", usual || getNodeImportPath(file, target, runner), target);
  return findManifest(target) === manifest ? problem : { ...problem, blocker: "otherPackage" };
}

function findLoadProblem(site: PathSite, specifier: string, target: string | undefined): PathProblem | undefined {
  const { file, loader } = site;
  const isPath = isRelative(specifier) || specifier.startsWith("/");
  const [lookupPath] = isPath || specifier.startsWith("#") ? getNodeCandidates(file, specifier, "import") : [];
  if (lookupPath !== undefined) {
    if (loader === "require" || isFile(lookupPath)) return undefined;
    // The compiler adds no extension to a target of `imports`.
    const intendedTarget = target ?? (isPath ? undefined : resolveTargetFile(site, getRelativePath(file, lookupPath)));
    return intendedTarget === undefined ? undefined : findExtensionProblem(site, specifier, lookupPath, intendedTarget);
  }
  const directory = findPackageDirectory(file, specifier);
  // In a workspace, `paths` may lead to the sources of a package that Node finds as well.
  const isLinked = directory !== undefined && !isInstalled(`${getRealPath(directory)}/`);
  const alias = target === undefined || isLinked ? undefined : findAliasProblem(site, specifier, target);
  return (
    alias ?? (directory !== undefined && loader === "import" ? findSubpathProblem(site, specifier, target) : undefined)
  );
}

/** Encodes the path of `fault`, or else `specifier`, where Node would parse a part of it as URL syntax. */
function applyUrlEncoding(
  site: PathSite,
  specifier: string,
  problem: PathProblem | undefined,
): PathProblem | undefined {
  const path = problem?.expected ?? specifier;
  if (site.loader !== "import" || site.isType || site.runner === "bundler" || !needsUrlEncoding(path)) return problem;
  const isTypeChecked = isTypeScriptFile(site.file) || site.tsconfig?.options.checkJs === true;
  return {
    kind: problem?.kind ?? "urlSyntax",
    expected: encodeSpecifier(path),
    blocker: isTypeChecked ? "urlEncoding" : problem?.blocker,
    tool: problem?.tool,
  };
}

/** Returns why the runtime cannot load the specifier `written`. Undefined if it can, or if the target is unknown. */
export function findPathProblem(site: PathSite, written: string): PathProblem | undefined {
  if (isBuiltin(written) || /^[a-z][\w+.-]*:|!/i.test(written)) return undefined;
  const found = resolveTargetFile(site, written);
  // Unless it is part of a file name, `?` starts a query.
  if (found === undefined && written.includes("?")) return undefined;
  const caseCorrected = withCaseOfTarget(site.file, written, found, getResolutionOptions(site.tsconfig));
  const isMiscased =
    caseCorrected !== written && (isRelative(written) || resolveTargetFile(site, caseCorrected) !== undefined);
  const specifier = isMiscased ? caseCorrected : written;
  const target = isMiscased ? resolveTargetFile(site, caseCorrected) : found;
  const problem = site.runner === "bundler" ? undefined : findLoadProblem(site, specifier, target);
  if (isMiscased) return applyUrlEncoding(site, specifier, { expected: specifier, ...problem, kind: "letterCase" });
  return problem || target !== undefined ? applyUrlEncoding(site, specifier, problem) : undefined;
}

/**
 * Returns the specifiers for a `require` from `createRequire`: one, or the source's and the output's if either may run.
 * Returns undefined for an ES module if `engines` allows a Node version without `require(esm)`.
 */
export function getRequirePaths(
  site: Pick<PathSite, "file" | "tsconfig" | "runner">,
  specifier: string,
): [string, string?] | undefined {
  const { file, tsconfig, runner } = site;
  const loaded = resolveInNode(file, specifier, "require");
  const target =
    isBuiltin(specifier) || findPackageDirectory(file, specifier) ? undefined : resolveTargetFile(site, specifier);
  const isSource = target !== undefined && isTypeScriptFile(target) && !isDeclarationFile(target);
  const isEsModule = isSource ? !target.endsWith(".cts") : !!loaded && getLoadedModule(loaded)?.format === "module";
  if (isEsModule && isSupportedByEngines(file, "require(esm)") === false) return undefined;
  if (!isSource || specifier.startsWith("#")) return [specifier];
  const source = getNodeImportPath(file, target, "source");
  const output = getNodeImportPath(file, target, "output");
  if (runner !== "source") return [output];
  return hasJavaScriptOutput(tsconfig?.options) ? [source, output] : [source];
}
