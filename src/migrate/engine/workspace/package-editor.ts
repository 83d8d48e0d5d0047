import { type CatalogEntry, findCatalogEntry } from "../../../compiler/dependency-catalogs.ts";
import { resolvePath, getDirectory, getAncestorDirectories } from "../../../file-system/paths.ts";
import { getRepository } from "../repository/repository.ts";
import { JsonEditor } from "./json-editor.ts";
import type { Snapshot } from "./snapshot.ts";
import { setYamlValue } from "./yaml-values.ts";

const DEPENDENCY_LISTS = ["devDependencies", "dependencies", "optionalDependencies"];

/**
 * Returns the package.json files above `member`, nearest first. Those outside the repository are excluded, because a
 * clone lacks them.
 */
function findAncestorManifests(snapshot: Snapshot, member: string): string[] {
  const { root } = getRepository(snapshot.workspace);
  return [...getAncestorDirectories(member)]
    .filter((directory) => directory.length >= root.length)
    .map((directory) => resolvePath(directory, "package.json"))
    .filter((file) => snapshot.getText(file) !== undefined);
}

/** Returns the nearest package above `member` that depends on `typescript`. */
export const findCompilerPackage = (snapshot: Snapshot, member: string): PackageEditor | undefined =>
  findAncestorManifests(snapshot, member)
    .map((file) => new PackageEditor(snapshot, file))
    .find((manifest) => manifest.getDependencyRange("typescript") !== undefined);

/**
 * Edits the nearest package.json above `member`. If the repository has none, creates one in the directory of `member`.
 */
export class PackageEditor extends JsonEditor {
  /** The catalog entries that `setDependency` changed, by dependency name. */
  private readonly catalogEdits = new Map<string, CatalogEntry>();

  constructor(snapshot: Snapshot, member = snapshot.workspace.tsconfig) {
    const [nearest] = findAncestorManifests(snapshot, member);
    super(snapshot, nearest ?? resolvePath(getDirectory(member), "package.json"));
    snapshot.workspace.allowWrites([this.file], getRepository(snapshot.workspace).root);
    if (nearest === undefined) this.set(["private"], true);
  }

  get directory(): string {
    return getDirectory(this.file);
  }

  /** The path for display in messages. */
  get name(): string {
    return this.snapshot.workspace.getDisplayPath(this.file);
  }

  /** Returns the string-valued entries of the field `key`, such as `scripts` or `dependencies`. */
  getEntries(key: string): [name: string, value: string][] {
    return Object.entries(this.get([key]) ?? {}).filter(
      (entry): entry is [string, string] => typeof entry[1] === "string",
    );
  }

  private getSpecifier(name: string): string | undefined {
    return DEPENDENCY_LISTS.map((list) => this.get([list, name])).find((range) => typeof range === "string");
  }

  /** Returns the catalog entry that has the version range of the dependency `name`. */
  findCatalogEntry(name: string): CatalogEntry | undefined {
    const readFile = (file: string): string | undefined => this.snapshot.getText(file);
    return this.catalogEdits.get(name) ?? findCatalogEntry(this.file, name, this.getSpecifier(name) ?? "", readFile);
  }

  /** Returns the declared version range of the dependency `name`, from its catalog if it has one. */
  getDependencyRange(name: string): string | undefined {
    return this.findCatalogEntry(name)?.range ?? this.getSpecifier(name);
  }

  removeDependency(name: string): void {
    for (const list of DEPENDENCY_LISTS) this.remove([list], name);
  }

  /**
   * Sets the range wherever the package is listed, or else adds it to `devDependencies`. A range from a catalog is set
   * there, for every package of the workspace, unless `isLocal` is set.
   */
  setDependency(name: string, range: string, { isLocal = false } = {}): void {
    const entry = isLocal ? undefined : this.findCatalogEntry(name);
    if (entry) {
      this.catalogEdits.set(name, { ...entry, range });
      return;
    }
    const lists = DEPENDENCY_LISTS.filter((list) => this.get([list, name]) !== undefined);
    for (const list of lists.length > 0 ? lists : ["devDependencies"])
      this.set([list, name], range, { isSorted: true });
  }

  /** Returns `snapshot` with the current text of this file and the edits of catalogs. */
  override toSnapshot(snapshot = this.snapshot): Snapshot {
    return this.catalogEdits
      .values()
      .reduce((current, { file, keys, range }) => setYamlValue(current, file, keys, range), super.toSnapshot(snapshot));
  }
}
