/** Maps each item that is reachable from `starts`, inclusive, to its predecessor in a breadth-first traversal. */
export function findReachable<Item>(
  starts: Iterable<Item>,
  next: (item: Item) => Iterable<Item>,
): Map<Item, Item | undefined> {
  const reached = new Map<Item, Item | undefined>([...starts].map((start) => [start, undefined]));
  for (const item of reached.keys()) {
    for (const target of next(item)) if (!reached.has(target)) reached.set(target, item);
  }
  return reached;
}

/**
 * Calls `run` on each item in depth-first post-order, skipping the edges that close a cycle. This is Node's module
 * evaluation order, and the compiler's bundle order. `resolveEdge` returns an edge's target, or undefined to skip it.
 * `open` is the path of edges from `start` to the item.
 */
export function walkInLoadOrder<Item, Edge>(
  start: Item,
  started: Set<Item>,
  getEdges: (item: Item) => readonly Edge[],
  resolveEdge: (edge: Edge) => Item | undefined,
  run: (item: Item, open: readonly Edge[]) => void,
): void {
  if (started.has(start)) return;
  started.add(start);
  const open: Edge[] = [];
  const stack = [{ item: start, edges: getEdges(start), next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const edge = top.edges[top.next++];
    const item = edge === undefined ? undefined : resolveEdge(edge);
    if (edge === undefined) {
      run(top.item, open);
      stack.pop();
      open.pop();
    } else if (item !== undefined && !started.has(item)) {
      started.add(item);
      open.push(edge);
      stack.push({ item, edges: getEdges(item), next: 0 });
    }
  }
}
