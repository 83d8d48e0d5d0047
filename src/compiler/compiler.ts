import { createRequire } from "node:module";
import type ts from "typescript";
import type { DirectoryEntries } from "../file-system/disk.ts";
import { findProjectPackage, isAtLeast } from "../file-system/installed-packages.ts";

/**
 * Internal functions that every supported release exports but does not declare. They are why the version range has an
 * upper bound.
 */
interface Undeclared {
  matchFiles(
    directory: string,
    extensions: readonly string[] | undefined,
    excludes: readonly string[] | undefined,
    includes: readonly string[] | undefined,
    useCaseSensitiveFileNames: boolean,
    currentDirectory: string,
    depth: number | undefined,
    getEntries: (directory: string) => DirectoryEntries,
    realpath: (path: string) => string,
  ): string[];
  getFileMatcherPatterns(
    directory: string,
    excludes: readonly string[] | undefined,
    includes: readonly string[] | undefined,
    useCaseSensitiveFileNames: boolean,
    currentDirectory: string,
  ): { readonly includeFilePattern: string | undefined; readonly excludePattern: string | undefined };
  getEmitModuleKind(options: ts.CompilerOptions): ts.ModuleKind;
  getEmitModuleResolutionKind(options: ts.CompilerOptions): ts.ModuleResolutionKind;
  getEmitScriptTarget(options: ts.CompilerOptions): ts.ScriptTarget;
  isInstantiatedModule(node: ts.ModuleDeclaration, preserveConstEnums: boolean): boolean;
  getSetExternalModuleIndicator(options: ts.CompilerOptions): (file: ts.SourceFile) => void;
}

export type Compiler = typeof ts & Undeclared;

// `import` would make Node scan the compiler's nine megabytes for export names, though the parser has loaded it.
export const requireLazily = createRequire(import.meta.url);
let loaded: Compiler | undefined;

export const isSupportedCompiler = (version: string): boolean => /^[56]\./.test(version);

let upgrade: readonly [major: number, minor: number] | undefined;

/** Sets the minimum compiler version for a command that upgrades the project. Call it before `getCompiler`. */
export function upgradeCompilerTo(major: number, minor: number): void {
  upgrade = [major, minor];
}

export const isUpgraded = (): boolean => upgrade !== undefined;

/**
 * Returns the project's compiler if it is supported, or else this package's copy. Afterwards `require("typescript")` in
 * this package returns the same instance, so that the parser does not load a second one.
 */
export function getCompiler(): Compiler {
  if (loaded) return loaded;
  const own = requireLazily.resolve("typescript");
  const found = findProjectPackage("typescript");
  if (!found || !isSupportedCompiler(found.version) || (upgrade && !isAtLeast(found.version, ...upgrade)))
    return (loaded = requireLazily("typescript") as Compiler);
  const file = found.require.resolve("typescript");
  loaded = found.require(file) as Compiler;
  requireLazily.cache[own] ??= requireLazily.cache[file];
  return loaded;
}

/** Returns the semantic errors from checking `nodes`. Before TypeScript 5.6, all of `source` is checked. */
export function getSemanticErrors(program: ts.Program, source: ts.SourceFile, nodes: ts.Node[]): ts.Diagnostic[] {
  const partial: {
    getSemanticDiagnostics(source: ts.SourceFile, token: undefined, nodes: ts.Node[]): readonly ts.Diagnostic[];
  } = program;
  const diagnostics = tryWithCompiler(() => partial.getSemanticDiagnostics(source, undefined, nodes)) ?? [];
  return diagnostics.filter(({ category }) => category === getCompiler().DiagnosticCategory.Error);
}

/**
 * Runs `operation`, and returns undefined if it throws, as the compiler does on mistyped options and deeply nested
 * code. Such a file is not the one being linted, so it must not abort the run.
 */
export function tryWithCompiler<Result>(operation: (ts: Compiler) => Result): Result | undefined {
  const ts = getCompiler();
  try {
    return operation(ts);
  } catch {
    return undefined;
  }
}
