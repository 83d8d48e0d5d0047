// Regression tests for incorrect output, poor formatting and unnecessary blockers.
import { describe, expect, test } from "vitest";
import { expectMigrated as expectWithOptions, migrateProject, createTestProject } from "../../../support/migrate.js";
import { compileAndRun } from "../../../support/project.js";

const expectMigrated = (files, { compilerOptions, ...options } = {}) =>
  expectWithOptions(files, { ...options, compilerOptions: { lib: ["es5", "es2015.core"], ...compilerOptions } });

const GEO = `export namespace Geo {
  export interface Point { x: number }
  export const zero = 0;
}
`;

describe("a private namespace", () => {
  const UNUSED =
    "namespace N {\n  export const a = 1;\n  export interface T {}\n}\nconsole.log(N.a);\nexport const b = 2;\n";
  const options = { compilerOptions: { noUnusedLocals: true } };

  test("becomes an object where noUnusedLocals would reject a member", async () => {
    const files = await expectMigrated({ "lib.ts": UNUSED, "main.ts": 'export * from "./lib";\n' }, options);
    expect(files["lib.ts"].match(/^export.*/gm)).toEqual(["export const b = 2;"]);
  });

  test("is unwrapped if narrowing causes no error", async () => {
    const files = await expectMigrated({
      "main.ts": "namespace N {\n  export let v: string | number = 1;\n}\nconsole.log(N.v);\nexport {};\n",
    });
    expect(files["main.ts"]).toContain("console.log(v);");
  });

  test("keeps the union type of a variable that the compiler would narrow", async () => {
    const files = await expectMigrated({
      "main.ts": 'namespace N {\n  export let v: "a" | "b" = "a";\n}\nconsole.log(N.v === "b");\nexport {};\n',
    });
    expect(files["main.ts"]).toContain('let v: "a" | "b" = "a" as "a" | "b";\nconsole.log(v === "b");');
  });

  test("remains the receiver of a function that an imported function returns", async () => {
    const files = await expectMigrated({
      "wrap.ts": "export const getter = (key: string) => function (this: any) { return this[key]; };\n",
      "main.ts":
        'import { getter } from "./wrap";\nnamespace N { export const n = 1, w = getter("n"); }\nconsole.log(N.w());\n',
    });
    expect(files["main.ts"]).toContain("N.w()");
  });

  test("preserves the run-time `name` of a renamed class", async () => {
    const files = await expectMigrated({
      "main.ts":
        "namespace Old {\n  export class User {}\n}\nexport class User {}\nconsole.log(new Old.User(), new User());\n",
    });
    expect(Object.keys(files)).not.toContain("old.ts");
    expect(files["main.ts"]).toContain('"name", { value: "User" }');
  });

  test("does not unwrap an inner namespace that an alias reads during loading", async () => {
    const inner = "  export namespace C {\n    export const f = 1;\n    import a = A;\n    console.log(a.C.f);\n  }\n";
    const main = `export namespace A {\n${inner}}\nconsole.log(Object.keys(A));\n`;
    await expectMigrated({ "main.ts": main }, { declined: [/may read `A` before/] });
  });

  test("keeps its side effects if only a const enum member is used", async () => {
    const body = "  export const enum Level { low }\n  export const unread = 1;\n  console.log(1);\n";
    await expectMigrated(
      { "main.ts": `namespace N {\n${body}}\nconsole.log(N.Level.low);\nexport {};\n` },
      { compilerOptions: { noUnusedLocals: true }, declined: [/`unread` is never read/] },
    );
  });

  test("remains the receiver of an imported function", async () => {
    await expectMigrated({
      "who.ts": "export function who(this: any) { return this.n; }\n",
      "main.ts": 'import { who } from "./who";\nnamespace N { export const n = 1, w = who; }\nconsole.log(N.w());\n',
    });
  });
});

describe("a namespace that becomes an object", () => {
  test("converts its alias to a constant", async () => {
    const files = await expectMigrated({
      "main.ts": "export namespace N {\n  enum C {}\n}\nimport alias = N;\nconsole.log(typeof alias);\n",
    });
    expect(files["main.ts"]).toContain("export const N = {};\nconst alias = N;");
  });

  test("leaves no blank line for the leading semicolon of its first statement", async () => {
    const main = "export namespace N {\n  ;[1].forEach((n) => console.log(n))\n  export const a = 1\n}\n";
    expect((await expectMigrated({ "main.ts": main }))["main.ts"]).toMatch(/^;\[1\]/);
  });

  test("does not infer the semicolon style from a one-line class", async () => {
    const main =
      "export namespace N {\n  export class A { size?: number }\n}\nclass B { size?: number }\nfunction show() {\n  console.log(Object.keys(N), new B());\n}\n";
    const files = await expectMigrated({ "lib.ts": `${main}if (N) show();\n`, "main.ts": 'import "./lib";\n' });
    expect(files["lib.ts"]).toContain("  A,\n};");
  });

  test("keeps the comment after its closing brace", async () => {
    const files = await expectMigrated({
      "main.ts": "export namespace N {\n  export const a = 1;\n} // note-a\n\nconsole.log(Object.keys(N));\n",
    });
    expect(files["main.ts"]).toContain("} as const; // note-a\n\nconsole");
  });

  test("keeps its types under its name", async () => {
    const files = await expectMigrated({
      "geo.ts": GEO,
      "barrel.ts": 'export * from "./geo";\n',
      "main.ts":
        'import { Geo } from "./geo";\nconst p: Geo.Point = { x: Geo.zero };\nconst z: typeof Geo.zero = 0;\nconsole.log(p, z, { ...Geo });\nimport "./barrel";\n',
    });
    expect(files["geo.ts"]).toContain("export namespace Geo {\n  export interface Point { x: number }\n}");
  });
});

test("nested namespaces keep their paths", async () => {
  const use = "console.log(App.Models.parse, App.Views.parse);\n";
  const files = await expectMigrated({
    "app.ts":
      "export namespace App {\n  export namespace Models { export const parse = 1; }\n  export namespace Views { export const parse = 2; }\n}\n",
    "main.ts": `import { App } from "./app";\n${use}`,
  });
  expect(files["main.ts"]).toBe(`import * as App from "./app";\n${use}`);
});

test("an import list keeps one specifier per line", async () => {
  const files = await expectMigrated({
    "geo.ts": `${GEO}export const one = 1;\n`,
    "main.ts":
      'import {\r\n  Geo,\r\n} from "./geo"\r\nimport * as all from "./geo"\r\n/** {@link all.Geo.zero} */\r\nconst p: Geo.Point = { x: Geo.zero }\r\nconsole.log(p, all.one)\r\n',
  });
  expect(files["main.ts"]).toMatch(/^import {\r\n {2}geoZero,\r\n {2}type GeoPoint,\r\n} from ".\/geo"\r\n/);
});

test.each([
  ["() => 1;", "esm", [/^main.ts:2 this line reads its `name`/]],
  ["class {}", "commonjs", [/^main.ts:2 this line reads its `name`/]],
  ["class { static label = this.name; }", "esm", [/^main.ts:2 this line reads its `name`/]],
])("the default export %s is blocked if its `name` is read (%s)", async (value, kind, declined) => {
  await expectMigrated(
    { "one.ts": `export default ${value}\n`, "main.ts": 'import One from "./one.js";\nconsole.log(One.name);\n' },
    { args: ["--rule", "no-default-export"], kind, declined },
  );
});

test("a call through an import cycle still reads the initialised members", async () => {
  await expectMigrated({
    "lib.ts":
      'import { read } from "./reader";\nexport const one = 1;\nexport namespace Geo {\n  export const zero = 0;\n  console.log(read());\n}\n',
    "reader.ts": 'import { Geo } from "./lib";\nexport const read = (): number => Geo.zero;\n',
    "barrel.ts": 'export { Geo } from "./lib";\n',
    "main.ts": 'import { Geo } from "./barrel";\nconsole.log(Geo.zero);\n',
  });
});

test("functions whose `name` is read keep it, including an empty one", async () => {
  const files = await expectMigrated({
    "lib.ts":
      "export const f = 1;\nexport namespace A { export function f() {} }\nexport namespace B { export const g = () => 1; }\n",
    "main.ts": 'import { A, B } from "./lib";\nconsole.log([A.f.name, B.g.name]);\n',
  });
  expect(files["lib.ts"]).toContain('Object.defineProperty(g, "name", { value: "" });');
});

test("an unused import with a comment is kept", async () => {
  const files = await expectMigrated({
    "geo.ts": `${GEO}export const one = 1;\n`,
    "main.ts": 'import { Geo } from "./geo"; // note-why\nconsole.log(1);\nexport {};\n',
  });
  expect(files["main.ts"]).toMatch(/^import {} from ".\/geo"; \/\/ note-why\n/);
});

test.each([
  ["export namespace N {\n}\n", "export {};\n"],
  ["export namespace N {\n} // note-a\n\nexport const a = 1;\n", "// note-a\n\nexport const a = 1;\n"],
])("a file remains a module after its empty namespace is removed: %j", async (before, after) => {
  const files = await expectMigrated({ "lib.ts": before, "main.ts": 'import "./lib";\nconsole.log(1);\n' });
  expect(files["lib.ts"]).toBe(after);
});

test("a note lists the files for which the ESLint config disables a rule", async () => {
  const { notes } = await expectMigrated(
    {
      "eslint.config.mjs": 'export default [{ rules: { "ts-modules/no-namespace-in-module": "off" } }];\n',
      "main.ts": `${GEO}console.log(1);\n`,
    },
    { isUnchanged: true },
  );
  expect(notes).toMatch(/^The lint config does not enable no-namespace-in-module for main.ts,/);
});

test("two new files never differ only in their extension", async () => {
  const createModuleSource = (value) => `export const own = 0;\nexport namespace N {\n  export type A = ${value};\n}\n`;
  const files = await expectMigrated(
    {
      "one.ts": createModuleSource(1),
      "two.tsx": createModuleSource(2),
      "package.json": '{ "exports": { "./one": "./one.js", "./two": "./two.js" } }',
      "main.ts":
        'import * as one from "./one";\nimport * as two from "./two";\nconsole.log(1 as one.N.A, 2 as two.N.A);\n',
    },
    { compilerOptions: { jsx: "react" } },
  );
  expect(Object.keys(files)).toEqual(expect.arrayContaining(["n.ts", "n-types.tsx"]));
});

test("a module still loads if its import has only type specifiers", async () => {
  await expectMigrated(
    {
      "one.ts": 'export namespace Kinds { export type A = 1; }\nconsole.log("loaded");\n',
      "main.ts": 'import { type Kinds, type Kinds as K } from "./one.js";\nconsole.log(1 satisfies Kinds.A & K.A);\n',
    },
    { kind: "esm", compilerOptions: { verbatimModuleSyntax: true } },
  );
});

test("an unwrapped variable keeps a union that another file declares", async () => {
  const files = await expectMigrated({
    "mode.ts": 'export type Mode = "a" | "b";\n',
    "main.ts":
      'import type { Mode } from "./mode";\nnamespace N {\n  export const v: Mode = "a";\n}\nconsole.log(N.v === "b");\n',
  });
  expect(files["main.ts"]).toContain('const v: Mode = "a" as Mode;');
});

test("a private constant keeps the name that it shares with an exported type", async () => {
  const files = await expectMigrated({
    "one.ts": `export namespace Rows {
  const Row = { id: 1 };
  export type Row = typeof Row;
  export const first = (): Row => Row;
}
`,
    "main.ts": 'import { Rows } from "./one";\nconst row: Rows.Row = Rows.first();\nconsole.log(row);\n',
  });
  expect(files["one.ts"]).toContain("const Row = { id: 1 };\nexport type Row = typeof Row;");
});

test("a type alias is blocked if it adds a key to an enumerated namespace", async () => {
  const code = `namespace Kinds { export interface Shape {} }
namespace Kit {
  export const size = 1;
  export namespace Inner { export import Shape = Kinds.Shape; }
}
console.log(Object.keys(Kit));
export {};
`;
  const root = createTestProject({ "main.ts": code });
  const before = compileAndRun(root);
  const { declined } = await migrateProject(root, ["--rule", "no-import-alias"]);
  expect(declined).toContainEqual(expect.stringMatching(/no longer exist at run time/));
  expect(compileAndRun(root)).toEqual(before);
});

test("an existing unused variable is not a new error after planning resolves its name", async () => {
  const root = createTestProject(
    {
      "one.ts": "export namespace Kit { export const size = 1; }\n",
      "main.ts": `import { Kit as Tools } from "./one";
namespace Own {
  let Kit = 1;
  Kit = 2;
  export const size = Tools.size;
}
console.log(Own.size);
`,
    },
    { compilerOptions: { noUnusedLocals: true } },
  );
  expect((await migrateProject(root)).declined).toEqual([]);
});

test("an importer's alias does not resolve to a shadowed variable after conversion to an object", async () => {
  await expectMigrated({
    "one.ts": 'export namespace Kit {\n  export type Mode = 1;\n  export const Mode = "own";\n}\n',
    "main.ts": `import * as one from "./one";
const mode = "outer";
namespace Own {
  import mode = one.Kit.Mode;
  export const read = () => mode;
}
console.log(mode, Own.read(), Object.keys(one.Kit), Object.keys(Own));
`,
  });
});

test.each(['Kit["peek"]()', "box.peek()", "box.read()"])(
  "an early read is detected through the call %s",
  async (call) => {
    const main = `namespace Own {
  namespace Kit { export function peek() { return size.toFixed(); } }
  const box = { read, get peek() { return read; } };
  function read() { return size.toFixed(); }
  try { ${call}; } catch (error) { console.log((error as Error).name); }
  export const size = 1;
}
console.log(Own.size);
export {};
`;
    await expectMigrated({ "main.ts": main }, { declined: [/may read `size` before/] });
  },
);

test("a re-export starts on a new line if the namespace ended with an alias of itself", async () => {
  const files = await expectMigrated(
    {
      "kit.ts": "export namespace Kit {\n  export const n = 1\n  import self = Kit\n}\n",
      "main.ts": 'import { Kit } from "./kit"\nconsole.log(Kit.n)\n',
    },
    { args: ["--in-place"] },
  );
  expect(files["kit.ts"]).toBe('export const n = 1\n\nexport * as Kit from "./kit"\n');
});

test("removing an alias before a closing brace leaves no trailing whitespace", async () => {
  const main = "export {}\nnamespace N { namespace M { interface I {} import self = N; } console.log(1) }\n";
  expect((await expectMigrated({ "main.ts": main }))["main.ts"]).not.toMatch(/ $/m);
});
