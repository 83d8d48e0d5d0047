// Repairs that preserve a container's name when the container cannot be unwrapped.
import { describe, expect, test } from "vitest";
import { expectMigrated, migrateProject, createTestProject } from "../../../support/migrate.js";

test("a member access that spans two lines gets a type assertion", async () => {
  const main = `enum Mode { On, Off }\nnamespace Lamp {\n  export const mode: Mode = Mode.\n    On;\n}\nconsole.log(Lamp.mode === Mode.Off);\n`;
  expect((await expectMigrated({ "main.ts": `${main}export {};\n` }))["main.ts"]).toContain("On) as Mode");
});

test.each([
  ["false", "=== true", "false as boolean"],
  ["Mode.On", "=== Mode.Off", "Mode.On as Mode"],
])("a variable initialised to %s keeps its widened type", async (value, test, expected) => {
  const main = `enum Mode { On, Off }\nnamespace Lamp {\n  export let state = ${value};\n}\nconsole.log(Lamp.state ${test});\n`;
  expect((await expectMigrated({ "main.ts": `${main}export {};\n` }))["main.ts"]).toContain(`= ${expected};`);
});

test("an alias in another file must be converted before its namespace can become an object", async () => {
  const files = {
    "kit.ts": "export namespace Kit {\n  export const size = 1;\n}\n",
    "main.ts": 'import { Kit } from "./kit";\nimport Tools = Kit;\nconsole.log(Tools, Tools.size);\n',
  };
  await expectMigrated(files, { declined: [/^main.ts:2 .*--rule no-import-alias/] });
  const args = ["--rule", "no-namespace-in-module", "--rule", "no-import-alias"];
  expect((await expectMigrated(files, { args }))["main.ts"]).toContain("const Tools = Kit;");
});

test("an anonymous class does not get a name if code reads it through an instance", async () => {
  const main = "namespace Kit {\n  export const Part = class {};\n}\nconsole.log(new Kit.Part().constructor.name);\n";
  const { declined } = await migrateProject(createTestProject({ "main.ts": `${main}export {};\n` }));
  expect(declined).toEqual([expect.stringContaining("would get another `name`")]);
});

test("a barrel that re-exports only a const enum still loads the module", async () => {
  const files = {
    "sizes.ts": 'console.log("sizes");\nexport const enum Size { Big }\nexport default 1;\n',
    "index.ts": 'export * from "./sizes";\nconsole.log("index");\n',
    "main.ts": 'import "./index";\nimport one from "./sizes";\nconsole.log(one);\n',
  };
  expect((await expectMigrated(files, { args: ["--rule", "no-default-export"] }))["index.ts"]).toContain("{ Size }");
});

test("a new import is inserted before the leading semicolon of the next statement", async () => {
  const files = await expectMigrated({
    "kit.ts": `export const unit = 1\nexport namespace Kit {\n  export const size = 2\n}\n`,
    "index.ts": 'export * from "./kit"\n',
    "main.ts": 'import "./index"\nimport { unit, Kit } from "./kit"\n;(() => console.log(unit, Kit.size))()\n',
  });
  expect(files["main.ts"]).toMatch(/"\n;\(\(\) =>/);
});

describe("a namespace that becomes an object", () => {
  const migrateNamespace = async (body, use) =>
    (await expectMigrated({ "main.ts": `namespace N {\n${body}}\nconsole.log(${use});\nexport {};\n` }))["main.ts"];

  test("still reads a `var` before its assignment", async () => {
    await migrateNamespace(
      '  export let early = read();\n  var late = "set";\n  function read() { return late; }\n',
      "N.early, Object.keys(N)",
    );
    await migrateNamespace("  export let early: unknown = late;\n  var late: any = 1;\n", "N.early, Object.keys(N)");
  });
});

test("a static method that uses `this` is blocked if an importer calls it on another object", async () => {
  await expectMigrated(
    {
      "lib.ts": "export class Tally {\n  static step = 1;\n  static next() { return this.step; }\n}\n",
      "main.ts": 'import { Tally } from "./lib";\nconsole.log({ step: 5, next: Tally.next }.next());\n',
    },
    { args: ["--rule", "no-static-only-class"], declined: [/^main.ts:2 /] },
  );
});

test.each([
  "export const keys = Object.keys(N); export let w = 4;",
  "export const retries = 3; Object.assign(N, { retries: 9 }); export const options = { retries };",
])("a namespace that is used as an object during its initialisation is blocked: %s", async (body) => {
  const main = `namespace N {\n${body}\n}\nconsole.log(JSON.stringify(N));\nexport {};\n`;
  await expectMigrated({ "main.ts": main }, { declined: [/^main.ts:2 /] });
});

describe("a static-only class is blocked", () => {
  const CACHE = `class Cache {
  private static store = [1];
  static get() { return Cache.store.length; }
  static twice() { return this.get() * 2; }
}`;
  const SPY = "const spy = (owner: any, key: string) => { owner[key] = () => 21; };";

  test.each([
    ["a private member is accessed", `export ${CACHE}`, "console.log((lib.Cache as any).store);"],
    ["a private member is destructured", `export ${CACHE}`, "const { store } = lib.Cache as any; console.log(store);"],
    [
      "a method is destructured",
      `export ${CACHE}`,
      "const { twice } = lib.Cache; console.log(twice.call({ get: () => 4 }));",
    ],
    ["a spy accesses it by key", `export ${CACHE}`, `${SPY} spy(lib["Cache"], "get"); console.log(lib.Cache.twice());`],
    [
      "a spy accesses the default export",
      `export default ${CACHE}`,
      `${SPY} spy(lib.default, "get"); console.log(lib.default.twice());`,
    ],
    ["its module is enumerated", `export ${CACHE}`, "console.log(Object.values(lib).map((each) => typeof each));"],
    [
      "its namespace is enumerated",
      `export namespace All { export ${CACHE} }`,
      "console.log(Object.values(lib.All).map((each) => typeof each));",
    ],
  ])("where %s", async (_, lib, use) => {
    await expectMigrated(
      { "lib.ts": `${lib}\n`, "main.ts": `import * as lib from "./lib";\n${use}\n` },
      { args: ["--rule", "no-static-only-class", "--in-place"], declined: [/./] },
    );
  });
});

test("a function that is passed as an argument before its declaration keeps its `name`", async () => {
  const main = `const register = (job: () => void) => console.log(job.name);
function start() {}
namespace Jobs {
  register(start);
  export function start() {}
}
start();
export {};
`;
  await expectMigrated({ "main.ts": main }, { declined: [/another `name`/] });
});

test("a static-only class is blocked if an alias in a namespace refers to it", async () => {
  await expectMigrated(
    {
      "lib.ts": "export namespace All {\n  export class Kit { static a = 1; }\n}\n",
      "main.ts":
        'import { All } from "./lib";\nexport namespace N {\n  import K = All.Kit;\n  console.log(typeof K);\n}\n',
    },
    { args: ["--rule", "no-static-only-class"], declined: [/./] },
  );
});

test("the object that replaces a class has assignable fields and widened constants", async () => {
  const files = await expectMigrated(
    {
      "lib.ts":
        "export class Page {\n  static readonly SIZE = 1;\n  static at = 0;\n  static next() { return Page.at + Page.SIZE; }\n}\n",
      "main.ts":
        'import { Page } from "./lib";\nlet size = Page.SIZE;\nPage.at = size = 2;\nconsole.log(Page.next(), size);\n',
    },
    { args: ["--rule", "no-static-only-class"] },
  );
  expect(files["lib.ts"]).toMatch(/get SIZE\(\)[^]*set at\(/);
});

test("a repair is not rejected for an error that another repair caused", async () => {
  const main = `import { Assert, Env } from "./lib";
import { Ids } from "./ids";
const found = ["a"].find(Boolean);
Assert.ok(found);
Env.size = found.length;
console.log(Env.size, Ids.first, Assert.calls++);
`;
  const lib = `export class Env { static size = 0; }

export class Assert { static calls = 0; static ok(value: unknown): asserts value {} }
`;
  await expectMigrated(
    { "lib.ts": lib, "ids.ts": "export class Ids { static readonly first = 1; }\n", "main.ts": main },
    { args: ["--rule", "no-static-only-class"], declined: [/TS2775 .* repair it manually$/], isUnchanged: false },
  );
});

test("the qualifier of an import type is not treated as a global", async () => {
  const { notes, ...files } = await expectMigrated({
    "lib.ts": "export namespace Users {\n  export type Id = 1;\n  export const firstId = 1;\n}\n",
    "id.ts": 'export type Id = import("./lib").Users.Id;\n',
    "main.ts": 'import { Users } from "./lib";\nconsole.log(Users.firstId);\n',
  });
  expect(files["lib.ts"], notes).not.toContain("Users = ");
});
