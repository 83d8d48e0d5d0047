import type { ToolDeclaration } from "./declaration.ts";

export const oxlint: ToolDeclaration = {
  name: "oxlint",
  role: "analyzer",
  packages: ["oxlint"],
  binaries: ["oxlint"],
  configFiles: /(^|\.)oxlint/,
};
