import semver from "semver";
import { findInstalledPackage } from "../../../../file-system/installed-packages.ts";
import { resolvePath } from "../../../../file-system/paths.ts";
import { defineMessages } from "../../../../text/messages.ts";
import {
  MINIMUM_VERSIONS_FOR_TYPESCRIPT_6,
  PEER_RANGE_ENFORCERS,
  VERSIONS_WORKING_WITH_TYPESCRIPT_6,
} from "../../../../tools/catalog/compiler-users.ts";
import { PackageModel } from "../../../../tools/package-model.ts";
import {
  findInstalledManifest,
  findPeerRanges,
  getLatestVersion,
  readInstalledManifest,
} from "../../../engine/dependency-versions.ts";
import type { Migration } from "../../../engine/migration.ts";
import type { FileLocation, MigrationBlocker } from "../../../engine/outcome.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import { findCompilerPackage, PackageEditor } from "../../../engine/workspace/package-editor.ts";
import { canLoadCompiler, findToolScript } from "./compiler-peers.ts";

const MESSAGES = defineMessages("consumers", {
  belowMinimumVersion:
    "{{name}} {{version}} loads the compiler, and is too old for the TypeScript 6 that it would get. Upgrade it to {{minimum}} or later first",
  verifiableVersion:
    '{{name}} {{version}} loads the compiler, and TypeScript 6 can break it. Upgrade it to {{minimum}} or later first. {{flags}} runs the script "{{script}}", and clears this blocker if it passes',
  outdatedPeerRange:
    "{{name}} {{version}} works only with TypeScript {{range}}, and would get TypeScript 6. First upgrade it to a release whose peer range includes 6, or remove it",
  verifiablePeerRange:
    '{{name}} {{version}} loads the compiler and supports TypeScript {{range}}, so TypeScript 6 can break it. Upgrade it first. {{flags}} runs the script "{{script}}", and clears this blocker if it passes',
  unverifiablePeerRange:
    "{{name}} {{version}} loads the compiler and supports TypeScript {{range}}, so TypeScript 6 can break it. First upgrade it to a release whose peer range includes 6, or remove it",
  overriddenPeer:
    "{{name}} {{version}} works with TypeScript 6, but its peer range is {{range}}, which the install ignores or warns about. Update {{name}}.",
});

/** Returns the installed version of the dependency `name`, or else its declared range. */
function getVersionRange(manifest: PackageEditor, name: string): string | undefined {
  const range = findInstalledPackage(manifest.directory, name)?.version ?? manifest.getDependencyRange(name);
  return range !== undefined && semver.validRange(range) !== null ? range : undefined;
}

/** The script that runs a tool, and the flags with which `--verify` runs that script. */
type Verification = Readonly<Record<"script" | "flags", string>>;

function findVerification(manifest: PackageEditor, name: string): Verification | undefined {
  const installedFile = findInstalledManifest(manifest.file, name);
  const script = installedFile && findToolScript(new PackageModel(manifest.file, manifest.text), installedFile);
  if (!script) return undefined;
  return { script: script.name, flags: script.isDefault ? "--verify" : `--verify --verify-script ${script.name}` };
}

function describeIncompatibility(
  manifest: PackageEditor,
  name: string,
  version: string,
  peerRange: string | undefined,
  oldCompiler: string | undefined,
): Pick<MigrationBlocker, "reason" | "verifiableScript"> | undefined {
  // TypeScript 5 removed deprecated parts of the API. `reportUnmetPeer` handles a tool that runs with 5.
  const firstAffected = PEER_RANGE_ENFORCERS.includes(name) ? getLatestVersion("typescript", "6") : "5.0.0";
  if (oldCompiler !== undefined && semver.subset(oldCompiler, `>=${firstAffected}`)) return undefined;
  const minimum = MINIMUM_VERSIONS_FOR_TYPESCRIPT_6.get(name);
  if (minimum !== undefined) {
    if (semver.intersects(version, `>=${minimum}`)) return undefined;
    const verification = findVerification(manifest, name);
    const args = { name, version, minimum };
    return verification
      ? { reason: MESSAGES.verifiableVersion({ ...args, ...verification }), verifiableScript: verification.script }
      : { reason: MESSAGES.belowMinimumVersion(args) };
  }
  if (peerRange === undefined || semver.validRange(peerRange) === null) return undefined;
  return semver.intersects(peerRange, `>=${firstAffected}`)
    ? undefined
    : { reason: MESSAGES.outdatedPeerRange({ name, version, range: peerRange }) };
}

/**
 * Reports the dependency `name` of `manifest` if its `peerRange` excludes TypeScript 6 and 7. It is a blocker, unless the
 * tool is known to work or only its declarations need the compiler, which the type check covers.
 */
function reportUnmetPeer(
  { snapshot, log }: Migration,
  manifest: PackageEditor,
  location: FileLocation,
  name: string,
  peerRange: string,
): void {
  const installedFile = findInstalledManifest(manifest.file, name);
  const compilers = ["6", "7"].map((major) => getLatestVersion("typescript", major));
  if (installedFile === undefined || semver.validRange(peerRange) === null) return;
  if (semver.maxSatisfying(compilers, peerRange) !== null) return;
  const version = readInstalledManifest(manifest, name)?.version ?? "";
  const workingRange = VERSIONS_WORKING_WITH_TYPESCRIPT_6.get(name);
  const args = { name, version, range: peerRange };
  if (
    (workingRange !== undefined && semver.satisfies(version, workingRange)) ||
    !canLoadCompiler(name, installedFile)
  ) {
    log.addNote(MESSAGES.overriddenPeer(args));
    return;
  }
  const verification = findVerification(manifest, name);
  const reason = verification
    ? MESSAGES.verifiablePeerRange({ ...args, ...verification })
    : MESSAGES.unverifiablePeerRange(args);
  log.addBlockers(snapshot, { rule: "typescript7", ...location, name, reason, verifiableScript: verification?.script });
}

/** Blocks on each dependency that may not work with the TypeScript 6 that `--to typescript7` installs for it. */
export function checkCompilerUsers(migration: Migration): void {
  const { snapshot, log, input } = migration;
  // A package that the migration does not change can use the compiler of an ancestor.
  for (const directory of getRepository(snapshot.workspace).packages.keys()) {
    const manifest = new PackageEditor(snapshot, resolvePath(directory, "package.json"));
    const oldOwner = findCompilerPackage(input.original, manifest.file);
    const newOwner = findCompilerPackage(snapshot, manifest.file);
    if (newOwner?.getDependencyRange("typescript") === oldOwner?.getDependencyRange("typescript")) continue;
    const oldCompiler = getVersionRange(oldOwner ?? new PackageEditor(input.original, manifest.file), "typescript");
    const wasOnTypeScript6 = oldCompiler !== undefined && semver.subset(oldCompiler, ">=6.0.0");
    const peerRanges = findPeerRanges(manifest, "typescript");
    for (const list of ["dependencies", "devDependencies"]) {
      for (const [name] of manifest.getEntries(list)) {
        const peerRange = peerRanges.get(name);
        if (peerRange === undefined && !MINIMUM_VERSIONS_FOR_TYPESCRIPT_6.has(name)) continue;
        const version = getVersionRange(manifest, name) ?? "*";
        const incompatibility = describeIncompatibility(manifest, name, version, peerRange, oldCompiler);
        const location = { file: manifest.file, line: manifest.getLine([list, name]) };
        if (incompatibility) log.addBlockers(snapshot, { rule: "typescript7", ...location, name, ...incompatibility });
        else if (peerRange !== undefined && !wasOnTypeScript6)
          reportUnmetPeer(migration, manifest, location, name, peerRange);
      }
    }
  }
}
