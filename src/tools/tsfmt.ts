import type { ToolDeclaration } from "./declaration.ts";

export const tsfmt: ToolDeclaration = {
  name: "typescript-formatter",
  role: "formatter",
  packages: ["typescript-formatter"],
  binaries: ["tsfmt"],
  configFiles: /^tsfmt\.json$/,
  fix: { getArguments: () => ["--replace"], isChecked: (file) => /\.tsx?$/.test(file) },
};
