import { hasModifier } from "../../../../analysis/declarations.ts";
import { getReferencedSymbol } from "../../../engine/nodes.ts";
import { forEachNode, isAssigned, getMemberAccess } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";

/** An access to a module's export: `shapes.Shapes`, `import("./shapes").Shapes`, `const { Shapes } = shapes`. */
export interface ModuleMemberAccess {
  /** The access, the import type or the binding element. */
  readonly node: ts.Node;
  readonly name: ts.Node & { readonly text: string };
}

/** Tracks the data flow of a module object within a file. A use that it cannot track is recorded in `escapes`. */
export class ModuleObjectFlow {
  private readonly checker: ts.TypeChecker;
  readonly memberAccesses: ModuleMemberAccess[] = [];
  readonly escapes: ts.Node[] = [];
  private readonly trackedNames = new Set<ts.Node>();

  constructor(checker: ts.TypeChecker) {
    this.checker = checker;
  }

  private findReferences(name: ts.Identifier): ts.Identifier[] {
    const symbol = this.checker.getSymbolAtLocation(name);
    const uses: ts.Identifier[] = [];
    if (this.trackedNames.has(name)) return uses;
    this.trackedNames.add(name);
    forEachNode(name.getSourceFile(), (node) => {
      if (
        ts.isIdentifier(node) &&
        node !== name &&
        node.text === name.text &&
        getReferencedSymbol(this.checker, node) === symbol
      )
        uses.push(node);
      // In JavaScript, JSDoc types can refer to the module object.
      if (node.flags & ts.NodeFlags.JavaScriptFile) {
        const docs = (node as { jsDoc?: ts.Node[] }).jsDoc ?? [];
        if (docs.some((doc) => doc.getText().includes(`{${name.text}.`))) this.escapes.push(node);
      }
    });
    return uses;
  }

  private isPrivate(declaration: ts.Node): boolean {
    const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    // A CommonJS file also has its own scope, and therefore a symbol.
    const source = declaration.getSourceFile();
    const isModule = ts.isExternalModule(source) || (source as { symbol?: ts.Symbol }).symbol !== undefined;
    return isModule && !hasModifier(statement, ts.SyntaxKind.ExportKeyword);
  }

  /** Tracks a module object, or a promise of one if `isPromise`, that is bound to an identifier or destructured. */
  trackBinding(name: ts.BindingName, isPromise: boolean): void {
    if (ts.isIdentifier(name)) {
      for (const use of this.findReferences(name)) this.trackValue(use, isPromise);
      return;
    }
    for (const element of name.elements) {
      const key =
        ts.isBindingElement(element) && !element.dotDotDotToken ? (element.propertyName ?? element.name) : undefined;
      const isPlain =
        key && ts.isObjectBindingPattern(name) && !isPromise && (ts.isIdentifier(key) || ts.isStringLiteral(key));
      if (isPlain) this.memberAccesses.push({ node: element, name: key });
      else this.escapes.push(element);
    }
  }

  private trackPromise(call: ts.CallExpression, method: string): void {
    const [callback] = call.arguments;
    if (method !== "then") this.trackValue(call, true);
    else if (!callback || !(ts.isArrowFunction(callback) || ts.isFunctionExpression(callback))) this.escapes.push(call);
    else {
      const [parameter] = callback.parameters;
      if (parameter?.type || parameter?.dotDotDotToken) this.escapes.push(parameter);
      else if (parameter) this.trackBinding(parameter.name, false);
    }
  }

  /**
   * Tracks the calls of a function that returns the module object, as in `const load = () => import("a")`. Returns
   * false if the function is exported, anonymous or has a type annotation.
   */
  private trackReturnValue(returned: ts.Node, isPromise: boolean): boolean {
    const callee = ts.findAncestor(returned.parent, ts.isFunctionLike);
    const declaration = callee && !ts.isFunctionDeclaration(callee) ? callee.parent : callee;
    if (
      !callee ||
      callee.type ||
      !declaration ||
      !(ts.isFunctionDeclaration(declaration) || ts.isVariableDeclaration(declaration))
    )
      return false;
    if (declaration.type || !declaration.name || !ts.isIdentifier(declaration.name) || !this.isPrivate(declaration))
      return false;
    for (const use of this.findReferences(declaration.name)) {
      const isCall = ts.isCallExpression(use.parent) && use.parent.expression === use;
      if (isCall) this.trackValue(use.parent, isPromise || hasModifier(callee, ts.SyntaxKind.AsyncKeyword));
      else this.escapes.push(use);
    }
    return true;
  }

  trackValue(node: ts.Node, isPromise: boolean): void {
    const { parent } = node;
    const access = getMemberAccess(node);
    if (ts.isParenthesizedExpression(parent) || ts.isNonNullExpression(parent)) this.trackValue(parent, isPromise);
    else if (ts.isAwaitExpression(parent)) this.trackValue(parent, false);
    else if (access && isPromise && ts.isCallExpression(access.node.parent))
      this.trackPromise(access.node.parent, access.name.text);
    else if (access && !isPromise && !isAssigned(access.node)) this.memberAccesses.push(access);
    else if (ts.isVariableDeclaration(parent) && !parent.type && this.isPrivate(parent))
      this.trackBinding(parent.name, isPromise);
    else {
      const isReturned = ts.isReturnStatement(parent) || (ts.isArrowFunction(parent) && parent.body === node);
      const isTracked =
        ts.isExpressionStatement(parent) ||
        ts.isVoidExpression(parent) ||
        ts.isTypeOfExpression(parent) ||
        (isReturned && this.trackReturnValue(node, isPromise));
      if (!isTracked) this.escapes.push(node);
    }
  }
}
