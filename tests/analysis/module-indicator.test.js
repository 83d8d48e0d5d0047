import ts from "typescript";
import { expect, test } from "vitest";
import { findFirstModuleIndicator } from "../../src/analysis/summary/module-indicator.ts";

/** Statements with a character that only looks like syntax. */
const createDecoyStatements = (character) => [
  `// ${character}`,
  `/* ${character} */`,
  `x = "\\${character}";`,
  `x = 'a\\\r\n\\${character}';`,
  `x = \`\${{ a: \`\\${character}\` }}\n$\\${character}\`;`,
  `x = /\\${character}/;`,
  `x = /[/${character}]/;`,
  `if (x) /\\${character}/.test(x);`,
  `x = x! / 2; /* ${character}\n*/`,
  `x = (x) / 2 + { a: "/\\${character}" }.a;`,
  `{} /\\/\\/${character}/;`,
];

const PAIRS = [
  ["{", "}"],
  ["`", "`"],
  ['"', '"'],
];

test.each(["export {};", "function f() { import /**/ .meta; }", "`${import.meta}`;"])(
  "detects %s between literals and comments",
  (sign) => {
    const texts = PAIRS.flatMap(([open, close]) =>
      createDecoyStatements(open).flatMap((above) =>
        createDecoyStatements(close).map((below) => `${above}\n  ${sign}\n${below}`),
      ),
    );
    expect(texts.filter((text) => !ts.isExternalModule(ts.createSourceFile("a.ts", text, 99)))).toEqual([]);
    expect(texts.filter((text) => findFirstModuleIndicator(text) === undefined)).toEqual([]);
  },
);

test("an ordinary script needs no parser", () => {
  const text = `/// <reference path="a.ts" />
namespace A {
  import B = C.D;
  export const half = (n: number) => n / 2; // Not rounded.
  export const text = \`\${half(1)}}\`.replace(/["{]/g, "'");
}`;
  expect(findFirstModuleIndicator(text)).toBeUndefined();
});

test.each(["namespace A {\nexport {};", "}\n{ export {}; }", "x = `\nexport {};"])(
  "%j is deferred to the parser",
  (text) => {
    expect(findFirstModuleIndicator(text)).toBeTypeOf("number");
  },
);
