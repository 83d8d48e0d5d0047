import { expect, test } from "vitest";
import { alignLines, createLineMapper } from "../../../src/migrate/engine/report/lines.ts";

const createLines = (count, line) => Array.from({ length: count }, (_, index) => line(index));

test("a line is traced through thousands of edits, and past a long insertion", () => {
  const before = createLines(6000, (index) => `kept(${index});\nold(${index});\n`).join("");
  const added = createLines(900, (index) => `import "${index}";\n`);
  const after = [...added, ...createLines(6000, (index) => `kept(${index});\nnew(${index});\n`)].join("");
  expect([901, 902, 12_900].map(createLineMapper(before, after))).toEqual([1, 2, 12_000]);
});

test("texts with no unique line in common are aligned completely and in order", () => {
  const before = createLines(1500, (index) => `${index % 3}`);
  const after = createLines(1000, (index) => `${index % 5}`);
  const pairs = alignLines(before, after);
  expect(pairs.flatMap((pair) => pair.before ?? [])).toEqual([...before.keys()]);
  expect(pairs.flatMap((pair) => pair.after ?? [])).toEqual([...after.keys()]);
  const shared = pairs.filter((pair) => pair.before !== undefined && pair.after !== undefined);
  expect(shared.length).toBeGreaterThan(500);
  expect(shared.map((pair) => before[pair.before])).toEqual(shared.map((pair) => after[pair.after]));
});
