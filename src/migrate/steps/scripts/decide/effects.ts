import { hasModifier } from "../../../../analysis/declarations.ts";
import { forEachEvaluated, isInstanceField } from "../../../../analysis/scripts/load-time.ts";
import { CONSTANT_GLOBALS } from "../../../../estree/syntax/evaluation/effects.ts";
import { getDeclaredFunction } from "../../../engine/nodes.ts";
import { getInnerExpression, isAssigned, isCallee, getMemberAccess } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { isWritten, type ScriptReference, type ScriptProgram } from "../read/model.ts";
import { isConstant, isInAmbient } from "../read/syntax.ts";
import { ANY_PROPERTY, EffectSummary, ITEMS, type StorageLocation } from "./effect-summary.ts";
import type { NamespaceObjects } from "./namespace-objects.ts";
import { type TraceFrame, ValueOrigins } from "./value-origins.ts";

const ALWAYS_UNKNOWN = new Set([
  ts.SyntaxKind.AwaitExpression,
  ts.SyntaxKind.DebuggerStatement,
  ts.SyntaxKind.Decorator,
  ts.SyntaxKind.JsxElement,
  ts.SyntaxKind.JsxFragment,
  ts.SyntaxKind.JsxSelfClosingElement,
  ts.SyntaxKind.TaggedTemplateExpression,
  ts.SyntaxKind.YieldExpression,
]);
const IMPURE_BUILT_IN =
  /\b(eval|Function|Date|Promise|Proxy|Reflect|Atomics|random|call|apply|next|then|catch|finally|exec|test)\b/;
const INDIRECT_CALL = /\.(call|apply|next|then|catch|finally)$/;
const MUTATES_RECEIVER = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set\w*|add|delete|clear)$/;
const MUTATES_ARGUMENT = /^Object\.(assign|freeze|seal|preventExtensions|definePropert\w+|setPrototypeOf)$/;
const PRIMITIVE =
  ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike | ts.TypeFlags.BigIntLike;

const isStandard = (node: ts.Node): boolean => /\/lib\.es[\w.]+\.d\.ts$/.test(node.getSourceFile().fileName);
const isDecorated = (node: ts.Node): boolean => ts.canHaveDecorators(node) && ts.getDecorators(node) !== undefined;

/** Traces top-level code into the project's functions and constructors, and records its effects in `summary`. */
class EffectTracer {
  private readonly program: ScriptProgram;
  private readonly objects: NamespaceObjects;
  private readonly origins: ValueOrigins;
  readonly summary = new EffectSummary();
  private writeCount = 0;
  private readonly entered = new Map<ts.Node, Set<string>>();

  constructor(program: ScriptProgram, objects: NamespaceObjects, origins: ValueOrigins) {
    this.program = program;
    this.objects = objects;
    this.origins = origins;
  }

  private recordAccess(location: StorageLocation, isWrite: boolean): void {
    if (isWrite) this.writeCount++;
    (isWrite ? this.summary.writes : this.summary.reads).add(location);
  }

  private markUnknown(): void {
    this.summary.isUnknown = true;
  }

  private isPrimitive(node: ts.Node): boolean {
    return (this.program.checker.getTypeAtLocation(node).flags & PRIMITIVE) !== 0;
  }

  private isPlainData(node: ts.Node): boolean {
    if (ts.isArrayLiteralExpression(node)) return node.elements.every((item) => this.isPlainData(item));
    if (!ts.isObjectLiteralExpression(node)) return this.isPrimitive(node);
    return node.properties.every(
      (property) => ts.isPropertyAssignment(property) && this.isPlainData(property.initializer),
    );
  }

  private isCollection(node: ts.Node): boolean {
    const symbol = this.program.checker.getTypeAtLocation(node).getSymbol();
    return /Array$|^(Readonly)?(Map|Set)$/.test(symbol?.name ?? "") || this.isPrimitive(node);
  }

  /** Records a read or a write of `location` on `object`, unless `object` is new or primitive. */
  private recordPropertyAccess(object: ts.Node, location: StorageLocation, frame: TraceFrame, isWrite = false): void {
    if (this.origins.isNew(object, frame) || this.isPrimitive(object)) return;
    this.recordAccess(location, isWrite);
  }

  private recordContentRead(object: ts.Node, frame: TraceFrame): void {
    this.recordPropertyAccess(object, this.isCollection(object) ? ITEMS : ANY_PROPERTY, frame);
    // The elements of a new array may be shared objects.
    if (ts.isArrayLiteralExpression(object)) for (const item of object.elements) this.recordContentRead(item, frame);
  }

  private traceFunction(
    owner: ts.Node,
    caller: TraceFrame,
    hasNewThis: boolean,
    values: readonly ts.Node[] = [],
  ): void {
    const callee = getDeclaredFunction(owner);
    if (!callee?.body || isDecorated(owner) || callee.asteriskToken || this.entered.size > 400) {
      this.markUnknown();
      return;
    }
    const newParameters = callee.parameters.filter((parameter, index) => {
      const value = values[index] ?? parameter.initializer;
      return !!parameter.dotDotDotToken || (!!value && this.origins.isNew(value, caller));
    });
    const key = [hasNewThis, ...newParameters.map(({ pos }) => pos)].join();
    if (this.entered.get(callee)?.has(key)) return;
    this.entered.getOrInsertComputed(callee, () => new Set<string>()).add(key);
    const frame = { source: caller.source, owner: callee, hasNewThis, newParameters };
    for (const { initializer, name } of callee.parameters)
      for (const part of [initializer ?? [], name].flat()) this.traceCode(part, frame);
    this.traceCode(callee.body, frame);
  }

  private traceConstruction(declaration: ts.Node, frame: TraceFrame, values: readonly ts.Node[]): void {
    for (const each of this.origins.getInheritanceChain(declaration)) {
      if (isStandard(each)) return;
      if (!ts.isClassLike(each) || isInAmbient(each) || isDecorated(each)) {
        this.markUnknown();
        return;
      }
      for (const field of each.members.filter(isInstanceField)) {
        if (isDecorated(field)) {
          this.markUnknown();
          return;
        }
        const { initializer } = field;
        if (!initializer || this.entered.has(initializer)) continue;
        this.entered.set(initializer, new Set());
        this.traceCode(initializer, { source: frame.source, hasNewThis: true, newParameters: [] });
      }
      const constructor = each.members.filter(ts.isConstructorDeclaration).find(({ body }) => body);
      if (constructor) this.traceFunction(constructor, frame, true, each === declaration ? values : []);
    }
  }

  private traceStandardCall(callee: ts.Node, values: readonly ts.Node[], frame: TraceFrame): void {
    const access = ts.isPropertyAccessExpression(callee) ? callee : undefined;
    const hasReceiver =
      access &&
      !this.origins
        .getDeclarations(access.expression)
        .some((each) => isStandard(each) && ts.isVariableDeclaration(each));
    if (hasReceiver)
      this.recordPropertyAccess(access.expression, ITEMS, frame, MUTATES_RECEIVER.test(access.name.text));
    const isStored = hasReceiver && /^(push|unshift|add|set|bind)$/.test(access.name.text);
    for (const [index, value] of values.entries()) {
      const type = this.program.checker.getTypeAtLocation(value);
      const named: readonly ts.Node[] = getDeclaredFunction(value) ? [value] : this.origins.getDeclarations(value);
      if (index === 0 && MUTATES_ARGUMENT.test(callee.getText()))
        this.recordPropertyAccess(value, ANY_PROPERTY, frame, true);
      else if (isStored) this.recordPropertyAccess(value, ITEMS, frame);
      else if (type.getCallSignatures().length > 0 && named[0] && named.length === 1)
        this.traceFunction(named[0], frame, false);
      else if (type.getCallSignatures().length > 0 || type.flags & ts.TypeFlags.Any) this.markUnknown();
      else this.recordContentRead(value, frame);
    }
  }

  private traceCall(call: ts.CallExpression | ts.NewExpression, frame: TraceFrame): void {
    const { origins } = this;
    const callee = getInnerExpression(call.expression);
    const values = call.arguments ?? [];
    // `traceConstruction` traces the constructors of all base classes.
    if (callee.kind === ts.SyntaxKind.SuperKeyword) return;
    const found = ts.isFunctionLike(callee) ? [callee] : origins.getDeclarations(callee);
    const isStandardCall = found.length > 0 && found.every(isStandard);
    if (isStandardCall && !IMPURE_BUILT_IN.test(callee.getText())) {
      this.traceStandardCall(callee, values, frame);
      return;
    }
    const isLookUp = this.program.globalUses.some(({ node }) => node === call);
    const isHost =
      found.length > 0
        ? found.every((each) => isInAmbient(each) && !origins.isAssigned(each))
        : ts.isIdentifier(callee);
    if (
      isHost &&
      !isLookUp &&
      !INDIRECT_CALL.test(callee.getText()) &&
      values.every((value) => this.isPlainData(value))
    ) {
      this.summary.isExternal = true;
      return;
    }
    if (isStandardCall) {
      this.markUnknown();
      return;
    }
    const [first] = found;
    if (!first || origins.isAssigned(first)) {
      this.markUnknown();
      return;
    }
    if (ts.isNewExpression(call)) {
      this.traceConstruction(first, frame, values);
      return;
    }
    const hasNewThis = ts.isPropertyAccessExpression(callee) && origins.isNew(callee.expression, frame);
    const implementation = found.find((each) => getDeclaredFunction(each)) ?? first;
    // Types are structural, so the receiver may be another object than this literal.
    if (ts.isObjectLiteralExpression(implementation.parent) && !hasNewThis) {
      this.markUnknown();
      return;
    }
    for (const each of origins.withOverrides(implementation)) {
      const isSignature = ts.isMethodDeclaration(each) && !each.body && !isInAmbient(each);
      if (!isSignature) this.traceFunction(each, frame, hasNewThis, values);
    }
  }

  private traceMemberAccess(node: ts.PropertyAccessExpression | ts.ElementAccessExpression, frame: TraceFrame): void {
    const { origins } = this;
    const object = node.expression;
    const isWrite = isAssigned(node);
    const name = getMemberAccess(object)?.name.text;
    if (name === undefined || (name === "length" && this.isCollection(object))) {
      if (this.isCollection(object)) {
        this.recordPropertyAccess(object, ITEMS, frame, isWrite);
        return;
      }
      const isOpaque =
        (this.program.checker.getTypeAtLocation(object).flags & ts.TypeFlags.Any) !== 0 &&
        !origins.isNew(object, frame);
      if (isOpaque && (isWrite || origins.hasAccessor())) this.markUnknown();
      else this.recordPropertyAccess(object, ANY_PROPERTY, frame, isWrite);
      return;
    }
    const found = origins.getDeclarations(node);
    if (found.some(isDecorated) || origins.defined.has(name)) {
      this.markUnknown();
      return;
    }
    const all = found.flatMap((each) => origins.withOverrides(each));
    const accessors = all.filter(ts.isAccessor);
    for (const accessor of accessors.filter((each) => isWrite || ts.isGetAccessor(each)))
      this.traceFunction(accessor, frame, origins.isNew(object, frame));
    const isExact = found.length > 0 && !found.some(ts.isPropertySignature);
    const isHost = found.some((each) => isInAmbient(each) && !isStandard(each));
    const isPlain = name === "prototype" || origins.isNew(object, frame);
    if (!isPlain && ((!isExact && origins.hasAccessor(name)) || (isWrite && (isHost || found.length === 0)))) {
      this.markUnknown();
      return;
    }
    const isFixed = (each: ts.NamedDeclaration): boolean =>
      ts.isEnumMember(each) ||
      (isStandard(each) &&
        (isCallee(node) || hasModifier(each, ts.SyntaxKind.ReadonlyKeyword)) &&
        !/size|Length/.test(name)) ||
      (ts.isClassElement(each) &&
        !isInAmbient(each) &&
        !origins.isAssigned(each) &&
        (!isInstanceField(each) || hasModifier(each, ts.SyntaxKind.ReadonlyKeyword)));
    if (isWrite || !(name === "prototype" || (all.length > 0 && all.every(isFixed))))
      this.recordPropertyAccess(
        object,
        /^(size|byteLength)$/.test(name) && this.isCollection(object) ? ITEMS : name,
        frame,
        isWrite,
      );
  }

  private traceReference(reference: ScriptReference, frame: TraceFrame): void {
    const { reads, references } = this.summary;
    const { target } = reference;
    references.add(reference);
    if (target.kind === "namespace") return;
    if (target.kind === "foreign") {
      if (isWritten(reference)) this.markUnknown();
      else reads.add(ANY_PROPERTY);
      return;
    }
    const isOnObject = this.objects.viaObject.has(reference);
    const isOwn = target.declaringFile.source === frame.source;
    if (isOnObject || target.isAmbient || (target.isMutable && !isOwn))
      this.recordAccess(target.name, isWritten(reference));
  }

  private visitNode(node: ts.Node, frame: TraceFrame): void {
    if (ALWAYS_UNKNOWN.has(node.kind) || (ts.isThrowStatement(node) && !frame.owner)) this.markUnknown();
    else if (ts.isCallOrNewExpression(node)) this.traceCall(node, frame);
    else if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
      this.traceMemberAccess(node, frame);
    else if (ts.isForOfStatement(node) || ts.isSpreadElement(node)) {
      if (this.isCollection(node.expression)) this.recordPropertyAccess(node.expression, ITEMS, frame);
      else this.markUnknown();
    } else if (ts.isForInStatement(node)) this.recordPropertyAccess(node.expression, ANY_PROPERTY, frame);
    else if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InKeyword)
      this.recordPropertyAccess(node.right, ANY_PROPERTY, frame);
    else if (ts.isSpreadAssignment(node) || ts.isBindingElement(node)) {
      if (ts.isBindingElement(node) && this.origins.hasAccessor((node.propertyName ?? node.name).getText()))
        this.markUnknown();
      else this.summary.reads.add(ANY_PROPERTY);
    } else if (ts.isIdentifier(node) && !CONSTANT_GLOBALS.has(node.text)) {
      const isName =
        (node.parent as ts.NamedDeclaration).name === node && !ts.isShorthandPropertyAssignment(node.parent);
      const [declaration] = isName ? [] : this.origins.getDeclarations(node);
      if (
        isName ||
        (declaration &&
          (isStandard(declaration) || isConstant(declaration) || this.origins.isLocal(declaration, frame)))
      )
        return;
      const isHost = !declaration || isInAmbient(declaration);
      if (isHost && isAssigned(node)) this.markUnknown();
      else if (isHost) this.summary.reads.add(node.text);
      else if (!ts.isFunctionLike(declaration) && !ts.isClassLike(declaration))
        this.recordAccess(declaration, isAssigned(node));
    }
  }

  traceCode(code: ts.Node, frame: TraceFrame): void {
    forEachEvaluated(code, (node) => {
      if (this.summary.isUnknown || (ts.isHeritageClause(node) && node.token === ts.SyntaxKind.ImplementsKeyword))
        return false;
      const reference = this.program.valueReferences.get(node);
      const before = this.writeCount;
      if (reference) this.traceReference(reference, frame);
      else this.visitNode(node, frame);
      const isInner = ts.isCallOrNewExpression(node) && !this.origins.getDeclarations(node.expression).some(isStandard);
      if (this.writeCount > before && !isInner && (ts.isCallOrNewExpression(node) || !this.isPrimitive(node)))
        this.summary.storesObjects = true;
      return ts.isImportEqualsDeclaration(node) ? this.isKept(node) : !reference;
    });
  }

  private isKept(alias: ts.ImportEqualsDeclaration): boolean {
    return !this.program.scripts.some(({ dropped }) => dropped.includes(alias));
  }
}

/**
 * Returns a function that summarizes the reads and writes of top-level code, excluding the declarations of its own
 * file.
 */
export function createEffectSummarizer(
  program: ScriptProgram,
  objects: NamespaceObjects,
): (root: ts.Node) => EffectSummary {
  const origins = new ValueOrigins(program);
  return (root) => {
    const tracer = new EffectTracer(program, objects, origins);
    tracer.traceCode(root, { source: root.getSourceFile(), hasNewThis: false, newParameters: [] });
    return tracer.summary;
  };
}
