import { testRule } from "../support/rule-tester.js";

const createDepthError = (path, depth, max = 2) => ({ messageId: "tooDeep", data: { path, depth, max } });

testRule("max-namespace-depth", {
  defaults: { errors: "tooDeep" },
  valid: {
    "two levels": "namespace A { namespace B {} namespace C {} }\nnamespace D.E {}",
    "a higher limit": { options: { max: 3 }, code: "namespace A.B.C {}" },
    "under declare": "declare namespace A { namespace B.C.D {} }",
    "in a declaration file": {
      file: "a.d.ts",
      options: { allowDeclarations: false },
      code: "declare namespace A.B.C {}",
    },
    "ambient modules and global do not count as a level": {
      options: { allowDeclarations: false },
      code: 'declare module "kit" { global { namespace A.B {} } }',
    },
  },
  invalid: {
    "each segment is a level": { code: "namespace «A.B.C.D» {}", errors: createDepthError("A.B.C.D", 4) },
    "only the one that crosses the limit": {
      code: "export namespace A.B { export namespace «C» { namespace D {} } namespace «E.F» {} }",
      errors: [createDepthError("A.B.C", 3), createDepthError("A.B.E.F", 4)],
    },
    "a limit of one": {
      options: { max: 1 },
      code: "namespace A { namespace «B» {} }",
      errors: createDepthError("A.B", 2, 1),
    },
    "declarations when the option is set": {
      options: { allowDeclarations: false },
      code: "declare namespace «A.B.C» {}",
    },
    "declaration files when the option is set": {
      file: "a.d.mts",
      options: { allowDefinitionFiles: false },
      code: "export namespace «A.B.C» {}\ndeclare namespace D.E.F {}",
    },
  },
});
