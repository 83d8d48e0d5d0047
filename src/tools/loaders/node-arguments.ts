import path from "node:path";
import {
  resolvePath,
  isDeclarationFile,
  isJavaScriptFile,
  isRelative,
  isTypeScriptFile,
} from "../../file-system/paths.ts";
import type { Flag } from "../../project/commands/arguments.ts";
import type { EmbeddedEdit } from "../../project/commands/embedded-text.ts";
import { removeWord, replaceWord } from "../../project/commands/words.ts";
import type { ToolDeclaration } from "../declaration.ts";
import { TOOLS } from "../declarations.ts";
import type { ToolContext } from "../migration.ts";
import { OBSOLETE_FLAGS, PRELOAD_FLAGS } from "../node.ts";

/** With those of Mocha, Jasmine and Cucumber. */
export const MODULE_FLAGS = [...PRELOAD_FLAGS, "--compilers", "--file", "--helper", "--require-module"];

export function findHookOwner(specifier: string): ToolDeclaration | undefined {
  // Mocha's `--compilers` takes `extension:module`.
  const name = specifier.replace(/^tsx?:|^.*node_modules\//, "");
  return TOOLS.find(({ loader, hookModules }) => loader && hookModules?.test(name));
}

export function isLoadedImplicitly({ files }: ToolContext, { loader }: ToolDeclaration): boolean {
  return files.some((file) => loader?.implicitlyLoadedFiles?.test(path.basename(file)));
}

/** Returns whether `name` configures a loader that no other tool starts. */
export function isNeedlessVariable(context: ToolContext, name: string): boolean {
  const loaders = TOOLS.filter(({ loader }) => loader?.environmentVariables?.test(name));
  return loaders.length > 0 && !loaders.some((tool) => isLoadedImplicitly(context, tool));
}

export function isNeedlessFlag(name: string, value = ""): boolean {
  return OBSOLETE_FLAGS.includes(name) || (MODULE_FLAGS.includes(name) && findHookOwner(value) !== undefined);
}

/** Node cannot run JSX, and any entry point may import it. */
export function hasJsxSources({ sources }: ToolContext): boolean {
  return sources.values().some((file) => /\.[jt]sx$/.test(file));
}

/** Returns the path that Node needs for a TypeScript file that a loader finds as `specifier`. */
export function resolveSourcePath(context: ToolContext, cwd: string, specifier: string): string | undefined {
  const stem = specifier.replace(/\/$/, "");
  const candidates = [
    specifier,
    specifier.replace(/(?<=\.[cm]?)js$/, "ts"),
    ...[".ts", ".tsx", ".js", "/index.ts", "/index.tsx"].map((suffix) => stem + suffix),
  ];
  // A shell script in a subdirectory is usually run from the package's directory.
  const isFile = (name: string): boolean =>
    [cwd, context.directory].some((directory) => context.readText(resolvePath(directory, name)) !== undefined);
  const found = candidates.find(isFile);
  return found !== undefined && isTypeScriptFile(found) && !isDeclarationFile(found) ? found : undefined;
}

/** Returns the absolute path of the TypeScript file that a loader finds as `specifier`, if it is not migrated. */
export function findUnmigratedFile(context: ToolContext, cwd: string, specifier: string): string | undefined {
  const name = resolveSourcePath(context, cwd, specifier);
  if (name === undefined) return undefined;
  const files = [cwd, context.directory].map((directory) => resolvePath(directory, name));
  const file = files.find((candidate) => context.readText(candidate) !== undefined);
  return file === undefined || context.sources.has(file) ? undefined : file;
}

/**
 * Returns the specifier of a preloaded source with its extension. If `isImported`, a JavaScript file gets one too,
 * since only the loader completed it.
 */
export function resolvePreloadSpecifier(
  context: ToolContext,
  cwd: string,
  specifier: string,
  isImported: boolean,
): string {
  const mayBePath = (isRelative(specifier) || path.dirname(specifier) !== ".") && !isJavaScriptFile(specifier);
  if (!mayBePath) return specifier;
  const source = resolveSourcePath(context, cwd, specifier);
  return source ?? (isImported ? context.getImportSpecifier(specifier) : undefined) ?? specifier;
}

/** Removes the flags that install a hook or stop type stripping, and completes the paths of preloaded sources. */
export function convertFlags(context: ToolContext, cwd: string, flags: readonly Flag[]): EmbeddedEdit[] {
  return flags.flatMap(({ name, value, words }) => {
    if (isNeedlessFlag(name, value?.value)) return words.map(removeWord);
    if (!value || !MODULE_FLAGS.includes(name)) return [];
    const specifier = resolvePreloadSpecifier(context, cwd, value.value, name === "--import");
    // Cucumber's `--require` takes a directory.
    const isDirectory = name === "--require" && !isRelative(value.value) && specifier.endsWith("/index.ts");
    return specifier === value.value || isDirectory ? [] : [replaceWord(value, specifier)];
  });
}
