import { getParentAccess, isInType, isInvoked, isWritten, getKeyName } from "../names/access.ts";
import { getBindings } from "../names/bindings.ts";
import { Kind, type Node, type ParsedFile, getOutermostWrapper } from "../tree.ts";

/** The runtime requirements that a file has for an imported value. */
export interface ImportExpectations {
  /** The first reference that calls, constructs or extends the value. */
  readonly invocation: Node | undefined;
  /** Maps each member that is read without an existence check to its first read. */
  readonly members: ReadonlyMap<string, Node>;
  /** Whether the file reads `default`, which shows that it accounts for Node's CommonJS interop. */
  readonly readsDefault: boolean;
}

function isExistenceChecked(node: Node): boolean {
  const { parent } = node;
  if (parent?.type === Kind.LogicalExpression) return parent.left === node;
  if (parent?.type === Kind.UnaryExpression) return parent.operator === "typeof" || parent.operator === "!";
  if (parent?.type === Kind.IfStatement || parent?.type === Kind.ConditionalExpression) return parent.test === node;
  return !!parent && "optional" in parent && parent.optional === true && parent.range[0] === node.range[0];
}

function getMemberReads(use: Node): { name: string | undefined; node: Node; isUnconditional: boolean }[] {
  const outer = getOutermostWrapper(use);
  const access = getParentAccess(outer);
  if (access)
    return [
      { ...access, isUnconditional: outer === use && !isExistenceChecked(access.node) && !isWritten(access.node) },
    ];
  const pattern = outer.parent?.type === Kind.VariableDeclarator ? outer.parent.id : undefined;
  return (pattern?.type === Kind.ObjectPattern ? pattern.properties : [])
    .filter((node) => node.type === Kind.Property)
    .map((node) => ({
      name: getKeyName(node.key, node.computed),
      node,
      isUnconditional: outer === use && node.value.type !== Kind.AssignmentPattern,
    }));
}

export function getImportExpectations(file: ParsedFile, local: Node): ImportExpectations {
  const uses = (getBindings(file).declared.get(local)?.uses ?? []).map(({ id }) => id).filter((id) => !isInType(id));
  const reads = uses.flatMap(getMemberReads);
  const checkedNames = new Set(reads.filter(({ isUnconditional }) => !isUnconditional).map(({ name }) => name));
  const members = new Map<string, Node>();
  for (const { name, node } of reads)
    if (name !== undefined && !checkedNames.has(name) && !members.has(name)) members.set(name, node);
  return {
    invocation: uses.find(
      (id) => isInvoked(id) || id.parent.type === Kind.JSXOpeningElement || id.parent.type === Kind.Decorator,
    ),
    members,
    readsDefault: reads.some(({ name }) => name === "default"),
  };
}
