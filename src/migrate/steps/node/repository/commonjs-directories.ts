import path from "node:path";
import { getPackageName } from "../../../../analysis/packages/resolve.ts";
import ts from "../../../../compiler/typescript.cjs";
import { getDirectory, isDeclarationFile, isInside, isJavaScriptFile } from "../../../../file-system/paths.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import { FOREIGN_DIRECTORY, type PackageScope } from "../scope.ts";
import { findReferences } from "./references/find-references.ts";

/** A database has recorded the names of these files, or documentation refers to them. */
const FIXED_NAMES_DIRECTORY = /\/(migrations|seed(er)?s|examples?|samples?)\//;

/** Code that contains one of these may select the entries of a directory by their extension. */
const EXTENSION_TEST = /\b(extname|endsWith)\(|\\\.\W*js/;

/** Returns the directories that the compiler writes to. */
export function getOutputDirectories({ snapshot }: PackageScope): string[] {
  return [...getRepository(snapshot.workspace).tsconfigs].flatMap(([tsconfig, { options }]) =>
    [options.outDir, options.declarationDir].flatMap((output) =>
      output === undefined || isInside(output, tsconfig) ? [] : output,
    ),
  );
}

/** Returns the directories of which code uses every entry, and so would use a new package.json too. */
function findListedDirectories(scope: PackageScope): Set<string> {
  const hasUnfilteredListing = (text: string): boolean => text.includes("readdir") && !EXTENSION_TEST.test(text);
  const references = findReferences(scope, scope.snapshot, scope.files, hasUnfilteredListing);
  return new Set(references.filter(({ kind }) => kind === "listing").map(({ target }) => target));
}

/** Whether `file` has a specifier that Node resolves through the nearest package.json. */
function usesPackageScope(scope: PackageScope, file: string, selfName: unknown): boolean {
  const { importedFiles } = ts.preProcessFile(scope.snapshot.getText(file) ?? "", true, true);
  return importedFiles.some(({ fileName }) => fileName.startsWith("#") || getPackageName(fileName) === selfName);
}

/** Returns a function that selects the directory whose own package.json can keep a file CommonJS, if there is one. */
export function createDirectorySelector(scope: PackageScope): (file: string) => string | undefined {
  const manifest = new PackageEditor(scope.snapshot);
  const selfName = manifest.get(["exports"]) === undefined ? undefined : manifest.get(["name"]);
  const hasScopedSpecifiers = selfName !== undefined || manifest.get(["imports"]) !== undefined;
  const outputDirectories = getOutputDirectories(scope);
  const results = new Map<string, boolean>();
  let listedDirectories: Set<string> | undefined;

  const isCompiled = (file: string): boolean =>
    scope.sources.has(file) && !isDeclarationFile(file) && !file.endsWith(".json");
  const needsRootManifest = (file: string): boolean =>
    hasScopedSpecifiers && (isJavaScriptFile(file) || !path.extname(file)) && usesPackageScope(scope, file, selfName);
  const listFiles = (directory: string): string[] => scope.files.filter((file) => isInside(directory, file));

  function canHaveManifest(directory: string): boolean {
    if (directory === scope.directory || outputDirectories.some((output) => isInside(directory, `${output}/`)))
      return false;
    if (listFiles(directory).some((file) => isCompiled(file) || needsRootManifest(file))) return false;
    listedDirectories ??= findListedDirectories(scope);
    return !listedDirectories.has(directory);
  }

  return (file) => {
    const relativePath = file.slice(scope.directory.length);
    const match = FOREIGN_DIRECTORY.exec(relativePath) ?? FIXED_NAMES_DIRECTORY.exec(relativePath);
    const outerDirectories = match ? [scope.directory + relativePath.slice(0, match.index + match[0].length - 1)] : [];
    const directory = [...outerDirectories, getDirectory(file), getDirectory(getDirectory(file))]
      .filter((candidate) => isInside(scope.directory, candidate))
      .find((candidate) => results.getOrInsertComputed(candidate, canHaveManifest));
    if (directory !== undefined || isCompiled(file)) return directory;
    // A file with a fixed name is kept even beside sources, which the type check then reports.
    return outerDirectories.find((outer) => !listFiles(outer).some(needsRootManifest));
  };
}
