import type { ToolDeclaration } from "./declaration.ts";
import { getCompiler } from "../compiler/compiler.ts";
import { resolvePath } from "../file-system/paths.ts";
import { findFlag, parseArguments } from "../project/commands/arguments.ts";
import type { EmbeddedEdit } from "../project/commands/embedded-text.ts";
import type { Invocation } from "../project/commands/invocations.ts";
import { removeWord, replaceWord } from "../project/commands/words.ts";
import type { Json } from "../project/json-document.ts";

/** The command of the package `@typescript/typescript6`. */
export const TYPESCRIPT_6_BINARY = "tsc6";

export const tsc: ToolDeclaration = {
  name: "tsc",
  role: "compiler",
  packages: ["typescript", "@typescript/native", "@typescript/native-preview"],
  binaries: ["tsc", "tsgo", TYPESCRIPT_6_BINARY],
  configFiles: /(^|\.)[jt]sconfig\b.*\.json$/,
};

/** An invocation of `tsc`. */
export interface CompilerCall {
  readonly invocation: Invocation;
  readonly cwd: string;
  /** Empty if it is given `sourceFiles` instead. */
  readonly tsconfigs: readonly string[];
  /** Paths or globs. */
  readonly sourceFiles: readonly string[];
  readonly isBuildMode: boolean;
  readonly isWatching: boolean;
  readonly emitsFiles: boolean;
  /** The compiler options that it sets, as a tsconfig in `cwd` would have them. */
  readonly flags: readonly (readonly [string, Json])[];
}

/** These flags do not affect the emitted files. */
const DRIVER_FLAGS = ["project", "watch", "pretty", "preserveWatchOutput"];

export const isPathOption = (key: string): boolean => /^out$|(File|Dir)$/.test(key);

export function parseAnyCompilerCall(invocation: Invocation): CompilerCall | undefined {
  if (!tsc.binaries.includes(invocation.binary)) return undefined;
  const ts = getCompiler();
  const { cwd } = invocation;
  const words = invocation.args.map(({ value }) => value);
  const isBuildMode = words[0] === "-b" || words[0] === "--build";
  const { options, fileNames } = ts.parseCommandLine(words.slice(Number(isBuildMode)));
  const hasSourceFiles = fileNames.length > 0 && !isBuildMode;
  const paths = (fileNames.length > 0 ? fileNames : [options.project ?? "."]).map((name) => resolvePath(cwd, name));
  const flags = Object.entries(options).flatMap(([key, value]) => {
    const matchesOptionValue = (word: Json): boolean =>
      JSON.stringify(ts.convertCompilerOptionsFromJson({ [key]: word }, "").options[key]) === JSON.stringify(value);
    const jsonValue =
      typeof value === "string" || typeof value === "boolean"
        ? value
        : words.flatMap((word) => [word, word.split(",")]).find(matchesOptionValue);
    return DRIVER_FLAGS.includes(key) || jsonValue === undefined ? [] : [[key, jsonValue] as const];
  });
  return {
    invocation,
    cwd,
    tsconfigs: hasSourceFiles
      ? []
      : paths.map((file) => resolvePath(file, file.endsWith(".json") ? "" : "tsconfig.json")),
    sourceFiles: hasSourceFiles ? paths : [],
    isBuildMode,
    isWatching: options.watch === true,
    emitsFiles: !(options.noEmit || options.version || options.showConfig || words.includes("--clean")),
    flags,
  };
}

/** Returns the call if `invocation` is one of `tsc` that emits files. */
export function parseCompilerCall(invocation: Invocation): CompilerCall | undefined {
  const call = parseAnyCompilerCall(invocation);
  return call?.emitsFiles ? call : undefined;
}

/** The flags with which tools that call the compiler, such as `nest build`, select a tsconfig. */
const TSCONFIG_FLAGS = ["-p", "-P", "--project", "--path", "--tsconfig"];

/** Returns the tsconfig file that a flag of `invocation` names. */
export function findTsconfigArgument({ args, cwd }: Invocation): string | undefined {
  const value = findFlag(parseArguments(args, { valueFlags: TSCONFIG_FLAGS }), ...TSCONFIG_FLAGS)?.value?.value;
  return value?.includes("tsconfig") && value.endsWith(".json") ? resolvePath(cwd, value) : undefined;
}

/** Returns the edits that set the option `key` of `call` to `value`, or remove it if `value` is undefined. */
export function editCompilerFlag(
  { invocation: { args }, flags }: CompilerCall,
  key: string,
  value: string | undefined,
): EmbeddedEdit[] {
  const isBoolean = flags.some(([name, current]) => name === key && typeof current === "boolean");
  return args.flatMap((word, index) => {
    // The compiler ignores the case of a flag, and accepts one dash or two.
    if (![`-${key}`, `--${key}`].some((name) => name.toLowerCase() === word.value.toLowerCase())) return [];
    const valueWords = args
      .slice(index + 1, index + 2)
      .filter((next) => !isBoolean || ["true", "false"].includes(next.value));
    return value === undefined
      ? [word, ...valueWords].map(removeWord)
      : valueWords.map((next) => replaceWord(next, value));
  });
}
