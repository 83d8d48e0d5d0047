import ts from "../../../compiler/typescript.cjs";
import {
  getDirectory,
  getRelativePath,
  isInside,
  isInstalled,
  isRelative,
  resolvePath,
} from "../../../file-system/paths.ts";
import { removePackageTargets } from "../../engine/compiler-upgrade/old-defaults.ts";
import type { Json } from "../../../project/json-document.ts";
import type { Project } from "../../engine/workspace/project.ts";
import type { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";

interface AliasOptions {
  readonly baseUrl?: string;
  readonly paths?: Record<string, string[]>;
}

/** Whether one of `files` imports a module or an asset, such as a stylesheet, that only `baseUrl` resolves. */
function usesBaseUrl({ config }: Project, { snapshot }: TsconfigEditor, files: readonly string[]): boolean {
  const { baseUrl, paths = {} } = config.options as AliasOptions;
  if (baseUrl === undefined) return false;
  const isMapped = (specifier: string): boolean =>
    Object.keys(paths).some(
      (key) => specifier.startsWith(key.replace(/\*.*/, "")) && (key.includes("*") || key === specifier),
    );
  const checkedSpecifiers = new Set<string>();
  const isResolvedByBaseUrl = (specifier: string): boolean => {
    if (isRelative(specifier) || isMapped(specifier) || checkedSpecifiers.has(specifier)) return false;
    checkedSpecifiers.add(specifier);
    // A bundler accepts a query, as in `logo.svg?url`.
    const target = resolvePath(baseUrl, specifier.replace(/\?.*/, ""));
    if (!isInside(baseUrl, target) || isInstalled(target.slice(baseUrl.length))) return false;
    if (snapshot.host.fileExists(target)) return true;
    return ts.resolveModuleName(target, `${baseUrl}/_`, config.options, snapshot.host).resolvedModule !== undefined;
  };
  return files.some((file) =>
    ts
      .preProcessFile(snapshot.getText(file) ?? "", true, true)
      .importedFiles.some(({ fileName }) => isResolvedByBaseUrl(fileName)),
  );
}

/**
 * Returns the `paths` that replace `baseUrl`, or undefined if no change is needed. Targets must start with a dot.
 * `unlistedTests` use the options of `project` without being among its sources.
 */
export function convertBaseUrlToPaths(
  project: Project,
  editor: TsconfigEditor,
  unlistedTests: readonly string[],
): Json | undefined {
  const { tsconfig, config, fileNames } = project;
  const { baseUrl, paths = {} } = config.options as AliasOptions;
  if (baseUrl === undefined && Object.values(paths).flat().every(isRelative)) return undefined;
  const base = baseUrl ?? getDirectory(editor.getDeclaredOption("paths")?.file ?? tsconfig);
  const isUsed = usesBaseUrl(project, editor, [...fileNames.keys(), ...unlistedTests]);
  const entries = Object.entries({ ...removePackageTargets(paths), ...(isUsed && { "*": ["*"] }) });
  const rebased = entries.map(
    ([key, targets]) => [key, targets.map((target) => getRelativePath(tsconfig, resolvePath(base, target)))] as const,
  );
  return entries.length > 0 ? Object.fromEntries(rebased) : undefined;
}
