import type { ToolDeclaration } from "../declaration.ts";
import { oxlint } from "../oxlint.ts";

/** Tools that read sources without running them. */
export const SOURCE_READERS: readonly ToolDeclaration[] = [
  { name: "Codecov", role: "analyzer", packages: [], binaries: ["codecov"], configFiles: /(^|\.)codecov/ },
  { name: "CSpell", role: "analyzer", packages: ["cspell"], binaries: ["cspell"], configFiles: /(^|\.)cspell/ },
  { name: "EditorConfig", role: "analyzer", packages: [], binaries: [], configFiles: /(^|\.)editorconfig/ },
  oxlint,
  { name: "Flow", role: "analyzer", packages: ["flow-bin"], binaries: ["flow"], fileComment: /@flow(?![\w-])/ },
  { name: "Knip", role: "analyzer", packages: ["knip"], binaries: ["knip"] },
  {
    name: "lint-staged",
    role: "analyzer",
    packages: ["lint-staged"],
    binaries: ["lint-staged"],
    configFiles: /(^|\.)lint-?staged/,
  },
  {
    name: "Stylelint",
    role: "analyzer",
    packages: ["stylelint"],
    binaries: ["stylelint"],
    configFiles: /(^|\.)stylelint/,
  },
  {
    name: "Tailwind CSS",
    role: "analyzer",
    packages: ["tailwindcss"],
    binaries: ["tailwindcss"],
    configFiles: /(^|\.)tailwind/,
    bundledFiles: /\/tailwind\.[\w.]*(config|setup|workspace)[\w.]+$/,
  },
  {
    name: "TSLint",
    role: "analyzer",
    packages: ["tslint"],
    binaries: ["tslint"],
    configFiles: /(^|\.)tslint/,
    fileComment: /^\/\*\s*tslint:\S+(\s|\*)|^\/\/\s*tslint:disable(?!-)/,
  },
  {
    name: "TypeDoc",
    role: "analyzer",
    packages: ["typedoc"],
    binaries: ["typedoc"],
    configFiles: /(^|\.)typedoc/,
    pluginPackages: /^typedoc/,
  },
];
