import { isBuiltin } from "node:module";
import { findManifest, readManifest } from "../../file-system/package-json.ts";
import { ANY_CLASS, getModuleRootKey, getThisRootKey, type Usage } from "../summary/usages.ts";
import { isInstalled } from "../../file-system/paths.ts";
import { resolveImportedEntity } from "./entities.ts";
import type { ModuleGraph } from "./module-graph.ts";
import { getFileStem } from "./repository-index.ts";

/** A usage whose `path` is relative to the queried declaration. */
export interface FoundUsage extends Usage {
  readonly file: string;
  /** The usage is of the declaration's container: its module or an enclosing namespace. */
  readonly isIndirect?: boolean;
}

export interface FoundUsages {
  readonly usages: readonly FoundUsage[];
  /** The modules that export it, directly or as a member of an export. */
  readonly exporters: ReadonlySet<string>;
  /** Set if the declaration is visible to other files and the file listing is incomplete. */
  readonly whyIncomplete: string | undefined;
}

/** A module that re-exports itself has paths of any length. */
const MAX_PATH = 8;

/** The roles that do not expose the members of a namespace or a module. */
const NON_ESCAPING_ROLES = new Set([
  "keysSorted",
  "keysListed",
  "tested",
  "compared",
  "type",
  "typeQuery",
  "augmented",
  "called",
]);

/** Whether a specifier names a dependency of its file, installed or not, other than the module's own package. */
function isOtherPackage(file: string, specifier: string, module: string): boolean {
  const [own, moduleManifest] = [file, module].map((each) => readManifest(findManifest(each) ?? ""));
  const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? "";
  const isDependency = [own?.dependencies, own?.devDependencies, own?.peerDependencies].some((table) =>
    Object.hasOwn(table ?? {}, name),
  );
  return isBuiltin(specifier) || (isDependency && name !== moduleManifest?.name);
}

const usageIndexes = new WeakMap<readonly Usage[], Map<string, [index: number, usage: Usage][]>>();

/** Returns, in order, the `usages` of a name that may reach its `member`. A scan for each member would be quadratic. */
function selectUsages(usages: readonly Usage[], member: string | undefined): readonly Usage[] {
  if (member === undefined || usages.length === 0) return usages;
  const byMember = usageIndexes.getOrInsertComputed(usages, () =>
    Map.groupBy(usages.entries(), ([, { path }]) => path[0] ?? "*"),
  );
  return [...new Set([member, "*"])]
    .flatMap((key) => byMember.get(key) ?? [])
    .sort(([first], [second]) => first - second)
    .map(([, usage]) => usage);
}

class UsageFinder implements FoundUsages {
  private readonly graph: ModuleGraph;
  readonly usages: FoundUsage[] = [];
  readonly exporters = new Set<string>();
  whyIncomplete: string | undefined;
  private readonly seen = new Set<string>();

  constructor(graph: ModuleGraph) {
    this.graph = graph;
  }

  private isNew(...key: readonly (string | readonly string[])[]): boolean {
    return this.seen.size < this.seen.add(key.join("\0")).size;
  }

  /** Collects the usages in `file` of the declaration at `path` below the name `root`. */
  searchFile(file: string, root: string, path: readonly string[]): void {
    if (path.length > MAX_PATH || !this.isNew(file, root, path)) return;
    for (const usage of selectUsages(this.graph.getSummary(file)?.usages.byRoot.get(root) ?? [], path[0])) {
      if (path.some((step, index) => ![step, "*", undefined].includes(usage.path[index]))) continue;
      const within = usage.path.slice(path.length);
      const remaining = path.slice(usage.path.length);
      const { role, name } = usage;
      const isRenaming = within.length === 0 && name !== undefined && role !== "augmented";
      if (isRenaming && role === "exported") this.searchImporters(file, name, remaining);
      else if (isRenaming) this.searchFile(file, name, remaining);
      if (isRenaming && role === "extended") this.searchFile(file, getThisRootKey(name), remaining);
      if (isRenaming && (role === "bound" || role === "exported" || remaining.length > 0)) continue;
      if (remaining.length === 0) this.usages.push({ ...usage, path: within, file });
      // If a container escapes, its members escape too.
      else if (!NON_ESCAPING_ROLES.has(role))
        this.usages.push({ ...usage, path: [], role: "escapes", file, isIndirect: true });
    }
  }

  /** Collects the usages, in the importers of `file`, of the declaration at `rest` below the export `name`. */
  searchImporters(file: string, name: string, rest: readonly string[]): void {
    const { graph } = this;
    if (name === "*" && rest[0] === "default") return;
    this.exporters.add(file);
    const paths = name === "*" ? [rest] : name === "=" ? [rest, ["default", ...rest]] : [[name, ...rest]];
    this.whyIncomplete ??= graph.repository.whyIncomplete;
    for (const path of paths.filter((each) => this.isNew(file, each))) {
      for (const { from, specifier } of graph.getImporters(file))
        this.searchFile(from, getModuleRootKey(specifier), path);
      if (path[0] !== undefined) this.searchUnresolvedImports(file, path[0], path.slice(1));
    }
  }

  /** Searches unresolved imports and auto-imported free names, both of which may refer to `module`. */
  private searchUnresolvedImports(module: string, name: string, rest: readonly string[]): void {
    const { graph } = this;
    const word = name === "default" ? getFileStem(module.replace(/\/index\.\w+$/, "")) : name;
    for (const file of graph.repository.findFilesContaining(word)) {
      const { free, byRoot } = graph.getSummary(file)?.usages ?? {};
      if (free?.has(name)) this.searchFile(file, name, rest);
      for (const { specifier, to } of graph.getImports(file)) {
        const isKnown =
          to === undefined ? isOtherPackage(file, specifier, module) : isInstalled(to) || graph.isSource(to);
        const isPossibleTarget = word === name || specifier.includes(word);
        if (!isKnown && isPossibleTarget && byRoot?.has(getModuleRootKey(specifier)))
          this.searchFile(file, getModuleRootKey(specifier), [name, ...rest]);
      }
    }
  }

  /** Collects the usages through `this` in the class `name` and in its base classes. */
  searchClass(file: string, name: string): void {
    if (!this.isNew(file, "class", name)) return;
    this.searchFile(file, getThisRootKey(name), []);
    for (const [root, usages] of this.graph.getSummary(file)?.usages.byRoot ?? [])
      for (const { path } of usages.filter((usage) => usage.role === "extended" && usage.name === name))
        for (const base of resolveBaseClasses(this.graph, file, root, path)) this.searchClass(base.file, base.name);
  }
}

function resolveBaseClasses(
  graph: ModuleGraph,
  file: string,
  root: string,
  path: readonly string[],
): { file: string; name: string }[] {
  const imported = graph
    .getImports(file)
    .flatMap(({ specifier }) =>
      (graph.getSummary(file)?.usages.byRoot.get(getModuleRootKey(specifier)) ?? [])
        .filter(({ role, name }) => role === "bound" && name === root)
        .flatMap((usage) => resolveImportedEntity(graph, file, specifier, ...usage.path, ...path)?.declarations ?? []),
    );
  return [{ file, name: path.at(-1) ?? root }, ...imported].flatMap((base) =>
    base.name ? { ...base, name: base.name } : [],
  );
}

/**
 * Returns the usages of a declaration of `file` across the repository, following resolved imports. `path` is its
 * qualified name: the enclosing namespaces, then its own name.
 */
export function findDeclarationUsages(
  graph: ModuleGraph,
  file: string,
  path: readonly string[],
  isClass = false,
): FoundUsages {
  const finder = new UsageFinder(graph);
  for (const [index, root] of path.entries()) finder.searchFile(file, root, path.slice(index + 1));
  if (!isClass) return finder;
  finder.searchClass(file, path.at(-1) ?? "");
  for (const user of new Set([file, ...finder.usages.map((usage) => usage.file)])) {
    const usages = graph.getSummary(user)?.usages.byRoot.get(ANY_CLASS) ?? [];
    for (const usage of usages) if (/listed|sorted/i.test(usage.role)) finder.usages.push({ ...usage, file: user });
  }
  return finder;
}

/** Returns the usages of the export `name` of `file`, or of the module object if `name` is `*`. */
export function findUsagesOfExport(graph: ModuleGraph, file: string, name: string): FoundUsages {
  const finder = new UsageFinder(graph);
  finder.searchImporters(file, name, []);
  return finder;
}
