import { findFlag, parseArguments } from "./arguments.ts";
import type { CommandWrapper, ScriptCall } from "./invocations.ts";
import { PACKAGE_MANAGER_WRAPPERS } from "./package-manager-commands.ts";
import type { Word } from "./words.ts";

/** Creates the wrapper of a program that takes its own flags, and then a command. */
export function createPrefixWrapper(valueFlags: readonly string[] = []): CommandWrapper {
  return (args) => ({ words: parseArguments(args, { valueFlags, stopsAtPositional: true }).positionals });
}

/** Creates the wrapper of a program that takes its own flags, one operand such as a user name, and then a command. */
function createOperandWrapper(valueFlags: readonly string[] = []): CommandWrapper {
  return (args) => ({ words: parseArguments(args, { valueFlags, stopsAtPositional: true }).positionals.slice(1) });
}

function splitEnvironment(args: readonly Word[]): { environment: Word[]; words: Word[] } {
  const { positionals } = parseArguments(args, { valueFlags: ["-u", "--unset"], stopsAtPositional: true });
  const commandIndex = positionals.findIndex(({ value }) => !/^\w+=/.test(value));
  const environment = positionals.slice(0, commandIndex < 0 ? undefined : commandIndex);
  return { environment, words: positionals.slice(environment.length) };
}

const unwrapEnvironmentShell: CommandWrapper = (args) => {
  const { environment, words } = splitEnvironment(args);
  return words.length === 1 ? { environment, strings: words } : { environment, words };
};

const unwrapShell: CommandWrapper = (args) => {
  const { flags, positionals } = parseArguments(args, { valueFlags: ["-o"], stopsAtPositional: true });
  return flags.some(({ name }) => /^-\w*c$/.test(name)) ? { strings: positionals.slice(0, 1) } : undefined;
};

const CONCURRENTLY_VALUE_FLAGS = `-c --prefix-colors -m --max-processes -n --names -p --prefix -l --prefix-length -s
  --success -t --timestamp-format --hide --kill-signal --name-separator --restart-after --restart-tries`.split(/\s+/);

const unwrapConcurrently: CommandWrapper = (args, { cwd }) => {
  const { positionals } = parseArguments(args, { valueFlags: CONCURRENTLY_VALUE_FLAGS });
  const strings: Word[] = [];
  const scriptCalls: ScriptCall[] = [];
  for (const word of positionals) {
    const pattern = /^(?:npm|pnpm|yarn|bun|node):(\S+)/.exec(word.value)?.[1];
    if (pattern === undefined) strings.push(word);
    // Its `*` also matches a colon.
    else scriptCalls.push({ pattern: pattern.replace("*", "**"), directory: cwd, args: [] });
  }
  return { strings, scriptCalls };
};

const unwrapScriptRunner: CommandWrapper = (args, { cwd }) => {
  const { positionals } = parseArguments(args, { valueFlags: ["--max-parallel", "--npm-path"] });
  const patterns = positionals.flatMap(({ value }) => value.split(" ", 1));
  return { scriptCalls: patterns.map((pattern) => ({ pattern, directory: cwd, args: [] })) };
};

/** `node --run name` runs a script, and `node node_modules/…/tsc` a package's binary. */
export const unwrapNode: CommandWrapper = (args, { cwd }) => {
  const parsed = parseArguments(args, { valueFlags: ["--run"], stopsAtPositional: true });
  const pattern = findFlag(parsed, "--run")?.value?.value;
  if (pattern !== undefined) return { scriptCalls: [{ pattern, directory: cwd, args: parsed.positionals }] };
  const programIndex = args.findIndex(({ value }) =>
    /(^|\/)node_modules\/(\.bin|.*\/bin|typescript\/lib)\//.test(value),
  );
  return programIndex < 0 ? undefined : { words: args.slice(programIndex), isPackageRunner: programIndex === 0 };
};

/** The programs whose only job is to start other commands, by binary. */
export const COMMAND_WRAPPERS: Readonly<Record<string, CommandWrapper>> = {
  ...PACKAGE_MANAGER_WRAPPERS,
  bash: unwrapShell,
  sh: unwrapShell,
  env: splitEnvironment,
  exec: createPrefixWrapper(),
  time: createPrefixWrapper(),
  timeout: createOperandWrapper(["-k", "--kill-after", "-s", "--signal"]),
  nohup: createPrefixWrapper(),
  sudo: createPrefixWrapper(["-u", "--user", "-g", "--group"]),
  gosu: createOperandWrapper(),
  "su-exec": createOperandWrapper(),
  "dumb-init": createPrefixWrapper(["-r", "--rewrite"]),
  tini: createPrefixWrapper(["-e", "-p"]),
  "xvfb-run": createPrefixWrapper(["-e", "-f", "-n", "-p", "-s", "--server-args", "--server-num"]),
  node: unwrapNode,
  "cross-env": splitEnvironment,
  "cross-env-shell": unwrapEnvironmentShell,
  dotenv: createPrefixWrapper(["-e", "-v", "-c"]),
  "env-cmd": createPrefixWrapper(["-e", "--environments", "-f", "--file", "-r", "--rc-file"]),
  concurrently: unwrapConcurrently,
  conc: unwrapConcurrently,
  "npm-run-all": unwrapScriptRunner,
  "run-p": unwrapScriptRunner,
  "run-s": unwrapScriptRunner,
};
