import path from "node:path";
import { readManifest } from "../../../file-system/package-json.ts";
import { resolvePath, getDirectory, getAncestorDirectories, withSlashes } from "../../../file-system/paths.ts";
import type { Request } from "../arguments.ts";
import type { MigrationOutcome } from "../outcome.ts";
import type { FileChange, Snapshot } from "../workspace/snapshot.ts";
import { tryStat } from "../workspace/workspace.ts";
import { defineMessages, type Message } from "../../../text/messages.ts";

const MESSAGES = defineMessages("run", {
  flagNeedsScripts: "{{flag}} has no effect: it is for scripts that become modules, and this run has none.",
  flagNeedsModules: "--in-place has no effect: it is for modules, and this run has only scripts.",
  flagNeedsTarget: "--force has no effect: it is for --to and for scripts.",
  flagNeedsText: "--verbose has no effect: JSON always lists every repair.",
  flagRepeated: "{{flag}} has no effect: only the last one counts. Run the command once for each.",
  unusedSuppressions:
    "These repairs leave entries of {{file}} unused, which fails ESLint. After writing them, run eslint --prune-suppressions in its directory.",
  movedSuppressions: "Suppressed reports in code that moves to a new file need eslint --suppress-all again.",
});

/** Returns a note for each flag that had no effect on this run. */
export function createUnusedFlagNotes(request: Request, { repaired, declined }: MigrationOutcome): Message[] {
  const rules = [...repaired, ...declined].map(({ rule }) => rule);
  const hasScripts = rules.includes("no-global-namespace");
  const hasOnlyScripts = hasScripts && rules.every((rule) => rule === "no-global-namespace");
  const notes: Message[] = [];
  if (request.entry !== undefined && !hasScripts) notes.push(MESSAGES.flagNeedsScripts({ flag: "--entry" }));
  if (request.global && !hasScripts) notes.push(MESSAGES.flagNeedsScripts({ flag: "--global" }));
  if (request.inPlace && hasOnlyScripts) notes.push(MESSAGES.flagNeedsModules());
  if (request.force && request.to === undefined && !hasScripts) notes.push(MESSAGES.flagNeedsTarget());
  if (request.verbose && request.format === "json") notes.push(MESSAGES.flagNeedsText());
  return [...notes, ...request.overridden.map((flag) => MESSAGES.flagRepeated({ flag }))];
}

/** ESLint counts bulk suppressions by file and rule, and fails if one is unused or a report moves to another file. */
export function createSuppressionNotes(
  after: Snapshot,
  changes: readonly FileChange[],
  { repaired }: MigrationOutcome,
): Message[] {
  const lists = new Set(
    changes.flatMap(({ file }) =>
      [...getAncestorDirectories(file)].map((directory) => resolvePath(directory, "eslint-suppressions.json")),
    ),
  );
  const repairedRules = [...new Set(repaired.map(({ rule }) => `/${rule}`))];
  const isPluginRule = (id: string): boolean =>
    id.startsWith("ts-modules/") || repairedRules.some((end) => id.endsWith(end));
  const origins = changes.flatMap(({ file, before }) => (before ? [] : after.getOrigin(file)));
  return [...lists]
    .filter((list) => tryStat(list)?.isFile())
    .flatMap((list) => {
      const suppressions = readManifest(list);
      const getSuppressedRules = (file: string): string[] =>
        Object.keys(suppressions[withSlashes(path.relative(getDirectory(list), file))] ?? {});
      const hasMoved = origins.some((file) => !getSuppressedRules(file).every(isPluginRule));
      if (!hasMoved && !changes.some(({ file }) => getSuppressedRules(file).some(isPluginRule))) return [];
      const unused = MESSAGES.unusedSuppressions({ file: after.workspace.getDisplayPath(list) });
      return hasMoved ? [unused, MESSAGES.movedSuppressions()] : [unused];
    });
}
