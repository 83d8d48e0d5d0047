import {
  getDependencyKind,
  getImportedPackageName,
  isInstalledPackageImport,
  isResolvedByTool,
  isSuppliedByFramework,
} from "../analysis/packages/declared-dependencies.ts";
import { hasConfiguredAlias, hasRootModule } from "../analysis/packages/package-aliases.ts";
import { isDetachedFile } from "../analysis/runtime/detached-files.ts";
import { findProductionEntry, type ProductionEntry } from "../analysis/runtime/production-entries.ts";
import { getToolchain } from "../analysis/runtime/toolchain.ts";
import {
  createLoadListeners,
  isGuardedLoad,
  isUnconditionalLoad,
  type ModuleLoad,
} from "../estree/syntax/modules/module-loads.ts";
import { findManifest } from "../file-system/package-json.ts";
import { createOptionsSchema, createRule } from "../plugin/create-rule.ts";
import { getRuntime, isEmittedLoad, RUNTIME_OPTION, type RuntimeOptions } from "../plugin/runtime.ts";

const REMEDY = "Add it to `dependencies` or `peerDependencies`.";

export const noUndeclaredDependency = createRule<[RuntimeOptions], "undeclared" | "development" | "outer">({
  name: "no-undeclared-dependency",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow imports of packages that are missing where the code is installed",
      presets: { recommended: true, scripts: true, strict: true },
    },
    schema: createOptionsSchema(RUNTIME_OPTION),
    defaultOptions: [{ runtime: "auto" }],
    messages: {
      undeclared:
        "package.json does not declare `{{name}}`. It is installed only for another package, so a different install throws ERR_MODULE_NOT_FOUND here. Declare it.",
      development: `\`{{name}}\` is only a development dependency, but {{entry}} loads this file, so a production install throws ERR_MODULE_NOT_FOUND here. ${REMEDY}`,
      outer: `Only an outer package.json declares \`{{name}}\`, but {{entry}} loads this file, so the published package throws ERR_MODULE_NOT_FOUND here. ${REMEDY}`,
    },
  },
  create(context, linted, [options]) {
    const { file, disk } = linted;
    if (disk.isExcerpt || disk.isDeclaration) return {};
    const reportedNames = new Set<string>();

    function describeEntry({ file: entryFile, origin }: ProductionEntry): string {
      const source = linted.getDisplayPath(entryFile);
      return origin === "start" ? `the script "start" (${source})` : `the published \`${origin}\` (${source})`;
    }

    /** Whether a framework, an alias or a module root may resolve the undeclared package `name`. */
    function hasOtherResolution(name: string): boolean {
      if (isSuppliedByFramework(disk.path, name)) return true;
      if (getRuntime(linted, options).runner !== "bundler") return false;
      const { hasBundler, rewritesPaths } = getToolchain(findManifest(disk.path));
      return hasConfiguredAlias(disk.path, name) || ((hasBundler || rewritesPaths) && hasRootModule(disk.path, name));
    }

    function checkLoad(load: ModuleLoad): void {
      const name = getImportedPackageName(load.specifier);
      const kind = name === undefined || reportedNames.has(name) ? undefined : getDependencyKind(disk.path, name);
      if (name === undefined || kind === undefined || kind === "production" || isGuardedLoad(load)) return;
      const needsEntry = kind !== "none";
      if (needsEntry && !isUnconditionalLoad(load)) return;
      const entry = needsEntry ? findProductionEntry(disk.path) : undefined;
      if (needsEntry && (!entry || (kind === "outer" && entry.origin === "start"))) return;
      const runtime = getRuntime(linted, options);
      if (needsEntry && runtime.runner === "bundler" && runtime.getCause().kind === "option") return;
      const isMissing =
        isEmittedLoad(linted, runtime, load) &&
        isInstalledPackageImport(disk.path, load.specifier, disk.tsconfig) &&
        !isResolvedByTool(disk.path, name) &&
        (needsEntry || !(hasOtherResolution(name) || isDetachedFile(disk)));
      if (!isMissing) return;
      reportedNames.add(name);
      context.report({
        node: load.source,
        messageId: needsEntry ? kind : "undeclared",
        data: { name, entry: entry && describeEntry(entry) },
      });
    }

    return createLoadListeners(file, checkLoad);
  },
});
