import { testBlockedFix, testFix, ALIAS_RULE_OFF } from "./support.js";

testFix(
  "static members keep their types",
  `
    class C {
      static readonly a = 1;
      static b = 2;
      static c?: () => void;
      static d = [1];
      protected static e = { a: 1 };
      static async f<T>(this: void, x: T) { return x }
      static g(): typeof C.b { return this.e.a };
      static s = "x" as const;
      static t = -1;
    }
    log(C.a, C.b, C.c, C.d, C.f, C.g(), C.s, C.t);
  `,
  `
    const a = 1;
    const b = 2 as number;
    let c: (() => void) | undefined;
    const d = [1];
    const e = { a: 1 };
    async function f<T>(this: void, x: T) { return x }
    function g(): typeof b { return e.a };
    const s = "x" as const;
    let t = -1;
    log(a, b, c, d, f, g(), s, t);
  `,
);

testFix(
  "classes inside functions and cases",
  `
    function f(n: number) {
      switch (n) {
        case 1:
          class C { static x = [1].length; static y() { return C.x } }
          return C.y();
      }
      class D {
        static n = 3;
        static z = () => this.n + n;
      }
      return D.z();
    }
    log(f(1), f(2));
  `,
  `
    function f(n: number) {
      switch (n) {
        case 1:
          let x = [1].length; function y() { return x }
          return y();
      }
      const dN = 3;
      const z = () => dN + n;
      return z();
    }
    log(f(1), f(2));
  `,
);

testFix(
  "members that are read satisfy noUnusedLocals",
  `
    namespace N { export interface A { n: A } export const a = 1; export let w = 1; export function f() { return a } export enum E { X } }
    log(N.f(), N.E.X, null as N.A | null); N.w = 2; log(N.w++);
  `,
  `
    interface A { n: A } const a = 1; let w = 1; function f() { return a } enum E { X }
    log(f(), E.X, null as A | null); w = 2; log(w++);
  `,
  { options: { noUnusedLocals: true } },
);

testFix(
  "aliases are removed with the namespace",
  `
    namespace N { export const a = 1; export type T = 1; export const b = 2}
    import a = N.a;
    import T = N.T;
    log(a, 1 as T, 2 as typeof N.b);
  `,
  `
    const a = 1; type T = 1; const b = 2
    log(a, 1 as T, 2 as typeof b);
  `,
  { options: { noUnusedLocals: true } },
);

testFix(
  "declarations can still be emitted",
  `
    namespace N { export const s = Symbol(); export interface I { a: 1 } export class K { p = 1 } export enum E { X } }
    export const v = { [N.s]: 1 }, k = new N.K(), e = N.E.X;
    export function f(): N.I { return { a: 1 } }
  `,
  `
    const s = Symbol(); interface I { a: 1 } class K { p = 1 } enum E { X }
    export const v = { [s]: 1 }, k = new K(), e = E.X;
    export function f(): I { return { a: 1 } }
  `,
  { options: { declaration: true } },
);

testFix(
  "a function with properties",
  `
    namespace N { export function f() { return 1 } f.x = 1; export const g = () => 1 }
    log(N.f.x, N.g());
  `,
  `
    function f() { return 1 } f.x = 1; const g = () => 1
    log(f.x, g());
  `,
);

testFix(
  "functions may refer to members below them",
  `
    namespace N {
      export const a = [1].forEach(() => 1);
      export const first = () => second();
      export const second = () => 2;
    }
    log(N.first());
  `,
  `
    const a = [1].forEach(() => 1);
    const first = () => second();
    const second = () => 2;
    log(first());
  `,
);

testFix(
  "a nested namespace whose object is used is kept",
  `
    namespace A.B {
      export const x = 1;
    }
    namespace A.C { export const y = 2 }
    log(Object.keys(A.B), A.C.y);
  `,
  `
    namespace B {
      export const x = 1;
    }
    const y = 2
    log(Object.keys(B), y);
  `,
);

testFix(
  "a bound function does not depend on its receiver",
  `
    function kind() { return typeof this; }
    namespace N {
      export const f = kind.bind(1);
    }
    log(N.f());
  `,
  `
    function kind() { return typeof this; }
    const f = kind.bind(1);
    log(f());
  `,
  { options: { strict: false }, others: { "more.d.ts": "interface Function { bind(self: unknown): () => string }\n" } },
);

testBlockedFix(
  "this in a destructured method",
  "usesThis",
  `
    namespace N {
      export const k = 1;
      export const { f } = { f() { return typeof this } };
    }
    log(N.f());
  `,
  { options: { strict: false } },
);

testBlockedFix(
  "this in a function that a call returns",
  "usesThis",
  `
    function wrap() { return function () { return typeof this } }
    namespace N { export const f = wrap(); }
    log(N.f());
  `,
  { options: { strict: false } },
);

testBlockedFix(
  "this in a function that is assigned later",
  "usesThis",
  `
    namespace N { export let f = () => "a"; }
    N.f = function () { return typeof this };
    log(N.f());
  `,
  { options: { strict: false } },
);

testBlockedFix(
  "this in a function that a static property holds",
  "usesThis",
  `
    function g() { return typeof this }
    class C { static f = g; }
    log(C.f());
  `,
  { options: { strict: false } },
);

testBlockedFix(
  "this in an imported function",
  "usesThis",
  `
    import { g } from "./b";
    namespace N { export const f = g; }
    log(N.f());
  `,
  { options: { strict: false }, others: { "b.ts": "export function g() { return typeof this }\n" } },
);

testBlockedFix(
  "an early read through a getter",
  "readEarly",
  `
    const o = { get v() { return N.a } };
    namespace N { export const z = 1; export const b: unknown = o.v; export const a = 1; }
    log(N.b);
  `,
);

testBlockedFix(
  "an early read through a method",
  "readEarly",
  `
    class K { m() { return N.a } }
    namespace N { const k = new K(); export const b: unknown = k.m(); export const a = 1; }
    log(N.b);
  `,
);

testBlockedFix(
  "an early read through a stored callback",
  "readEarly",
  `
    let cb = (): unknown => 0;
    namespace N { cb = () => a; export const b: unknown = cb(); export const a = 1; }
    log(N.b);
  `,
);

testBlockedFix(
  "an early read through an import cycle",
  "readEarly",
  `
    import "./b";
    import { call } from "./b";
    namespace N { export const b: unknown = call(); export const a = 1; }
    export function peek() { return N.a }
    log(N.b);
  `,
  { others: { "b.ts": 'import { peek } from "./main";\nexport function call(): unknown { return peek() }\n' } },
);

testBlockedFix(
  "an early read of an inner namespace",
  "readEarly",
  `
    namespace A {
      log(B.c());
      export namespace B {
        export function c() { return 1; }
      }
    }
  `,
  { throws: "ReferenceError" },
);

testBlockedFix(
  "an alias that is read above its statement",
  "readEarly",
  `
    namespace C {
      export const v = 1;
    }
    function f() { return a; }
    log(f());
    import a = C.v;
  `,
);

testBlockedFix(
  "an alias that copies a member before it is initialised",
  "readEarly",
  `
    namespace C {
      export const u = 1;
    }
    import a = C.v;
    namespace C {
      export const v = 2;
    }
    log(a, C.u);
  `,
);

testBlockedFix(
  "an expected error about a private member",
  "errorSuppression",
  `
    class C { private static a = 1; static b = 2 }
    // @ts-expect-error
    log(C.a, C.b);
  `,
);

testBlockedFix(
  "a suppression inside a dotted name",
  "errorSuppression",
  `
    namespace N { export const a = 1; }
    log(N
      // @ts-expect-error
      .a.foo);
  `,
);

testBlockedFix(
  "a suppression above a shared line",
  "errorSuppression",
  `
    namespace N { export const a = 1; }
    // @ts-expect-error
    log(1 satisfies string); namespace M { export const b = 1 } log(M.b satisfies string, N.a);
  `,
);

testBlockedFix(
  "a block whose variable the compiler would export instead of the top-level variable of the same name",
  "exportClash",
  `
    const size = 1;
    namespace Setup {
      { const size = 2; log(size); }
    }
    export { size };
  `,
);

testBlockedFix(
  "an alias between an empty block and the block that instantiates the namespace",
  "readEarly",
  `
    namespace N {}
    import early = N;
    namespace N { export const a = 1; }
    log(early.a);
  `,
  { throws: "TypeError" },
);

testBlockedFix(
  "a private method that loses its receiver under an older target",
  "usesThis",
  `
    class Kit {
      static size = 1;
      static #read() { return this.size; }
      static run() { return Kit.#read!(); }
    }
    log(Kit.run());
  `,
  { options: { target: "es2017" }, throws: "TypeError" },
);

testBlockedFix(
  "a namespace with the name of a re-export, which CommonJS output confuses with it",
  "exportClash",
  `
    export { N } from "./one";
    namespace N { export const a = 1; }
    log(N.a);
  `,
  { format: "commonjs", others: { "one.ts": "export const N = 1;\n" }, throws: "TypeError" },
);

testBlockedFix(
  "an alias of the enclosing namespace, through which types are accessed",
  "noEqual",
  `
    export namespace M {
      export interface B { b: 1 }
      export import self = M;
    }
    import b = M.self.self.B;
    log({ b: 1 } satisfies b);
  `,
);

testFix(
  "a statement that declares several members of a class reads its own variables",
  `
    export class Box { size = 1; }
    export namespace Box { export const w = 2, h = Box.w * 2; }
    log(Box.h);
  `,
  `
    export class Box {
      size = 1;

      static w: typeof w;
      static h: typeof h;
    }
    const w = 2, h = w * 2;
    Box.w = w;
    Box.h = h;
    log(Box.h);
  `,
  { rules: { "ts-modules/no-namespace-in-module": ["error", { allowMerged: false }] } },
);

testBlockedFix(
  "an early read through an object whose method has the name of a type",
  "readEarly",
  `
    namespace M {
      export const Job = { run(): string { return "" + late; } };
      export namespace Job { export type run = 1; }
      export const late: string = M.Job.run();
    }
    log(M.late);
  `,
);

testFix(
  "a function whose name is read through a constant",
  `
    namespace B { export const b = () => 1; }
    const a = B.b;
    log(a.name);
  `,
  `
    const b = () => 1;
    Object.defineProperty(b, "name", { value: "" });
    const a = b;
    log(a.name);
  `,
);

testFix(
  "removing a redundant semicolon keeps the next block's first statement separate",
  `
    namespace A {
      const text = "a"
      log(text)
    };
    namespace B {
      (() => log(1))()
    }
  `,
  `
    const text = "a"
    log(text)
    ;(() => log(1))()
  `,
);

testFix(
  "an alias that only leads to a const enum does not start to load its module",
  `
    import { Kinds } from "./one";
    import K = Kinds;
    log(K.Level.low);
  `,
  `
    import { Kinds } from "./one";
    log(Kinds.Level.low);
  `,
  { others: { "one.ts": "export namespace Kinds { export const n = 1; export const enum Level { low } }\nlog(0);\n" } },
);

testBlockedFix(
  "an alias that has the name of the enclosing namespace",
  "unsupportedMember",
  `
    namespace Kit.Part {
      export const size = 1;
      export import Part = Kit.Part.size;
      log(Object.keys(Kit.Part));
    }
  `,

  { rules: ALIAS_RULE_OFF },
);
