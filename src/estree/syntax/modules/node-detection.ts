import { getBindings } from "../names/bindings.ts";
import { isAmbient, isErasedDeclaration } from "../names/namespaces.ts";
import { isFunction, Kind, type Node, type ParsedFile, unwrapExport, walkTree } from "../tree.ts";
import { COMMONJS_VARIABLES } from "./commonjs.ts";
import { hasImportMeta, hasTokens } from "./exports.ts";
import { isTypeOnly } from "./imports.ts";

const ESM_STATEMENTS = new Set<Node["type"]>([
  Kind.ImportDeclaration,
  Kind.ExportNamedDeclaration,
  Kind.ExportDefaultDeclaration,
  Kind.ExportAllDeclaration,
]);

function isEsmStatement(statement: Node): boolean {
  const declaration = unwrapExport(statement);
  return (
    ESM_STATEMENTS.has(statement.type) &&
    !isTypeOnly(statement) &&
    !isErasedDeclaration(declaration) &&
    !isAmbient(declaration)
  );
}

function hasTopLevelAwait(file: ParsedFile): boolean {
  let isFound = false;
  if (hasTokens(file, /\bawait\b/g))
    walkTree(file, file.ast, (node) => {
      isFound ||=
        node.type === Kind.AwaitExpression ||
        (node.type === Kind.ForOfStatement && node.await) ||
        (node.type === Kind.VariableDeclaration && node.kind === "await using");
      return !isFound && !isFunction(node);
    });
  return isFound;
}

/** CommonJS has these variables as parameters, so a lexical declaration of one is a syntax error there. */
function hasCommonJsRedeclaration(file: ParsedFile): boolean {
  const isLexical = (node: Node): boolean =>
    node.type === Kind.ClassDeclaration || (node.type === Kind.VariableDeclarator && node.parent.kind !== "var");
  return COMMONJS_VARIABLES.filter((name) => hasTokens(file, new RegExp(String.raw`\b${name}\s*[=:,;{}]`, "g"))).some(
    (name) =>
      getBindings(file)
        .top.locals.get(name)
        ?.declarations.some(({ node }) => isLexical(node) && !isAmbient(node)),
  );
}

/** Whether Node, having stripped the types of `file`, runs it as an ES module in a package without `"type"`. */
export function isDetectedAsEsModule(file: ParsedFile): boolean {
  return (
    file.ast.body.some(isEsmStatement) ||
    hasImportMeta(file) ||
    hasTopLevelAwait(file) ||
    hasCommonJsRedeclaration(file)
  );
}
