import { defineMessages } from "../text/messages.ts";
import type { ToolDeclaration } from "./declaration.ts";
import { type BuildPlan, defineBundlerMigration } from "./support/bundlers/build-plan.ts";
import {
  type ConfiguredBuild,
  ensureCodeConfig,
  findConfiguredBuilds,
  isDevelopmentDependency,
  usesPackageType,
} from "./support/bundlers/configured-builds.ts";
import { createScopePlugin } from "./support/bundlers/package-scope.ts";
import { findOption, WILDCARD } from "./support/bundlers/static-values.ts";

export const tsdown: ToolDeclaration = {
  name: "tsdown",
  role: "bundler",
  packages: ["tsdown"],
  binaries: ["tsdown"],
  configFiles: /^tsdown\.config\.\w+$/,
  manifestKey: "tsdown",
};

const MESSAGES = /* @__PURE__ */ defineMessages("tsdown", {
  needsCodeConfig:
    'under "type": "module" tsdown changes the extensions of its outputs, and only a config written in code can keep them. Move the options of this build to tsdown.config.ts',
});

const VALUE_FLAGS = [
  ...["-c", "--config", "-f", "--format", "-d", "--out-dir", "--platform", "--target", "--tsconfig"],
  ...["--on-success", "--copy", "--root", "-l", "--logLevel", "--config-loader", "--deps.never-bundle"],
];

/** The extensions that tsdown chooses without `fixedExtension`, in a package without `"type": "module"`. */
const OUT_EXTENSIONS = '({ format }«: { format: string }») => ({ js: format === "es" ? ".mjs" : ".js" })';

/** Whether the outputs end in .cjs and .mjs whatever the package's `type` is. It is the default for Node since 0.16. */
function hasFixedExtension(plan: BuildPlan, { getOption }: ConfiguredBuild): boolean {
  const [major = 1, minor = 0] = plan.context.getVersion("tsdown")?.split(".").map(Number) ?? [];
  const isDefault = (major > 0 || minor >= 16) && (getOption("platform") ?? "node") === "node";
  return (getOption("fixedExtension") ?? String(isDefault)) === "true";
}

function planBuild(plan: BuildPlan, build: ConfiguredBuild): void {
  const writesCommonJs = build.formats.some((format) => ["cjs", "commonjs", WILDCARD].includes(format));
  const isFixed = hasFixedExtension(plan, build);
  if (usesPackageType(build)) plan.blockUnreadableBuild(build.origin);
  // Rolldown replaces `import.meta.url` in CommonJS by itself.
  const scopeDirectory = plan.addBuild(build.origin, {
    entries: build.entries,
    format: writesCommonJs ? "commonjs" : "module",
    outputDirectory: build.outputDirectory,
    writesCommonJsToJs: writesCommonJs && (!isFixed || findOption(build.options, "outExtensions") !== undefined),
    bundlesModule: (specifier) => isDevelopmentDependency(plan, specifier),
    bundlesRequire: true,
  });
  if (plan.context.wasModule || (isFixed && scopeDirectory === undefined)) return;
  const options = ensureCodeConfig(plan, tsdown, build);
  if (!options) {
    plan.addBlocker(build.origin, MESSAGES.needsCodeConfig());
    return;
  }
  if (!isFixed) plan.openFile(options.getSourceFile().fileName).addOption(options, "outExtensions", OUT_EXTENSIONS);
  if (scopeDirectory !== undefined) plan.appendToOption(options, "plugins", createScopePlugin());
}

function planBuilds(plan: BuildPlan): void {
  for (const build of findConfiguredBuilds(plan, tsdown, { valueFlags: VALUE_FLAGS })) planBuild(plan, build);
}

export const tsdownMigration = /* @__PURE__ */ defineBundlerMigration(tsdown, planBuilds);
