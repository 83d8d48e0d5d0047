import type ts from "typescript";
import { getCompiler } from "../compiler/compiler.ts";

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  const ts = getCompiler();
  return ts.canHaveModifiers(node) && (ts.getModifiers(node) ?? []).some((modifier) => modifier.kind === kind);
}

export function getBoundIdentifiers(name: ts.BindingName): ts.Identifier[] {
  const ts = getCompiler();
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? getBoundIdentifiers(element.name) : []));
}

export function getDeclaredIdentifiers(statement: ts.Statement): ts.Identifier[] {
  const ts = getCompiler();
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.flatMap(({ name }) => getBoundIdentifiers(name));
  }
  const { name } = statement as { name?: ts.Node };
  return name && ts.isIdentifier(name) && !ts.isNamespaceExportDeclaration(statement) ? [name] : [];
}

export function usesOwnThis(owner: ts.Node): boolean {
  const ts = getCompiler();
  const containsThis = (node: ts.Node): boolean =>
    node.kind === ts.SyntaxKind.ThisKeyword ||
    (!ts.isClassLike(node) &&
      (!ts.isFunctionLike(node) || ts.isArrowFunction(node)) &&
      !!ts.forEachChild(node, containsThis));
  return ts.forEachChild(owner, containsThis) ?? false;
}
