import { testBlockedFix, testFix } from "./support.js";

testFix(
  "unions whose uses do not depend on the whole type",
  `
    namespace Private {
      export const debug: boolean = false;
      export let level: "low" | "high" = "low";
      export let current: { a: number } | undefined;
    }
    if (Private.debug) log(Private.level);
    log(Private.current?.a, \`\${Private.level}\`);
    function f() { return Private.level === "high"; }
    log(f());
  `,
  `
    const debug: boolean = false;
    let level: "low" | "high" = "low";
    let current: { a: number } | undefined;
    if (debug) log(level);
    log(current?.a, \`\${level}\`);
    function f() { return level === "high"; }
    log(f());
  `,
);

testFix(
  "a member that is assigned in another function gets a definite assignment assertion",
  `
    namespace N {
      export let x: string;
      export function init() { x = "a"; }
    }
    N.init();
    log(N.x);
    class C { static y: number; static set() { this.y = 1 } }
    C.set(); log(C.y);
  `,
  `
    let x!: string;
    function init() { x = "a"; }
    init();
    log(x);
    let y!: number; function set() { y = 1 }
    set(); log(y);
  `,
);

testFix(
  "an initialised member needs no definite assignment assertion",
  `
    namespace N {
      export var a = 1;
      export let b: number;
      b = 2;
    }
    log(N.a, N.b);
  `,
  `
    var a = 1;
    let b!: number;
    b = 2;
    log(a, b);
  `,
);

testBlockedFix(
  "a condition whose narrowing would apply in a closure",
  "typeChange",
  `
    declare function f(): "a" | "b" | "c";
    namespace N { export const m = ((): "a" | "b" => "a")(); }
    if (N.m === "a") later(() => log(N.m === "b"));
  `,
);

testBlockedFix(
  "a condition whose narrowing would apply after the namespace",
  "typeChange",
  `
    const o = { k: "a" as "a" | "b" };
    namespace N { if (o.k !== "a") throw 1; }
    log(o.k === "b");
  `,
);

testBlockedFix(
  "an assignment that would reset the narrowing outside the namespace",
  "typeChange",
  `
    let x: string | number = "a";
    namespace N { if (Object.keys({}).length) x = 1; }
    log(x.length);
  `,
);

testBlockedFix(
  "a narrowed type that other variables would infer",
  "typeChange",
  `
    namespace N { export const m: "a" | "b" = "a"; }
    let cur = N.m;
    cur = "b";
    const o = { m: N.m };
    o.m = "b";
  `,
);

testBlockedFix(
  "a narrowed type that an array would infer",
  "typeChange",
  `
    class B {
      static f: "x" | "y" = "x";
    }
    log([B.f].includes("y"));
  `,
);

testBlockedFix(
  "two namespaces that are only safe to unwrap alone",
  "typeChange",
  `
    namespace B {
      export let c: N = "x";
      export type N = "x" | "y";
    }
    namespace C {
      export const b = B.c === "y";
    }
  `,
);

testBlockedFix(
  "a closure in another class that would be narrowed by the initialiser",
  "typeChange",
  `
    class M {
      static f: string | number = 1;
    }
    class E {
      static a = function () {
        return typeof M.f === "string" ? M.f.length : M.f.toFixed();
      };
    }
    log(E.a());
  `,
);

testBlockedFix(
  "an assignment to another namespace's member",
  "typeChange",
  `
    namespace D {
      export let h: string | undefined = undefined;
    }
    namespace B {
      export class K {
        static {
          D.h = undefined;
        }
      }
    }
    log(D.h && D.h.length);
  `,
);

testBlockedFix(
  "two access paths that unwrapping the outer level would make identical",
  "typeChange",
  `
    namespace M {
      export namespace N {
        export let c: "x" | "y" = "x";
      }
      N.c = "x";
    }
    log([M.N.c].includes("y"));
  `,
);

testBlockedFix(
  "an enum variable",
  "typeChange",
  `
    enum Level { Low, High }
    namespace N {
      export let level = Level.Low;
    }
    log(N.level === Level.High);
  `,
);

testBlockedFix(
  "an outer variable that is assigned in another function",
  "typeChange",
  `
    let x: string;
    (function set() { x = "a"; }).call(0);
    namespace N {
      log(x);
    }
  `,
);

testBlockedFix(
  "a read above the declaration, which would gain a second error",
  "typeChange",
  `
    namespace B {
      log(f());
    }
    const f = (): string => "a";
  `,
  { errors: [2448], throws: "ReferenceError" },
);

testBlockedFix(
  "an empty array, whose type would evolve",
  "typeChange",
  `
    namespace N {
      export const list = [];
    }
    log(() => N.list.length);
  `,
);

testBlockedFix(
  "a variable that is initialised from a member whose type is an imported union",
  "typeChange",
  `
    import type { Shape } from "./shape";
    namespace Private {
      export const first: Shape = { kind: "dot" };
    }
    let current = Private.first;
    current = { kind: "line" };
    log(current);
  `,
  { others: { "shape.ts": 'export type Shape = { kind: "dot" } | { kind: "line" };\n' } },
);

testFix(
  "a variable gets a definite assignment assertion if a remaining namespace assigns it",
  `
    namespace N {
      export let b: string;
      namespace Inner {
        N.b = "y";
        log(Object.keys(Inner));
      }
      (() => log(N.b))();
    }
  `,
  `
    let b!: string;
    namespace Inner {
      b = "y";
      log(Object.keys(Inner));
    }
    (() => log(b))();
  `,
);

testBlockedFix(
  "an alias of a variable that an assignment has narrowed",
  "unknownTarget",
  `
    export namespace M {
      export let mode: "x" | "y" = "x";
    }
    M.mode = "x";
    import mode = M.mode;
    log(mode === "y");
  `,
);

testBlockedFix(
  "a static property that infers its type from a static block",
  "typeChange",
  `
    class Config {
      static port;
      static { this.port = 8080; }
      static url() { return "localhost:" + this.port; }
    }
    log(Config.url());
  `,
);

testBlockedFix(
  "a JSX tag that references a constant declared later",
  "typeChange",
  `
    namespace N {
      log(<Late></Late>);
      export type T = 1;
    }
    const Late = (): string => "late" + (1 satisfies N.T);
  `,
  { errors: [2448, 2448], throws: "ReferenceError" },
);

testBlockedFix(
  "an assignment whose narrowing would persist after a later namespace",
  "typeChange",
  `
    import { box } from "./lib";
    namespace First { box.mode = "y"; }
    namespace Second { namespace Inner { box.mode = "x"; } }
    log(box.mode !== "x");
    `,
  { others: { "lib.ts": 'export const box: { mode: "x" | "y" } = { mode: "x" };' } },
);
