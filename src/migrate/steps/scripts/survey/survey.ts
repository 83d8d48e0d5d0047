import path from "node:path";
import { getCompiler } from "../../../../compiler/compiler.ts";
import { isBuiltBefore, isRejectedByTypeScript6 } from "../../../../compiler/older-compilers.ts";
import { getDeclaredIdentifiers, hasModifier } from "../../../../analysis/declarations.ts";
import { readText } from "../../../../file-system/disk.ts";
import { findReachable } from "../../../../project/traverse.ts";
import {
  resolvePath,
  getCommonDirectory,
  getDirectory,
  isDeclarationFile,
  isInside,
  removeExtension,
} from "../../../../file-system/paths.ts";
import { resolveReference } from "../../../../project/resolution/references.ts";
import type { ScriptOutput } from "../../../engine/migration.ts";
import { type Repository, getRepository } from "../../../engine/repository/repository.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Project } from "../../../engine/workspace/project.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { findPages, type Page } from "./pages.ts";

/** Scripts that are loaded together. Each bundle gets an entry. */
export interface Bundle {
  readonly project: Project;
  /** Its scripts, in the order in which they ran. */
  readonly files: readonly string[];
  /** The file to build: the old `outFile`, or a new file that replaces several script tags. */
  readonly output: string;
  readonly pages: readonly Page[];
}

/** The projects that compile the scripts, and the bundles that load them. */
export interface Survey {
  readonly target: ScriptOutput;
  /** Whether a build is generated for the bundles. A project of modules with a few scripts keeps its existing build. */
  readonly isBuilt: boolean;
  /** The selected project, then those that share a script with it. */
  readonly projects: readonly [Project, ...Project[]];
  /** One project with the files of all `projects`, and the scripts that no tsconfig lists. */
  readonly combinedProject: Project;
  /** Every script to migrate: those of the first bundle, then of the other bundles, then the unbundled ones. */
  readonly scripts: readonly string[];
  readonly bundles: readonly [Bundle, ...Bundle[]];
  /** Scripts whose load order is specified by neither an `outFile` nor a page. */
  readonly unordered: ReadonlySet<string>;
}

export function resolveOutFile({ outFile, out }: Record<string, unknown>, tsconfig: string): string | undefined {
  const written = [outFile, out].find((value) => typeof value === "string");
  return written === undefined ? undefined : resolvePath(getDirectory(tsconfig), written);
}

const getProjectOutFile = ({ config, tsconfig }: Project): string | undefined =>
  resolveOutFile(config.options, tsconfig);

/** Whether the old bundle had a declaration file, through which other projects use its globals. */
export const hasDeclarationOutput = ({ project }: Bundle): boolean =>
  getProjectOutFile(project) !== undefined &&
  (project.config.options.declaration ?? project.config.options.composite ?? false);

/** Whether the project's tsconfig was written for an older compiler than the installed one. */
export const isForOlderCompiler = ({ config }: Project): boolean =>
  !ts.version.startsWith("5.") && isRejectedByTypeScript6(config.options);

/** TypeScript 3.9 and 4 can compile the modules, but do not support `bundler` resolution. */
export const shouldStayOnTypeScript4 = ({ target }: Survey): boolean =>
  target === "bundle" && isBuiltBefore(5) && !isBuiltBefore(3, 9);

export function hasEs5Target(project: Project): boolean {
  const { options } = project.config;
  return (
    getCompiler().getEmitScriptTarget(options) < ts.ScriptTarget.ES2015 ||
    (options.target === undefined && isForOlderCompiler(project))
  );
}

export function hasModuleSources(project: Project): boolean {
  using disposables = new DisposableStack();
  disposables.use(project.borrowProgram());
  return project.sources.values().some((source) => !source.isDeclarationFile && ts.isExternalModule(source));
}

/** Whether `source` is a global script. A file with only `declare` statements counts as a declaration file. */
export function isScript(source: ts.SourceFile): boolean {
  if (source.isDeclarationFile || ts.isExternalModule(source)) return false;
  const { statements } = source;
  return statements.length === 0 || !statements.every((node) => hasModifier(node, ts.SyntaxKind.DeclareKeyword));
}

/**
 * Returns the project's scripts in the compiler's order, excluding those of referenced projects, which are built
 * separately.
 */
export function listScripts({ program, sources }: Project): string[] {
  const referenced = findReachable(program.getResolvedProjectReferences() ?? [], (other) => other?.references ?? []);
  const built = new Set([...referenced.keys()].flatMap((other) => other?.commandLine.fileNames ?? []));
  return [...sources].flatMap(([file, source]) => (isScript(source) && !built.has(file) ? file : []));
}

/**
 * Returns the files that `file` references by triple-slash directives. Scans only the header, to avoid parsing every
 * file of the repository twice.
 */
function readHeaderReferences(file: string): string[] {
  const { referencedFiles } = ts.preProcessFile(readText(file) ?? "", false);
  return referencedFiles.flatMap(({ fileName }) => resolveReference(file, fileName) ?? []);
}

function findSharingProjects(
  snapshot: Snapshot,
  main: Project,
  compiled: ReadonlyMap<string, readonly string[]>,
): Project[] {
  const projects = new Map([[main.tsconfig, main]]);
  const shared = new Set(listScripts(main));
  for (let size = 0; size < projects.size;) {
    size = projects.size;
    for (const [tsconfig, files] of compiled) {
      if (projects.has(tsconfig) || !files.some((file) => shared.has(file))) continue;
      const project = snapshot.load(tsconfig, snapshot.readConfig(tsconfig, { isTolerant: true }));
      const scripts = listScripts(project);
      if (!scripts.some((file) => shared.has(file))) continue;
      projects.set(tsconfig, project);
      for (const file of scripts) shared.add(file);
    }
  }
  return [...projects.values()].slice(1);
}

/**
 * Finds scripts that a test runner compiles separately: they reference the project's scripts, or are tests in the same
 * directory tree that use their namespaces.
 */
function findUnlistedScripts(repository: Repository, main: Project, listed: ReadonlySet<string>): string[] {
  const scripts = listScripts(main);
  const directory = getCommonDirectory(scripts);
  const namespaces = scripts.flatMap((file) => main.sources.get(file)?.statements.filter(ts.isModuleDeclaration) ?? []);
  const names = new Set(namespaces.flatMap(getDeclaredIdentifiers).map(({ text }) => text));
  return [...repository.files].filter((file) => {
    if (!/\.tsx?$/.test(file) || isDeclarationFile(file) || listed.has(file)) return false;
    const text = repository.readText(file) ?? "";
    const isTest = isInside(directory, file) && /\b(spec|test)s?\b/i.test(file.slice(directory.length));
    const isUser =
      readHeaderReferences(file).some((other) => scripts.includes(other)) ||
      (isTest && text.split(/[^\w$]+/).some((word) => names.has(word)));
    return isUser && isScript(ts.createSourceFile(file, text, ts.ScriptTarget.Latest));
  });
}

const isSameSet = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((file) => b.includes(file));

/**
 * Returns a bundle for each sequence of scripts that pages load. The first has all scripts of `project`, unless no page
 * loads that one and `needsFullBundle` is false. Pages prefer `outFileBundle`, which is then the first.
 */
function createPageBundles(
  snapshot: Snapshot,
  project: Project,
  pages: readonly Page[],
  needsFullBundle: (hasUnloadedScripts: boolean) => boolean,
  outFileBundle?: Bundle,
): Bundle[] {
  const all = listScripts(project);
  const getLoadedScripts = ({ tags }: Page): string[] => [...new Set(tags.map(({ script }) => script))];
  const byLength = pages.toSorted((a, b) => b.tags.length - a.tags.length);
  const loaded = new Set(byLength.flatMap(getLoadedScripts));
  const isTypes = (node: ts.Node): boolean =>
    ts.isModuleDeclaration(node) || ts.isModuleBlock(node)
      ? !ts.forEachChild(node, (child) => !ts.isIdentifier(child) && !ts.isModifier(child) && !isTypes(child))
      : ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
  const types = all.filter((file) => !loaded.has(file) && project.sources.get(file)?.statements.every(isTypes));
  const bundles = [
    {
      project,
      files: [...(outFileBundle?.files ?? new Set([...loaded, ...all]))],
      name: "bundle",
      pages: [] as Page[],
    },
  ];
  for (const page of byLength) {
    const files = [...getLoadedScripts(page), ...types];
    const same = bundles.find(
      (bundle) => bundle.files.filter((file) => !types.includes(file)).join() === getLoadedScripts(page).join(),
    );
    if (same) same.pages.push(page);
    else bundles.push({ project, files, name: `${path.parse(page.file).name}.bundle`, pages: [page] });
  }
  const hasUnloadedScripts = bundles.length === 1 || all.some((file) => !loaded.has(file) && !types.includes(file));
  if (!needsFullBundle(hasUnloadedScripts) && bundles[0]?.pages.length === 0) bundles.shift();
  const directory = project.config.options.outDir ?? getDirectory(project.tsconfig);
  const outFiles = [...getRepository(snapshot.workspace).tsconfigs.values()].flatMap(
    ({ options }) => options.outFile ?? [],
  );
  const taken = new Set(
    [...all, ...outFiles.filter((file) => getDirectory(file) === directory)].map((file) =>
      path.basename(removeExtension(file)),
    ),
  );
  return bundles.map(({ name, ...bundle }, index) => {
    if (outFileBundle && index === 0) return { ...outFileBundle, pages: bundle.pages };
    let stem = name;
    const isWritten = (file: string): boolean => getRepository(snapshot.workspace).files.has(file);
    for (let count = 2; taken.has(stem) || isWritten(resolvePath(directory, `${stem}.js`)); count++)
      stem = `${name}-${String(count)}`;
    taken.add(stem);
    return { ...bundle, output: resolvePath(directory, `${stem}.js`) };
  });
}

/** The first stage: finds the scripts to migrate, the projects that compile them, and their original load order. */
export function discoverScripts(snapshot: Snapshot, main: Project, target: ScriptOutput = "bundle"): Survey {
  const repository = getRepository(snapshot.workspace);
  const compiled = new Map(
    [...repository.tsconfigs].map(([file, { fileNames }]) => [
      file,
      [...findReachable(fileNames, readHeaderReferences).keys()],
    ]),
  );
  const others = findSharingProjects(snapshot, main, compiled);
  const listed = new Set([...main.sources.keys(), ...[...compiled.values()].flat()]);
  const shared = others.flatMap(({ config }) => config.fileNames);
  const extra = [...shared, ...findUnlistedScripts(repository, main, listed)].filter((file) => !main.sources.has(file));
  const combinedProject =
    extra.length > 0
      ? snapshot.load(main.tsconfig, main.config, [...new Set([...main.config.fileNames, ...extra])])
      : main;

  const own = listScripts(main);
  const built = [main, ...others].flatMap((project) => {
    const output = getProjectOutFile(project);
    return output === undefined || (project !== main && project.config.options.noEmit)
      ? []
      : { project, files: listScripts(project), output, pages: [] };
  });
  // A tsconfig for the editor often has a sibling tsconfig for the build.
  const first = built.find(({ files }) => isSameSet(files, own));
  // Another tsconfig may emit the scripts individually for debug pages. Those pages then load the bundle `first`.
  const hasPerFileOutput = (project: Project): boolean =>
    getProjectOutFile(project) === undefined && !project.config.options.noEmit && isSameSet(listScripts(project), own);
  const paged = first?.project === main ? others.find(hasPerFileOutput) : main;
  const candidates = [
    paged ?? [],
    others.filter(
      (project) => project !== paged && getProjectOutFile(project) === undefined && !project.config.options.noEmit,
    ),
  ].flat();
  const candidatePages = candidates.flatMap((project) => findPages(repository, project, listScripts(project)));
  // A page belongs to the project that emits most of what it loads.
  const pages = [...Map.groupBy(candidatePages, ({ file }) => file).values()].flatMap((matches) =>
    matches.toSorted((a, b) => b.tags.length - a.tags.length).slice(0, 1),
  );
  const getPages = ({ tsconfig }: Project): Page[] => pages.filter((page) => page.tsconfig === tsconfig);
  const needsFullBundle = (hasUnloadedScripts: boolean): boolean =>
    hasUnloadedScripts || target === "modules" || !!first;
  const bundles = [
    ...createPageBundles(snapshot, paged ?? main, getPages(paged ?? main), needsFullBundle, first),
    ...built.filter((other) => other !== first),
    // Another project, such as that of the tests, may have pages of its own.
    ...candidates.flatMap((project) =>
      project === paged ? [] : createPageBundles(snapshot, project, getPages(project), () => false),
    ),
  ];
  const ordered = new Set([
    ...built.flatMap(({ files }) => files),
    ...pages.flatMap(({ tags }) => tags.map(({ script }) => script)),
  ]);
  return {
    target,
    isBuilt: target !== "modules" && (!hasModuleSources(main) || pages.length > 0 || first !== undefined),
    projects: [main, ...others],
    combinedProject,
    scripts: [...new Set([...bundles.flatMap(({ files }) => files), ...listScripts(combinedProject)])],
    bundles: bundles as [Bundle, ...Bundle[]],
    unordered: new Set(own.filter((file) => !ordered.has(file))),
  };
}
