import { testRule, generateLines, toWindowsText } from "../support/rule-tester.js";

testRule("prefer-namespace-keyword", {
  defaults: { errors: "moduleKeyword", broken: true },
  valid: {
    "the right keyword": "namespace A.B { export const x = 1; }",
    "an ambient module": { file: "a.d.ts", code: 'declare module "kit" {}\ndeclare module "*.css";' },
    "a global augmentation": "export {};\ndeclare global { const x: 1; }",
    "a variable called module": "declare const module: { exports: 1 };\nmodule\nA\n{}",
  },
  invalid: {
    "a plain namespace": {
      code: "«module» A { console.log(1); }",
      errors: { messageId: "moduleKeyword", data: { name: "A" } },
      output: "namespace A { console.log(1); }",
    },
    "dotted, exported, nested, and beside comments": {
      code: "export /* module */ «module» /* module */ A.B { export «module» module {} }",
      output: "export /* module */ namespace /* module */ A.B { export namespace module {} }",
    },
    "in a declaration file": {
      file: "a.d.ts",
      code: toWindowsText('declare «module» A {}\ndeclare module "kit" {\n  «module» B {}\n}\n'),
      output: toWindowsText('declare namespace A {}\ndeclare module "kit" {\n  namespace B {}\n}\n'),
    },
    "many, one of them suppressed": {
      code: `module Off {} // eslint-disable-line\n${generateLines(30, (n) => `«module» A${n} {}`)}`,
      output: `module Off {} // eslint-disable-line\n${generateLines(30, (n) => `namespace A${n} {}`)}`,
    },
  },
});
