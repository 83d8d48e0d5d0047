import { findEnclosingAlias, getInstantiatedBlocks } from "../../../../estree/edits/erase/contents.ts";
import { rewriteNamespaceAsErasable } from "../../../../estree/edits/erase/erase-namespace.ts";
import type { EraseSettings } from "../../../../estree/edits/erase/settings.ts";
import { isEditBlocker } from "../../../../estree/edits/blockers.ts";
import type { Unwrapper } from "../../../../estree/edits/unwrap/unwrap.ts";
import { getErasureOptions, isDeclarationEmitEnabled } from "../../../../project/compiler-options.ts";
import type { FoundUsage } from "../../../../analysis/graph/find-usages.ts";
import { isSideEffectFree } from "../../../../estree/syntax/evaluation/side-effect-free.ts";
import { isExported } from "../../../../estree/syntax/modules/exports.ts";
import { isAlias } from "../../../../estree/syntax/modules/imports.ts";
import { type Binding, Meaning } from "../../../../estree/syntax/names/bindings.ts";
import { isNamespace } from "../../../../estree/syntax/names/namespaces.ts";
import { Kind, type Node, unwrapExport } from "../../../../estree/syntax/tree.ts";
import { getNodesAtPosition } from "../../../engine/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { type StrategyBlocker, toStrategyBlocker } from "../read/blockers.ts";
import type { ModuleAnalysis } from "../read/module-analysis.ts";
import { Draft, type Strategies } from "../write/draft.ts";
import { repairAlias } from "./import-equals.ts";
import { BLOCKERS, REPAIRS } from "../messages.ts";
import type { Message } from "../../../../text/messages.ts";

function hasInheritedStatic({ source, project }: ModuleAnalysis, classStart: number, name: string): boolean {
  const clause = getNodesAtPosition(source, classStart).findLast(ts.isClassDeclaration)?.heritageClauses?.[0];
  const base = clause?.token === ts.SyntaxKind.ExtendsKeyword ? clause.types[0]?.expression : undefined;
  return !!base && project.program.getTypeChecker().getTypeAtLocation(base).getProperty(name) !== undefined;
}

/**
 * The compiler elides an import that is only used for a `const enum`. Once the enum is preserved, that import loads the
 * module, so the importer must already load it or the module must have no side effects.
 */
function canPreserveConstEnums(module: ModuleAnalysis, binding: Binding): boolean {
  if (!module.context.findings.preservesConstEnums) return false;
  const isConstEnumUsage = ({ path: [name = ""] }: FoundUsage): boolean =>
    !!binding.members.get(name)?.declarations.some(({ node }) => node.type === Kind.TSEnumDeclaration && node.const);
  const uses = module.getUsages(binding).filter(({ role }) => !role.startsWith("type") && role !== "exported");
  const loaders = new Set([module.file, ...uses.filter((use) => !isConstEnumUsage(use)).map(({ file }) => file)]);
  return uses.every(({ file }) => loaders.has(file)) || isSideEffectFree(module.tree);
}

function createEraseSettings(module: ModuleAnalysis, binding: Binding): EraseSettings {
  return {
    ...module.unwrapSettings,
    ...getErasureOptions(module.options),
    ...(canPreserveConstEnums(module, binding) && { preservesConstEnums: true }),
    getUsage: module.getObjectUsage,
    canAddExport: () => !module.newExportConstraint && module.graph.getExporters(module.file).length === 1,
    inheritsStatic: (classStart, name) => hasInheritedStatic(module, classStart, name),
  };
}

function eraseBinding(
  module: ModuleAnalysis,
  binding: Binding,
  unwrapper: Unwrapper,
  overrides: Pick<EraseSettings, "widens" | "exportsTypes" | "restoresNames">,
): Draft | StrategyBlocker {
  const settings = createEraseSettings(module, binding);
  const erased = rewriteNamespaceAsErasable(module.tree, binding, { ...settings, ...overrides }, unwrapper);
  if (isEditBlocker(erased)) return toStrategyBlocker(erased, module.file);
  // Once the value is no longer a namespace, an import alias would resolve only to the type of the same name.
  const isValue = ([member]: readonly string[]): boolean =>
    !!((binding.members.get(member ?? "") ?? binding).meaning & Meaning.value);
  const alias = module
    .getUsages(binding)
    .find(({ role, file, path }) => role === "aliased" && file !== module.file && isValue(path));
  if (alias && erased.form !== "inner") return BLOCKERS.aliased(alias);
  return new Draft(REPAIRS[erased.form]()).addEdits(module.file, erased.edits).markAsStep(erased.form === "inner");
}

function findAliases(node: Node): Node[] {
  if (isNamespace(node)) return node.body.body.map(unwrapExport).flatMap(findAliases);
  return isAlias(node) ? [node] : [];
}

/**
 * An import alias requires a namespace, so an alias that refers to `binding` or is declared in it is replaced first.
 */
function replaceDependentAlias(module: ModuleAnalysis, binding: Binding): Draft | undefined {
  const aliases = [
    ...binding.uses.flatMap(({ id }) => findEnclosingAlias(id) ?? []),
    ...getInstantiatedBlocks(binding).flatMap(findAliases),
  ];
  for (const alias of aliases) {
    const draft = isAlias(alias) && repairAlias(module, alias);
    if (draft instanceof Draft) return draft.markAsStep();
  }
  return undefined;
}
/**
 * Yields the strategies that leave importers unchanged: conversion to an object, or to properties of the merged
 * declaration.
 */
export function* listEraseStrategies(
  module: ModuleAnalysis,
  binding: Binding,
  unwrapper: Unwrapper,
  constraint?: Message,
): Strategies {
  const replaceAlias = ["alias", () => replaceDependentAlias(module, binding)] as const;
  if (getInstantiatedBlocks(binding).length === 0) {
    yield replaceAlias;
    return;
  }
  yield ["erase", () => eraseBinding(module, binding, unwrapper, {}), constraint];
  // Each of these fixes one kind of compiler error that the plain conversion can cause in an importer.
  const widens = module.getObjectUsage(binding).widened.size > 0;
  if (widens) yield ["erase and widen", () => eraseBinding(module, binding, unwrapper, { widens }), constraint];
  if (isDeclarationEmitEnabled(module.options) && isExported(binding))
    yield [
      "erase and export types",
      () => eraseBinding(module, binding, unwrapper, { exportsTypes: true }),
      constraint,
    ];
  yield ["erase and rename", () => eraseBinding(module, binding, unwrapper, { restoresNames: true }), constraint];
  yield replaceAlias;
}
