import type { ToolDeclaration } from "./declaration.ts";

export const dprint: ToolDeclaration = {
  name: "dprint",
  role: "formatter",
  packages: ["dprint"],
  ignoreFormatComment: /^\s*dprint-ignore\s*$/,
  binaries: ["dprint"],
  configFiles: /^\.?dprint\.jsonc?$/,
  fix: { getArguments: () => ["fmt", "--allow-no-files"], configFlags: ["--config", "-c"] },
};
