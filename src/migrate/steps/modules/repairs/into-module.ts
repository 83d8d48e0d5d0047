import { isEditBlocker } from "../../../../estree/edits/blockers.ts";
import { removeRange, type TextEdit } from "../../../../text/text-edits.ts";
import { getOwnExportNames, hasStarExport } from "../../../../estree/syntax/modules/exports.ts";
import { getMemberAccess } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { type StrategyBlocker, toStrategyBlocker } from "../read/blockers.ts";
import type { ModuleMemberAccess } from "../read/module-objects.ts";
import { Draft } from "../write/draft.ts";
import { type ExportedContainer, isTypeOnlyContainer, unwrapAsExports } from "../write/exported-container.ts";
import { importAsModule, expandStarExports } from "../write/rewrite-importers.ts";
import { getUnwrapMessages } from "../messages.ts";

/** Removes `.Shapes` from an access such as `shapes.Shapes.area`, since the module object now replaces `Shapes`. */
function removeContainerQualifier({ node, name }: ModuleMemberAccess): TextEdit | undefined {
  if (ts.isBindingElement(node)) {
    const isOnlyElement = node.parent.elements.length === 1 && !node.initializer;
    return isOnlyElement ? { range: [node.parent.getStart(), node.parent.end], text: node.name.getText() } : undefined;
  }
  const access = ts.isImportTypeNode(node) ? name : node;
  const next = getMemberAccess(access);
  const source = node.getSourceFile();
  const isDotted = next && !ts.isElementAccessExpression(access) && !ts.isElementAccessExpression(next.node);
  const objectEnd = ts.isQualifiedName(access)
    ? access.left.end
    : ts.isImportTypeNode(node)
      ? source.text.lastIndexOf(")", name.getStart()) + 1
      : (node as ts.AccessExpression).expression.end;
  const range = isDotted ? ([name.getStart(), next.name.getStart()] as const) : ([objectEnd, access.end] as const);
  const removed = source.text.slice(...range);
  return /\/[/*]/.test(removed) || (!isDotted && removed.includes("?.") && next) ? undefined : removeRange(range);
}

/** Replaces a container that is its file's only export with the module itself: `import * as Shapes`. */
export function unwrapIntoModule(container: ExportedContainer): Draft | StrategyBlocker | undefined {
  const { module, binding, exportName, importers, unwrapper } = container;
  const { tree, file } = module;
  if (exportName === undefined || getOwnExportNames(tree).size > 1 || hasStarExport(tree)) return undefined;
  const unwrapped = unwrapAsExports(
    tree,
    binding,
    unwrapper.withSettings({ ...module.unwrapSettings, exports: "old-names" }),
  );
  if (isEditBlocker(unwrapped)) return toStrategyBlocker(unwrapped, file);
  const draft = new Draft(getUnwrapMessages(binding).intoModule()).addEdits(file, unwrapped.edits);
  const destination = { isTypeOnly: isTypeOnlyContainer(binding) };
  for (const memberAccess of importers.memberAccesses) {
    const edit = removeContainerQualifier(memberAccess);
    if (
      !edit ||
      (destination.isTypeOnly && /ImportEquals|ExportAssignment/.test(ts.SyntaxKind[memberAccess.node.parent.kind]))
    )
      return undefined;
    draft.addEdits(memberAccess.node.getSourceFile().fileName, [edit]);
  }
  importAsModule(module, draft, importers, destination);
  expandStarExports(module, draft, importers, exportName, destination);

  return draft;
}
