import type { TSESTree } from "@typescript-eslint/utils";
import { isExportUse } from "../../syntax/modules/exports.ts";
import { isAlias, isPrologue } from "../../syntax/modules/imports.ts";
import { getParentAccess } from "../../syntax/names/access.ts";
import { type Binding, getBindings, isMutable, Meaning, type LexicalScope } from "../../syntax/names/bindings.ts";
import { isAmbient, isNamespace, type NamespaceNode, getNamespaceSegments } from "../../syntax/names/namespaces.ts";
import { isMerged } from "../../syntax/names/top-level-namespaces.ts";
import { getCommentsBefore, hasErrorSuppression } from "../../syntax/text/comments.ts";
import { skipSpaces } from "../../../text/lines.ts";
import { getCommentsInRange, getTokensInRange } from "../../syntax/text/tokens.ts";
import {
  hasExportKeyword,
  Kind,
  type Node,
  type ParsedFile,
  getDeclarationStatement,
  getStringValue,
  unwrapExport,
  skipTypeWrappers,
} from "../../syntax/tree.ts";
import { type EditBlocker, createEditBlocker } from "../blockers.ts";
import { removeStatement, replaceKeepingComments, unwrapDeclaration } from "../text/statements.ts";
import { insertText, removeRange, type TextEdit } from "../../../text/text-edits.ts";
import { findEarlyAliasBlocker } from "./alias-blockers.ts";
import type { Container, ContainerMember, MemberReference } from "./container.ts";
import { findReopenedBlockBlocker } from "./early-reads.ts";

const isType = ({ type }: Node): boolean =>
  type === Kind.TSInterfaceDeclaration || type === Kind.TSTypeAliasDeclaration;

function getMemberKind({ declarations, meaning }: Binding): ContainerMember["kind"] {
  const nodes = declarations.map(({ node }) => node);
  if (meaning & Meaning.value && nodes.some((node) => !isType(node) && isAmbient(node))) return "ambient";
  const isAnonymousClass = (node: Node): boolean =>
    node.type === Kind.VariableDeclarator && !!node.init && skipTypeWrappers(node.init).type === Kind.ClassExpression;
  if (nodes.some((node) => node.type === Kind.ClassDeclaration || isAnonymousClass(node))) return "class";
  if (nodes.some(({ type }) => type === Kind.FunctionDeclaration)) return "function";
  if (nodes.some(({ type }) => type === Kind.VariableDeclarator)) return "variable";
  return meaning & Meaning.value ? "other" : "type";
}

function removeExportKeyword(file: ParsedFile, statement: Node): TextEdit[] {
  const declaration = unwrapExport(statement);
  const [keyword] = getTokensInRange(file, [statement.range[0], declaration.range[0] + 1]);
  if (declaration === statement || keyword?.value !== "export") return [];
  return [removeRange([keyword.range[0], skipSpaces(file.text, keyword.range[1])])];
}

function findBlockLevelBlocker(file: ParsedFile, block: NamespaceNode): EditBlocker | undefined {
  const [{ name }] = getNamespaceSegments(block);
  const [first] = block.body.body;
  const sharesLine = first?.loc.start.line === block.loc.start.line;
  if (hasErrorSuppression(file, getDeclarationStatement(block), sharesLine ? undefined : /@ts-expect-error/)) {
    const isOneLiner = block.loc.start.line === block.loc.end.line && sharesLine;
    const endsItsLine = /^[ \t;]*(\r|\n|\/\/|$)/.test(file.text.slice(block.range[1], block.range[1] + 80));
    if (!isOneLiner || !endsItsLine) return createEditBlocker("errorSuppression", name, block);
  }
  const prologue = first?.type === Kind.ExpressionStatement ? getStringValue(first.expression) : undefined;
  if (
    first &&
    prologue !== undefined &&
    prologue !== "use strict" &&
    (isPrologue(first) || prologue.startsWith("use "))
  ) {
    return createEditBlocker("blockBound", prologue, first);
  }
  const resource = block.body.body.find(
    (node) => node.type === Kind.VariableDeclaration && node.kind.endsWith("using"),
  );
  if (resource) return createEditBlocker("blockBound", "using", resource);
  const exportList = block.body.body.find((node) => node.type === Kind.ExportNamedDeclaration && !node.declaration);
  return exportList && createEditBlocker("blockBound", "export", exportList);
}

export interface NamespaceOptions {
  /** Also unwrap nested namespaces whose objects are not used. */
  readonly flatten: boolean;
  /** Other files can access the members. */
  readonly isSeenOutside: boolean;
}

export function createNamespaceContainer(
  file: ParsedFile,
  root: Binding,
  options: NamespaceOptions,
): Container | EditBlocker {
  // An interface or type alias of the same name can remain, unless importers access both under that name.
  const blocks = root.declarations.map(({ node }) => node).filter((node) => options.isSeenOutside || !isType(node));
  const [firstBlock = file.ast] = blocks;
  if (!blocks.every(isNamespace)) return createEditBlocker("merged", root.name, firstBlock);
  if (blocks.some(isAmbient)) return createEditBlocker("ambient", root.name, firstBlock);

  const { declared } = getBindings(file);
  const members = new Map<Binding, ContainerMember>();
  const scopes = new Set<LexicalScope>();
  const aliases: TSESTree.TSImportEqualsDeclaration[] = [];
  const objectUses: MemberReference[] = [];
  let earlyRead: EditBlocker | undefined;

  /** `import x = N.x` cannot target a variable, so the uses of the alias become references to the member. */
  function expandAliasReferences(
    references: readonly MemberReference[],
    target: Binding,
    seen = new Set<Node>(),
  ): MemberReference[] {
    return references.flatMap((reference) => {
      const alias = reference.node.parent;
      if (!alias || !isAlias(alias) || hasExportKeyword(alias)) return [reference];
      const binding = declared.get(alias.id);
      if (!binding || isMutable(target) || seen.has(alias)) return [reference];
      if (binding.declarations.length > 1 || binding.uses.some(({ id }) => isExportUse(id))) return [reference];
      if (!aliases.includes(alias)) aliases.push(alias);
      earlyRead ??= findEarlyAliasBlocker(file, binding, target);
      return expandAliasReferences(getBindingReferences(binding), target, seen.add(alias));
    });
  }

  function getBindingReferences({ uses }: Binding): MemberReference[] {
    return uses.map(({ id, scope }) => ({ node: id, scope }));
  }

  const getAccessedMember = (namespace: Binding, { node }: MemberReference): Binding | undefined =>
    namespace.members.get(getParentAccess(node)?.name ?? "");

  function collectMembers(namespace: Binding, references: readonly MemberReference[]): void {
    const qualified = new Map<Binding, MemberReference[]>(
      [...namespace.members.values()].map((member) => [member, []]),
    );
    for (const reference of references) {
      const member = getAccessedMember(namespace, reference);
      if (member)
        qualified.get(member)?.push({ node: reference.node.parent ?? reference.node, scope: reference.scope });
      else objectUses.push(reference);
    }
    for (const block of namespace.blocks) scopes.add(block);
    for (const binding of [...qualified.keys(), ...namespace.blocks.flatMap(({ locals }) => [...locals.values()])]) {
      earlyRead ??= findReopenedBlockBlocker(file, binding);
      const own = expandAliasReferences([...getBindingReferences(binding), ...(qualified.get(binding) ?? [])], binding);
      const nodes = binding.declarations.map(({ node }) => node);
      const isPlainNamespace = !isMerged(binding) && !nodes.some(isAmbient);
      if (options.flatten && isPlainNamespace && own.every((reference) => getAccessedMember(binding, reference))) {
        collectMembers(binding, own);
        continue;
      }
      members.set(binding, {
        name: binding.name,
        containerName: namespace.name,
        meaning: binding.meaning,
        declarations: nodes,
        ids: binding.declarations.map(({ id }) => id),
        references: own,
        isProperty: qualified.has(binding),
        isPublic: qualified.has(binding) && namespace === root,
        kind: getMemberKind(binding),
        isMutable: isMutable(binding),
      });
    }
  }

  const rootUses = root.uses.filter(({ meaning }) => meaning !== Meaning.type);
  collectMembers(root, expandAliasReferences(getBindingReferences({ ...root, uses: rootUses }), root));
  for (const alias of aliases) members.delete(declared.get(alias.id) ?? root);

  const unwrappedNodes = new Set([...scopes].map(({ node }) => node));
  const unwrapped = [...unwrappedNodes].filter(isNamespace);
  const blocker = earlyRead ?? unwrapped.map((block) => findBlockLevelBlocker(file, block)).find(Boolean);
  if (blocker) return blocker;

  const isUnwrappedSegment = (id: Node): boolean =>
    declared.get(id)?.blocks.some((block) => scopes.has(block)) ?? false;
  const membersByStatement = new Map<Node, ContainerMember[]>();
  for (const member of members.values()) {
    for (const statement of member.declarations.map(getDeclarationStatement)) {
      membersByStatement.getOrInsert(statement, []).push(member);
    }
  }

  function rewriteBlock(block: NamespaceNode, isExported: (member: ContainerMember) => boolean): TextEdit[] {
    const statement = getDeclarationStatement(block);
    const isFullyExported = (node: Node): boolean => membersByStatement.get(node)?.every(isExported) ?? false;
    const kept = getNamespaceSegments(block).find((id) => !isUnwrappedSegment(id));
    if (kept) {
      const keywords = isFullyExported(statement) ? "export namespace " : "namespace ";
      return [replaceKeepingComments(file, [statement.range[0], kept.range[0]], keywords)];
    }
    const isEmptied =
      block.body.body.length > 0 && block.body.body.every((inner) => aliases.some((alias) => alias === inner));
    if (isEmptied && getCommentsInRange(file, statement.range).length === 0) return [removeStatement(file, statement)];
    // `stripInternal` checks only the comment directly before a declaration.
    const isInternal = getCommentsBefore(file, statement).some(({ value }) => value.includes("@internal"));
    return [
      ...unwrapDeclaration(file, block),
      ...block.body.body.flatMap((inner) => {
        if (unwrappedNodes.has(unwrapExport(inner))) return [];
        if (!isFullyExported(inner)) return removeExportKeyword(file, inner);
        return isInternal ? [insertText(inner.range[0], "/** @internal */ ")] : [];
      }),
    ];
  }

  return {
    binding: root,
    name: root.name,
    nodes: blocks,
    members: [...members.values()],
    scopes,
    objectUses,
    aliases,
    restructure: (_getMemberName, isExported) => [
      ...unwrapped.flatMap((block) => rewriteBlock(block, isExported)),
      ...aliases.map((alias) => removeStatement(file, alias)),
    ],
  };
}
