// Each sample prints a value that an incorrect repair would change. The output is compared before and after the repair.
import { describe, expect, test } from "vitest";
import { expectMigrated, migrateProject, createTestProject } from "../../../support/migrate.js";
import { compileAndRun } from "../../../support/project.js";
import { expectErased } from "./support.js";

const SHOW = "export function show(task: Function) { console.log(`[${(task as any).name}]`); }\n";
const IMPORT_SHOW = 'import { show } from "./show";\n';

describe("the name of an anonymous function", () => {
  test.each([
    ["unwrapped", "namespace Private {\n  export const step = () => 1;\n}\nshow(Private.step);\n"],
    [
      "without semicolons",
      "namespace A {\n  export const one = 1\n  export const step = () => A.one\n}\nshow(A.step)\n",
    ],
    ["renamed", "const step = 1;\nnamespace A {\n  const step = () => 1;\n  show(step);\n}\nconsole.log(step);\n"],
    [
      "in a logged object",
      "namespace A {\n  export const step = () => 1; // note-a\n}\nconst all = [A];\nshow(all[0].step);\n",
    ],
    [
      "on a type",
      "export type A = 1\nexport namespace A {\n  export const step = (): number => step.length\n}\nshow(A.step)\n",
    ],
    [
      "on a class",
      "export class A {}\nexport namespace A {\n  export const step = function () {};\n}\nshow(A.step);\n",
    ],
    ["on an enum", "export enum A { B }\nexport namespace A {\n  export const step = () => 1;\n}\nshow(A.step);\n"],
    ["nested", "export type A = 1;\nexport namespace A.B {\n  export const step = () => 1;\n}\nshow(A.B.step);\n"],
  ])("is preserved by a fix: %s", async (_, main) => {
    const files = await expectErased({ "show.ts": SHOW, "main.ts": IMPORT_SHOW + main });
    expect(files["main.ts"].split("defineProperty").length).toBeLessThanOrEqual(2);
  });

  test("needs no statement if the function is only called", async () => {
    const main = "namespace Private {\n  export const step = () => 1;\n}\nconsole.log(Private.step());\nexport {};\n";
    expect((await expectErased({ "main.ts": main }))["main.ts"]).not.toContain("defineProperty");
  });

  test.each([
    ["an entry point re-exports it", { exports: "./index.ts" }, true],
    ["a bundled entry point re-exports it", { exports: { import: "./bundle/index.mjs" } }, true],
    ["the package has no exports map", {}, true],
    ["no entry point exports it", { exports: "./main.ts" }, false],
    ["the package is private", { exports: "./index.ts", private: true }, false],
  ])("where %s in %j, is preserved for consumers: %s", async (_, manifest, isPreserved) => {
    const members = "  export const step = () => 1;\n";
    const files = {
      "package.json": JSON.stringify({ name: "tasks", version: "1.0.0", ...manifest }),
      "index.ts": 'export { Tasks } from "./tasks";\n',
      "main.ts": 'import { Tasks } from "./index";\nconsole.log(Tasks.step());\n',
    };
    const fixed = await expectErased({
      ...files,
      "tasks.ts": `export type Tasks = 1;\nexport namespace Tasks {\n${members}}\n`,
    });
    const migrated = await expectMigrated({ ...files, "tasks.ts": `export namespace Tasks {\n${members}}\n` });
    for (const result of [fixed, migrated]) {
      const consumer = 'import { Tasks } from "./index";\nconsole.log(`[${(Tasks.step as any).name}]`);\n';
      const { output } = compileAndRun(createTestProject({ ...result, "main.ts": consumer }));
      expect(output.trim(), result["tasks.ts"]).toBe(isPreserved ? "[]" : "[step]");
    }
  });

  test("is preserved for an importer, but not for a callback of a built-in", async () => {
    const files = await expectMigrated({
      "show.ts": SHOW,
      "tasks.ts":
        "export namespace Tasks {\n  export const step = () => 1;\n  export const double = (n: number) => n * 2;\n}\n",
      "main.ts": `${IMPORT_SHOW}import { Tasks } from "./tasks";\nshow(Tasks.step);\nconsole.log([1].map(Tasks.double));\n`,
    });
    expect(files["tasks.ts"].match(/defineProperty\(\w+/g)).toEqual(["defineProperty(step"]);
  });

  test("blocks unwrapping if an assignment would set it", async () => {
    const main = "namespace A {\n  export let step: Function = Date;\n}\nA.step = () => 1;\nshow(A.step);\n";
    expect((await expectMigrated({ "show.ts": SHOW, "main.ts": IMPORT_SHOW + main }))["main.ts"]).toContain("A.step =");
  });
});

test.each(["commonjs", "esm"])(
  "an unassigned variable has no key, when accessed through a module namespace in %s",
  async (kind) => {
    const files = await expectMigrated(
      {
        "settings.ts":
          'export namespace Settings {\n  export let port: number | undefined;\n  export const host = "a";\n}\n',
        "index.ts": 'export { Settings } from "./settings.js";\n',
        "main.ts": `import * as library from "./index.js";
const print = (all: { Settings: object }) => console.log(JSON.stringify({ ...{ port: 80 }, ...all.Settings }));
print(library);
library.Settings.port = 1;
print(library);
`,
      },
      { kind },
    );
    expect(files["settings.ts"]).toContain("...({} as { port: number | undefined }),");
  },
);

test("empty arrays and nullish values on a function keep their types", async () => {
  const main = `export function Tab() {}
export namespace Tab {
  export const plugins = [];
  export const owner = null;
  export const parent = undefined;
}
console.log(Tab.plugins, Tab.owner, Tab.parent);
`;
  expect((await expectErased({ "main.ts": main }))["main.ts"]).toContain("[] as never[]");
});

test.each(["{ kind: 'a' }", "create()"])(
  "a member of an imported union type with the value %s keeps that type",
  async (value) => {
    const files = {
      "shape.ts":
        "export type Shape = { kind: 'a' } | { kind: 'b' };\nexport const create = () => ({ kind: 'a' as const });\n",
      "main.ts": `import { create, type Shape } from "./shape";
namespace N {
  export const shape: Shape = ${value};
}
const list = [N.shape];
list.push({ kind: "b" });
console.log(list, create());
`,
    };
    expect((await expectErased(files))["main.ts"]).toContain("as Shape");
  },
);

test("an assignment does not narrow the declared type of an export", async () => {
  const main = `namespace State {
  export let mode: "a" | "b" = "a";
  mode = "b";
}
export const current = State.mode;
console.log(current);
`;
  const files = await expectMigrated({ "main.ts": main }, { compilerOptions: { declaration: true } });
  expect(files["main.ts"]).toContain("current = State.mode");
});

test("a read in a stored callback is not treated as an early read", async () => {
  const main = `import { wrap } from "./wrap";
const Factory = wrap(() => 1);
const readLater = wrap(() => Private.values.length);
namespace Private {
  export const values: number[] = [Factory()];
}
console.log(readLater());
`;
  const wrap = "export const wrap = <T>(callback: () => T) => [callback][0];\n";
  expect((await expectMigrated({ "wrap.ts": wrap, "main.ts": main }))["main.ts"]).not.toContain("Private");
});

test.each([
  ["calls the callback", "try { task(); } catch (error) { console.log(error instanceof TypeError); }"],
  [
    "stores the callback",
    "const tasks = [task]; try { tasks[0](); } catch (error) { console.log(error instanceof TypeError); }",
  ],
])("an early read throws the same error where another file %s and catches it", async (_, body) => {
  const root = createTestProject({
    "attempt.ts": `export function attempt(task: () => unknown) { ${body} }\n`,
    "main.ts": `import { attempt } from "./attempt";
namespace Sizes {
  function read() { return Sizes.later.length; }
  attempt(read);
  export const later = [1];
}
`,
  });
  const before = compileAndRun(root);
  expect(before).toMatchObject({ errors: [], output: expect.stringContaining("true") });
  await migrateProject(root);
  expect(compileAndRun(root)).toEqual(before);
});

test("an exported alias of a type-only namespace becomes a type export", async () => {
  const files = await expectMigrated({
    "wire.ts":
      "export namespace Wire {\n  export interface Message { id: number }\n}\n\nexport import OldWire = Wire;\n",
    "main.ts":
      'import type { OldWire, Wire } from "./wire";\nconst a: Wire.Message & OldWire.Message = { id: 1 };\nconsole.log(a);\n',
  });
  expect(files["wire.ts"]).toContain("export type { Wire as OldWire };");
});
