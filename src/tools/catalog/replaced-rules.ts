/** The names under which ESLint configs and oxlint register each plugin. */
const PLUGIN_PREFIXES = {
  typescript: ["@typescript-eslint", "typescript-eslint", "typescript", "ts"],
  import: ["import", "import-x"],
  node: ["n", "node"],
  unicorn: ["unicorn"],
};

type PluginName = keyof typeof PLUGIN_PREFIXES;
type ReplacedRules = Partial<Record<PluginName | "biome", readonly string[]>>;

const NAMESPACE_RULES: ReplacedRules = { typescript: ["no-namespace"], biome: ["noNamespace"] };
const REFERENCE_RULES: ReplacedRules = { typescript: ["triple-slash-reference"], biome: ["noTripleSlashReference"] };
const IMPORT_NAME_RULES: ReplacedRules = { import: ["named", "default"], biome: ["noUnresolvedImports"] };

/** Maps a rule of this plugin to the rules of other linters and plugins that it replaces. */
const REPLACED_RULES: Partial<Record<string, ReplacedRules>> = {
  "consistent-default-import": { import: ["no-rename-default"] },
  "imports-first": { import: ["first", "imports-first"], biome: ["useImportsFirst"] },
  "literal-import-path": { import: ["no-dynamic-require"], biome: ["noDynamicRequire"] },
  "no-commonjs-in-module": {
    import: ["no-commonjs"],
    unicorn: ["prefer-module"],
    biome: ["noCommonJs", "noGlobalDirnameFilename"],
  },
  "no-default-export": { import: ["no-default-export"], biome: ["noDefaultExport"] },
  "no-global-namespace": NAMESPACE_RULES,
  "no-namespace-in-module": NAMESPACE_RULES,
  "no-reference-to-module": REFERENCE_RULES,
  "no-static-only-class": {
    typescript: ["no-extraneous-class"],
    unicorn: ["no-static-only-class"],
    biome: ["noStaticOnlyClass"],
  },
  "no-undeclared-dependency": {
    import: ["no-extraneous-dependencies"],
    node: ["no-extraneous-import", "no-extraneous-require"],
    biome: ["noUndeclaredDependencies"],
  },
  "no-unsafe-cycle": { import: ["no-cycle"], biome: ["noImportCycles"] },
  "prefer-namespace-keyword": { typescript: ["prefer-namespace-keyword"], biome: ["useNamespaceKeyword"] },
  "valid-commonjs-import": IMPORT_NAME_RULES,
  "valid-import-name": IMPORT_NAME_RULES,
  "valid-import-path": {
    import: ["extensions", "no-unresolved"],
    node: ["file-extension-in-import", "no-missing-import", "no-missing-require"],
    biome: ["useImportExtensions", "useJsonImportAttributes", "noUnresolvedImports"],
  },
  "valid-triple-slash": REFERENCE_RULES,
};

/** Returns the ESLint rule ids that `ruleName` replaces, under each prefix of their plugins. */
export function getReplacedRuleIds(ruleName: string): string[] {
  return Object.entries(PLUGIN_PREFIXES).flatMap(([plugin, prefixes]) => {
    const names = REPLACED_RULES[ruleName]?.[plugin as PluginName] ?? [];
    return prefixes.flatMap((prefix) => names.map((name) => `${prefix}/${name}`));
  });
}

/** Returns every name by which a comment can refer to a rule that `ruleName` replaces. oxlint needs no prefix. */
export function getReplacedRuleNames(ruleName: string): string[] {
  return [...getReplacedRuleIds(ruleName), ...Object.values(REPLACED_RULES[ruleName] ?? {}).flat()];
}
