import { testRule, generateLines, toWindowsText } from "../support/rule-tester.js";

const toModule = (code) => `${code}\nexport {};`;
const createUnwrapCase = (code, output, rest) => ({ ...rest, code: toModule(code), output: toModule(output) });
const createBlockedCase = (messageId, code, rest) => ({ ...rest, code: toModule(code), errors: messageId });
const SHAPES = "export namespace «Shapes» {\n  export const sides = 3;\n}\n";
const UNWRAPPED = "export const sides = 3;\n";
const RE_EXPORTED = `${UNWRAPPED}\nexport * as Shapes from "./shapes.js";\n`;
const withImporter = {
  kind: "esm",
  file: "shapes.ts",
  files: { "main.ts": 'import { Shapes } from "./shapes.js";\nconsole.log(Shapes.sides);' },
};

testRule("no-namespace-in-module", {
  defaults: { errors: "inModule" },
  valid: {
    "in a script": 'namespace A { export const x = import("b"); }\nimport x = A.x;',
    "inside global and ambient modules": {
      options: { allowDeclarations: false },
      code: toModule('declare global { namespace A {} }\ndeclare module "b" { namespace B {} }'),
    },
    merged: toModule(
      ["class N {}", "function N() {}", "enum N {}", "interface N {}", "type N = 1;", "const N = 1;"]
        .map((other, n) => `${other}\nnamespace N { export type T = 1; }`.replaceAll("N", `N${n}`))
        .join("\n"),
    ),
    "behind export =, where CommonJS may have no other export": {
      compilerOptions: { verbatimModuleSyntax: true },
      code: "namespace N { export type T = 1; export const x = 1; }\nexport = N;",
    },
    "behind export =, for the types of a function": {
      options: { allowMerged: false },
      code: "function f() {}\nnamespace f { export interface Options {} }\nexport = f;",
    },
    "types beside their value, under strict too": {
      options: { allowMerged: false },
      code: "export const N = { a: 1 };\nexport namespace N { export type T = 1; }",
    },
    "erasable namespaces": {
      options: { erasable: true },
      code: "export namespace A { export type T = 1; }\nexport namespace B { export const enum E {} }",
    },
    declared: "export declare namespace A { const x: 1; }",
    "in a declaration file": { file: "a.d.cts", code: "export namespace A { const x: 1; }" },
    "without code when the option is set": {
      options: { allowTypeOnly: true },
      code: "export namespace A { export type T = 1; export namespace B { interface I {} } }",
    },
  },
  invalid: {
    "static code that reads a later member by its qualified name": createBlockedCase(
      "readEarly",
      "namespace «Outer.Inner» {\n  export class Early { static size = Outer.Inner.size; }\n  export const size = 1;\n}",
    ),
    "a stray semicolon at the end guards nothing": createUnwrapCase(
      "namespace «N» {\n  namespace M {\n    console.log(1)\n  };\n}\n[1].map(Number)",
      "console.log(1)\n;[1].map(Number)",
    ),
    "a block that would follow parentheses": createUnwrapCase(
      "let a = 0\n;({ a } = { a: 1 })\nnamespace «N» {\n  {\n    console.log(a)\n  }\n}",
      "let a = 0\n;({ a } = { a: 1 })\n;{\n  console.log(a)\n}",
    ),
    "values and types are unwrapped, and a template keeps its indentation": createUnwrapCase(
      "namespace «N» {\n  // about T\n  export type T = string;\n  export const text: T = `a\n  b`;\n}\nconsole.log(N.text as N.T);",
      "// about T\ntype T = string;\nconst text: T = `a\n  b`;\nconsole.log(text as T);",
    ),
    "nested, dotted and repeated blocks": createUnwrapCase(
      "namespace «A.B» {\n  export const x = 1;\n}\nnamespace «A» {\n  export namespace C {\n    export const y = B.x;\n  }\n}\nconsole.log(A.C.y);",
      "const x = 1;\nconst y = x;\nconsole.log(y);",
    ),
    "names that collide, shadow a global or would be captured": createUnwrapCase(
      "const a = 1;\nnamespace «N» {\n  export const a = 2, escape = 3, c = 4;\n}\nconsole.log(a, N.a, escape(''), N.escape, ((c) => c + N.c)(1));",
      "const a = 1;\nconst nA = 2, nEscape = 3, nC = 4;\nconsole.log(a, nA, escape(''), nEscape, ((c) => c + nC)(1));",
    ),
    "a module by its settings, saved on Windows": {
      kind: "esm",
      code: toWindowsText("namespace «N» {\n\texport let n = 1\n}\nconsole.log(++N.n)\n"),
      output: toWindowsText("let n = 1\nconsole.log(++n)\n"),
    },
    "many, one of them suppressed": createUnwrapCase(
      `// eslint-disable-next-line\nnamespace Off { export const x = 1; }\n${generateLines(60, (n) => `namespace «N${n}» {\n  export const x${n} = Off.x;\n}`)}`,
      `// eslint-disable-next-line\nnamespace Off { export const x = 1; }\n${generateLines(60, (n) => `const x${n} = Off.x;`)}`,
    ),
    "a suppressed block keeps the other blocks of its name": {
      code: toModule(
        "namespace N { export const x = 1; } // eslint-disable-line\nnamespace «N» { export const y = x; }",
      ),
    },
    "merged when the option is set": createUnwrapCase(
      "function f() {}\nnamespace «f» { export const x = 1; }\nconsole.log(f.x);",
      "function f() {}\nf.x = 1 as const;\nconsole.log(f.x);",
      { options: { allowMerged: false }, errors: "mergedCode" },
    ),
    "merged, where the compiler rejects it": createUnwrapCase(
      "function f() {}\nnamespace f { export type T = 1; }\nnamespace «f» { export let x: T = 1; }\nconsole.log(f.x);",
      "function f() {}\nnamespace f { export type T = 1; }\nf.x = 1 as f.T;\nconsole.log(f.x);",
      { compilerOptions: { erasableSyntaxOnly: true }, errors: "mergedCode", broken: true },
    ),
    "merged, and behind `export =`: a suggestion": {
      options: { erasable: true },
      code: "function f() {}\nnamespace «f» { export const x = 1; }\nexport = f;",
      errors: {
        messageId: "neededElsewhere",
        suggestions: { erase: "function f() {}\nf.x = 1 as const;\nexport = f;" },
      },
    },
    "a read that narrowing would affect": {
      code: 'namespace «N» { export const m: "a" | "b" = "a"; }\nconsole.log(N.m === "b");\nexport {};',
      errors: {
        messageId: "typeChange",
        suggestions: { unwrapAndCheck: 'const m: "a" | "b" = "a" as "a" | "b";\nconsole.log(m === "b");\nexport {};' },
      },
    },
    "inner namespaces that the compiler rejects too": {
      ...createUnwrapCase(
        "namespace «A» {\n  export namespace «B» {\n    export const x = 1;\n  }\n}\nconsole.log(A.B.x);",
        "const x = 1;\nconsole.log(x);",
      ),
      options: { erasable: true },
      errors: ["inModule", "nested"],
    },
    "beside an interface of its name when the option is set": createUnwrapCase(
      "interface N {}\nnamespace «N» {\n  export const x = 1;\n}\nconsole.log(N.x as N);",
      "interface N {}\nconst x = 1;\nconsole.log(x as N);",
      { options: { allowMerged: false }, errors: "mergedCode" },
    ),
    "a const enum is code": createUnwrapCase("namespace «N» {\n  export const enum E {}\n}", "const enum E {}", {
      options: { allowTypeOnly: true },
    }),

    "a global of a script that a setting makes a module": {
      kind: "esm",
      files: { "b.ts": "N.x;" },
      code: "namespace «N» { export const x = 1; }",
      errors: { messageId: "sharedGlobal", data: { name: "N", global: "N", other: "./b.ts" } },
    },
    "the object is used": {
      ...createBlockedCase("objectUse", "namespace «N» { export const x = 1; }\nObject.keys(N);"),
      errors: { messageId: "objectUse", data: { name: "N", subject: "N", line: 2 } },
    },
    "a member uses this": createBlockedCase(
      "usesThis",
      "namespace «N» { export function f(this: any) { return this.g; } }\nN.f();",
    ),
    "an imported function uses this": {
      files: { "b.ts": "export function g(this: unknown) { return !this; }" },
      code: 'import { g } from "./b";\nnamespace «N» { export const f = g; }\nN.f();',
      errors: "usesThis",
    },
    "a member of an import uses this": {
      files: {
        "b.ts": "function g(this: unknown) { return !this; }\nexport const alias = g, o = { m() { return !this; } };",
      },
      code: 'import { alias, o } from "./b";\nnamespace «A» { export const f = alias; }\nnamespace «B» { export const h = o.m; }\nA.f(), B.h();',
      errors: "usesThis",
    },
    "a function would need a new name": createBlockedCase(
      "needsNewName",
      "const f = 1;\nnamespace «N» { export function f() {} }\nconsole.log(N.f);",
    ),
    "a member is read early": createBlockedCase(
      "readEarly",
      "namespace «N» { const f = () => x; f(); export const x = 1; }",
    ),
    "a member is read early through an import cycle": {
      files: { "b.ts": 'import { read } from "./main";\nexport const ask = () => console.log(read());' },
      code: 'import { ask } from "./b";\nexport function read() { return N.x; }\nnamespace «N» { ask(); export const x = 1; }',
      errors: "readEarly",
    },
    "a function is replaced": createBlockedCase(
      "reassigned",
      "namespace «N» { export function f() {} }\nN.f = () => {};",
    ),
    "a member is never read": createBlockedCase("unused", "namespace «N» { export const x = 1, y = 2; }\nN.x;", {
      compilerOptions: { noUnusedLocals: true },
    }),
    "declared when the option is set": createBlockedCase("ambient", "declare namespace «N» { const x: 1; }", {
      options: { allowDeclarations: false },
    }),
    "in a declaration file when the option is set": {
      file: "a.d.ts",
      options: { allowDefinitionFiles: false },
      code: "export namespace «N» { const x: 1; }",
      errors: "exported",
    },

    "exported: two suggestions": {
      ...withImporter,
      code: SHAPES,
      errors: {
        messageId: "exported",
        suggestions: { unwrapAndReExport: RE_EXPORTED, unwrap: { output: UNWRAPPED, breaks: "TS2305" } },
      },
    },
    "exported: a fix when the option is set": {
      ...withImporter,
      options: { fixExported: true },
      code: SHAPES,
      errors: "exported",
      output: RE_EXPORTED,
    },
    "exported: importers may assign a variable": {
      ...withImporter,
      options: { fixExported: true },
      code: SHAPES.replace("const", "let"),
      errors: {
        messageId: "exported",
        suggestions: {
          unwrapAndReExport: RE_EXPORTED.replace("const", "let"),
          unwrap: { output: UNWRAPPED.replace("const", "let"), breaks: "TS2305" },
        },
      },
    },
    "exported: a member has the name of another export": {
      options: { fixExported: true },
      code: `export const sides = 4;\n${SHAPES}`,
      errors: "exported",
    },
    "exported in a list, or as the module": {
      options: { fixExported: true },
      code: "namespace «A» { export const x = 1; }\nnamespace «B» { export const y = 1; }\nexport { A };\nexport default B;",
      errors: "exported",
    },
  },
});
