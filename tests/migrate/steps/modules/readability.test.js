// Readability of the code that a module migration produces.
import { describe, expect, test } from "vitest";
import { expectMigrated, migrateProject, createTestProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";
import { generateLines } from "../../../support/rule-tester.js";

const SMALL = { compilerOptions: { lib: ["es5"] } };

test("an empty namespace whose export must not change is not moved to a new file", async () => {
  const root = createTestProject({ "plugins.ts": "export namespace Plugins {}\nexport const version = 1;\n" });
  const { declined, written } = await migrateProject(root);
  expect([declined, written]).toEqual([[expect.stringContaining("it is empty")], 0]);
});

describe("names", () => {
  const getMigratedNames = async (container, members) => {
    const files = await expectMigrated(
      {
        "lib.ts": `export const version = 1;\nexport namespace ${container} {\n${members.map((name) => `  export function ${name}() { return 1; }\n`).join("")}}\n`,
        "main.ts": `import { ${container} } from "./lib";\nconsole.log(${members.map((name) => `${container}.${name}()`).join(", ")});\n`,
      },
      SMALL,
    );
    return /log\((.*)\)/.exec(files["main.ts"])[1].replaceAll("()", "");
  };

  test.each([
    ["a list", "for (const step of [Job.open, Job.close]) console.log(step.name);"],
    ["a parameter", "const show = <T extends () => void>(step: T) => step.name;\nconsole.log(show(Job.open));"],
  ])("a function keeps the name that code reads through %s", async (_, use) => {
    const lib =
      "export const version = 1;\nexport namespace Job {\n  export function open() {}\n  export function close() {}\n}\n";
    const files = await expectMigrated(
      { "lib.ts": lib, "main.ts": `import { Job } from "./lib";\n${use}\n` },
      { compilerOptions: { lib: ["es5", "es2015.core"] } },
    );
    expect(files["main.ts"]).toContain("Job.open");
  });

  test.each([
    ["Has", ["key", "ownKey"], "hasKey, hasOwnKey"],
    ["Tariff", ["of", "parseTariff"], "Tariff.of, Tariff.parseTariff"],
    ["Colour", ["fromHex"], "colourFromHex"],
    ["CodeBlock", ["is"], "isCodeBlock"],
    ["PathUtils", ["trim"], "pathTrim"],
    ["Tariff", ["netPrice", "addTax"], "netPrice, addTax"],
    ["Helpers", ["clamp"], "clamp"],
  ])("the members of %s, %j, become %s", async (container, members, names) => {
    expect(await getMigratedNames(container, members)).toBe(names);
  });

  test("a renamed class keeps its run-time `name`", async () => {
    const tree = "namespace Tree {\n  export class Node {}\n  export enum Kind { Leaf }\n}\n";
    const files = await expectMigrated({
      "main.ts": `export class Node {}\n${tree}console.log(Node.name, Tree.Node.name, Tree.Kind.Leaf);\n`,
    });
    expect(files["main.ts"]).toContain(
      'class TreeNode {}\nObject.defineProperty(TreeNode, "name", { value: "Node" });',
    );
  });

  test("a wrapped default export is exported under the name of the wrapped value", async () => {
    const files = await expectMigrated(
      {
        "row.ts": "const observed = <T>(value: T) => value;\nconst Row = () => 1;\nexport default observed(Row);\n",
        "main.ts": 'import Row from "./row";\nconsole.log(Row());\n',
      },
      { ...SMALL, args: ["--rule", "no-default-export"] },
    );
    expect(files["row.ts"]).toContain("const ObservedRow = observed(Row);\nexport { ObservedRow as Row };\n");
  });
});

describe("a JSDoc tag on a namespace remains on its name", () => {
  const main = 'import { Old } from "./old";\nconsole.log(1);\n';
  const old = `/** @deprecated note-why */\nexport namespace Old {\n  export const one = 1;\n}\n`;

  test.each([
    ["in its module", old, 'export const one = 1;\n\n/** @deprecated note-why */\nexport * as Old from "./old";\n'],
    ["on an object", `export const two = 2;\n${old}`, "/** @deprecated note-why */\nexport const Old = {"],
    [
      "after a move",
      `export const two = 2;\n${old.replace("const one = 1", "type One = 1")}`,
      '/** @deprecated note-why */\nexport type * as Old from "./old-',
    ],
  ])("%s", async (_, text, expected) => {
    expect((await expectMigrated({ "old.ts": text, "main.ts": main }, SMALL))["old.ts"]).toContain(expected);
  });
});

describe.each(["commonjs", "esm"])("--in-place under %s", (kind) => {
  test("changes no importer and creates no file", async () => {
    const sources = {
      "one.ts":
        "export const size = 1;\nexport namespace One {\n  export type Id = number;\n  export function get() { return size; }\n}\n",
      "two.ts": "export namespace A { export const n = 1; }\nexport namespace B { export const n = 2; }\n",
      "main.ts":
        'import { One } from "./one.js";\nimport { A, B } from "./two.js";\nconst id: One.Id = One.get();\nconsole.log(id, A.n, B.n);\n',
    };
    const files = await expectMigrated(sources, { ...SMALL, kind, args: ["--in-place"] });
    expect(files["one.ts"]).toBe(
      'export const size = 1;\nexport type Id = number;\nexport function get() { return size; }\n\nexport * as One from "./one.js";\n',
    );
    expect(files["two.ts"].match(/export const \w/g)).toEqual(["export const A", "export const B"]);
    expect([files["main.ts"], Object.keys(files).filter((file) => /(?<!\.d)\.ts$/.test(file))]).toEqual([
      sources["main.ts"],
      ["main.ts", "one.ts", "two.ts"],
    ]);
  });
});

describe("a read in a function", () => {
  const createMainSource = (call) => `const keep = (run: () => number) => ({ run });
const invoke = (run: () => number) => { try { return run(); } catch { return 0; } };
namespace Private {
  export const job = ${call}(() => later());
  export const later = () => 1;
}
console.log(typeof Private.job);
export {};
`;

  test("is not a blocker if the function is not called during loading", async () => {
    expect((await expectMigrated({ "main.ts": createMainSource("keep") }, SMALL))["main.ts"]).toContain(
      "\nconst job = keep(",
    );
  });

  test("is a blocker if the function is called during loading", async () => {
    await expectMigrated(
      { "main.ts": createMainSource("invoke") },
      { ...SMALL, declined: [/may read `later` before/] },
    );
  });

  test("is not a blocker if the namespace would not be initialised yet either", async () => {
    const files = await expectMigrated(
      {
        "main.ts": `export class Widget {
  static shared = new Widget();
  count = () => Private.count;
}
namespace Private {
  export let count = 0;
}
console.log(Widget.shared.count());
`,
      },
      SMALL,
    );
    expect(files["main.ts"]).toContain("count = () => count;");
  });
});

test("`this` in a method of a member is not the namespace", async () => {
  const lib = "export namespace Tally {\n  export const shared = { count: 1, next() { return this.count++; } };\n}\n";
  const files = await expectMigrated(
    { "lib.ts": lib, "main.ts": 'import { Tally } from "./lib";\nconsole.log(Tally.shared.next());\n' },
    SMALL,
  );
  expect(files["main.ts"]).toContain("import * as Tally");
});

test("many failing repairs are rejected in one attempt, and the others are kept", async () => {
  // After unwrapping, the assignment narrows each `mode` to "a", so the comparison is a compiler error.
  const createFailingNamespace = (index) =>
    `namespace Risky${index} { export let mode: "a" | "b" = "b"; mode = "a"; }\nconsole.log(Risky${index}.mode === "b");`;
  const createValidNamespace = (index) =>
    `namespace Plain${index} { export const size = ${index}; }\nconsole.log(Plain${index}.size);`;
  const root = createTestProject(
    {
      "main.ts": `${generateLines(12, createFailingNamespace)}\n${generateLines(12, createValidNamespace)}\nexport {};\n`,
    },
    SMALL,
  );
  const steps = [];
  const { declined, repaired } = await migrateProject(root, [], (step) => steps.push(step));
  expect([declined, repaired.filter(({ id }) => id === "namespace/unwrapped").length]).toEqual([[], 12]);
  expect(readFiles(root)["main.ts"].match(/const Risky\d+ = /g)).toHaveLength(12);
  expect(steps.filter((step) => step === "Type-checking the result")).toHaveLength(2);
});
