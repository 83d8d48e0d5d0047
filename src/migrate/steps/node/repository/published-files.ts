import path from "node:path";
import { getDirectory, isJavaScriptFile, isTypeScriptFile } from "../../../../file-system/paths.ts";
import { createIgnoreMatcher } from "../../../../project/file-listing.ts";
import { TOOLS } from "../../../../tools/declarations.ts";
import { PackageModel } from "../../../../tools/package-model.ts";
import { isTestFile } from "../../../../tools/test-files.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import type { PackageScope } from "../scope.ts";
import { findReferences, isConfigFile } from "./references/find-references.ts";

/** Returns a predicate for whether the `files` field, or else a negated pattern of .npmignore, lists a file. */
function createListedFileMatcher(snapshot: Snapshot, manifest: PackageEditor): (file: string) => boolean {
  const { directory } = manifest;
  const patterns = manifest.get(["files"]);
  if (!Array.isArray(patterns)) {
    const isIgnored = createIgnoreMatcher(directory, snapshot.getText(`${directory}/.npmignore`) ?? "");
    return (file) => isIgnored(file) === false;
  }
  const globs = patterns.filter((entry) => typeof entry === "string").map((entry) => entry.replace(/^\.\//, ""));
  const isListed = createIgnoreMatcher(directory, globs);
  return (file) => isListed(file) === true;
}

/**
 * Returns a predicate for whether a file in the root of a library without `files` is published by default, and is not
 * one that only the package's own commands and configs load.
 */
function createUnlistedFileMatcher(scope: PackageScope, manifest: PackageEditor): (file: string) => boolean {
  const { snapshot, directory } = scope;
  const name = manifest.get(["name"]);
  const hasEntryPoint = ["main", "types", "typings"].some((field) => manifest.get([field]) !== undefined);
  const isLibrary = typeof name === "string" && hasEntryPoint && manifest.get(["version"]) !== undefined;
  if (!isLibrary || manifest.get(["files"]) !== undefined) return () => false;
  const ignoreText = snapshot.getText(`${directory}/.npmignore`) ?? snapshot.getText(`${directory}/.gitignore`);
  const isIgnored = createIgnoreMatcher(directory, ignoreText ?? "");
  const repository = getRepository(snapshot.workspace);
  return (file) => {
    const stem = path.basename(file, ".js");
    if (getDirectory(file) !== directory || isIgnored(file) === true || stem.startsWith(".")) return false;
    const isDocumented = scope.files.some(
      (each) => each.endsWith(".md") && repository.readText(each)?.includes(`${name}/${stem}`),
    );
    if (isDocumented) return true;
    if (isConfigFile(file) || isTestFile(path.basename(file))) return false;
    const isCommandOrConfig = (each: string): boolean =>
      isConfigFile(each) || !(isJavaScriptFile(each) || isTypeScriptFile(each) || each.endsWith("ignore"));
    const references = findReferences(scope, snapshot, scope.files.filter(isCommandOrConfig), (text) =>
      text.includes(stem),
    );
    return !references.some(({ target }) => target === file || `${target}.js` === file);
  };
}

/**
 * Returns the JavaScript files among `files` that consumers can load only by their path: the package is a library
 * without `exports`, it publishes them, and no entry point field names them.
 */
export function filterPublicSubpathFiles(scope: PackageScope, files: readonly string[]): string[] {
  const { snapshot } = scope;
  const manifest = new PackageEditor(snapshot);
  const model = new PackageModel(manifest.file, manifest.text);
  const isProgram = manifest.get(["bin"]) !== undefined && manifest.get(["main"]) === undefined;
  if (model.isPrivate || isProgram || manifest.get(["exports"]) !== undefined) return [];
  const matchers = [createListedFileMatcher(snapshot, manifest), createUnlistedFileMatcher(scope, manifest)];
  const isPublished = (file: string): boolean => matchers.some((isMatch) => isMatch(file));
  const entryPaths = [...model.getEntryPaths("main", "module", "bin"), `${manifest.directory}/index.js`];
  const isEntryPoint = (file: string): boolean => entryPaths.some((entry) => entry === file || `${entry}.js` === file);
  const isToolConfig = (file: string): boolean => TOOLS.some((tool) => tool.configFiles?.test(path.basename(file)));
  return files.filter(
    (file) => isJavaScriptFile(file) && isPublished(file) && !isEntryPoint(file) && !isToolConfig(file),
  );
}
