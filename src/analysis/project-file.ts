import path from "node:path";
import { isEsModuleOnly } from "./runtime/es-only.ts";
import { hasPathAliases } from "../project/compiler-options.ts";
import { isForcedModule, isEmittedAsEsModule } from "../project/module-format.ts";
import { findTsconfig, type Tsconfig, type TsconfigSearch } from "../project/tsconfig.ts";
import { getRealPath } from "../file-system/disk.ts";
import { type Entity, resolveImportedEntity } from "./graph/entities.ts";
import { ModuleGraph } from "./graph/module-graph.ts";
import { isModuleBySettings, findOwningTsconfig } from "./summary/module-or-script.ts";
import { type Summary, summarizeText } from "./summary/summary.ts";
import { resolvePath, isDeclarationFile, isJavaScriptFile } from "../file-system/paths.ts";
import type { SpecifierSamples } from "./runtime/import-extensions.ts";
import { type ImportForm, resolveImport, createImportSpecifier } from "./resolve-imports.ts";

/** The project context of the file being linted. All disk reads are lazy. */
export class ProjectFile {
  private readonly text: string;
  readonly isJavaScript: boolean;
  readonly isDeclaration: boolean;
  /** A block that a processor cut out of another file, such as Markdown. No tsconfig compiles it. */
  readonly isExcerpt: boolean;
  private readonly givenPath: string;
  private located: { path: string; search: TsconfigSearch } | undefined;

  private cachedGraph: ModuleGraph | undefined;

  constructor(
    cwd: string,
    filename: string,
    physicalFilename: string,
    text: string,
    isJavaScript = isJavaScriptFile(filename),
  ) {
    this.text = text;
    this.isJavaScript = isJavaScript;
    this.isExcerpt = filename !== physicalFilename;
    this.givenPath = resolvePath(cwd, this.isExcerpt ? `${physicalFilename}.${path.basename(filename)}` : filename);
    this.isDeclaration = isDeclarationFile(filename);
  }

  /** A symlinked file belongs to the project that includes its real path, if there is one. */
  private locate(): { path: string; search: TsconfigSearch } {
    if (this.located) return this.located;
    const real = getRealPath(this.givenPath);
    const search = findTsconfig(real);
    const usesRealPath = real === this.givenPath || search.including !== undefined;
    return (this.located = usesRealPath
      ? { path: real, search }
      : { path: this.givenPath, search: findTsconfig(this.givenPath) });
  }

  get path(): string {
    return this.locate().path;
  }

  /** The tsconfig that includes the file, or else the nearest: a good guess at how its paths resolve. */
  get tsconfig(): Tsconfig | undefined {
    return this.locate().search.nearby[0];
  }

  /** The tsconfig whose `files` or `include` names the file. */
  get includedBy(): Tsconfig | undefined {
    return this.isExcerpt ? undefined : this.locate().search.including;
  }

  /** The tsconfig that compiles the file, either directly or through an import or a reference. */
  get owner(): Tsconfig | undefined {
    return this.isExcerpt ? undefined : (this.includedBy ?? findOwningTsconfig(this.path));
  }

  get staysEsModule(): boolean {
    return isEmittedAsEsModule(this.path, this.owner?.options);
  }

  /** Scans the whole repository. */
  get runsOnlyAsEsModule(): boolean {
    return isEsModuleOnly(this.path, this.owner?.options);
  }

  /** The repository's modules, with this one as it is being linted. */
  get graph(): ModuleGraph {
    let summary: Summary | undefined;
    return (this.cachedGraph ??= new ModuleGraph(this.path, this.tsconfig, {
      getSummary: (file) => (file === this.path ? (summary ??= summarizeText(file, this.text)) : undefined),
      getImporters: () => [this.path],
    }));
  }

  /** Resolves the export `path` of the module `specifier`. */
  getImportedEntity(specifier: string, ...path: string[]): Entity | undefined {
    return resolveImportedEntity(this.graph, this.path, specifier, ...path);
  }

  /** Whether its name or its project make it a module even without import and export. */
  isModuleBySettings(hasJsx: boolean): boolean {
    return this.isExcerpt ? isForcedModule(this.path, {}, hasJsx) : isModuleBySettings(this.path, hasJsx);
  }

  resolve(specifier: string, form?: ImportForm): ReturnType<typeof resolveImport> {
    return resolveImport(this.path, specifier, this.tsconfig, form);
  }

  /** Resolves `specifier` to a project file. Returns undefined for an external package. */
  resolveOwn(specifier: string): string | undefined {
    const mayBeOwn = /^[.#/]/.test(specifier) || hasPathAliases(this.tsconfig?.options);
    const resolved = mayBeOwn ? this.resolve(specifier) : undefined;
    return resolved && !resolved.isExternalLibraryImport ? resolved.resolvedFileName : undefined;
  }

  /** The compiler resolves some files, and then refuses to import them. */
  canImport(target: string): boolean {
    const options = this.tsconfig?.options;
    if (!options) return true;
    if (/\.[jt]sx$/.test(target) && options.jsx === undefined) return false;
    return !isJavaScriptFile(target) || this.isJavaScript || (options.allowJs ?? options.checkJs ?? false);
  }

  createSpecifier(target: string, samples: SpecifierSamples): string | undefined {
    return createImportSpecifier(this.path, target, this.tsconfig, samples);
  }
}
