import { findTsconfig } from "../../../project/tsconfig.ts";
import { ModuleGraph } from "../../../analysis/graph/module-graph.ts";
import { resolveToSource } from "../../../analysis/graph/repository-index.ts";
import { isSourceFile, type Summary, summarizeText, summarizeTree } from "../../../analysis/summary/summary.ts";
import type { Snapshot } from "./snapshot.ts";

function buildGraph(snapshot: Snapshot): ModuleGraph {
  const { workspace, sources, projects, changes } = snapshot;
  const targets = new Map<string, string>();
  for (const [target, specifiers] of projects.flatMap(({ importers }) => [...importers]))
    for (const node of specifiers)
      targets.set(`${workspace.getCanonicalPath(node.getSourceFile().fileName)}\0${node.text}`, target);
  const changed = new Map<string, Summary | undefined>();
  return new ModuleGraph(workspace.tsconfig, findTsconfig(workspace.tsconfig).nearby[0], {
    getSummary(file) {
      const source = sources.get(workspace.getCanonicalPath(file))?.source;
      const text = changes.get(file)?.text;
      if (source) return summarizeTree(source);
      if (text !== undefined && isSourceFile(file) && !changed.has(file)) changed.set(file, summarizeText(file, text));
      return changed.get(file);
    },
    resolve(file, specifier) {
      const compiled = targets.get(`${workspace.getCanonicalPath(file)}\0${specifier}`);
      const target = compiled ?? resolveToSource(file, specifier, findTsconfig(workspace.tsconfig).nearby[0]);
      return target && workspace.getCanonicalPath(target);
    },
    getCompilerOptions: (file) => sources.get(file)?.project.config.options,
    getImporters: (file) =>
      projects
        .flatMap((project) => project.getImporters(file))
        .map((node) => workspace.getCanonicalPath(node.getSourceFile().fileName)),
  });
}

const graphs = new WeakMap<Snapshot, ModuleGraph>();

/** Returns the repository's module graph in `snapshot`. Imports within the project use the compiler's resolution. */
export function getModuleGraph(snapshot: Snapshot): ModuleGraph {
  return graphs.getOrInsertComputed(snapshot, () => buildGraph(snapshot));
}
