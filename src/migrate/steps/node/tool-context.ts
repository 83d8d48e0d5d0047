import type { MigrationLog } from "../../engine/log.ts";
import { SnapshotToolContext } from "../../engine/tool-context.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { isTestFile } from "../../../tools/test-files.ts";
import type { PackageScope } from "./scope.ts";

/** Returns the adapters' view of the package of `scope`, with the changes of `snapshot`. */
export function createToolContext(scope: PackageScope, snapshot: Snapshot, log: MigrationLog): SnapshotToolContext {
  const usesImportMeta = (text: string | undefined): boolean => text?.includes("import.meta.") ?? false;
  const hasNewImportMeta = (file: string): boolean =>
    usesImportMeta(snapshot.getText(file)) && !usesImportMeta(snapshot.workspace.read(file)?.text);
  const sources = new Set(scope.sources.keys());
  const facts = {
    directory: scope.directory,
    files: scope.files.filter((file) => !scope.isForeign(file)),
    sources,
    wasModule: new PackageEditor(scope.snapshot).get(["type"]) === "module",
    needsImportMeta: sources
      .values()
      .some((file) => !isTestFile(file.slice(scope.directory.length)) && hasNewImportMeta(file)),
  };
  return new SnapshotToolContext(snapshot, facts, log);
}
