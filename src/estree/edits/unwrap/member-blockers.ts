import { findReceiverUse } from "../../syntax/evaluation/receivers.ts";
import { isAlias } from "../../syntax/modules/imports.ts";
import { getParentAccess, isCalled, isDeleted, isWritten } from "../../syntax/names/access.ts";
import { type Binding, getBindings } from "../../syntax/names/bindings.ts";
import { isInstantiated, isNamespace } from "../../syntax/names/namespaces.ts";
import { hasErrorSuppression, isSuppression } from "../../syntax/text/comments.ts";
import { findSection, getTemplateNames } from "../../syntax/text/sections.ts";
import { getTokenText, getCommentsInRange } from "../../syntax/text/tokens.ts";
import {
  getAncestorNodes,
  containsRange,
  isFunction,
  Kind,
  getSpecifierName,
  type Node,
  type ParsedFile,
  memoizePerFile,
  getOutermostWrapper,
} from "../../syntax/tree.ts";
import { ALIAS_SUBJECT, createEditBlocker, type EditBlocker } from "../blockers.ts";
import type { Container, ContainerMember, MemberReference, UnwrapSettings } from "./container.ts";
import { findEarlyMemberRead, findEarlyStaticRead } from "./early-reads.ts";

function isRead({ declarations }: ContainerMember, { node }: MemberReference): boolean {
  const { parent } = node;
  const isOnlyAssigned =
    isWritten(node) &&
    (parent?.type === Kind.AssignmentExpression || parent?.type === Kind.UpdateExpression
      ? parent.parent.type === Kind.ExpressionStatement
      : true);
  const isSelfReference = declarations.some(
    ({ type, range }) =>
      type !== Kind.VariableDeclarator && type !== Kind.PropertyDefinition && containsRange(range, node.range),
  );
  return !isOnlyAssigned && !isSelfReference;
}

/** Finds a reference whose `@ts-` comment would apply to another line, or whose expected error would disappear. */
function findSuppressedReference(
  file: ParsedFile,
  { references, isPublic, declarations: [declaration] }: ContainerMember,
): MemberReference | undefined {
  const isClassMember = declaration?.type === Kind.PropertyDefinition || declaration?.type === Kind.MethodDefinition;
  const canBeAccessError = (node: Node): boolean =>
    isClassMember && (isWritten(node) || (!isPublic && !containsRange(declaration.parent.range, node.range)));
  return references.find(
    ({ node }) =>
      getCommentsInRange(file, node.range).some(isSuppression) ||
      (canBeAccessError(node) && hasErrorSuppression(file, node, /@ts-expect-error/)),
  );
}

/** Detects a `member` that uses `this`, which is the container in a call such as `N.f()`. */
export function findThisBlocker(
  file: ParsedFile,
  member: ContainerMember,
  settings: UnwrapSettings,
): EditBlocker | undefined {
  const { isProperty, isPublic, declarations, references } = member;
  // The `this` in a static method is rewritten together with the method.
  if (declarations[0]?.type === Kind.MethodDefinition) return undefined;
  if (!isProperty || !((settings.exports && isPublic) || references.some(({ node }) => isCalled(node))))
    return undefined;
  const assignments = references
    .filter(({ node }) => isWritten(node))
    .map(({ node }) => getOutermostWrapper(node).parent ?? node);
  const use = findReceiverUse(
    file,
    [...declarations, ...assignments.map((node) => (node.type === Kind.AssignmentExpression ? node.right : node))],
    settings.importUsesThis,
  );
  return use && createEditBlocker("usesThis", member.name, use);
}

export function findMemberBlocker(
  file: ParsedFile,
  member: ContainerMember,
  mustBeRead: boolean,
  settings: Partial<UnwrapSettings> = {},
): EditBlocker | undefined {
  const { name, references, declarations } = member;
  const [declaration = file.ast] = declarations;
  if (member.kind === "ambient" && member.isProperty) return createEditBlocker("ambient", name, declaration);
  const write = references.find(
    ({ node }) => isDeleted(node) || (member.isProperty && !member.isMutable && isWritten(node)),
  );
  if (write) return createEditBlocker("reassigned", name, write.node);
  // `import a = b` requires `b` to be a namespace or an enum.
  const aliased = references.find(({ node }) => node.parent && isAlias(node.parent));
  const staysAliasable = declarations.every(
    ({ type }) => type === Kind.TSEnumDeclaration || type === Kind.TSModuleDeclaration,
  );
  if (aliased && !staysAliasable) return createEditBlocker("unsupportedMember", ALIAS_SUBJECT, aliased.node);
  const suppressed = findSuppressedReference(file, member);
  if (suppressed) return createEditBlocker("errorSuppression", name, suppressed.node);
  const early = findEarlyMemberRead(file, member, settings) ?? findEarlyStaticRead(file, member);
  if (early) return createEditBlocker("readEarly", name, early.node);
  if (mustBeRead && member.isProperty && !references.some((reference) => isRead(member, reference)))
    return createEditBlocker("unused", name, declaration);
  return undefined;
}

/** Whether code reads the member's `name` property, directly or possibly through a copy or an instance. */
export function isNamePropertyRead(file: ParsedFile, { references }: ContainerMember): boolean {
  const isCopied = (node: Node): boolean =>
    /^(VariableDeclarator|PropertyDefinition|(Assignment|New)Expression)$/.test(node.parent?.type ?? "");
  return references
    .map(({ node }) => getOutermostWrapper(node))
    .some(
      (node) => getParentAccess(node)?.name === "name" || (isCopied(node) && getTokenText(file).includes(" . name ")),
    );
}

export function findComponentBlocker(file: ParsedFile, container: Container): EditBlocker | undefined {
  const [first = file.ast] = container.nodes;
  const section = findSection(file, first.range);
  const nodes = [
    ...container.nodes,
    ...container.members.flatMap(({ references }) => references.map(({ node }) => node)),
  ];
  const isShared =
    getTemplateNames(file).has(container.name) || nodes.some(({ range }) => findSection(file, range) !== section);
  return isShared ? createEditBlocker("template", container.name, first) : undefined;
}

/** The block-scoped variables and classes that have the same name as an entry of an `export { … }` list. */
const getExportShadowingBindings = memoizePerFile((file): Binding[] => {
  const { top, declared } = getBindings(file);
  const isListed = ({ uses }: Binding): boolean => uses.some(({ id }) => id.parent.type === Kind.ExportSpecifier);
  const listed = new Set([...top.locals.values()].filter(isListed).map(({ name }) => name));
  const isInBlock = ({ scope: { node } }: Binding): boolean =>
    /^(Block|Switch)Statement$|^StaticBlock$/.test(node.type);
  return listed.size > 0 ? [...declared.values()].filter((other) => listed.has(other.name) && isInBlock(other)) : [];
});

const getReExportSpecifiers = memoizePerFile(
  ({ ast }) =>
    new Map(
      ast.body
        .flatMap((node) => (node.type === Kind.ExportNamedDeclaration && node.source ? node.specifiers : []))
        .map((specifier) => [getSpecifierName(specifier.local), specifier]),
    ),
);

/** In CommonJS output, the compiler wrongly exports a variable in a top-level block that shadows a listed export. */
export function findExportListBlocker(file: ParsedFile, container: Container): EditBlocker | undefined {
  // The compiler also confuses a namespace with a re-export of the same name.
  const reExport = container.binding.scope.upper ? undefined : getReExportSpecifiers(file).get(container.name);
  if (reExport && container.nodes.some((node) => isNamespace(node) && isInstantiated(node)))
    return createEditBlocker("exportClash", container.name, reExport);
  const shadowingBinding = getExportShadowingBindings(file).find(({ scope: { node } }) => {
    const outer = [...getAncestorNodes(node)];
    return !outer.some(isFunction) && container.nodes.some((block) => outer.includes(block));
  });
  return shadowingBinding && createEditBlocker("exportClash", shadowingBinding.name, shadowingBinding.scope.node);
}
