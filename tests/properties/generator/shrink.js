import ts from "typescript";

/** Returns the ranges of statements, members, arguments, specifiers, operands and comments, longest first. */
function findRemovableRanges(name, text) {
  const source = ts.createSourceFile(name, text, ts.ScriptTarget.Latest);
  const ranges = [];
  function visitNode(node) {
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken) {
      ranges.push([node.left.end, node.end]);
    }
    ts.forEachChild(node, visitNode, (list) => {
      for (const [index, item] of list.entries()) {
        if (!ts.isModifier(item)) ranges.push([item.pos, list[index + 1]?.pos ?? list.end]);
        visitNode(item);
      }
    });
  }
  visitNode(source);
  for (const { index, 0: comment } of text.matchAll(/ ?\/\*[^]*?\*\/| ?\/\/.*/g))
    ranges.push([index, index + comment.length]);
  return ranges.sort((a, b) => b[1] - b[0] - (a[1] - a[0]));
}

/** Returns factories for copies of `program` with one file or range removed, files first and then by range length. */
export function listShrinkCandidates(program) {
  const sources = Object.entries(program.files);
  const withFiles = (files) => () => ({ ...program, files });
  return [
    ...sources
      .filter(([name]) => name !== program.entry)
      .map(([name]) => withFiles(Object.fromEntries(sources.filter(([other]) => other !== name)))),
    ...sources.flatMap(([name, text]) =>
      findRemovableRanges(name, text).map(([start, end]) =>
        withFiles({ ...program.files, [name]: text.slice(0, start) + text.slice(end) }),
      ),
    ),
  ];
}
