// Checks the textual part of the contract: comments and code style.
import ts from "typescript";

const DOCUMENTED = /^\s*(?:(?:export|const|let|var|declare|static|readonly|get|\/\*.*?\*\/|\/\/.*)\s+|\w+\.)*(\w+)/;

const NEW_FILE = "./";
const isSameMark = (expected, actual) => expected === actual || (actual === NEW_FILE && expected?.startsWith("./"));

/** Returns the comments of `source`, each with the nearest marker strings, which identify the adjacent code. */
function collectComments(source, known) {
  // A statement whose specifier now refers to a new file counts as the same statement.
  const getMarker = (node) => (node?.text.startsWith("./") && !known.includes(node.text) ? NEW_FILE : node?.text);
  const { text } = source;
  const found = new Map();
  const marks = [];
  function visitNode(node) {
    if (ts.isJSDoc(node) || ts.isJsxText(node)) return;
    if (ts.isStringLiteral(node) && /^(v\d+$|\.\/)/.test(node.text)) marks.push(node);
    const children = node.getChildren(source);
    if (children.length > 0 && node.kind !== ts.SyntaxKind.EndOfFileToken) return children.forEach(visitNode);
    const addComment = (start, end) => void found.set(start, text.slice(start, end));
    ts.forEachLeadingCommentRange(text, node.pos, addComment);
    ts.forEachTrailingCommentRange(text, node.pos, addComment);
  }
  if (/\/[/*]/.test(text)) visitNode(source);
  return [...found].map(([start, comment]) => ({
    // A comment inside a qualified name may change between line and block form, so the delimiters are ignored.
    words: comment
      .replace(/^\/[/*]+|\*\/$/g, "")
      .replace(/\s+/g, " ")
      .trim(),
    next: getMarker(marks.find(({ end }) => end > start)),
    documents: comment.startsWith("/**") ? DOCUMENTED.exec(text.slice(start + comment.length))?.[1] : undefined,
    previous: getMarker(marks.findLast(({ end }) => end <= start)),
  }));
}

/** Comments named `above1` belong to the code below them, and `beside1` to the code before them. */
export function findCommentViolations(before, after) {
  const known = Object.values(before).flatMap(({ text }) => text.match(/\.\/[\w.]*/g) ?? []);
  const kept = Object.values(after).flatMap((source) => collectComments(source, known));
  return Object.values(before)
    .flatMap((source) => collectComments(source, known))
    .filter(({ words }) => !words.startsWith("<reference") && !words.includes("{@link"))
    .flatMap(({ words, next, previous, documents }) => {
      const index = kept.findIndex((comment) => comment.words === words);
      if (index < 0) return `comment lost: ${words}`;
      const [now] = kept.splice(index, 1);
      // A variable's doc comment may move to the property of the same name.
      const isOnProperty = documents !== undefined && now.documents === documents;
      const isDetached =
        (/^above\d/.test(words) && !isSameMark(next, now.next) && !isOnProperty) ||
        (/^beside\d/.test(words) && !isSameMark(previous, now.previous));
      return isDetached ? `comment detached: ${words}` : [];
    });
}

/** Patterns that a change must not introduce into a file that does not match them. */
const STYLE_PATTERNS = {
  "a bare line feed": /(?<!\r)\n/,
  "a carriage return": /\r/,
  "a tab": /\t/,
  "space at the end of a line": /[ \t]\r?$/m,
  "two blank lines": /\n\r?\n\r?\n/,
  "a blank first line": /^\uFEFF?\r?\n/,
  "a blank last line": /\n\r?\n$/,
};

export function findStyleViolations(before, after) {
  const isIntroduced = (pattern) => !pattern.test(before) && pattern.test(after);
  const faults = Object.keys(STYLE_PATTERNS).filter(
    (name) => isIntroduced(STYLE_PATTERNS[name]) && before.includes("\n"),
  );
  if (before.startsWith("\uFEFF") !== after.startsWith("\uFEFF")) faults.push("another byte-order mark");
  if (/["']/.test(before) && (isIntroduced(/"/) || isIntroduced(/'/))) faults.push("other quotes");
  if (/^(import|const|let|log)\b.*[\w"')]\r?$/m.test(before) && !before.includes(";") && isIntroduced(/;\r?$/m))
    faults.push("a semicolon");
  return faults.map((fault) => `style: ${fault}`);
}
