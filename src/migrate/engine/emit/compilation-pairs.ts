import semver from "semver";
import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import type ts from "../../../compiler/typescript.cjs";
import { getAncestorDirectories, resolvePath } from "../../../file-system/paths.ts";
import { TYPESCRIPT_6_BINARY } from "../../../tools/tsc.ts";
import { isBeforeTypeScript6 } from "../compiler-upgrade/old-defaults.ts";
import type { Migration } from "../migration.ts";
import { getRepository } from "../repository/repository.ts";
import { MIGRATED_SCRIPTS } from "../shared-state.ts";
import { findCompilerPackage } from "../workspace/package-editor.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { TsconfigEditor } from "../workspace/tsconfig-editor.ts";
import { findCompilationInputs } from "./compilation-inputs.ts";
import { Compilation, type CompilationInput } from "./compilation.ts";

/** One tsconfig or compiler call, under the compiler that the project has before and after the migration. */
export interface CompilationPair {
  readonly before: Compilation;
  readonly after: Compilation;
}

/** Returns the tsconfig of `input`, or else a path in the working directory of its call. */
function getInputPath({ tsconfig, call }: CompilationInput): string {
  return tsconfig ?? resolvePath(call?.cwd ?? ".", "package.json");
}

function isAffected(snapshot: Snapshot, input: CompilationInput, changedFiles: ReadonlySet<string>): boolean {
  const config = input.tsconfig && getRepository(snapshot.workspace).tsconfigs.get(input.tsconfig);
  if (!config) return true;
  const path = getInputPath(input);
  return [
    path,
    ...((config.options.configFile as ts.TsConfigSourceFile | undefined)?.extendedSourceFiles ?? []),
    ...[...getAncestorDirectories(path)].map((directory) => resolvePath(directory, "package.json")),
    ...config.fileNames,
  ].some((file) => changedFiles.has(file));
}

/**
 * Returns the compilations that the migration may have changed. Former scripts become a bundle intentionally, so they
 * are compared from that step on.
 */
export function findCompilationPairs(migration: Migration): CompilationPair[] {
  const { snapshot, input } = migration;
  const baseline = migration.find(MIGRATED_SCRIPTS) ?? input.original;
  const changedFiles = snapshot.getChangedFiles(baseline);
  if (changedFiles.size === 0) return [];
  const hasOldCompiler = (current: Snapshot, { tsconfig }: CompilationInput): boolean =>
    input.request.to === "typescript7" && tsconfig !== undefined
      ? isBeforeTypeScript6(new TsconfigEditor(current, tsconfig))
      : isBuiltBefore(6);
  const newInputs = findCompilationInputs(snapshot);
  // The flags of these calls replace options of their tsconfig, so only the calls show what is emitted.
  const typescript6Tsconfigs = new Set(
    newInputs
      .values()
      .flatMap(({ tsconfig, call }) => (call?.invocation.binary === TYPESCRIPT_6_BINARY ? [tsconfig] : [])),
  );
  return [...findCompilationInputs(baseline)].flatMap(([key, oldInput]) => {
    const newInput = newInputs.get(key);
    if (!newInput || !isAffected(snapshot, oldInput, changedFiles)) return [];
    if (!newInput.call && typescript6Tsconfigs.has(newInput.tsconfig)) return [];
    const [oldRange, newRange] = [input.original, snapshot].map((current) =>
      findCompilerPackage(current, getInputPath(oldInput))?.getDependencyRange("typescript"),
    );
    const newVersion = oldRange === newRange ? null : semver.coerce(newRange);
    return {
      before: new Compilation(baseline, oldInput, hasOldCompiler(baseline, oldInput)),
      after: new Compilation(
        snapshot,
        newInput,
        newVersion ? newVersion.major < 6 : hasOldCompiler(snapshot, newInput),
      ),
    };
  });
}
