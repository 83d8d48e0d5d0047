import { findReachable, walkInLoadOrder } from "../../project/traverse.ts";
import { isTypeScriptFile } from "../../file-system/paths.ts";
import type { ImportGraph } from "./import-graph.ts";
import type { DeclaredBinding, ImportedBinding, LoadBehavior, StaticImport } from "./load-behavior.ts";

/** The files to simulate, and how they are compiled. Nothing here has to be on disk. */
export interface Program {
  readonly imports: ImportGraph;
  getLoadBehavior(file: string): LoadBehavior | undefined;
  /** Undefined for anything but a source of the project. */
  resolve(file: string, specifier: string): string | undefined;
  /** Whether loading starts at a file even though another imports it. */
  isEntry(file: string): boolean;
  /** Reading a name too early throws, as in an ES module. In CommonJS and in most bundles it gives `undefined`. */
  isEsModule(file: string): boolean;
  /** An import that only types use still loads its module. */
  readonly keepsImports: boolean;
  readonly inlinesConstEnums: boolean;
  readonly emitsMetadata: boolean;
}

export interface LoadEdge {
  readonly from: Module;
  readonly to: Module;
  readonly statement: StaticImport;
}

/** A module's variable, and the member names accessed on it. */
export interface ResolvedBinding {
  readonly owner: Module;
  readonly declared: DeclaredBinding;
  readonly members: readonly string[];
}

const EMPTY_BEHAVIOR: LoadBehavior = {
  imports: [],
  dynamic: [],
  locals: new Map(),
  exports: new Map(),
  stars: [],
  steps: [],
  codes: [],
  awaits: false,
  awaitedImports: [],
  ranges: [],
};

/** Creates one `Module` per file. */
export class ModuleRegistry {
  readonly program: Program;
  private readonly modules = new Map<string, Module>();

  constructor(program: Program) {
    this.program = program;
  }

  getModule(file: string): Module {
    return this.modules.getOrInsertComputed(file, () => new Module(file, this));
  }
}

/** A node of the module graph. Its file is parsed on first use. */
export class Module {
  readonly file: string;
  private readonly registry: ModuleRegistry;
  private cachedLoading: LoadBehavior | undefined;
  private cachedTargets: readonly (Module | undefined)[] | undefined;
  private cachedEdges: readonly LoadEdge[] | undefined;
  private readonly emittedEdges = new Map<LoadEdge, boolean>();
  private starExporters: Map<string, Module> | undefined;

  constructor(file: string, registry: ModuleRegistry) {
    this.file = file;
    this.registry = registry;
  }

  get loading(): LoadBehavior {
    return (this.cachedLoading ??= this.registry.program.getLoadBehavior(this.file) ?? EMPTY_BEHAVIOR);
  }

  /** The resolved module of each entry in `loading.imports`. */
  get targets(): readonly (Module | undefined)[] {
    return (this.cachedTargets ??= this.loading.imports.map(({ specifier, isTypeOnly }) =>
      isTypeOnly ? undefined : this.resolveModule(specifier),
    ));
  }

  get dynamic(): Module[] {
    return this.loading.dynamic.flatMap((specifier) => this.resolveModule(specifier) ?? []);
  }

  get awaitedImports(): { to: Module; rangeIndex: number }[] {
    return this.loading.awaitedImports.flatMap(({ specifier, rangeIndex }) => {
      const to = this.resolveModule(specifier);
      return to ? { to, rangeIndex } : [];
    });
  }

  /** The imports that may load their module, in order. `isEmitted` confirms one. */
  get edges(): readonly LoadEdge[] {
    return (this.cachedEdges ??= this.loading.imports.flatMap((statement, index) => {
      const to = this.targets[index];
      return to && (this.keepsImports || this.getValueNames(statement).length > 0) ? { from: this, to, statement } : [];
    }));
  }

  removeEdge(removed: LoadEdge): void {
    this.cachedEdges = this.edges.filter((edge) => edge !== removed);
  }

  /** Whether the compiler keeps `edge`, one of `edges`. This may parse its target. */
  isEmitted(edge: LoadEdge): boolean {
    const isValue = (name: string): boolean => {
      const declared = name === "*" ? undefined : edge.to.resolveExport([name])?.declared;
      return !declared || hasCode(declared, this.registry.program);
    };
    return this.emittedEdges.getOrInsertComputed(
      edge,
      () => this.keepsImports || this.getValueNames(edge.statement).some(isValue),
    );
  }

  private get keepsImports(): boolean {
    return this.registry.program.keepsImports || !isTypeScriptFile(this.file);
  }

  private getValueNames({ values, metadata }: StaticImport): readonly string[] {
    return this.registry.program.emitsMetadata ? [...values, ...metadata] : values;
  }

  private resolveModule(specifier: string): Module | undefined {
    const file = this.registry.program.resolve(this.file, specifier);
    return file === undefined ? undefined : this.registry.getModule(file);
  }

  private findExporter(name: string): Module | undefined {
    if (this.loading.exports.has(name) || name === "default") return this;
    if (!this.starExporters) {
      const reachable = findReachable<Module>([this], (module) =>
        module.loading.stars.flatMap((from) => module.targets[from] ?? []),
      );
      this.starExporters = new Map();
      for (const module of [...reachable.keys()].reverse())
        for (const each of module.loading.exports.keys()) this.starExporters.set(each, module);
    }
    return this.starExporters.get(name);
  }

  /** Resolves a dotted name that starts with an export name. */
  resolveExport(
    [name = "", ...members]: readonly string[],
    seen = new Set<ImportedBinding>(),
  ): ResolvedBinding | undefined {
    const exporter = this.findExporter(name);
    const found = exporter?.loading.exports.get(name);
    return typeof found === "string"
      ? exporter?.resolveLocal([found, ...members], seen)
      : found && exporter?.resolveImportedBinding(found, members, seen);
  }

  /** Resolves a dotted name that starts with a top-level name. */
  resolveLocal(
    [name = "", ...members]: readonly string[],
    seen = new Set<ImportedBinding>(),
  ): ResolvedBinding | undefined {
    const found = this.loading.locals.get(name);
    return (
      found &&
      ("from" in found ? this.resolveImportedBinding(found, members, seen) : { owner: this, declared: found, members })
    );
  }

  private resolveImportedBinding(
    binding: ImportedBinding,
    members: readonly string[],
    seen: Set<ImportedBinding>,
  ): ResolvedBinding | undefined {
    if (seen.has(binding)) return undefined;
    return this.targets[binding.from]?.resolveExport(
      binding.name === undefined ? members : [binding.name, ...members],
      seen.add(binding),
    );
  }
}

/** Returns the modules that the imports of `module` load, or only those among `files`. */
export const getLoadedModules = (module: Module, files?: ReadonlySet<string>): Module[] =>
  module.edges.filter((edge) => (files?.has(edge.to.file) ?? true) && module.isEmitted(edge)).map(({ to }) => to);

export const hasCode = ({ kind }: DeclaredBinding, { inlinesConstEnums }: Program): boolean =>
  kind !== "type" && (kind !== "constEnum" || !inlinesConstEnums);

/** Calls `run` for each module after its imports, in Node's order. `open` is the import chain that led to it. */
export function simulateLoad(
  start: Module,
  started: Set<Module>,
  shouldFollow: (edge: LoadEdge) => boolean,
  run: (module: Module, open: readonly LoadEdge[]) => void,
): void {
  walkInLoadOrder(
    start,
    started,
    ({ edges }) => edges,
    (edge) => (shouldFollow(edge) && edge.from.isEmitted(edge) ? edge.to : undefined),
    run,
  );
}
