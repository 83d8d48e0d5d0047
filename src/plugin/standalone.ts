import type { ESLint, Linter, Rule } from "eslint";
import { resolvePath, getDirectory, isInside } from "../file-system/paths.ts";
import { loadEslint, loadParser } from "./host-packages.ts";
import { isRuleDisabled } from "../estree/syntax/text/suppression.ts";
import type { ParsedFile } from "../estree/syntax/tree.ts";

export const SOURCE_GLOBS = ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs"].map(
  (extension) => `**/*.${extension}`,
);

export interface StandaloneLintOptions {
  readonly cwd: string;
  readonly plugins: Readonly<Record<string, ESLint.Plugin>>;
  readonly rules: Linter.RulesRecord;
  readonly settings?: Record<string, unknown>;
  /** Selects the reports to fix. If omitted, nothing is fixed. */
  readonly fix?: (message: Linter.LintMessage) => boolean;
}

function createConfig({ cwd, plugins, rules, settings = {} }: StandaloneLintOptions): Linter.Config[] {
  const languageOptions = { parser: loadParser(), parserOptions: { tsconfigRootDir: cwd, preserveNodeMaps: false } };
  // ESLint would delete a comment that disables a rule which is not enabled here.
  const linterOptions = { reportUnusedDisableDirectives: false };
  return [{ files: SOURCE_GLOBS, languageOptions, linterOptions, plugins, rules, settings }];
}

let eslintApi: ReturnType<typeof loadEslint> | undefined;

function runLinter(text: string, file: string, setup: StandaloneLintOptions): Linter.FixReport {
  // ESLint ignores every file outside its working directory.
  const cwd = isInside(resolvePath(setup.cwd), resolvePath(file)) ? setup.cwd : getDirectory(file);
  eslintApi ??= loadEslint();
  const linter = new eslintApi.Linter({ cwd });
  const config = createConfig(setup);
  // ESLint's type declarations allow only a boolean for `fix`.
  const options = { filename: file, fix: setup.fix as unknown as boolean };
  if (setup.fix) return linter.verifyAndFix(text, config, options);
  return { fixed: false, output: text, messages: linter.verify(text, config, file) };
}

/**
 * Lints `text` for the CLI commands with the project's ESLint, without loading a config file. `tree` is `undefined` if
 * `text` does not parse.
 */
export function lintStandalone(
  text: string,
  file: string,
  setup: StandaloneLintOptions,
): Linter.FixReport & { tree?: ParsedFile } {
  let tree: ParsedFile | undefined;
  const keepTree: Rule.RuleModule = { create: (context) => ((tree = context.sourceCode as unknown as ParsedFile), {}) };
  const report = runLinter(text, file, {
    ...setup,
    plugins: { ...setup.plugins, "ts-modules-standalone": { rules: { "keep-tree": keepTree } } },
    rules: { ...setup.rules, "ts-modules-standalone/keep-tree": "error" },
  });
  // ESLint does not recognize `oxlint-disable`.
  const isEnabled = ({ ruleId, line, column }: Linter.LintMessage): boolean =>
    !tree || ruleId === null || !isRuleDisabled(tree, ruleId, { line, column: column - 1 });
  // ESLint 10 reports `eslint-env` comments, which do not affect these rules.
  const isEslintEnvMessage = ({ ruleId, message }: Linter.LintMessage): boolean =>
    ruleId === null && message.includes("eslint-env");
  return {
    ...report,
    messages: report.messages.filter((message) => isEnabled(message) && !isEslintEnvMessage(message)),
    tree,
  };
}
