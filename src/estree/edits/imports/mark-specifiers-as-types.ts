import { insertText, type TextEdit } from "../../../text/text-edits.ts";
import { getCodeStyle } from "../../syntax/text/style.ts";
import { getSourceText, getTokenAtOrAfter, getTokensInRange } from "../../syntax/text/tokens.ts";
import { Kind, type Node, type ParsedFile } from "../../syntax/tree.ts";
import { insertAfter } from "../text/insert-statements.ts";
import { replaceKeepingComments } from "../text/statements.ts";
import { markAsType } from "./mark-as-type.ts";
import { getModuleSourceText, getRangeWithoutSemicolon, isTypeOnlySpecifier } from "./specifiers.ts";

/** Moves the default import `specifier` of `statement`, which has other bindings, to its own `import type`. */
function extractDefaultImport(file: ParsedFile, statement: Node & { source: Node }, specifier: Node): TextEdit[] {
  const [, nextToken] = getTokensInRange(file, [specifier.range[1], statement.range[1]]);
  const line = `import type ${getSourceText(file, specifier)} from ${getModuleSourceText(file, statement)}`;
  return [
    replaceKeepingComments(file, [specifier.range[0], nextToken?.range[0] ?? specifier.range[1]], ""),
    insertAfter(file, statement, [line + getCodeStyle(file).semicolon]),
  ];
}

/**
 * Marks the `specifiers` of an import or export `statement` as types. Unless `keepsLoad` is set, a statement that is
 * left with only types stops loading its module, as in the output of a compiler that elides imports.
 */
export function markSpecifiersAsTypes(
  file: ParsedFile,
  statement: Node,
  specifiers: readonly Node[],
  keepsLoad: boolean,
): TextEdit[] {
  if (statement.type === Kind.ExportDefaultDeclaration) {
    const text = `export type { ${getSourceText(file, statement.declaration)} as default }`;
    return [replaceKeepingComments(file, getRangeWithoutSemicolon(file, statement), text)];
  }
  const allSpecifiers: readonly Node[] = "specifiers" in statement ? statement.specifiers : [];
  const hasOnlyTypes = allSpecifiers.every((each) => specifiers.includes(each) || isTypeOnlySpecifier(each));
  const defaultImport = specifiers.find(({ type }) => type === Kind.ImportDefaultSpecifier);
  const edits: TextEdit[] = [];
  if (defaultImport && statement.type === Kind.ImportDeclaration) {
    const followingToken = getTokenAtOrAfter(file, defaultImport.range[1]);
    if (followingToken?.value === ",") edits.push(...extractDefaultImport(file, statement, defaultImport));
    else if (keepsLoad)
      return [{ range: defaultImport.range, text: `{ type default as ${getSourceText(file, defaultImport)} }` }];
  }
  if (hasOnlyTypes && !keepsLoad) return [...markAsType(file, statement), ...edits];
  const namedSpecifiers = specifiers.filter((each) => each !== defaultImport);
  return [...edits, ...namedSpecifiers.map(({ range }) => insertText(range[0], "type "))];
}
