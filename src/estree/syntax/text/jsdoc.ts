import type { TSESTree } from "@typescript-eslint/utils";
import { memoizePerFile, TokenKind } from "../tree.ts";

const TYPE = /\{(?!@)[^]*\}|@(?:typedef|callback|import)\b[^@]*/g;

/**
 * Maps each name that JSDoc uses or declares as a type to a comment that contains it. The compiler reads these types in
 * JavaScript files.
 */
export const getJsDocTypeNames = memoizePerFile((file): ReadonlyMap<string, TSESTree.Comment> => {
  const docs = (file.ast.comments ?? []).filter(({ type, value }) => type === TokenKind.Block && value.startsWith("*"));
  const extractTypeNames = ({ value }: TSESTree.Comment): string[] =>
    (value.match(TYPE) ?? []).flatMap((type) => type.match(/[\p{ID_Continue}$]+/gu) ?? []);
  return new Map(docs.flatMap((doc) => extractTypeNames(doc).map((name) => [name, doc] as const)));
});
