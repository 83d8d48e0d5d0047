import { resolvePath } from "../../../file-system/paths.ts";
import { findPackageManager, parseNpmConfig } from "../../../project/package-manager.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { getYamlValue, setYamlValue } from "../../engine/workspace/yaml-values.ts";
import type { CompilerRequirement } from "./compiler-requirements.ts";

const OVERRIDE_KEYS = [
  ["overrides", "typescript"],
  ["pnpm", "overrides", "typescript"],
  ["resolutions", "typescript"],
  ["resolutions", "**/typescript"],
];
const PNPM_PEER_KEYS = ["peerDependencyRules", "allowedVersions", "typescript"];

const getPnpmConfigFile = (root: string): string => resolvePath(root, "pnpm-workspace.yaml");

/** An override that refers to a dependency or a catalog follows it. */
const isLiteralRange = (value: unknown): boolean => typeof value === "string" && !/^(\$|catalog:)/.test(value);

/** Sets the existing overrides of `typescript` in the directory `root` to `range`. They would keep the old compiler. */
export function updateCompilerOverrides(snapshot: Snapshot, root: string, range: string): Snapshot {
  const manifest = new PackageEditor(snapshot, resolvePath(root, "package.json"));
  for (const keys of OVERRIDE_KEYS) if (isLiteralRange(manifest.get(keys))) manifest.set(keys, range);
  const pnpmConfig = getPnpmConfigFile(root);
  const pnpmKeys = ["overrides", "typescript"];
  return isLiteralRange(getYamlValue(snapshot, pnpmConfig, pnpmKeys))
    ? setYamlValue(manifest.toSnapshot(), pnpmConfig, pnpmKeys, range)
    : manifest.toSnapshot();
}

/**
 * Lets the install in `root` succeed although the peer ranges of `users` may exclude the TypeScript 6 in `range`. npm
 * fails on an unmet peer range, pnpm only if it is configured to, and Yarn and Bun never.
 */
export function allowUnmetPeers(
  snapshot: Snapshot,
  root: string,
  users: readonly CompilerRequirement[],
  range: string,
): Snapshot {
  const affected = users.filter(({ unmetPeerRange, isInstalled }) => unmetPeerRange !== undefined || !isInstalled);
  if (affected.length === 0) return snapshot;
  const manifest = new PackageEditor(snapshot, resolvePath(root, "package.json"));
  const manager = findPackageManager(manifest.file);
  if (manager === "npm" && manifest.get(["overrides", "typescript"]) === undefined) {
    if (manifest.get(["workspaces"]) === undefined) manifest.set(["overrides", "typescript"], "$typescript");
    // `$typescript` refers to a dependency of the root, which a workspace may lack or keep on its old version.
    else if (manifest.getDependencyRange("typescript") === range) manifest.set(["overrides", "typescript"], range);
    else for (const { name } of affected) manifest.set(["overrides", name, "typescript"], range);
  } else if (manager === "pnpm") {
    const pnpmConfig = getPnpmConfigFile(root);
    if (getYamlValue(snapshot, pnpmConfig, ["strictPeerDependencies"]) === true)
      return setYamlValue(snapshot, pnpmConfig, PNPM_PEER_KEYS, "6");
    if (parseNpmConfig(snapshot.getText(resolvePath(root, ".npmrc")))["strict-peer-dependencies"] === "true")
      manifest.set(["pnpm", ...PNPM_PEER_KEYS], "6");
  }
  return manifest.toSnapshot();
}
