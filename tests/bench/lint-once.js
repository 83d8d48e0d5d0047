// Runs ESLint once and prints its timings. Usage: node lint-once.mjs ours|strict|peers|nodePeers|parser PATTERN
import parser from "@typescript-eslint/parser";
import { ESLint } from "eslint";

const CONFIG_LOADERS = {
  parser: () => [],
  async ours() {
    const { default: tsModules } = await import("eslint-plugin-ts-modules");
    return tsModules.configs.recommended;
  },
  async strict() {
    const { default: tsModules } = await import("eslint-plugin-ts-modules");
    return tsModules.configs.strict;
  },
  async nodePeers() {
    const { default: importX } = await import("eslint-plugin-import-x");
    const { createTypeScriptImportResolver } = await import("eslint-import-resolver-typescript");
    const settings = {
      "import-x/resolver-next": [createTypeScriptImportResolver()],
      "import-x/extensions": [".ts", ".js"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
    };
    const rules = {
      "x/no-cycle": "error",
      "x/extensions": ["error", "ignorePackages"],
      "x/named": "error",
      "x/no-unresolved": "error",
    };
    return [{ plugins: { x: importX }, settings, rules }];
  },
  async peers() {
    const { default: ts } = await import("@typescript-eslint/eslint-plugin");
    const { default: importX } = await import("eslint-plugin-import-x");
    const names = [
      "ts/no-namespace",
      "ts/triple-slash-reference",
      "x/first",
      "x/no-dynamic-require",
      "x/no-default-export",
    ];
    return [{ plugins: { ts, x: importX }, rules: Object.fromEntries(names.map((name) => [name, "error"])) }];
  },
};

const [side, pattern] = process.argv.slice(2);
const loadStart = performance.now();
const configs = await CONFIG_LOADERS[side]();
const load = performance.now() - loadStart;

const overrideConfig = [{ files: ["**/*.ts"], languageOptions: { parser } }, ...configs];
const results = await new ESLint({ overrideConfigFile: true, overrideConfig, stats: true }).lintFiles([pattern]);
const total = performance.now();

const byRule = {};
for (const pass of results.flatMap(({ stats }) => stats.times.passes)) {
  for (const [rule, time] of Object.entries(pass.rules ?? {})) byRule[rule] = (byRule[rule] ?? 0) + time.total;
}
const rules = Object.values(byRule).reduce((sum, time) => sum + time, 0);
const { maxRSS: memory, userCPUTime, systemCPUTime } = process.resourceUsage();
console.log(JSON.stringify({ total, load, rules, byRule, memory, cpu: (userCPUTime + systemCPUTime) / 1000 }));
