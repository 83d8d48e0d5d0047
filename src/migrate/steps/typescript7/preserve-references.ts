import { isPublishable } from "../../../analysis/graph/published-modules.ts";
import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import { readManifest } from "../../../file-system/package-json.ts";
import { isTestFile } from "../../../tools/test-files.ts";
import { REFERENCE_REPAIRS, ReferencePreserver } from "../../engine/compiler-upgrade/reference-directives.ts";
import { hasDeclarationOutput } from "../../engine/emit/declaration-output.ts";
import type { Migration } from "../../engine/migration.ts";
import { MIGRATED_SCRIPTS, UPGRADED_PROJECTS } from "../../engine/shared-state.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import { iterateWithProgram } from "../../engine/workspace/project.ts";
import { updateFile } from "./typescript7.ts";

/** Keeps `/// <reference>` directives in emitted declarations. TypeScript 5.5 and later omit them by default. */
export function preserveReferenceDirectives(migration: Migration): void {
  // The declarations of former scripts reach each other through imports.
  if (!isBuiltBefore(5, 5) || migration.find(MIGRATED_SCRIPTS)) return;
  const { before, projects } = migration.get(UPGRADED_PROJECTS);
  const emittingProjects = projects.filter((each) => hasDeclarationOutput(before, each));
  for (const project of iterateWithProgram(emittingProjects, (each) => each)) {
    const { file: manifest, directory } = new PackageEditor(before, project.tsconfig);
    const preserver = new ReferencePreserver(project, isPublishable(readManifest(manifest)));
    for (const [file, source] of project.sources) {
      if (isTestFile(file.slice(directory.length))) continue;
      const text = preserver.preserveDirectives(source, migration.snapshot.getText(file) ?? "");
      updateFile(migration, file, text, REFERENCE_REPAIRS.preservedReferences());
    }
  }
}
