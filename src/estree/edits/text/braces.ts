import {
  countBreaks,
  isLastOnLine,
  isAfterBlankLine,
  getLineIndent,
  getLineStart,
  getNextLineStart,
  getPreviousLineStart,
  skipBlankLines,
  skipSpaces,
  skipSpacesBack,
  isFirstOnLine,
} from "../../../text/lines.ts";
import { findIndexAtOrAfter } from "../../syntax/text/tokens.ts";
import type { Range } from "../../../text/range.ts";
import {
  canContinueStatement,
  insertText,
  formatPreservedComments,
  removeRange,
  removeWithLines,
  type TextEdit,
} from "../../../text/text-edits.ts";

/** The positions of a `namespace X { … }` or `class X { … }`, independent of the parser. */
export interface BracePositions {
  /** From the first modifier up to and including `{`. */
  readonly head: Range;
  readonly headComments: readonly string[];
  /** The position of `}`. */
  readonly close: number;
  /** The start position of each statement or member. */
  readonly starts: readonly number[];
  /** The last character of code before `head`, and before `}`. */
  readonly beforeHead: string | undefined;
  readonly beforeClose: string | undefined;
  /** The start position of the code after `}`. */
  readonly next: number | undefined;
  /** The strings and templates in the body, in source order. Their indentation is part of their value. */
  readonly literals: readonly { range: Range }[];
}

function dedentBody(text: string, { head, close, starts, literals }: BracePositions): TextEdit[] {
  const sample = starts.find((start) => isFirstOnLine(text, start));
  const outer = getLineIndent(text, head[0]);
  const inner = getLineIndent(text, sample ?? getNextLineStart(text, head[1]));
  const edits: TextEdit[] = [];
  if (inner.length <= outer.length) return edits;
  for (let line = getNextLineStart(text, head[1]); line < close; line = getNextLineStart(text, line)) {
    const isInLiteral = (literals[findIndexAtOrAfter(literals, line) - 1]?.range[1] ?? 0) > line;
    // Each nesting level removes only its own columns, so the edits of nested blocks never overlap.
    const end = Math.min(skipSpaces(text, line), line + inner.length);
    if (!isInLiteral && end > line + outer.length) edits.push(removeRange([line + outer.length, end]));
  }
  return edits;
}

function removeHead(
  text: string,
  { head: [start, end], headComments, close }: BracePositions,
  lineBreak: string,
): TextEdit {
  const comments = formatPreservedComments(headComments, lineBreak + getLineIndent(text, start));
  const range: Range = [start, skipSpaces(text, end)];
  const isEmpty = range[1] === close;
  if (comments && isLastOnLine(text, isEmpty ? close + 1 : end)) return { range, text: comments.trimEnd() };
  if (!isLastOnLine(text, end)) return { range, text: isEmpty ? comments.replace(/(?<=\*\/) $/, "") : comments };
  if (!isFirstOnLine(text, start)) return removeRange([skipSpacesBack(text, start), skipSpaces(text, end)]);
  const line = getLineStart(text, start);
  const above = isAfterBlankLine(text, line) ? "" : text.slice(getPreviousLineStart(text, line), line).trim();
  // Keep a blank line, so that the block's comment does not attach to its first member.
  const isCommented = above.endsWith("*/") || above.startsWith("//");
  return { range: [line, skipBlankLines(text, getNextLineStart(text, end))], text: isCommented ? lineBreak : "" };
}

function removeClose(text: string, { head, close, next }: BracePositions, lineBreak: string): TextEdit {
  const hasStraySemicolon = text[close + 1] === ";" && isLastOnLine(text, close + 2);
  const end = close + (hasStraySemicolon ? 2 : 1);
  const rest = skipSpaces(text, end);
  if (isFirstOnLine(text, close)) {
    if (!isLastOnLine(text, end)) return removeRange([close, rest]);
    const content = head[1] + text.slice(head[1], close).trimEnd().length;
    const endsFile = rest === text.length && content > head[1];
    return removeRange([
      endsFile ? skipSpaces(text, content) : getNextLineStart(text, content),
      getNextLineStart(text, end),
    ]);
  }
  const isFollowed = next !== undefined && !hasStraySemicolon && countBreaks(text, [close, next]) === 0;
  const start = skipSpacesBack(text, close);
  if (!isFollowed || text[next] === "}") return removeRange([start, end]);
  return { range: [start, rest], text: lineBreak + getLineIndent(text, head[0]) };
}

/** Removes the head and the braces, and dedents the body by one level. */
export function removeBraces(text: string, braces: BracePositions, lineBreak: string): TextEdit[] {
  const { starts, next, beforeHead, beforeClose, close } = braces;
  const insertSemicolonGuard = (start: number | undefined, before: string | undefined): TextEdit[] =>
    start !== undefined && before !== undefined && before !== ";" && canContinueStatement(text, start, before)
      ? [insertText(start, ";")]
      : [];
  const afterStray = text[close + 1] === ";" && isLastOnLine(text, close + 2) ? close + 2 : undefined;
  const strayGuards = afterStray !== undefined && beforeClose !== ";" && /^\s*[([`+\-/<*]/.test(text.slice(afterStray));
  const isBare = braces.headComments.length === 0 && text.slice(braces.head[1], close).trim() === "";
  if (isBare && !strayGuards) {
    return [
      removeWithLines(text, [braces.head[0], afterStray ?? close + 1]),
      ...insertSemicolonGuard(next, beforeHead),
    ];
  }
  return [
    removeHead(text, braces, lineBreak),
    ...dedentBody(text, braces),
    strayGuards ? removeRange([close, close + 1]) : removeClose(text, braces, lineBreak),
    ...insertSemicolonGuard(starts[0], beforeHead),
    ...insertSemicolonGuard(next, beforeClose),
  ];
}
