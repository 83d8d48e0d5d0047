import { TOOL_MIGRATIONS } from "../../../tools/migrations.ts";
import type { Migration } from "../../engine/migration.ts";
import { SCRIPTS_ENTRY } from "../../engine/shared-state.ts";
import { PACKAGE_ANALYSIS } from "./analyze-package.ts";
import { checkBuilds } from "./builds/check-builds.ts";
import { replaceOutFile } from "./builds/out-file.ts";
import { PREPARED_SOURCES } from "./source-steps.ts";
import { createToolContext } from "./tool-context.ts";

/** Runs `migrateToNode` of each tool adapter, then checks the builds. */
export function migrateTools(migration: Migration): void {
  const { scope, builds } = migration.get(PACKAGE_ANALYSIS);
  const context = createToolContext(migration.get(PREPARED_SOURCES).scope, migration.snapshot, migration.log);
  for (const { migrateToNode } of TOOL_MIGRATIONS) migrateToNode?.(context);
  checkBuilds(context, builds, scope, migration.log);
  const entry = migration.find(SCRIPTS_ENTRY);
  if (entry !== undefined) replaceOutFile(context, migration.input.original, scope, entry);
  migration.snapshot = context.snapshot;
}

/** Runs `updateFilePatterns` of each tool adapter. */
export function updateToolPatterns(migration: Migration): void {
  const { scope, commonJs } = migration.get(PACKAGE_ANALYSIS);
  if (commonJs.renamed.size === 0) return;
  const context = createToolContext(scope, migration.snapshot, migration.log);
  for (const { updateFilePatterns } of TOOL_MIGRATIONS) updateFilePatterns?.(context, commonJs.renamed);
  migration.snapshot = context.snapshot;
}
