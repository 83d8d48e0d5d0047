import { getTokenAtOrAfter } from "../../syntax/text/tokens.ts";
import type { Node, ParsedFile } from "../../syntax/tree.ts";
import { insertText, removeWithLines, type TextEdit } from "../../../text/text-edits.ts";
import { isTypeOnlySpecifier } from "./specifiers.ts";

/** Converts `import { type A, B }` to `import type { A, B }`, which loads no module. Also handles re-exports. */
export function markAsType(file: ParsedFile, statement: Node): TextEdit[] {
  const specifiers: readonly Node[] = "specifiers" in statement ? statement.specifiers : [];
  const marks = specifiers.filter(isTypeOnlySpecifier).flatMap(({ range }) => getTokenAtOrAfter(file, range[0]) ?? []);
  const [, end = 0] = getTokenAtOrAfter(file, statement.range[0])?.range ?? [];
  return [insertText(end, " type"), ...marks.map(({ range }) => removeWithLines(file.text, range))];
}
