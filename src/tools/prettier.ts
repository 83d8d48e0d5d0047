import type { ToolDeclaration } from "./declaration.ts";

const FIX_OPTIONS = {
  configFlags: ["--config", "--ignore-path"],
  parserOption: "parser",
  isLimitedToScriptPaths: true,
};

export const prettier: ToolDeclaration = {
  name: "Prettier",
  role: "formatter",
  packages: ["prettier"],
  pluginPackages: /prettier/,
  fileComment: /@(format|prettier)(?![\w-])/,
  ignoreFormatComment: /^\s*prettier-ignore\s*$/,
  binaries: ["prettier"],
  configFiles: /^(\.prettierrc|prettier\.config\.)/,
  manifestKey: "prettier",
  inlineTypeModifierVersion: [2, 5],
  fix: { getArguments: () => ["--write", "--ignore-unknown"], ...FIX_OPTIONS },
  // Without `--ignore-unknown`, a file that has no parser is an error.
  legacyFix: {
    before: "2.1.0",
    fix: {
      getArguments: () => ["--write"],
      ...FIX_OPTIONS,
      isChecked: (file) => /\.([jt]sx?|json|ya?ml|html|md)$/.test(file),
    },
  },
};
