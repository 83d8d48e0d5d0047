import type { Message } from "../../../text/messages.ts";
import { applyEdits, insertText, type TextEdit } from "../../../text/text-edits.ts";
import { forEachEvaluated } from "../../../analysis/scripts/load-time.ts";
import { detectLineBreak } from "../../../text/lines.ts";
import { formatStringLiteral, type Style } from "../../../estree/syntax/text/style.ts";
import type { Range } from "../../../text/range.ts";
import { getNodeLocation } from "../../engine/nodes.ts";
import { forEachNode } from "../../../compiler/nodes.ts";
import type { MigrationBlocker, RepairRecord } from "../../engine/outcome.ts";
import ts from "../../../compiler/typescript.cjs";
import type { Project } from "../../engine/workspace/project.ts";
import { insertBuiltinImport } from "./builtin-imports.ts";

export const getNodeRange = (node: ts.Node): Range => [node.getStart(), node.end];

const ENDS_IN_SEMICOLON = [
  ts.SyntaxKind.ImportDeclaration,
  ts.SyntaxKind.VariableStatement,
  ts.SyntaxKind.ExpressionStatement,
  ts.SyntaxKind.ReturnStatement,
  ts.SyntaxKind.TypeAliasDeclaration,
];

/** A source file of the original program, with its nodes indexed in one traversal. */
export class IndexedSource {
  readonly file: string;
  readonly tree: ts.SourceFile;
  readonly project: Project;
  readonly checker: ts.TypeChecker;
  readonly options: ts.CompilerOptions;
  readonly style: Style;
  /** One level of indentation. */
  readonly indent: string;
  readonly identifiers = new Map<string, ts.Identifier[]>();
  private readonly byKind = new Map<ts.SyntaxKind, ts.Node[]>();

  constructor(file: string, tree: ts.SourceFile, project: Project) {
    this.file = file;
    this.tree = tree;
    this.project = project;
    this.checker = project.program.getTypeChecker();
    this.options = project.config.options;
    forEachNode(tree, (node) => {
      if (ts.isIdentifier(node)) this.identifiers.getOrInsert(node.text, []).push(node);
      else this.byKind.getOrInsert(node.kind, []).push(node);
    });
    const sample = ENDS_IN_SEMICOLON.flatMap((kind) => this.getNodes(kind)[0] ?? [])[0];
    this.style = {
      lineBreak: detectLineBreak(tree.text),
      quote: this.getNodes(ts.SyntaxKind.StringLiteral)[0]?.getText().charAt(0) ?? '"',
      semicolon: !sample || tree.text[sample.end - 1] === ";" ? ";" : "",
    };
    const [, outer = "", inner = "  "] = /^([ \t]*)[^\s*].*\{\r?\n\1([ \t]+)\S/m.exec(tree.text) ?? [];
    this.indent = outer.includes("\t") ? "\t" : inner;
  }

  /** Returns the nodes of `kind` in pre-order. */
  getNodes<Node extends ts.Node>(kind: Node["kind"]): readonly Node[] {
    return (this.byKind.get(kind) ?? []) as Node[];
  }

  quoteString(value: string): string {
    return formatStringLiteral(value, this.style.quote);
  }
}

/** The edits of one file. `copy` and `cut` include the edits within their range, so rewrite inner nodes first. */
export class FileRewrite {
  readonly source: IndexedSource;
  readonly repaired: RepairRecord[] = [];
  readonly blockers: MigrationBlocker[] = [];
  private edits: TextEdit[] = [];
  private readonly builtinImports = new Map<string, string>();

  constructor(source: IndexedSource) {
    this.source = source;
  }

  add(...edits: TextEdit[]): void {
    this.edits.push(...edits);
  }

  replace(node: ts.Node, text: string): void {
    this.add({ range: getNodeRange(node), text });
  }

  /** Surrounds `node` with `before` and `after`, outside any text from earlier calls. */
  wrap(node: ts.Node, before: string, after = ""): void {
    this.edits.unshift(insertText(node.getStart(), before));
    this.add(insertText(node.end, after));
  }

  /** Returns the text of `range` with the current edits applied. */
  copy(range: Range): string {
    const inside = this.edits.filter((edit) => range[0] <= edit.range[0] && edit.range[1] <= range[1]);
    return applyEdits(this.source.tree.text, inside, range);
  }

  /** Removes `range`, and returns its edited text. */
  cut(range: Range): string {
    const text = this.copy(range);
    this.edits = this.edits.filter((edit) => edit.range[0] < range[0] || range[1] < edit.range[1]);
    this.add({ range, text: "" });
    return text;
  }

  /** Imports `name` from Node's module `moduleName`, which has no prefix, unless the file already declares it. */
  addBuiltinImport(name: string, moduleName: string): void {
    const { checker, tree } = this.source;
    if (!checker.resolveName(name, tree, ts.SymbolFlags.All, true)) this.builtinImports.set(name, moduleName);
  }

  addRepair(name: string, how: Message): void {
    this.repaired.push({ rule: "node", file: this.source.file, name, how });
  }

  addBlocker(node: ts.Node, name: string, reason: Message): void {
    this.blockers.push({ rule: "node", ...getNodeLocation(node), name, reason });
  }

  get text(): string {
    const { file, tree, style } = this.source;
    let text = applyEdits(tree.text, this.edits);
    // The other edits may have replaced the import declaration that a name joins.
    for (const [name, moduleName] of this.builtinImports)
      text = insertBuiltinImport({ file, text, style }, name, moduleName);
    return text;
  }
}

export const isAmbient = (node: ts.Node): boolean =>
  node.getSourceFile().isDeclarationFile ||
  !!ts.findAncestor(node, (outer) => findModifierOfKind(outer, ts.SyntaxKind.DeclareKeyword) !== undefined);

export function findModifierOfKind(node: ts.Node, kind: ts.SyntaxKind): ts.Node | undefined {
  return ts.canHaveModifiers(node) ? node.modifiers?.find((modifier) => modifier.kind === kind) : undefined;
}

/** Whether `name` is in a type or ambient context, which type stripping removes. */
export function isErased(name: ts.Node): boolean {
  const isBaseClass = ({ parent }: ts.Node): boolean =>
    ts.isHeritageClause(parent) && parent.token === ts.SyntaxKind.ExtendsKeyword && ts.isClassLike(parent.parent);
  const isType = (node: ts.Node): boolean =>
    ts.isExpressionWithTypeArguments(node)
      ? ts.isHeritageClause(node.parent) && !isBaseClass(node)
      : ts.isTypeNode(node) || ts.isInterfaceDeclaration(node);
  return !!ts.findAncestor(name.parent, isType) || isAmbient(name);
}

/** Whether evaluating `root` evaluates a node that satisfies `test`. Function bodies are skipped. */
export function containsEvaluatedNode(root: ts.Node, test: (node: ts.Node) => boolean): boolean {
  let isFound = false;
  forEachEvaluated(root, (node) => !(isFound ||= test(node)));
  return isFound;
}

export function resolveAliasedSymbol(checker: ts.TypeChecker, symbol: ts.Symbol | undefined): ts.Symbol | undefined {
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** Prints `type` for use at `location`. Returns undefined if it has a name that is not in scope there. */
export function printTypeInScope(
  { checker, style }: IndexedSource,
  type: ts.Type,
  location: ts.Node,
): string | undefined {
  const symbol = type.flags & ts.TypeFlags.EnumLike ? type.getSymbol() : undefined;
  // `typeToString` would qualify the enum with any namespace import that exports it.
  if (
    symbol &&
    resolveAliasedSymbol(checker, checker.resolveName(symbol.name, location, ts.SymbolFlags.Type, false)) === symbol
  )
    return symbol.name;
  const { NoTruncation, UseFullyQualifiedType, UseSingleQuotesForStringLiteralType: singleQuotes } = ts.TypeFormatFlags;
  const text = checker.typeToString(
    type,
    location,
    NoTruncation | UseFullyQualifiedType | (style.quote === "'" ? singleQuotes : NoTruncation),
  );
  return /import\(|\(Anonymous|\.\.\.[,;>\s]/.test(text) ? undefined : text;
}
