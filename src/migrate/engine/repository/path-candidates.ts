import { forEachNode, getInnerExpression } from "../../../compiler/nodes.ts";
import ts from "../../../compiler/typescript.cjs";

/** The placeholder for a part of a path that is computed at run time. */
export const UNKNOWN = "\0";

/** A string in a file that may be a file path, a directory path or a glob. */
export interface PathCandidate {
  readonly text: string;
  readonly position: number;
  /** Whether it is a module specifier, in which a directory resolves to its index file. */
  readonly isSpecifier: boolean;
  /** Whether it is the first argument of a call. */
  readonly isArgument?: boolean;
  /** The imported export names, if an import lists them. */
  readonly names?: readonly string[] | undefined;
  /** The specifier node, if it is of a kind that the compiler resolves. */
  readonly literal?: ts.StringLiteralLike | undefined;
}

const PLACEHOLDER = /\$\{[^}\n]*\}|\{\{[^}\n]*\}\}|<\w+>|%\w+%|\$[A-Z_]+\b/g;
const COMMENT = /^[ \t]*(#|\/\/) .*|<!--[^]*?-->/gm;
const WORD = /(?:[\p{L}\p{N}\0_@~$.*/\\[\]+-]|\{[\w.,]+\}|(?<=\/)\(\w+\)|(?<![\w./])#)+/gu;
const IMPORT_BEFORE =
  /\b(?:import\s+(?:type\s+)?(?:([\w$]+)\s*,?\s*)?(?:\{([^{}]*)\})?\s*from|from|import\s*\(?|require\s*\()\s*["'`]$/;

/** Returns every word of `text` that contains a slash or a dot, outside comments. `text` may be in any language. */
export function findPathsInText(text: string): PathCandidate[] {
  const plain = text
    .replace(COMMENT, (comment) => " ".repeat(comment.length))
    .replace(PLACEHOLDER, (placeholder) => UNKNOWN.repeat(placeholder.length));
  const paths: PathCandidate[] = [];
  for (const { 0: word, index } of plain.matchAll(WORD)) {
    if (!/[/\\]|\.[^.]/.test(word) || word.length > 300 || plain[index - 1] === "!") continue;
    const lead = /["'`]/.test(plain.charAt(index - 1)) ? plain.slice(Math.max(0, index - 1000), index) : "";
    const [clause, first, list] = /(from|import|\()\s*.$/.test(lead.slice(-20)) ? (IMPORT_BEFORE.exec(lead) ?? []) : [];
    const names = (first ?? list) && [...(first ? ["default"] : []), ...(list?.match(/[\w$]+/g) ?? [])];
    const path = word.replace(/^\[+|[\].]+$/g, "").replace(/\\+\/?/g, "/");
    paths.push({ text: path, position: index, isSpecifier: clause !== undefined, names: names === "" ? [] : names });
  }
  return paths;
}

const DIRNAME_EXPRESSION = /^(__dirname|import\.meta\.dir(name)?)$/;

const getCalleeName = ({ expression }: ts.CallExpression): string =>
  ts.isPropertyAccessExpression(expression) ? expression.name.text : ts.isIdentifier(expression) ? expression.text : "";

/** Returns the operands and literal parts that the string expression `node` concatenates. */
function getStringOperands(node: ts.Node): (ts.Node | string)[] | undefined {
  if (ts.isStringLiteralLike(node)) return [node.text];
  if (ts.isTemplateExpression(node))
    return [node.head.text, ...node.templateSpans.flatMap(({ expression, literal }) => [expression, literal.text])];
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken)
    return [node.left, node.right];
  if (ts.isCallExpression(node) && /^(join|resolve)$/.test(getCalleeName(node)) && node.arguments.length > 1)
    return node.arguments.flatMap((argument, index) => (index === 0 ? [argument] : ["/", argument]));
  const isName = ts.isIdentifier(node) || (ts.isPropertyAccessExpression(node) && ts.isMetaProperty(node.expression));
  return isName && DIRNAME_EXPRESSION.test(node.getText()) ? ["."] : undefined;
}

function evaluatePathExpression(root: ts.Node, visited: Set<ts.Node>): string {
  let text = "";
  const pending: (ts.Node | string)[] = [root];
  for (let operand = pending.pop(); operand !== undefined; operand = pending.pop()) {
    const node = typeof operand === "string" ? undefined : getInnerExpression(operand);
    const operands = node && getStringOperands(node);
    if (node && operands) visited.add(node);
    if (operands) pending.push(...operands.reverse());
    else text += typeof operand === "string" ? operand : UNKNOWN;
  }
  return text;
}

/** `await import(path);` and `import(path).then(() => …)` load a module only for its side effects. */
function isResultDiscarded({ parent }: ts.Node): boolean {
  if (ts.isAwaitExpression(parent) || ts.isVoidExpression(parent)) return isResultDiscarded(parent);
  const isThen = ts.isPropertyAccessExpression(parent) && parent.name.text === "then";
  const callback = isThen && ts.isCallExpression(parent.parent) ? parent.parent.arguments[0] : undefined;
  return callback ? ts.isArrowFunction(callback) && callback.parameters.length === 0 : ts.isExpressionStatement(parent);
}

function getImportedNames(statement: ts.Node): string[] | undefined {
  const getOriginalName = ({ name, propertyName = name }: ts.ImportOrExportSpecifier): string => propertyName.text;
  if (ts.isExportDeclaration(statement)) {
    const clause = statement.exportClause;
    return clause && ts.isNamedExports(clause) ? clause.elements.map(getOriginalName) : undefined;
  }
  if (!ts.isImportDeclaration(statement)) return undefined;
  const { name, namedBindings } = statement.importClause ?? {};
  if (namedBindings && ts.isNamespaceImport(namedBindings)) return undefined;
  return [...(name ? ["default"] : []), ...(namedBindings?.elements.map(getOriginalName) ?? [])];
}

/** Returns the path candidates in the string expressions of `source`, with static concatenations evaluated. */
export function findPathsInCode(source: ts.SourceFile): PathCandidate[] {
  const paths: PathCandidate[] = [];
  const visited = new Set<ts.Node>();
  forEachNode(source, (node) => {
    if (visited.has(node) || !getStringOperands(node)) return;
    const text = evaluatePathExpression(node, visited);
    const { parent } = node;
    const isImport = ts.isCallExpression(parent) && parent.expression.kind === ts.SyntaxKind.ImportKeyword;
    const isStatic =
      ts.isImportDeclaration(parent) ||
      ts.isExportDeclaration(parent) ||
      ts.isExternalModuleReference(parent) ||
      (ts.isLiteralTypeNode(parent) && ts.isImportTypeNode(parent.parent));
    const isSpecifier = isStatic || isImport || (ts.isCallExpression(parent) && getCalleeName(parent) === "require");
    const isArgument = ts.isCallExpression(parent) && parent.arguments[0] === node;
    // A single word is not treated as a path, unless it names a mocked module.
    if (!isSpecifier && !/[./\\]/.test(text) && !(isArgument && /^(do|un)?mock/i.test(getCalleeName(parent)))) return;
    const position = node.getStart();
    // A string such as a command line or generated code can contain several paths.
    if (!isSpecifier && /[\s"'=]/.test(text)) {
      for (const path of findPathsInText(text)) paths.push({ ...path, position });
      return;
    }
    // A string with a computed prefix may be a URL, unless it is a specifier, a `join` or `resolve` call, or a script
    // path.
    const isPath =
      isSpecifier || ts.isCallExpression(node) || !text.startsWith(UNKNOWN) || /\.[cm]?[jt]sx?$/.test(text);
    const literal = ts.isStringLiteralLike(node) && (isStatic || isImport) ? node : undefined;
    if (isPath)
      paths.push({
        text: text.replace(/[?#](?<=..).*/, ""),
        position,
        isSpecifier,
        isArgument,
        names: isImport && isResultDiscarded(parent) ? [] : getImportedNames(parent),
        literal,
      });
  });
  return paths;
}

export function hasComputedImport(source: ts.SourceFile): boolean {
  let isFound = false;
  forEachNode(source, (node) => {
    if (!ts.isCallExpression(node)) return !isFound;
    const { expression: callee, arguments: given } = node;
    const isLoader = callee.kind === ts.SyntaxKind.ImportKeyword || getCalleeName(node) === "require";
    const isGlob =
      /^(glob|globEager|context)$/.test(getCalleeName(node)) && /^(import\.meta|require)\./.test(callee.getText());
    return !(isFound ||= isGlob || (isLoader && !given.slice(0, 1).every(ts.isStringLiteralLike)));
  });
  return isFound;
}
