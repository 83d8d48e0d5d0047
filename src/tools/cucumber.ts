import type { ToolDeclaration } from "./declaration.ts";

export const cucumber: ToolDeclaration = {
  name: "Cucumber",
  role: "test-runner",
  packages: ["@cucumber/cucumber"],
  binaries: ["cucumber-js"],
  configFiles: /^\.?cucumber\.(json|ya?ml|[cm]?js)$/,
  preloadsModules: true,
};
