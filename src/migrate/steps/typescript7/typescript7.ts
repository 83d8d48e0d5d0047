import path from "node:path";
import { isTsconfig, getRepository } from "../../engine/repository/repository.ts";
import { findCompilerPackage, PackageEditor } from "../../engine/workspace/package-editor.ts";
import { iterateWithProgram, type Project } from "../../engine/workspace/project.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";
import { findRollupConfig } from "./es5-step.ts";
import { type Migration, StateKey } from "../../engine/migration.ts";
import { findLegacyOutput, type LegacyOutput } from "./legacy-output.ts";
import { findFormatBlocker, isUnusedTsconfig } from "./output-blockers.ts";
import { UPGRADED_PROJECTS } from "../../engine/shared-state.ts";
import { createInteropEdits, replaceRemovedKeywords } from "../../engine/compiler-upgrade/removed-syntax.ts";
import { wasInteropEnabled, isEs5, upgradeCompilerOptions } from "./typescript7-options.ts";
import { addSideEffectImports, didPreserveUnusedImports } from "./preserved-imports.ts";
import { inlineUnparsableBases } from "./inline-bases.ts";
import { findUnlistedTests } from "./unlisted-tests.ts";
import { isDeclarationFile, isInside, isInstalled } from "../../../file-system/paths.ts";
import { defineMessages, type Message } from "../../../text/messages.ts";
import { applyEdits } from "../../../text/text-edits.ts";

const MESSAGES = defineMessages("typescript7", {
  upgradedSource: "Updated the syntax and imports of [[source file]] for TypeScript 7",
  upgradedTsconfig: "Updated the options of [[tsconfig]] for TypeScript 7",
  inlinedBase:
    "{{tsconfig}} now has the settings of {{bases}} instead of extending it, because that has an option which TypeScript 7 cannot parse.",
  outsideRepository: "this file needs an edit for TypeScript 7, but is outside the repository. Update it there",
});

const rule = "typescript7";

interface UpgradedProject {
  readonly editor: TsconfigEditor;
  readonly project: Project;
  /** The generated build config that has to keep the project's bundle ES5. */
  readonly es5BuildConfig: string | undefined;
  readonly legacyOutput: LegacyOutput | undefined;
}

interface UpgradeScope {
  /** The snapshot before the upgrade, to which `projects` belong. */
  readonly before: Snapshot;
  readonly projects: readonly UpgradedProject[];
  readonly packageDirectories: ReadonlySet<string>;
  /** The tests that no tsconfig includes, by the tsconfig whose options apply to them. */
  readonly unlistedTests: ReadonlyMap<string, readonly string[]>;
}

export const UPGRADE_SCOPE = new StateKey<UpgradeScope>("the projects to upgrade to TypeScript 7");

export function getPackageDirectory(snapshot: Snapshot, file: string): string {
  return new PackageEditor(snapshot, file).directory;
}

/** Replaces the text of `file` and logs `how`, or logs a blocker if the file is outside the repository. */
export function updateFile(migration: Migration, file: string, text: string, how: Message): void {
  const { snapshot, log } = migration;
  const { workspace } = snapshot;
  if (text === snapshot.getText(file)) return;
  workspace.allowWrites([file], getRepository(workspace).root);
  const name = path.basename(file);
  if (workspace.canWrite(file)) {
    migration.snapshot = snapshot.withChanges(new Map([[file, { text }]]));
    log.addRepair({ rule, file, name, how });
  } else {
    log.addBlockers(snapshot, { rule, file, line: 1, name, reason: MESSAGES.outsideRepository() });
  }
}

/** Selects the projects to upgrade, and reports those whose output TypeScript 7 cannot emit. */
export function checkOutputFormats(migration: Migration): void {
  const { snapshot, log } = migration;
  const { workspace } = snapshot;
  const requested = [
    workspace.tsconfig,
    ...snapshot.projects.map(({ tsconfig }) => tsconfig),
    ...snapshot.changes.keys().filter(isTsconfig),
  ];
  // A package has one compiler, so all its tsconfigs are upgraded, and those of nested packages that use it.
  const packageDirectories = new Set(requested.map((file) => getPackageDirectory(snapshot, file)));
  for (const directory of workspace.selection?.packages.keys() ?? []) packageDirectories.add(directory);
  const usesUpgradedCompiler = (file: string): boolean =>
    packageDirectories.has(getPackageDirectory(snapshot, file)) ||
    packageDirectories.has(findCompilerPackage(snapshot, file)?.directory ?? "");
  const projects: UpgradedProject[] = [];
  for (const tsconfig of new Set([...requested, ...getRepository(workspace).tsconfigs.keys()])) {
    if (tsconfig.endsWith("jsconfig.json") || !usesUpgradedCompiler(tsconfig)) continue;
    const editor = new TsconfigEditor(snapshot, tsconfig);
    const legacyOutput = findLegacyOutput(editor);
    const formatBlocker = legacyOutput ? undefined : findFormatBlocker(editor);
    if (formatBlocker) {
      if (!isUnusedTsconfig(editor)) log.addBlockers(snapshot, formatBlocker);
      continue;
    }
    const project =
      snapshot.projects.find((each) => each.tsconfig === tsconfig)?.clone() ??
      snapshot.load(tsconfig, editor.parseConfig());
    const es5BuildConfig = isEs5(editor) ? findRollupConfig(snapshot, tsconfig) : undefined;
    projects.push({ editor, project, es5BuildConfig, legacyOutput });
  }
  // A base is edited before the tsconfigs that extend it, which override what they must not inherit.
  projects.sort((a, b) => a.editor.extended.length - b.editor.extended.length);
  const unlistedTests = findUnlistedTests(
    snapshot,
    projects.map(({ project }) => project),
  );
  migration.set(UPGRADE_SCOPE, { before: snapshot, projects, packageDirectories, unlistedTests });
}

/** Returns the project of the unlisted tests that use the options of `project`, if it has any. */
function loadUnlistedTests(
  { before, unlistedTests }: UpgradeScope,
  { tsconfig, config }: Project,
): Project | undefined {
  const tests = unlistedTests.get(tsconfig);
  return tests && before.load(tsconfig, config, [...tests, ...config.fileNames.filter(isDeclarationFile)]);
}

/** Rewrites the syntax that TypeScript 7 rejects, and the imports that it would emit differently. */
export function upgradeSources(migration: Migration): void {
  const scope = migration.get(UPGRADE_SCOPE);
  for (const { editor, project } of scope.projects) {
    const hasInterop = wasInteropEnabled(editor);
    const preservesImports = didPreserveUnusedImports(editor);
    const changesImports = !hasInterop || preservesImports;
    // A second program is worth its cost only if the imports of the tests would be emitted differently.
    const testProject = changesImports ? loadUnlistedTests(scope, project) : undefined;
    for (const owner of iterateWithProgram([project, testProject ?? []].flat(), (each) => each)) {
      for (const file of owner.fileNames.keys()) {
        const text = scope.before.getText(file) ?? "";
        if (migration.snapshot.getText(file) !== text) continue;
        const source = changesImports ? owner.sources.get(file) : undefined;
        const edits = [
          ...(source && !hasInterop ? createInteropEdits(owner, source) : []),
          ...(source && preservesImports ? addSideEffectImports(owner, source) : []),
        ];
        const upgraded = replaceRemovedKeywords(file, applyEdits(text, edits), { hasAttributes: true });
        updateFile(migration, file, upgraded, MESSAGES.upgradedSource());
      }
    }
  }
}

/** Makes `tsconfig` and its editable bases independent of the other bases that TypeScript 7 cannot parse. */
function replaceUnparsableBases(migration: Migration, tsconfig: string, isEditable: (file: string) => boolean): void {
  const { workspace } = migration.snapshot;
  const ownBases = new TsconfigEditor(migration.snapshot, tsconfig).extended.filter(isEditable);
  for (const file of [...ownBases, tsconfig]) {
    const editor = new TsconfigEditor(migration.snapshot, file);
    const bases = inlineUnparsableBases(editor, isEditable);
    if (bases.length === 0) continue;
    workspace.allowWrites([file], getRepository(workspace).root, { ofAnyKind: true });
    migration.snapshot = editor.toSnapshot();
    migration.log.addNote(MESSAGES.inlinedBase({ tsconfig: workspace.getDisplayPath(file), bases }));
  }
}

function upgradeTsconfig(
  migration: Migration,
  before: Snapshot,
  { editor, project, es5BuildConfig }: UpgradedProject,
): void {
  const { log } = migration;
  const { file: tsconfig } = editor;
  const { packageDirectories, unlistedTests } = migration.get(UPGRADE_SCOPE);
  const isEditable = (file: string): boolean =>
    !isInstalled(file) && packageDirectories.values().some((directory) => isInside(directory, file));
  replaceUnparsableBases(migration, tsconfig, isEditable);
  const tests = unlistedTests.get(tsconfig) ?? [];
  const edited = upgradeCompilerOptions(
    migration.snapshot,
    before,
    project,
    isEditable,
    es5BuildConfig !== undefined,
    tests,
  );
  const result = new TsconfigEditor(edited, tsconfig);
  before.workspace.allowWrites([tsconfig], getRepository(before.workspace).root);
  migration.snapshot = result.toSnapshot();
  if (result.text !== editor.text)
    log.addRepair({ rule, file: tsconfig, name: path.basename(tsconfig), how: MESSAGES.upgradedTsconfig() });
}

/** Replaces the options that TypeScript 7 rejects, and pins the defaults that changed. */
export function upgradeTsconfigs(migration: Migration): void {
  const { before, projects } = migration.get(UPGRADE_SCOPE);
  for (const project of iterateWithProgram(projects, (each) => each.project)) {
    migration.input.progress(`Preparing ${before.workspace.getDisplayPath(project.editor.file)} for TypeScript 7`);
    upgradeTsconfig(migration, before, project);
  }
  migration.set(UPGRADED_PROJECTS, { before, projects: projects.map(({ project }) => project) });
}
