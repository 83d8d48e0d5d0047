import path from "node:path";
import { forEachNode, getInnerExpression } from "../../../../../compiler/nodes.ts";
import ts from "../../../../../compiler/typescript.cjs";
import { getDirectory } from "../../../../../file-system/paths.ts";
import { UNKNOWN } from "../../../../engine/repository/path-candidates.ts";

/** The placeholder for `process.cwd()` at the start of a path. */
export const WORKING_DIRECTORY = "\u0001";

export interface PathValue {
  /** Has `UNKNOWN` for each part that is computed at run time. */
  readonly text: string;
  /** The literal that ends the path. */
  readonly literal?: ts.LiteralLikeNode | undefined;
}

export function getCalleeName({ expression }: ts.CallExpression | ts.NewExpression): string {
  if (ts.isPropertyAccessExpression(expression)) return expression.name.text;
  return ts.isIdentifier(expression) || expression.kind === ts.SyntaxKind.ImportKeyword ? expression.getText() : "";
}

function joinPathValues(values: readonly PathValue[], separator: string): PathValue {
  return { text: values.map(({ text }) => text).join(separator), literal: values.at(-1)?.literal };
}

/** Returns the initializer of each constant whose name `tree` declares only once. */
function findConstants(tree: ts.SourceFile): Map<string, ts.Expression | undefined> {
  const constants = new Map<string, ts.Expression | undefined>();
  forEachNode(tree, (node) => {
    if (!ts.isVariableDeclaration(node) && !ts.isParameter(node) && !ts.isBindingElement(node)) return;
    if (!ts.isIdentifier(node.name)) return;
    const isConstant = ts.isVariableDeclaration(node) && (node.parent.flags & ts.NodeFlags.Const) !== 0;
    constants.set(node.name.text, isConstant && !constants.has(node.name.text) ? node.initializer : undefined);
  });
  return constants;
}

/** Returns a function that evaluates the path expressions of `tree`, as far as they are constant. */
export function createPathEvaluator(tree: ts.SourceFile): (node: ts.Node) => PathValue {
  const constants = findConstants(tree);
  const directory = getDirectory(tree.fileName);
  const values = new Map<ts.Node, PathValue>();

  function evaluateCall(call: ts.CallExpression | ts.NewExpression): PathValue | undefined {
    const name = getCalleeName(call);
    if (name === "cwd") return { text: WORKING_DIRECTORY };
    if (!/^(join|resolve|dirname|URL|fileURLToPath|pathToFileURL)$/.test(name)) return undefined;
    const parts = call.arguments?.map(evaluatePath) ?? [];
    const [first, base] = parts;
    if (!first || call.expression.getText() === "require.resolve") return undefined;
    if (name === "dirname") return first.text.includes(UNKNOWN) ? undefined : { text: `${first.text}/..` };
    if (name === "URL") return base && joinPathValues([base, { text: ".." }, first], "/");
    const isRelative = !path.isAbsolute(first.text) && ![UNKNOWN, WORKING_DIRECTORY].includes(first.text.charAt(0));
    return joinPathValues(name === "resolve" && isRelative ? [{ text: WORKING_DIRECTORY }, ...parts] : parts, "/");
  }

  function evaluateNode(node: ts.Node): PathValue | undefined {
    if (ts.isStringLiteralLike(node) || ts.isTemplateLiteralToken(node)) return { text: node.text, literal: node };
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return evaluateCall(node);
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken) {
      return joinPathValues([node.left, node.right].map(evaluatePath), "");
    }
    if (ts.isTemplateExpression(node)) {
      const parts = [node.head, ...node.templateSpans.flatMap(({ expression, literal }) => [expression, literal])];
      return joinPathValues(parts.map(evaluatePath), "");
    }
    if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return undefined;
    const name = node.getText();
    if (name === "__dirname" || name === "import.meta.dirname") return { text: directory };
    if (/^(__filename|import\.meta\.(url|filename))$/.test(name)) return { text: tree.fileName };
    const initializer = constants.get(name);
    return initializer && evaluatePath(initializer);
  }

  function evaluatePath(node: ts.Node): PathValue {
    const known = values.get(node);
    if (known) return known;
    // The placeholder ends a cycle of constants.
    values.set(node, { text: UNKNOWN });
    const value = evaluateNode(getInnerExpression(node)) ?? { text: UNKNOWN };
    values.set(node, value);
    return value;
  }

  return evaluatePath;
}
