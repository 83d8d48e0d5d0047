/* Finds the compiler's outputs that have to stay CommonJS, although their sources become ES modules. */
import { isPublishable } from "../../../../../analysis/graph/published-modules.ts";
import { isBuiltBefore } from "../../../../../compiler/older-compilers.ts";
import ts from "../../../../../compiler/typescript.cjs";
import { hasJavaScriptOutput } from "../../../../../project/compiler-options.ts";
import { parseScripts } from "../../../../../tools/commands.ts";
import { PackageModel } from "../../../../../tools/package-model.ts";
import { parseCompilerCall } from "../../../../../tools/tsc.ts";
import { findCompilationInputs, findCompiledTsconfigs } from "../../../../engine/emit/compilation-inputs.ts";
import { Compilation } from "../../../../engine/emit/compilation.ts";
import { findEntryOutput, findRequiredOutput, isRequirableEntry } from "../../../../engine/emit/required-outputs.ts";
import { PackageEditor } from "../../../../engine/workspace/package-editor.ts";
import type { PackageEntryPoints } from "../../repository/entry-points.ts";
import type { PackageScope } from "../../scope.ts";
import { findForwardedCalls } from "../generated-scripts/forwarders.ts";
import { findScriptedSiblingImports } from "../generated-scripts/sibling-imports.ts";
import { SCRIPT_NAME } from "./script-source.ts";

/** A compilation of the package before the migration, whose output other packages load as CommonJS. */
export interface CommonJsBuild {
  readonly compilation: Compilation;
  readonly tsconfig: string;
}

export const isCommonJsCompilation = (compilation: Compilation): boolean =>
  hasJavaScriptOutput(compilation.options) &&
  compilation.sources.values().some((file) => /\.tsx?$/.test(file) && compilation.getModuleFormat(file) === "CommonJS");

function hasDefaultBinding(node: ts.ImportDeclaration | ts.ExportDeclaration): boolean {
  if (ts.isImportDeclaration(node) && node.importClause?.name) return true;
  const bindings = ts.isImportDeclaration(node) ? node.importClause?.namedBindings : node.exportClause;
  const specifiers = bindings && "elements" in bindings ? bindings.elements : [];
  return specifiers.some(({ name, propertyName = name }) => propertyName.text === "default");
}

/** Returns the package's tsconfigs, and then its compiler calls. */
export function findPackageCompilations({ snapshot, tsconfigs }: PackageScope, isBundled: boolean): CommonJsBuild[] {
  const forwardedInputs = findForwardedCalls(parseScripts(new PackageEditor(snapshot)))
    .flatMap(({ combined }) => parseCompilerCall(combined) ?? [])
    .flatMap((call) => findCompiledTsconfigs(snapshot, call).map((tsconfig) => ({ tsconfig, call })));
  return [...findCompilationInputs(snapshot).values(), ...forwardedInputs].flatMap((input) => {
    const { tsconfig, call } = input;
    // If no script compiles the tsconfig, the file at its output path is the bundler's.
    if (tsconfig === undefined || !tsconfigs.has(tsconfig) || (isBundled && !call)) return [];
    return { compilation: new Compilation(snapshot, input, isBuiltBefore(6)), tsconfig };
  });
}

/** Returns one build for each output directory. A compiler call takes precedence over a tsconfig that no script builds. */
export function findCommonJsBuilds(
  scope: PackageScope,
  entries: PackageEntryPoints,
  isBundled: boolean,
): CommonJsBuild[] {
  const { snapshot } = scope;
  const manifest = new PackageEditor(snapshot);
  const model = new PackageModel(manifest.file, manifest.text);
  const isLibrary = isPublishable(model.manifest) && manifest.get(["type"]) !== "module";
  // From an ES module, the default import of a sibling's CommonJS build would be its whole `exports` object.
  const dependsOnCommonJs = findScriptedSiblingImports(scope, SCRIPT_NAME).some(hasDefaultBinding);
  const isLoadedAsCommonJs = (compilation: Compilation): boolean => {
    if (dependsOnCommonJs && compilation.call && compilation.options.outDir !== undefined) return true;
    if (findRequiredOutput(compilation)) return true;
    return (
      isLibrary &&
      !!findEntryOutput(
        compilation,
        (entry, { source }) => isRequirableEntry(entry) && entries.isLibraryEntry(source, isBundled),
      )
    );
  };
  const builds = new Map<string | undefined, CommonJsBuild>();
  for (const { compilation, tsconfig } of findPackageCompilations(scope, isBundled)) {
    const { call } = compilation;
    const { outDir } = compilation.options;
    if (builds.has(outDir) && (!call || builds.get(outDir)?.compilation.call)) continue;
    if (isLoadedAsCommonJs(compilation) && isCommonJsCompilation(compilation))
      builds.set(outDir, { compilation, tsconfig });
  }
  return [...builds.values()];
}
