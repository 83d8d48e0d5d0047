import { getImportOrigin } from "../modules/imports.ts";
import { getDottedPath } from "../names/access.ts";
import { getBindings } from "../names/bindings.ts";
import { isFunction, Kind, type Node, type ParsedFile, skipTypeWrappers } from "../tree.ts";
import { getInvokedBodies, walkEvaluated } from "./load-time.ts";

/** Matches the names of functions that configure a process or a library, such as `config` and `loadEnvFile`. */
const SETUP_FUNCTION =
  /^(config(ure)?|init(iali[sz]e)?|install|set[uU]p|register|polyfill|stub|loadEnv|chdir)(?![a-z])/;
/** Matches the built-in functions that write to their first argument. */
const MUTATING_FUNCTION = /^(Object|Reflect)\.(assign|set|definePropert(y|ies))$/;

/** Whether other modules can reach `expression`: it is a global, an import, or a member of one. */
function isSharedValue(file: ParsedFile, expression: Node): boolean {
  const node = skipTypeWrappers(expression);
  if (node.type === Kind.MemberExpression) return isSharedValue(file, node.object);
  if (node.type !== Kind.Identifier) return false;
  const binding = getBindings(file).uses.get(node)?.binding;
  return !binding || binding.declarations.some((declaration) => getImportOrigin(declaration.node));
}

function isSharedStateWrite(file: ParsedFile, node: Node): boolean {
  if (node.type === Kind.AssignmentExpression) return isSharedValue(file, node.left);
  if (node.type === Kind.UnaryExpression) return node.operator === "delete" && isSharedValue(file, node.argument);
  if (node.type !== Kind.CallExpression) return false;
  const { root, names } = getDottedPath(node.callee);
  const [target] = node.arguments;
  if (MUTATING_FUNCTION.test(names.join("."))) return !!target && isSharedValue(file, target);
  const outer = node.parent.type === Kind.AwaitExpression ? node.parent : node;
  const isResultUnused = outer.parent.type === Kind.ExpressionStatement;
  return isResultUnused && SETUP_FUNCTION.test(names.at(-1) ?? "") && isSharedValue(file, root);
}

/** Whether `statement`, or a local function that it calls, configures state that a module may read while it loads. */
export function isSetupStatement(file: ParsedFile, statement: Node): boolean {
  const roots = new Set([statement]);
  const evaluatedNodes: Node[] = [];
  for (const root of roots) {
    walkEvaluated(file, root, (node) => {
      evaluatedNodes.push(node);
      if (node.type !== Kind.CallExpression) return;
      const callee = getBindings(file).uses.get(node.callee)?.binding?.declarations[0]?.node ?? node.callee;
      for (const invoked of getInvokedBodies(callee)) if (isFunction(invoked)) roots.add(invoked.body);
    });
  }
  return evaluatedNodes.some((node) => isSharedStateWrite(file, node));
}
