import path from "node:path";
import { findManifest } from "../../file-system/package-json.ts";
import { findTsconfig, getRootFiles, type Tsconfig } from "../../project/tsconfig.ts";
import { Cache } from "../../file-system/cache.ts";
import { readText, getRealPath } from "../../file-system/disk.ts";
import { getRepositoryListing } from "../../project/file-listing.ts";
import { isSourceFile } from "../summary/summary.ts";
import {
  isDeclarationFile,
  isInstalled,
  isJavaScriptFile,
  isRelative,
  isTypeScriptFile,
} from "../../file-system/paths.ts";
import { resolveImport, getTsconfigVersion } from "../resolve-imports.ts";
import { findSourceOfOutput, resolveUnbuiltPackageSource } from "../../project/resolution/outputs.ts";

/*
 * Parsing a whole repository to fix one file is too slow, so a text search selects the files to summarize. The search
 * has false positives, such as comments, so callers must confirm each match in the summary.
 */

const MAYBE_SPECIFIER =
  /\b(?:from|import|require|\w+Actual|module)(?:<[^>\n]*>|[\s(]|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*\r?\n)*["'`]([^"'`\n]+)/g;

/** JavaScript that is larger is a bundle, which imports no source. */
const MAX_SCRIPT_LENGTH = 2 ** 20;

export const getFileStem = (file: string): string => path.basename(file).replace(/(?<=[^.])\..*|^\.+$/, "");

/** Resolves `specifier`, mapping build output to its source. `tsconfig` is the fallback if `file` has none. */
export function resolveToSource(file: string, specifier: string, tsconfig?: Tsconfig): string | undefined {
  const own = findTsconfig(file).nearby[0] ?? tsconfig;
  // A test or a script may be loaded by rules that are less strict than the compiler's.
  const resolved = resolveImport(file, specifier, own) ?? (own && resolveImport(file, specifier, undefined));
  const target = resolved && getRealPath(resolved.resolvedFileName);
  if (target !== undefined) return findSourceOfOutput(target) ?? target;
  if (!isRelative(specifier)) return resolveUnbuiltPackageSource(file, specifier);
  return findSourceOfOutput(path.posix.join(file, "..", specifier.replace(/(\.[cm]?js)?$/, ".js")));
}

interface TextIndex {
  readonly texts: ReadonlyMap<string, string>;
  /** Keyed by the file stem of a relative specifier, or by the resolved file of any other specifier. */
  readonly importers: ReadonlyMap<string, readonly string[]>;
}

function buildTextIndex(files: readonly string[]): TextIndex {
  const texts = new Map<string, string>();
  const importers = new Map<string, string[]>();
  const targets = new Map<string, string>();
  for (const file of files.filter((each) => isSourceFile(each) && findSourceOfOutput(each) === undefined)) {
    const text = readText(file) ?? "";
    if (isJavaScriptFile(file) && text.length > MAX_SCRIPT_LENGTH) continue;
    texts.set(file, text);
    const resolutionScope = [findManifest(file), findTsconfig(file).nearby[0]?.file].join();
    for (const [, specifier = ""] of text.matchAll(MAYBE_SPECIFIER)) {
      const key = isRelative(specifier)
        ? getFileStem(specifier)
        : (targets.get(resolutionScope + specifier) ?? resolveToSource(file, specifier) ?? "/");
      if (!isRelative(specifier)) targets.set(resolutionScope + specifier, key);
      if (!isInstalled(key)) importers.getOrInsert(key, []).push(file);
    }
  }
  return { texts, importers };
}

const indexes = new Cache<TextIndex>(1);
const ignoredSources = new Cache<TextIndex>(20);

/** Finds the sources around a file that may import a module or use a name. */
export class RepositoryIndex {
  readonly whyIncomplete: string | undefined;
  private readonly parts: readonly TextIndex[];

  constructor(file: string, tsconfig: Tsconfig | undefined) {
    const { root, files, whyIncomplete } = getRepositoryListing(file);
    const listed = indexes.get(root, () => buildTextIndex(getRepositoryListing(file).files));
    // Generated TypeScript is often ignored, and compiled all the same.
    const isIgnoredSource = (other: string): boolean =>
      isTypeScriptFile(other) && !isDeclarationFile(other) && !listed.texts.has(other);
    const indexIgnoredSources = (of: Tsconfig): TextIndex =>
      buildTextIndex(getRootFiles(of).map(getRealPath).filter(isIgnoredSource));
    this.parts =
      tsconfig && files.length > 0
        ? [listed, ignoredSources.get(getTsconfigVersion(tsconfig), () => indexIgnoredSources(tsconfig))]
        : [listed];
    this.whyIncomplete = whyIncomplete;
  }

  findPossibleImporters(file: string): string[] {
    // A directory specifier resolves to its index file or to its package's entry point.
    const keys = new Set([file, "", ...file.split("/").map(getFileStem)]);
    return this.parts.flatMap(({ importers }) => [...keys].flatMap((key) => importers.get(key) ?? []));
  }

  findFilesContaining(name: string): string[] {
    const found: string[] = [];
    for (const { texts } of this.parts) for (const [file, text] of texts) if (text.includes(name)) found.push(file);
    return found;
  }

  isSource(file: string): boolean {
    return this.parts.some(({ texts }) => texts.has(file));
  }
}
