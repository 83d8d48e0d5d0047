import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import {
  getAncestorNodes,
  hasExportKeyword,
  isFunction,
  Kind,
  type Node,
  type ParsedFile,
  memoizePerFile,
} from "../tree.ts";
import { isAmbient, isInstantiated, isNamespace, getNamespaceSegments } from "./namespaces.ts";

/*
 * The scope manager finds declarations and references, but resolves them by JavaScript's rules. This file resolves them
 * as the compiler does, including the exports of a namespace's other blocks, the segments of a qualified name, and the
 * three meanings of a name (value, type and namespace).
 */

export const Meaning = { value: 1, type: 2, namespace: 4, any: 7 } as const;

export type IdentifierNode = TSESTree.Identifier | TSESTree.JSXIdentifier;

export interface Declaration {
  readonly id: TSESTree.Identifier;
  readonly node: Node;
}

export interface Binding {
  readonly name: string;
  meaning: number;
  readonly scope: LexicalScope;
  readonly declarations: Declaration[];
  readonly uses: BindingUse[];
  /** The exports of all namespace blocks of this binding. */
  readonly members: Map<string, Binding>;
  /** The scopes of its namespace blocks. */
  readonly blocks: LexicalScope[];
}

export interface LexicalScope {
  readonly node: Node;
  readonly upper: LexicalScope | undefined;
  readonly locals: Map<string, Binding>;
  readonly namespace?: Binding;
}

export interface BindingUse {
  readonly id: IdentifierNode;
  readonly scope: LexicalScope;
  readonly meaning: number;
  /** `undefined` for a global. */
  readonly binding: Binding | undefined;
}

export interface Bindings {
  readonly top: LexicalScope;
  readonly uses: ReadonlyMap<Node, BindingUse>;
  /** Maps each declaring identifier to its binding. */
  readonly declared: ReadonlyMap<Node, Binding>;
  readonly globals: ReadonlyMap<string, readonly BindingUse[]>;
  /** Every name that is declared or used anywhere in the file. */
  readonly names: ReadonlySet<string>;
  /** Maps each node to the innermost scope that it creates. */
  readonly scopes: ReadonlyMap<Node, LexicalScope>;
}

function getDeclarationMeaning(node: Node): number {
  switch (node.type) {
    case Kind.TSInterfaceDeclaration:
    case Kind.TSTypeAliasDeclaration:
    case Kind.TSTypeParameter:
    case Kind.TSMappedType:
      return Meaning.type;
    case Kind.ClassDeclaration:
    case Kind.ClassExpression:
      return Meaning.value | Meaning.type;
    case Kind.TSEnumDeclaration:
    case Kind.TSImportEqualsDeclaration:
    case Kind.ImportSpecifier:
    case Kind.ImportDefaultSpecifier:
    case Kind.ImportNamespaceSpecifier:
      return Meaning.any;
    default:
      if (!isNamespace(node)) return Meaning.value;
      return Meaning.namespace | (isInstantiated(node) ? Meaning.value : 0);
  }
}

function getUseMeaning(id: Node): number {
  let name = id;
  while (name.parent?.type === Kind.TSQualifiedName || name.parent?.type === Kind.MemberExpression) name = name.parent;
  switch (name.parent?.type) {
    case Kind.TSTypeReference:
    case Kind.TSInterfaceHeritage:
    case Kind.TSClassImplements:
      return name === id ? Meaning.type : Meaning.namespace;
    case Kind.TSImportEqualsDeclaration:
      return Meaning.namespace;
    case Kind.ExportSpecifier:
    case Kind.ExportDefaultDeclaration:
    case Kind.TSExportAssignment:
      return name === id ? Meaning.any : Meaning.value | Meaning.namespace;
    default:
      return Meaning.value;
  }
}

function findBindingInScope(scope: LexicalScope, name: string, meaning: number): Binding | undefined {
  const local = scope.locals.get(name);
  if (local && local.meaning & meaning) return local;
  const member = scope.namespace?.members.get(name);
  return member && member.meaning & meaning ? member : undefined;
}

/** Whether `position` is in a function's parameter list, where the declarations of its body are not in scope. */
function isHiddenInBody({ declarations, scope: { node } }: Binding, position: number): boolean {
  if (!isFunction(node) || position >= node.body.range[0]) return false;
  return declarations.every(({ id }) => id.range[0] >= node.body.range[0]);
}

export function lookUpBinding(
  from: LexicalScope,
  name: string,
  meaning: number,
  position = Infinity,
): Binding | undefined {
  for (let scope: LexicalScope | undefined = from; scope; scope = scope.upper) {
    const binding = findBindingInScope(scope, name, meaning);
    if (binding && !isHiddenInBody(binding, position)) return binding;
  }
  return undefined;
}

const MAX_ALIAS_DEPTH = 8;

/**
 * Resolves `import x = A.b` to the binding of `A.b`, if this file declares it. An alias has only the meanings of its
 * target.
 */
export function resolveAliasBinding({ declarations, scope }: Binding, depth = 0): Binding | undefined {
  const node = declarations.length === 1 ? declarations[0]?.node : undefined;
  if (node?.type !== Kind.TSImportEqualsDeclaration || depth > MAX_ALIAS_DEPTH) return undefined;
  function resolveEntityName(name: Node): Binding | undefined {
    let found: Binding | undefined;
    if (name.type === Kind.Identifier) found = lookUpBinding(scope, name.name, Meaning.namespace);
    if (name.type === Kind.TSQualifiedName) found = resolveEntityName(name.left)?.members.get(name.right.name);
    return found?.declarations[0]?.node.type === Kind.TSImportEqualsDeclaration
      ? resolveAliasBinding(found, depth + 1)
      : found;
  }
  return resolveEntityName(node.moduleReference);
}

export const getBindings = memoizePerFile((file): Bindings => {
  const top: LexicalScope = { node: file.ast, upper: undefined, locals: new Map() };
  const scopes = new Map<TSESLint.Scope.Scope | null, LexicalScope>();
  const declared = new Map<Node, Binding>();
  const names = new Set<string>();
  const enumMembers = new Map<Binding | undefined, Map<string, Binding>>();

  function declareBinding(scope: LexicalScope, declaration: Declaration, isExported: boolean): Binding {
    const { name } = declaration.id;
    const table = scope.namespace && isExported ? scope.namespace.members : scope.locals;
    let binding = table.get(name);
    if (!binding) {
      binding = { name, meaning: 0, scope, declarations: [], uses: [], members: new Map(), blocks: [] };
      table.set(name, binding);
    }
    binding.meaning |= getDeclarationMeaning(declaration.node);
    binding.declarations.push(declaration);
    declared.set(declaration.id, binding);
    names.add(name);
    return binding;
  }

  const isMember = (scope: LexicalScope, node: Node): boolean =>
    scope.namespace !== undefined && (hasExportKeyword(node) || isAmbient(scope.node));

  function createScope(node: Node, upper: LexicalScope): LexicalScope {
    if (node.type === Kind.Program) return top;
    if (node.type === Kind.TSEnumDeclaration) {
      const merged = declared.get(node.id);
      const locals = enumMembers.getOrInsertComputed(merged, () => new Map<string, Binding>());
      return { node, upper, locals };
    }
    if (!isNamespace(node)) return { node, upper, locals: new Map() };
    return getNamespaceSegments(node).reduce((outer, id, index) => {
      const namespace = declareBinding(outer, { id, node }, index > 0 || isMember(outer, node));
      const scope: LexicalScope = { node, upper: outer, locals: new Map(), namespace };
      namespace.blocks.push(scope);
      return scope;
    }, upper);
  }

  const found = file.scopeManager?.scopes ?? [];
  for (const original of found) {
    const scope = createScope(original.block, scopes.get(original.upper) ?? top);
    scopes.set(original, scope);
    for (const { defs } of original.variables) {
      for (const { name: id, node } of defs as { name: Node; node: Node }[]) {
        // The scope manager defines a class name again in the class scope. `createScope` declares the namespaces.
        if (id.type !== Kind.Identifier || declared.has(id) || isNamespace(node)) continue;
        declareBinding(scope, { id, node }, isMember(scope, node));
      }
    }
  }

  for (const binding of new Set(declared.values())) {
    const target = resolveAliasBinding(binding);
    if (target) binding.meaning = target.meaning;
  }

  const uses = new Map<Node, BindingUse>();
  const globals = new Map<string, BindingUse[]>();
  for (const original of found) {
    const scope = scopes.get(original) ?? top;
    for (const { identifier: id } of original.references) {
      if (declared.has(id) || uses.has(id)) continue;
      const meaning = getUseMeaning(id);
      const use: BindingUse = { id, scope, meaning, binding: lookUpBinding(scope, id.name, meaning, id.range[0]) };
      uses.set(id, use);
      names.add(id.name);
      if (!use.binding && !globals.has(id.name)) globals.set(id.name, []);
      (use.binding?.uses ?? globals.get(id.name))?.push(use);
    }
  }
  return {
    top,
    uses,
    declared,
    globals,
    names,
    scopes: new Map([...scopes.values()].map((scope) => [scope.node, scope])),
  };
});

export function getEnclosingScope(file: ParsedFile, node: Node): LexicalScope {
  const { scopes, top } = getBindings(file);
  for (const outer of getAncestorNodes(node)) {
    const scope = scopes.get(outer);
    if (scope) return scope;
  }
  return top;
}

/** Whether a scope from `from` up to, but excluding, `to` shadows `name`. */
export function isCaptured(
  from: LexicalScope,
  to: LexicalScope,
  name: string,
  meaning: number,
  ignored?: ReadonlySet<LexicalScope>,
): boolean {
  for (let scope: LexicalScope | undefined = from; scope && scope !== to; scope = scope.upper) {
    // `declare module "x"` and `declare global` bring declarations of other files into scope.
    const isAugmentation = scope.node.type === Kind.TSModuleDeclaration && !scope.namespace;
    if (isAugmentation || (!ignored?.has(scope) && findBindingInScope(scope, name, meaning))) return true;
  }
  return false;
}

export function isMutable({ declarations }: Binding): boolean {
  return declarations.some(({ node }) => node.type === Kind.VariableDeclarator && node.parent.kind !== "const");
}
