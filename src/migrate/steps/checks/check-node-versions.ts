import semver from "semver";
import { isPublishable } from "../../../analysis/graph/published-modules.ts";
import { getFeatureRange, type NodeFeature } from "../../../analysis/runtime/runtime.ts";
import { readManifest } from "../../../file-system/package-json.ts";
import { getDirectory, isInside, isTypeScriptFile } from "../../../file-system/paths.ts";
import { DOCKERFILE_PATH } from "../../../project/commands/command-files.ts";
import { findReachableScripts } from "../../../project/commands/npm-scripts.ts";
import { defineMessages } from "../../../text/messages.ts";
import { parseCommandFile, parseScripts } from "../../../tools/commands.ts";
import { isNativeSourceCommand } from "../../../tools/script-entry-points.ts";
import {
  findNodeVersionSettings,
  type NodeVersionSetting,
  parseNodeVersionRange,
} from "../../../tools/node-versions.ts";
import { isTestFile } from "../../../tools/test-files.ts";
import type { Migration } from "../../engine/migration.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { FOREIGN_DIRECTORY } from "../node/scope.ts";
import { SCRIPT_NAME } from "../node/builds/commonjs/script-source.ts";
import { type ChangedPackage, listChangedPackages } from "./changed-packages.ts";

const MESSAGES = defineMessages("node-versions", {
  tooOld: ({ requirement, minimum, settings }: { requirement: string; minimum: string; settings: string[] }) =>
    `Node is too old for ${requirement}, which needs ${minimum}, in ${settings.join(", ")}. Raise the version there.`,
  oldDeployment: "{{requirement}} needs Node {{minimum}}, so the program would fail with this version. Raise it",
  recentEnough: "No configured version of Node is too old for the result.",
});

interface Requirement {
  readonly description: string;
  readonly range: string;
}

const TYPE_STRIPPING: Requirement = { description: "running the sources", range: "^22.18.0 || >=23.6.0" };

/** Matches the code that the migration writes for each feature. */
const FEATURE_CODE: readonly (readonly [NodeFeature, RegExp])[] = [
  ["import.meta.dirname", /\bimport\.meta\.(dirname|filename)\b/],
  ["import.meta.main", /\bimport\.meta\.main\b/],
  ["import attributes", /\bwith:? \{ type: ["']json/],
];

/** Returns the features of Node that the package's built output uses only after the migration. */
function findOutputFeatures({ snapshot, input }: Migration, changed: ChangedPackage): NodeFeature[] {
  const { model, changedFiles } = changed;
  // The script replaces each of these features.
  if (model.scripts.some(({ source }) => source.text.includes(SCRIPT_NAME))) return [];
  const sources = changedFiles.filter(
    (file) => isTypeScriptFile(file) && !isTestFile(file.slice(model.directory.length)),
  );
  return FEATURE_CODE.filter(([, code]) =>
    sources.some((file) => code.test(snapshot.getText(file) ?? "") && !code.test(input.original.getText(file) ?? "")),
  ).map(([feature]) => feature);
}

function isTooOld(setting: NodeVersionSetting, { range: required }: Requirement): boolean {
  const range = parseNodeVersionRange(setting);
  if (range === undefined) return false;
  if (setting.kind !== "supported") return !semver.intersects(range, required);
  return range.split("||").some((part) => !semver.satisfies(semver.minVersion(part) ?? "0.0.0", required));
}

/** Returns the settings in the packages' own files and in the directories above them. */
function findSettings({ snapshot }: Migration, packages: readonly ChangedPackage[]): NodeVersionSetting[] {
  const repository = getRepository(snapshot.workspace);
  const isApplicable = (file: string): boolean =>
    packages.some(
      ({ model: { directory, file: manifest } }) =>
        isInside(getDirectory(file).replace(/\/\.(github|circleci)(\/.*)?$/, ""), manifest) ||
        (repository.getPackage(file).directory === directory && !FOREIGN_DIRECTORY.test(file.slice(directory.length))),
    );
  return [...repository.files]
    .filter(isApplicable)
    .flatMap((file) => findNodeVersionSettings(file, (other) => snapshot.getText(other)));
}

/** Whether the commands of `dockerfile` start a TypeScript file with Node itself, directly or through an npm script. */
function hasNativeSourceCommand(snapshot: Snapshot, dockerfile: string): boolean {
  const manifest = new PackageEditor(snapshot, dockerfile);
  const scripts = parseScripts(manifest);
  const ownInvocations = parseCommandFile(
    { file: dockerfile, text: snapshot.getText(dockerfile) ?? "" },
    scripts.map(({ name }) => name),
  );
  const calledScripts = ownInvocations
    .flatMap(({ scriptCalls }) => scriptCalls)
    .flatMap(({ pattern }) => findReachableScripts(scripts, pattern));
  return [...ownInvocations, ...calledScripts.flatMap(({ invocations }) => invocations)].some(isNativeSourceCommand);
}

/**
 * Whether `requirement` is new to code that runs with `setting` outside development: in an image, as an action, or for
 * the users of a package. Elsewhere the project's own developers see the failure, and raise the version.
 */
function isDeploymentAffected(
  { snapshot, input }: Migration,
  { file, kind }: NodeVersionSetting,
  requirement: Requirement,
): boolean {
  const isImage = DOCKERFILE_PATH.test(file);
  if (requirement === TYPE_STRIPPING)
    return isImage && hasNativeSourceCommand(snapshot, file) && !hasNativeSourceCommand(input.original, file);
  return isImage || kind === "action" || (kind === "supported" && isPublishable(readManifest(file)));
}

function reportOldSettings(
  migration: Migration,
  settings: readonly NodeVersionSetting[],
  requirement: Requirement,
): void {
  const { snapshot, log } = migration;
  const minimum = requirement.range.replace(/\^|>=|\.0\b(?!\.)/g, "").replace("||", "or");
  const args = { requirement: requirement.description, minimum };
  const locations = new Set<string>();
  for (const setting of settings) {
    const { file, line, value } = setting;
    if (isDeploymentAffected(migration, setting, requirement))
      log.addBlockers(snapshot, {
        rule: "node",
        file,
        line,
        name: `Node ${value}`,
        reason: MESSAGES.oldDeployment(args),
      });
    else locations.add(`${snapshot.workspace.getDisplayPath(file)}:${String(line)} (${value})`);
  }
  if (locations.size > 0) log.addCheck("done", MESSAGES.tooOld({ ...args, settings: [...locations] }));
}

/** Reports each setting that selects a version of Node which is too old to run the sources or the built output. */
export function checkNodeVersions(migration: Migration): void {
  const packages = listChangedPackages(migration);
  const settings = findSettings(migration, packages);
  const features = new Set(packages.flatMap((changed) => findOutputFeatures(migration, changed)));
  const outputRequirements = [...features].map((feature) => ({
    description: `${feature} in the built output`,
    range: getFeatureRange(feature),
  }));
  let hasOldSetting = false;
  for (const requirement of [TYPE_STRIPPING, ...outputRequirements]) {
    const oldSettings = settings.filter(
      (setting) => (setting.kind !== "action" || requirement !== TYPE_STRIPPING) && isTooOld(setting, requirement),
    );
    reportOldSettings(migration, oldSettings, requirement);
    hasOldSetting ||= oldSettings.length > 0;
  }
  if (settings.length > 0 && !hasOldSetting) migration.log.addCheck("done", MESSAGES.recentEnough());
}
