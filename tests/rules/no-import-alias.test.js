import { testRule, toWindowsText } from "../support/rule-tester.js";

const LIB = `export class Box<T = 1> { item?: T; }
export interface Event { own: 1 }
export const enum Flag { On }
export const key = Symbol();
export namespace Types { export type Id = 1; }`;
const IMPORT = 'import * as lib from "./lib";\n';
const createFixCase = (code, output, rest) => ({ code: IMPORT + code, output: IMPORT + output, ...rest });
const createBlockedCase = (errors, code) => ({ code: IMPORT + code, errors });

testRule("no-import-alias", {
  defaults: {
    errors: "alias",
    files: { "lib.ts": LIB, "barrel.ts": 'export * from "./lib";\nexport * as all from "./lib";' },
  },
  valid: {
    "a require": 'import lib = require("./lib");',
    ambient: "declare namespace A { const a: 1; import b = A.a; }",
    "in a declaration file": { file: "a.d.ts", code: `${IMPORT}export import Box = lib.Box;` },
  },
  invalid: {
    "only what is used": createFixCase(
      "«import Box = lib.Box;»\nconsole.log(new Box());",
      "const Box = lib.Box;\nconsole.log(new Box());",
    ),
    "the JSX factory's name in a namespace without code": createFixCase(
      "export namespace N {\n  «import React = lib.Box;»\n  export type T = 1;\n}\nconsole.log(<a />);",
      "export namespace N {\n  export type T = 1;\n}\nconsole.log(<a />);",
      { file: "own.tsx", broken: "JSX is not set up" },
    ),
    "not used at all": createFixCase("«import Box = lib.Box;»\nconsole.log(1);", "console.log(1);"),
    "a type alias does not affect a value of the same name": createFixCase(
      "const Event = 1;\nnamespace N {\n  «import Event = lib.Event;»\n  console.log(Event, { own: 1 } as Event);\n}",
      "const Event = 1;\nnamespace N {\n  type Event = lib.Event;\n  console.log(Event, { own: 1 } as Event);\n}",
    ),
    "a unique symbol": createFixCase(
      "«import key = lib.key;»\nexport const k: typeof lib.key = key;",
      "const key: typeof lib.key = lib.key;\nexport const k: typeof lib.key = key;",
    ),
    "through a barrel, saved on Windows": {
      code: toWindowsText(
        "import { all } from './barrel'\n«export import Types = all.Types»\n«export import Box = all.Box»\n",
      ),
      output: toWindowsText(
        "import { all } from './barrel'\nexport namespace Types {\n  export type Id = all.Types.Id\n}\nexport const Box = all.Box\nexport type Box<T = 1> = all.Box<T>\n",
      ),
    },
    "an unresolved target": {
      files: { "host.d.ts": "declare namespace Host { type List<T> = T[]; }" },
      code: "«import List = Host.List;»\nexport type A = List<1>;",
      errors: { messageId: "unknownTarget", suggestions: { replace: "export type A = Host.List<1>;" } },
    },
    "read above it": createBlockedCase("readEarly", "const read = () => Box;\nread();\n«import Box = lib.Box;»"),
    "the qualified name is shadowed": createBlockedCase(
      "hidden",
      "«import Flag = lib.Flag;»\nexport const on = (lib: 1) => Flag.On + lib;",
    ),
    "a type whose variable shadows a value": {
      ...createBlockedCase("noEqual", "«import Event = lib.Event;»\nconsole.log(Event);"),
      files: { "lib.ts": LIB, "tsconfig.json": '{ "compilerOptions": { "verbatimModuleSyntax": true } }' },
    },
    "an exported value that another file aliases": createFixCase(
      "«export import key = lib.Box;»",
      "export const key = lib.Box;\nexport type key<T = 1> = lib.Box<T>;",
      { file: "own.ts", files: { "lib.ts": LIB, "user.ts": 'import * as own from "./own";\nimport key = own.key;' } },
    ),
    "an exported namespace whose name is in an unrelated alias": createFixCase(
      "«export import Box = lib.Types;»",
      "export namespace Box {\n  export type Id = lib.Types.Id;\n}",
      { files: { "lib.ts": LIB, "user.ts": `${IMPORT}import Crate = lib.Box;` } },
    ),
    "a path through another file's alias of a namespace": {
      files: { "lib.ts": LIB, "alias.ts": `${IMPORT}export import Types = lib.Types;` },
      code: 'import * as alias from "./alias";\n«import Id = alias.Types.Id;»\nexport const id: Id = 1;',
      errors: {
        messageId: "unknownTarget",
        suggestions: {
          replace: 'import * as alias from "./alias";\ntype Id = alias.Types.Id;\nexport const id: Id = 1;',
        },
      },
    },
    "a member that would shadow its own namespace": createBlockedCase(
      "noEqual",
      "namespace N { export namespace N { export class D {} } }\nexport namespace M { «export import b = N;» }",
    ),
    "a static of its name": createBlockedCase(
      "noEqual",
      "class Kit { private static Box = 1; }\nnamespace Kit { «export import Box = lib.Box;» }",
    ),
    "a variable whose narrowed type a constant would inherit": {
      code: 'namespace A { export let mode: "x" | "y" = "x"; }\nA.mode = "x";\n«import mode = A.mode;»\nconsole.log(mode === "y");\nexport {};',
      errors: "unknownTarget",
    },
    "a name that CommonJS output has already": {
      code: "namespace A { export const n = 1; }\n«import exports = A.n;»\nexport const m = 1;\nconsole.log(exports);",
      output: "namespace A { export const n = 1; }\nexport const m = 1;\nconsole.log(A.n);",
      broken: true,
      prints: "1",
    },
    "a const enum inside a namespace with code": {
      ...createBlockedCase("startsLoading", "«import Flag = lib.Kit.Flag;»\nconsole.log(Flag.On);"),
      files: { "lib.ts": "export namespace Kit { export const enum Flag { On } export const size = 1; }" },
    },
    "the last use of its target, under noUnusedLocals": {
      ...createBlockedCase("lastUse", "«import Box = lib.Box;»"),
      compilerOptions: { noUnusedLocals: true },
    },
    "an alias that is assigned": createBlockedCase("noEqual", "«import Box = lib.Box;»\nBox = lib.Box;"),
    "a step in the path of an alias that stays": createBlockedCase(
      "unknownTarget",
      `namespace A.B { export const n = 1; }
namespace A { «export import b = B;» }
// eslint-disable-next-line
import n = A.b.n;`,
    ),
    "an exported const enum": createBlockedCase("noEqual", "«export import Flag = lib.Flag;»"),
    "the only value member of its namespace": createBlockedCase(
      "lastCode",
      "export namespace N { «export import Event = lib.Event;» }",
    ),
  },
});
