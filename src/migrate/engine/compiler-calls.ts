import { resolvePath } from "../../file-system/paths.ts";
import { parseScripts } from "../../tools/commands.ts";
import { type CompilerCall, isPathOption, parseCompilerCall } from "../../tools/tsc.ts";
import { getRepository } from "./repository/repository.ts";
import type { Snapshot } from "./workspace/snapshot.ts";
import { TsconfigEditor } from "./workspace/tsconfig-editor.ts";

/** Returns the call whose flags become options of `tsconfig`: the one in the script `build`, or else the first. */
export function findPrimaryCall(snapshot: Snapshot, tsconfig: string): CompilerCall | undefined {
  const file = resolvePath(getRepository(snapshot.workspace).getPackage(tsconfig).directory, "package.json");
  return parseScripts({ file, text: snapshot.getText(file) ?? "{}" })
    .toSorted((a, b) => Number(b.name === "build") - Number(a.name === "build"))
    .flatMap(({ invocations }) => invocations.flatMap((invocation) => parseCompilerCall(invocation) ?? []))
    .find(({ tsconfigs }) => tsconfigs.includes(tsconfig));
}

/**
 * Copies the compiler flags of the build script into `tsconfig`, since they are part of the project's configuration.
 */
export function moveScriptFlagsToTsconfig(snapshot: Snapshot, tsconfig: string): Snapshot {
  const call = findPrimaryCall(snapshot, tsconfig);
  if (!call?.flags.length) return snapshot;
  const editor = new TsconfigEditor(snapshot, tsconfig);
  for (const [key, value] of call.flags) {
    const isPath = typeof value === "string" && isPathOption(key);
    editor.setOption(key, isPath ? editor.getRelativePath(resolvePath(call.cwd, value)) : value);
  }
  return editor.toSnapshot();
}
