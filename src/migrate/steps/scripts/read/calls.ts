import { hasModifier } from "../../../../analysis/declarations.ts";
import { getMetadataTypeNames } from "../../../../compiler/metadata.ts";
import { forEachEvaluated, type NamedCode, type LoadTimeStep } from "../../../../analysis/scripts/load-time.ts";
import { getDeclaredFunction, getReferencedSymbol } from "../../../engine/nodes.ts";
import { getInnerExpression, isCallee, getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { getBuiltInImplicitCalls, getSyntaxImplicitCalls, getImplicitNames } from "./implicit-calls.ts";
import { isConstant, isInAmbient } from "./syntax.ts";

const SYNCHRONOUS_CALLER =
  /^(forEach|map|flatMap|filter|reduce|reduceRight|some|every|find|findIndex|sort|replace|from|each|Promise)$/;
const ASYNCHRONOUS_CALLER = /^(then|catch|finally|addEventListener|setTimeout|setInterval|requestAnimationFrame)$/;
const PROMISE_METHOD = /^(then|catch|finally)$/;
const STORING_METHOD = /^(push|unshift|add|set)$/;
/** The DOM methods that run event listeners synchronously. */
const DISPATCH_METHODS = ["dispatchEvent", "click", "focus", "blur"];

/** Whether an ambient function may call an argument before it returns. A library's thenable may; a native promise does not. */
function canCallBackSynchronously(name: string, callees: readonly ts.Node[]): boolean {
  const isBuiltIn = callees.some((callee) => /(^|\/)lib(\.[\w.]+)?\.d\.ts$/.test(callee.getSourceFile().fileName));
  return PROMISE_METHOD.test(name) || STORING_METHOD.test(name) ? !isBuiltIn : !ASYNCHRONOUS_CALLER.test(name);
}

/** The key under which a function is registered for calls whose callee cannot be traced. */
const ANY_NAME = "*";
/** The key under which a class is registered for `new` expressions whose callee cannot be traced. */
const ANY_CLASS = "new *";

const isClassKeyword = ({ kind }: ts.Node): boolean => kind === ts.SyntaxKind.ClassKeyword;
const createUntracedOffer = (code: ts.Node): NamedCode => [isClassKeyword(code) ? ANY_CLASS : ANY_NAME, code];

const getLastName = (node: ts.Node): string =>
  ts.isPropertyAccessExpression(node) ? node.name.text : ts.isIdentifier(node) ? node.text : "";

function stripCallOrApply(expression: ts.Node): ts.Node {
  const node = getInnerExpression(expression);
  return ts.isPropertyAccessExpression(node) && /^(call|apply|bind)$/.test(node.name.text)
    ? stripCallOrApply(node.expression)
    : node;
}

/**
 * Returns the nodes that a call of `declaration` evaluates. For a class, its `class` keyword represents instantiation.
 */
function getExecutedNodes(declaration: ts.Node): ts.Node[] {
  if (ts.isClassLike(declaration)) return declaration.getChildren().filter(isClassKeyword);
  const callee = getDeclaredFunction(declaration);
  return callee?.body ? [...callee.parameters.flatMap(({ initializer }) => initializer ?? []), callee.body] : [];
}

/**
 * Returns the variable `f` in `{ f }` or `get f() { return f; }`, the forms in which an object replaces a namespace or
 * a class.
 */
function getForwardedVariable(declaration: ts.Node): ts.Identifier | undefined {
  if (ts.isShorthandPropertyAssignment(declaration)) return declaration.name;
  const [first] = (ts.isGetAccessor(declaration) ? declaration.body?.statements : undefined) ?? [];
  const value = first && ts.isReturnStatement(first) ? first.expression : undefined;
  return value && ts.isIdentifier(value) ? value : undefined;
}

/** Accessors are invoked by a property read, so their key is `.name`, whereas that of a method is `name`. */
function getMemberOffers(member: ts.NamedDeclaration): NamedCode[] {
  const name = member.name && !ts.isComputedPropertyName(member.name) ? (member.name as ts.Identifier).text : ANY_NAME;
  const keys = [ts.isAccessor(member) ? `.${name}` : name, ...getImplicitNames(member)];
  return getExecutedNodes(member).flatMap((code) => keys.map((key): NamedCode => [key, code]));
}

/** Resolves the code that each node invokes, as far as the checker can determine it, for the load-time analysis. */
export class CallAnalyzer {
  private readonly checker: ts.TypeChecker;
  private readonly assumptions: { librariesCallBack: boolean };
  private readonly declarationCache: Map<ts.Node, readonly ts.Node[]>;

  constructor(
    checker: ts.TypeChecker,
    assumptions = { librariesCallBack: false },
    declarationCache = new Map<ts.Node, readonly ts.Node[]>(),
  ) {
    this.checker = checker;
    this.assumptions = assumptions;
    this.declarationCache = declarationCache;
  }

  /**
   * Returns an analyzer that assumes that libraries call their callbacks synchronously. It shares `declarationCache`.
   */
  withSynchronousLibraries(): CallAnalyzer {
    return new CallAnalyzer(this.checker, { librariesCallBack: true }, this.declarationCache);
  }

  private getDeclarations(expression: ts.Node): readonly ts.Node[] {
    return this.declarationCache.getOrInsertComputed(expression, () => this.findDeclarations(expression, 0));
  }

  private findDeclarations(expression: ts.Node, depth: number): readonly ts.Node[] {
    const node = stripCallOrApply(expression);
    const isKeyed = ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression);
    if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node) && !isKeyed) return [node];
    const name = isKeyed ? node.argumentExpression : node;
    const symbol = ts.isIdentifier(name)
      ? getReferencedSymbol(this.checker, name)
      : this.checker.getSymbolAtLocation(name);
    if (isKeyed && !symbol) return [node];
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
    return (target?.declarations ?? []).flatMap((declaration) => {
      const value = ts.isVariableDeclaration(declaration) ? declaration.initializer : getForwardedVariable(declaration);
      if (!value || depth >= 4) return declaration;
      return [
        ...this.findDeclarations(value, depth + 1),
        ...(isConstant(declaration) || getDeclaredFunction(value) ? [] : [declaration]),
      ];
    });
  }

  /** Returns the class `declaration` and its base classes. */
  private getInheritanceChain(declaration: ts.Node, depth = 0): ts.ClassLikeDeclaration[] {
    if (!ts.isClassLike(declaration) || depth > 16) return [];
    const base = declaration.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
    const bases = base ? this.getDeclarations(base.expression) : [];
    return [declaration, ...bases.flatMap((other) => this.getInheritanceChain(other, depth + 1))];
  }

  private getClassMembers(callee: ts.Node): ts.ClassElement[] {
    return this.getInheritanceChain(callee).flatMap(({ members }) => members);
  }

  /** Whether `call` synchronously invokes its argument at `index`. */
  private isArgumentCalled(call: ts.CallExpression | ts.NewExpression, index: number, depth = 0): boolean {
    if (SYNCHRONOUS_CALLER.test(getLastName(call.expression))) return true;
    const callees = this.getDeclarations(call.expression)
      .flatMap((callee) => [callee, ...this.getClassMembers(callee).filter(ts.isConstructorDeclaration)])
      .map(getDeclaredFunction);
    return callees.some((callee) => {
      const parameter = callee?.parameters[index]?.name;
      if (!callee?.body || !parameter || !ts.isIdentifier(parameter)) return false;
      let isCalled = false;
      forEachEvaluated(callee.body, (node) => {
        if (ts.isCallOrNewExpression(node)) {
          const isParameter = (other: ts.Node): boolean => ts.isIdentifier(other) && other.text === parameter.text;
          const passed = node.arguments?.findIndex(isParameter) ?? -1;
          isCalled ||=
            isParameter(stripCallOrApply(node.expression)) ||
            (passed >= 0 && depth < 3 && this.isArgumentCalled(node, passed, depth + 1));
        }
        return !isCalled;
      });
      return isCalled;
    });
  }

  /**
   * Whether `node` is a value from a package, such as the result of `traced("name")`. Calling it counts as calling the
   * package.
   */
  private isFromPackage(node: ts.Node): boolean {
    if (ts.isCallExpression(node) || ts.isPropertyAccessExpression(node))
      return this.isFromPackage(getInnerExpression(node.expression));
    const flags = ts.isIdentifier(node) ? (this.checker.getSymbolAtLocation(node)?.flags ?? 0) : 0;
    return (flags & ts.SymbolFlags.Alias) !== 0 && this.getDeclarations(node).every(isInAmbient);
  }

  /**
   * The values of a named function's parameters are known from its call sites. Those of a field or an array element are
   * unknown.
   */
  private isUntraced(callee: ts.Node): boolean {
    if (isInAmbient(callee) || ts.isFunctionLike(callee) || ts.isClassLike(callee) || getDeclaredFunction(callee))
      return false;
    if (ts.isModuleDeclaration(callee) || ts.isInterfaceDeclaration(callee) || this.isFromPackage(callee)) return false;
    if (ts.isParameter(callee) && !ts.isParameterPropertyDeclaration(callee, callee.parent))
      return ts.isCallOrNewExpression(getOuterExpression(callee.parent).parent) && !isCallee(callee.parent);
    return callee.kind !== ts.SyntaxKind.SuperKeyword;
  }

  private analyzeCall(call: ts.CallExpression | ts.NewExpression): LoadTimeStep {
    const expression = stripCallOrApply(call.expression);
    const callees = this.getDeclarations(expression);
    if (getLastName(call.expression) === "bind")
      return { providedCode: callees.flatMap(getExecutedNodes).map((code) => [ANY_NAME, code]) };
    const runs = callees.flatMap(getExecutedNodes);
    const offers: NamedCode[] = [];
    const isForHost =
      ASYNCHRONOUS_CALLER.test(getLastName(expression)) || (ts.isIdentifier(expression) && callees.some(isInAmbient));
    const isForLibrary =
      this.assumptions.librariesCallBack &&
      callees.every(isInAmbient) &&
      canCallBackSynchronously(getLastName(expression), callees);
    for (const [index, argument] of (call.arguments ?? []).entries()) {
      const values = this.getDeclarations(argument);
      // A library may call the methods of an options object too.
      const methods = isForLibrary
        ? values.filter(ts.isObjectLiteralExpression).flatMap(({ properties }) => properties)
        : [];
      const code = [...values, ...methods].flatMap(getExecutedNodes);
      if (getLastName(expression) === "addEventListener" && this.assumptions.librariesCallBack)
        offers.push(...code.flatMap((listener) => DISPATCH_METHODS.map((name): NamedCode => [name, listener])));
      if (code.length === 0) continue;
      if (isForLibrary || this.isArgumentCalled(call, index)) runs.push(...code);
      else if (!isForHost) offers.push(...code.map(createUntracedOffer));
    }
    const isMethod = ts.isPropertyAccessExpression(expression) && !callees.some(ts.isFunctionDeclaration);
    const isUntraced = callees.some((callee) => this.isUntraced(callee));
    const asks = [
      ...(isMethod ? [expression.name.text] : []),
      ...(isUntraced ? [ANY_NAME, ...(ts.isNewExpression(call) ? [ANY_CLASS] : [])] : []),
      ...(callees.every(isInAmbient) ? getBuiltInImplicitCalls(getLastName(expression)) : []),
    ];
    return { runs, providedCode: offers, requestedNames: asks };
  }

  private analyzeConstruction(declaration: ts.Node): LoadTimeStep {
    const members = this.getClassMembers(declaration);
    const runs = [
      ...members.filter(ts.isConstructorDeclaration).flatMap(getExecutedNodes),
      ...members.filter(ts.isPropertyDeclaration).flatMap(({ initializer }) => initializer ?? []),
    ];
    return { runs, providedCode: members.flatMap(getMemberOffers) };
  }

  /** Registers the functions among `values`, which are stored in an object, an array or a variable. */
  private analyzeStore(values: readonly ts.Node[], name?: string): LoadTimeStep {
    const code = values.flatMap((value) => this.getDeclarations(value)).flatMap(getExecutedNodes);
    return {
      providedCode: code.flatMap((part) => [...(name ? [[name, part] as const] : []), createUntracedOffer(part)]),
    };
  }

  getStep(node: ts.Node): LoadTimeStep | undefined {
    if (ts.isCallOrNewExpression(node)) return this.analyzeCall(node);
    if (isClassKeyword(node)) return this.analyzeConstruction(node.parent);
    const implicit = getSyntaxImplicitCalls(this.checker, node);
    if (implicit.length > 0) return { requestedNames: implicit };
    if (ts.isDecorator(node) || ts.isTaggedTemplateExpression(node)) {
      const callees = this.getDeclarations(ts.isDecorator(node) ? node.expression : node.tag);
      const asks = callees.some((callee) => this.isUntraced(callee)) ? [ANY_NAME] : [];
      return { runs: callees.flatMap(getExecutedNodes), requestedNames: asks };
    }
    // A JSX factory may call the component synchronously.
    if (ts.isJsxOpeningLikeElement(node)) return { runs: this.getDeclarations(node.tagName).flatMap(getExecutedNodes) };
    if (ts.isPropertyAccessExpression(node)) return { requestedNames: [`.${node.name.text}`] };
    if (ts.isObjectLiteralExpression(node))
      return this.analyzeStore(node.properties.filter(ts.isShorthandPropertyAssignment).map(({ name }) => name));
    if (ts.isArrayLiteralExpression(node)) return this.analyzeStore(node.elements);
    if (ts.isPropertyAssignment(node)) return this.analyzeStore([node.initializer], getLastName(node.name));
    if (ts.isReturnStatement(node) && node.expression) return this.analyzeStore([node.expression]);
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken)
      return this.analyzeStore([node.right], getLastName(node.left));
    if (!ts.isClassElement(node)) return undefined;
    const isOnObject = ts.isObjectLiteralExpression(node.parent) || hasModifier(node, ts.SyntaxKind.StaticKeyword);
    const isMethod = ts.isAccessor(node) || ts.isMethodDeclaration(node);
    return { runs: getMetadataTypeNames(node), providedCode: isMethod && isOnObject ? getMemberOffers(node) : [] };
  }
}
