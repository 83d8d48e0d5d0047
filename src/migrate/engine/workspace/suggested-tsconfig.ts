import { isFile, readText } from "../../../file-system/disk.ts";
import { getDirectory, isInside, resolvePath } from "../../../file-system/paths.ts";
import { parseScripts } from "../../../tools/commands.ts";
import { type CompilerCall, parseCompilerCall } from "../../../tools/tsc.ts";

/** Differs from `tsc --init`, whose `moduleDetection` treats every script as a module and so hides its globals. */
export const SUGGESTED_TSCONFIG = `{
  "compilerOptions": { "target": "es2017", "strict": false, "rootDir": ".", "outDir": "dist" },
  "include": ["**/*.ts", "**/*.tsx"]
}`;

export interface ScriptCall {
  readonly script: string;
  readonly call: CompilerCall;
}

/** Returns the calls of `tsc` that the scripts of the package in `directory` make there, those of `build` first. */
function findScriptCalls(directory: string): ScriptCall[] {
  const file = resolvePath(directory, "package.json");
  return parseScripts({ file, text: readText(file) ?? "{}" })
    .toSorted((a, b) => Number(b.name === "build") - Number(a.name === "build"))
    .flatMap(({ name, invocations }) =>
      invocations.flatMap((invocation) => {
        const call = parseCompilerCall(invocation);
        return call?.cwd === directory ? { script: name, call } : [];
      }),
    );
}

export function findFileArgumentCalls(directory: string): ScriptCall[] {
  return findScriptCalls(directory).filter(({ call }) => call.sourceFiles.length > 0);
}

/** Returns the main tsconfig that the scripts of the package in `directory` build, if all are in one subdirectory. */
export function findScriptTsconfig(directory: string): string | undefined {
  const tsconfigs = findScriptCalls(directory)
    .flatMap(({ call }) => call.tsconfigs)
    .filter((file) => isInside(directory, file) && isFile(file));
  if (new Set(tsconfigs.map(getDirectory)).size !== 1) return undefined;
  return tsconfigs.find((file) => file.endsWith("/tsconfig.json")) ?? tsconfigs[0];
}
