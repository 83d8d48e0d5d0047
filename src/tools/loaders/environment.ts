import { parseArguments } from "../../project/commands/arguments.ts";
import { applyEmbeddedEdits, type EmbeddedEdit } from "../../project/commands/embedded-text.ts";
import type { Invocation } from "../../project/commands/invocations.ts";
import {
  createWordEmbedding,
  replaceWord,
  splitAssignment,
  splitWords,
  type Word,
} from "../../project/commands/words.ts";
import { skipSpaces } from "../../text/lines.ts";
import type { ToolMigrationContext } from "../migration.ts";
import { NODE_VALUE_FLAGS } from "../node.ts";
import { convertFlags, isNeedlessVariable, MODULE_FLAGS } from "./node-arguments.ts";

/** Returns an argument list, such as the value of `NODE_OPTIONS`, without the flags that load TypeScript. */
export function convertArgumentList(context: ToolMigrationContext, cwd: string, text: string): string {
  const source = { file: cwd, text };
  const { flags } = parseArguments(splitWords(source), { valueFlags: [...NODE_VALUE_FLAGS, ...MODULE_FLAGS] });
  return (
    applyEmbeddedEdits(convertFlags(context, cwd, flags))
      .get(source.file)
      ?.trim() ?? text
  );
}

/** Removes the space after it, since several may precede a command. */
function removeAssignment({ source, range: [start, end] }: Pick<Word, "source" | "range">): EmbeddedEdit {
  return { source, range: [start, skipSpaces(source.text, end)], text: "" };
}

function convertVariable(context: ToolMigrationContext, cwd: string, word: Word): EmbeddedEdit[] {
  const assignment = splitAssignment(word);
  if (assignment && isNeedlessVariable(context, assignment.name)) return [removeAssignment(word)];
  if (assignment?.name !== "NODE_OPTIONS") return [];
  const source = createWordEmbedding(assignment.value);
  const text = convertArgumentList(context, cwd, source.text);
  if (text === source.text) return [];
  return [text === "" ? removeAssignment(word) : { source, range: [0, source.text.length], text }];
}

/** Edits the variables that no command in `keptVariables` needs, and removes a wrapper that sets no others. */
export function convertEnvironment(
  context: ToolMigrationContext,
  commands: readonly Invocation[],
  keptVariables: ReadonlySet<Word>,
): EmbeddedEdit[] {
  const editsByWord = new Map<Word, EmbeddedEdit[]>();
  for (const { environment, cwd } of commands) {
    for (const word of environment)
      if (!keptVariables.has(word)) editsByWord.set(word, convertVariable(context, cwd, word));
  }
  const edits = [...editsByWord.values()].flat();
  for (const { wrapper, executable } of commands) {
    if (!wrapper || !["env", "cross-env"].includes(wrapper.binary)) continue;
    const variables = wrapper.args.slice(0, wrapper.args.indexOf(executable));
    if (variables.length === 0 || !variables.every((word) => editsByWord.get(word)?.[0]?.text === "")) continue;
    const { source } = executable;
    const end = variables.at(-1)?.range[1] ?? executable.range[0];
    edits.push(removeAssignment({ source, range: [wrapper.programRange[0], end] }));
  }
  for (const { binary, args, cwd, executable } of commands) {
    if (binary !== "export" || keptVariables.size > 0) continue;
    // A bare `export` would print the environment.
    const changes = args.flatMap((word) => convertVariable(context, cwd, word));
    const isEmptied = changes.length === args.length && changes.every(({ text }) => text === "");
    edits.push(...changes, ...(isEmptied && args.length > 0 ? [replaceWord(executable, "true")] : []));
  }
  return edits;
}
