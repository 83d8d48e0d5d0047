/*
 * Values derived from the file system are cached with their dependencies. Each lint of a file revalidates those at most
 * once, so an editor sees changes immediately and a command-line run reads each file once.
 */

/** File system state that a cached value depends on. */
export interface CacheDependency {
  isValid(): boolean;
}

let lint = 0;
let recording: Set<CacheDependency> | undefined;

/** A command-line run is one round. An editor starts another whenever it comes back to a file. */
let round = 0;
const lintedInRound = new Set<string>();
const MAX_ROUND = 100_000;
/** The passes of `--fix` over a file follow each other with no return to the event loop. */
let currentFile: string | undefined;

let disableCount = 0;

/** Until the result is disposed, linting a file revalidates nothing. For a command that lints a fixed set of texts. */
export function disableRevalidation(): Disposable {
  disableCount++;
  return {
    [Symbol.dispose]() {
      disableCount--;
    },
  };
}

/** Marks the start of work on a file: the disk may have changed since the last one. No `file` starts a new round. */
export function startLint(file?: string): void {
  if (file !== undefined && disableCount > 0) return;
  lint++;
  if (file !== undefined && file === currentFile) return;
  if (file === undefined || lintedInRound.has(file) || lintedInRound.size >= MAX_ROUND) {
    round++;
    lintedInRound.clear();
  }
  if (file !== undefined) lintedInRound.add(file);
  currentFile = file;
  queueMicrotask(() => (currentFile = undefined));
}

/** Memoizes `compute` by key until the next `startLint`. */
export function memoizePerLint<Value>(compute: (key: string) => Value): (key: string) => Value {
  let seen = { lint, values: new Map<string, Value>() };
  return (key) => {
    if (seen.lint !== lint) seen = { lint, values: new Map() };
    if (!seen.values.has(key)) seen.values.set(key, compute(key));
    return seen.values.get(key) as Value;
  };
}

export function trackDependency(dependency: CacheDependency): void {
  recording?.add(dependency);
}

/**
 * Revalidating many dependencies for every file would take quadratic time. Within a round, entries with more
 * dependencies than this are revalidated at a throttled rate.
 */
const MAX_UNTHROTTLED_DEPENDENCIES = 50;
const THROTTLE_FACTOR = 100;

class CacheEntry<Value> implements CacheDependency {
  private checkedIn = lint;
  private isStale = false;
  private throttle: { round: number; until: number } | undefined;
  readonly value: Value;
  private readonly dependencies = new Set<CacheDependency>();

  constructor(compute: () => Value) {
    this.value = this.recordDependencies(compute);
  }

  recordDependencies<Result>(compute: () => Result): Result {
    const outer = recording;
    recording = this.dependencies;
    try {
      return compute();
    } finally {
      recording = outer;
    }
  }

  isValid(): boolean {
    if (this.isStale || this.checkedIn === lint) return !this.isStale;
    const isThrottled = this.dependencies.size > MAX_UNTHROTTLED_DEPENDENCIES;
    const start = isThrottled ? performance.now() : 0;
    if (this.throttle?.round === round && start < this.throttle.until) return true;
    this.checkedIn = lint;
    for (const dependency of this.dependencies) this.isStale ||= !dependency.isValid();
    if (isThrottled) this.throttle = { round, until: start + (performance.now() - start) * THROTTLE_FACTOR };
    return !this.isStale;
  }
}

/** An LRU cache of at most `limit` entries, each invalidated when a dependency changes. */
export class Cache<Value> {
  private readonly limit: number;
  private readonly entries = new Map<string, CacheEntry<Value>>();

  constructor(limit: number) {
    this.limit = limit;
  }

  get size(): number {
    return this.entries.size;
  }

  get(key: string, compute: () => Value): Value {
    return this.getEntry(key, compute).value;
  }

  /** Calls `query` on a value that reads files on demand. What `query` reads becomes a dependency of the entry. */
  extend<Result>(key: string, compute: () => Value, query: (value: Value) => Result): Result {
    const entry = this.getEntry(key, compute);
    return entry.recordDependencies(() => query(entry.value));
  }

  private getEntry(key: string, compute: () => Value): CacheEntry<Value> {
    const known = this.entries.get(key);
    const entry = known?.isValid() ? known : new CacheEntry(compute);
    // The order matters only once the table fills up.
    if (entry !== known || this.entries.size > this.limit / 2) {
      this.entries.delete(key);
      this.entries.set(key, entry);
    }
    if (this.entries.size > this.limit) {
      const [oldest = key] = this.entries.keys();
      this.entries.delete(oldest);
    }
    trackDependency(entry);
    return entry;
  }
}
