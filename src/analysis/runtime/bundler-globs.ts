import { GLOB_SYNTAXES, type GlobSyntax } from "../../tools/import-globs.ts";
import { findPackageModels, type PackageModel } from "../../tools/package-model.ts";
import { findToolByBinary, isTypeScriptRunner } from "../../tools/queries.ts";
import { isTestFile } from "../../tools/test-files.ts";
import type { ToolDeclaration } from "../../tools/declaration.ts";

function findInvokedTools(model: PackageModel, scriptNames?: readonly string[]): ToolDeclaration[] {
  return model.getInvocations(scriptNames).flatMap(({ binary }) => findToolByBinary(binary) ?? []);
}

/** Returns the glob syntaxes of the bundlers that load `file`, given that Node does not load it directly. */
export function findGlobSyntaxes(file: string): GlobSyntax[] {
  const models = findPackageModels(file);
  const [model] = models;
  if (!model || model.scriptEntryPoints.some(({ path, launcher }) => path === file && launcher === "loader")) return [];
  const isTest = isTestFile(file.slice(model.directory.length));
  // If a loader starts the program, a bundler that no script invokes is installed for some other tool.
  const startsWithLoader = !isTest && findInvokedTools(model, ["start", "dev"]).some(isTypeScriptRunner);
  const packageNames = new Set([
    ...findInvokedTools(model).flatMap(({ packages }) => packages),
    ...(startsWithLoader ? [] : models.flatMap(({ dependencyNames }) => dependencyNames)),
  ]);
  return GLOB_SYNTAXES.filter(({ packages, testPackages = [] }) =>
    (isTest ? testPackages : packages).some((name) => packageNames.has(name)),
  );
}
