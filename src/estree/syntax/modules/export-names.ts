import type { TSESTree } from "@typescript-eslint/utils";
import { isInType } from "../names/access.ts";
import { getBindings } from "../names/bindings.ts";
import { isAmbient, isErasedDeclaration } from "../names/namespaces.ts";
import { containsRange, getAncestorNodes, getSpecifierName, Kind, type Node, type ParsedFile } from "../tree.ts";
import { isExportUse } from "./exports.ts";
import { getImportExpectations } from "./import-expectations.ts";
import { isTypeOnly } from "./imports.ts";

export interface NamedNode {
  readonly name: string;
  readonly node: Node;
}

/** How a file uses a binding. An "export" may be of a type or of a value. */
export type BindingUsage = "value" | "export" | "type" | "none";

/** Returns the first `BindingUsage` that applies to the binding which `local` declares. */
export function getBindingUsage(file: ParsedFile, local: Node): BindingUsage {
  const uses = getBindings(file).declared.get(local)?.uses ?? [];
  const emittedUses = uses.filter(({ id }) => !isInType(id) && !isTypeOnly(id.parent) && !isTypeOnlyExport(id));
  if (emittedUses.some(({ id }) => !isExportUse(id))) return "value";
  if (emittedUses.length > 0) return "export";
  return uses.length > 0 ? "type" : "none";
}

const isTypeOnlyExport = ({ parent }: Node): boolean =>
  parent?.type === Kind.ExportSpecifier && isTypeOnly(parent.parent);

/** Returns the specifiers and `export default` statements that export a local name without `type`. */
export function findLocalExports({ ast }: ParsedFile): NamedNode[] {
  return ast.body.flatMap((node): NamedNode[] => {
    if (node.type === Kind.ExportDefaultDeclaration && node.declaration.type === Kind.Identifier)
      return [{ name: node.declaration.name, node }];
    if (node.type !== Kind.ExportNamedDeclaration || node.source || isTypeOnly(node)) return [];
    return node.specifiers
      .filter((specifier) => !isTypeOnly(specifier))
      .map((specifier) => ({ name: getSpecifierName(specifier.local), node: specifier }));
  });
}

/** Whether type stripping removes every top-level declaration of `name`, given that `typeImports` get `type`. */
export function isLocalType(file: ParsedFile, name: string, typeImports: ReadonlySet<Node>): boolean {
  const isType = (node: Node): boolean =>
    typeImports.has(node) ||
    isErasedDeclaration(node) ||
    isTypeOnly(node) ||
    (node.parent?.type === Kind.ImportDeclaration && isTypeOnly(node.parent));
  const declarations = getBindings(file).top.locals.get(name)?.declarations ?? [];
  return declarations.length > 0 && declarations.every(({ node }) => isType(node) && !isAmbient(node));
}

function getDeclaredNames(file: ParsedFile, declaration: Node): NamedNode[] {
  if (declaration.type !== Kind.VariableDeclaration)
    return "id" in declaration && declaration.id?.type === Kind.Identifier
      ? [{ name: declaration.id.name, node: declaration.id }]
      : [];
  return declaration.declarations.flatMap(({ id: pattern }): NamedNode[] => {
    if (pattern.type === Kind.Identifier) return [{ name: pattern.name, node: pattern }];
    return [...getBindings(file).top.locals.values()]
      .flatMap(({ declarations }) => declarations)
      .filter(({ id }) => containsRange(pattern.range, id.range))
      .map(({ id }) => ({ name: id.name, node: id }));
  });
}

/** Returns each name that a top-level statement exports, apart from those of `export *` and those marked as types. */
export function findExportedNames(file: ParsedFile): NamedNode[] {
  return file.ast.body.flatMap((node): NamedNode[] => {
    if (isTypeOnly(node)) return [];
    if (node.type === Kind.ExportDefaultDeclaration) return [{ name: "default", node }];
    if (node.type === Kind.ExportAllDeclaration)
      return node.exported ? [{ name: getSpecifierName(node.exported), node: node.exported }] : [];
    if (node.type !== Kind.ExportNamedDeclaration) return [];
    if (node.declaration) return getDeclaredNames(file, node.declaration);
    return node.specifiers.map(({ exported }) => ({ name: getSpecifierName(exported), node: exported }));
  });
}

const CONDITIONAL_NODES = new Set<Node["type"]>([
  Kind.ConditionalExpression,
  Kind.IfStatement,
  Kind.LogicalExpression,
  Kind.SwitchCase,
  Kind.TryStatement,
]);

/** Whether `node` is evaluated only under a condition, or with an error handler. */
export const isInBranch = (node: Node): boolean =>
  getAncestorNodes(node).some(({ type }) => CONDITIONAL_NODES.has(type));

/** Returns the first read of each member of `import * as`, except the members whose existence the file tests. */
export function findRequiredMembers(file: ParsedFile, { local }: TSESTree.ImportNamespaceSpecifier): NamedNode[] {
  const isTested = ({ parent }: Node): boolean =>
    parent?.type === Kind.BinaryExpression && /^(in|[!=]==?)$/.test(parent.operator);
  const uses = getBindings(file).declared.get(local)?.uses ?? [];
  if (uses.some(({ id }) => isTested(id))) return [];
  return [...getImportExpectations(file, local).members]
    .filter(([, node]) => !isTested(node))
    .map(([name, node]) => ({ name, node }));
}
