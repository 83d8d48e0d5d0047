import type ts from "typescript";
import { tryWithCompiler, getCompiler } from "../compiler/compiler.ts";
import { getImpliedFormat, isNodeModuleKind } from "../project/module-format.ts";
import type { Tsconfig } from "../project/tsconfig.ts";
import { Cache } from "../file-system/cache.ts";
import { getRealPath } from "../file-system/disk.ts";
import { diskHost } from "../compiler/disk-host.ts";
import { getRelativePath, removeExtension } from "../file-system/paths.ts";
import {
  canImportTsExtensions,
  type ImportExtension,
  inferImportExtension,
  type SpecifierSamples,
} from "./runtime/import-extensions.ts";

export type ImportForm = "static" | "dynamic" | "require";

/** Returns the options of `tsconfig`, or bundler resolution if there is none. */
export function getResolutionOptions(tsconfig: Tsconfig | undefined): ts.CompilerOptions {
  const { ModuleKind, ModuleResolutionKind } = getCompiler();
  return (
    tsconfig?.options ?? {
      module: ModuleKind.ESNext,
      moduleResolution: ModuleResolutionKind.Bundler,
      allowJs: true,
      resolveJsonModule: true,
    }
  );
}

function getResolutionMode(fromFile: string, options: ts.CompilerOptions, form: ImportForm): ts.ResolutionMode {
  const { ModuleKind } = getCompiler();
  if (!isNodeModuleKind(options)) return undefined;
  if (form === "static") return getImpliedFormat(fromFile, options);
  return form === "dynamic" ? ModuleKind.ESNext : ModuleKind.CommonJS;
}

const resolutions = new Cache<ts.ResolvedModuleFull | undefined>(20_000);

export function resolveImport(
  fromFile: string,
  specifier: string,
  tsconfig: Tsconfig | undefined,
  form: ImportForm = "static",
): ts.ResolvedModuleFull | undefined {
  const options = getResolutionOptions(tsconfig);
  const mode = getResolutionMode(fromFile, options, form);
  const directory = fromFile.slice(0, fromFile.lastIndexOf("/"));
  const key = `${tsconfig ? getTsconfigVersion(tsconfig) : ""}\0${directory}\0${String(mode)}\0${specifier}`;
  return resolutions.get(
    key,
    () =>
      tryWithCompiler((ts) => ts.resolveModuleName(specifier, fromFile, options, diskHost, undefined, undefined, mode))
        ?.resolvedModule,
  );
}

/** Resolves a component file by presenting it to the compiler as a `.ts` file, as the frameworks' type checkers do. */
export function resolveComponent(
  fromFile: string,
  specifier: string,
  tsconfig: Tsconfig | undefined,
): string | undefined {
  const host = { ...diskHost, fileExists: (file: string) => diskHost.fileExists(file.replace(/\.ts$/, "")) };
  const resolved = tryWithCompiler((ts) =>
    ts.resolveModuleName(specifier, fromFile, getResolutionOptions(tsconfig), host),
  );
  return resolved?.resolvedModule?.resolvedFileName.replace(/\.ts$/, "");
}

const versions = new WeakMap<Tsconfig, number>();
let lastVersion = 0;

/** A cache key for one reading of a tsconfig; an edited file is read into a new object. */
export function getTsconfigVersion(tsconfig: Tsconfig): string {
  if (!versions.has(tsconfig)) versions.set(tsconfig, ++lastVersion);
  return String(versions.get(tsconfig));
}

export function formatSpecifier(fromFile: string, target: string, extension: ImportExtension): string {
  const relative = getRelativePath(fromFile, target);
  const formatPrefix = /\.([cm])[jt]s$/.exec(target)?.[1] ?? "";
  if (extension === "ts" && !/\.d\.[cm]?ts$/.test(target)) return relative;
  return removeExtension(relative) + (extension === "none" && !formatPrefix ? "" : `.${formatPrefix}js`);
}

/** Returns a specifier that resolves to `target` and follows the project's extension convention. */
export function createImportSpecifier(
  fromFile: string,
  target: string,
  tsconfig: Tsconfig | undefined,
  samples: SpecifierSamples,
): string | undefined {
  const preferred = inferImportExtension(fromFile, tsconfig?.options, samples);
  const extensions: ImportExtension[] =
    preferred === "ts" && !canImportTsExtensions(tsconfig?.options) ? [] : [preferred, "js"];
  const [, inPackage, packageName] = /.*\/node_modules\/(?:@types\/)?(((?:@[^/]+\/)?[^/]+).*)/.exec(target) ?? [];
  const bare =
    inPackage && packageName ? [packageName, removeExtension(inPackage), `${removeExtension(inPackage)}.js`] : [];
  return [...bare, ...extensions.map((extension) => formatSpecifier(fromFile, target, extension))].find((specifier) => {
    const resolved = resolveImport(fromFile, specifier, tsconfig);
    return resolved !== undefined && getRealPath(resolved.resolvedFileName) === getRealPath(target);
  });
}
