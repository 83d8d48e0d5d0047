import type { LoadRead } from "../../../../analysis/scripts/load-time.ts";
import { isAssigned } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Project } from "../../../engine/workspace/project.ts";
import type { ScriptBlocker } from "../blockers.ts";
import type { ExternalUses } from "../survey/external-uses.ts";
import type { Bundle, Survey } from "../survey/survey.ts";
import type { Message } from "../../../../text/messages.ts";

/** A script that becomes a module, or a file that only uses the scripts' globals. */
export interface Script {
  readonly source: ts.SourceFile;
  readonly file: string;
  readonly role: "script" | "module" | "declarations";
  /** Its index in the original load order. */
  readonly index: number;
  /** The bundles that contain it. A script in no bundle, such as a test, runs after the entry. */
  readonly bundles: readonly Bundle[];
  readonly projects: readonly Project[];
  readonly members: readonly ScriptMember[];
  readonly blocks: readonly NamespaceBlock[];
  /** Declarations that stay global, each mapped to its enclosing namespace. */
  readonly globals: ReadonlyMap<ts.Statement, ScriptNamespace>;
  /** `declare module "x"` statements, which would be augmentations in a module. */
  readonly ambientModules: readonly ts.Statement[];
  /** Statements to remove: aliases that imports replace, `"use strict"`, and statements that move to the entry. */
  readonly dropped: readonly ts.Statement[];
  /**
   * The names of aliases that were evaluated before their target and held `undefined`, each mapped to the target's
   * script.
   */
  readonly earlyAliases: ReadonlyMap<ts.Node, Script>;
  /** Declarations that merge with a member of another file. */
  readonly additions: ReadonlyMap<ts.Statement, ScriptMember>;
  /** Namespaces that add values to an enum of another file. */
  readonly enumHelpers: ReadonlyMap<ts.ModuleDeclaration, ScriptMember>;
  readonly references: readonly ScriptReference[];
  /** `var` declarations that stay global because ambient code declares the same variable. */
  readonly globalVariables: readonly ts.VariableDeclaration[];
  /** Each `this` that was the global object. */
  readonly topLevelThis: readonly ts.Node[];
  /** The globals that it uses, which no import or declaration may shadow. */
  readonly freeNames: ReadonlySet<string>;
  readonly allNames: ReadonlySet<string>;
}

/** A namespace that is unwrapped. The root, with an empty path, is the global scope. */
export interface ScriptNamespace {
  readonly kind: "namespace";
  readonly name: string;
  readonly path: string;
  readonly parent: ScriptNamespace | undefined;
  /** Its exports by name. One name can denote both a type and a namespace. */
  readonly exports: ReadonlyMap<string, readonly ReferenceTarget[]>;
  readonly blocks: readonly NamespaceBlock[];
  readonly hasValues: boolean;
}

export interface NamespaceBlock {
  /** For `namespace A.B {}` there is one block for each name. */
  readonly node: ts.ModuleDeclaration;
  readonly namespace: ScriptNamespace;
  readonly script: Script;
}

/** A declaration that becomes a top-level declaration of a module. */
export interface ScriptMember {
  readonly kind: "member";
  readonly name: string;
  readonly namespace: ScriptNamespace;
  readonly declaringFile: Script;
  /** The compiler's `SymbolFlags`. */
  readonly flags: number;
  /** Its declarations in `declaringFile`. */
  readonly declarations: readonly ts.NamedDeclaration[];
  /** Whether it was accessible from other files. */
  readonly isExported: boolean;
  readonly isValue: boolean;
  readonly isMutable: boolean;
  readonly isAmbient: boolean;
  readonly isInternal: boolean;
  /** Whether it merges with an ambient interface, which stays global. */
  readonly hasGlobalPart?: boolean;
}

/** An ambient member, which external code defines on the namespace. It stays global. */
export interface ForeignMember {
  readonly kind: "foreign";
  readonly path: string;
  readonly isValue: boolean;
}

export type ReferenceTarget = ScriptMember | ScriptNamespace | ForeignMember;

/** An identifier or a qualified name that resolves to `target`. */
export interface ScriptReference {
  readonly node: ts.Node;
  readonly script: Script;
  readonly target: ReferenceTarget;
  /** Whether it remains after type erasure. */
  readonly isValue: boolean;
  /** Whether the old bundle read it as a property of the namespace rather than as a local variable. */
  readonly wasProperty: boolean;
  /** The `point` of `Geo.point.add`, as it is written. */
  readonly qualifier?: Qualifier;
}

export interface Qualifier {
  readonly namespace: ScriptNamespace;
  readonly name: string;
}

/** A node that depends on the scripts' names being globals. */
export interface ScriptGlobalUse {
  readonly node: ts.Node;
  readonly reason: Message;
  /** Whether evaluating it may read any global. */
  readonly isLookUp?: boolean;
  /** Whether it may assign any global variable. */
  readonly mayAssign?: boolean;
}

/** `module.exports = Lib`, including its enclosing `if`. It moves to the entry. */
export interface CommonJsExport {
  readonly statement: ts.Statement;
  readonly script: Script;
  readonly value: ts.Node;
  readonly namespace: ScriptNamespace;
}

/** The declarations of all scripts. */
export interface GlobalScope {
  readonly survey: Survey;
  readonly checker: ts.TypeChecker;
  readonly options: ts.CompilerOptions;
  /** In load order. */
  readonly scripts: readonly Script[];
  /** The scripts, then the modules and declaration files that may use their globals. */
  readonly files: readonly Script[];
  readonly root: ScriptNamespace;
  readonly namespaces: readonly ScriptNamespace[];
  readonly targets: ReadonlyMap<ts.Symbol, readonly ReferenceTarget[]>;
  readonly commonJsExports: readonly CommonJsExport[];
  readonly blockers: readonly ScriptBlocker[];
}

/** The output of the read stage. */
export interface ScriptProgram extends GlobalScope {
  readonly references: readonly ScriptReference[];
  /** The references in the scripts' emitted code, by node. */
  readonly valueReferences: ReadonlyMap<ts.Node, ScriptReference>;
  readonly loadReads: readonly LoadRead<Script, ScriptReference>[];
  /** The references that run while a bundle loads if every library calls its callbacks synchronously. */
  readonly possibleLoadReads: readonly LoadRead<Script, ScriptReference>[];
  /**
   * Every node that may be evaluated while a bundle loads, assuming that libraries call their callbacks synchronously.
   */
  readonly evaluated: ReadonlySet<ts.Node>;
  /** For each identifier or reference in `evaluated`, the scripts whose loading evaluates it. */
  readonly loaders: ReadonlyMap<ts.Node, readonly Script[]>;
  readonly globalUses: readonly ScriptGlobalUse[];
  readonly external: ExternalUses;
}

const referencesByTarget = new WeakMap<ScriptProgram, Map<ReferenceTarget, ScriptReference[]>>();

export function getReferencesTo(program: ScriptProgram, target: ReferenceTarget): readonly ScriptReference[] {
  const groupReferences = (): Map<ReferenceTarget, ScriptReference[]> =>
    Map.groupBy(program.references, (reference) => reference.target);
  return referencesByTarget.getOrInsertComputed(program, groupReferences).get(target) ?? [];
}

export const isBundled = ({ bundles }: Script): boolean => bundles.length > 0;

/** Whether `a` and `b` are in a common project. Two projects that share a library can each declare the same name. */
export const hasSharedScope = (a: Script, b: Script): boolean =>
  a.projects.length === 0 || b.projects.length === 0 || a.projects.some((project) => b.projects.includes(project));

/** A redeclaration of a shared `var` also counts as a write. */
export const isWritten = ({ node }: ScriptReference): boolean =>
  isAssigned(node) || (ts.isVariableDeclaration(node.parent) && node.parent.name === node);

/** Whether the reference is in ambient code, which still resolves names in the global scope. */
export function isAmbientUse({ node, script, target }: ScriptReference): boolean {
  if (script.role === "declarations") return true;
  const isInGlobalNamespace = (outer: ts.Node): boolean => {
    const namespace = script.globals.get(outer as ts.Statement);
    return !!namespace && (!!namespace.parent || ts.isModuleDeclaration(outer));
  };
  const isPrivate = target.kind === "member" && (!target.isExported || !isPublic(target.namespace));
  const isAmbient = (outer: ts.Node): boolean =>
    script.ambientModules.includes(outer as ts.Statement) || (!isPrivate && isInGlobalNamespace(outer));
  return script.globals.size + script.ambientModules.length > 0 && ts.findAncestor(node, isAmbient) !== undefined;
}

/** Whether `namespace` is reachable from the global scope through exports. */
export function isPublic(namespace: ScriptNamespace): boolean {
  const { parent, name } = namespace;
  return !parent || (!!parent.exports.get(name)?.includes(namespace) && isPublic(parent));
}

export const isConstEnum = ({ flags }: ScriptMember): boolean => (flags & ts.SymbolFlags.ConstEnum) !== 0;

/** Whether the member overrides a helper function that the compiler's output looks up in the global scope. */
export const isCompilerHelper = ({ name, namespace, isValue }: ScriptMember): boolean =>
  isValue &&
  !namespace.parent &&
  /^__(extends|assign|rest|decorate|metadata|param|awaiter|generator|values|read|spread\w*)$/.test(name);

/** A reference to a JSX factory uses the tag's `<` token as its node. */
export const isJsxFactory = (node: ts.Node): boolean => node.kind === ts.SyntaxKind.LessThanToken;

export const getExportedTargets = (target: ReferenceTarget): ReferenceTarget[] =>
  target.kind === "namespace" ? [...target.exports.values()].flat() : [];

export function getMemberPath({ namespace, name }: ScriptMember): string {
  return namespace.path ? `${namespace.path}.${name}` : name;
}

export function getSymbolTargets(
  { checker, targets }: GlobalScope,
  symbol: ts.Symbol | undefined,
): readonly ReferenceTarget[] {
  return (symbol && (targets.get(symbol) ?? targets.get(checker.getExportSymbolOfSymbol(symbol)))) ?? [];
}
