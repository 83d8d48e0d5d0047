import type ts from "../../../../compiler/typescript.cjs";
import type { IndexedSource } from "../source.ts";
import { getPackageKey } from "./import-plan.ts";
import { analyzeExternalModule, canUseNamespaceImport, isMutableImport, isMutatingUse, isSpiedOn } from "./interop.ts";
import type { SpecifierResolution, SpecifierResolver } from "./specifier-resolver.ts";
import { findFactoryMocks } from "./mocks.ts";
import { isTypeUse, type ModuleStatement, type StatementBinding, findBindingUses } from "./statements.ts";

/* Finds the packages whose members are mutated, so every importer must read them from the shared `exports` object. */

type Statements = ReadonlyMap<IndexedSource, readonly ModuleStatement[]>;

function filterImportedPackages(
  statements: Statements,
  sources: ReadonlyMap<string, IndexedSource>,
  test: (source: IndexedSource, name: StatementBinding, resolution: SpecifierResolution) => boolean,
): string[] {
  return [...statements].flatMap(([source, own]) =>
    own.flatMap(({ resolution, names }) => {
      const isForeign = resolution && !sources.has(resolution.file ?? "");
      return isForeign && names.some((name) => name.needs !== "type" && test(source, name, resolution))
        ? getPackageKey(resolution)
        : [];
    }),
  );
}

const isModuleBinding = ({ imported }: StatementBinding): boolean => imported === "*" || imported === "default";

const findModuleObjectUses = (source: IndexedSource, name: StatementBinding): ts.Identifier[] =>
  isModuleBinding(name) ? findBindingUses(source, name).filter((use) => !isTypeUse(use)) : [];

/** Whether the module lacks `__esModule`. A test runner unwraps the default import of a module that has it. */
const isUnmarked = (source: IndexedSource, resolution: SpecifierResolution): boolean =>
  analyzeExternalModule(source, resolution)?.isMarked === false;

/** Returns the packages that export a mutable variable, or whose module object the sources mutate. */
export function findMutatedPackages(
  statements: Statements,
  sources: ReadonlyMap<string, IndexedSource>,
  hasRunner: boolean,
): string[] {
  return filterImportedPackages(
    statements,
    sources,
    (source, name, resolution) =>
      (isMutableImport(source, name) && (!hasRunner || isUnmarked(source, resolution))) ||
      findModuleObjectUses(source, name).some(isMutatingUse),
  );
}

/** Returns the packages that a module runner mocks and of which Node cannot detect an imported name. */
export function findStubbedPackages(
  statements: Statements,
  sources: ReadonlyMap<string, IndexedSource>,
  resolver: SpecifierResolver,
): Set<string> {
  const stubbed = new Set([
    ...filterImportedPackages(statements, sources, (source, name) =>
      findModuleObjectUses(source, name).some(isSpiedOn),
    ),
    ...[...sources.values()]
      .flatMap((source) => findFactoryMocks(source, resolver))
      .map(({ resolution }) => getPackageKey(resolution)),
  ]);
  function hasUndetectedName(source: IndexedSource, name: StatementBinding, resolution: SpecifierResolution): boolean {
    const module = stubbed.has(getPackageKey(resolution)) ? analyzeExternalModule(source, resolution) : undefined;
    if (!module || module.isEsModule || module.isMarked !== false || name.imported === "default") return false;
    return name.imported === "*"
      ? !canUseNamespaceImport(source, module, findBindingUses(source, name), false)
      : !module.hasExport(name.imported);
  }
  return new Set(filterImportedPackages(statements, sources, hasUndetectedName));
}
