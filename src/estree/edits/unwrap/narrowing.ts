import {
  getAccessChain,
  isUnaffectedByNarrowing,
  isCompared,
  isInNarrowingTest,
} from "../../syntax/evaluation/inference-uses.ts";
import { isNarrowedByInitialiser, isNullish, getVariableShape } from "../../syntax/evaluation/unions.ts";
import { isCalled, isInType, isWritten, getDottedPath } from "../../syntax/names/access.ts";
import {
  getTypeAnnotation,
  getVariableInitializer,
  type Variable,
  type VariableNode,
  getVariables,
} from "../../syntax/names/variables.ts";
import {
  getAncestorNodes,
  containsRange,
  hasExportKeyword,
  isFunction,
  Kind,
  type Node,
  type ParsedFile,
  memoizePerFile,
} from "../../syntax/tree.ts";
import { type EditBlocker, createEditBlocker } from "../blockers.ts";
import { insertText, type TextEdit } from "../../../text/text-edits.ts";
import type { Container } from "./container.ts";

/*
 * The compiler narrows a variable within one flow container, and per access path (`N.x` or `x`). Unwrapping merges flow
 * containers and access paths: `const mode: Mode = "dev"` is then narrowed to "dev", and `mode === "prod"` becomes an
 * error. This module does not compute the narrowed types. It requires that any newly narrowed read ignores narrowing.
 */

const isDeclaredFunction = (node: Node): boolean =>
  node.type === Kind.FunctionDeclaration ||
  (node.type === Kind.MethodDefinition && node.parent.parent.type === Kind.ClassDeclaration) ||
  (node.type === Kind.PropertyDefinition && !node.static);

/** Returns the enclosing functions, and possibly the file, whose narrowing applies to `node` after unwrapping. */
function getFlowContainers(node: Node): Node[] {
  const outer = [...getAncestorNodes(node)];
  const end = outer.findIndex(isDeclaredFunction);
  return outer
    .slice(0, end < 0 ? undefined : end + 1)
    .filter((each) => isFunction(each) || !each.parent || each === outer[end]);
}

/** Finds the enclosing namespace block or static property, which is a flow container only until it is unwrapped. */
const findUnwrappableBlock = (node: Node): Node | undefined =>
  [...getAncestorNodes(node)].find(
    (outer) => outer.type === Kind.TSModuleBlock || (outer.type === Kind.PropertyDefinition && outer.static),
  );

const isProperty = (declaration: VariableNode | undefined): boolean =>
  declaration?.type === Kind.PropertyDefinition ||
  (!!declaration && hasExportKeyword(declaration) && findUnwrappableBlock(declaration) !== undefined);

const getAccessPath = (node: Node): string =>
  (getDottedPath(node).root.type === Kind.Identifier ? "" : "this.") + getDottedPath(node).names.join(".");

const isOnlyAssigned = (node: Node): boolean =>
  isWritten(node) &&
  node.parent?.type !== Kind.UpdateExpression &&
  !(node.parent?.type === Kind.AssignmentExpression && node.parent.operator !== "=");

/** A `read`, and the `source` (initialiser, assignment or condition) that would newly narrow it. */
interface NarrowingChange {
  readonly variable: Variable;
  readonly source: Node;
  readonly read: Node;
  /** The initialiser already narrows another read, which may rely on that. */
  readonly isRelied: boolean;
}

function findVariableChanges(file: ParsedFile, variable: Variable): NarrowingChange[] {
  const { name, declaration, references } = variable;
  const isMember = isProperty(declaration);
  if (!isMember && new Set([declaration ?? [], references].flat().map(findUnwrappableBlock)).size < 2) return [];
  const value = declaration && isNarrowedByInitialiser(file, declaration) ? getVariableInitializer(declaration) : null;
  const isConstant = declaration?.type === Kind.VariableDeclarator && declaration.parent.kind === "const";
  const isSingle = !!declaration && getVariableShape(file, declaration) === "single";
  const getChainEnd = (node: Node): Node => getAccessChain(node).end;
  const narrowers = references.filter(
    (node) => isWritten(getChainEnd(node)) || isInNarrowingTest(file, getChainEnd(node)),
  );
  const sources = [...(value ? [value] : []), ...narrowers].map((node) => ({
    ...{ node, flow: getFlowContainers(node)[0], block: findUnwrappableBlock(node) },
    accessPath: node !== value ? getAccessPath(node) : declaration?.type === Kind.VariableDeclarator ? name : "",
    member: node === value ? undefined : getAccessChain(node).names[0],
  }));
  let isRelied = false;
  const changes = references.flatMap((read) => {
    if (sources.length === 0 || isOnlyAssigned(read)) return [];
    const flows = getFlowContainers(read);
    const block = findUnwrappableBlock(read);
    const accessPath = getAccessPath(read);
    const { names } = getAccessChain(read);
    const earlier = sources.filter(
      ({ node, flow = node, member }) =>
        node.range[1] <= read.range[0] && flows.includes(flow) && (!isSingle || (!!member && member === names[0])),
    );
    const isKnown = (source: (typeof sources)[number]): boolean =>
      source.accessPath === accessPath &&
      source.block === block &&
      (!isMember || source.flow === flows[0] || (isConstant && accessPath === name));
    isRelied ||= earlier.some((source) => source.node === value && isKnown(source));
    const isDereferenced = (depth: number): boolean => names.length > depth || isCalled(getChainEnd(read));
    const isPlain = ({ node }: { node: Node }): boolean =>
      isUnaffectedByNarrowing(file, read) &&
      // `undefined` and `never` have no properties.
      (node === value
        ? !isNullish(node) || !isDereferenced(0)
        : !isDereferenced(isWritten(getChainEnd(node)) ? getAccessChain(node).names.length : 0)) &&
      // An assignment resets a narrowing that the code may rely on.
      !(isWritten(getChainEnd(node)) && earlier.some(isKnown));
    return earlier
      .filter((source) => !isKnown(source) && !isPlain(source))
      .slice(0, 2)
      .map(({ node }) => ({ source: node, read }));
  });
  return changes.map((change) => ({ ...change, variable, isRelied }));
}

const getFileChanges = memoizePerFile((file) =>
  getVariables(file).flatMap((variable) => findVariableChanges(file, variable)),
);

function findContainerChanges(file: ParsedFile, { nodes, members }: Container): NarrowingChange[] {
  const isInside = (node: Node | undefined): boolean =>
    !!node && nodes.some(({ range }) => containsRange(range, node.range));
  return getFileChanges(file).filter(({ variable: { declaration }, source, read }) =>
    isInside(declaration) && isProperty(declaration) ? members.length > 0 : isInside(source) || isInside(read),
  );
}

/**
 * Finds the variables whose initialisers would newly narrow a read, unless an existing read relies on that narrowing.
 */
export function findNewlyNarrowedVariables(file: ParsedFile, container: Container): VariableNode[] {
  const declarations = findContainerChanges(file, container).flatMap(
    ({ variable: { declaration }, source, isRelied }) => {
      if (!declaration || source !== getVariableInitializer(declaration)) return [];
      // Code does not rely on narrowing to a nullish initial value, or to the initial value of an unannotated variable.
      return !isRelied || isNullish(source) || !getTypeAnnotation(declaration) ? declaration : [];
    },
  );
  return [...new Set(declarations)];
}

/**
 * Detects a read that an assignment would newly narrow, and from which an export may infer its type. The compiler
 * reports no error for that.
 */
export function findDeclaredTypeBlocker(file: ParsedFile, container: Container): EditBlocker | undefined {
  const isRewritten = (read: Node): boolean =>
    container.members.some(({ references }) => references.some(({ node }) => node === read));
  const isInferredFrom = (node: Node): boolean =>
    node.type === Kind.ExportDefaultDeclaration || (node.type === Kind.VariableDeclarator && !getTypeAnnotation(node));
  const change = findContainerChanges(file, container).find(
    ({ variable, source, read }) =>
      (!isProperty(variable.declaration) || isRewritten(read)) &&
      isWritten(getAccessChain(source).end) &&
      getFlowContainers(source)[0] === file.ast &&
      !isCompared(read) &&
      [...getAncestorNodes(read)].some(isInferredFrom),
  );
  return change && createEditBlocker("narrowedExport", change.variable.name, change.read);
}

/**
 * As a variable, `let x = null` or `const x = []` gets its type from later assignments, and is an error in a closure.
 */
function hasEvolvingType(declaration: Node, isMutable: boolean): boolean {
  if (declaration.type !== Kind.VariableDeclarator && declaration.type !== Kind.PropertyDefinition) return false;
  const value = getVariableInitializer(declaration);
  if (getTypeAnnotation(declaration)) return false;
  // An uninitialised static property gets its type from the assignments in the class's static blocks.
  if (!value) return declaration.type === Kind.PropertyDefinition;
  return value.type === Kind.ArrayExpression ? value.elements.length === 0 : isMutable && isNullish(value);
}

/** Detects a variable whose inferred or narrowed type may change when `container` is unwrapped. */
export function findNarrowingBlocker(
  file: ParsedFile,
  container: Container,
  checksEvolvingTypes: boolean,
): EditBlocker | undefined {
  for (const { name, declarations, isProperty, isMutable } of checksEvolvingTypes ? container.members : []) {
    const evolving = isProperty && declarations.find((node) => hasEvolvingType(node, isMutable));
    if (evolving) return createEditBlocker("typeChange", name, evolving);
  }
  for (const {
    name,
    declarations: [node],
    references,
    isMutable,
  } of container.members) {
    // `prefer-const` would convert it to a constant, which may have a literal type.
    const mayBecomeConstant =
      isMutable && node?.type === Kind.PropertyDefinition && node.value?.type !== Kind.CallExpression;
    const compared = mayBecomeConstant && references.find((reference) => isCompared(reference.node));
    if (compared && !references.some((reference) => isWritten(reference.node)))
      return createEditBlocker("typeChange", name, compared.node);
  }
  const [change] = findContainerChanges(file, container);
  return change && createEditBlocker("typeChange", change.variable.name, change.read);
}

const canBeUndefined = (type: Node): boolean =>
  type.type === Kind.TSUnionType
    ? type.types.some(canBeUndefined)
    : /^TS(Undefined|Any|Unknown|Void)Keyword$/.test(type.type);

/**
 * The reads that would fail definite assignment analysis after unwrapping. The compiler skips that analysis for
 * properties, and for variables of another flow container.
 */
const getPossiblyUnassignedReads = memoizePerFile((file) =>
  getVariables(file).flatMap(({ name, declaration, references }) => {
    if (!declaration || declaration.definite) return [];
    const type = getTypeAnnotation(declaration);
    const value = getVariableInitializer(declaration);
    const isStatic = declaration.type === Kind.PropertyDefinition;
    if (
      (type ? canBeUndefined(type) : !value) ||
      (isStatic ? declaration.optional || value : declaration.parent.declare)
    )
      return [];
    // A `var` may be declared in a block that did not run.
    const isDefinitelyAssigned = ({ range }: Node): boolean =>
      !!value &&
      range[0] > declaration.range[1] &&
      (isStatic ||
        /^(Program|TSModuleBlock|Export\w+)$/.test(declaration.parent.parent.type) ||
        containsRange(declaration.parent.parent.range, range));
    const [declaringFlow] = getFlowContainers(declaration);
    const isNeverAssigned = !value && !references.some(isWritten);
    const isImmediatelyInvoked = (node: Node): boolean => isFunction(node) && isCalled(node);
    const read = references.find(
      (node) =>
        !(
          isDefinitelyAssigned(node) ||
          isOnlyAssigned(node) ||
          isInType(node) ||
          node.parent?.type === Kind.TSNonNullExpression
        ) &&
        (isNeverAssigned || getFlowContainers(node).find((flow) => !isImmediatelyInvoked(flow)) === declaringFlow) &&
        (isProperty(declaration) || findUnwrappableBlock(node) !== findUnwrappableBlock(declaration)),
    );
    return read ? { name, declaration, read } : [];
  }),
);

function findUnassignedReads(file: ParsedFile, { nodes }: Container): ReturnType<typeof getPossiblyUnassignedReads> {
  return getPossiblyUnassignedReads(file).filter(({ declaration, read }) =>
    nodes.some(
      ({ range }) =>
        containsRange(range, declaration.range) || (!isProperty(declaration) && containsRange(range, read.range)),
    ),
  );
}

const canBeMarked = ({ members }: Container, declaration: VariableNode): boolean =>
  !getVariableInitializer(declaration) && members.some(({ declarations }) => declarations.includes(declaration));

export function findUnassignedBlocker(file: ParsedFile, container: Container): EditBlocker | undefined {
  const found = findUnassignedReads(file, container).find(({ declaration }) => !canBeMarked(container, declaration));
  return found && createEditBlocker("typeChange", found.name, found.read);
}

/** Adds `!`, as in `let x!: T`, to the members that would otherwise fail definite assignment analysis. */
export function addDefiniteAssertions(file: ParsedFile, container: Container): TextEdit[] {
  return findUnassignedReads(file, container).flatMap(({ declaration }) => {
    const colon = canBeMarked(container, declaration) ? getTypeAnnotation(declaration)?.parent : undefined;
    return colon ? insertText(colon.range[0], "!") : [];
  });
}
