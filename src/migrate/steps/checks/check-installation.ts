import { findInstalledPackage } from "../../../file-system/installed-packages.ts";
import { getDependencyNames, readManifest } from "../../../file-system/package-json.ts";
import { defineMessages } from "../../../text/messages.ts";
import { findInstalledManifest } from "../../engine/dependency-versions.ts";
import type { Migration } from "../../engine/migration.ts";
import { listChangedPackages } from "./changed-packages.ts";

const MESSAGES = defineMessages("installation", {
  missing:
    "These dependencies are not installed, so their types and exports are unknown, which causes type errors and can hide a blocker: {{names}}. Install them before you migrate.",
});

const MAX_LISTED_NAMES = 5;

/** Lists the dependencies that the changed packages declared before the migration, and that are not installed. */
export function reportMissingDependencies(migration: Migration): void {
  const missingNames = listChangedPackages(migration).flatMap(({ model: { file, directory } }) =>
    getDependencyNames({ ...readManifest(file), peerDependencies: {} }).filter(
      (name) => findInstalledManifest(file, name) === undefined && !findInstalledPackage(directory, name),
    ),
  );
  const names = [...new Set(missingNames)];
  if (names.length === 0) return;
  const omittedCount = names.length - MAX_LISTED_NAMES;
  const suffix = omittedCount > 0 ? [`and ${String(omittedCount)} more`] : [];
  migration.log.addCheck("skipped", MESSAGES.missing({ names: [...names.slice(0, MAX_LISTED_NAMES), ...suffix] }));
}
