import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { isGeneratedFile, isReplacedRuleDisabled } from "../estree/syntax/text/suppression.ts";
import { Kind } from "../estree/syntax/tree.ts";
import { getReportStart, type RuleContext, withReport } from "./reports.ts";

/** The setting that lists the rules to which no exemption applies. `migrate` sets it for what its target requires. */
export const REQUIRED_RULES = "ts-modules/required-rules";

export function isRuleRequired({ settings }: Pick<RuleContext, "settings">, ruleName: string): boolean {
  return (settings[REQUIRED_RULES] as readonly string[] | undefined)?.includes(ruleName) ?? false;
}

/** Other plugins report the whole import or call, which may start on an earlier line than its specifier. */
function findSpecifierOwner(descriptor: TSESLint.ReportDescriptor<string>): TSESTree.Node | undefined {
  const node = "node" in descriptor ? descriptor.node : undefined;
  const parent = node && "parent" in node ? node.parent : undefined;
  if (parent?.type === Kind.CallExpression) return parent.arguments[0] === node ? parent : undefined;
  return parent && "source" in parent && parent.source === node ? parent : undefined;
}

/**
 * Returns a wrapper of `context` that drops a report if a comment disables a rule which this one replaces, and drops
 * fixes and suggestions in a generated file.
 */
export function withExemptions<MessageId extends string, Options extends readonly unknown[]>(
  context: RuleContext<MessageId, Options>,
  ruleName: string,
): RuleContext<MessageId, Options> {
  const file = context.sourceCode;
  return withReport(context, (descriptor) => {
    const positions = [getReportStart(descriptor), findSpecifierOwner(descriptor)?.loc.start];
    if (positions.some((position) => position && isReplacedRuleDisabled(file, ruleName, position))) return;
    context.report(isGeneratedFile(file) ? { ...descriptor, fix: null, suggest: null } : descriptor);
  });
}
