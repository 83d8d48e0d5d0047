import type { ScriptReference, Script } from "../read/model.ts";
import { type LoadOrderInput, type ChainLink, MAX_STEPS, LoadOrderPlanner } from "./planner.ts";
import type { QualifiedUses } from "./qualifiers.ts";

/*
 * The entry imports every script in order, so importing an earlier script has no effect on the order. Importing a later
 * script evaluates it early. Such an import is direct if the resulting order is provably equivalent; otherwise it goes
 * through the index module, which is already loading and therefore triggers no evaluation.
 *
 * In CommonJS output, the index module re-exports a script's names only after that script has been evaluated. If they
 * are needed earlier, the scripts from the importer to the supplier form a chain: each imports its predecessor, and the
 * entry imports the last. All of them then start loading before the first is evaluated, and can import each other
 * directly.
 */

export interface LoadOrder {
  /** For each script, the scripts that it imports through the index module. */
  readonly indirect: ReadonlyMap<Script, ReadonlySet<Script>>;
  /** The link of each script in a chain, except the first. */
  readonly links: ReadonlyMap<Script, ChainLink>;
  /** All bundled scripts, in import order. */
  readonly imported: readonly Script[];
  /** The qualifiers that become an import of their namespace's barrel. A file imports these last, in this order. */
  readonly barrels: ReadonlySet<QualifiedUses>;
  /** The references that would need a long chain. They can read their namespace object instead. */
  readonly longChainReferences: readonly ScriptReference[];
}

/** A reference to the later script `supplier` that is evaluated while `during` is loading. */
interface EarlyUse {
  readonly reference: ScriptReference;
  readonly importer: Script;
  readonly supplier: Script;
  readonly during: Script;
}

const LONG_CHAIN = 4;

function findEarlyUses({ scripts, needs, summaries, objects }: LoadOrderInput): EarlyUse[] {
  return scripts.flatMap((during) =>
    (needs.get(during)?.forward ?? []).flatMap((reference) => {
      const { script: importer, target } = reference;
      const summary = summaries.get(during);
      const isRun = !summary || summary.isUnknown || summary.references.has(reference);
      const isImported = target.kind === "member" && !objects.viaObject.has(reference);
      return isRun && isImported ? { reference, importer, supplier: target.declaringFile, during } : [];
    }),
  );
}

/**
 * Makes as many imports of `plan` direct as is safe. Returns the `early` uses that the index module would supply too
 * late.
 */
function selectDirectImports(plan: LoadOrderPlanner, early: readonly EarlyUse[]): EarlyUse[] {
  const { order } = plan;
  for (const script of order) plan.setIndirectImports(script, []);
  if (plan.isSafe) return [];
  const isLater = (script: Script, other: Script): boolean =>
    plan.getPosition(other) > plan.getPosition(script) && !plan.isChained(script, other);
  const later = new Map(
    order.map((script) => [script, plan.getSuppliers(script).filter((other) => isLater(script, other))]),
  );
  for (const [script, suppliers] of later) plan.setIndirectImports(script, suppliers);
  // Importing the index module would add scripts to a smaller bundle that does not contain them.
  const fewest = Math.min(...order.map(({ bundles }) => bundles.length));
  for (const [script, suppliers] of later) if (script.bundles.length > fewest) plan.tryDirectImports(script, suppliers);
  for (const { importer, supplier, during } of early)
    if (supplier.index >= during.index) plan.tryDirectImports(importer, [supplier]);
  // Try all imports of a script together first, so that few scripts need the index module. Scripts with the fewest
  // later suppliers go first, because they constrain the others least.
  const byCost = [...later].sort(([a, first], [b, second]) => first.length - second.length || b.index - a.index);
  for (let round = 0; round < 2; round++)
    for (const [script, suppliers] of byCost) plan.tryDirectImports(script, suppliers);
  for (const [script, suppliers] of later) for (const supplier of suppliers) plan.tryDirectImports(script, [supplier]);
  return findUnsatisfiedUses(plan, early);
}

function findUnsatisfiedUses(plan: LoadOrderPlanner, early: readonly EarlyUse[]): EarlyUse[] {
  const roots = early.length > 0 ? [plan.simulateLoading(true), plan.simulateLoading(false)] : [];
  return early.filter(
    ({ importer, supplier, during }) =>
      plan.indirect.get(importer)?.has(supplier) &&
      roots.some(
        (root) => plan.getPosition(plan.getChainEnds(supplier).last) >= plan.getPosition(root?.get(during) ?? during),
      ),
  );
}

/**
 * Moves the scripts that others depend on to the start of their layer. The rest can then load in any order and use
 * direct imports.
 */
function sortPredecessorsFirst({ layers, predecessors }: LoadOrderInput, early: readonly EarlyUse[]): Script[] {
  const needed = new Set([
    ...[...predecessors.values()].flatMap((earlier) => [...earlier.keys()]),
    ...early.flatMap(({ importer, supplier, during }) => [importer, supplier, during]),
  ]);
  return layers.flatMap((layer) => layer.toSorted((a, b) => Number(needed.has(b)) - Number(needed.has(a))));
}

function computePlanCost({ order, indirect, links }: LoadOrderPlanner): number {
  const importers = order.filter((script) => indirect.get(script)?.size);
  return links.size + importers.reduce((sum, { bundles }) => sum + bundles.length ** 4, 0);
}

function selectBarrels(plan: LoadOrderPlanner, { qualified }: LoadOrderInput, early: readonly EarlyUse[]): void {
  for (const group of qualified.filter(({ mayUseBarrel }) => mayUseBarrel)) {
    const { script, uses } = group;
    if (uses.some(({ target }) => plan.indirect.get(script)?.has(target.declaringFile))) continue;
    plan.useBarrel(group, true);
    const isOrdered = plan.getPosition(script) < Infinity && uses.some(({ isValue }) => isValue);
    if (isOrdered && (plan.stepCount > MAX_STEPS || !plan.isSafe || findUnsatisfiedUses(plan, early).length > 0))
      plan.useBarrel(group, false);
  }
}

export function planLoadOrder(facts: LoadOrderInput): LoadOrder {
  const early = findEarlyUses(facts);
  const longChainReferences: ScriptReference[] = [];
  let plan = new LoadOrderPlanner(facts, facts.scripts);
  for (let late = selectDirectImports(plan, early); late.length > 0; late = selectDirectImports(plan, early)) {
    for (const { reference, importer, supplier } of late) {
      if (supplier.index - importer.index >= LONG_CHAIN && reference.wasProperty) longChainReferences.push(reference);
      if (!plan.isChained(importer, supplier)) plan.createChain(importer, supplier);
    }
  }
  if (computePlanCost(plan) > 1) {
    const other = new LoadOrderPlanner(facts, sortPredecessorsFirst(facts, early));
    if (
      selectDirectImports(other, early).length === 0 &&
      other.isSafe &&
      computePlanCost(other) < computePlanCost(plan)
    )
      plan = other;
  }
  selectBarrels(plan, facts, early);
  const { order, indirect, links, barrels } = plan;
  const imported = order.toSorted(
    (a, b) => (plan.isChained(a, b) ? -1 : 1) * (plan.getPosition(a) - plan.getPosition(b)),
  );
  return { indirect, links, imported, barrels, longChainReferences: links.size > 0 ? longChainReferences : [] };
}
