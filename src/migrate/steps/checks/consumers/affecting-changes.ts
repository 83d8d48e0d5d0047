import { findPackageDirectory } from "../../../../analysis/packages/resolve.ts";
import { getDependencyNames, readManifest } from "../../../../file-system/package-json.ts";
import { CONSUMER_GROUPS, MIGRATED_API_PACKAGES, type ProjectChange } from "../../../../tools/catalog/consumers.ts";
import { isUnaffectedCommand } from "../../../../tools/catalog/unaffected-commands.ts";
import type { ToolDeclaration } from "../../../../tools/declaration.ts";
import { TOOL_MIGRATIONS } from "../../../../tools/migrations.ts";
import { findPackageModels } from "../../../../tools/package-model.ts";
import { findToolByBinary, findToolByPackage, hasRole } from "../../../../tools/queries.ts";

const hasMigration = (tool: ToolDeclaration): boolean => TOOL_MIGRATIONS.some((migration) => migration.tool === tool);

/** `isVisible` is whether the tool's adapter, if it has one, sees this use of it. */
function getChangesByRole(tool: ToolDeclaration, isVisible: boolean): readonly ProjectChange[] {
  if (!hasRole(tool, "bundler", "transpiler", "framework")) return [];
  if (hasMigration(tool)) return isVisible ? [] : ["sources"];
  // A framework resolves `paths` without `baseUrl`, and keeps TypeScript 6 if it loads the compiler.
  return hasRole(tool, "framework") ? ["sources"] : ["sources", "tsconfig"];
}

/**
 * Returns the changes that can break a command and that no adapter handles, or undefined if `binary` is unknown.
 * Adapters do not see a command that `isStartedByCode`.
 */
export function getChangesAffectingCommand(
  binary: string,
  subcommand: string | undefined,
  isStartedByCode: boolean,
): readonly ProjectChange[] | undefined {
  const group = CONSUMER_GROUPS.find(({ binaries }) => binaries.includes(binary));
  if (group) return group.affectedBy;
  const tool = findToolByBinary(binary);
  if (!tool) return isUnaffectedCommand(binary) ? [] : undefined;
  if (subcommand !== undefined && subcommand === tool.bundleSubcommand) return ["sources"];
  return getChangesByRole(tool, !isStartedByCode);
}

/**
 * Whether the installed package of `binary` depends on a loader that also compiles ES modules. Such a program runs the
 * files that it is given in either format.
 */
export function hasOwnLoader(binary: string, cwd: string): boolean {
  const manifestFile = `${cwd}/package.json`;
  return findPackageModels(manifestFile)
    .flatMap(({ dependencyNames }) => dependencyNames)
    .some((name) => {
      const directory = findPackageDirectory(manifestFile, name);
      const { bin, dependencies } = directory === undefined ? {} : readManifest(`${directory}/package.json`);
      const binaries = typeof bin === "string" ? [name.split("/").at(-1)] : Object.keys(bin ?? {});
      const tools = binaries.includes(binary) ? getDependencyNames({ dependencies }).map(findToolByPackage) : [];
      return tools.some((tool) => tool?.loader?.compilesModules);
    });
}

/** Returns the changes that can break a build script's use of the module `specifier`. */
export function getChangesAffectingImport(specifier: string): readonly ProjectChange[] {
  const packageName = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
  const group = CONSUMER_GROUPS.find(({ packages }) => packages.includes(packageName));
  if (group) return group.affectedBy;
  const tool = findToolByPackage(packageName);
  return tool ? getChangesByRole(tool, MIGRATED_API_PACKAGES.includes(packageName)) : [];
}
