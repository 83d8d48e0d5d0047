import semver from "semver";
import { isBuiltBefore } from "../../../../../compiler/older-compilers.ts";
import { isRelative, isTypeScriptFile } from "../../../../../file-system/paths.ts";
import { defineMessages } from "../../../../../text/messages.ts";
import { parseCompilerCall } from "../../../../../tools/tsc.ts";
import type { Migration } from "../../../../engine/migration.ts";
import { getNodeLocation } from "../../../../engine/nodes.ts";
import { listRepositoryInvocations } from "../../../../engine/repository/repository-commands.ts";
import type { SnapshotToolContext } from "../../../../engine/tool-context.ts";
import { PackageEditor } from "../../../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../../../engine/workspace/snapshot.ts";
import { PACKAGE_ANALYSIS } from "../../analyze-package.ts";
import { hasHelperNamespace } from "../../enums/declarations.ts";
import { findImports } from "../../package-imports.ts";
import { PREPARED_SOURCES, SOURCE_REWRITER } from "../../source-steps.ts";
import { createToolContext } from "../../tool-context.ts";
import { findFeatures, KEPT_BUILDS } from "../commonjs/keep-commonjs-builds.ts";
import type { ScriptedBuild } from "../generated-scripts/script-calls.ts";
import { addGeneratedScript } from "../generated-scripts/script-files.ts";
import { findScriptedSiblingImports } from "../generated-scripts/sibling-imports.ts";
import { findDeclaredDefaultImports } from "./default-imports.ts";
import { createTemplate, type DeclarationFeature, SCRIPT_NAME } from "./script-source.ts";

const REMEDY = "or pass --force and release a major version";

const MESSAGES = defineMessages("declarations", {
  bundledEnum: `this enum has to become an object, whose other type can fail the type checks of the package's users. Emit the published declarations with tsc, which lets a script restore it, ${REMEDY}`,
  mergedEnum: `this enum has to become an object, whose other type can fail the type checks of the package's users. Move the values out of its namespace, which lets a script restore it, ${REMEDY}`,
  defaultImport: `Node needs a default import here, but in the published declarations that fails for users on TypeScript 5 without esModuleInterop. Emit the declarations with tsc, ${REMEDY}`,
});

/** Reports the published enums that the script cannot restore. Returns whether the package has any published enum. */
function checkEnums(migration: Migration): boolean {
  const { hasOtherWriter } = migration.get(PACKAGE_ANALYSIS).declarations;
  const { snapshot } = migration.get(PREPARED_SOURCES).scope;
  const models = migration.get(SOURCE_REWRITER).convertedEnums.filter(({ isPublished }) => isPublished);
  for (const model of models) {
    const [node] = model.declarations;
    if (!node || !(hasOtherWriter || hasHelperNamespace(model))) continue;
    const reason = hasOtherWriter ? MESSAGES.bundledEnum() : MESSAGES.mergedEnum();
    migration.log.addBlockers(snapshot, { rule: "node", ...getNodeLocation(node), name: model.name, reason });
  }
  return models.length > 0;
}

/** Whether the package promises support for a compiler before TypeScript 5, or is built with one. */
function hasOldConsumers(snapshot: Snapshot): boolean {
  const range = new PackageEditor(snapshot).get(["peerDependencies", "typescript"]);
  const minimum = typeof range === "string" && semver.validRange(range) ? semver.minVersion(range) : null;
  // A range without a lower bound promises no particular version.
  return minimum && minimum.major > 0 ? minimum.major < 5 : isBuiltBefore(5);
}

/** Whether the rewrite has given a source of `build` its first import of a .ts file. */
function hasNewImports(context: SnapshotToolContext, { compilation }: ScriptedBuild): boolean {
  const hasSourceImport = (file: string, text = ""): boolean =>
    findImports(file, text).some(({ specifier }) => isRelative(specifier) && isTypeScriptFile(specifier));
  return compilation.sources
    .values()
    .some(
      (file) => hasSourceImport(file, context.readText(file)) && !hasSourceImport(file, context.readOriginalText(file)),
    );
}

const hasBuildModeCall = (snapshot: Snapshot): boolean =>
  listRepositoryInvocations(snapshot).some((invocation) => parseCompilerCall(invocation)?.isBuildMode);

/** Keeps the syntax that Node cannot run in the published declarations. Runs while the tsconfigs are unchanged. */
export function preservePublishedDeclarations(migration: Migration): void {
  const { snapshot, log } = migration;
  const analysis = migration.get(PACKAGE_ANALYSIS);
  const { builds, hasOtherWriter } = analysis.declarations;
  if (builds.length === 0 && !hasOtherWriter) return;
  const context = createToolContext(analysis.scope, snapshot, log);
  const defaultImports = context.wasModule ? [] : findDeclaredDefaultImports(analysis, snapshot);
  for (const { name, ...location } of hasOtherWriter ? defaultImports : [])
    context.reportBlocker(location, name, MESSAGES.defaultImport());
  const { converted } = migration.get(KEPT_BUILDS);
  // In build mode, the compiler infers this package's types before the script has restored a sibling's enums.
  const readsUnrestoredSibling =
    findScriptedSiblingImports(analysis.scope, SCRIPT_NAME).length > 0 && hasBuildModeCall(snapshot);
  const isRequired: Record<DeclarationFeature, boolean> = {
    enum: checkEnums(migration) || readsUnrestoredSibling,
    oldImports: hasOldConsumers(snapshot) && builds.some((build) => hasNewImports(context, build)),
    importAssignment: defaultImports.length > 0,
    exportAssignment: converted.some((build) => findFeatures(snapshot, build).includes("exportAssignment")),
  };
  const features = (Object.keys(isRequired) as DeclarationFeature[]).filter((feature) => isRequired[feature]);
  if (features.length === 0 || builds.length === 0) return;
  addGeneratedScript(migration, context, createTemplate(features), builds);
  migration.snapshot = context.snapshot;
}
