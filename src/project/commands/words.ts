import type * as unbash from "unbash";
import { requireLazily } from "../../compiler/compiler.ts";
import type { Range } from "../../text/range.ts";
import { type EmbeddedEdit, type EmbeddedText, createEmbeddedText, getLineNumber } from "./embedded-text.ts";
import { quoteShellWord } from "./quote.ts";

export interface Word {
  readonly source: EmbeddedText;
  /** In `source.text`, including quotes. */
  readonly range: Range;
  /** Without quotes. An expansion such as `$HOME` stays as it is written. */
  readonly value: string;
}

/** A command without control operators, as the shell sees it. */
export interface SimpleCommand {
  /** From the first assignment to the last word. */
  readonly range: Range;
  /** The leading `NAME=value` words. */
  readonly assignments: readonly Word[];
  readonly words: readonly Word[];
  /** The targets of `>`, `>>` and `<`. */
  readonly redirectTargets: readonly Word[];
  /** The subshells around the command, outermost first. A `cd` applies only inside its own. */
  readonly subshells: readonly object[];
}

/** npm runs scripts in cmd.exe on Windows, where a backslash separates directories and escapes nothing. */
const WINDOWS_PATH = /^[\w.@-]+(\\[\w.@*-]+)+\\?$/;

function toWord(source: EmbeddedText, node: unbash.Word | unbash.Assignment): Word {
  const range = [node.pos, node.end] as const;
  if (node.type === "Assignment") {
    return { source, range, value: node.value.type === "Word" ? `${node.name}=${node.value.value}` : node.text };
  }
  return { source, range, value: WINDOWS_PATH.test(node.text) ? node.text.replaceAll("\\", "/") : node.value };
}

/** Returns the simple commands of a shell text in source order, including those in substitutions. */
export function parseSimpleCommands(source: EmbeddedText): SimpleCommand[] {
  const { parse, forEachChild } = requireLazily("unbash") as typeof unbash;
  const commands: SimpleCommand[] = [];

  function visitNode(node: unbash.SyntaxNode, subshells: readonly object[]): void {
    // The positions in escaped backticks index another string.
    if (node.type === "Script" && node.source !== undefined) return;
    if (node.type === "Command") {
      const assignments = node.prefix.filter((item) => item.type === "Assignment").map((item) => toWord(source, item));
      const words = (node.name ? [node.name, ...node.args] : []).map((item) => toWord(source, item));
      const redirectTargets = node.redirects.flatMap((redirect) =>
        redirect.type === "Redirect" && redirect.target ? toWord(source, redirect.target) : [],
      );
      const range = [node.pos, words.at(-1)?.range[1] ?? node.end] as const;
      commands.push({ range, assignments, words, redirectTargets, subshells });
    }
    const isSubshell = node.type === "Subshell" || node.type === "CommandExpansion";
    forEachChild(node, (child) => {
      visitNode(child, isSubshell ? [...subshells, node] : subshells);
    });
  }

  visitNode(parse(source.text), []);
  return commands;
}

export function getWordLocation({ source, range }: Pick<Word, "source" | "range">): { file: string; line: number } {
  return { file: source.file, line: getLineNumber(source, range[0]) };
}

export function getRawText({ source, range }: Word): string {
  return source.text.slice(...range);
}

/** Splits `name=value` at its first `=`. The value is a word of its own, so that it can be edited or parsed. */
export function splitAssignment(word: Word): { name: string; value: Word } | undefined {
  const separatorIndex = word.value.indexOf("=");
  if (separatorIndex < 0) return undefined;
  const name = word.value.slice(0, separatorIndex);
  const value = word.value.slice(separatorIndex + 1);
  if (getRawText(word).startsWith(`${name}=`)) {
    return { name, value: { source: word.source, range: [word.range[0] + name.length + 1, word.range[1]], value } };
  }
  // The name is inside the quotes too.
  const source = createEmbeddedText(quoteShellWord(value), {
    source: word.source,
    range: word.range,
    encode: (text) => quoteShellWord(`${name}=${splitWords({ file: word.source.file, text })[0]?.value ?? ""}`),
  });
  return { name, value: { source, range: [0, source.text.length], value } };
}

/** Returns the words of a text that is an argument list, such as the value of `NODE_OPTIONS`. */
export function splitWords(source: EmbeddedText): Word[] {
  const [command] = parseSimpleCommands(source);
  return command ? [...command.assignments, ...command.words] : [];
}

/** Returns the value of `word` as a text to parse again. After an edit, it is quoted as it was where possible. */
export function createWordEmbedding(word: Word): EmbeddedText {
  const escapeQuotes = (text: string): string => `"${text.replaceAll('"', '\\"')}"`;
  const rawText = getRawText(word);
  const encodeText = (text: string): string => {
    // This keeps `$NAME` an expansion of the outer shell.
    if (rawText === escapeQuotes(word.value)) return escapeQuotes(text);
    return rawText.startsWith("'") && !text.includes("'") ? `'${text}'` : quoteShellWord(text);
  };
  return createEmbeddedText(word.value, { source: word.source, range: word.range, encode: encodeText });
}

export function replaceWord({ source, range }: Word, value: string): EmbeddedEdit {
  return { source, range, text: quoteShellWord(value) };
}

/** Removes a word with the space before it, or with the space after it if it starts a command. */
export function removeWord({ source, range: [start, end] }: Pick<Word, "source" | "range">): EmbeddedEdit {
  const before = source.text.slice(0, start);
  const spaceBefore = /(?<=[^\s;&|(])(?:[ \t]|\\\r?\n)+$/.exec(before)?.[0];
  if (spaceBefore !== undefined) return { source, range: [start - spaceBefore.length, end], text: "" };
  const spaceAfter = /^[ \t]*/.exec(source.text.slice(end))?.[0] ?? "";
  return { source, range: [start, end + spaceAfter.length], text: "" };
}

/** Inserts `values` as new words after `word`. */
export function insertWordsAfter({ source, range }: Word, values: readonly string[]): EmbeddedEdit {
  return { source, range: [range[1], range[1]], text: values.map((value) => ` ${quoteShellWord(value)}`).join("") };
}

/** Returns the names of the functions that a shell text defines. */
export function findFunctionNames(text: string): string[] {
  const { parse, forEachChild } = requireLazily("unbash") as typeof unbash;
  const names: string[] = [];
  function visitNode(node: unbash.SyntaxNode): void {
    if (node.type === "Function") names.push(node.name.value);
    forEachChild(node, visitNode);
  }
  visitNode(parse(text));
  return names;
}
