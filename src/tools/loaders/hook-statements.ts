import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { forEachNode } from "../../compiler/nodes.ts";
import { applyEdits, removeWithLines } from "../../text/text-edits.ts";
import { TOOLS } from "../declarations.ts";
import { findHookOwner } from "./node-arguments.ts";

function getRequiredSpecifier(node: ts.Node | undefined): string | undefined {
  const ts = getCompiler();
  const isRequire = node && ts.isCallExpression(node) && node.expression.getText() === "require";
  const argument = isRequire ? node.arguments[0] : undefined;
  return argument && ts.isStringLiteralLike(argument) ? argument.text : undefined;
}

function isLoaderPackage(specifier: string | undefined): boolean {
  return TOOLS.some(({ loader, packages }) => loader && packages.includes(specifier ?? ""));
}

function getImportedSpecifier(statement: ts.Statement): string | undefined {
  const ts = getCompiler();
  if (ts.isImportDeclaration(statement)) return (statement.moduleSpecifier as ts.StringLiteral).text;
  const declarations = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
  return declarations.length === 1 ? getRequiredSpecifier(declarations[0]?.initializer) : undefined;
}

function findIdentifiers(root: ts.Node): string[] {
  const names: string[] = [];
  forEachNode(root, (node) => {
    if (getCompiler().isIdentifier(node) && node.text !== "require") names.push(node.text);
  });
  return names;
}

/** Returns `statement` if it installs a hook, with the import of the loader that nothing else uses. */
function findHookStatements(statement: ts.Statement, tree: ts.SourceFile): ts.Statement[] {
  const ts = getCompiler();
  if (ts.isImportDeclaration(statement)) {
    return !statement.importClause && findHookOwner(getImportedSpecifier(statement) ?? "") ? [statement] : [];
  }
  if (!ts.isExpressionStatement(statement) || !ts.isCallExpression(statement.expression)) return [];
  if (findHookOwner(getRequiredSpecifier(statement.expression) ?? "")) return [statement];
  const callee = statement.expression.expression;
  const isMember = ts.isPropertyAccessExpression(callee);
  if ((isMember ? callee.name : callee).getText() !== "register") return [];
  const receiver = isMember ? callee.expression : callee;
  if (isLoaderPackage(getRequiredSpecifier(receiver))) return [statement];
  const name = receiver.getText();
  const declaration = tree.statements.find(
    (other) => isLoaderPackage(getImportedSpecifier(other)) && findIdentifiers(other).includes(name),
  );
  if (!declaration) return [];
  const isOnlyUse =
    findIdentifiers(declaration).length === 1 && findIdentifiers(tree).filter((other) => other === name).length === 2;
  return isOnlyUse ? [statement, declaration] : [statement];
}

/** Removes the statements that install a hook as the file loads. One in a function may serve the program's users. */
export function removeHookStatements(file: string, text: string): string {
  const ts = getCompiler();
  const tree = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const statements: ts.Statement[] = [];
  forEachNode(tree, (node) => {
    if (ts.isFunctionLike(node)) return false;
    if (ts.isSourceFile(node) || ts.isBlock(node)) statements.push(...node.statements);
    return true;
  });
  const removed = statements.flatMap((statement) => findHookStatements(statement, tree));
  return applyEdits(
    text,
    removed.map((statement) => removeWithLines(text, [statement.getStart(), statement.end])),
  );
}
