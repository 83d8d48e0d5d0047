import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getDeclaredIdentifiers, hasModifier } from "../declarations.ts";

/** A top-level value, or one that a namespace exports. */
export interface GlobalValue {
  /** Dotted, as in `Shop.twice`. */
  readonly path: string;
  /**
   * `erased` values have no code that would need to run first: ambient declarations and `const enum`s. A top-level
   * function that uses a variable, class or namespace of its file is a `value`, since hoisting it is not enough.
   */
  readonly kind: "namespace" | "function" | "value" | "erased";
  readonly isMutable: boolean;
  /** A variable without an initializer, whose declaration preserves an earlier assignment. */
  readonly isBlank?: boolean;
}

function collectValues(statements: readonly ts.Node[], prefix: string, inAmbient: boolean): GlobalValue[] {
  const ts = getCompiler();
  return statements.flatMap((statement): GlobalValue[] => {
    const isAmbient = inAmbient || hasModifier(statement, ts.SyntaxKind.DeclareKeyword);
    const isVisible = prefix === "" || inAmbient || hasModifier(statement, ts.SyntaxKind.ExportKeyword);
    if (!isVisible || ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement)) return [];
    if (ts.isModuleDeclaration(statement)) return collectNamespaceValues(statement, prefix, isAmbient);
    const isErased = isAmbient || hasModifier(statement, ts.SyntaxKind.ConstKeyword);
    const kind = isErased ? "erased" : ts.isFunctionDeclaration(statement) ? "function" : "value";
    const isMutable = ts.isVariableStatement(statement) && !(statement.declarationList.flags & ts.NodeFlags.Const);
    // The target of an alias may be a type, so it imposes no load order.
    const isAlias = ts.isImportEqualsDeclaration(statement);
    const variables = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
    const blanks = new Set<ts.Node>(variables.flatMap(({ name, initializer }) => (initializer ? [] : name)));
    return getDeclaredIdentifiers(statement as ts.Statement).map((name) => ({
      path: prefix + name.text,
      kind: isAlias ? "erased" : kind,
      isMutable,
      isBlank: blanks.has(name),
    }));
  });
}

function collectNamespaceValues(
  { name, body }: ts.ModuleDeclaration,
  prefix: string,
  isAmbient: boolean,
): GlobalValue[] {
  const ts = getCompiler();
  if (!ts.isIdentifier(name) || !body || ts.isIdentifier(body)) return [];
  const path = prefix + name.text;
  const members = ts.isModuleBlock(body)
    ? collectValues(body.statements, `${path}.`, isAmbient)
    : collectNamespaceValues(body, `${path}.`, isAmbient);
  const emitsCode = !isAmbient && members.some(({ kind }) => kind !== "erased");
  return members.length > 0 ? [{ path, kind: emitsCode ? "namespace" : "erased", isMutable: false }, ...members] : [];
}

/**
 * Returns the top-level functions that use the file's other values, even transitively, or that are assigned properties.
 */
function findStatefulFunctions(source: ts.SourceFile, values: readonly GlobalValue[]): Set<string> {
  const ts = getCompiler();
  const usersOf = new Map<string, string[]>();
  for (const { name, body } of source.statements.filter(ts.isFunctionDeclaration)) {
    const pending: ts.Node[] = body ? [body] : [];
    const names = new Set<string>();
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (ts.isIdentifier(node)) names.add(node.text);
      else if (ts.isPropertyAccessExpression(node)) pending.push(node.expression);
      else if (!ts.isTypeNode(node)) ts.forEachChild(node, (child) => void pending.push(child));
    }
    for (const used of names) {
      const users = usersOf.getOrInsert(used, []);
      if (name) users.push(name.text);
    }
  }
  const stateful = new Set(
    values.filter(({ kind }) => kind === "value" || kind === "namespace").map(({ path }) => path),
  );
  for (const statement of source.statements.filter(ts.isExpressionStatement)) {
    let target = ts.isBinaryExpression(statement.expression) ? statement.expression.left : undefined;
    while (target && ts.isPropertyAccessExpression(target)) target = target.expression;
    // `Shape.prototype.area = …`
    if (target && ts.isIdentifier(target)) stateful.add(target.text);
  }
  for (const name of stateful) for (const user of usersOf.get(name) ?? []) stateful.add(user);
  return stateful;
}

export function getGlobalValues(source: ts.SourceFile): GlobalValue[] {
  const values = collectValues(source.statements, "", source.isDeclarationFile);
  if (getCompiler().isExternalModule(source)) return values;
  const stateful = findStatefulFunctions(source, values);
  return values.map((value) =>
    value.kind === "function" && stateful.has(value.path) ? { ...value, kind: "value" } : value,
  );
}
