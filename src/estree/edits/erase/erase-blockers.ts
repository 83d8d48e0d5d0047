import { isExported } from "../../syntax/modules/exports.ts";
import { isInMetadata } from "../../syntax/names/metadata.ts";
import { getAncestorNodes, getStringValue, Kind } from "../../syntax/tree.ts";
import { type EditBlocker, createEditBlocker, CONST_ENUM_SUBJECT } from "../blockers.ts";
import type { MemberReference } from "../unwrap/container.ts";
import { canRunBefore } from "../unwrap/early-reads.ts";
import { isNameObservable } from "../unwrap/function-names.ts";
import { hasAnonymousClassInitialiser } from "../unwrap/member-names.ts";
import { findNarrowingBlocker } from "../unwrap/narrowing.ts";
import type { NamespaceContents, NamespaceValue } from "./contents.ts";
import type { EraseSettings, ObjectUsage } from "./settings.ts";
import { getValueAnnotation } from "./value-text.ts";
import { isConstantFunction, getEnumMemberType, hasWideningType } from "./value-types.ts";
import type { ValueLayout } from "./value-uses.ts";

/**
 * Finds a case in which the rewrite may change types in other code, as far as is detectable without the type checker.
 */
export function findTypeChangeBlocker(
  contents: NamespaceContents,
  { assigned, hoisted, direct }: ValueLayout,
  settings: EraseSettings,
  usage: ObjectUsage,
): EditBlocker | undefined {
  const { file, container, binding, host, values, blocks } = contents;
  const [block] = blocks;
  if (settings.isTypeChecked || !block) return undefined;
  const createDependencyBlocker = (what: string): EditBlocker => createEditBlocker("neededElsewhere", what, block);
  if (usage.neededBy !== undefined) return createDependencyBlocker(`${usage.neededBy} may need it to be a namespace`);
  if (binding.uses.some(({ id }) => id.parent.type === Kind.TSExportAssignment))
    return createDependencyBlocker("importers of `export =` may need it to be a namespace");
  if (host?.type === Kind.ClassDeclaration && host.superClass && settings.noImplicitOverride)
    return createDependencyBlocker("its members may need `override`");
  const named = values.find(({ node }) => node.type === Kind.ClassDeclaration || node.type === Kind.TSEnumDeclaration);
  if (named && settings.writesDeclarations && isExported(binding))
    return createDependencyBlocker(`the declaration file of an importer may have to name \`${named.name}\``);
  // To resolve the members of a string enum, the compiler evaluates the type of each one.
  const isStringEnum =
    host?.type === Kind.TSEnumDeclaration &&
    host.body.members.every(({ initializer }) => initializer && getStringValue(initializer) !== undefined);
  const isInferred = (value: NamespaceValue): boolean =>
    value.kind === "variable" &&
    !getValueAnnotation(value) &&
    !isConstantFunction(value) &&
    !getEnumMemberType(contents, value);
  const circular = isStringEnum && [...hoisted].find(isInferred);
  if (circular) return createDependencyBlocker(`the type of \`${circular.name}\` may come to depend on itself`);
  // A property is not a constant expression, so the next enum member would have no implicit value.
  const isInEnum = (reference: MemberReference): boolean =>
    !direct.has(reference) && [...getAncestorNodes(reference.node)].some(({ type }) => type === Kind.TSEnumMember);
  const constant = values.find(
    ({ name, kind, references }) => kind === "variable" && (usage.constants.has(name) || references.some(isInEnum)),
  );
  if (constant) return createDependencyBlocker(`an enum may need \`${constant.name}\` to be a constant`);
  const leavesFlow = values.some((value) => value.variable && (!host || assigned.has(value)));
  const narrowed = leavesFlow ? findNarrowingBlocker(file, { ...container, members: [] }, false) : undefined;
  if (narrowed) return narrowed;
  const widened = values.find(
    (value) => hasWideningType(value) && usage.isInferredFrom(value.name) && (!host || assigned.has(value)),
  );
  return widened && createDependencyBlocker(`other types may be inferred from the literal type of \`${widened.name}\``);
}

/** The type `N.Class` becomes a type alias, for which decorator metadata does not reference the class. */
export function findMetadataBlocker(
  { values }: NamespaceContents,
  { direct }: ValueLayout,
  { decoratedTypes }: ObjectUsage,
): EditBlocker | undefined {
  const decorated = values.find(
    ({ name, kind, references }) =>
      kind === "class" &&
      (decoratedTypes.has(name) || references.some((each) => !direct.has(each) && isInMetadata(each.node))),
  );
  return decorated && createEditBlocker("decorated", decorated.name, decorated.node);
}

export function findValueBlocker(
  { file, values }: NamespaceContents,
  settings: EraseSettings,
): EditBlocker | undefined {
  // The compiler inlines the values of a `const enum`, so they are readable before the enum object is initialised.
  const needsInlining = ({ node, references }: NamespaceValue): boolean =>
    !settings.preservesConstEnums || references.some((reference) => canRunBefore(file, reference, node.range[0]));
  const inlined = values.find(
    (value) => value.node.type === Kind.TSEnumDeclaration && value.node.const && needsInlining(value),
  );
  if (inlined) return createEditBlocker("unsupportedMember", CONST_ENUM_SUBJECT, inlined.node);
  // An anonymous class that is assigned to a namespace property has an empty `name`.
  const named = values.find(
    (value) => hasAnonymousClassInitialiser(value.node) && isNameObservable(file, value, settings),
  );
  return named && createEditBlocker("needsNewName", named.name, named.node);
}
