import { resolvePath, isInstalled, isJavaScriptFile, isTypeScriptFile } from "../file-system/paths.ts";
import { type Flag, parseArguments, type ParsedArguments } from "../project/commands/arguments.ts";
import type { Invocation } from "../project/commands/invocations.ts";
import type { NpmScript } from "../project/commands/npm-scripts.ts";
import { createWordEmbedding, splitAssignment, splitWords } from "../project/commands/words.ts";
import { NODE_VALUE_FLAGS, PRELOAD_FLAGS } from "./node.ts";
import { findToolByBinary, isStaticSourceTool, isTypeScriptRunner } from "./queries.ts";

/** A path that an npm script passes to a program which may load it. */
export interface ScriptEntryPoint {
  /** Absolute. It may lack its extension, or be a glob. */
  readonly path: string;
  readonly script: NpmScript;
  readonly invocation: Invocation;
  /**
   * `node`: Node runs it with nothing preloaded. `loader`: it runs under a loader, a preload or another runtime.
   * `unknown`: it is any other argument.
   */
  readonly launcher: "node" | "loader" | "unknown";
}

export const LOADER_FLAGS = ["--loader", "--experimental-loader"];

const parseNodeArguments = ({ args }: Invocation): ParsedArguments =>
  parseArguments(args, { valueFlags: NODE_VALUE_FLAGS });

/** Returns the flags of `invocation` as Node parses them, including those in `NODE_OPTIONS`. */
export function getNodeFlags(invocation: Invocation): Flag[] {
  const options = invocation.environment.map(splitAssignment).findLast((variable) => variable?.name === "NODE_OPTIONS");
  const optionWords = options ? splitWords(createWordEmbedding(options.value)) : [];
  return [
    ...parseArguments(optionWords, { valueFlags: NODE_VALUE_FLAGS }).flags,
    ...parseNodeArguments(invocation).flags,
  ];
}

/** Returns the specifiers of the modules that `invocation` loads before its program. */
export function getPreloadedModules(invocation: Invocation): string[] {
  return getNodeFlags(invocation).flatMap(({ name, value }) =>
    value && PRELOAD_FLAGS.includes(name) ? value.value : [],
  );
}

function getLauncher(invocation: Invocation, program: string): ScriptEntryPoint["launcher"] {
  const tool = findToolByBinary(invocation.binary);
  if (tool && isTypeScriptRunner(tool)) return "loader";
  const isWatcher = tool?.role === "watcher";
  if (invocation.binary !== "node" && !isWatcher) return "unknown";
  // A watcher chooses a loader for TypeScript.
  const delegates = isWatcher && isTypeScriptFile(program);
  return delegates || getPreloadedModules(invocation).length > 0 ? "loader" : "node";
}

/** Whether Node itself has to strip the types of a file that `invocation` names. */
export function isNativeSourceCommand(invocation: Invocation): boolean {
  return parseNodeArguments(invocation).positionals.some(
    ({ value }) => isTypeScriptFile(value) && getLauncher(invocation, value) === "node",
  );
}

function findInvocationEntryPoints(script: NpmScript, invocation: Invocation): ScriptEntryPoint[] {
  const tool = findToolByBinary(invocation.binary);
  if (tool && isStaticSourceTool(tool)) return [];
  const { flags, positionals } = parseNodeArguments(invocation);
  const values = invocation.isWrapper ? [] : positionals.map(({ value }) => value);
  // The value of a flag that is not in `NODE_VALUE_FLAGS` is among the positionals, so the extension decides.
  const program =
    values.find((value) => isJavaScriptFile(value) || isTypeScriptFile(value) || isInstalled(`/${value}`)) ?? values[0];
  const otherPaths = [invocation.executable.value, ...values, ...flags.flatMap(({ value }) => value?.value ?? [])];
  const createEntryPoint = (value: string, launcher: ScriptEntryPoint["launcher"]): ScriptEntryPoint => ({
    path: resolvePath(invocation.cwd, value),
    script,
    invocation,
    launcher,
  });
  return [
    ...(program === undefined ? [] : [createEntryPoint(program, getLauncher(invocation, program))]),
    ...otherPaths.filter((value) => value !== program).map((value) => createEntryPoint(value, "unknown")),
  ];
}

export function findScriptEntryPoints(scripts: readonly NpmScript[]): ScriptEntryPoint[] {
  return scripts.flatMap((script) =>
    script.invocations.flatMap((invocation) => findInvocationEntryPoints(script, invocation)),
  );
}
