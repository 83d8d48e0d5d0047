// no-missing-reference over whole projects.
import fs from "node:fs";
import path from "node:path";
import vm from "node:vm";
import * as fc from "fast-check";
import ts from "typescript";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import tsModules from "../../src/index.ts";
import { lintProject } from "../support/lint.js";
import { compileAndRun, createProject, removeProject } from "../support/project.js";

const config = tsModules.configs.scripts;

function createLintableProject(files, settings) {
  const root = createProject(files, settings);
  onTestFinished(() => removeProject(root));
  return root;
}

describe("the index of scripts", () => {
  const createNumberedFiles = (text) =>
    Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`src/f${n}.ts`, text(n)]));

  async function countSourcesRead(main, others) {
    const root = createLintableProject({ ...others, "main.ts": main });
    const read = vi.spyOn(fs, "readFileSync");
    onTestFinished(() => read.mockRestore());
    await lintProject(root, tsModules.configs.all, { patterns: ["main.ts"] });
    const files = read.mock.calls.map(([file]) => String(file));
    return new Set(files.filter((file) => path.dirname(file) === path.join(root, "src"))).size;
  }

  const modules = createNumberedFiles((n) => `export const v${n} = 1;`);

  it("is built in a project of scripts", async () => {
    expect(
      await countSourcesRead(
        "v1;",
        createNumberedFiles((n) => `const v${n} = 1;`),
      ),
    ).toBe(100);
  });

  it("is not built for a module", async () => {
    expect(await countSourcesRead("describe(v1);\nexport {};", modules)).toBe(0);
  });

  it.each([
    ["a test without imports", 'describe("a", () => {});'],
    ["an alias of a global", "import Point = maps.Point;\nexport const point = new Point();"],
  ])("is not built for %s among modules, of which a few are enough to look at", async (_, main) => {
    expect(await countSourcesRead(main, modules)).toBeLessThan(15);
  });

  it("follows a value that moves to another file", async () => {
    const root = createLintableProject(
      { "main.ts": '/// <reference path="a.ts" />\nx;', "a.ts": "const x = 1;" },
      { kind: "scripts" },
    );
    expect(await lintProject(root, config)).toEqual([]);
    fs.renameSync(path.join(root, "a.ts"), path.join(root, "z.ts"));
    fs.writeFileSync(path.join(root, "a.ts"), "");
    expect(await lintProject(root, config)).toEqual(["main.ts:2 no-missing-reference"]);
  });
});

describe("fixing a project", () => {
  it("fixes a chain that loads in reverse order", async () => {
    const root = createLintableProject(
      {
        "a.ts": "namespace App { export class A extends B {} }",
        "b.ts": "namespace App { export class B extends C { static size = measure(); } }",
        "c.ts": "namespace App { export class C {} }",
        "main.ts": "console.log(App.A.size);",
        "z.ts": "namespace App { export const measure = () => 6; }",
      },
      { kind: "scripts" },
    );
    expect(compileAndRun(root).output).toMatch(/^threw TypeError/);
    expect(await lintProject(root, config, { fix: true })).toEqual([]);
    expect(compileAndRun(root)).toEqual({ errors: [], output: "6" });
  });

  const COUNT = 5;
  const numbers = [...Array(COUNT).keys()];
  const some = fc.uniqueArray(fc.constantFrom(...numbers), { maxLength: 2 });
  // Reads and references target lower indexes, so a valid order exists. `idle` reads are never executed.
  const projects = fc.record({
    names: fc.shuffledSubarray(numbers, { minLength: COUNT }),
    scripts: fc.array(fc.record({ reads: some, references: some, idle: some }), { minLength: COUNT, maxLength: COUNT }),
  });

  function generateFiles({ names, scripts }, hasIdleReads) {
    const entries = scripts.map(({ reads, references, idle }, n) => {
      const filterLowerIndexes = (list) => list.filter((other) => other < n);
      const lines = [
        ...filterLowerIndexes(references).map((other) => `/// <reference path="f${names[other]}.ts" />`),
        `namespace App { export const v${n} = [${filterLowerIndexes(reads).map((other) => `v${other}.length`)}];`,
        hasIdleReads ? `if (Date.now() < 0) [${idle.map((other) => `v${other}`)}]; }` : "}",
      ];
      return [`f${names[n]}.ts`, lines.join("\n")];
    });
    return Object.fromEntries(entries);
  }

  /** Skips type checking, which would be about 100 times slower. */
  function canLoadBundle(root) {
    const roots = numbers.map((n) => path.join(root, `f${n}.ts`));
    const sources = ts.createProgram(roots, { noLib: true, types: [] }).getSourceFiles();
    const bundle = sources.map(({ text }) => text.replace(/\bv\d\./g, "App.$&")).join("\n");
    try {
      vm.runInNewContext(ts.transpile(bundle));
      return true;
    } catch (error) {
      if (error.name === "TypeError") return false;
      throw error;
    }
  }

  it("leaves every generated project loading, and without reports", async () => {
    let repaired = 0;
    const isRepaired = fc.asyncProperty(projects, async (generated) => {
      const root = createLintableProject(generateFiles(generated, false), { kind: "scripts" });
      if (!canLoadBundle(root)) repaired++;
      await lintProject(root, config, { fix: true });
      expect(canLoadBundle(root)).toBe(true);
      expect(await lintProject(root, config)).toEqual([]);
    });
    await fc.assert(isRepaired, { seed: 1, numRuns: 20 });
    expect(repaired).toBeGreaterThan(3);
  });

  it("never breaks one that loads, whichever of its files are fixed", async () => {
    const keepsLoading = fc.asyncProperty(
      projects,
      fc.subarray(numbers, { minLength: 1 }),
      async (generated, linted) => {
        const root = createLintableProject(generateFiles(generated, true), { kind: "scripts" });
        fc.pre(canLoadBundle(root));
        await lintProject(root, config, { fix: true, patterns: linted.map((n) => `f${n}.ts`) });
        expect(canLoadBundle(root)).toBe(true);
      },
    );
    await fc.assert(keepsLoading, { seed: 2, numRuns: 20 });
  });
});
