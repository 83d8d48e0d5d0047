import { hasModifier } from "../../../../analysis/declarations.ts";
import { getDeclaredFunction, getReferencedSymbol, findThisContainer } from "../../../engine/nodes.ts";
import {
  forEachNode,
  getInnerExpression,
  isAssigned,
  getMemberAccess,
  getOuterExpression,
} from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { ScriptProgram } from "../read/model.ts";
import { isInAmbient } from "../read/syntax.ts";

/** One invocation of a function, or one evaluation of a file's top-level code. */
export interface TraceFrame {
  /** The file that is loading. Its declarations count as new, because no other file can reference them yet. */
  readonly source: ts.SourceFile;
  readonly owner?: ts.Node;
  readonly hasNewThis: boolean;
  readonly newParameters: readonly ts.Node[];
}

const isLiteral = (node: ts.Node): boolean =>
  ts.isLiteralExpression(node) ||
  ts.isObjectLiteralExpression(node) ||
  ts.isArrayLiteralExpression(node) ||
  ts.isFunctionLike(node) ||
  ts.isNewExpression(node) ||
  node.kind === ts.SyntaxKind.NullKeyword;

/** Indexes the project's assignments and method overrides, and determines which objects are newly created. */
export class ValueOrigins {
  private readonly program: ScriptProgram;
  /** The assignment targets, by variable or property name. */
  private readonly assignments = new Map<string, ts.Node[]>();
  private readonly classMembers = new Map<string, ts.ClassElement[]>();
  /** The names of properties for which `defineProperty` may have defined accessors. */
  readonly defined = new Set<string>();

  constructor(program: ScriptProgram) {
    this.program = program;
    for (const { source } of program.scripts) {
      forEachNode(source, (node) => {
        const isAccess = ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
        const name = ts.isIdentifier(node) ? node : isAccess && getMemberAccess(node.expression)?.name;
        if (name && isAssigned(node)) this.assignments.getOrInsert(name.text, []).push(node);
        if (ts.isClassElement(node) && node.name) this.classMembers.getOrInsert(node.name.getText(), []).push(node);
        const key =
          ts.isCallExpression(node) && node.expression.getText().endsWith("defineProperty") && node.arguments[1];
        if (key && ts.isStringLiteralLike(key)) this.defined.add(key.text);
      });
    }
  }

  getDeclarations(node: ts.Node): readonly ts.Declaration[] {
    const { checker } = this.program;
    const symbol = ts.isIdentifier(node) ? getReferencedSymbol(checker, node) : checker.getSymbolAtLocation(node);
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    return (
      target?.declarations?.filter((each) => !ts.isInterfaceDeclaration(each) && !ts.isModuleDeclaration(each)) ?? []
    );
  }

  /** Returns the assignment targets that may refer to `declaration`, which is a variable, a field or a method. */
  private findAssignments(declaration: ts.NamedDeclaration): ts.Node[] {
    const isSame = (node: ts.Node): boolean => {
      const found = this.getDeclarations(node);
      return (
        found.includes(declaration) || (found.length === 0 && !ts.isIdentifier(node) && !ts.isParameter(declaration))
      );
    };
    return (this.assignments.get(declaration.name?.getText() ?? "") ?? []).filter(isSame);
  }

  isAssigned(declaration: ts.NamedDeclaration): boolean {
    return this.findAssignments(declaration).length > 0;
  }

  getInheritanceChain(declaration: ts.Node, depth = 0): ts.Node[] {
    const clauses = ts.isClassLike(declaration) && depth < 32 ? declaration.heritageClauses : undefined;
    const base = clauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.expression;
    return [declaration, ...(base ? this.getInheritanceChain(this.getDeclarations(base)[0] ?? base, depth + 1) : [])];
  }

  /** Returns `member` and the class members that override it. */
  withOverrides(member: ts.NamedDeclaration): ts.NamedDeclaration[] {
    const sameNamedMembers = this.classMembers.get(member.name?.getText() ?? "") ?? [];
    return [
      member,
      ...sameNamedMembers.filter(
        (other) => other !== member && this.getInheritanceChain(other.parent).includes(member.parent),
      ),
    ];
  }

  hasAccessor(name?: string): boolean {
    const members = name === undefined ? [...this.classMembers.values()].flat() : (this.classMembers.get(name) ?? []);
    return members.some(ts.isAccessor);
  }

  /** Whether every value that is assigned to the variable or field `declaration` is a new object. */
  private hasOnlyNewValues(declaration: ts.NamedDeclaration, frame: TraceFrame, depth: number): boolean {
    if (!ts.isVariableDeclaration(declaration) && !ts.isPropertyDeclaration(declaration)) return false;
    if (
      ts.isVariableDeclaration(declaration) &&
      !declaration.initializer &&
      !ts.isVariableStatement(declaration.parent.parent)
    )
      return false;
    const assigned = this.findAssignments(declaration).map((node) => getOuterExpression(node).parent);
    const values = [
      ...assigned.map((node) => (ts.isBinaryExpression(node) ? node.right : node)),
      declaration.initializer ?? [],
    ].flat();
    return values.every((value) =>
      this.isNew(value, { source: frame.source, hasNewThis: false, newParameters: [] }, depth + 1),
    );
  }

  /** Whether `declaration` is local to the frame's function, or a top-level declaration of the file that is loading. */
  isLocal(declaration: ts.Node, { source, owner }: TraceFrame): boolean {
    const enclosingFunction = ts.findAncestor(declaration.parent, ts.isFunctionLike);
    return (
      !isInAmbient(declaration) &&
      (enclosingFunction ? enclosingFunction === owner : declaration.getSourceFile() === source)
    );
  }

  /** Whether `expression` evaluates to an object that no other file can have accessed. */
  isNew(expression: ts.Node, frame: TraceFrame, depth = 0): boolean {
    const node = getInnerExpression(expression);
    if (isLiteral(node)) return true;
    if (depth > 5 || this.program.valueReferences.get(node)?.target.kind === "namespace") return false;
    if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword)
      return frame.hasNewThis && !!findThisContainer(node);
    if (ts.isCallExpression(node)) {
      const callees = this.getDeclarations(node.expression).flatMap((callee) => this.withOverrides(callee));
      const results: ts.Node[] = [];
      for (const { body = node } of callees.flatMap((callee) => getDeclaredFunction(callee) ?? []))
        forEachNode(body, (inner) =>
          ts.isReturnStatement(inner) ? !results.push(inner.expression ?? inner) : !ts.isFunctionLike(inner),
        );
      const createReturnFrame = (result: ts.Node): TraceFrame => ({
        source: frame.source,
        owner: ts.findAncestor(result, ts.isFunctionLike),
        hasNewThis: false,
        newParameters: [],
      });
      return results.length > 0 && results.every((result) => this.isNew(result, createReturnFrame(result), depth + 1));
    }
    const [declaration] =
      ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) ? this.getDeclarations(node) : [];
    if (ts.isPropertyAccessExpression(node) && !this.program.valueReferences.has(node)) {
      const isOwn =
        node.name.text === "prototype" || (!!declaration && this.hasOnlyNewValues(declaration, frame, depth));
      const isInherited =
        declaration &&
        hasModifier(declaration, ts.SyntaxKind.StaticKeyword) &&
        declaration.getSourceFile() !== frame.source;
      return isOwn && !isInherited && this.isNew(node.expression, frame, depth + 1);
    }
    if (!declaration || !this.isLocal(declaration, frame)) return false;
    if (ts.isParameter(declaration)) return frame.newParameters.includes(declaration) && !this.isAssigned(declaration);
    return (
      ts.isClassLike(declaration) || ts.isFunctionLike(declaration) || this.hasOnlyNewValues(declaration, frame, depth)
    );
  }
}
