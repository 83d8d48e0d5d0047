import { isEditBlocker } from "../../../../estree/edits/blockers.ts";
import { needsQualifier, containsQualifier, addQualifier } from "../../../../estree/edits/names.ts";
import { getDeclaredIdentifiers } from "../../../../analysis/declarations.ts";
import { getNodeLocation } from "../../../engine/nodes.ts";
import { getMemberAccess } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { type StrategyBlocker, toStrategyBlocker } from "../read/blockers.ts";
import { Draft } from "../write/draft.ts";
import { type ExportedContainer, unwrapAsExports, type UnwrappedExports } from "../write/exported-container.ts";
import { importMembers, type NewNames } from "../write/import-members.ts";
import { BLOCKERS, getUnwrapMessages } from "../messages.ts";

const topLevelNames = new WeakMap<ts.SourceFile, Set<string>>();

function getTopLevelNames(source: ts.SourceFile): ReadonlySet<string> {
  return topLevelNames.getOrInsertComputed(
    source,
    () => new Set(source.statements.flatMap(getDeclaredIdentifiers).map(({ text }) => text)),
  );
}

export function wasNested({ module: { context, file }, binding }: ExportedContainer): boolean {
  const original = context.original.sources.get(file)?.source;
  return !original || !getTopLevelNames(original).has(binding.name);
}

function unwrapWithNewNames(
  { module, binding, unwrapper }: ExportedContainer,
  restoresNames: boolean,
): (UnwrappedExports & { newNames: NewNames }) | StrategyBlocker {
  const settings = { exports: "new-names", inheritedExports: module.exportedNames, restoresNames } as const;
  const unwrapped = unwrapAsExports(
    module.tree,
    binding,
    unwrapper.withSettings({ ...module.unwrapSettings, ...settings }),
  );
  if (isEditBlocker(unwrapped)) return toStrategyBlocker(unwrapped, module.file);
  const newNames = new Map(
    [...unwrapped.names].filter(([{ isPublic }]) => isPublic).map(([{ name }, newName]) => [name, newName]),
  );
  return { ...unwrapped, newNames };
}

/** Rewrites `units.Length.parse` to `units.lengthParse`. Returns false if an access cannot be rewritten. */
function rewriteMemberAccesses({ importers }: ExportedContainer, draft: Draft, newNames: NewNames): boolean {
  return importers.memberAccesses.every(({ node, name }) => {
    const access = ts.isImportTypeNode(node) ? name : node;
    const next = ts.isBindingElement(node) || ts.isElementAccessExpression(node) ? undefined : getMemberAccess(access);
    const newName = next && !ts.isElementAccessExpression(next.node) ? newNames.get(next.name.text) : undefined;
    const { fileName, text } = node.getSourceFile();
    if (!next || newName === undefined || /\/[/*]/.test(text.slice(name.end, next.name.end))) return false;
    draft.addEdits(fileName, [{ range: [name.getStart(), next.name.end], text: newName }]);
    return true;
  });
}

/** Exports the members alongside the file's other exports, and rewrites importers to import them by name. */
export function unwrapAsNamedExports(
  container: ExportedContainer,
  mayRename: "no" | "alike" | "any",
): Draft | StrategyBlocker {
  const { module, binding, exportName, importers } = container;
  const [barrel] = [...importers.reExports, ...importers.starExports];
  if (barrel) return BLOCKERS.reExported(undefined, { barrel: module.formatLocation(getNodeLocation(barrel)) });
  if (exportName === undefined) return BLOCKERS.severalNames();
  const unwrapped = unwrapWithNewNames(container, mayRename === "any");
  if ("cause" in unwrapped) return unwrapped;
  const names = [...unwrapped.newNames];
  const isKept = names.every(([name, newName]) => name === newName && !needsQualifier(binding.name, name));
  const isConsistentlyQualified = names.every(
    ([name, newName]) =>
      newName === addQualifier(binding.name, name) && (newName === name || !containsQualifier(binding.name, name)),
  );
  if (mayRename === "no" && !isKept) return BLOCKERS.needsRenaming();
  if (mayRename === "alike" && !isConsistentlyQualified) return BLOCKERS.inconsistentNames();
  const draft = new Draft(getUnwrapMessages(binding).namedImports()).addEdits(module.file, unwrapped.edits);
  for (const [name, newName] of names) if (newName !== name) draft.newNames[`${binding.name}.${name}`] = newName;
  const isRewritten =
    rewriteMemberAccesses(container, draft, unwrapped.newNames) &&
    importers.named.every((node) => importMembers(container, draft, node, unwrapped.newNames));

  return isRewritten ? draft : BLOCKERS.importedAsWhole();
}
