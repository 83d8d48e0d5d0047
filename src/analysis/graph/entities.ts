import type { DeclarationFacts } from "../summary/declaration-facts.ts";
import type { FileSymbol, SymbolLink } from "../summary/symbols.ts";
import { isDeclarationFile } from "../../file-system/paths.ts";
import type { ModuleGraph } from "./module-graph.ts";
import { findReachable } from "../../project/traverse.ts";

/** The target of a name, after resolving imports, exports and aliases. */
export interface Entity {
  readonly declarations: readonly DeclarationFacts[];
  /** Resolution passed through `import type` or `export type`. */
  readonly isTypeOnly?: boolean;
  /** The source files whose namespace aliases the resolution passed through. */
  readonly aliasedIn?: readonly string[];
  /** Returns undefined if the member `name` does not exist or cannot be resolved. */
  getMember(name: string): Entity | undefined;
  /** Undefined if they cannot all be listed. */
  getMemberNames(): readonly string[] | undefined;
}

interface ResolvedSymbol {
  readonly file: string;
  readonly symbol: FileSymbol;
  readonly isTypeOnly: boolean;
  readonly aliasedIn: readonly string[];
}

/**
 * Returns `file` and the modules that it transitively re-exports with `export *`. An unresolved module is undefined.
 */
function getStarExportedFiles(graph: ModuleGraph, file: string): (string | undefined)[] {
  const getStarTargets = (from: string | undefined): (string | undefined)[] =>
    from === undefined
      ? []
      : (graph.getSummary(from)?.symbols.starExports ?? []).map((star) => graph.resolve(from, star));
  return [...findReachable<string | undefined>([file], getStarTargets).keys()];
}

/** The target of a longer chain of re-exports and aliases counts as unknown. */
const MAX_CHAIN_LENGTH = 200;

/** Resolves symbol links across files without the type checker. */
class Resolver {
  private readonly graph: ModuleGraph;
  private readonly open = new Set<SymbolLink>();

  constructor(graph: ModuleGraph) {
    this.graph = graph;
  }

  /** Returns the symbols that supply the members of `found`: itself and, for a module, its `export *` targets. */
  private getMemberContainers(found: ResolvedSymbol): (ResolvedSymbol | undefined)[] {
    const getModuleSymbol = (file: string): FileSymbol | undefined => this.graph.getSummary(file)?.symbols.module;
    if (found.symbol !== getModuleSymbol(found.file)) return [found];
    return getStarExportedFiles(this.graph, found.file).map((file) => {
      const symbol = file === undefined ? undefined : getModuleSymbol(file);
      return file === undefined ? undefined : symbol && { ...found, file, symbol };
    });
  }

  private resolveMembers(owners: readonly ResolvedSymbol[], name: string): ResolvedSymbol[] | undefined {
    const members = owners.flatMap((owner) => {
      const holders = name === "default" || owner.symbol.members.has(name) ? [owner] : this.getMemberContainers(owner);
      const holder = holders.find((each) => each?.symbol.members.has(name));
      const symbol = holder?.symbol.members.get(name);
      return holder && symbol ? { ...holder, symbol } : [];
    });
    return this.resolveSymbols(members);
  }

  private resolveSymbols(all: readonly ResolvedSymbol[]): ResolvedSymbol[] | undefined {
    const found = all.flatMap((each) => [
      each.symbol.declarations.length > 0 ? [each] : [],
      ...each.symbol.links.map((link) => this.resolveLink(each, link)),
    ]);
    return all.length > 0 && found.every((part) => part !== undefined) ? found.flat() : undefined;
  }

  resolveLink(start: Omit<ResolvedSymbol, "symbol">, link: SymbolLink): ResolvedSymbol[] | undefined {
    if (this.open.has(link) || this.open.size >= MAX_CHAIN_LENGTH) return undefined;
    this.open.add(link);
    const origin = { ...start, isTypeOnly: start.isTypeOnly || link.isTypeOnly === true };
    let { path } = link;
    let found: ResolvedSymbol[] | undefined;
    if (typeof link.from !== "string") found = this.resolveSymbols(link.from.map((symbol) => ({ ...origin, symbol })));
    else {
      const file = this.graph.resolve(start.file, link.from);
      const summary = file === undefined ? undefined : this.graph.getSummary(file);
      const module = summary?.hasModuleSyntax ? summary.symbols.module : undefined;
      const assigned = module?.members.get("=");
      if (file !== undefined && module) found = this.resolveSymbols([{ ...origin, file, symbol: assigned ?? module }]);
      if (assigned && path[0] === "default") path = path.slice(1);
    }
    for (const name of path) found &&= this.resolveMembers(found, name);
    this.open.delete(link);
    const isCrossed =
      link.isAlias && !isDeclarationFile(start.file) && found?.some(({ symbol }) => symbol.members.size > 0);
    return isCrossed ? found?.map((each) => ({ ...each, aliasedIn: [...each.aliasedIn, start.file] })) : found;
  }

  createEntity(found: readonly ResolvedSymbol[] | undefined): Entity | undefined {
    if (!found?.length) return undefined;
    return {
      declarations: found.flatMap(({ symbol }) => symbol.declarations),
      isTypeOnly: found.every(({ isTypeOnly }) => isTypeOnly),
      aliasedIn: found.flatMap(({ aliasedIn }) => aliasedIn),
      getMember: (name) => this.createEntity(this.resolveMembers(found, name)),
      getMemberNames: () => {
        const holders = found.flatMap((each) => this.getMemberContainers(each));
        if (!holders.every((holder) => holder !== undefined)) return undefined;
        return [...new Set(holders.flatMap(({ symbol }) => [...symbol.members.keys()]))];
      },
    };
  }
}

/** Resolves `link` in `file`. Returns undefined if syntax alone is insufficient. */
export function resolveEntity(graph: ModuleGraph, file: string, link: SymbolLink | undefined): Entity | undefined {
  const resolver = new Resolver(graph);
  return link && resolver.createEntity(resolver.resolveLink({ file, isTypeOnly: false, aliasedIn: [] }, link));
}

/** Resolves the export `path` of the module that `file` imports as `specifier`. */
export function resolveImportedEntity(
  graph: ModuleGraph,
  file: string,
  specifier: string,
  ...path: string[]
): Entity | undefined {
  return resolveEntity(graph, file, { from: specifier, path });
}

export interface NamedExport {
  /** Whether it is known to be only a type. Lazy, because a re-export requires parsing its module. */
  readonly isType: boolean;
}

function createNamedExport(graph: ModuleGraph, file: string, link: SymbolLink): NamedExport {
  return {
    get isType() {
      const entity = resolveEntity(graph, file, link);
      if (!entity) return false;
      return entity.isTypeOnly || !entity.declarations.some(({ meanings }) => meanings.includes("value"));
    },
  };
}

/** Returns the named exports of a module, including those from `export *`. */
export function getNamedExports(graph: ModuleGraph, file: string): Map<string, NamedExport> {
  const exports = getStarExportedFiles(graph, file).flatMap((exporter) => {
    const members = exporter === undefined ? undefined : graph.getSummary(exporter)?.symbols.module.members;
    return [...(members ?? [])].map(
      ([name, symbol]) => [name, createNamedExport(graph, exporter ?? file, { from: [symbol], path: [] })] as const,
    );
  });
  return new Map(exports.filter(([name]) => name !== "default" && name !== "=").reverse());
}

/** Whether an export, its member `Shapes.area` or its result `wrap.()` may be a function that uses `this`. */
export function importUsesThis(graph: ModuleGraph, file: string, specifier: string, path: string): boolean {
  const [name = "", ...members] = path.split(".");
  const declarations = resolveImportedEntity(graph, file, specifier, name)?.declarations ?? [];
  return declarations.some(({ usesThis, resultUsesThis, aliasedName, file: declaringFile }) => {
    if (members.join() === "()") return resultUsesThis;
    const named = members.at(-1) ?? aliasedName;
    return named === undefined ? usesThis : graph.getSummary(declaringFile)?.symbols.thisUsers.has(named);
  });
}
