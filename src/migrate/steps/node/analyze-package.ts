import { isInside } from "../../../file-system/paths.ts";
import { TOOLS } from "../../../tools/declarations.ts";
import type { ToolBuild, ToolContext } from "../../../tools/migration.ts";
import { TOOL_MIGRATIONS } from "../../../tools/migrations.ts";
import { type Migration, StateKey } from "../../engine/migration.ts";
import { SCRIPTS_ENTRY } from "../../engine/shared-state.ts";
import { type CommonJsBuild, findCommonJsBuilds } from "./builds/commonjs/find-builds.ts";
import { findPublishedDeclarations, NO_DECLARATIONS } from "./builds/declarations/find-builds.ts";
import { PackageEntryPoints } from "./repository/entry-points.ts";
import { type CommonJsFiles, findCommonJsFiles } from "./repository/commonjs-files.ts";
import { PackageScope } from "./scope.ts";
import type { RewriteEnvironment, TestRunnerFacts } from "./source-rewriter.ts";
import { createToolContext } from "./tool-context.ts";
import type { MigrationLog } from "../../engine/log.ts";
import type { ToolDeclaration } from "../../../tools/declaration.ts";

/** The facts about the package that are collected before the first edit for Node. */
export interface PackageAnalysis extends RewriteEnvironment {
  readonly scope: PackageScope;
  readonly builds: readonly ToolBuild[];
  readonly commonJs: CommonJsFiles;
  readonly commonJsBuilds: readonly CommonJsBuild[];
}

export const PACKAGE_ANALYSIS = new StateKey<PackageAnalysis>("the analysis of the package");

function analyzeTestRunners(scope: PackageScope, log: MigrationLog): TestRunnerFacts {
  const context = createToolContext(scope, scope.snapshot, log);
  const runners = TOOLS.filter((tool) => tool.moduleRunner && context.usesTool(tool));
  const commonJsRunners = TOOL_MIGRATIONS.filter(({ usesCommonJsForTests }) => usesCommonJsForTests?.(context)).map(
    ({ tool }) => tool,
  );
  const isRunBy = (tools: readonly ToolDeclaration[], file: string): boolean =>
    tools.some(({ testFiles }) => testFiles?.test(file.slice(scope.directory.length)));
  return {
    hasModuleRunner: runners.length > 0,
    hasRunnerRequire: runners.some(({ moduleRunner }) => moduleRunner?.implementsRequire),
    isLoadedByRunner: (file) => isRunBy(runners, file),
    staysCommonJs: (file) => isRunBy(commonJsRunners, file),
  };
}

function analyzeBuilds(
  scope: PackageScope,
  context: ToolContext,
): Pick<PackageAnalysis, "builds" | "hasBundlerInterop" | "isBundled" | "runsCompilerOutput"> {
  const builds = TOOL_MIGRATIONS.flatMap(({ findBuilds }) => findBuilds?.(context) ?? []);
  const isEmitted = scope.snapshot.projects.some(
    ({ config: { options } }) => !options.noEmit && !options.emitDeclarationOnly,
  );
  const runsCompilerOutput =
    builds.every(({ usesCompiler }) => usesCompiler) &&
    (isEmitted || TOOLS.some((tool) => tool.role === "loader" && tool.usesCompiler && context.usesTool(tool)));
  const hasBundlerInterop = builds.some(({ unwrapsDefaultExport }) => unwrapsDefaultExport);
  return { builds, hasBundlerInterop, isBundled: builds.length > 0, runsCompilerOutput };
}

export function analyzePackage(migration: Migration): void {
  const { findings, progress } = migration.input;
  progress("Rewriting what Node cannot run");
  const scope = new PackageScope(migration.snapshot);
  const testRunners = analyzeTestRunners(scope, migration.log);
  const builds = analyzeBuilds(scope, createToolContext(scope, scope.snapshot, migration.log));
  const isBuildOutput = (file: string): boolean =>
    builds.builds.some(({ scopeDirectory }) => scopeDirectory !== undefined && isInside(scopeDirectory, file));
  const commonJs = findCommonJsFiles(
    scope,
    findings,
    (file) => testRunners.hasRunnerRequire && testRunners.isLoadedByRunner(file),
    isBuildOutput,
  );
  const entries = new PackageEntryPoints(scope);
  const wereScripts = migration.find(SCRIPTS_ENTRY) !== undefined;
  const commonJsBuilds = wereScripts ? [] : findCommonJsBuilds(scope, entries, builds.isBundled);
  migration.set(PACKAGE_ANALYSIS, {
    ...testRunners,
    ...builds,
    hasBundlerInterop: builds.hasBundlerInterop || commonJsBuilds.length > 0,
    scope,
    commonJs,
    commonJsBuilds,
    declarations: wereScripts ? NO_DECLARATIONS : findPublishedDeclarations(scope, entries, builds.isBundled),
    renamed: commonJs.renamed,
    entries,
    wereScripts,
  });
}
