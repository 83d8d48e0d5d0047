import type { ToolDeclaration } from "./declaration.ts";

export const ava: ToolDeclaration = {
  name: "AVA",
  role: "test-runner",
  packages: ["ava"],
  binaries: ["ava"],
  configFiles: /^ava\.config\./,
  manifestKey: "ava",
  preloadsModules: true,
};
