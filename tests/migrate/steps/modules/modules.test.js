import { describe, expect, test, vi } from "vitest";
import tsModules from "../../../../src/index.ts";
import { expectMigrated, migrateProject, createTestProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";

const GEO = `/** note-doc */
export namespace Geo {
  export interface Point { x: number }
  export const origin: Point = { x: 0 }; // note-beside
  export function shift(point: Point): Point { return { x: point.x + 1 }; }
}
`;
const createKeyLogStatement = (name) => `console.log(Object.keys(${name}).sort().join());\n`;

describe("a namespace that is its file's only statement", () => {
  test("is dedented, and importers use namespace imports", async () => {
    const files = await expectMigrated({
      "geo.ts": GEO,
      "main.ts": `import { Geo, Geo as G } from "./geo";\nimport type { Geo as T } from "./geo";\nconst p: T.Point = Geo.shift(G.origin);\nconsole.log(p.x);\n`,
    });
    expect(files["geo.ts"]).toBe(`/** note-doc */

export interface Point { x: number }
export const origin: Point = { x: 0 }; // note-beside
export function shift(point: Point): Point { return { x: point.x + 1 }; }
`);
    expect(files["main.ts"]).toMatch(
      /^import \* as Geo from ".\/geo";\nimport \* as G from ".\/geo";\nimport type \* as T from/,
    );
  });

  test("is updated in accesses through every kind of module object", async () => {
    const files = await expectMigrated({
      "geo.ts": GEO,
      "main.ts": `import * as all from "./geo";
import legacy = require("./geo");
import Point = all.Geo.Point;
const a: import("./geo").Geo.Point = all.Geo.origin, b: Point = legacy.Geo.shift(a);
const { Geo: picked } = all;
const whole: typeof import("./geo").Geo = null!;
const load = () => import("./geo");
async function run() {
  const first = await import("./geo");
  const viaThen = await import("./geo").then(({ Geo }) => Geo.origin);
  console.log(b.x, first.Geo.origin.x, viaThen.x, (await load())["Geo"].origin.x, typeof whole, picked.origin.x);
}
void run();
`,
    });
    expect(files["main.ts"]).not.toMatch(/\.Geo\b|"Geo"/);
  });

  test("preserves the exports of barrels", async () => {
    const files = await expectMigrated(
      {
        "geo.ts": GEO,
        "wire.ts": "export namespace Wire { export type Id = string; }\n",
        "star.ts": `export * from "./geo.js";\nexport * from "./wire.js";\n`,
        "named.ts": `export { Geo as Space, type Wire } from "./star.js";\nexport { Geo } from "./geo.js";\n`,
        "main.ts": `import * as star from "./star.js";\nimport * as named from "./named.js";\nconst id: named.Wire.Id = "a";\n${createKeyLogStatement("star")}${createKeyLogStatement("named")}console.log(id, named.Space.origin.x);\n`,
      },
      { kind: "esm", compilerOptions: { verbatimModuleSyntax: true } },
    );
    expect(files["star.ts"]).toBe(`export * as Geo from "./geo.js";\nexport type * as Wire from "./wire.js";\n`);
  });

  test.each([
    [
      "a list",
      "namespace Kit { export const n = 1; }\nexport { Kit as Tools };\n",
      `import { Tools as K } from "./kit";`,
    ],
    ["the default", "namespace Kit { export const n = 1; }\nexport default Kit;\n", `import K from "./kit";`],
    ["export =", "namespace Kit { export const n = 1; }\nexport = Kit;\n", `import K = require("./kit");`],
  ])("may be exported through %s", async (_, kit, line) => {
    const files = await expectMigrated({ "kit.ts": kit, "main.ts": `${line}\nconsole.log(K.n);\n` });
    expect(files["kit.ts"]).not.toContain("namespace");
  });

  test("may be nested and dotted", async () => {
    const files = await expectMigrated({
      "app.ts": `export namespace App.Ui {\n  export const width = 3;\n  export namespace Theme {\n    export const gap = width * 2;\n  }\n}\n`,
      "index.ts": `export * from "./app";\n`,
      "main.ts": `import { App } from "./index";\nconsole.log(App.Ui.width, App.Ui.Theme.gap);\n${createKeyLogStatement("App.Ui")}`,
    });
    expect(Object.values(files).join()).not.toContain("namespace");
  });

  test("is updated in `paths` imports and JSX", async () => {
    await expectMigrated(
      {
        "ui/parts.tsx": `import { h } from "../h";\nexport namespace Parts {\n  export const Box = (props: { n: number }) => <b>{props.n}</b>;\n}\n`,
        "h.ts":
          "declare global { namespace JSX { interface IntrinsicElements { b: {} } } }\nexport const h = (tag: any, props: any, ...rest: any[]): any => typeof tag === 'string' ? [tag, rest] : tag(props);\n",
        "types.ts": `import type { Parts } from "@ui/parts";\nexport type Box = typeof Parts.Box;\n`,
        "view.tsx": `import { h } from "./h";\nimport * as parts from "./ui/parts";\nexport const view = <parts.Parts.Box n={2}></parts.Parts.Box>;\n`,
        "main.ts": `import { view } from "./view";\nconsole.log(JSON.stringify(view));\n`,
      },
      { compilerOptions: { jsx: "react", jsxFactory: "h", paths: { "@ui/*": ["./ui/*"] } } },
    );
  });
});

describe("a namespace in a file with other statements", () => {
  const UNITS = `const scale = 10;
export namespace Length { export const parse = (text: string) => Number(text) * scale; export type Unit = "m"; }
export namespace Weight { export const parse = (text: string) => Number(text) / scale; }
`;

  test("is unwrapped in place, and importers import its members by name", async () => {
    const files = await expectMigrated({
      "text.ts":
        "export const version = 1;\nexport namespace Words {\n  export type List = string[];\n  export function count(list: List) { return list.length; }\n}\n",
      "main.ts": `import { version, Words } from "./text";\nconst count: Words.List = ["a"];\n/** {@link Words.count} */\nconsole.log(version, Words.count(count));\n`,
    });
    expect(files["main.ts"]).toContain(`import { version, type WordsList, wordsCount } from "./text";`);
    expect(files["main.ts"]).toContain("{@link wordsCount}");
  });

  test("qualifies a conflicting member name in both namespaces", async () => {
    const files = await expectMigrated({
      "units.ts": UNITS,
      "main.ts": `import { Length } from "./units";\nimport * as units from "./units";\nconsole.log(Length.parse("2"), units.Weight.parse("2"));\n`,
    });
    expect(files["main.ts"]).toContain(`lengthParse("2"), units.weightParse("2")`);
  });

  test("moves to a new file with its imports if it is type-only and a barrel re-exports it", async () => {
    const files = await expectMigrated(
      {
        "units.ts": `console.log("units");\nexport type Metres = number;\nexport const two = 2;\n`,
        "shapes.ts": `// Copyright note-licence

import { type Metres, two } from "./units";

/** note-doc */
export namespace Areas {
  export interface Square { side: Metres }
}

export const square: Areas.Square = { side: two };
`,
        "index.ts": `export * from "./shapes";\n`,
        "main.ts": `import * as api from "./index";\nconst one: api.Areas.Square = api.square;\nconsole.log(one);\n${createKeyLogStatement("api")}`,
      },
      { compilerOptions: { noUnusedLocals: true } },
    );
    expect(files["areas.ts"]).toBe(
      '// Copyright note-licence\n\nimport { type Metres } from "./units";\n\nexport interface Square { side: Metres }\n',
    );
    expect(files["shapes.ts"]).toContain('import type * as Areas from "./areas";\nimport { two } from "./units";\n');
    expect(files["shapes.ts"]).toContain('/** note-doc */\nexport type * as Areas from "./areas";');
  });

  test("imports its dependencies from the original file as types", async () => {
    const files = await expectMigrated({
      "shapes.ts": "export type Id = 1;\nexport namespace Areas { export type Key = Id; }\n",
      "index.ts": `export * from "./shapes";\n`,
      "main.ts": 'import "./index";\nconsole.log(1);\n',
    });
    expect(files["areas.ts"]).toContain('import type { Id } from "./shapes";');
  });

  test("preserves the order of side effects", async () => {
    await expectMigrated({
      "boot.ts": `console.log("before");\nexport const ready = true;\nexport namespace Log { console.log("inside"); export const level = 1; }\n`,
      "index.ts": `export * from "./boot";\n`,
      "main.ts": `import { Log, ready } from "./index";\nconsole.log(Log.level, ready);\n`,
    });
  });
});

describe("a package's entry point", () => {
  const manifest = JSON.stringify({ exports: { ".": { types: "./dist/geo.d.ts", default: "./dist/geo.js" } } });

  test("keeps its exports", async () => {
    const files = await expectMigrated({
      "package.json": manifest,
      "geo.ts": GEO,
      "main.ts": `import { Geo } from "./geo";\nconsole.log(Geo.origin.x);\n`,
    });
    expect(files["geo.ts"]).toMatch(/export const Geo = [^]*export namespace Geo {\n {2}export interface Point/);
  });

  test("keeps its default export", async () => {
    await expectMigrated(
      {
        "package.json": manifest,
        "geo.ts": "export default 1;\n",
        "main.ts": `import n from "./geo";\nconsole.log(n);\n`,
      },
      { args: ["--rule", "no-default-export"], declined: [/^geo.ts:1 .* package.json:1 refers to this file/] },
    );
  });
});

describe("a namespace that is used as an object", () => {
  test.each(["commonjs", "esm"])("keeps its keys in order, and its variables assignable (%s)", async (kind) => {
    const files = await expectMigrated(
      {
        "state.ts":
          "export namespace State {\n  export function zoom() { return count; }\n  export let count = 0;\n  export const base = 1;\n}\n",
        "main.ts": `import { State as S } from "./state.js";\nS.count += 2;\nconsole.log(Object.keys(S).join(), S.zoom());\n`,
      },
      { kind },
    );
    expect(files["state.ts"]).toContain("export const State = {");
  });

  test("may be private", async () => {
    const files = await expectMigrated({
      "main.ts":
        "namespace Hue { export const red = 1, blue = 2; }\nconsole.log(JSON.stringify(Hue), Hue.red);\nexport {};\n",
    });
    expect(files["main.ts"]).toContain("const Hue = {\n  red,\n  blue,\n} as const;");
  });

  test("keeps its types under its name when they are used through a barrel", async () => {
    await expectMigrated({
      "geo.ts": GEO,
      "barrel.ts": `export { Geo } from "./geo";\n`,
      "main.ts": `import { Geo } from "./barrel";\nconst p: Geo.Point = Geo.origin;\nconsole.log(Object.keys(Geo).join(), p.x);\n`,
    });
  });
});

describe("default exports", () => {
  const args = ["--rule", "no-default-export"];

  test("become named exports, and every importer is updated", async () => {
    const files = await expectMigrated(
      {
        "get-age.ts": "export default function () { return 30; }\nexport const unit = 'y';\n",
        "pet-shop.ts": "export default class { size = 2; }\n",
        "limit.ts": "export default 5 as const;\n",
        "api.ts": `export { default as Shop } from "./pet-shop";\nexport * from "./get-age";\nexport { default } from "./limit";\n`,
        "main.ts": `import age, { unit } from "./get-age";\nimport again, * as all from "./get-age";\nimport limit, { Shop } from "./api";\nimport type Type from "./pet-shop";\nconst shop: Type = new Shop();\nimport("./get-age").then(({ default: later }) => console.log(age(), again(), all.default(), later(), unit, limit, shop.size));\n`,
      },
      { args },
    );
    expect(files["get-age.ts"]).toContain("export function getAge()");
    expect(files["pet-shop.ts"]).toContain("export class PetShop {");
    expect(files["api.ts"]).toContain(`export { unit } from "./get-age";`);
    expect(files["main.ts"]).toContain(`import { getAge as age, unit } from "./get-age";`);
  });

  test("are blocked if the module object escapes", async () => {
    await expectMigrated(
      {
        "page.ts": "export default 1;\n",
        "main.ts": `const lazy = (load: () => Promise<any>) => load().then((page) => console.log(page.default));\nlazy(() => import("./page"));\nexport {};\n`,
      },
      { args, declined: [/^page.ts:1 .* main.ts:2 uses the whole module/] },
    );
  });
});

describe("static-only classes", () => {
  const args = ["--rule", "no-static-only-class"];
  const MATHS =
    "export class Maths {\n  private static base = 2;\n  static twice(n: number) { return n * this.base; }\n}\n";

  test("become modules", async () => {
    const files = await expectMigrated(
      { "maths.ts": MATHS, "main.ts": `import { Maths } from "./maths";\nconsole.log(Maths.twice(4));\n` },
      { args },
    );
    expect(files["maths.ts"]).toBe("const base = 2;\nexport function twice(n: number) { return n * base; }\n");
  });

  test("are blocked if another file extends them", async () => {
    await expectMigrated(
      {
        "maths.ts": MATHS,
        "main.ts": `import { Maths } from "./maths";\nclass More extends Maths { n = 1; }\nconsole.log(More.twice(4));\n`,
      },
      { args, declined: [/^main.ts:2 /] },
    );
  });
});

describe("selection of repairs", () => {
  const sources = {
    "a/one.ts": "export namespace One { export const n = 1; }\n",
    "b/two.ts": "export namespace Two { export const n = 2; }\n",
    "main.ts": `import { One } from "./a/one";\nimport { Two } from "./b/two";\nconsole.log(One.n + Two.n);\n`,
  };

  test.each([["a"], ["a/one.ts"], ["a/*.ts"]])("is restricted by %s", async (pattern) => {
    const files = await expectMigrated(sources, { args: [pattern] });
    expect([files["a/one.ts"], files["b/two.ts"]]).toEqual(["export const n = 1;\n", sources["b/two.ts"]]);
  });

  test("skips a finding that a comment disables", async () => {
    const kept = `// eslint-disable-next-line ts-modules/no-namespace-in-module\n${sources["b/two.ts"]}`;
    expect((await expectMigrated({ ...sources, "b/two.ts": kept }))["b/two.ts"]).toBe(kept);
  });

  test("respects the ESLint config's options, ignores and plugin name", async () => {
    // Node loads the config from the temporary project, which cannot import the plugin's source.
    vi.stubGlobal("mods", tsModules);
    const root = createTestProject({
      ...sources,
      "types.ts": "export namespace Types { export type Id = string; }\n",
      "old.ts":
        "// eslint-disable-next-line mods/no-namespace-in-module\nexport namespace Old { export const n = 1; }\n",
      "eslint.config.mjs": `export default [{ ignores: ["b"] }, { plugins: { mods }, rules: { "mods/no-namespace-in-module": ["error", { allowTypeOnly: true }] } }];`,
    });
    expect((await migrateProject(root)).repaired.map(({ name }) => name)).toEqual(["One"]);
  });

  test("is unaffected by a rejected repair and by existing errors", async () => {
    const root = createTestProject({
      ...sources,
      "broken.ts": "export const wrong: string = 1;\n",
      "merge.ts": `import { Two } from "./b/two";\n// @ts-expect-error: there is no such member\nexport const missing = Two.toFixed;\n`,
      "c/three.ts": "export namespace Three { export const n = 3; }\nexport const more = 1;\n",
      "c/user.ts": `export type Key = keyof typeof import("./three");\n`,
      "d/check.ts": "export namespace Check { export function ok(value: unknown): asserts value {} }\n",
      "d/user.ts": `import { Check } from "./check";\nexport const keys = Object.keys(Check);\n`,
      "d/types.d.ts": `import { Check } from "./check";\nimport ok = Check.ok;\nexport type Ok = typeof ok;\n`,
    });
    const { repaired, declined } = await migrateProject(root);
    expect(repaired.map(({ name }) => name).sort()).toEqual(["One", "Three", "Two"]);
    expect(declined).toEqual([expect.stringMatching(/^d\/types.d.ts:2 /)]);
  });

  const PART = `namespace Part {\n  export let mode: "a" | "b" = "b";\n  mode = "a";\n}\n`;
  test.each([
    ["on another line", `${PART}export const old = 1 === 2;\nexport const is = Part.mode === "b";\n`],
    ["on its own line", `${PART}export const is = [1 === 2, Part.mode === "b"];\n`],
  ])("distinguishes a new error from an existing one of the same kind %s", async (_, text) => {
    const { repaired } = await migrateProject(createTestProject({ "part.ts": text }));
    expect(repaired.map(({ how }) => how)).toEqual([expect.stringContaining("object")]);
  });

  test("recognises an existing error that only a check of the whole file reports", async () => {
    const text = `namespace Part {\n  // @ts-expect-error: there is none\n  export const size = 1;\n}\nexport const size2 = Part.size;\n`;
    const { repaired } = await migrateProject(createTestProject({ "part.ts": text }));
    expect(repaired.map(({ id }) => id)).toEqual(["namespace/unwrapped"]);
  });
});

describe("files outside the tsconfig", () => {
  const tsconfig = JSON.stringify({ compilerOptions: { module: "commonjs", types: [] }, include: ["src"] });

  test("are updated if they are TypeScript", async () => {
    const root = createTestProject({
      "tsconfig.json": tsconfig,
      "src/geo.ts": GEO,
      "src/main.ts": 'import "./geo";\n',
      "test/geo.test.ts": `import { Geo } from "../src/geo";\nGeo.shift(Geo.origin);\n`,
    });
    expect((await migrateProject(root)).declined).toEqual([]);
    expect(readFiles(root)["test/geo.test.ts"]).toMatch(/^import \* as Geo from/);
  });
});

test("referenced projects are updated, and a composite project lists its new file", async () => {
  const options = { composite: true, module: "commonjs", types: [], outDir: "out" };
  const root = createTestProject({
    "tsconfig.json": JSON.stringify({ files: [], references: [{ path: "app" }] }),
    "lib/tsconfig.json": JSON.stringify({ compilerOptions: options, files: ["geo.ts", "kit.ts", "index.ts"] }),
    "lib/geo.ts": GEO,
    "lib/kit.ts": `export const size = 1;\nexport namespace Tools {\n  export type N = 1;\n}\n`,
    "lib/index.ts": `export * from "./kit";\n`,
    "app/tsconfig.json": JSON.stringify({ compilerOptions: options, references: [{ path: "../lib" }] }),
    "app/main.ts": `import { Geo } from "../lib/geo";\nimport { Tools } from "../lib";\nexport const x = Geo.origin.x + (1 as Tools.N);\n`,
  });
  expect((await migrateProject(root)).declined).toEqual([]);
  const files = readFiles(root);
  expect(files["app/main.ts"]).toMatch(/^import \* as Geo from "..\/lib\/geo"/);
  expect(JSON.parse(files["lib/tsconfig.json"]).files).toContain("tools.ts");
});
