/* Finds what writes the declarations that a package publishes. */
import { isDeclarationFile, isInside, isTypeScriptFile } from "../../../../../file-system/paths.ts";
import { isDeclarationEmitEnabled } from "../../../../../project/compiler-options.ts";
import { PackageModel } from "../../../../../tools/package-model.ts";
import type { Compilation } from "../../../../engine/emit/compilation.ts";
import { PackageEditor } from "../../../../engine/workspace/package-editor.ts";
import type { PackageEntryPoints } from "../../repository/entry-points.ts";
import type { PackageScope } from "../../scope.ts";
import { findPackageCompilations } from "../commonjs/find-builds.ts";
import type { ScriptedBuild } from "../generated-scripts/script-calls.ts";

export interface PublishedDeclarations {
  /** The compiler's outputs of declarations. */
  readonly builds: readonly ScriptedBuild[];
  /** Whether users get their types from the sources themselves, or from another tool that reads the sources. */
  readonly hasOtherWriter: boolean;
}

export const NO_DECLARATIONS: PublishedDeclarations = { builds: [], hasOtherWriter: false };

const hasDeclarationFiles = ({ options }: Compilation): boolean => isDeclarationEmitEnabled(options) && !options.noEmit;
const getOutputDirectory = ({ options }: Compilation): string | undefined => options.declarationDir ?? options.outDir;

/** Returns one build for each output directory. A tsconfig that no script compiles counts only if no other is compiled. */
function findBuilds(scope: PackageScope, isBundled: boolean): ScriptedBuild[] {
  const { workspace } = scope.snapshot;
  const candidates = findPackageCompilations(scope, isBundled).filter(({ compilation }) =>
    hasDeclarationFiles(compilation),
  );
  const called = candidates.filter(({ compilation }) => compilation.call);
  const main = candidates.find(({ tsconfig }) => tsconfig === workspace.tsconfig) ?? candidates.slice(0, 1);
  const byDirectory = Map.groupBy(called.length > 0 ? called : [main].flat(), ({ compilation }) =>
    getOutputDirectory(compilation),
  );
  return [...byDirectory].flatMap(([directory, builds]) =>
    builds.slice(0, 1).map((build) => ({
      ...build,
      flags: [],
      isWrittenBy: (compilation) =>
        hasDeclarationFiles(compilation) &&
        getOutputDirectory(compilation) === directory &&
        scope.tsconfigs.has(compilation.tsconfig ?? ""),
    })),
  );
}

export function findPublishedDeclarations(
  scope: PackageScope,
  entries: PackageEntryPoints,
  isBundled: boolean,
): PublishedDeclarations {
  if (!entries.hasPublishedTypes) return NO_DECLARATIONS;
  const builds = findBuilds(scope, isBundled);
  const { file, text } = new PackageEditor(scope.snapshot);
  const typePaths = new PackageModel(file, text).manifestEntryPoints
    .filter(({ field, keys }) => field === "types" || field === "typings" || keys.includes("types"))
    .map(({ path }) => path);
  const isFromOtherWriter = (path: string): boolean => {
    if (scope.sources.has(path) && isTypeScriptFile(path) && !isDeclarationFile(path)) return true;
    const isCompiled = builds.some(({ compilation }) =>
      isInside(getOutputDirectory(compilation) ?? scope.directory, `${path}/`),
    );
    // Without a bundler, a tool such as API Extractor reads the compiler's declarations.
    const isDerived = builds.length > 0 && !isBundled;
    const isHandwritten = scope.files.includes(path);
    return !isCompiled && !isDerived && !isHandwritten;
  };
  // Without an entry for types, the users' compiler looks beside the JavaScript.
  const hasOtherWriter = typePaths.length > 0 ? typePaths.some(isFromOtherWriter) : builds.length === 0;
  return { builds, hasOtherWriter };
}
