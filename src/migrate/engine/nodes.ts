import { forEachNode, getInnerExpression } from "../../compiler/nodes.ts";
import type { FileLocation } from "./outcome.ts";
import ts from "../../compiler/typescript.cjs";

export function getNodeLocation(node: ts.Node): FileLocation {
  const source = node.getSourceFile();
  return { file: source.fileName, line: source.getLineAndCharacterOfPosition(node.getStart()).line + 1 };
}

/** Returns the symbol that `id` references. For the shorthand `{ name }` this is the variable, not the property. */
export function getReferencedSymbol(checker: ts.TypeChecker, id: ts.Identifier): ts.Symbol | undefined {
  const { parent } = id;
  if (ts.isShorthandPropertyAssignment(parent) && parent.name === id)
    return checker.getShorthandAssignmentValueSymbol(parent);
  if (ts.isExportSpecifier(parent) && !parent.parent.parent.moduleSpecifier)
    return checker.getExportSpecifierLocalTargetSymbol(parent);
  return checker.getSymbolAtLocation(id);
}

export function findThisContainer(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(
    node.parent,
    (outer) =>
      (ts.isFunctionLike(outer) && !ts.isArrowFunction(outer)) ||
      ts.isPropertyDeclaration(outer) ||
      ts.isClassStaticBlockDeclaration(outer),
  );
}

/** Returns `declaration` if it is a function with a body, or else the function that initializes it. */
export function getDeclaredFunction(declaration: ts.Node): ts.FunctionLikeDeclaration | undefined {
  const initializer =
    ts.isVariableDeclaration(declaration) ||
    ts.isPropertyAssignment(declaration) ||
    ts.isPropertyDeclaration(declaration)
      ? declaration.initializer
      : undefined;
  const node = getInnerExpression(initializer ?? declaration);
  return ts.isFunctionLike(node) && "body" in node && node.body ? node : undefined;
}

/** Returns the nodes of `source` that contain `position`, outermost first. */
export function getNodesAtPosition(source: ts.SourceFile, position: number): ts.Node[] {
  const nodes: ts.Node[] = [];
  forEachNode(source, (node) => node.pos <= position && position < node.end && nodes.push(node));
  return nodes;
}
