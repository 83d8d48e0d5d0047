import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import type picomatch from "picomatch";
import { requireLazily } from "../../../compiler/compiler.ts";
import { isFile, readText } from "../../../file-system/disk.ts";
import { createIgnoreMatcher } from "../../../project/file-listing.ts";
import { ownPackage } from "../../../plugin/own-package.ts";
import { ACTIVE_PRESETS } from "../../../plugin/preset-options.ts";
import { resolvePath, getDirectory, getAncestorDirectories, isInside } from "../../../file-system/paths.ts";
import ts from "../../../compiler/typescript.cjs";
import type { FileConfig } from "./file-config.ts";
import { findFlag, parseArguments } from "../../../project/commands/arguments.ts";
import { findPackageModels } from "../../../tools/package-model.ts";

type Rules = Record<string, string | number | [string | number, ...unknown[]]>;

interface Layer {
  readonly rules?: Rules;
  readonly jsPlugins?: readonly (string | { readonly name: string; readonly specifier: string })[] | null;
}

interface Oxlintrc extends Layer {
  readonly extends?: readonly (string | Oxlintrc)[];
  readonly settings?: Record<string, unknown>;
  readonly ignorePatterns?: readonly string[];
  readonly overrides?: readonly (Layer & Partial<Record<"files" | "excludeFiles", readonly string[]>>)[];
}

export const OXLINT_NAMES = [".oxlintrc.json", ".oxlintrc.jsonc", "oxlint.config.ts", "oxlint.config.mts"];

/** Returns the config that a script of the package around `file`, or of its workspace, passes to oxlint. */
export function findOxlintConfigInScripts(file: string): string | undefined {
  const configFlags = ["-c", "--config"];
  return findPackageModels(file)
    .flatMap((model) => model.getInvocations())
    .filter(({ binary }) => binary === "oxlint")
    .flatMap(({ args, cwd }) => {
      const config = findFlag(parseArguments(args, { valueFlags: configFlags }), ...configFlags)?.value;
      return config ? resolvePath(cwd, config.value) : [];
    })
    .find(isFile);
}

/** Transpiles and loads `file`, for a Node process without type stripping. */
function requireTypeScript(file: string): unknown {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022, esModuleInterop: true };
  const { outputText } = ts.transpileModule(readText(file) ?? "", { compilerOptions });
  const exports = {};
  const require = createRequire(file);
  const loadModule = (specifier: string): unknown =>
    // eslint-disable-next-line ts-modules/literal-import-path -- Loads the imports of the user's config
    /^\..*\.m?ts$/.test(specifier) ? requireTypeScript(require.resolve(specifier)) : require(specifier);
  Reflect.apply(compileFunction(outputText, ["exports", "require"], { filename: file }), undefined, [
    exports,
    loadModule,
  ]);
  return exports;
}

function readJson(file: string): Oxlintrc {
  const parsed = ts.parseConfigFileTextToJson(file, readText(file) ?? "");
  if (parsed.error) throw new Error(ts.flattenDiagnosticMessageText(parsed.error.messageText, " "));
  return (parsed.config ?? {}) as Oxlintrc;
}

async function readConfig(file: string): Promise<Oxlintrc> {
  if (!file.endsWith("ts")) return readJson(file);
  const stripsTypes = "typescript" in process.features && !!process.features.typescript;
  // eslint-disable-next-line ts-modules/literal-import-path -- It is the user's file.
  const loaded: unknown = stripsTypes ? await import(pathToFileURL(file).href) : requireTypeScript(file);
  return (loaded as { default?: Oxlintrc }).default ?? {};
}

/** Returns the configs that `own` transitively extends, followed by `own`. */
function resolveExtendsChain(own: Oxlintrc, file: string, seen = new Set([file])): Oxlintrc[] {
  const bases = (own.extends ?? []).flatMap((base) => {
    if (typeof base !== "string") return resolveExtendsChain(base, file, seen);
    const next = resolvePath(getDirectory(file), base);
    return seen.has(next) ? [] : resolveExtendsChain(readJson(next), next, new Set([...seen, next]));
  });
  return [...bases, own];
}

/** A glob without a slash matches at any depth. All globs are relative to `directory`, that of the root config. */
function createGlobMatcher(directory: string, globs: readonly string[] = []): (file: string) => boolean {
  const rooted = globs.map((glob) => (glob.includes("/") ? glob.replace(/^\.\//, "") : `**/${glob}`));
  const matches = (requireLazily("picomatch") as typeof picomatch)(rooted, { dot: true });
  return (file) => matches(path.posix.relative(directory, file));
}

function matchesIgnorePatterns(directory: string, lines: string | readonly string[], file: string): boolean {
  const isIgnored = createIgnoreMatcher(directory, lines);
  const paths = [file, ...[...getAncestorDirectories(file)].map((each) => `${each}/`)];
  return paths.some((each) => each !== `${directory}/` && isInside(directory, each) && isIgnored(each));
}

export const isInEslintignore = (file: string): boolean =>
  [...getAncestorDirectories(file)].some((directory) =>
    matchesIgnorePatterns(directory, readText(`${directory}/.eslintignore`) ?? "", file),
  );

export async function createOxlintReader(configFile: string): Promise<(file: string) => FileConfig> {
  const directory = getDirectory(configFile);
  const own = await readConfig(configFile);
  const chain = resolveExtendsChain(own, configFile);
  const overrides = chain
    .flatMap((config) => config.overrides ?? [])
    .map((layer) => ({
      layer,
      isIncluded: createGlobMatcher(directory, layer.files),
      isExcluded: createGlobMatcher(directory, layer.excludeFiles),
    }));
  const prefixes = [...chain, ...overrides.map(({ layer }) => layer)]
    .flatMap(({ jsPlugins }) => jsPlugins ?? [])
    .map((plugin) => (typeof plugin === "string" ? { name: "ts-modules", specifier: plugin } : plugin))
    .flatMap(({ name, specifier }) => (specifier.includes(ownPackage.name) ? name : []));

  return (file) => {
    const applying = overrides
      .filter(({ isIncluded, isExcluded }) => isIncluded(file) && !isExcluded(file))
      .map(({ layer }) => layer);
    const entries = [...chain, ...applying].flatMap(({ rules = {} }) => Object.entries(rules));
    const rules = entries.map(([id, entry]) => {
      const [severity, ...options] = Array.isArray(entry) ? entry : [entry];
      return [id.replace(/^eslint-plugin-/, ""), [severity === "allow" ? "off" : severity, ...options]] as const;
    });
    const isIgnored = matchesIgnorePatterns(directory, own.ignorePatterns ?? [], file);
    return {
      directory,
      isIgnored,
      prefixes,
      rules: Object.fromEntries(rules),
      activePresets: own.settings?.[ACTIVE_PRESETS],
    };
  };
}
