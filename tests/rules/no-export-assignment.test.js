import { testRule } from "../support/rule-tester.js";

const createSuggestionCase = (code, output) => ({
  code,
  errors: { messageId: "assignment", suggestions: { useDefault: output } },
});

testRule("no-export-assignment", {
  valid: {
    "a default export": "export default 1;",
    "in a declaration file": { file: "a.d.ts", code: "declare const a: 1;\nexport = a;" },
    "in an ambient module": 'declare module "a" { const a: 1; export = a; }',
  },
  invalid: {
    "a value": createSuggestionCase("«export=/* why */1;»", "export default/* why */1;"),
    "a type": createSuggestionCase("interface A {}\n«export = A;»", "interface A {}\nexport type { A as default };"),
    "a named function": createSuggestionCase("«export = function f() {};»", "export default function f() {}"),
    "a function whose name is taken": createSuggestionCase(
      "const f = 1;\n«export = function f() {};»",
      "const f = 1;\nexport default (function f() {});",
    ),
    "a call of a function": createSuggestionCase(
      "«export = function () { return 1; }();»",
      "export default (function () { return 1; }());",
    ),
  },
});
