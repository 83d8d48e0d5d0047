import { isEditBlocker } from "../../../../estree/edits/blockers.ts";
import { createContainer } from "../../../../estree/edits/unwrap/unwrap.ts";
import type { FoundUsage } from "../../../../analysis/graph/find-usages.ts";
import { type Binding, Meaning } from "../../../../estree/syntax/names/bindings.ts";
import { findMemberThisUses } from "../../../../estree/syntax/names/static-classes.ts";
import { Kind, type Node } from "../../../../estree/syntax/tree.ts";
import { getNodesAtPosition } from "../../../engine/nodes.ts";
import type ts from "../../../../compiler/typescript.cjs";
import type { ModuleAnalysis } from "./module-analysis.ts";

/** Returns the declaration in the compiler's AST whose name is the ESTree node `name`. */
export const findCompilerDeclaration = (source: ts.SourceFile, name: Node | undefined): ts.Node =>
  getNodesAtPosition(source, name?.range[0] ?? 0).at(-2) ?? source;
/**
 * Finds a usage of a namespace or class that a module namespace object cannot support, because that object is read-only
 * and orders its keys differently. `hasOtherKeys` means that the replacement has additional keys, and `setters` lists
 * the members that remain assignable.
 */
export function findUnsupportedObjectUse(
  module: ModuleAnalysis,
  binding: Binding,
  { hasOtherKeys = false, setters = new Set<string>() } = {},
): FoundUsage | undefined {
  const { tree, file: declaringFile } = module;
  const container = createContainer(tree, binding, false);
  const members = isEditBlocker(container) ? [] : container.members;
  const names = new Set([
    ...binding.members.keys(),
    ...members.filter(({ isPublic }) => isPublic).map(({ name }) => name),
  ]);
  // Unwrapping assumes that `this` in a method is the class, which only holds if the method is called on the class.
  const usesThis = (name: string): boolean | undefined =>
    members
      .find((member) => member.name === name)
      ?.declarations.some((node) => node.type === Kind.MethodDefinition && findMemberThisUses(tree, node).length > 0);

  const values = members.filter(({ isPublic, meaning }) => isPublic && meaning & Meaning.value);
  // A module namespace object has a variable's key even before the variable is assigned.
  const hasUnassignedVariable = values.some(({ declarations }) =>
    declarations.some((node) => node.type === Kind.VariableDeclarator && !node.init),
  );
  // Code that receives a whole barrel can assign the members and observe their order.
  const differsFromModule =
    binding.members.size > 0 && (values.length > 1 || values.some(({ isMutable }) => isMutable));

  function isUsageSupported({ path: [name, ...rest], role, file, line, isIndirect }: FoundUsage): boolean {
    if (isIndirect)
      return !differsFromModule || module.barrelEnumerations.every((enumeration) => enumeration.role === "keysSorted");
    if (/^(type|typeQuery|decoratorMetadata|aliased|augmented)$/.test(role)) return true;
    if (name === undefined)
      return !hasOtherKeys && ((role === "keysSorted" && !hasUnassignedVariable) || role === "compared");
    const isInside =
      file === declaringFile &&
      binding.declarations.some(({ node: { loc } }) => loc.start.line <= line && line <= loc.end.line);
    if (isInside && members.some((member) => member.name === name.replace("#", ""))) return true;
    if (role === "written" && rest.length === 0) return setters.has(name);
    if (!names.has(name)) return name === "*" && !hasOtherKeys;
    return (role === "called" && rest.length === 0) || !usesThis(name);
  }
  return module.getUsages(binding).find((usage) => !isUsageSupported(usage));
}
