import { isPrologue } from "../../syntax/modules/imports.ts";
import { getRangeWithComments } from "../../syntax/text/comments.ts";
import {
  isLastOnLine,
  getLineIndent,
  getLineEnd,
  getLineStart,
  getNextLineStart,
  isFirstOnLine,
} from "../../../text/lines.ts";
import { getCodeStyle } from "../../syntax/text/style.ts";
import { getCommentsInRange, getTokenBefore, getTokenAtOrAfter } from "../../syntax/text/tokens.ts";
import type { Node, ParsedFile } from "../../syntax/tree.ts";
import type { Range } from "../../../text/range.ts";
import { canContinueStatement, insertText, type TextEdit } from "../../../text/text-edits.ts";

interface InsertOptions {
  /** Separate the inserted lines from the code below them with a blank line. */
  readonly endsWithBlankLine?: boolean;
}

/** Inserts `lines` after the statement `anchor` and its trailing comment. */
export function insertAfter(
  file: ParsedFile,
  anchor: Node,
  lines: readonly string[],
  { endsWithBlankLine }: InsertOptions = {},
): TextEdit {
  const [start, end] = getRangeWithComments(file, anchor);
  const { lineBreak } = getCodeStyle(file);
  const separator = lineBreak + getLineIndent(file.text, start);
  const text = lines.map((line) => separator + line).join("");
  const next = getTokenAtOrAfter(file, end);
  const guard = next && canContinueStatement(file.text, next.range[0], text.at(-1)) && !text.endsWith(";") ? ";" : "";
  const staysOnLine = isLastOnLine(file.text, end) || file.text.startsWith("</", end);
  const needsOwnLine =
    !staysOnLine || guard !== "" || (/\/\//.test(lines.at(-1) ?? "") && !isLastOnLine(file.text, end));
  const hasBlankLine = !needsOwnLine && isLastOnLine(file.text, getNextLineStart(file.text, end));
  const blankLine = endsWithBlankLine && !hasBlankLine ? lineBreak : "";
  return insertText(end, text + blankLine + (needsOwnLine ? separator + guard : ""));
}

/** Inserts `lines` before the statement `anchor` and its leading comments, but after the file header. */
export function insertBefore(
  file: ParsedFile,
  anchor: Node,
  lines: readonly string[],
  { endsWithBlankLine }: InsertOptions = {},
): TextEdit {
  const [start] = getRangeWithComments(file, anchor);
  const { lineBreak } = getCodeStyle(file);
  const indent = getLineIndent(file.text, start);
  const lastCharacter = lines.at(-1)?.at(-1);
  const guard = lastCharacter !== ";" && canContinueStatement(file.text, anchor.range[0], lastCharacter) ? ";" : "";
  const isAtLineStart = isFirstOnLine(file.text, start);
  const text = lines.map((line) => indent + line + lineBreak).join("") + (endsWithBlankLine ? lineBreak : "");
  if (isAtLineStart && !guard) return insertText(getLineStart(file.text, start), text);
  return insertText(start, (isAtLineStart ? text.slice(indent.length) : lineBreak + text) + indent + guard);
}

/** Inserts `lines` at the start of `statements`, after any header, directives and `"use strict"`. */
export function insertAtStart(
  file: ParsedFile,
  statements: readonly Node[],
  range: Range,
  lines: readonly string[],
  options?: InsertOptions,
): TextEdit {
  const prologue = statements.findLast(isPrologue);
  const [first] = statements;
  if (prologue) return insertAfter(file, prologue, lines, options);
  if (first) return insertBefore(file, first, lines, options);
  const { lineBreak } = getCodeStyle(file);
  const last = getCommentsInRange(file, range).at(-1) ?? getTokenBefore(file, range[1]);
  const end = last?.range[1] ?? range[0];
  const below = getNextLineStart(file.text, end);
  if (below > getLineEnd(file.text, end) && below <= range[1])
    return insertText(below, lines.map((line) => line + lineBreak).join(""));
  return insertText(end, lines.map((line) => lineBreak + line).join(""));
}
