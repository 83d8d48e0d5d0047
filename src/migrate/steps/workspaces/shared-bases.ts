import { isDeepStrictEqual } from "node:util";
import { isInstalled } from "../../../file-system/paths.ts";
import type { Json } from "../../../project/json-document.ts";
import { defineMessages } from "../../../text/messages.ts";
import type { Migration } from "../../engine/migration.ts";
import { getRepository, isTsconfig } from "../../engine/repository/repository.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";

const MESSAGES = defineMessages("workspaces", {
  editedBase: "Set the options that all its packages need in [[shared tsconfig]]",
});

/** The value of each is relative to the tsconfig that declares it. */
const LOCAL_OPTIONS = new Set(
  "baseUrl declarationDir outDir outFile paths rootDir rootDirs tsBuildInfoFile typeRoots".split(" "),
);

function getOwnOptions(snapshot: Snapshot, tsconfig: string): Partial<Record<string, Json>> {
  return (new TsconfigEditor(snapshot, tsconfig).get(["compilerOptions"]) ?? {}) as Partial<Record<string, Json>>;
}

/** Returns the options whose declaration in `tsconfig` differs between `before` and `after`. */
function listChangedOptions(before: Snapshot, after: Snapshot, tsconfig: string): string[] {
  const oldOptions = getOwnOptions(before, tsconfig);
  const newOptions = getOwnOptions(after, tsconfig);
  return Object.keys({ ...oldOptions, ...newOptions }).filter(
    (key) => !isDeepStrictEqual(oldOptions[key], newOptions[key]),
  );
}

/** Returns the options that changed in `tsconfig`, and that mean the same in another tsconfig. */
export function listPortableChanges(before: Snapshot, after: Snapshot, tsconfig: string): string[] {
  return listChangedOptions(before, after, tsconfig).filter((key) => !LOCAL_OPTIONS.has(key));
}

/** Sets the option `key`, or removes it if `value` is null or undefined. */
export function writeOption(editor: TsconfigEditor, key: string, value: Json | undefined): void {
  if (value === undefined || value === null) editor.removeOption(key);
  else editor.setOption(key, value);
}

/** Maps each tsconfig of the repository, and each base outside node_modules, to its direct and indirect bases. */
function readBases(snapshot: Snapshot): Map<string, string[]> {
  const files = new Set([...getRepository(snapshot.workspace).files].filter(isTsconfig));
  const bases = new Map<string, string[]>();
  for (const file of files) {
    const { extended } = new TsconfigEditor(snapshot, file);
    bases.set(file, extended);
    for (const base of extended) if (!isInstalled(base)) files.add(base);
  }
  return bases;
}

/** Overrides an `exclude` that the tsconfig of `editor` inherits now, and did not in `old`. */
function preserveExclusions(editor: TsconfigEditor, old: TsconfigEditor): void {
  const getExclusions = ({ raw }: { raw?: unknown }): string[] | undefined => (raw as { exclude?: string[] }).exclude;
  const config = old.parseConfig();
  if (isDeepStrictEqual(getExclusions(config), getExclusions(editor.parseConfig()))) return;
  const outputDirectories = [config.options.outDir ?? [], config.options.declarationDir ?? []].flat();
  editor.set(
    ["exclude"],
    getExclusions(config) ?? outputDirectories.map((directory) => editor.getRelativePath(directory)),
  );
}

/** Where the package in `directory` changed a tsconfig that other packages extend, restores what those inherited. */
export function preserveInheritedOptions(before: Snapshot, after: Snapshot, directory: string): Snapshot {
  const repository = getRepository(after.workspace);
  const changedFiles = after.getChangedFiles(before);
  let snapshot = after;
  for (const [tsconfig, { options }] of repository.tsconfigs) {
    const bases = (options.configFile as { extendedSourceFiles?: string[] } | undefined)?.extendedSourceFiles ?? [];
    const changedBases = bases.filter((base) => changedFiles.has(base));
    if (changedBases.length === 0 || repository.getPackage(tsconfig).directory === directory) continue;
    const old = new TsconfigEditor(before, tsconfig);
    const editor = new TsconfigEditor(snapshot, tsconfig);
    for (const key of changedBases.flatMap((base) => listPortableChanges(before, after, base)))
      writeOption(editor, key, old.getDeclaredOption(key)?.value);
    preserveExclusions(editor, old);
    snapshot = editor.toSnapshot();
  }
  return snapshot;
}

/** Moves each changed option that all `children` agree on to `base`. Their effective options stay the same. */
function moveOptionsToBase(migration: Migration, base: string, children: readonly string[]): void {
  const { snapshot, log, input } = migration;
  const baseEditor = new TsconfigEditor(snapshot, base);
  const editors = children.map((child) => new TsconfigEditor(snapshot, child));
  const isCompiled = getRepository(snapshot.workspace).tsconfigs.has(base);
  const keys = new Set(children.flatMap((child) => listPortableChanges(input.original, snapshot, child)));
  for (const key of keys) {
    const [value, ...otherValues] = [...editors, ...(isCompiled ? [baseEditor] : [])].map((editor) =>
      editor.get(["compilerOptions", key]) === null ? undefined : editor.getDeclaredOption(key)?.value,
    );
    if (!otherValues.every((other) => isDeepStrictEqual(other, value))) continue;
    writeOption(baseEditor, key, value);
    for (const editor of editors)
      if (getOwnOptions(input.original, editor.file)[key] === undefined) editor.remove(["compilerOptions"], key);
  }
  for (const editor of editors) {
    const hadOptions = new TsconfigEditor(input.original, editor.file).get(["compilerOptions"]) !== undefined;
    if (!hadOptions && isDeepStrictEqual(editor.get(["compilerOptions"]), {})) editor.remove([], "compilerOptions");
  }
  migration.snapshot = [baseEditor, ...editors].reduce((current, editor) => editor.toSnapshot(current), snapshot);
  if (baseEditor.edits.length > 0)
    log.addRepair({ rule: input.request.to ?? "node", file: base, name: "the tsconfig", how: MESSAGES.editedBase() });
}

/** In a monorepo, writes an option once in a shared base instead of in every tsconfig that extends it. */
export function moveOptionsToBases(migration: Migration): void {
  const { snapshot } = migration;
  const { workspace } = snapshot;
  if (!workspace.selection) return;
  const repository = getRepository(workspace);
  const bases = readBases(snapshot);
  // The bases that are nearest to the packages come first, so that an option moves up a chain.
  for (const [base] of [...bases].sort(([, a], [, b]) => b.length - a.length)) {
    const { directory, manifest } = repository.getPackage(base);
    const isPublished = directory !== workspace.directory && manifest.private !== true;
    const descendants = [...bases].filter(([, extended]) => extended.includes(base));
    const hasSeveralBases = ([file]: [string, string[]]): boolean =>
      Array.isArray(new TsconfigEditor(snapshot, file).get(["extends"]));
    if (isPublished || !workspace.canWrite(base) || descendants.some(hasSeveralBases)) continue;
    const children = descendants.filter(([, [directBase]]) => directBase === base).map(([file]) => file);
    if (
      children.some((child) => repository.getPackage(child).directory !== directory) ||
      directory === workspace.directory
    )
      moveOptionsToBase(migration, base, children);
  }
}
