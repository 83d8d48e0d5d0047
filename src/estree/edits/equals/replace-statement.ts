import { getRangeWithComments } from "../../syntax/text/comments.ts";
import type { Node, ParsedFile } from "../../syntax/tree.ts";
import { replaceStatement } from "../imports/specifiers.ts";
import { insertAfter } from "../text/insert-statements.ts";
import { applyEdits, removeWithLines, type TextEdit } from "../../../text/text-edits.ts";

/**
 * Replaces `statement` with `lines`. If `anchor` is set, they move below it, together with the statement's comments.
 */
export function replaceAndMoveStatement(
  file: ParsedFile,
  statement: Node,
  lines: readonly string[],
  anchor?: Node,
): TextEdit[] {
  const { range, text } = replaceStatement(file, statement, lines);
  const owned = getRangeWithComments(file, statement);
  // A namespace block needs no trailing semicolon.
  const dropsSemicolon = /^(export )?namespace /.test(lines.at(-1) ?? "") && file.text[range[1]] === ";";
  const edit: TextEdit = { range: [range[0], range[1] + (dropsSemicolon ? 1 : 0)], text };
  if (!anchor || lines.length === 0) return [edit];
  return [removeWithLines(file.text, owned), insertAfter(file, anchor, [applyEdits(file.text, [edit], owned)])];
}
