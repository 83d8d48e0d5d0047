import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getDeclaredIdentifiers, hasModifier, usesOwnThis } from "../declarations.ts";
import { getDottedName, forEachNode, getInnerExpression } from "../../compiler/nodes.ts";
import { parseModuleStatement } from "../../compiler/module-statements.ts";

export type MeaningName = "value" | "type" | "namespace";

interface TypeParameters {
  readonly names: readonly string[];
  /** The source text, split before each `name` that the same file declares. */
  readonly pieces: readonly { readonly text: string; readonly name?: string; readonly isTopLevel?: boolean }[];
}

/** What the syntax of one declaration shows. */
export interface DeclarationFacts {
  readonly file: string;
  readonly name: string | undefined;
  readonly meanings: readonly MeaningName[];
  readonly isEnum: boolean;
  /** A function or a class. */
  readonly isCallable: boolean;
  readonly isMutable: boolean;
  /** It is a value at run time, which a `const enum` and a namespace of nothing else are not. */
  readonly emitsCode: boolean;
  readonly containsConstEnum: boolean;
  /** An assertion function or a unique symbol, whose alias requires a type annotation. */
  readonly needsAnnotation: boolean;
  readonly usesThis: boolean;
  /** For a variable initialized with a dotted name, the last segment of that name. */
  readonly aliasedName: string | undefined;
  /** A nested function uses `this` other than by forwarding it to `call` or `apply`. */
  readonly resultUsesThis: boolean;
  readonly needsNoArguments: boolean;
  readonly statics: readonly string[];
  readonly typeParameters: TypeParameters | undefined;
}

/** Returns `node` or, for a namespace or a module, its statements recursively. */
function flattenContents(node: ts.Node): ts.Node[] {
  const ts = getCompiler();
  if (ts.isModuleDeclaration(node)) return node.body ? flattenContents(node.body) : [];
  return ts.isModuleBlock(node) || ts.isSourceFile(node) ? node.statements.flatMap(flattenContents) : [node];
}

function getMeanings(node: ts.Node): readonly MeaningName[] {
  const ts = getCompiler();
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return ["type"];
  if (ts.isClassLike(node) || ts.isEnumMember(node)) return ["value", "type"];
  if (ts.isEnumDeclaration(node)) return ["value", "type", "namespace"];
  if (ts.isSourceFile(node) || (ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name)))
    return ["value", "namespace"];
  if (!ts.isModuleDeclaration(node)) return ["value"];
  return ts.isInstantiatedModule(node, true) ? ["value", "namespace"] : ["namespace"];
}

function needsAnnotation(node: ts.Node): boolean {
  const ts = getCompiler();
  const { type, initializer } = node as Partial<ts.VariableDeclaration>;
  const returned = type && ts.isFunctionTypeNode(type) ? type.type : ts.isFunctionDeclaration(node) ? type : undefined;
  if (returned)
    return (
      returned.kind === ts.SyntaxKind.NeverKeyword || (ts.isTypePredicateNode(returned) && !!returned.assertsModifier)
    );
  if (!ts.isVariableDeclaration(node)) return false;
  // A named type may be that of an assertion function.
  if (type)
    return ts.isTypeOperatorNode(type) || (ts.isTypeReferenceNode(type) && /assert/i.test(type.typeName.getText()));
  return !!initializer && ts.isCallExpression(initializer) && /^Symbol(\.for)?$/.test(initializer.expression.getText());
}

/** Returns the initializer of `declaration` without type assertions, or else `declaration` itself. */
export const getDeclaredValue = (declaration: ts.Node): ts.Node =>
  getInnerExpression((declaration as { initializer?: ts.Node }).initializer ?? declaration);

export function usesThis(value: ts.Node): boolean {
  const ts = getCompiler();
  return ts.isFunctionLike(value) && !ts.isArrowFunction(value) && usesOwnThis(value);
}

function hasInnerThisUse(node: ts.Node, isInner = false): boolean {
  const ts = getCompiler();
  if (ts.isClassLike(node) || ts.isObjectLiteralExpression(node)) return false;
  if (node.kind === ts.SyntaxKind.ThisKeyword) return isInner;
  const isForwarding =
    ts.isCallExpression(node) &&
    ts.isPropertyAccessExpression(node.expression) &&
    /^(apply|call)$/.test(node.expression.name.text);
  const forwarded = isForwarding ? node.arguments[0] : undefined;
  const isOwner = (child: ts.Node): boolean => ts.isFunctionExpression(child) || ts.isFunctionDeclaration(child);
  return !!ts.forEachChild(node, (child) => child !== forwarded && hasInnerThisUse(child, isInner || isOwner(child)));
}

function hasDeclaration(block: ts.Node, name: string): boolean {
  const ts = getCompiler();
  const getStatementNames = (statement: ts.Statement): readonly ts.ModuleExportName[] =>
    ts.isImportDeclaration(statement)
      ? (parseModuleStatement(statement)?.bindings.map(({ local }) => local) ?? [])
      : getDeclaredIdentifiers(statement);
  const { statements = [] } = ts.isModuleBlock(block) || ts.isSourceFile(block) ? block : {};
  return statements.some((statement) => getStatementNames(statement).some((id) => id.text === name));
}

function getTypeParameters(declaration: ts.Node): TypeParameters | undefined {
  const ts = getCompiler();
  const list = (declaration as Partial<ts.InterfaceDeclaration>).typeParameters;
  if (!list || ts.isFunctionLike(declaration)) return undefined;
  const names = list.map(({ name }) => name.text);
  const { text } = declaration.getSourceFile();
  const pieces = list.flatMap((parameter, index) => {
    const cuts: { at: number; name?: string; isTopLevel?: boolean }[] = [{ at: parameter.name.getStart() }];
    forEachNode(parameter, (node) => {
      const { parent } = node;
      const isFirst = ts.isQualifiedName(parent) ? parent.left === node : ts.isTypeNode(parent);
      const name = ts.isIdentifier(node) && isFirst && !names.includes(node.text) ? node.text : undefined;
      const declaringScope =
        name === undefined ? undefined : ts.findAncestor(node, (outer) => hasDeclaration(outer, name));
      if (ts.isImportTypeNode(node)) cuts.push({ at: node.getStart(), name: "", isTopLevel: true });
      else if (declaringScope) cuts.push({ at: node.getStart(), name, isTopLevel: ts.isSourceFile(declaringScope) });
    });
    const own = cuts.map(({ at, ...rest }, next) => ({
      ...rest,
      text: text.slice(at, cuts[next + 1]?.at ?? parameter.end),
    }));
    return index === 0 ? own : [{ text: ", " }, ...own];
  });
  return { names, pieces };
}

export function getDeclarationFacts(node: ts.Node): DeclarationFacts {
  const ts = getCompiler();
  const value = getDeclaredValue(node);
  const contents = flattenContents(node);
  const isConstEnum = (each: ts.Node): boolean =>
    ts.isEnumDeclaration(each) && hasModifier(each, ts.SyntaxKind.ConstKeyword);
  const isCast = ts.isVariableDeclaration(node) && (!!node.type || node.initializer !== value);
  const isVariable = ts.isVariableDeclaration(node) || ts.isBindingElement(node);
  const { name } = node as { name?: ts.Node };
  const members: readonly ts.ClassElement[] = ts.isClassLike(node) ? node.members : [];
  return {
    file: node.getSourceFile().fileName,
    name: name && ts.isIdentifier(name) && !ts.isExpression(node) ? name.text : undefined,
    meanings: getMeanings(node),
    isEnum: ts.isEnumDeclaration(node),
    isCallable: ts.isFunctionLike(value) || ts.isClassLike(value),
    isMutable: isVariable && !(ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const),
    emitsCode: ts.isModuleDeclaration(node)
      ? ts.isInstantiatedModule(node, false)
      : contents.some((each) => !isConstEnum(each) && getMeanings(each).includes("value")),
    containsConstEnum: contents.some(isConstEnum),
    needsAnnotation: contents.some(needsAnnotation),
    usesThis: usesThis(value),
    aliasedName: getDottedName(value)?.at(-1),
    resultUsesThis: ts.isFunctionLike(value) && hasInnerThisUse(value),
    needsNoArguments:
      !isCast && ts.isFunctionLike(value) && value.parameters.every((each) => each.questionToken ?? each.initializer),
    statics: members.flatMap((each) => (hasModifier(each, ts.SyntaxKind.StaticKeyword) && each.name?.getText()) || []),
    typeParameters: getTypeParameters(node),
  };
}
