import type { ToolDeclaration } from "./declaration.ts";

export const xo: ToolDeclaration = {
  name: "XO",
  role: "linter",
  packages: ["xo"],
  binaries: ["xo"],
  configFiles: /^(\.xo-config|xo\.config\.)/,
};
