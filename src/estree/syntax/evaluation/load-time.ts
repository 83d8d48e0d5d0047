import { getImportOrigin } from "../modules/imports.ts";
import {
  getParentAccess,
  resolveMemberChain,
  isCalled,
  isInType,
  findStaticMembers,
  getThisOwner,
} from "../names/access.ts";
import { type Binding, getBindings } from "../names/bindings.ts";
import { isNameDefinition } from "../names/function-names.ts";
import { getMetadataNames } from "../names/metadata.ts";
import { isNamespace } from "../names/namespaces.ts";
import { getTopLevelStatements } from "../text/sections.ts";
import { getTokenText } from "../text/tokens.ts";
import {
  getChildNodes,
  type FunctionNode,
  isFunction,
  Kind,
  type Node,
  type ParsedFile,
  memoizePerFile,
  walkTree,
  skipTypeWrappers,
  getOutermostWrapper,
} from "../tree.ts";

/** Maps each identifier or `this` evaluated at load time to the offset of the top-level code that evaluates it. */
export type LoadTimes = ReadonlyMap<Node, number>;

const isName = ({ type }: Node): boolean =>
  type === Kind.Identifier || type === Kind.JSXIdentifier || type === Kind.ThisExpression;

/** Returns the children that are evaluated when `node` is evaluated. */
function getEvaluatedChildren(file: ParsedFile, node: Node): Node[] {
  if (isFunction(node)) {
    const isMethod = node.parent.type === Kind.MethodDefinition;
    return isMethod ? node.params.flatMap((parameter) => parameter.decorators) : [];
  }
  if ("declare" in node && node.declare) return [];
  switch (node.type) {
    case Kind.TSInterfaceDeclaration:
    case Kind.TSTypeAliasDeclaration:
    case Kind.TSTypeAnnotation:
    case Kind.TSDeclareFunction:
    case Kind.TSEmptyBodyFunctionExpression:
    case Kind.ExportSpecifier:
      return [];
    case Kind.PropertyDefinition:
    case Kind.AccessorProperty:
      return getChildNodes(file, node).filter((child) => node.static || child !== node.value);
    default:
      return getChildNodes(file, node);
  }
}

/** Visits the nodes that are evaluated as part of `root`. Skips function bodies. */
export function walkEvaluated(file: ParsedFile, root: Node, visit: (node: Node) => unknown): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    for (const child of getEvaluatedChildren(file, node).reverse()) pending.push(child);
  }
}

function isInvoked(node: Node): boolean {
  const outer = getOutermostWrapper(node);
  const access = getParentAccess(outer);
  if (access) return (access.name === "call" || access.name === "apply") && isCalled(access.node);
  return isCalled(outer) || (outer.parent?.type === Kind.NewExpression && outer.parent.callee === outer);
}

/** Returns the functions and field initializers that run when `declaration` is called or constructed. */
export function getInvokedBodies(declaration: Node): Node[] {
  const node =
    declaration.type === Kind.VariableDeclarator && declaration.init ? skipTypeWrappers(declaration.init) : declaration;
  if (isFunction(node)) return [node];
  if (node.type !== Kind.ClassDeclaration && node.type !== Kind.ClassExpression) return [];
  return node.body.body.flatMap((member): Node[] => {
    if (member.type === Kind.MethodDefinition) return member.kind === "constructor" ? [member.value] : [];
    return member.type === Kind.PropertyDefinition && !member.static && member.value ? [member.value] : [];
  });
}

/**
 * Returns the load times in top-level code, namespace bodies, static class members and the functions that these call
 * directly.
 */
export const getCertainLoadTimes = memoizePerFile((file): LoadTimes => {
  const { uses } = getBindings(file);
  const times = new Map<Node, number>();
  const visited = new Set<Node>();
  const calls: Node[] = [];

  function getCalledBodies(node: Node): Node[] {
    if (isFunction(node)) return isInvoked(node) ? [node] : [];
    const binding = uses.get(node)?.binding;
    if (!binding) return [];
    const target = resolveMemberChain(node, binding);
    const declarations = target.binding.declarations.filter(({ id, node }) => !isParameter(id, node));
    if (isInvoked(target.node)) return declarations.flatMap(({ node }) => getInvokedBodies(node));
    const access = getParentAccess(target.node);
    if (!access || !isInvoked(access.node)) return [];
    return declarations
      .flatMap(({ node }) => findStaticMembers(node, access.name))
      .flatMap((member) => (member.type === Kind.MethodDefinition ? [member.value] : []));
  }

  function recordEvaluation(root: Node, time: number | undefined, until = Infinity): void {
    walkEvaluated(file, root, (node) => {
      if (node.range[0] >= until) return false;
      if (isName(node) && !isInType(node) && !times.has(node)) times.set(node, time ?? node.range[0]);
      calls.push(...getCalledBodies(node));
      if (time !== undefined) return true;
      for (let body = calls.pop(); body; body = calls.pop()) {
        if (visited.has(body)) continue;
        visited.add(body);
        if (!isFunction(body)) recordEvaluation(body, node.range[0]);
        else if (!body.generator) recordEvaluation(body.body, node.range[0], findFirstSuspension(file, body));
      }
      return true;
    });
  }

  for (const statement of getTopLevelStatements(file)) recordEvaluation(statement, undefined);
  return times;
});

function isParameter(id: Node, declaration: Node): boolean {
  return isFunction(declaration) && declaration.id !== id;
}

/**
 * Returns the offset at which `callee` first awaits, or `Infinity`. The code after it runs once every script has
 * loaded.
 */
function findFirstSuspension(file: ParsedFile, callee: FunctionNode): number {
  let suspension = Infinity;
  if (!callee.async) return suspension;
  walkEvaluated(file, callee.body, (node) => {
    if (node.type === Kind.AwaitExpression) suspension = Math.min(suspension, node.range[1]);
    if (node.type === Kind.ForOfStatement && node.await) suspension = Math.min(suspension, node.right.range[1]);
  });
  return suspension;
}

/** Node types that can call a function, or pass one to code that calls it. */
const CALLING_NODE_TYPES = new Set<string>([
  Kind.CallExpression,
  Kind.NewExpression,
  Kind.TaggedTemplateExpression,
  Kind.AssignmentExpression,
  Kind.AwaitExpression,
  Kind.Decorator,
  Kind.ForOfStatement,
  Kind.JSXElement,
  Kind.SpreadElement,
]);

/** Whether the file may define getters or conversion methods, so that reading a value can run code. */
export const canReadsRunCode = memoizePerFile((file) =>
  / get [\w$#["]|(?<!\.) (toString|valueOf) | Symbol \. \w+ \]/.test(getTokenText(file)),
);

const canInstancesAccessStatics = memoizePerFile((file) => /\. constructor | new \. target /.test(getTokenText(file)));
const hasCustomInstanceCheck = memoizePerFile((file) => getTokenText(file).includes(" hasInstance "));

/**
 * Whether `node` is an operand as in `x instanceof Box`, `x === Box` or `typeof Box`, which neither calls it nor passes
 * it on.
 */
function isOnlyCompared(file: ParsedFile, node: Node): boolean {
  const { parent } = node;
  if (parent?.type === Kind.UnaryExpression) return parent.operator === "typeof";
  if (parent?.type !== Kind.BinaryExpression) return false;
  return (
    /^[!=]==$/.test(parent.operator) ||
    (parent.operator === "instanceof" && parent.right === node && !hasCustomInstanceCheck(file))
  );
}

/** Returns the declarations whose code is accessible through `node`, an identifier or `this`. */
function getReachableCode(file: ParsedFile, node: Node): Node[] {
  if (node.type === Kind.ThisExpression) {
    const owner = getThisOwner(node);
    const member = owner?.type === Kind.FunctionExpression ? owner.parent : owner;
    return findStaticMembers(member?.parent?.parent, getParentAccess(node)?.name);
  }
  const binding = getBindings(file).uses.get(node)?.binding;
  if (!binding) return [];
  const target = resolveMemberChain(node, binding);
  const outer = getOutermostWrapper(target.node);
  if (isOnlyCompared(file, outer)) return [];
  const isConstructed =
    outer.parent?.type === Kind.NewExpression && outer.parent.callee === outer && !canInstancesAccessStatics(file);
  return target.binding.declarations.flatMap(({ id, node: declaration }) => {
    if (isParameter(id, declaration) || (isConstructed && declaration.type === Kind.TSModuleDeclaration)) return [];
    if (isConstructed && declaration.type === Kind.ClassDeclaration) {
      const instanceMembers = declaration.body.body.filter(
        (member) => member.type !== Kind.StaticBlock && !member.static,
      );
      return [...(declaration.superClass ? [declaration.superClass] : []), ...instanceMembers];
    }
    // A namespace object exposes only its exports, not the other statements of its body.
    if (isNamespace(declaration))
      return declaration.body.body.filter(({ type }) => type === Kind.ExportNamedDeclaration);
    const members = findStaticMembers(declaration, getParentAccess(target.node)?.name);
    return members.length > 0 ? members : [declaration];
  });
}

/**
 * Visits each identifier in `root` and, transitively, in the declarations that they reference. Skips the nodes in
 * `visited`.
 */
function walkReachableCode(file: ParsedFile, root: Node, visited: Set<Node>, visit?: (name: Node) => void): void {
  const pending = [root];
  for (let code = pending.pop(); code; code = pending.pop()) {
    walkTree(file, code, (node) => {
      if (visited.has(node)) return false;
      visited.add(node);
      if (visit) getMetadataNames(node).forEach(visit);
      if (!isName(node) || isInType(node)) return true;
      visit?.(node);
      pending.push(...getReachableCode(file, node));
      return true;
    });
  }
}

/** Returns the bindings that `roots`, or any function in them, can read directly or transitively. */
export function findReachableBindings(file: ParsedFile, roots: readonly Node[]): Set<Binding> {
  const { uses } = getBindings(file);
  const visited = new Set<Node>();
  const reached = new Set<Binding>();
  for (const root of roots) {
    walkReachableCode(file, root, visited, (name) => {
      const binding = uses.get(name)?.binding;
      if (binding) reached.add(binding);
    });
  }
  return reached;
}

const analyzePossibleLoadTimes = memoizePerFile((file) => {
  const { uses } = getBindings(file);
  const times = new Map<Node, number>();
  const importCalls = new Map<string, number>();
  const visited = new Set<Node>();
  function recordLoadTime(name: Node, time: number): void {
    if (!times.has(name)) times.set(name, time);
  }
  function recordPossibleCall(name: Node, time: number): void {
    recordLoadTime(name, time);
    const declaration = uses.get(name)?.binding?.declarations[0]?.node;
    const specifier = declaration && getImportOrigin(declaration)?.specifier;
    if (specifier !== undefined && !importCalls.has(specifier)) importCalls.set(specifier, time);
  }

  for (const statement of getTopLevelStatements(file)) {
    walkEvaluated(file, statement, (node) => {
      if (isNameDefinition(node)) return false;
      const [time] = node.range;
      for (const name of getMetadataNames(node)) recordLoadTime(name, time);
      if (CALLING_NODE_TYPES.has(node.type) || (canReadsRunCode(file) && uses.has(node))) {
        walkReachableCode(file, node, visited, (name) => {
          recordPossibleCall(name, time);
        });
      } else if (isName(node) && !isInType(node)) recordLoadTime(node, time);
      return true;
    });
  }
  return { times, importCalls };
});

/**
 * Like `getCertainLoadTimes`, but assumes that a call invokes every function that is passed to it or reachable from it.
 */
export const getPossibleLoadTimes = (file: ParsedFile): LoadTimes => analyzePossibleLoadTimes(file).times;

/** Maps each import specifier to the first offset at which the file may call into that module. */
export const getImportCallTimes = (file: ParsedFile): ReadonlyMap<string, number> =>
  analyzePossibleLoadTimes(file).importCalls;

const getNodesReachableFromExports = memoizePerFile((file): ReadonlySet<Node> => {
  const visited = new Set<Node>();
  for (const statement of getTopLevelStatements(file)) {
    if (/^(TS)?Export/.test(statement.type)) walkReachableCode(file, statement, visited);
  }
  return visited;
});

/** Whether calling an export of `file` can evaluate the identifier `name`. */
export function isReachableFromExports(file: ParsedFile, name: Node): boolean {
  return getNodesReachableFromExports(file).has(name);
}
