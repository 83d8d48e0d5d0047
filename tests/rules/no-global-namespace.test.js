import { testRule } from "../support/rule-tester.js";

const NAMESPACE = "namespace A { export const x = 1; }";
const MARKED = NAMESPACE.replace("A", "«A»");
const JSX = "\nconst view = <p />;";

testRule("no-global-namespace", {
  defaults: { errors: "global" },
  valid: {
    ambient: "declare namespace A { const x: 1; }",
    "a declaration file": { file: "a.d.ts", code: "declare namespace A {}" },
    "a module by an export": `${NAMESPACE}\nexport {};`,
    "a module by import = require": `import b = require("b");\n${NAMESPACE}`,
    "a module by export =": `${NAMESPACE}\nexport = A;`,
    "a module by export import": `${NAMESPACE}\nexport import x = A.x;`,
    "a module by import.meta": `${NAMESPACE}\nfunction url() { return import.meta; }`,
    "a module by its name": { file: "a.cts", code: NAMESPACE },
    "a module by moduleDetection": { compilerOptions: { moduleDetection: "force" }, code: NAMESPACE },
    "a module by nodenext": { kind: "esm", code: NAMESPACE },
    "a module by JSX": { file: "a.tsx", compilerOptions: { jsx: "react-jsx" }, code: NAMESPACE + JSX },
    "a module by an extended tsconfig": {
      files: {
        "tsconfig.json": '{ "extends": "./base.json" }',
        "base.json": '{ "compilerOptions": { "moduleDetection": "force" } }',
      },
      code: NAMESPACE,
    },
    "a module by a referenced tsconfig": {
      files: {
        "tsconfig.json": '{ "files": [], "references": [{ "path": "./app.json" }] }',
        "app.json": '{ "compilerOptions": { "moduleDetection": "force" } }',
      },
      code: NAMESPACE,
    },
  },
  invalid: {
    "each outermost block": {
      code: "namespace «A.B» { namespace C {} }\nnamespace «A» { export type T = 1; }",
      errors: ["A.B", "A"].map((name) => ({ messageId: "global", data: { name } })),
    },
    "only what the compiler cannot erase when the option is set": {
      options: { erasable: true },
      code: "namespace T { export type A = 1; }\nnamespace «A» { namespace «B» { let x; } namespace C {} }",
    },
    "aliases and import() make no module": `${MARKED}\nimport x = A.x;\nimport("b");`,
    "JSX makes none under the classic runtime": {
      file: "a.tsx",
      compilerOptions: { jsx: "react" },
      code: MARKED + JSX,
    },
    "legacy detection": { kind: "esm", compilerOptions: { moduleDetection: "legacy" }, code: MARKED },
    "without a tsconfig, syntax decides": { kind: "esm", without: ["tsconfig.json"], code: MARKED },
  },
});
