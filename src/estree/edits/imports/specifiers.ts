import type { TSESTree } from "@typescript-eslint/utils";
import { isLastOnLine, getLineIndent, isFirstOnLine } from "../../../text/lines.ts";
import { getCodeStyle } from "../../syntax/text/style.ts";
import {
  getCommentsInRange,
  getSourceText,
  getTokenBefore,
  getTokenAtOrAfter,
  getTokensInRange,
} from "../../syntax/text/tokens.ts";
import { Kind, type Node, type ParsedFile } from "../../syntax/tree.ts";
import type { Range } from "../../../text/range.ts";
import { insertAfter } from "../text/insert-statements.ts";
import { removeStatement, replaceKeepingComments } from "../text/statements.ts";
import { removeWithLines, type TextEdit } from "../../../text/text-edits.ts";

export type ListStatement = TSESTree.ImportDeclaration | TSESTree.ExportNamedDeclaration;

/** Returns the range of a statement without its trailing semicolon, which replacements preserve. */
export function getRangeWithoutSemicolon(file: ParsedFile, { range }: Node): Range {
  const last = getTokenBefore(file, range[1]);
  return [range[0], (last?.value === ";" ? getTokenBefore(file, last.range[0]) : last)?.range[1] ?? range[1]];
}

/** Replaces `statement` with `lines`, each of which is a statement without a semicolon. */
export function replaceStatement(file: ParsedFile, statement: Node, lines: readonly string[]): TextEdit {
  if (lines.length === 0) return removeStatement(file, statement);
  const { lineBreak, semicolon } = getCodeStyle(file);
  const separator = semicolon + lineBreak + getLineIndent(file.text, statement.range[0]);
  return replaceKeepingComments(file, getRangeWithoutSemicolon(file, statement), lines.join(separator));
}

function removeRange(file: ParsedFile, range: Range): TextEdit {
  if (getCommentsInRange(file, range).length === 0) return removeWithLines(file.text, range);
  const { text } = replaceKeepingComments(file, range, "");
  return { range, text: isLastOnLine(file.text, range[1]) ? text.trimEnd() : text };
}

function removeFromList(file: ParsedFile, statement: ListStatement, removed: ReadonlySet<Node>): TextEdit[] {
  const specifiers: Node[] = statement.specifiers;
  const lastKept = specifiers.findLast((specifier) => !removed.has(specifier));
  const end = specifiers.at(-1)?.range[1] ?? 0;
  const onlyDefaultStays = lastKept?.type === Kind.ImportDefaultSpecifier && specifiers.length > 1;
  if (onlyDefaultStays) {
    const brace = getTokensInRange(file, [end, statement.range[1]]).find(({ value }) => value === "}");
    return [replaceKeepingComments(file, [lastKept.range[1], brace?.range[1] ?? end], "")];
  }
  const hasTrailingComma = getTokenAtOrAfter(file, end)?.value === ",";
  return [...removed].flatMap((specifier) => {
    const next = getTokenAtOrAfter(file, specifier.range[1]);
    const isInTail = !hasTrailingComma && lastKept !== undefined && specifier.range[0] > lastKept.range[0];
    if (!isInTail) return [removeRange(file, [specifier.range[0], next?.range[1] ?? specifier.range[1]])];
    const comma = getTokenBefore(file, specifier.range[0])?.range ?? specifier.range;
    if (getCommentsInRange(file, [comma[0], specifier.range[1]]).length === 0)
      return [{ range: [comma[0], specifier.range[1]] as const, text: "" }];
    return [
      { range: [comma[0], comma[1]] as const, text: "" },
      removeRange(file, [specifier.range[0], specifier.range[1]]),
    ];
  });
}

/**
 * Removes the specifiers `removed` and inserts `lines` after `statement`. A statement without specifiers is removed.
 */
export function replaceSpecifiers(
  file: ParsedFile,
  statement: ListStatement,
  removed: readonly Node[],
  lines: readonly string[],
): TextEdit[] {
  if (removed.length === statement.specifiers.length) return [replaceStatement(file, statement, lines)];
  const added = lines.map((line) => line + getCodeStyle(file).semicolon);
  return [
    ...removeFromList(file, statement, new Set(removed)),
    ...(added.length > 0 ? [insertAfter(file, statement, added)] : []),
  ];
}

/** Returns the `"./path"` text of an import or re-export, including any import attributes. */
export function getModuleSourceText(file: ParsedFile, statement: Node & { source: Node | null }): string {
  return statement.source
    ? getSourceText(file, { range: [statement.source.range[0], getRangeWithoutSemicolon(file, statement)[1]] })
    : "";
}

/** Generates a copy of the import `statement` that contains only `specifiers`. */
export function generatePartialImport(
  file: ParsedFile,
  statement: TSESTree.ImportDeclaration,
  specifiers: readonly Node[],
): string {
  const printSpecifier = (node: Node): string =>
    getTokensInRange(file, node.range)
      .map((token) => getSourceText(file, token))
      .join(" ");
  const named = specifiers.filter(({ type }) => type === Kind.ImportSpecifier).map(printSpecifier);
  const clauses = [
    ...specifiers.filter(({ type }) => type !== Kind.ImportSpecifier).map(printSpecifier),
    ...(named.length > 0 ? [`{ ${named.join(", ")} }`] : []),
  ];
  return `import ${statement.importKind === "type" ? "type " : ""}${clauses.join(", ")} from ${getModuleSourceText(file, statement)}`;
}

export function isTypeOnlySpecifier(specifier: Node): boolean {
  const isMarked = (node: Node | undefined): boolean =>
    node !== undefined &&
    (("importKind" in node && node.importKind === "type") || ("exportKind" in node && node.exportKind === "type"));
  return isMarked(specifier) || isMarked(specifier.parent);
}

/** Returns the separator for specifiers inserted next to this one, preserving a one-specifier-per-line layout. */
export function getSpecifierSeparator(file: ParsedFile, { range }: Node): string {
  const hasOwnLine = isFirstOnLine(file.text, range[0]) && /^,?[ \t]*(\r|\n|\/\/)/.test(file.text.slice(range[1]));
  return hasOwnLine ? `,${getCodeStyle(file).lineBreak}${getLineIndent(file.text, range[0])}` : ", ";
}
