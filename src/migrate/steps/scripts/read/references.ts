import { isInMetadata } from "../../../../compiler/metadata.ts";
import { getReferencedSymbol, findThisContainer } from "../../../engine/nodes.ts";
import { isAssigned, getMemberAccess, getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { toMutable } from "./mutable.ts";
import {
  type CommonJsExport,
  type GlobalScope,
  type Qualifier,
  type ScriptReference,
  type Script,
  hasSharedScope,
  type ReferenceTarget,
  getSymbolTargets,
} from "./model.ts";
import { isDeclared, isWithin, getEnclosingStatement } from "./syntax.ts";

export const GLOBAL_OBJECTS = new Set(["window", "self", "globalThis", "global"]);

function isReference(id: ts.Identifier): boolean {
  const parent = id.parent as ts.Node &
    Record<"name" | "propertyName" | "label" | "right" | "qualifier", ts.Node | undefined>;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isQualifiedName(parent))
    return (
      parent.left === id &&
      !ts.findAncestor(parent, (node) => (ts.isQualifiedName(node) ? false : ts.isImportTypeNode(node) || "quit"))
    );
  return parent.name !== id && parent.propertyName !== id && parent.label !== id && parent.qualifier !== id;
}

/** Returns the one of `candidates` that `node` refers to. A type and a namespace can share a name. */
function selectTarget(
  candidates: readonly ReferenceTarget[],
  node: ts.Node,
  script: Script,
): ReferenceTarget | undefined {
  const namespace = candidates.find(({ kind }) => kind === "namespace");
  const others = candidates.filter(({ kind }) => kind !== "namespace");
  const other =
    others.find((target) => target.kind === "member" && target.declaringFile === script) ??
    others.find((target) => target.kind === "member" && hasSharedScope(target.declaringFile, script)) ??
    others[0];
  if (!namespace || !other) return namespace ?? other;
  const { parent } = node;
  const isTypeName =
    ts.isTypeReferenceNode(parent) || (ts.isExpressionWithTypeArguments(parent) && ts.isHeritageClause(parent.parent));
  const takesMember = namespace.kind === "namespace" && namespace.exports.has(getMemberAccess(node)?.name.text ?? "");
  return !takesMember && (isTypeName || (other.kind === "member" && other.isValue)) ? other : namespace;
}

/** Resolves `A.B.c` through unwrapped namespaces, starting at the `node` for `A`. */
export function resolveQualifiedName(
  node: ts.Node,
  candidates: readonly ReferenceTarget[],
  script: Script,
  qualifier?: Qualifier,
): Pick<ScriptReference, "node" | "target" | "qualifier"> | undefined {
  const target = selectTarget(candidates, node, script);
  const access = target?.kind === "namespace" ? getMemberAccess(node) : undefined;
  const members = access && target?.kind === "namespace" ? target.exports.get(access.name.text) : undefined;
  if (!access || !members || target?.kind !== "namespace") return target && { node, target, qualifier };
  const name = ts.isIdentifier(node) ? node.text : (getMemberAccess(node.getChildAt(0))?.name.text ?? target.name);
  return resolveQualifiedName(access.node, members, script, { namespace: target, name });
}

/** Whether the reference is the second `x` in `var x = x || {}`, which read the value set by an earlier script. */
export function isInitializedFromGlobal({ target, node, script }: ScriptReference): boolean {
  if (target.kind !== "member" || target.declaringFile !== script || target.namespace.parent) return false;
  const [first] = target.declarations;
  const isInside = first && ts.isVariableDeclaration(first) && first.initializer && isWithin(first.initializer, node);
  return (
    !!isInside &&
    (target.flags & ts.SymbolFlags.FunctionScopedVariable) !== 0 &&
    !ts.findAncestor(node, ts.isFunctionLike)
  );
}

/** Matches `module.exports = Lib`, alone or inside an `if` that only tests whether `module` exists. */
function matchCommonJsExport(
  scope: GlobalScope,
  node: ts.Node,
): Pick<CommonJsExport, "value" | "namespace"> | undefined {
  if (ts.isIfStatement(node)) {
    const words = node.expression
      .getText()
      .replace(/(["']).*?\1/g, "")
      .match(/[\w$]+/g);
    const isPlain = words?.every((word) => /^(typeof|module|exports|undefined|null|window)$/.test(word));
    return isPlain && !node.elseStatement ? matchCommonJsExport(scope, node.thenStatement) : undefined;
  }
  if (ts.isBlock(node))
    return node.statements.length === 1
      ? node.statements.map((only) => matchCommonJsExport(scope, only))[0]
      : undefined;
  if (!ts.isExpressionStatement(node) || !ts.isBinaryExpression(node.expression)) return undefined;
  const { left, right: value } = node.expression;
  if (left.getText() !== "module.exports") return undefined;
  const namespace = getSymbolTargets(scope, scope.checker.getSymbolAtLocation(value)).find(
    (target) => target.kind === "namespace",
  );
  return namespace && { value, namespace };
}

/** Whether `node` qualifies a const enum: `Kinds.Size.Large` is inlined, so `Kinds` is not a value reference. */
function isConstEnumQualifier(checker: ts.TypeChecker, node: ts.Node): boolean {
  const access = getMemberAccess(node)?.node;
  if (!access) return false;
  const symbol = checker.getSymbolAtLocation(access);
  return ((symbol?.flags ?? 0) & ts.SymbolFlags.ConstEnum) !== 0 || isConstEnumQualifier(checker, access);
}

function hasErasedChildren(node: ts.Node): boolean {
  if (ts.isExpressionWithTypeArguments(node)) {
    return ts.isHeritageClause(node.parent) && node.parent.token === ts.SyntaxKind.ImplementsKeyword;
  }
  return ts.isTypeNode(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || isDeclared(node);
}

/** Finds every use of a former global or namespace member in one file. */
export function findReferences(scope: GlobalScope, script: Script, names: ReadonlySet<string>): void {
  const { checker, commonJsExports } = toMutable(scope);
  const { references, dropped, freeNames, allNames, topLevelThis } = toMutable(script);
  const skipped = new Set<ts.Node>(script.dropped);

  function addReference(first: ts.Node, candidates: readonly ReferenceTarget[], inType: boolean): void {
    const found = resolveQualifiedName(first, candidates, script);
    if (!found) return;
    const { node, target, qualifier } = found;
    const isMetadata =
      scope.options.emitDecoratorMetadata === true &&
      target.kind === "member" &&
      (target.flags & ts.SymbolFlags.Class) !== 0 &&
      isInMetadata(node);
    const isInlined = target.kind === "foreign" && isConstEnumQualifier(checker, node);
    const isValue =
      (!inType || isMetadata) && !isInlined && (target.kind === "namespace" ? target.hasValues : target.isValue);
    const isOwnBlock = (declaration: ts.Node): boolean =>
      declaration.getSourceFile() === script.source && isWithin(getEnclosingStatement(declaration).parent, node);
    const wasProperty =
      target.kind === "member" &&
      target.isExported &&
      !!target.namespace.parent &&
      (node !== first || (target.flags & ts.SymbolFlags.Variable) !== 0 || !target.declarations.some(isOwnBlock));
    references.push({ node, script, target, isValue, wasProperty, qualifier });
    if (target.kind === "foreign") freeNames.add(target.path.split(".")[0] ?? "");
  }

  /** Handles `window.App` and top-level `this.App`. Returns true if the property is one of the scripts' globals. */
  function visitGlobalObject(node: ts.Node, inType: boolean): boolean {
    const outer = getOuterExpression(node);
    const access = getMemberAccess(outer);
    const candidates = (access && scope.root.exports.get(access.name.text)) ?? [];
    const isLexical = candidates.every(
      (target) => target.kind === "member" && (target.flags & ts.SymbolFlags.BlockScopedVariable) !== 0,
    );
    const isVariable = candidates.some((target) => target.kind === "member" && target.isMutable);
    if (!access || isLexical || (isAssigned(access.node) && !isVariable)) return false;
    addReference(access.node, candidates, inType);
    return true;
  }

  function visitName(id: ts.Identifier, inType: boolean): void {
    const symbol = getReferencedSymbol(checker, id);
    const found = getSymbolTargets(scope, symbol);
    const getSameNamedTargets = (target: ReferenceTarget): readonly ReferenceTarget[] =>
      target.kind === "member" && !hasSharedScope(target.declaringFile, script)
        ? (target.namespace.exports.get(target.name) ?? [])
        : [target];
    const candidates = found.flatMap(getSameNamedTargets);
    const isInner = symbol?.declarations?.some(
      (node) =>
        node.getSourceFile() === script.source &&
        !ts.findAncestor(node, (outer) => script.globals.has(outer as ts.Statement)),
    );
    if (candidates.length > 0) addReference(id, candidates, inType);
    else if (!isInner && !(GLOBAL_OBJECTS.has(id.text) && script.role === "script" && visitGlobalObject(id, inType)))
      // The exports of the augmented module are in scope in an augmentation, so they must not shadow the global either.
      for (const file of [script, script.additions.get(getEnclosingStatement(id))?.declaringFile])
        if (file) toMutable(file).freeNames.add(id.text);
  }

  /** JSX calls its factory implicitly, so the tag's `<` token is recorded as the reference. */
  function visitTag(tag: ts.JsxOpeningLikeElement | ts.JsxOpeningFragment): void {
    const { jsx, jsxFactory, jsxFragmentFactory, reactNamespace } = scope.options;
    if (jsx === ts.JsxEmit.ReactJSX || jsx === ts.JsxEmit.ReactJSXDev) return;
    const factories = [
      /@jsx\s+(\S+)/.exec(script.source.text.slice(0, script.source.getStart()))?.[1] ??
        jsxFactory ??
        reactNamespace ??
        "React",
      ...(ts.isJsxOpeningFragment(tag) && jsxFragmentFactory ? [jsxFragmentFactory] : []),
    ];
    for (const [name = ""] of factories.map((factory) => factory.split("."))) {
      const candidates = getSymbolTargets(scope, checker.resolveName(name, tag, ts.SymbolFlags.Value, false));
      if (candidates.length > 0) addReference(tag.getChildAt(0), candidates, false);
      else freeNames.add(name);
    }
  }

  for (const [{ name }, target] of script.enumHelpers)
    references.push({ node: name, script, target, isValue: true, wasProperty: false });

  const pending: [node: ts.Node, inType: boolean][] = [[script.source, script.source.isDeclarationFile]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, inType] = next;
    if (ts.isJsxOpeningLikeElement(node) || ts.isJsxOpeningFragment(node)) visitTag(node);
    const isTop = script.role === "script" && node.parent === script.source;
    const exported = isTop ? matchCommonJsExport(scope, node) : undefined;
    if (exported) {
      dropped.push(node as ts.Statement);
      commonJsExports.push({ statement: node as ts.Statement, script, ...exported });
    } else if (ts.isIdentifier(node)) {
      allNames.add(node.text);
      if ((names.has(node.text) || GLOBAL_OBJECTS.has(node.text)) && isReference(node)) visitName(node, inType);
    } else if (node.kind === ts.SyntaxKind.ThisKeyword) {
      if (script.role === "script" && !inType && !findThisContainer(node) && !visitGlobalObject(node, inType))
        topLevelThis.push(node);
    } else if (!skipped.has(node) && !(ts.isEnumDeclaration(node) && script.additions.has(node))) {
      const children: ts.Node[] = [];
      ts.forEachChild(node, (child) => void children.push(child));
      const isErased = inType || hasErasedChildren(node);
      for (const child of children.reverse()) pending.push([child, isErased]);
    }
  }
}
