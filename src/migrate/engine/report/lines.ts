import { type ChangeObject, diffArrays } from "diff";

/** The index of a line in the old text, the new text, or both. */
export interface LinePair {
  readonly before?: number;
  readonly after?: number;
}

export function splitLinesWithTerminators(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** Diff time is quadratic in the edit count, so texts with more edits than this are split. */
const MAX_EDITS = 100;
const ANCHORS_IN_A_PART = 20;

interface Anchor extends Required<LinePair> {
  readonly previous?: Anchor | undefined;
}

/** Returns the longest common subsequence of the lines that occur exactly once in both `before` and `after`. */
function findAnchors(before: readonly string[], after: readonly string[]): Anchor[] {
  const [old = new Map<string, number>(), now] = [before, after].map((lines) => {
    const indexByLine = new Map<string, number>();
    for (const [index, line] of lines.entries()) indexByLine.set(line, indexByLine.has(line) ? -1 : index);
    return indexByLine;
  });
  // For each length, the increasing subsequence of that length with the lowest final index.
  const ends: Anchor[] = [];
  for (const [line, index] of old) {
    const other = now?.get(line) ?? -1;
    if (index < 0 || other < 0) continue;
    const length = ends.findLastIndex((end) => end.after < other) + 1;
    ends[length] = { before: index, after: other, previous: ends[length - 1] };
  }
  const anchors: Anchor[] = [];
  for (let anchor = ends.at(-1); anchor; anchor = anchor.previous) anchors.push(anchor);
  return anchors.reverse();
}

type Part = Pick<ChangeObject<string[]>, "count" | "added" | "removed">;

function computeDiffParts(before: string[], after: string[]): Part[] {
  if (before.length === 0 || after.length === 0)
    return [{ count: before.length + after.length, removed: after.length === 0, added: before.length === 0 }];
  const parts = diffArrays(before, after, { maxEditLength: MAX_EDITS });
  if (parts) return parts;
  const splits = findAnchors(before, after)
    .filter((anchor) => anchor.before + anchor.after > 0)
    .filter((_, index) => index % ANCHORS_IN_A_PART === 0);
  if (splits.length === 0) splits.push({ before: before.length >> 1, after: after.length >> 1 });
  return [{ before: 0, after: 0 }, ...splits].flatMap((start, index) =>
    computeDiffParts(before.slice(start.before, splits[index]?.before), after.slice(start.after, splits[index]?.after)),
  );
}

/** Aligns lines ignoring surrounding whitespace, because unwrapping a namespace reindents every line. */
export function alignLines(before: readonly string[], after: readonly string[]): LinePair[] {
  const trimLines = (lines: readonly string[]): string[] => lines.map((line) => line.trim());
  let oldIndex = 0;
  let newIndex = 0;
  return computeDiffParts(trimLines(before), trimLines(after)).flatMap(({ count, added, removed }) =>
    Array.from({ length: count }, () => ({
      before: added ? undefined : oldIndex++,
      after: removed ? undefined : newIndex++,
    })),
  );
}

/** Returns a function that maps a 1-based line of `after` to the corresponding or nearest line of `before`. */
export function createLineMapper(before: string, after: string): (line: number) => number {
  if (before === after) return (line) => line;
  const lines: number[] = [];
  let kept = 0;
  let removed: number[] = [];
  let added = 0;
  for (const pair of alignLines(splitLinesWithTerminators(before), splitLinesWithTerminators(after))) {
    if (pair.after === undefined) removed.push(pair.before ?? 0);
    // In a run of changed lines, the nth added line maps to the nth removed line.
    else if (pair.before === undefined) lines.push(removed[added++] ?? removed.at(-1) ?? kept);
    else {
      kept = pair.before;
      removed = [];
      added = 0;
      lines[pair.after] = pair.before;
    }
  }
  return (line) => (lines[line - 1] ?? kept) + 1;
}

export const mapToOriginalLine = (before: string, after: string, line: number): number =>
  createLineMapper(before, after)(line);
