import { basename } from "node:path";
import type ts from "typescript";
import { tryWithCompiler } from "../../compiler/compiler.ts";
import { readDirectoryEntries, isFile, isDirectory } from "../../file-system/disk.ts";
import { diskHost } from "../../compiler/disk-host.ts";
import { resolvePath, getDirectory, isRelative, removeExtension } from "../../file-system/paths.ts";

/** Returns `path` in its on-disk letter case. Returns undefined if there is no match or more than one. */
function getPathCaseOnDisk(path: string): string | undefined {
  const parentDirectory = getDirectory(path);
  if (parentDirectory === path || (diskHost.useCaseSensitiveFileNames && (isFile(path) || isDirectory(path))))
    return path;
  const directory = getPathCaseOnDisk(parentDirectory);
  if (directory === undefined) return undefined;
  const { files, directories } = readDirectoryEntries(directory);
  const name = path.slice(path.lastIndexOf("/") + 1);
  const matches = [...files, ...directories].filter((other) => other.toLowerCase() === name.toLowerCase());
  const actualName = matches.includes(name) ? name : matches.length === 1 ? matches[0] : undefined;
  return actualName && resolvePath(directory, actualName);
}

/** Resolves `specifier` as the compiler would on a case-insensitive file system. */
function resolveInAnyCase(fromFile: string, specifier: string, options: ts.CompilerOptions): string | undefined {
  const path = isRelative(specifier) ? resolvePath(getDirectory(fromFile), specifier) : undefined;
  // A bundler may complete it to `App.vue` or `App.ios.tsx`, which the compiler does not.
  if (path && readDirectoryEntries(getDirectory(path)).files.some((name) => name.startsWith(`${basename(path)}.`)))
    return undefined;
  const host = {
    readFile: diskHost.readFile,
    fileExists: (file: string) => isFile(getPathCaseOnDisk(resolvePath(file)) ?? file),
    directoryExists: (directory: string) => isDirectory(getPathCaseOnDisk(resolvePath(directory)) ?? directory),
  };
  const resolved = tryWithCompiler((ts) => ts.resolveModuleName(specifier, fromFile, options, host).resolvedModule);
  return resolved?.resolvedFileName ?? (path && host.fileExists(path) ? path : undefined);
}

/** Returns `specifier` in the letter case of its target. `found` is the resolution of the unmodified specifier. */
export function withCaseOfTarget(
  fromFile: string,
  specifier: string,
  found: string | undefined,
  options: ts.CompilerOptions,
): string {
  if ((found !== undefined && diskHost.useCaseSensitiveFileNames) || !specifier.includes("/")) return specifier;
  const intendedTarget = found ?? resolveInAnyCase(fromFile, specifier, options);
  const target = intendedTarget && getPathCaseOnDisk(intendedTarget);
  if (!target) return specifier;
  const stem = removeExtension(specifier).replace(/\/$/, "");
  const written = stem.split("/");
  const real = removeExtension(target).split("/");
  if (real.at(-1) === "index" && written.at(-1)?.toLowerCase() !== "index") real.pop();
  const corrected: string[] = [];
  while (written.length > 0 && written.at(-1)?.toLowerCase() === real.at(-1)?.toLowerCase()) {
    written.pop();
    corrected.unshift(...real.splice(-1));
  }
  return [...written, ...corrected].join("/") + specifier.slice(stem.length);
}
