import type { Range } from "./range.ts";

const isBreak = (character: string | undefined): boolean => character === "\n" || character === "\r";
const isSpace = (character: string | undefined): boolean => character === " " || character === "\t";

export function getLineStart(text: string, position: number): number {
  let start = position;
  while (start > 0 && !isBreak(text[start - 1])) start--;
  return start;
}

export function getLineEnd(text: string, position: number): number {
  let end = position;
  while (end < text.length && !isBreak(text[end])) end++;
  return end;
}

export function getNextLineStart(text: string, position: number): number {
  const end = getLineEnd(text, position);
  return Math.min(text.length, end + (text.startsWith("\r\n", end) ? 2 : 1));
}

export function skipSpaces(text: string, position: number): number {
  let end = position;
  while (isSpace(text[end])) end++;
  return end;
}

export function skipSpacesBack(text: string, position: number): number {
  let start = position;
  while (isSpace(text[start - 1])) start--;
  return start;
}

export function isFirstOnLine(text: string, position: number): boolean {
  const start = skipSpacesBack(text, position);
  return start === 0 || isBreak(text[start - 1]);
}

export function isLastOnLine(text: string, position: number): boolean {
  const end = skipSpaces(text, position);
  return end === text.length || isBreak(text[end]);
}

export function getLineIndent(text: string, position: number): string {
  const start = getLineStart(text, position);
  return text.slice(start, skipSpaces(text, start));
}

export function countBreaks(text: string, [start, end]: Range): number {
  return text.slice(start, end).match(/\r\n?|\n/g)?.length ?? 0;
}

export function detectLineBreak(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

export function isAfterBlankLine(text: string, start: number): boolean {
  return start === 0 || isLastOnLine(text, getPreviousLineStart(text, start));
}

export function getPreviousLineStart(text: string, start: number): number {
  return getLineStart(text, Math.max(0, start - (text.startsWith("\r\n", start - 2) ? 2 : 1)));
}

export function skipBlankLines(text: string, line: number): number {
  let start = line;
  while (start < text.length && isLastOnLine(text, start)) start = getNextLineStart(text, start);
  return start;
}
