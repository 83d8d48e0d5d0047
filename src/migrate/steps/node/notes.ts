import { defineMessages, type Message } from "../../../text/messages.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import type { Migration } from "../../engine/migration.ts";
import { SCRIPTS_ENTRY } from "../../engine/shared-state.ts";
import { PACKAGE_ANALYSIS } from "./analyze-package.ts";
import { resolveMain } from "./repository/manifest.ts";
import type { PackageScope } from "./scope.ts";
import { SOURCE_REWRITER } from "./source-steps.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";

const MESSAGES = defineMessages("notes", {
  upgradedTypeScript: "Node's options need TypeScript 5.8, so package.json has a newer compiler. Install it.",
  upgradedNodeTypes: "The sources now need a newer @types/node, which package.json has. Install it.",
  publishBuild: "Node does not strip types under node_modules, so continue to publish the build output.",
});

const PUBLISHING_FIELDS = ["files", "exports", "bin", "types", "typings", "publishConfig"];

/**
 * `npm init` adds `name` and `main` to every application, so those fields alone do not indicate a published package.
 */
function isPublished(scope: PackageScope, manifest: PackageEditor): boolean {
  if (manifest.get(["private"]) === true || manifest.get(["name"]) === undefined) return false;
  if (PUBLISHING_FIELDS.some((field) => manifest.get([field]) !== undefined)) return true;
  const main = manifest.get(["main"]);
  return typeof main === "string" && resolveMain(scope, main) !== undefined;
}

/** Returns what the changes to package.json require of the user. */
function getManifestNotes(scope: PackageScope, original: Snapshot, result: Snapshot): Message[] {
  const before = new PackageEditor(original);
  const after = new PackageEditor(result);
  const notes: Message[] = [];
  if (before.getDependencyRange("typescript") !== after.getDependencyRange("typescript"))
    notes.push(MESSAGES.upgradedTypeScript());
  if (before.getDependencyRange("@types/node") !== after.getDependencyRange("@types/node"))
    notes.push(MESSAGES.upgradedNodeTypes());
  return isPublished(scope, before) ? [...notes, MESSAGES.publishBuild()] : notes;
}

/** Logs the command that runs the program, and the follow-up actions for the user. */
export function describeResult(migration: Migration): void {
  const { snapshot, log, input } = migration;
  const { entries, scope } = migration.get(PACKAGE_ANALYSIS);
  log.commands = { run: entries.getRunCommand(migration.find(SCRIPTS_ENTRY), migration.get(SOURCE_REWRITER).roots) };
  if (snapshot.getFileChanges().length > 0)
    for (const note of getManifestNotes(scope, input.original, snapshot)) log.addNote(note);
}
