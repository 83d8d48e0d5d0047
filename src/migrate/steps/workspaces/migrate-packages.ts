import { applyOverlay } from "../../../file-system/disk.ts";
import { FileOverlay } from "../../../file-system/overlay.ts";
import { isDeclarationFile, isTypeScriptFile, resolvePath } from "../../../file-system/paths.ts";
import ts from "../../../compiler/typescript.cjs";
import { findReachable } from "../../../project/traverse.ts";
import { defineMessages } from "../../../text/messages.ts";
import { checkInput } from "../../engine/diagnostics/input-limits.ts";
import { createInput } from "../../engine/migration-input.ts";
import { type Migration, StateKey, type Target } from "../../engine/migration.ts";
import { CommandError } from "../../engine/outcome.ts";
import { getRepository, setSharedRepository } from "../../engine/repository/repository.ts";
import { runStepsAndChecks } from "../../engine/run-target.ts";
import { ProgramCache } from "../../engine/workspace/program-cache.ts";
import { Snapshot } from "../../engine/workspace/snapshot.ts";
import { type FileContents, Workspace } from "../../engine/workspace/workspace.ts";
import { preserveInheritedOptions } from "./shared-bases.ts";

const MESSAGES = defineMessages("workspaces", {
  noTsconfig:
    "{{tsconfig}} compiles the sources of this package, which has no tsconfig of its own. Add one that extends it",
  includedDependent:
    "{{directory}} is migrated too, because its compiler options reject an import of an ES module from CommonJS.",
});

/** Maps the directory of each package that was migrated to its main tsconfig. */
export const MIGRATED_PACKAGES = new StateKey<ReadonlyMap<string, string>>("the migrated packages");

interface SharedInput {
  readonly pendingFiles: Map<string, FileContents | undefined>;
  /** Between packages, this has only the installed files of the latest one. */
  readonly programs: ProgramCache;
}

/** Whether `tsconfig`, or a project that it references, lists a TypeScript source of the package in `directory`. */
function hasOwnSources(snapshot: Snapshot, tsconfig: string, directory: string): boolean {
  const repository = getRepository(snapshot.workspace);
  const getReferences = (file: string): string[] =>
    (snapshot.readConfig(file).projectReferences ?? []).map(ts.resolveProjectReferencePath);
  const isOwnFile = (file: string): boolean => repository.getPackage(file).directory === directory;
  const isOwnSource = (file: string): boolean =>
    isTypeScriptFile(file) && !isDeclarationFile(file) && isOwnFile(file) && !/\.config\.[cm]?ts$/.test(file);
  return findReachable([tsconfig], (file) => getReferences(file).filter(isOwnFile))
    .keys()
    .some((file) => snapshot.readConfig(file).fileNames.some(isOwnSource));
}

function reportMissingTsconfig({ snapshot, log }: Migration, directory: string): void {
  const { workspace } = snapshot;
  const rootTsconfig = workspace.selection?.packages.get(workspace.directory);
  if (rootTsconfig === undefined || !hasOwnSources(snapshot, rootTsconfig, directory)) return;
  const file = resolvePath(directory, "package.json");
  const reason = MESSAGES.noTsconfig({ tsconfig: workspace.getDisplayPath(rootTsconfig) });
  log.addBlockers(snapshot, { rule: "node", file, line: 1, name: workspace.getDisplayPath(directory), reason });
}

/** Plans one package over the changes so far, and keeps only its changed files and its log. */
async function migratePackage(
  migration: Migration,
  target: Target,
  tsconfig: string,
  { pendingFiles, programs }: SharedInput,
): Promise<void> {
  const { request, progress } = migration.input;
  const { workspace } = migration.snapshot;
  const isRoot = getRepository(workspace).getPackage(tsconfig).directory === workspace.directory;
  const memberWorkspace = new Workspace(workspace.cwd, tsconfig, {
    pendingFiles: new Map(pendingFiles),
    pendingRoot: isRoot ? undefined : workspace.directory,
  });
  setSharedRepository(workspace, memberWorkspace);
  const overlay = new FileOverlay(new Map([...pendingFiles].map(([file, contents]) => [file, contents?.bytes])));
  using disposables = new DisposableStack();
  disposables.use(applyOverlay(overlay));
  const original = new Snapshot(memberWorkspace, new Map(), programs);
  const checkResult = checkInput(original);
  const loadedFiles = original.projects.flatMap(({ program }) =>
    program.getSourceFiles().map(({ fileName }) => fileName),
  );
  const { snapshot, log, stopped } = await runStepsAndChecks(createInput(original, request, target, progress));
  checkResult(snapshot);
  for (const { file, before, after, isRemoved } of snapshot.getFileChanges()) {
    workspace.recordOriginal(file, before);
    if (memberWorkspace.canWrite(file))
      workspace.allowWrites([file], getRepository(workspace).root, { ofAnyKind: true });
    pendingFiles.set(file, isRemoved ? undefined : after);
  }
  migration.snapshot = migration.snapshot.withChanges(snapshot.changes);
  migration.log.merge(log, snapshot, migration.snapshot);
  migration.stopped = stopped;
  programs.keepInstalledFiles(loadedFiles);
}

/** Runs `target` on each selected package that has TypeScript sources, in dependency order. */
export async function migratePackages(migration: Migration, target: Target): Promise<void> {
  const { original, progress } = migration.input;
  const { workspace } = original;
  const { packages = new Map<string, undefined>() } = workspace.selection ?? {};
  const shared: SharedInput = { pendingFiles: new Map(), programs: new ProgramCache() };
  const migrated = new Map<string, string>();
  for (const [directory, tsconfig] of packages) {
    if (tsconfig === undefined) reportMissingTsconfig(migration, directory);
    if (tsconfig === undefined || !hasOwnSources(original, tsconfig, directory)) continue;
    progress(`Migrating ${workspace.getDisplayPath(tsconfig)}`);
    const before = migration.snapshot;
    await migratePackage(migration, target, tsconfig, shared);
    if (migration.stopped) return;
    migration.snapshot = preserveInheritedOptions(before, migration.snapshot, directory);
    const isDependent = migrated.size > 0 && !packages.has(workspace.directory);
    if (isDependent)
      migration.log.addNote(MESSAGES.includedDependent({ directory: workspace.getDisplayPath(directory) }));
    migrated.set(directory, tsconfig);
  }
  if (migrated.size === 0 && !migration.log.hasBlockers)
    throw new CommandError("No selected package has a tsconfig that includes a TypeScript source.");
  migration.set(MIGRATED_PACKAGES, migrated);
}
