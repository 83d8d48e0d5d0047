import type ts from "typescript";
import { getCompiler } from "../compiler/compiler.ts";
import { isBuiltBefore } from "../compiler/older-compilers.ts";

/** Returns the identifiers that JSX in `text` compiles to, according to its pragmas and `options`. */
export function getJsxFactoryNames(text: string, options: ts.CompilerOptions | undefined): string[] {
  const pragmas = [...text.matchAll(/@jsx(?:frag)?\s+([^\s*]+)/gi)].map(([, name]) => name);
  const { jsxFactory, jsxFragmentFactory, reactNamespace = "React" } = options ?? {};
  const factories = [...pragmas, jsxFactory, jsxFragmentFactory, reactNamespace];
  // The compiler looks for the `JSX` namespace of types by name as well.
  return [...factories.flatMap((factory) => factory?.split(".")[0] ?? []), "JSX"];
}

export function isStrictFlagEnabled(
  options: ts.CompilerOptions | undefined,
  flag: "noImplicitAny" | "strictNullChecks",
): boolean {
  const strictByDefault = !getCompiler().version.startsWith("5.");
  return options?.[flag] ?? options?.strict ?? strictByDefault;
}

/** Returns the compiler options that affect how a namespace is rewritten as erasable syntax. */
export function getErasureOptions(
  options: ts.CompilerOptions = {},
): Record<"writesDeclarations" | "isolatedDeclarations" | "noImplicitOverride" | "preservesConstEnums", boolean> {
  const { isolatedDeclarations = false, noImplicitOverride = false } = options;
  const preservesConstEnums = [
    options.preserveConstEnums,
    options.isolatedModules,
    options.verbatimModuleSyntax,
  ].includes(true);
  return {
    writesDeclarations: isDeclarationEmitEnabled(options),
    isolatedDeclarations,
    noImplicitOverride,
    preservesConstEnums,
  };
}

/** How class fields are emitted. Undefined where the compiler lowers them to `Object.defineProperty`. */
export function getClassFieldSemantics(options: ts.CompilerOptions = {}): "native" | "assigned" | undefined {
  const ts = getCompiler();
  const supportsFields = ts.getEmitScriptTarget(options) >= ts.ScriptTarget.ES2022;
  if (!(options.useDefineForClassFields ?? supportsFields)) return "assigned";
  return supportsFields ? "native" : undefined;
}

export function isDeclarationEmitEnabled(options: ts.CompilerOptions | undefined): boolean {
  return options?.declaration ?? options?.composite ?? false;
}

export function supportsImportAttributes(options: ts.CompilerOptions): boolean {
  const ts = getCompiler();
  const kind = ts.getEmitModuleKind(options);
  return !isBuiltBefore(5, 3) && kind >= ts.ModuleKind.ESNext && kind !== ts.ModuleKind.Node16;
}

export const supportsImportMeta = (options: ts.CompilerOptions): boolean =>
  getCompiler().getEmitModuleKind(options) >= getCompiler().ModuleKind.ES2020;

export function hasJavaScriptOutput(options: ts.CompilerOptions | undefined): boolean {
  return !!options && !options.noEmit && !options.emitDeclarationOnly;
}

/** Whether a bare specifier can resolve to a file of the project. */
export function hasPathAliases(options: ts.CompilerOptions = {}): boolean {
  return options.paths !== undefined || "baseUrl" in options;
}
