import path from "node:path";
import { readDirectoryEntries } from "../../../../file-system/disk.ts";
import { getDirectory, isInside, removeExtension } from "../../../../file-system/paths.ts";
import { TOOLS } from "../../../../tools/declarations.ts";
import { MigrationLog } from "../../../engine/log.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import type { PackageScope } from "../scope.ts";
import { createToolContext } from "../tool-context.ts";
import { getOutputDirectories } from "./commonjs-directories.ts";
import { findReferences } from "./references/find-references.ts";

const CONVENTIONAL_OUTPUT_DIRECTORY = /\/(dist|build|out|lib|coverage)\//;

/** Returns a predicate for the ignored files that the compiler or a bundler writes. */
function createOutputTest(scope: PackageScope): (file: string) => boolean {
  const context = createToolContext(scope, scope.snapshot, new MigrationLog());
  const buildTools = TOOLS.filter(({ role }) => ["compiler", "bundler", "transpiler"].includes(role));
  const buildTexts = buildTools.flatMap((tool) => [
    ...context
      .findInvocations(tool)
      .flatMap(({ args, redirectTargets }) => [...args, ...redirectTargets].map(({ value }) => value)),
    ...context.findConfigFiles(tool).map((file) => context.readText(file) ?? ""),
  ]);
  const outputDirectories = getOutputDirectories(scope);
  return (file) =>
    scope.findOriginalSource(file) !== undefined ||
    outputDirectories.some((directory) => isInside(directory, file)) ||
    CONVENTIONAL_OUTPUT_DIRECTORY.test(file.slice(scope.directory.length)) ||
    buildTexts.some((text) => text.includes(path.basename(file)));
}

/** Returns the `.js` files that Git ignores and no build writes: those beside tracked files, and those that sources load. */
export function findIgnoredScripts(scope: PackageScope): string[] {
  const { snapshot } = scope;
  const repository = getRepository(snapshot.workspace);
  const directories = new Set(scope.files.map(getDirectory));
  const siblings = [...directories].flatMap((directory) =>
    readDirectoryEntries(directory).files.map((name) => `${directory}/${name}`),
  );
  const ignoredDirectoryNames = [...directories].flatMap((directory) =>
    readDirectoryEntries(directory).directories.filter((name) => {
      const child = `${directory}/${name}/`;
      const isExcluded = name === ".git" || name === "node_modules" || CONVENTIONAL_OUTPUT_DIRECTORY.test(`/${name}/`);
      return !isExcluded && !repository.files.values().some((file) => file.startsWith(child));
    }),
  );
  const containsDirectoryName = (text: string): boolean => ignoredDirectoryNames.some((name) => text.includes(name));
  const loaded = findReferences(scope, snapshot, scope.sources.keys(), containsDirectoryName)
    .filter(({ kind }) => kind === "module")
    .flatMap(({ target }) => [`${removeExtension(target)}.js`, `${target}/index.js`]);
  const ignored = [...new Set([...siblings, ...loaded])].filter(
    (file) => file.endsWith(".js") && scope.containsFile(file) && repository.isIgnored(file),
  );
  if (ignored.length === 0) return [];
  const isOutput = createOutputTest(scope);
  return ignored.filter((file) => !isOutput(file));
}
