import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { hasModifier } from "../declarations.ts";

export const isInstanceField = (node: ts.Node): node is ts.PropertyDeclaration =>
  getCompiler().isPropertyDeclaration(node) && !hasModifier(node, getCompiler().SyntaxKind.StaticKeyword);

/** Visits what runs as part of `root`, without going into functions. */
export function forEachEvaluated(root: ts.Node, visit: (node: ts.Node) => unknown): void {
  const ts = getCompiler();
  const pending = [root];
  const children: ts.Node[] = [];
  const collectChild = (child: ts.Node): undefined => void children.push(child);
  const isEvaluatedImmediately = (node: ts.Node): boolean =>
    ts.isDecorator(node) || ts.isComputedPropertyName(node) || ts.isParameter(node);
  for (let node = pending.pop(); node; node = pending.pop()) {
    // Half of all nodes are names.
    if (ts.isIdentifier(node)) {
      visit(node);
      continue;
    }
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node) && !ts.isToken(node)) continue;
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) continue;
    if (hasModifier(node, ts.SyntaxKind.DeclareKeyword) || visit(node) === false) continue;
    const defers = ts.isFunctionLike(node) || ts.isParameter(node) || isInstanceField(node);
    ts.forEachChild(node, collectChild);
    for (let child = children.pop(); child; child = children.pop())
      if (!defers || isEvaluatedImmediately(child)) pending.push(child);
  }
}

export type NamedCode = readonly [name: string, code: ts.Node];

/** The result of evaluating one node. */
export interface LoadTimeStep<Reference = never> {
  /** The node as a whole is this reference. */
  readonly reference?: Reference;
  readonly runs?: readonly ts.Node[];
  /** The names that it calls or reads whose implementation is unknown. */
  readonly requestedNames?: readonly string[];
  /** The code that it defines, by name, as a possible target of `requestedNames`. */
  readonly providedCode?: readonly NamedCode[];
}

/** All steps have the same object shape, for speed: they are traversed again for each loaded file. */
type LocatedStep<Reference> = Required<Omit<LoadTimeStep, "reference">> & {
  node: ts.Node;
  reference: Reference | undefined;
};

const NONE = [] as const;

/** A reference that may be evaluated while files load. */
export interface LoadRead<File, Reference> {
  readonly reference: Reference;
  /** The file being loaded, and the offset that its top-level code has reached. */
  readonly during: File;
  readonly position: number;
  /** It is not inside a call. */
  readonly isDirect: boolean;
}

/** Simulates loading `files` in order. `resolve` maps a node to its step, with or without the type checker. */
export function findLoadReads<File extends { readonly source: ts.SourceFile }, Reference>(
  files: readonly File[],
  resolve: (node: ts.Node) => LoadTimeStep<Reference> | undefined,
): LoadRead<File, Reference>[] {
  const contents = new Map<ts.Node, LocatedStep<Reference>[]>();
  function getSteps(code: ts.Node): LocatedStep<Reference>[] {
    let steps = contents.get(code);
    if (steps) return steps;
    contents.set(code, (steps = []));
    forEachEvaluated(code, (node) => {
      const step = resolve(node);
      if (!step) return true;
      const { reference, runs = NONE, providedCode = NONE, requestedNames = NONE } = step;
      steps.push({ node, reference, runs, providedCode, requestedNames });
      return !reference;
    });
    return steps;
  }

  const reads: LoadRead<File, Reference>[] = [];
  const provided = new Map<string, Set<ts.Node>>();
  for (const during of files) {
    const entered = new Set<ts.Node>();
    const requested = new Set<string>();
    for (const top of getSteps(during.source)) {
      const pending = [top];
      const position = top.node.getStart();
      const queueCode = (code: ts.Node): void => {
        if (!entered.has(code)) for (const step of getSteps(code)) pending.push(step);
        entered.add(code);
      };
      for (const step of pending) {
        const { reference, runs, providedCode, requestedNames } = step;
        if (reference) reads.push({ reference, during, position, isDirect: step === top });
        runs.forEach(queueCode);
        for (const [name, code] of providedCode) {
          provided.getOrInsertComputed(name, () => new Set<ts.Node>()).add(code);
          // The code that requested `name` is not traversed again, but may run again.
          if (requested.has(name)) queueCode(code);
        }
        for (const name of requestedNames) {
          if (!requested.has(name)) provided.get(name)?.forEach(queueCode);
          requested.add(name);
        }
      }
    }
  }
  return reads;
}
