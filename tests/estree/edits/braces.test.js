import { testFix } from "./support.js";

testFix(
  "statements without semicolons remain separate",
  `
    const x = 1
    namespace N {
      [1].forEach(log)
      export const a = x
    }
    (() => log(N.a))()
    namespace M { export let i = 1 }
    ++M.i
    class C { static a = x
      static *g() { yield 1 }
      static b = x }
    [C.a, C.b].forEach(log)
    log(C.g().next().value)
  `,
  `
    const x = 1
    ;[1].forEach(log)
    const a = x
    ;(() => log(a))()
    let i = 1
    ;++i
    let cA = x
    function* g() { yield 1 }
    let b = x
    ;[cA, b].forEach(log)
    log(g().next().value)
  `,
);

testFix(
  "blocks on one line",
  `
    if (1) log(1); namespace A { export const a = 1; export const b = 2 } namespace B { export const c = 3 } log(A.a, A.b, B.c);
  `,
  `
    if (1) log(1); const a = 1; const b = 2
    const c = 3
    log(a, b, c);
  `,
);

testFix(
  "braces on their own lines, and a template whose indentation is significant",
  `
    namespace A
    {
        export namespace B
        {
            export function f()
            {
                return \`a
        b\`;
            }
        }

    }


    log(A.B.f());
  `,
  `
    function f()
    {
        return \`a
        b\`;
    }

    log(f());
  `,
);

testFix(
  "an empty namespace leaves no blank line",
  `
    namespace A.B {}

    log(1);

    namespace C {
    }

    log(2);
  `,
  `
    log(1);

    log(2);
  `,
);

testFix(
  "the comment of a removed namespace is followed by a line break",
  `
    namespace /* one */ C {}
    namespace /* two */ D { import d = D; }
    log(1);
  `,
  `
    /* one */
    /* two */
    log(1);
  `,
);

testFix(
  "an alias at the end of a line leaves no space",
  `
    namespace D { export interface B {} import b = D.B; }
  `,
  `
    interface B {}
  `,
);

testFix(
  "a namespace that contains only an alias leaves no blank line",
  `
    namespace C { import d = C; }
    log(1);
  `,
  `
    log(1);
  `,
);

testFix(
  "an alias at the top of a body leaves no blank line",
  `
    const b = 1;

    namespace C {
      import d = N;

      export namespace N {}

      log(b);
    }
  `,
  `
    const b = 1;

    log(b);
  `,
);

testFix(
  "the comment in a removed alias stays",
  `
    namespace C {
      export enum E { X }
    }
    import /* one */ h = C;
    import e = // two
      C.E;
    namespace N.M { import d /* three */ = M; }
    log(h.E.X, e.X);
  `,
  `
    enum E { X }
    /* one */
    // two
    /* three */
    log(E.X, E.X);
  `,
);

testFix(
  "comments in the head and in a dotted name stay",
  `
    namespace /* one */ N // two
    {
      export /* three */ const a = 1;
    }
    function f() {
      return N // four
        .a;
    }
    log(f());
  `,
  `
    /* one */ // two
    /* three */ const a = 1;
    function f() {
      return a /* four */;
    }
    log(f());
  `,
);

testFix(
  "the comment in the head of an empty block ends its line",
  `
    namespace /* one */ N { }
    namespace /* two */ M { } log(1);
  `,
  `
    /* one */
    /* two */
    log(1);
  `,
);

testFix(
  "a static block does not become the body of the preceding statement",
  `
    let a, b
    ;({ a } = { a: 1 })
    class C {
      static { log(a) }
      static c = ({ b } = { b: 2 })
      static { log(b) }
    }
    log(C.c)
  `,
  `
    let a, b
    ;({ a } = { a: 1 })
    ;{ log(a) }
    let c = ({ b } = { b: 2 })
    ;{ log(b) }
    log(c)
  `,
);

testFix(
  "a block does not become the body of a declared function",
  `
    declare function f(): void
    class C {
      static { log(1) }
      static c = 2
    }
    declare function g(): string[]
    namespace E {}
    { log(C.c) }
  `,
  `
    declare function f(): void
    ;{ log(1) }
    const c = 2
    declare function g(): string[]
    ;{ log(c) }
  `,
);

testFix(
  "no line break is inserted after a nested block if the rest of its line is removed",
  `
    namespace A { export namespace B { log(1); } namespace C {} }

    log(2);
  `,
  `
    log(1);

    log(2);
  `,
);
