/*
 * Extracts the reads and calls that code executes unconditionally. Branches, loop bodies and callbacks may never run,
 * so they are excluded to avoid false positives.
 */
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getMetadataTypeNames } from "../../compiler/metadata.ts";
import {
  getDottedName,
  getInnerExpression,
  isCallee,
  getMemberAccess,
  getOuterExpression,
} from "../../compiler/nodes.ts";
import { forEachEvaluated, isInstanceField } from "../scripts/load-time.ts";
import { isImplemented, isReference, type Names } from "./names.ts";

/**
 * How a binding is used. For an `undefined` value, a `probe` is a guard, and a `member` access or a `call` throws.
 * `super` calls a base constructor. `method` calls a method of `this` or of a new instance, and reads no binding itself.
 */
export type Use = "metadata" | "probe" | "value" | "member" | "call" | "super" | "method";

export interface Read {
  /** A top-level name or `this`, and the members that follow it. */
  readonly path: readonly string[];
  readonly use: Use;
  /** An index into the file's `ranges`. */
  readonly rangeIndex: number;
}

/** A read, or the index in `codes` of a function that is called. */
export type EvaluationStep = Read | number;

const SYNCHRONOUS_ARRAY_METHODS = /^(every|filter|find|findIndex|flatMap|forEach|map|some)$/;

function classifyUse(node: ts.Node): Use {
  const ts = getCompiler();
  const { parent } = node;
  if (getUnconditionalChild(parent) === node) return "probe";
  if (isCallee(node) || ts.isDecorator(parent)) return "call";
  if (ts.isExpressionWithTypeArguments(parent) || (ts.isElementAccessExpression(parent) && parent.expression === node))
    return "member";
  return ts.isTypeOfExpression(parent) || ts.isPrefixUnaryExpression(parent) ? "probe" : "value";
}

/**
 * Returns the only child of a conditional `node` that always runs, `null` if none does, or undefined for other nodes.
 */
export function getUnconditionalChild(node: ts.Node): ts.Node | null | undefined {
  const ts = getCompiler();
  if (ts.isConditionalExpression(node)) return node.condition;
  if (ts.isBinaryExpression(node))
    return /^(&&|\|\||\?\?)/.test(ts.tokenToString(node.operatorToken.kind) ?? "") ? node.left : undefined;
  if (ts.isIfStatement(node) || ts.isSwitchStatement(node) || ts.isWhileStatement(node)) return node.expression;
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) return node.expression;
  if (ts.isForStatement(node)) return node.initializer ?? null;
  if (ts.isOptionalChain(node)) return node.expression;
  if (ts.isBindingElement(node)) return node.propertyName ?? null;
  const mayBeSkipped = ts.isTryStatement(node) || ts.isDoStatement(node) || ts.isLabeledStatement(node);
  return mayBeSkipped || isImplemented(node) ? null : undefined;
}

/** Whether `statement` contains a `return` or an `await` of the enclosing function. */
function canExitEarly(statement: ts.Node): boolean {
  const ts = getCompiler();
  let isFound = false;
  forEachEvaluated(statement, (node) => !(isFound ||= ts.isReturnStatement(node) || isSuspensionPoint(node)));
  return isFound;
}

export const isSuspensionPoint = (node: ts.Node): boolean =>
  getCompiler().isAwaitExpression(node) || (getCompiler().isForOfStatement(node) && !!node.awaitModifier);

export const getBaseClass = (node: ts.ClassLikeDeclaration): ts.Node | undefined =>
  node.heritageClauses?.find((clause) => !isImplemented(clause))?.types[0]?.expression;

export class StepReader {
  private readonly names: Names;
  /** The steps of each function body or class construction. */
  readonly codes: EvaluationStep[][] = [];
  readonly ranges: [start: number, end: number][] = [];
  private readonly indexes = new Map<ts.Node, number>();

  constructor(names: Names) {
    this.names = names;
  }

  /** Returns the index in `codes` for a function, a class or a constant initialized with one. */
  getCodeIndex(declaration: ts.Node): number | undefined {
    const ts = getCompiler();
    const isConstant = ts.isVariableDeclaration(declaration) && declaration.parent.flags & ts.NodeFlags.Const;
    const node = isConstant && declaration.initializer ? getInnerExpression(declaration.initializer) : declaration;
    const { body, asteriskToken } = node as Partial<ts.FunctionLikeDeclaration>;
    if (!ts.isClassLike(node) && (!ts.isFunctionLike(node) || !body || asteriskToken)) return undefined;
    if (this.indexes.has(node)) return this.indexes.get(node);
    const steps: EvaluationStep[] = [];
    const index = this.codes.push(steps) - 1;
    this.indexes.set(node, index);
    if (ts.isClassLike(node)) {
      const base = getBaseClass(node);
      const own = node.members.filter(ts.isConstructorDeclaration).flatMap((member) => this.getCodeIndex(member) ?? []);
      if (base) this.addName(base, "super", steps);
      for (const { initializer } of node.members.filter(isInstanceField)) if (initializer) this.add(initializer, steps);
      steps.push(...own.flatMap((code) => this.codes[code] ?? []));
    } else if (body) {
      const statements = ts.isBlock(body) ? body.statements : [body];
      const last = statements.findIndex(canExitEarly);
      for (const statement of last < 0 ? statements : statements.slice(0, last + 1)) this.add(statement, steps, true);
    }
    return index;
  }

  /** The path of a dotted name that starts at the top level of the file. */
  getTopLevelPath(node: ts.Node): string[] | undefined {
    const ts = getCompiler();
    let root = node;
    while (ts.isPropertyAccessExpression(root) || ts.isQualifiedName(root))
      root = "left" in root ? root.left : root.expression;
    return ts.isIdentifier(root) && !this.names.findLocalDeclaration(root) ? getDottedName(node) : undefined;
  }

  private addName(node: ts.Node, use: Use, steps: EvaluationStep[], path = this.getTopLevelPath(node)): void {
    if (path) steps.push({ path, use, rangeIndex: this.ranges.push([node.getStart(), node.end]) - 1 });
  }

  private addReference(id: ts.Identifier, steps: EvaluationStep[]): void {
    const ts = getCompiler();
    const local = this.names.findLocalDeclaration(id);
    const code = local && isCallee(id) ? this.getCodeIndex(local) : undefined;
    if (code !== undefined) steps.push(code);
    if (local) return;
    const path = [id.text];
    let node = getOuterExpression(id);
    for (
      let access = getMemberAccess(node);
      access && !ts.isOptionalChain(access.node);
      access = getMemberAccess(node)
    ) {
      path.push(access.name.text);
      node = getOuterExpression(access.node);
    }
    const { parent } = node;
    const pattern =
      ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name) ? parent.name : undefined;
    for (const { propertyName, name, dotDotDotToken } of pattern?.elements ?? []) {
      const key = propertyName ?? name;
      if (ts.isIdentifier(key) && !dotDotDotToken) this.addName(key, "value", steps, [...path, key.text]);
    }
    this.addName(node, classifyUse(node), steps, path);
    if (ts.isNewExpression(parent) && parent.expression === node)
      this.addMethodCall(parent, [...path, "prototype"], steps);
  }

  /** Appends a step if a method of `receiver`, whose members are at `path`, is called. */
  private addMethodCall(receiver: ts.Node, path: readonly string[], steps: EvaluationStep[]): void {
    const access = getMemberAccess(getOuterExpression(receiver));
    if (access && isCallee(access.node)) this.addName(access.node, "method", steps, [...path, access.name.text]);
  }

  /**
   * Appends the steps of evaluating `root` to `steps`. In a function, code after an `await` does not run at load time.
   */
  add(root: ts.Node, steps: EvaluationStep[], isInFunction = false): void {
    const ts = getCompiler();
    let suspensionOffset = Infinity;
    const visitNode = (node: ts.Node): boolean => {
      if (node.pos >= suspensionOffset || ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return false;
      if (isInFunction && ts.isAwaitExpression(node)) suspensionOffset = Math.min(suspensionOffset, node.end);
      if (ts.isIdentifier(node) && isReference(node)) this.addReference(node, steps);
      if (node.kind === ts.SyntaxKind.ThisKeyword) this.addMethodCall(node, ["this"], steps);
      for (const name of getMetadataTypeNames(node)) this.addName(name, "metadata", steps);
      const code =
        (ts.isFunctionExpression(node) || ts.isArrowFunction(node)) && isCalledHere(node)
          ? this.getCodeIndex(node)
          : undefined;
      if (code !== undefined) steps.push(code);
      const condition = getUnconditionalChild(node);
      if (condition) forEachEvaluated(condition, visitNode);
      // Statements after a possible `return` are conditional.
      if (isInFunction && ts.isBlock(node))
        suspensionOffset = Math.min(suspensionOffset, node.statements.find(canExitEarly)?.end ?? Infinity);
      return condition === undefined;
    };
    forEachEvaluated(root, visitNode);
  }
}

/** Whether `callback` is invoked immediately: as an IIFE, or by an iteration method of a non-empty array literal. */
function isCalledHere(callback: ts.Node): boolean {
  const ts = getCompiler();
  const { parent: call } = getOuterExpression(callback);
  if (isCallee(callback)) return true;
  const method =
    ts.isCallExpression(call) && ts.isPropertyAccessExpression(call.expression) ? call.expression : undefined;
  const list =
    method && SYNCHRONOUS_ARRAY_METHODS.test(method.name.text) ? getInnerExpression(method.expression) : undefined;
  return !!list && ts.isArrayLiteralExpression(list) && list.elements.some((element) => !ts.isSpreadElement(element));
}
