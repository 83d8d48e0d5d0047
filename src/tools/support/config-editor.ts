import { applyEdits, insertText, removeWithLines, type TextEdit } from "../../text/text-edits.ts";
import { getLineIndent, detectLineBreak, isFirstOnLine } from "../../text/lines.ts";
import { forEachNode, getInnerExpression } from "../../compiler/nodes.ts";
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import type { Json } from "../../project/json-document.ts";

export const getAssignedKey = (node: ts.Node): string | undefined =>
  getCompiler().isPropertyAssignment(node) && "text" in node.name ? node.name.text : undefined;

export function getPropertyInitializer(object: ts.Node | undefined, key: string): ts.Expression | undefined {
  const properties =
    object && getCompiler().isObjectLiteralExpression(object)
      ? object.properties.filter(getCompiler().isPropertyAssignment)
      : [];
  return properties.find((property) => getAssignedKey(property) === key)?.initializer;
}

/** Returns the initializer of the top-level variable that `node` names, or else `node`. */
export function resolveTopLevelVariable(node: ts.Node): ts.Node {
  const { statements } = node.getSourceFile();
  const variables = statements
    .filter(getCompiler().isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations);
  return getInnerExpression(
    variables.find(({ name }) => getCompiler().isIdentifier(node) && name.getText() === node.text)?.initializer ?? node,
  );
}

/**
 * Returns the value of the property `key` if it is a string, or else its source text. Resolves top-level variables that
 * are referenced or spread.
 */
export function readPropertyText(object: ts.Node | undefined, key: string): string | undefined {
  for (const property of object && getCompiler().isObjectLiteralExpression(object)
    ? object.properties.toReversed()
    : []) {
    const spread = getCompiler().isSpreadAssignment(property)
      ? readPropertyText(resolveTopLevelVariable(property.expression), key)
      : undefined;
    if (spread !== undefined) return spread;
    const shorthandName = getCompiler().isShorthandPropertyAssignment(property) ? property.name : undefined;
    const value =
      shorthandName?.text === key
        ? shorthandName
        : getAssignedKey(property) === key && (property as ts.PropertyAssignment).initializer;
    const node = value && resolveTopLevelVariable(value);
    if (node) return getCompiler().isStringLiteralLike(node) ? node.text : node.getText();
  }
  return undefined;
}

/** Whether the object spreads a value that `readPropertyText` cannot resolve. */
export const hasUnresolvedSpread = ({ properties }: ts.ObjectLiteralExpression): boolean =>
  properties.some(
    (each) =>
      getCompiler().isSpreadAssignment(each) &&
      !getCompiler().isObjectLiteralExpression(resolveTopLevelVariable(each.expression)),
  );

type ConfigObject = Readonly<Record<string, Json>>;
const isConfigObject = (value: Json): value is ConfigObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function isLiteralEqual(node: ts.Node, value: Json): boolean {
  return getCompiler().isStringLiteralLike(node) ? node.text === value : node.getText() === JSON.stringify(value);
}

/** Edits the literals in a tool's config, which may be code or JSON. */
export class ConfigEditor {
  readonly file: string;
  private readonly originalText: string;
  readonly nodes: ts.Node[] = [];
  private readonly edits: TextEdit[] = [];
  private readonly isJson: boolean;

  constructor(file: string, originalText: string) {
    this.file = file;
    this.originalText = originalText;
    this.isJson = !/\.[cm]?[jt]s$/.test(file);
    const tree = getCompiler().createSourceFile(
      file,
      originalText,
      getCompiler().ScriptTarget.Latest,
      true,
      this.isJson ? getCompiler().ScriptKind.JSON : undefined,
    );
    forEachNode(tree, (node) => this.nodes.push(node));
  }

  get text(): string {
    return applyEdits(this.originalText, this.edits);
  }

  /** Serializes `value` in the file's style. If `indent` is undefined, the result is one line. */
  private formatValue(value: Json, indent: string | undefined): string {
    const lineBreak = detectLineBreak(this.originalText);
    const quote = this.nodes.find(getCompiler().isStringLiteral)?.getText().charAt(0) ?? '"';
    if (Array.isArray(value)) return `[${value.map((item: Json) => this.formatValue(item, indent)).join(", ")}]`;
    if (typeof value === "string" && quote === "'" && !value.includes("'"))
      return `'${JSON.stringify(value).slice(1, -1)}'`;
    if (!isConfigObject(value)) return JSON.stringify(value);
    if (indent === undefined)
      return `{ ${Object.entries(value)
        .map(([key, item]) => this.formatProperty(key, item, indent))
        .join(", ")} }`;
    const inner = indent + (/^[ \t]+(?=[^\s*])/m.exec(this.originalText)?.[0] ?? "  ");
    const entries = Object.entries(value).map(
      ([key, item]) => lineBreak + inner + this.formatProperty(key, item, inner),
    );
    return `{${entries.join(",")}${this.isJson ? "" : ","}${lineBreak}${indent}}`;
  }

  private formatProperty(key: string, value: Json, indent: string | undefined): string {
    return `${this.isJson || /\W/.test(key) ? this.formatValue(key, "") : key}: ${this.formatValue(value, indent)}`;
  }

  replace(node: ts.Node, value: Json): void {
    this.edits.push({
      range: [node.getStart(), node.end],
      text: this.formatValue(value, getLineIndent(this.originalText, node.getStart())),
    });
  }

  private appendItems(items: ts.NodeArray<ts.Node>, formatItems: (indent: string | undefined) => string[]): void {
    const last = items.at(-1);
    const indent = getLineIndent(this.originalText, last?.getStart() ?? items.pos);
    const separator =
      last && isFirstOnLine(this.originalText, last.getStart()) ? detectLineBreak(this.originalText) + indent : " ";
    const isOneLine =
      last &&
      !this.originalText.slice(last.parent.getStart(), last.parent.end).includes("\n") &&
      getCompiler().isObjectLiteralExpression(last.parent);
    const text = formatItems(isOneLine ? undefined : indent)
      .map((item) => `,${separator}${item}`)
      .join("");
    this.edits.push(insertText(last?.end ?? items.pos, last ? text : text.slice(2)));
  }

  private appendValues(items: ts.NodeArray<ts.Node>, values: readonly Json[]): void {
    this.appendItems(items, (indent) => values.map((value) => this.formatValue(value, indent)));
  }

  /** Merges `additions` into the existing objects and arrays of `object`, and replaces any other value. */
  merge(object: ts.ObjectLiteralExpression, additions: ConfigObject): void {
    const added = Object.entries(additions).filter(([key, value]) => {
      const old = getPropertyInitializer(object, key);
      if (!old) return true;
      const oldItems = getCompiler().isArrayLiteralExpression(old) ? old.elements : [old];
      const isNew = (item: Json): boolean => !oldItems.some((node) => isLiteralEqual(node, item));
      if (getCompiler().isObjectLiteralExpression(old) && isConfigObject(value)) this.merge(old, value);
      else if (getCompiler().isArrayLiteralExpression(old) && Array.isArray(value))
        this.appendValues(old.elements, value.filter(isNew));
      else if (isConfigObject(value) || Array.isArray(value) || isNew(value)) this.replace(old, value);
      return false;
    });
    this.appendItems(object.properties, (indent) =>
      added.map(([key, value]) => this.formatProperty(key, value, indent)),
    );
  }

  /** Merges into the object at `index` of `list`, or appends one, as for the options in `["name", { … }]`. */
  mergeIntoElement(list: ts.NodeArray<ts.Node>, index: number, additions: ConfigObject): void {
    const old = list[index];
    if (old && getCompiler().isObjectLiteralExpression(old)) this.merge(old, additions);
    else this.appendValues(list, [additions]);
  }

  /** Removes `nodes` from their arrays or objects. A property is removed if its value is removed or becomes empty. */
  remove(nodes: readonly ts.Node[]): void {
    const getNodeToRemove = (node: ts.Node): ts.Node => {
      const list =
        getCompiler().isArrayLiteralExpression(node.parent) &&
        node.parent.elements.every((each) => nodes.includes(each))
          ? node.parent
          : node;
      return getCompiler().isPropertyAssignment(list.parent) ? list.parent : node;
    };
    const removed = new Set(nodes.map(getNodeToRemove));
    for (const node of removed) {
      const { parent } = node;
      const items: readonly ts.Node[] & Partial<ts.NodeArray<ts.Node>> = getCompiler().isArrayLiteralExpression(parent)
        ? parent.elements
        : getCompiler().isObjectLiteralExpression(parent)
          ? parent.properties
          : [];
      const index = items.indexOf(node);
      if (index < 0) continue;
      const commaEnd = items[index + 1]?.pos ?? (items.hasTrailingComma ? items.end : undefined);
      const lastKept = items.findLastIndex((item) => !removed.has(item));
      const precedingCommaEnd = commaEnd === undefined && lastKept >= 0 ? items[lastKept + 1]?.pos : undefined;
      this.edits.push(removeWithLines(this.originalText, [node.getStart(), commaEnd ?? node.end]));
      if (precedingCommaEnd !== undefined)
        this.edits.push({ range: [precedingCommaEnd - 1, precedingCommaEnd], text: "" });
    }
  }
}
