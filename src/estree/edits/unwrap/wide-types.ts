import { getVariableShape } from "../../syntax/evaluation/unions.ts";
import { resolveBinding } from "../../syntax/names/access.ts";
import { getTypeAnnotation, getVariableInitializer } from "../../syntax/names/variables.ts";
import { getCommentsInRange } from "../../syntax/text/tokens.ts";
import { containsRange, Kind, type Node, type ParsedFile } from "../../syntax/tree.ts";
import { applyEdits, assertType, type TextEdit } from "../../../text/text-edits.ts";
import type { Container } from "./container.ts";
import { findNewlyNarrowedVariables } from "./narrowing.ts";

const ASSERTABLE_EXPRESSIONS = /^(Literal|Identifier|TemplateLiteral|(Array|Object|Member|Call|New|Unary)Expression)$/;

/**
 * Adds type assertions, as in `const mode: Mode = "dev" as Mode`, where unwrapping would narrow a variable to its
 * initialiser. `edits` are the unwrapping edits, which may rename identifiers in the copied type.
 */
export function preserveWideTypes(
  file: ParsedFile,
  container: Container,
  isUnionType: (position: number) => boolean,
  edits: readonly TextEdit[],
): TextEdit[] {
  const { nodes, members } = container;
  const unwrapped = new Set(members.flatMap(({ declarations }) => declarations));
  return findNewlyNarrowedVariables(file, container).flatMap((declaration) => {
    const type = getTypeAnnotation(declaration);
    const value = getVariableInitializer(declaration);
    const staysInside =
      !unwrapped.has(declaration) && nodes.some(({ range }) => containsRange(range, declaration.range));
    if (!value || staysInside || !ASSERTABLE_EXPRESSIONS.test(value.type)) return [];
    const getEditedText = ({ range }: Node): string =>
      applyEdits(
        file.text,
        edits.filter((edit) => containsRange(range, edit.range)),
        range,
      );
    if (!type) {
      if (value.type !== Kind.MemberExpression) return assertType(file.text, value.range, "boolean");
      const isEnum = resolveBinding(file, value.object)?.declarations.every(
        ({ node }) => node.type === Kind.TSEnumDeclaration,
      );
      const isPlain = value.loc.start.line === value.loc.end.line && getCommentsInRange(file, value.range).length === 0;
      return isEnum && isPlain && !/[[(!]/.test(getEditedText(value.object))
        ? assertType(file.text, value.range, getEditedText(value.object))
        : [];
    }
    if (getVariableShape(file, declaration) !== "union" && !isUnionType(type.range[0])) return [];
    // Copying the type would duplicate its comments, or several lines of code.
    if (type.loc.start.line !== type.loc.end.line || getCommentsInRange(file, type.range).length > 0) return [];
    return assertType(file.text, value.range, getEditedText(type));
  });
}
