import { hasPathAliases } from "../../project/compiler-options.ts";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { Cache } from "../../file-system/cache.ts";
import { getRealPath, isFile, readText } from "../../file-system/disk.ts";
import { findManifest, readManifest } from "../../file-system/package-json.ts";
import {
  isDeclarationFile,
  isInstalled,
  isJavaScriptFile,
  isRelative,
  removeExtension,
} from "../../file-system/paths.ts";
import { getRepositoryListing } from "../../project/file-listing.ts";
import { findSourceOfOutput } from "../../project/resolution/outputs.ts";
import { findTsconfig } from "../../project/tsconfig.ts";
import { getHostModule } from "../packages/host-modules.ts";
import { getLoadedModule } from "../packages/module-exports.ts";
import { resolveInNode } from "../packages/resolve.ts";
import { resolveImport } from "../resolve-imports.ts";
import { readModuleSyntax } from "../summary/module-syntax.ts";

/** A "bundler" has its own export conditions, so only the project's own files can be resolved for it. */
export type Resolver = "node" | "bundler";

function resolveOwnSource(fromFile: string, specifier: string): string | undefined {
  const [tsconfig] = findTsconfig(fromFile).nearby;
  const hasAliases = hasPathAliases(tsconfig?.options);
  if (isInstalled(fromFile) || !(isRelative(specifier) || hasAliases)) return undefined;
  const resolved =
    resolveImport(fromFile, specifier, tsconfig) ??
    (isRelative(specifier) ? resolveImport(fromFile, specifier, undefined) : undefined);
  // The conditions of `imports` and `exports` may select another file for the compiler than for the program.
  const isConditional = !isRelative(specifier) && (specifier.startsWith("#") || resolved?.isExternalLibraryImport);
  const file = resolved && !isConditional ? getRealPath(resolved.resolvedFileName) : undefined;
  return file === undefined || isInstalled(file) ? undefined : file;
}

/** Returns the file that `specifier` loads, or the source that it is compiled from. Undefined if unknown. */
export function resolveExportTarget(fromFile: string, specifier: string, resolver: Resolver): string | undefined {
  if (isBuiltin(specifier) || getHostModule(specifier)) return undefined;
  const isExact = resolver === "node" || isRelative(specifier);
  const file = isExact ? resolveInNode(fromFile, specifier, "import") : undefined;
  return file ?? resolveOwnSource(fromFile, specifier);
}

const COMMONJS_EXPORT = /\bmodule\.exports\b|\bexports\.[\w$]+\s*=(?!=)/;
const formats = new Cache<boolean>(20_000);

/** Whether the `export` statements of `file` are all that it exports. */
export function hasStaticExports(file: string): boolean {
  return formats.get(file, () => {
    if (isDeclarationFile(file) || /\.c[jt]s$/.test(file)) return false;
    if (isInstalled(file)) return getLoadedModule(file)?.format === "module";
    // A bundler accepts `module.exports` beside `import`.
    return readModuleSyntax(file) === "module" && !COMMONJS_EXPORT.test(readText(file) ?? "");
  });
}

/** Whether `file` is output of a build or a generator, whose next run may add exports. Lists the repository. */
export function isGeneratedFile(file: string): boolean {
  if (isInstalled(file)) return false;
  const { root, files } = getRepositoryListing(file);
  const isInOutputDirectory = isJavaScriptFile(file) && /(^|\/)dist\//.test(posix.relative(root, file));
  return isInOutputDirectory || findSourceOfOutput(file) !== undefined || !files.includes(file);
}

const PLATFORM_SUFFIXES = ["android", "browser", "ios", "native", "web"];

/** Whether a bundler may load a platform's variant in place of `file`. */
export function hasPlatformVariant(file: string): boolean {
  const manifest = findManifest(file);
  if (manifest !== undefined && typeof readManifest(manifest).browser === "object") return true;
  return PLATFORM_SUFFIXES.some((suffix) => isFile(`${removeExtension(file)}.${suffix}${posix.extname(file)}`));
}

/** The built-in modules that load without a warning, and whose names depend on no platform or flag. */
const STABLE_BUILTIN =
  /^(node:)?(assert|async_hooks|buffer|child_process|crypto|dgram|diagnostics_channel|dns|events|fs|http|http2|https|module|net|os|path|perf_hooks|querystring|readline|stream|string_decoder|test|timers|tls|tty|url|util|v8|vm|worker_threads|zlib)(\/(promises|strict|posix|win32|web|types|consumers|reporters))?$/;

/** Whether the built-in module `specifier` lacks the export `name` in the running Node, which `fromFile` may use. */
export function isMissingFromBuiltin(fromFile: string, specifier: string, name: string): boolean {
  if (name === "default" || !isBuiltin(specifier) || !STABLE_BUILTIN.test(specifier)) return false;
  if (Object.hasOwn(process.getBuiltinModule(specifier) ?? {}, name)) return false;
  const manifest = findManifest(fromFile);
  const engines = manifest === undefined ? undefined : (readManifest(manifest).engines as { node?: unknown } | null);
  const minimumVersion = /\d[\d.]*/.exec(typeof engines?.node === "string" ? engines.node : "")?.[0] ?? "0";
  return minimumVersion.localeCompare(process.versions.node, "en", { numeric: true }) <= 0;
}
