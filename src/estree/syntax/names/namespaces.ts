import type { TSESTree } from "@typescript-eslint/utils";
import { getAncestorNodes, hasExportKeyword, Kind, type Node, unwrapExport } from "../tree.ts";

export type NamespaceNode = TSESTree.TSModuleDeclaration & {
  id: TSESTree.Identifier | TSESTree.TSQualifiedName;
  body: TSESTree.TSModuleBlock;
};

/** `declare global` and `declare module "x"` share the node type, and are not namespaces. */
export function isNamespace(node: Node): node is NamespaceNode {
  return node.type === Kind.TSModuleDeclaration && node.kind !== "global" && node.id.type !== Kind.Literal;
}

function splitEntityName(name: Node): TSESTree.Identifier[] {
  if (name.type === Kind.TSQualifiedName) return [name.left, name.right].flatMap(splitEntityName);
  return name.type === Kind.Identifier ? [name] : [];
}

/** Returns the identifiers of `namespace A.B.C`. */
export function getNamespaceSegments(namespace: NamespaceNode): [TSESTree.Identifier, ...TSESTree.Identifier[]] {
  return splitEntityName(namespace.id) as [TSESTree.Identifier, ...TSESTree.Identifier[]];
}

export function getDottedNamespaceName(namespace: NamespaceNode): string {
  return getNamespaceSegments(namespace)
    .map(({ name }) => name)
    .join(".");
}

export function isAmbient(node: Node): boolean {
  return [node, ...getAncestorNodes(node)].some((outer) => "declare" in outer && outer.declare);
}

/** Whether the compiler emits an object for `namespace`. `erasableSyntaxOnly` rejects exactly these namespaces. */
export function isInstantiated(namespace: NamespaceNode, includesConstEnums = true): boolean {
  return namespace.body.body.map(unwrapExport).some((statement) => {
    if (isNamespace(statement)) return isInstantiated(statement, includesConstEnums);
    if (statement.type === Kind.TSImportEqualsDeclaration) return hasExportKeyword(statement);
    if (statement.type === Kind.TSEnumDeclaration && statement.const) return includesConstEnums;
    return statement.type !== Kind.TSInterfaceDeclaration && statement.type !== Kind.TSTypeAliasDeclaration;
  });
}

/** Whether the node is an interface, a type alias or an overload signature. */
export function isTypeOrSignature({ type }: Node): boolean {
  return (
    type === Kind.TSInterfaceDeclaration || type === Kind.TSTypeAliasDeclaration || type === Kind.TSDeclareFunction
  );
}

/** Whether the compiler emits no code for `declaration`, whether or not it is ambient. */
export function isErasedDeclaration(declaration: Node): boolean {
  return isTypeOrSignature(declaration) || (isNamespace(declaration) && !isInstantiated(declaration));
}

/** Returns the namespaces that `erasableSyntaxOnly` rejects, among `namespace` and its nested namespaces. */
export function findNonErasableNamespaces(namespace: NamespaceNode, preservesConstEnums: boolean): NamespaceNode[] {
  if (namespace.declare || !isInstantiated(namespace, preservesConstEnums)) return [];
  const inner = namespace.body.body.map(unwrapExport).filter(isNamespace);
  return [namespace, ...inner.flatMap((each) => findNonErasableNamespaces(each, preservesConstEnums))];
}
