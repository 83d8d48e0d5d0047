import { getBindings } from "../names/bindings.ts";
import { getCommentsInRange, getTokenBefore, getTokenAtOrAfter } from "../text/tokens.ts";
import { Kind, type Node, type ParsedFile, getStringValue, skipTypeWrappers } from "../tree.ts";
import type { Range } from "../../../text/range.ts";

/** A path as a list of constant strings, with `undefined` for each part that is known only at runtime. */
export type PathParts = (string | undefined)[];

export function getConstantInitializer(file: ParsedFile, name: Node): Node | undefined {
  const [declaration, ...others] = getBindings(file).uses.get(name)?.binding?.declarations ?? [];
  const node = others.length === 0 ? declaration?.node : undefined;
  const isConstant =
    node?.type === Kind.VariableDeclarator && node.parent.kind === "const" && node.id === declaration?.id;
  return (isConstant && node.init) || undefined;
}

function splitExpression(file: ParsedFile, expression: Node, remainingDepth: number): PathParts {
  const node = skipTypeWrappers(expression);
  const splitPart = (part: Node): PathParts => splitExpression(file, part, remainingDepth);
  if (node.type === Kind.BinaryExpression && node.operator === "+")
    return [...splitPart(node.left), ...splitPart(node.right)];
  if (node.type === Kind.TemplateLiteral) {
    return node.quasis.flatMap(({ value }, index) => {
      const part = node.expressions[index];
      return [value.cooked ?? undefined, ...(part ? splitPart(part) : [])];
    });
  }
  const value = remainingDepth > 0 && node.type === Kind.Identifier ? getConstantInitializer(file, node) : undefined;
  return value ? splitExpression(file, value, remainingDepth - 1) : [getStringValue(node)];
}

export function getPathParts(
  file: ParsedFile,
  path: Node,
  { followsConstants }: { followsConstants: boolean },
): PathParts {
  const pathParts: PathParts = [];
  for (const pathPart of splitExpression(file, path, followsConstants ? 5 : 0)) {
    const last = pathParts.at(-1);
    if (pathPart !== undefined && last !== undefined) pathParts[pathParts.length - 1] = last + pathPart;
    else if (pathPart !== "") pathParts.push(pathPart);
  }
  return pathParts;
}

export function getStaticPath([first, ...others]: PathParts): string | undefined {
  return others.length === 0 ? first : undefined;
}

/**
 * Returns the range of `part`, in an argument of `call`, including its enclosing parentheses. The compiler does not
 * resolve a parenthesized specifier.
 */
export function getParenthesizedRange(file: ParsedFile, call: Node, part: Node): Range {
  for (let range: Range = part.range; ;) {
    const open = getTokenBefore(file, range[0]);
    const close = getTokenAtOrAfter(file, range[1]);
    if (open?.value !== "(" || close?.value !== ")" || close.range[1] === call.range[1]) return range;
    const wider: Range = [open.range[0], close.range[1]];
    if (getCommentsInRange(file, wider).length > getCommentsInRange(file, range).length) return range;
    range = wider;
  }
}
