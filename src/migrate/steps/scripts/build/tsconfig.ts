import path from "node:path";
import { getCompiler } from "../../../../compiler/compiler.ts";
import { isBuiltBefore, getExplicitOptions } from "../../../../compiler/older-compilers.ts";
import { findReachable } from "../../../../project/traverse.ts";
import {
  resolvePath,
  getCommonDirectory,
  getDirectory,
  isDeclarationFile,
  isInside,
  removeExtension,
} from "../../../../file-system/paths.ts";
import { writeOldDefaults } from "../../../engine/compiler-upgrade/old-defaults.ts";
import {
  findOptionsRejectedByTypeScript7,
  findUnknownOptions,
} from "../../../engine/compiler-upgrade/rejected-options.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Project } from "../../../engine/workspace/project.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { TsconfigEditor } from "../../../engine/workspace/tsconfig-editor.ts";
import type { ScriptBlocker } from "../blockers.ts";
import type { ScriptProgram } from "../read/model.ts";
import {
  type Bundle,
  type Survey,
  hasEs5Target,
  hasModuleSources,
  resolveOutFile,
  isForOlderCompiler,
  shouldStayOnTypeScript4,
} from "../survey/survey.ts";
import type { WrittenModules } from "../write/write.ts";
import { quoteShellPath } from "../../../../project/commands/quote.ts";
import { defineMessages } from "../../../../text/messages.ts";

const MESSAGES = defineMessages("scripts", {
  prependedBundle:
    "`prepend` requires an outFile, which the referenced project would lose. Migrate this project first, with --project {{tsconfig}}",
});

type Options = Record<string, string | boolean | string[]>;

/** The libraries that TypeScript 6 loads for a tsconfig that sets neither `target` nor `lib`. */
const DEFAULT_LIBRARIES = ["es2025", "dom", "scripthost", "webworker.importscripts"];

/** Returns explicit values for implied options whose defaults differ in other tools or compiler versions. */
function getImpliedOptions(project: Project, mayLowerTarget: boolean): Options {
  const { options } = project.config;
  const target = getCompiler().getEmitScriptTarget(options);
  const wasEs5 = hasEs5Target(project);
  const pinned: Options = {};
  if (options.target === undefined && wasEs5 && target > ts.ScriptTarget.ES2015 && mayLowerTarget) {
    Object.assign(pinned, { target: "es5", ignoreDeprecations: "6.0" }, !options.lib && { lib: DEFAULT_LIBRARIES });
  } else if (getExplicitOptions(options).target === undefined && target >= ts.ScriptTarget.ES2015) {
    pinned.target = `es${String(2013 + target)}`;
  }
  if (options.useDefineForClassFields === undefined && (wasEs5 || target < ts.ScriptTarget.ES2022))
    pinned.useDefineForClassFields = false;
  return pinned;
}

/** Returns the options that let modules access UMD globals and emit helpers as the scripts did. */
function getInteropOptions(project: Project, { scripts }: ScriptProgram): Options {
  const {
    program,
    config: { options },
    sources,
  } = project;
  const umdNames = program
    .getSourceFiles()
    .flatMap(({ statements }) => statements.filter(ts.isNamespaceExportDeclaration));
  const usesUmd = scripts.some(
    ({ file, allNames }) => sources.has(file) && umdNames.some(({ name }) => allNames.has(name.text)),
  );
  return {
    ...(usesUmd && { allowUmdGlobalAccess: true }),
    // Only modules import their helpers.
    ...(options.importHelpers && !hasModuleSources(project) && { importHelpers: false }),
  };
}

/** Returns the directory for the compiled modules. It is hidden, because tsconfig globs skip hidden directories. */
export const getIntermediateDirectory = (tsconfig: string): string =>
  resolvePath(
    getDirectory(tsconfig),
    path
      .basename(tsconfig, ".json")
      .replace(/^(tsconfig[.-]?)?/, ".tsc-")
      .replace(/-$/, ""),
  );

/**
 * Selects `outDir` for a project without a bundler: the directory of `bundle`, unless the output would mix with source
 * files or another build's output, or overwrite `bundle`.
 */
function selectOutDir(
  snapshot: Snapshot,
  { tsconfig, config }: Project,
  bundle: string,
  sources: readonly string[],
): string {
  const { tsconfigs, files } = getRepository(snapshot.workspace);
  const { outDir = getDirectory(bundle), rootDir = getCommonDirectory(sources) } = config.options;
  const overwritesBundle = sources.some(
    (file) => removeExtension(outDir + file.slice(rootDir.length)) === removeExtension(bundle),
  );
  const isShared =
    [...tsconfigs].some(
      ([other, { options }]) =>
        other !== tsconfig && options.outFile !== bundle && isInside(outDir, options.outFile ?? ""),
    ) || [...files].some((file) => isInside(outDir, file));
  if (
    !overwritesBundle &&
    (config.options.outDir !== undefined || (!isShared && isInside(getDirectory(tsconfig), outDir)))
  )
    return outDir;
  return `${removeExtension(bundle)}-modules`;
}

/** Includes the generated files of `built` in the tsconfig, and excludes those of other bundles. Returns the former. */
function updateFileList(
  editor: TsconfigEditor,
  project: Project,
  built: readonly Bundle[],
  modules: WrittenModules,
): string[] {
  const { changes, layout } = modules;
  const bundles = [...findReachable(built, (bundle) => [layout.getBaseBundle(bundle) ?? []].flat()).keys()];
  for (const [file, { isRemoved }] of changes) if (isRemoved) editor.removeFile(file);
  const generated = [...layout.owners].filter(([file]) => changes.has(file));
  const ownFiles = generated.flatMap(([file, owners]) =>
    owners.length === 0 || owners.some((owner) => bundles.includes(owner)) ? file : [],
  );
  const listed = new Set(editor.parseConfig().fileNames);
  const unrelatedFiles = generated.flatMap(([file]) => (listed.has(file) && !ownFiles.includes(file) ? file : []));
  const hasOnlyUnrelatedFiles = (directory: string): boolean =>
    ![...ownFiles, ...project.sources.keys()].some((file) => isInside(directory, file));
  const findOutermostExcludablePath = (file: string): string =>
    hasOnlyUnrelatedFiles(getDirectory(file)) && getDirectory(file) !== file
      ? findOutermostExcludablePath(getDirectory(file))
      : file;
  for (const target of new Set(unrelatedFiles.map(findOutermostExcludablePath))) editor.exclude(target);
  const roots = bundles
    .flatMap((bundle) => [layout.getEntryFile(bundle), layout.getGlobalTypesFile(bundle)])
    .filter((file) => changes.has(file));
  editor.include(project.config.options.composite ? ownFiles : [...new Set(roots)]);
  return ownFiles;
}

/** Returns the tsconfig's text without `outFile`, with module options, and with the generated files included. */
function editTsconfig(
  snapshot: Snapshot,
  project: Project,
  program: ScriptProgram,
  modules: WrittenModules,
  mayLowerTarget: boolean,
): string {
  const { tsconfig, config } = project;
  const { options } = config;
  const editor = new TsconfigEditor(snapshot, tsconfig);
  const built = program.survey.bundles.filter((bundle) => bundle.project === project);
  // A tsconfig that builds no bundle uses the first bundle whose files it contains in full.
  const nearest = program.survey.bundles.find(({ files }) => files.every((file) => project.sources.has(file)));
  const generated = updateFileList(editor, project, built.length > 0 || !nearest ? built : [nearest], modules);
  const reached = built.length > 0 ? [] : (nearest?.files ?? []);
  const sources = [...generated, ...project.sources.keys(), ...reached].filter(
    (file) =>
      !isDeclarationFile(file) &&
      !program.files.some(
        (other) => other.file === file && other.role === "declarations" && !config.fileNames.includes(file),
      ),
  );

  const settings: Options = {};
  const outFile = resolveOutFile(options, tsconfig);
  const isBuilt = program.survey.isBuilt && built.length > 0;
  const outDir = isBuilt
    ? (options.outDir ?? getIntermediateDirectory(tsconfig))
    : outFile === undefined
      ? options.outDir
      : selectOutDir(snapshot, project, outFile, sources);
  if (isBuilt && outFile === undefined && options.outDir === undefined)
    settings.outDir = editor.getRelativePath(getIntermediateDirectory(tsconfig));
  for (const index of config.projectReferences?.keys() ?? [])
    if (isBuilt) editor.remove(["references", String(index)], "prepend");
  if (outFile !== undefined && outDir !== undefined) {
    if (options.outDir !== undefined && options.outDir !== outDir)
      editor.setOption("outDir", editor.getRelativePath(outDir));
    editor.removeOption(
      options.outFile === undefined ? "out" : "outFile",
      options.outDir === undefined ? ["outDir", editor.getRelativePath(outDir)] : undefined,
    );
    if ((options.incremental ?? options.composite) && options.tsBuildInfoFile === undefined)
      settings.tsBuildInfoFile = editor.getRelativePath(
        resolvePath(isBuilt ? getIntermediateDirectory(tsconfig) : outDir, "tsconfig.tsbuildinfo"),
      );
    // Exclude `outDir` if the next build would read the emitted declarations as input.
    const probe = resolvePath(outDir, "probe.d.ts");
    const withOutput = snapshot.withChanges(
      new Map([
        [probe, { text: "" }],
        [tsconfig, { text: editor.text }],
      ]),
    );
    if (withOutput.readConfig(tsconfig, { isTolerant: true }).fileNames.some((file) => file === probe))
      editor.exclude(outDir);
  }
  const { rootDir } = editor.parseConfig().options;
  if (rootDir === undefined ? outDir !== undefined : !sources.every((file) => isInside(rootDir, file)))
    settings.rootDir = editor.getRelativePath(getCommonDirectory(sources));
  const hasModules = /^(CommonJS|ES|Node|Preserve)/.test(ts.ModuleKind[getCompiler().getEmitModuleKind(options)]);
  const isModuleUnspecified =
    getExplicitOptions(options).module === undefined && built.length > 0 && !hasModuleSources(project);
  if (outFile !== undefined || !hasModules || isModuleUnspecified) {
    // TypeScript 4 has no `moduleResolution` that 7 accepts with `esnext`, so it stays implicit, and `module` stays if
    // it implies it.
    const isOld = shouldStayOnTypeScript4(program.survey);
    const isImplied =
      getExplicitOptions(options).moduleResolution === undefined && options.module === ts.ModuleKind.CommonJS;
    Object.assign(settings, !(isOld && isImplied) && { module: "esnext" }, !isOld && { moduleResolution: "bundler" });
  }
  if (!shouldStayOnTypeScript4(program.survey)) for (const key of findUnknownOptions(editor)) editor.removeOption(key);
  if (isForOlderCompiler(project) && !isBuiltBefore(6)) writeOldDefaults(editor);
  else if (isBuiltBefore(6) && !editor.getDeclaredOption("strict")) settings.strict = false;
  if (built.length > 0) Object.assign(settings, getImpliedOptions(project, mayLowerTarget));
  Object.assign(settings, getInteropOptions(project, program));
  for (const [key, value] of Object.entries(settings)) editor.setOption(key, value);
  if (outFile !== undefined && findOptionsRejectedByTypeScript7(editor).length === 0)
    editor.remove(["compilerOptions"], "ignoreDeprecations");
  return editor.text;
}

/** Returns a blocker for each project that is not migrated and references a migrated one with `prepend`. */
export function findPrependBlockers(snapshot: Snapshot, { projects }: Survey): ScriptBlocker[] {
  const isMigrated = (tsconfig: string): boolean => projects.some((project) => project.tsconfig === tsconfig);
  return [...getRepository(snapshot.workspace).tsconfigs].flatMap(([file, { projectReferences = [] }]) => {
    const isPrepended = (reference: ts.ProjectReference): boolean =>
      (reference as { prepend?: boolean }).prepend === true && isMigrated(ts.resolveProjectReferencePath(reference));
    if (isMigrated(file) || !projectReferences.some(isPrepended)) return [];
    const reason = MESSAGES.prependedBundle({ tsconfig: quoteShellPath(snapshot.workspace.getDisplayPath(file)) });
    return { file, line: new TsconfigEditor(snapshot, file).getLine(["references"]), name: "prepend", reason };
  });
}

/**
 * Includes each bundle's .d.ts in the projects that reference it. The compiler does so implicitly only with `outFile`.
 */
function editDependents(snapshot: Snapshot, { survey }: ScriptProgram): Snapshot {
  let edited = snapshot;
  for (const [tsconfig, { projectReferences = [] }] of getRepository(snapshot.workspace).tsconfigs) {
    const referenced = projectReferences.map(ts.resolveProjectReferencePath) as string[];
    const bundles = survey.bundles.filter(
      ({ project }) => project.config.options.outFile && referenced.includes(project.tsconfig),
    );
    const editor = new TsconfigEditor(snapshot, tsconfig);
    if (bundles.length === 0 || editor.parseConfig().fileNames.length === 0) continue;
    editor.include(bundles.map(({ output }) => `${removeExtension(output)}.d.ts`));
    edited = edited.withChanges(new Map([[tsconfig, { text: editor.text }]]));
  }
  return edited;
}

/** Edits every tsconfig that compiles one of the scripts, or references one that does. */
export function editTsconfigs(
  snapshot: Snapshot,
  program: ScriptProgram,
  modules: WrittenModules,
  mayLowerTarget: boolean,
): Snapshot {
  const edited = program.survey.projects.reduce(
    (current, project) =>
      current.withChanges(
        new Map([[project.tsconfig, { text: editTsconfig(current, project, program, modules, mayLowerTarget) }]]),
      ),
    snapshot,
  );
  return editDependents(edited, program);
}
