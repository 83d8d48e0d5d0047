/* If no command calls the compiler, only the `prepack` hook can run the generated script. */
import type { Invocation } from "../../../../../project/commands/invocations.ts";
import { parseNpmConfig } from "../../../../../project/package-manager.ts";
import { getWordLocation } from "../../../../../project/commands/words.ts";
import { defineMessages } from "../../../../../text/messages.ts";
import { PackageModel } from "../../../../../tools/package-model.ts";
import type { FileLocation } from "../../../../engine/outcome.ts";
import { getRepository } from "../../../../engine/repository/repository.ts";
import type { SnapshotToolContext } from "../../../../engine/tool-context.ts";
import { PackageEditor } from "../../../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../../../engine/workspace/snapshot.ts";
import { getYamlValue } from "../../../../engine/workspace/yaml-values.ts";
import { selectScripts } from "../../../verify/select-scripts.ts";

const MESSAGES = defineMessages("generated-script", {
  disabledHooks:
    'no command calls the compiler, so only "prepack" would run the generated script that finishes the build, and this setting skips it. Add a "build" script that calls tsc',
  unknownCompiler:
    "this script builds without a call of tsc, so the generated script that finishes the build cannot follow one. Call tsc in an npm script",
});

const PACKING_COMMANDS = ["pack", "publish"];

/** Returns the location of a setting or a flag in the repository with which packing skips the hooks of package.json. */
function findDisabledHooks(snapshot: Snapshot, invocations: readonly Invocation[]): FileLocation | undefined {
  for (const directory of [new PackageEditor(snapshot).directory, getRepository(snapshot.workspace).root]) {
    const npmConfig = `${directory}/.npmrc`;
    if (parseNpmConfig(snapshot.getText(npmConfig))["ignore-scripts"] === "true") return { file: npmConfig, line: 1 };
    const pnpmConfig = `${directory}/pnpm-workspace.yaml`;
    if (getYamlValue(snapshot, pnpmConfig, ["ignoreScripts"]) === true) return { file: pnpmConfig, line: 1 };
  }
  const flag = invocations
    .filter(({ args }) => args.some(({ value }) => PACKING_COMMANDS.includes(value)))
    .flatMap(({ args }) => args)
    .find(({ value }) => value === "--ignore-scripts" || value === "--ignore-scripts=true");
  return flag && getWordLocation(flag);
}

/** Blocks if the hook may be skipped, or would overwrite the output of another build. */
export function checkPrepackHook(context: SnapshotToolContext, invocations: readonly Invocation[]): void {
  const { file, text } = new PackageEditor(context.snapshot);
  const build = selectScripts([new PackageModel(file, text)], []).selected.find(({ isBuild }) => isBuild)?.script;
  const setting = findDisabledHooks(context.snapshot, invocations);
  if (build) context.reportBlocker({ file, line: build.line }, build.name, MESSAGES.unknownCompiler());
  else if (setting) context.reportBlocker(setting, "ignore-scripts", MESSAGES.disabledHooks());
}
