import { isBuiltBefore } from "../../../../../compiler/older-compilers.ts";
import { isNodeModuleKind } from "../../../../../project/module-format.ts";
import { Compilation } from "../../../../engine/emit/compilation.ts";
import { type Migration, StateKey } from "../../../../engine/migration.ts";
import { getRepository } from "../../../../engine/repository/repository.ts";
import type { Snapshot } from "../../../../engine/workspace/snapshot.ts";
import { PACKAGE_ANALYSIS } from "../../analyze-package.ts";
import { findRequiredBuilds, type RequiredBuild } from "../../repository/required-builds.ts";
import { createToolContext } from "../../tool-context.ts";
import { addPackageScope } from "../check-builds.ts";
import type { ScriptedBuild } from "../generated-scripts/script-calls.ts";
import { addGeneratedScript } from "../generated-scripts/script-files.ts";
import { findBuildBlockers, findBundleBlockers } from "./blockers.ts";
import { preserveDeclarationFormat } from "./declaration-format.ts";
import { type CommonJsBuild, isCommonJsCompilation } from "./find-builds.ts";
import { createTemplate, type ScriptFeature } from "./script-source.ts";

interface KeptBuilds {
  /** The builds whose own tsconfig keeps their format. */
  readonly configured: readonly RequiredBuild[];
  /** The other builds. The script converts each, or a blocker says why it cannot. */
  readonly converted: readonly CommonJsBuild[];
}

export const KEPT_BUILDS = new StateKey<KeptBuilds>("the builds that keep their module format");

const FEATURE_MARKERS: Record<ScriptFeature, RegExp> = {
  importMeta: /\bimport\.meta\b/,
  importCall: /\bimport\s*\(\s*(?!["'`]\.|\s)/,
  exportAssignment: / as ["']module\.exports["']/,
};

/** Returns the features that the rewritten sources of `build` may need. One that they do not need has no effect. */
export function findFeatures(snapshot: Snapshot, { compilation }: Pick<CommonJsBuild, "compilation">): ScriptFeature[] {
  // The rewrite may have added sources.
  const { sources } = new Compilation(snapshot, compilation, isBuiltBefore(6));
  const texts = [...sources].map((file) => snapshot.getText(file) ?? "");
  const features = Object.keys(FEATURE_MARKERS) as ScriptFeature[];
  return features
    .filter((feature) => feature !== "importCall" || isNodeModuleKind(compilation.options))
    .filter((feature) => texts.some((text) => FEATURE_MARKERS[feature].test(text)));
}

/** Whether a tsconfig with `"module": "commonjs"` accepts the rewritten sources of `build`, and emits what it did. */
function canCompileAsCommonJs(snapshot: Snapshot, build: CommonJsBuild): boolean {
  const { sources, options } = build.compilation;
  const hasJsonImport = sources.values().some((file) => file.endsWith(".json"));
  return !hasJsonImport && !isNodeModuleKind(options) && findFeatures(snapshot, build).length === 0;
}

function createScriptedBuild(build: CommonJsBuild): ScriptedBuild {
  const { options, isEs5 } = build.compilation;
  return {
    ...build,
    // The migration may raise this target in the tsconfig.
    flags: isEs5 ? [["target", "es5"]] : [],
    isWrittenBy: (compilation) => compilation.options.outDir === options.outDir && isCommonJsCompilation(compilation),
  };
}

/** Keeps the format of each build that other packages load as CommonJS. Runs while the tsconfigs are unchanged. */
export function preserveCommonJsBuilds(migration: Migration): void {
  const { snapshot, log } = migration;
  const analysis = migration.get(PACKAGE_ANALYSIS);
  const { scope, commonJsBuilds } = analysis;
  const hasSameOutput = ({ compilation }: CommonJsBuild, { outputDirectory }: RequiredBuild): boolean =>
    compilation.options.outDir === outputDirectory;
  const configured = findRequiredBuilds(scope).filter((required) =>
    commonJsBuilds.every((build) => !hasSameOutput(build, required) || canCompileAsCommonJs(snapshot, build)),
  );
  const converted = commonJsBuilds.filter((build) => !configured.some((required) => hasSameOutput(build, required)));
  const blockers = converted.flatMap(findBuildBlockers);
  for (const blocker of [...blockers, ...findBundleBlockers(analysis)])
    log.addBlockers(scope.snapshot, { rule: "node", ...blocker });
  const context = createToolContext(scope, snapshot, log);
  const convertedDirectories = converted.flatMap(({ compilation }) => compilation.options.outDir ?? []);
  const hasScript = converted.length > 0 && blockers.length === 0;
  if (hasScript) {
    const template = createTemplate(converted.flatMap((build) => findFeatures(snapshot, build)));
    addGeneratedScript(migration, context, template, converted.map(createScriptedBuild));
    for (const directory of convertedDirectories) addPackageScope(context, directory, {});
  }
  const commonJsBundles = analysis.builds.filter(({ format }) => format === "commonjs");
  if (hasScript || configured.length > 0 || commonJsBundles.length > 0)
    preserveDeclarationFormat(context, [
      ...convertedDirectories,
      ...configured.map(({ outputDirectory }) => outputDirectory),
      ...commonJsBundles.flatMap(({ scopeDirectory }) => scopeDirectory ?? []),
    ]);
  const { workspace } = snapshot;
  workspace.allowWrites(context.snapshot.getChangedFiles(snapshot), getRepository(workspace).root, { ofAnyKind: true });
  migration.snapshot = context.snapshot;
  migration.set(KEPT_BUILDS, { configured, converted });
}
