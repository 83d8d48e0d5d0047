import { getBindings } from "../../syntax/names/bindings.ts";
import { getFormatIgnoreLine, getRangeWithComments } from "../../syntax/text/comments.ts";
import { isLastOnLine, getLineIndent, isFirstOnLine } from "../../../text/lines.ts";
import { findSection } from "../../syntax/text/sections.ts";
import { getCodeStyle } from "../../syntax/text/style.ts";
import {
  getCommentsInRange,
  getSourceText,
  getTokenBefore,
  getTokenAtOrAfter,
  getTokensInRange,
} from "../../syntax/text/tokens.ts";
import {
  getAncestorNodes,
  getChildNodes,
  Kind,
  type Node,
  type ParsedFile,
  memoizePerFile,
  getDeclarationStatement,
  TokenKind,
} from "../../syntax/tree.ts";
import type { Range } from "../../../text/range.ts";
import { removeBraces } from "./braces.ts";
import {
  canContinueStatement,
  insertText,
  formatPreservedComments,
  removeWithLines,
  type TextEdit,
} from "../../../text/text-edits.ts";

const LITERALS = new Set<string>([TokenKind.String, TokenKind.Template, TokenKind.JSXText]);

export function getCommentTexts(file: ParsedFile, range: Range): string[] {
  return getCommentsInRange(file, range).map((comment) => getSourceText(file, comment));
}

/** Returns the comments in `range` as single-line block comments. */
export function inlineComments(file: ParsedFile, range: Range): string[] {
  return getCommentTexts(file, range).map((comment) =>
    comment.startsWith("//")
      ? `/*${comment.slice(2).replaceAll("*/", "* /")} */`
      : comment.replaceAll(getCodeStyle(file).lineBreak, " "),
  );
}

/** Replaces `range` with `text`, preceded by the comments that were in `range`. */
export function replaceKeepingComments(file: ParsedFile, range: Range, text: string): TextEdit {
  const comments = getCommentTexts(file, range);
  if (comments.length === 0) return { range, text };
  return {
    range,
    text: formatPreservedComments(comments, getCodeStyle(file).lineBreak + getLineIndent(file.text, range[0])) + text,
  };
}

const getSignatureEnds = memoizePerFile((file) => {
  const nodes = [...getBindings(file).declared.values()].flatMap(({ declarations }) => declarations);
  return new Set(nodes.flatMap(({ node }) => (node.type === Kind.TSDeclareFunction ? node.range[1] : [])));
});

/**
 * Returns the last character of code before `position`. For a function signature without a body it returns `)`,
 * regardless of the return type.
 */
export function getPrecedingCharacter(file: ParsedFile, position: number): string | undefined {
  const token = getTokenBefore(file, position);
  return token && token.value !== ";" && getSignatureEnds(file).has(token.range[1]) ? ")" : token?.value.at(-1);
}

/** Removes `statement` and preserves its comments. */
export function removeStatement(file: ParsedFile, statement: Node): TextEdit {
  const range = [statement.range[0], Math.min(statement.range[1], getRangeWithComments(file, statement)[1])] as const;
  const next = getTokenAtOrAfter(file, range[1]);
  const guard =
    next && canContinueStatement(file.text, next.range[0], getPrecedingCharacter(file, range[0])) ? ";" : "";
  if (!guard && getCommentTexts(file, range).length === 0) return removeWithLines(file.text, range);
  if (next && guard && getCommentTexts(file, [range[0], next.range[0]]).length === 0)
    return { range: [range[0], next.range[0]], text: guard };
  if (guard || isLastOnLine(file.text, range[1]))
    return { range, text: replaceKeepingComments(file, range, guard).text.trimEnd() };
  return { range, text: inlineComments(file, range).join(" ") };
}

/** Removes the head and the braces of a namespace or class `declaration`. */
export function unwrapDeclaration(file: ParsedFile, declaration: Node & { body: Node & { body: Node[] } }): TextEdit[] {
  const { body } = declaration;
  const head: Range = [getDeclarationStatement(declaration).range[0], body.range[0] + 1];
  const close = body.range[1] - 1;
  const [sectionStart, sectionEnd] = findSection(file, head)?.range ?? [0, Infinity];
  const before = getTokenBefore(file, head[0]);
  const next = getTokenAtOrAfter(file, close + 1);
  // A redundant semicolon is removed together with the preceding block, so it does not separate statements.
  function getLastCharacter(token: typeof before, parentNode: Node | undefined): string | undefined {
    const isRemovable =
      token?.value === ";" &&
      getTokenBefore(file, token.range[0])?.value === "}" &&
      !!parentNode &&
      getChildNodes(file, parentNode).some(
        ({ type, range }) => type === Kind.EmptyStatement && range[0] === token.range[0],
      );
    return isRemovable ? "}" : token && getPrecedingCharacter(file, token.range[1]);
  }
  // JSX text is trimmed line by line, so indentation is significant only in attribute values.
  const isData = (token: { type: string; range: Range }): boolean =>
    LITERALS.has(token.type) && (token.type !== "JSXText" || getTokenBefore(file, token.range[0])?.value === "=");
  const braces = {
    head,
    headComments: getCommentTexts(file, head),
    close,
    starts: body.body.map(({ range }) => range[0]),
    beforeHead:
      before && before.range[0] >= sectionStart
        ? getLastCharacter(before, getDeclarationStatement(declaration).parent)
        : undefined,
    beforeClose: getLastCharacter(getTokenBefore(file, close), body),
    next: next && next.range[0] < sectionEnd ? next.range[0] : undefined,
    literals: getTokensInRange(file, body.range).filter(isData),
  };
  // The original formatter-ignore comment ends up above the first member. The other members need copies.
  const ignore = [
    declaration,
    ...[...getAncestorNodes(declaration)].filter(({ type }) => type === Kind.TSModuleDeclaration),
  ]
    .map((outer) => getFormatIgnoreLine(file, getDeclarationStatement(outer)))
    .find(Boolean);
  const ignores = body.body.slice(1).flatMap(({ range: [start] }): TextEdit[] => {
    if (!ignore) return [];
    if (isFirstOnLine(file.text, start)) return [insertText(start, ignore)];
    const gap = file.text.slice(0, start).trimEnd().length;
    return [{ range: [gap, start], text: getCodeStyle(file).lineBreak + getLineIndent(file.text, start) + ignore }];
  });
  return [...ignores, ...removeBraces(file.text, braces, getCodeStyle(file).lineBreak)];
}
