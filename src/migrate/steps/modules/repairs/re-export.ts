import { isEditBlocker } from "../../../../estree/edits/blockers.ts";
import { hasExportKeyword } from "../../../../estree/syntax/tree.ts";
import { type StrategyBlocker, toStrategyBlocker } from "../read/blockers.ts";
import { findUnsupportedObjectUse } from "../read/object-uses.ts";
import { Draft } from "../write/draft.ts";
import { type ExportedContainer, isTypeOnlyContainer, unwrapAsExports } from "../write/exported-container.ts";
import { formatSiblingSpecifier } from "../write/rewrite-importers.ts";
import { BLOCKERS, getUnwrapMessages } from "../messages.ts";

/** Exports the members, and makes the module re-export itself under the container's name. No other file changes. */
export function unwrapAndReExport({
  module,
  binding,
  exportName,
  importers,
  unwrapper,
}: ExportedContainer): Draft | StrategyBlocker | undefined {
  const { tree, file } = module;
  const isPlainExport = exportName === binding.name && binding.declarations.every(({ node }) => hasExportKeyword(node));
  // The module has more keys than the namespace had, and `export *` in a barrel would re-export the members.
  const exposesMembers =
    importers.starExports.length > 0 || findUnsupportedObjectUse(module, binding, { hasOtherKeys: true });
  // If a tool substitutes another file for this one, the self-import may resolve to that file.
  const hasSubstitute = module.context.getExternalConsumers().findSubstitute(file, binding.name) !== undefined;
  if (!isPlainExport || exposesMembers || hasSubstitute) return undefined;
  const isEmpty = isTypeOnlyContainer(binding) && binding.members.size === 0;
  const constraint = isEmpty ? undefined : module.newExportConstraint;
  if (constraint !== undefined) return BLOCKERS.noNewExports(undefined, { cause: constraint.text });
  const renderReExport = (): string =>
    `export ${isTypeOnlyContainer(binding) ? "type " : ""}* as ${binding.name} from ${formatSiblingSpecifier(module, file)}`;
  const unwrapped = unwrapAsExports(
    tree,
    binding,
    unwrapper.withSettings({
      ...module.unwrapSettings,
      exports: "old-names",
      inheritedExports: module.exportedNames,
      keepsName: true,
      generateReplacement: renderReExport,
    }),
  );
  return isEditBlocker(unwrapped)
    ? toStrategyBlocker(unwrapped, file)
    : new Draft(getUnwrapMessages(binding).reExported()).addEdits(file, unwrapped.edits);
}
