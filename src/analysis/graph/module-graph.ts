import type ts from "typescript";
import { findTsconfig, type Tsconfig } from "../../project/tsconfig.ts";
import { type Summary, readSummary } from "../summary/summary.ts";
import { getModuleRootKey, type Usage } from "../summary/usages.ts";
import { isInstalled } from "../../file-system/paths.ts";
import { RepositoryIndex, resolveToSource } from "./repository-index.ts";
import { findReachable } from "../../project/traverse.ts";

export interface ImportEdge {
  readonly from: string;
  readonly specifier: string;
  /** Undefined if the specifier does not resolve. */
  readonly to: string | undefined;
  /** A `value` edge loads its module first, a `dynamic` one when its call runs, and a `type` edge never. */
  readonly kind: "type" | "value" | "dynamic";
  readonly line: number;
}

/** In-memory overrides: the text being linted or a migration's changes. An undefined result falls back to the disk. */
export interface Overlay {
  getSummary(file: string): Summary | undefined;
  resolve?(file: string, specifier: string): string | undefined;
  getCompilerOptions?(file: string): ts.CompilerOptions | undefined;
  /** Returns importers of `file` that may exist only in memory. */
  getImporters(file: string): Iterable<string>;
}

function memoizeByKey<Result>(compute: (key: string) => Result): (key: string) => Result {
  const results = new Map<string, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as Result;
  };
}

/** The import graph over a repository's file summaries. It reads lazily and is valid for one lint. */
export class ModuleGraph {
  private readonly originFile: string;
  private readonly tsconfig: Tsconfig | undefined;
  private readonly overlay: Overlay;
  private index: RepositoryIndex | undefined;

  constructor(originFile: string, tsconfig: Tsconfig | undefined, overlay: Overlay) {
    this.originFile = originFile;
    this.tsconfig = tsconfig;
    this.overlay = overlay;
  }

  /** Lists and searches the whole repository. */
  get repository(): RepositoryIndex {
    return (this.index ??= new RepositoryIndex(this.originFile, this.tsconfig));
  }

  getSummary(file: string): Summary | undefined {
    return this.overlay.getSummary(file) ?? readSummary(file);
  }

  isSource(file: string): boolean {
    return this.repository.isSource(file) || this.overlay.getSummary(file) !== undefined;
  }

  resolve(file: string, specifier: string): string | undefined {
    return this.overlay.resolve?.(file, specifier) ?? resolveToSource(file, specifier, this.tsconfig);
  }

  readonly getImports = memoizeByKey((from): readonly ImportEdge[] => {
    const shouldKeepImports = (): boolean | undefined =>
      (this.overlay.getCompilerOptions?.(from) ?? findTsconfig(from).nearby[0]?.options)?.verbatimModuleSyntax;
    return (this.getSummary(from)?.usages.imports ?? []).map(({ specifier, kind, line }) => ({
      ...{ from, specifier, line },
      to: this.resolve(from, specifier),
      kind: kind !== "elided" ? kind : shouldKeepImports() ? "value" : "type",
    }));
  });

  /** Returns the imports of `file` from the whole repository. */
  readonly getImporters = memoizeByKey((file): readonly ImportEdge[] => {
    const candidates = new Set([...this.overlay.getImporters(file), ...this.repository.findPossibleImporters(file)]);
    return [...candidates].flatMap((from) => this.getImports(from).filter(({ to }) => to === file));
  });

  /** A module, and the project's files that have loaded by the time that its code runs. */
  readonly getLoadedFiles = memoizeByKey((file): ReadonlySet<string> => {
    const getValueDependencies = (from: string): string[] =>
      isInstalled(from) ? [] : this.getImports(from).flatMap(({ to, kind }) => (kind === "value" && to) || []);
    return new Set(findReachable([file], getValueDependencies).keys());
  });

  /** Returns `file` and the barrel files that re-export from it. */
  getExporters(file: string): string[] {
    const isReexport = ({ from, specifier }: ImportEdge): boolean => {
      const getRootUsages = (root = ""): readonly Usage[] => this.getSummary(from)?.usages.byRoot.get(root) ?? [];
      return getRootUsages(getModuleRootKey(specifier))
        .flatMap((usage) => (usage.role === "bound" ? getRootUsages(usage.name) : usage))
        .some(({ role }) => role === "exported");
    };
    return [
      ...findReachable([file], (each) =>
        this.getImporters(each)
          .filter(isReexport)
          .map(({ from }) => from),
      ).keys(),
    ];
  }

  /** Whether the module that `file` imports as `specifier` transitively loads `file`. */
  isCyclicImport(file: string, specifier: string): boolean {
    const target = this.resolve(file, specifier);
    return target !== undefined && this.getLoadedFiles(target).has(file);
  }
}
