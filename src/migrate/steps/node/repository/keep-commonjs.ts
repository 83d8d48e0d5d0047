import path from "node:path";
import ts from "../../../../compiler/typescript.cjs";
import { isInside, isJavaScriptFile } from "../../../../file-system/paths.ts";
import { getLineNumber } from "../../../../project/commands/embedded-text.ts";
import { createIgnoreMatcher } from "../../../../project/file-listing.ts";
import { defineMessages } from "../../../../text/messages.ts";
import { TOOLS } from "../../../../tools/declarations.ts";
import type { Migration } from "../../../engine/migration.ts";
import { JsonEditor } from "../../../engine/workspace/json-editor.ts";
import { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import type { NewText } from "../../../engine/workspace/snapshot.ts";
import { PACKAGE_ANALYSIS } from "../analyze-package.ts";
import { replaceCommonJsVariables } from "../modules/commonjs.ts";
import type { PackageScope } from "../scope.ts";
import { createToolContext } from "../tool-context.ts";
import { isEsModuleText } from "./commonjs-files.ts";
import { listDeclaredJavaScriptFiles } from "./declared-javascript.ts";
import { filterPublicSubpathFiles } from "./published-files.ts";
import { DOCKERFILE_NAME, findDockerfileReferences } from "./references/configs.ts";
import { updateReferences } from "./references/update-references.ts";

const MESSAGES = defineMessages("commonjs", {
  renamed: "Changed the extension of [[CommonJS file]]",
  convertedLauncher: "Converted [[executable]] to ES module syntax",
  addedManifest: "Added a package.json to [[CommonJS directory]]",
  targetExists:
    'this CommonJS file would load as an ES module under "type": "module", and {{target}} already exists. Give it another name with that extension',
  ignoredFile:
    'this CommonJS file would load as an ES module under "type": "module". Git ignores it and could not restore it, so it is not renamed. Change its extension to .cjs in every checkout, and update the code that loads it',
  publishedSubpath:
    'this CommonJS file needs the extension .cjs under "type": "module", which breaks consumers that load it by its path. Add an `exports` field that lists each public subpath, as in "./{{subpath}}": "./{{subpath}}.js". If it is not public, exclude it from publishing with `files` or .npmignore',
  copiedWithoutManifest:
    "this copies a CommonJS file without the new {{manifest}}, so the copy would load as an ES module. Copy the whole directory",
});

function renameFiles(migration: Migration): void {
  const { snapshot, log } = migration;
  const { workspace } = snapshot;
  const changes = new Map<string, NewText>();
  for (const [file, target] of migration.get(PACKAGE_ANALYSIS).commonJs.renamed) {
    const name = path.basename(file);
    if (snapshot.getText(target) !== undefined) {
      const reason = MESSAGES.targetExists({ target: path.basename(target) });
      log.addBlockers(snapshot, { rule: "node", file, line: 1, name, reason });
      continue;
    }
    changes.set(file, { text: "", isRemoved: true });
    changes.set(target, { text: snapshot.getText(file) ?? "", origin: file });
    // The summary lists `args`, and counts the text.
    const how = {
      ...MESSAGES.renamed(),
      args: { from: workspace.getDisplayPath(file), to: workspace.getDisplayPath(target) },
    };
    log.addRepair({ rule: "node", file, name, how });
  }
  migration.snapshot = snapshot.withChanges(changes);
}

function reportRenamedSubpaths(migration: Migration): void {
  const { scope, commonJs } = migration.get(PACKAGE_ANALYSIS);
  for (const file of filterPublicSubpathFiles(scope, [...commonJs.renamed.keys()])) {
    const subpath = path.posix.relative(scope.directory, file).replace(/\.js$/, "");
    const reason = MESSAGES.publishedSubpath({ subpath });
    migration.log.addBlockers(scope.snapshot, { rule: "node", file, line: 1, name: path.basename(file), reason });
  }
}

function convertLauncher(migration: Migration, file: string): void {
  const { snapshot, log, input } = migration;
  const { text, blockers } = replaceCommonJsVariables(input.findings.getTree(snapshot, file), file);
  log.addBlockers(snapshot, ...blockers);
  log.addRepair({ rule: "node", file, name: path.basename(file), how: MESSAGES.convertedLauncher() });
  migration.snapshot = snapshot.withChanges(new Map([[file, { text }]]));
}

/** Adds `manifestFile` to the `files` field, if that publishes one of `scripts` without it. */
function addManifestToFiles(migration: Migration, manifestFile: string, scripts: readonly string[]): void {
  const manifest = new PackageEditor(migration.snapshot);
  const patterns = manifest.get(["files"]);
  if (!Array.isArray(patterns)) return;
  // npm publishes `main` and `bin` regardless of `files`.
  const bin = manifest.get(["bin"]) ?? {};
  const entries: unknown[] = [
    patterns,
    manifest.get(["main"]),
    typeof bin === "string" ? bin : Object.values(bin),
  ].flat();
  const globs = entries.filter((entry) => typeof entry === "string").map((entry) => entry.replace(/^\.\//, ""));
  const isPublished = createIgnoreMatcher(manifest.directory, globs);
  if (isPublished(manifestFile) || !scripts.some(isPublished)) return;
  manifest.push(["files"], manifest.getRelativePath(manifestFile));
  migration.snapshot = manifest.toSnapshot();
}

function reportPartialCopies(
  { snapshot, log }: Migration,
  scope: PackageScope,
  manifestFile: string,
  scripts: readonly string[],
): void {
  for (const file of scope.files.filter((each) => DOCKERFILE_NAME.test(path.basename(each)))) {
    const references = findDockerfileReferences({ file, text: snapshot.getText(file) ?? "" });
    if (references.some(({ target }) => isInside(target, manifestFile))) continue;
    for (const { source, range, value } of references.filter(({ target }) => scripts.includes(target))) {
      const reason = MESSAGES.copiedWithoutManifest({ manifest: snapshot.workspace.getDisplayPath(manifestFile) });
      log.addBlockers(snapshot, { rule: "node", file, line: getLineNumber(source, range[0]), name: value, reason });
    }
  }
}

function addManifest(migration: Migration, scope: PackageScope, directory: string): void {
  const { snapshot, log } = migration;
  const file = `${directory}/package.json`;
  const files = scope.files.filter((each) => isInside(directory, each));
  const hasEsModules = files.some(
    (each) => /(?<!\.d)\.[jt]s$/.test(each) && isEsModuleText(each, snapshot.getText(each) ?? ""),
  );
  const manifest = new JsonEditor(snapshot, file);
  // Without `type`, Node still detects the format of each file.
  if (hasEsModules) manifest.set(["private"], true);
  else manifest.set(["type"], "commonjs");
  migration.snapshot = manifest.toSnapshot();
  log.addRepair({ rule: "node", file, name: path.basename(directory), how: MESSAGES.addedManifest() });
  const scripts = files.filter((each) => each.endsWith(".js") || !path.basename(each).includes("."));
  addManifestToFiles(migration, file, scripts);
  reportPartialCopies(migration, scope, file, scripts);
}

/** Returns `renamed` with the files that the compiler emits for the renamed sources. */
function addRenamedOutputs(scope: PackageScope, renamed: ReadonlyMap<string, string>): Map<string, string> {
  const outputs = [...renamed.keys()].filter(isJavaScriptFile).flatMap((file) => {
    const config = scope.sources.get(file)?.project.config;
    return config?.fileNames.includes(file) ? ts.getOutputFileNames(config, file, false).filter(isJavaScriptFile) : [];
  });
  return new Map([...renamed, ...outputs.map((output) => [output, output.replace(/js$/, "cjs")] as const)]);
}

/** Keeps the package's CommonJS files loading as CommonJS under `"type": "module"`. */
export function preserveCommonJsFiles(migration: Migration): void {
  const { scope, commonJs, staysCommonJs } = migration.get(PACKAGE_ANALYSIS);
  const { log } = migration;
  const originalContext = createToolContext(scope, scope.snapshot, log);
  const hadLoader = TOOLS.some((tool) => tool.role === "loader" && originalContext.usesTool(tool));
  const changes = {
    renamed: addRenamedOutputs(scope, commonJs.renamed),
    // The compiler rewrites the extension of a `require` in the JavaScript that it emits.
    resolvesSources: (file: string) =>
      scope.containsFile(file) && !staysCommonJs(file) && (hadLoader || scope.sources.has(file)),
  };
  migration.snapshot = updateReferences(migration.snapshot, scope, changes, log);
  reportRenamedSubpaths(migration);
  renameFiles(migration);
  listDeclaredJavaScriptFiles(migration);
  for (const file of commonJs.launchers) convertLauncher(migration, file);
  for (const directory of commonJs.directories) addManifest(migration, scope, directory);
  for (const file of commonJs.ignored) {
    log.addBlockers(scope.snapshot, {
      rule: "node",
      file,
      line: 1,
      name: path.basename(file),
      reason: MESSAGES.ignoredFile(),
    });
  }
}
