import type { TSESTree } from "@typescript-eslint/utils";
import { Kind, type Node, memoizePerFile } from "../tree.ts";
import { getParentAccess, resolveMemberChain, findStaticMembers } from "./access.ts";
import { resolveAliasBinding, type Binding, getBindings } from "./bindings.ts";
import { findMemberThisUses } from "./static-classes.ts";

export type VariableNode = TSESTree.VariableDeclarator | TSESTree.PropertyDefinition;

/** A variable, static property, parameter, import or global. */
export interface Variable {
  readonly name: string;
  /** `undefined` unless the file has a variable declarator or property definition for it. */
  readonly declaration: VariableNode | undefined;
  /** All references in source order, in any form: `x`, `N.x`, `this.x` or an alias. */
  readonly references: readonly Node[];
}

export function getVariableInitializer(declaration: VariableNode): Node | null {
  return declaration.type === Kind.VariableDeclarator ? declaration.init : declaration.value;
}

export function getTypeAnnotation(declaration: VariableNode): Node | undefined {
  return (declaration.type === Kind.VariableDeclarator ? declaration.id : declaration).typeAnnotation?.typeAnnotation;
}

function resolveAliasChain(name: Node, start: Binding): { node: Node; binding: Binding } {
  const found = resolveMemberChain(name, start);
  const target = resolveAliasBinding(found.binding);
  return target ? resolveAliasChain(found.node, target) : found;
}

export const getVariables = memoizePerFile((file): Variable[] => {
  const variables = new Map<Binding | Node | string, Variable & { references: Node[] }>();
  function addReference(
    key: Binding | Node | string,
    name: string,
    declaration: VariableNode | undefined,
    node: Node,
  ): void {
    const variable = variables.getOrInsertComputed(key, () => ({ name, declaration, references: [] }));
    variable.references.push(node);
  }
  function addStatic(owner: Node, object: Node): void {
    const access = getParentAccess(object);
    const [member] = findStaticMembers(owner, access?.name);
    if (access && member?.type === Kind.PropertyDefinition) addReference(member, access.name, member, access.node);
  }

  const { uses, declared } = getBindings(file);
  for (const use of uses.values()) {
    if (!use.binding) {
      addReference(use.id.name, use.id.name, undefined, use.id);
      continue;
    }
    const { node, binding } = resolveAliasChain(use.id, use.binding);
    const nodes = binding.declarations.map((declaration) => declaration.node);
    const owner = nodes.find(({ type }) => type === Kind.ClassDeclaration);
    const declarator = nodes.find((other) => other.type === Kind.VariableDeclarator);
    if (owner) addStatic(owner, node);
    else if (nodes[0]?.type !== Kind.TSEnumDeclaration) addReference(binding, binding.name, declarator, node);
  }
  for (const { parent } of declared.keys()) {
    if (parent?.type !== Kind.ClassDeclaration) continue;
    const statics = parent.body.body.filter((member) => member.type === Kind.StaticBlock || member.static);
    for (const self of statics.flatMap((member) => findMemberThisUses(file, member))) addStatic(parent, self);
  }
  for (const { references } of variables.values()) references.sort((a, b) => a.range[0] - b.range[0]);
  return [...variables.values()];
});
