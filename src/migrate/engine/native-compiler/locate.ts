import semver from "semver";
import { findCatalogEntry } from "../../../compiler/dependency-catalogs.ts";
import {
  findInstalledPackage,
  type Installed,
  isAtLeast,
  ownDirectory,
} from "../../../file-system/installed-packages.ts";
import { readManifest } from "../../../file-system/package-json.ts";
import { getAncestorDirectories, resolvePath } from "../../../file-system/paths.ts";
import type { ProgressReporter } from "../outcome.ts";
import { getRepository } from "../repository/repository.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { findCachedCompiler, findUsableCompiler, installCompiler, NativeCompilerError } from "./installation.ts";

const ALIAS_PREFIX = "npm:typescript@";

interface CompilerDependency {
  readonly directory: string;
  readonly name: string;
  readonly range: string;
}

/** Returns the dependencies on `typescript`, under any alias, of the nearest package.json that has one. */
function findCompilerDependencies(workspace: Workspace): CompilerDependency[] {
  const { root } = getRepository(workspace);
  for (const directory of getAncestorDirectories(workspace.tsconfig)) {
    if (directory.length < root.length) break;
    const manifestFile = resolvePath(directory, "package.json");
    const manifest = readManifest(manifestFile) as Partial<Record<string, object>>;
    const entries = Object.entries<unknown>({
      ...manifest.optionalDependencies,
      ...manifest.dependencies,
      ...manifest.devDependencies,
    });
    const dependencies = entries.flatMap(([name, range]) =>
      typeof range === "string" && (name === "typescript" || range.startsWith(ALIAS_PREFIX))
        ? {
            directory,
            name,
            range: (findCatalogEntry(manifestFile, name, range)?.range ?? range).replace(ALIAS_PREFIX, ""),
          }
        : [],
    );
    if (dependencies.length > 0) return dependencies;
  }
  return [];
}

/** Whether the project depends on TypeScript 7 before the migration. */
export function hasTypeScript7(workspace: Workspace): boolean {
  return findCompilerDependencies(workspace).some(({ directory, name, range }) => {
    const declared = semver.validRange(range) === null ? undefined : semver.minVersion(range)?.version;
    const installed = findInstalledPackage(directory, name)?.version;
    return [declared, installed].some((version) => version !== undefined && isAtLeast(version, 7));
  });
}

/** Returns a TypeScript 7 that is installed already: the project's, this package's, or the one in the user's cache. */
export function findNativeCompiler(workspace: Workspace): Installed | undefined {
  const candidates = [
    ...findCompilerDependencies(workspace),
    { directory: ownDirectory, name: "@typescript/native" },
  ].values();
  return (
    candidates.map(({ directory, name }) => findUsableCompiler(directory, name)).find(Boolean) ?? findCachedCompiler()
  );
}

const installFailures = new WeakMap<Workspace, NativeCompilerError>();

/** Like `findNativeCompiler`, but installs the compiler if there is none. A run attempts that once. */
export function ensureNativeCompiler(workspace: Workspace, progress: ProgressReporter): Installed {
  const failure = installFailures.get(workspace);
  if (failure) throw failure;
  try {
    return findNativeCompiler(workspace) ?? installCompiler(progress);
  } catch (error) {
    if (error instanceof NativeCompilerError) installFailures.set(workspace, error);
    throw error;
  }
}
