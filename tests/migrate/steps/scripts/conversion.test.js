import { describe, expect, test } from "vitest";
import { expectMigrated, migrateProject, createTestProject } from "../../../support/migrate.js";
import { compileAndRun, readFiles, writeFiles } from "../../../support/project.js";

// The bundle contains the files in alphabetical order, so main.ts comes after a.ts, b.ts and c.ts.
const expectConverted = (files, { args = [], ...options } = {}) =>
  expectMigrated(files, { kind: "scripts", entry: "index.ts", args, ...options });

describe("scripts become modules in place", () => {
  test("with direct named imports, dedented, comments kept and references removed", async () => {
    const files = await expectConverted({
      "a.ts":
        "// Copyright note-licence\n\nnamespace Shop.Cart {\n    /** note-doc */\n    export interface Line { count: number }\n    export const text = `a\n    b`;\n}\n",
      "b.ts": `/// <reference path="a.ts" />\n/// <reference path="console.d.ts" />\n\nnamespace Shop {\n    import Line = Cart.Line;\n    export const total = (line: Line) => line.count + Cart.text.length; // note-beside\n}\n`,
      "main.ts": `/// <reference path="b.ts" />\nimport cart = Shop.Cart;\nconst line: cart.Line = { count: 1 };\nconsole.log(Shop.total(line), JSON.stringify({ text: cart.text }));\n`,
    });
    expect(files["b.ts"]).toBe(`/// <reference path="console.d.ts" />

import * as Cart from "./a.js";
import type { Line } from "./a.js";

export const total = (line: Line) => line.count + Cart.text.length; // note-beside
`);
    expect(Object.keys(files)).not.toContain("load-order.ts");
  });

  test("and the entry has each global in its old shape", async () => {
    const root = createTestProject(
      {
        "a.ts":
          "namespace Lib.Sub { export function fn() { return 1; } export interface Box<T> { item: T } }\nnamespace Types { export type Id = string; }\n",
        "b.ts":
          "function plain() { return 2; }\nclass Thing { n = 3; }\nvar count = 4;\nnamespace Lib { export import Short = Sub; const hidden = 0; }\n",
      },
      { kind: "scripts" },
    );
    expect((await migrateProject(root)).declined).toEqual([]);
    writeFiles(root, {
      "main.ts": `import * as api from "./index.js";\nconst box: api.Lib.Sub.Box<api.Types.Id> = { item: "a" };\nconsole.log(Object.keys(api).join(), Object.keys(api.Lib).join(), api.Lib.Short.fn(), api.plain(), new api.Thing().n, api.count, box.item);\n`,
    });
    expect(compileAndRun(root)).toEqual({ errors: [], output: "Lib,Thing,count,plain Short,Sub 1 2 3 4 a" });
  });

  test("and --global keeps them on globalThis, variables live", async () => {
    const root = createTestProject(
      { "a.ts": "var count = 1;\nnamespace Lib { export const read = () => count; }\n" },
      { kind: "scripts" },
    );
    expect((await migrateProject(root, ["--global"])).declined).toEqual([]);
    writeFiles(root, {
      "main.ts": `import "./index.js";\nconst page = globalThis as any;\npage.count += 4;\nconsole.log(page.Lib.read());\n`,
    });
    expect(compileAndRun(root)).toEqual({ errors: [], output: "5" });
  });

  test("with the `module` keyword, no semicolons and CRLF", async () => {
    const toWindowsText = (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;
    const root = createTestProject(
      {
        "a.ts": toWindowsText("module A {\n\texport let n = 1\n}\n[A.n].forEach((n) => console.log(n))\n"),
        "main.ts": toWindowsText(
          "module B {\n\tconsole.log('x')\n\tA.n++\n\t;[A.n] = [A.n * 3]\n\tconsole.log(A.n)\n}\n",
        ),
      },
      { kind: "scripts" },
    );
    const { output } = compileAndRun(root);
    expect((await migrateProject(root)).declined).toEqual([]);
    expect(compileAndRun(root, "index.ts")).toEqual({ errors: [], output });
    for (const file of ["a.ts", "main.ts"]) expect(readFiles(root)[file]).toMatch(/^\uFEFF(.*\r\n)*$/);
  });
});

describe("load order", () => {
  test("a cycle of functions needs no index", async () => {
    const files = await expectConverted({
      "a.ts": "namespace N { export function even(n: number): boolean { return n === 0 || odd(n - 1); } }\n",
      "b.ts": "namespace N { export function odd(n: number): boolean { return n !== 0 && even(n - 1); } }\n",
      "main.ts": "console.log(N.even(4));\n",
    });
    expect(Object.keys(files)).not.toContain("load-order.ts");
  });

  test("only the import that would break the order goes through the index", async () => {
    const files = await expectConverted({
      "a.ts": "namespace Ui { export class Base { make(): Base { return new Child(); } size() { return gap; } } }\n",
      "b.ts": "namespace Ui { export class Child extends Base {} }\n",
      "c.ts": "namespace Ui { export const gap = 2; }\n",
      "main.ts": "console.log(new Ui.Base().make().size());\n",
    });
    expect(files["a.ts"]).toContain(`import { gap } from "./c.js";\nimport { Child } from "./load-order.js";`);
    expect(files["b.ts"]).toContain(`import { Base } from "./a.js";`);
  });

  test("side effects keep their order", async () => {
    await expectConverted({
      "a.ts": `namespace N { console.log("a"); export const useC = () => c; }\n`,
      "b.ts": `console.log("b");\n`,
      "c.ts": `namespace N { console.log("c"); export const c = 3; }\n`,
      "main.ts": "console.log(N.useC());\n",
    });
  });

  test("a value that was read before initialization is still undefined", async () => {
    const files = await expectConverted({
      "a.ts":
        "namespace N {\n  const peek = () => [later, typeof N.plugin].join();\n  export const seen = peek();\n  console.log(hoisted());\n}\n",
      "b.ts":
        "namespace N { export const later = 1; export function plugin() {} }\nfunction hoisted() { return 'hoisted'; }\n",
      "main.ts": "console.log(N.seen, N.later);\n",
    });
    expect(files["b.ts"]).toContain("export var later");
  });
});

describe("patterns from real projects", () => {
  test("assigning another file's variable, in every form", async () => {
    await expectConverted({
      "a.ts":
        "namespace S { export let n = 0; export let big = 1n; export let box: { size: number } | undefined; export let key = ''; }\nvar total = 0;\n",
      "main.ts": `S.n = 2; S.n *= 1 + 2; S.big++; total ||= 7;
console.log(S.n++, --S.n, (S.n = S.n + 1), S.big, total);
[S.n, total] = [8, 9];
({ total } = { total: 10 });
for (S.key in { a: 1 }) console.log(S.key);
S.box = { size: 1 };
console.log(S.n, total, S.box.size);
`,
    });
  });

  test("interfaces and enums merged across files", async () => {
    const files = await expectConverted({
      "a.ts":
        "namespace N { export interface Config<T> { a: T } export enum Level { Low } export const enum Flag { A = 1 } }\n",
      "b.ts": `namespace N {
  export type Extra = number;
  /** note-merged */
  export interface Config<T> { b: Extra; self?: Config<T> }
  export enum Level { High = Low + 5, /* note-member */ Top }
  export const enum Flag { B = 2 }
}
`,
      "main.ts":
        "const config: N.Config<string> = { a: 'a', b: N.Flag.B };\nconsole.log(config.b, N.Level[6], Object.keys(N.Level).join());\n",
    });
    expect(files["b.ts"]).toContain(`declare module "./a.js" {`);
  });

  test("namespaces merged with a class, a function and an interface", async () => {
    const files = await expectConverted({
      "a.ts": `namespace N {
  export class Pool { size = Pool.most; }
  export function make() { return make.count; }
  export namespace make { export const count = 2; }
  export interface Shape<T> { kind: T }
}
namespace N.Pool { export const most = 9; }
`,
      "b.ts": "namespace N.Shape { export const none: Shape<string> = { kind: 'none' }; }\n",
      "main.ts":
        "const shape: N.Shape<string> = N.Shape.none;\nconsole.log(new N.Pool().size, N.make(), shape.kind);\n",
    });
    expect(files["a.ts"]).toContain("export namespace Pool");
  });

  test("the same name twice, and the name of a global", async () => {
    await expectConverted({
      "a.ts": `namespace A { export class Item { n = 1; } export const size = 1; export function parse() { return "a"; } }
namespace B { export class Item { n = 2; } export const { size } = { size: 2 }; export function parse() { return { size }; } }
namespace C { export class Map { mine = true; } }
const native = new Map([[1, 2]]);
`,
      "main.ts": `function show(size: number) { return [size, A.size, B.size]; }
console.log(new A.Item(), new B.Item(), new C.Map(), new Map().size, native.size, show(0), A.parse(), B.parse(), B.parse.name);
`,
    });
  });

  test("a namespace that is enumerated, extended and patched", async () => {
    await expectConverted(
      {
        "a.ts": `namespace Cmd {
  export function zoom() { return 1; }
  export let count = 0;
  export const enum Kind { One = 1 }
  console.log(Object.keys(Cmd).join());
  export namespace Inner.Deep { export const x = 1; }
  export function self(this: any) { return this.count; }
}
`,
        "b.ts": "namespace Cmd { export const add = () => zoom() + count; }\n",
        "main.ts": `(Cmd as any).extra = 5; (Cmd as any)["count"] = 2; Cmd.zoom = () => 10;
console.log(Object.keys(Cmd).join(), JSON.stringify(Cmd), Cmd.add(), Cmd.self());
`,
      },
      { compilerOptions: { preserveConstEnums: true } },
    );
  });

  test("a lookup by name after loading populates no object early", async () => {
    const files = await expectConverted({
      "a.ts":
        "namespace Cmd { export const up = () => 1; export const run = (name: 'up' | 'down'): number => Cmd[name](); export type Name = keyof typeof Cmd; }\n",
      "b.ts": "namespace Cmd { export const down = () => -1; }\n",
      "main.ts": "Promise.resolve().then(() => console.log(Cmd.run('down')));\n",
    });
    expect(files["a.ts"] + files["b.ts"]).not.toContain("addMembers");
  });

  test("ambient declarations and extensions of built-ins stay global", async () => {
    const files = await expectConverted({
      "a.ts": `declare var HOST: string | undefined;
// note-array
interface Array<T> { second(): T; owner?: App.User }
declare module "kit" { export const user: App.User; }
Array.prototype.second = function () { return this[1]; };
namespace App { export interface User { name: string } export const plugin: Plugin = { id: 1 }; }
`,
      "extra.d.ts": "declare namespace App { interface Plugin { id: number } }\ndeclare const current: App.User;\n",
      "main.ts":
        "const user: typeof current = { name: 'a' }, plugin: App.Plugin = App.plugin;\nconsole.log([1, 2].second(), typeof HOST, user.name, plugin.id);\n",
    });
    expect(files["a.ts"]).toContain("declare global {\n  var HOST");
    expect(files["a-modules.d.ts"]).toContain("export const user: App.User;");
  });

  test("@internal moves from the wrapper to its members", async () => {
    const files = await expectConverted(
      {
        "a.ts":
          "/* @internal */\nnamespace N {\n  const local = 1;\n  export const secret = local;\n}\n\nnamespace N {\n  export const open = 2;\n}\n",
        "b.ts": "namespace N {\n  export const other = 3;\n}\n",
        "main.ts": "console.log(N.secret, N.open);\n",
      },
      { compilerOptions: { declaration: true, stripInternal: true } },
    );
    expect(files["a.ts"]).toBe(
      "const local = 1;\n/** @internal */\nexport const secret = local;\n\nexport const open = 2;\n",
    );
    expect(files["namespaces/N.ts"]).toContain(`/** @internal */\nexport { secret }`);
  });

  test("loop variables that several files declare, and a copied variable", async () => {
    await expectConverted({
      "a.ts": "namespace N { export let n = 1; }\nfor (var i = 0; i < 2; i++) console.log(i);\n",
      "main.ts": "import copy = N.n;\nfor (var i = 5; i < 6; i++) N.n = i;\nconsole.log(copy, N.n);\n",
    });
  });

  test("names that only a script may use", async () => {
    const root = createTestProject(
      {
        "main.ts":
          "namespace N { export function f(await: number) { return { await }; } }\nconsole.log(N.f(1).await);\n",
      },
      { kind: "scripts" },
    );
    expect((await migrateProject(root)).declined).toEqual([]);
    expect(compileAndRun(root, "index.ts")).toEqual({ errors: [], output: "1" });
  });

  test("a module that uses the globals imports them", async () => {
    const root = createTestProject({
      "legacy.ts": "namespace Old { export const n = 4; }\n",
      "main.ts": "export const n = 1;\nconsole.log(Old.n + n);\n",
    });
    expect((await migrateProject(root)).declined).toEqual([]);
    expect(compileAndRun(root)).toEqual({ errors: [], output: "5" });
  });
});

describe("blockers", () => {
  test("are each listed once, with a remedy, and nothing is written", async () => {
    const root = createTestProject(
      {
        "a.ts": "namespace N { export let n = 1; }\nfunction leak() { return arguments.callee; }\nenum E { A = 1 }\n",
        "b.ts": "enum E { B = 'b'.length }\nleak();\nleak();\ndelete N.n;\ndelete N.n;\n",
      },
      { kind: "scripts", compilerOptions: { alwaysStrict: false } },
    );
    const { declined, written } = await migrateProject(root);
    expect(written).toBe(0);
    expect(declined.sort()).toEqual(
      [/^a.ts:2 .*Name the function/, /^b.ts:1 .*one file/, /^b.ts:4 .*Assign undefined/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
  });

  test("include a namespace that a disable comment exempts", async () => {
    const root = createTestProject(
      {
        "a.ts": "// eslint-disable-next-line ts-modules/no-global-namespace\nnamespace A { export const n = 1; }\n",
        "b.ts": "namespace B { export const n = 1; }\n",
      },
      { kind: "scripts" },
    );
    expect(await migrateProject(root)).toMatchObject({
      written: 0,
      declined: [expect.stringMatching(/^a.ts:2 no-global-namespace is disabled/)],
    });
  });

  test("the entry never overwrites a file", async () => {
    const root = createTestProject({ "index.ts": "namespace A { export const n = 1; }\n" }, { kind: "scripts" });
    await expect(migrateProject(root, ["--entry", "index.ts"])).rejects.toThrow(/index.ts exists.*--entry/);
    await migrateProject(root);
    expect(readFiles(root)).toMatchObject({
      "index.ts": "export const n = 1;\n",
      "entry.ts": expect.stringContaining("./index.js"),
    });
  });
});

describe("tsconfig.json", () => {
  test("is edited in place, and the summary lists the remaining steps", async () => {
    const root = createTestProject({
      "src/a.ts": "namespace A { export const n = 1; }\n",
      "tsconfig.json": `{
  // note-top
  "compilerOptions": {
    "target": "es5", /* note-target */
    "outFile": "build/app.js", // note-out
    "module": "amd",
    "ignoreDeprecations": "6.0",
    "types": [],
  },
  "files": [
    "src/a.ts" // note-file
  ]
}
`,
    });
    const { declined, notes, build } = await migrateProject(root);
    expect(declined).toEqual([]);
    expect(readFiles(root)["tsconfig.json"]).toBe(`{
  // note-top
  "compilerOptions": {
    "target": "es5", /* note-target */
    "outDir": ".tsc", // note-out
    "module": "esnext",
    "ignoreDeprecations": "6.0",
    "types": [],
    "rootDir": "src",
    "moduleResolution": "bundler",
    "useDefineForClassFields": false,
  },
  "files": [
    "src/a.ts", // note-file
    "src/index.ts"
  ]
}
`);
    expect(build).toBe("npx rollup -c");
    expect(notes).toContain("Build the bundle with rollup.config.mjs: npm install && npm run build");
    expect(notes.join()).toMatch(/--to typescript7.* It rejects: target\./);
  });

  test("disables an inherited outFile", async () => {
    const root = createTestProject({
      "a.ts": "namespace A { export const n = 1; }\n",
      "base.json": JSON.stringify({
        compilerOptions: { outFile: "app.js", module: "amd", ignoreDeprecations: "6.0", types: [] },
        files: ["a.ts"],
      }),
      "tsconfig.json": `{ "extends": "./base.json" }`,
    });
    expect((await migrateProject(root)).declined).toEqual([]);
    expect(JSON.parse(readFiles(root)["tsconfig.json"])).toMatchObject({
      compilerOptions: { outFile: null },
      files: ["a.ts", "index.ts"],
    });
  });
});
