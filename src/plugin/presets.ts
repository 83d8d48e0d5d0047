import type { ESLint, Linter } from "eslint";
import { getReplacedRuleIds } from "../tools/catalog/replaced-rules.ts";
import type { Rule } from "./create-rule.ts";
import { loadParser } from "./host-packages.ts";
import {
  ACTIVE_PRESETS,
  getPresetOptions,
  hasPresetOptions,
  PRESET_MARKER,
  type PresetName,
} from "./preset-options.ts";

export const NAMESPACE = "ts-modules";

type Rules = Readonly<Record<string, Rule>>;

function createRuleEntries(preset: PresetName, rules: Rules): Linter.RulesRecord {
  const entries = Object.entries(rules).flatMap(([name, { meta }]): [string, Linter.RuleEntry][] => {
    const options = getPresetOptions(meta.docs?.presets ?? {}, preset);
    return options ? [[`${NAMESPACE}/${name}`, options === true ? "error" : ["error", options, PRESET_MARKER]]] : [];
  });
  return Object.fromEntries(entries);
}

const EXTENSIONS = ["ts", "tsx", "mts", "cts"];

export function createPreset(preset: PresetName, plugin: ESLint.Plugin, rules: Rules): Linter.Config[] {
  return [
    {
      name: `${NAMESPACE}/parser`,
      files: EXTENSIONS.map((extension) => `**/*.${extension}`),
      // These files require Svelte's parser.
      ignores: ["**/*.svelte.ts"],
      languageOptions: { parser: loadParser() },
    },
    // Without `files`, the rules apply to everything that the config lints: JavaScript, components, code blocks.
    {
      name: `${NAMESPACE}/${preset}`,
      plugins: { [NAMESPACE]: plugin },
      settings: { [ACTIVE_PRESETS]: { [preset]: true } },
      rules: createRuleEntries(preset, rules),
    },
  ];
}

/**
 * Returns `preset` as a config that oxlint can extend. oxlint resets a rule's options where ESLint keeps them, so the
 * marker also follows the default options.
 */
export function createOxlintPreset(preset: PresetName, rules: Rules, pluginPath: string): object {
  const entries = createRuleEntries(preset, rules);
  for (const [name, { meta }] of Object.entries(rules)) {
    const id = `${NAMESPACE}/${name}`;
    if (entries[id] === "error" && hasPresetOptions(meta.docs?.presets ?? {}))
      entries[id] = ["error", {}, PRESET_MARKER];
  }
  return { jsPlugins: [{ name: NAMESPACE, specifier: pluginPath }], rules: entries };
}

/** Returns the config that disables other plugins' rules. A rule that only `all` enables replaces none by default. */
export function createOverlapConfig(rules: Rules): Linter.Config[] {
  const ruleIds = Object.entries(rules).flatMap(([name, { meta }]) =>
    Object.keys(meta.docs?.presets ?? {}).length > 0 ? getReplacedRuleIds(name) : [],
  );
  return [{ name: `${NAMESPACE}/disable-overlapping`, rules: Object.fromEntries(ruleIds.map((id) => [id, "off"])) }];
}
