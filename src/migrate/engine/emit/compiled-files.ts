import ts from "../../../compiler/typescript.cjs";
import { getDirectory, isInstalled, isJavaScriptFile, isRelative, resolvePath } from "../../../file-system/paths.ts";
import { findReachable } from "../../../project/traverse.ts";
import { getModuleSpecifiers } from "../workspace/project.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { Workspace } from "../workspace/workspace.ts";

interface DependencyScan {
  readonly specifiers: readonly string[];
  readonly referencedFiles: readonly ts.FileReference[];
}

/** Keyed by the text of a file, so that all snapshots and tsconfigs share one scan. */
const scansByWorkspace = new WeakMap<Workspace, Map<string, DependencyScan>>();

function scanDependencies(snapshot: Snapshot, file: string): DependencyScan {
  const source = snapshot.findParsedSource(file);
  if (source)
    return { specifiers: getModuleSpecifiers(source).map(({ text }) => text), referencedFiles: source.referencedFiles };
  const scans = scansByWorkspace.getOrInsertComputed(snapshot.workspace, () => new Map<string, DependencyScan>());
  return scans.getOrInsertComputed(file.endsWith(".json") ? "" : (snapshot.getText(file) ?? ""), (text) => {
    const { importedFiles, referencedFiles } = ts.preProcessFile(text);
    return { specifiers: importedFiles.map(({ fileName }) => fileName), referencedFiles };
  });
}

/** Returns `rootFiles` and the files that they import or reference, without installed files and `excludedFiles`. */
export function findCompiledFiles(
  snapshot: Snapshot,
  rootFiles: readonly string[],
  options: ts.CompilerOptions,
  excludedFiles: ReadonlySet<string>,
): string[] {
  const { host, workspace } = snapshot;
  // This mode resolves every specifier of a source that another mode resolves.
  const resolutionOptions = {
    ...options,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    resolveJsonModule: options.resolveJsonModule ?? true,
    traceResolution: false,
  };
  const cache = ts.createModuleResolutionCache(workspace.cwd, (file) => file, resolutionOptions);
  const hasAliases = "baseUrl" in options || "paths" in options;
  const allowsJavaScript = options.allowJs ?? options.checkJs ?? false;

  function resolveImport(specifier: string, importer: string): string[] {
    if (!hasAliases && !isRelative(specifier) && !specifier.startsWith("#")) return [];
    const { resolvedModule } = ts.resolveModuleName(specifier, importer, resolutionOptions, host, cache);
    return resolvedModule && !resolvedModule.isExternalLibraryImport ? [resolvedModule.resolvedFileName] : [];
  }

  function findDependencies(file: string): string[] {
    const { specifiers, referencedFiles } = scanDependencies(snapshot, file);
    return [
      ...specifiers.flatMap((specifier) => resolveImport(specifier, file)),
      ...referencedFiles.map(({ fileName }) => resolvePath(getDirectory(file), fileName)).filter(host.fileExists),
    ].filter(
      (target) => !isInstalled(target) && !excludedFiles.has(target) && (allowsJavaScript || !isJavaScriptFile(target)),
    );
  }

  return [...findReachable(rootFiles, findDependencies).keys()].filter((file) => !excludedFiles.has(file));
}
