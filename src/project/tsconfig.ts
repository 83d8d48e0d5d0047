import type ts from "typescript";
import { type Compiler, getCompiler } from "../compiler/compiler.ts";
import { Cache } from "../file-system/cache.ts";
import { readDirectoryEntries, isFile, readText, getRealPath } from "../file-system/disk.ts";
import { diskHost } from "../compiler/disk-host.ts";
import { clearWarning, warnOnce } from "../file-system/warnings.ts";
import { resolvePath, getDirectory, getAncestorDirectories, isComponentFile } from "../file-system/paths.ts";
import { withProjectDefaults } from "../compiler/older-compilers.ts";

interface Globs {
  readonly extensions: readonly string[];
  readonly excludes: readonly string[] | undefined;
  readonly includes: readonly string[];
}

export interface Tsconfig {
  readonly file: string;
  readonly options: ts.CompilerOptions;
  /** The `files` list, in its order. */
  readonly listed: ReadonlySet<string>;
  readonly globs: Globs | undefined;
  readonly references: readonly string[];
}

/** Whether a diagnostic means that the options could not be read. An unknown option does not. */
export function isUnreadable({ code }: ts.Diagnostic): boolean {
  const cannotRead = 5083;
  const cannotFind = 6053;
  const rootIsNoObject = 5092;
  const extendsCycle = 18000;
  const isSyntaxError = code < 2000;
  return isSyntaxError || [cannotRead, cannotFind, rootIsNoObject, extendsCycle].includes(code);
}

function formatDiagnostic({ messageText, file: source, start }: ts.Diagnostic, file: string): string {
  const text = getCompiler().flattenDiagnosticMessageText(messageText, " ").replace(/\.?$/, "");
  if (!source || start === undefined) return `${text}.`;
  const line = `line ${String(source.getLineAndCharacterOfPosition(start).line + 1)}`;
  return `${text} (${source.fileName === file ? line : `${source.fileName}, ${line}`}).`;
}

function parseTsconfig(ts: Compiler, file: string): Tsconfig | string {
  const text = readText(file);
  if (text === undefined) return "It is not a readable file of at most 32 MB.";
  const { config, error } = ts.parseConfigFileTextToJson(file, text) as { config: unknown; error?: ts.Diagnostic };
  let globs: Globs | undefined;
  const host: ts.ParseConfigHost = {
    ...diskHost,
    // Listing the project costs more than linting one file, so only the globs are recorded.
    readDirectory(_directory, extensions, excludes, includes) {
      globs = { extensions, excludes, includes };
      return [];
    },
  };
  const parsed = withProjectDefaults(ts.parseJsonConfigFileContent(config, host, getDirectory(file), undefined, file));
  const diagnostic = error ?? parsed.errors.find(isUnreadable);
  if (diagnostic) return formatDiagnostic(diagnostic, file);
  const references = (parsed.projectReferences ?? []).map((reference) => ts.resolveProjectReferencePath(reference));
  return { file, options: parsed.options, listed: new Set(parsed.fileNames), globs, references };
}

const parseResults = new Cache<Tsconfig | string>(500);

function getParseResult(file: string): Tsconfig | string {
  return parseResults.get(file, () => {
    const ts = getCompiler();
    try {
      return parseTsconfig(ts, file);
    } catch (error) {
      // The compiler's reader throws on some values of the wrong type.
      return `${String(error)}.`;
    }
  });
}

/** Reads `file` without warning about errors, for a tsconfig that does not apply to the linted file. */
export function readTsconfigQuietly(file: string): Tsconfig | undefined {
  const result = getParseResult(file);
  return typeof result === "string" ? undefined : result;
}

const tsconfigs = new Cache<Tsconfig | undefined>(500);

export function readTsconfig(file: string): Tsconfig | undefined {
  return tsconfigs.get(file, () => {
    const result = getParseResult(file);
    if (typeof result !== "string") {
      clearWarning(file);
      return result;
    }
    warnOnce(file, `Cannot read ${file}: ${result} The rules go by syntax and file names alone.`);
    return undefined;
  });
}

function findMatchingFiles({ file, globs }: Tsconfig): string[] {
  if (!globs) return [];
  const { extensions, excludes, includes } = globs;
  const directory = getDirectory(file);
  const caseSensitive = diskHost.useCaseSensitiveFileNames;
  return getCompiler().matchFiles(
    directory,
    extensions,
    excludes,
    includes,
    caseSensitive,
    directory,
    undefined,
    readDirectoryEntries,
    getRealPath,
  );
}

const matchers = new WeakMap<Globs, (file: string) => boolean>();

/** Matches the compiler's `include` and `exclude` patterns by path only, so the file need not exist on disk. */
function createGlobMatcher(directory: string, globs: Globs): (file: string) => boolean {
  const caseSensitive = diskHost.useCaseSensitiveFileNames;
  const patterns = getCompiler().getFileMatcherPatterns(
    directory,
    globs.excludes,
    globs.includes,
    caseSensitive,
    directory,
  );
  const [included, excluded] = [patterns.includeFilePattern, patterns.excludePattern].map((pattern) =>
    pattern === undefined ? undefined : new RegExp(pattern, caseSensitive ? "" : "i"),
  );
  // The frameworks' own type checkers add their extension to those that `include` matches.
  const hasExtension = (file: string): boolean =>
    globs.extensions.some((extension) => file.endsWith(extension)) || isComponentFile(file);
  return (file) => hasExtension(file) && included?.test(file) === true && !excluded?.test(file);
}

function isFileIncluded({ file: tsconfig, listed, globs }: Tsconfig, file: string): boolean {
  if (listed.has(file) || !globs) return listed.has(file);
  const matches = matchers.getOrInsertComputed(globs, () => createGlobMatcher(getDirectory(tsconfig), globs));
  return matches(file);
}

/** Returns the files that `files` and `include` select, in the compiler's order. */
export function getRootFiles(tsconfig: Tsconfig): string[] {
  const matched = findMatchingFiles(tsconfig);
  const sources = new Set(matched);
  // Build output beside its source is not part of the project.
  const isOutput = (file: string): boolean =>
    /\.(d\.ts|jsx?)$/.test(file) &&
    [".ts", ".tsx"].some((extension) => sources.has(file.replace(/\.(d\.ts|jsx?)$/, extension)));
  return [...new Set([...tsconfig.listed, ...matched.filter((file) => !isOutput(file) && !file.endsWith(".json"))])];
}

/** Returns `root` and its transitive references. */
function collectReferencedTsconfigs(root: Tsconfig): Tsconfig[] {
  const referenced = new Map([[root.file, root]]);
  for (const { references } of referenced.values()) {
    for (const reference of references) {
      const tsconfig = referenced.has(reference) ? undefined : readTsconfig(reference);
      if (tsconfig) referenced.set(reference, tsconfig);
    }
  }
  return [...referenced.values()];
}

export interface TsconfigSearch {
  /** The tsconfig whose `files` or `include` matches the file. */
  readonly including?: Tsconfig;
  /** `including`, or else the tsconfigs that may contain the file through imports and references, nearest first. */
  readonly nearby: readonly Tsconfig[];
}

export function findTsconfig(file: string): TsconfigSearch {
  const nearby: Tsconfig[] = [];
  for (const directory of getAncestorDirectories(file)) {
    if (directory.endsWith("/node_modules")) break;
    const candidate = resolvePath(directory, "tsconfig.json");
    if (!isFile(candidate)) continue;
    const root = readTsconfig(candidate);
    if (!root) break;
    const referenced = collectReferencedTsconfigs(root);
    const including = referenced.find((tsconfig) => isFileIncluded(tsconfig, file));
    if (including) return { including, nearby: [including] };
    nearby.push(...referenced.filter(({ listed, globs }) => listed.size > 0 || globs));
  }
  return { nearby };
}
