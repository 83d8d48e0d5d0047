import { convertDefaultToNamedExport } from "../../../../estree/edits/imports/name-default.ts";
import { getNamedSpecifiers } from "../../../../estree/edits/imports/rewrite-imports.ts";
import {
  replaceSpecifiers,
  getSpecifierSeparator,
  getModuleSourceText,
} from "../../../../estree/edits/imports/specifiers.ts";
import { replaceKeepingComments } from "../../../../estree/edits/text/statements.ts";
import { insertText, type TextEdit } from "../../../../text/text-edits.ts";
import { getPackageQualifiedPath } from "../../../../project/module-format.ts";
import { findUsagesOfExport } from "../../../../analysis/graph/find-usages.ts";
import { getSourceText } from "../../../../estree/syntax/text/tokens.ts";
import { Kind, getSpecifierName, type ParsedFile } from "../../../../estree/syntax/tree.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { ModuleAnalysis } from "../read/module-analysis.ts";
import type { StrategyBlocker } from "../read/blockers.ts";
import { Draft } from "../write/draft.ts";
import {
  getParentImport,
  isExportSpecifier,
  isNamedImport,
  type NamedImport,
  expandStarExports,
} from "../write/rewrite-importers.ts";
import { BLOCKERS, REPAIRS } from "../messages.ts";

const formatImportSpecifier = (name: string, local: string): string => (name === local ? name : `${name} as ${local}`);

function importByName(tree: ParsedFile, node: NamedImport, name: string): TextEdit[] {
  const text = formatImportSpecifier(name, node.local.name);
  if (node.type === Kind.ImportSpecifier)
    return [replaceKeepingComments(tree, [node.imported.range[0], node.range[1]], text)];
  const statement = getParentImport(node);
  const [first] = getNamedSpecifiers(statement);
  const hasEmptyList = !first && tree.text.slice(node.range[1], statement.source.range[0]).includes("{");
  if (statement.specifiers.length === 1 && !hasEmptyList) return [{ range: node.range, text: `{ ${text} }` }];
  if (first)
    return [
      ...replaceSpecifiers(tree, statement, [node], []),
      insertText(first.range[0], text + getSpecifierSeparator(tree, first)),
    ];
  return replaceSpecifiers(
    tree,
    statement,
    [node],
    [`import { ${text} } from ${getModuleSourceText(tree, statement)}`],
  );
}

/** Converts the default export to a named export. Importers keep their local names for it. */
export function repairDefaultExport(module: ModuleAnalysis): Draft | StrategyBlocker {
  const { tree, file } = module;
  const constraint = module.getExportConstraint("default");
  if (constraint !== undefined) return BLOCKERS.defaultExportFixed(undefined, { cause: constraint.text });
  const importers = module.getImporters("default");
  const exported = module.exportedNames;
  const named = convertDefaultToNamedExport(tree, getPackageQualifiedPath(file), (name) => exported.has(name));
  if (!named) return BLOCKERS.ambientDefault();
  const [declared] = module.graph.getSummary(file)?.symbols.module.members.get("default")?.declarations ?? [];
  const nameRead = findUsagesOfExport(module.graph, file, "default").usages.find(({ path }) => path[0] === "name");
  if (nameRead && declared?.isCallable) return BLOCKERS.nameRead(nameRead);
  const { name } = named;
  const draft = new Draft({ ...REPAIRS.namedDefault(), args: { name } }, file).addEdits(file, named.edits);
  for (const imported of importers.named) {
    const found = module.locateNode(imported, isNamedImport);
    draft.addEdits(found.file, importByName(found.tree, found.node, name));
  }
  for (const reExport of importers.reExports) {
    const { file: barrel, tree: barrelTree, node } = module.locateNode(reExport, isExportSpecifier);
    const text =
      getSpecifierName(node.exported) === name ? name : `${name} as ${getSourceText(barrelTree, node.exported)}`;
    draft.addEdits(barrel, [replaceKeepingComments(barrelTree, [node.local.range[0], node.range[1]], text)]);
  }
  for (const access of importers.memberAccesses) {
    const quotes = ts.isStringLiteralLike(access.name) ? 1 : 0;
    draft.addEdits(access.node.getSourceFile().fileName, [
      { range: [access.name.getStart() + quotes, access.name.end - quotes], text: name },
    ]);
  }
  // `export *` did not re-export the default, so it must not re-export the new name.
  const willExportNewName = (star: ts.ExportDeclaration): boolean =>
    (!exported.has(name) || named.joinsType) &&
    !importers.reExports.some((node) => node.name.text === name && node.getSourceFile() === star.getSourceFile());
  expandStarExports(
    module,
    draft,
    { ...importers, starExports: importers.starExports.filter(willExportNewName) },
    "default",
  );
  return draft;
}
