import { isDeclarationEmitEnabled } from "../../../project/compiler-options.ts";
import { findReachable } from "../../../project/traverse.ts";
import { isSourceFile } from "../../../analysis/summary/summary.ts";
import { isDeclarationFile } from "../../../file-system/paths.ts";
import { forEachNode } from "../../../compiler/nodes.ts";
import { getRepository } from "../repository/repository.ts";
import { isTestDataTsconfig } from "../repository/test-tsconfigs.ts";
import ts from "../../../compiler/typescript.cjs";
import { getModuleGraph } from "../workspace/graph.ts";
import type { Project } from "../workspace/project.ts";
import type { Snapshot } from "../workspace/snapshot.ts";

/** A project and the files to type-check in it. */
export interface ProjectCheck {
  /** The tsconfig path, or `UNLISTED`. */
  readonly name: string;
  /** Creates a new program on each call, so that only one type checker is in memory at a time. */
  readonly loadProject: (snapshot: Snapshot) => Project;
  readonly isCovered: (file: string) => boolean;
  /** Whether imports of build output resolve to its sources, which no tsconfig can express. */
  readonly readsSources?: boolean;
}

/** The name of the check of the files that no tsconfig lists. */
export const UNLISTED = "";

type DeclaredNode = ts.Node & Partial<Record<"symbol" | "localSymbol", { isReferenced?: ts.SymbolFlags | undefined }>>;

/**
 * Clears `isReferenced` on symbols. Programs share syntax trees, so one checker's marks would hide unused names from
 * the next.
 */
export function clearReferenceMarks(project: Project): Project {
  const { noUnusedLocals, noUnusedParameters } = project.config.options;
  for (const source of noUnusedLocals || noUnusedParameters ? project.sources.values() : [])
    forEachNode(source, ({ symbol, localSymbol }: DeclaredNode) => {
      if (symbol?.isReferenced) symbol.isReferenced = undefined;
      if (localSymbol?.isReferenced) localSymbol.isReferenced = undefined;
    });
  return project;
}

/** Returns the files outside the project that transitively import a changed file, and so may infer a type from it. */
export function findExternalDependents(before: Snapshot, after: Snapshot): string[] {
  const { workspace, sources, projects } = before;
  const isOutside = (file: string): boolean => isSourceFile(file) && !sources.has(file);
  if (![...getRepository(workspace).files].some(isOutside)) return [];
  const graph = getModuleGraph(before);
  const findImporters = (file: string): string[] => [
    ...projects
      .flatMap((project) => project.getImporters(file))
      .map((specifier) => workspace.getCanonicalPath(specifier.getSourceFile().fileName)),
    ...graph.repository
      .findPossibleImporters(file)
      .filter((from) => (isOutside(from) || isOutside(file)) && graph.getImports(from).some(({ to }) => to === file)),
  ];
  return [...findReachable(after.getChangedFiles(before), findImporters).keys()].filter(isOutside);
}

/** Returns a check for each other tsconfig that lists one of `affectedFiles`, and one for the files that none lists. */
function createExternalChecks(
  before: Snapshot,
  affectedFiles: ReadonlySet<string>,
  changesGlobals: boolean,
): ProjectCheck[] {
  const { workspace, projects, sources } = before;
  const isCovered = (file: string): boolean => changesGlobals || affectedFiles.has(workspace.getCanonicalPath(file));
  const unlisted = new Set(
    [...affectedFiles].filter(
      (file) => !sources.has(file) && /\.[cm]?tsx?$/.test(file) && before.getText(file) !== undefined,
    ),
  );
  const checks = [...getRepository(workspace).tsconfigs].flatMap(([tsconfig, onDisk]): ProjectCheck[] => {
    if (isTestDataTsconfig(workspace, tsconfig)) return [];
    if (getRepository(workspace).getPackage(tsconfig).directory === workspace.pendingRoot) return [];
    const listed = onDisk.fileNames
      .map((file) => workspace.getCanonicalPath(file))
      .filter((file) => affectedFiles.has(file));
    if (listed.length === 0 || projects.some((project) => project.tsconfig === tsconfig)) return [];
    for (const file of listed) unlisted.delete(file);
    function loadProject(snapshot: Snapshot): Project {
      const config = snapshot.readConfig(tsconfig, { isTolerant: true });
      const roots = config.fileNames.filter(
        (file) => isCovered(file) || isDeclarationFile(file) || config.options.composite,
      );
      return snapshot.load(tsconfig, config, roots);
    }
    if (listed.some((file) => sources.has(file))) return [{ name: tsconfig, loadProject, isCovered }];
    // Another package imports the project's build output, which is stale, so resolve those imports to the sources.
    function loadOnSources(snapshot: Snapshot): Project {
      const config = snapshot.readConfig(tsconfig, { isTolerant: true });
      const options = {
        ...config.options,
        composite: false,
        declaration: isDeclarationEmitEnabled(config.options),
        rootDir: undefined,
      };
      const roots = config.fileNames.filter((file) => isCovered(file) || isDeclarationFile(file));
      return snapshot.load(tsconfig, { ...config, options }, roots, true);
    }
    return [
      { name: tsconfig, loadProject: loadOnSources, isCovered: (file) => listed.includes(file), readsSources: true },
    ];
  });
  const [main] = projects;
  if (!main || unlisted.size === 0) return checks;
  const loadProject = (snapshot: Snapshot): Project => {
    const config = snapshot.readConfig(main.tsconfig);
    const options = { ...config.options, composite: false, declaration: false, rootDir: undefined };
    const roots = [
      ...config.fileNames.filter(isDeclarationFile),
      ...[...unlisted].filter((file) => snapshot.getText(file) !== undefined),
    ];
    return snapshot.load(main.tsconfig, { ...config, options }, roots);
  };
  return [...checks, { name: UNLISTED, loadProject, isCovered: (file) => unlisted.has(file) }];
}

/**
 * Returns the checks of the changed projects, and of the other projects that compile a changed file or one of
 * `dependents`.
 */
export function createChecks(before: Snapshot, after: Snapshot, dependents: readonly string[]): ProjectCheck[] {
  const changed = after.getChangedFiles(before);
  const changesGlobals = [...changed].some((file) => {
    const source = before.sources.get(file)?.source;
    return source !== undefined && !ts.isExternalModule(source);
  });
  const own = after.projects
    .filter(({ sources, tsconfig }) => [...changed].some((file) => file === tsconfig || sources.has(file)))
    .map(({ tsconfig }): ProjectCheck => ({
      name: tsconfig,
      loadProject: (snapshot) => snapshot.load(tsconfig, snapshot.readConfig(tsconfig)),
      isCovered: (file) => changed.has(file) || after.sources.get(file)?.project.tsconfig === tsconfig,
    }));
  return [...own, ...createExternalChecks(before, new Set([...changed, ...dependents]), changesGlobals)];
}
