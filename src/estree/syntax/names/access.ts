import {
  getAncestorNodes,
  Kind,
  type Node,
  type ParsedFile,
  getStringValue,
  walkTree,
  getOutermostWrapper,
} from "../tree.ts";
import { type Binding, getBindings, Meaning } from "./bindings.ts";

export interface Access {
  readonly node: Node;
  readonly name: string;
}

/** Returns the access `object.name` that is the parent of `object`, in an expression, a type or a JSX tag. */
export function getParentAccess(object: Node): Access | undefined {
  const node = object.parent;
  if (node?.type === Kind.TSQualifiedName && node.left === object) return { node, name: node.right.name };
  if (node?.type === Kind.JSXMemberExpression && node.object === object) return { node, name: node.property.name };
  if (node?.type !== Kind.MemberExpression || node.object !== object) return undefined;
  const name = getKeyName(node.property, node.computed);
  return name === undefined ? undefined : { node, name };
}

export function getKeyName(key: Node, computed: boolean): string | undefined {
  if (key.type === Kind.PrivateIdentifier) return `#${key.name}`;
  return key.type === Kind.Identifier && !computed ? key.name : getStringValue(key);
}

/** Resolves the longest prefix of `A.B.c` that consists of namespace members declared in this file. `node` is `A`. */
export function resolveMemberChain(node: Node, binding: Binding): { node: Node; binding: Binding } {
  const access = getParentAccess(node);
  const member = access && binding.members.get(access.name);
  // An object that is merged with a type-only namespace may have a property with the same name as one of the types.
  const isReferenced = member && (member.meaning & Meaning.value || access.node.type === Kind.TSQualifiedName);
  return isReferenced ? resolveMemberChain(access.node, member) : { node, binding };
}

/** Splits `a.b.c` into its `names` and the `root` node `a`. */
export function getDottedPath(node: Node): { root: Node; names: string[] } {
  const object =
    node.type === Kind.MemberExpression ? node.object : node.type === Kind.TSQualifiedName ? node.left : undefined;
  const access = object && getParentAccess(object);
  if (!access) return { root: node, names: node.type === Kind.Identifier ? [node.name] : [] };
  const { root, names } = getDottedPath(object);
  return { root, names: [...names, access.name] };
}

/** Resolves an identifier or a qualified name to its binding, if `file` declares it. */
export function resolveBinding(file: ParsedFile, name: Node): Binding | undefined {
  const { root, names } = getDottedPath(name);
  return names
    .slice(1)
    .reduce((binding, member) => binding?.members.get(member), getBindings(file).uses.get(root)?.binding);
}

const staticsByName = new WeakMap<Node, Map<string, Node[]>>();

export function findStaticMembers(container: Node | undefined, name: string | undefined): Node[] {
  if (container?.type !== Kind.ClassDeclaration || name === undefined) return [];
  if (!staticsByName.has(container)) {
    const byName = new Map<string, Node[]>();
    for (const member of container.body.body) {
      const key = "key" in member && member.static ? getKeyName(member.key, member.computed) : undefined;
      if (key !== undefined) byName.getOrInsert(key, []).push(member);
    }
    staticsByName.set(container, byName);
  }
  return staticsByName.get(container)?.get(name) ?? [];
}

export function isWritten(reference: Node): boolean {
  const node = getOutermostWrapper(reference);
  const { parent } = node;
  switch (parent?.type) {
    case Kind.AssignmentExpression:
    case Kind.AssignmentPattern:
    case Kind.ForInStatement:
    case Kind.ForOfStatement:
      return parent.left === node;
    case Kind.UpdateExpression:
    case Kind.ArrayPattern:
    case Kind.RestElement:
      return true;
    case Kind.Property:
      return parent.value === node && parent.parent.type === Kind.ObjectPattern;
    default:
      return isDeleted(reference);
  }
}

export function isDeleted(reference: Node): boolean {
  const { parent } = getOutermostWrapper(reference);
  return parent?.type === Kind.UnaryExpression && parent.operator === "delete";
}

export function isCalled(reference: Node): boolean {
  const node = getOutermostWrapper(reference);
  const { parent } = node;
  if (parent?.type === Kind.TaggedTemplateExpression) return parent.tag === node;
  return parent?.type === Kind.CallExpression && parent.callee === node;
}

/** Whether `reference` is called, constructed or extended, all of which throw for a module namespace object. */
export function isInvoked(reference: Node): boolean {
  const node = getOutermostWrapper(reference);
  const { parent } = node;
  if (parent?.type === Kind.NewExpression) return parent.callee === node;
  return isCalled(node) || (!!parent && "superClass" in parent && parent.superClass === node);
}

/** Whether `reference` is in a type position. */
export function isInType(reference: Node): boolean {
  let node = reference;
  while (node.parent?.type === Kind.TSQualifiedName || node.parent?.type === Kind.MemberExpression) node = node.parent;
  switch (node.parent?.type) {
    case Kind.TSTypeReference:
    case Kind.TSTypeQuery:
    case Kind.TSInterfaceHeritage:
    case Kind.TSClassImplements:
    case Kind.TSPropertySignature:
    case Kind.TSMethodSignature:
    case Kind.TSTypePredicate:
      return true;
    default:
      return false;
  }
}

/** Returns the `this` and `super` nodes that are bound by `owner`: a function, a class field or a static block. */
export function findThisUses(file: ParsedFile, owner: Node): Node[] {
  const found: Node[] = [];
  if (!/\b(this|super)\b/.test(file.text.slice(...owner.range))) return found;
  walkTree(file, owner, (node) => {
    const isThis =
      node.type === Kind.ThisExpression ||
      node.type === Kind.Super ||
      (node.type === Kind.JSXIdentifier && node.name === "this");
    if (isThis && getThisOwner(node) === owner) found.push(node);
  });
  return found;
}

export function getThisOwner(node: Node): Node | undefined {
  let inner = node;
  for (const outer of getAncestorNodes(node)) {
    const { type } = outer;
    if (type === Kind.FunctionDeclaration || type === Kind.FunctionExpression || type === Kind.StaticBlock)
      return outer;
    if ((type === Kind.PropertyDefinition || type === Kind.AccessorProperty) && outer.key !== inner) return outer;
    inner = outer;
  }
  return undefined;
}
