import type { ToolDeclaration } from "../declaration.ts";

/** Bundlers and transpilers that have no migration. */
export const OTHER_BUILD_TOOLS: readonly ToolDeclaration[] = [
  { name: "bunchee", role: "bundler", packages: ["bunchee"], binaries: ["bunchee"] },
  { name: "Microbundle", role: "bundler", packages: ["microbundle"], binaries: ["microbundle"] },
  { name: "obuild", role: "bundler", packages: ["obuild"], binaries: ["obuild"] },
  { name: "pkgroll", role: "bundler", packages: ["pkgroll"], binaries: ["pkgroll"] },
  { name: "Rolldown", role: "bundler", packages: ["rolldown"], binaries: ["rolldown"] },
  { name: "Rslib", role: "bundler", packages: ["@rslib/core"], binaries: ["rslib"] },
  {
    name: "Rspack",
    role: "bundler",
    packages: ["@rspack/cli", "@rspack/core"],
    binaries: ["rspack"],
    defaultExportFiles: /\/rspack\.(common|base|dev|prod)\w*\.[cm]?[jt]s$/,
  },
  { name: "SWC", role: "transpiler", packages: ["@swc/cli", "@swc/core", "@swc/register"], binaries: ["swc"] },
  { name: "ts-jest", role: "task-runner", packages: ["ts-jest"], binaries: [], compilesToCommonJs: true },
  { name: "unbuild", role: "bundler", packages: ["unbuild"], binaries: ["unbuild"] },
  { name: "Wrangler", role: "bundler", packages: ["wrangler"], binaries: ["wrangler"] },
];
