import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getImpliedFormat, isNodeModuleKind, getPackageType } from "../../project/module-format.ts";
import { Cache } from "../../file-system/cache.ts";
import { readDirectoryEntries } from "../../file-system/disk.ts";
import { readSummary } from "../summary/summary.ts";
import {
  getDirectory,
  isDeclarationFile,
  isInside,
  isJavaScriptFile,
  isRelative,
  isTypeScriptFile,
} from "../../file-system/paths.ts";
import { findPackageModel } from "../../tools/package-model.ts";

export type ImportExtension = "none" | "js" | "ts";

/** A file's specifiers. Type imports are erased, so they are weak evidence of the run-time convention. */
export interface SpecifierSamples {
  readonly values: readonly string[];
  readonly types: readonly string[];
}

export function isExtensionSample(specifier: string): boolean {
  return (
    isRelative(specifier) && !/\.(json|s?css|less|svg|png|jpe?g|vue|svelte|astro|html|md|wasm|node)$|\?/.test(specifier)
  );
}

function detectExtension(specifiers: readonly string[]): ImportExtension | undefined {
  const samples = specifiers.filter(isExtensionSample);
  if (samples.some(isTypeScriptFile)) return "ts";
  if (samples.some(isJavaScriptFile)) return "js";
  return samples.length > 0 ? "none" : undefined;
}

/** Whether the compiler lets an import of values end in `.ts`. */
export function canImportTsExtensions(options: ts.CompilerOptions | undefined): boolean {
  return !options || options.allowImportingTsExtensions === true || options.rewriteRelativeImportExtensions === true;
}

/** Returns the files that the package around `file` exports, or that its scripts pass to Node. */
function findNodeEntryFiles(file: string): string[] {
  const model = findPackageModel(file);
  if (!model) return [];
  const started = model.scriptEntryPoints.filter(({ invocation }) => invocation.binary === "node");
  const files = [...model.getEntryPaths("main", "bin", "exports"), ...started.map(({ path }) => path)];
  return files.filter((entryFile) => !isDeclarationFile(entryFile));
}

const MAX_SIBLINGS = 8;
const siblingSamples = new Cache<readonly string[]>(500);

function getSiblingSamples(file: string): readonly string[] {
  const directory = getDirectory(file);
  return siblingSamples.get(directory, () => {
    const names = readDirectoryEntries(directory).files.filter(
      (name) => isTypeScriptFile(name) && !isDeclarationFile(name),
    );
    for (const name of names.slice(0, MAX_SIBLINGS)) {
      const samples = readSummary(`${directory}/${name}`)?.valueImports.filter(isExtensionSample) ?? [];
      if (samples.length > 0) return samples;
    }
    return [];
  });
}

/**
 * Infers the extension for a new value import from, in order: the file's own imports, how the package is run, and other
 * files. Returns "ts" for sources that Node runs even if the compiler rejects it, since no other extension would load.
 */
export function inferImportExtension(
  fromFile: string,
  options: ts.CompilerOptions | undefined,
  own: SpecifierSamples,
  elsewhere?: () => readonly string[],
): ImportExtension {
  const allowsTs = canImportTsExtensions(options);
  const isEsm = /\.m[jt]s$/.test(fromFile) || getPackageType(fromFile) === "module";
  const needsExtension =
    !!options && isNodeModuleKind(options) && getImpliedFormat(fromFile, options) === getCompiler().ModuleKind.ESNext;
  const filterAllowed = (extension: ImportExtension | undefined): ImportExtension | undefined =>
    (extension === "ts" && !allowsTs) || (extension === "none" && needsExtension) ? undefined : extension;
  const copied = filterAllowed(detectExtension(own.values));
  if (copied) return copied;

  const starts = findNodeEntryFiles(fromFile);
  const runsSources = starts.some(isTypeScriptFile);
  // If most imports have no extension, the sources are not run by Node.
  if (runsSources && allowsTs && detectExtension(elsewhere?.() ?? []) !== "none") return "ts";
  if (!options) return detectExtension(own.types) ?? (isEsm ? "js" : "none");
  const { outDir, noEmit, emitDeclarationOnly, rewriteRelativeImportExtensions: rewrites } = options;
  const emitsEsm = isEsm && !noEmit && !emitDeclarationOnly;
  const runsOutput =
    emitsEsm && starts.some((start) => isJavaScriptFile(start) && (outDir === undefined || isInside(outDir, start)));
  if (runsOutput && !rewrites) return "js";

  // Read other files only if the settings allow an extension that could fail.
  const hasChoice = allowsTs || runsSources || (emitsEsm && !needsExtension);
  const usual = filterAllowed(detectExtension(elsewhere?.() ?? (hasChoice ? getSiblingSamples(fromFile) : [])));
  if (usual && !(usual === "none" && runsOutput)) return usual;
  if (rewrites || (allowsTs && noEmit) || (runsSources && needsExtension)) return "ts";
  return needsExtension || emitsEsm || detectExtension(own.types) === "js" ? "js" : "none";
}
