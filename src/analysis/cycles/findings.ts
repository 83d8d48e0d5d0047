/* Reduces the failures of a cycle to one finding per cause, and at most one per file. */
import { findReachable } from "../../project/traverse.ts";
import { type EarlyRead, findEarlyReads } from "./early-reads.ts";
import { ComponentIndex } from "./import-graph.ts";
import { getLoadedModules, type LoadEdge, type Module, ModuleRegistry, type Program } from "./modules.ts";

interface EarlyReadFinding extends Pick<EarlyRead, "file" | "rangeIndex" | "name" | "owner" | "chain" | "error"> {
  /**
   * What `rangeIndex` locates: the read, an import that only types use, the import that loads the readers before the
   * owner, or the import that loads the owner after the readers.
   */
  readonly kind: "earlyRead" | "typeImport" | "cyclicImport" | "lateImport";
  /** The number of files that read the value early. */
  readonly readerCount: number;
}

interface DeadlockFinding extends Pick<EarlyRead, "file" | "rangeIndex" | "chain"> {
  readonly kind: "deadlock";
}

export type CycleFinding = EarlyReadFinding | DeadlockFinding;

/** Returns the modules among `files` that must finish loading before `module` does. */
function getAwaitedModules(module: Module, files: ReadonlySet<string>): Module[] {
  const awaited = module.awaitedImports.map(({ to }) => to).filter(({ file }) => files.has(file));
  return [...getLoadedModules(module, files), ...awaited];
}

/** Returns the first awaited `import()` of `module` whose target waits for `module`. Every entry point deadlocks. */
function findDeadlock(module: Module, component: ReadonlySet<string>): DeadlockFinding | undefined {
  for (const { to, rangeIndex } of module.awaitedImports) {
    if (!component.has(to.file)) continue;
    const predecessors = findReachable([to], (each) => getAwaitedModules(each, component));
    if (!predecessors.has(module)) continue;
    const chain: string[] = [];
    for (let each: Module | undefined = module; each; each = predecessors.get(each)) chain.unshift(each.file);
    return { kind: "deadlock", file: module.file, rangeIndex, chain: [module.file, ...chain] };
  }
  return undefined;
}

/** Returns the imports that lead from the owner of `read` to the running module, if the owner is still loading. */
function getEdgesFromOwner({ open, owner }: EarlyRead): readonly LoadEdge[] {
  const index = open.findIndex(({ from }) => from.file === owner);
  return index < 0 ? [] : open.slice(index);
}

/** Returns the last import without which the owner loads none of `readers`, or else the owner's own import. */
function findImportToCut(
  read: EarlyRead,
  readers: ReadonlySet<string>,
  component: ReadonlySet<string>,
): LoadEdge | undefined {
  const edges = getEdgesFromOwner(read);
  const [first] = edges;
  if (!first) return undefined;
  const isCut = ({ from, to }: LoadEdge): boolean =>
    findReachable([first.from], (module) =>
      getLoadedModules(module, component).filter((target) => module !== from || target !== to),
    )
      .keys()
      .every(({ file }) => file === read.owner || !readers.has(file));
  return edges.findLast(isCut) ?? first;
}

function groupEarlyReads(reads: readonly EarlyRead[], component: ReadonlySet<string>): EarlyReadFinding[] {
  const createFinding = ({ file, rangeIndex, name, owner, chain, error, isImport }: EarlyRead): EarlyReadFinding => ({
    kind: isImport ? "typeImport" : "earlyRead",
    file,
    rangeIndex,
    name,
    owner,
    chain,
    error,
    readerCount: 1,
  });
  const findings = reads.filter(({ isImport }) => isImport).map(createFinding);
  const groups = Map.groupBy(
    reads.filter(({ isImport }) => !isImport),
    ({ declared }) => declared,
  )
    .values()
    .map((group) => ({ read: group[0], readers: new Set(group.map(({ file }) => file)) }))
    .toArray()
    .sort((a, b) => b.readers.size - a.readers.size);
  const reportedEdges = new Set<LoadEdge>();
  for (const { read, readers } of groups) {
    if (!read || getEdgesFromOwner(read).some((edge) => reportedEdges.has(edge))) continue;
    const finding = { ...createFinding(read), readerCount: readers.size };
    const cut = readers.size > 1 ? findImportToCut(read, readers, component) : undefined;
    const late =
      readers.size > 1
        ? read.open.flatMap(({ from }) => from.edges).findLast(({ to }) => to.file === read.owner)
        : undefined;
    const edge = cut ?? (late && read.open.every(({ to }) => to !== late.to) ? late : undefined);
    if (cut) reportedEdges.add(cut);
    const kind = cut ? "cyclicImport" : "lateImport";
    findings.push(edge ? { ...finding, kind, file: edge.from.file, rangeIndex: edge.statement.rangeIndex } : finding);
  }
  return findings;
}

function analyzeCycle(modules: ModuleRegistry, cycle: ReadonlySet<Module>): Map<string, CycleFinding> {
  const { program } = modules;
  // The findings must not depend on which file is linted first.
  const component = new Set([...cycle].map(({ file }) => file).sort());
  const byFile = new Map<string, CycleFinding>();
  const deadlocked = new Set<string | undefined>();
  for (const file of component) {
    const deadlock =
      program.isEsModule(file) && !deadlocked.has(file) && findDeadlock(modules.getModule(file), component);
    if (!deadlock) continue;
    byFile.set(file, deadlock);
    for (const member of deadlock.chain) deadlocked.add(member);
  }
  for (const finding of groupEarlyReads(findEarlyReads(program, component), component))
    byFile.getOrInsert(finding.file, finding);
  return byFile;
}

export type FindingLookup = (file: string) => CycleFinding | undefined;

/** Returns a lookup for `files`, a component of `program.imports`. It parses only those that the queried file loads. */
export function createFindingLookup(program: Program, files: ReadonlySet<string>): FindingLookup {
  const modules = new ModuleRegistry(program);
  const cycles = new ComponentIndex((module: Module) => getAwaitedModules(module, files));
  const findings = new Map<ReadonlySet<Module>, Map<string, CycleFinding>>();
  return (file) =>
    findings
      .getOrInsertComputed(cycles.getComponent(modules.getModule(file)), (cycle) => analyzeCycle(modules, cycle))
      .get(file);
}
