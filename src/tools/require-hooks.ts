import type { ToolDeclaration } from "./declaration.ts";

function declareHook(packageName: string, hookModules: RegExp): ToolDeclaration {
  return {
    name: packageName,
    role: "loader",
    packages: [packageName],
    binaries: [],
    hookModules,
    isAuxiliary: true,
    loader: {},
  };
}

/** The packages that are nothing but a hook, which compiles TypeScript or resolves its path aliases. */
export const REQUIRE_HOOKS: readonly ToolDeclaration[] = [
  {
    ...declareHook("@swc-node/register", /^@swc-node\/register\b/),
    packages: ["@swc-node/core", "@swc-node/register"],
    isAuxiliary: false,
  },
  declareHook("@swc/register", /^@swc\/register$/),
  declareHook("esbuild-register", /^esbuild-register(\/loader)?$/),
  declareHook("sucrase", /^sucrase\/register(\/ts)?(\.js)?$/),
  declareHook("tsconfig-paths", /^tsconfig-paths\/register(\.js)?$/),
];
