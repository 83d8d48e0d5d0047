import { isBuiltin } from "node:module";
import { isNodeModuleKind, getPackageType, isEmittedAsEsModule } from "../../../../project/module-format.ts";
import { resolveSiblingSource } from "../../../../project/resolution/source-condition.ts";
import { getHostModule } from "../../../../analysis/packages/host-modules.ts";
import {
  canImportFromCommonJs,
  getModuleExports,
  getLoadedModule,
  resolveLoadedModule,
} from "../../../../analysis/packages/module-exports.ts";
import { isRequireExportBypassed } from "../../../../analysis/packages/require-export.ts";
import { findPackageDirectory, getPackageName } from "../../../../analysis/packages/resolve.ts";
import { isJavaScriptFile } from "../../../../file-system/paths.ts";
import { isAssigned, isCallee, getMemberAccess, getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { resolveAliasedSymbol, type FileRewrite, type IndexedSource } from "../source.ts";
import type { RuntimeHelpers } from "../runtime-helpers.ts";
import type { SpecifierResolution } from "./specifier-resolver.ts";
import { isTypeUse, type StatementBinding } from "./statements.ts";
import { findModuleRunner } from "../../../../tools/module-runners.ts";
import { findPackageModels } from "../../../../tools/package-model.ts";
import { MODULE_BLOCKERS, MODULE_REPAIRS } from "./messages.ts";

/** Returns what executed the imports of `file` before the migration: Node, compiled `require` calls, or a bundler. */
export function getOriginalLoader({
  file,
  options,
}: Pick<IndexedSource, "file" | "options">): "node" | "require" | "bundler" {
  if (!isEmittedAsEsModule(file, options)) return "require";
  const runsOutput = getPackageType(file) === "module" && !options.noEmit && !options.emitDeclarationOnly;
  return isNodeModuleKind(options) || runsOutput ? "node" : "bundler";
}

/** The exports that Node's `import` exposes for a module that is not one of the project's ES modules. */
export interface InteropModule {
  readonly isEsModule: boolean;
  readonly isBuiltin?: boolean;
  /** Whether `name` can be imported. For `default` of a CommonJS module, whether it sets `exports.default`. */
  readonly hasExport: (name: string) => boolean;
  /** Whether the original build read the default import from `exports.default`. Undefined if known only at run time. */
  readonly isMarked: boolean | undefined;
}

/** A module whose only export is the default export, which equals the result of `require`. */
export const DEFAULT_ONLY_MODULE: InteropModule = { isEsModule: false, hasExport: () => false, isMarked: false };

export function analyzeExternalModule(
  source: IndexedSource,
  { specifier, file }: SpecifierResolution,
): InteropModule | undefined {
  if (isBuiltin(specifier)) return { isEsModule: false, isBuiltin: true, hasExport: () => true, isMarked: false };
  if (specifier.endsWith(".json")) return DEFAULT_ONLY_MODULE;
  if (resolveSiblingSource(source.file, specifier)) return undefined;
  const hostModule = file === undefined ? getHostModule(specifier) : undefined;
  if (hostModule) {
    const { hasDefaultExport } = hostModule;
    return {
      isEsModule: !hasDefaultExport,
      hasExport: (name) => hasDefaultExport || name !== "default",
      isMarked: false,
    };
  }
  const module = file === undefined ? resolveLoadedModule(source.file, specifier, "import") : getLoadedModule(file);
  const exports = module && getModuleExports(module);
  if (!exports) return undefined;
  const { names, hasEsModuleMark } = exports;
  const { esModuleInterop = true } = source.options as { esModuleInterop?: boolean };
  const lacksInterop = getOriginalLoader(source) === "require" && !esModuleInterop && !isNodeModuleKind(source.options);
  const isMarked = lacksInterop && names.has("default") ? true : hasEsModuleMark;
  const isEsModule = module.format === "module";
  return {
    isEsModule,
    hasExport: (name) => (isEsModule || name === "default" ? names.has(name) : canImportFromCommonJs(exports, name)),
    isMarked: getOriginalLoader(source) !== "node" && isMarked,
  };
}

/** Reports a blocker where `importedNames` were read from a "module.exports" export, which `import` does not use. */
export function reportBypassedRequireExport(
  rewrite: FileRewrite,
  literal: ts.StringLiteralLike,
  importedNames: readonly string[],
): void {
  const { source } = rewrite;
  if (getOriginalLoader(source) !== "require" || !isRequireExportBypassed(source.file, literal.text, importedNames))
    return;
  rewrite.addBlocker(literal, literal.text, MODULE_BLOCKERS.requireExport());
}

/** Reports a blocker if `literal` names a dependency that is not installed, whose exports in Node are unknown. */
export function reportMissingPackage(rewrite: FileRewrite, literal: ts.StringLiteralLike): void {
  const { source } = rewrite;
  const name = getPackageName(literal.text);
  if (getOriginalLoader(source) === "node" || isBuiltin(literal.text) || getHostModule(literal.text)) return;
  const isDeclared = findPackageModels(source.file).some(({ dependencyNames }) => dependencyNames.includes(name));
  if (
    isDeclared &&
    findPackageDirectory(source.file, name) === undefined &&
    !resolveSiblingSource(source.file, literal.text)
  )
    rewrite.addBlocker(literal, name, MODULE_BLOCKERS.missingPackage());
}

/** Returns the text of the callee without whitespace, so that multi-line call chains match. */
export const getCalleeText = ({ expression }: ts.CallExpression): string => expression.getText().replace(/\s/g, "");

const MUTATING_CALLEE =
  /(^|\.)(stub|spy|spyOn|replace|replaceGetter|method|getter|assign|defineProperty|defineProperties)$|^Reflect\.set$/;

/**
 * Whether `use` mutates a module object. The spies of a module runner are excluded: its module objects are writable.
 */
export function isMutatingUse(use: ts.Node): boolean {
  const object = getOuterExpression(use);
  const { parent } = object;
  if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent))
    return parent.expression === object && isAssigned(parent);
  const callee = ts.isCallExpression(parent) && parent.arguments[0] === object ? getCalleeText(parent) : "";
  return MUTATING_CALLEE.test(callee) && !findModuleRunner(callee, "spyMethods");
}

export function isSpiedOn(use: ts.Node): boolean {
  const { parent } = getOuterExpression(use);
  return ts.isCallExpression(parent) && findModuleRunner(getCalleeText(parent), "spyMethods") !== undefined;
}

/** Whether `name` imports an `export let`. Node's import of a CommonJS module captures only the initial value. */
export function isMutableImport(source: IndexedSource, name: StatementBinding): boolean {
  const { symbol, imported, needs } = name;
  if (!symbol || needs === "type" || getOriginalLoader(source) === "node") return false;
  const isModule = imported === "*" && (symbol.flags & ts.SymbolFlags.Module) !== 0;
  const read = isModule
    ? source.checker.getExportsOfModule(symbol).filter((each) => source.identifiers.has(each.name))
    : [symbol];
  return read.some((each) => isLet(resolveAliasedSymbol(source.checker, each)));
}

export const isLet = (symbol: ts.Symbol | undefined): boolean =>
  !!symbol?.valueDeclaration && (ts.getCombinedNodeFlags(symbol.valueDeclaration) & ts.NodeFlags.Let) !== 0;

/** Whether `use` is called, constructed or extended. */
export const isInvokedUse = (use: ts.Node): boolean =>
  isCallee(use) || ts.isExpressionWithTypeArguments(getOuterExpression(use).parent);

/**
 * Whether a test runner or a bundler reads a default import of `module` from `exports.default`, whereas Node gives
 * `module.exports`. If `isMarked` is unknown, declarations with `export =` indicate a module without `__esModule`.
 */
export function isUnwrappedByRunner({ checker }: IndexedSource, module: InteropModule, literal: ts.Node): boolean {
  if (module.isEsModule) return false;
  return module.isMarked ?? !checker.getSymbolAtLocation(literal)?.exports?.has(ts.InternalSymbolName.ExportEquals);
}

/** Whether Node's namespace object supports all `uses` of an `import * as`. If not, the default import is needed. */
export function canUseNamespaceImport(
  source: IndexedSource,
  module: InteropModule,
  uses: readonly ts.Identifier[],
  isPatched: boolean,
): boolean {
  // A module runner spies on the namespace object of a module with `__esModule`, and unwraps its default import.
  const values = uses.filter((use) => !isTypeUse(use) && !(module.isMarked !== false && isSpiedOn(use)));
  const members = values.map((use) => getMemberAccess(getOuterExpression(use))?.name.text);
  const isInvoked = values.some(isInvokedUse);
  if (module.isEsModule)
    return (
      !module.hasExport("default") ||
      (!isInvoked && members.every((name) => name === undefined || module.hasExport(name)))
    );
  if (isInvoked || isPatched) return false;
  // In these cases the binding was already a namespace object.
  if (getOriginalLoader(source) === "node" || module.isBuiltin)
    return members.every((name) => name === undefined || name === "default" || module.hasExport(name));
  return members.every(
    (name) => name !== undefined && (name === "default" ? module.isMarked === false : module.hasExport(name)),
  );
}

/**
 * Prints the expression that derives the original default import from Node's default import `defaultName`. Returns
 * undefined if their values and types are equal. `isTypedAsMember`: CommonJS declarations have an `export default`.
 */
export function printDefaultAccess(
  source: IndexedSource,
  defaultName: string,
  isMarked: boolean | undefined,
  isTypedAsMember: boolean,
): string | undefined {
  const hasTypes = !isJavaScriptFile(source.file);
  if (isMarked === false)
    return isTypedAsMember && hasTypes ? `${defaultName} as unknown as typeof ${defaultName}.default` : undefined;
  const holder =
    isTypedAsMember || !hasTypes ? defaultName : `(${defaultName} as unknown as { default: typeof ${defaultName} })`;
  if (isMarked) return `${holder}.default`;
  const isStrict = source.options.strictNullChecks ?? source.options.strict ?? true;
  return isStrict || holder !== defaultName || !hasTypes
    ? `${holder}.default ?? ${defaultName}`
    : `(${defaultName}.default ?? ${defaultName}) as typeof ${defaultName}.default`;
}

/**
 * Adapts `call` to `module`: a compiled `import()` exposed every member of `module.exports`, Node only detected ones.
 * `runnerHelpers` is given if a test runner or a bundler may also load the file.
 */
export function rewriteDynamicImport(
  rewrite: FileRewrite,
  call: ts.CallExpression,
  module: InteropModule,
  runnerHelpers: RuntimeHelpers | undefined,
): void {
  const { source } = rewrite;
  const { checker, identifiers, options } = source;
  const [path, attributes] = call.arguments;
  if (path && !attributes && /\.json.$/.test(rewrite.copy([path.getStart(), path.end])))
    rewrite.wrap(path, "", `, { with: { type: ${source.quoteString("json")} } }`);
  if (path && ts.isStringLiteralLike(path) && !isNodeModuleKind(options))
    reportBypassedRequireExport(rewrite, path, ["*"]);
  if (module.isEsModule || isNodeModuleKind(options) || getOriginalLoader(source) === "node") return;
  const type = checker.getAwaitedType(checker.getTypeAtLocation(call));
  const used = (type?.getProperties() ?? []).map(({ name }) => name).filter((name) => identifiers.has(name));
  const isDefaultUsed = identifiers.has("default");
  if (!(isDefaultUsed && module.isMarked) && used.every((name) => name === "default" || module.hasExport(name))) return;
  const exportsObject =
    runnerHelpers && path && isUnwrappedByRunner(source, module, path)
      ? `${runnerHelpers.requestHelper("getCommonJsExports")}(loaded)`
      : "loaded.default";
  const value =
    isDefaultUsed && !module.isMarked ? `({ ...${exportsObject}, default: loaded.default })` : exportsObject;
  rewrite.wrap(call, "", `.then((loaded) => ${value})`);
  rewrite.addRepair(path?.getText() ?? "", MODULE_REPAIRS.defaultImport());
}
