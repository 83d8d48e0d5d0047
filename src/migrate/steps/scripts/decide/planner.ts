import ts from "../../../../compiler/typescript.cjs";
import {
  isConstEnum,
  type ScriptNamespace,
  type ScriptReference,
  type Script,
  type ScriptProgram,
} from "../read/model.ts";
import type { LoadConstraints } from "./early-reads.ts";
import type { EffectSummary } from "./effect-summary.ts";
import type { NamespaceObjects } from "./namespace-objects.ts";
import { shouldExportObject } from "./object-queries.ts";
import type { Predecessors } from "./predecessors.ts";
import type { QualifiedUses } from "./qualifiers.ts";

/** A script, or the barrel of a namespace. */
type Module = Script | ScriptNamespace;

interface Edge {
  readonly to: Module;
  /** Only `const enum`s are imported, so some compilers drop the import and others keep it. */
  readonly isElidable: boolean;
}

/** A module that has started loading, and the index of its next import. */
interface ImportFrame {
  readonly module: Module;
  next: number;
}

export interface ChainLink {
  readonly previous: Script;
  /** The first script of the chain. Only scripts before it are imported ahead of `previous`. */
  readonly first: Script;
}

export interface LoadOrderInput {
  /** In the original load order. */
  readonly scripts: readonly Script[];
  readonly predecessors: Predecessors;
  readonly layers: readonly (readonly Script[])[];
  readonly summaries: ReadonlyMap<Script, EffectSummary>;
  readonly needs: ReadonlyMap<Script, LoadConstraints>;
  readonly objects: NamespaceObjects;
  readonly qualified: readonly QualifiedUses[];
  readonly loadReads: ScriptProgram["loadReads"];
}

/**
 * The limit on simulation steps. Each candidate import costs one simulation, which is too slow for a very large
 * project.
 */
export const MAX_STEPS = 100_000_000;

const isScript = (module: Module): module is Script => "source" in module;

/** Only a global function declaration can be called before its file is evaluated. */
const isInHoistedFunction = ({ node }: ScriptReference): boolean =>
  !!ts.findAncestor(node, (outer) => ts.isFunctionDeclaration(outer) && ts.isSourceFile(outer.parent));

function getImportEdges(script: Script, references: readonly ScriptReference[]): (Edge & { to: Script })[] {
  const elidableByScript = new Map<Script, boolean>();
  for (const { target, isValue } of references) {
    if (!isValue || target.kind !== "member" || target.declaringFile === script) continue;
    elidableByScript.set(
      target.declaringFile,
      (elidableByScript.get(target.declaringFile) ?? true) && isConstEnum(target),
    );
  }
  return [...elidableByScript]
    .sort(([a], [b]) => a.index - b.index)
    .map(([to, isElidable]) => ({ to, isElidable: isElidable }));
}

/** Returns the imports of a namespace's barrel, in source order. */
function getBarrelEdges(objects: NamespaceObjects, { exports }: ScriptNamespace): Edge[] {
  const targets = [...exports.values()].flat();
  const elidableByScript = new Map<Script, boolean>();
  for (const target of targets.filter((each) => each.kind === "member"))
    if (target.isValue && !target.isAmbient && target.declaringFile.bundles.length > 0)
      elidableByScript.set(
        target.declaringFile,
        (elidableByScript.get(target.declaringFile) ?? true) && isConstEnum(target),
      );
  // A file that declares all types of a namespace may be used as its barrel, and is then loaded.
  for (const target of elidableByScript.size === 0 ? targets : [])
    if (target.kind === "member" && target.declaringFile.bundles.length > 0)
      elidableByScript.set(target.declaringFile, true);
  const inner = targets.filter((target) => target.kind === "namespace");
  return [
    ...[...elidableByScript]
      .sort(([a], [b]) => a.index - b.index)
      .map(([to, isElidable]) => ({ to, isElidable: isElidable })),
    ...inner.flatMap((to) => (to.hasValues && !shouldExportObject(objects, to) ? { to, isElidable: false } : [])),
  ];
}

/**
 * A set of direct imports for one `order` of the entry's imports. Simulates loading to verify that the scripts behave
 * as before.
 */
export class LoadOrderPlanner {
  private readonly facts: LoadOrderInput;
  readonly order: readonly Script[];
  private readonly uses = new Map<Script, ScriptReference[]>();
  private readonly edges = new Map<Module, Edge[]>();
  private readonly chains = new Map<Script, { readonly first: Script; readonly last: Script }>();
  private readonly positions: ReadonlyMap<Script, number>;
  private readonly barrelsRead = new Map<Script, QualifiedUses[]>();
  /** For each script, the uses of imports inside functions of later scripts that it calls at load time. */
  private readonly hoistedUses = new Map<
    Script,
    { reference: ScriptReference; supplier: Script; group?: QualifiedUses }[]
  >();
  readonly indirect = new Map<Script, Set<Script>>();
  readonly links = new Map<Script, ChainLink>();
  readonly barrels = new Set<QualifiedUses>();
  stepCount = 0;

  constructor(facts: LoadOrderInput, order: readonly Script[]) {
    this.facts = facts;
    this.order = order;
    this.positions = new Map(order.map((script, position) => [script, position]));
    const { scripts, objects, qualified, loadReads } = facts;
    for (const script of scripts) {
      this.uses.set(
        script,
        script.references.filter((reference) => !objects.viaObject.has(reference)),
      );
      this.chains.set(script, { first: script, last: script });
    }
    const groups = new Map<ScriptReference, QualifiedUses>(
      qualified.flatMap((group) => group.uses.map((use) => [use, group] as const)),
    );
    for (const { reference, during } of loadReads) {
      const group = groups.get(reference);
      if (group) this.barrelsRead.getOrInsert(during, []).push(group);
      if (reference.script.index <= during.index || objects.viaObject.has(reference)) continue;
      const [edge] = getImportEdges(reference.script, [reference]);
      if (edge && !edge.isElidable && isInHoistedFunction(reference))
        this.hoistedUses.getOrInsert(during, []).push({ reference, supplier: edge.to, group });
    }
  }

  getPosition(script: Script): number {
    return this.positions.get(script) ?? Infinity;
  }

  getSuppliers(script: Script): Script[] {
    return getImportEdges(script, this.uses.get(script) ?? []).map(({ to }) => to);
  }

  getChainEnds(script: Script): { readonly first: Script; readonly last: Script } {
    return this.chains.get(script) ?? { first: script, last: script };
  }

  isChained(one: Script, other: Script): boolean {
    return this.getChainEnds(one) === this.getChainEnds(other);
  }

  /** Joins the scripts from `importer` to `supplier` into a chain. Requires `order` to be the original load order. */
  createChain(importer: Script, supplier: Script): void {
    const ends = { first: this.getChainEnds(importer).first, last: this.getChainEnds(supplier).last };
    this.order.slice(ends.first.index, ends.last.index + 1).forEach((script, index, members) => {
      const previous = members[index - 1];
      this.chains.set(script, ends);
      if (previous) this.links.set(script, { previous, first: ends.first });
    });
    this.edges.clear();
  }

  setIndirectImports(script: Script, indirect: Iterable<Script>): void {
    this.indirect.set(script, new Set(indirect));
    this.edges.delete(script);
  }

  useBarrel(group: QualifiedUses, isUsed: boolean): void {
    if (isUsed) this.barrels.add(group);
    else this.barrels.delete(group);
    this.edges.delete(group.script);
  }

  /** Returns the direct imports of `module`, in source order. */
  private getEdges(module: Module): readonly Edge[] {
    let edges = this.edges.get(module);
    if (edges) return edges;
    if (isScript(module)) {
      const groups = [...this.barrels].filter(({ script }) => script === module);
      const throughBarrels = new Set<ScriptReference>(groups.flatMap(({ uses }) => uses));
      const own = (this.uses.get(module) ?? []).filter((reference) => !throughBarrels.has(reference));
      const direct = getImportEdges(module, own).filter(({ to }) => !this.indirect.get(module)?.has(to));
      const link = this.links.get(module);
      const ahead = direct.filter(({ to }) => !link || to.index < link.first.index);
      edges = [
        ...ahead,
        ...(link ? [{ to: link.previous, isElidable: false }] : []),
        ...direct.slice(ahead.length),
        ...groups.flatMap(({ namespace, uses }) =>
          uses.some(({ isValue }) => isValue)
            ? { to: namespace, isElidable: uses.every(({ isValue, target }) => !isValue || isConstEnum(target)) }
            : [],
        ),
      ];
    } else edges = getBarrelEdges(this.facts.objects, module);
    this.edges.set(module, edges);
    return edges;
  }

  /**
   * In CommonJS output, while a file waits for an import, the bindings of that import and all later ones are
   * uninitialized.
   */
  private hasCallBeforeImport(script: Script, open: readonly ImportFrame[]): boolean {
    return (this.hoistedUses.get(script) ?? []).some(({ reference, supplier, group }) => {
      const callee = open.find(({ module }) => module === reference.script);
      // No choice of imports helps within a chain: `checkHoistedCalls` reports that.
      const isInChain =
        this.isChained(script, reference.script) && supplier.index >= this.getChainEnds(script).first.index;
      if (!callee || isInChain) return false;
      const source = group && this.barrels.has(group) ? group.namespace : supplier;
      return !this.getEdges(callee.module).some(({ to }, index) => to === source && index < callee.next - 1);
    });
  }

  /**
   * Maps each script to the entry's import that caused its evaluation. Returns undefined if the order is not equivalent
   * to the original.
   */
  simulateLoading(keepsElidableImports: boolean): Map<Script, Script> | undefined {
    const supplied = new Set([...this.indirect.values()].flatMap((suppliers) => [...suppliers]));
    const isMissed = (other: Script, uses: readonly ScriptReference[] | undefined): boolean =>
      supplied.has(other) && (uses?.some((use) => this.indirect.get(use.script)?.has(other)) ?? true);
    const started = new Set<Module>();
    const done = new Map<Script, Script>();
    const complete = new Set<ScriptNamespace>();
    const open: ImportFrame[] = [];
    const startModule = (module: Module): void => {
      if (started.has(module)) return;
      started.add(module);
      open.push({ module, next: 0 });
    };
    for (const root of this.order.filter((script) => this.getChainEnds(script).last === script)) {
      startModule(root);
      for (let top = open.at(-1); top; top = open.at(-1)) {
        this.stepCount++;
        const { module } = top;
        const edge = this.getEdges(module)[top.next++];
        if (edge) {
          if (keepsElidableImports || !edge.isElidable) startModule(edge.to);
          continue;
        }
        open.pop();
        if (!isScript(module)) {
          complete.add(module);
          continue;
        }
        done.set(module, root);
        if (this.barrelsRead.get(module)?.some((group) => this.barrels.has(group) && !complete.has(group.namespace)))
          return undefined;
        if (this.hasCallBeforeImport(module, open)) return undefined;
        const settled = this.getPosition(this.getChainEnds(root).first);
        for (const [other, uses] of this.facts.predecessors.get(module) ?? []) {
          this.stepCount++;
          if (this.getPosition(other) < settled) continue;
          if (!done.has(other) || (!this.isChained(module, root) && isMissed(other, uses))) return undefined;
        }
      }
    }
    return done;
  }

  get isSafe(): boolean {
    return this.simulateLoading(true) !== undefined && this.simulateLoading(false) !== undefined;
  }

  /** Makes the imports of `suppliers` in `script` direct, if the load order stays safe. */
  tryDirectImports(script: Script, suppliers: readonly Script[]): void {
    const before = [...(this.indirect.get(script) ?? [])];
    const rest = before.filter((other) => !suppliers.includes(other));
    if (rest.length === before.length || this.stepCount > MAX_STEPS) return;
    this.setIndirectImports(script, rest);
    if (!this.isSafe) this.setIndirectImports(script, before);
  }
}
