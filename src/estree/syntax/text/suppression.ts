import type { TSESTree } from "@typescript-eslint/utils";
import { isGeneratedHeader } from "../../../text/generated-header.ts";
import { getReplacedRuleNames } from "../../../tools/catalog/replaced-rules.ts";
import { RULE_COMMENT_SYNTAXES } from "../../../tools/queries.ts";
import { type ParsedFile, memoizePerFile } from "../tree.ts";

interface LintDirective {
  /** `disable-line` applies to the line of `start`. The other actions apply from `start` on. */
  readonly action: "disable-line" | "disable" | "enable";
  readonly start: TSESTree.Position;
  /** Empty if the directive applies to all rules. */
  readonly rules: readonly string[];
}

const FILE_START = { line: 0, column: 0 };

/** Parses `eslint-disable` and its variants. oxlint also accepts ranges in line comments, and names separated by spaces. */
function parseDisableComment({ value, loc }: TSESTree.Comment): LintDirective | undefined {
  const [, action, list = ""] =
    /^\s*(?:es|ox)lint-(disable-next-line|disable-line|disable|enable)(\s[^]*)?$/.exec(value) ?? [];
  if (!action) return undefined;
  const names = list.split(/\s-{2,}\s/)[0]?.split(/[\s,]+/) ?? [];
  const rules = names.map((name) => name.replace(/^["']|["']$/g, "")).filter(Boolean);
  if (action === "disable" || action === "enable") return { action, start: loc.start, rules };
  const line = action === "disable-line" ? loc.start.line : loc.end.line + 1;
  return { action: "disable-line", start: { line, column: 0 }, rules };
}

/** Parses the rules that a configuration comment, `eslint rule: "off"`, disables for the whole file. */
function parseConfigComment({ value }: TSESTree.Comment): LintDirective | undefined {
  if (!/^\s*eslint\s/.test(value)) return undefined;
  const entries = value.matchAll(/[\s,"']([@\w/-]+)["']?\s*:\s*(?:\[\s*)?["']?(?:off|0)\b/g);
  const rules = [...entries].flatMap(([, name]) => (name?.includes("/") ? name : []));
  return rules.length > 0 ? { action: "disable", start: FILE_START, rules } : undefined;
}

/** Parses a comment that suppresses the rules of another linter. */
function parseOtherLinterComment(file: ParsedFile, { value, loc, range }: TSESTree.Comment): LintDirective | undefined {
  const [parsed] = RULE_COMMENT_SYNTAXES.flatMap(({ parse }) => parse(value) ?? []);
  if (!parsed) return undefined;
  const { action, rules } = parsed;
  if (action !== "disable-next") return { action, start: loc.start, rules };
  const nextToken = file.ast.tokens?.find((token) => token.range[0] >= range[1]);
  return nextToken && { action: "disable-line", start: nextToken.loc.start, rules };
}

/** Whether `text` may have a comment that suppresses a rule. It is not parsed. */
export function mayContainLintDirective(text: string): boolean {
  return /(es|ox)lint/.test(text) || RULE_COMMENT_SYNTAXES.some(({ marker }) => text.includes(marker));
}

const getLintDirectives = memoizePerFile((file): LintDirective[] =>
  (file.ast.comments ?? []).flatMap(
    (comment) =>
      parseDisableComment(comment) ?? parseConfigComment(comment) ?? parseOtherLinterComment(file, comment) ?? [],
  ),
);

function isPositionDisabled(directives: readonly LintDirective[], { line, column }: TSESTree.Position): boolean {
  let isDisabled = false;
  for (const { action, start } of directives) {
    if (action === "disable-line") {
      if (start.line === line) return true;
    } else if (start.line < line || (start.line === line && start.column <= column)) isDisabled = action === "disable";
  }
  return isDisabled;
}

/** Whether a comment disables `ruleId` itself, or all rules, at `position`. */
export function isRuleDisabled(file: ParsedFile, ruleId: string, position: TSESTree.Position): boolean {
  const directives = getLintDirectives(file).filter(({ rules }) => rules.length === 0 || rules.includes(ruleId));
  return isPositionDisabled(directives, position);
}

/** Whether a comment names and disables, at `position`, a rule that `ruleId` replaces. */
export function isReplacedRuleDisabled(file: ParsedFile, ruleId: string, position: TSESTree.Position): boolean {
  const directives = getLintDirectives(file);
  if (directives.length === 0) return false;
  return getReplacedRuleNames(ruleId.slice(ruleId.lastIndexOf("/") + 1)).some((name) =>
    isPositionDisabled(
      directives.filter(({ action, rules }) => rules.includes(name) || (action === "enable" && rules.length === 0)),
      position,
    ),
  );
}

/**
 * Whether a comment suppresses a report of `ruleId` at `position`. A shared fix covers many reports, and ESLint cannot
 * remove the edits of suppressed reports from it.
 */
export function isSuppressed(file: ParsedFile, ruleId: string, position: TSESTree.Position): boolean {
  return isRuleDisabled(file, ruleId, position) || isReplacedRuleDisabled(file, ruleId, position);
}

/** Whether a comment above the first statement, directives such as "use strict" aside, marks `file` as generated. */
export const isGeneratedFile = memoizePerFile(({ ast }): boolean => {
  const firstStatement = ast.body.find((statement) => !("directive" in statement && statement.directive));
  const headerEnd = firstStatement?.range[0] ?? Infinity;
  return (ast.comments ?? []).some(({ range, value }) => range[1] <= headerEnd && isGeneratedHeader(value));
});
