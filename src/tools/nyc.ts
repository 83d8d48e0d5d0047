import { unwrapCoverageCommand } from "./c8.ts";
import type { ToolDeclaration } from "./declaration.ts";

export const nyc: ToolDeclaration = {
  name: "nyc",
  role: "coverage",
  packages: ["nyc"],
  fileComment: /^\/\*\s*istanbul ignore file(\s|\*)/,
  binaries: ["nyc"],
  configFiles: /^\.nycrc\b|^nyc\.config\./,
  manifestKey: "nyc",
  preloadsModules: true,
  wrapper: unwrapCoverageCommand,
};
