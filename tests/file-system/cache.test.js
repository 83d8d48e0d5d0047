import { afterEach, describe, expect, test, vi } from "vitest";
import { Cache, trackDependency, startLint } from "../../src/file-system/cache.ts";

afterEach(() => vi.restoreAllMocks());

test("a full cache evicts the least recently used entry", () => {
  const cache = new Cache(3);
  const computed = [];
  for (const key of "abcadab") cache.get(key, () => computed.push(key));
  expect(computed.join("")).toBe("abcdb");
  expect(cache.size).toBe(3);
});

test("an entry is invalidated with an entry that it depends on, even an evicted one", () => {
  const inner = new Cache(1);
  const outer = new Cache(1);
  let disk = "old";
  const readDisk = () => {
    const seen = disk;
    trackDependency({ isValid: () => disk === seen });
    return seen;
  };
  const readCache = () => outer.get("key", () => inner.get("key", readDisk));
  expect(readCache()).toBe("old");
  inner.get("other", () => "");
  disk = "new";
  startLint();
  expect(readCache()).toBe("new");
});

describe("an entry with 1,000 dependencies", () => {
  /** Creates an entry with 1,000 dependencies, whose revalidation takes one second of mocked time. */
  function createLargeEntry() {
    let now = 0;
    let checks = 0;
    vi.spyOn(performance, "now").mockImplementation(() => now);
    const isValid = () => Boolean(++checks + ++now);
    const cache = new Cache(1);
    const readCache = () => cache.get("key", () => Array.from({ length: 1000 }, () => trackDependency({ isValid })));
    startLint();
    readCache();
    return {
      wait: (milliseconds) => (now += milliseconds),
      isRevalidated(file) {
        checks = 0;
        startLint(file);
        readCache();
        return checks > 0;
      },
    };
  }

  test("is not revalidated for every file of a run, or every pass of a fix", () => {
    const { isRevalidated, wait } = createLargeEntry();
    expect(["a", "a", "b", "b", "c"].map(isRevalidated)).toEqual([true, false, false, false, false]);
    wait(100_000);
    expect(isRevalidated("d")).toBe(true);
  });

  test("is revalidated whenever an editor lints a file again", async () => {
    const { isRevalidated } = createLargeEntry();
    for (let turn = 0; turn < 3; turn++) {
      expect(isRevalidated("a")).toBe(true);
      await Promise.resolve();
    }
  });
});
