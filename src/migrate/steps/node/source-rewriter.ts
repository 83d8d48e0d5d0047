import { applyPatch, structuredPatch } from "diff";
import type { EarlyRead } from "../../../analysis/cycles/early-reads.ts";
import { getMemberAccess, getOuterExpression } from "../../../compiler/nodes.ts";
import type { Findings } from "../../engine/findings/findings.ts";
import { createProgressCounter, type ProgressReporter } from "../../engine/outcome.ts";
import ts from "../../../compiler/typescript.cjs";
import type { CompilerError } from "../../engine/diagnostics/errors.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { rewriteClasses } from "./classes.ts";
import { rewriteEnums } from "./enums/declarations.ts";
import { EnumIndex, type EnumModel } from "./enums/model.ts";
import { EnumErrorResolver } from "./enums/error-resolver.ts";
import { rewriteEnumUses } from "./enums/uses.ts";
import type { MigrationLog } from "../../engine/log.ts";
import { findConstEnumUses, inlineConstEnums } from "./modules/const-enums.ts";
import { ExportOrder } from "./modules/export-order.ts";
import { rewriteDefaultType, rewriteExportAssignment } from "./modules/exports.ts";
import { rewriteImports } from "./modules/imports.ts";
import { type ImportPlan, getPackageKey } from "./modules/import-plan.ts";
import { getOriginalLoader } from "./modules/interop.ts";
import { SpecifierResolver } from "./modules/specifier-resolver.ts";
import { reportRequireMocks, wrapMockInDefault, findFactoryMocks } from "./modules/mocks.ts";
import { findMutatedPackages, findStubbedPackages } from "./modules/patched-packages.ts";
import {
  isTypeUse,
  isRuntimeImport,
  type ModuleStatement,
  readStatements,
  findBindingUses,
} from "./modules/statements.ts";
import { isComputedLoad } from "./paths/computed-loads.ts";
import { rewriteRunTimePaths } from "./paths/run-time-paths.ts";
import { SourceDirectories } from "./paths/source-directories.ts";
import type { PackageEntryPoints } from "./repository/entry-points.ts";
import { isTestFile } from "../../../tools/test-files.ts";
import { RuntimeHelpers } from "./runtime-helpers.ts";
import type { PackageScope } from "./scope.ts";
import { FileRewrite, IndexedSource } from "./source.ts";
import {
  reportUnsupportedSyntax,
  addAssertionParentheses,
  rewriteAssertions,
  rewriteModuleKeywords,
} from "./syntax.ts";
import type { PublishedDeclarations } from "./builds/declarations/find-builds.ts";
import { ValueFlow } from "./value-flow.ts";

export interface TestRunnerFacts {
  /** A test runner loads the sources itself, and unwraps the default export of CommonJS modules. */
  readonly hasModuleRunner: boolean;
  /** That runner compiles `import` to its own `require`. */
  readonly hasRunnerRequire: boolean;
  /** Whether only that runner loads `file`. */
  readonly isLoadedByRunner: (file: string) => boolean;
  /** Whether that runner still runs `file` as CommonJS after the migration. */
  readonly staysCommonJs: (file: string) => boolean;
}

export interface RewriteEnvironment extends TestRunnerFacts {
  readonly renamed: ReadonlyMap<string, string>;
  readonly entries: PackageEntryPoints;
  readonly declarations: PublishedDeclarations;
  /** A bundler, or a build to CommonJS, unwraps the default export of CommonJS, as a test runner does. */
  readonly hasBundlerInterop: boolean;
  readonly isBundled: boolean;
  /** The compiler produced the code that ran. Other transpilers keep `import()`, and sort exports by name. */
  readonly runsCompilerOutput: boolean;
  /** The sources were global scripts, and the order of their generated imports already accounts for `const enum`s. */
  readonly wereScripts: boolean;
}

/** Applies the change from `before` to `after` to `current`, which a later step may have edited. On a conflict, that edit wins. */
function rebaseChange(before: string, after: string, current: string): string {
  if (current === before) return after;
  return (
    applyPatch(current, structuredPatch("", "", before, after, "", "", { context: 1 }), { fuzzFactor: 1 }) || current
  );
}

/**
 * Analyzes the sources once with the original program's checker, and rewrites them again after each round of errors.
 */
export class SourceRewriter {
  private readonly scope: PackageScope;
  private readonly environment: RewriteEnvironment;
  private readonly sources = new Map<string, IndexedSource>();
  private readonly enums: EnumIndex;
  private readonly plan: ImportPlan;
  private readonly inlined: Set<ts.Node>;
  private readonly enumErrors: EnumErrorResolver;
  private readonly directories: SourceDirectories;
  private readonly exportOrder: ExportOrder;
  private readonly stubbed: ReadonlySet<string>;
  /** The result for each rewritten file. An entry is invalidated when a fix for an error affects the file. */
  private readonly rewriteResults = new Map<string, Pick<FileRewrite, "repaired" | "blockers">>();
  private readonly writtenTexts = new Map<string, string>();

  constructor(scope: PackageScope, environment: RewriteEnvironment, findings: Findings, progress: ProgressReporter) {
    this.scope = scope;
    this.environment = environment;
    const { renamed, entries, declarations, hasModuleRunner, staysCommonJs, wereScripts } = environment;
    for (const { file, tree, project } of scope.sources.values())
      if (!(renamed.get(file) ?? file).endsWith(".cjs")) this.sources.set(file, new IndexedSource(file, tree, project));
    const enums = (this.enums = new EnumIndex([...this.sources.values()]));
    this.enumErrors = new EnumErrorResolver(this.sources, enums);
    const sources = new Map([...this.sources].filter(([file]) => !/(?<!\.d)\.cts$/.test(file)));
    const resolver = new SpecifierResolver(scope, renamed);
    const statements = new Map<IndexedSource, ModuleStatement[]>();
    const count = createProgressCounter(progress, "Reading imports", sources.size);
    for (const source of sources.values()) {
      const own = readStatements(source, resolver, findConstEnumUses(source, enums));
      statements.set(source, own);
      for (const { names } of own.filter(({ resolution }) => sources.has(resolution?.file ?? "")))
        for (const name of names.filter(({ imported, needs }) => needs !== "type" && imported === "*")) {
          const uses = findBindingUses(source, name).filter((use) => !isTypeUse(use));
          // A cast hides which member is accessed.
          const isFollowed = (use: ts.Node): boolean =>
            getOuterExpression(use) === use && (getMemberAccess(use) !== undefined || ts.isExportSpecifier(use.parent));
          if (!uses.every(isFollowed)) enums.markExportsEscaped(source.checker, name.symbol);
        }
      count();
    }
    const hasGeneratedTypes = declarations.builds.length > 0 || declarations.hasOtherWriter;
    const importable = new Set(entries.findImportableSources(environment.isBundled));
    for (const { file, checker, tree } of sources.values()) {
      if (!importable.has(file) && !entries.required.has(file)) continue;
      const module = checker.getSymbolAtLocation(tree);
      enums.markExportsEscaped(checker, module);
      if (hasGeneratedTypes && importable.has(file)) enums.markExportsPublished(checker, module);
    }
    this.inlined = wereScripts
      ? new Set()
      : inlineConstEnums(statements, enums, (file) => findings.getTree(scope.snapshot, file));
    findings.releaseTrees();
    const hasComputedLoad = [...sources.values()].some((source) =>
      source.getNodes<ts.CallExpression>(ts.SyntaxKind.CallExpression).some((call) => isComputedLoad(source, call)),
    );
    const canBeRequired = (file: string): boolean =>
      hasComputedLoad ||
      entries.hasOpenSubpaths ||
      entries.required.has(file) ||
      entries.publicSources.includes(file) ||
      [...sources.values()].some(
        ({ identifiers, tree }) =>
          identifiers.has("require") && tree.text.includes(`${file.slice(file.lastIndexOf("/"))}"`.slice(0, -1)),
      );
    const hasRunnerInterop = hasModuleRunner || environment.hasBundlerInterop;
    this.stubbed = hasModuleRunner ? findStubbedPackages(statements, sources, resolver) : new Set();
    const patched = new Set([...findMutatedPackages(statements, sources, hasModuleRunner), ...this.stubbed]);
    this.plan = { resolver, sources, statements, patched, canBeRequired, hasRunnerInterop, staysCommonJs };
    const flow = new ValueFlow(sources.values());
    this.directories = new SourceDirectories(scope, sources.values(), flow);
    this.exportOrder = new ExportOrder(this.plan, flow, this.directories);
  }

  /** The files that become ES modules. */
  get files(): string[] {
    return [...this.plan.sources].flatMap(([file, { tree }]) => (tree.isDeclarationFile ? [] : file));
  }

  get convertedEnums(): EnumModel[] {
    return [...this.sources.values()].flatMap((source) => this.enums.getDeclaredEnums(source));
  }

  /** The sources that no source other than a test loads. Those that load other sources come first. */
  get roots(): string[] {
    const loadedFiles = new Set<string>();
    const importers = new Set<string>();
    for (const [{ file }, statements] of this.plan.statements) {
      if (isTestFile(file.slice(this.scope.directory.length))) continue;
      for (const target of statements.filter(isRuntimeImport).flatMap(({ resolution }) => resolution?.file ?? [])) {
        loadedFiles.add(target);
        if (this.scope.sources.has(target)) importers.add(file);
      }
    }
    const roots = this.files.filter((file) => !loadedFiles.has(file));
    return roots.toSorted((first, second) => Number(importers.has(second)) - Number(importers.has(first)));
  }

  private rewriteSource(source: IndexedSource): FileRewrite {
    const rewrite = new FileRewrite(source);
    const { enums, inlined, plan } = this;
    const { renamed, hasModuleRunner, hasRunnerRequire, isBundled, runsCompilerOutput, entries } = this.environment;
    const isTest = isTestFile(source.file.slice(this.scope.directory.length));
    const helpers = new RuntimeHelpers(rewrite);
    if (plan.sources.has(source.file)) {
      const isCompiledToCommonJs =
        runsCompilerOutput &&
        getOriginalLoader(source) === "require" &&
        !(isTest && hasModuleRunner && !hasRunnerRequire);
      rewriteImports(rewrite, plan, helpers);
      const isPublic = entries.isPublished && entries.publicSources.includes(source.file);
      rewriteExportAssignment(rewrite, plan.canBeRequired(source.file), isPublic);
      rewriteDefaultType(rewrite);
      const context = {
        scope: this.scope,
        sources: plan.sources,
        renamed,
        helpers,
        acceptsUrls: !hasRunnerRequire,
        isBundled,
        isCompiledToCommonJs,
        staysCommonJs: plan.staysCommonJs(source.file),
      };
      rewriteRunTimePaths(rewrite, context, this.directories);
      if (isCompiledToCommonJs) this.exportOrder.rewriteUses(rewrite, helpers, isTest);
    }
    rewriteEnumUses(rewrite, { enums, inlined, asserted: this.enumErrors.assertions });
    rewriteAssertions(rewrite);
    addAssertionParentheses(rewrite);
    rewriteEnums(rewrite, enums, this.environment.declarations.builds.length > 0);
    rewriteModuleKeywords(rewrite);
    if (source.tree.isDeclarationFile) return rewrite;
    rewriteClasses(rewrite);
    reportUnsupportedSyntax(rewrite, isTest);
    if (!hasRunnerRequire) reportRequireMocks(rewrite, plan.statements.get(source) ?? []);
    for (const mock of findFactoryMocks(source, plan.resolver))
      if (this.stubbed.has(getPackageKey(mock.resolution))) wrapMockInDefault(rewrite, mock);
    helpers.writeHelpers();
    return rewrite;
  }

  /** Returns `snapshot` with the rewrites that have changed since the last call. */
  write(snapshot: Snapshot): Snapshot {
    const changes = new Map<string, { text: string }>();
    for (const [file, source] of this.sources) {
      if (this.rewriteResults.has(file)) continue;
      const { repaired, blockers, text } = this.rewriteSource(source);
      this.rewriteResults.set(file, { repaired, blockers });
      const previousText = this.writtenTexts.get(file) ?? source.tree.text;
      if (text === previousText) continue;
      changes.set(file, { text: rebaseChange(previousText, text, snapshot.getText(file) ?? "") });
      this.writtenTexts.set(file, text);
    }
    return changes.size > 0 ? snapshot.withChanges(changes) : snapshot;
  }

  /** Logs the repairs and blockers of the last `write`. */
  report(log: MigrationLog): void {
    for (const { repaired, blockers } of this.sources
      .keys()
      .flatMap((file) => [this.rewriteResults.get(file) ?? []].flat())) {
      for (const repair of repaired) log.addRepair(repair);
      log.addBlockers(this.scope.snapshot, ...blockers);
    }
  }

  /** Inlines the `const enum` accesses among `reads`, as the compiler did. Returns false if there is no new one. */
  inlineEarlyReads(reads: readonly EarlyRead[]): boolean {
    const { size } = this.inlined;
    for (const { file, name } of reads) {
      const source = this.sources.get(file);
      for (const { node, symbol, access } of source ? this.enums.getUses(source) : [])
        if (access && symbol.flags & ts.SymbolFlags.ConstEnum && node.getText() === name) this.inlined.add(access);
    }
    if (this.inlined.size === size) return false;
    for (const { file } of reads) this.rewriteResults.delete(file);
    return true;
  }

  /** Schedules the enum type assertions that may fix `errors`. Returns false if there is no new one. */
  addEnumAssertions(errors: readonly CompilerError[], result: Snapshot): boolean {
    const nodes = this.enumErrors.addAssertions(errors, result);
    for (const node of nodes) this.rewriteResults.delete(node.getSourceFile().fileName);
    return nodes.length > 0;
  }

  /** Switches the enums involved in `errors` to their next typing strategy. Returns false if all are exhausted. */
  retypeEnums(errors: readonly CompilerError[], result: Snapshot): boolean {
    const isRetyped = this.enumErrors.retypeEnums(errors, result);
    if (isRetyped) this.rewriteResults.clear();
    return isRetyped;
  }
}
