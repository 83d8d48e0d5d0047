import {
  countBreaks,
  isLastOnLine,
  isAfterBlankLine,
  getPreviousLineStart,
  skipBlankLines,
  getLineStart,
  getNextLineStart,
  skipSpaces,
  skipSpacesBack,
  isFirstOnLine,
} from "../../../text/lines.ts";
import { sliceByRange } from "../../syntax/text/tokens.ts";
import type { Range } from "../../../text/range.ts";
import { applyEdits, type TextEdit } from "../../../text/text-edits.ts";

function skipBlankLinesBack(text: string, line: number): number {
  let start = line;
  while (start > 0 && isAfterBlankLine(text, start)) start = getPreviousLineStart(text, start);
  return start;
}

const compareByStart = (a: TextEdit, b: TextEdit): number => a.range[0] - b.range[0];

function mergeRemovalRanges(removals: readonly TextEdit[]): Range[] {
  const runs: [number, number][] = [];
  for (const { range } of removals) {
    const last = runs.at(-1);
    if (last && range[0] <= last[1]) last[1] = Math.max(last[1], range[1]);
    else runs.push([...range]);
  }
  return runs;
}

/** Removes the trailing whitespace, in `text` or in an edit, that remains when the rest of a line is removed. */
function removeTrailingWhitespace(text: string, edits: readonly TextEdit[], runs: readonly Range[]): TextEdit[] {
  const cuts = new Set(
    runs.filter(([, end]) => isLastOnLine(text, end) && !isFirstOnLine(text, end)).map(([start]) => start),
  );
  const code = edits.filter((edit) => /\S/.test(edit.text)).sort(compareByStart);
  const breaks = edits
    .filter((edit) => /^[\r\n]\s*$/.test(edit.text) && edit.range[0] < edit.range[1])
    .sort(compareByStart);
  for (const { range } of breaks) cuts.add(range[0]);
  // A run of removals may end at an inserted line break.
  for (const run of runs) {
    const [first] = sliceByRange(breaks, run);
    const isInLine = first && countBreaks(text, [run[0], first.range[0]]) === 0;
    if (isInLine && sliceByRange(code, [run[0], first.range[0] + 1]).length === 0) cuts.add(run[0]);
  }
  const trimmed = edits.map((edit) =>
    /\S/.test(edit.text) && cuts.delete(edit.range[1]) ? { ...edit, text: edit.text.trimEnd() } : edit,
  );
  const spaces = [...cuts].filter((cut) => !isFirstOnLine(text, cut) && skipSpacesBack(text, cut) < cut);
  return [...trimmed, ...spaces.map((cut): TextEdit => ({ range: [skipSpacesBack(text, cut), cut], text: "" }))];
}

/** Drops each inserted line break whose following text on the same line is removed. */
function removeRedundantLineBreaks(text: string, edits: readonly TextEdit[], runs: readonly Range[]): TextEdit[] {
  const code = edits.filter((edit) => /\S/.test(edit.text)).sort(compareByStart);
  const breaks = edits
    .filter((edit) => /^[\r\n]\s*$/.test(edit.text) && edit.range[0] < edit.range[1])
    .sort(compareByStart);
  const isRestOfLine = ([start, end]: Range): boolean =>
    !isFirstOnLine(text, start) &&
    isLastOnLine(text, end) &&
    countBreaks(text, [start, end]) === 0 &&
    sliceByRange(code, [start, end + 1]).length === 0;
  const redundantBreaks = new Set(runs.filter(isRestOfLine).flatMap((run) => sliceByRange(breaks, run)));
  return edits.map((edit) => (redundantBreaks.has(edit) ? { ...edit, text: "" } : edit));
}

/** Returns the ranges of the lines that become empty after the removals in `runs`. */
function findEmptiedLines(text: string, runs: readonly Range[]): Range[] {
  return runs.flatMap(([start, end]): Range[] => {
    if (!isFirstOnLine(text, start) || text.slice(start, end).trim() === "") return [];
    if (/[\r\n]/.test(text.charAt(end - 1))) return [[getLineStart(text, start), end]];
    return isLastOnLine(text, end) ? [[getLineStart(text, start), getNextLineStart(text, end)]] : [];
  });
}

/** A range of emptied lines, including the blank lines between and around them. */
interface Gap {
  readonly start: number;
  end: number;
  /** The blank lines to preserve: those above the first emptied line, or else the first one below it. */
  spacing: Range;
}

function findGaps(text: string, emptied: readonly Range[]): Gap[] {
  const gaps: Gap[] = [];
  for (const [from, to] of emptied) {
    const start = skipBlankLinesBack(text, from);
    const end = skipBlankLines(text, to);
    let gap = gaps.at(-1);
    if (!gap || start > gap.end) gaps.push((gap = { start, end, spacing: [start, from] }));
    gap.end = end;
    if (gap.spacing[0] === gap.spacing[1] && to < end) gap.spacing = [to, getNextLineStart(text, to)];
  }
  return gaps;
}

function isAtEdge(text: string, { start, end }: Gap): boolean {
  if (start === 0 || end === text.length) return true;
  return (
    text.slice(getPreviousLineStart(text, start), start).trimEnd().endsWith("{") || text[skipSpaces(text, end)] === "}"
  );
}

/**
 * Extends `edits` to remove the lines that become empty, and blank lines that would be duplicated or be at the start or
 * end of a block or file.
 */
export function removeRedundantBlankLines(text: string, edits: readonly TextEdit[]): TextEdit[] {
  const removals = edits
    .filter((edit) => edit.text.trim() === "" && edit.range[0] < edit.range[1])
    .sort(compareByStart);
  const writing = edits.filter((edit) => edit.text !== "").sort(compareByStart);
  const runs = mergeRemovalRanges(removals);
  const extra = findGaps(text, findEmptiedLines(text, runs)).flatMap((gap): Range[] => {
    const { start, end, spacing } = gap;
    const written = sliceByRange(writing, [start, end]);
    if (written.some((edit) => edit.text.trim() !== "")) return [];
    // An edit that inserts a line break already provides the spacing.
    if (written.length > 0 || isAtEdge(text, gap)) return [[start, end]];
    return [
      [start, spacing[0]],
      [spacing[1], end],
    ];
  });
  return [
    ...removeTrailingWhitespace(text, removeRedundantLineBreaks(text, edits, runs), runs),
    ...extra.filter(([start, end]) => start < end).map((range) => ({ range, text: "" })),
  ];
}

/** Merges `parts` into one edit. Its range includes `claimed`, so that no other fix can modify that range. */
export function joinEdits(text: string, parts: readonly TextEdit[], claimed?: Range): TextEdit {
  const edits = removeRedundantBlankLines(text, parts);
  let [start, end] = claimed ?? [Infinity, 0];
  for (const { range } of edits) {
    start = Math.min(start, range[0]);
    end = Math.max(end, range[1]);
  }
  return { range: [start, end], text: applyEdits(text, edits, [start, end]) };
}
