import path from "node:path";
import type picomatch from "picomatch";
import { requireLazily } from "../compiler/compiler.ts";
import { resolvePath, isComponentFile, withSlashes } from "../file-system/paths.ts";
import { findManifest } from "../file-system/package-json.ts";
import { matchesToolPattern } from "../tools/queries.ts";

/** The naming conventions, common to many tools, of files whose default export is loaded. */
const CONVENTIONAL_FILES = [
  /\.config(\.[\w-]+)?\.[cm]?[jt]sx?$/,
  /\/(\.[\w-]+rc|global[-.]?([sS]etup|[tT]eardown))\.[cm]?[jt]s$/,
  /\/\.config\//,
  /\.mdx$/,
];

/** Whether a tool reads the default export of the file. `pathInPackage` has a leading slash. */
function isLoadedByTool(pathInPackage: string): boolean {
  return (
    isComponentFile(pathInPackage) ||
    CONVENTIONAL_FILES.some((pattern) => pattern.test(pathInPackage)) ||
    matchesToolPattern("defaultExportFiles", pathInPackage)
  );
}

export interface FileAllowances {
  readonly allowFiles: readonly string[];
  readonly allowFrameworkFiles: boolean;
}

/** Globs are relative to `cwd`. One without a slash matches the base name in any directory. */
export function isDefaultExportAllowed(cwd: string, file: string, options: FileAllowances): boolean {
  const relative = withSlashes(path.relative(cwd, path.resolve(cwd, file)));
  // The path is relative to the package, so that the result does not depend on `cwd`.
  const manifest = findManifest(resolvePath(cwd, file));
  const inPackage = manifest ? withSlashes(path.relative(path.dirname(manifest), path.resolve(cwd, file))) : relative;
  if (options.allowFrameworkFiles && isLoadedByTool(`/${inPackage}`)) return true;
  return options.allowFiles.some((glob) =>
    (requireLazily("picomatch") as typeof picomatch).isMatch(relative, glob, {
      dot: true,
      basename: !glob.includes("/"),
    }),
  );
}
