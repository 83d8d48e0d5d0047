/* Modules that a test runner or a host application supplies at run time. Their files on disk are no evidence. */
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { parseQuickly } from "../summary/summary.ts";
import { readManifest } from "../../file-system/package-json.ts";
import { findPackageDirectory, getPackageName, resolveInNode } from "./resolve.ts";
import { TOOLS } from "../../tools/declarations.ts";

/** Every member of such a module is a named export. */
export interface HostModule {
  readonly hasDefaultExport: boolean;
}

const HOST_MODULES = new Map<string, HostModule>(
  TOOLS.flatMap(({ suppliedModules = [], suppliesDefaultExport = false }) =>
    suppliedModules.map((specifier) => [specifier, { hasDefaultExport: suppliesDefaultExport }] as const),
  ),
);

/** A host that supplies a package also supplies its subpaths. */
export const getHostModule = (specifier: string): HostModule | undefined =>
  HOST_MODULES.get(specifier) ?? HOST_MODULES.get(getPackageName(specifier));

/**
 * Whether the installed package of `specifier` has no file for it, and declares no entry point. A program that imports
 * it works only where a host supplies the module.
 */
export function isDeclarationOnlyPackage(fromFile: string, specifier: string): boolean {
  const directory = findPackageDirectory(fromFile, specifier);
  if (directory === undefined) return false;
  const manifest: Record<string, unknown> = { ...readManifest(`${directory}/package.json`) };
  if (["main", "exports", "module", "browser"].some((field) => manifest[field])) return false;
  return [specifier, getPackageName(specifier)].every((name) => resolveInNode(fromFile, name, "require") === undefined);
}

/** In characters. A longer file is not parsed to find out whether it is a stub. */
const MAX_STUB_LENGTH = 20_000;

/** Whether evaluating `node` reaches a `throw` that no condition guards. Bundlers wrap it in IIFEs. */
function hasUnconditionalThrow(node: ts.Node): boolean {
  const ts = getCompiler();
  if (ts.isSourceFile(node) || ts.isBlock(node)) {
    const canReturn = (child: ts.Node): boolean =>
      ts.isReturnStatement(child) || (!ts.isFunctionLike(child) && !!ts.forEachChild(child, canReturn));
    const exit = node.statements.find((statement) => hasUnconditionalThrow(statement) || canReturn(statement));
    return exit !== undefined && hasUnconditionalThrow(exit);
  }
  if (ts.isExpressionStatement(node) || ts.isParenthesizedExpression(node))
    return hasUnconditionalThrow(node.expression);
  if (!ts.isCallExpression(node)) return ts.isThrowStatement(node);
  let callee: ts.Expression = node.expression;
  while (ts.isParenthesizedExpression(callee)) callee = callee.expression;
  return (ts.isArrowFunction(callee) || ts.isFunctionExpression(callee)) && hasUnconditionalThrow(callee.body);
}

/** Whether loading `file` always throws. A program that imports it works only where something replaces it. */
export function isThrowingStub(file: string, text: string): boolean {
  return text.length <= MAX_STUB_LENGTH && text.includes("throw") && hasUnconditionalThrow(parseQuickly(file, text));
}
