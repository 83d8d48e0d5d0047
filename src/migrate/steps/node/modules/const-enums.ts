import { isBuiltin } from "node:module";
import { findReachable } from "../../../../project/traverse.ts";
import { isSideEffectFree } from "../../../../estree/syntax/evaluation/side-effect-free.ts";
import type { ParsedFile } from "../../../../estree/syntax/tree.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { EnumIndex } from "../enums/model.ts";
import { isErased, type IndexedSource } from "../source.ts";
import { findConstEnumAccesses, type ConstEnumUses, isRuntimeImport, type ModuleStatement } from "./statements.ts";

/*
 * The compiler elided imports that only a `const enum` used. An enum object requires its module to load. Where loading
 * it would be observable, the member values are inlined, as the compiler did.
 */

export function findConstEnumUses(source: IndexedSource, enums: EnumIndex): ConstEnumUses {
  const uses = enums.getUses(source).flatMap(({ node, symbol, access, model }) => {
    if (!access || !(symbol.flags & ts.SymbolFlags.ConstEnum) || isErased(node)) return [];
    return [[access.getFirstToken() ?? node, { access, hasObject: model !== undefined }] as const];
  });
  return new Map(uses);
}

/** Makes `const enum` imports type-only where loading their module is observable. Returns the accesses to inline. */
export function inlineConstEnums(
  statements: ReadonlyMap<IndexedSource, readonly ModuleStatement[]>,
  enums: EnumIndex,
  getTree: (file: string) => ParsedFile,
): Set<ts.Node> {
  const byFile = new Map([...statements].map(([{ file }, own]) => [file, own]));
  const sideEffectFreeCache = new Map<string, boolean>();
  const isFileSideEffectFree = (file: string): boolean => {
    sideEffectFreeCache.set(
      file,
      sideEffectFreeCache.get(file) ??
        (file.endsWith(".json") || (byFile.has(file) && isSideEffectFree(getTree(file)))),
    );
    return sideEffectFreeCache.get(file) ?? false;
  };
  /** Returns the files and packages that `starts` load, transitively. */
  function findLoadedModules(starts: readonly ModuleStatement[]): Set<string> {
    const getImportTargets = (list: readonly ModuleStatement[]): string[] =>
      list.flatMap((each) =>
        each.resolution && isRuntimeImport(each) ? (each.resolution.file ?? each.resolution.specifier) : [],
      );
    return new Set(findReachable(getImportTargets(starts), (file) => getImportTargets(byFile.get(file) ?? [])).keys());
  }
  const closures = new Map<IndexedSource, Set<string>>();
  function getTransitiveImports(source: IndexedSource): Set<string> {
    return closures.getOrInsertComputed(source, () => findLoadedModules(statements.get(source) ?? []));
  }
  const isAdded = ({ names, isKept }: ModuleStatement): boolean =>
    !isKept && names.some(({ needs }) => needs === "const enum") && !names.some(({ needs }) => needs === "value");

  const inlined = new Set<ts.Node>();
  const unexportedEnums = new Set<unknown>();
  for (const [source, own] of statements) {
    // With `isolatedModules`, the original build already emitted objects for `const enum`s.
    if (source.options.isolatedModules) continue;
    for (const { node, symbol, access, model } of enums.getUses(source)) {
      const owner = symbol.flags & ts.SymbolFlags.ConstEnum && model?.source !== source ? model?.source : undefined;
      const isEvaluatedOnLoad = (): boolean => !isErased(node) && !ts.findAncestor(node, ts.isFunctionLike);
      // In an import cycle, the enum object may not be initialized yet.
      if (access && owner && isEvaluatedOnLoad() && getTransitiveImports(owner).has(source.file)) inlined.add(access);
    }
    for (const statement of own.filter(isAdded)) {
      const loaded = findLoadedModules(own.filter((other) => other.node.pos < statement.node.pos && !isAdded(other)));
      const added = [...findLoadedModules([statement])].filter((file) => !loaded.has(file) && !isBuiltin(file));
      if (!added.includes(source.file) && added.every(isFileSideEffectFree)) continue;
      for (const name of statement.names.filter(({ needs }) => needs === "const enum")) {
        name.needs = "type";
        const accesses = findConstEnumAccesses(source, name, findConstEnumUses(source, enums));
        for (const access of accesses) inlined.add(access);
        const isExported =
          ts.isExportSpecifier(name.node) ||
          source.identifiers.get(name.local.text)?.some(({ parent }) => ts.isExportSpecifier(parent));
        if (isExported) unexportedEnums.add(enums.getModel(name.symbol));
      }
    }
  }

  // If a barrel no longer re-exports an enum's object, the accesses in all other files must be inlined.
  for (const [source, own] of unexportedEnums.size > 0 ? statements : []) {
    const isUnexported = (symbol: ts.Symbol | undefined): boolean =>
      unexportedEnums.has(enums.getModel(symbol)) && enums.getModel(symbol)?.source !== source;
    for (const { symbol, access, node } of enums.getUses(source))
      if (access && isUnexported(symbol) && !isErased(node)) inlined.add(access);
    for (const name of own.flatMap(({ names }) => names).filter(({ needs }) => needs === "const enum")) {
      const accesses =
        name.imported === "*" ? findConstEnumAccesses(source, name, findConstEnumUses(source, enums)) : undefined;
      if (accesses ? accesses.every((access) => inlined.has(access)) : isUnexported(name.symbol)) name.needs = "type";
    }
  }
  return inlined;
}
