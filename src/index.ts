import type { Linter, Rule } from "eslint";
import { PRESET_NAMES, type PresetName } from "./plugin/preset-options.ts";
import { createOverlapConfig, createPreset, NAMESPACE } from "./plugin/presets.ts";
import { ownPackage } from "./plugin/own-package.ts";
import { type RuleName, rules } from "./rule-list.ts";

export interface TsModulesPlugin {
  meta: { name: string; version: string; namespace: string };
  rules: Record<RuleName, Rule.RuleModule>;
  configs: Record<PresetName | "disable-overlapping", Linter.Config[]>;
}

const tsModules: TsModulesPlugin = {
  meta: { name: ownPackage.name, version: ownPackage.version, namespace: NAMESPACE },
  // `defineConfig` does not accept typescript-eslint's rule types.
  rules: rules as unknown as TsModulesPlugin["rules"],
  configs: {} as TsModulesPlugin["configs"],
};

for (const name of PRESET_NAMES) {
  let preset: Linter.Config[] | undefined;
  // Lazy, so that a host with its own parser never loads @typescript-eslint/parser.
  Object.defineProperty(tsModules.configs, name, {
    enumerable: true,
    configurable: true,
    get: () => (preset ??= createPreset(name, tsModules, rules)),
  });
}

tsModules.configs["disable-overlapping"] = createOverlapConfig(rules);

// eslint-disable-next-line ts-modules/no-default-export -- ESLint's convention for plugins
export default tsModules;

// Node returns this export from `require()`.
export { tsModules as "module.exports" };
