import { isJavaScriptFile } from "../../../../file-system/paths.ts";
import type { Effect } from "../../../../estree/syntax/evaluation/effects.ts";
import { getNodeLocation } from "../../../engine/nodes.ts";
import type { FileLocation } from "../../../engine/outcome.ts";
import type ts from "../../../../compiler/typescript.cjs";
import { type ScriptBlocker, createScriptBlocker, isForceable } from "../blockers.ts";
import { isBundled, type Script, type ScriptProgram, type ScriptReference } from "../read/model.ts";
import { checkHoistedCalls, checkScripts } from "./checks.ts";
import { type EarlyReads, findEarlyReads } from "./early-reads.ts";
import { createEffectSummarizer } from "./effects.ts";
import { ANY_PROPERTY, type EffectSummary } from "./effect-summary.ts";
import { usesFunctionNames } from "./function-names.ts";
import { assignLocalNames, type LocalNames } from "./names.ts";
import { findObjects, type NamespaceObjects } from "./namespace-objects.ts";
import { isPopulatedByScript, isAddedByItsFile } from "./object-queries.ts";
import { type LoadOrder, planLoadOrder } from "./load-order.ts";
import { findPredecessors, type Predecessors } from "./predecessors.ts";
import { checkClosedNamespaces } from "./frozen-namespaces.ts";
import { checkDeclarationLists } from "./property-accesses.ts";
import { findQualifiedUses, type QualifiedUses } from "./qualifiers.ts";
import { findSelfImports } from "./self-imports.ts";
import { findSloppyCode, findStrictCode, type SloppyCode, type StrictCode } from "./strict-mode.ts";
import { defineMessages, type Message } from "../../../../text/messages.ts";

const MESSAGES = defineMessages("scripts/global-use", {
  externalWrite: "writes to {{name}}",
  externalRead: "uses {{name}}",
});

/** The output of the decide stage. */
export interface Decisions extends NamespaceObjects, LocalNames, LoadOrder, Pick<EarlyReads, "vars"> {
  /** Whether the modules define the former globals on `globalThis`. */
  readonly keepsGlobals: boolean;
  /** The source locations that depend on those globals. */
  readonly globalUsers: readonly (FileLocation & { readonly reason: Message })[];
  /** Whether the modules must restore the `name` of functions, because the scripts read it and no build restores it. */
  readonly restoresNames: boolean;
  /** The references to a member of their own file that go through an import. */
  readonly selfImports: ReadonlySet<ScriptReference>;
  readonly sloppy: SloppyCode;
  readonly strict: StrictCode;
  readonly qualified: readonly QualifiedUses[];
  /**
   * Sequences of consecutive scripts that belong to the same bundles. Each gets its own index module if it needs one.
   */
  readonly layers: readonly (readonly Script[])[];
  readonly getEffect: (code: ts.Node) => Effect;
  readonly predecessors: Predecessors;
}

export interface DecisionResult {
  /** Undefined if a blocker prevents the conversion. */
  readonly decisions?: Decisions;
  readonly blockers: readonly ScriptBlocker[];
}

/** Splits `scripts` into layers. A script is in the same layer as every later script that it uses. */
function splitIntoLayers(scripts: readonly Script[], hasOwnOrders: boolean): Script[][] {
  const layers: Script[][] = [];
  let lastUsedIndex = -1;
  for (const script of scripts) {
    const { bundles = [] } = layers.at(-1)?.at(-1) ?? {};
    const hasSameBundles =
      bundles.length === script.bundles.length && bundles.every((bundle) => script.bundles.includes(bundle));
    // Each bundle orders the layers itself, so start a new layer if any bundle loads `script` before `previousFile`.
    const previousFile = layers.at(-1)?.at(-1)?.file ?? "";
    const isInOrder = bundles.every(({ files }) => files.indexOf(previousFile) < files.indexOf(script.file));
    if ((hasSameBundles && (isInOrder || !hasOwnOrders)) || script.index <= lastUsedIndex) layers.at(-1)?.push(script);
    else layers.push([script]);
    for (const { target, isValue } of script.references)
      if (isValue && target.kind === "member") lastUsedIndex = Math.max(lastUsedIndex, target.declaringFile.index);
  }
  return layers;
}

type LoadingPlan = NamespaceObjects & LoadOrder & Pick<Decisions, "qualified" | "getEffect" | "predecessors">;

function planLoading(
  program: ScriptProgram,
  early: EarlyReads,
  keepsGlobals: boolean,
  layers: readonly Script[][],
  { objectWrites }: StrictCode,
): LoadingPlan {
  const objects = findObjects(program, early, keepsGlobals, objectWrites);
  const getEffectSummary = createEffectSummarizer(program, objects);
  function summarizeScript(script: Script): EffectSummary {
    const summary = getEffectSummary(script.source);
    const fillsObjects =
      script.blocks.some(({ namespace }) => isPopulatedByScript(objects, namespace, script)) ||
      script.members.some((member) => isAddedByItsFile(objects, member) && objects.incremental.has(member.namespace));
    if (fillsObjects || script.enumHelpers.size > 0) summary.recordStore(ANY_PROPERTY);
    for (const member of script.members) if (objects.early.has(member)) summary.recordStore(member.name);
    return summary;
  }
  const scripts = layers.flat();
  const { needs } = early;
  const summaries = new Map(scripts.map((script) => [script, summarizeScript(script)]));
  const predecessors = findPredecessors(summaries, needs, objects);
  const qualified = findQualifiedUses(program, objects);
  const order = planLoadOrder({
    scripts,
    layers,
    predecessors,
    summaries,
    needs,
    objects,
    qualified,
    loadReads: program.loadReads,
  });
  return { ...objects, ...order, qualified, predecessors, getEffect: (code) => getEffectSummary(code).effect };
}

/** The third stage: determines the blockers, the namespaces that keep an object, the load order and the local names. */
export function decideConversion(
  program: ScriptProgram,
  areGlobalsRequested: boolean,
  exempt: readonly ts.ModuleDeclaration[],
  isForced = false,
): DecisionResult {
  const scripts = program.scripts.filter(isBundled);
  const early = findEarlyReads(program);
  const sloppy = findSloppyCode(program);
  const strict = findStrictCode(program);
  const blockers = [
    ...exempt.map(({ name }) => createScriptBlocker("ruleIsOff", name)),
    ...scripts.flatMap(({ file, source }) =>
      isJavaScriptFile(file) ? createScriptBlocker("javaScript", source, "script") : [],
    ),
    ...program.blockers,
    ...checkScripts(program),
    ...checkDeclarationLists(program),
    ...checkClosedNamespaces(program),
    ...early.blockers,
    ...sloppy.blockers,
    ...strict.blockers,
  ];
  if (blockers.some((blocker) => !isForced || !isForceable(blocker))) return { blockers };

  // The build defines the entry's exports as globals, which is sufficient for external code that only reads them.
  const external = program.external.uses.filter(({ isWrite }) => isWrite || !program.survey.isBuilt);
  const globalUsers = [
    ...external.map(({ file, line, name, isWrite }) => ({
      file,
      line,
      reason: isWrite ? MESSAGES.externalWrite({ name }) : MESSAGES.externalRead({ name }),
    })),
    ...program.globalUses.map(({ node, reason }) => ({ ...getNodeLocation(node), reason })),
  ];
  const keepsGlobals = areGlobalsRequested || globalUsers.length > 0;
  const layers = splitIntoLayers(scripts, program.survey.bundles.length > 1);
  let plan = planLoading(program, early, keepsGlobals, layers, strict);
  // Reading a few members from their namespace object takes less code than a long import chain.
  for (let round = 0, { undefinedReads } = early; round < 3 && plan.longChainReferences.length > 0; round++) {
    undefinedReads = new Set([...undefinedReads, ...plan.longChainReferences]);
    plan = planLoading(program, { ...early, undefinedReads }, keepsGlobals, layers, strict);
  }
  const evaluatesStrings = program.globalUses.some(({ mayAssign }) => mayAssign);
  const names = assignLocalNames(program, plan, keepsGlobals, areGlobalsRequested || evaluatesStrings);
  const restoresNames = !program.survey.isBuilt && usesFunctionNames(program);
  const decisions = {
    ...plan,
    ...names,
    restoresNames,
    selfImports: findSelfImports(program, plan),
    sloppy,
    strict,
    vars: early.vars,
    keepsGlobals,
    globalUsers,
    layers,
  };
  return { decisions, blockers: [...blockers, ...checkHoistedCalls(program, plan, plan)] };
}
