import ts from "../../../compiler/typescript.cjs";
import { detectLineBreak, getLineIndent, getPreviousLineStart, skipSpaces } from "../../../text/lines.ts";
import { applyEdits, type TextEdit } from "../../../text/text-edits.ts";

/** Matches a linter's comment, which has to stay directly above the line that it applies to. */
const NEXT_LINE_COMMENT = /^\s*\/\/.*(next-line|-ignore\b)/;

/** Returns the innermost node or token that contains `position`, with its leading trivia. */
function findToken(node: ts.Node, position: number): ts.Node {
  const child = node.getChildren().find((each) => !ts.isJSDoc(each) && each.pos <= position && position < each.end);
  return child ? findToken(child, position) : node;
}

/** Returns undefined if the line at `lineStart` begins inside a token or a comment, where no comment can be added. */
function createDirectiveEdit(source: ts.SourceFile, lineStart: number, directive: string): TextEdit | undefined {
  const { text } = source;
  const position = skipSpaces(text, lineStart);
  const token = findToken(source, position);
  if (token.getStart() !== position || ts.isJsxText(token)) return undefined;
  // Whitespace with a line break before a tag or an expression is not rendered, so a new line there changes nothing.
  const isJsxChild = lineStart > 0 && ts.isJsxText(findToken(source, lineStart - 1));
  const comment = isJsxChild ? `{/* ${directive.replaceAll("*/", "* /")} */}` : `// ${directive}`;
  const previousStart = getPreviousLineStart(text, lineStart);
  const offset =
    !isJsxChild && NEXT_LINE_COMMENT.test(text.slice(previousStart, lineStart)) ? previousStart : lineStart;
  return { range: [offset, offset], text: getLineIndent(text, position) + comment + detectLineBreak(text) };
}

/** Returns `text` with a comment above each line of `directivesByLine` that can have one. Lines count from 1. */
export function addErrorDirectives(file: string, text: string, directivesByLine: ReadonlyMap<number, string>): string {
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const edits = [...directivesByLine].flatMap(
    ([line, directive]) =>
      createDirectiveEdit(source, source.getPositionOfLineAndCharacter(line - 1, 0), directive) ?? [],
  );
  return applyEdits(text, edits);
}
