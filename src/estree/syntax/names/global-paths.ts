import { getCertainLoadTimes } from "../evaluation/load-time.ts";
import { isAlias } from "../modules/imports.ts";
import { hasExportKeyword, Kind, type Node, type ParsedFile } from "../tree.ts";
import { getParentAccess, isInType, isWritten, getDottedPath } from "./access.ts";
import { type Binding, getBindings, type LexicalScope, type BindingUse } from "./bindings.ts";

/** Returns the qualified name by which other scripts can reference `binding`, or `undefined` if they cannot. */
function getGlobalPath(binding: Binding): string | undefined {
  const { name, scope } = binding;
  if (!scope.upper) return name;
  const outer = scope.namespace?.members.get(name) === binding ? getGlobalPath(scope.namespace) : undefined;
  return outer === undefined ? undefined : `${outer}.${name}`;
}

export interface GlobalPathUse {
  readonly path: string;
  /** The identifier or member access that resolves to `path`. */
  readonly node: Node;
  /** Defined if this file declares `path`. */
  readonly binding: Binding | undefined;
}

export function isAssigned(node: Node): boolean {
  return isWritten(node) && node.parent?.type === Kind.AssignmentExpression && node.parent.operator === "=";
}

function resolveGlobalRoot(
  { id, scope, binding: own }: BindingUse,
  exists: (path: string) => boolean,
): GlobalPathUse | undefined {
  for (let outer: LexicalScope | undefined = scope; outer; outer = outer.upper) {
    if (own && (outer.locals.get(id.name) === own || outer.namespace?.members.get(id.name) === own)) {
      const path = getGlobalPath(own);
      return path === undefined ? undefined : { path, node: id, binding: own };
    }
    // The exports of the namespace's blocks in other files are also in scope.
    const prefix = outer.namespace && getGlobalPath(outer.namespace);
    if (prefix !== undefined && exists(`${prefix}.${id.name}`))
      return { path: `${prefix}.${id.name}`, node: id, binding: undefined };
  }
  return exists(id.name) ? { path: id.name, node: id, binding: undefined } : undefined;
}

/**
 * Resolves `use` and the member accesses on it to a global value. `exists` tests whether another script declares a
 * path.
 */
export function resolveGlobalUse(use: BindingUse, exists: (path: string) => boolean): GlobalPathUse | undefined {
  return resolveGlobalMembers(resolveGlobalRoot(use, exists), exists);
}

/** Like `resolveGlobalUse`, but also resolves `A.x` to `B.C.x` after `import A = B.C`. */
export function resolveGlobalRead(
  file: ParsedFile,
  use: BindingUse,
  exists: (path: string) => boolean,
): GlobalPathUse | undefined {
  const alias = use.binding?.declarations[0]?.node;
  const root =
    alias && isAlias(alias) ? getBindings(file).uses.get(getDottedPath(alias.moduleReference).root) : undefined;
  const aliased = root && resolveGlobalUse(root, exists);
  if (!aliased || aliased.node.parent !== alias) return resolveGlobalUse(use, exists);
  const found = resolveGlobalMembers({ ...aliased, node: use.id }, exists);
  // The alias target itself is read at the alias declaration, not at this reference.
  return found?.node === use.id ? undefined : found;
}

function resolveGlobalMembers(
  start: GlobalPathUse | undefined,
  exists: (path: string) => boolean,
): GlobalPathUse | undefined {
  let found = start;
  for (let access = found && getParentAccess(found.node); found && access; access = getParentAccess(found.node)) {
    const path: string = `${found.path}.${access.name}`;
    const binding: Binding | undefined = found.binding?.members.get(access.name);
    // An assignment to a member reads its namespace, but not the member.
    if (isAssigned(access.node) || (!binding && !exists(path))) break;
    found = { path, node: access.node, binding };
  }
  return found;
}

function getOutermostAccess(node: Node): Node {
  const access = getParentAccess(node);
  return access ? getOutermostAccess(access.node) : node;
}

/** The compiler elides an alias inside a namespace unless it is exported or used as a value. */
function isElidedAlias(file: ParsedFile, node: Node | undefined): boolean {
  if (!node || !isAlias(node) || hasExportKeyword(node) || node.parent.type === Kind.Program) return false;
  return (
    getBindings(file)
      .declared.get(node.id)
      ?.uses.every(({ id }) => isInType(id)) ?? true
  );
}

/** The compiler constant-folds an enum initializer such as `A = Other.B | 1`, and emits no read. */
function isFoldedIntoEnum({ parent }: Node): boolean {
  const isOperator = parent?.type === Kind.BinaryExpression || parent?.type === Kind.UnaryExpression;
  return isOperator ? isFoldedIntoEnum(parent) : parent?.type === Kind.TSEnumMember;
}

const isExistenceTest = ({ parent }: Node): boolean =>
  parent?.type === Kind.UnaryExpression && parent.operator === "typeof";

/** Returns the value references that a script evaluates at load time, and that other scripts could declare. */
export function getLoadTimeUses(file: ParsedFile): BindingUse[] {
  const { uses } = getBindings(file);
  const read = [...getCertainLoadTimes(file).keys()].flatMap((node) => uses.get(node) ?? []);
  // Code that checks `typeof X` works in either load order.
  const tested = new Set(
    read
      .filter(({ id }) => isExistenceTest(getOutermostAccess(id)))
      .map(({ id }) => file.text.slice(...getOutermostAccess(id).range)),
  );
  const isTested = (node: Node | undefined): boolean =>
    !!node && (tested.has(file.text.slice(...node.range)) || isTested(getParentAccess(node)?.node));
  return read
    .filter(
      ({ id }) => !isElidedAlias(file, getOutermostAccess(id).parent) && !isFoldedIntoEnum(getOutermostAccess(id)),
    )
    .filter(({ id }) => tested.size === 0 || !isTested(id))
    .sort((a, b) => a.id.range[0] - b.id.range[0]);
}

/** Returns the member of the global that `node.member = …` assigns, if any. */
export function getAssignedMember({ path, node, binding }: GlobalPathUse): GlobalPathUse | undefined {
  const access = getParentAccess(node);
  if (!access || !isAssigned(access.node)) return undefined;
  return { path: `${path}.${access.name}`, node: access.node, binding: binding?.members.get(access.name) };
}
