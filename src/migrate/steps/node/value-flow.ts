import { getReferencedSymbol } from "../../engine/nodes.ts";
import { getInnerExpression, isAssigned, getOuterExpression } from "../../../compiler/nodes.ts";
import ts from "../../../compiler/typescript.cjs";
import { isNonReferenceName } from "./enums/model.ts";
import { isErased, resolveAliasedSymbol, type IndexedSource } from "./source.ts";

export type CallOrNewExpression = ts.CallExpression | ts.NewExpression;

export interface ValueTrace {
  /** The expressions at which the value is consumed, or escapes the analysis. */
  readonly sinks: readonly ts.Node[];
  /** The calls that pass the value to a function of the project, each with that function. */
  readonly calls: ReadonlyMap<CallOrNewExpression, ts.SignatureDeclaration>;
}

const { AmpersandAmpersandToken, BarBarToken, EqualsToken, QuestionQuestionToken } = ts.SyntaxKind;

/** Returns the call that has `node` as an argument. */
export function getEnclosingCall(node: ts.Node): CallOrNewExpression | undefined {
  const { parent } = node;
  return ts.isCallOrNewExpression(parent) && parent.expression !== node ? parent : undefined;
}

function canEvaluateToOperand(parent: ts.Node, operand: ts.Node): boolean {
  if (ts.isConditionalExpression(parent)) return parent.condition !== operand;
  if (!ts.isBinaryExpression(parent)) return ts.isAwaitExpression(parent);
  const { kind } = parent.operatorToken;
  return (
    kind === BarBarToken ||
    kind === QuestionQuestionToken ||
    (kind === AmpersandAmpersandToken && parent.right === operand)
  );
}

/** Follows a value forward through variables, properties, parameters and return values, across files. */
export class ValueFlow {
  private readonly sources: ReadonlyMap<string, IndexedSource>;
  private readonly references = new Map<ts.Declaration, ts.Node[]>();

  constructor(sources: Iterable<IndexedSource>) {
    this.sources = new Map([...sources].map((source) => [source.tree.fileName, source]));
  }

  getSource(node: ts.Node): IndexedSource | undefined {
    return this.sources.get(node.getSourceFile().fileName);
  }

  /** Returns the expressions that read `declaration`. */
  findReads(declaration: ts.Declaration): ts.Node[] {
    return this.references.getOrInsertComputed(declaration, () => {
      const name = ts.getNameOfDeclaration(declaration);
      if (!name || !ts.isMemberName(name)) return [];
      return [...this.sources.values()].flatMap((source) => this.findReadsByName(source, declaration, name.text));
    });
  }

  private findReadsByName(source: IndexedSource, declaration: ts.Declaration, name: string): ts.Node[] {
    const { checker, identifiers } = source;
    const isDeclaration = (symbol: ts.Symbol | undefined): boolean =>
      resolveAliasedSymbol(checker, symbol)?.declarations?.includes(declaration) ?? false;
    return (identifiers.get(name) ?? []).flatMap((identifier): ts.Node[] => {
      const { parent } = identifier;
      if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === identifier) {
        const property = checker.getTypeAtLocation(parent.parent).getProperty(name);
        return parent !== declaration && isDeclaration(property) ? this.findReads(parent) : [];
      }
      if (ts.isImportSpecifier(parent) && parent.propertyName === identifier && parent.name.text !== name)
        return this.findReadsByName(source, declaration, parent.name.text);
      const isMember = ts.isPropertyAccessExpression(parent) && parent.name === identifier;
      const read = isMember ? parent : identifier;
      if ((!isMember && isNonReferenceName(identifier)) || ts.isImportOrExportSpecifier(parent)) return [];
      return !isErased(identifier) && !isAssigned(read) && isDeclaration(getReferencedSymbol(checker, identifier))
        ? [read]
        : [];
    });
  }

  /** Returns the expressions that call or otherwise read the function `declaration`. */
  findFunctionReads(declaration: ts.SignatureDeclaration): ts.Node[] {
    const isNamed = ts.getNameOfDeclaration(declaration)?.parent === declaration;
    return this.findReads(isNamed ? declaration : (declaration.parent as ts.Declaration));
  }

  /** Returns the variable or property that `node` is stored in. */
  private findTarget({ checker }: IndexedSource, node: ts.Node): ts.Declaration | undefined {
    const { parent } = node;
    if (ts.isVariableDeclaration(parent) || ts.isParameter(parent) || ts.isPropertyDeclaration(parent)) return parent;
    if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === EqualsToken)
      return checker.getSymbolAtLocation(getInnerExpression(parent.left))?.valueDeclaration;
    if (!ts.isPropertyAssignment(parent) && !ts.isShorthandPropertyAssignment(parent)) return undefined;
    const expectedType = checker.getContextualType(parent.parent)?.getNonNullableType();
    return expectedType ? expectedType.getProperty(parent.name.getText())?.valueDeclaration : parent;
  }

  /** Returns the expressions that the value of `node` reaches in one step, and records a followed call in `calls`. */
  private findSuccessors(node: ts.Node, calls: Map<CallOrNewExpression, ts.SignatureDeclaration>): ts.Node[] {
    const { parent } = node;
    const source = this.getSource(node);
    if (!source) return [];
    if (canEvaluateToOperand(parent, node)) return [parent];
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) {
      const owner = ts.findAncestor(parent, ts.isFunctionLike);
      const reads = owner ? this.findFunctionReads(owner) : [];
      return reads.flatMap((read) =>
        ts.isCallExpression(read.parent) && read.parent.expression === read ? read.parent : [],
      );
    }
    const call = getEnclosingCall(node);
    if (!call) {
      const target = this.findTarget(source, node);
      return target && this.getSource(target) ? this.findReads(target) : [];
    }
    const callee = source.checker.getResolvedSignature(call)?.declaration;
    if (!callee || ts.isJSDocSignature(callee) || !this.getSource(callee)) return [];
    const parameters = callee.parameters.filter(({ name }) => name.getText() !== "this");
    const parameter = parameters[call.arguments?.indexOf(node as ts.Expression) ?? -1];
    if (!parameter || parameter.dotDotDotToken) return [];
    calls.set(call, callee);
    return this.findReads(parameter);
  }

  traceValue(start: ts.Node): ValueTrace {
    const reached = new Set([getOuterExpression(start)]);
    const sinks: ts.Node[] = [];
    const calls = new Map<CallOrNewExpression, ts.SignatureDeclaration>();
    for (const node of reached) {
      const successors = this.findSuccessors(node, calls);
      if (successors.length === 0) sinks.push(node);
      for (const successor of successors) reached.add(getOuterExpression(successor));
    }
    return { sinks, calls };
  }
}
