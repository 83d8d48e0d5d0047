import { getRangeWithComments } from "../../syntax/text/comments.ts";
import { parseAttribute, type Directive, getDirectives, isDirectiveEffective } from "../../syntax/text/directives.ts";
import { isLastOnLine, getLineIndent, getLineStart, isFirstOnLine } from "../../../text/lines.ts";
import type { Section } from "../../syntax/text/sections.ts";
import { getCodeStyle } from "../../syntax/text/style.ts";
import { getSourceText } from "../../syntax/text/tokens.ts";
import type { ParsedFile } from "../../syntax/tree.ts";
import type { Range } from "../../../text/range.ts";
import { insertText, removeWithLines, type TextEdit } from "../../../text/text-edits.ts";

/** Removes the directive at `range` in `text`. Any text after its closing `/>` is kept as a comment. */
export function removeDirectiveRange(text: string, range: Range): TextEdit {
  const comment = text.slice(...range);
  const trailingText = comment.includes("/>") ? comment.slice(comment.indexOf("/>") + 2).trim() : "";
  if (!/[\p{L}\p{N}]/u.test(trailingText)) return removeWithLines(text, range);
  return { range, text: /^\/\/(?!\/)/.test(trailingText) ? trailingText : `// ${trailingText}` };
}

export function removeDirective(file: ParsedFile, { comment }: Directive): TextEdit {
  return removeDirectiveRange(file.text, comment.range);
}

/** Sets `preserve="true"` on a directive, so that it is emitted to the declaration file. */
export function preserveDirective(file: ParsedFile, { comment, valueRange }: Directive): TextEdit {
  const stated = parseAttribute(getSourceText(file, comment), "preserve");
  const quote = file.text.charAt(valueRange[1]);
  if (!stated) return insertText(valueRange[1] + 1, ` preserve=${quote}true${quote}`);
  const start = comment.range[0] + stated.offset;
  return { range: [start, start + stated.value.length], text: "true" };
}

/**
 * Generates a `/// <reference path>` directive. Directives have no escape syntax, so this returns undefined if `path`
 * contains a line break or both kinds of quote.
 */
export function generateReferenceDirective(file: ParsedFile, path: string): string | undefined {
  const sample = getDirectives(file)[0];
  const usual = sample ? file.text.charAt(sample.valueRange[0] - 1) : '"';
  const quote = [usual, '"', "'"].find((candidate) => !path.includes(candidate));
  return quote && !/[\r\n\u2028\u2029]/.test(path) ? `/// <reference path=${quote}${path}${quote} />` : undefined;
}

/**
 * Inserts the directives `lines` after the last effective directive, or else before the first statement of `section`.
 */
export function insertDirectives(file: ParsedFile, section: Section, lines: readonly string[]): TextEdit {
  const { text } = file;
  const { lineBreak } = getCodeStyle(file);
  const last = getDirectives(file).findLast(
    (directive) => directive.section === section && isDirectiveEffective(directive),
  );
  if (last) {
    const separator = lineBreak + getLineIndent(text, last.comment.range[0]);
    return insertText(last.comment.range[1], lines.map((line) => separator + line).join(""));
  }
  const [first] = section.statements;
  const start = first ? getRangeWithComments(file, first)[0] : section.range[0];
  const block = lines.map((line) => getLineIndent(text, start) + line + lineBreak).join("");
  return isFirstOnLine(text, start) && !isLastOnLine(text, start)
    ? insertText(getLineStart(text, start), block)
    : insertText(start, lineBreak + block);
}

export function getClosedDirectiveText(file: ParsedFile, { comment, isClosed, offset, value }: Directive): string {
  const text = getSourceText(file, comment);
  if (isClosed) return text;
  const [attributes = text] = /^\/\/\/\s*<\S+(?:\s+[\w-]+\s*=\s*(?:"[^"]*"|'[^']*'))*/.exec(text) ?? [];
  const tag = text.slice(0, Math.max(attributes.length, offset + value.length + 1));
  return `${tag} />${text.slice(tag.length).replace(/^\s*\/?\s*>?(\s*<\/[\w-]+>)?/, "")}`;
}
