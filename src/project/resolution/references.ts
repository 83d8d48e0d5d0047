import path from "node:path";
import { readDirectoryEntries, isFile } from "../../file-system/disk.ts";
import { resolvePath, getDirectory, withSlashes } from "../../file-system/paths.ts";

function getCandidatePaths(fromFile: string, referencePath: string, allowJs: boolean): string[] {
  const target = resolvePath(getDirectory(fromFile), withSlashes(referencePath));
  if (path.basename(target).includes(".")) return [target];
  return [".ts", ".tsx", ".d.ts", ...(allowJs ? [".js", ".jsx"] : [])].map((extension) => target + extension);
}

/** Returns the file that a `/// <reference path>` directive resolves to, if it exists. */
export function resolveReference(fromFile: string, referencePath: string, allowJs = true): string | undefined {
  return getCandidatePaths(fromFile, referencePath, allowJs).find(isFile);
}

function findEntryIgnoringCase(directory: string, name: string, isLast: boolean): string | undefined {
  const { files, directories } = readDirectoryEntries(directory);
  const names = isLast ? files : directories;
  if (names.includes(name)) return name;
  const matches = names.filter((other) => other.toLowerCase() === name.toLowerCase());
  return matches.length === 1 ? matches[0] : undefined;
}

/**
 * Returns `referencePath` with the letter case of the entries on disk, on any file system, or undefined if none
 * matches.
 */
export function fixPathCase(fromFile: string, referencePath: string): string | undefined {
  const parts = withSlashes(referencePath).split("/");
  if (path.isAbsolute(referencePath)) return resolveReference(fromFile, referencePath) && withSlashes(referencePath);
  const last = parts.pop() ?? "";
  let directory = getDirectory(fromFile);
  const correctedParts: string[] = [];
  for (const [index, part] of parts.entries()) {
    // The compiler normalizes `x/..` without checking that `x` exists.
    const isSkipped = /^\.{0,2}$/.test(part) || parts[index + 1] === "..";
    const name = isSkipped ? part : findEntryIgnoringCase(directory, part, false);
    if (name === undefined) return undefined;
    correctedParts.push(name);
    directory = resolvePath(directory, name);
  }
  for (const candidate of getCandidatePaths(`${directory}/_`, last, true)) {
    const name = findEntryIgnoringCase(directory, path.basename(candidate), true);
    if (name !== undefined) return [...correctedParts, name.slice(0, last.length)].join("/");
  }
  return undefined;
}
