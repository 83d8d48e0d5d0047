import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { forEachNode, isAssigned } from "../../compiler/nodes.ts";

/** Whether `id` references a value, rather than naming a member, a label or a declaration. */
export function isReference(id: ts.Identifier): boolean {
  const ts = getCompiler();
  const { parent } = id;
  if (ts.isExportSpecifier(parent))
    return (
      (parent.propertyName ?? parent.name) === id &&
      !parent.parent.parent.moduleSpecifier &&
      !ts.isTypeOnlyExportDeclaration(parent)
    );
  const { name, propertyName, label } = parent as unknown as Partial<Record<string, ts.Node>>;
  return ts.isShorthandPropertyAssignment(parent) || (name !== id && propertyName !== id && label !== id);
}

export const isImplemented = (node: ts.Node): boolean =>
  getCompiler().isHeritageClause(node) && node.token === getCompiler().SyntaxKind.ImplementsKeyword;

export interface Names {
  /** Returns the nested declaration that shadows the top level at `id`, if any. */
  findLocalDeclaration(id: ts.Identifier): ts.Node | undefined;
  /** Whether the top-level `name` is referenced outside of types. */
  isUsed(name: string): boolean;
  /** The specifiers of `import()` and `require()` calls. */
  readonly dynamic: readonly string[];
  /** The property names that the file assigns, on any object. */
  readonly assignedMembers: ReadonlySet<string>;
}

function getDeclarationScope(declaration: ts.Node): ts.Node | undefined {
  const ts = getCompiler();
  if (ts.isFunctionExpression(declaration) || ts.isClassExpression(declaration)) return declaration;
  const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  if (ts.isParameter(root) || ts.isEnumMember(root) || ts.isCatchClause(root.parent)) return root.parent;
  const isVariable = ts.isVariableDeclaration(root);
  if (!isVariable && !ts.isDeclarationStatement(root)) return undefined;
  const isHoisted = isVariable && !(root.parent.flags & ts.NodeFlags.BlockScoped);
  if (!isHoisted)
    return isVariable ? ts.findAncestor(root.parent.parent, (outer) => !ts.isVariableStatement(outer)) : root.parent;
  return ts.findAncestor(
    root,
    (outer) => ts.isFunctionLike(outer) || ts.isModuleBlock(outer) || ts.isClassStaticBlockDeclaration(outer),
  );
}

/** Builds the value scopes of `source` in one pass that skips types. */
export function analyzeNames(source: ts.SourceFile): Names {
  const ts = getCompiler();
  const scopes = new Map<ts.Node, Map<string, ts.Node>>();
  const references = new Map<string, ts.Identifier[]>();
  const dynamic: string[] = [];
  const assignedMembers = new Set<string>();
  forEachNode(source, (node) => {
    const { parent } = node;
    if (ts.isIdentifier(node)) {
      if (isReference(node)) references.getOrInsert(node.text, []).push(node);
      else if ((parent as ts.NamedDeclaration).name === node) {
        const scope = getDeclarationScope(parent);
        if (scope && scope !== source)
          scopes.getOrInsertComputed(scope, () => new Map<string, ts.Node>()).set(node.text, parent);
      }
    } else if (ts.isPropertyAccessExpression(node)) {
      if (isAssigned(node)) assignedMembers.add(node.name.text);
    } else if (ts.isStringLiteralLike(node) && ts.isCallExpression(parent)) {
      const callee = parent.expression;
      if (callee.kind === ts.SyntaxKind.ImportKeyword || (ts.isIdentifier(callee) && callee.text === "require"))
        dynamic.push(node.text);
    }
    const isType = ts.isTypeNode(node) ? !ts.isExpressionWithTypeArguments(node) : isImplemented(node);
    return (
      !isType && !ts.isInterfaceDeclaration(node) && !ts.isTypeAliasDeclaration(node) && !ts.isImportDeclaration(node)
    );
  });
  function findLocalDeclaration(id: ts.Identifier): ts.Node | undefined {
    const scope = ts.findAncestor(id, (outer) => scopes.get(outer)?.has(id.text) ?? false);
    return scope && scopes.get(scope)?.get(id.text);
  }
  return {
    findLocalDeclaration,
    dynamic,
    assignedMembers,
    isUsed: (name) => references.get(name)?.some((id) => !findLocalDeclaration(id)) ?? false,
  };
}
