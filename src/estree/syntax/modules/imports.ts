import type { TSESTree } from "@typescript-eslint/utils";
import { getKeyName, getDottedPath } from "../names/access.ts";
import { getBindings } from "../names/bindings.ts";
import { getTopLevelStatements } from "../text/sections.ts";
import {
  getAncestorNodes,
  Kind,
  getSpecifierName,
  type Node,
  type ParsedFile,
  memoizePerFile,
  getStringValue,
  unwrapExport,
  skipTypeWrappers,
} from "../tree.ts";
import { getConstantInitializer } from "./path-parts.ts";
import { MOCK_CALLS } from "../../../tools/queries.ts";

/** The calls that a test runner hoists above the imports. */
export const HOISTED_CALLS = MOCK_CALLS.filter(({ isHoisted }) => isHoisted).map(({ name }) => name);

/** Whether `use` is in a mock factory whose test runner allows the variable only because its name matches a pattern. */
export function isInMockFactory(use: Node): boolean {
  if (use.type !== Kind.Identifier) return false;
  const callees = MOCK_CALLS.filter(({ factoryVariables }) => factoryVariables?.test(use.name)).map(({ name }) => name);
  const isMockCall = (node: Node): boolean =>
    node.type === Kind.CallExpression && callees.includes(getDottedPath(node.callee).names.join("."));
  return callees.length > 0 && [...getAncestorNodes(use)].some(isMockCall);
}

/** Returns the module specifier of an import, an `import x = require()` or a re-export. */
export function getModuleSpecifier(statement: Node): string | undefined {
  const node = unwrapExport(statement);
  switch (node.type) {
    case Kind.ImportDeclaration:
    case Kind.ExportAllDeclaration:
    case Kind.ExportNamedDeclaration:
      return node.source?.value;
    case Kind.TSImportEqualsDeclaration:
      return node.moduleReference.type === Kind.TSExternalModuleReference
        ? getStringValue(node.moduleReference.expression)
        : undefined;
    default:
      return undefined;
  }
}

/** Returns the module specifiers of `file`, partitioned by whether their statement is type-only. */
export function getSpecifierSamples(file: ParsedFile): { values: string[]; types: string[] } {
  const samples = { values: [] as string[], types: [] as string[] };
  for (const statement of getTopLevelStatements(file)) {
    const names: readonly Node[] = "specifiers" in statement ? statement.specifiers : [];
    const isType = isTypeOnly(statement) || (names.length > 0 && names.every(isTypeOnly));
    const specifier = getModuleSpecifier(statement);
    if (specifier !== undefined) samples[isType ? "types" : "values"].push(specifier);
  }
  return samples;
}

export function isReExport(statement: Node): boolean {
  return (
    statement.type === Kind.ExportAllDeclaration ||
    (statement.type === Kind.ExportNamedDeclaration && !!statement.source)
  );
}

export function isImport(statement: Node): boolean {
  return getModuleSpecifier(statement) !== undefined && !isReExport(statement);
}

export function isAlias(node: Node): node is TSESTree.TSImportEqualsDeclaration {
  return node.type === Kind.TSImportEqualsDeclaration && node.moduleReference.type !== Kind.TSExternalModuleReference;
}

/** Whether `statement` is `import type` or `export type`, which load no module under any compiler options. */
export function isTypeOnly(statement: Node): boolean {
  const node = unwrapExport(statement);
  return ("importKind" in node && node.importKind === "type") || ("exportKind" in node && node.exportKind === "type");
}

export function isPrologue(statement: Node): boolean {
  return statement.type === Kind.ExpressionStatement && typeof statement.directive === "string";
}

/** Returns the module specifier and export name that `declaration` imports. `name` is `*` for the whole module. */
export function getImportOrigin(declaration: Node): { specifier: string; name: string } | undefined {
  switch (declaration.type) {
    case Kind.ImportSpecifier:
    case Kind.ImportDefaultSpecifier:
    case Kind.ImportNamespaceSpecifier: {
      const implicitName = declaration.type === Kind.ImportDefaultSpecifier ? "default" : "*";
      const name = declaration.type === Kind.ImportSpecifier ? getSpecifierName(declaration.imported) : implicitName;
      return { specifier: getModuleSpecifier(declaration.parent) ?? "", name };
    }
    case Kind.TSImportEqualsDeclaration: {
      const specifier = getModuleSpecifier(declaration);
      return specifier === undefined ? undefined : { specifier, name: "*" };
    }
    default:
      return undefined;
  }
}

const isNodeModuleApi = (specifier: string | undefined): boolean =>
  specifier === "module" || specifier === "node:module";

function getFirstDeclaration(file: ParsedFile, name: Node): { id: Node; node: Node } | undefined {
  return getBindings(file).uses.get(name)?.binding?.declarations[0];
}

function isNodeModuleApiValue(file: ParsedFile, expression: Node, seen: Set<Node>): boolean {
  const node = skipTypeWrappers(expression);
  if (seen.has(node)) return false;
  seen.add(node);
  if (node.type === Kind.AwaitExpression) return isNodeModuleApiValue(file, node.argument, seen);
  if (node.type === Kind.ImportExpression) return isNodeModuleApi(getStringValue(node.source));
  if (node.type === Kind.CallExpression) return isNodeModuleApi(node.arguments[0] && getStringValue(node.arguments[0]));
  const declaration = getFirstDeclaration(file, node)?.node;
  if (declaration?.type !== Kind.VariableDeclarator)
    return isNodeModuleApi(declaration && getImportOrigin(declaration)?.specifier);
  return declaration.init !== null && isNodeModuleApiValue(file, declaration.init, seen);
}

function isCreateRequire(file: ParsedFile, callee: Node): boolean {
  if (callee.type === Kind.MemberExpression) {
    return (
      getDottedPath(callee).names.at(-1) === "createRequire" && isNodeModuleApiValue(file, callee.object, new Set())
    );
  }
  const declaration = getFirstDeclaration(file, callee);
  if (!declaration) return false;
  const property = declaration.id.parent;
  if (property?.type === Kind.Property) {
    return (
      getKeyName(property.key, property.computed) === "createRequire" && isNodeModuleApiValue(file, callee, new Set())
    );
  }
  const imported = getImportOrigin(declaration.node);
  return imported?.name === "createRequire" && isNodeModuleApi(imported.specifier);
}

const containsCreateRequire = memoizePerFile((file) => file.text.includes("createRequire"));

const NON_FUNCTION_TYPES = new Set<string>([
  Kind.Literal,
  Kind.TemplateLiteral,
  Kind.BinaryExpression,
  Kind.UnaryExpression,
  Kind.ObjectExpression,
  Kind.ArrayExpression,
]);

function canBeCallback(file: ParsedFile, argument: Node): boolean {
  const value = skipTypeWrappers(getConstantInitializer(file, skipTypeWrappers(argument)) ?? argument);
  return !NON_FUNCTION_TYPES.has(value.type) && !(value.type === Kind.Identifier && value.name === "undefined");
}

/** Whether `call` calls Node's `require`. AMD's `require`, which takes an array and a callback, does not match. */
export function isRequireCall(file: ParsedFile, call: TSESTree.CallExpression): boolean {
  const callee = skipTypeWrappers(call.callee);
  // Fast path: skip the scope analysis for calls that cannot be `require`.
  const isCandidate = containsCreateRequire(file) || (callee.type === Kind.Identifier && callee.name === "require");
  const [path, secondArgument] = call.arguments;
  if (!isCandidate || !path || path.type === Kind.ArrayExpression) return false;
  return !(secondArgument && canBeCallback(file, secondArgument)) && isRequire(file, callee);
}

/** Whether `callee` is the global `require` or a result of `createRequire`, and not an unrelated local of that name. */
export function isRequire(file: ParsedFile, callee: Node): boolean {
  if (callee.type === Kind.CallExpression) return isCreateRequire(file, skipTypeWrappers(callee.callee));
  if (callee.type !== Kind.Identifier) return false;
  const node = getFirstDeclaration(file, callee)?.node;
  const isAmbient =
    node?.type === Kind.VariableDeclarator
      ? node.parent.declare
      : node?.type === Kind.TSDeclareFunction && node.declare;
  if (!node || isAmbient) return callee.name === "require";
  const value = node.type === Kind.VariableDeclarator && node.init ? skipTypeWrappers(node.init) : undefined;
  return value?.type === Kind.CallExpression && isCreateRequire(file, skipTypeWrappers(value.callee));
}
