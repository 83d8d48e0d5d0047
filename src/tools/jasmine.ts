import type { ToolDeclaration } from "./declaration.ts";

export const jasmine: ToolDeclaration = {
  name: "Jasmine",
  role: "test-runner",
  packages: ["jasmine"],
  binaries: ["jasmine"],
  configFiles: /^jasmine\b.*\.(json|[cm]?js)$/,
  preloadsModules: true,
};
