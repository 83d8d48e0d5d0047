import { findReachable, walkInLoadOrder } from "../../project/traverse.ts";

/** Finds strongly connected components on demand, by Kosaraju's algorithm. Each node is visited once. */
export class ComponentIndex<Node> {
  private readonly getNeighbors: (node: Node) => readonly Node[];
  private readonly visited = new Set<Node>();
  private readonly components = new Map<Node, ReadonlySet<Node>>();

  constructor(getNeighbors: (node: Node) => readonly Node[]) {
    this.getNeighbors = getNeighbors;
  }

  /** Returns the component of `start`. Only the nodes that `start` reaches are visited. */
  getComponent(start: Node): ReadonlySet<Node> {
    const postOrder: Node[] = [];
    const predecessors = new Map<Node, Node[]>();
    const visitNode = (node: Node): readonly Node[] => {
      const neighbors = this.getNeighbors(node);
      for (const neighbor of neighbors) predecessors.getOrInsert(neighbor, []).push(node);
      return neighbors;
    };
    walkInLoadOrder(
      start,
      this.visited,
      visitNode,
      (node) => node,
      (node) => postOrder.push(node),
    );
    const isUnassigned = (node: Node): boolean => !this.components.has(node);
    for (const root of postOrder.reverse().values().filter(isUnassigned)) {
      const members = new Set(
        findReachable([root], (node) => predecessors.get(node)?.filter(isUnassigned) ?? []).keys(),
      );
      for (const member of members) this.components.set(member, members);
    }
    return this.components.get(start) ?? new Set([start]);
  }
}

export interface ImportSource {
  /** Lists the project. It is called only when entry points are needed. */
  readonly listFiles: () => Iterable<string>;
  /** Returns a superset of the files that `file` loads, statically or dynamically. */
  readonly getLoadedFiles: (file: string) => readonly string[];
  /** Returns a superset of the files that `file` imports, including those that it does not load. */
  readonly getImportedFiles: (file: string) => readonly string[];
}

/** An over-approximation of the module graph, which limits the files that the simulation parses. */
export class ImportGraph {
  readonly source: ImportSource;
  private readonly components: ComponentIndex<string>;
  private reverseIndex: { loaders: Map<string, string[]>; imported: Set<string> } | undefined;

  constructor(source: ImportSource) {
    this.source = source;
    this.components = new ComponentIndex(source.getLoadedFiles);
  }

  /** Returns `file` and the files that may be in a cycle with it. */
  getComponent(file: string): ReadonlySet<string> {
    return this.components.getComponent(file);
  }

  /** Returns `files` and the files that may load them. Scans the whole project. */
  findAncestors(files: Iterable<string>): Set<string> {
    const { loaders } = this.getReverseIndex();
    return new Set(findReachable(files, (file) => loaders.get(file) ?? []).keys());
  }

  /** Whether another file imports `file`. Scans the whole project. */
  isImported(file: string): boolean {
    return this.getReverseIndex().imported.has(file);
  }

  private getReverseIndex(): NonNullable<typeof this.reverseIndex> {
    if (this.reverseIndex) return this.reverseIndex;
    const { listFiles, getLoadedFiles, getImportedFiles } = this.source;
    const loaders = new Map<string, string[]>();
    const imported = new Set<string>();
    const files = new Set(listFiles());
    for (const file of files) {
      for (const target of getLoadedFiles(file)) loaders.getOrInsert(target, []).push(file);
      for (const target of getImportedFiles(file)) {
        files.add(target);
        if (target !== file) imported.add(target);
      }
    }
    return (this.reverseIndex = { loaders, imported });
  }
}
