import type { TSESTree } from "@typescript-eslint/utils";
import { getParentAccess, isWritten, getKeyName, getDottedPath } from "../names/access.ts";
import { getBindings } from "../names/bindings.ts";
import { getTemplateNames } from "../text/sections.ts";
import { isFunction, Kind, type Node, type ParsedFile } from "../tree.ts";
import { hasModuleSyntax, isExported } from "./exports.ts";

/** An export that the code reads from a module. `isCalled` means that it is called without arguments. */
export interface RequiredExport {
  readonly name: string;
  readonly isCalled: boolean;
}

/** What an expression evaluates to: a promise of the module, the module object, or a value derived from an export. */
type ValueKind = "promise" | "module" | "value";

const isTopType = (type: Node | undefined): boolean =>
  type?.type === Kind.TSAnyKeyword || type?.type === Kind.TSUnknownKeyword;

function getCallOfCallee(callee: Node): TSESTree.CallExpression | undefined {
  const { parent } = callee;
  return parent?.type === Kind.CallExpression && parent.callee === callee ? parent : undefined;
}

/** Whether the context of `node` accepts a value of any type. */
function isAnyTypeAccepted(file: ParsedFile, node: Node): boolean {
  const { parent } = node;
  switch (parent?.type) {
    case Kind.ExpressionStatement:
      return true;
    case Kind.UnaryExpression:
      return parent.operator === "void" || parent.operator === "typeof";
    case Kind.TSAsExpression:
    case Kind.TSTypeAssertion:
      return isTopType(parent.typeAnnotation);
    case Kind.CallExpression: {
      const { root, names } = getDottedPath(parent.callee);
      return (
        /^console\.(log|info|warn|error|debug)$/.test(names.join(".")) && !getBindings(file).uses.get(root)?.binding
      );
    }
    default:
      return false;
  }
}

/** Whether the resolved value of `promise` is unused, or used only where any type is accepted. */
function isResultDiscarded(file: ParsedFile, promise: Node): boolean {
  if (promise.parent?.type === Kind.AwaitExpression) return isAnyTypeAccepted(file, promise.parent);
  const access = getParentAccess(promise);
  const call =
    access && (access.name === "catch" || access.name === "finally") ? getCallOfCallee(access.node) : undefined;
  return call ? isResultDiscarded(file, call) : isAnyTypeAccepted(file, promise);
}

function getReturningFunction(node: Node): Node | undefined {
  const { parent } = node;
  if (parent?.type === Kind.ArrowFunctionExpression && parent.body === node) return parent;
  const body = parent?.type === Kind.ReturnStatement ? parent.parent : undefined;
  // Only the last statement qualifies: `noImplicitReturns` accepts an earlier `return` only if its type is `any`.
  return body?.type === Kind.BlockStatement && body.body.at(-1) === parent ? body.parent : undefined;
}

/**
 * Returns the exports that the code reads from the module that `load` evaluates to. Returns `undefined` if the code may
 * depend on their types, since only the type checker could then validate it.
 */
export function getRequiredExports(
  file: ParsedFile,
  load: Node,
  valueKind: "promise" | "module",
): RequiredExport[] | undefined {
  const requiredExports: RequiredExport[] = [];
  const visited = new Set<Node>();
  const ignoredCallbacks = new Set<Node | undefined>();

  function traceExport(node: Node, name: string): boolean {
    const call = getCallOfCallee(node);
    requiredExports.push({ name, isCalled: call !== undefined });
    if (call) return call.arguments.length === 0 && !call.typeArguments && traceValue(call, "value");
    return traceValue(node, "value");
  }

  function tracePattern(pattern: Node, valueKind: ValueKind, exportName?: string): boolean {
    if ("typeAnnotation" in pattern && pattern.typeAnnotation?.type === Kind.TSTypeAnnotation)
      return isTopType(pattern.typeAnnotation.typeAnnotation);
    if (pattern.type === Kind.ObjectPattern && valueKind === "module") {
      return pattern.properties.every((property) => {
        const name = property.type === Kind.Property ? getKeyName(property.key, property.computed) : undefined;
        if (name === undefined || !property.value) return false;
        requiredExports.push({ name, isCalled: false });
        return tracePattern(property.value, "value", name);
      });
    }
    const binding = getBindings(file).declared.get(pattern);
    if (binding?.declarations.length !== 1 || isExported(binding)) return false;
    // Other scripts and a component's markup can reference top-level bindings, and those references are not in this
    // tree.
    if (!binding.scope.upper && (!hasModuleSyntax(file) || getTemplateNames(file).has(binding.name))) return false;
    return binding.uses.every(({ id }) =>
      exportName === undefined ? traceValue(id, valueKind) : traceExport(id, exportName),
    );
  }

  function traceThenCall(call: TSESTree.CallExpression): boolean {
    const [callback] = call.arguments;
    if (!callback || !isFunction(callback) || call.typeArguments) return false;
    if (!callback.returnType && isResultDiscarded(file, call)) ignoredCallbacks.add(callback);
    const parameter = callback.params.find((each) => each.type !== Kind.Identifier || each.name !== "this");
    return !parameter || tracePattern(parameter, "module");
  }

  function traceValue(node: Node, valueKind: ValueKind): boolean {
    const { parent } = node;
    if (isWritten(node) || visited.has(node)) return false;
    visited.add(node);
    if (isAnyTypeAccepted(file, node) || ignoredCallbacks.has(getReturningFunction(node))) return true;
    if (parent?.type === Kind.AwaitExpression)
      return traceValue(parent, valueKind === "promise" ? "module" : valueKind);
    if (parent?.type === Kind.VariableDeclarator)
      return parent.parent.kind === "const" && tracePattern(parent.id, valueKind);
    const access = getParentAccess(node);
    if (!access || valueKind === "value") return false;
    if (valueKind === "module") return traceExport(access.node, access.name);
    const call = access.name === "then" ? getCallOfCallee(access.node) : undefined;
    return call ? traceThenCall(call) : isResultDiscarded(file, node);
  }

  return traceValue(load, valueKind) ? requiredExports : undefined;
}
