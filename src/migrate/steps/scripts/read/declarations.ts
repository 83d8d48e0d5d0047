import { getBoundIdentifiers, getDeclaredIdentifiers, hasModifier } from "../../../../analysis/declarations.ts";
import { forEachNode } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { createScriptBlocker } from "../blockers.ts";
import { toMutable } from "./mutable.ts";
import {
  type GlobalScope,
  isPublic,
  type ScriptMember,
  type ScriptNamespace,
  type Script,
  hasSharedScope,
} from "./model.ts";
import {
  isErasedDeclaration,
  isConstant,
  isDeclared,
  isDeclaredAlone,
  isInAmbient,
  isMarkedInternal,
  getEnclosingStatement,
  getTopLevelStatement,
  isUseStrict,
} from "./syntax.ts";

interface DeclarationContext {
  readonly namespace: ScriptNamespace;
  readonly script: Script;
  readonly isInternal: boolean;
}

/** An alias that is resolved after all declarations have been collected. */
export type PendingAlias = DeclarationContext & { readonly node: ts.ImportEqualsDeclaration };

export function createNamespace(
  name: string,
  parent: ScriptNamespace | undefined,
  hasValues: boolean,
): ScriptNamespace {
  const path = parent?.path ? `${parent.path}.${name}` : name;
  return { kind: "namespace", name, path, parent, exports: new Map(), blocks: [], hasValues };
}

/**
 * Returns the names of the `var`s in `statement`, which are hoisted from loops and blocks to the enclosing file or
 * namespace.
 */
function getHoistedNames(statement: ts.Statement): ts.Identifier[] {
  const names: ts.Identifier[] = [];
  forEachNode(statement, (node) => {
    if (ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped)) {
      names.push(...node.declarations.flatMap(({ name }) => getBoundIdentifiers(name)));
    }
    return !ts.isExpression(node) && !ts.isFunctionLike(node) && !ts.isClassLike(node);
  });
  return names;
}

export function isExportedFrom({ parent }: ScriptNamespace, node: ts.Node): boolean {
  return (
    !parent ||
    ts.isModuleDeclaration(node.parent) ||
    hasModifier(getEnclosingStatement(node), ts.SyntaxKind.ExportKeyword)
  );
}

export function addMember(
  scope: GlobalScope,
  symbol: ts.Symbol,
  { script, namespace, isInternal }: DeclarationContext,
  declaration: ts.NamedDeclaration,
  withoutNamespace = false,
): ScriptMember {
  const { text: name } = declaration.name as ts.Identifier;
  const flags: number = withoutNamespace ? symbol.flags & ~ts.SymbolFlags.Module : symbol.flags;
  const meaning = flags & ts.SymbolFlags.Alias ? scope.checker.getAliasedSymbol(symbol).flags : flags;
  const variable = symbol.valueDeclaration;
  const member: ScriptMember = {
    kind: "member",
    name,
    namespace,
    declaringFile: script,
    flags,
    declarations: [declaration],
    isExported: isExportedFrom(namespace, declaration),
    isValue: (meaning & ts.SymbolFlags.Value) !== 0,
    isMutable: (flags & ts.SymbolFlags.Variable) !== 0 && !!variable && !isConstant(variable),
    isAmbient: !!variable && isInAmbient(variable),
    isInternal: isInternal || isMarkedInternal(getEnclosingStatement(declaration)),
  };
  toMutable(script).members.push(member);
  toMutable(scope).targets.getOrInsert(symbol, []).push(member);
  if (member.isExported) toMutable(namespace).exports.getOrInsert(name, []).push(member);
  return member;
}

/**
 * Collects the scripts' declarations into `scope` as unwrapped namespaces, members and globals. Returns the unresolved
 * aliases.
 */
export function collectDeclarations(scope: GlobalScope): PendingAlias[] {
  const { checker, targets, namespaces, blockers } = toMutable(scope);
  const sources = new Map(scope.scripts.map((script) => [script.source, script]));
  const isSeenFrom = (script: Script, node: ts.Node): boolean =>
    hasSharedScope(script, sources.get(node.getSourceFile()) ?? script);
  const aliases: PendingAlias[] = [];
  /** Types that precede the value that they merge with. The value's file becomes the `declaringFile` of both. */
  const earlyTypes: [ts.Identifier, DeclarationContext][] = [];
  const isMigrated = (declaration: ts.Node): boolean => {
    const top = getTopLevelStatement(declaration);
    return sources.has(declaration.getSourceFile()) && !!top && !isDeclared(top);
  };
  // The compiler lists assignments such as `f.x = 1` as declarations, but they create no binding.
  const getDeclarations = (symbol: ts.Symbol): ts.Declaration[] =>
    (symbol.declarations ?? []).filter((node) => !ts.isExpression(node));

  /**
   * A namespace is not unwrapped if it merges with a class, a function or an enum, or with a type or a variable in the
   * same file.
   */
  function shouldStayWrapped(symbol: ts.Symbol): boolean {
    const own = getDeclarations(symbol).filter(isMigrated);
    if (own.every((node) => ts.isModuleDeclaration(node) && !isDeclared(node))) return false;
    const isOneObject = symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Function | ts.SymbolFlags.Enum);
    return isOneObject !== 0 || own.some(isDeclared) || new Set(own.map((node) => node.getSourceFile())).size === 1;
  }

  /**
   * Whether `symbol` is an export of `namespace` for which the scripts emit no code, and which is a value or is partly
   * ambient.
   */
  function shouldStayGlobal(symbol: ts.Symbol | undefined, namespace: ScriptNamespace): boolean {
    const all = symbol ? getDeclarations(symbol) : [];
    const own = all.filter(isMigrated);
    if (!symbol || !isPublic(namespace) || !own.every((node) => isExportedFrom(namespace, node))) return false;
    const hasNoCode = (node: ts.Node): boolean =>
      isInAmbient(node) || (isErasedDeclaration(node) && !ts.isModuleDeclaration(node));
    const isValue = (symbol.flags & ts.SymbolFlags.Value & ~ts.SymbolFlags.ConstEnum) !== 0;
    return own.every(hasNoCode) && (isValue || own.length < all.length);
  }

  function declareName(name: ts.Identifier, context: DeclarationContext): void {
    const symbol = checker.getSymbolAtLocation(name);
    if (!symbol) return;
    const declaration = name.parent as ts.NamedDeclaration;
    const known = (targets.get(symbol) ?? [])
      .filter((target) => target.kind === "member")
      .filter((candidate) => hasSharedScope(candidate.declaringFile, context.script));
    const code = getDeclarations(symbol).find(
      (node) =>
        isMigrated(node) &&
        isSeenFrom(context.script, node) &&
        !ts.isModuleDeclaration(node) &&
        !isErasedDeclaration(node),
    );
    const hasCode = !isErasedDeclaration(declaration);
    if (known.length === 0 && code && code.getSourceFile() !== context.script.source && !hasCode) {
      earlyTypes.push([name, context]);
      return;
    }
    const member = known.find((candidate) => candidate.declaringFile === context.script) ?? known[0];
    const ambient = getDeclarations(symbol).filter((node) => !isMigrated(node) && !ts.isModuleDeclaration(node));
    const isGlobalVar = symbol.flags & ts.SymbolFlags.FunctionScopedVariable && !context.namespace.parent;
    if (isGlobalVar && ambient.some(ts.isVariableDeclaration) && isDeclaredAlone(declaration)) {
      toMutable(context.script).globalVariables.push(declaration);
    } else if (member?.declaringFile === context.script) {
      toMutable(member).declarations.push(declaration);
      toMutable(member).isInternal &&= context.isInternal || isMarkedInternal(getEnclosingStatement(declaration));
    } else if (member?.declarations.some(ts.isEnumDeclaration) && ts.isModuleDeclaration(declaration) && hasCode) {
      toMutable(context.script).enumHelpers.set(declaration, member);
    } else if (member && !(isGlobalVar && ts.isVariableDeclaration(declaration))) {
      toMutable(context.script).additions.set(getEnclosingStatement(declaration), member);
    } else if (!ambient.every(ts.isInterfaceDeclaration)) {
      blockers.push(createScriptBlocker("mergedWithAmbient", name));
    } else {
      toMutable(addMember(scope, symbol, context, declaration, !shouldStayWrapped(symbol))).hasGlobalPart =
        ambient.length > 0;
    }
  }

  function ensureNamespace(symbol: ts.Symbol, node: ts.ModuleDeclaration, parent: ScriptNamespace): ScriptNamespace {
    const known = targets.get(symbol)?.find((target) => target.kind === "namespace");
    if (known) return known;
    const { text: name } = node.name;
    const namespace = createNamespace(name, parent, (symbol.flags & ts.SymbolFlags.ValueModule) !== 0);
    namespaces.push(namespace);
    targets.getOrInsert(symbol, []).push(namespace);
    if (isExportedFrom(parent, node)) toMutable(parent).exports.getOrInsert(name, []).push(namespace);
    symbol.exports?.forEach((member) => {
      if (getDeclarations(member).some(isMigrated) && !shouldStayGlobal(member, namespace)) return;
      const isValue = (member.flags & ts.SymbolFlags.Value & ~ts.SymbolFlags.ConstEnum) !== 0;
      const foreign = { kind: "foreign", path: `${namespace.path}.${member.name}`, isValue } as const;
      targets.getOrInsert(member, []).push(foreign);
      toMutable(namespace).exports.getOrInsert(member.name, []).push(foreign);
    });
    return namespace;
  }

  function visitNamespace(node: ts.ModuleDeclaration, context: DeclarationContext): void {
    const symbol = checker.getSymbolAtLocation(node.name);
    if (!symbol || !ts.isIdentifier(node.name) || !node.body) return;
    if (isDeclared(node) || shouldStayWrapped(symbol)) {
      declareName(node.name, context);
      return;
    }
    const namespace = ensureNamespace(symbol, node, context.namespace);
    const block = { node, namespace, script: context.script };
    toMutable(namespace).blocks.push(block);
    toMutable(context.script).blocks.push(block);
    const inner = { script: context.script, namespace, isInternal: context.isInternal || isMarkedInternal(node) };
    if (ts.isModuleBlock(node.body)) visitStatements(node.body.statements, inner);
    else if (ts.isModuleDeclaration(node.body)) visitNamespace(node.body, inner);
  }

  function isAmbientAugmentation(statement: ts.Statement): boolean {
    if (!ts.isInterfaceDeclaration(statement) && !ts.isModuleDeclaration(statement)) return false;
    const symbol = checker.getSymbolAtLocation(statement.name);
    const own = symbol ? getDeclarations(symbol).filter(isMigrated) : [];
    // The compiler resolves `JSX` in the global scope.
    return (
      !!symbol &&
      (own.length < getDeclarations(symbol).length || symbol.name === "JSX") &&
      own.every(isErasedDeclaration)
    );
  }

  function isForeign(statement: ts.Statement, namespace: ScriptNamespace): boolean {
    const names = isErasedDeclaration(statement) ? getDeclaredIdentifiers(statement) : [];
    return names.length > 0 && names.every((name) => shouldStayGlobal(checker.getSymbolAtLocation(name), namespace));
  }

  function visitStatements(statements: readonly ts.Statement[], context: DeclarationContext): void {
    const { ambientModules, globals, dropped } = toMutable(context.script);
    for (const statement of statements) {
      const isTop = ts.isSourceFile(statement.parent);
      if (ts.isModuleDeclaration(statement) && ts.isStringLiteral(statement.name)) ambientModules.push(statement);
      else if (
        isTop ? isDeclared(statement) || isAmbientAugmentation(statement) : isForeign(statement, context.namespace)
      )
        globals.set(statement, context.namespace);
      else if (isUseStrict(statement)) dropped.push(statement);
      else if (ts.isModuleDeclaration(statement)) visitNamespace(statement, context);
      else if (ts.isImportEqualsDeclaration(statement)) aliases.push({ ...context, node: statement });
      else
        for (const name of new Set([...getDeclaredIdentifiers(statement), ...getHoistedNames(statement)]))
          declareName(name, context);
    }
  }

  for (const script of scope.scripts)
    visitStatements(script.source.statements, { script, namespace: scope.root, isInternal: false });
  for (const [name, context] of earlyTypes) declareName(name, context);
  return aliases;
}
