/*
 * Only code in a cycle can read a module before it has run, and the order in a cycle depends only on which of its modules
 * is imported first. So each cycle is simulated once for each module by which an entry reaches it.
 */
import { isTypeScriptFile } from "../../file-system/paths.ts";
import { ComponentIndex } from "./import-graph.ts";
import { type LoadEdge, ModuleRegistry, simulateLoad, getLoadedModules, type Module, type Program } from "./modules.ts";
import { LoadedModuleSet, type UninitializedRead, Simulator } from "./simulation.ts";
import type { Read } from "./steps.ts";

export interface EarlyRead extends Pick<UninitializedRead, "declared" | "error"> {
  readonly file: string;
  /** An index into the file's `ranges`: the read or, if `isImport`, the type-only import that causes it. */
  readonly rangeIndex: number;
  readonly isImport: boolean;
  readonly name: string;
  /** The file that declares the name. */
  readonly owner: string;
  /** The import chain from an entry point to the running module. `undefined` marks a truncated middle. */
  readonly chain: readonly (string | undefined)[];
  /** The imports in the cycle that lead to the running module. */
  readonly open: readonly LoadEdge[];
}

const CHAIN_END_LENGTH = 4;

/** Returns the strongly connected components among `files` that have more than one module. */
function findCycles(modules: ModuleRegistry, files: ReadonlySet<string>): ReadonlySet<Module>[] {
  const index = new ComponentIndex((module: Module) => getLoadedModules(module, files));
  const components = new Set(files.values().map((file) => index.getComponent(modules.getModule(file))));
  return [...components].filter(({ size }) => size > 1);
}

/** The import path from an entry point to the first module of a cycle, and the modules loaded before it. */
interface EntryPath {
  readonly modules: readonly Module[];
  readonly first: Module;
  readonly loaded: LoadedModuleSet;
}

/** Returns the path by which `entry` enters `cycle`. Dynamic imports load after all static imports. */
function findPathIntoCycle(
  cycle: ReadonlySet<Module>,
  entry: Module,
  canReachCycle: (module: Module) => boolean,
): EntryPath | undefined {
  const started = new Set<Module>();
  const starts = new Set([entry]);
  const loaded = new LoadedModuleSet();
  let entryPath: EntryPath | undefined;
  for (const start of starts) {
    const prefix = start === entry ? [entry] : [entry, start];
    if (cycle.has(start)) return { modules: prefix, first: start, loaded };
    let first: Module | undefined;
    const shouldFollow = (edge: LoadEdge): boolean => {
      const { from, to } = edge;
      if (first || (canReachCycle(to) && !from.isEmitted(edge))) return false;
      if (cycle.has(to)) first = to;
      if (!first && !canReachCycle(to)) loaded.add(to);
      return !first && canReachCycle(to);
    };
    simulateLoad(start, started, shouldFollow, (module, open) => {
      if (first) entryPath ??= { modules: [...prefix, ...open.map(({ to }) => to), first], first, loaded };
      if (entryPath) return;
      loaded.add(module);
      for (const lazy of module.dynamic) (canReachCycle(lazy) ? starts : loaded).add(lazy);
    });
    if (entryPath) return entryPath;
  }
  return undefined;
}

/** Replaces the middle of a long `items` list with a single `undefined`. */
function truncateMiddle<Item>(items: readonly Item[]): (Item | undefined)[] {
  return items.length <= 2 * CHAIN_END_LENGTH + 1
    ? [...items]
    : [...items.slice(0, CHAIN_END_LENGTH), undefined, ...items.slice(-CHAIN_END_LENGTH)];
}

type Trace = UninitializedRead & Pick<EarlyRead, "open">;

/** Simulating a cycle from each of its modules takes quadratic time. */
const MAX_EXHAUSTIVE_CYCLE_SIZE = 150;

function findViolations(modules: ModuleRegistry, files: ReadonlySet<string>): Map<Read, EarlyRead> {
  const { program } = modules;
  const simulator = new Simulator(program);
  const violations = new Map<Read, EarlyRead>();
  for (const cycle of findCycles(modules, files)) {
    const tracesByStart = new Map<Module, Trace[]>();
    const getTraces = (start: Module): Trace[] =>
      tracesByStart.getOrInsertComputed(start, () => {
        const traces: Trace[] = [];
        simulator.run(cycle, start, (read, open) => traces.push({ ...read, open: [...open] }));
        return traces;
      });
    // Finding the entry points scans the whole project, which is unnecessary if the cycle loads from any start.
    if (cycle.size <= MAX_EXHAUSTIVE_CYCLE_SIZE && cycle.values().every((start) => getTraces(start).length === 0))
      continue;
    const ancestors = program.imports.findAncestors(cycle.values().map(({ file }) => file));
    for (const entry of ancestors
      .values()
      .filter((file) => !program.imports.isImported(file) || program.isEntry(file))) {
      const entryPath = findPathIntoCycle(cycle, modules.getModule(entry), ({ file }) => ancestors.has(file));
      if (!entryPath) continue;
      const traces = getTraces(entryPath.first);
      for (const { read, module, owner, ...trace } of traces) {
        if (violations.has(read) || (!cycle.has(owner) && entryPath.loaded.has(owner))) continue;
        const chain = truncateMiddle([...entryPath.modules, ...trace.open.map(({ to }) => to)].map(({ file }) => file));
        const { rangeIndex } = read;
        violations.set(read, { ...trace, file: module.file, rangeIndex, isImport: false, owner: owner.file, chain });
      }
      tracesByStart.set(
        entryPath.first,
        traces.filter(({ read }) => !violations.has(read)),
      );
    }
  }
  return violations;
}

const MAX_ROUNDS = 5;

/** Returns the reads of uninitialized bindings in the cycles among `files`. */
export function findEarlyReads(program: Program, files: ReadonlySet<string>): EarlyRead[] {
  const modules = new ModuleRegistry(program);
  const found = findViolations(modules, files);
  // Remove the imports that are used only for types, to find the violations that they cause.
  const dropped = new Map<LoadEdge, [Read, EarlyRead]>();
  let remaining = found;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const count = dropped.size;
    for (const [read, violation] of remaining) {
      const edge = violation.open.findLast(
        ({ from, statement }) => statement.takesOnlyTypes && isTypeScriptFile(from.file),
      );
      if (edge) dropped.getOrInsert(edge, [read, violation]);
    }
    if (dropped.size === count) break;
    for (const edge of dropped.keys()) edge.from.removeEdge(edge);
    remaining = findViolations(modules, files);
  }
  const addsNoViolations = [...remaining.keys()].every((read) => found.has(read));
  const imports = [...dropped]
    .filter(([, [read]]) => addsNoViolations && !remaining.has(read))
    .map(([{ from, statement }, [, violation]]) => ({
      ...violation,
      file: from.file,
      rangeIndex: statement.rangeIndex,
      isImport: true,
    }));
  const reads = [...found]
    .filter(([read]) => imports.length === 0 || remaining.has(read))
    .map(([, violation]) => violation);
  return [...imports, ...reads];
}
