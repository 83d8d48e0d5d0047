import { testRule, generateLines, toWindowsText } from "../support/rule-tester.js";

const formatReference = (path) => `/// <reference path="${path}" />`;
const createTsconfig = (order) =>
  JSON.stringify({
    compilerOptions: {
      module: "none",
      moduleResolution: "classic",
      outFile: "out.js",
      ignoreDeprecations: "6.0",
      lib: ["es2022"],
      types: [],
    },
    ...order,
  });
const UTIL = `
  namespace Shop {
    export function twice(n: number) { return n * 2; }
    export class Base { size = 6; }
    export namespace Base { export interface Options {} }
    export interface Line { count: number }
    export const enum Flag { On = 1 }
    export enum Colour { Red = 6 }
    export namespace Tax { export const rate = 6; }
    export let limit = 1, blank: number;
    const hidden = 1;
  }
  function hoisted() { return 6; }
  const table = [6];
  function lookUp() { return table[0]; }
  function indirect() { return lookUp(); }`;

/** A case that throws in the original load order and prints 6 after the fix. */
const createFixCase = (code) => ({
  code,
  broken: true,
  prints: "6",
  output: `${formatReference("./util.ts")}\n${code.replace(/[«»]/g, "")}`,
});
const createCycleError = (name, path, ...files) => ({
  messageId: "cycle",
  data: { name, path, cycle: files.join(" → ") },
});

testRule("no-missing-reference", {
  defaults: { kind: "scripts", files: { "util.ts": UTIL }, errors: "missing" },
  valid: {
    "a direct reference": `${formatReference("util")}\nShop.twice(1);`,
    "a chain of references": {
      files: { "mid.ts": formatReference("util.ts") },
      code: `${formatReference("mid.ts")}\nShop.twice(1);`,
    },
    "the order of files": {
      files: { "tsconfig.json": createTsconfig({ files: ["util.ts", "main.ts"] }) },
      code: "Shop.twice(1);",
    },
    "a listed file comes before included ones": {
      files: { "tsconfig.json": createTsconfig({ files: ["util.ts"], include: ["*.ts"] }) },
      code: "Shop.twice(1);",
    },
    "a file of references that include names first": {
      files: {
        "tsconfig.json": createTsconfig({ include: ["order.ts", "*.ts"] }),
        "order.ts": `${formatReference("util.ts")}\n${formatReference("main.ts")}`,
      },
      code: "Shop.twice(1);",
    },
    "types and const enums": `
      let a: Shop.Line, b: typeof Shop.twice, c = Shop.Flag.On;
      interface I extends Shop.Base {}
      class C implements Shop.Base { size = 1; }
      declare class D extends Shop.Base {}`,
    "aliases of types": "import Line = Shop.Line;\nimport Options = Shop.Base.Options;",
    "an alias that is only used as a type": "namespace App { import Base = Shop.Base; let base: Base; }",
    "enum members that the compiler evaluates": "enum Mine { A = Shop.Colour.Red, B = ~Shop.Colour.Red | 1 }",
    "code that runs later": `
      const later = () => Shop.twice(1);
      class C { size = Shop.twice(1); static make() { return new Shop.Base(); } }
      (function* () { Shop.twice(1); })();
      (async () => { await 0; Shop.twice(1); })();`,
    "a function that the bundle hoists, and that needs nothing else": "hoisted();",
    "an assignment that is not overwritten": "namespace Shop { export const own = 1; blank = 2; Shop.blank = 3; }",
    "a test for existence": 'if (typeof Shop !== "undefined") Shop.twice(1);',
    "a local of the same name": "namespace Shop { const twice = 1; twice; { const table = 1; table; } }",
    "unexported members of another block": "declare const hidden: 1;\nnamespace Shop { hidden; }",
    "ambient values": { files: { "host.d.ts": "declare namespace Host { const x: 1; }" }, code: "Host.x;" },
    "the host's part of a namespace that a script adds to": {
      files: { "x.ts": "namespace Intl { export const extra = 1; }" },
      code: "new Intl.Collator();",
    },
    "a module's names are not globals": { files: { "x.ts": "const own = 1;\nexport {};" }, code: "own;" },
    "in a module": "Shop.twice(1);\nexport {};",
    "without a tsconfig": { without: ["tsconfig.json"], code: "Shop.twice(1);" },
  },
  invalid: {
    "at the top level": {
      ...createFixCase("console.log(«Shop.twice»(3));"),
      errors: { messageId: "missing", data: { name: "Shop.twice", path: "./util.ts" } },
    },
    "in a namespace, by its short name": createFixCase("namespace Shop.Inner { console.log(«Tax.rate»); }"),
    "in extends": createFixCase("class C extends «Shop.Base» {}\nconsole.log(new C().size);"),
    "in a static initialiser": createFixCase("class C { static n = «Shop.Colour».Red; }\nconsole.log(C.n);"),
    "in a function that is called at once": createFixCase("(function () { console.log(«table»[0]); }).call(null);"),
    "in a function that is called by name": createFixCase("function run() { console.log(«Shop.twice»(3)); }\nrun();"),
    "in a constructor that runs": createFixCase("class C { n = «Shop.twice»(3); }\nconsole.log(new C().n);"),
    "in an enum member that is computed": createFixCase("enum E { A = «Shop.twice»(3) }\nconsole.log(E.A);"),
    "in an alias": createFixCase("import rate = «Shop.Tax.rate»;\nconsole.log(rate);"),
    "through an alias of a namespace that has begun": createFixCase(
      "namespace Shop { export const own = 1; }\nimport S = Shop;\nconsole.log(«S.twice»(3));",
    ),
    "a hoisted function whose prototype its file fills": {
      ...createFixCase("console.log(«Old».prototype.size());"),
      files: { "util.ts": "function Old() {}\nOld.prototype.size = () => 6;" },
    },
    "in an assignment to a member": createFixCase("«Shop».blank = 6;\nconsole.log(Shop.blank);"),
    "an assignment that an initialiser overwrites": {
      ...createFixCase("namespace Shop { «limit» = 6; }\n(async () => { await 0; console.log(Shop.limit); })();"),
      errors: "overwritten",
    },
    "an overwritten assignment through a dotted name": {
      ...createFixCase("namespace Shop { «Shop.limit» = 6; }\n(async () => { await 0; console.log(Shop.limit); })();"),
      errors: "overwritten",
    },
    "a hoisted function that needs its file's variables": createFixCase("console.log(«indirect»());"),
    "an order that is only alphabetical": {
      files: { "a.ts": "const early = 1;" },
      code: "console.log(«early»);",
      output: `${formatReference("./a.ts")}\nconsole.log(early);`,
    },
    "files in the wrong order": {
      ...createFixCase("console.log(«Shop.twice»(3));"),
      files: { "tsconfig.json": createTsconfig({ files: ["console.d.ts", "main.ts", "util.ts"] }) },
    },
    "functions are not hoisted across script tags": {
      kind: "commonjs",
      file: "page.ts",
      code: "«hoisted»();",
      output: `${formatReference("./util.ts")}\nhoisted();`,
    },
    "the directive is written like the others": {
      code: toWindowsText("// Copyright\n/// <reference path='console.d.ts' />\n\nconsole.log(«table»[0]);\n"),
      broken: true,
      prints: "6",
      output: toWindowsText(
        "// Copyright\n/// <reference path='console.d.ts' />\n/// <reference path='util.ts' />\n\nconsole.log(table[0]);\n",
      ),
    },
    "many files at once, one of them suppressed": {
      files: Object.fromEntries([..."abcdefghijkl"].map((name, n) => [`${name}.ts`, `const v${n} = ${n};`])),
      code: `${generateLines(11, (n) => `console.log(«v${n}»);`)}\nv11; // eslint-disable-line`,
      output: [
        generateLines(11, (n) => formatReference(`./${"abcdefghijk"[n]}.ts`)),
        generateLines(11, (n) => `console.log(v${n});`),
        "v11; // eslint-disable-line",
      ].join("\n"),
    },
    "a reference would close a cycle": {
      files: { "x.ts": `${formatReference("y.ts")}\nconst x = 1;`, "y.ts": formatReference("main.ts") },
      code: "«x»;",
      errors: createCycleError("x", "./x.ts", "./main.ts", "./x.ts", "./y.ts", "./main.ts"),
    },
    "a reference that a cycle makes ineffective": {
      files: { "a.ts": `${formatReference("main.ts")}\nconst a = 1;` },
      code: `${formatReference("a.ts")}\n«a»;`,
      errors: "cycle",
    },
    "the other file depends on this one without a reference": {
      files: { "x.ts": "namespace App { export class Dot extends Shape {} }" },
      code: "namespace App { export class Shape {} if (Date.now() < 0) new «Dot»(); }",
      errors: createCycleError("App.Dot", "./x.ts", "./main.ts", "./x.ts", "./main.ts"),
    },
    "the other file needs this one in a function that it calls": {
      files: { "x.ts": "function read() { return own; }\nconst x = read();" },
      code: "const own = 1;\nif (Date.now() < 0) «x»;",
      errors: "cycle",
    },
    "the other file only needs this one later": {
      ...createFixCase("const own = 1;\nconsole.log(«x»);"),
      files: { "util.ts": "const x = 6, later = () => own;\nclass C { n = own; m() { return own; } }" },
    },
    "two other files that need each other keep their order": {
      files: {
        "util.ts": "namespace App { export const x = [1]; if (Date.now() < 0) y; }",
        "y.ts": "namespace App { export const y: number = App.x.length; }",
      },
      code: "(() => Date.now() < 0 && «App.x»)();",
      broken: true,
      output: `${formatReference("./util.ts")}\n(() => Date.now() < 0 && App.x)();`,
    },
    "the other file would move before its dependency": {
      files: { "next.ts": "const next = [6];", "util.ts": "const x = next[0];" },
      code: "(() => Date.now() < 0 && «x»)();",
      broken: true,
      output: `${formatReference("./next.ts")}\n${formatReference("./util.ts")}\n(() => Date.now() < 0 && x)();`,
    },
  },
});
