import fs from "node:fs";
import path from "node:path";
import type { Linter } from "eslint";
import tsModules from "../index.ts";
import type { PresetName } from "../plugin/preset-options.ts";
import { lintStandalone } from "../plugin/standalone.ts";
import { decodeText, encodeText } from "../file-system/encoding.ts";
import { replaceFile } from "../file-system/replace-file.ts";
import { isInstalled, isJavaScriptFile, isTypeScriptFile, withSlashes } from "../file-system/paths.ts";
import { isStackOverflow } from "../compiler/stack-overflow.ts";

export const NAMESPACE = tsModules.meta.namespace;

export interface HookOptions {
  readonly preset: PresetName;
  /** Settings that replace the preset's, by rule name without the prefix. */
  readonly rules: ReadonlyMap<string, Linter.RuleEntry>;
  readonly fix: boolean;
}

/** Directive comments may enable rules of other plugins, whose config the hook does not read. */
const isPluginMessage = ({ ruleId }: Linter.LintMessage): boolean => ruleId?.startsWith(`${NAMESPACE}/`) ?? false;

/** As in a config, a severity alone keeps the preset's options. */
function getRuleSettings({ preset, rules }: HookOptions): Linter.RulesRecord {
  const entries = { ...tsModules.configs[preset].at(-1)?.rules } as Linter.RulesRecord;
  for (const [name, entry] of rules) {
    const [, ...options] = [entries[`${NAMESPACE}/${name}`]].flat();
    entries[`${NAMESPACE}/${name}`] = Array.isArray(entry) ? entry : [entry, ...options];
  }
  return entries;
}

function getSkipReason(file: string): string | undefined {
  if (!isTypeScriptFile(file) && !isJavaScriptFile(file)) return "it is neither TypeScript nor JavaScript";
  const isInPackage = isInstalled(`/${withSlashes(path.relative(".", file))}`);
  return isInPackage ? "it is in node_modules" : undefined;
}

export interface FileOutcome {
  readonly file: string;
  readonly isFixed: boolean;
  /** The reason that the file was not linted. */
  readonly skipped?: string;
  readonly messages: readonly Linter.LintMessage[];
}

/** Runs `action`, and rethrows any error with `operation` and `file` in its message. */
function runWithFileContext<Result>(file: string, operation: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const reason = isStackOverflow(error) ? "its code is nested too deep" : (error as Error).message;
    throw new Error(`Cannot ${operation} ${file}: ${reason.replace(/\.$/, "")}. It is unchanged.`, { cause: error });
  }
}

/** Lints `files` without a config file. Fixed files are written in their original encoding. */
export function* lintFiles(files: readonly string[], options: HookOptions): Generator<FileOutcome> {
  const plugins = { [NAMESPACE]: tsModules };
  const setup = {
    cwd: process.cwd(),
    plugins,
    rules: getRuleSettings(options),
    fix: options.fix ? isPluginMessage : undefined,
  };
  for (const file of files) {
    if (!fs.statSync(file).isFile()) throw new Error(`${file} is not a regular file.`);
    const skipped = getSkipReason(file);
    if (skipped) {
      yield { file, isFixed: false, skipped, messages: [] };
      continue;
    }
    const { text, encoding } = decodeText(fs.readFileSync(file));
    const { fixed, output, messages } = runWithFileContext(file, "lint", () =>
      lintStandalone(text, path.resolve(file), setup),
    );
    if (fixed)
      runWithFileContext(file, "write", () => {
        replaceFile(fs.realpathSync(file), encodeText(output, encoding), fs.statSync(file).mode & 0o7777);
      });
    yield { file, isFixed: fixed, messages: messages.filter((one) => isPluginMessage(one) || one.fatal) };
  }
}
