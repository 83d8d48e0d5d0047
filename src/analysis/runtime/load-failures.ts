/* Why a load throws where no other spelling of its specifier would succeed. */
import { isBuiltin } from "node:module";
import { basename } from "node:path";
import { getRealPath, isDirectory, isFile, readDirectoryEntries } from "../../file-system/disk.ts";
import { findManifest, readManifest } from "../../file-system/package-json.ts";
import {
  getDirectory,
  isDeclarationFile,
  isInstalled,
  isRelative,
  isTypeScriptFile,
  removeExtension,
  resolvePath,
} from "../../file-system/paths.ts";
import type { Tsconfig } from "../../project/tsconfig.ts";
import { findPackageModels, readPackageModel } from "../../tools/package-model.ts";
import { getNodeFlags } from "../../tools/script-entry-points.ts";
import { isTestSuite } from "../../tools/test-files.ts";
import { getDependencyKind } from "../packages/declared-dependencies.ts";
import { getHostModule, isDeclarationOnlyPackage } from "../packages/host-modules.ts";
import {
  findPackageDirectory,
  getMapConditions,
  getNodeCandidates,
  getPackageName,
  type Loader,
  NODE_CONDITIONS,
  resolveInNode,
  resolveMapTarget,
} from "../packages/resolve.ts";
import { findAsyncModule } from "./async-modules.ts";
import { canBeGenerated } from "./generated-files.ts";
import { resolveTargetFile } from "./import-paths.ts";

export interface LoadSite {
  readonly file: string;
  readonly tsconfig: Tsconfig | undefined;
  readonly loader: Loader;
  /** Node resolves the specifier, and no bundler or loader does. */
  readonly isResolvedByNode: boolean;
  /** Whether the compiler reports a missing file. Lazy, because it may read the whole project. */
  readonly isTypeChecked: () => boolean;
  /** Whether the code may rely on a host application to supply the module. */
  readonly canUseHost: () => boolean;
}

export interface LoadFailure {
  readonly kind:
    | "missingFile"
    | "missingTarget"
    | "notExported"
    | "otherLoader"
    | "notDefined"
    | "declarationOnly"
    | "installedTypeScript"
    | "asyncModule";
  /** The `code` of the error that Node throws. */
  readonly code: string;
  /** The file that causes the failure. */
  readonly target?: string;
}

/** Returns the `code` of the error that Node throws if it finds no file for `specifier`. */
export function getNotFoundCode(file: string, specifier: string, loader: Loader): string {
  const [lookupPath] = getNodeCandidates(file, specifier, loader);
  if (lookupPath === undefined && specifier.startsWith("#")) {
    const manifestFile = findManifest(file);
    if (loader === "import" || (manifestFile && readManifest(manifestFile).imports))
      return "ERR_PACKAGE_IMPORT_NOT_DEFINED";
  }
  if (loader === "require") return "MODULE_NOT_FOUND";
  return lookupPath !== undefined && isDirectory(lookupPath) ? "ERR_UNSUPPORTED_DIR_IMPORT" : "ERR_MODULE_NOT_FOUND";
}

/** Whether a resolver or a build may derive `path` from a file beside it, such as `a.ios.js` or the grammar `a.y`. */
function hasSiblingSource({ isResolvedByNode }: LoadSite, path: string): boolean {
  const stem = basename(path).replace(/\.([cm]?[jt]sx?|json|css)$/, "");
  return readDirectoryEntries(getDirectory(path)).files.some((name) => {
    if (!name.startsWith(`${stem}.`) || isDeclarationFile(name) || isTestSuite(name)) return false;
    return !(isResolvedByNode ? /\.([cm]?js|json|md|map|css)$/ : /\.map$/).test(name);
  });
}

/** Diagnoses `specifier`, for which Node finds no file at `path`. */
function findAbsentFileFailure(
  site: LoadSite,
  specifier: string,
  path: string,
  isMapped: boolean,
): LoadFailure | undefined {
  const { file, loader } = site;
  const target = resolveTargetFile(site, specifier);
  const isDeclared = target !== undefined && isDeclarationFile(target);
  const isExternal = isInstalled(path) && !isRelative(specifier);
  if (isDeclared ? !site.isResolvedByNode : target !== undefined && !isExternal) return undefined;
  if (isDeclared ? isFile(`${removeExtension(target)}.js`) && !isMapped : isDirectory(path)) return undefined;
  if ((!isDeclared && !isMapped && site.isTypeChecked()) || path.endsWith(".node")) return undefined;
  if (isDirectory(path) && isFile(`${path}/package.json`)) return undefined;
  if (!isExternal && (hasSiblingSource(site, path) || canBeGenerated(file, path))) return undefined;
  const code = getNotFoundCode(file, specifier, loader);
  if (isMapped) return { kind: "missingTarget", code, target: path };
  return { kind: isDeclared ? "declarationOnly" : "missingFile", code };
}

const BUILT_IN_CONDITIONS = new Set([...NODE_CONDITIONS, "import", "require", "types", "module"]);

/** Whether `--conditions` can change what `manifestFile` maps `specifier` to. */
function hasCustomCondition(manifestFile: string, specifier: string): boolean {
  return getMapConditions(readManifest(manifestFile), specifier).some(
    (condition) => !BUILT_IN_CONDITIONS.has(condition) && !condition.startsWith("types@"),
  );
}

function hasConditionsFlag({ file, tsconfig }: LoadSite): boolean {
  const flags = findPackageModels(file).flatMap((model) => model.getInvocations().flatMap(getNodeFlags));
  return (
    !!tsconfig?.options.customConditions?.length || flags.some(({ name }) => name === "--conditions" || name === "-C")
  );
}

/** Diagnoses `specifier`, which the `imports` or `exports` of `manifestFile` map to no existing file. */
function findMapFailure(site: LoadSite, specifier: string, manifestFile: string): LoadFailure | undefined {
  const { file, loader } = site;
  const manifest = readManifest(manifestFile);
  if (hasCustomCondition(manifestFile, specifier)) return undefined;
  const isImport = specifier.startsWith("#");
  const mapTarget = resolveMapTarget(manifest, specifier, loader);
  if (mapTarget === undefined) {
    const code = isImport ? getNotFoundCode(file, specifier, loader) : "ERR_PACKAGE_PATH_NOT_EXPORTED";
    const hasOtherLoader =
      resolveMapTarget(manifest, specifier, loader === "import" ? "require" : "import") !== undefined;
    if (hasOtherLoader) return { kind: "otherLoader", code, target: manifestFile };
    if (getMapConditions(manifest, specifier).includes("types"))
      return site.canUseHost() ? undefined : { kind: "declarationOnly", code };
    return { kind: isImport ? "notDefined" : "notExported", code, target: manifestFile };
  }
  if (!isRelative(mapTarget) || canBuildFiles(file, manifestFile)) return undefined;
  return findAbsentFileFailure(site, specifier, resolvePath(getDirectory(manifestFile), mapTarget), true);
}

/** Whether another package has a script that may add files to it: any in a workspace, or an install script. */
function canBuildFiles(file: string, manifestFile: string): boolean {
  if (manifestFile === findManifest(file)) return false;
  return (
    !isInstalled(manifestFile) || readPackageModel(manifestFile).scripts.some(({ name }) => name.endsWith("install"))
  );
}

function findPackageFailure(site: LoadSite, specifier: string): LoadFailure | undefined {
  const { file, loader } = site;
  const packageName = getPackageName(specifier);
  const directory = findPackageDirectory(file, specifier);
  const declarationFailure: LoadFailure = { kind: "declarationOnly", code: getNotFoundCode(file, specifier, loader) };
  if (directory === undefined) {
    const hasOnlyTypes =
      resolveTargetFile(site, specifier)?.includes("/node_modules/@types/") &&
      getDependencyKind(file, packageName) === "none";
    return hasOnlyTypes && !site.canUseHost() ? declarationFailure : undefined;
  }
  const manifestFile = `${getRealPath(directory)}/package.json`;
  if (!isFile(manifestFile)) return undefined;
  if (readManifest(manifestFile).exports) return findMapFailure(site, specifier, manifestFile);
  if (isDeclarationOnlyPackage(file, specifier)) {
    const isDeclared = isDeclarationFile(resolveTargetFile(site, specifier) ?? "");
    const canBeBuilt = !isInstalled(manifestFile) && readPackageModel(manifestFile).scripts.length > 0;
    return isDeclared && !canBeBuilt && !site.canUseHost() ? declarationFailure : undefined;
  }
  const [path] = getNodeCandidates(file, specifier, loader);
  if (path === undefined || specifier === packageName || canBuildFiles(file, manifestFile)) return undefined;
  return findAbsentFileFailure(site, specifier, path, false);
}

function findResolvedFileFailure(
  site: LoadSite,
  specifier: string,
  resolved: string | undefined,
): LoadFailure | undefined {
  if (resolved !== undefined && isInstalled(resolved) && isTypeScriptFile(resolved))
    return { kind: "installedTypeScript", code: "ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING", target: resolved };
  const target = site.loader === "require" ? findAsyncModule(site.file, specifier) : undefined;
  return target === undefined ? undefined : { kind: "asyncModule", code: "ERR_REQUIRE_ASYNC_MODULE", target };
}

/** Excludes a URL, an absolute path, a query, a loader prefix, and the sigils of virtual modules and placeholders. */
const PLAIN_SPECIFIER = /^(?!\/|\.[^./])(?!.*__[A-Z])#?[\p{L}\p{N}_@./ -]+$/u;

/** Returns why loading `specifier` throws. Undefined if it does not, or if that is unknown. */
export function findLoadFailure(site: LoadSite, specifier: string): LoadFailure | undefined {
  const { file, loader, isResolvedByNode } = site;
  const isPath = isRelative(specifier);
  if (!(isPath || isResolvedByNode) || !PLAIN_SPECIFIER.test(specifier)) return undefined;
  if (isBuiltin(specifier) || getHostModule(specifier)) return undefined;
  const resolved = resolveInNode(file, specifier, loader);
  const failure = isResolvedByNode ? findResolvedFileFailure(site, specifier, resolved) : undefined;
  if (failure) return isPath || !hasConditionsFlag(site) ? failure : undefined;
  if (resolved !== undefined) return undefined;
  if (isPath) return findAbsentFileFailure(site, specifier, resolvePath(getDirectory(file), specifier), false);
  if (!specifier.startsWith("#")) return findPackageFailure(site, specifier);
  const manifestFile = findManifest(file);
  return manifestFile === undefined ? undefined : findMapFailure(site, specifier, manifestFile);
}
