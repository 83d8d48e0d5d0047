import type { TSESTree } from "@typescript-eslint/utils";
import { getTokenAtOrAfter } from "../../syntax/text/tokens.ts";
import { Kind, getSpecifierName, type Node, type ParsedFile } from "../../syntax/tree.ts";
import type { Range } from "../../../text/range.ts";
import { getCommentTexts, inlineComments } from "./statements.ts";
import type { TextEdit } from "../../../text/text-edits.ts";

/** Finds the JSX tag whose name is, or starts with, `node`. */
function findEnclosingTag(node: Node): { tag: Node; name: Node } | undefined {
  let name = node;
  while (name.parent?.type === Kind.JSXMemberExpression) name = name.parent;
  const tag = name.parent;
  return tag?.type === Kind.JSXOpeningElement || tag?.type === Kind.JSXClosingElement ? { tag, name } : undefined;
}

/** Whether `node` is a whole JSX tag name, where a lower-case name would mean an HTML element. */
export function isWholeTagName(node: Node): boolean {
  return findEnclosingTag(node)?.name === node;
}

function findClosingTagName(node: Node, { tag, name }: { tag: Node; name: Node }): Node | undefined {
  let opening = name;
  let closing: Node | undefined = tag.parent?.type === Kind.JSXElement ? tag.parent.closingElement?.name : undefined;
  while (opening !== node && opening.type === Kind.JSXMemberExpression && closing?.type === Kind.JSXMemberExpression) {
    opening = opening.object;
    closing = closing.object;
  }
  return closing;
}

function isShorthandProperty(node: Node): boolean {
  const value = node.parent?.type === Kind.AssignmentPattern && node.parent.left === node ? node.parent : node;
  return value.parent?.type === Kind.Property && value.parent.shorthand;
}

/** Whether replacing the value with `text` would produce `key: key`, which can be a shorthand property. */
function canUseShorthand(file: ParsedFile, { key, value, computed, range }: TSESTree.Property, text: string): boolean {
  const isBare =
    /^\s*:\s*$/.test(file.text.slice(key.range[1], value.range[0])) && getCommentTexts(file, range).length === 0;
  return isBare && !computed && key.type === Kind.Identifier && key.name === text && text !== "__proto__";
}

function replaceName(file: ParsedFile, node: Node, text: string): TextEdit {
  // An identifier's range includes its type annotation.
  const range: Range = (node.type === Kind.Identifier && getTokenAtOrAfter(file, node.range[0])?.range) || node.range;
  // Comments are inlined, because a line break after `return`, or before `++` or `as`, would end the statement.
  return { range, text: [text, ...inlineComments(file, range)].join(" ") };
}

/**
 * Replaces the identifier or qualified name `node` with `text`. Preserves the key of a shorthand property and the
 * exported name in `export { name }`, and updates the closing JSX tag.
 */
export function rewriteReference(file: ParsedFile, node: Node, text: string): TextEdit[] {
  const isPlain = node.type === Kind.Identifier || node.type === Kind.JSXIdentifier;
  if (isPlain && node.name === text) return [];
  const inTag = findEnclosingTag(node);
  if (inTag) {
    if (inTag.tag.type === Kind.JSXClosingElement) return [];
    const closing = findClosingTagName(node, inTag);
    return (closing ? [node, closing] : [node]).map((name) => replaceName(file, name, text));
  }
  if (isPlain && isShorthandProperty(node)) {
    const key = node.name === "__proto__" ? '["__proto__"]' : node.name;
    return [replaceName(file, node, `${key}: ${text}`)];
  }
  const { parent } = node;
  if (isPlain && parent?.type === Kind.ExportSpecifier && parent.exported.range[0] === node.range[0]) {
    return [replaceName(file, node, `${text} as ${node.name}`)];
  }
  if (
    parent?.type === Kind.ExportSpecifier &&
    getSpecifierName(parent.exported) === text &&
    getCommentTexts(file, parent.range).length === 0
  ) {
    return [{ range: [node.range[0], parent.range[1]], text }];
  }
  if (parent?.type === Kind.Property && !isPlain && canUseShorthand(file, parent, text))
    return [{ range: parent.range, text }];
  return [replaceName(file, node, text)];
}
