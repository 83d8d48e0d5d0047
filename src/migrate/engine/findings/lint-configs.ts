import type { ESLint } from "eslint";
import { SOURCE_GLOBS } from "../../../plugin/standalone.ts";
import { readManifest } from "../../../file-system/package-json.ts";
import { readText } from "../../../file-system/disk.ts";
import { ownPackage } from "../../../plugin/own-package.ts";
import { findInstalledPackage, isAtLeast } from "../../../file-system/installed-packages.ts";
import { resolvePath, getDirectory, getAncestorDirectories, isInside } from "../../../file-system/paths.ts";
import { ACTIVE_PRESETS } from "../../../plugin/preset-options.ts";
import { loadEslint } from "../../../plugin/host-packages.ts";
import type { FileConfig } from "./file-config.ts";
import { CommandError } from "../outcome.ts";
import { isInEslintignore, OXLINT_NAMES, findOxlintConfigInScripts, createOxlintReader } from "./oxlint-config.ts";
import { tryStat, type Workspace } from "../workspace/workspace.ts";

const FLAT_NAMES = ["js", "mjs", "cjs", "ts", "mts", "cts"].map((extension) => `eslint.config.${extension}`);
const ESLINTRC_NAMES = [".js", ".cjs", ".yaml", ".yml", ".json", ""].map((extension) => `.eslintrc${extension}`);

interface CalculatedConfig {
  readonly plugins?: Record<string, ESLint.Plugin>;
  readonly settings?: Record<string, unknown>;
  readonly rules?: FileConfig["rules"];
}

type Reader = (file: string) => FileConfig | Promise<FileConfig>;

const NO_CONFIG: FileConfig = { directory: undefined, isIgnored: false, prefixes: [], rules: {} };

const IGNORED: FileConfig = { ...NO_CONFIG, isIgnored: true };

/** Merges the configs that load this plugin. If none does, a file is ignored if any of `configs` ignores it. */
function mergeConfigs(configs: readonly FileConfig[]): FileConfig {
  const pluginConfigs = configs.filter(
    ({ prefixes, rules }) => prefixes.length > 0 || Object.keys(rules).some((id) => id.startsWith("ts-modules/")),
  );
  const linting = pluginConfigs.filter(({ isIgnored }) => !isIgnored);
  const entries = linting.flatMap(({ rules }) => Object.entries(rules));
  const on = entries.filter(([, entry]) => entry && entry[0] !== 0 && entry[0] !== "off");
  return {
    directory: [...pluginConfigs, ...configs].find(({ directory }) => directory !== undefined)?.directory,
    isIgnored: pluginConfigs.length > 0 ? linting.length === 0 : configs.some(({ isIgnored }) => isIgnored),
    prefixes: pluginConfigs.flatMap(({ prefixes }) => prefixes),
    activePresets: linting.find(({ activePresets }) => activePresets)?.activePresets,
    rules: Object.fromEntries([...entries, ...on.reverse()]),
  };
}

function findNearestFile(
  file: string,
  names: readonly string[],
  isAccepted: (found: string) => boolean = () => true,
): string | undefined {
  const candidates = [...getAncestorDirectories(file)].flatMap((directory) =>
    names.map((name) => resolvePath(directory, name)),
  );
  return candidates.find((candidate) => tryStat(candidate)?.isFile() && isAccepted(candidate));
}

export function findEslintConfig(file: string): string | undefined {
  const isConfig = (found: string): boolean =>
    !found.endsWith("/package.json") || "eslintConfig" in readManifest(found);
  return findNearestFile(file, FLAT_NAMES) ?? findNearestFile(file, [...ESLINTRC_NAMES, "package.json"], isConfig);
}

/** A config that an npm script passes may be CI-only, so it is used only if oxlint discovers no other. */
const findOxlintConfig = (file: string): string | undefined =>
  findNearestFile(file, OXLINT_NAMES) ?? findOxlintConfigInScripts(file);

const isNamed = (file: string, names: readonly string[]): boolean => names.some((name) => file.endsWith(`/${name}`));
const isFlat = (configFile: string): boolean => isNamed(configFile, FLAT_NAMES);

function createFlatReader(configFile: string): Reader {
  const directory = getDirectory(configFile);
  // `overrideConfig` matches every source file, so only ignored files have no config.
  const engine = new (loadEslint(directory).ESLint)({
    cwd: directory,
    overrideConfigFile: configFile,
    overrideConfig: [{ files: SOURCE_GLOBS }],
  });
  return async (file) => {
    const config = (await engine.calculateConfigForFile(file)) as CalculatedConfig | undefined;
    const { plugins = {}, rules = {}, settings } = config ?? {};
    const prefixes = Object.keys(plugins).filter((name) => plugins[name]?.meta?.name === ownPackage.name);
    return { directory, isIgnored: !config, prefixes, rules, activePresets: settings?.[ACTIVE_PRESETS] };
  };
}

/** ESLint 10 cannot read an `.eslintrc`, so only `.eslintignore` is applied. */
function createEslintrcReader(configFile: string): Reader {
  const text = configFile.endsWith("/package.json")
    ? JSON.stringify((readManifest(configFile) as { eslintConfig?: unknown }).eslintConfig)
    : readText(configFile);
  if (text?.includes("ts-modules")) {
    throw new Error(
      "it configures the ts-modules rules in the eslintrc format, which is not supported. Move them to eslint.config.mjs, for ESLint 9 or later. See CHANGELOG.md.",
    );
  }
  return (file) => (isInEslintignore(file) ? IGNORED : NO_CONFIG);
}

async function createConfigReader(configFile: string): Promise<Reader> {
  if (isFlat(configFile)) return createFlatReader(configFile);
  return isNamed(configFile, [...ESLINTRC_NAMES, "package.json"])
    ? createEslintrcReader(configFile)
    : createOxlintReader(configFile);
}

/** Finds and reads the project's ESLint and oxlint configs. */
export class LintConfigs {
  private readonly workspace: Workspace;
  /** The config files that were skipped, each with the reason that it could not be loaded. */
  readonly unread = new Map<string, "oldEslint" | "missingPackages">();
  private readonly filesByDirectory = new Map<string, (string | undefined)[]>();
  private readonly readers = new Map<string, Promise<Reader>>();

  constructor(workspace: Workspace) {
    this.workspace = workspace;
  }

  async getFileConfig(file: string): Promise<FileConfig> {
    const files = this.filesByDirectory.getOrInsertComputed(getDirectory(file), () => [
      findEslintConfig(file),
      findOxlintConfig(file),
    ]);
    const [eslint, oxlint] = files;
    return mergeConfigs([
      eslint !== undefined && (await this.isInIgnoredDirectory(eslint)) ? IGNORED : await this.read(eslint, file),
      oxlint !== undefined && isInEslintignore(file) ? IGNORED : await this.read(oxlint, file),
    ]);
  }

  /** Returns the rules of every plugin for `file`, or undefined if ESLint cannot load `configFile`. */
  async calculateRules(configFile: string, file: string): Promise<FileConfig["rules"] | undefined> {
    const { rules } = await this.read(configFile, file);
    return isFlat(configFile) && !this.unread.has(configFile) ? rules : undefined;
  }

  /** Whether an outer config ignores the directory of `configFile`, in which case ESLint does not traverse it. */
  private async isInIgnoredDirectory(configFile: string): Promise<boolean> {
    const directory = getDirectory(configFile);
    const outer = isInside(getDirectory(this.workspace.tsconfig), directory) ? findEslintConfig(directory) : undefined;
    if (outer === undefined) return false;
    return (await this.isInIgnoredDirectory(outer)) || (await this.read(outer, `${directory}/_.ts`)).isIgnored;
  }

  private async read(configFile: string | undefined, file: string): Promise<FileConfig> {
    if (configFile === undefined || this.unread.has(configFile)) return NO_CONFIG;
    try {
      const reader = this.readers.getOrInsertComputed(configFile, () => createConfigReader(configFile));
      return await (
        await reader
      )(file);
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      // Skip a config that cannot load with the installed packages, unless it mentions this plugin.
      const installedEslint = findInstalledPackage(getDirectory(configFile), "eslint");
      const isOutdated = installedEslint !== undefined && !isAtLeast(installedEslint.version, 9);
      const isUninstalled =
        /Cannot find (module|package)|Failed to load config/.test(message) && !(isFlat(configFile) && installedEslint);
      const isSkippable = (isOutdated || isUninstalled) && !readText(configFile)?.includes("ts-modules");
      if (!isSkippable) throw new CommandError(`Cannot load ${this.workspace.getDisplayPath(configFile)}: ${message}`);
      this.unread.set(configFile, isOutdated ? "oldEslint" : "missingPackages");
    }
    return NO_CONFIG;
  }
}
