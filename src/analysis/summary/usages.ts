import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getDeclaredIdentifiers, hasModifier } from "../declarations.ts";
import { isInMetadata } from "../../compiler/metadata.ts";
import { forEachNode, isAssigned, isCallee, getMemberAccess, getOuterExpression } from "../../compiler/nodes.ts";
import { type Inference, classifyInference } from "./inference.ts";
import {
  isElided,
  type ModuleBinding,
  type ParsedModuleStatement,
  parseModuleStatement,
} from "../../compiler/module-statements.ts";

/**
 * How a value is used. `bound` and `exported` create an alias, as does `extended`, since a subclass inherits statics.
 * Any use that is not known to be safe `escapes`: the value is passed to unknown code.
 */
export type Role =
  | ("bound" | "exported" | "extended" | "aliased" | "augmented")
  | ("type" | "typeQuery" | "decoratorMetadata")
  | ("called" | "compared" | "tested" | "written" | "escapes")
  | ("keysSorted" | "keysListed" | "listed" | "logged");

/** A name, the members that follow it, and what is done with the last of them. */
export interface Usage {
  /** A computed key is `*`. */
  readonly path: readonly string[];
  readonly role: Role;
  /** The other name, for a role that gives one. An export may be `default`, `=` or `*`. */
  readonly name?: string;
  readonly inference?: Inference;
  /** The constant that is computed from it with operators alone, and so may serve an enum. */
  readonly operandOf?: string;
  readonly line: number;
}

/** `value` loads its module first; `elided` does so only under `verbatimModuleSyntax`, since only types use it. */
export type ImportKind = "type" | "elided" | "value" | "dynamic";

export interface Usages {
  /** In the order of the text. */
  readonly imports: readonly { readonly specifier: string; readonly kind: ImportKind; readonly line: number }[];
  /** Keyed by name regardless of scope, by `getModuleRootKey` for a module, and by `getThisRootKey` for `this`. */
  readonly byRoot: ReadonlyMap<string, readonly Usage[]>;
  /** The names that it uses and declares in no scope, each with its first line. */
  readonly free: ReadonlyMap<string, number>;
}

export const getModuleRootKey = (specifier: string): string => `"${specifier}"`;
export const getThisRootKey = (className: string): string => `this ${className}`;
/** For `x.constructor`, which may be any class. */
export const ANY_CLASS = ".constructor";

const LISTS_KEYS = /^(Object\.(keys|getOwnPropertyNames|hasOwn)|Reflect\.ownKeys)$/;
const LISTS_VALUES = /^(Object\.(values|entries)|JSON\.stringify)$/;
/** Matches `require` and the test runner functions that load an unmocked module. */
const LOADS = /^(require|(require|import)Actual)$/;

type Action = Pick<Usage, "role" | "name">;

function classifyTypeUsage(whole: ts.Node): Action {
  const ts = getCompiler();
  const { parent } = whole;
  if (ts.isImportEqualsDeclaration(parent)) return { role: "aliased", name: parent.name.text };
  if (ts.isTypeQueryNode(parent) || (ts.isImportTypeNode(whole) && whole.isTypeOf)) return { role: "typeQuery" };
  return { role: isInMetadata(whole) ? "decoratorMetadata" : "type" };
}

function classifyValueUsage(node: ts.Node): Action {
  const ts = getCompiler();
  const { parent } = node;
  if (ts.isExpressionWithTypeArguments(parent) && ts.isHeritageClause(parent.parent)) {
    const { token, parent: owner } = parent.parent;
    const isBase = token === ts.SyntaxKind.ExtendsKeyword && ts.isClassLike(owner);
    return isBase ? { role: "extended", name: owner.name?.text } : { role: "type" };
  }
  if (isAssigned(node)) return { role: "written" };
  if (isCallee(node) || ts.isJsxOpeningLikeElement(parent) || ts.isJsxClosingElement(parent)) return { role: "called" };
  if (ts.isExportAssignment(parent)) return { role: "exported", name: parent.isExportEquals ? "=" : "default" };
  if (ts.isForInStatement(parent)) return { role: "keysListed" };
  if (ts.isSpreadAssignment(parent)) return { role: "listed" };
  if (ts.isCallExpression(parent)) {
    const callee = ts.isPropertyAccessExpression(parent.expression) ? parent.expression : undefined;
    const name = callee && ts.isIdentifier(callee.expression) ? `${callee.expression.text}.${callee.name.text}` : "";
    if (name.startsWith("console.")) return { role: "logged" };
    if (!LISTS_KEYS.test(name)) return { role: LISTS_VALUES.test(name) ? "listed" : "escapes" };
    const ignoresOrder = /^(sort|toSorted|length|includes)$/.test(getMemberAccess(parent)?.name.text ?? "");
    return { role: ignoresOrder ? "keysSorted" : "keysListed" };
  }
  if (ts.isBinaryExpression(parent)) {
    const operator = ts.tokenToString(parent.operatorToken.kind) ?? "";
    if (/^[!=]==?$/.test(operator) || (operator === "&&" && parent.left === node)) return { role: "tested" };
    return { role: /^(=|,|(\?\?|\|\||&&)=?)$/.test(operator) ? "escapes" : "compared" };
  }
  const isTest = ts.isConditionalExpression(parent)
    ? parent.condition === node
    : ts.isTypeOfExpression(parent) || ts.isPrefixUnaryExpression(parent) || ts.isIfStatement(parent);
  if (isTest) return { role: "tested" };
  return { role: ts.isExpressionStatement(parent) || ts.isVoidExpression(parent) ? "compared" : "escapes" };
}

/** The class that `this` is in a static member, or that `this.constructor` is in any other. */
function getReferencedClassName(node: ts.Node): string | undefined {
  const ts = getCompiler();
  const self = ts.isPropertyAccessExpression(node) ? node.expression : node;
  const member = self.kind === ts.SyntaxKind.ThisKeyword ? ts.findAncestor(self, ts.isClassElement) : undefined;
  if (!member || !ts.isClassLike(member.parent)) return undefined;
  const isStatic = ts.isClassStaticBlockDeclaration(member) || hasModifier(member, ts.SyntaxKind.StaticKeyword);
  return isStatic === (self === node) ? member.parent.name?.text : undefined;
}

/** Excludes a constant that a namespace exports, since it is reachable through other paths. */
function isPlainConstant({ type, parent: list }: ts.VariableDeclaration): boolean {
  const ts = getCompiler();
  const isMember = ts.isModuleBlock(list.parent.parent) && hasModifier(list.parent, ts.SyntaxKind.ExportKeyword);
  return !type && !isMember && !!(list.flags & ts.NodeFlags.Const);
}

function getDerivedConstantName({ parent }: ts.Node): string | undefined {
  const ts = getCompiler();
  const { BinaryExpression, PrefixUnaryExpression, ParenthesizedExpression, TemplateSpan, TemplateExpression } =
    ts.SyntaxKind;
  if (ts.isVariableDeclaration(parent))
    return !parent.type && ts.isIdentifier(parent.name) ? parent.name.text : undefined;
  const operators = [
    BinaryExpression,
    PrefixUnaryExpression,
    ParenthesizedExpression,
    TemplateSpan,
    TemplateExpression,
  ];
  return operators.includes(parent.kind) ? getDerivedConstantName(parent) : undefined;
}

/** Records the usages of each name and each imported module in one pass over `source`. */
export function findUsages(source: ts.SourceFile): Usages {
  const ts = getCompiler();
  const byRoot = new Map<string, Usage[]>();
  const declared = new Set<string>();
  const imports: {
    specifier: string;
    node: ts.Node;
    kind: ImportKind;
    statement: ParsedModuleStatement | undefined;
  }[] = [];
  const getLine = (node: ts.Node): number => source.getLineAndCharacterOfPosition(node.end).line + 1;

  function addUsage(root: string, node: ts.Node, usage: Omit<Usage, "line">): void {
    const usages = byRoot.getOrInsert(root, []);
    usages.push({ ...usage, line: getLine(node) });
  }

  function recordBinding(root: string, path: readonly string[], target: ts.BindingName): void {
    const inference = "inferred";
    if (ts.isIdentifier(target)) addUsage(root, target, { path, role: "bound", name: target.text, inference });
    else if (!ts.isObjectBindingPattern(target)) addUsage(root, target, { path, role: "escapes", inference });
    else
      for (const { dotDotDotToken, name, propertyName: key = name } of target.elements) {
        if (dotDotDotToken) addUsage(root, name, { path, role: "listed", inference });
        else recordBinding(root, [...path, ts.isIdentifier(key) || ts.isStringLiteral(key) ? key.text : "*"], name);
      }
  }

  /** Records the usage of `root` at the end of the member access chain that begins at `start`. */
  function recordAccessChain(root: string, start: ts.Node, path: readonly string[] = []): void {
    const node = getOuterExpression(start);
    const { parent } = node;
    const isObject = ts.isQualifiedName(parent)
      ? parent.left === node
      : (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) && parent.expression === node;
    if (isObject) {
      const { right, name = right, argumentExpression } = parent as unknown as Partial<Record<string, ts.Node>>;
      const key = name ?? argumentExpression;
      const step = key && (name || ts.isStringLiteralLike(key)) ? (key as ts.Identifier).text : "*";
      const [callback] = ts.isCallExpression(parent.parent) && step === "then" ? parent.parent.arguments : [];
      if (ts.isOptionalChain(parent) && "questionDotToken" in parent && parent.questionDotToken)
        addUsage(root, node, { path, role: "tested" });
      if (callback && ts.isArrowFunction(callback) && callback.parameters[0])
        recordBinding(root, path, callback.parameters[0].name);
      else recordAccessChain(root, parent, [...path, step]);
    } else if (ts.isAwaitExpression(parent)) recordAccessChain(root, parent, path);
    else if (ts.isVariableDeclaration(parent) && isPlainConstant(parent)) recordBinding(root, path, parent.name);
    else if (
      ts.isImportEqualsDeclaration(parent) ||
      (ts.isTypeNode(parent) && !ts.isExpressionWithTypeArguments(parent))
    )
      addUsage(root, node, { path, ...classifyTypeUsage(node) });
    else
      addUsage(root, node, {
        path,
        ...classifyValueUsage(node),
        inference: classifyInference(start),
        operandOf: getDerivedConstantName(node),
      });
  }

  function recordImport(literal: ts.StringLiteralLike): void {
    const { parent, text: specifier } = literal;
    const root = getModuleRootKey(specifier);
    const recordLink = (role: Role, { text: name }: { text: string }, ...path: string[]): void => {
      addUsage(root, literal, { path, role, name });
    };
    let kind: ImportKind = "value";
    const statement = parseModuleStatement(ts.isExternalModuleReference(parent) ? parent.parent : parent);
    if (statement) {
      const role = ts.isExportDeclaration(parent) ? "exported" : "bound";
      if (statement.isExport && statement.isBare) recordLink(role, { text: "*" });
      for (const { local, imported } of statement.bindings)
        recordLink(role, local, ...(imported === undefined ? [] : [imported]));
      if (statement.isTypeOnly) kind = "type";
    } else if (ts.isModuleDeclaration(parent)) {
      const { statements = [] } = parent.body && ts.isModuleBlock(parent.body) ? parent.body : {};
      for (const node of statements)
        if (ts.isModuleDeclaration(node)) recordLink("augmented", node.name, node.name.text);
      kind = "type";
    } else if (ts.isLiteralTypeNode(parent) && ts.isImportTypeNode(parent.parent)) {
      const path = parent.parent.qualifier?.getText().split(".") ?? [];
      addUsage(root, literal, { path, ...classifyTypeUsage(parent.parent) });
      kind = "type";
    } else if (ts.isCallExpression(parent) && parent.arguments[0] === literal) {
      const { name = parent.expression } = parent.expression as { name?: ts.Node };
      if (name.kind !== ts.SyntaxKind.ImportKeyword && !(ts.isIdentifier(name) && LOADS.test(name.text))) return;
      recordAccessChain(root, parent);
      kind = "dynamic";
    } else return;
    imports.push({ specifier, node: parent, kind, statement });
  }

  function recordIdentifier(id: ts.Identifier): void {
    const { parent, text } = id;
    const { name, propertyName, right, label } = parent as unknown as Partial<Record<string, ts.Node>>;
    if (ts.isExportSpecifier(parent)) {
      if (!parent.parent.parent.moduleSpecifier && (propertyName ?? name) === id)
        addUsage(text, id, { path: [], role: "exported", name: parent.name.text });
    } else if (name !== id || ts.isShorthandPropertyAssignment(parent)) {
      const owner = ts.findAncestor(parent, (outer) => !ts.isQualifiedName(outer));
      const isMember = (ts.isQualifiedName(parent) && right === id) || (!!owner && ts.isImportTypeNode(owner));
      if (!isMember && propertyName !== id && label !== id) recordAccessChain(text, id);
    } else if (
      ![ts.isPropertyAccessExpression, ts.isObjectLiteralElement, ts.isClassElement, ts.isTypeElement].some((is) =>
        is(parent),
      )
    )
      declared.add(text);
  }

  forEachNode(source, (node) => {
    if (ts.isIdentifier(node)) recordIdentifier(node);
    else if (ts.isStringLiteralLike(node)) recordImport(node);
    else if (
      node.kind === ts.SyntaxKind.ThisKeyword ||
      (ts.isPropertyAccessExpression(node) && node.name.text === "constructor")
    ) {
      const className = getReferencedClassName(node);
      if (className !== undefined || node.kind !== ts.SyntaxKind.ThisKeyword)
        recordAccessChain(className ? getThisRootKey(className) : ANY_CLASS, node);
    }
  });
  for (const node of source.statements.filter((each) => hasModifier(each, ts.SyntaxKind.ExportKeyword)))
    for (const id of getDeclaredIdentifiers(node))
      addUsage(id.text, id, {
        path: [],
        role: "exported",
        name: hasModifier(node, ts.SyntaxKind.DefaultKeyword) ? "default" : id.text,
      });

  // JSX reads its factory without naming it.
  const mayBeFactory = source.languageVariant === ts.LanguageVariant.JSX;
  function isUsedAsValue({ node, local }: ModuleBinding): boolean {
    if (mayBeFactory && !ts.isImportSpecifier(node)) return true;
    return byRoot.get(local.text)?.some(({ role }) => role !== "type" && role !== "typeQuery") ?? mayBeFactory;
  }
  return {
    imports: imports.map(({ specifier, node, kind, statement }) => ({
      specifier,
      kind: kind === "value" && statement && isElided(statement, isUsedAsValue) ? "elided" : kind,
      line: getLine(node),
    })),
    byRoot,
    free: new Map(
      [...byRoot].flatMap(([name, [first]]) =>
        first && !declared.has(name) && !/^[".]|^this /.test(name) ? [[name, first.line]] : [],
      ),
    ),
  };
}
