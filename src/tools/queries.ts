import type { MockCall, RuleCommentSyntax, ToolDeclaration, ToolRole } from "./declaration.ts";
import { TOOLS } from "./declarations.ts";

type PatternField = {
  [Field in keyof ToolDeclaration]-?: ToolDeclaration[Field] & {} extends RegExp ? Field : never;
}[keyof ToolDeclaration];

export const MOCK_CALLS: readonly MockCall[] = TOOLS.flatMap(({ mockCalls = [] }) => mockCalls);

export const RULE_COMMENT_SYNTAXES: readonly RuleCommentSyntax[] = TOOLS.flatMap(
  ({ ruleComments }) => ruleComments ?? [],
);

export const hasRole = ({ role }: ToolDeclaration, ...roles: ToolRole[]): boolean => roles.includes(role);

/** Whether the tool runs TypeScript sources, and resolves their imports by its own rules. */
export const isTypeScriptRunner = (tool: ToolDeclaration): boolean => hasRole(tool, "loader", "runtime");

/** Whether the tool reads sources without running or compiling them. */
export const isStaticSourceTool = (tool: ToolDeclaration): boolean => hasRole(tool, "analyzer", "formatter", "linter");

export function findToolByPackage(packageName: string): ToolDeclaration | undefined {
  return TOOLS.find(({ packages }) => packages.includes(packageName));
}

export function findToolByBinary(binary: string): ToolDeclaration | undefined {
  return TOOLS.find(({ binaries }) => binaries.includes(binary));
}

/** Returns the tools whose pattern in `field` matches `text`. */
export function findToolsByPattern(field: PatternField, text: string): ToolDeclaration[] {
  return TOOLS.filter((tool) => tool[field]?.test(text));
}

export function matchesToolPattern(field: PatternField, text: string): boolean {
  return TOOLS.some((tool) => tool[field]?.test(text));
}
