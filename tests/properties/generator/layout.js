// Formats text with markers in one code style, and inserts random comments between its tokens. `«…»` encloses text that
// must not be split, and `↵` is a line break whose following indentation is significant.

export function generateStyle(random) {
  return {
    semicolons: random.generateBoolean(0.6),
    quote: random.generateBoolean(0.7) ? '"' : "'",
    indent: random.selectItem(["  ", "  ", "    ", "\t"]),
    lineBreak: random.generateBoolean(0.2) ? "\r\n" : "\n",
    byteOrderMark: random.generateBoolean(0.05),
    endsWithBreak: random.generateBoolean(0.9),
    commentShare: Number(random.selectWeighted({ 0: 5, 0.02: 3, 0.1: 1, 0.4: 1 })),
  };
}

const TOKEN = /«[^»]*»|"[^"]*"|`[^`]*`|[\w#]+|[=!]==|=>|\?\?=?|\?\.|\+=|&&|\S/g;
/** A line break after one of these tokens never ends the statement. */
const CONTINUES = new Set(["{", "(", ",", ".", "=", "+", "from"]);

function insertRandomComments(random, text, probability) {
  return text.replace(TOKEN, (token, offset) => {
    if (token.startsWith("«//") || token === "¶" || !random.generateBoolean(probability)) return token;
    const label = `c${random.generateId()}`;
    const endsLine = text[offset + token.length] === "\n";
    if (endsLine)
      return token + random.selectItem([` // ${label}`, ` /* ${label} */`, `\n// ${label}`, `\n/* ${label}\n */`]);
    const isSpaced = text[offset + token.length] === " ";
    if (CONTINUES.has(token) && random.generateBoolean(0.3)) return `${token} // ${label}\n${isSpaced ? "" : " "}`;
    return `${token} /* ${label} */`;
  });
}

export function formatFile(random, header, text, style) {
  const body = (style.commentShare > 0 ? insertRandomComments(random, text, style.commentShare) : text)
    .replaceAll("§", style.semicolons ? ";" : "")
    .replaceAll("¶", style.semicolons ? "" : ";")
    .replaceAll("\t", style.indent)
    .replaceAll("↵", "\n")
    .replace(/[«»]/g, "");
  const whole = [...header, body].join("\n") + (style.endsWithBreak ? "\n" : "");
  return (style.byteOrderMark ? "\uFEFF" : "") + whole.replaceAll('"', style.quote).replaceAll("\n", style.lineBreak);
}
