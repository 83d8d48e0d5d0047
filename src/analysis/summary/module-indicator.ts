/*
 * A script with namespaces has many nested `export` keywords, and parsing every referenced script would cost more than
 * all rules together. This scanner tracks brace depth instead, and defers to the parser wherever the text is ambiguous.
 */

const createStringPattern = (quote: string): string =>
  String.raw`${quote}[^${quote}\\\r\n]*(?:\\(?:\r\n|[^])[^${quote}\\\r\n]*)*${quote}`;

const REGEX = String.raw`/(?<=[(,=:[&|?;{][ \t]*!?/)(?:[^/\\[\r\n]|\\.|\[(?:[^\]\\\r\n]|\\.)*\])+/`;
const SKIPPED = [String.raw`//.*|/\*[^]*?\*/`, createStringPattern('"'), createStringPattern("'"), REGEX].join("|");
const TOKEN = new RegExp(String.raw`${SKIPPED}|([{}\x60/"']|\b(?:import|export)\b)`, "g");
const TEMPLATE_TEXT = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(`|\$\{)/y;
/** After a slash: either no regular expression can end on this line, or nothing on it counts. */
const HARMLESS_SLASH = /(?!\*)[^/\r\n]*$|(?!\*|.*(?:[{}`"']|\/\*|import|export))/my;
const MAY_BE_META = /\s*[./]/y;

function matchPattern(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}

/** Returns the first offset that may make `text` (without JSX) a module, or undefined if it is certainly a script. */
export function findFirstModuleIndicator(text: string): number | undefined {
  const open: string[] = [];
  for (let position = 0, match; (match = matchPattern(TOKEN, text, position));) {
    const { 1: token, index } = match;
    position = TOKEN.lastIndex;
    if (token === undefined) continue;
    if (token === "{") open.push(token);
    else if (token === "}" && open.at(-1) === "{") open.pop();
    else if (token === "`" || (token === "}" && open.pop())) {
      const end = matchPattern(TEMPLATE_TEXT, text, position)?.[1];
      if (end === undefined) return index;
      if (end !== "`") open.push(end);
      position = TEMPLATE_TEXT.lastIndex;
    } else if (token === "/") {
      if (!matchPattern(HARMLESS_SLASH, text, position)) return index;
    } else if (token.length === 1 || open.length === 0 || matchPattern(MAY_BE_META, text, position)) return index;
  }
  return open.length > 0 ? text.length : undefined;
}
