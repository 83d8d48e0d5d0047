import type { TSESLint, TSESTree } from "@typescript-eslint/utils";

export type RuleContext<
  MessageId extends string = string,
  Options extends readonly unknown[] = readonly unknown[],
> = Readonly<TSESLint.RuleContext<MessageId, Options>>;

/** Returns a wrapper of `context` that has another `report` function. */
export function withReport<MessageId extends string, Options extends readonly unknown[]>(
  context: RuleContext<MessageId, Options>,
  report: RuleContext<MessageId, Options>["report"],
): RuleContext<MessageId, Options> {
  return Object.create(context, { report: { value: report } }) as typeof context;
}

export function getReportStart(descriptor: TSESLint.ReportDescriptor<string>): TSESTree.Position {
  const location = descriptor.loc ?? (descriptor as { node: TSESTree.Node }).node.loc;
  return "start" in location ? location.start : location;
}
