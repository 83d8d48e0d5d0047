import type { ToolDeclaration } from "./declaration.ts";

export const babel: ToolDeclaration = {
  name: "Babel",
  role: "transpiler",
  packages: ["@babel/core", "@babel/cli", "@babel/node", "@babel/register"],
  binaries: ["babel", "babel-node"],
  exportTransforms: /^babel-plugin-(rewire|add-module-exports)/,
  configFiles: /^\.babelrc\b|^babel\.config\./,
  manifestKey: "babel",
};
