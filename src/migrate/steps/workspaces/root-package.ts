/* The root of a monorepo often has no sources, but has the compiler, tsconfigs and scripts that its members use. */
import { isDeepStrictEqual } from "node:util";
import semver from "semver";
import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import { isDeclarationFile, isTypeScriptFile, resolvePath } from "../../../file-system/paths.ts";
import { readMemberGraph } from "../../../project/workspaces.ts";
import { defineMessages } from "../../../text/messages.ts";
import { parseScripts } from "../../../tools/commands.ts";
import { TOOL_MIGRATIONS } from "../../../tools/migrations.ts";
import { findToolByBinary, hasRole } from "../../../tools/queries.ts";
import { selectRange } from "../../engine/dependency-versions.ts";
import { findCompilationInputs } from "../../engine/emit/compilation-inputs.ts";
import type { Migration } from "../../engine/migration.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";
import { MIGRATED_PACKAGES } from "./migrate-packages.ts";
import { listPortableChanges, preserveInheritedOptions, writeOption } from "./shared-bases.ts";

const MESSAGES = defineMessages("workspaces", {
  upgradedCompiler: "Upgraded the compiler that builds the migrated packages in [[package.json file]]",
  updatedRootTsconfig: "Set the packages' compiler options in [[root tsconfig]]",
  rootTool:
    "the root's script \"{{script}}\" runs {{tool}} on packages that become ES modules, and only a package's own use of it is migrated. Move it into the packages, or pass --verify --verify-script {{script}}, which clears this blocker if its result is the same",
});

/** Upgrades the compilers that also read the migrated packages: the root's, and those of their dependents. */
export function upgradeSharedCompilers(migration: Migration): void {
  if (!isBuiltBefore(5, 8)) return;
  const { original } = migration.input;
  const root = original.workspace.directory;
  const migrated = migration.get(MIGRATED_PACKAGES);
  const dependents = [...readMemberGraph(root)]
    .filter(([, dependencies]) => dependencies.some((directory) => migrated.has(directory)))
    .map(([directory]) => directory);
  for (const directory of [root, ...dependents]) {
    const manifest = new PackageEditor(migration.snapshot, resolvePath(directory, "package.json"));
    const range = semver.validRange(manifest.getDependencyRange("typescript") ?? "none");
    if (!range || semver.subset(range, ">=5.8.0")) continue;
    manifest.setDependency("typescript", selectRange(manifest, "typescript", "5"));
    migration.snapshot = manifest.toSnapshot();
    migration.log.addRepair({
      rule: "node",
      file: manifest.file,
      name: "typescript",
      how: MESSAGES.upgradedCompiler(),
    });
  }

  // A member that used the root's compiler continues to.
  const rootRange = new PackageEditor(migration.snapshot, resolvePath(root, "package.json")).getDependencyRange(
    "typescript",
  );
  if (!semver.validRange(rootRange ?? "none")) return;
  for (const directory of migrated.keys().filter((each) => each !== root)) {
    const manifest = new PackageEditor(migration.snapshot, resolvePath(directory, "package.json"));
    const old = new PackageEditor(original, manifest.file);
    if (old.getDependencyRange("typescript") !== undefined) continue;
    manifest.removeDependency("typescript");
    if (!old.get(["devDependencies"]) && manifest.getEntries("devDependencies").length === 0)
      manifest.remove([], "devDependencies");
    // Adding and removing the entry may have changed only the formatting.
    migration.snapshot = isDeepStrictEqual(manifest.get([]), old.get([]))
      ? migration.snapshot.omitChanges((file) => file === manifest.file)
      : manifest.toSnapshot();
  }
}

/** Gives a root tsconfig that compiles the sources of migrated packages the new options that those agree on. */
export function updateRootTsconfigs(migration: Migration): void {
  const { original } = migration.input;
  const { workspace } = original;
  const migrated = migration.get(MIGRATED_PACKAGES);
  if (migrated.has(workspace.directory)) return;
  const repository = getRepository(workspace);
  const isMigrated = (file: string): boolean => migrated.has(repository.getPackage(file).directory);
  const compiledTsconfigs = new Set(
    findCompilationInputs(original)
      .values()
      .flatMap(({ tsconfig }) => (tsconfig ? [tsconfig] : [])),
  );
  for (const file of compiledTsconfigs) {
    if (repository.getPackage(file).directory !== workspace.directory) continue;
    const { fileNames } = original.readConfig(file, { isTolerant: true });
    const sources = fileNames.filter((name) => isTypeScriptFile(name) && !isDeclarationFile(name));
    if (!sources.some(isMigrated)) continue;
    const { snapshot } = migration;
    const members = [...migrated.values()].map((tsconfig) => new TsconfigEditor(snapshot, tsconfig));
    const changedKeys = new Set(members.flatMap((member) => listPortableChanges(original, snapshot, member.file)));
    // The root may not have the packages that `types` names.
    changedKeys.delete("types");
    // A member sets these when its build moves to another tsconfig.
    changedKeys.delete("noEmit");
    changedKeys.delete("emitDeclarationOnly");
    // The sources of the other packages are still CommonJS, and need the old options.
    const keys = sources.every(
      (source) => isMigrated(source) || repository.getPackage(source).directory === workspace.directory,
    )
      ? changedKeys
      : ["rewriteRelativeImportExtensions"];
    const editor = new TsconfigEditor(snapshot, file);
    for (const key of keys) {
      const [value, ...otherValues] = members.map((member) => member.getDeclaredOption(key)?.value);
      if (otherValues.every((other) => isDeepStrictEqual(other, value))) writeOption(editor, key, value);
    }
    if (editor.edits.length === 0) continue;
    migration.snapshot = preserveInheritedOptions(snapshot, editor.toSnapshot(), workspace.directory);
    migration.log.addRepair({ rule: "node", file, name: "the tsconfig", how: MESSAGES.updatedRootTsconfig() });
  }
}

/** Blocks on each script of an unmigrated root that loads the members' sources with a tool that needs a migration. */
export function checkRootScripts(migration: Migration): void {
  const { snapshot, log } = migration;
  const root = snapshot.workspace.directory;
  if (migration.get(MIGRATED_PACKAGES).has(root)) return;
  const file = resolvePath(root, "package.json");
  for (const { name: script, line, invocations } of parseScripts({ file, text: snapshot.getText(file) ?? "{}" })) {
    for (const { binary } of invocations) {
      const tool = findToolByBinary(binary);
      if (!tool || !hasRole(tool, "test-runner", "loader", "bundler", "transpiler")) continue;
      // These load CommonJS and ES modules alike.
      if (
        (hasRole(tool, "loader") && !tool.usesCompiler) ||
        (tool.moduleRunner && !tool.moduleRunner.implementsRequire)
      )
        continue;
      if (!TOOL_MIGRATIONS.some((adapter) => adapter.tool === tool)) continue;
      const reason = MESSAGES.rootTool({ script, tool: binary });
      log.addBlockers(snapshot, { rule: "node", file, line, name: binary, reason, verifiableScript: script });
    }
  }
}
