import type { TSESTree } from "@typescript-eslint/utils";
import { Kind, type Node, type ParsedFile, memoizePerFile, getOutermostWrapper } from "../tree.ts";
import { resolveMemberChain, findThisUses } from "./access.ts";
import { getBindings } from "./bindings.ts";
import { isAmbient } from "./namespaces.ts";

/** Returns the `this` expressions of the static `member`, which refer to the class. */
export function findMemberThisUses(file: ParsedFile, member: TSESTree.ClassElement): Node[] {
  return findThisUses(file, member.type === Kind.MethodDefinition ? member.value : member);
}

function isUsedAsClass(reference: Node): boolean {
  const node = getOutermostWrapper(reference);
  const { parent } = node;
  switch (parent?.type) {
    case Kind.NewExpression:
      return parent.callee === node;
    case Kind.ClassDeclaration:
    case Kind.ClassExpression:
      return parent.superClass === node;
    case Kind.CallExpression:
      // `extends mixin(Base)`
      return parent.callee !== node && isUsedAsClass(parent);
    case Kind.TSInstantiationExpression:
      return isUsedAsClass(parent);
    default:
      return false;
  }
}

const getBindingsUsedAsClass = memoizePerFile((file) => {
  const targets = [...getBindings(file).uses.values()].flatMap(({ id, binding }) =>
    binding ? [resolveMemberChain(id, binding)] : [],
  );
  return new Set(targets.filter(({ node }) => isUsedAsClass(node)).map(({ binding }) => binding));
});

function isUndecoratedStatic(member: TSESTree.ClassElement): boolean {
  if (member.type === Kind.StaticBlock) return true;
  const parameters = member.type === Kind.MethodDefinition ? member.value.params : [];
  const isDecorated = [member, ...parameters].some((node) => "decorators" in node && node.decorators.length > 0);
  return member.static && !isDecorated;
}

/**
 * Whether `node` has only static members and is never instantiated or extended in `file`, so that it acts as a
 * namespace.
 */
export function isStaticOnlyClass(file: ParsedFile, node: TSESTree.ClassDeclaration): boolean {
  const members = node.body.body;
  // ESLint's default parser omits `decorators` and `implements`.
  const { decorators = [], implements: interfaces = [] } = node as Partial<TSESTree.ClassDeclaration>;
  if (node.superClass || decorators.length > 0 || interfaces.length > 0 || isAmbient(node)) return false;
  if (!members.every(isUndecoratedStatic) || members.every(({ type }) => type === Kind.StaticBlock)) return false;
  const binding = node.id ? getBindings(file).declared.get(node.id) : undefined;
  const hasInstanceMembers = binding?.declarations.some(({ node }) => node.type === Kind.TSInterfaceDeclaration);
  if (hasInstanceMembers || (binding && getBindingsUsedAsClass(file).has(binding))) return false;
  return !members.some((member) => findMemberThisUses(file, member).some(isUsedAsClass));
}
