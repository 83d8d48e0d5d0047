import type ts from "typescript";
import { tryWithCompiler, getCompiler } from "../compiler/compiler.ts";
import { Cache } from "../file-system/cache.ts";
import { diskHost } from "../compiler/disk-host.ts";
import { isInstalled, isJavaScriptFile } from "../file-system/paths.ts";
import { findManifest, readManifest } from "../file-system/package-json.ts";

/**
 * Returns `file` as a path that starts with its package name, for deriving identifiers. The name of the checkout
 * directory is arbitrary.
 */
export function getPackageQualifiedPath(file: string): string {
  const manifest = findManifest(file);
  if (manifest === undefined) return file;
  const { name } = readManifest(manifest);
  return (typeof name === "string" && name !== "" ? name : "main") + file.slice(manifest.lastIndexOf("/"));
}

export function getPackageType(file: string): unknown {
  const manifest = findManifest(file);
  return manifest && readManifest(manifest).type;
}

export function isNodeModuleKind(options: ts.CompilerOptions): boolean {
  const ts = getCompiler();
  const kind = ts.getEmitModuleKind(options);
  return kind >= ts.ModuleKind.Node16 && kind <= ts.ModuleKind.NodeNext;
}

/** Keyed by directory and extension, because the compiler reparses package.json for each file. */
const impliedFormats = new Cache<ts.ResolutionMode>(5000);

/** Returns the module format that Node infers for `file`, if `options` make it relevant. */
export function getImpliedFormat(file: string, options: ts.CompilerOptions): ts.ResolutionMode {
  const key = `${String(options.module)} ${String(options.moduleResolution)} ${file.replace(/[^/]*(?=\.\w+$)/, "")}`;
  return impliedFormats.get(key, () =>
    tryWithCompiler((ts) => ts.getImpliedNodeFormatForFile(file, undefined, diskHost, options)),
  );
}

/**
 * Whether the compiler preserves the `import` statements of `file`. For the runtime format, see `isEsModuleOnly`.
 */
export function isEmittedAsEsModule(file: string, options: ts.CompilerOptions | undefined): boolean {
  if (/\.c[jt]s$/.test(file)) return false;
  if (!options) return file.endsWith(".mts") || isJavaScriptFile(file);
  const ts = getCompiler();
  if (isNodeModuleKind(options)) return getImpliedFormat(file, options) === ts.ModuleKind.ESNext;
  const isPinnedToCommonJs = isInstalled(file) && getPackageType(file) === "commonjs";
  return ts.getEmitModuleKind(options) >= ts.ModuleKind.ES2015 && !isPinnedToCommonJs;
}

/** Parses a file with the compiler's own module detection. */
export function parseWithModuleDetection(options: ts.CompilerOptions, file: string, text: string): ts.SourceFile {
  const ts = getCompiler();
  return ts.createSourceFile(file, text, {
    languageVersion: ts.ScriptTarget.Latest,
    impliedNodeFormat: getImpliedFormat(file, options),
    setExternalModuleIndicator: ts.getSetExternalModuleIndicator(options),
  });
}

/** Whether the extension, tsconfig or package.json makes `file` a module even without an import or export. */
export function isForcedModule(file: string, options: ts.CompilerOptions, hasJsx: boolean): boolean {
  return getCompiler().isExternalModule(parseWithModuleDetection(options, file, hasJsx ? "<a/>" : ""));
}
