import path from "node:path";
import { resolvePath } from "../../file-system/paths.ts";
import type { Range } from "../../text/range.ts";
import type { EmbeddedText } from "./embedded-text.ts";
import { createWordEmbedding, parseSimpleCommands, type Word } from "./words.ts";

/** One program that a command starts. A wrapper and the program that it wraps are two invocations. */
export interface Invocation {
  /** The program's name, without a directory, an extension or a version: `tsc` for `./node_modules/.bin/tsc.cmd`. */
  readonly binary: string;
  readonly executable: Word;
  readonly args: readonly Word[];
  /** The `NAME=value` words that apply to it, its wrappers' included. */
  readonly environment: readonly Word[];
  readonly cwd: string;
  /** The invocation that starts this one. */
  readonly wrapper: Invocation | undefined;
  /** The range of `executable`, with a runner such as `npx` before it. Replace this to run another program. */
  readonly programRange: Range;
  /** The range of the whole simple command in `executable.source`, with its assignments and inline wrappers. */
  readonly commandRange: Range;
  readonly redirectTargets: readonly Word[];
  /** The npm scripts that it runs. */
  readonly scriptCalls: readonly ScriptCall[];
  /** Whether it only starts other invocations or scripts. */
  readonly isWrapper: boolean;
}

export interface ScriptCall {
  /** A script's name, or a glob of names such as `build:*`. */
  readonly pattern: string;
  /** The directory of the package. Undefined if the call selects packages of the workspace. */
  readonly directory: string | undefined;
  /** The arguments that are appended to the script. */
  readonly args: readonly Word[];
}

/** What a wrapper starts. */
export interface WrappedCommands {
  /** A command that is written as the wrapper's last arguments. */
  readonly words?: readonly Word[];
  /** Commands that are each one quoted argument. */
  readonly strings?: readonly Word[];
  readonly scriptCalls?: readonly ScriptCall[];
  readonly environment?: readonly Word[];
  readonly cwd?: string;
  /** It only locates a package's binary, as `npx` does. */
  readonly isPackageRunner?: boolean;
}

export interface WrapperContext {
  readonly cwd: string;
  /** The scripts of the package, which Yarn and pnpm prefer to a binary of the same name. */
  readonly scriptNames: readonly string[];
}

/** Returns what a program starts when it is given `args`, or undefined if it starts nothing. */
export type CommandWrapper = (args: readonly Word[], context: WrapperContext) => WrappedCommands | undefined;

export interface CommandContext extends WrapperContext {
  readonly wrappers: ReadonlyMap<string, CommandWrapper>;
}

type InheritedFields = Pick<Invocation, "environment" | "wrapper" | "commandRange" | "redirectTargets">;

function getBinaryName(executable: string): string {
  const name = path.posix.basename(executable).replace(/(?<=.)@.*/, "");
  // A script of the project keeps its extension, so that `./tsc.js` is not taken for the compiler.
  return name.replace(executable.includes("node_modules/") ? /\.(cmd|exe|[cm]?js)$/ : /\.(cmd|exe)$/, "");
}

function unwrapCommand(
  words: readonly Word[],
  inherited: InheritedFields,
  context: CommandContext,
  runnerStart?: number,
): Invocation[] {
  const [executable, ...args] = words;
  if (!executable) return [];
  const binary = getBinaryName(executable.value);
  const wrapped = context.wrappers.get(binary)?.(args, context);
  const invocation: Invocation = {
    ...inherited,
    binary,
    executable,
    args,
    cwd: context.cwd,
    programRange: [runnerStart ?? executable.range[0], executable.range[1]],
    scriptCalls: wrapped?.scriptCalls ?? [],
    isWrapper: wrapped !== undefined,
  };
  if (!wrapped) return [invocation];

  const innerContext = { ...context, cwd: wrapped.cwd ?? context.cwd };
  const environment = [...inherited.environment, ...(wrapped.environment ?? [])];
  const inner = { ...inherited, environment, wrapper: invocation };
  const innerRunnerStart = wrapped.isPackageRunner ? invocation.programRange[0] : undefined;
  return [
    invocation,
    ...unwrapCommand(wrapped.words ?? [], inner, innerContext, innerRunnerStart),
    ...(wrapped.strings ?? []).flatMap((word) =>
      parseNested(createWordEmbedding(word), innerContext, invocation, environment),
    ),
  ];
}

function parseNested(
  source: EmbeddedText,
  context: CommandContext,
  wrapper: Invocation | undefined,
  outerEnvironment: readonly Word[],
): Invocation[] {
  // Keyed by subshell. The key `source` stands for the shell itself.
  const workingDirectories = new Map<object, string>();
  return parseSimpleCommands(source).flatMap(({ range, assignments, words, redirectTargets, subshells }) => {
    const shells = [source, ...subshells];
    const cwd = shells.map((shell) => workingDirectories.get(shell)).findLast(Boolean) ?? context.cwd;
    const [executable, directory] = words;
    if (executable?.value === "cd" && directory) {
      workingDirectories.set(subshells.at(-1) ?? source, resolvePath(cwd, directory.value));
    }
    const environment = [...outerEnvironment, ...assignments];
    return unwrapCommand(words, { environment, wrapper, commandRange: range, redirectTargets }, { ...context, cwd });
  });
}

/** Returns every program that a shell text starts, in source order, each wrapper before what it wraps. */
export function parseInvocations(source: EmbeddedText, context: CommandContext): Invocation[] {
  return parseNested(source, context, undefined, []);
}
