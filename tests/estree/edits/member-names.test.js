import { testBlockedFix, testFix, ALIAS_RULE_OFF } from "./support.js";

testFix(
  "a clash renames the variable, and a repeated key becomes a shorthand",
  `
    namespace N { export const a = 1; export function f() { return 1 } }
    const a = N.a;
    log({ a: N.a, f: N.f }, a);
  `,
  `
    const nA = 1; function f() { return 1 }
    const a = nA;
    log({ a: nA, f }, a);
  `,
);

testFix(
  "parameters and enum members capture",
  `
    namespace N { export const size = 1; }
    function f(size: number) { return size + N.size }
    class K { constructor(private size = N.size) { log(this.size) } }
    log(f(1), new K());
    enum E { size = N.size }
    enum F { "size" = 3, b = N.size + 1 }
    log(E.size, F.b);
  `,
  `
    const nSize = 1;
    function f(size: number) { return size + nSize }
    class K { constructor(private size = nSize) { log(this.size) } }
    log(f(1), new K());
    enum E { size = nSize }
    enum F { "size" = 3, b = nSize + 1 }
    log(E.size, F.b);
  `,
);

testFix(
  "the names of function and class expressions capture",
  `
    namespace N { export const g = 1; }
    log((function g() { return N.g })(), new (class g { v = N.g })().v);
  `,
  `
    const nG = 1;
    log((function g() { return nG })(), new (class g { v = nG })().v);
  `,
);

testFix(
  "inferred and mapped type parameters capture",
  `
    namespace N { export type T = string; export type K = 1 }
    type X<A> = A extends (infer T)[] ? N.T : never;
    type M = { [K in "a"]: N.K };
    log("a" satisfies X<1[]>, { a: 1 } satisfies M);
  `,
  `
    type NT = string; type NK = 1
    type X<A> = A extends (infer T)[] ? NT : never;
    type M = { [K in "a"]: NK };
    log("a" satisfies X<1[]>, { a: 1 } satisfies M);
  `,
);

testFix(
  "a global that the file uses keeps its name",
  `
    namespace N { export interface Event { own: 1 } export const name = 1 }
    declare global { interface Foo { e: N.Event; g: Event } }
    log(N.name, { e: { own: 1 }, g: { t0: 1 } } satisfies Foo);
  `,
  `
    interface NEvent { own: 1 } const name = 1
    declare global { interface Foo { e: NEvent; g: Event } }
    log(name, { e: { own: 1 }, g: { t0: 1 } } satisfies Foo);
  `,
);

testFix(
  "an augmentation may capture any name",
  `
    import { b } from "./b";
    namespace N { export interface Opt { own: 1 } }
    declare module "./b" { interface Foo { e: N.Opt } }
    log({ e: { own: 1 } } satisfies import("./b").Foo, b);
  `,
  `
    import { b } from "./b";
    interface NOpt { own: 1 }
    declare module "./b" { interface Foo { e: NOpt } }
    log({ e: { own: 1 } } satisfies import("./b").Foo, b);
  `,
  { others: { "b.ts": "export interface Foo {} export interface Opt { other: 1 } export const b = 1;\n" } },
);

testFix(
  "repeated blocks merge their exports and keep their locals separate",
  `
    namespace N { export interface I { a: 1 } }
    namespace N { export interface I { b: 1 } interface L { c: 1 } log({ c: 1 } satisfies L) }
    namespace N { interface L { d: 1 } log({ d: 1 } satisfies L); export enum E { A } }
    namespace N { export enum E { B = 2 } }
    log({ a: 1, b: 1 } satisfies N.I, N.E.B);
  `,
  `
    interface I { a: 1 }
    interface I { b: 1 } interface L { c: 1 } log({ c: 1 } satisfies L)
    interface NL { d: 1 } log({ d: 1 } satisfies NL); enum E { A }
    enum E { B = 2 }
    log({ a: 1, b: 1 } satisfies I, E.B);
  `,
);

testFix(
  "a var in a nested statement is a member too",
  `
    namespace N { export const a = 1; var v: number = 1; var v: number; for (var i = 0; i < 1; i++) log(i, v) }
    for (var i = 5; i < 6; i++) log(i, N.a);
  `,
  `
    const a = 1; var v: number = 1; var v: number; for (var nI = 0; nI < 1; nI++) log(nI, v)
    for (var i = 5; i < 6; i++) log(i, a);
  `,
);

testFix(
  "a class inside another's method",
  `
    class A {
      static f() {
        class B { static v = 1; }
        return B.v + A.v;
      }
      static v = 5;
    }
    log(A.f());
  `,
  `
    function f() {
      const bV = 1;
      return bV + v;
    }
    const v = 5;
    log(f());
  `,
);

testFix(
  "a static block's local captures",
  `
    class C { static a = 1; static { const a = 2; log(a, C.a); function g() {} } }
  `,
  `
    const cA = 1; { const a = 2; log(a, cA); function g() {} }
  `,
);

testFix(
  "JSDoc links to a renamed member are updated",
  `
    /** The shapes. */
    namespace N {
      /** Area, see {@link N.b} and {@link b}. */
      export function a() { return 1 }

      // section

      export const b = 2; // two
      // trailing
    } // end N
    const b = 1;
    log(N.a(), N.b, b);
  `,
  `
    /** The shapes. */

    /** Area, see {@link nB} and {@link nB}. */
    function a() { return 1 }

    // section

    const nB = 2; // two
    // trailing
    // end N
    const b = 1;
    log(a(), nB, b);
  `,
);

testFix(
  "a function has priority over a variable for a name",
  `
    namespace A {
      export const run = 1;
    }
    namespace B {
      export function run() { return 2; }
    }
    log(A.run, [B.run].length);
  `,
  `
    const aRun = 1;
    function run() { return 2; }
    log(aRun, [run].length);
  `,
);

testFix(
  "a function that is only called is prefixed with the name of its namespace",
  `
    namespace Is {
      export function string(value: unknown) { return typeof value === "string"; }
    }
    log(Is.string(1));
  `,
  `
    function isString(value: unknown) { return typeof value === "string"; }
    log(isString(1));
  `,
);

testFix(
  "a React hook keeps its `use` prefix",
  `
    namespace Dom {
      export function useSize() { return 1; }
      export function render() { return 2; }
    }
    log(Dom.useSize(), Dom.render());
  `,
  `
    function useDomSize() { return 1; }
    function domRender() { return 2; }
    log(useDomSize(), domRender());
  `,
);

testFix(
  "an alias of an alias of an empty namespace is removed with the namespace",
  `
    namespace Outer {
      namespace Empty {}
      import first = Empty;
      import second = first;
      export const one = 1;
    }
    log(Outer.one);
  `,
  `
    const outerOne = 1;
    log(outerOne);
  `,
  { rules: { "ts-modules/no-import-alias": "off" } },
);

testBlockedFix(
  "a function that needs a new name, in a file that reads stack traces",
  "needsNewName",
  `
    const run = (error: { stack?: string }) => error.stack;
    namespace Job {
      export function run() { return 2; }
    }
    log(run({}), Job.run());
  `,
);

testFix(
  "a component keeps a capital letter",
  `
    namespace Ui {
      export const card = () => "card";
    }
    log(<Ui.card>text</Ui.card>);
  `,
  `
    const UiCard = () => "card";
    log(<UiCard>text</UiCard>);
  `,
);

testFix(
  "an interface of the namespace's name is kept",
  `
    interface Point { x: number }
    namespace Point {
      export const origin: Point = { x: 0 };
    }
    log(Point.origin satisfies Point);
  `,
  `
    interface Point { x: number }
    const pointOrigin: Point = { x: 0 };
    log(pointOrigin satisfies Point);
  `,
  { rules: { "ts-modules/no-namespace-in-module": ["error", { allowMerged: false }] } },
);

testBlockedFix(
  "a method that would shadow another",
  "needsNewName",
  `
    class A {
      static f() {
        class B {
          static f() { return 2 }
          static g = 1;
        }
        return [B.f].length + B.g;
      }
      static g = 5;
    }
    log([A.f][0](), A.g);
  `,
);

testFix(
  "a private function whose name is read",
  `
    class N {
      static #f = function () { return 1; };
      static g() { return this.#f.name; }
    }
    log(N.g());
  `,
  `
    const f = function () { return 1; };
    Object.defineProperty(f, "name", { value: "#f" });
    function g() { return f.name; }
    log(g());
  `,
);

testFix(
  "a static function without a name in older output",
  `
    class A {
      static d = function () { return 1; };
    }
    log(A.d.name);
  `,
  `
    const d = function () { return 1; };
    Object.defineProperty(d, "name", { value: "" });
    log(d.name);
  `,
  { options: { target: "es2017" } },
);

testFix(
  "an alias of a type does not shadow a value",
  `
    const b = 1;
    namespace A {
      export interface D { d: 1 }
      import b = A.D;
      log(b, { d: 1 } satisfies b);
    }
  `,
  `
    const b = 1;
    interface D { d: 1 }
    type aB = D;
    log(b, { d: 1 } satisfies aB);
  `,
);

testBlockedFix(
  "an alias into another file that may or may not shadow a value",
  "unsupportedMember",
  `
    import * as m from "./m";
    const b = 1;
    namespace A {
      import b = m.T;
      log(b, 1 satisfies b);
    }
  `,
  { rules: ALIAS_RULE_OFF, others: { "m.ts": "export type T = 1;\n" } },
);

testBlockedFix(
  "a private method whose name is read through a static",
  "needsNewName",
  `
    class C { static #run() {} static run = C.#run; }
    log(C.run.name);
  `,
);

testBlockedFix(
  "a static member that an outer function reads before the class is initialised",
  "readEarly",
  `
    class C { static a = 1; static { try { f(); } catch { log("early"); } } }
    function f() { log(C.a); }
  `,
);

testFix(
  "a type does not share its name with a variable that has a type of its own",
  `
    namespace A {
      type Box = { a: 1 };
      namespace B {
        export interface Box { b: 1 }
      }
      const Box = 1;
      log(Box, { a: 1 } satisfies Box, { b: 1 } satisfies B.Box);
    }
  `,
  `
    type Box = { a: 1 };
    interface BBox { b: 1 }
    const Box = 1;
    log(Box, { a: 1 } satisfies Box, { b: 1 } satisfies BBox);
  `,
);

testBlockedFix(
  "an alias of a namespace that clashes with a static",
  "unknownTarget",
  `
    class M { static Event = () => {}; }
    namespace M {
      export namespace Event {
        import self = Event;
        export const on = false;
        log(self.on === true);
      }
    }
  `,
  { errors: [2300, 2300, 2702] },
);

testFix(
  "a namespace that is referenced where a variable and an imported alias have the same name",
  `
    import { Lib } from "./lib";
    namespace a { export interface A { n: 1 } export const n = 1; }
    namespace N {
      const a = 2;
      namespace C {
        import a = Lib.run;
        log({ n: 1 } satisfies a.A, a());
      }
      log(a);
    }
    log(a.n);
  `,
  `
    import { Lib } from "./lib";
    interface A { n: 1 } const n = 1;
    const nA = 2;
    const cA = Lib.run;
    log({ n: 1 } satisfies A, cA());
    log(nA);
    log(n);
  `,
  { others: { "lib.ts": "export namespace Lib { export const run = () => 3; }\n" } },
);
