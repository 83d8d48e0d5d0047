/* A command such as `npm run build -- --watch` forwards its arguments to the last command of a script. */
import { getDirectory } from "../../../../../file-system/paths.ts";
import type { EmbeddedEdit } from "../../../../../project/commands/embedded-text.ts";
import type { Invocation, ScriptCall } from "../../../../../project/commands/invocations.ts";
import { matchesScriptPattern, type NpmScript } from "../../../../../project/commands/npm-scripts.ts";
import { getRawText, parseSimpleCommands, type Word } from "../../../../../project/commands/words.ts";

export interface ForwardedCall {
  readonly forwarder: Invocation;
  readonly script: NpmScript;
  /** The invocation that ends `script`. */
  readonly receiver: Invocation;
  /** `receiver` with the forwarded arguments. */
  readonly combined: Invocation;
}

const getForwardedArguments = ({ args }: ScriptCall): Word[] => args.filter(({ value }) => value !== "--");

/** Returns the calls with arguments of the `scripts` of one package, in those scripts and in `otherInvocations`. */
export function findForwardedCalls(
  scripts: readonly NpmScript[],
  otherInvocations: readonly Invocation[] = [],
): ForwardedCall[] {
  const forwarders = [...scripts.flatMap(({ invocations }) => invocations), ...otherInvocations].filter(
    ({ scriptCalls }) => scriptCalls.some(({ args }) => args.length > 0),
  );
  return scripts.flatMap((script) => {
    const receiver = script.invocations.at(-1);
    if (
      receiver?.executable.source !== script.source ||
      script.source.text.slice(receiver.commandRange[1]).trim() !== ""
    )
      return [];
    const ownDirectory = getDirectory(script.source.file);
    return forwarders.flatMap((forwarder) =>
      forwarder.scriptCalls
        .filter(
          ({ pattern, directory = ownDirectory }) =>
            directory === ownDirectory && matchesScriptPattern(pattern, script.name),
        )
        .map((call) => ({ ...receiver, args: [...receiver.args, ...getForwardedArguments(call)] }))
        .map((combined) => ({ forwarder, script, receiver, combined })),
    );
  });
}

/** Returns the edit that replaces `forwarder` by the commands of the script that it runs, if that is equivalent. */
export function createInliningEdit(
  { forwarder, script: { name, source } }: ForwardedCall,
  scripts: readonly NpmScript[],
): EmbeddedEdit | undefined {
  const { executable, commandRange, scriptCalls, cwd } = forwarder;
  const [call] = scriptCalls;
  if (call?.pattern !== name || call.directory !== cwd || executable.source.file !== source.file) return undefined;
  const printHookCall = (hook: string): string[] =>
    scripts.some((script) => script.name === hook) ? [`${getRawText(executable)} run ${hook}`] : [];
  const args = getForwardedArguments(call).map(getRawText);
  // `node --run` starts no hooks.
  const runsHooks = forwarder.binary !== "node";
  const text = [
    ...(runsHooks ? printHookCall(`pre${name}`) : []),
    [source.text.trim(), ...args].join(" "),
    ...(runsHooks ? printHookCall(`post${name}`) : []),
  ].join(" && ");
  const commands = parseSimpleCommands({ file: source.file, text });
  const isOneProgram = commands.length === 1 && commands[0]?.assignments.length === 0;
  // A wrapper or an assignment before `forwarder` would apply to the first command only.
  if (!isOneProgram && commandRange[0] !== executable.range[0]) return undefined;
  const isWholeText = executable.source.text.trim() === executable.source.text.slice(...commandRange);
  const range = [executable.range[0], commandRange[1]] as const;
  return { source: executable.source, range, text: commands.length === 1 || isWholeText ? text : `(${text})` };
}
