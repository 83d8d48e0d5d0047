import {
  canDeclare,
  createUniqueName,
  deriveNameFromPath,
  prependContainerName,
  toUpperFirst,
} from "../../../../estree/edits/names.ts";
import { getPackageQualifiedPath } from "../../../../project/module-format.ts";
import ts from "../../../../compiler/typescript.cjs";
import {
  isAmbientUse,
  isBundled,
  isJsxFactory,
  isWritten,
  type ScriptMember,
  type ScriptReference,
  type Script,
  type ScriptProgram,
  type ReferenceTarget,
  getSymbolTargets,
} from "../read/model.ts";
import { getEnclosingStatement } from "../read/syntax.ts";
import type { NamespaceObjects } from "./namespace-objects.ts";
import { isAddedByItsFile } from "./object-queries.ts";

export interface LocalNames {
  /** The local name of each member in its module. */
  readonly localNames: ReadonlyMap<ScriptMember, string>;
  /** The names of the setter functions through which other files assign variables. */
  readonly setterNames: ReadonlyMap<ScriptMember, string>;
}

export const getLocalName = ({ localNames }: LocalNames, member: ScriptMember): string =>
  localNames.get(member) ?? member.name;

/** Allocates the top-level names of one module, avoiding those already in `names`. */
export class ModuleNames {
  private readonly program: ScriptProgram;
  private readonly script: Script;
  private readonly names: LocalNames;
  private readonly taken: Set<string>;

  constructor(program: ScriptProgram, script: Script, names: LocalNames) {
    this.program = program;
    this.script = script;
    this.names = names;
    const decided = script.members.flatMap((member) =>
      [names.localNames, names.setterNames].flatMap((map) => map.get(member) ?? []),
    );
    // All existing names of a module are reserved. The names of a script's members are allocated here.
    this.taken = new Set([...(script.role === "script" ? script.freeNames : script.allNames), ...decided]);
    if (script.role === "module") for (const { node } of script.references) this.releaseIfUndeclared(node);
  }

  private releaseIfUndeclared(node: ts.Node): void {
    const name = node.getLastToken()?.getText() ?? node.getText();
    const symbol = this.program.checker.resolveName(name, this.script.source, ts.SymbolFlags.All, true);
    if (!symbol && !this.script.freeNames.has(name)) this.taken.delete(name);
  }

  /** Whether a declaration between the reference and the top level of its file would shadow `name`. */
  isCaptured(name: string, { node, target }: ScriptReference): boolean {
    if (isJsxFactory(node)) return false;
    const isTag =
      (ts.isJsxOpeningLikeElement(node.parent) || ts.isJsxClosingElement(node.parent)) && /^[a-z]/.test(name);
    const augmented = this.script.additions.get(getEnclosingStatement(node));
    const hasSameName = (other: ScriptMember): boolean => other !== target && getLocalName(this.names, other) === name;
    if (isTag || augmented?.declaringFile.members.some(hasSameName)) return true;
    if (!this.script.allNames.has(name) || (ts.isIdentifier(node) && node.text === name)) return false;
    const meanings = ts.isTypeReferenceNode(node.parent)
      ? [ts.SymbolFlags.Type]
      : [ts.SymbolFlags.Value, ts.SymbolFlags.Namespace];
    return meanings.some((meaning) => {
      const symbol = this.program.checker.resolveName(name, node, meaning, true);
      return symbol !== undefined && getSymbolTargets(this.program, symbol).length === 0;
    });
  }

  isFree(name: string, references: readonly ScriptReference[], isType = false): boolean {
    const isLegal = !this.taken.has(name) && (isType || canDeclare(name));
    return isLegal && !references.some((reference) => this.isCaptured(name, reference));
  }

  /**
   * Reserves and returns the first of `candidates` that is free at all `references`, or a unique name derived from the
   * last one.
   */
  allocateName(candidates: readonly string[], references: readonly ScriptReference[], isType = false): string {
    const isFree = (name: string): boolean => this.isFree(name, references, isType);
    const last = candidates.at(-1) ?? "_";
    const isTag = references.some(({ node }) => ts.isJsxOpeningLikeElement(node.parent));
    const name =
      candidates.slice(0, -1).find(isFree) ??
      createUniqueName(isTag ? toUpperFirst(last) : last, (other) => this.script.allNames.has(other) || !isFree(other));
    this.taken.add(name);
    return name;
  }
}

export function getFallbackName({ namespace, name, declaringFile }: ScriptMember): string {
  return prependContainerName(namespace.name || deriveNameFromPath(getPackageQualifiedPath(declaringFile.file)), name);
}

export function needsSetter({ viaObject }: NamespaceObjects, reference: ScriptReference): boolean {
  const { target, script, isValue } = reference;
  const isImportedVariable = target.kind === "member" && target.declaringFile !== script && target.isMutable;
  return isImportedVariable && isValue && !viaObject.has(reference) && isWritten(reference);
}

/** Classes and functions are named first, because their `name` is observable at run time. */
const getNamingRank = ({ flags, isExported }: ScriptMember): number =>
  (flags & ts.SymbolFlags.Class ? 0 : flags & ts.SymbolFlags.Function ? 2 : 4) + (isExported ? 0 : 1);

/**
 * Globals precede functions: a bundle can keep a global assignable only under its original name, but can restore the
 * `name` of a renamed function.
 */
const getBundleNamingRank = (member: ScriptMember): number =>
  !member.namespace.parent && member.isValue ? Math.min(getNamingRank(member), 1.5) : getNamingRank(member);

const hasPlainValue = (node: ts.Node): boolean =>
  ts.isVariableDeclaration(node) &&
  /^(-?[\d.]+|["'].*|true|false|null|undefined)?$/.test(node.initializer?.getText() ?? "");

/** Assigns a local name to every member, and a setter name to those that need one. */
export function assignLocalNames(
  program: ScriptProgram,
  objects: NamespaceObjects,
  keepsGlobals: boolean,
  areAllWritable: boolean,
): LocalNames {
  const ambient = program.scripts.flatMap(({ members }) => members.filter(({ isAmbient }) => isAmbient));
  const localNames = new Map(ambient.map((member) => [member, member.name]));
  const setterNames = new Map<ScriptMember, string>();
  const assigned = new Set(program.references.flatMap((use) => (needsSetter(objects, use) ? use.target : [])));
  const written = new Set(program.references.flatMap((use) => (use.isValue && isWritten(use) ? use.target : [])));
  // A variable with a literal initializer that no source assigns is treated as a setting that external code assigns.
  const isSetting = (member: ScriptMember): boolean => !written.has(member) && member.declarations.every(hasPlainValue);
  const getRank = program.survey.isBuilt ? getBundleNamingRank : getNamingRank;
  for (const script of program.scripts) {
    const names = new ModuleNames(program, script, { localNames, setterNames });
    const uses = new Map<ReferenceTarget, ScriptReference[]>();
    for (const use of script.references)
      if (!objects.viaObject.has(use) && !isAmbientUse(use)) uses.getOrInsert(use.target, []).push(use);
    for (const member of script.members.filter(({ isAmbient }) => !isAmbient).sort((a, b) => getRank(a) - getRank(b)))
      localNames.set(
        member,
        names.allocateName([member.name, getFallbackName(member)], uses.get(member) ?? [], !member.isValue),
      );
    for (const member of script.members) {
      const isOnObject = member.namespace.parent ? objects.objects.has(member.namespace) : keepsGlobals;
      const isAddedLater = isOnObject && member.isExported && isBundled(script) && !isAddedByItsFile(objects, member);
      const isWritable =
        member.isMutable &&
        !objects.frozenVariables.has(member) &&
        (areAllWritable || objects.writable.has(member) || isSetting(member));
      if (assigned.has(member) || (isWritable && isAddedLater && !objects.lateKeys.has(member)))
        setterNames.set(member, names.allocateName([`set${toUpperFirst(localNames.get(member) ?? "")}`], []));
    }
  }
  return { localNames, setterNames };
}
