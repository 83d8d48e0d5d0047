import type { TSESTree } from "@typescript-eslint/utils";
import { type ParsedFile, memoizePerFile, TokenKind } from "../tree.ts";
import type { Range } from "../../../text/range.ts";
import { type Section, getSections } from "./sections.ts";
import { getCommentsInRange, getSourceText, getTokenAtOrAfter } from "./tokens.ts";

export type DirectiveKind = "path" | "types" | "lib" | "no-default-lib" | "amd-dependency" | "amd-module";

export interface DirectiveText {
  readonly kind: DirectiveKind;
  readonly value: string;
  /** The offset of `value` in the comment. */
  readonly offset: number;
  /** Whether it contains `/>`. Otherwise the compiler treats the line as a plain comment. */
  readonly isClosed: boolean;
}

export interface Directive extends DirectiveText {
  readonly comment: TSESTree.Comment;
  readonly section: Section;
  readonly valueRange: Range;
  readonly isAboveStatements: boolean;
}

export function parseAttribute(text: string, name: string): { value: string; offset: number } | undefined {
  const [, prefix = "", single, double] =
    new RegExp(`^([^]*?\\s${name}\\s*=\\s*)(?:'([^']*)'|"([^"]*)")`, "i").exec(text) ?? [];
  const value = single ?? double;
  return value === undefined ? undefined : { value, offset: prefix.length + 1 };
}

/** The attributes that determine the kind of each tag, in the compiler's order of precedence. */
const ATTRIBUTES = new Map<string, readonly (readonly [attribute: string, kind: DirectiveKind])[]>([
  ["reference", (["no-default-lib", "types", "lib", "path"] as const).map((name) => [name, name])],
  ["amd-dependency", [["path", "amd-dependency"]]],
  ["amd-module", [["name", "amd-module"]]],
]);

export function parseDirective(text: string): DirectiveText | undefined {
  const [opening, tag = ""] = /^\/\/\/\s*<(\S+)\s/.exec(text) ?? [];
  for (const [name, kind] of ATTRIBUTES.get(tag.toLowerCase()) ?? []) {
    const attribute = parseAttribute(text, name);
    if (!attribute || (kind === "no-default-lib" && attribute.value !== "true")) continue;
    return { kind, ...attribute, isClosed: text.includes("/>", opening?.length) };
  }
  return undefined;
}

/** Returns every comment with the syntax of a triple-slash directive, including those that the compiler ignores. */
export const getDirectives = memoizePerFile((file): Directive[] => {
  if (!file.text.includes("///")) return [];
  return getSections(file).flatMap((section) => {
    const firstToken = getTokenAtOrAfter(file, section.range[0])?.range[0] ?? Infinity;
    return getCommentsInRange(file, section.range).flatMap((comment) => {
      const parsed = comment.type === TokenKind.Line ? parseDirective(getSourceText(file, comment)) : undefined;
      if (!parsed) return [];
      const start = comment.range[0] + parsed.offset;
      const valueRange: Range = [start, start + parsed.value.length];
      return { ...parsed, comment, section, valueRange, isAboveStatements: comment.range[0] < firstToken };
    });
  });
});

export function isDirectiveEffective(directive: Directive): boolean {
  return directive.isClosed && directive.isAboveStatements;
}

export function getPathDirectives(file: ParsedFile): Directive[] {
  return getDirectives(file).filter((directive) => directive.kind === "path" && isDirectiveEffective(directive));
}
