import { getIgnoredJsonFiles, isBuiltBefore } from "../../../compiler/older-compilers.ts";
import { getDirectory, isInstalled, resolvePath } from "../../../file-system/paths.ts";
import { TsconfigEditor } from "../workspace/tsconfig-editor.ts";
import { findOptionsRejectedByTypeScript7 } from "./rejected-options.ts";

/**
 * Without `ignoreDeprecations`, TypeScript 6 rejects the same options as 7, so a tsconfig is older than 6 if it or a
 * base has them.
 */
export function isBeforeTypeScript6(editor: TsconfigEditor): boolean {
  if (isBuiltBefore(6)) return true;
  if (editor.getDeclaredOption("ignoreDeprecations")?.value === "6.0") return false;
  const ownBases = editor.extended.filter((file) => !isInstalled(file));
  return [editor, ...ownBases.map((file) => new TsconfigEditor(editor.snapshot, file))].some(
    (each) => findOptionsRejectedByTypeScript7(each).length > 0,
  );
}

/** The checks that were added to `strict`, each with the major and minor version that added it. */
const STRICT_CHECKS = [
  ["strictFunctionTypes", 2, 6],
  ["strictPropertyInitialization", 2, 7],
  ["strictBindCallApply", 3, 2],
  ["useUnknownInCatchVariables", 4, 4],
  ["strictBuiltinIteratorReturn", 5, 6],
] as const;

/** Returns the checks that `strict` enables in the tsconfig of `editor` only under a newer compiler than the project's. */
export function findNewerStrictChecks(editor: TsconfigEditor): string[] {
  if (editor.getDeclaredOption("strict")?.value !== true) return [];
  const checks = STRICT_CHECKS.filter(
    ([key, major, minor]) => isBuiltBefore(major, minor) && !editor.getDeclaredOption(key),
  );
  return checks.map(([key]) => key);
}

/** Sets the pre-6.0 defaults of the strictness and `types` options explicitly, where the tsconfig omits them. */
export function writeOldDefaults(editor: TsconfigEditor): void {
  const defaults = {
    strict: false,
    types: ["*"],
    noUncheckedSideEffectImports: false,
    ...Object.fromEntries(findNewerStrictChecks(editor).map((key) => [key, false])),
    ...(isBuiltBefore(5) && { forceConsistentCasingInFileNames: false }),
  };
  for (const [key, value] of Object.entries(defaults)) if (!editor.getDeclaredOption(key)) editor.setOption(key, value);
}

/**
 * Returns `paths` without the target `node_modules/*` of the pattern `*`. It repeats the default lookup, but without
 * `baseUrl` it resolves a package to its JavaScript instead of its @types.
 */
export function removePackageTargets({
  "*": targets = [],
  ...otherPaths
}: Record<string, string[]>): Record<string, string[]> {
  const otherTargets = targets.filter((target) => !/(^|\/)node_modules\/\*$/.test(target));
  return { ...otherPaths, ...(otherTargets.length > 0 && { "*": otherTargets }) };
}

/** A newer compiler would copy these files to the output, and so move the root of the other outputs. */
export function excludeIgnoredJsonFiles(editor: TsconfigEditor, old: TsconfigEditor): void {
  const { raw } = editor.parseConfig() as { raw: { exclude?: string[] } };
  const excluded = (raw.exclude ?? []).map((name) => resolvePath(getDirectory(editor.file), name));
  for (const file of getIgnoredJsonFiles(old.parseConfig())) if (!excluded.includes(file)) editor.exclude(file);
}
