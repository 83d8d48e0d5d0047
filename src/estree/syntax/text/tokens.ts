import type { TSESTree } from "@typescript-eslint/utils";
import { type ParsedFile, memoizePerFile } from "../tree.ts";
import type { Range } from "../../../text/range.ts";

/** Returns the index of the first item that starts at or after `position`. */
export function findIndexAtOrAfter(items: readonly { range: Range }[], position: number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((items[middle]?.range[0] ?? Infinity) < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function sliceByRange<Item extends { range: Range }>(items: readonly Item[], [start, end]: Range): Item[] {
  return items.slice(findIndexAtOrAfter(items, start), findIndexAtOrAfter(items, end));
}

export function getTokensInRange(file: ParsedFile, range: Range): TSESTree.Token[] {
  return sliceByRange(file.ast.tokens ?? [], range);
}

export function getCommentsInRange(file: ParsedFile, range: Range): TSESTree.Comment[] {
  return sliceByRange(file.ast.comments ?? [], range);
}

export function getTokenAtOrAfter(file: ParsedFile, position: number): TSESTree.Token | undefined {
  const tokens = file.ast.tokens ?? [];
  return tokens[findIndexAtOrAfter(tokens, position)];
}

export function getTokenBefore(file: ParsedFile, position: number): TSESTree.Token | undefined {
  const tokens = file.ast.tokens ?? [];
  return tokens[findIndexAtOrAfter(tokens, position) - 1];
}

export function getSourceText(file: ParsedFile, { range }: { range: Range }): string {
  return file.text.slice(range[0], range[1]);
}

/**
 * Returns the tokens separated by spaces, without comments and with strings replaced by `""`, for substring searches.
 */
export const getTokenText = memoizePerFile(({ ast }) => {
  const isText = ({ type }: TSESTree.Token): boolean => /^(String|Template|JSXText|RegularExpression)$/.test(type);
  return ` ${(ast.tokens ?? []).map((token) => (isText(token) ? '""' : token.value)).join(" ")} `;
});
