/* The files that Node runs as they are written: the entry points that it starts without a loader, and their imports. */
import path from "node:path";
import { Cache } from "../../file-system/cache.ts";
import { getRealPath, isFile, readText } from "../../file-system/disk.ts";
import { findManifest } from "../../file-system/package-json.ts";
import { getDirectory, isInside, isJavaScriptFile, isTypeScriptFile } from "../../file-system/paths.ts";
import type { Invocation } from "../../project/commands/invocations.ts";
import { hasJavaScriptOutput } from "../../project/compiler-options.ts";
import { getRepositoryListing } from "../../project/file-listing.ts";
import { findSourceOfOutput } from "../../project/resolution/outputs.ts";
import { findTsconfig } from "../../project/tsconfig.ts";
import { findPackageModels, type PackageModel } from "../../tools/package-model.ts";
import { getNodeFlags, getPreloadedModules } from "../../tools/script-entry-points.ts";
import { findLoadingEntry, type ImportPolicy } from "../graph/import-chains.ts";
import { resolveInNode } from "../packages/resolve.ts";
import { resolveImport } from "../resolve-imports.ts";
import { readSummary } from "../summary/summary.ts";
import { hasLoaderRegistration } from "./toolchain.ts";

export interface SourceEntry {
  readonly file: string;
  /** The directory of the package.json that names it. */
  readonly directory: string;
  /** The npm script that starts it. Undefined for a `bin`. */
  readonly script?: { readonly name: string; readonly invocation: Invocation };
}

/** The files that `node --test` runs when it has no file arguments. */
const DEFAULT_TEST_PATTERNS = ["**/{test,test-*,*[._-]test}.*", "**/test/**"];
const NODE_SHEBANG = /^#!\S*\/(env (-S )?)?node\b/;

function expandPatterns(model: PackageModel, patterns: readonly string[]): string[] {
  return getRepositoryListing(model.file).files.filter((file) =>
    patterns.some((pattern) => path.matchesGlob(file, pattern)),
  );
}

function findScriptEntries(model: PackageModel): SourceEntry[] {
  const { directory } = model;
  return model.scripts.flatMap(({ name, invocations }) =>
    invocations.flatMap((invocation) => {
      const entryPoints = model.scriptEntryPoints.filter((entry) => entry.invocation === invocation);
      const isTestRun =
        invocation.binary === "node" &&
        getPreloadedModules(invocation).length === 0 &&
        getNodeFlags(invocation).some((flag) => flag.name === "--test");
      const paths = entryPoints.filter(({ launcher }) => launcher === "node" || isTestRun).map((entry) => entry.path);
      const patterns = paths.filter((each) => each.includes("*"));
      if (isTestRun && !entryPoints.some(({ launcher }) => launcher === "node"))
        patterns.push(...DEFAULT_TEST_PATTERNS.map((pattern) => `${invocation.cwd}/${pattern}`));
      const files = [
        ...paths.flatMap((each) => (each === directory ? model.getEntryPaths("main") : each)),
        ...(patterns.length > 0 ? expandPatterns(model, patterns) : []),
      ];
      return files.map((file) => ({ file, directory, script: { name, invocation } }));
    }),
  );
}

function findBinEntries(model: PackageModel): SourceEntry[] {
  return model
    .getEntryPaths("bin")
    .filter((file) => NODE_SHEBANG.test(readText(file) ?? ""))
    .map((file) => ({ file, directory: model.directory }));
}

function isSourceEntry({ file }: SourceEntry): boolean {
  return isFile(file) && (isTypeScriptFile(file) || (isJavaScriptFile(file) && findSourceOfOutput(file) === undefined));
}

/** Resolves `specifier` to the source that it is meant to load, even if Node rejects the way that it is written. */
function resolveIntendedSource(file: string, specifier: string): string | undefined {
  const loaded = resolveInNode(file, specifier, "import");
  if (loaded !== undefined) return findSourceOfOutput(loaded) === undefined ? loaded : undefined;
  const [tsconfig] = findTsconfig(file).nearby;
  const target = (resolveImport(file, specifier, tsconfig) ?? resolveImport(file, specifier, undefined))
    ?.resolvedFileName;
  if (target === undefined || !isTypeScriptFile(target)) return target && getRealPath(target);
  // Output that is not built yet may be what the specifier names.
  const options = findTsconfig(target).including?.options;
  const isCompiledInPlace = hasJavaScriptOutput(options) && options?.outDir === undefined;
  const mayNameOutput = isJavaScriptFile(file) || (isCompiledInPlace && isJavaScriptFile(specifier));
  return mayNameOutput || findManifest(target) !== findManifest(file) ? undefined : getRealPath(target);
}

const loaderRegistrations = new Cache<boolean>(20_000);

export const SOURCE_POLICY: ImportPolicy = {
  name: "source",
  resolve(file, specifier) {
    const registersLoader = loaderRegistrations.get(file, () => hasLoaderRegistration(readText(file) ?? ""));
    return registersLoader ? undefined : resolveIntendedSource(file, specifier);
  },
  getLoadedSpecifiers: (file) =>
    (readSummary(file)?.usages.imports ?? []).filter(({ kind }) => kind !== "type").map(({ specifier }) => specifier),
};

const sourceEntries = new Cache<readonly SourceEntry[]>(500);

/** Returns an entry point of the package around `file`, or of its workspace, through which Node loads `file` itself. */
export function findSourceEntry(file: string): SourceEntry | undefined {
  const manifest = findManifest(file);
  if (manifest === undefined) return undefined;
  const entries = sourceEntries.get(manifest, () =>
    findPackageModels(manifest)
      .flatMap((model) => [...findBinEntries(model), ...findScriptEntries(model)])
      .filter((entry) => isInside(getDirectory(manifest), entry.file) && isSourceEntry(entry)),
  );
  const entryFiles = entries.map((entry) => entry.file);
  const entryFile = findLoadingEntry(entryFiles, file, SOURCE_POLICY);
  return entries.find((entry) => entry.file === entryFile);
}
