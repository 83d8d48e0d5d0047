import { findReachable } from "../../../../project/traverse.ts";
import { isConstEnum, type ScriptReference, type Script } from "../read/model.ts";
import type { LoadConstraints } from "./early-reads.ts";
import { EffectSummary } from "./effect-summary.ts";
import type { NamespaceObjects } from "./namespace-objects.ts";

/**
 * Maps each script to the earlier scripts that must be evaluated before it. Each predecessor maps to the references to
 * its members that the script evaluates at load time, or to undefined if these are unknown.
 */
export type Predecessors = ReadonlyMap<Script, ReadonlyMap<Script, readonly ScriptReference[] | undefined>>;

const getSupplier = ({ target, isValue }: ScriptReference): Script | undefined =>
  isValue && target.kind === "member" && !isConstEnum(target) ? target.declaringFile : undefined;

/** Maps each script to the index of the first of `starts` that transitively references it. */
function computeFirstReachingIndexes(starts: readonly Script[]): Map<Script, number> {
  const firsts = new Map<Script, number>();
  const getUnvisitedSuppliers = ({ references }: Script): Script[] =>
    references.flatMap((use) => getSupplier(use) ?? []).filter((to) => !firsts.has(to));
  for (const start of starts)
    for (const reached of findReachable([start], getUnvisitedSuppliers).keys())
      if (!firsts.has(reached)) firsts.set(reached, start.index);
  return firsts;
}

export function findPredecessors(
  summaries: ReadonlyMap<Script, EffectSummary>,
  needs: ReadonlyMap<Script, LoadConstraints>,
  { earlyReaders }: NamespaceObjects,
): Predecessors {
  const scripts = [...summaries.keys()];
  const getSummary = (script: Script): EffectSummary => summaries.get(script) ?? new EffectSummary();
  // Untraceable code can call any function that a side effect has stored. The host can call only those that untraceable
  // code may have passed to it.
  const reachableByUnknown = computeFirstReachingIndexes(
    scripts.filter((script) => getSummary(script).isUnknown || getSummary(script).storesObjects),
  );
  const reachableByHost = computeFirstReachingIndexes(scripts.filter((script) => getSummary(script).isUnknown));
  return new Map(
    scripts.map((later) => {
      const summary = getSummary(later);
      const reachable = summary.isUnknown ? reachableByUnknown : summary.isExternal ? reachableByHost : undefined;
      const entries = scripts.slice(0, later.index).flatMap((earlier) => {
        const isReachable = (reachable?.get(earlier) ?? Infinity) <= later.index;
        const uses = isReachable ? undefined : [...summary.references].filter((use) => getSupplier(use) === earlier);
        const canRunFirst =
          uses?.length === 0 &&
          summary.canSwapWith(getSummary(earlier)) &&
          !earlyReaders?.includes(later) &&
          !needs.get(later)?.loaded.has(earlier) &&
          !needs.get(earlier)?.unloaded.has(later);
        return canRunFirst ? [] : [[earlier, uses] as const];
      });
      return [later, new Map(entries)];
    }),
  );
}
