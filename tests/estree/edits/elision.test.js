import { testBlockedFix, ALIAS_RULE_OFF } from "./support.js";

const others = { "lib.ts": 'log("lib");\nexport const n = 1;\nexport const enum E { A }' };
const settings = { others, rules: ALIAS_RULE_OFF };
const createAliasSource = (rest) => `
    import * as lib from "./lib";
    namespace N {
      export import all = lib;
    }
    ${rest}
    `;

testBlockedFix("an unread alias prevents import elision", "elision", createAliasSource(""), settings);
testBlockedFix(
  "an alias that is read may also prevent import elision",
  "elision",
  createAliasSource("log(N.all.E.A);"),
  settings,
);

for (const read of ["import a = Inner.A;", "const a = Inner.A;"]) {
  testBlockedFix(
    `\`${read}\` above the line that reopens the namespace`,
    "readEarly",
    `
    namespace N {
      export namespace Inner { export enum A { X } }
    }
    namespace N {
      ${read}
      export namespace Inner { export const b = 1; }
      log(a.X);
    }
    `,
    { throws: "ReferenceError" },
  );
}
