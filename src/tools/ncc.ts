import { resolvePath } from "../file-system/paths.ts";
import { findFlag, parseArguments } from "../project/commands/arguments.ts";
import type { ToolDeclaration } from "./declaration.ts";
import { type BuildPlan, defineBundlerMigration } from "./support/bundlers/build-plan.ts";

export const ncc: ToolDeclaration = {
  name: "ncc",
  role: "bundler",
  packages: ["@vercel/ncc"],
  binaries: ["ncc"],
};

const VALUE_FLAGS = ["-o", "--out", "-e", "--external", "--license", "--target", "--stats-out"];

/**
 * ncc has no option for the format. Under `"type": "module"` it writes an ES module to the same index.js, and its own
 * package.json beside it, so its commands need no edit.
 */
function planBuilds(plan: BuildPlan): void {
  for (const invocation of plan.invocations) {
    const args = parseArguments(invocation.args, { valueFlags: VALUE_FLAGS });
    const [command, entry = "."] = args.positionals.map(({ value }) => value);
    if (command !== "build") continue;
    const isCommonJs = entry.endsWith(".cjs");
    plan.addBuild(invocation, {
      entries: plan.resolveEntries([entry], invocation.cwd),
      format: isCommonJs ? "commonjs" : "module",
      outputDirectory: resolvePath(invocation.cwd, findFlag(args, "-o", "--out")?.value?.value ?? "dist"),
      writesCommonJsToJs: !isCommonJs && !entry.endsWith(".mjs"),
      bundlesDependencies: true,
      bundlesRequire: true,
      usesCompiler: true,
      unwrapsDefaultExport: true,
      isolatesModuleObjects: true,
      supportsOnlyImportMetaUrl: true,
    });
  }
}

export const nccMigration = /* @__PURE__ */ defineBundlerMigration(ncc, planBuilds);
