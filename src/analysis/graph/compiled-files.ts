import { getRootFiles, type Tsconfig } from "../../project/tsconfig.ts";
import { Cache } from "../../file-system/cache.ts";
import { readSummary } from "../summary/summary.ts";
import { isInstalled } from "../../file-system/paths.ts";
import { resolveImport, getTsconfigVersion } from "../resolve-imports.ts";
import { resolveReference } from "../../project/resolution/references.ts";
import { findReachable } from "../../project/traverse.ts";

export function getReferencedFiles(file: string): string[] {
  return (readSummary(file)?.references ?? []).flatMap((written) => resolveReference(file, written) ?? []);
}

const projects = new Cache<ReadonlySet<string>>(20);

/** Returns the root files of `tsconfig` and their transitive references and imports, excluding installed packages. */
export function getCompiledFiles(tsconfig: Tsconfig): ReadonlySet<string> {
  const getImportedFiles = (file: string): string[] =>
    (readSummary(file)?.imports ?? [])
      .flatMap((specifier) => resolveImport(file, specifier, tsconfig)?.resolvedFileName ?? [])
      .filter((target) => !isInstalled(target));
  return projects.get(getTsconfigVersion(tsconfig), () => {
    const getDependencies = (file: string): string[] => [...getReferencedFiles(file), ...getImportedFiles(file)];
    return new Set(findReachable(getRootFiles(tsconfig), getDependencies).keys());
  });
}
