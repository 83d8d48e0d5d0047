import { testRule, toWindowsText } from "../support/rule-tester.js";

const createSuggestionCase = (code, useNamed, project) => ({
  ...project,
  code,
  errors: { messageId: "defaultExport", suggestions: { useNamed } },
});
const DEFAULT = "export default {};";
const FRAMEWORK_FILES = [
  ...["vite.config.ts", "rollup.config.prod.mjs", "webpack.dev.ts", ".eslintrc.js", ".storybook/main.ts"],
  ...["src/Card.stories.tsx", "src/app/shop/[id]/page.tsx", "app/layout.tsx", "pages/api/cart.ts", "middleware.ts"],
];

testRule("no-default-export", {
  defaults: { file: "get-age.ts", files: { "b.ts": "export default 1;\nexport const getAge = 2;" } },
  valid: {
    "named exports": 'export const a = 1;\nexport { default as B } from "./b";\nexport * from "./b";',
    "export =": "export = 1;",
    "an ambient module": { file: "a.d.ts", code: 'declare module "*.svg" { const url: string; export default url; }' },
    "a sole export when the option is set": {
      options: { allowSoleExport: true },
      code: "export default function f() {}\nexport {};",
    },
    "a re-export when the option is set": { options: { allowReExport: true }, code: 'export { default } from "./b";' },
    "a namespace re-export when the option is set": {
      options: { allowReExport: true },
      code: 'export * as default from "./b";',
    },
    "a file name when the option is set": { options: { allowFiles: ["get-*.ts"] }, code: DEFAULT },
    "a directory when the option is set": {
      options: { allowFiles: ["**/routes/**"] },
      file: "routes/a/b.ts",
      code: DEFAULT,
    },
    ...Object.fromEntries(FRAMEWORK_FILES.map((file) => [file, { file, code: DEFAULT }])),
  },
  invalid: {
    "a function": createSuggestionCase("export «default» async function f() {}", "export async function f() {}"),
    "an anonymous function": createSuggestionCase(
      "export «default» function <T>(a: T) {}",
      "export function getAge<T>(a: T) {}",
    ),
    "an anonymous generator": createSuggestionCase(
      "export «default» async function*() {}",
      "export async function* getAge() {}",
    ),
    "overloads, reported once": createSuggestionCase(
      "export «default» function (a: 1): void;\nexport default function (a: number) {}",
      "export function getAge(a: 1): void;\nexport function getAge(a: number) {}",
    ),
    "an anonymous class": createSuggestionCase(
      "export «default» abstract class<T> {}",
      "export abstract class GetAge<T> {}",
    ),
    "a decorator after export": createSuggestionCase(
      "declare const d: any;\nexport «default» @d(class {}) class {}",
      "declare const d: any;\nexport @d(class {}) class GetAge {}",
    ),
    "a decorator before export": createSuggestionCase(
      "declare const d: any;\n@d export «default» class {}",
      "declare const d: any;\n@d export class GetAge {}",
    ),
    "an interface": createSuggestionCase("export «default» interface Shape {}", "export interface Shape {}"),
    "a merged function": createSuggestionCase(
      "export «default» function f() {}\nnamespace f { export type T = 1; }",
      "function f() {}\nexport { f };\nnamespace f { export type T = 1; }",
    ),
    "an expression": createSuggestionCase(
      toWindowsText("export /* a */ «default» /* b */ [\n  1,\n]\n"),
      toWindowsText("export /* a */ const getAge = /* b */ [\n  1,\n]\n"),
    ),
    "a name": createSuggestionCase("const a = 1;\nexport «default» (a);", "const a = 1;\nexport { a };"),
    "a type's name": createSuggestionCase("type A = 1;\nexport «default» A;", "type A = 1;\nexport type { A };"),
    "a name that is exported already": createSuggestionCase(
      "export const a = 1;\nexport «default» a;\n",
      "export const a = 1;\n",
    ),
    "a variable that changes afterwards": createSuggestionCase(
      "let a = 1;\nexport «default» a;\na++;",
      "let a = 1;\nexport const getAge = a;\na++;",
    ),
    "a name that a variable has": createSuggestionCase(
      "const getAge = 1;\nexport «default» getAge + 1;",
      "const getAge = 1;\nconst defaultGetAge = getAge + 1;\nexport { defaultGetAge as getAge };",
    ),
    "a name that export * re-exports": createSuggestionCase(
      'export * from "./b";\nexport «default» 1;',
      'export * from "./b";\nexport const defaultGetAge = 1;',
      { options: { allowSoleExport: true } },
    ),
    "a file named like a keyword": createSuggestionCase("export «default» 1;", "export const newExport = 1;", {
      file: "new/index.ts",
    }),
    "the index of a package, regardless of its directory name": createSuggestionCase(
      "export «default» 1;",
      "export const ageKit = 1;",
      {
        file: "checkout/src/index.ts",
        files: { "checkout/package.json": '{ "name": "@people/age-kit" }' },
      },
    ),
    "as default": createSuggestionCase("const a = 1;\nexport { a as «default» };", "const a = 1;\nexport { a };", {
      options: { allowReExport: true },
    }),
    "as a string": createSuggestionCase('const a = 1;\nexport { a, a as «"default"» };', "const a = 1;\nexport { a };"),
    "a re-export": createSuggestionCase('export { «default» } from "./b";', 'export { default as b } from "./b";'),
    "a named re-export": createSuggestionCase(
      'export { getAge as «default» } from "./b";',
      'export { getAge } from "./b";',
    ),
    "a namespace re-export": createSuggestionCase('export * as «default» from "./b";', 'export * as b from "./b";'),
    "in a declaration file": createSuggestionCase("export «default» function (): void;", "export function a(): void;", {
      file: "a.d.ts",
    }),
    "an expression in a declaration file": {
      file: "a.d.ts",
      code: "declare const a: { b: 1 };\nexport «default» a.b;",
      errors: "defaultExport",
    },
    "a type beside it is an export too": createSuggestionCase(
      "export type T = 1;\nexport «default» class A {}",
      "export type T = 1;\nexport class A {}",
      { options: { allowSoleExport: true } },
    ),
    "framework files when the option is set": createSuggestionCase(
      "export «default» {};",
      "export const viteConfig = {};",
      {
        file: "vite.config.ts",
        options: { allowFrameworkFiles: false },
      },
    ),
    "a file that only looks like a route": createSuggestionCase("export «default» {};", "export const page = {};", {
      file: "lib/page.ts",
    }),
  },
});
