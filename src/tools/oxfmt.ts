import type { ToolDeclaration } from "./declaration.ts";

export const oxfmt: ToolDeclaration = {
  name: "oxfmt",
  role: "formatter",
  packages: ["oxfmt"],
  binaries: ["oxfmt"],
  configFiles: /^(\.oxfmtrc|oxfmt\.config)\./,
  ignoreFormatComment: /^\s*oxfmt-ignore\s*$/,
  fix: { getArguments: () => ["--no-error-on-unmatched-pattern"], configFlags: ["--config", "-c"] },
};
