import { setProjectVersion, isBuiltBefore, isRejectedByTypeScript6 } from "../../../compiler/older-compilers.ts";
import { getProjectDirectory } from "../../../file-system/installed-packages.ts";
import { readManifest } from "../../../file-system/package-json.ts";
import { getAncestorDirectories, isInside, resolvePath } from "../../../file-system/paths.ts";
import { findGitRoot } from "../../../project/file-listing.ts";
import { getFileErrors } from "../diagnostics/errors.ts";
import type { Snapshot } from "../workspace/snapshot.ts";

/** The last release in which `strict` is off by default. */
const LAST_NON_STRICT_VERSION = "5.9";

/** Whether a package.json between the project and the root of its Git repository depends on a compiler, by any name. */
function isCompilerDeclared(): boolean {
  const start = resolvePath(getProjectDirectory(), "_");
  const gitRoot = findGitRoot(start);
  return getAncestorDirectories(start)
    .map((directory) => resolvePath(directory, "package.json"))
    .filter((file) => gitRoot === undefined || isInside(gitRoot, file))
    .map((file) => readManifest(file) as Partial<Record<string, object>>)
    .flatMap(({ dependencies, devDependencies }) => Object.entries<unknown>({ ...dependencies, ...devDependencies }))
    .some(
      ([name, range]) => /^(typescript$|@typescript\/native)/.test(name) || String(range).startsWith("npm:typescript@"),
    );
}

function countErrors({ sources }: Snapshot): number {
  return sources
    .entries()
    .filter(([, { source }]) => !source.isDeclarationFile)
    .reduce((count, [file, { project }]) => count + getFileErrors(project, file).length, 0);
}

/**
 * If the project declares neither a compiler nor `strict`, and has fewer errors with the defaults before TypeScript 6,
 * assumes that such a compiler builds it. Returns the snapshot to migrate, whose programs have the assumed defaults.
 */
export function inferCompilerVersion(snapshot: Snapshot): Snapshot {
  if (isCompilerDeclared() || isBuiltBefore(6)) return snapshot;
  const mayHaveOldDefaults = snapshot.projects.every(
    ({ config: { options } }) =>
      options.strict === undefined && options.ignoreDeprecations !== "6.0" && !isRejectedByTypeScript6(options),
  );
  const errorCount = mayHaveOldDefaults ? countErrors(snapshot) : 0;
  if (errorCount === 0) return snapshot;
  setProjectVersion(LAST_NON_STRICT_VERSION);
  const reloaded = snapshot.withChanges(new Map());
  if (countErrors(reloaded) < errorCount) return reloaded;
  setProjectVersion(undefined);
  return snapshot;
}
