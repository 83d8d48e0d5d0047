import { testRule } from "../support/rule-tester.js";

const STATE = "namespace State { export let count = 0; export const most = 9; export class Box {} }";
const createStaleError = (useOriginal) => ({ messageId: "stale", suggestions: { useOriginal } });

testRule("no-mutable-alias", {
  defaults: { errors: "stale" },
  valid: {
    "constants, classes and namespaces": `${STATE}\nimport most = State.most;\nimport Box = State.Box;\nimport S = State;`,
    "a module": 'import b = require("./b");',
    "only used as a type": `${STATE}\nimport count = State.count;\nlet n: typeof count;`,
    "in ambient code": "declare namespace A { let x: 1; }\ndeclare namespace B { export import x = A.x; }",
    "unresolved targets": "import x = Somewhere.x;",
    "cyclic aliases": "import a = b.x;\nimport b = a.y;",
    "an inner namespace of the same name": `${STATE}\nnamespace App { namespace State { export const count = 1; } import count = State.count; }`,
    "a variable that another module does not export": {
      files: {
        "b.ts": 'export const count = 1;\nexport * from "./c";',
        "c.ts": "let count = 0;\nexport const other = count;",
      },
      code: 'import * as b from "./b";\nimport count = b.count;',
    },
  },
  invalid: {
    "every use is rewritten": {
      code: `${STATE}\n«import count = State.count;»\nState.count++;\nconsole.log(count, { count }.count as typeof count);`,
      errors: {
        data: { name: "count", original: "State.count" },
        ...createStaleError({
          output: `${STATE}\nState.count++;\nconsole.log(State.count, { count: State.count }.count as typeof State.count);`,
          prints: "1 1",
        }),
      },
    },
    "through another alias": {
      code: `${STATE}\nimport S = State;\n«import n = S.count;»\nconsole.log(n);`,
      errors: createStaleError(`${STATE}\nimport S = State;\nconsole.log(S.count);`),
    },
    "from another module": {
      files: { "b.ts": 'export * from "./c";', "c.ts": "export var count = 0;" },
      code: 'import * as b from "./b";\n«import count = b.count;»\nconsole.log(count);',
      errors: createStaleError('import * as b from "./b";\nconsole.log(b.count);'),
    },
    "from an imported namespace": {
      files: { "b.ts": `export ${STATE}` },
      code: 'import { State as S } from "./b";\nexport «import count = S.count;»',
    },
    "from another script": {
      kind: "scripts",
      files: { "a.ts": STATE },
      code: "namespace State.Inner {\n  «import n = State.count;»\n  console.log(n);\n}",
      errors: createStaleError("namespace State.Inner {\n  console.log(State.count);\n}"),
    },
    "no suggestion where the namespace is shadowed": `${STATE}\n«import count = State.count;»\n(State: 1) => count;`,
  },
});
