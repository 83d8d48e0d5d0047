import ts from "../../../../compiler/typescript.cjs";
import { getDirectory } from "../../../../file-system/paths.ts";
import { isTestFile } from "../../../../tools/test-files.ts";
import type { CompilationPair } from "../../../engine/emit/compilation-pairs.ts";
import type { ModuleFormat } from "../../../engine/emit/compilation.ts";
import { getRepository } from "../../../engine/repository/repository.ts";

export interface PathDifference {
  readonly oldFile: string;
  readonly newFile: string | undefined;
}

export interface FormatDifference {
  readonly file: string;
  readonly oldFormat: ModuleFormat;
  readonly newFormat: ModuleFormat;
}

/**
 * Returns the sources whose output has to stay. Those that the migration renames or removes are exempt, as are the test
 * inputs and nested packages that it excludes from a tsconfig.
 */
export function listComparedSources({ before, after }: CompilationPair): string[] {
  if (before.options.noEmit) return [];
  const repository = getRepository(after.snapshot.workspace);
  const { directory } = repository.getPackage(before.tsconfig ?? `${before.call?.cwd ?? ""}/package.json`);
  const isExcludable = (file: string): boolean =>
    repository.getPackage(file).directory !== directory ||
    isTestFile(`${getDirectory(file).slice(directory.length)}/_`);
  return [...before.sources].filter(
    (file) =>
      !file.endsWith(".json") &&
      (after.sources.has(file) || (after.snapshot.host.fileExists(file) && !isExcludable(file))),
  );
}

/** Returns the first emitted file that moves or is no longer written. */
export function findPathDifference(pair: CompilationPair): PathDifference | undefined {
  const { before, after } = pair;
  for (const source of listComparedSources(pair)) {
    const oldFiles = before.getEmittedFiles(source);
    const newFiles = after.sources.has(source) ? after.getEmittedFiles(source) : undefined;
    for (const kind of ["javaScript", "declaration"] as const) {
      const oldFile = oldFiles[kind];
      if (oldFile !== undefined && oldFile !== newFiles?.[kind]) return { oldFile, newFile: newFiles?.[kind] };
    }
  }
  return undefined;
}

/** Returns the first module whose format changes, other than to `intendedFormat`. A script has no module format. */
export function findFormatDifference(
  pair: CompilationPair,
  intendedFormat?: ModuleFormat,
): FormatDifference | undefined {
  const { before, after } = pair;
  for (const source of listComparedSources(pair)) {
    const oldFormat = before.getModuleFormat(source);
    const newFormat = after.getModuleFormat(source);
    if (newFormat === oldFormat || newFormat === intendedFormat) continue;
    const file = before.getEmittedFiles(source).javaScript;
    if (file !== undefined && ts.isExternalModule(before.parseSource(source))) return { file, oldFormat, newFormat };
  }
  return undefined;
}
