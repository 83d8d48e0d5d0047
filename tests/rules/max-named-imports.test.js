import { testRule, generateLines, toWindowsText } from "../support/rule-tester.js";

const files = {
  "kit.ts": `
    export const a = 1, b = 2;
    export let count = 0;
    export function bump() { count++; }
    export function self(this: unknown) { return this === undefined; }
    export function check(value: unknown): asserts value is string {}
    export class Box {}
    export interface Shape {}
    export const enum Flag { On = 1 }
    export default 0;`,
};

testRule("max-named-imports", {
  defaults: { files, options: { max: 1 }, errors: "tooMany" },
  valid: {
    "ten names by default": {
      options: undefined,
      code: `import d, { ${generateLines(10, (n) => `a${n},`)} } from "kit";`,
    },
    "each import counts alone": 'import { a } from "./kit";\nimport { b } from "./kit";',
    "re-exports": 'export { a, b } from "./kit";',
  },
  invalid: {
    "eleven names by default": {
      options: undefined,
      code: `«import { ${generateLines(11, (n) => `a as a${n},`)} } from "./kit";»\nconsole.log(a0, a10);`,
      errors: { messageId: "tooMany", data: { count: 11, max: 10 } },
      output: 'import * as kit from "./kit";\nconsole.log(kit.a, kit.a);',
    },
    "an anonymous default does not shadow the global type": {
      files: {
        "text.ts": 'export default "text";',
        "run.ts": "export default function () {}",
        "all.ts": 'export { default as Date } from "./text";\nexport { default as RegExp } from "./run";',
      },
      code: '«import { Date, RegExp } from "./all";»\nexport const run = (a: Date, b: RegExp) => [Date, RegExp];',
      output: 'import * as all from "./all";\nexport const run = (a: Date, b: RegExp) => [all.Date, all.RegExp];',
    },
    "JavaScript runs a name that is declared only as a type": {
      file: "main.js",
      files: {
        "old.d.ts": "export interface Pool {}\nexport const a: 1;",
        "old.js": "export class Pool {}\nexport const a = 1;",
      },
      code: '«import { a, Pool } from "./old.js";»\nconsole.log(a, new Pool());',
      output: 'import * as old from "./old.js";\nconsole.log(old.a, new old.Pool());',
    },
    "every kind of use": {
      code: `
        «import zero, { a, b as two, count, bump, check, Box, type Shape, Flag } from "./kit";»
        class Big extends Box implements Shape { [a]: typeof two = two; }
        bump();
        const text: unknown = "x";
        check(text);
        console.log(zero, { a }, count, Flag.On, text.length, ((a) => a)(5));`,
      output: `
        import zero, * as kit from "./kit";
        class Big extends kit.Box implements kit.Shape { [kit.a]: typeof kit.b = kit.b; }
        kit.bump();
        const text: unknown = "x";
        kit.check(text);
        console.log(zero, { a: kit.a }, kit.count, kit.Flag.On, text.length, ((a) => a)(5));`,
    },
    "types, in the file's style": {
      code: toWindowsText("«import type {\n  Box, // a class\n  Shape\n} from './kit'»\nexport let x: Box | Shape\n"),
      output: toWindowsText("// a class\nimport type * as kit from './kit'\nexport let x: kit.Box | kit.Shape\n"),
    },
    "a name that is taken, even in an inner scope": {
      code: '«import { a, b } from "./kit";»\nconsole.log(((kit) => a + kit)(b));',
      output: 'import * as kitModule from "./kit";\nconsole.log(((kit) => kitModule.a + kit)(kitModule.b));',
    },
    "a file name that is a keyword": {
      files: { "class.ts": files["kit.ts"] },
      code: '«import { a, b } from "./class";»\nconsole.log(a, b);',
      output: 'import * as classModule from "./class";\nconsole.log(classModule.a, classModule.b);',
    },
    "a function whose this would change stays a named import": {
      kind: "esm",
      code: '«import { a, self } from "./kit.js";»\nconsole.log(a, self());',
      output: 'import { self } from "./kit.js";\nimport * as kit from "./kit.js";\nconsole.log(kit.a, self());',
    },
    "a variable or re-exported function that uses this stays a named import": {
      options: { max: 2 },
      files: {
        "all.ts": 'import { self } from "./kit";\nexport { self as one };\nexport * from "./b";',
        "b.ts":
          'export { a, self as two } from "./kit";\nexport const three = function (this: unknown) { return !this; };',
      },
      code: '«import { a, one, three } from "./all";»\n«import { a as b, two, a as c } from "./all";»\nconsole.log(a, one(), two(), three());',
      output:
        'import { one, three } from "./all";\nimport * as all from "./all";\nimport { two } from "./all";\nimport * as allModule from "./all";\nconsole.log(all.a, one(), two(), three());',
    },
    "many, one of them suppressed": {
      code: `import { a, b } from "./kit"; // eslint-disable-line\n${generateLines(12, (n) => `«import { a as a${n}, b as b${n} } from "./kit";»`)}\nconsole.log(a, a0, b11);`,
      output: `import { a, b } from "./kit"; // eslint-disable-line\nimport * as kit from "./kit";\n${generateLines(11, (n) => `import * as kitModule${n ? n + 1 : ""} from "./kit";`)}\nconsole.log(a, kit.a, kitModule11.b);`,
    },
    "an export that cannot be traced keeps a name that a global has too": {
      files: {
        "dates.ts": 'export { Date } from "dates";\nexport const one = 1;',
        "ambient.d.ts": 'declare module "dates" { export function Date(): number; }',
        "node_modules/dates/index.js": "exports.Date = () => 2;",
      },
      code: '«import { Date, one } from "./dates";»\nexport let day: Date;\nconsole.log(Date(), one);',
      output:
        'import { Date } from "./dates";\nimport * as dates from "./dates";\nexport let day: Date;\nconsole.log(Date(), dates.one);',
    },
    "a global type that shares the name of a re-exported value": {
      files: { "b.ts": 'export { a as Date, b } from "./kit";' },
      code: '«import { Date, b as two } from "./b";»\nexport let day: Date;\nconsole.log(Date, two);',
      output: 'import * as b from "./b";\nexport let day: Date;\nconsole.log(b.Date, b.b);',
    },
    "Jest needs a name that starts with mock": {
      file: "a.ts",
      code: '«import { a as mockA, b } from "./kit";»\ndeclare const jest: any;\njest.mock("x", () => mockA);\nb;',
      output:
        'import { a as mockA } from "./kit";\nimport * as kit from "./kit";\ndeclare const jest: any;\njest.mock("x", () => mockA);\nkit.b;',
    },
    "re-exported names": {
      code: '«import { a, b } from "./kit";»\nexport { a, b };',
      errors: "needsNames",
    },
    "a compiler error that is expected": {
      code: '«import {\n  a,\n  // @ts-expect-error\n  gone,\n} from "./kit";»',
      errors: "errorSuppression",
    },
    "an import of only const enums must remain elided": {
      files: { "e.ts": 'console.log("e");\nconst /* inlined */ enum A { X }\nexport { A, A as B };' },
      code: '«import { A, B } from "./e";»\nconsole.log(A.X, B.X);',
      errors: {
        messageId: "elision",
        suggestions: {
          useNamespace: { output: 'import * as e from "./e";\nconsole.log(e.A.X, e.B.X);', prints: "e\n0 0" },
        },
      },
    },
    "inherited members of a CommonJS export": {
      files: { "old.ts": "class Old { get a() { return 1; } b = 2; }\nexport = new Old();" },
      broken: true,
      code: '«import { a, b } from "./old";»\nconsole.log(a, b);',
      errors: {
        messageId: "commonJs",
        suggestions: {
          useNamespace: { output: 'import * as old from "./old";\nconsole.log(old.a, old.b);', prints: "undefined 2" },
        },
      },
    },
  },
});
