import { isInstalled } from "../../../file-system/paths.ts";
import ts from "../../../compiler/typescript.cjs";

/** `imports` is an internal property in which the compiler lists a file's module specifiers. */
export const getModuleSpecifiers = (
  source: ts.SourceFile & { imports?: ts.StringLiteralLike[] },
): ts.StringLiteralLike[] => source.imports ?? [];

export interface ProjectHost {
  readonly createProgram: () => ts.Program;
  readonly getCanonicalPath: (file: string) => string;
  /** Removes what `program` has added to the shared caches. Undefined if programs are kept. */
  readonly releaseProgram: ((program: ts.Program) => void) | undefined;
}

/** The program of one tsconfig, which is created on first use. Files are keyed by canonical path, regardless of links. */
export class Project {
  readonly tsconfig: string;
  readonly config: ts.ParsedCommandLine;
  private readonly host: ProjectHost;
  private loaded: ts.Program | undefined;
  private graph: Map<string, ts.StringLiteralLike[]> | undefined;
  private own: Map<string, ts.SourceFile> | undefined;
  private knownFileNames: ReadonlyMap<string, string> | undefined;

  constructor(tsconfig: string, config: ts.ParsedCommandLine, host: ProjectHost) {
    this.tsconfig = tsconfig;
    this.config = config;
    this.host = host;
  }

  get program(): ts.Program {
    return (this.loaded ??= this.host.createProgram());
  }

  /** Returns a project of the same files that has a checker of its own. */
  clone(): Project {
    const copy = new Project(this.tsconfig, this.config, this.host);
    copy.knownFileNames = this.knownFileNames;
    return copy;
  }

  /**
   * Until the result is disposed, the caller may use the program. If that creates it, disposing releases it, so that a
   * pass over a workspace holds one package at a time. The caller must then retain none of its nodes.
   */
  borrowProgram(): Disposable {
    const wasLoaded = this.loaded !== undefined;
    return {
      [Symbol.dispose]: () => {
        const { releaseProgram } = this.host;
        if (wasLoaded || !this.loaded || !releaseProgram) return;
        this.knownFileNames = this.fileNames;
        releaseProgram(this.loaded);
        this.loaded = this.graph = this.own = undefined;
      },
    };
  }

  /** Maps each key of `sources` to the file's name in the program. This outlasts the program. */
  get fileNames(): ReadonlyMap<string, string> {
    return (this.knownFileNames ??= new Map(this.sources.entries().map(([file, { fileName }]) => [file, fileName])));
  }

  /** The compiled files outside node_modules. */
  get sources(): ReadonlyMap<string, ts.SourceFile> {
    if (this.own) return this.own;
    this.own = new Map();
    for (const source of this.program.getSourceFiles()) {
      const { fileName } = source;
      if (isInstalled(fileName) || fileName.endsWith(".json") || this.program.isSourceFileDefaultLibrary(source))
        continue;
      if (!this.own.has(this.host.getCanonicalPath(fileName)) || this.host.getCanonicalPath(fileName) === fileName)
        this.own.set(this.host.getCanonicalPath(fileName), source);
    }
    return this.own;
  }

  private getTargetDeclarations(specifier: ts.StringLiteralLike): ts.Declaration[] | undefined {
    return this.program.getTypeChecker().getSymbolAtLocation(specifier)?.declarations;
  }

  /** Returns the file that the specifier at `position` resolves to. */
  getResolvedFile(source: ts.SourceFile, position: number): string | undefined {
    const specifier = getModuleSpecifiers(source).find(({ pos, end }) => pos <= position && position < end);
    return specifier && this.getTargetDeclarations(specifier)?.find(ts.isSourceFile)?.fileName;
  }

  /** Maps each module to the specifiers that resolve to it, in imports, re-exports, `import()` types and calls. */
  get importers(): ReadonlyMap<string, readonly ts.StringLiteralLike[]> {
    if (this.graph) return this.graph;
    this.graph = new Map();
    for (const specifier of [...this.sources.values()].flatMap(getModuleSpecifiers)) {
      // Imports of helpers and of the JSX runtime are synthesized, and have no source position.
      const target = specifier.pos < 0 ? undefined : this.getTargetDeclarations(specifier)?.find(ts.isSourceFile);
      if (target) this.graph.getOrInsert(this.host.getCanonicalPath(target.fileName), []).push(specifier);
    }
    return this.graph;
  }

  /** Returns the exports of `file`, excluding those from `export *`. */
  getOwnExports(file: string): ts.Symbol[] {
    const source = this.sources.get(file);
    return [...((source && this.program.getTypeChecker().getSymbolAtLocation(source))?.exports?.values() ?? [])];
  }

  getImporters(file: string): readonly ts.StringLiteralLike[] {
    return this.importers.get(file) ?? [];
  }

  /** The modules from which the compiler imports names implicitly: the JSX runtime and `tslib`. */
  get implicitImports(): string[] {
    const { jsxImportSource, importHelpers } = this.config.options;
    const runtimes =
      jsxImportSource === undefined
        ? []
        : ["jsx-runtime", "jsx-dev-runtime"].map((name) => `${jsxImportSource}/${name}`);
    return [...runtimes, ...(importHelpers ? ["tslib"] : [])].flatMap((specifier) => {
      const { resolvedModule } = ts.resolveModuleName(specifier, this.tsconfig, this.config.options, ts.sys);
      return resolvedModule ? this.host.getCanonicalPath(resolvedModule.resolvedFileName) : [];
    });
  }
}

/** Yields each of `items` while the program of its project is borrowed. */
export function* iterateWithProgram<Item>(items: Iterable<Item>, getProject: (item: Item) => Project): Generator<Item> {
  for (const item of items) {
    using disposables = new DisposableStack();
    disposables.use(getProject(item).borrowProgram());
    yield item;
  }
}
