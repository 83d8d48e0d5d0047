import type { FileLocation } from "../../engine/outcome.ts";
import ts from "../../../compiler/typescript.cjs";
import { getLineNumber } from "../../../project/commands/embedded-text.ts";
import type { PackageScope } from "./scope.ts";

/** Returns each import and `require` in `text`. */
export function findImports(file: string, text: string): (FileLocation & { readonly specifier: string })[] {
  return ts.preProcessFile(text, true, true).importedFiles.map(({ fileName, pos }) => ({
    file,
    line: getLineNumber({ file, text }, pos),
    specifier: fileName,
  }));
}

/** Returns the location of the first import of `packageName` in each source. */
export function findPackageImports({ sources }: PackageScope, packageName: string): FileLocation[] {
  return [...sources.values()]
    .filter(({ tree }) => !tree.isDeclarationFile && tree.text.includes(packageName))
    .flatMap(({ file, tree }) => findImports(file, tree.text).find(({ specifier }) => specifier === packageName) ?? [])
    .map(({ file, line }) => ({ file, line }));
}
