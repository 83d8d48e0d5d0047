/**
 * Returns a type import or re-export that only keeps the module `source`, a string literal, in the compilation. Other
 * plugins' fixes delete a declaration that has no specifiers, unless it contains a comment.
 */
export const formatEmptyTypeList = (keyword: "import" | "export", source: string): string =>
  `${keyword} type {} from /* keep compiled */ ${source}`;
