import type { ToolDeclaration } from "../declaration.ts";

/** Programs that run TypeScript with their own resolver, and have no migration. */
export const OTHER_RUNTIMES: readonly ToolDeclaration[] = [
  {
    name: "Bun",
    role: "runtime",
    packages: ["@types/bun", "bun-types"],
    binaries: ["bun"],
    bundleSubcommand: "build",
    esmTestModule: "bun:test",
    exclusiveSpecifiers: /^bun(:|$)/,
    markerFiles: ["bun.lock", "bun.lockb", "bunfig.toml"],
  },
  {
    name: "Deno",
    role: "runtime",
    packages: [],
    binaries: ["deno"],
    exclusiveSpecifiers: /^(jsr|npm|https?):/,
    markerFiles: ["deno.json", "deno.jsonc"],
    fileComment: /^\/\/\s*deno-lint-ignore-file/,
    ignoreFormatComment: /^\s*deno-fmt-ignore\s*$/,
  },
  { name: "esno", role: "loader", packages: ["esno"], binaries: ["esno"] },
  { name: "jiti", role: "loader", packages: ["jiti"], binaries: ["jiti"], hookModules: /^jiti\//, isAuxiliary: true },
  { name: "vite-node", role: "loader", packages: ["vite-node"], binaries: ["vite-node"] },
  { name: "zx", role: "loader", packages: ["zx"], binaries: ["zx"], isAuxiliary: true },
];

/** Applications that load a program, and supply modules to it. */
export const HOSTS: readonly ToolDeclaration[] = [
  {
    name: "AWS Lambda",
    role: "host",
    packages: ["serverless", "@types/aws-lambda"],
    binaries: [],
    resolvedPackages: /^(aws-sdk$|@aws-sdk\/)/,
  },
  {
    name: "Electron",
    role: "host",
    packages: ["electron"],
    binaries: ["electron"],
    suppliedModules: ["electron"],
    suppliesDefaultExport: true,
  },
  {
    name: "k6",
    role: "host",
    packages: [],
    binaries: ["k6"],
    suppliedModules: ["k6"],
    exclusiveSpecifiers: /^k6(\/|$)/,
    suppliesDefaultExport: true,
  },
];
