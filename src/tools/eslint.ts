import path from "node:path";
import { readDirectoryEntries } from "../file-system/disk.ts";
import { getDependencyNames, readManifest } from "../file-system/package-json.ts";
import { isJavaScriptFile, isTypeScriptFile } from "../file-system/paths.ts";
import type { Invocation } from "../project/commands/invocations.ts";
import type { ToolDeclaration } from "./declaration.ts";
import { matchesPathArguments } from "./support/path-arguments.ts";

const VALUE_FLAGS = `-c --config -f --format -o --output-file --cache-location --cache-strategy --concurrency --ext
  --ignore-path --ignore-pattern --max-warnings --parser --plugin --rule`;

const JSON_LINT_PACKAGES = [
  "@antfu/eslint-config",
  "@eslint/json",
  "eslint-plugin-jsonc",
  "eslint-plugin-package-json",
];

/** A flat config skips a file that it does not match, whereas an eslintrc config parses it as JavaScript. */
function isLintedJson(file: string, { cwd }: Invocation): boolean {
  if (path.extname(file) !== ".json" || !readDirectoryEntries(cwd).files.some(isFlatConfig)) return false;
  return getDependencyNames(readManifest(`${cwd}/package.json`)).some((name) => JSON_LINT_PACKAGES.includes(name));
}

/** A typed config fails on a file that no tsconfig includes, so only the paths that a script lints are passed. */
function isLinted(file: string, invocations: readonly Invocation[]): boolean {
  return (
    (isTypeScriptFile(file) ||
      isJavaScriptFile(file) ||
      invocations.some((invocation) => isLintedJson(file, invocation))) &&
    matchesPathArguments(file, invocations, VALUE_FLAGS.split(/\s+/))
  );
}

export const isFlatConfig = (file: string): boolean => /^eslint\.config\.[cm]?[jt]s$/.test(path.basename(file));

/** Whether `file` has the name of a config in either format, or of the ignore file. */
export const isEslintConfig = (file: string): boolean =>
  isFlatConfig(file) || /^\.eslint(rc(\.|$)|ignore$)/.test(path.basename(file));

export const eslint: ToolDeclaration = {
  name: "ESLint",
  role: "linter",
  packages: ["eslint"],
  binaries: ["eslint"],
  configFiles: /(^|\.)eslint/,
  pluginPackages: /eslint/,
  fix: { getArguments: () => ["--fix"], configFlags: ["--config", "-c", "--ext"], isChecked: isLinted },
};
