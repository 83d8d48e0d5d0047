import { getDeclaredFunction, getReferencedSymbol, findThisContainer } from "../../../engine/nodes.ts";
import { forEachNode, getInnerExpression, isAssigned, getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { type ScriptBlocker, createScriptBlocker } from "../blockers.ts";
import {
  isPublic,
  type ReferenceTarget,
  type Script,
  type ScriptMember,
  type ScriptProgram,
  type ScriptReference,
} from "../read/model.ts";
import { getEnclosingStatement, isErasedDeclaration, isUseStrict } from "../read/syntax.ts";
import { findFrozenVariables } from "./frozen-namespaces.ts";
import { hasEs5Target, isForOlderCompiler } from "../survey/survey.ts";

/**
 * Whether the scripts compile to strict code. `isByDefault` is the compiler's default for `alwaysStrict`, and defaults
 * to that of the installed compiler.
 */
function wasStrict({ options, scripts }: ScriptProgram, isByDefault = !ts.version.startsWith("5.")): boolean {
  const byOption = options.alwaysStrict ?? (isByDefault || (options.strict ?? false));
  const hasPrologue = ({ source }: Script): boolean => source.statements.slice(0, 1).some(isUseStrict);
  // The compiler moves every file's prologue to the top of a bundle.
  return byOption || (options.outFile === undefined ? scripts.every(hasPrologue) : scripts.some(hasPrologue));
}

/** Whether all emitted code of `node` is inside namespaces with a `"use strict"` directive. */
function isStrictWithin(node: ts.Node): boolean {
  if (ts.isModuleDeclaration(node) && node.body) return isErasedDeclaration(node) || isStrictWithin(node.body);
  if (!ts.isModuleBlock(node)) return isErasedDeclaration(node);
  return node.statements.slice(0, 1).some(isUseStrict) || node.statements.every(isStrictWithin);
}

/** Whether the scripts ran in strict mode under the compiler version that the tsconfig was written for. */
export const wasOriginallyStrict = (program: ScriptProgram): boolean =>
  wasStrict(program, isForOlderCompiler(program.survey.bundles[0].project) ? false : undefined) ||
  program.scripts.every(({ source }) => source.statements.every(isStrictWithin));

function hasStrictDirective(node: ts.Node): boolean {
  const body = ts.isFunctionLike(node) ? (node as ts.FunctionLikeDeclaration).body : node;
  const hasPrologue = body && (ts.isSourceFile(body) || ts.isModuleBlock(body) || (body !== node && ts.isBlock(body)));
  return !!hasPrologue && body.statements.slice(0, 1).some(isUseStrict);
}

/** Whether `node` can evaluate differently outside strict mode. */
function isStrictModeSensitive(checker: ts.TypeChecker, node: ts.Node): boolean {
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
    return isAssigned(node) || ts.isDeleteExpression(getOuterExpression(node).parent);
  if (node.kind === ts.SyntaxKind.ThisKeyword) return !ts.isTypeNode(node.parent) && !!findThisContainer(node);
  if (!ts.isIdentifier(node)) return false;
  return node.text === "arguments" ? isAliasedToParameters(checker, node) : node.text === "eval";
}

/** The syntax allows a directive only in a block body, and only with simple parameters. */
function canHaveDirective(node: ts.Node): node is ts.FunctionLikeDeclaration & { body: ts.Block } {
  if (!ts.isFunctionLike(node) || !("body" in node) || !node.body || !ts.isBlock(node.body)) return false;
  return node.parameters.every((each) => ts.isIdentifier(each.name) && !each.initializer && !each.dotDotDotToken);
}

export interface StrictCode {
  /** The function bodies that receive the `"use strict"` directive of their namespace or file. */
  readonly bodies: ReadonlySet<ts.Block>;
  /**
   * For each script, the members whose property writes the build makes strict, because they can have no directive.
   * `undefined` stands for the statements that declare nothing.
   */
  readonly writers: ReadonlyMap<Script, ReadonlySet<ScriptMember | undefined>>;
  /** The variables that only strict code assigns from other files, so that their setter functions are strict. */
  readonly setters: ReadonlySet<ReferenceTarget>;
  /** The strict writes to variables that no directive covers. They stay property writes, to throw on a frozen namespace. */
  readonly objectWrites: ReadonlySet<ScriptReference>;
  readonly blockers: readonly ScriptBlocker[];
}

/** Finds the code that must stay strict in a non-strict bundle. */
export function findStrictCode(program: ScriptProgram): StrictCode {
  const { checker, scripts, survey, valueReferences } = program;
  const bodies = new Set<ts.Block>();
  const blockers: ScriptBlocker[] = [];
  const writers = new Map<Script, Set<ScriptMember | undefined>>();
  const objectWrites = new Set<ScriptReference>();
  const setters = new Set<ReferenceTarget>();
  if (!survey.isBuilt || wasOriginallyStrict(program)) return { bodies, writers, setters, objectWrites, blockers };
  const areClassesStrict = !hasEs5Target(survey.bundles[0].project);
  const frozenVariables: ReadonlySet<ReferenceTarget> = findFrozenVariables(program);
  // External code can freeze a namespace only after loading, when only functions still run.
  const isFallibleWrite = ({ node, target, wasProperty }: ScriptReference): boolean =>
    target.kind === "member" &&
    wasProperty &&
    isAssigned(node) &&
    (frozenVariables.has(target) || (isPublic(target.namespace) && !!ts.findAncestor(node, ts.isFunctionLike)));

  const isStrict = ({ node }: ScriptReference): boolean =>
    !!ts.findAncestor(node, (outer) => hasStrictDirective(outer) || (areClassesStrict && ts.isClassLike(outer)));
  const importedWrites = [...valueReferences.values()].filter(
    (use) => use.target.kind === "member" && use.target.declaringFile !== use.script && isFallibleWrite(use),
  );
  for (const [target, writes] of Map.groupBy(importedWrites, ({ target }) => target)) {
    if (writes.every(isStrict)) setters.add(target);
    else for (const write of writes.filter(isStrict)) objectWrites.add(write);
  }

  for (const script of scripts.filter(({ dropped }) => dropped.some(isUseStrict))) {
    const strictWrites: ts.Node[] = [];
    const sloppyWriters = new Set<ScriptMember | undefined>();
    forEachNode(script.source, (node) => {
      const reference = valueReferences.get(node);
      if (!(reference ? isFallibleWrite(reference) : isStrictModeSensitive(checker, node))) return;
      const ancestors: ts.Node[] = [];
      ts.findAncestor(node.parent, (ancestor) => !ancestors.push(ancestor));
      const scopes = ancestors.filter(hasStrictDirective);
      if (scopes.some(ts.isFunctionLike) || (areClassesStrict && ancestors.some(ts.isClassLike))) return;
      const isWrite = !!reference || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
      const owner = ancestors.findLast(canHaveDirective);
      if (reference && scopes.length > 0 && !owner) objectWrites.add(reference);
      if (scopes.length === 0) {
        const isPropertyWrite = reference ? frozenVariables.has(reference.target) : isWrite;
        if (isPropertyWrite) sloppyWriters.add(findEnclosingMember(script, node));
      } else if (owner) bodies.add(owner.body);
      else if (isWrite) strictWrites.push(node);
      else if (isObservable(node)) blockers.push(createScriptBlocker("strictCode", node));
    });
    for (const node of strictWrites) {
      const member = findEnclosingMember(script, node);
      if (sloppyWriters.has(member) || ts.isOptionalChain(node)) blockers.push(createScriptBlocker("strictCode", node));
      else writers.getOrInsert(script, new Set()).add(member);
    }
  }
  return { bodies, writers, setters, objectWrites, blockers };
}

/** Without a directive, `this` changes only in a call without a receiver. */
function isObservable(node: ts.Node): boolean {
  if (node.kind !== ts.SyntaxKind.ThisKeyword) return true;
  const { parent } = getOuterExpression(node);
  return !ts.isPropertyAccessExpression(parent) && !ts.isClassElement(findThisContainer(node) ?? node);
}

/** Returns a member that the statement of `node` declares. The initializers of an enum compile to another statement. */
function findEnclosingMember({ members }: Script, node: ts.Node): ScriptMember | undefined {
  const statement = getEnclosingStatement(node);
  if (!ts.isVariableStatement(statement) && !ts.isFunctionDeclaration(statement) && !ts.isClassDeclaration(statement))
    return undefined;
  return members.find(({ declarations }) => declarations.some((each) => getEnclosingStatement(each) === statement));
}

/** Whether this use of `arguments` depends on sloppy mode, where `arguments[0]` and the first parameter are aliases. */
function isAliasedToParameters(checker: ts.TypeChecker, id: ts.Identifier): boolean {
  const owner = findThisContainer(id);
  const { parent } = id;
  if (!owner || !ts.isFunctionLike(owner) || ts.isPropertyAccessExpression(parent)) return false;
  const key = ts.isElementAccessExpression(parent) ? parent.argumentExpression : undefined;
  const aliasedParameters = owner.parameters
    .filter(({ name }) => name.getText() !== "this")
    .filter((_, index) => !key || !ts.isNumericLiteral(key) || Number(key.text) === index);
  let isAliased = aliasedParameters.length > 0 && key !== undefined && isAssigned(parent);
  forEachNode(owner, (node) => {
    if (ts.isIdentifier(node) && isAssigned(node) && getOuterExpression(node).parent.end <= id.pos)
      isAliased ||= aliasedParameters.some(
        (parameter) => parameter === getReferencedSymbol(checker, node)?.valueDeclaration,
      );
  });
  return isAliased;
}

/** Code that works only outside strict mode, and that the compiler would not reject in a module. */
export interface SloppyCode {
  /** Each `this` that was the global object because its function is called without a receiver. */
  readonly looseThis: ReadonlySet<ts.Node>;
  /** The undeclared identifiers whose assignment created a global. */
  readonly undeclared: readonly ts.Identifier[];
  readonly blockers: readonly ScriptBlocker[];
}

export function findSloppyCode(program: ScriptProgram): SloppyCode {
  const { checker, scripts } = program;
  const thisNodes: ts.Node[] = [];
  const undeclared: ts.Identifier[] = [];
  const blockers: ScriptBlocker[] = [];
  const called = new Set<ts.Node | undefined>();
  function visitNode(node: ts.Node): boolean {
    if (hasStrictDirective(node)) return false;
    if (ts.isPropertyAccessExpression(node) && /^arguments\.calle[er]$/.test(node.getText())) {
      blockers.push(createScriptBlocker("callee", node));
    } else if (ts.isIdentifier(node) && isAssigned(node) && !getReferencedSymbol(checker, node)) {
      undeclared.push(node);
    } else if (ts.isIdentifier(node) && node.text === "arguments" && isAliasedToParameters(checker, node)) {
      blockers.push(createScriptBlocker("tiedArguments", node));
    } else if (node.kind === ts.SyntaxKind.ThisKeyword && !ts.isTypeNode(node.parent)) {
      thisNodes.push(node);
    }
    return !ts.isClassLike(node);
  }
  function recordCall(node: ts.Node): void {
    const callee = ts.isCallExpression(node) ? getInnerExpression(node.expression) : undefined;
    const declarations =
      callee && ts.isIdentifier(callee) ? checker.getSymbolAtLocation(callee)?.declarations : [callee];
    for (const declaration of declarations ?? []) if (declaration) called.add(getDeclaredFunction(declaration));
  }
  for (const { source } of wasStrict(program) ? [] : scripts) {
    forEachNode(source, visitNode);
    forEachNode(source, recordCall);
  }
  const isLoose = (node: ts.Node): boolean => !!findThisContainer(node) && called.has(findThisContainer(node));
  return { looseThis: new Set(thisNodes.filter(isLoose)), undeclared, blockers };
}
