import { getKeyName, getDottedPath } from "../names/access.ts";
import { findReachableBindings } from "../evaluation/load-time.ts";
import { type Binding, getBindings } from "../names/bindings.ts";
import { isErasedDeclaration } from "../names/namespaces.ts";
import { sliceByRange } from "../text/tokens.ts";
import {
  containsRange,
  memoizePerFile,
  Kind,
  getSpecifierName,
  type Node,
  type ParsedFile,
  unwrapExport,
  skipTypeWrappers,
} from "../tree.ts";
import { HOISTED_CALLS, isAlias, isImport, isPrologue, isReExport, isRequireCall } from "./imports.ts";

export interface OrderOptions {
  readonly allowBefore: readonly string[];
  readonly checkRequire: boolean;
}

/** Returns the expression of an expression statement, the initializers of a variable declaration, or else `[null]`. */
function getStatementExpressions(statement: Node): (Node | null)[] {
  const node = unwrapExport(statement);
  if (node.type === Kind.ExpressionStatement) return [node.expression];
  return node.type === Kind.VariableDeclaration ? node.declarations.map(({ init }) => init) : [null];
}

function isAllowedCall(expression: Node, allowed: readonly string[]): boolean {
  const node = skipTypeWrappers(expression);
  if (node.type === Kind.AwaitExpression) return isAllowedCall(node.argument, allowed);
  if (node.type !== Kind.CallExpression) return false;
  const { callee } = node;
  if (callee.type === Kind.MemberExpression && callee.object.type === Kind.CallExpression) {
    // jest.mock("a").mock("b")
    const method = `.${getKeyName(callee.property, callee.computed) ?? ""}`;
    return allowed.some((name) => name.endsWith(method)) && isAllowedCall(callee.object, allowed);
  }
  const { root, names } = getDottedPath(callee);
  return root.type === Kind.Identifier && allowed.includes(names.join("."));
}

/**
 * Returns the `require()` call that `expression` starts with: `require("a")`, `require("a").b`,
 * `require("a")(options)`.
 */
function findLeadingRequire(file: ParsedFile, expression: Node): Node | undefined {
  const node = skipTypeWrappers(expression);
  if (node.type === Kind.MemberExpression) return findLeadingRequire(file, node.object);
  if (node.type !== Kind.CallExpression) return undefined;
  return isRequireCall(file, node) ? node : findLeadingRequire(file, node.callee);
}

/** Returns the `require()` calls of `statement` if it only loads modules, and otherwise an empty array. */
export function getRequireCalls(file: ParsedFile, statement: Node): Node[] {
  const calls = getStatementExpressions(statement).map(
    (expression) => expression && findLeadingRequire(file, expression),
  );
  return calls.every((call) => call != null) ? calls : [];
}

function isCreateRequireCall(expression: Node | null): boolean {
  const node = expression && skipTypeWrappers(expression);
  return node?.type === Kind.CallExpression && getDottedPath(node.callee).names.at(-1) === "createRequire";
}

/**
 * Whether a test runner hoists `statement` above the imports. Any `.mock()` call matches, since `jest` or `vi` may be
 * aliased.
 */
export function isHoistedCall(statement: Node): boolean {
  return getStatementExpressions(statement).some((expression) => {
    const call = expression && skipTypeWrappers(expression);
    if (!call) return false;
    const callee = call.type === Kind.CallExpression ? call.callee : undefined;
    const method = callee?.type === Kind.MemberExpression ? getKeyName(callee.property, callee.computed) : undefined;
    return method === "mock" || isAllowedCall(call, HOISTED_CALLS);
  });
}

const importedNames = new WeakMap<readonly Node[], ReadonlySet<string>>();

function getImportedLocalNames(statements: readonly Node[]): ReadonlySet<string> {
  return importedNames.getOrInsertComputed(
    statements,
    () =>
      new Set(
        statements.map(unwrapExport).flatMap((node) => {
          if (node.type === Kind.ImportDeclaration) return node.specifiers.map(({ local }) => local.name);
          return node.type === Kind.TSImportEqualsDeclaration ? [node.id.name] : [];
        }),
      ),
  );
}

/** Whether `statement` is `export { a }` for an imported `a`, which is equivalent to a re-export. */
export function isExportOfImportedNames(statement: Node, statements: readonly Node[]): boolean {
  if (statement.type !== Kind.ExportNamedDeclaration || statement.source) return false;
  const { specifiers } = statement;
  return (
    specifiers.length > 0 &&
    specifiers.every(({ local }) => getImportedLocalNames(statements).has(getSpecifierName(local)))
  );
}

const getTopLevelDeclarations = memoizePerFile((file) =>
  [...getBindings(file).top.locals.values()]
    .flatMap((binding) => binding.declarations.map(({ id }) => ({ range: id.range, binding })))
    .sort((a, b) => a.range[0] - b.range[0]),
);

export function getDeclaredBindings(file: ParsedFile, { range }: Node): Binding[] {
  return sliceByRange(getTopLevelDeclarations(file), range).map(({ binding }) => binding);
}

/** Returns the variable that `expression` configures: `send` for `send.mockName("a").mockReturnValue(1)` or `send.id = 1`. */
function getConfiguredVariable(expression: Node): Node {
  const node = skipTypeWrappers(expression);
  if (node.type === Kind.AssignmentExpression) return getConfiguredVariable(node.left);
  if (node.type === Kind.MemberExpression) return getConfiguredVariable(node.object);
  const isMethodCall = node.type === Kind.CallExpression && node.callee.type === Kind.MemberExpression;
  return isMethodCall ? getConfiguredVariable(node.callee) : node;
}

/** Returns the `statements` that declare or configure what the factory of a hoisted mock uses, directly or not. */
function findMockDependencies(
  file: ParsedFile,
  statements: readonly Node[],
  allowBefore: readonly string[],
): Set<Node> {
  const mockNames = HOISTED_CALLS.filter((name) => allowBefore.includes(name));
  const mocks = statements.filter((statement) =>
    getStatementExpressions(statement).some((expression) => expression && isAllowedCall(expression, mockNames)),
  );
  if (mocks.length === 0) return new Set();
  const reached = findReachableBindings(file, mocks);
  const declarations = statements.filter(
    (statement) => !isImport(statement) && getDeclaredBindings(file, statement).some((binding) => reached.has(binding)),
  );
  const variables = new Set(declarations.flatMap((statement) => getDeclaredBindings(file, statement)));
  const isUsedByMock = ({ uses }: Binding): boolean =>
    uses.some(({ id }) => [...mocks, ...declarations].some(({ range }) => containsRange(range, id.range)));
  const typesAndConfiguration = statements.filter((statement) => {
    if (statement.type !== Kind.ExpressionStatement)
      return isErasedDeclaration(unwrapExport(statement)) && getDeclaredBindings(file, statement).some(isUsedByMock);
    const binding = getBindings(file).uses.get(getConfiguredVariable(statement.expression))?.binding;
    return binding !== undefined && variables.has(binding);
  });
  return new Set([...declarations, ...typesAndConfiguration]);
}

/** Returns the number of leading `statements` that belong to the import section. */
export function countImportSectionStatements(
  file: ParsedFile,
  statements: readonly Node[],
  options: OrderOptions,
): number {
  const lastImportIndex = statements.findLastIndex(isImport);
  let mockDependencies: ReadonlySet<Node> | undefined;
  const end = statements.findIndex((statement, index) => {
    if (isImport(statement) || isReExport(statement) || isPrologue(statement)) return false;
    if (isAlias(unwrapExport(statement)) || statement.type === Kind.EmptyStatement) return false;
    if (isExportOfImportedNames(statement, statements)) return false;
    const expressions = getStatementExpressions(statement);
    if (options.checkRequire && (getRequireCalls(file, statement).length > 0 || expressions.every(isCreateRequireCall)))
      return false;
    if (expressions.every((expression) => expression && isAllowedCall(expression, options.allowBefore))) return false;
    // Fast path: skip the scope analysis if no import follows.
    if (index > lastImportIndex) return true;
    mockDependencies ??= findMockDependencies(file, statements, options.allowBefore);
    return !mockDependencies.has(statement);
  });
  return end < 0 ? statements.length : end;
}
