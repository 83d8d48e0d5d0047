import path from "node:path";
import semver from "semver";
import { isBuiltBefore } from "../../../../compiler/older-compilers.ts";
import { findInstalledPackage } from "../../../../file-system/installed-packages.ts";
import { isJavaScriptFile, isTypeScriptFile, resolvePath } from "../../../../file-system/paths.ts";
import { defineMessages } from "../../../../text/messages.ts";
import { getLatestVersion, selectRange } from "../../../engine/dependency-versions.ts";
import { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import { findPackageImports } from "../package-imports.ts";
import type { Migration } from "../../../engine/migration.ts";
import { PACKAGE_ANALYSIS } from "../analyze-package.ts";
import type { PackageScope } from "../scope.ts";
import { OLD_COMPILER } from "./tsconfigs.ts";

const MESSAGES = defineMessages("manifest", {
  setType: 'Set "type": "module" in [[package.json file]]',
  completedMain: 'Added the file name to [["main" field]]',
  compilerApi:
    "Node's options need TypeScript 5.8, so {{importer}} would run with another release of the compiler's API. Upgrade typescript and test the program first. Alternatively, --verify runs the script \"test\", and clears this blocker if it passes",
});

/** Returns the path, relative to the package, of the existing or built file that `main` resolves to. */
export function resolveMain(scope: PackageScope, main: string): string | undefined {
  const completions =
    isJavaScriptFile(main) || isTypeScriptFile(main) ? [] : [`${main}.js`, `${main.replace(/\/$/, "")}/index.js`];
  const candidates = [main, ...completions];
  return candidates.find((candidate) => {
    const file = resolvePath(scope.directory, candidate);
    if (candidate.endsWith("/") || candidate === "..js") return false;
    if (scope.snapshot.workspace.getPathKind(file) === "file") return true;
    const source = /\.[cm]?js$/.test(file) ? scope.findOriginalSource(file) : undefined;
    return source !== undefined && path.parse(source).name === path.parse(file).name;
  });
}

/** Under `"type": "module"`, Node deprecates a `main` that omits the file name or the extension (DEP0151). */
function expandMainField(migration: Migration, manifest: PackageEditor): void {
  const { scope, renamed } = migration.get(PACKAGE_ANALYSIS);
  const main = manifest.get(["main"]);
  if (main === undefined && manifest.get(["exports"]) !== undefined) return;
  const resolved = resolveMain(scope, typeof main === "string" ? main : "index.js");
  if (resolved === undefined || resolved === main) return;
  const isRenamed = renamed.has(resolvePath(scope.directory, resolved));
  if (main === undefined && !isRenamed && manifest.get(["private"]) === true) return;
  manifest.set(["main"], isRenamed ? resolved.replace(/js$/, "cjs") : resolved);
  migration.log.addRepair({ rule: "node", file: manifest.file, name: "main", how: MESSAGES.completedMain() });
}

/** Whether the package's users can already install it with `version` of TypeScript, whatever its lock file has. */
function isPublishedWithCompiler(migration: Migration, version: string): boolean {
  const original = new PackageEditor(migration.snapshot);
  const range = original.get(["peerDependencies", "typescript"]) ?? original.get(["dependencies", "typescript"]);
  const { isPublished } = migration.get(PACKAGE_ANALYSIS).entries;
  return isPublished && typeof range === "string" && semver.satisfies(version, range);
}

/** Keeps the old compiler's declarations for a program that imports it, and blocks if the new API is untested. */
function preserveCompilerApi(migration: Migration, manifest: PackageEditor, oldRange: string | undefined): void {
  const { snapshot, log } = migration;
  const [apiImport] = findPackageImports(migration.get(PACKAGE_ANALYSIS).scope, "typescript");
  if (!apiImport) return;
  const version = findInstalledPackage(manifest.directory, "typescript")?.version ?? oldRange;
  if (version !== undefined) manifest.setDependency(OLD_COMPILER, `npm:typescript@${version}`);
  if (isPublishedWithCompiler(migration, getLatestVersion("typescript", "5"))) return;
  const original = new PackageEditor(snapshot);
  const list = original.get(["dependencies", "typescript"]) === undefined ? "devDependencies" : "dependencies";
  log.addBlockers(snapshot, {
    rule: "node",
    file: original.file,
    line: original.getLine([list, "typescript"]),
    name: "typescript",
    reason: MESSAGES.compilerApi({ importer: snapshot.workspace.getDisplayPath(apiImport.file) }),
    verifiableScript: "test",
  });
}

/** Sets `type` in package.json, and a version of TypeScript that has Node's options. */
export function editManifest(migration: Migration): void {
  const { snapshot, log } = migration;
  const manifest = new PackageEditor(snapshot);
  if (manifest.get(["type"]) !== "module") {
    manifest.set(["type"], "module", { isSorted: true });
    log.addRepair({ rule: "node", file: manifest.file, name: "package.json", how: MESSAGES.setType() });
    expandMainField(migration, manifest);
  }
  const range = manifest.getDependencyRange("typescript");
  const [major = 0, minor = 0] = range?.match(/\d+/g)?.map(Number) ?? [];
  const isOld = range === undefined || major < 5 || (major === 5 && minor < 8);
  if (!isOld || !isBuiltBefore(5, 8)) {
    migration.snapshot = manifest.toSnapshot();
    return;
  }
  // TypeScript 6 changes defaults such as `strict` and `types`. Writing out the old ones is the job of `--to typescript7`.
  manifest.setDependency("typescript", selectRange(manifest, "typescript", "5"));
  preserveCompilerApi(migration, manifest, range);
  migration.snapshot = manifest.toSnapshot();
}
