import type ts from "typescript";
import { getCompiler } from "../compiler/compiler.ts";
import { getLineIndent, detectLineBreak, isFirstOnLine } from "../text/lines.ts";
import { applyEdits, insertText, removeRange, removeWithLines, type TextEdit } from "../text/text-edits.ts";

export type Json = string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json };
type List = ts.ObjectLiteralExpression | ts.ArrayLiteralExpression;
type Keys = readonly string[];

const isList = (node: ts.Node): node is List =>
  getCompiler().isObjectLiteralExpression(node) || getCompiler().isArrayLiteralExpression(node);

const getItems = (list: List): ts.NodeArray<ts.Node> =>
  getCompiler().isObjectLiteralExpression(list) ? list.properties : list.elements;

const getKey = (item: ts.Node): string | undefined =>
  getCompiler().isPropertyAssignment(item) && getCompiler().isStringLiteral(item.name) ? item.name.text : undefined;

export function stringifyInline(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(stringifyInline).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const properties = Object.entries(value).map(([key, inner]) => `${JSON.stringify(key)}: ${stringifyInline(inner)}`);
  return properties.length > 0 ? `{ ${properties.join(", ")} }` : "{}";
}

/** Edits a JSON text and preserves its comments and formatting. An empty text becomes an object on the first edit. */
export class JsonDocument {
  readonly file: string;
  private current: string;
  private tree: ts.JsonSourceFile | undefined;

  constructor(file: string, text: string) {
    this.file = file;
    this.current = text;
  }

  get text(): string {
    return this.current;
  }

  private apply(...edits: TextEdit[]): void {
    this.current = applyEdits(this.current, edits);
  }

  private get source(): ts.JsonSourceFile {
    if (this.tree?.text !== this.current) this.tree = getCompiler().parseJsonText(this.file, this.current);
    return this.tree;
  }

  private getStart(node: ts.Node): number {
    return node.getStart(this.source);
  }

  /** Returns the 1-based line of the property at `keys`. */
  getLine(keys: Keys): number {
    const node = this.findProperty(keys);
    return this.source.getLineAndCharacterOfPosition(node ? this.getStart(node) : 0).line + 1;
  }

  private findProperty(keys: Keys): ts.PropertyAssignment | undefined {
    const object = this.findNode(keys.slice(0, -1));
    const properties = object && getCompiler().isObjectLiteralExpression(object) ? [...object.properties] : [];
    return properties
      .filter(getCompiler().isPropertyAssignment)
      .findLast((property) => getKey(property) === keys.at(-1));
  }

  private findNode(keys: Keys): ts.Expression | undefined {
    if (keys.length === 0) return this.source.statements[0]?.expression;
    const outer = this.findNode(keys.slice(0, -1));
    return outer && getCompiler().isArrayLiteralExpression(outer)
      ? outer.elements[Number(keys.at(-1))]
      : this.findProperty(keys)?.initializer;
  }

  /** Returns the value at `keys` in this file, ignoring inherited values. */
  get(keys: Keys): Json | undefined {
    const node = this.findNode(keys);
    const text = node && `{ "value": ${this.current.slice(node.pos, node.end)} }`;
    return text && (getCompiler().parseConfigFileTextToJson(this.file, text).config as { value?: Json }).value;
  }

  /** One level of the file's indentation. Undefined for a single-line file. */
  private get indent(): string | undefined {
    return /^[ \t]+(?=")/m.exec(this.current)?.[0] ?? (this.current.includes('"') ? undefined : "  ");
  }

  private addItem(list: List, text: string, next?: ts.Node): void {
    const items = getItems(list);
    const last = items.at(-1);
    const lineBreak = detectLineBreak(this.current);
    if (!last) {
      const outer = lineBreak + getLineIndent(this.current, this.getStart(list));
      const inObject = this.indent === undefined ? ` ${text} ` : outer + this.indent + text + outer;
      const isBlank = this.current.slice(items.pos, list.end - 1).trim() === "";
      const range = [items.pos, isBlank ? list.end - 1 : items.pos] as const;
      this.apply({ range, text: getCompiler().isObjectLiteralExpression(list) ? inObject : text });
      return;
    }
    const start = this.getStart(next ?? last);
    const gap = isFirstOnLine(this.current, start) ? lineBreak + getLineIndent(this.current, start) : " ";
    const afterComma = items.hasTrailingComma ? items.end : last.end;
    const afterComments = getCompiler().getTrailingCommentRanges(this.current, afterComma)?.at(-1)?.end ?? afterComma;
    if (next) this.apply(insertText(start, `${text},${gap}`));
    else if (gap === " ") this.apply(insertText(last.end, `, ${text}`));
    else if (items.hasTrailingComma) this.apply(insertText(afterComments, `${gap}${text},`));
    else this.apply(insertText(last.end, ","), insertText(afterComments, gap + text));
  }

  /** Sets the value at `keys`. A new key is appended, or with `isSorted` inserted in alphabetical order. */
  set(keys: Keys, value: Json, { isSorted = false } = {}): void {
    const existing = this.findNode(keys);
    const outer = keys.slice(0, -1);
    const key = keys.at(-1) ?? "";
    if (existing) {
      if (stringifyInline(this.get(keys) ?? null) !== stringifyInline(value))
        this.apply({ range: [this.getStart(existing), existing.end], text: stringifyInline(value) });
      return;
    }
    if (!this.findNode([])) this.current += `{}${detectLineBreak(this.current)}`;
    if (this.findNode(outer)?.kind !== getCompiler().SyntaxKind.ObjectLiteralExpression) this.set(outer, {});
    const object = this.findNode(outer) as ts.ObjectLiteralExpression;
    const next = isSorted
      ? object.properties.find((item) => key.localeCompare(getKey(item) ?? "", "en") < 0)
      : undefined;
    this.addItem(object, `${JSON.stringify(key)}: ${stringifyInline(value)}`, next);
  }

  /** Appends `value` to the array at `keys`, and creates the array if it is missing. */
  push(keys: Keys, value: Json): void {
    const list = this.findNode(keys);
    if (list && getCompiler().isArrayLiteralExpression(list)) this.addItem(list, stringifyInline(value));
    else this.set(keys, [value]);
  }

  /** Renames the property at `keys` to `key`, preserving its position. */
  rename(keys: Keys, key: string): void {
    const name = this.findProperty(keys)?.name;
    if (name) this.apply({ range: [this.getStart(name), name.end], text: JSON.stringify(key) });
  }

  /** Removes the property or element `keyOrIndex` from the object or array at `keys`. */
  remove(keys: Keys, keyOrIndex: string | number): void {
    const list = this.findNode(keys);
    if (!list || !isList(list)) return;
    const items = getItems(list);
    const index =
      typeof keyOrIndex === "number" ? keyOrIndex : items.findLastIndex((item) => getKey(item) === keyOrIndex);
    const item = items[index];
    if (!item) return;
    // An item's `pos` is immediately after the preceding comma.
    const commaEnd = items[index + 1]?.pos ?? (items.hasTrailingComma ? items.end : undefined);
    const earlierComma = commaEnd === undefined && index > 0 ? [removeRange([item.pos - 1, item.pos])] : [];
    this.apply(removeWithLines(this.current, [this.getStart(item), commaEnd ?? item.end]), ...earlierComma);
  }
}
