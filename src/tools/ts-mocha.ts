import type { ToolDeclaration } from "./declaration.ts";

export const tsMocha: ToolDeclaration = {
  name: "ts-mocha",
  role: "loader",
  packages: ["ts-mocha"],
  binaries: ["ts-mocha"],
  isAuxiliary: true,
  hookModules: /^ts-mocha$/,
  loader: {
    command: { replacement: "mocha", valueFlags: ["-p", "--project"], booleanFlags: ["--paths", "--type-check"] },
  },
};
