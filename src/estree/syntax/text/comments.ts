import type { TSESTree } from "@typescript-eslint/utils";
import type { Node, ParsedFile } from "../tree.ts";
import type { Range } from "../../../text/range.ts";
import { countBreaks, isLastOnLine, getLineIndent, isFirstOnLine } from "../../../text/lines.ts";
import { findSection } from "./sections.ts";
import { getCodeStyle } from "./style.ts";
import { getCommentsInRange, getSourceText, getTokenBefore, getTokenAtOrAfter } from "./tokens.ts";
import { matchesToolPattern } from "../../../tools/queries.ts";

const DIRECTIVE = /^\/\/\/\s*<(reference|amd-)/i;
const LICENCE = /^\/[*/]!|@license|@preserve|\bcopyright\b|\blicen[cs]ed?\b|SPDX-|©/i;
const PRAGMA = /@(ts-(no)?check|jsx\w*|file(overview)?|module|packageDocumentation|generated|refresh)(?![\w-])/;
const LINTER_SETTING = /^\/\*\s*(globals?|exported|eslint|eslint-env|[eo][sx]lint-(dis|en)able)(\s|\*)/;
const SUPPRESSION = /@ts-(expect-error|ignore)/;
const FOR_NEXT_STATEMENT = /^\/[/*]+\s*@ts-(expect-error|ignore)/;

/** Whether a comment at the top of a file applies to the whole file. */
export function isFileHeader(commentText: string): boolean {
  return (
    [DIRECTIVE, LICENCE, PRAGMA, LINTER_SETTING].some((pattern) => pattern.test(commentText)) ||
    matchesToolPattern("fileComment", commentText)
  );
}

export function getCommentsBefore(file: ParsedFile, node: Node): TSESTree.Comment[] {
  const lowerBound = Math.max(
    getTokenBefore(file, node.range[0])?.range[1] ?? 0,
    findSection(file, node.range)?.range[0] ?? 0,
  );
  return getCommentsInRange(file, [lowerBound, node.range[0]]);
}

const FOR_ONE_STATEMENT = /@ts-|-next-line|-ignore/;

/** Returns how many of the leading `comments` form the file header. */
function countHeaderComments(file: ParsedFile, comments: readonly TSESTree.Comment[]): number {
  const texts = comments.map((comment) => getSourceText(file, comment));
  let length = texts.findLastIndex(isFileHeader) + 1;
  if (!texts.slice(0, length).some((text) => LICENCE.test(text))) return length;
  // A licence in line comments continues until a blank line.
  const isPlainLineComment = (index: number): boolean => /^\/\/(?!\/)/.test(texts[index] ?? "");
  const isContinuationLine = (index: number): boolean =>
    isPlainLineComment(index - 1) &&
    isPlainLineComment(index) &&
    comments[index]?.loc.start.line === (comments[index - 1]?.loc.end.line ?? 0) + 1 &&
    !FOR_ONE_STATEMENT.test(texts[index] ?? "");
  while (isContinuationLine(length)) length++;
  return length;
}

/**
 * Returns the comments before `statement`, excluding trailing comments of the previous line and file-level comments.
 */
function getAttachableComments(file: ParsedFile, statement: Node): TSESTree.Comment[] {
  const comments = getCommentsBefore(file, statement);
  if (findSection(file, statement.range)?.statements[0] === statement)
    return comments.slice(countHeaderComments(file, comments));
  const previousLine = getTokenBefore(file, statement.range[0])?.loc.end.line ?? 0;
  const unattached = comments.filter(
    ({ loc }) => loc.start.line > previousLine || loc.end.line === statement.loc.start.line,
  );
  const isSetting = (comment: TSESTree.Comment): boolean =>
    [DIRECTIVE, LINTER_SETTING].some((pattern) => pattern.test(getSourceText(file, comment)));
  return unattached.slice(unattached.findLastIndex(isSetting) + 1);
}

function getAttachedStart(file: ParsedFile, statement: Node): number {
  let start = statement.range[0];
  for (const comment of getAttachableComments(file, statement).reverse()) {
    const isDetached = countBreaks(file.text, [comment.range[1], start]) > 1;
    if (isDetached && !FOR_NEXT_STATEMENT.test(getSourceText(file, comment))) break;
    start = comment.range[0];
  }
  return start;
}

function getAttachedEnd(file: ParsedFile, statement: Node): number {
  const limit = Math.min(
    getTokenAtOrAfter(file, statement.range[1])?.range[0] ?? file.text.length,
    findSection(file, statement.range)?.range[1] ?? file.text.length,
  );
  const last = getCommentsInRange(file, [statement.range[1], limit]).findLast(
    ({ loc }) => loc.start.line === statement.loc.end.line,
  );
  return last && isLastOnLine(file.text, last.range[1]) ? last.range[1] : statement.range[1];
}

/**
 * Returns the range of `statement` with its attached comments: those directly above it, and those after it on its last
 * line. File headers and comments separated by a blank line are attached to no statement.
 */
export function getRangeWithComments(file: ParsedFile, statement: Node): Range {
  const start = getAttachedStart(file, statement);
  const next = getTokenAtOrAfter(file, statement.range[1]);
  // In semicolon-free style, the leading `;` of the next line is parsed as the end of this statement.
  const last = getTokenBefore(file, statement.range[1]);
  if (last?.value === ";" && isFirstOnLine(file.text, last.range[0]) && next?.loc.start.line === last.loc.end.line) {
    const lastCodeToken = getTokenBefore(file, last.range[0]) ?? last;
    const trailingComment = getCommentsInRange(file, [lastCodeToken.range[1], last.range[0]]).findLast(
      ({ loc }) => loc.start.line === lastCodeToken.loc.end.line,
    );
    return [start, (trailingComment ?? lastCodeToken).range[1]];
  }
  return [start, getAttachedEnd(file, statement)];
}

/** Returns the JSDoc comment that is attached directly above `statement`. */
export function getDocComment(file: ParsedFile, statement: Node): TSESTree.Comment | undefined {
  const last = getCommentsInRange(file, [getAttachedStart(file, statement), statement.range[0]]).at(-1);
  return last && getSourceText(file, last).startsWith("/**") ? last : undefined;
}

export const isSuppression = ({ value }: TSESTree.Comment): boolean => SUPPRESSION.test(value);

/** Whether `@ts-expect-error` or `@ts-ignore` covers the line on which `node` starts. */
export function hasErrorSuppression(file: ParsedFile, node: Node, kind = SUPPRESSION): boolean {
  let first = getTokenAtOrAfter(file, node.range[0]);
  while (first) {
    const previous = getTokenBefore(file, first.range[0]);
    if (previous?.loc.end.line !== node.loc.start.line) {
      return getCommentsInRange(file, [previous?.range[1] ?? 0, first.range[0]]).some(({ value }) => kind.test(value));
    }
    first = previous;
  }
  return false;
}

/**
 * Returns the formatter-ignore comment of `statement` followed by a line break and `indent`, to prefix code that is
 * moved out of the statement.
 */
export function getFormatIgnoreLine(
  file: ParsedFile,
  statement: Node,
  indent = getLineIndent(file.text, statement.range[0]),
): string | undefined {
  const comments = getCommentsInRange(file, [getAttachedStart(file, statement), statement.range[0]]);
  const found = comments.find(({ value }) => matchesToolPattern("ignoreFormatComment", value));
  return found && getSourceText(file, found) + getCodeStyle(file).lineBreak + indent;
}
