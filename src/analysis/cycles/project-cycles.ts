import { isBuiltin } from "node:module";
import type ts from "typescript";
import { findManifest } from "../../file-system/package-json.ts";
import { hasPathAliases } from "../../project/compiler-options.ts";
import { getRootFiles, type Tsconfig } from "../../project/tsconfig.ts";
import { Cache } from "../../file-system/cache.ts";
import { readText, getRealPath } from "../../file-system/disk.ts";
import { getRepositoryListing } from "../../project/file-listing.ts";
import { isSourceFile, type Summary, readSummary, summarizeText } from "../summary/summary.ts";
import { getDirectory, isComponentFile, isDeclarationFile, isInstalled, isRelative } from "../../file-system/paths.ts";
import { resolveComponent, resolveImport, getTsconfigVersion } from "../resolve-imports.ts";
import { findSourceOfOutput } from "../../project/resolution/outputs.ts";
import { scanSpecifiers, scanTypeSpecifiers } from "../graph/scan-specifiers.ts";
import { type CycleFinding, createFindingLookup, type FindingLookup } from "./findings.ts";
import { ImportGraph } from "./import-graph.ts";
import { type LoadBehavior, analyzeLoadBehavior } from "./load-behavior.ts";
import type { Program } from "./modules.ts";
import { containsModuleMockText } from "../../tools/module-mocks.ts";
import { findPackageModel } from "../../tools/package-model.ts";

export interface CycleScope {
  readonly tsconfig: Tsconfig | undefined;
  /** Whether the tsconfig lists the file. If not, its package is the project. */
  readonly isIncluded: boolean;
}

export interface CycleSettings {
  readonly isEsModule: boolean;
  readonly runsSource: boolean;
  readonly everyFileIsEntry: boolean;
}

const hasModuleMocks = ({ text }: ts.SourceFile): boolean => containsModuleMockText(text);

function getSummaryLoadBehavior(file: string, summary: Summary | undefined): LoadBehavior | undefined {
  const loading = summary?.getPart(analyzeLoadBehavior);
  // A test that mocks modules does not load the originals.
  if (loading && summary?.getPart(hasModuleMocks))
    return {
      ...loading,
      dynamic: [],
      awaitedImports: [],
      imports: loading.imports.map((each) => ({ ...each, isTypeOnly: true })),
    };
  // Most of a component's script runs at render time.
  return loading && isComponentFile(file) ? { ...loading, steps: [], awaitedImports: [], locals: new Map() } : loading;
}

const readLoadBehavior = (file: string): LoadBehavior | undefined => getSummaryLoadBehavior(file, readSummary(file));

const isOwnSource = (file: string): boolean => isSourceFile(file) && !isDeclarationFile(file) && !isInstalled(file);

/** The cycle analysis of one project. It reads files on demand, and the linted files share its results. */
class ProjectCycles {
  /** Any file of the project. */
  private readonly originFile: string;
  private readonly scope: CycleScope;
  private readonly resolutions = new Map<string, string | undefined>();
  private readonly scans = new Map<string, { loaded: string[]; unloadedSpecifiers: string[] }>();
  private readonly imports: ImportGraph;
  /** By component of `imports`, and then by serialized settings. */
  private readonly lookups = new Map<ReadonlySet<string>, Map<string, FindingLookup>>();

  constructor(originFile: string, scope: CycleScope) {
    this.originFile = originFile;
    this.scope = scope;
    this.imports = new ImportGraph({
      listFiles: () => this.listFiles(),
      getLoadedFiles: (file) => this.scanFile(file).loaded,
      getImportedFiles: (file) => {
        const { loaded, unloadedSpecifiers } = this.scanFile(file);
        return [...loaded, ...this.resolveSpecifiers(file, unloadedSpecifiers)];
      },
    });
  }

  private listFiles(): string[] {
    const { tsconfig, isIncluded } = this.scope;
    if (tsconfig && isIncluded) return getRootFiles(tsconfig).map(getRealPath).filter(isOwnSource);
    const manifest = findManifest(this.originFile);
    return getRepositoryListing(this.originFile).files.filter(
      (file) => isOwnSource(file) && findManifest(file) === manifest && !findSourceOfOutput(file),
    );
  }

  private resolveSpecifier(from: string, specifier: string): string | undefined {
    const { tsconfig } = this.scope;
    const canBeAlias = !specifier.startsWith("node:") && hasPathAliases(tsconfig?.options);
    if (!canBeAlias && isBuiltin(specifier)) return undefined;
    // Searching node_modules is slow, and gives the same result throughout a package.
    const base = (isRelative(specifier) ? undefined : findManifest(from)) ?? getDirectory(from);
    return this.resolutions.getOrInsertComputed(`${base}\0${specifier}`, () => {
      const target = isComponentFile(specifier)
        ? resolveComponent(from, specifier, tsconfig)
        : (resolveImport(from, specifier, tsconfig) ?? resolveImport(from, specifier, tsconfig, "require"))
            ?.resolvedFileName;
      return target !== undefined && isOwnSource(target) ? getRealPath(target) : undefined;
    });
  }

  private resolveSpecifiers(from: string, specifiers: readonly string[]): string[] {
    return specifiers.flatMap((specifier) => this.resolveSpecifier(from, specifier) ?? []);
  }

  private scanFile(file: string): { loaded: string[]; unloadedSpecifiers: string[] } {
    return this.scans.getOrInsertComputed(file, () => {
      const text = readText(file) ?? "";
      // The matches are slices that would keep the whole text alive.
      const { values, types } = structuredClone({ values: scanSpecifiers(text), types: scanTypeSpecifiers(text) });
      return containsModuleMockText(text)
        ? { loaded: [], unloadedSpecifiers: [...values, ...types] }
        : { loaded: this.resolveSpecifiers(file, values), unloadedSpecifiers: types };
    });
  }

  /** Returns the import graph in which `file` has the unsaved content `text`. */
  private getEditedImports(file: string, text: string): ImportGraph {
    const { source } = this.imports;
    const loaded = this.resolveSpecifiers(file, scanSpecifiers(text));
    if (new Set(loaded).isSubsetOf(new Set(source.getLoadedFiles(file)))) return this.imports;
    return new ImportGraph({
      listFiles: () => [...source.listFiles(), file],
      getLoadedFiles: (other) => (other === file ? loaded : source.getLoadedFiles(other)),
      getImportedFiles: (other) => [...source.getImportedFiles(other), ...(other === file ? loaded : [])],
    });
  }

  private createProgram(imports: ImportGraph, { isEsModule, runsSource, everyFileIsEntry }: CycleSettings): Program {
    const {
      verbatimModuleSyntax = false,
      isolatedModules = false,
      emitDecoratorMetadata = false,
    } = this.scope.tsconfig?.options ?? {};
    let isEntryPoint: ((file: string) => boolean) | undefined;
    return {
      imports,
      getLoadBehavior: readLoadBehavior,
      resolve: (from, specifier) => this.resolveSpecifier(from, specifier),
      isEntry: (file) => {
        isEntryPoint ??= findPackageModel(this.originFile)?.createEntryPointMatcher() ?? (() => false);
        return everyFileIsEntry || isEntryPoint(file);
      },
      isEsModule: (file) => isEsModule && !/\.c[jt]s$/.test(file),
      keepsImports: runsSource || verbatimModuleSyntax,
      inlinesConstEnums: !isolatedModules && !verbatimModuleSyntax,
      emitsMetadata: emitDecoratorMetadata,
    };
  }

  /** Serializes `loading`, the simulation's input for `file`. */
  private computeSignature(file: string, loading: LoadBehavior | undefined): string {
    return JSON.stringify(loading, (field, value: unknown) => {
      if (field === "specifier") return this.resolveSpecifier(file, String(value));
      if (field === ("ranges" satisfies keyof LoadBehavior)) return undefined;
      return value instanceof Map ? [...value] : value;
    });
  }

  getFinding(file: string, text: string, getSettings: () => CycleSettings): LocatedFinding | undefined {
    const isSaved = text === readText(file);
    const imports = isSaved ? this.imports : this.getEditedImports(file, text);
    const component = imports.getComponent(file);
    if (component.size === 1 && !imports.source.getLoadedFiles(file).includes(file)) return undefined;

    const settings = getSettings();
    const program = this.createProgram(imports, settings);
    const savedLoading = readLoadBehavior(file);
    const loading = isSaved ? savedLoading : getSummaryLoadBehavior(file, summarizeText(file, text));
    // Most edits, including most fix passes, do not change the simulation's input.
    const isUnchanged =
      isSaved ||
      (imports === this.imports && this.computeSignature(file, loading) === this.computeSignature(file, savedLoading));
    const getLoadBehavior = (other: string): LoadBehavior | undefined =>
      other === file ? loading : readLoadBehavior(other);
    const createLookup = (): FindingLookup => createFindingLookup({ ...program, getLoadBehavior }, component);
    const lookup = isUnchanged
      ? this.lookups.getOrInsert(component, new Map()).getOrInsertComputed(JSON.stringify(settings), createLookup)
      : createLookup();
    const finding = lookup(file);
    return finding && { ...finding, range: loading?.ranges[finding.rangeIndex] ?? [0, 0] };
  }
}

type LocatedFinding = CycleFinding & { readonly range: readonly [start: number, end: number] };

const projects = new Cache<ProjectCycles>(8);

/** Returns the finding in `text`, the current content of `file`. `getSettings` is called only if it may be in a cycle. */
export function findCycleFinding(
  file: string,
  text: string,
  scope: CycleScope,
  getSettings: () => CycleSettings,
): LocatedFinding | undefined {
  const { tsconfig, isIncluded } = scope;
  const key = JSON.stringify([
    tsconfig && getTsconfigVersion(tsconfig),
    findManifest(file) ?? getDirectory(file),
    isIncluded,
  ]);
  return projects.extend(
    key,
    () => new ProjectCycles(file, scope),
    (project) => project.getFinding(file, text, getSettings),
  );
}
