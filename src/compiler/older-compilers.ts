import type ts from "typescript";
import { getCompiler } from "./compiler.ts";
import { findCatalogEntry } from "./dependency-catalogs.ts";
import { readManifest } from "../file-system/package-json.ts";
import { findProjectPackage, isAtLeast, getProjectDirectory } from "../file-system/installed-packages.ts";
import { resolvePath, getAncestorDirectories } from "../file-system/paths.ts";

/** The range of `typescript` in the nearest package.json that has one. */
function findDeclaredCompilerRange(from: string): string | undefined {
  for (const directory of getAncestorDirectories(resolvePath(from, "_"))) {
    const manifest = readManifest(resolvePath(directory, "package.json")) as Partial<
      Record<string, { typescript?: string }>
    >;
    const range = manifest.devDependencies?.typescript ?? manifest.dependencies?.typescript;
    if (typeof range === "string")
      return findCatalogEntry(resolvePath(directory, "package.json"), "typescript", range)?.range ?? range;
  }
  return undefined;
}

/**
 * Returns the project's TypeScript version. package.json takes precedence if none, or another major version, is
 * installed.
 */
function findVersion(): string {
  const installed = findProjectPackage("typescript")?.version;
  const declared = /^[~^=v]?(\d[\d.]*)(\.x)*(-[\w.]+)?$/.exec(
    findDeclaredCompilerRange(getProjectDirectory()) ?? "",
  )?.[1];
  return declared !== undefined && parseInt(declared) !== parseInt(installed ?? "")
    ? declared
    : (installed ?? getCompiler().version);
}

let projectVersion: string | undefined;

/** Overrides the version of the project's compiler. Undefined restores the declared or installed one. */
export function setProjectVersion(version: string | undefined): void {
  projectVersion = version;
}

/** Whether the compiler that builds the project, which need not be `getCompiler()`, is older than a release. */
export function isBuiltBefore(major: number, minor = 0): boolean {
  projectVersion ??= findVersion();
  return !isAtLeast(projectVersion, major, minor);
}

const explicitOptions = new WeakMap<ts.CompilerOptions, ts.CompilerOptions>();

/** Without the defaults that `withProjectDefaults` filled in. */
export const getExplicitOptions = (options: ts.CompilerOptions): ts.CompilerOptions =>
  explicitOptions.get(options) ?? options;

/** TypeScript 6 rejects `outFile` and ES5 unless `ignoreDeprecations` is "6.0". */
export function isRejectedByTypeScript6(options: ts.CompilerOptions): boolean {
  const { target, ignoreDeprecations } = options;
  const { outFile, out } = options as Record<string, unknown>;
  const isEs5 = target !== undefined && target < getCompiler().ScriptTarget.ES2015;
  return ((outFile ?? out) !== undefined || isEs5) && ignoreDeprecations !== "6.0";
}

function withDefaults(config: ts.ParsedCommandLine, defaults: ts.CompilerOptions): ts.ParsedCommandLine {
  // The compiler keeps the tsconfig's tree in a property that a spread would lose.
  const options = Object.defineProperties(defaults, Object.getOwnPropertyDescriptors(config.options));
  explicitOptions.set(options, config.options);
  return { ...config, options };
}

/** Returns the default of `target` before TypeScript 6, which depends on `module`. */
export function getOldDefaultTarget({ module }: ts.CompilerOptions): ts.ScriptTarget {
  const { ModuleKind, ScriptTarget } = getCompiler();
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- This was the default.
  if (module === undefined || module < ModuleKind.Node16 || module > ModuleKind.NodeNext) return ScriptTarget.ES5;
  if (module === ModuleKind.NodeNext) return ScriptTarget.ESNext;
  return module === ModuleKind.Node20 ? ScriptTarget.ES2023 : ScriptTarget.ES2022;
}

const ignoredJsonFiles = new WeakMap<ts.CompilerOptions, readonly string[]>();

/** Returns the JSON files that `include` matches, and that only a newer compiler would compile. */
export const getIgnoredJsonFiles = ({ options }: ts.ParsedCommandLine): readonly string[] =>
  ignoredJsonFiles.get(options) ?? [];

function isJsonResolutionImplied({ module, moduleResolution }: ts.CompilerOptions): boolean {
  const { ModuleKind, ModuleResolutionKind } = getCompiler();
  if (module === ModuleKind.NodeNext || module === ModuleKind.Node20) return !isBuiltBefore(5, 9);
  return module === ModuleKind.Preserve || moduleResolution === ModuleResolutionKind.Bundler;
}

/** TypeScript 6 changed many defaults. Restores the old ones in `config` if an older compiler builds the project. */
export function withProjectDefaults(config: ts.ParsedCommandLine): ts.ParsedCommandLine {
  const ts = getCompiler();
  const given = config.options;
  if (!isAtLeast(ts.version, 6)) return config;
  // A new compiler refuses such a tsconfig, so it was written for one that saw every package in @types.
  if (!isBuiltBefore(6)) return isRejectedByTypeScript6(given) ? withDefaults(config, { types: ["*"] }) : config;
  /* eslint-disable @typescript-eslint/no-deprecated -- These were the defaults. */
  const target =
    given.target === ts.ScriptTarget.ES3 ? ts.ScriptTarget.ES5 : (given.target ?? getOldDefaultTarget(given));
  const module = given.module ?? (target === ts.ScriptTarget.ES5 ? ts.ModuleKind.CommonJS : ts.ModuleKind.ES2015);
  const isRecentKind = module >= ts.ModuleKind.Node16;
  const resolution =
    module === ts.ModuleKind.CommonJS ? ts.ModuleResolutionKind.Node10 : ts.ModuleResolutionKind.Classic;
  /* eslint-enable @typescript-eslint/no-deprecated */
  const esModuleInterop = given.esModuleInterop ?? isRecentKind;
  const defaults: ts.CompilerOptions = {
    module,
    strict: false,
    alwaysStrict: given.strict ?? false,
    esModuleInterop,
    allowSyntheticDefaultImports: esModuleInterop,
    noUncheckedSideEffectImports: false,
    types: ["*"],
    ...(!isRecentKind && { moduleResolution: resolution }),
    ...(isBuiltBefore(4, 7) && { moduleDetection: ts.ModuleDetectionKind.Legacy }),
  };
  const result = withDefaults(config, defaults);
  Object.assign(result.options, { target, ignoreDeprecations: "6.0" });
  if (given.resolveJsonModule ?? isJsonResolutionImplied(given)) return result;
  const isJsonFile = (file: string): boolean => file.endsWith(".json");
  ignoredJsonFiles.set(result.options, config.fileNames.filter(isJsonFile));
  return { ...result, fileNames: config.fileNames.filter((file) => !isJsonFile(file)) };
}
