import type { ToolDeclaration } from "./declaration.ts";

export const tsx: ToolDeclaration = {
  name: "tsx",
  role: "loader",
  packages: ["tsx"],
  keepsModuleFormat: true,
  subpathImportsVersion: 4,
  binaries: ["tsx"],
  hookModules: /^tsx(\/(esm|cjs))?$/,
  loader: {
    compilesModules: true,
    environmentVariables: /^TSX_/,
    implicitlyLoadedFiles: /^(jest|postcss|wdio|webpack)\.conf.*\.[cm]?ts$/,
    command: {
      replacement: "node",
      valueFlags: ["--tsconfig", "--include", "--exclude", "--ignore"],
      booleanFlags: ["--no-cache", "--clear-screen"],
      watchPathFlags: ["--include"],
      watchSubcommand: "watch",
    },
  },
};
