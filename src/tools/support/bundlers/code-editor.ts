import type ts from "typescript";
import { getCompiler } from "../../../compiler/compiler.ts";
import { forEachNode } from "../../../compiler/nodes.ts";
import { isTypeScriptFile } from "../../../file-system/paths.ts";
import { getLineIndent, detectLineBreak, isFirstOnLine } from "../../../text/lines.ts";
import { applyEdits, insertText, type TextEdit } from "../../../text/text-edits.ts";
import { findOption, hasUnknownSpread } from "./static-values.ts";

type ListLiteral = ts.ObjectLiteralExpression | ts.ArrayLiteralExpression;

/** Whether `node` gives a contextual type to the functions in it. */
function isContextualTypeSource(node: ts.Node): boolean {
  const { isCallExpression, isFunctionLike, isSatisfiesExpression, isVariableDeclaration } = getCompiler();
  if (isVariableDeclaration(node) || isFunctionLike(node)) return node.type !== undefined;
  return isSatisfiesExpression(node) || (isCallExpression(node) && node.expression.getText() === "defineConfig");
}

/**
 * Adds code to a config or a build script. Code is given with an indentation of two spaces, and with type annotations
 * in `«»`, which are kept only where TypeScript cannot infer the types.
 */
export class CodeEditor {
  readonly file: string;
  readonly nodes: ts.Node[] = [];
  readonly objects: readonly ts.ObjectLiteralExpression[];
  readonly originalText: string;
  private readonly edits: TextEdit[] = [];
  private readonly appendedItems = new Map<ListLiteral, Set<string>>();
  /** The items of the list options that an object gains, by key. */
  private readonly newLists = new Map<ts.ObjectLiteralExpression, Map<string, Set<string>>>();
  /** The items to append to a computed list, which is spread into a literal for this. */
  private readonly spreadLists = new Map<ts.Expression, Set<string>>();

  constructor(file: string, text: string) {
    this.file = file;
    this.originalText = text;
    const tree = getCompiler().createSourceFile(file, text, getCompiler().ScriptTarget.Latest, true);
    forEachNode(tree, (node) => this.nodes.push(node));
    this.objects = this.nodes.filter(getCompiler().isObjectLiteralExpression);
  }

  get text(): string {
    const itemsByList = new Map(this.appendedItems.entries().map(([list, items]) => [list, [...items]]));
    for (const [object, lists] of this.newLists) {
      for (const [key, items] of lists) itemsByList.getOrInsert(object, []).push(`${key}: [${[...items].join(", ")}]`);
    }
    const appends = [...itemsByList].map(([list, items]) => this.createAppendEdit(list, items));
    const spreads = [...this.spreadLists].flatMap(([list, items]) => [
      insertText(list.getStart(), "[..."),
      insertText(list.end, this.formatCode(`, ${[...items].join(", ")}]`, list.getStart())),
    ]);
    return applyEdits(this.originalText, [...this.edits, ...spreads, ...appends]);
  }

  /** Converts `code` to the file's line breaks and indentation, for insertion in the line of `position`. */
  private formatCode(code: string, position: number): string {
    const indentUnit = /^[ \t]+(?=[^\s*])/m.exec(this.originalText)?.[0] ?? "  ";
    const lineStart = detectLineBreak(this.originalText) + getLineIndent(this.originalText, position);
    const needsTypes =
      isTypeScriptFile(this.file) &&
      !this.nodes.some((node) => node.pos <= position && position < node.end && isContextualTypeSource(node));
    return code
      .replace(/«(.*?)»/g, needsTypes ? "$1" : "")
      .replace(/\n( *)/g, (_, spaces: string) => lineStart + indentUnit.repeat(spaces.length / 2));
  }

  private createAppendEdit(list: ListLiteral, items: readonly string[]): TextEdit {
    const existingItems: ts.NodeArray<ts.Node> = "properties" in list ? list.properties : list.elements;
    const lastItem = existingItems.at(-1);
    const position = (lastItem ?? list).getStart();
    if (!lastItem && "properties" in list) {
      const properties = items.map((item) => `\n${item},`.replaceAll("\n", "\n  ")).join("");
      return insertText(existingItems.pos, this.formatCode(`${properties}\n`, position));
    }
    const separator = lastItem && isFirstOnLine(this.originalText, position) ? ",\n" : ", ";
    const code = (lastItem ? separator : "") + items.join(separator);
    return insertText(lastItem?.end ?? existingItems.pos, this.formatCode(code, position));
  }

  /** Adds the property `key`, unless `object` has it. */
  addOption(object: ts.ObjectLiteralExpression, key: string, code: string): void {
    if (!findOption(object, key)) this.appendedItems.getOrInsert(object, new Set()).add(`${key}: ${code}`);
  }

  /** Adds the property `key`, or replaces its value. */
  setOption(object: ts.ObjectLiteralExpression, key: string, code: string): void {
    const value = findOption(object, key);
    if (value) this.replaceNode(value, code);
    else this.addOption(object, key, code);
  }

  /** Appends to the list in the option `key`. Returns false if the option's value is not known to be a list. */
  appendToOption(object: ts.ObjectLiteralExpression, key: string, code: string): boolean {
    const list = findOption(object, key);
    if (list && getCompiler().isArrayLiteralExpression(list)) {
      this.appendedItems.getOrInsert(list, new Set()).add(code);
      return true;
    }
    const property = object.properties.find(({ name }) => name?.getText() === key);
    if (property && getCompiler().isPropertyAssignment(property)) {
      this.spreadLists.getOrInsert(property.initializer, new Set()).add(code);
      return true;
    }
    if (list || hasUnknownSpread(object)) return false;
    this.newLists.getOrInsert(object, new Map()).getOrInsert(key, new Set()).add(code);
    return true;
  }

  replaceNode(node: ts.Node, code: string): void {
    const isReplaced = this.edits.some(({ range }) => range[0] === node.getStart() && range[1] === node.end);
    if (!isReplaced) this.edits.push({ range: [node.getStart(), node.end], text: code });
  }

  /** Inserts `code` before the statement that contains `node`, unless it is inserted there already. */
  insertBeforeStatement(node: ts.Node, code: string): void {
    const { findAncestor, isBlock, isSourceFile } = getCompiler();
    const position = (findAncestor(node, ({ parent }) => isBlock(parent) || isSourceFile(parent)) ?? node).getStart();
    const edit = insertText(position, this.formatCode(`${code}\n`, position));
    if (!this.edits.some(({ range, text }) => range[0] === position && text === edit.text)) this.edits.push(edit);
  }
}
