import { resolvePath } from "../../../../../file-system/paths.ts";
import { parseArguments } from "../../../../../project/commands/arguments.ts";
import type { Invocation } from "../../../../../project/commands/invocations.ts";
import { createWordEmbedding, splitAssignment, splitWords, type Word } from "../../../../../project/commands/words.ts";
import { TOOLS } from "../../../../../tools/declarations.ts";
import type { PathReference } from "./path-reference.ts";

const EVAL_FLAGS = ["-e", "--eval", "-p", "--print"];
const MODULE_FLAGS = ["-r", "--require", "--import", "--loader", "--config"];

/** These print their arguments. */
const OUTPUT_COMMANDS = new Set(["echo", "printf"]);

/** These resolve their first positional argument as a module. */
const SCRIPT_RUNNERS = new Set([
  "node",
  ...TOOLS.filter(({ role }) => role === "loader" || role === "watcher").flatMap(({ binaries }) => binaries),
]);

/** Returns the arguments of `node` that are code. */
export function findInlineScripts({ binary, args }: Invocation): Word[] {
  if (binary !== "node") return [];
  const { flags } = parseArguments(args, { valueFlags: [...EVAL_FLAGS, ...MODULE_FLAGS], stopsAtPositional: true });
  return flags.flatMap(({ name, value }) => (value && EVAL_FLAGS.includes(name) ? value : []));
}

export function findCommandReferences(invocation: Invocation): PathReference[] {
  const { binary, executable, args, environment, redirectTargets, cwd } = invocation;
  const createReference = (word: Word, kind: PathReference["kind"], separator?: string): PathReference => ({
    ...word,
    target: resolvePath(cwd, word.value.replace(/^\$(PWD|\{PWD\}|\(pwd\))\//, "")),
    kind,
    separator,
  });

  function findArgumentReferences(words: readonly Word[], runsScript: boolean): PathReference[] {
    const { flags, positionals } = parseArguments(words, { valueFlags: MODULE_FLAGS });
    return [
      ...flags.flatMap(({ name, value }) => {
        if (!value) return [];
        return createReference(value, MODULE_FLAGS.includes(name) && value.value.includes("/") ? "module" : "file");
      }),
      ...positionals.map((word, index) => createReference(word, runsScript && index === 0 ? "module" : "file", " ")),
    ];
  }

  const variableReferences = environment.flatMap((word) => {
    const assignment = splitAssignment(word);
    if (!assignment) return [];
    if (assignment.name !== "NODE_OPTIONS") return createReference(assignment.value, "file");
    return findArgumentReferences(splitWords(createWordEmbedding(assignment.value)), false);
  });
  const runsScript = SCRIPT_RUNNERS.has(binary) && !args.some(({ value }) => value === "--run");
  return [
    ...[executable, ...redirectTargets].map((word) => createReference(word, "file")),
    ...variableReferences,
    ...(OUTPUT_COMMANDS.has(binary) ? [] : findArgumentReferences(args, runsScript)),
  ];
}
