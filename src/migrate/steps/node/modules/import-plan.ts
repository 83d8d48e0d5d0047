import type { IndexedSource } from "../source.ts";
import { hasOnlyExportAssignment } from "./exports.ts";
import { analyzeExternalModule, DEFAULT_ONLY_MODULE, getOriginalLoader, type InteropModule } from "./interop.ts";
import type { SpecifierResolution, SpecifierResolver } from "./specifier-resolver.ts";
import type { ModuleStatement } from "./statements.ts";

export interface ImportPlan {
  readonly resolver: SpecifierResolver;
  readonly sources: ReadonlyMap<string, IndexedSource>;
  readonly statements: ReadonlyMap<IndexedSource, readonly ModuleStatement[]>;
  /** The packages whose members are mutated, so every importer must read them from the shared `exports` object. */
  readonly patched: ReadonlySet<string>;
  /** A test runner unwraps the default export of CommonJS itself, where Node does not. */
  readonly hasRunnerInterop: boolean;
  /** Whether a test runner still runs `file`, and everything that it imports, as CommonJS. */
  readonly staysCommonJs: (file: string) => boolean;
  /** Whether `require` may load a source, from the repository or as a package. */
  readonly canBeRequired: (file: string) => boolean;
}

export const getPackageKey = ({ specifier, file }: SpecifierResolution): string =>
  file ?? specifier.replace(/^node:/, "");

export function getInteropModule(
  source: IndexedSource,
  resolution: SpecifierResolution,
  { sources }: ImportPlan,
): InteropModule | undefined {
  const own = resolution.file === undefined ? undefined : sources.get(resolution.file);
  if (!own) return resolution.specifier.endsWith(".wasm") ? undefined : analyzeExternalModule(source, resolution);
  return hasOnlyExportAssignment(own) ? DEFAULT_ONLY_MODULE : undefined;
}

/** Whether Node's default import of `resolution` was the whole `exports` of a source that now becomes an ES module. */
export function wasExportsObject(
  source: IndexedSource,
  resolution: SpecifierResolution | undefined,
  { sources }: ImportPlan,
): boolean {
  const target = sources.get(resolution?.file ?? "");
  if (!target || target.tree.isDeclarationFile || hasOnlyExportAssignment(target)) return false;
  return getOriginalLoader(source) === "node" && getOriginalLoader(target) === "require";
}
