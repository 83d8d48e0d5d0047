import type { ToolDeclaration } from "./declaration.ts";

export const vscode: ToolDeclaration = {
  name: "Visual Studio Code",
  role: "host",
  packages: ["@types/vscode"],
  suppliedModules: ["vscode"],
  binaries: [],
  configFiles: /^(launch|tasks)\.json$/,
  preloadsModules: true,
  commandKeys: /^(command|runtimeExecutable)$/,
};
