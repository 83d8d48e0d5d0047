import { describe, expect, test } from "vitest";
import { expectMigrated, migrateProject, createTestProject } from "../../../support/migrate.js";
import { compileAndRun, readFiles, writeFiles } from "../../../support/project.js";

const SMALL = { lib: ["es5"], skipLibCheck: true };
const expectConverted = (files, compilerOptions) =>
  expectMigrated(files, { kind: "scripts", entry: "index.ts", compilerOptions: { ...SMALL, ...compilerOptions } });

describe("compiled to CommonJS, a file can read its dependencies from a file that is still loading", () => {
  test.each(
    Object.entries({
      "a hoisted function": {
        "a.ts": "namespace A { console.log(g()); }\n",
        "b.ts": "console.log('b');\nfunction g() { return 1; }\n",
      },
      "a hoisted function that has imports of its own": {
        "a.ts": "namespace A { export const n = 2; }\n",
        "b.ts": "console.log(g());\n",
        "c.ts": "console.log('c');\nfunction g() { return A.n; }\n",
      },
      "a hoisted function that imports its caller, when a barrel leads to the function's file first": {
        "a.ts": "namespace A.B { export function f(): number { return K.s; } }\n",
        "b.ts": "class K { static s: number = 1; p: number = A.x; }\n",
        "c.ts": "namespace A { let x: number = g(); export namespace B { export const n: number = x; } }\n",
        "d.ts": "function g(): number { return A.B.n; }\nnamespace A { export let x: number = 16; }\n",
      },
      "a constant, through a function that the later file calls": {
        "a.ts": "namespace A { console.log('a'); export function f() { return x; } }\n",
        "b.ts": "namespace A { export const x = 14; console.log(f()); }\n",
      },
      "the same through a callback": {
        "a.ts": "namespace A { export const hooks: (() => number)[] = []; hooks.push(() => x); }\n",
        "b.ts": "namespace A { export const x = 14; hooks.forEach((hook) => console.log(hook())); }\n",
      },
      "a setter": {
        "a.ts": "namespace A { console.log(--A.n); }\n",
        "b.ts": "namespace A { export let n = 1; console.log(n); }\n",
      },
      "a variable that one file assigns early and another then reads": {
        "a.ts": "var hooks: (() => unknown)[] = [];\nfunction fire() { console.log(hooks[0]()); }\n",
        "b.ts": "namespace B { export const m = 1; }\nnamespace A { hooks.push(() => B.n); }\n",
        "c.ts": "namespace A { B.n = 4; fire(); }\n",
        "d.ts": "namespace B { export var n: number = 23; }\n",
      },
    }),
  )("%s", async (_, files) => {
    const root = createTestProject(
      { ...files, "main.ts": "console.log('main');\n" },
      { kind: "scripts", compilerOptions: SMALL },
    );
    const before = compileAndRun(root);
    expect(before).toEqual({ errors: [], output: expect.stringMatching(/main$/) });
    expect((await migrateProject(root)).declined).toEqual([]);
    expect(compileAndRun(root, "index.ts")).toEqual(before);
    writeFiles(root, { "tsconfig.json": readFiles(root)["tsconfig.json"].replace('"esnext"', '"commonjs"') });
    expect(compileAndRun(root, "index.ts")).toEqual(before);
  });
});

describe("a constant that was read before initialization is still undefined", () => {
  test.each(
    Object.entries({
      "in an overriding method":
        "class B { v = this.init(); init() { return 0; } } class D extends B { init() { return limit; } } console.log(new D().v);",
      "in a getter": "const box = { get size() { return limit; } }; console.log(box.size);",
      "in a stored callback": "const table = [() => limit]; console.log(table[0]());",
      "in a callback that is handed on":
        "const now = (task: () => number) => task(), soon = (task: () => number) => now(task); console.log(soon(() => limit));",
    }),
  )("%s", async (_, code) => {
    await expectConverted({
      "a.ts": `namespace N { ${code} }\n`,
      "main.ts": "namespace N { export const limit = 3; }\n",
    });
  });

  test("but it stays a constant if the callback does not run during loading", async () => {
    const files = await expectConverted({
      "a.ts": "namespace N { export const hooks: (() => number)[] = []; hooks.push(() => limit); }\n",
      "b.ts": "namespace N { export const limit = 3; }\n",
      "main.ts": "console.log(N.hooks[0]());\n",
    });
    expect(files["b.ts"]).toBe("export const limit = 3;\n");
  });
});

describe("an alias that was evaluated before its target had loaded is a blocker", () => {
  const later = "namespace A { export class K { n = 1; } export const x = 2; export function f() { return 3; } }\n";

  test.each(
    Object.entries({
      "of a namespace": "namespace B { export import P = A; }",
      "of one that has only had types":
        "namespace A { export const enum F { One } }\nnamespace B { export import P = A; }",
      "of a class": "namespace A { export const y = 1; }\nnamespace B { export import P = A.K; export type T = P; }",
      "of a function": "namespace A { export const y = 1; }\nnamespace B { export import P = A.f; }",
      "of a global alias": "import Q = A;\nnamespace B { export import P = Q; export type T = P.K; }",
      "of an alias further down":
        "namespace C { export const z = 1; }\nnamespace B { export import P = Q; }\nimport Q = C;",
      "above its block's part of an enum":
        "namespace B { export enum E { X } }\nnamespace B { export import P = E; export enum E { Y = 1 } }",
      "a private one": "namespace B { import Q = A; export const P = [Q][0]; }",
    }),
  )("%s", async (_, code) => {
    const root = createTestProject({ "a.ts": `${code}\n`, "b.ts": later }, { kind: "scripts", compilerOptions: SMALL });
    expect((await migrateProject(root)).declined).toContainEqual(
      expect.stringMatching(/^a.ts:\d this alias runs before/),
    );
  });

  test("but an alias of a type is replaced by an import", async () => {
    const files = await expectConverted({
      "a.ts": "namespace B { import K = A.K; export let k: K | undefined; }\n",
      "b.ts": later,
      "main.ts": "console.log(B.k);\n",
    });
    expect(files["a.ts"]).toContain('import type { K } from "./b.js";');
  });
});

test("a barrel whose name is taken gets a number before its first dot", async () => {
  const files = await expectConverted({
    "namespaces/Kit.Tools.ts": "export {};\n",
    "a.ts": "namespace Kit.Tools { export const m = 1; }\n",
    "main.ts": "namespace Kit.Tools { export const n = 1; }\nconsole.log(Kit.Tools.n);\n",
  });
  expect(Object.keys(files)).toContain("namespaces/Kit-2.Tools.ts");
});

describe("uses keep their types", () => {
  test("where the compiler now narrows a variable from its declaration", async () => {
    await expectConverted({
      "main.ts": `namespace S {
  export let user: { name: string } | null = null;
  export let late: number;
  export function start() { user = { name: "a" }; late = 1; }
  console.log(S.early);
  export const early: number = 1;
}
S.start();
if (S.user) console.log(S.user.name, S.late++);
`,
    });
  });

  test("where a setter hides an assignment from the compiler", async () => {
    await expectConverted({
      "a.ts": "namespace S { export let id: string | number = 0; export let cache: number[] | undefined; }\n",
      "main.ts": `S.id = "abc"
console.log(S.id.length)
if (!S.cache) {
  S.cache = []
  S.cache.push(1)
}
console.log(S.cache.length)
`,
    });
  });

  test("where an augmented module has an export named like a global", async () => {
    await expectConverted({
      "a.ts":
        "namespace N { export interface Entry { id: number } }\nnamespace M { export interface Date { day: 1 } }\n",
      "b.ts": "namespace N { export interface Entry { when: Date } }\n",
      "main.ts": "const entry: N.Entry = { id: 1, when: new Date(0) };\nconsole.log(entry.when.getTime());\n",
    });
  });

  test("where a declaration file adds to an interface or a class", async () => {
    await expectConverted({
      "a.ts": "namespace N { export interface Options<T = 1> { a: T } }\nclass Host { id = 1; }\n",
      "more.d.ts": "declare namespace N { interface Options<T> { b?: T } }\ninterface Host { options?: N.Options }\n",
      "main.ts": "const options: N.Options = { a: 1, b: 1 };\nconsole.log(options.b, new Host().options);\n",
    });
  });
});

describe("merges across files", () => {
  test("helpers of an enum", async () => {
    await expectConverted(
      {
        "a.ts": "namespace N { export enum Color { Red, Green } }\n",
        "b.ts": `namespace N {
  export namespace Color {
    export function parse(text: string): Color { return text === "r" ? Color.Red : Color.Green; }
  }
}
namespace N.Color { export const last = Color.Green; }
`,
        "main.ts": "console.log(N.Color.parse('g'), N.Color.last, Object.keys(N.Color).join());\n",
      },
      { declaration: true, noUnusedLocals: true },
    );
  });

  test("an enum that names a member before a later file adds more", async () => {
    await expectConverted({
      "a.ts":
        "namespace N { export enum Level { Low } export const show = (level: Level) => Level[level]; console.log(show(Level.Low)); }\n",
      "main.ts": "namespace N { export enum Level { High = 1 } console.log(show(Level.High)); }\n",
    });
  });

  test("types before and after their class, under a dotted name too", async () => {
    await expectConverted({
      "a.ts": "namespace N { export interface Box { extra?: 1 } export namespace Box { export type Id = 2; } }\n",
      "b.ts": "namespace N { export class Box { id: Box.Id = 2; } }\n",
      "c.ts": "namespace N.Box { export interface Options { box: Box } }\n",
      "main.ts":
        "const options: N.Box.Options = { box: new N.Box() };\nconsole.log(options.box.id, options.box.extra);\n",
    });
  });
});

describe("a namespace that is used as an object", () => {
  test("has no key for a nested namespace that contains only const enums", async () => {
    await expectConverted({
      "main.ts":
        "namespace A { export const x = 1; export namespace B { export const enum F { One } } }\nconsole.log(Object.keys(A));\n",
    });
  });

  test.each(
    Object.entries({
      "an alias": "namespace A { export import Q = Z.z; export const x = 1; }",
      "a class whose interface comes first":
        "namespace A { export interface K {} export const x = 1; export class K {} }",
      "a namespace that starts with types":
        "namespace A.B { export type T = 1; }\nnamespace A { export const x = 1; }\nnamespace A.B { export const y = 2; }",
      "a variable that is assigned before its declaration":
        "namespace A { A.n = 1; export const x = A.n; export var n: number = 2; }",
    }),
  )("keeps the order of its keys with %s", async (_, code) => {
    const root = createTestProject(
      { "a.ts": `namespace Z { export const z = 0; }\n${code}\nfunction keys() { return Object.keys(A).join(); }\n` },
      { kind: "scripts", compilerOptions: SMALL },
    );
    writeFiles(root, { "main.ts": "console.log(keys());\n" });
    const before = compileAndRun(root);
    writeFiles(root, { "main.ts": "" });
    expect((await migrateProject(root)).declined).toEqual([]);
    writeFiles(root, { "main.ts": 'import { keys } from "./index.js";\nconsole.log(keys());\n' });
    expect(compileAndRun(root)).toEqual(before);
  });

  test("has the key of a variable as soon as that is assigned", async () => {
    await expectConverted({
      "a.ts": "namespace A { n = 1; n++; console.log(Object.keys(A), n); }\n",
      "main.ts":
        "namespace A { export const x = A.n; export var n: number = 5; n++; console.log(JSON.stringify(A)); }\n",
    });
  });

  test("keeps the order of its keys when it is populated in stages and one member is needed earlier", async () => {
    const files = await expectConverted({
      "a.ts": "namespace A { export const a = 1; console.log(typeof A.f); }\n",
      "b.ts": "namespace A { export const b = 2; }\n",
      "c.ts": "namespace A { export const c = 3; export function f() {} }\n",
      ...Object.fromEntries(
        [..."defghi"].map((name) => [`${name}.ts`, `namespace A { export const ${name}1 = 4; }\n`]),
      ),
      "main.ts": "console.log(Object.keys(A));\n",
    });
    expect(Object.keys(files).filter((name) => name.includes("-before-"))).toEqual(
      ["c", "main"].map((name) => `namespace-members-before-${name}.ts`),
    );
  });

  test("may contain itself through an alias", async () => {
    await expectConverted({
      "main.ts":
        "namespace A.B { export const y = 7; export import Up = A; }\nconsole.log(Object.keys(A), A.B.Up.B.y);\n",
    });
  });
});

test.each([
  ["h", "function h(tag: string, _: unknown, text: string) { return tag + text; }"],
  ["Dom.h", "namespace Dom { export function h(tag: string, _: unknown, text: string) { return tag + text; } }"],
])("JSX finds its factory %s", async (jsxFactory, factory) => {
  await expectConverted(
    {
      "a.ts": `${factory}\nnamespace JSX { export interface IntrinsicElements { b: {} } }\n`,
      "b.tsx": "namespace Ui { export const page = <b>text</b>; }\n",
      "main.ts": "console.log(Ui.page);\n",
    },
    { jsx: "react", jsxFactory },
  );
});

test("no stray blank lines are left", async () => {
  const names = [..."abcdefghijkl"];
  const files = await expectConverted({
    "a.ts": `namespace A {\n  export let ${names.map((name) => `${name} = 1`).join(", ")};\n}\n`,
    "main.ts": '/// <reference path="a.ts" />\n\nnamespace B {\n  import S = A;\n\n  console.log(S.a);\n}\n',
  });
  expect(files["main.ts"]).toBe('import * as S from "./a.js";\n\nconsole.log(S.a);\n');
});

describe("blockers", () => {
  test("a hoisted function that uses the file that calls it too early", async () => {
    const root = createTestProject(
      {
        "a.ts": "namespace A { export const n = 12; console.log(f()); }\n",
        "b.ts": "console.log('b');\nfunction f(): number { return A.n; }\n",
      },
      { kind: "scripts", compilerOptions: SMALL },
    );
    expect((await migrateProject(root)).declined).toEqual([expect.stringMatching(/^b.ts:2 .*Move the function/)]);
  });

  test("`arguments` that follows a parameter", async () => {
    const root = createTestProject(
      {
        "a.ts": `namespace N {
  function first(a: number) { arguments[0] = 5; return a; }
  function second(a: number) { a = a || 1; return arguments[0]; }
  function harmless(a: number) { a = arguments.length; return arguments[1]; }
}
`,
      },
      { kind: "scripts", compilerOptions: { ...SMALL, alwaysStrict: false } },
    );
    expect((await migrateProject(root)).declined).toEqual(
      [/^a.ts:2 .*rest parameter/, /^a.ts:3 .*rest parameter/].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  test("a name that the compiler emits as an outer one, unless it is fully qualified", async () => {
    const createFiles = (name) => ({
      "a.ts": "namespace B { export const x = 1; }\nnamespace A.B { export const x = 2; }\n",
      "main.ts": `namespace A {\n  export namespace B { export const enum F { One } }\n  console.log(B.F.One);\n  console.log(${name}.x);\n}\n`,
    });
    const root = createTestProject(createFiles("B"), { kind: "scripts", compilerOptions: SMALL });
    expect(compileAndRun(root).output).toBe("0\n1");
    expect((await migrateProject(root)).declined).toEqual([expect.stringMatching(/^main.ts:4 .*full name/)]);
    await expectConverted(createFiles("A.B"));
  });

  test("an imported script, only if it would run at another time", async () => {
    const files = {
      "legacy.ts": "namespace Old { console.log('legacy'); }\n",
      "main.ts": "import './legacy';\nconsole.log('main');\n",
    };
    await expectMigrated(files, { compilerOptions: SMALL });
    const root = createTestProject(
      { ...files, "page.ts": "namespace Page { export const n = 1; }\n", "user.ts": "export const n = Page.n;\n" },
      { compilerOptions: SMALL },
    );
    expect((await migrateProject(root)).declined).toEqual([expect.stringMatching(/^main.ts:1 .*export \{\}/)]);
  });
});

test("an increment of a variable that a later file sets gives NaN", async () => {
  await expectConverted({
    "a.ts": "namespace A.B { console.log(String(A.n++)); }\n",
    "main.ts": "namespace A { export var n = 30; }\n",
  });
});

describe("a constant that is read too early stays undefined, when the call is", () => {
  const READ = 'console.log(theme || "light")';
  const WIDGET = `class Widget { constructor() { ${READ}; } }`;
  test.each(
    Object.entries({
      "`new` of a parameter": `${WIDGET} const make = (Kind: new () => {}) => new Kind(); make(Widget);`,
      "`new` of an array's item": `${WIDGET} [Widget].map((Kind) => new Kind());`,
      "a method of a registered class": `class W { run() { ${READ}; } } const kinds: (typeof W)[] = []; kinds.push(W); new kinds[0]().run();`,
      "through a shorthand property": `function init() { ${READ}; } const all: any = { init }; for (const key in all) all[key]();`,
      "a getter in a pattern": `class S { get look() { return ${READ}; } } const { look: mine } = new S();`,
      "a getter by its key": `class S { static get look() { return ${READ}; } } S["look"];`,
      "a getter in a spread": `const base = { get look() { return ${READ}; } }; const copy = { ...base };`,
      "`toString` in a template": `class S { toString() { ${READ}; return ""; } } \`\${new S()}\`;`,
      "`valueOf` in a sum": `const size: any = { valueOf() { ${READ}; return 1; } }; size + 1;`,
      "`toJSON`": `class S { toJSON() { ${READ}; } } JSON.stringify(new S());`,
      "an iterator": `class S { *[Symbol.iterator]() { ${READ}; } } [...new S()];`,
    }),
  )("%s", (_, code) => {
    const files = {
      "a.ts": `namespace App { ${code} export const one = 1; }\n`,
      "b.ts": 'namespace App { export const theme: string = "dark"; console.log(one); }\n',
      "main.ts": "console.log(App.theme);\n",
    };
    return expectConverted(files, { lib: ["es2015"] });
  });
});

test("string concatenation, or an object that a built-in only stores, calls no `toString`", async () => {
  const code =
    'class S { toString() { return theme; } } const all = [new S()]; all.push(new S()); export const one = "a" + 1;';
  const files = await expectConverted({
    "a.ts": `namespace App { ${code} }\n`,
    "b.ts": 'namespace App { export const theme: string = "dark"; console.log(one); }\n',
    "main.ts": "console.log(App.theme);\n",
  });
  expect(files["b.ts"]).toContain("export const theme");
});

test("a file with only declarations stays unchanged and global, also in a package of ES modules", async () => {
  const declarations = "declare namespace Codes.kinds { const enum Kind { One = 46 } }\n";
  const root = createTestProject(
    {
      "package.json": '{ "type": "module" }\n',
      "codes.ts": declarations,
      "main.ts": "namespace Codes { console.log(kinds.Kind.One); }\n",
    },
    { kind: "scripts", compilerOptions: SMALL },
  );
  expect((await migrateProject(root)).declined).toEqual([]);
  expect(readFiles(root)["codes.ts"]).toBe(declarations);
  expect(compileAndRun(root, "index.ts")).toEqual({ errors: [], output: "46" });
});

test("a file that serves as the barrel of its types does not run early", async () => {
  await expectConverted({
    "a.ts": "namespace A { export let x = 1; }\n",
    "b.ts":
      "namespace B { console.log(A.x); }\nvar helper: () => number = (this && (this as any).helper) || (() => 27);\n",
    "main.ts": "namespace A.B { export interface I {} console.log('c'); }\nconsole.log(helper());\n",
  });
});
