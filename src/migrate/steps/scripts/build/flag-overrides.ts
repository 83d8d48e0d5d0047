import path from "node:path";
import { resolvePath, withSlashes } from "../../../../file-system/paths.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import type { Json } from "../../../../project/json-document.ts";
import { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { TsconfigEditor } from "../../../engine/workspace/tsconfig-editor.ts";
import { type CompilerCall, isPathOption } from "../../../../tools/tsc.ts";
import { findPrimaryCall } from "../../../engine/compiler-calls.ts";
import { type Bundle, resolveOutFile } from "../survey/survey.ts";

/** The environment variable through which a command gives the generated config extra flags for `tsc`. */
export const FLAGS_VARIABLE = "TSC_FLAGS";

/** Boolean options that affect only diagnostics, comments or source maps, and so mean the same for modules. */
const FORWARDED_OPTION =
  /^(removeComments|stripInternal|sourceMap|skip\w+|strict\w+|noImplicit(?!UseStrict)\w+|noUnused\w+|noUnchecked\w+|noFallthroughCasesInSwitch|noErrorTruncation|allowUn\w+|list\w+Files|listFiles|(extendedD|d)iagnostics|forceConsistentCasingInFileNames)$/;

export interface FlagOverrides {
  /** The arguments for Rollup that reproduce the flags. */
  readonly args: readonly string[];
  /** The options that no argument reproduces. */
  readonly unsupportedKeys: readonly string[];
}

/** Returns the options in which `call` differs from `tsconfig` once that has the flags of the primary call. */
function findDifferingOptions(snapshot: Snapshot, call: CompilerCall, tsconfig: string): Map<string, Json | undefined> {
  const primaryCall = findPrimaryCall(snapshot, tsconfig);
  const { workspace } = snapshot;
  const diskOptions = getRepository(workspace).tsconfigs.get(tsconfig)?.options ?? {};
  const diskEditor = new TsconfigEditor(new Snapshot(workspace), tsconfig);
  function getValue(from: CompilerCall | undefined, key: string): Json | undefined {
    const flag = from?.flags.find(([name]) => name === key)?.[1];
    if (typeof flag === "string" && isPathOption(key)) return resolvePath(from?.cwd ?? "", flag);
    if (key === "out" || key === "outFile") return resolveOutFile(diskOptions, tsconfig);
    const value = flag ?? (isPathOption(key) ? (diskOptions[key] as Json) : diskEditor.getDeclaredOption(key)?.value);
    return typeof value === "string" && !isPathOption(key) ? value.toLowerCase() : value;
  }
  const keys = [...call.flags, ...(primaryCall?.flags ?? [])].map(([key]) => key);
  const isDifferent = (key: string): boolean =>
    JSON.stringify(getValue(call, key)) !== JSON.stringify(getValue(primaryCall, key));
  return new Map(keys.filter(isDifferent).map((key) => [key, getValue(call, key)]));
}

/** Translates the flags of `call` for the Rollup command that builds `bundles`, all of one package, in `directory`. */
export function convertCompilerFlags(
  snapshot: Snapshot,
  call: CompilerCall,
  tsconfig: string,
  bundles: readonly Bundle[],
  directory: string,
): FlagOverrides {
  const args: string[] = [];
  const compilerFlags: string[] = [];
  const unsupportedKeys: string[] = [];
  for (const [key, value = false] of findDifferingOptions(snapshot, call, tsconfig)) {
    // An argument applies to every bundle of the config.
    if (bundles.length > 1) unsupportedKeys.push(key);
    else if ((key === "out" || key === "outFile") && typeof value === "string")
      args.push("--file", `./${withSlashes(path.relative(directory, value))}`.replace(/^\.\/(?!-)/, ""));
    else if (FORWARDED_OPTION.test(key) && typeof value === "boolean") {
      compilerFlags.push(value ? `--${key}` : `--${key} false`);
      if (key === "sourceMap") args.push(value ? "--sourcemap" : "--no-sourcemap");
    } else unsupportedKeys.push(key);
  }
  if (compilerFlags.length > 0) args.push("--environment", `${FLAGS_VARIABLE}:${compilerFlags.join(" ")}`);
  return { args, unsupportedKeys };
}
