import {
  canContinueStatement,
  insertText,
  formatPreservedComments,
  removeRange,
  removeWithLines,
  type TextEdit,
} from "../../../../text/text-edits.ts";
import { isFileHeader } from "../../../../estree/syntax/text/comments.ts";
import { countBreaks, isLastOnLine, getLineStart, skipSpaces, isFirstOnLine } from "../../../../text/lines.ts";
import type { Style } from "../../../../estree/syntax/text/style.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Script } from "../read/model.ts";
import { getLeadingCommentRanges } from "../read/syntax.ts";

export function extractComments(text: string): string[] {
  return /\/[/*]/.test(text)
    ? [...text.matchAll(/(["'`])(?:\\.|(?!\1).)*\1|(\/\/.*|\/\*[^]*?\*\/)/g)].flatMap(([, , comment]) => comment ?? [])
    : [];
}

/**
 * Replaces the text from `start` to `end`. Keeps its comments as single-line block comments, which add no line break.
 */
export function replaceKeepingComments(source: ts.SourceFile, start: number, end: number, text: string): TextEdit {
  const comments = extractComments(source.text.slice(start, end)).map((comment) =>
    comment.startsWith("//") ? `/*${comment.slice(2).replaceAll("*/", "* /")} */` : comment.replace(/\r?\n/g, " "),
  );
  return { range: [start, end], text: [text, ...comments].join(" ") };
}

/**
 * Replaces the name `node` with `text`. A shorthand property keeps its key, and an export specifier its exported name.
 */
export function rewriteName(node: ts.Node, text: string): TextEdit[] {
  const { parent } = node;
  if (node.getText() === text) return [];
  const isShorthand =
    (ts.isShorthandPropertyAssignment(parent) && parent.name === node) ||
    (ts.isBindingElement(parent) &&
      parent.name === node &&
      !parent.propertyName &&
      !parent.dotDotDotToken &&
      ts.isObjectBindingPattern(parent.parent));
  const isExportSpecifier = ts.isExportSpecifier(parent) && !parent.propertyName;
  const full = isShorthand ? `${node.getText()}: ${text}` : isExportSpecifier ? `${text} as ${node.getText()}` : text;
  return [replaceKeepingComments(node.getSourceFile(), node.getStart(), node.end, full)];
}

/** Returns the start offset of `node`, including the comments directly above it, but not the file header. */
export function getStartWithComments(node: ts.Node): number {
  const { text } = node.getSourceFile();
  let start = node.getStart();
  for (const { pos, end } of getLeadingCommentRanges(node).reverse()) {
    const comment = text.slice(pos, end);
    if (countBreaks(text, [end, start]) > 1 || (node.pos === 0 && isFileHeader(comment))) break;
    start = pos;
  }
  return start;
}

export function getEndWithComments(node: ts.Node): number {
  return ts.getTrailingCommentRanges(node.getSourceFile().text, node.end)?.at(-1)?.end ?? node.end;
}

export function insertLinesBefore(node: ts.Node, lines: readonly string[], { lineBreak }: Style): TextEdit {
  const { text } = node.getSourceFile();
  const guard = canContinueStatement(text, node.getStart()) && !lines.at(-1)?.endsWith(";") ? ";" : "";
  return insertText(getStartWithComments(node), lines.join(lineBreak) + guard + lineBreak);
}

export function insertLinesAfter(node: ts.Node, lines: readonly string[], { lineBreak }: Style): TextEdit {
  const { text } = node.getSourceFile();
  const end = getEndWithComments(node);
  const isFollowed = !isLastOnLine(text, end) && text[skipSpaces(text, end)] !== "}";
  // Inserted code that contains a blank line is also separated from the following code by one.
  const needsBlankLine = lines.includes("") && /^[ \t]*\r?\n[ \t]*[^\s}]/.test(text.slice(end, end + 200));
  const block = [...lines, ...(needsBlankLine ? [""] : [])].map((line) => lineBreak + line).join("");
  return isFollowed ? { range: [end, skipSpaces(text, end)], text: block + lineBreak } : insertText(end, block);
}

/** Inserts `lines` after the file header and the directive prologue. */
export function insertImportLines(source: ts.SourceFile, lines: readonly string[], style: Style): TextEdit {
  const isPrologue = (node: ts.Node): boolean => ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression);
  const first = source.statements.find((statement) => !isPrologue(statement));
  const start = first ? getStartWithComments(first) : source.text.length;
  const { lineBreak } = style;
  const joinsImports = first !== undefined && ts.isImportDeclaration(first);
  const block =
    lines.join(lineBreak) +
    (first && canContinueStatement(source.text, first.getStart()) && !style.semicolon ? ";" : "") +
    lineBreak +
    (joinsImports ? "" : lineBreak);
  return isFirstOnLine(source.text, start)
    ? insertText(getLineStart(source.text, start), block)
    : insertText(start, lineBreak + block);
}

/** Removes a statement and keeps its comments. */
export function removeStatement(node: ts.Node, { lineBreak }: Style): TextEdit {
  const { text } = node.getSourceFile();
  const range = [node.getStart(), node.end] as const;
  const guard = /^\s*[([`]/.test(text.slice(node.end, node.end + 200)) ? ";" : "";
  const comments = formatPreservedComments(extractComments(node.getText()), lineBreak);
  return comments || guard ? { range, text: comments + guard } : removeWithLines(text, range);
}

export function removeModifier(node: ts.Node, kind: ts.SyntaxKind): TextEdit[] {
  const modifier = ts.canHaveModifiers(node) ? ts.getModifiers(node)?.find((other) => other.kind === kind) : undefined;
  return modifier ? [removeRange([modifier.getStart(), skipSpaces(node.getSourceFile().text, modifier.end)])] : [];
}

export const replaceNode = (node: ts.Node, text: string): TextEdit => ({ range: [node.getStart(), node.end], text });

/**
 * Returns the block or inner namespace that remains of `namespace A.B.Widget {}` after its outer names are unwrapped.
 */
export function getUnwrappedBody({ blocks }: Script, node: ts.Node): ts.Node {
  let inner = node;
  while (ts.isModuleDeclaration(inner) && inner.body && blocks.some((block) => block.node === inner))
    inner = inner.body;
  return inner;
}
