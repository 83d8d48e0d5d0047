import { getImportOrigin } from "../modules/imports.ts";
import { getParentAccess, resolveBinding, getDottedPath, findStaticMembers, findThisUses } from "../names/access.ts";
import { getBindings } from "../names/bindings.ts";
import { getVariableInitializer } from "../names/variables.ts";
import { isFunction, Kind, type Node, type ParsedFile, walkTree, skipTypeWrappers } from "../tree.ts";

export type ImportPredicate = (specifier: string, name: string) => boolean;

/** Resolves `name` or `module.name` to the imported export. The return value of a call is named `name.()`. */
function resolveImportedValue(file: ParsedFile, value: Node): { specifier: string; name: string } | undefined {
  if (value.type === Kind.CallExpression) {
    const callee = resolveImportedValue(file, value.callee);
    return callee && { ...callee, name: `${callee.name}.()` };
  }
  const { root, names } = getDottedPath(value);
  const declaration = getBindings(file).uses.get(root)?.binding?.declarations[0]?.node;
  const imported = declaration && getImportOrigin(declaration);
  return (
    imported && { ...imported, name: (imported.name === "*" ? names.slice(1) : names.with(0, imported.name)).join(".") }
  );
}

function isBound(value: Node): boolean {
  const callee = value.type === Kind.CallExpression ? value.callee : undefined;
  return callee?.type === Kind.MemberExpression && getParentAccess(callee.object)?.name === "bind";
}

function resolveDeclarations(file: ParsedFile, name: Node): Node[] {
  const own = resolveBinding(file, name)?.declarations.map(({ node }) => node);
  if (own || name.type !== Kind.MemberExpression) return own ?? [];
  const owners = resolveBinding(file, name.object)?.declarations ?? [];
  return owners.flatMap(({ node }) => findStaticMembers(node, getParentAccess(name.object)?.name));
}

const contents = new WeakMap<Node, Record<"functions" | "mentioned", Node[]>>();

/**
 * Returns the functions in `source` and the declarations that it references. Cached, because the members of a namespace
 * often reference the same declarations.
 */
function getNodeContents(file: ParsedFile, source: Node): Record<"functions" | "mentioned", Node[]> {
  const cached = contents.get(source);
  if (cached) return cached;
  const found = { functions: [] as Node[], mentioned: [] as Node[] };
  walkTree(file, source, (node) => {
    if (node.type === Kind.ClassBody || node.type === Kind.TSModuleDeclaration || isBound(node)) return false;
    if (isFunction(node)) found.functions.push(node);
    found.mentioned.push(...resolveDeclarations(file, node));
    return true;
  });
  contents.set(source, found);
  return found;
}

/**
 * Returns every function that `expression` contains or transitively references and, if it is a call, its imported
 * arguments.
 */
function findReachableFunctions(file: ParsedFile, expression: Node): Node[] {
  const sources = new Set([expression]);
  for (const source of sources)
    for (const declaration of getNodeContents(file, source).mentioned) sources.add(declaration);
  const callArguments = expression.type === Kind.CallExpression && !isBound(expression) ? expression.arguments : [];
  return [
    ...[...sources].flatMap((source) => getNodeContents(file, source).functions),
    ...callArguments.filter((argument) => resolveImportedValue(file, argument)),
  ];
}

/** Returns the nodes from which the declaration or expression `node` gets its value. */
function getValueSources(file: ParsedFile, node: Node): Node[] {
  switch (node.type) {
    case Kind.VariableDeclarator:
    case Kind.PropertyDefinition: {
      const value = getVariableInitializer(node);
      // The receiver of an object literal's methods is that object, unless they are destructured.
      const isObject = value !== null && skipTypeWrappers(value).type === Kind.ObjectExpression;
      const isPattern = node.type === Kind.VariableDeclarator && node.id.type !== Kind.Identifier;
      return value && (isPattern || !isObject) ? [value] : [];
    }
    case Kind.MethodDefinition:
      return [node.value];
    case Kind.TSImportEqualsDeclaration:
      return [node.moduleReference];
    case Kind.ClassDeclaration:
    case Kind.TSModuleDeclaration:
    case Kind.BinaryExpression:
    case Kind.TemplateLiteral:
    case Kind.UnaryExpression:
      return [];
    default: {
      const declarations = resolveDeclarations(file, node);
      return declarations.length > 0 ? declarations : findReachableFunctions(file, node);
    }
  }
}

/**
 * Finds a `this`, or an import that uses `this`, that would observe the receiver if one of `values` were called. Only
 * functions visible in `file` are inspected.
 */
export function findReceiverUse(
  file: ParsedFile,
  values: readonly Node[],
  importUsesThis?: ImportPredicate,
): Node | undefined {
  const pending = new Set(values);
  for (const item of pending) {
    const value = skipTypeWrappers(item);
    const imported = resolveImportedValue(file, value);
    if (imported && importUsesThis?.(imported.specifier, imported.name)) return value;
    const [use] = isFunction(value) ? findThisUses(file, value) : [];
    if (use) return use;
    if (!isFunction(value)) for (const source of getValueSources(file, value)) pending.add(source);
  }
  return undefined;
}
