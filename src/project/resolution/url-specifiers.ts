/**
 * Percent-encodes the characters of `path` that Node's `import` would parse as a URL's fragment, query or escape.
 * The leading `#` of a subpath import is kept. `require`, the compiler and bundlers do not decode the result.
 */
export function encodeSpecifier(path: string): string {
  return path.replace(/(?!^)[#%?]/g, (character) => encodeURIComponent(character));
}

export const needsUrlEncoding = (path: string): boolean => encodeSpecifier(path) !== path;
