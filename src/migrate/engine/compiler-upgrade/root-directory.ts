import ts from "../../../compiler/typescript.cjs";
import { isInside } from "../../../file-system/paths.ts";
import type { Compilation } from "../emit/compilation.ts";
import type { TsconfigEditor } from "../workspace/tsconfig-editor.ts";

/** Returns the `rootDir` of `before`, unless the current value `rootDir` has the same effect. */
function findMissingRoot(before: Compilation, rootDir: string | undefined): string | undefined {
  if (rootDir === undefined && (before.options.composite || !before.hasOutputDirectory)) return undefined;
  const root = before.rootDirectory;
  if (root === undefined || root === rootDir || before.sources.size === 0) return undefined;
  // Without an output directory, an inherited `rootDir` only has to contain the sources.
  return rootDir !== undefined && !before.hasOutputDirectory && isInside(rootDir, root) ? undefined : root;
}

/** Makes the effective `rootDir` of `before` explicit, where the tsconfig needs it. Edit a base before its children. */
export function preserveRootDirectory(editor: TsconfigEditor, before: Compilation): void {
  const root = findMissingRoot(before, editor.parseConfig().options.rootDir);
  if (root !== undefined) editor.set(["compilerOptions", "rootDir"], editor.getRelativePath(root));
  // An explicit `rootDir` moves this file out of `outDir`. Once `outDir` is deleted, a build would then emit nothing.
  const buildInfoFile = ts.getTsBuildInfoEmitOutputFilePath(before.options);
  if (buildInfoFile && buildInfoFile !== ts.getTsBuildInfoEmitOutputFilePath(editor.parseConfig().options))
    editor.set(["compilerOptions", "tsBuildInfoFile"], editor.getRelativePath(buildInfoFile));
}
