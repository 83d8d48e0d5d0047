import { splitAssignment, type Word } from "./words.ts";

/** The syntax of a program's command line. */
export interface ArgumentSyntax {
  /** The flags that take the next word as their value, with their dashes. */
  readonly valueFlags?: readonly string[];
  /** Everything from the first positional on belongs to the program that this one starts, as with `node`. */
  readonly stopsAtPositional?: boolean;
}

export interface Flag {
  /** With its dashes, and without `=value`. */
  readonly name: string;
  readonly value: Word | undefined;
  /** The one or two words that form the flag and its value. */
  readonly words: readonly Word[];
}

export interface ParsedArguments {
  readonly flags: readonly Flag[];
  /** Including the words after `--`. */
  readonly positionals: readonly Word[];
}

export function parseArguments(words: readonly Word[], syntax: ArgumentSyntax = {}): ParsedArguments {
  const flags: Flag[] = [];
  const positionals: Word[] = [];
  const remaining = [...words];
  for (let word = remaining.shift(); word; word = remaining.shift()) {
    if (word.value === "--") break;
    if (word.value === "-" || !word.value.startsWith("-")) {
      positionals.push(word);
      if (syntax.stopsAtPositional) break;
      continue;
    }
    const assignment = splitAssignment(word);
    const value = !assignment && syntax.valueFlags?.includes(word.value) ? remaining.shift() : undefined;
    flags.push({ name: word.value, value, ...assignment, words: value ? [word, value] : [word] });
  }
  return { flags, positionals: [...positionals, ...remaining] };
}

/** Returns the last flag that has one of `names`. */
export function findFlag({ flags }: ParsedArguments, ...names: string[]): Flag | undefined {
  return flags.findLast(({ name }) => names.includes(name));
}
