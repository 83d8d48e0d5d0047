/*
 * Node detects the exports of CommonJS with merve, a C++ port of cjs-module-lexer that has no JavaScript API. The
 * constructs on which the two differ are rewritten so that cjs-module-lexer gives merve's result. No rewrite adds or
 * removes a delimiter, so a match inside a string or a comment has no effect.
 */
import type { Exports } from "cjs-module-lexer";
import { requireLazily } from "../../compiler/compiler.ts";

export interface DetectedExports extends Exports {
  /**
   * The `reexports` that come from `module.exports = { key: require("…") }`. Node lists their export names, although
   * the module is only the value of `key`.
   */
  readonly propertyReexports: string[];
}

/** Delimits the tags that the rewrites put into string literals. */
const TAG_DELIMITER = "\0";
const PROPERTY_TAG = `${TAG_DELIMITER}property${TAG_DELIMITER}`;

const TRIVIA = String.raw`(?:\s|//.*[\r\n]|/\*[^*]*\*+(?:[^/*][^*]*\*+)*/)*`;

/** Matches the `tokens` in order, with any whitespace and comments between them. */
const createTokenPattern = (...tokens: string[]): RegExp => new RegExp(tokens.join(TRIVIA), "g");

const PROPERTY_DEFINITION = createTokenPattern(
  "defineProperty",
  String.raw`\(`,
  String.raw`(?:module${TRIVIA}\.${TRIVIA})?exports`,
  ",",
  `["']`,
);
const REQUIRED_PROPERTY_VALUE = createTokenPattern(
  "(:",
  ")(require",
  String.raw`\(`,
  String.raw`["'])([^"'\r\n]*["']`,
  String.raw`\))`,
);
const GETTER_KEYWORD = createTokenPattern(String.raw`\bget\b(?=`, String.raw`[\w$\x80-\uffff]+`, String.raw`\()`);
const REQUIRE_BINDING = /^(?:var|let|const) +[\w$]+ *=(?= *(?:_interopRequireWildcard\()?require\()/gm;

/** merve records this many top-level `var name = require("…")` declarations as candidates for `export *`. */
const MAX_REQUIRE_BINDINGS = 255;

function rewriteForLexer(text: string): string {
  let bindingCount = 0;
  return (
    text
      // cjs-module-lexer drops an export that any unrecognised descriptor redefines. merve keeps it.
      .replace(
        PROPERTY_DEFINITION,
        (match, offset: number) => `${match}${TAG_DELIMITER}${String(offset)}${TAG_DELIMITER}`,
      )
      // merve takes `key: require("…")` for an export and a re-export, and ignores the rest of the object literal.
      .replace(REQUIRED_PROPERTY_VALUE, `$1_,...$2${PROPERTY_TAG}$3 _`)
      // cjs-module-lexer takes the keyword of `get key() {}` for an export.
      .replace(GETTER_KEYWORD, "0")
      .replace(REQUIRE_BINDING, (match) => (++bindingCount > MAX_REQUIRE_BINDINGS ? `${match}0,` : match))
  );
}

const removeTag = (name: string): string => name.slice(name.lastIndexOf(TAG_DELIMITER) + 1);

/** The export names and re-exports that Node detects in `text`. Throws the lexer's error if it is not CommonJS. */
export function detectCommonJsExports(text: string): DetectedExports {
  const lexer = requireLazily("cjs-module-lexer") as { parse(text: string): Exports };
  const { exports, reexports } = lexer.parse(rewriteForLexer(text));
  return {
    exports: [...new Set(exports.map(removeTag))],
    reexports: [...new Set(reexports.map(removeTag))],
    propertyReexports: reexports
      .filter((specifier) => specifier.startsWith(PROPERTY_TAG) && !reexports.includes(removeTag(specifier)))
      .map(removeTag),
  };
}
