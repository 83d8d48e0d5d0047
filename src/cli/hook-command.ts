import { parseArgs } from "node:util";
import type { Linter } from "eslint";
import tsModules from "../index.ts";
import { PRESET_NAMES, type PresetName } from "../plugin/preset-options.ts";
import { type HookOptions, lintFiles, NAMESPACE } from "./lint-files.ts";

const USAGE = `Usage: ts-modules-hook [options] <file>...

Lints and repairs the files with the ts-modules rules alone. It reads no ESLint config.

  --preset <name>          one of ${PRESET_NAMES.join(", ")}; the default is recommended
  --rule <name>=<setting>  off, warn, error, or the rule's options as a JSON object; may be repeated
  --no-fix                 only report
  --help                   show this text`;

function parsePreset(name: string): PresetName {
  const preset = PRESET_NAMES.find((each) => each === name);
  if (!preset) throw new Error(`There is no preset "${name}". Choose one of: ${PRESET_NAMES.join(", ")}.`);
  return preset;
}

function parseRuleSetting(argument: string): [name: string, entry: Linter.RuleEntry] {
  const [ruleName = "", ...rest] = argument.split("=");
  const name = ruleName.replace(`${NAMESPACE}/`, "");
  const setting = rest.join("=");
  if (!Object.hasOwn(tsModules.rules, name)) throw new Error(`There is no rule "${name}".`);
  if (setting === "off" || setting === "warn" || setting === "error") return [name, setting];
  try {
    return [name, ["error", JSON.parse(setting)]];
  } catch {
    throw new Error(`--rule ${argument}: write ${name}= and then off, warn, error or a JSON object.`);
  }
}

/** Returns whether the files are now free of errors. */
function checkFiles(files: readonly string[], options: HookOptions): boolean {
  let isClean = true;
  for (const { file, isFixed, skipped, messages } of lintFiles(files, options)) {
    if (skipped) console.log(`${file}: skipped, because ${skipped}`);
    if (isFixed) console.log(`${file}: fixed`);
    for (const { line, column, severity, message, ruleId } of messages) {
      const location = [file, line, column].join(":");
      console.log(`${location}: ${severity === 2 ? "error" : "warning"}: ${message}${ruleId ? ` [${ruleId}]` : ""}`);
      isClean &&= severity < 2;
    }
  }
  return isClean;
}

function main(): number {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      preset: { type: "string", default: "recommended" },
      rule: { type: "string", multiple: true, default: [] },
      "no-fix": { type: "boolean", default: false },
      help: { type: "boolean", default: false },
    },
  });
  if (values.help) {
    console.log(USAGE);
    return 0;
  }
  if (positionals.length === 0) throw new Error(`No files were given.\n\n${USAGE}`);
  const options = {
    preset: parsePreset(values.preset),
    rules: new Map(values.rule.map(parseRuleSetting)),
    fix: !values["no-fix"],
  };
  return checkFiles(positionals, options) ? 0 : 1;
}

try {
  process.exitCode = main();
} catch (error) {
  console.error(`ts-modules-hook: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 2;
}
