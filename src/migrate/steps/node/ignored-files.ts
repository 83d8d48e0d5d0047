import { isDeclarationFile, isJavaScriptFile, isTypeScriptFile } from "../../../file-system/paths.ts";
import { findSourceOfOutput } from "../../../project/resolution/outputs.ts";
import { defineMessages } from "../../../text/messages.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { resolveRealPath, type Workspace } from "../../engine/workspace/workspace.ts";
import type { MigrationLog } from "../../engine/log.ts";

const MESSAGES = defineMessages("ignored-files", {
  needsChange:
    "this file has to change, but Git ignores it and could not restore it. If it is generated, configure the generator for ES modules that Node runs, and regenerate it. Otherwise add it with git add --force",
});

const isIgnored = (workspace: Workspace, file: string): boolean =>
  getRepository(workspace).isIgnored(resolveRealPath(file));

/** Whether `file` is ignored output that the next build regenerates from the migrated sources. */
export function isIgnoredBuildOutput(workspace: Workspace, file: string): boolean {
  if (!isDeclarationFile(file) && !isJavaScriptFile(file)) return false;
  return isIgnored(workspace, file) && (isDeclarationFile(file) || findSourceOfOutput(file) !== undefined);
}

/** Reverts each change to ignored code and reports it as a blocker, since Git could not restore the file. */
export function revertIgnoredFiles(snapshot: Snapshot, log: MigrationLog): Snapshot {
  const { workspace } = snapshot;
  const files = snapshot
    .getFileChanges()
    .map(({ file }) => workspace.getCanonicalPath(file))
    .filter((file) => (isTypeScriptFile(file) || isJavaScriptFile(file)) && isIgnored(workspace, file));
  if (files.length === 0) return snapshot;
  const origins = new Set(files);
  const reverted = snapshot.omitChanges((file) => origins.has(snapshot.getOrigin(file)));
  const reason = MESSAGES.needsChange();
  for (const file of files)
    log.addBlockers(reverted, { rule: "node", file, line: 1, name: workspace.getDisplayPath(file), reason });
  return reverted;
}
