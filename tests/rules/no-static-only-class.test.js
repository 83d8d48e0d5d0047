import { testRule, generateLines, toWindowsText } from "../support/rule-tester.js";

const toModule = (code) => `${code}\nexport {};`;
const createBlockedCase = (messageId, code) => ({ code: toModule(code), errors: messageId });

testRule("no-static-only-class", {
  defaults: { errors: "staticOnly" },
  valid: {
    "empty, or only a static block": "class A {}\nclass B { static {} }",
    "any instance member": `
      class A { static x = 1; y = 1; }
      class B { static x = 1; constructor(public y: 1) {} }
      abstract class C { static x = 1; abstract run(): void; }
      class D { static x = 1; [key: string]: 1 }
      class E { static x = 1; }
      interface E { y: 1 }`,
    "it extends or implements": "class A extends Error { static x = 1; }\nclass B implements I { static x = 1; }",
    "it is extended": "class A { static x = 1; }\nclass B extends A {}",
    "it is extended through a mixin": "class A { static x = 1; }\nclass B extends logged(timed(A)) {}",
    "it is instantiated": `
      class A { static x = 1; }
      new (A as any)();
      class B { static make() { return new this(); } }
      class C { static one = new C(); }
      namespace N { export class D { static x = 1; } }
      new N.D();`,
    "it is decorated": "@d class A { static x = 1; }\nclass B { @d static x = 1; }\nclass C { static f(@d x) {} }",
    "it is ambient": "declare class A { static x: 1; }",
    "in a declaration file": { file: "a.d.ts", code: "export class A { static x: 1; }" },
  },
  invalid: {
    "members become functions and variables": {
      code: `
        class «Maths» {
          /** The base. */
          static readonly base = 2;
          private static calls = 0;
          static async *each() {}
          static twice(n: number) {
            Maths.calls++;
            return n * this.base;
          }
        }
        console.log(Maths.twice(4), typeof Maths.each);
        export {};`,
      output: `
        /** The base. */
        const base = 2;
        let calls = 0;
        async function* each() {}
        function twice(n: number) {
          calls++;
          return n * base;
        }
        console.log(twice(4), typeof each);
        export {};`,
    },
    "a name that is taken": {
      code: toWindowsText(
        toModule("const rate = 1;\nclass «Tax» {\n\tstatic readonly rate = 2;\n}\nconsole.log(rate, Tax.rate);"),
      ),
      output: toWindowsText(toModule("const rate = 1;\nconst taxRate = 2;\nconsole.log(rate, taxRate);")),
    },
    "inside a function of a script": { code: "function f() { class «A» { static x = 1; } }", errors: "inScript" },
    "many, one of them suppressed": {
      code: toModule(
        `class Off { static x = 1; } // eslint-disable-line\n${generateLines(12, (n) => `class «C${n}» {\n  static f${n}() {}\n}\nC${n}.f${n}();`)}`,
      ),
      output: toModule(
        `class Off { static x = 1; } // eslint-disable-line\n${generateLines(12, (n) => `function f${n}() {}\nf${n}();`)}`,
      ),
    },
    exported: {
      code: "export class «A» { static x = 1; }\nclass «B» { static x = 1; }\nexport { B };\nexport default «class { static x = 1; }»",
      errors: "shared",
    },
    global: { code: "abstract class «A» { static x = 1; }", errors: "shared" },
    "used as a value": createBlockedCase("objectUse", "class «A» { static x = 1; }\nconsole.log(A);"),
    "used as a type": createBlockedCase("objectUse", "class «A» { static x = 1; }\nlet a: A;"),
    "a method that uses this is passed as a value": createBlockedCase(
      "usesThis",
      "class «A» { static x = 1; static f() { return this.x; } }\n[1].map(A.f);",
    ),
    "a var in a static block": createBlockedCase("blockBound", "class «A» { static x = 1; static { var y = 1; } }"),
    "an error that is expected of the class": createBlockedCase(
      "errorSuppression",
      "// @ts-expect-error\nclass «A» {\n  static x = 1;\n}",
    ),
    "a type that would start to evolve": {
      code: toModule("class «A» { static x = null; }\nA.x;"),
      errors: { messageId: "typeChange", suggestions: { unwrapAndCheck: toModule("let x = null;\nx;") } },
    },
    "a static that nothing assigns keeps its wide type as a constant": {
      code: toModule('class «A» { static env = "dev"; }\nconsole.log(A.env === "prod");'),
      output: toModule('const env = "dev" as string;\nconsole.log(env === "prod");'),
    },
    "a static that a condition would narrow keeps its wide type": {
      code: toModule('class «A» { static proxy = ""; }\nif (A.proxy) console.log(A.proxy.length);'),
      output: toModule('const proxy = "" as string;\nif (proxy) console.log(proxy.length);'),
    },
    "a global of a script that a setting makes a module": {
      compilerOptions: { moduleDetection: "force" },
      files: { "b.ts": "A.x;" },
      code: "class «A» { static x = 1; }",
      errors: "sharedGlobal",
    },
    "an accessor": createBlockedCase("unsupportedMember", "class «A» { static get x() { return 1; } }"),
    "merged with a namespace": createBlockedCase(
      "merged",
      "class «A» { static x = 1; }\nnamespace A { export const y = 1; }",
    ),
  },
});
