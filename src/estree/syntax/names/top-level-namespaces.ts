import { getTopLevelStatements } from "../text/sections.ts";
import { Kind, type Node, type ParsedFile, unwrapExport } from "../tree.ts";
import { type Binding, getBindings } from "./bindings.ts";
import { isInstantiated, isNamespace, type NamespaceNode, getNamespaceSegments } from "./namespaces.ts";

export interface AllowedNamespaceOptions {
  readonly allowMerged: boolean;
  readonly allowTypeOnly: boolean;
  readonly allowDeclarations: boolean;
}

export function getOutermostNamespaces(file: ParsedFile): NamespaceNode[] {
  return getTopLevelStatements(file).map(unwrapExport).filter(isNamespace);
}

export function isMerged({ declarations }: Binding): boolean {
  return declarations.some(({ node }) => !isNamespace(node));
}

/** Whether `block` has the types of JSX, which the compiler looks up only in a namespace. It may be exported as `JSX`. */
export function isJsxNamespace(block: NamespaceNode): boolean {
  const isIntrinsicElements = (node: Node): boolean =>
    (node.type === Kind.TSInterfaceDeclaration || node.type === Kind.TSTypeAliasDeclaration) &&
    node.id.name === "IntrinsicElements";
  const isNamedJsx = getNamespaceSegments(block).at(-1)?.name === "JSX";
  return (isNamedJsx || block.body.body.map(unwrapExport).some(isIntrinsicElements)) && !isInstantiated(block);
}

/** Returns the names of the enclosing namespaces, outermost first, followed by the binding's own name. */
export function getBindingPath({ name, scope }: Binding): string[] {
  return scope.namespace ? [...getBindingPath(scope.namespace), name] : [name];
}

/**
 * Whether the binding is a value merged with namespaces that emit no code. No other syntax nests types under a value's
 * name, and the fix for a merged namespace produces this form.
 */
function isTypeNamespaceOfValue({ declarations }: Binding): boolean {
  const blocks = declarations.map(({ node }) => node).filter(isNamespace);
  const hasOwnValue = declarations.some(({ node }) =>
    /^(Class|Function|TSEnum)Declaration$|^VariableDeclarator$/.test(node.type),
  );
  return hasOwnValue && blocks.every((block) => block.declare || !isInstantiated(block));
}

/** Groups the `blocks` that satisfy `test` by their binding. */
export function groupNamespacesByBinding(
  file: ParsedFile,
  test: (block: NamespaceNode, binding: Binding) => boolean,
  blocks = getOutermostNamespaces(file),
): Map<Binding, NamespaceNode[]> {
  const found = new Map<Binding, NamespaceNode[]>();
  for (const block of blocks) {
    const binding = getBindings(file).declared.get(getNamespaceSegments(block)[0]);
    if (binding && test(block, binding))
      found
        .set(binding, found.get(binding) ?? [])
        .get(binding)
        ?.push(block);
  }
  return found;
}

/**
 * Returns the namespaces that `options` disallow in a module. `allowMerged` does not exempt a block for which
 * `isRejected` is true.
 */
export function findDisallowedNamespaces(
  file: ParsedFile,
  options: AllowedNamespaceOptions,
  isRejected: (block: NamespaceNode) => boolean,
): Map<Binding, NamespaceNode[]> {
  // Filtering these out first avoids the scope analysis for a file that has no other namespaces.
  const isAllowed = (block: NamespaceNode): boolean =>
    (options.allowDeclarations && block.declare) || (options.allowTypeOnly && !isInstantiated(block));
  return groupNamespacesByBinding(
    file,
    (block, binding) =>
      !isMerged(binding) || (options.allowMerged ? isRejected(block) : !isTypeNamespaceOfValue(binding)),
    getOutermostNamespaces(file).filter((block) => !isAllowed(block)),
  );
}

/** Returns the names of the functions and classes declared in `blocks`, including nested namespaces. */
export function collectFunctionNames(blocks: readonly Node[]): string[] {
  return blocks.map(unwrapExport).flatMap((node) => {
    if (isNamespace(node)) return collectFunctionNames(node.body.body);
    const isFunctionOrClass = node.type === Kind.FunctionDeclaration || node.type === Kind.ClassDeclaration;
    return isFunctionOrClass && node.id ? [node.id.name] : [];
  });
}
