import path from "node:path";
import ts from "../../../../compiler/typescript.cjs";
import { isInside, isJavaScriptFile, isTypeScriptFile } from "../../../../file-system/paths.ts";
import { eslint, isEslintConfig, isFlatConfig } from "../../../../tools/eslint.ts";
import { disableRules, filterRejectingRules, parseRejectingRules } from "../../../../tools/eslint/extension-rules.ts";
import { updateFilePatterns } from "../../../../tools/eslint/file-patterns.ts";
import { ignoreUntypedFiles } from "../../../../tools/eslint/untyped-files.ts";
import { findEslintConfig, LintConfigs } from "../../../engine/findings/lint-configs.ts";
import type { Migration } from "../../../engine/migration.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import { listRepositoryInvocations } from "../../../engine/repository/repository-commands.ts";
import type { SnapshotToolContext } from "../../../engine/tool-context.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { PACKAGE_ANALYSIS } from "../analyze-package.ts";
import { GENERATED_SCRIPTS } from "../builds/generated-scripts/script-files.ts";
import { createToolContext } from "../tool-context.ts";

function countTypeScriptSpecifiers(text: string | undefined): number {
  return ts.preProcessFile(text ?? "").importedFiles.filter(({ fileName }) => isTypeScriptFile(fileName)).length;
}

/** Returns the files under an ESLint config in which the migration has added the extension of a TypeScript file to a specifier. */
function findChangedImporters(snapshot: Snapshot): string[] {
  const configsByDirectory = new Map<string, string | undefined>();
  return [...snapshot.changes.keys()].filter(
    (file) =>
      (isTypeScriptFile(file) || isJavaScriptFile(file)) &&
      configsByDirectory.getOrInsertComputed(path.dirname(file), () => findEslintConfig(file)) !== undefined &&
      countTypeScriptSpecifiers(snapshot.getText(file)) >
        countTypeScriptSpecifiers(snapshot.workspace.read(file)?.text),
  );
}

/** Only a flat config lints a file whose name starts with a dot. */
function ignoreGeneratedScript(
  context: SnapshotToolContext,
  script: string,
  renamed: ReadonlyMap<string, string>,
): void {
  const { snapshot } = context;
  const config = findEslintConfig(script);
  if (config === undefined || !isFlatConfig(config) || !isInside(getRepository(snapshot.workspace).root, config))
    return;
  const invocations = listRepositoryInvocations(snapshot).filter(({ binary }) => eslint.binaries.includes(binary));
  if (eslint.fix?.isChecked?.(script, invocations))
    ignoreUntypedFiles(context, renamed.get(config) ?? config, [script], { isGenerated: true });
}

/** Keeps the project's lint passing after files are renamed and specifiers get extensions. */
export async function updateEslintConfigs(migration: Migration): Promise<void> {
  const { snapshot, log } = migration;
  const { scope, commonJs } = migration.get(PACKAGE_ANALYSIS);
  const { renamed } = commonJs;
  const context = createToolContext(scope, snapshot, log);
  const { root, files } = getRepository(snapshot.workspace);
  const isConfig = (file: string): boolean => isEslintConfig(file) || path.basename(file) === "package.json";
  for (const file of renamed.size > 0 ? files.values().filter(isConfig) : []) {
    if (!scope.isForeign(file)) updateFilePatterns(context, renamed.get(file) ?? file, renamed);
  }

  const isCompiled = (file: string): boolean =>
    scope.tsconfigs
      .values()
      .some((tsconfig) => scope.snapshot.readConfig(tsconfig, { isTolerant: true }).fileNames.includes(file));
  const excludedInputs = scope.testInputs.filter(isCompiled);
  for (const [config, inputs] of Map.groupBy(excludedInputs, findEslintConfig)) {
    if (config !== undefined && isInside(root, config))
      ignoreUntypedFiles(context, renamed.get(config) ?? config, inputs);
  }
  for (const script of migration.find(GENERATED_SCRIPTS) ?? []) ignoreGeneratedScript(context, script, renamed);

  const lintConfigs = new LintConfigs(snapshot.workspace);
  const importersByDirectory = Map.groupBy(findChangedImporters(snapshot), (file) => path.dirname(file));
  const groups = Map.groupBy(importersByDirectory.values(), ([file = ""]) => findEslintConfig(file));
  for (const [config, fileLists] of groups) {
    if (config === undefined || !isInside(root, config)) continue;
    const file = renamed.get(config) ?? config;
    const importers = fileLists.flat();
    const rules = new Set<string>();
    let parsedRules: string[] | undefined;
    for (const importer of importers) {
      const entries = await lintConfigs.calculateRules(config, importer);
      const rejecting = entries
        ? filterRejectingRules(entries)
        : (parsedRules ??= parseRejectingRules(file, context.readText(file) ?? ""));
      for (const rule of rejecting) rules.add(rule);
    }
    if (rules.size > 0) disableRules(context, file, [...rules], importers);
  }
  migration.snapshot = context.snapshot;
}
