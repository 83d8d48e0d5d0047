import { removeBraces } from "../../../../estree/edits/text/braces.ts";
import { formatPreservedComments, removeWithLines, type TextEdit } from "../../../../text/text-edits.ts";
import type { Range } from "../../../../text/range.ts";
import { forEachNode } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { isWithin, getLeadingCommentRanges } from "../read/syntax.ts";
import type { FileContext } from "./context.ts";
import { extractComments, getUnwrappedBody } from "./edits.ts";

function findMultilineLiterals(source: ts.SourceFile): { range: Range }[] {
  const literals: { range: Range }[] = [];
  if (!/`|\\\r?\n/.test(source.text) && source.languageVariant !== ts.LanguageVariant.JSX) return literals;
  forEachNode(source, (node) => {
    if (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node))
      literals.push({ range: [node.getStart(), node.end] });
  });
  return literals;
}

/** Returns the edits that remove the header and braces of every unwrapped namespace. */
export function createUnwrapEdits({ script, style: { lineBreak } }: FileContext): TextEdit[] {
  const { source } = script;
  const { text } = source;
  const literals = findMultilineLiterals(source);
  const marked = script.members
    .filter(({ isInternal, isExported }) => isInternal && isExported)
    .flatMap(({ declarations }) => declarations);

  return script.blocks.flatMap(({ node }): TextEdit[] => {
    if (ts.isModuleDeclaration(node.parent) || script.additions.has(node)) return [];
    const body = getUnwrappedBody(script, node);
    const head: Range = [node.getStart(), body.getStart() + (ts.isModuleBlock(body) ? 1 : 0)];
    const headComments = extractComments(text.slice(...head));
    // In `namespace A.Widget {}`, `Widget` remains a namespace if it merges with a class.
    if (!ts.isModuleBlock(body))
      return [{ range: head, text: `${formatPreservedComments(headComments, lineBreak)}export namespace ` }];

    const siblings = (node.parent as ts.ModuleBlock).statements;
    const close = body.end - 1;
    // A bare `@internal` comment was copied to the members. If kept, it would apply to the first statement of the body.
    const isMoved = marked.some((declaration) => isWithin(node, declaration));
    const markers = getLeadingCommentRanges(node).filter(
      ({ pos, end }) => isMoved && /^\/[/*]+\s*@internal\s*(\*\/)?$/.test(text.slice(pos, end)),
    );
    const start =
      markers.length > 0 && text.slice(markers.at(-1)?.end, head[0]).trim() === "" ? markers.at(-1)?.pos : undefined;
    const braces = {
      head: [start ?? head[0], head[1]] as const,
      headComments,
      close,
      starts: body.statements.map((statement) => statement.getStart()),
      beforeHead: node.pos > 0 ? text.charAt(node.pos - 1) : undefined,
      beforeClose: text.charAt(body.statements.end - 1),
      next: siblings[siblings.indexOf(node) + 1]?.getStart(),
      literals,
    };
    return [
      ...markers.filter(({ pos }) => pos !== start).map(({ pos, end }) => removeWithLines(text, [pos, end])),
      ...removeBraces(text, braces, lineBreak),
    ];
  });
}
