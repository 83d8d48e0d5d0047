import path from "node:path";
import { isDeclarationFile } from "../../../../file-system/paths.ts";
import { defineMessages } from "../../../../text/messages.ts";
import type { NewText } from "../../../engine/workspace/snapshot.ts";
import type { Migration } from "../../../engine/migration.ts";
import { PREPARED_SOURCES } from "../source-steps.ts";

const MESSAGES = defineMessages("encoding", { convertedToUtf8: "Converted [[source file]] from UTF-16 to UTF-8" });

/** Converts UTF-16 sources to UTF-8. The compiler reads both, and Node reads only UTF-8. */
export function convertSourcesToUtf8(migration: Migration): void {
  const { snapshot, log } = migration;
  const { scope } = migration.get(PREPARED_SOURCES);
  const changes = new Map<string, NewText>();
  for (const file of scope.sources.keys()) {
    const text = snapshot.getText(file);
    const original = snapshot.workspace.read(snapshot.getOrigin(file));
    if (text === undefined || isDeclarationFile(file) || !original?.encoding.startsWith("utf16")) continue;
    changes.set(file, { text, encoding: "utf8" });
    log.addRepair({ rule: "node", file, name: path.basename(file), how: MESSAGES.convertedToUtf8() });
  }
  if (changes.size > 0) migration.snapshot = snapshot.withChanges(changes);
}
