import type { Request } from "./engine/arguments.ts";
import { getRulesByActivation } from "./engine/migrated-rules.ts";
import type { Target } from "./engine/migration.ts";
import { checkEmittedFiles } from "./steps/checks/emitted-files/check-emitted-files.ts";
import { restoreEmittedFiles } from "./steps/checks/emitted-files/restore-emitted-files.ts";
import { checkWithTypeScript7 } from "./steps/checks/native-type-check.ts";
import { markTypeErrors } from "./steps/checks/mark-type-errors.ts";
import { reportMissingDependencies } from "./steps/checks/check-installation.ts";
import { checkNodeVersions } from "./steps/checks/check-node-versions.ts";
import { checkBaseUrlReaders } from "./steps/checks/consumers/check-base-url-readers.ts";
import { checkCompilerUsers } from "./steps/checks/consumers/check-compiler-users.ts";
import { checkConsumers } from "./steps/checks/consumers/check-consumers.ts";
import { migrateModules } from "./steps/modules/migrate-modules.ts";
import { analyzePackage } from "./steps/node/analyze-package.ts";
import { preserveCommonJsBuilds } from "./steps/node/builds/commonjs/keep-commonjs-builds.ts";
import { preservePublishedReferences } from "./steps/node/builds/declarations/preserve-references.ts";
import { preservePublishedDeclarations } from "./steps/node/builds/declarations/preserve-declarations.ts";
import { addEnumLintComments } from "./steps/node/enums/lint-comments.ts";
import { reportTypeErrors, reportUnrepairedFindings, reportUnwritableFiles } from "./steps/node/report-blockers.ts";
import { checkModuleRepairs, preserveRequires } from "./steps/node/fallbacks.ts";
import { suggestNodeTarget } from "./steps/node/suggest-node-target.ts";
import { migrateTools, updateToolPatterns } from "./steps/node/migrate-tools.ts";
import { splitTypeImports } from "./steps/node/modules/split-type-imports.ts";
import { convertAliasesToSubpathImports } from "./steps/node/modules/subpath-imports.ts";
import { describeResult } from "./steps/node/notes.ts";
import { convertSourcesToUtf8 } from "./steps/node/repository/encodings.ts";
import { addGitignoreExceptions } from "./steps/node/repository/gitignore-exceptions.ts";
import { updateEslintConfigs } from "./steps/node/repository/eslint-configs.ts";
import { preserveCommonJsFiles } from "./steps/node/repository/keep-commonjs.ts";
import { editManifest } from "./steps/node/repository/manifest.ts";
import { editTsconfigs } from "./steps/node/repository/tsconfigs.ts";
import { resolveTypeErrors } from "./steps/node/resolve-type-errors.ts";
import { reportUpgradeErrors } from "./steps/node/upgrade-errors.ts";
import { checkLoadOrder, prepareSources, rewriteSources } from "./steps/node/source-steps.ts";
import { migrateScripts, verifyFormerScripts } from "./steps/scripts/migrate-scripts.ts";
import { adjustTypeCheckOptions } from "./steps/typescript7/remaining-errors.ts";
import { checkOutputFormats, upgradeSources, upgradeTsconfigs } from "./steps/typescript7/typescript7.ts";
import { updateTsconfigReaders } from "./steps/typescript7/tsconfig-readers.ts";
import { upgradeDependencies } from "./steps/typescript7/upgrade-dependencies.ts";
import { preserveReferenceDirectives } from "./steps/typescript7/preserve-references.ts";
import { verifyProject } from "./steps/verify/verify-project.ts";
import { checkImports, checkImportsAndCycles } from "./steps/checks/loading.ts";
import type { Workspace } from "./engine/workspace/workspace.ts";
import { addSourceExports } from "./steps/workspaces/source-exports.ts";
import { checkDependents } from "./steps/workspaces/check-dependents.ts";
import { enableSourceCondition } from "./steps/workspaces/enable-source-condition.ts";
import { migratePackages } from "./steps/workspaces/migrate-packages.ts";
import { checkRootScripts, updateRootTsconfigs, upgradeSharedCompilers } from "./steps/workspaces/root-package.ts";
import { moveOptionsToBases } from "./steps/workspaces/shared-bases.ts";

const DEFAULT_TARGET: Target = {
  requiredRules: [],
  scriptOutput: "bundle",
  defersTypeCheck: false,
  steps: [migrateScripts, migrateModules, restoreEmittedFiles, suggestNodeTarget],
  fallbacks: [],
  checks: [checkEmittedFiles, checkWithTypeScript7, checkImportsAndCycles, verifyProject],
};

const TARGETS: Record<NonNullable<Request["to"]>, Target> = {
  typescript7: {
    requiredRules: [],
    scriptOutput: "bundle-with-typescript7",
    defersTypeCheck: false,
    steps: [
      migrateScripts,
      migrateModules,
      checkOutputFormats,
      upgradeSources,
      upgradeTsconfigs,
      preserveReferenceDirectives,
      updateTsconfigReaders,
      upgradeDependencies,
      restoreEmittedFiles,
      moveOptionsToBases,
      adjustTypeCheckOptions,
      markTypeErrors,
    ],
    fallbacks: [],
    checks: [
      checkEmittedFiles,
      checkWithTypeScript7,
      checkImportsAndCycles,
      checkBaseUrlReaders,
      checkCompilerUsers,
      checkConsumers,
      reportMissingDependencies,
      verifyProject,
    ],
  },
  node: {
    requiredRules: ["no-namespace-in-module", "no-global-namespace", ...getRulesByActivation("ifErasable")],
    scriptOutput: "modules",
    defersTypeCheck: true,
    steps: [
      migrateScripts,
      migrateModules,
      reportUnrepairedFindings,
      analyzePackage,
      prepareSources,
      rewriteSources,
      preserveCommonJsBuilds,
      preservePublishedDeclarations,
      migrateTools,
      editManifest,
      preserveCommonJsFiles,
      updateToolPatterns,
      updateEslintConfigs,
      editTsconfigs,
      restoreEmittedFiles,
      checkLoadOrder,
      resolveTypeErrors,
      verifyFormerScripts,
      reportTypeErrors,
      reportUpgradeErrors,
      convertAliasesToSubpathImports,
      splitTypeImports,
      addEnumLintComments,
      preservePublishedReferences,
      convertSourcesToUtf8,
      addGitignoreExceptions,
      reportUnwritableFiles,
      describeResult,
      addSourceExports,
      enableSourceCondition,
    ],
    fallbacks: [
      { from: prepareSources, configure: preserveRequires },
      { from: migrateModules, configure: checkModuleRepairs },
    ],
    checks: [
      checkEmittedFiles,
      checkWithTypeScript7,
      checkImports,
      checkConsumers,
      checkNodeVersions,
      reportMissingDependencies,
      verifyProject,
    ],
  },
};

/** In a workspace, these run once for all packages. */
const REPOSITORY_CHECKS: Target["checks"] = [checkNodeVersions, reportMissingDependencies, verifyProject];

const NODE_PACKAGE_TARGET: Target = {
  ...TARGETS.node,
  checks: TARGETS.node.checks.filter((check) => !REPOSITORY_CHECKS.includes(check)),
};

const NODE_MONOREPO_TARGET: Target = {
  ...TARGETS.node,
  plansEachPackage: true,
  steps: [
    (migration) => migratePackages(migration, NODE_PACKAGE_TARGET),
    upgradeSharedCompilers,
    updateRootTsconfigs,
    moveOptionsToBases,
  ],
  fallbacks: [],
  checks: [checkRootScripts, checkDependents, ...REPOSITORY_CHECKS],
};

export function getTarget({ to }: Request, { selection }: Workspace): Target {
  if (to === "node" && selection) return NODE_MONOREPO_TARGET;
  return to === undefined ? DEFAULT_TARGET : TARGETS[to];
}
