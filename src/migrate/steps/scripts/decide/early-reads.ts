import type { LoadRead } from "../../../../analysis/scripts/load-time.ts";
import { isAssigned, isCallee, getMemberAccess } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { type ScriptBlocker, createScriptBlocker } from "../blockers.ts";
import {
  isBundled,
  isCompilerHelper,
  isConstEnum,
  type ScriptMember,
  getMemberPath,
  type ScriptReference,
  type Script,
  type ScriptProgram,
} from "../read/model.ts";
import { getValueDeclaration, isErasedDeclaration, hasNoValue, isTested } from "../read/syntax.ts";
import { isInitializedFromGlobal } from "../read/references.ts";
import { hasEs5Target } from "../survey/survey.ts";

/** The constraints that one script's load-time reads put on the load order, apart from its side effects. */
export interface LoadConstraints {
  /** Scripts whose values it reads directly, and which must therefore load first. */
  readonly loaded: ReadonlySet<Script>;
  /** Later scripts whose values it reads as `undefined`, and which must therefore still load after it. */
  readonly unloaded: ReadonlySet<Script>;
  /** References that it evaluates, in any file, whose target is declared in a script after the referencing one. */
  readonly forward: readonly ScriptReference[];
}

export interface EarlyReads {
  readonly needs: ReadonlyMap<Script, LoadConstraints>;
  /** Variables that are read before they are initialized, which only a `var` allows. */
  readonly vars: ReadonlySet<ScriptMember>;
  /** References that read a property before it exists. They evaluate to `undefined` only on a namespace object. */
  readonly undefinedReads: ReadonlySet<ScriptReference>;
  /** Variables that are assigned before they are initialized, which created their key on the namespace object early. */
  readonly preassigned: ReadonlySet<ScriptMember>;
  readonly blockers: readonly ScriptBlocker[];
}

type Read = LoadRead<Script, ScriptReference>;

const isBefore = ({ during, position }: Read, script: Script, end: number): boolean =>
  during.index < script.index || (during === script && position < end);

function getInitializationOffset(member: ScriptMember): number {
  const declaration = getValueDeclaration(member);
  const hasOpenBody = declaration && (ts.isEnumDeclaration(declaration) || ts.isModuleDeclaration(declaration));
  return (hasOpenBody ? declaration.pos : declaration?.end) ?? 0;
}

function isIncompleteEnumRead({ checker, scripts }: ScriptProgram, read: Read, member: ScriptMember): boolean {
  const { node } = read.reference;
  if (!(member.flags & ts.SymbolFlags.RegularEnum) || getMemberAccess(node)) return false;
  // `Level[level]` is the reverse mapping of a member whose value the code already has.
  const key = ts.isElementAccessExpression(node.parent) ? node.parent.argumentExpression : undefined;
  if (key && checker.getTypeAtLocation(key).flags & ts.TypeFlags.EnumLike) return false;
  return scripts.some((script) =>
    [...script.additions].some(([statement, owner]) => owner === member && isBefore(read, script, statement.pos)),
  );
}

/**
 * Finds reads of members before their initialization, and the constraints that preserve their results. In a bundle such
 * a read yields `undefined`; in a module it throws, or yields the initialized value.
 */
export function findEarlyReads(program: ScriptProgram): EarlyReads {
  const noNeeds = { loaded: new Set<Script>(), unloaded: new Set<Script>(), forward: [] as ScriptReference[] };
  const needs = new Map(program.scripts.map((script) => [script, structuredClone(noNeeds)]));
  const vars = new Set<ScriptMember>();
  const undefinedReads = new Set<ScriptReference>();
  const preassigned = new Set<ScriptMember>();
  const blockers: ScriptBlocker[] = [];
  const hadOnlyVars = hasEs5Target(program.survey.bundles[0].project);
  // These members are assigned before their declaring file is evaluated, so an early read must resolve to them too.
  const assignedAhead = new Set(
    program.loadReads.flatMap(({ reference: { target, node }, during }) =>
      target.kind === "member" && isAssigned(node) && during.index < target.declaringFile.index ? target : [],
    ),
  );
  // Each module uses the compiler helper that is global when its evaluation starts.
  for (const declaringFile of program.scripts.filter(({ members }) => members.some(isCompilerHelper)))
    for (const [script, { loaded, unloaded }] of needs)
      if (script !== declaringFile) (script.index > declaringFile.index ? loaded : unloaded).add(declaringFile);
  for (const read of program.loadReads) {
    const { reference, during, isDirect } = read;
    const { target, node, script, wasProperty } = reference;
    if (!isBundled(during) || isInitializedFromGlobal(reference)) continue;
    if (target.kind === "namespace") {
      const first = target.blocks.find((block) => !isErasedDeclaration(block.node));
      if (first && isBefore(read, first.script, first.node.pos) && isTested(node))
        blockers.push(createScriptBlocker("testedNamespace", node, target.path));
    }
    if (target.kind !== "member") continue;
    const { declaringFile, flags } = target;
    if (isConstEnum(target)) {
      // Node does not inline const enums, so the enum's file must load first.
      if (program.survey.target !== "modules" || declaringFile.index > during.index) continue;
      if (declaringFile !== during) needs.get(during)?.loaded.add(declaringFile);
      if (declaringFile.index > script.index) needs.get(during)?.forward.push(reference);
      continue;
    }
    if (isIncompleteEnumRead(program, read, target))
      blockers.push(createScriptBlocker("incompleteEnum", node, getMemberPath(target)));
    const isHoisted = (flags & ts.SymbolFlags.Function) !== 0 && !wasProperty;
    if (
      declaringFile.index > script.index &&
      (declaringFile.index <= during.index || isHoisted || assignedAhead.has(target))
    )
      needs.get(during)?.forward.push(reference);
    if (!isBefore(read, declaringFile, getInitializationOffset(target)) || isHoisted) {
      if (declaringFile !== during && (isDirect || declaringFile.index > during.index))
        needs.get(during)?.loaded.add(declaringFile);
      continue;
    }
    if (ts.isTypeReferenceNode(node.parent)) {
      const isOwnClass = ts.findAncestor(node, (outer) => outer === getValueDeclaration(target));
      if (!isOwnClass && (wasProperty || hadOnlyVars))
        blockers.push(createScriptBlocker("earlyMetadata", node, getMemberPath(target)));
      continue;
    }
    if (declaringFile !== during) needs.get(during)?.unloaded.add(declaringFile);
    if (isDirect && declaringFile !== during && program.survey.unordered.has(declaringFile.file) && !isTested(node))
      blockers.push(createScriptBlocker("unknownOrder", node, getMemberPath(target)));
    if (flags & ts.SymbolFlags.Variable) {
      if (wasProperty || hadOnlyVars) vars.add(target);
      if (wasProperty && isAssigned(node) && !target.declarations.every(hasNoValue)) preassigned.add(target);
    } else if (wasProperty && !isAssigned(node) && (isTested(node) || (isDirect && !isCallee(node)))) {
      undefinedReads.add(reference);
    }
  }
  // A library may call a callback synchronously, which then reads these members as `undefined`.
  for (const read of program.possibleLoadReads) {
    const { reference, during, isDirect } = read;
    const { target, node, wasProperty } = reference;
    if (isDirect || target.kind !== "member" || !(wasProperty || hadOnlyVars)) continue;
    const isVariable = (target.flags & ts.SymbolFlags.Variable) !== 0;
    const isTestedProperty = wasProperty && isTested(node) && !isConstEnum(target);
    if (!(isVariable || isTestedProperty) || !isBefore(read, target.declaringFile, getInitializationOffset(target)))
      continue;
    if (target.declaringFile !== during) needs.get(during)?.unloaded.add(target.declaringFile);
    if (isVariable) vars.add(target);
    else undefinedReads.add(reference);
  }
  return { needs, vars, undefinedReads, preassigned, blockers };
}
