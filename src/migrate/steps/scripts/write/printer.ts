import { formatSpecifier } from "../../../../analysis/resolve-imports.ts";
import { detectLineBreak, skipSpaces } from "../../../../text/lines.ts";
import { formatStringLiteral, type Style } from "../../../../estree/syntax/text/style.ts";
import { forEachNode } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";

export interface ScriptStyle extends Style {
  readonly indent: string;
}

export function detectScriptStyle(root: ts.SourceFile): ScriptStyle {
  const { text } = root;
  const found: { quote?: string; semicolon?: string } = {};
  forEachNode(root, (node) => {
    if (ts.isStringLiteral(node)) found.quote ??= text.charAt(node.end - 1);
    if (ts.isVariableStatement(node) || ts.isExpressionStatement(node) || ts.isReturnStatement(node)) {
      // A missing semicolon before `}`, as in `{ return 1 }`, does not indicate a semicolon-free style.
      if (text.charAt(node.end - 1) === ";") found.semicolon ??= ";";
      else if (text[skipSpaces(text, node.end)] !== "}") found.semicolon ??= "";
    }
    return found.quote === undefined || found.semicolon === undefined;
  });
  return {
    lineBreak: detectLineBreak(text),
    quote: found.quote ?? '"',
    semicolon: found.semicolon ?? ";",
    indent: /^([ \t]+)[^\s*]/m.exec(text)?.[1] ?? "  ",
  };
}

export const printAlias = (name: string, as: string): string => (name === as ? name : `${name} as ${as}`);

/** Prints new code in the style of one file. */
export class Printer {
  readonly file: string;
  readonly style: ScriptStyle;

  constructor(file: string, style: ScriptStyle) {
    this.file = file;
    this.style = style;
  }

  /**
   * Prints the specifier of `target` with the `.js` extension, which Node requires and every other resolution mode
   * accepts.
   */
  printSpecifier(target: string): string {
    return formatStringLiteral(formatSpecifier(this.file, target, "js"), this.style.quote);
  }

  /** Prints `head "./target.js";`. */
  printStatement(head: string, target: string): string {
    return `${head} ${this.printSpecifier(target)}${this.style.semicolon}`;
  }

  printBlock(open: string, lines: readonly string[], close = "}"): string[] {
    return [open, ...lines.map((line) => line && this.style.indent + line), close];
  }

  private wrapList(line: string, fits: boolean, open: string, items: readonly string[], close: string): string {
    const lines = items.map((item) => `${item},`);
    return fits ? line : this.printBlock(open, lines, close).join(this.style.lineBreak);
  }

  /** Prints `import { a, b } from "x"`, with one name per line if it exceeds 120 characters. */
  printNamedBindings(keyword: string, names: readonly string[], target: string): string {
    const close = this.printStatement("} from", target);
    const line = `${keyword} { ${names.join(", ")} ${close}`;
    return this.wrapList(line, line.length <= 120, `${keyword} {`, names, close);
  }

  printObject(properties: readonly string[]): string {
    const line = `{ ${properties.join(", ")} }`;
    return this.wrapList(line, line.length <= 80 && !line.includes(this.style.lineBreak), "{", properties, "}");
  }
}

export const printGetter = (key: string, value: string): string => `get ${key}() { return ${value}; }`;

/** Prints a data property or, if `assign` is given, a getter and setter that keep the binding live. */
export function printProperty(
  key: string,
  value: string,
  assign?: (next: string) => string,
  parameter?: string,
): string[] {
  const next = parameter ?? (value === "value" ? "next" : "value");
  if (!assign) return [key === value ? key : `${key}: ${value}`];
  return [printGetter(key, value), `set ${key}(${next}) { ${assign(next)}; }`];
}
