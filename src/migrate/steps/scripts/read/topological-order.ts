import { findReachable } from "../../../../project/traverse.ts";
import { isAssigned } from "../../../../compiler/nodes.ts";
import { isConstEnum, type ScriptReference, type Script, type ScriptProgram } from "./model.ts";
import { hasNoValue, isTested } from "./syntax.ts";

type OrderFacts = Pick<ScriptProgram, "survey" | "scripts" | "loadReads">;

/**
 * Returns the load-time dependencies that involve a script in `survey.unordered`, whose compiler order is only that of
 * a glob. Direct reads take priority; a dependency that would create a cycle is skipped.
 */
export function findLoadDependencies({ survey, scripts, loadReads }: OrderFacts): Map<Script, Set<Script>> {
  const dependenciesByScript = new Map(scripts.map((script) => [script, new Set<Script>()]));
  const getDependencies = (script: Script): Iterable<Script> => dependenciesByScript.get(script) ?? [];
  const aliases = scripts.flatMap((script) =>
    [...script.earlyAliases.values()].map((other) => [script, other] as const),
  );
  const reads = loadReads
    .toSorted((a, b) => Number(b.isDirect) - Number(a.isDirect))
    .flatMap(({ during, reference: { target, node } }) =>
      target.kind !== "member" || isConstEnum(target) || (isTested(node) && !isAssigned(node))
        ? []
        : ([[during, target.declaringFile]] as const),
    );
  // A variable without an initializer is supplied by the first script that assigns it.
  const getUninitializedKey = ({ target }: ScriptReference): unknown =>
    target.kind === "foreign"
      ? target.path
      : target.kind === "member" && target.declarations.every(hasNoValue) && target;
  const assigners = new Map(
    loadReads
      .toReversed()
      .flatMap(({ reference, during }) =>
        isAssigned(reference.node) && getUninitializedKey(reference)
          ? ([[getUninitializedKey(reference), during]] as const)
          : [],
      ),
  );
  const late = loadReads.flatMap(({ reference, during }) => {
    const assigner =
      isAssigned(reference.node) || isTested(reference.node)
        ? undefined
        : assigners.get(getUninitializedKey(reference));
    return assigner ? ([[during, assigner]] as const) : [];
  });
  const tried = new Set<string>();
  for (const [reader, supplier] of [...aliases, ...reads, ...late]) {
    const key = [reader.index, supplier.index].join();
    if (tried.has(key) || !(survey.unordered.has(reader.file) || survey.unordered.has(supplier.file))) continue;
    tried.add(key);
    if (!findReachable([supplier], getDependencies).has(reader)) dependenciesByScript.get(reader)?.add(supplier);
  }
  return dependenciesByScript;
}

export function sortScriptsTopologically(program: OrderFacts): Script[] {
  const { survey, scripts } = program;
  if (survey.unordered.size === 0) return [...scripts];
  const dependencies = findLoadDependencies(program);
  const order = new Set<Script>();
  function visitScript(script: Script): void {
    if (order.has(script)) return;
    [...(dependencies.get(script) ?? [])].sort((a, b) => a.index - b.index).forEach(visitScript);
    order.add(script);
  }
  scripts.forEach(visitScript);
  return [...order];
}
