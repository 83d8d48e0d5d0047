import type { TSESTree } from "@typescript-eslint/utils";
import { isAlias } from "../../syntax/modules/imports.ts";
import { getParentAccess, isInType } from "../../syntax/names/access.ts";
import { type Binding, getBindings, Meaning } from "../../syntax/names/bindings.ts";
import { isAmbient, isInstantiated, isNamespace, type NamespaceNode } from "../../syntax/names/namespaces.ts";
import { containsRange, Kind, type Node, type ParsedFile, getDeclarationStatement } from "../../syntax/tree.ts";
import { ALIAS_SUBJECT, createEditBlocker, type EditBlocker, isEditBlocker } from "../blockers.ts";
import type { Container, ContainerMember, MemberReference } from "../unwrap/container.ts";
import { createNamespaceContainer } from "../unwrap/namespace-container.ts";

export type NamespaceHost = TSESTree.ClassDeclaration | TSESTree.FunctionDeclaration | TSESTree.TSEnumDeclaration;

/** A member that is a property of the namespace object. Type declarations of the same name are excluded. */
export interface NamespaceValue extends ContainerMember {
  /** The declaration that creates the property. */
  readonly node: Node;
  readonly statement: Node;
  /** Set if `statement` is `const name = …` or `let name = …` with a single declarator. */
  readonly variable: (TSESTree.VariableDeclarator & { init: Node }) | undefined;
}

/** The declarations of a namespace, grouped by how they are rewritten. */
export interface NamespaceContents {
  readonly file: ParsedFile;
  readonly binding: Binding;
  readonly container: Container;
  /** The class, function or enum that the namespace is merged with. */
  readonly host: NamespaceHost | undefined;
  /** The instantiated, non-ambient blocks. */
  readonly blocks: readonly NamespaceNode[];
  /** In the key order of the namespace object. */
  readonly values: readonly NamespaceValue[];
  /** The declarations in `blocks` that are not exported. */
  readonly locals: readonly ContainerMember[];
  /** The statements that remain in a type-only namespace. */
  readonly types: ReadonlySet<Node>;
  readonly typeReferences: readonly MemberReference[];
}

export const isUnqualified = ({ node }: MemberReference): boolean =>
  node.type === Kind.Identifier || node.type === Kind.JSXIdentifier;

export function getReferenceMeaning(node: Node): number {
  if (!isInType(node)) return Meaning.value;
  let whole = node;
  for (let access = getParentAccess(whole); access; access = getParentAccess(whole)) whole = access.node;
  if (!/^TS(TypeReference|InterfaceHeritage|ClassImplements)$/.test(whole.parent?.type ?? "")) return Meaning.value;
  return whole === node ? Meaning.type : Meaning.namespace;
}

export const isHost = (node: Node): node is NamespaceHost =>
  node.type === Kind.ClassDeclaration || node.type === Kind.FunctionDeclaration || node.type === Kind.TSEnumDeclaration;

export function getInstantiatedBlocks({ declarations }: Binding): NamespaceNode[] {
  return declarations
    .map(({ node }) => node)
    .filter(isNamespace)
    .filter((block) => isInstantiated(block) && !isAmbient(block));
}

function toNamespaceValue(member: ContainerMember): NamespaceValue | undefined {
  const hasDeclarationKind = (kind: Kind): boolean => member.declarations.some(({ type }) => type === kind);
  const isClass = hasDeclarationKind(Kind.ClassDeclaration);
  const declarations = member.declarations.filter((node) =>
    node.type === Kind.TSInterfaceDeclaration
      ? isClass
      : node.type !== Kind.TSTypeAliasDeclaration && !(isNamespace(node) && !isInstantiated(node)),
  );
  const main = declarations.find(({ type }) => !/^TS(Interface|DeclareFunction)/.test(type)) ?? declarations[0];
  if (!main) return undefined;
  const meaning = hasDeclarationKind(Kind.TSEnumDeclaration)
    ? Meaning.any
    : Meaning.value | (isClass ? Meaning.type : 0);
  const isPlain =
    main.type === Kind.VariableDeclarator &&
    declarations.length === 1 &&
    main.parent.declarations.length === 1 &&
    main.id.type === Kind.Identifier &&
    main.init !== null;
  return {
    ...member,
    meaning,
    declarations,
    ids: member.ids.filter(({ range }) => declarations.some((other) => containsRange(other.range, range))),
    references: member.references.filter((reference) => getReferenceMeaning(reference.node) & meaning),
    node: main,
    statement: getDeclarationStatement(main),
    variable: isPlain ? (main as NamespaceValue["variable"]) : undefined,
  };
}

export function analyzeNamespaceContents(file: ParsedFile, binding: Binding): NamespaceContents | EditBlocker {
  const nodes = binding.declarations.map(({ node }) => node);
  const host = nodes.find(isHost);
  const blocks = getInstantiatedBlocks(binding);
  const declared = nodes.find(
    (node) =>
      isAmbient(node) && (isNamespace(node) ? !host && isInstantiated(node) : !/Interface|TypeAlias/.test(node.type)),
  );
  if (declared ?? blocks.length === 0)
    return createEditBlocker("ambient", binding.name, declared ?? nodes[0] ?? file.ast);
  // An import with the same name is allowed, because it can only be a type.
  const other = nodes.find(
    (node) =>
      !isNamespace(node) &&
      !isHost(node) &&
      !/^(TS(Interface|TypeAlias|DeclareF)|Import(Default)?Specifier)/.test(node.type),
  );
  if (other) return createEditBlocker("merged", binding.name, other);

  const declarations = binding.declarations.filter(({ node }) => blocks.some((block) => block === node));
  const container = createNamespaceContainer(
    file,
    { ...binding, declarations },
    { flatten: false, isSeenOutside: false },
  );
  if (isEditBlocker(container)) return container;
  const isInside = (node: Node): boolean => blocks.some(({ range }) => containsRange(range, node.range));
  const members = container.members.filter((member) => member.declarations.some(isInside));
  const values: NamespaceValue[] = [];
  const types = new Set<Node>();
  const typeReferences: MemberReference[] = [];
  for (const member of container.members.filter(({ isProperty }) => isProperty)) {
    const value = member.declarations.some(isInside) ? toNamespaceValue(member) : undefined;
    if (value) values.push(value);
    for (const node of member.declarations)
      if (!value?.declarations.includes(node)) types.add(getDeclarationStatement(node));
    for (const reference of member.references)
      if (!value || !(getReferenceMeaning(reference.node) & value.meaning)) typeReferences.push(reference);
  }

  // `import a = N.b` requires `N` to be a namespace with the member `b`.
  const alias =
    container.aliases[0] ??
    values.find(({ node }) => isAlias(node))?.node ??
    [...container.objectUses, ...values.flatMap(({ references }) => references)]
      .map(({ node }) => findEnclosingAlias(node))
      .find(Boolean);
  if (alias) return createEditBlocker("unsupportedMember", ALIAS_SUBJECT, alias);
  const ambient = values.find(({ kind }) => kind === "ambient");
  if (ambient) return createEditBlocker("ambient", ambient.name, ambient.node);
  const taken = values.find(({ name }) => isBuiltInProperty(host, name));
  if (taken) return createEditBlocker("builtInProperty", taken.name, taken.node);

  values.sort((a, b) => a.node.range[0] - b.node.range[0]);
  const locals = members.filter(({ isProperty }) => !isProperty);
  return {
    file,
    binding,
    container: {
      ...container,
      binding: getBindings(file).declared.get(binding.declarations[0]?.id ?? file.ast) ?? binding,
    },
    host,
    blocks,
    values,
    locals,
    types,
    typeReferences,
  };
}

export function findEnclosingAlias({ parent }: Node): Node | undefined {
  return parent?.type === Kind.TSQualifiedName
    ? findEnclosingAlias(parent)
    : parent && isAlias(parent)
      ? parent
      : undefined;
}

/** Whether `name` is a built-in property of `host`, or of a plain object if `host` is undefined. */
export function isBuiltInProperty(host: Node | undefined, name: string): boolean {
  const isFunction = host !== undefined && host.type !== Kind.TSEnumDeclaration;
  return name === "__proto__" || (isFunction && /^(name|length|prototype|constructor|caller|arguments)$/.test(name));
}
