import { MAX_RENAMED_USES } from "../../../estree/edits/unwrap/member-names.ts";
import type { Unwrapper } from "../../../estree/edits/unwrap/unwrap.ts";
import { findDeclarationUsages } from "../../../analysis/graph/find-usages.ts";
import { getDeclarationFacts } from "../../../analysis/summary/declaration-facts.ts";
import { isComponentFile } from "../../../file-system/paths.ts";
import { getOwnExportNames } from "../../../estree/syntax/modules/exports.ts";
import { isAlias } from "../../../estree/syntax/modules/imports.ts";
import { type Binding, isMutable } from "../../../estree/syntax/names/bindings.ts";
import { isNamespace } from "../../../estree/syntax/names/namespaces.ts";
import { isMerged, getOutermostNamespaces } from "../../../estree/syntax/names/top-level-namespaces.ts";
import { getDocComment } from "../../../estree/syntax/text/comments.ts";
import { hasExportKeyword, Kind, memoizePerFile, getDeclarationStatement } from "../../../estree/syntax/tree.ts";
import { getNodeLocation } from "../../engine/nodes.ts";
import type { FileLocation } from "../../engine/outcome.ts";
import ts from "../../../compiler/typescript.cjs";
import { getModuleGraph } from "../../engine/workspace/graph.ts";
import type { StrategyBlocker } from "./read/blockers.ts";
import type { ModuleAnalysis } from "./read/module-analysis.ts";
import { findCompilerDeclaration, findUnsupportedObjectUse } from "./read/object-uses.ts";
import { unwrapAsNamedExports, wasNested } from "./repairs/named-exports.ts";
import { convertClassToObject } from "./repairs/class-object.ts";
import { listEraseStrategies } from "./repairs/erase.ts";
import { unwrapIntoModule } from "./repairs/into-module.ts";
import { moveTypes } from "./repairs/move-types.ts";
import { unwrapAndReExport } from "./repairs/re-export.ts";
import { createBlockedStrategies, type Strategies } from "./write/draft.ts";
import { type ExportedContainer, getBindingExportNames, isTypeOnlyContainer } from "./write/exported-container.ts";
import { isReExportedImport } from "./write/rewrite-importers.ts";
import type { Message } from "../../../text/messages.ts";
import { CONSTRAINTS, BLOCKERS } from "./messages.ts";

const getExportedNamespaceNames = memoizePerFile(
  (tree) =>
    new Set(
      getOutermostNamespaces(tree)
        .filter(hasExportKeyword)
        .map(({ id }) => tree.text.slice(...id.range).split(".")[0]),
    ),
);

/**
 * Finds a use of `binding` in component markup that may need the object. The usage index records a name in markup as a
 * call argument, although the markup may assign it, and does not record lower-case names.
 */
function findMarkupUse(module: ModuleAnalysis, binding: Binding): FileLocation | undefined {
  if (isTypeOnlyContainer(binding)) return undefined;
  if (/^[A-Z]/.test(binding.name)) {
    return module.getUsages(binding).find(({ file, role, path }) => {
      const member = path.length === 1 ? binding.members.get(path[0] ?? "") : undefined;
      return role === "escapes" && isComponentFile(file) && !!member && isMutable(member);
    });
  }
  const { pathReferences, repository } = module.context.getExternalConsumers();
  return module.graph
    .getExporters(module.file)
    .flatMap((exporter) => pathReferences.getReferences(exporter))
    .find(
      (reference) => isComponentFile(reference.file) && repository.readText(reference.file)?.includes(binding.name),
    );
}

/** Returns the blocker that prevents a module namespace object from replacing `binding`, if there is one. */
function findObjectUseBlocker(module: ModuleAnalysis, binding: Binding): StrategyBlocker | undefined {
  const location = findUnsupportedObjectUse(module, binding);
  if (location)
    return location.role === "written" ? BLOCKERS.memberAssigned(location) : BLOCKERS.usedAsObject(location);
  const markupUse = findMarkupUse(module, binding);
  if (markupUse) return BLOCKERS.markupUse(markupUse);
  const isAssigned = getBindingExportNames(binding).includes("=");
  return isAssigned ? BLOCKERS.exportAssigned() : undefined;
}
/** Counts the uses of all namespaces in the original file, so that they all get the same strategy. */
function countNamespaceUses({ context, file }: ModuleAnalysis): number {
  const namespaces = context.original.sources.get(file)?.source.statements.filter(ts.isModuleDeclaration) ?? [];
  const names = [...new Set(namespaces.map(({ name }) => name.text))];
  return names.flatMap((name) => findDeclarationUsages(getModuleGraph(context.original), file, [name]).usages).length;
}
/**
 * The compiler elides an import that is only used for `const enum`s, and a namespace that contains nothing else. It
 * elides neither for a module namespace object, so only a plain named import is guaranteed to load the same modules as
 * before.
 */
function findConstEnumBlocker({ module, binding, importers }: ExportedContainer): StrategyBlocker | undefined {
  const { isolatedModules, verbatimModuleSyntax } = module.options;
  const facts = binding.declarations.map(({ id }) => getDeclarationFacts(findCompilerDeclaration(module.source, id)));
  if (isolatedModules || verbatimModuleSyntax || !facts.some(({ containsConstEnum }) => containsConstEnum))
    return undefined;
  const { memberAccesses, reExports, escapes, named } = importers;
  const isElided = !facts.some(({ emitsCode }) => emitsCode);
  const others = [
    ...memberAccesses.map(({ node }) => node),
    ...(isElided ? [...reExports, ...escapes, ...named.filter(isReExportedImport)] : []),
  ];
  const [location] = [...others.map(getNodeLocation), ...(isElided ? module.barrelEnumerations : [])];
  return location && BLOCKERS.constEnum(location);
}

const isEmpty = ({ declarations }: Binding): boolean =>
  declarations.every(
    ({ node }) => isNamespace(node) && node.id.type === Kind.Identifier && node.body.body.every(isAlias),
  );

function* listContainerStrategies(container: ExportedContainer): Strategies {
  const { module, binding, unwrapper } = container;
  const { tree } = module;
  function* listObjectStrategies(constraint?: Message): Strategies {
    yield* listEraseStrategies(module, binding, unwrapper, constraint);
    yield ["object", () => convertClassToObject(module, binding, unwrapper), constraint];
    const { widened } = module.getObjectUsage(binding);
    if (widened.size > 0)
      yield ["object and widen", () => convertClassToObject(module, binding, unwrapper, widened), constraint];
  }
  const reExport = ["re-export", () => unwrapAndReExport(container)] as const;
  const objectUseBlocker = findObjectUseBlocker(module, binding);
  if (objectUseBlocker) {
    yield* listObjectStrategies(module.describeCause(objectUseBlocker));
    yield* createBlockedStrategies(objectUseBlocker);
    return;
  }
  const getExportConstraint = (): Message | undefined =>
    [...getBindingExportNames(binding), binding.name].map((name) => module.getExportConstraint(name)).find(Boolean) ??
    module.newExportConstraint;
  if (isEmpty(binding)) {
    yield* createBlockedStrategies(BLOCKERS.empty());
    if (module.context.inPlace || getExportConstraint() !== undefined) return;
    yield ["into module", () => unwrapIntoModule(container)];
    yield ["beside", () => unwrapAsNamedExports(container, "no")];
    return;
  }
  const constEnumBlocker = findConstEnumBlocker(container);
  if (constEnumBlocker) {
    yield* createBlockedStrategies(constEnumBlocker);
    yield* listObjectStrategies();
    return;
  }
  if (module.context.inPlace) {
    if (getExportedNamespaceNames(tree).size <= 1) yield reExport;
    yield* listObjectStrategies(CONSTRAINTS.inPlace());
    yield reExport;
    return;
  }

  const nodes = binding.declarations.map(({ node }) => node);
  const isOnlyExport = getOwnExportNames(tree).size === 1;

  const exportConstraint = getExportConstraint();
  // These JSDoc tags apply to the container's name, so the name must be preserved.
  const isTagged = nodes.some((node) =>
    /@(deprecated|internal)\b/.test(getDocComment(tree, getDeclarationStatement(node))?.value ?? ""),
  );
  if (exportConstraint !== undefined || isTagged) {
    const constraint = exportConstraint
      ? CONSTRAINTS.exportsFixed({ cause: exportConstraint.text })
      : CONSTRAINTS.tagged();
    if (isOnlyExport && module.newExportConstraint === undefined) yield [...reExport, constraint];
    yield* listObjectStrategies(constraint);
    yield ["move", () => moveTypes(container), constraint];
    yield [...reExport, constraint];
    if (exportConstraint !== undefined) return;
  }
  yield ["into module", () => unwrapIntoModule(container)];
  // Importers refer to a nested namespace as `Outer.Inner`, and keep that form unless they import its members.
  const listNamedExportStrategies = (mayRename: "no" | "alike"): Strategies =>
    wasNested(container)
      ? createBlockedStrategies(BLOCKERS.nested())
      : [[`beside ${mayRename}`, () => unwrapAsNamedExports(container, mayRename)]];
  yield* listNamedExportStrategies("no");
  if (module.memoizeResult("uses of members", () => countNamespaceUses(module)) <= MAX_RENAMED_USES)
    yield* listNamedExportStrategies("alike");
  yield* listObjectStrategies();

  yield ["move", () => moveTypes(container)];
  yield ["renamed", () => unwrapAsNamedExports(container, "any")];
  yield reExport;
}

/** Yields the repair strategies for an exported namespace or class, in order of preference. */
export function* listExportedStrategies(module: ModuleAnalysis, binding: Binding, unwrapper: Unwrapper): Strategies {
  const declaration = findCompilerDeclaration(module.source, binding.declarations[0]?.id) as ts.NamedDeclaration;
  const symbol = declaration.name && module.project.program.getTypeChecker().getSymbolAtLocation(declaration.name);
  const augmentation = symbol?.declarations?.find((other) => other.getSourceFile() !== module.source);
  if (isMerged(binding) || augmentation) {
    if (augmentation) yield* createBlockedStrategies(BLOCKERS.augmented(getNodeLocation(augmentation)));
    yield* listEraseStrategies(module, binding, unwrapper);
    if (augmentation) return;
  }
  const [exportName, ...others] = getBindingExportNames(binding);
  const soleExportName = others.length === 0 && exportName !== "=" ? exportName : undefined;
  yield* listContainerStrategies({
    module,
    binding,
    unwrapper,
    exportName: soleExportName,
    importers: module.getImporters(soleExportName ?? ""),
  });
}
