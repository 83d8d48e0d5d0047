import { isBuiltBefore } from "../../../../../compiler/older-compilers.ts";
import { isTestFile } from "../../../../../tools/test-files.ts";
import { REFERENCE_REPAIRS, ReferencePreserver } from "../../../../engine/compiler-upgrade/reference-directives.ts";
import type { Migration } from "../../../../engine/migration.ts";
import { SCRIPTS_ENTRY } from "../../../../engine/shared-state.ts";
import type { Project } from "../../../../engine/workspace/project.ts";
import { PACKAGE_ANALYSIS } from "../../analyze-package.ts";
import { createToolContext } from "../../tool-context.ts";

/** Keeps the reference directives that a compiler before 5.5 wrote into the published declarations. */
export function preservePublishedReferences(migration: Migration): void {
  const { scope, entries } = migration.get(PACKAGE_ANALYSIS);
  if (!isBuiltBefore(5, 5) || !entries.hasPublishedTypes || migration.find(SCRIPTS_ENTRY) !== undefined) return;
  const context = createToolContext(scope, migration.snapshot, migration.log);
  const preservers = new Map<Project, ReferencePreserver>();
  for (const { file, tree, project } of scope.sources.values()) {
    const text = context.readText(file);
    if (text === undefined || isTestFile(file.slice(scope.directory.length))) continue;
    const preserver = preservers.getOrInsertComputed(project, () => new ReferencePreserver(project, true));
    const newText = preserver.preserveDirectives(tree, text);
    if (newText === text) continue;
    context.writeText(file, newText);
    context.reportRepair(file, REFERENCE_REPAIRS.preservedReferences());
  }
  migration.snapshot = context.snapshot;
}
