import { getParenthesizedRange } from "../../syntax/modules/path-parts.ts";
import { getCommentsInRange, getSourceText, getTokenBefore } from "../../syntax/text/tokens.ts";
import {
  getAncestorNodes,
  Kind,
  type Node,
  type ParsedFile,
  getStringValue,
  skipTypeWrappers,
} from "../../syntax/tree.ts";
import { applyEdits, type TextEdit } from "../../../text/text-edits.ts";

function getConditionalBranches(node: Node): Node[] {
  return node.type === Kind.ConditionalExpression
    ? [node.consequent, node.alternate].flatMap(getConditionalBranches)
    : [node];
}

const NEEDS_NO_PARENTHESES = new Set<string>([
  Kind.VariableDeclarator,
  Kind.ReturnStatement,
  Kind.ArrowFunctionExpression,
]);

/** Converts `import(c ? "a" : "b")` to `c ? import("a") : import("b")`. */
export function splitConditionalImport(file: ParsedFile, call: Node, path: Node): TextEdit | undefined {
  const branches = getConditionalBranches(path);
  if (branches.length < 2 || branches.some((branch) => getStringValue(skipTypeWrappers(branch)) === undefined))
    return undefined;
  // Comments in the call are bundler hints that each new call needs, and a line comment cannot be copied safely.
  const hasLineComment = getCommentsInRange(file, call.range).some((comment) =>
    getSourceText(file, comment).startsWith("//"),
  );
  if (hasLineComment) return undefined;
  const [start, end] = getParenthesizedRange(file, call, path);
  const before = file.text.slice(call.range[0], start);
  const after = file.text.slice(end, call.range[1]);
  const calls = branches.map((branch) => ({
    range: getParenthesizedRange(file, call, branch),
    text: before + getSourceText(file, branch) + after,
  }));
  const text = applyEdits(file.text, calls, path.range);
  if (NEEDS_NO_PARENTHESES.has(call.parent?.type ?? "")) return { range: call.range, text };
  const statement = [...getAncestorNodes(call)].find(({ type }) => type === Kind.ExpressionStatement);
  const previous = getTokenBefore(file, call.range[0])?.value;
  const isInList = statement?.parent !== undefined && !/^(If|For|While|DoWhile|Labeled)/.test(statement.parent.type);
  const needsGuard =
    statement?.range[0] === call.range[0] && isInList && previous !== undefined && !";{".includes(previous);
  return { range: call.range, text: `${needsGuard ? ";" : ""}(${text})` };
}
