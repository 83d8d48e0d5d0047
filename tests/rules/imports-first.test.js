import { testRule, generateLines, toWindowsText } from "../support/rule-tester.js";

const files = {
  "a.ts": 'console.log("a");\nexport const a = 1;\nexport type A = 1;',
  "b.ts": 'console.log("b");\nexport const b = 2;',
};
const createCrossesEffectError = (line, output, prints) => ({
  messageId: "crossesEffect",
  data: { line },
  suggestions: { move: { output, prints } },
});

testRule("imports-first", {
  defaults: { files, errors: "late" },
  valid: {
    "statements that do not end the import section": `
      "use client";
      export * from "./a";
      export type { A } from "./a";
      import a = require("./a");
      export import b = require("./b");
      import alias = a.a;
      import "./b";`,
    "a list that exports imported names": 'import { a } from "./a";\nexport { a, b as c };\nimport { b } from "./b";',
    "aliases anywhere": "run();\nimport a = A.a;\nnamespace N { run(); import b = A.b; }",
    "late re-exports, import() and require()": 'run();\nexport * from "./a";\nimport("./a");\nrequire("./a");',
    "hoisted calls": `
      jest.mock("./a").mock("./b");
      const { spy } = await vi.hoisted(async () => ({}));
      vi.mock("./a");
      import "./a";`,
    "what a mock factory uses, directly or not": `
      type Reply = string;
      const reply: Reply = "sent";
      const mockSend = jest.fn(() => reply);
      mockSend.mockName("send").mockReturnValueOnce("queued");
      function createMailer() { return { send: mockSend }; }
      jest.mock("./a", () => createMailer());
      import "./a";`,
    "a variable of a mock that is hoisted from below": 'class Fake {}\nimport "./b";\nvi.mock("./a", () => Fake);',
    "Nuxt's hoisted macros": 'mockNuxtImport("useUser", () => () => 1);\nimport "./a";',
    "calls listed in allowBefore": {
      options: { allowBefore: ["dotenv.config"] },
      code: 'dotenv.config();\nimport "./a";',
    },
    "each ambient module has its own section": {
      file: "x.d.ts",
      code: 'declare const x: 1;\ndeclare module "x" { import "y"; const x: 1; }',
    },
    "requires at the top": {
      options: { checkRequire: true },
      code: `
        import { createRequire } from "node:module";
        const require = createRequire(url);
        require("a");
        const { b } = require("b"), c = require("c").c, log = require("debug")("x");
        import "./a";
        function f(require) { require("d"); }`,
    },
  },
  invalid: {
    "across side-effect-free declarations, with their comments": {
      code: `
        import { a } from "./a";

        const limit = 1;
        // about b
        «import { b } from "./b";» // beside b
        function f() { return limit; }
        console.log(a, b, f());`,
      output: `
        import { a } from "./a";
        // about b
        import { b } from "./b"; // beside b

        const limit = 1;
        function f() { return limit; }
        console.log(a, b, f());`,
    },
    "below the file's leading comments and directives": {
      code: toWindowsText(
        '#!/usr/bin/env node\n// Copyright\n/// <reference lib="es2022" />\n"use client"\nconst x = 1\n«import "./a"»\n',
      ),
      output: toWindowsText(
        '#!/usr/bin/env node\n// Copyright\n/// <reference lib="es2022" />\n"use client"\nimport "./a"\n\nconst x = 1\n',
      ),
    },
    "between the header and the first statement's comment": {
      code: '/** @license MIT */\n/** About T. */\ntype T = 1;\n«import "./a";»\n',
      output: '/** @license MIT */\nimport "./a";\n\n/** About T. */\ntype T = 1;\n',
    },
    "in order with re-exports": {
      code: 'type T = 1;\nexport * from "./b";\n«import "./a";»\n',
      output: 'export * from "./b";\nimport "./a";\n\ntype T = 1;\n',
    },
    "across side effects, where imports are hoisted": {
      kind: "esm",
      code: 'console.log(1);\n«import "./a.js";»\n',
      output: 'import "./a.js";\n\nconsole.log(1);\n',
    },
    "a type import across side effects": {
      code: 'console.log(1);\n«import type { A } from "./a";»\n',
      output: 'import type { A } from "./a";\n\nconsole.log(1);\n',
    },
    "in an ambient module": {
      file: "x.d.ts",
      code: 'declare module "y" {}\ndeclare module "x" {\n  const x: 1;\n  «import * as y from "y";»\n}',
      output: 'declare module "y" {}\ndeclare module "x" {\n  import * as y from "y";\n\n  const x: 1;\n}',
    },
    "many in one pass": {
      code: `${generateLines(60, (n) => `type T${n} = 1;\n«import { a as a${n} } from "./a";»`)}\n`,
      output: `${generateLines(60, (n) => `import { a as a${n} } from "./a";`)}\n\n${generateLines(60, (n) => `type T${n} = 1;`)}\n`,
    },
    "a suppressed import stays": {
      code: `
        type T = 1;
        «import "./a";»
        // eslint-disable-next-line ts-modules/imports-first -- on purpose
        import "./b";
        «import type { A } from "./a";»
        `,
      output: `
        import "./a";
        import type { A } from "./a";

        type T = 1;
        // eslint-disable-next-line ts-modules/imports-first -- on purpose
        import "./b";
        `,
    },
    "no runtime import moves above a suppressed one": {
      code: 'type T = 1;\nimport "./b"; // eslint-disable-line\n«import "./a";»\n',
      errors: createCrossesEffectError(
        2,
        'import "./a";\n\ntype T = 1;\nimport "./b"; // eslint-disable-line\n',
        "a\nb",
      ),
    },
    "no move across a side effect in CommonJS": {
      code: 'console.log(1);\n«import "./a";»\n',
      errors: createCrossesEffectError(1, 'import "./a";\n\nconsole.log(1);\n', "a\n1"),
    },
    "no move across an export that a cycle reads": {
      files: { "c.ts": 'import { x } from "./main";\nconsole.log(x);' },
      code: 'export const x = 1;\n«import "./c";»\n',
      errors: createCrossesEffectError(1, 'import "./c";\n\nexport const x = 1;\n', "undefined"),
    },
    "the imports above the side effect still move": {
      code: 'type T = 1;\n«import "./a";»\nconsole.log(1);\n«import b = require("./b");»\nb.b;',
      errors: [
        "late",
        createCrossesEffectError(
          3,
          'import "./a";\nimport b = require("./b");\n\ntype T = 1;\nconsole.log(1);\nb.b;',
          "a\nb\n1",
        ),
      ],
      output: 'import "./a";\n\ntype T = 1;\nconsole.log(1);\nimport b = require("./b");\nb.b;',
      remaining: 1,
    },
    "the list of calls replaces the default": {
      file: "x.ts",
      options: { allowBefore: [] },
      files: { "jest.d.ts": "declare const jest: any;" },
      code: 'jest.mock("./a");\n«import "./a";»\n',
      errors: createCrossesEffectError(1, 'import "./a";\n\njest.mock("./a");\n'),
    },
    "a list that exports a local ends the section": {
      code: 'export { f };\n«import "./a";»\nfunction f() {}\n',
      errors: createCrossesEffectError(1, 'import "./a";\n\nexport { f };\nfunction f() {}\n'),
    },
    "no move across a variable that an unlisted mock call reads through a function": {
      files: { "jest.d.ts": "declare const mocker: any;" },
      file: "x.ts",
      code: 'class Fake {}\n«import "./b";»\nmocker.mock("./a", () => make());\nfunction make() { return Fake; }\n',
      errors: createCrossesEffectError(
        1,
        'import "./b";\n\nclass Fake {}\nmocker.mock("./a", () => make());\nfunction make() { return Fake; }\n',
      ),
    },
    ...Object.fromEntries(
      [
        'process.env.MODE = "test";',
        'if (!process.env.CI) process.env["MODE"] ??= "test";',
        "delete process.env.MODE;",
        "(globalThis as any).fetch = stub;",
        'Object.assign(process.env, { MODE: "test" });',
        'process.chdir("..");',
        'import dotenv from "dotenv"; dotenv.config();',
        'import { settings } from "./b.js"; settings.isVerbose = true;',
        'function prepare() { process.env.TZ = "UTC"; } prepare();',
        '(() => { process.env.TZ = "UTC"; })();',
      ].map((setup) => [
        `one report and no fix in an ES module after ${setup}`,
        {
          kind: "esm",
          code: `${setup}\n«import "./a.js";»\nimport "./b.js";\n`,
          errors: { messageId: "followsSetup", data: { line: 1 } },
        },
      ]),
    ),
    "set-up works in CommonJS": {
      file: "x.ts",
      code: '(globalThis as any).mode = 1;\n«import "./a";»\n',
      errors: createCrossesEffectError(1, 'import "./a";\n\n(globalThis as any).mode = 1;\n'),
    },
    "a type import across set-up": {
      kind: "esm",
      code: '(globalThis as any).mode = 1;\n«import type { A } from "./a.js";»\n',
      output: 'import type { A } from "./a.js";\n\n(globalThis as any).mode = 1;\n',
    },
    "a write to a local object is no set-up": {
      kind: "esm",
      code: 'const state = { mode: 0 };\nstate.mode = 1;\n«import "./a.js";»\n',
      output: 'import "./a.js";\n\nconst state = { mode: 0 };\nstate.mode = 1;\n',
    },
    "across a variable that no mock factory reads": {
      files: { "jest.d.ts": "declare const jest: any;" },
      file: "x.ts",
      code: 'jest.mock("./a", () => ({}));\nconst n = 2;\n«import "./b";»\n',
      output: 'jest.mock("./a", () => ({}));\nimport "./b";\n\nconst n = 2;\n',
    },
    "a @ts- comment that covers two statements": {
      code: '// @ts-expect-error\nconst x: 1 = 2; «import "./a";»\n',
      errors: {
        messageId: "sharesSuppression",
        suggestions: { move: 'import "./a";\n\n// @ts-expect-error\nconst x: 1 = 2;\n' },
      },
    },
    "inside a namespace, a function or a block": {
      code: 'namespace N { «import a = require("./a");» }\nfunction f() { «import "./a";» }\n{ «import { b } from "./b";» }',
      errors: "nested",
    },
    "require calls with checkRequire": {
      options: { checkRequire: true },
      code: 'const a = require("a");\nrun();\nconst b = «require("b")»;\nfunction f() { «require("c")»; }',
      errors: "lateRequire",
    },
  },
});
