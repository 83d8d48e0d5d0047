import path from "node:path";
import type picomatch from "picomatch";
import { requireLazily } from "../../compiler/compiler.ts";
import type { EmbeddedEdit } from "../../project/commands/embedded-text.ts";
import type { Invocation } from "../../project/commands/invocations.ts";
import { getWordLocation, insertWordsAfter } from "../../project/commands/words.ts";
import { defineMessages } from "../../text/messages.ts";
import { isEslintConfig, isFlatConfig } from "../eslint.ts";
import { ignoreUntypedFiles } from "../eslint/untyped-files.ts";
import type { ToolMigrationContext } from "../migration.ts";
import { nyc } from "../nyc.ts";
import { ConfigEditor, getAssignedKey } from "../support/config-editor.ts";
import { HOOKS_SOURCE, HOOKS_SPECIFIER } from "./hooks-source.ts";
import {
  findInvocationConfigs,
  getOptionKeys,
  getStrings,
  isJsonConfig,
  parseNycArguments,
  readOptions,
  REQUIRE_FLAGS,
} from "./options.ts";

const MESSAGES = /* @__PURE__ */ defineMessages("nyc", {
  addedHooks: "Made nyc instrument ES modules in [[file]]",
  addedPatterns: "Added the renamed files to the patterns of [[nyc config]]",
  oldVersion:
    "nyc {{version}} cannot instrument ES modules, so it would measure no source. Upgrade to nyc 15 or later, and run the migration again.",
  workingDirectory:
    "nyc needs a preloaded module to instrument ES modules, and `--cwd` changes where it resolves that module. Remove `--cwd`, and run the migration again.",
  computedConfig:
    "nyc needs a preloaded module to instrument ES modules, and its `require` option is in a config that is computed. Move the options to .nycrc.json.",
});

function addToConfig(context: ToolMigrationContext, file: string): void {
  const specifiers = getStrings(readOptions(context, file)?.require);
  if (specifiers.includes(HOOKS_SPECIFIER)) return;
  context.editJson(file, (document) => {
    document.set([...getOptionKeys(file), "require"], [HOOKS_SPECIFIER, ...specifiers]);
  });
  context.reportRepair(file, MESSAGES.addedHooks());
}

/** Returns the modules that the last of `configs` with a `require` option preloads. */
function findPreloadedModules(context: ToolMigrationContext, configs: readonly string[]): string[] {
  for (const file of configs.filter((config) => readOptions(context, config) === undefined)) {
    const { nodes } = new ConfigEditor(file, context.readText(file) ?? "");
    if (nodes.some((node) => getAssignedKey(node) === "require"))
      context.reportBlocker({ file, line: 1 }, nyc.name, MESSAGES.computedConfig());
  }
  return getStrings(configs.map((file) => readOptions(context, file)?.require).findLast(Boolean));
}

/** Makes nyc preload the hooks wherever it runs a program. */
function addPreloadOptions(context: ToolMigrationContext, invocations: readonly Invocation[]): void {
  const jsonConfigs = new Set<string>();
  const edits: EmbeddedEdit[] = [];
  for (const invocation of invocations) {
    const { executable } = invocation;
    const { flags } = parseNycArguments(invocation);
    const location = getWordLocation(executable);
    const version = context.getVersion(nyc.name) ?? "";
    if (Number.parseInt(version) < 15) context.reportBlocker(location, nyc.name, MESSAGES.oldVersion({ version }));
    if (flags.some(({ name }) => name === "--cwd"))
      context.reportBlocker(location, nyc.name, MESSAGES.workingDirectory());

    // `--require` replaces the `require` option of the configs.
    const requireFlags = flags.filter(({ name }) => REQUIRE_FLAGS.includes(name));
    if (requireFlags.some(({ value }) => value?.value === HOOKS_SPECIFIER)) continue;
    const configs = requireFlags.length > 0 ? [] : findInvocationConfigs(context, invocation);
    const [config] = configs;
    if (config !== undefined && configs.length === 1 && isJsonConfig(config)) {
      jsonConfigs.add(config);
      continue;
    }
    const specifiers = new Set([HOOKS_SPECIFIER, ...findPreloadedModules(context, configs)]);
    edits.push(
      insertWordsAfter(
        executable,
        [...specifiers].map((specifier) => `--require=${specifier}`),
      ),
    );
  }
  for (const file of context.editCommands(edits)) context.reportRepair(file, MESSAGES.addedHooks());
  for (const file of jsonConfigs) addToConfig(context, file);
}

/** Keeps nyc and its instrumenter, so that the percentages keep their meaning. */
export function addModuleHooks(context: ToolMigrationContext, invocations: readonly Invocation[]): void {
  const measuringInvocations = invocations.filter(({ isWrapper }) => isWrapper);
  if (measuringInvocations.length === 0) return;
  addPreloadOptions(context, measuringInvocations);
  const file = path.posix.join(context.directory, HOOKS_SPECIFIER);
  if (context.readText(file) !== undefined) return;
  context.writeText(file, HOOKS_SOURCE);
  context.reportRepair(file, MESSAGES.addedHooks());
  if (context.getVersion(nyc.name) === undefined) context.addDependency(nyc.name);
  for (const config of context.files.filter((each) => isEslintConfig(each) && isFlatConfig(each))) {
    if (path.posix.dirname(config) === context.directory) ignoreUntypedFiles(context, config, [file]);
  }
}

/** With `all`, a renamed file that `exclude` no longer matches would count as uncovered. */
export function updateFilePatterns(context: ToolMigrationContext, renamed: ReadonlyMap<string, string>): void {
  const { isMatch } = requireLazily("picomatch") as typeof picomatch;
  const getRelativePath = (file: string): string => path.posix.relative(context.directory, file);
  for (const file of context.findConfigFiles(nyc).filter(isJsonConfig)) {
    for (const key of ["include", "exclude"]) {
      const patterns = getStrings(readOptions(context, file)?.[key]);
      const isListed = (each: string): boolean =>
        patterns.some((pattern) => /^[^!]/.test(pattern) && isMatch(getRelativePath(each), pattern, { dot: true }));
      const missing = [...renamed]
        .filter(([oldPath, newPath]) => isListed(oldPath) && !isListed(newPath))
        .map(([, newPath]) => getRelativePath(newPath));
      if (missing.length === 0) continue;
      context.editJson(file, (document) => {
        const keys = [...getOptionKeys(file), key];
        if (!Array.isArray(document.get(keys))) document.set(keys, patterns);
        for (const newPath of missing) document.push(keys, newPath);
      });
      context.reportRepair(file, MESSAGES.addedPatterns());
    }
  }
}
