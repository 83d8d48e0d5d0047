import path from "node:path";
import { applyEmbeddedEdits } from "../../../../project/commands/embedded-text.ts";
import type { Invocation } from "../../../../project/commands/invocations.ts";
import { findReachableScripts, parseScriptTexts } from "../../../../project/commands/npm-scripts.ts";
import { getRawText } from "../../../../project/commands/words.ts";
import { resolvePath, getDirectory } from "../../../../file-system/paths.ts";
import type { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import { parseScripts } from "../../../../tools/commands.ts";
import type { CommandMigration, PackageBuild } from "./commands.ts";

/** Replaces `tsc` with the Rollup command in every npm script of `manifest` that compiled one of the bundles. */
export function replaceCompiler(manifest: PackageEditor, migration: CommandMigration, original: PackageEditor): void {
  const { file, directory } = manifest;
  for (const name of ["main", "browser", "bin"]) {
    const value = original.get([name]);
    const targets = typeof value === "string" ? [value] : original.getEntries(name).map(([, target]) => target);
    for (const target of targets)
      migration.checkOutputReference(resolvePath(directory, target), { file, line: original.getLine([name]), name });
  }
  for (const { name, source, invocations } of parseScripts({ file, text: original.text })) {
    const editedManifest = applyEmbeddedEdits(migration.rewrite(invocations, "")).get(file);
    if (editedManifest === undefined) continue;
    // `manifest` may have other edits, so only this script is copied to it.
    const edited = parseScriptTexts({ file, text: editedManifest }).get(name) ?? source;
    manifest.set(["scripts", name], edited.text);
  }
}

/** Whether `invocation` runs `file`: as its program, as an argument, or as the default config of a task runner. */
function doesRunFile({ binary, executable, args, cwd }: Invocation, file: string): boolean {
  const isDefaultConfig = getDirectory(file) === cwd && path.parse(file).name.toLowerCase() === `${binary}file`;
  return isDefaultConfig || [executable, ...args].some(({ value }) => resolvePath(cwd, value) === file);
}

/** Ensures that `npm run build` builds the bundles, and that some script watches. `buildFiles` build them already. */
export function addScripts({ manifest, command, mustBuildFirst }: PackageBuild, buildFiles: readonly string[]): void {
  const scripts = parseScripts({ file: manifest.file, text: manifest.text });
  const printInvocation = ({ binary, args }: Invocation): string => [binary, ...args.map(getRawText)].join(" ");
  const isBuild = (invocation: Invocation): boolean =>
    `${printInvocation(invocation)} --`.startsWith(`${command} --`) ||
    buildFiles.some((file) => doesRunFile(invocation, file));
  if (!findReachableScripts(scripts, "build").some(({ invocations }) => invocations.some(isBuild))) {
    const build = scripts.find(({ name }) => name === "build");
    const commands = build ? [command, build.source.text] : [command];
    if (build?.invocations[0]?.binary === "rollup" && !mustBuildFirst) commands.reverse();
    manifest.set(["scripts", "build"], commands.join(" && "));
  }
  const isWatch = (invocation: Invocation): boolean => printInvocation(invocation).startsWith(`${command} --watch`);
  if (scripts.some(({ invocations }) => invocations.some(isWatch))) return;
  let watchName = "watch";
  while (scripts.some(({ name }) => name === watchName)) watchName += ":bundle";
  manifest.set(["scripts", watchName], `${command} --watch`);
}
