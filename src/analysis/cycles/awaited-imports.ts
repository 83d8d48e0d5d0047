import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getDottedName, getInnerExpression } from "../../compiler/nodes.ts";
import { forEachEvaluated } from "../scripts/load-time.ts";
import type { Names } from "./names.ts";
import { getUnconditionalChild } from "./steps.ts";

/** Returns the body of the top-level function `name`. */
function findFunctionBody(source: ts.SourceFile, name: string): ts.Node | undefined {
  const ts = getCompiler();
  const declarations = source.statements.flatMap((statement): readonly ts.NamedDeclaration[] => {
    if (ts.isFunctionDeclaration(statement)) return statement.body ? [statement] : [];
    const isConstant = ts.isVariableStatement(statement) && statement.declarationList.flags & ts.NodeFlags.Const;
    return isConstant ? statement.declarationList.declarations : [];
  });
  const declaration = declarations.find((each) => each.name && ts.isIdentifier(each.name) && each.name.text === name);
  const initializer = declaration && ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  const value = initializer ? getInnerExpression(initializer) : declaration;
  const { body, asteriskToken } = (value ?? {}) as Partial<ts.FunctionLikeDeclaration>;
  return value && ts.isFunctionLike(value) && !asteriskToken ? body : undefined;
}

function containsReturn(root: ts.Node): boolean {
  let isFound = false;
  forEachEvaluated(root, (node) => !(isFound ||= getCompiler().isReturnStatement(node)));
  return isFound;
}

/** Returns the specifiers of the `import()` calls that must settle before `source` finishes loading. */
export function findAwaitedImports(source: ts.SourceFile, names: Names): ts.StringLiteralLike[] {
  const ts = getCompiler();
  const specifiers: ts.StringLiteralLike[] = [];
  const visitedBodies = new Set<ts.Node>();

  function visitPromise(expression: ts.Node): void {
    const call = getInnerExpression(expression);
    if (!ts.isCallExpression(call)) return;
    const callee = getInnerExpression(call.expression);
    const [argument] = call.arguments;
    if (callee.kind === ts.SyntaxKind.ImportKeyword) {
      if (argument && ts.isStringLiteralLike(argument)) specifiers.push(argument);
    } else if (/^Promise\.all(Settled)?$/.test(getDottedName(callee)?.join(".") ?? "")) {
      if (argument && ts.isArrayLiteralExpression(argument)) argument.elements.forEach(visitPromise);
    } else if (ts.isPropertyAccessExpression(callee)) {
      if (/^(then|catch|finally)$/.test(callee.name.text)) visitPromise(callee.expression);
    } else if (ts.isIdentifier(callee) && !names.findLocalDeclaration(callee)) {
      const body = findFunctionBody(source, callee.text);
      if (!body || visitedBodies.has(body)) return;
      visitedBodies.add(body);
      if (!ts.isBlock(body)) visitPromise(body);
      forEachEvaluated(body, visitNode);
    }
  }

  function visitNode(node: ts.Node): boolean {
    if ((ts.isAwaitExpression(node) || ts.isReturnStatement(node)) && node.expression) visitPromise(node.expression);
    if (ts.isBlock(node)) {
      for (const statement of node.statements) {
        forEachEvaluated(statement, visitNode);
        if (containsReturn(statement)) break;
      }
      return false;
    }
    // A `catch` clause does not handle a promise that never settles.
    const child = ts.isTryStatement(node) ? node.tryBlock : getUnconditionalChild(node);
    if (child) forEachEvaluated(child, visitNode);
    return child === undefined;
  }

  forEachEvaluated(source, visitNode);
  return specifiers;
}
