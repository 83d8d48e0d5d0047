import type { TSESTree } from "@typescript-eslint/utils";
import { convertToDefaultExport, convertToNamedExports } from "../../../../estree/edits/equals/replace-export.ts";
import { isRequire, findModuleObjectUse, replaceRequire } from "../../../../estree/edits/equals/replace-require.ts";
import { replaceStatement, getModuleSourceText } from "../../../../estree/edits/imports/specifiers.ts";
import { createUniqueName, deriveNameFromPath } from "../../../../estree/edits/names.ts";
import { rewriteReference } from "../../../../estree/edits/text/references.ts";
import type { TextEdit } from "../../../../text/text-edits.ts";
import { isEmittedAsEsModule, getPackageQualifiedPath } from "../../../../project/module-format.ts";
import { isExportUse } from "../../../../estree/syntax/modules/exports.ts";
import { getModuleSpecifier } from "../../../../estree/syntax/modules/imports.ts";
import { getBindings } from "../../../../estree/syntax/names/bindings.ts";
import { Kind, getSpecifierName, type Node, type ParsedFile, unwrapExport } from "../../../../estree/syntax/tree.ts";
import { getNodeLocation } from "../../../engine/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { ModuleAnalysis } from "../read/module-analysis.ts";
import type { StrategyBlocker } from "../read/blockers.ts";
import { createBlockedStrategies, Draft, type Strategies } from "../write/draft.ts";
import { BLOCKERS, REPAIRS } from "../messages.ts";
import type { Message } from "../../../../text/messages.ts";

type Form = "default" | "namespace";

/**
 * Returns the constraint that prevents the conversion: a `require` that the compiler does not resolve would get a
 * different value.
 */
function getAssignmentConstraint({ context, file }: ModuleAnalysis): Message | undefined {
  const externalConsumers = context.getExternalConsumers();
  const names = [
    "",
    ...externalConsumers.pathReferences.getReferences(file).flatMap((reference) => reference.names ?? []),
  ];
  return names.map((name) => externalConsumers.getExportConstraint(file, name)).find(Boolean);
}

/** Rewrites an import of the `export =` value, or of its members, to match `form`. Returns undefined if it cannot. */
function rewriteImport(
  tree: ParsedFile,
  node: TSESTree.ImportDeclaration,
  form: Form,
  preferredName: string,
): TextEdit[] | undefined {
  const isWhole = (specifier: TSESTree.ImportClause): boolean =>
    specifier.type !== Kind.ImportSpecifier || getSpecifierName(specifier.imported) === "default";
  const [whole, ...others] = node.specifiers.filter(isWhole);
  const named = node.specifiers
    .filter((specifier) => specifier.type === Kind.ImportSpecifier)
    .filter((specifier) => !isWhole(specifier));
  if (
    others.length > 0 ||
    (whole && form === "namespace" && findModuleObjectUse(tree, whole.local, { isSameObject: false }))
  )
    return undefined;
  const isCompatible =
    form === "namespace"
      ? !whole || whole.type === Kind.ImportNamespaceSpecifier
      : named.length === 0 && whole?.type !== Kind.ImportNamespaceSpecifier;
  if (isCompatible) return [];
  const { declared, names } = getBindings(tree);
  const name = whole?.local.name ?? createUniqueName(preferredName, (other) => names.has(other));
  const uses = named.flatMap(({ local, imported }) =>
    (declared.get(local)?.uses ?? []).map(({ id }) => ({ id, text: `${name}.${getSpecifierName(imported)}` })),
  );
  if (uses.some(({ id }) => isExportUse(id))) return undefined;
  const line = `import ${node.importKind === "type" ? "type " : ""}${form === "namespace" ? "* as " : ""}${name} from ${getModuleSourceText(tree, node)}`;
  return [replaceStatement(tree, node, [line]), ...uses.flatMap(({ id, text }) => rewriteReference(tree, id, text))];
}

function rewriteImporter(
  module: ModuleAnalysis,
  specifier: ts.Node,
  form: Form,
  preferredName: string,
): TextEdit[] | undefined {
  const { parent } = specifier;
  // The result of `import()` keeps its `default` property, and the type check covers other uses.
  if (ts.isCallExpression(parent))
    return parent.expression.kind === ts.SyntaxKind.ImportKeyword && form === "default" ? [] : undefined;
  const tree = module.getTree(specifier.getSourceFile().fileName);
  const position = specifier.getStart();
  const statement: Node | undefined = tree.ast.body.find(({ range }) => range[0] <= position && position < range[1]);
  const node = statement && unwrapExport(statement);
  if (node?.type === Kind.ImportDeclaration) return rewriteImport(tree, node, form, preferredName);
  if (!node || !isRequire(node))
    return ts.isExportDeclaration(parent) && !(parent.exportClause && ts.isNamedExports(parent.exportClause))
      ? undefined
      : [];
  const isEsm = isEmittedAsEsModule(specifier.getSourceFile().fileName, module.options);
  const result = replaceRequire(tree, node, {
    form,
    specifier: getModuleSpecifier(node),
    isSameObject: false,
    needsJsonAttribute: false,
    loadsEarlier: isEsm,
    isImportForbidden: !isEsm && !!module.options.verbatimModuleSyntax,
  });
  return Array.isArray(result) ? result : undefined;
}

function convertExportAssignment(
  module: ModuleAnalysis,
  node: TSESTree.TSExportAssignment,
  form: Form,
): Draft | StrategyBlocker | undefined {
  const { tree, file } = module;
  const edits = form === "default" ? convertToDefaultExport(tree, node) : convertToNamedExports(tree, node);
  if (!edits) return undefined;
  const draft = new Draft(
    form === "default" ? REPAIRS.assignmentToDefault() : REPAIRS.assignmentToNames(),
    file,
  ).addEdits(file, edits);
  const preferredName =
    node.expression.type === Kind.Identifier ? node.expression.name : deriveNameFromPath(getPackageQualifiedPath(file));
  const specifiers = module.projects.flatMap((project) => project.getImporters(file));
  // Several projects may compile an importer.
  for (const specifier of new Map(
    specifiers.map((each) => [`${each.getSourceFile().fileName}:${String(each.pos)}`, each]),
  ).values()) {
    const importerEdits = rewriteImporter(module, specifier, form, preferredName);
    if (!importerEdits)
      return form === "default" ? BLOCKERS.unsupportedImporter(getNodeLocation(specifier)) : undefined;
    draft.addEdits(specifier.getSourceFile().fileName, importerEdits);
  }
  return draft;
}

export function* listExportAssignmentStrategies(module: ModuleAnalysis, node: TSESTree.TSExportAssignment): Strategies {
  if (module.options.verbatimModuleSyntax && !isEmittedAsEsModule(module.file, module.options)) {
    yield* createBlockedStrategies(BLOCKERS.commonJsFile());
    return;
  }
  const constraint = getAssignmentConstraint(module);
  if (constraint !== undefined) {
    yield* createBlockedStrategies(BLOCKERS.exportAssignmentFixed(undefined, { cause: constraint.text }));
    return;
  }
  yield ["names", () => convertExportAssignment(module, node, "namespace")];
  yield ["default", () => convertExportAssignment(module, node, "default")];
}
