import { defineMessages } from "../../../text/messages.ts";
import { type Migration, StateKey } from "../../engine/migration.ts";
import { SCRIPTS_ENTRY } from "../../engine/shared-state.ts";
import { PACKAGE_ANALYSIS } from "./analyze-package.ts";
import { findPackageImports } from "./package-imports.ts";
import { checkCycles } from "./modules/cycles.ts";
import { findIncompatibleDualPackages } from "./modules/dual-packages.ts";
import { type PreparationOptions, prepareModules } from "./modules/prepare.ts";
import { PackageScope } from "./scope.ts";
import { SourceRewriter } from "./source-rewriter.ts";

const MESSAGES = defineMessages("node", {
  bundledDualPackage:
    "the ES module of this package cannot locate the program as its CommonJS does, and a `require` would drop it from the bundle. Mark it external in the bundler, or pass it what it reads from package.json and use --force",
});

type RetainedRequires = Pick<PreparationOptions, "keepsRequires" | "dualPackages">;

interface PreparedSources extends RetainedRequires {
  /** The package after the preparation. */
  readonly scope: PackageScope;
  /** The files in which an import has replaced a `require`, whose result had the type `any`. */
  readonly typedRequires: ReadonlySet<string>;
}

/** The files and packages that keep `require`, because an import caused compiler errors. */
export const RETAINED_REQUIRES = new StateKey<RetainedRequires>("the retained requires");
export const PREPARED_SOURCES = new StateKey<PreparedSources>("the prepared sources");
export const SOURCE_REWRITER = new StateKey<SourceRewriter>("the source rewriter");

/** Replaces the variables of CommonJS, and moves code that is above an import. */
export function prepareSources(migration: Migration): void {
  const { findings } = migration.input;
  const { scope, builds, renamed, staysCommonJs } = migration.get(PACKAGE_ANALYSIS);
  const retained = migration.find(RETAINED_REQUIRES);
  const dualPackages = new Set(retained?.dualPackages);
  const bundlesPackages = builds.some(({ bundlesDependencies }) => bundlesDependencies);
  for (const [name, lacks] of findIncompatibleDualPackages(scope, findings)) {
    if (bundlesPackages && lacks === "program") {
      const reason = MESSAGES.bundledDualPackage();
      for (const location of findPackageImports(scope, name))
        migration.log.addBlockers(scope.snapshot, { rule: "node", ...location, name, reason });
    } else dualPackages.add(name);
  }
  const keepsRequires = retained?.keepsRequires ?? new Set<string>();
  const hasOnlyUrl = builds.some((build) => build.format === "commonjs" || build.supportsOnlyImportMetaUrl);
  const exemptions = { keepsRequires, dualPackages, renamed, staysCommonJs, hasOnlyUrl };
  const { snapshot, typedRequires } = prepareModules(scope, exemptions, findings, migration.log);
  const preparedScope = snapshot === scope.snapshot ? scope : new PackageScope(snapshot);
  migration.snapshot = snapshot;
  migration.set(PREPARED_SOURCES, { scope: preparedScope, typedRequires, keepsRequires, dualPackages });
}

/** Rewrites imports, paths, enums, classes and assertions. `resolveTypeErrors` logs the final version. */
export function rewriteSources(migration: Migration): void {
  const { findings, progress } = migration.input;
  const { scope } = migration.get(PREPARED_SOURCES);
  const rewriter = new SourceRewriter(scope, migration.get(PACKAGE_ANALYSIS), findings, progress);
  migration.set(SOURCE_REWRITER, rewriter);
  migration.snapshot = rewriter.write(migration.snapshot);
}

/** Applies the rewriter's changes since its last write, and releases the outdated trees. */
export function writePendingRewrites(migration: Migration): void {
  const previous = migration.snapshot;
  migration.snapshot = migration.get(SOURCE_REWRITER).write(previous);
  previous.releasePrograms(migration.snapshot);
}

/** Simulates loading the result. A `const enum` that is read early is inlined, and any other early read is a blocker. */
export function checkLoadOrder(migration: Migration): void {
  const { entries, isLoadedByRunner } = migration.get(PACKAGE_ANALYSIS);
  const rewriter = migration.get(SOURCE_REWRITER);
  // In a test runner, a test that enters a cycle reads `undefined` as before.
  const loadedByNode = rewriter.files.filter((file) => !isLoadedByRunner(file));
  const starts = [
    migration.find(SCRIPTS_ENTRY) ?? entries.findProgram(rewriter.roots) ?? [],
    entries.publicSources,
  ].flat();
  let cycles = checkCycles(migration.snapshot, loadedByNode, starts);
  while (rewriter.inlineEarlyReads(cycles.reads)) {
    writePendingRewrites(migration);
    cycles = checkCycles(migration.snapshot, loadedByNode, starts);
  }
  migration.log.addBlockers(migration.snapshot, ...cycles.blockers);
}
