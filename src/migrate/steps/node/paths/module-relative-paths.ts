import { resolvePath, getDirectory } from "../../../../file-system/paths.ts";
import { getInnerExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { FileRewrite, IndexedSource } from "../source.ts";
import { PATH_REPAIRS } from "../source-messages.ts";

/*
 * Parses paths relative to the current module, which may now run from the source directory instead of the build output.
 */

const MODULE_DIRECTORY =
  /^(__dirname|import\.meta\.dirname|(\w+\.)?dirname\((fileURLToPath\(import\.meta\.url\)|import\.meta\.filename)\))$/;

/** A literal or a constant, a separator that `join` adds, or an expression with an unknown value (no `text`). */
export interface PathPiece {
  readonly node?: ts.Node;
  readonly text?: string;
}

export interface ModuleRelativePath {
  /** The pieces that follow the module's directory. */
  readonly pieces: readonly PathPiece[];
  /** The number of leading pieces that come from a constant or a `dirname` call, and cannot be edited here. */
  readonly inheritedCount: number;
}

const SLASH: PathPiece = { text: "/" };

export const getCalledName = ({ expression }: ts.CallExpression | ts.NewExpression): string =>
  ts.isPropertyAccessExpression(expression) ? expression.name.text : ts.isIdentifier(expression) ? expression.text : "";

export const isModuleLoadCall = (node: ts.Node): node is ts.CallExpression =>
  ts.isCallExpression(node) &&
  (node.expression.kind === ts.SyntaxKind.ImportKeyword ||
    (ts.isIdentifier(node.expression) && node.expression.text === "require"));

export function splitPathExpression(source: IndexedSource, expression: ts.Node): PathPiece[] {
  const splitOperand = (part: ts.Node): PathPiece[] => splitPathExpression(source, part);
  const node = getInnerExpression(expression);
  if (ts.isStringLiteralLike(node) || ts.isTemplateLiteralToken(node))
    return node.text ? [{ node, text: node.text }] : [];
  if (ts.isTemplateExpression(node))
    return [node.head, ...node.templateSpans.flatMap((span) => [span.expression, span.literal])].flatMap(splitOperand);
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken)
    return [node.left, node.right].flatMap(splitOperand);
  if (ts.isCallExpression(node) && /^(join|resolve)$/.test(getCalledName(node)) && node.arguments.length > 1)
    return node.arguments.flatMap((each) => [SLASH, ...splitOperand(each)]).slice(1);
  const type = ts.isIdentifier(node) ? source.checker.getTypeAtLocation(node) : undefined;
  return [{ node, ...(type?.isStringLiteral() && { text: type.value }) }];
}

export function getConstantInitializer({ checker, tree }: IndexedSource, node: ts.Node): ts.Node | undefined {
  const declaration = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node)?.valueDeclaration : undefined;
  const isConstant =
    declaration && ts.isVariableDeclaration(declaration) && declaration.parent.flags & ts.NodeFlags.Const;
  const isEarlier =
    isConstant && declaration.getSourceFile() === tree && !ts.findAncestor(node, (outer) => outer === declaration);
  return isEarlier ? declaration.initializer : undefined;
}

/** Returns undefined unless the value of `node` starts with the module's directory. */
export function parseModuleRelativePath(
  source: IndexedSource,
  node: ts.Node,
  depth = 0,
): ModuleRelativePath | undefined {
  const isUrl = ts.isNewExpression(node) && getCalledName(node) === "URL";
  const [relative, base] = isUrl ? (node.arguments ?? []) : [];
  if (relative && base?.getText() === "import.meta.url")
    return { pieces: [SLASH, ...splitPathExpression(source, relative)], inheritedCount: 0 };
  const [first, ...pieces] = splitPathExpression(source, node);
  if (!first?.node) return undefined;
  if (first.text !== undefined)
    return isModuleLoadCall(node.parent) && /^\.\.?\//.test(first.text)
      ? { pieces: [SLASH, first, ...pieces], inheritedCount: 0 }
      : undefined;
  if (MODULE_DIRECTORY.test(first.node.getText())) return { pieces, inheritedCount: 0 };
  const isParent = ts.isCallExpression(first.node) && getCalledName(first.node) === "dirname";
  const value = isParent ? first.node.arguments[0] : getConstantInitializer(source, first.node);
  const outer = value && depth < 5 ? parseModuleRelativePath(source, value, depth + 1) : undefined;
  const start = outer && [...outer.pieces, ...(isParent ? [{ text: "/.." }] : [])];
  return start && { pieces: [...start, ...pieces], inheritedCount: start.length };
}

/** Returns the outermost expressions of `source` whose value starts at its own directory. */
export function findModuleRelativePaths(source: IndexedSource): Map<ts.Node, ModuleRelativePath> {
  const { CallExpression, NewExpression, BinaryExpression, TemplateExpression, MetaProperty } = ts.SyntaxKind;
  const loaded = source
    .getNodes(CallExpression)
    .flatMap((call) => (isModuleLoadCall(call) ? call.arguments.slice(0, 1) : []));
  const others = /__dirname|import\.meta\./.test(source.tree.text)
    ? [CallExpression, NewExpression, BinaryExpression, TemplateExpression].flatMap((kind) => source.getNodes(kind))
    : [];
  const directories = source.getNodes(MetaProperty).map(({ parent }) => parent);
  const nodes = [...new Set([...loaded, ...others, ...directories])].sort((a, b) => a.pos - b.pos || b.end - a.end);
  const paths = new Map<ts.Node, ModuleRelativePath>();
  for (const node of nodes) {
    const path = ts.findAncestor(node, (outer) => paths.has(outer)) ? undefined : parseModuleRelativePath(source, node);
    if (path) paths.set(node, path);
  }
  return paths;
}

/**
 * Returns the pieces before the first unknown one, their `path` up to any wildcard, and the remaining text as `rest`.
 */
export function getStaticPrefix(pieces: readonly PathPiece[]): {
  known: PathPiece[];
  path: string;
  rest: string;
  isWhole: boolean;
} {
  const end = pieces.findIndex(({ text }) => text === undefined);
  const known = pieces.slice(0, end < 0 ? undefined : end);
  const staticText = known.map(({ text }) => text).join("");
  const isWhole = end < 0 && !/[*{]/.test(staticText);
  const path = isWhole ? staticText : (/^[^*{]*\//.exec(staticText)?.[0] ?? "");
  return { known, path, rest: staticText.slice(path.length), isWhole };
}

/** Returns the file that the compiler emitted for `source`, or undefined if the program did not run from that build. */
export function getBuildOutput({ file, options, project }: IndexedSource): string | undefined {
  const ranFromBuild =
    !options.noEmit && !options.rewriteRelativeImportExtensions && project.config.fileNames.includes(file);
  return ranFromBuild ? (ts.getOutputFileNames(project.config, file, false)[0] ?? file) : undefined;
}

export const resolveFromFile = (file: string, path: string): string => resolvePath(getDirectory(file), `./${path}`);

export const printSourceOrBuild = (source: IndexedSource, fromSource: string, fromBuild: string): string =>
  `import.meta.url.endsWith(${source.quoteString(".ts")}) ? ${source.quoteString(fromSource)} : ${fromBuild}`;

/** Replaces `nodes` by a conditional that yields `fromSource` when run from source, and `fromBuild` otherwise. */
export function replaceWithConditionalPath(
  rewrite: FileRewrite,
  nodes: readonly ts.Node[],
  fromSource: string,
  fromBuild: string,
): void {
  const { source } = rewrite;
  const [first] = nodes;
  const last = nodes.at(-1);
  if (!first || !last) return;
  const isInTemplate = ts.isTemplateLiteralToken(first) && !ts.isStringLiteralLike(first);
  const text = printSourceOrBuild(
    source,
    fromSource,
    first === last && !isInTemplate ? first.getText() : source.quoteString(fromBuild),
  );
  const isOperand = ts.isBinaryExpression(first.parent) || ts.isPropertyAccessExpression(first.parent);
  if (!isInTemplate) rewrite.add({ range: [first.getStart(), last.end], text: isOperand ? `(${text})` : text });
  else
    rewrite.add({ range: [first.getStart() + 1, last.end - (ts.isTemplateTail(last) ? 1 : 2)], text: `\${${text}}` });
  rewrite.addRepair(fromBuild, PATH_REPAIRS.ownDirectory());
}
