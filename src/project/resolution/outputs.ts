import { tryWithCompiler } from "../../compiler/compiler.ts";
import { readTsconfigQuietly } from "../tsconfig.ts";
import { readDirectoryEntries, isFile, isDirectory, getRealPath } from "../../file-system/disk.ts";
import { diskHost } from "../../compiler/disk-host.ts";
import {
  getDirectory,
  getAncestorDirectories,
  isDeclarationFile,
  isInside,
  isInstalled,
  isJavaScriptFile,
  removeExtension,
} from "../../file-system/paths.ts";

/** Returns the source that `output` is compiled from. `output` need not exist. */
export function findSourceOfOutput(output: string): string | undefined {
  if (isInstalled(output) || !(isDeclarationFile(output) || isJavaScriptFile(output))) return undefined;
  const stems = [removeExtension(output)];
  for (const directory of getAncestorDirectories(output)) {
    const { files } = readDirectoryEntries(directory);
    for (const name of files.filter((each) => /^tsconfig\b.*\.json$/.test(each))) {
      const { outDir, declarationDir, rootDir } = readTsconfigQuietly(`${directory}/${name}`)?.options ?? {};
      for (const outputDirectory of [outDir, declarationDir])
        if (outputDirectory !== undefined && isInside(outputDirectory, output))
          for (const root of rootDir === undefined ? [`${directory}/src`, directory] : [rootDir])
            stems.push(root + removeExtension(output).slice(outputDirectory.length));
    }
    if (files.includes("package.json") && files.includes("tsconfig.json")) break;
  }
  return stems.flatMap((stem) => [".ts", ".tsx", ".mts", ".cts"].map((extension) => stem + extension)).find(isFile);
}

/** Resolves `specifier` to a source of a linked package in the same repository whose entry point is not built yet. */
export function resolveUnbuiltPackageSource(fromFile: string, specifier: string): string | undefined {
  const name = /^(@[^/]+\/)?[^./][^/]*/.exec(specifier)?.[0];
  const link =
    name &&
    [...getAncestorDirectories(fromFile)].map((directory) => `${directory}/node_modules/${name}`).find(isDirectory);
  const packageRoot = link && getRealPath(link);
  if (!packageRoot || isInstalled(`${packageRoot}/`)) return undefined;
  const findLinkedSource = (file: string): string | undefined =>
    isInside(link, file) ? findSourceOfOutput(packageRoot + file.slice(link.length)) : undefined;
  const host = {
    ...diskHost,
    realpath: (file: string) => findLinkedSource(file) ?? file,
    fileExists: (file: string) => isFile(file) || findLinkedSource(file) !== undefined,
    directoryExists: (directory: string) => isInside(getDirectory(link), directory) || isDirectory(directory),
  };
  return tryWithCompiler((ts) => {
    const options = { module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler };
    return ts.resolveModuleName(specifier, fromFile, options, host).resolvedModule?.resolvedFileName;
  });
}
