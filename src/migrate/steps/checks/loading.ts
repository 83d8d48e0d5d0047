/* Runs the plugin's run-time rules on the unwritten result. A report that the project did not have is a blocker. */
import { isBuiltin } from "node:module";
import { isDeepStrictEqual } from "node:util";
import type { ESLint, Linter } from "eslint";
import { findCycleFinding } from "../../../analysis/cycles/project-cycles.ts";
import { getDependencyKind } from "../../../analysis/packages/declared-dependencies.ts";
import { inferRunner } from "../../../analysis/runtime/runtime.ts";
import { findSourceEntry } from "../../../analysis/runtime/source-entries.ts";
import { parseQuickly } from "../../../analysis/summary/summary.ts";
import { parseModuleStatement } from "../../../compiler/module-statements.ts";
import ts from "../../../compiler/typescript.cjs";
import { disableRevalidation } from "../../../file-system/cache.ts";
import { runWithOverlay } from "../../../file-system/disk.ts";
import { FileOverlay } from "../../../file-system/overlay.ts";
import { parseManifest } from "../../../file-system/package-json.ts";
import {
  getDirectory,
  isDeclarationFile,
  isJavaScriptFile,
  isRelative,
  isTypeScriptFile,
  resolvePath,
} from "../../../file-system/paths.ts";
import { lintStandalone } from "../../../plugin/standalone.ts";
import { needsUrlEncoding } from "../../../project/resolution/url-specifiers.ts";
import { findTsconfig } from "../../../project/tsconfig.ts";
import { type RuleName, rules } from "../../../rule-list.ts";
import { defineMessages } from "../../../text/messages.ts";
import { isTestFile } from "../../../tools/test-files.ts";
import type { Migration, Step } from "../../engine/migration.ts";
import { getRepository, isTsconfig, type Repository } from "../../engine/repository/repository.ts";
import { SCRIPTS_ENTRY } from "../../engine/shared-state.ts";
import type { FileChange, Snapshot } from "../../engine/workspace/snapshot.ts";
import { LoadingExcerpt } from "./loading-excerpt.ts";

const MESSAGES = defineMessages("loading", {
  passed: "The run-time rules report nothing new.",
  newReport: "after the migration, {{message}}",
});

const IMPORT_RULES: readonly RuleName[] = [
  "no-commonjs-in-module",
  "no-undeclared-dependency",
  "no-unerasable-syntax",
  "valid-commonjs-import",
  "valid-import-name",
  "valid-import-path",
];

function lintText(snapshot: Snapshot, file: string, text: string, names: readonly RuleName[]): Linter.LintMessage[] {
  const { messages } = lintStandalone(text, file, {
    cwd: snapshot.workspace.cwd,
    plugins: { "ts-modules": { rules } as unknown as ESLint.Plugin },
    rules: Object.fromEntries(names.map((name) => [`ts-modules/${name}`, "error"])),
  });
  // The others are about comments that name another plugin's rule.
  return messages.filter(({ ruleId, fatal }) => fatal ?? names.some((name) => ruleId === `ts-modules/${name}`));
}

/** Whether each import of `source` names a built-in module, or a path that `isKnownPath` accepts. */
function hasOnlyKnownImports({ fileName, statements }: ts.SourceFile, isKnownPath: (file: string) => boolean): boolean {
  const isKnown = (specifier: string): boolean =>
    isRelative(specifier)
      ? !needsUrlEncoding(specifier) && isKnownPath(resolvePath(getDirectory(fileName), specifier))
      : isBuiltin(specifier);
  return statements
    .flatMap((statement) => parseModuleStatement(statement)?.specifier ?? [])
    .every((node) => ts.isStringLiteral(node) && isKnown(node.text));
}

/** Whether the rules leave all of the type-checked `source` to the compiler. It may import the TypeScript `modules`. */
function isLeftToCompiler(source: ts.SourceFile, excerpt: LoadingExcerpt, modules: ReadonlySet<string>): boolean {
  const { fileName, text } = source;
  const { nearby, including } = findTsconfig(fileName);
  const options = nearby[0]?.options;
  if (!isTypeScriptFile(fileName) || !options || options.noCheck || text.includes("@ts-nocheck")) return false;
  // Node loads an exact path, and the compiler checks the names of an import that it keeps.
  const isVerbatim = options.verbatimModuleSyntax === true && excerpt.hasOnlyModuleStatements;
  if (isVerbatim && hasOnlyKnownImports(source, (file) => modules.has(file))) return true;
  // A bundler compiles any syntax, and finds a source by its name.
  return (
    !excerpt.hasOtherLoads &&
    hasOnlyKnownImports(source, (file) => modules.has(`${file.replace(/\.[jt]s$/, "")}.ts`)) &&
    inferRunner(fileName, options, including !== undefined).runner === "bundler"
  );
}

/** Whether `file` needs a lint of its whole text, because its excerpt has a report or does not parse. */
function hasReportInExcerpt(snapshot: Snapshot, file: string, typeScriptModules: ReadonlySet<string>): boolean {
  const compiled = snapshot.findParsedSource(file);
  const source = compiled ?? parseQuickly(file, snapshot.getText(file) ?? "", true);
  const excerpt = new LoadingExcerpt(source);
  const isChecked = compiled !== undefined || findTsconfig(file).including !== undefined;
  if (isChecked && isLeftToCompiler(source, excerpt, typeScriptModules)) return false;
  return lintText(snapshot, file, excerpt.print(), IMPORT_RULES).length > 0;
}

function listTypeScriptModules(snapshot: Snapshot, repository: Repository): Set<string> {
  const isModule = (file: string): boolean =>
    /\.m?ts$/.test(file) && !isDeclarationFile(file) && snapshot.host.fileExists(file);
  return new Set([...repository.files, ...snapshot.changes.keys()].filter(isModule));
}

/** Whether `change` may alter how the unchanged files of its package load. The compiler's version does not. */
function isConfigurationChange({ file, before, after }: FileChange): boolean {
  if (!file.endsWith("/package.json")) return isTsconfig(file);
  const omitCompiler = (text = "{}"): object => {
    const manifest = parseManifest(text);
    return { ...manifest, devDependencies: { ...(manifest.devDependencies as object), typescript: undefined } };
  };
  return !isDeepStrictEqual(omitCompiler(before?.text), omitCompiler(after.text));
}

/** Whether the cycle rule reports `file` under the strictest runtime. This needs no ESTree. */
function canHaveFailingCycle(file: string, text: string): boolean {
  const { nearby, including } = findTsconfig(file);
  const scope = { tsconfig: nearby[0], isIncluded: including !== undefined };
  return !!findCycleFinding(file, text, scope, () => ({ isEsModule: true, runsSource: true, everyFileIsEntry: false }));
}

/** Returns the files whose loading `changes` may affect. It must run under the overlay of `changes`. */
function listAffectedFiles(snapshot: Snapshot, repository: Repository, changes: readonly FileChange[]): string[] {
  const changedFiles = changes.filter(({ isRemoved }) => !isRemoved).map(({ file }) => file);
  const reconfiguredPackages = new Set(
    changes
      .filter((change) => !change.isRemoved && isConfigurationChange(change))
      .map(({ file }) => repository.getPackage(file)),
  );
  const compiledFiles = new Set(repository.tsconfigs.values().flatMap(({ fileNames }) => fileNames));
  const isCode = (file: string): boolean =>
    isJavaScriptFile(file) || (isTypeScriptFile(file) && !isDeclarationFile(file));
  // Any other file may be a test's input, which nothing loads.
  const isLoaded = (file: string): boolean =>
    (compiledFiles.has(file) && !isTestFile(file.slice(repository.getPackage(file).directory.length))) ||
    findSourceEntry(file) !== undefined;
  const unchangedFiles = [...repository.files].filter(
    (file) =>
      isCode(file) &&
      reconfiguredPackages.has(repository.getPackage(file)) &&
      snapshot.getText(file) !== undefined &&
      isLoaded(file),
  );
  return [...new Set([...changedFiles.filter(isCode), ...unchangedFiles])];
}

/** Returns the reports of `after` beyond those of `before`, by rule. Those with a new text are the new ones. */
function findNewReports(
  before: readonly Linter.LintMessage[],
  after: readonly Linter.LintMessage[],
): Linter.LintMessage[] {
  return [...Map.groupBy(after, ({ ruleId }) => ruleId)].flatMap(([ruleId, reports]) => {
    const oldReports = before.filter((report) => report.ruleId === ruleId);
    const isOld = ({ message }: Linter.LintMessage): boolean => oldReports.some((old) => old.message === message);
    return reports.toSorted((a, b) => Number(isOld(b)) - Number(isOld(a))).slice(oldReports.length);
  });
}

function checkLoading({ snapshot, log, input }: Migration, checksCycles: boolean): void {
  input.progress("Checking that the result loads");
  const names = checksCycles ? [...IMPORT_RULES, "no-unsafe-cycle" as const] : IMPORT_RULES;
  const changes = snapshot.getFileChanges();
  const repository = getRepository(snapshot.workspace);
  const overlay = new FileOverlay(
    new Map(changes.map(({ file, after, isRemoved }) => [file, isRemoved ? undefined : after.bytes])),
  );
  const typeScriptModules = listTypeScriptModules(snapshot, repository);
  using disposables = new DisposableStack();
  disposables.use(disableRevalidation());
  const reportsByFile = runWithOverlay(overlay, () =>
    listAffectedFiles(snapshot, repository, changes).map((file) => {
      const text = snapshot.getText(file) ?? "";
      const isSuspect =
        hasReportInExcerpt(snapshot, file, typeScriptModules) || (checksCycles && canHaveFailingCycle(file, text));
      const messages = isSuspect ? lintText(snapshot, file, text, names) : [];
      return { file, reports: messages.filter(({ fatal }) => !fatal) };
    }),
  );
  const blockers = reportsByFile.flatMap(({ file, reports }) => {
    const origin = snapshot.getOrigin(file);
    const oldText = reports.length > 0 ? input.original.getText(origin) : undefined;
    const oldReports = oldText === undefined ? [] : lintText(snapshot, origin, oldText, names);
    // The dependency rule is silent about an empty package.json, so it has no earlier reports to compare with.
    const isComparable = ({ ruleId }: Linter.LintMessage): boolean =>
      ruleId !== "ts-modules/no-undeclared-dependency" || getDependencyKind(origin, "") !== undefined;
    return findNewReports(oldReports, reports.filter(isComparable)).map(({ line, ruleId, message }) => ({
      rule: input.request.to ?? ("verify" as const),
      file,
      line,
      name: ruleId ?? "",
      reason: MESSAGES.newReport({ message }),
    }));
  });
  log.addBlockers(snapshot, ...blockers);
  if (blockers.length === 0) log.addCheck("done", MESSAGES.passed());
}

/** For a target that simulates the load order in a step of its own. */
export const checkImports: Step = (migration) => {
  // The construct of an earlier blocker is still in the code, and would be reported a second time.
  if (!migration.log.hasBlockers) checkLoading(migration, false);
};

export const checkImportsAndCycles: Step = (migration) => {
  // Former scripts load only through their entry, whose order the script migration has simulated.
  if (!migration.log.hasBlockers) checkLoading(migration, migration.find(SCRIPTS_ENTRY) === undefined);
};
