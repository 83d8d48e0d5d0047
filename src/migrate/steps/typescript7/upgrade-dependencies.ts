import { resolvePath } from "../../../file-system/paths.ts";
import { findInstallRoot, getInstallCommand } from "../../../project/package-manager.ts";
import { defineMessages } from "../../../text/messages.ts";
import type { Migration } from "../../engine/migration.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import { findCompilerPackage } from "../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { addEs5Plugin } from "./es5-step.ts";
import { TYPESCRIPT_6 } from "../../engine/dependency-versions.ts";
import { createPackageEditor, installCompilers, type InstallGroup } from "./install-compilers.ts";
import { emitWithTypeScript6 } from "./legacy-output.ts";
import { updateCompilerFlags, upgradeBaseUrlUsers } from "./typescript7-package.ts";
import { getPackageDirectory, updateFile, UPGRADE_SCOPE } from "./typescript7.ts";

const MESSAGES = defineMessages("typescript7", {
  upgradedManifest: "Updated [[package.json file]] for TypeScript 7",
  upgradedWorkspaceConfig: "Updated the compiler's version in [[workspace config]]",
  disabledEmit: "Set noEmit in [[tsconfig]] whose output only TypeScript 6 can emit",
  addedEs5Step: "Added a step that keeps the bundle ES5 to [[build config]]",
  installCompiler: "Install the new compiler: {{command}}",
});

/**
 * Groups the packages in `upgraded` by where they are installed. If every tsconfig of a workspace is upgraded, all its
 * packages are, the root included.
 */
function findInstallGroups(snapshot: Snapshot, upgraded: ReadonlySet<string>): InstallGroup[] {
  const repository = getRepository(snapshot.workspace);
  const getManifestFile = (directory: string): string => resolvePath(directory, "package.json");
  const getRoot = (directory: string): string => {
    const root = repository.packages.has(directory) ? findInstallRoot(getManifestFile(directory)) : undefined;
    return root !== undefined && repository.packages.has(root) ? root : directory;
  };
  const getOwner = (directory: string): string | undefined =>
    findCompilerPackage(snapshot, getManifestFile(directory))?.directory;
  const compiled = new Set(repository.tsconfigs.keys().map((file) => repository.getPackage(file).directory));
  const packagesByRoot = Map.groupBy(repository.packages.keys(), getRoot);
  return [...Map.groupBy(upgraded, getRoot)].map(([root, directories]) => {
    const installed = packagesByRoot.get(root) ?? [];
    const isComplete = installed.every((directory) => upgraded.has(directory) || !compiled.has(directory));
    const selected = new Set([...directories, ...(isComplete ? installed.filter(getOwner) : [])]);
    // A package whose compiler is declared by one that is not upgraded gets its own.
    const owners = [...selected].filter((directory) => {
      const owner = getOwner(directory);
      return owner === undefined || owner === directory || !selected.has(owner);
    });
    const dependents = [...new Set([...installed, ...compiled])].filter((directory) =>
      owners.includes(getOwner(directory) ?? ""),
    );
    return { root, owners, members: new Set([...selected, ...dependents]) };
  });
}

/** Upgrades the scripts and the other dependencies of the package in `directory`. */
function upgradeManifest(migration: Migration, directory: string): void {
  const { log } = migration;
  const manifest = createPackageEditor(migration.snapshot, directory);
  const upgradeNotes = upgradeBaseUrlUsers(manifest);
  const { text, notes, blockers } = updateCompilerFlags({ file: manifest.file, text: manifest.text });
  migration.snapshot = manifest.toSnapshot();
  if (text !== manifest.text) migration.snapshot = migration.snapshot.withChanges(new Map([[manifest.file, { text }]]));
  log.addBlockers(migration.snapshot, ...blockers);
  for (const note of [...upgradeNotes, ...notes]) log.addNote(note);
}

/** Applies the changes since `previous` again through `updateFile`, which logs each. */
function reportManifestChanges(migration: Migration, previous: Snapshot): void {
  const { snapshot } = migration;
  migration.snapshot = previous;
  for (const file of snapshot.getChangedFiles(previous)) {
    const jsonMessage = file.endsWith("/package.json") ? MESSAGES.upgradedManifest() : MESSAGES.disabledEmit();
    const how = file.endsWith(".json") ? jsonMessage : MESSAGES.upgradedWorkspaceConfig();
    updateFile(migration, file, snapshot.getText(file) ?? "", how);
  }
}

/** Installs TypeScript 7 in each package, and TypeScript 6 beside it where its API or ES5 output is needed. */
export function upgradeDependencies(migration: Migration): void {
  const { log, snapshot: previous } = migration;
  const { before, projects, packageDirectories } = migration.get(UPGRADE_SCOPE);
  const es5Directories = new Set(
    projects
      .filter(({ es5BuildConfig }) => es5BuildConfig !== undefined)
      .map(({ editor }) => getPackageDirectory(before, editor.file)),
  );
  emitWithTypeScript6(
    migration,
    projects.flatMap(({ legacyOutput }) => legacyOutput ?? []),
  );
  const groups = findInstallGroups(previous, packageDirectories);
  // Packages that share a build config must all have TypeScript 6 under the name that it loads.
  let typescript6Name: string | undefined;
  for (const group of groups) {
    const ownEs5Directories = es5Directories.intersection(group.members);
    const needsEs5 = ownEs5Directories.size > 0;
    const isSideBySide = installCompilers(migration, group, needsEs5 && typescript6Name === "typescript");
    if (needsEs5) typescript6Name ??= isSideBySide ? "typescript" : "typescript6";
    for (const directory of typescript6Name === "typescript6" ? ownEs5Directories : []) {
      const manifest = createPackageEditor(migration.snapshot, directory);
      // If two packages provide `tsc`, npm links the first by name. A dependency of `@typescript/typescript6` would
      // take precedence.
      manifest.setDependency("typescript6", TYPESCRIPT_6);
      migration.snapshot = manifest.toSnapshot();
    }
    for (const directory of group.members) upgradeManifest(migration, directory);
  }
  reportManifestChanges(migration, previous);
  for (const [file, group] of Map.groupBy(projects, ({ es5BuildConfig }) => es5BuildConfig)) {
    if (file === undefined) continue;
    const text = addEs5Plugin(
      migration.snapshot.getText(file) ?? "",
      typescript6Name ?? "typescript",
      group.map(({ project }) => project),
    );
    updateFile(migration, file, text, MESSAGES.addedEs5Step());
  }
  if (log.commands.build === undefined && migration.snapshot.getChangedFiles(before).size > 0)
    log.addNote(MESSAGES.installCompiler({ command: getInstallCommand(before.workspace.tsconfig) }));
}
