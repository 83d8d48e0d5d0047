import type { NamespaceNode } from "../../syntax/names/namespaces.ts";
import { getRangeWithComments } from "../../syntax/text/comments.ts";
import { countBreaks, getLineIndent, getNextLineStart, skipSpaces, isFirstOnLine } from "../../../text/lines.ts";
import { getCodeStyle } from "../../syntax/text/style.ts";
import { findIndexAtOrAfter, sliceByRange, getTokenBefore, getTokensInRange } from "../../syntax/text/tokens.ts";
import { Kind, type Node, type ParsedFile, memoizePerFile, TokenKind } from "../../syntax/tree.ts";
import type { Range } from "../../../text/range.ts";
import { applyEdits, canContinueStatement, insertText, removeRange, type TextEdit } from "../../../text/text-edits.ts";

/** A statement of a namespace block, with the ranges of its leading and trailing comments. */
export interface StatementSegment {
  readonly statement: Node;
  readonly leadingComments: Range;
  readonly code: Range;
  readonly trailingComments: Range;
  readonly followsBlankLine: boolean;
}

/** Generated text that starts on a new line. */
export interface GeneratedEntry {
  readonly text: string;
  readonly followsBlankLine?: boolean;
}

export function splitIntoSegments(file: ParsedFile, { body }: NamespaceNode): StatementSegment[] {
  const { text } = file;
  let previous = body.range[0] + 1;
  return body.body.flatMap((statement): StatementSegment | StatementSegment[] => {
    const start = previous + text.slice(previous, statement.range[0] + 1).search(/\S/);
    const owned = getRangeWithComments(file, statement)[1];
    const isLast = statement === body.body.at(-1);
    const end = isLast ? body.range[0] + text.slice(body.range[0], body.range[1] - 1).trimEnd().length : owned;
    const codeEnd = getTokenBefore(file, Math.min(owned, statement.range[1]))?.range[1] ?? owned;
    const followsBlankLine = countBreaks(text, [previous, start]) > 1;
    previous = end;
    if (statement.type === Kind.EmptyStatement && end - start <= 1) return [];
    return {
      statement,
      leadingComments: [start, statement.range[0]],
      code: [statement.range[0], codeEnd],
      trailingComments: [codeEnd, end],
      followsBlankLine,
    };
  });
}

export const getIndentUnit = memoizePerFile(({ text }) => /^(\t| {2,4})(?=[^\s*])/m.exec(text)?.[1] ?? "  ");

/** The multiline string and template tokens. Their indentation is part of their value. */
const getMultilineLiterals = memoizePerFile((file) =>
  getTokensInRange(file, [0, file.text.length]).filter(
    ({ type, loc, range }) =>
      loc.start.line < loc.end.line &&
      (type === TokenKind.String ||
        type === TokenKind.Template ||
        (type === TokenKind.JSXText && getTokenBefore(file, range[0])?.value === "=")),
  ),
);

/** Copies ranges of a namespace block's text, and applies the edits within them. */
export class BlockCopier {
  private readonly file: ParsedFile;
  private readonly edits: readonly TextEdit[];
  readonly lineBreak: string;
  readonly outer: string;
  readonly inner: string;

  /** `edits` must be sorted by start position. */
  constructor(file: ParsedFile, block: NamespaceNode, edits: readonly TextEdit[]) {
    this.file = file;
    this.edits = edits;
    this.lineBreak = getCodeStyle(file).lineBreak;
    this.outer = getLineIndent(file.text, block.range[0]);
    const sample = block.body.body.find(({ range }) => isFirstOnLine(file.text, range[0]));
    const inner = sample ? getLineIndent(file.text, sample.range[0]) : "";
    this.inner = inner.length > this.outer.length ? inner : this.outer + getIndentUnit(file);
  }

  /** Returns the edited text of `range`. `levels` dedents (-1) or indents (1) every line except the first. */
  copyRange(range: Range, levels: -1 | 0 | 1 = 0, extra: readonly TextEdit[] = []): string {
    const { text } = this.file;
    const literals = getMultilineLiterals(this.file);
    const inRange = sliceByRange(this.edits, [range[0], range[1] + 1]).filter(({ range: [start], isSuffix }) =>
      isSuffix ? start > range[0] : start < range[1],
    );
    const own = [...inRange, ...extra];
    const shifts: TextEdit[] = [];
    for (
      let line = getNextLineStart(text, range[0]);
      levels !== 0 && line <= range[1] && line < text.length;
      line = getNextLineStart(text, line)
    ) {
      const isData = (literals[findIndexAtOrAfter(literals, line) - 1]?.range[1] ?? 0) > line;
      if (isData || own.some((edit) => edit.range[0] < line && line < edit.range[1])) continue;
      const end = Math.min(skipSpaces(text, line), line + this.inner.length, range[1]);
      if (levels > 0 && !/[\r\n]/.test(text.charAt(line)))
        shifts.push(insertText(line, this.inner.slice(this.outer.length)));
      else if (levels < 0 && end > line + this.outer.length) shifts.push(removeRange([line + this.outer.length, end]));
    }
    return applyEdits(text, [...own, ...shifts], range);
  }

  /** Returns `code` between the leading and trailing comments of `piece`. */
  wrapWithComments(piece: StatementSegment, code: string, levels: -1 | 0 = 0): GeneratedEntry {
    return {
      text: this.copyRange(piece.leadingComments, levels) + code + this.copyRange(piece.trailingComments, levels),
      followsBlankLine: piece.followsBlankLine,
    };
  }

  joinLines(entries: readonly GeneratedEntry[], indent: string): string {
    return entries
      .map(
        ({ text, followsBlankLine }, index) =>
          (index === 0 ? "" : this.lineBreak.repeat(followsBlankLine ? 2 : 1) + indent) + text,
      )
      .join("");
  }

  /** Joins statements at the namespace's indentation, adding a semicolon where one would continue the previous one. */
  joinStatements(entries: readonly GeneratedEntry[]): string {
    const guarded = entries.map((entry, index) => {
      const [comments = ""] = /^(\s|\/\/.*|\/\*[^]*?\*\/)*/.exec(entry.text) ?? [];
      const lastCharacter = entries[index - 1]?.text.at(-1);
      const needsGuard = lastCharacter !== ";" && canContinueStatement(entry.text, comments.length, lastCharacter);
      return needsGuard ? { ...entry, text: `${comments};${entry.text.slice(comments.length)}` } : entry;
    });
    return this.joinLines(guarded, this.outer);
  }

  wrapInBraces(entries: readonly GeneratedEntry[]): string {
    const { lineBreak, inner, outer } = this;
    return entries.length === 0 ? "{}" : `{${lineBreak}${inner}${this.joinLines(entries, inner)}${lineBreak}${outer}}`;
  }
}
