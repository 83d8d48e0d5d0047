/* Finds the top-level `await` that makes `require` of an ES module throw. */
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { forEachNode } from "../../compiler/nodes.ts";
import { Cache } from "../../file-system/cache.ts";
import { readText } from "../../file-system/disk.ts";
import { isDeclarationFile, isInstalled, isTypeScriptFile } from "../../file-system/paths.ts";
import { getPackageType, isEmittedAsEsModule } from "../../project/module-format.ts";
import { findTsconfig } from "../../project/tsconfig.ts";
import { scanSpecifiers } from "../graph/scan-specifiers.ts";
import { getLoadedModule } from "../packages/module-exports.ts";
import { type Loader, resolveInNode } from "../packages/resolve.ts";
import { readSummary } from "../summary/summary.ts";
import { resolveTargetFile } from "./import-paths.ts";

function isEsModuleFile(file: string): boolean {
  if (/\.m[jt]s$/.test(file)) return true;
  // The package type comes first, because `getLoadedModule` lexes a CommonJS file.
  if (!/\.[jt]s$/.test(file) || getPackageType(file) !== "module") return false;
  if (!isTypeScriptFile(file)) return getLoadedModule(file)?.format === "module";
  const options = findTsconfig(file).including?.options;
  return !options || isEmittedAsEsModule(file, options);
}

/** Returns the ES module that `specifier` loads, or its source if the compiler has yet to emit it. */
function resolveEsModule(file: string, specifier: string, loader: Loader): string | undefined {
  const target =
    resolveInNode(file, specifier, loader) ??
    (isInstalled(file) ? undefined : resolveTargetFile({ file, tsconfig: findTsconfig(file).nearby[0] }, specifier));
  return target !== undefined && !isDeclarationFile(target) && isEsModuleFile(target) ? target : undefined;
}

/** A filter that saves parsing: whether an unindented statement has `await` outside comments, and before any `async`. */
function hasAwaitCandidate(text: string): boolean {
  if (!text.includes("await")) return false;
  return text.split(/^(?=[^\s})\]])/m).some((statement) => {
    const code = statement.replace(/^[ \t]*(\/?\*|\/\/).*/gm, "");
    return /\b(async|await)\b/.exec(code)?.[0] === "await";
  });
}

function containsTopLevelAwait(source: ts.SourceFile): boolean {
  const ts = getCompiler();
  let hasAwait = false;
  forEachNode(source, (node) => {
    hasAwait ||=
      ts.isAwaitExpression(node) ||
      (ts.isForOfStatement(node) && node.awaitModifier !== undefined) ||
      (ts.isVariableDeclarationList(node) && node.getText(source).startsWith("await"));
    return !hasAwait && !ts.isFunctionLike(node);
  });
  return hasAwait;
}

function searchGraph(entry: string, getSpecifiers: (file: string) => readonly string[]): string | undefined {
  const files = new Set([entry]);
  for (const file of files) {
    if (hasAwaitCandidate(readText(file) ?? "") && readSummary(file)?.getPart(containsTopLevelAwait)) return file;
    for (const specifier of new Set(getSpecifiers(file))) {
      const target = resolveEsModule(file, specifier, "import");
      if (target !== undefined) files.add(target);
    }
  }
  return undefined;
}

function getStaticSpecifiers(file: string): readonly string[] {
  const summary = readSummary(file);
  if (!summary || !isTypeScriptFile(file)) return summary?.valueImports ?? [];
  return summary.usages.imports.filter(({ kind }) => kind === "value").map(({ specifier }) => specifier);
}

const asyncModules = new Cache<string | undefined>(2000);

/** Returns a file with top-level `await` among the ES module that `require(specifier)` loads and its static imports. */
export function findAsyncModule(fromFile: string, specifier: string): string | undefined {
  const entry = resolveEsModule(fromFile, specifier, "require");
  if (entry === undefined) return undefined;
  // The text search has too many edges, so a result is confirmed by parsing.
  return asyncModules.get(
    entry,
    () => searchGraph(entry, (file) => scanSpecifiers(readText(file) ?? "")) && searchGraph(entry, getStaticSpecifiers),
  );
}
