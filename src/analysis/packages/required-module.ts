import { isBuiltin } from "node:module";
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { isNodeModuleKind, isEmittedAsEsModule } from "../../project/module-format.ts";
import type { Tsconfig } from "../../project/tsconfig.ts";
import { readSummary } from "../summary/summary.ts";
import { getImportForms, type RequireUses, type WholeImport } from "./import-forms.ts";
import { isDeclarationFile, isJavaScriptFile, isRelative } from "../../file-system/paths.ts";
import { resolveImport, createImportSpecifier } from "../resolve-imports.ts";

/** Describes the ES import that is equivalent to a `require` call. */
export interface RequiredModule {
  /** Undefined if no import works both as the file is compiled today and as an ES module. */
  readonly form: WholeImport | undefined;
  /** The module's specifier in an `import`, if it can be imported. */
  readonly specifier: string | undefined;
  /** The import yields the identical object, not a copy of its members. */
  readonly isSameObject: boolean;
  readonly isKnown: boolean;
  readonly needsJsonAttribute: boolean;
  /** An `import` would load the module before the file's code runs, which may be observable. */
  readonly loadsEarlier: boolean;
  /** `verbatimModuleSyntax` forbids `import` in a CommonJS file. */
  readonly isImportForbidden: boolean;
}

function hasInterop(options: ts.CompilerOptions): boolean {
  const ts = getCompiler();
  const isImplied =
    !ts.version.startsWith("5.") ||
    isNodeModuleKind(options) ||
    ts.ModuleKind[ts.getEmitModuleKind(options)] === "Preserve";
  return (options as { esModuleInterop?: boolean }).esModuleInterop ?? isImplied;
}

/**
 * Selects an import form that both type-checks against the declarations and works with the JavaScript. `uses` is
 * undefined for a type-only use. `isAssigned` is whether the module has `export =`, if known from the type checker.
 */
export function analyzeRequiredModule(
  file: string,
  specifier: string,
  tsconfig: Tsconfig | undefined,
  uses: RequireUses | undefined,
  isAssigned?: boolean,
): RequiredModule {
  const options = tsconfig?.options;
  const isEsm = isEmittedAsEsModule(file, options);
  const isNodeEsm = isEsm && !!options && isNodeModuleKind(options);
  const hasDefault = isEsm || hasInterop(options ?? {});
  const common = {
    specifier,
    needsJsonAttribute: false,
    loadsEarlier: isEsm,
    isImportForbidden: !isEsm && !!options?.verbatimModuleSyntax,
  };
  const selectImportForm = (isWhole: boolean): WholeImport | undefined =>
    isWhole && hasDefault ? "default" : uses?.isCallable ? undefined : "namespace";
  const resolved = resolveImport(file, specifier, tsconfig, "require");
  const required = resolved?.resolvedFileName;
  // `paths` or `baseUrl` can map the name of a built-in module to a source of the project.
  const isOwnSource = required !== undefined && !resolved?.isExternalLibraryImport && !isDeclarationFile(required);
  if (isBuiltin(specifier) && !isOwnSource)
    return { ...common, form: selectImportForm(true), isSameObject: true, isKnown: !!options, loadsEarlier: false };

  const isJson = required?.endsWith(".json") ?? false;
  const isSource = required !== undefined && !isDeclarationFile(required) && !isJavaScriptFile(required);
  const compiledTo = isNodeEsm ? "module" : hasDefault ? "interop" : "commonjs";
  const loaded = uses && !isSource ? getImportForms(file, specifier, uses, compiledTo) : undefined;
  const imported = resolveImport(file, loaded?.specifier ?? specifier, tsconfig)?.resolvedFileName;
  // A package may have separate declarations for each module format.
  const target = loaded ? imported : required;
  const summary = target === undefined ? undefined : readSummary(target);
  const isPlainCommonJs = target !== undefined && isJavaScriptFile(target) && !summary?.hasModuleSyntax;
  // Node gives an ES module the whole of `module.exports` as the default of a CommonJS one.
  const isWhole =
    isJson ||
    isPlainCommonJs ||
    !!uses?.isCallable ||
    (isAssigned ?? summary?.hasExportAssignment) === true ||
    (isNodeEsm && target !== undefined && !isEmittedAsEsModule(target, options));
  const isDeclared = !!options && (isJson || !!summary?.hasModuleSyntax);
  if (loaded) {
    // Declarations without a default export give the whole module as their default, too.
    const compiles: WholeImport[] = isWhole
      ? ["default", "namespace"]
      : ["namespace", ...(summary?.symbols.module.members.has("default") ? [] : (["default"] as const))];
    return {
      ...common,
      // Under another path, a `declare module` would no longer be found.
      specifier: imported !== undefined || loaded.specifier === specifier ? loaded.specifier : undefined,
      form: compiles.find((form) => loaded.forms.includes(form)),
      isSameObject: loaded.isEsModule && isEsm,
      isKnown: isDeclared,
    };
  }
  const rewrittenSpecifier =
    target !== undefined && isRelative(specifier)
      ? createImportSpecifier(file, target, tsconfig, { values: [], types: [] })
      : undefined;
  return {
    ...common,
    specifier: imported === target ? specifier : rewrittenSpecifier,
    form: selectImportForm(isWhole),
    // `import * as` copies the members of a module that was not compiled from ES syntax.
    isSameObject: isWhole || isSource || !hasDefault || isEsm,
    isKnown: isDeclared && (isSource || !uses) && (hasDefault || !isWhole),
    needsJsonAttribute: isJson && isNodeEsm,
  };
}
