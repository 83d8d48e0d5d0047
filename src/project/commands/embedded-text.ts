import { applyEdits, type TextEdit } from "../../text/text-edits.ts";
import type { Range } from "../../text/range.ts";

/**
 * The text of a file, or the decoded value of a string inside another text. A quoted command in an npm script is three
 * levels: the shell word, inside the JSON string, inside package.json.
 */
export interface EmbeddedText {
  readonly file: string;
  readonly text: string;
  readonly host?: TextHost;
  /** Whether a tool starts this command without a shell, so that it has no operators. */
  readonly isArgumentList?: boolean;
}

interface TextHost {
  readonly source: EmbeddedText;
  /** The range of the encoded text in `source`, including its quotes. */
  readonly range: Range;
  readonly encode: (text: string) => string;
}

/** An edit whose `range` indexes `source.text`. */
export interface EmbeddedEdit extends TextEdit {
  readonly source: EmbeddedText;
}

export function createEmbeddedText(text: string, host: TextHost): EmbeddedText {
  return { file: host.source.file, text, host };
}

/** Returns the 1-based line in the file of `offset` in `source.text`. */
export function getLineNumber({ text, host }: EmbeddedText, offset: number): number {
  const countLineBreaks = (part: string): number => part.split("\n").length - 1;
  const lineBreakCount = countLineBreaks(text.slice(0, offset));
  if (!host) return lineBreakCount + 1;
  // An escaped line break starts no line in the host.
  const encodedLineBreakCount = countLineBreaks(host.source.text.slice(...host.range));
  return getLineNumber(host.source, host.range[0]) + Math.min(lineBreakCount, encodedLineBreakCount);
}

function getDepth({ host }: EmbeddedText): number {
  return host ? getDepth(host.source) + 1 : 0;
}

/** Returns the new text of each edited file. All edits of one file must come from the same parse of it. */
export function applyEmbeddedEdits(edits: readonly EmbeddedEdit[]): Map<string, string> {
  const editsBySource = Map.groupBy(edits, ({ source }) => source);
  const textsByFile = new Map<string, string>();
  const maxDepth = Math.max(-1, ...editsBySource.keys().map(getDepth));
  for (let depth = maxDepth; depth >= 0; depth--) {
    for (const [source, sourceEdits] of [...editsBySource].filter(([source]) => getDepth(source) === depth)) {
      const text = applyEdits(source.text, sourceEdits);
      const { host } = source;
      if (!host) textsByFile.set(source.file, text);
      else editsBySource.getOrInsert(host.source, []).push({ ...host, text: host.encode(text) });
    }
  }
  return textsByFile;
}
