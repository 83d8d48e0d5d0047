/* Evidence that a file which is absent from the checkout exists by the time that the program runs. */
import { basename } from "node:path";
import { isDirectory, readDirectoryEntries, readText } from "../../file-system/disk.ts";
import { getAncestorDirectories, getDirectory, isInside, isInstalled, resolvePath } from "../../file-system/paths.ts";
import { createIgnoreMatcher, getRepositoryListing } from "../../project/file-listing.ts";
import { findSourceOfOutput } from "../../project/resolution/outputs.ts";
import { findTsconfig } from "../../project/tsconfig.ts";
import { findPackageModels, type PackageModel } from "../../tools/package-model.ts";
import { scanSpecifiers } from "../graph/scan-specifiers.ts";
import { isDevelopmentScript } from "./runtime.ts";

/** Matches, in the absent part of a path, a conventional name of build output, a hidden name or a binary. */
const OUTPUT_NAME =
  /(^|\/)(dist|build|out|output|lib|cjs|esm|pkg|target|vendor)([-_.]\w+)?\/|(^|\/)(dist|build|lib)$|(^|\/)\.|generated|(\b|_)(gen|pb)(\b|_)|\.(node|wasm)$/i;
const COPY_COMMAND = /\b(n?cp[xy]?|cpSync|rsync)\b|copy(?!right)/i;
const NON_BUILD_FILE = /\.(md|txt|lock|json|png|svg)$|-lock\.|(^|\/)\.[^/]*ignore$/;

function isIgnoredByGit(root: string, path: string): boolean {
  return getAncestorDirectories(path)
    .filter((directory) => isInside(root, `${directory}/`))
    .some((directory) => {
      const lines = readText(`${directory}/.gitignore`);
      if (lines === undefined) return false;
      const isIgnored = createIgnoreMatcher(directory, lines);
      return (
        ["", "/", ".js", ".ts", ".json"].some((suffix) => isIgnored(path + suffix)) ||
        isIgnored(path.replace(/js$/, "ts"))
      );
    });
}

/** Returns the npm scripts, and the text of the package's top-level files and development scripts without imports. */
function readBuildTexts(model: PackageModel, importer: string): string[] {
  const buildFiles = getRepositoryListing(model.file).files.filter((file) => {
    if (!isInside(model.directory, file) || NON_BUILD_FILE.test(file)) return false;
    // The importer names every file that it loads.
    if (file === importer) return /\bwrite/.test(readText(file) ?? "");
    const pathInPackage = file.slice(model.directory.length);
    return (
      getDirectory(file) === model.directory ||
      isDevelopmentScript(pathInPackage) ||
      pathInPackage.startsWith("/build/")
    );
  });
  const removeSpecifiers = (text: string): string =>
    scanSpecifiers(text).reduce((remainder, specifier) => remainder.replace(specifier, ""), text);
  return [
    ...model.scripts.map(({ source }) => source.text),
    ...buildFiles.map((file) => removeSpecifiers(readText(file) ?? "")),
  ];
}

/** Whether a build names `absentPath`, and so may write it, or copies `importer` to where its paths resolve. */
function isNamedByBuild(importer: string, absentPath: string, isDirectoryName: boolean): boolean {
  const stem = RegExp.escape(basename(absentPath).replace(/\.\w+$/, ""));
  const output = new RegExp(
    isDirectoryName
      ? `[/"'\`= ]${stem}([/"'\`]|$| -| &)`
      : `(?<![\\w-])${stem}\\.([cm]?[jt]sx?|json|css)\\b|/${stem}(?![\\w.-])`,
    "m",
  );
  const models = new Set([...findPackageModels(importer), ...findPackageModels(absentPath)]);
  return models
    .values()
    .flatMap((model) => readBuildTexts(model, importer))
    .some((text) => output.test(text) || (COPY_COMMAND.test(text) && text.includes(basename(importer))));
}

function isDeclaredOutput(importer: string, path: string, absentPath: string): boolean {
  const { outDir, rootDirs } = findTsconfig(importer).nearby[0]?.options ?? {};
  if (rootDirs !== undefined || (outDir !== undefined && isInside(outDir, `${path}/`))) return true;
  if ([path, `${path}.js`, `${path}/index.js`].some((each) => findSourceOfOutput(each) !== undefined)) return true;
  return findPackageModels(path)
    .flatMap((model) => model.getEntryPaths("main", "module", "bin", "exports"))
    .some((entry) => entry === `${path}.js` || isInside(absentPath, `${entry}/`));
}

/** Whether a build, an install or a full checkout may supply `path`, which `importer` loads and which does not exist. */
export function canBeGenerated(importer: string, path: string): boolean {
  const parentDirectory = getAncestorDirectories(path).find(isDirectory) ?? "/";
  const absentPart = path.slice(parentDirectory.length).replace(/^\//, "");
  const absentPath = resolvePath(parentDirectory, absentPart.replace(/\/.*/, ""));
  const { files, directories } = readDirectoryEntries(parentDirectory);
  // A submodule that is not checked out is an empty directory.
  const isEmpty = [...files, ...directories].every((name) => name.startsWith("."));
  if (isEmpty || isInstalled(path) || OUTPUT_NAME.test(absentPart)) return true;
  if (/^(dist|out|_*generated_*)$/.test(basename(parentDirectory)) || isDeclaredOutput(importer, path, absentPath))
    return true;
  const { root, whyIncomplete } = getRepositoryListing(importer);
  if (whyIncomplete !== undefined || !isInside(root, path) || isIgnoredByGit(root, path)) return true;
  return isNamedByBuild(importer, absentPath, absentPath !== path);
}
