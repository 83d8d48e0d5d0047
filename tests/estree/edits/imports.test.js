import { testBlockedFix, testFix, ALIAS_RULE_OFF } from "./support.js";

testFix(
  "late imports move with their comments",
  `
    // The header.

    const a = 1;

    // About b.
    import { b } from "./b"; // Beside b.

    /* About c. */ import "./c"; const z = 2;
    import type { T } from "./b";
    log(a, b, z, 1 as T);
  `,
  `
    // The header.

    // About b.
    import { b } from "./b"; // Beside b.
    /* About c. */ import "./c";
    import type { T } from "./b";

    const a = 1;

    const z = 2;
    log(a, b, z, 1 as T);
  `,
  { others: { "b.ts": 'export const b = 1; export type T = 1; log("b");\n', "c.ts": 'log("c"); export {};\n' } },
);

testFix(
  "imports stay below a licence",
  `
    // Copyright the authors.
    // All rights reserved.
    const a = 1
    import "./c"
    ;[a].forEach(log)
  `,
  `
    // Copyright the authors.
    // All rights reserved.
    import "./c"

    const a = 1
    ;[a].forEach(log)
  `,
  { others: { "c.ts": 'log("c"); export {};\n' } },
);

testFix(
  "an import moves across declarations without side effects",
  `
    class K { p = 1; static { } }
    enum E { A }
    const re = /a/, u = undefined;
    import "./c";
  `,
  `
    import "./c";

    class K { p = 1; static { } }
    enum E { A }
    const re = /a/, u = undefined;
  `,
  { others: { "c.ts": 'log("c"); export {}\n' } },
);

testFix(
  "an ES module's import moves across anything",
  `
    log("main");
    import "./c.js";
  `,
  `
    import "./c.js";

    log("main");
  `,
  { format: "esm", others: { "c.ts": 'log("c"); export {};\n' } },
);

testBlockedFix(
  "an import below a conversion that runs code",
  "crossesEffect",
  `
    const o = { get a() { log("get"); return 1 } };
    const s = \`\${{ toString() { log("str"); return "" } }}\`;
    import "./c";
  `,
  { others: { "c.ts": 'log("c"); export {}\n' } },
);

testFix(
  "a namespace import keeps shorthands and re-exports working",
  `
    import d, { a, b as c, type T, K, check } from "./my-lib";
    class L extends K implements T { p = 1 as const }
    log(check(c));
    export { a };
    log(d, { a, c }, new L());
  `,
  `
    import { a } from "./my-lib";
    import d, * as myLib from "./my-lib";
    class L extends myLib.K implements myLib.T { p = 1 as const }
    log(myLib.check(myLib.b));
    export { a };
    log(d, { a, c: myLib.b }, new L());
  `,
  {
    rules: { "ts-modules/max-named-imports": ["error", { max: 2 }] },
    others: {
      "my-lib.ts":
        "export const a = 1, b = 2; export interface T { p: 1 } export class K {} export default 1;\nexport function check(x: unknown): asserts x {}\n",
    },
  },
);

testFix(
  "functions that use this keep their names",
  `
    import { a, f, g } from "./b";
    log(a, f(), g());
  `,
  `
    import { f, g } from "./b";
    import * as b from "./b";
    log(b.a, f(), g());
  `,
  {
    options: { strict: false },
    rules: { "ts-modules/max-named-imports": ["error", { max: 2 }] },
    others: {
      "b.ts": 'export const a = 1; export const f = function () { return typeof this };\nexport { g } from "./c";\n',
      "c.ts": "export function g() { return typeof this }\n",
    },
  },
);

testFix(
  "an import of types still loads its module under verbatimModuleSyntax",
  `
    import { type A, type B } from "./b.js";
    log(null as A | B | null);
  `,
  `
    import * as b from "./b.js";
    log(null as b.A | b.B | null);
  `,
  {
    format: "esm",
    options: { verbatimModuleSyntax: true },
    rules: { "ts-modules/max-named-imports": ["error", { max: 1 }] },
    others: { "b.ts": 'log("b"); export class A {} export class B {}\n' },
  },
);

testFix(
  "a renamed default import keeps keys and exports",
  `
    import years from "./b";
    export { years as getAge, years };
    log({ years }, years());
  `,
  `
    import getAge from "./b";
    export { getAge, getAge as years };
    log({ years: getAge }, getAge());
  `,
  { others: { "b.ts": "export default function getAge() { return 1 }\n" } },
);

testFix(
  "a global type beside a renamed import of its name",
  `
    import Event from "./b";
    log(Event(), { t0: 1 } satisfies Event);
  `,
  `
    import emit from "./b";
    log(emit(), { t0: 1 } satisfies Event);
  `,
  { others: { "b.ts": "export default function emit() { return 1; }\n" } },
);

testFix(
  "a global value beside an imported type of its name",
  `
    import { Event, a } from "./b";
    log(Event, a, { own: 1 } satisfies Event);
  `,
  `
    import * as b from "./b";
    log(Event, b.a, { own: 1 } satisfies b.Event);
  `,
  {
    rules: { "ts-modules/max-named-imports": ["error", { max: 1 }] },
    others: { "b.ts": "export interface Event { own: 1 } export const a = 1;\n" },
  },
);

testFix(
  "two names for one export remain separate where the compiler narrows them",
  `
    import { state, state as other } from "./b";
    state.on = false;
    log(other.on === true);
  `,
  `
    import { state as other } from "./b";
    import * as b from "./b";
    b.state.on = false;
    log(other.on === true);
  `,
  {
    rules: { "ts-modules/max-named-imports": ["error", { max: 1 }] },
    others: { "b.ts": "export const state = { on: false };\n" },
  },
);

testFix(
  "a namespace that contains only a private alias does not shadow a global value",
  `
    import { type N as Event, a } from "./b";
    log(Event, a);
  `,
  `
    import * as b from "./b";
    log(Event, b.a);
  `,
  {
    rules: { "ts-modules/max-named-imports": ["error", { max: 1 }] },
    others: { "b.ts": "export namespace N { import c = N; }\nexport const a = 1;\n" },
  },
);

testFix(
  "a named import is kept if an alias may shadow only its value",
  `
    import { Kit, size } from "./b";
    export namespace Use { import Kit = size.most; log(Kit, 1 as Kit.Count); }
  `,
  `
    import { Kit } from "./b";
    import * as b from "./b";
    export namespace Use { import Kit = b.size.most; log(Kit, 1 as Kit.Count); }
  `,
  {
    rules: { ...ALIAS_RULE_OFF, "ts-modules/max-named-imports": ["error", { max: 1 }] },
    others: {
      "b.ts": "export namespace Kit { export type Count = 1; }\nexport namespace size { export const most = 9; }\n",
    },
  },
);

testFix(
  "a variable that a test narrows keeps its name",
  `
    import { text, shape, size, most } from "./b";
    log(text && text.length, shape.kind === "box" && shape.side, size, most);
  `,
  `
    import { text, shape } from "./b";
    import * as b from "./b";
    log(text && text.length, shape.kind === "box" && shape.side, b.size, b.most);
  `,
  {
    rules: { "ts-modules/max-named-imports": ["error", { max: 2 }] },
    others: {
      "b.ts": `const text = "a" as string | undefined, size = 1, most = 2;
const shape = { kind: "box", side: 1 } as { kind: "box"; side: number } | { kind: "dot" };
export { text, shape, size, most };
`,
    },
  },
);

testFix(
  "unused imports of the default are removed like other unused names",
  `
    import { a, b, default as first, default as second } from "./kit";
    log(a, b);
  `,
  `
    import * as kit from "./kit";
    log(kit.a, kit.b);
  `,
  {
    options: { noUnusedLocals: true },
    errors: [6133, 6133],
    rules: { "ts-modules/max-named-imports": ["error", { max: 2 }] },
    others: { "kit.ts": "export const a = 1, b = 2;\nexport default 3;\n" },
  },
);

testFix(
  "a block below a moved import does not become the body of the preceding statement",
  `
    let a
    ;({ a } = { a: 1 })
    import "./c.js"
    { log(a) }
  `,
  `
    import "./c.js"

    let a
    ;({ a } = { a: 1 })
    ;{ log(a) }
  `,
  { format: "esm", others: { "c.ts": 'log("c"); export {};\n' } },
);
