import { resolvePath } from "../../../file-system/paths.ts";
import { defineMessages } from "../../../text/messages.ts";
import { getLatestVersion } from "../../engine/dependency-versions.ts";
import type { Migration } from "../../engine/migration.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { allowUnmetPeers, updateCompilerOverrides } from "./compiler-overrides.ts";
import { type CompilerRequirement, findCompilerRequirements, hasCompilerImport } from "./compiler-requirements.ts";
import { hasTypeScript6Call } from "./legacy-output.ts";

const MESSAGES = defineMessages("typescript7", {
  sideBySide: ({ users }: { users: string[] }) =>
    `TypeScript 7 lacks the API that ${users.join(", ") || "the sources"} ${users.length === 1 ? "uses" : "use"}, so the package "typescript" is now 6. The command tsc is 7.`,
  conflictingRequirement:
    '{{name}} requires the package "typescript" to be 7, but other code needs it to be 6. Use a release of {{name}} that supports 6',
});

const TYPESCRIPT_7_RANGE = `^${getLatestVersion("typescript", "7")}`;
const TYPESCRIPT_6_API = `npm:@typescript/typescript6@^${getLatestVersion("@typescript/typescript6")}`;

/** Packages that are installed together. A hoisted tool may load the compiler of any, so all get the same one. */
export interface InstallGroup {
  readonly root: string;
  /** The directories of the packages that declare the compiler, or will. */
  readonly owners: readonly string[];
  /** `owners`, and the directories of the packages that use their compiler. */
  readonly members: ReadonlySet<string>;
}

export const createPackageEditor = (snapshot: Snapshot, directory: string): PackageEditor =>
  new PackageEditor(snapshot, resolvePath(directory, "package.json"));

const hasTypeScript7Range = (manifest: PackageEditor): boolean =>
  /^\D*7/.test(manifest.getDependencyRange("typescript") ?? "");

const hasBothCompilers = (manifest: PackageEditor): boolean =>
  manifest.getDependencyRange("typescript")?.includes("typescript6") === true &&
  manifest.getDependencyRange("@typescript/native") !== undefined;

/** Returns the catalog entries of the compiler that packages outside `group` use, which must keep their compiler. */
function findSharedCatalogKeys(snapshot: Snapshot, { members }: InstallGroup): Set<string | undefined> {
  const others = [...getRepository(snapshot.workspace).packages.keys()].filter((directory) => !members.has(directory));
  return new Set(others.map((directory) => getCatalogKey(createPackageEditor(snapshot, directory))));
}

const getCatalogKey = (manifest: PackageEditor): string | undefined =>
  manifest.findCatalogEntry("typescript")?.keys.join();

function reportTypeScript6(
  { snapshot, log }: Migration,
  requirements: readonly CompilerRequirement[],
  usesApi: boolean,
): void {
  const users = new Set(requirements.filter(({ major }) => major === 6).map(({ name }) => name));
  if (usesApi) log.addNote(MESSAGES.sideBySide({ users: [...users] }));
  for (const { name, manifest } of requirements.filter(({ major }) => major === 7)) {
    const list = manifest.get(["dependencies", name]) === undefined ? "devDependencies" : "dependencies";
    const location = { file: manifest.file, line: manifest.getLine([list, name]) };
    const reason = MESSAGES.conflictingRequirement({ name });
    log.addBlockers(snapshot, { rule: "typescript7", ...location, name, reason });
  }
}

/**
 * Adds TypeScript 7 to the owners of `group`. If `needsApi` is set or the compiler's API is used, the package
 * `typescript` becomes 6, and the result is true.
 */
export function installCompilers(migration: Migration, group: InstallGroup, needsApi: boolean): boolean {
  const { snapshot } = migration;
  const owners = group.owners.map((directory) => createPackageEditor(snapshot, directory));
  if (owners.every(hasBothCompilers)) return true;
  const members = [...group.members].map((directory) => createPackageEditor(snapshot, directory));
  const requirements = members.flatMap(findCompilerRequirements);
  const users = requirements.filter(({ major }) => major === 6);
  const mustStayOn7 = owners.every(hasTypeScript7Range) && users.length < requirements.length;
  const usesApi = needsApi || users.length > 0 || hasCompilerImport(snapshot, group.members);
  const isSideBySide = !mustStayOn7 && (usesApi || owners.some(hasBothCompilers) || members.some(hasTypeScript6Call));
  const range = isSideBySide ? TYPESCRIPT_6_API : TYPESCRIPT_7_RANGE;
  const outdated = owners.filter((manifest) => !(isSideBySide ? hasBothCompilers : hasTypeScript7Range)(manifest));
  if (outdated.length === 0) return isSideBySide;
  if (isSideBySide) reportTypeScript6(migration, requirements, usesApi);
  const sharedKeys = outdated.some(getCatalogKey) ? findSharedCatalogKeys(snapshot, group) : undefined;
  for (const manifest of outdated) {
    manifest.setDependency("typescript", range, { isLocal: sharedKeys?.has(getCatalogKey(manifest)) === true });
    if (isSideBySide) manifest.setDependency("@typescript/native", `npm:typescript@${TYPESCRIPT_7_RANGE}`);
    migration.snapshot = manifest.toSnapshot(migration.snapshot);
  }
  if (group.members.has(group.root))
    migration.snapshot = updateCompilerOverrides(migration.snapshot, group.root, range);
  if (isSideBySide) migration.snapshot = allowUnmetPeers(migration.snapshot, group.root, users, range);
  return isSideBySide;
}
