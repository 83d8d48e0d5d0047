import path from "node:path";
import { escapeGitignorePath, createIgnoreMatcher } from "../../../../project/file-listing.ts";
import { getAncestorDirectories } from "../../../../file-system/paths.ts";
import { detectLineBreak } from "../../../../text/lines.ts";
import { defineMessages } from "../../../../text/messages.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import type { Migration } from "../../../engine/migration.ts";

const MESSAGES = defineMessages("gitignore", { addedException: "Added an exception to .gitignore for [[new file]]" });

/** Adds a negated pattern for each new file that a pattern for build output, such as `*.d.ts`, would ignore. */
export function addGitignoreExceptions(migration: Migration): void {
  const { snapshot: start, log } = migration;
  const repository = getRepository(start.workspace);
  let snapshot = start;
  for (const [file, { origin }] of start.changes) {
    if (start.workspace.read(file) || (origin !== undefined && repository.isIgnored(origin))) continue;
    for (const directory of [...getAncestorDirectories(file)].filter(
      ({ length }) => length >= repository.root.length,
    )) {
      const ignoreFile = `${directory}/.gitignore`;
      const text = snapshot.getText(ignoreFile);
      const isIgnored = text === undefined ? undefined : createIgnoreMatcher(directory, text)(file);
      if (text === undefined || isIgnored === undefined) continue;
      if (!isIgnored) break;
      const lineBreak = detectLineBreak(text);
      const line = `${text.endsWith("\n") ? "" : lineBreak}!/${escapeGitignorePath(path.posix.relative(directory, file))}${lineBreak}`;
      snapshot = snapshot.withChanges(new Map([[ignoreFile, { text: text + line }]]));
      log.addRepair({ rule: "node", file: ignoreFile, name: path.basename(file), how: MESSAGES.addedException() });
      break;
    }
  }
  migration.snapshot = snapshot;
}
