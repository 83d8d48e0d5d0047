import { isInstalled } from "../../../file-system/paths.ts";
import { defineMessages } from "../../../text/messages.ts";
import type { Migration } from "../../engine/migration.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import { revertIgnoredFiles } from "./ignored-files.ts";

const MESSAGES = defineMessages("node", {
  typeError: "the compiler rejects this in an ES module that Node runs: {{diagnostic}}",
  outsideProject: "this file would have to change, and is outside the project",
});

/** Turns unrepaired findings into blockers, except for the two rules whose constructs later steps rewrite. */
export function reportUnrepairedFindings({ log }: Migration): void {
  log.promoteDeclined(({ rule }) => rule !== "no-import-require" && rule !== "no-export-assignment");
}

export function reportTypeErrors({ snapshot, newErrors, log }: Migration): void {
  for (const { file, line, code, message } of newErrors) {
    const reason = MESSAGES.typeError({ diagnostic: message });
    log.addBlockers(snapshot, { rule: "node", file, line, name: `TS${String(code)}`, errorCode: code, reason });
  }
}

/** Blocks changes outside the repository, and reverts those to files that Git could not restore. */
export function reportUnwritableFiles(migration: Migration): void {
  const { snapshot, log } = migration;
  const { workspace } = snapshot;
  workspace.allowWrites(snapshot.changes.keys(), getRepository(workspace).root, { ofAnyKind: true });
  for (const file of snapshot.changes.keys()) {
    if (workspace.canWrite(file) && !isInstalled(file)) continue;
    const reason = MESSAGES.outsideProject();
    log.addBlockers(snapshot, { rule: "node", file, line: 1, name: workspace.getDisplayPath(file), reason });
  }
  migration.snapshot = revertIgnoredFiles(snapshot, log);
}
