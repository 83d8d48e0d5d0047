import { isExported, isExportUse } from "../../syntax/modules/exports.ts";
import { getParentAccess, isInType, findStaticMembers } from "../../syntax/names/access.ts";
import { type Binding, getBindings, Meaning, type IdentifierNode } from "../../syntax/names/bindings.ts";
import { getNamespaceSegments } from "../../syntax/names/namespaces.ts";
import { sliceByRange } from "../../syntax/text/tokens.ts";
import {
  hasExportKeyword,
  getAncestorNodes,
  containsRange,
  Kind,
  type ParsedFile,
  getDeclarationStatement,
} from "../../syntax/tree.ts";
import { ALIAS_SUBJECT, createEditBlocker, type EditBlocker, isEditBlocker } from "../blockers.ts";
import { toCamelCase, createUniqueName, toUpperFirst } from "../names.ts";
import { rewriteReference } from "../text/references.ts";
import type { TextEdit } from "../../../text/text-edits.ts";
import type { ContainerMember, MemberReference } from "../unwrap/container.ts";
import { canRunBefore } from "../unwrap/early-reads.ts";
import { findImplicitUseBlocker } from "../unwrap/implicit-uses.ts";
import { findComponentBlocker } from "../unwrap/member-blockers.ts";
import type { UnwrapResult, Unwrapper } from "../unwrap/unwrap.ts";
import {
  findEnclosingAlias,
  getInstantiatedBlocks,
  type NamespaceContents,
  analyzeNamespaceContents,
  isUnqualified,
  isBuiltInProperty,
  isHost,
  getReferenceMeaning,
  type NamespaceValue,
} from "./contents.ts";
import { planValueLayout } from "./value-layout.ts";
import type { EraseSettings } from "./settings.ts";
import { isLocalUse, isShadowed, type ValueLayout } from "./value-uses.ts";
import { expandDottedName, writeBlocks } from "./write-blocks.ts";
import { findValueBlocker, findMetadataBlocker, findTypeChangeBlocker } from "./erase-blockers.ts";

export interface ErasedNamespace {
  readonly edits: readonly TextEdit[];
  /** `inner` means that only nested namespaces were rewritten, so the namespace itself needs another pass. */
  readonly form: "object" | "statics" | "properties" | "inner";
}

/** Unwraps the locals and the `hoisted` values: chooses their names and rewrites their direct references. */
function hoistDeclarations(
  contents: NamespaceContents,
  { hoisted, direct }: ValueLayout,
  unwrapper: Unwrapper,
): { unwrapped: Pick<UnwrapResult, "edits" | "names">; members: Map<NamespaceValue, ContainerMember> } | EditBlocker {
  const members = new Map<NamespaceValue, ContainerMember>();
  for (const value of hoisted) {
    const references = value.references.filter((reference) => direct.has(reference));
    members.set(value, {
      ...value,
      references,
      isProperty: value.kind === "variable" || references.some((reference) => !isLocalUse(value, reference)),
    });
  }
  const all = [...contents.locals, ...members.values()];
  const inline = new Set(contents.values.map(({ statement }) => statement));
  const hasCode = contents.blocks.some(({ body }) =>
    body.body.some((node) => !inline.has(node) && !contents.types.has(node)),
  );
  if (all.length === 0 && !hasCode) return { unwrapped: { edits: [], names: new Map() }, members };
  const unwrapped = unwrapper.unwrap({ ...contents.container, members: all, objectUses: [], restructure: () => [] });
  return isEditBlocker(unwrapped) ? unwrapped : { unwrapped, members };
}

/** Returns the unqualified references that must be written as `N.name` once they are outside the namespace. */
function findReferencesToQualify(
  { values, typeReferences, types, blocks }: NamespaceContents,
  { direct }: ValueLayout,
): MemberReference[] {
  const isMovedOutside = ({ node }: MemberReference): boolean =>
    blocks.some(({ range }) => containsRange(range, node.range)) &&
    ![...getAncestorNodes(node)].some((outer) => types.has(outer));
  return [
    ...values.flatMap(({ references }) => references.filter((reference) => !direct.has(reference))),
    ...typeReferences.filter(isMovedOutside),
  ].filter(isUnqualified);
}

/** Detects access to a nested namespace without its name: through an alias, or through the outer namespace object. */
function findIndirectAccessBlocker(file: ParsedFile, binding: Binding): EditBlocker | undefined {
  const ends = [...binding.members.values()].flatMap(getInstantiatedBlocks).map(({ range }) => range[1]);
  if (ends.length === 0) return undefined;
  const alias = binding.uses.map(({ id }) => findEnclosingAlias(id)).find(Boolean);
  if (alias) return createEditBlocker("unsupportedMember", ALIAS_SUBJECT, alias);

  const end = Math.max(...ends);
  const early = binding.uses.find(
    ({ id, scope }) =>
      !getParentAccess(id) && !isInType(id) && !isExportUse(id) && canRunBefore(file, { node: id, scope }, end),
  );
  return early && createEditBlocker("readEarly", binding.name, early.id);
}

/** Rewrites the nested namespaces of `binding` first, so that they become ordinary members. */
function rewriteNestedNamespaces(
  file: ParsedFile,
  binding: Binding,
  settings: EraseSettings,
  unwrapper: Unwrapper,
): TextEdit[] | EditBlocker {
  const reached = findIndirectAccessBlocker(file, binding);
  if (reached) return reached;
  const dotted = getInstantiatedBlocks(binding).flatMap((block) =>
    expandDottedName(file, block, getNamespaceSegments(block)),
  );
  if (dotted.length > 0) return dotted;
  const inner = [...binding.members.values(), ...binding.blocks.flatMap(({ locals }) => [...locals.values()])];
  const edits: TextEdit[] = [];
  for (const member of inner.filter((other) => getInstantiatedBlocks(other).length > 0)) {
    const qualified =
      binding.members.get(member.name) === member
        ? binding.uses.filter(({ id }) => getParentAccess(id)?.name === member.name)
        : [];
    const uses = [...member.uses, ...qualified.map((use) => ({ ...use, id: use.id.parent as IdentifierNode }))];
    const erased = rewriteNamespaceAsErasable(file, { ...member, uses }, settings, unwrapper);
    if (isEditBlocker(erased)) return erased;
    if (!hasOverlappingEdits(edits, erased.edits)) edits.push(...erased.edits);
  }
  return edits;
}

/** Whether any of `edits` overlaps or adjoins one of `earlier`. If so, they must be deferred to the next pass. */
export function hasOverlappingEdits(earlier: readonly TextEdit[], edits: readonly TextEdit[]): boolean {
  const sorted = edits.toSorted((a, b) => a.range[0] - b.range[0]);
  return earlier.some(({ range: [start, end] }) => {
    const before = sorted.findLast(({ range }) => range[0] < start);
    return sliceByRange(sorted, [start, end + 1]).length > 0 || (before !== undefined && before.range[1] >= start);
  });
}

/**
 * Rewrites a namespace to erasable syntax without changing its interface to other files. Its values become a constant
 * object, or properties of the class, function or enum that it is merged with. Its types remain in a type-only
 * namespace.
 */
export function rewriteNamespaceAsErasable(
  file: ParsedFile,
  binding: Binding,
  settings: EraseSettings,
  unwrapper: Unwrapper,
): ErasedNamespace | EditBlocker {
  const owner = binding.declarations.find(({ node }) => isHost(node))?.node;
  const duplicateMember = [...binding.members.values()].find(
    ({ name, meaning }) => meaning & Meaning.value && findStaticMembers(owner, name).length > 0,
  );
  if (owner && duplicateMember) return createEditBlocker("merged", duplicateMember.name, owner);
  const builtIn = [...binding.members.values()].find(
    (member) => getInstantiatedBlocks(member).length > 0 && isBuiltInProperty(owner, member.name),
  );
  if (builtIn) return createEditBlocker("builtInProperty", builtIn.name, getInstantiatedBlocks(builtIn)[0] ?? file.ast);
  const inner = rewriteNestedNamespaces(file, binding, settings, unwrapper);
  if (!Array.isArray(inner)) return inner;
  if (inner.length > 0) return { edits: inner, form: "inner" };

  const contents = analyzeNamespaceContents(file, binding);
  if (isEditBlocker(contents)) return contents;
  const { host, container } = contents;
  const usage = settings.getUsage(binding);
  const placement =
    findComponentBlocker(file, { ...container, name: "" }) ??
    findImplicitUseBlocker(file, container, { ...settings, keepsName: true }) ??
    findValueBlocker(contents, settings) ??
    planValueLayout(contents, settings, usage);
  if (isEditBlocker(placement)) return placement;
  const typeBlocker =
    findMetadataBlocker(contents, placement, usage) ?? findTypeChangeBlocker(contents, placement, settings, usage);
  if (typeBlocker) return typeBlocker;

  // Declarations that are hoisted out of a nested namespace are visible only in the enclosing block.
  const enclosingBlock = getDeclarationStatement(contents.blocks.at(-1) ?? file.ast).parent ?? file.ast;
  const outOfScopeReference =
    binding.scope.upper && [...placement.direct].find(({ node }) => !containsRange(enclosingBlock.range, node.range));
  if (outOfScopeReference) return createEditBlocker("readEarly", binding.name, outOfScopeReference.node);

  const referencesToQualify = findReferencesToQualify(contents, placement);
  const hidden = referencesToQualify.find((reference) =>
    isShadowed(
      contents,
      reference,
      getReferenceMeaning(reference.node) === Meaning.value ? Meaning.value : Meaning.namespace,
    ),
  );
  if (hidden) return createEditBlocker("needsNewName", binding.name, hidden.node);
  const isRead = (reference: MemberReference): boolean =>
    !placement.direct.has(reference) &&
    (isExportUse(reference.node) || !isInType(reference.node)) &&
    !contents.blocks.some(({ range }) => containsRange(range, reference.node.range));
  const isPrivate = !contents.blocks.some(hasExportKeyword) && !binding.uses.some(({ id }) => isExportUse(id));
  const isUnread =
    settings.noUnusedLocals &&
    !host &&
    isPrivate &&
    ![...container.objectUses, ...contents.values.flatMap(({ references }) => references)].some(isRead);
  if (isUnread && !settings.isTypeChecked)
    return createEditBlocker("unused", binding.name, contents.blocks[0] ?? file.ast);
  // The compiler accepts an unread object that shares its name with an exported type, but a linter would report it.
  const exportsObject = isUnread && isExported(binding) && settings.canAddExport?.() === true;

  const hoisting = hoistDeclarations(
    contents,
    placement,
    unwrapper.withSettings({ ...settings, noUnusedLocals: false, keepsName: true }),
  );
  if (isEditBlocker(hoisting)) return hoisting;
  const { unwrapped, members } = hoisting;
  const taken = new Set(unwrapped.names.values());
  const getHoistedName = (value: NamespaceValue): string =>
    unwrapped.names.get(members.get(value) ?? value) ?? value.name;
  const createHelperName = ({ name }: NamespaceValue, suffix = ""): string => {
    const baseName =
      toUpperFirst(toCamelCase(`${binding.name} ${/\p{Ll}/u.test(name) ? name : name.toLowerCase()}`)) + suffix;
    const free = createUniqueName(baseName, (other) => taken.has(other) || getBindings(file).names.has(other));
    taken.add(free);
    return free;
  };
  const qualified = referencesToQualify.flatMap(({ node }) =>
    "name" in node && typeof node.name === "string" ? rewriteReference(file, node, `${binding.name}.${node.name}`) : [],
  );
  const edits = writeBlocks(
    { ...contents, ...placement, settings, usage, exportsObject, getHoistedName, createHelperName },
    [...unwrapped.edits, ...qualified],
  );
  if (!host) return { edits, form: "object" };
  return { edits, form: host.type === Kind.ClassDeclaration ? "statics" : "properties" };
}
