import { isFunction, Kind, type Node, getStringValue, skipTypeWrappers } from "../tree.ts";
import { getDottedPath } from "./access.ts";

/** Whether `expression` is a function whose `name` is inferred from the variable or key that it is assigned to. */
export function isAnonymousFunction(expression: Node | null | undefined): boolean {
  const inner = expression && skipTypeWrappers(expression);
  return !!inner && isFunction(inner) && !inner.id;
}

/** Whether `node` is `Object.defineProperty(f, "name", { value: "…" })`, which neither calls nor stores `f`. */
export function isNameDefinition(node: Node | undefined): boolean {
  if (node?.type !== Kind.CallExpression) return false;
  const [target, key, descriptor] = node.arguments;
  return (
    target?.type === Kind.Identifier &&
    descriptor?.type === Kind.ObjectExpression &&
    descriptor.properties.every(
      (property) => property.type === Kind.Property && property.value.type === Kind.Literal,
    ) &&
    getStringValue(key ?? node) === "name" &&
    getDottedPath(node.callee).names.join(".") === "Object.defineProperty"
  );
}
