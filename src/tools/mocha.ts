import type { ToolDeclaration } from "./declaration.ts";

export const mocha: ToolDeclaration = {
  name: "Mocha",
  role: "test-runner",
  packages: ["mocha"],
  subpathImportsVersion: 9,
  binaries: ["mocha", "_mocha"],
  configFiles: /^\.mocharc\b|^mocha\.opts$/,
  manifestKey: "mocha",
  preloadsModules: true,
  testFiles: /^\/test\//,
};
