import {
  isLastOnLine,
  isAfterBlankLine,
  getLineStart,
  getNextLineStart,
  skipSpaces,
  skipSpacesBack,
  isFirstOnLine,
} from "./lines.ts";
import type { Range } from "./range.ts";

export interface TextEdit {
  readonly range: Range;
  readonly text: string;
  /** An insertion that moves with the text before it, not with the text after it. */
  readonly isSuffix?: boolean;
}

export const insertText = (position: number, text: string): TextEdit => ({ range: [position, position], text });
export const removeRange = (range: Range): TextEdit => ({ range, text: "" });

const getRangeLength = ({ range }: TextEdit): number => range[1] - range[0];

function sortEdits(edits: readonly TextEdit[]): TextEdit[] {
  const getRank = (edit: TextEdit): number =>
    getRangeLength(edit) === 0 ? Number.MAX_SAFE_INTEGER : getRangeLength(edit);
  return edits.toSorted((a, b) => a.range[0] - b.range[0] || getRank(b) - getRank(a));
}

/** The text of `range` after the edits. Removals may overlap; any other overlap is a fault in the caller. */
export function applyEdits(text: string, edits: readonly TextEdit[], range: Range = [0, text.length]): string {
  let result = "";
  let position = range[0];
  for (const edit of sortEdits(edits)) {
    const [start, end] = edit.range;
    const skipped = text.slice(start, Math.min(position, end));
    if (start < position && edit.text.trim() !== "" && skipped.trim() !== "") {
      throw new Error(`Two edits overlap at ${JSON.stringify(skipped)}`);
    }
    result += text.slice(position, Math.max(position, start)) + edit.text;
    position = Math.max(position, end);
  }
  return result + text.slice(position, range[1]);
}

const isBlankLine = (text: string, start: number): boolean => start < text.length && isLastOnLine(text, start);

/** Removes a range, and its lines if nothing else is on them, without leaving two blank lines together. */
export function removeWithLines(text: string, [start, end]: Range): TextEdit {
  if (!isLastOnLine(text, end)) return removeRange([start, skipSpaces(text, end)]);
  if (!isFirstOnLine(text, start)) return removeRange([skipSpacesBack(text, start), skipSpaces(text, end)]);
  const from = getLineStart(text, start);
  const to = getNextLineStart(text, end);
  return removeRange([from, isAfterBlankLine(text, from) && isBlankLine(text, to) ? getNextLineStart(text, to) : to]);
}

/** Whether a statement at `start` would be parsed as continuing a previous one that has no semicolon. */
export function canContinueStatement(text: string, start: number, characterBefore?: string): boolean {
  // The compiler takes `(a = b)` above a block for an arrow function that lacks its arrow.
  return /[([`+\-/<*]/.test(text.charAt(start)) || (characterBefore === ")" && text[start] === "{");
}

/** Joins the `comments` of a replaced range into text that can precede code. */
export function formatPreservedComments(comments: readonly string[], lineBreak: string): string {
  return comments.map((comment) => comment + (comment.startsWith("//") ? lineBreak : " ")).join("");
}

/**
 * The compiler parses an identifier at the start of a line as a new statement if a word follows it, even after a dot.
 */
const hasLineBreakAfterLastDot = (code: string): boolean => /\.[^.]*\n[^.\n]*[\p{ID_Continue}$]$/u.test(code);

/** An expression in a form that `as` can follow. */
export const wrapForAssertion = (code: string): string => (hasLineBreakAfterLastDot(code) ? `(${code})` : code);

/** Puts `as` and a type after an expression. */
export function assertType(text: string, [start, end]: Range, type: string): TextEdit[] {
  return hasLineBreakAfterLastDot(text.slice(start, end))
    ? [insertText(start, "("), insertText(end, `) as ${type}`)]
    : [insertText(end, ` as ${type}`)];
}
