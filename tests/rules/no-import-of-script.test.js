import { testRule, toWindowsText } from "../support/rule-tester.js";

const REFERENCE = '/// <reference path="./page.ts" />';
const createSuggestionCase = (code, useReference) => ({
  code,
  errors: { messageId: "script", data: { path: "./page" }, suggestions: { useReference } },
});

testRule("no-import-of-script", {
  defaults: {
    file: "a.ts",
    files: { "page.ts": "namespace Page { export class Index {} }", "tool.ts": "export const tool = 1;" },
    errors: "script",
    broken: true,
  },
  valid: {
    "for its effects": 'import "./page";',
    "from a module": 'import { tool } from "./tool";\nexport * from "./tool";',
    "from a file that settings make a module": { kind: "esm", code: 'import { Page } from "./page.js";' },
    "from a file that its name makes a module": { files: { "x.cts": "" }, code: 'import * as x from "./x.cjs";' },
    "from export =": { files: { "x.d.ts": "declare const x: 1;\nexport = x;" }, code: 'import x = require("./x");' },
    "from JavaScript, JSON and what is missing": {
      files: { "x.js": "module.exports = {};", "y.json": "{}" },
      compilerOptions: { allowJs: true },
      code: 'import x from "./x";\nimport y from "./y.json";\nimport z from "./z";',
    },
    "from a package": {
      files: { "node_modules/kit/index.d.ts": "declare const kit: 1;" },
      code: 'import { kit } from "kit";',
    },
    "from an ambient module that paths lead to": {
      files: { "types/kit.d.ts": 'declare module "kit" { export const kit: 1; }' },
      compilerOptions: { paths: { "*": ["./types/*"] } },
      code: 'import { kit } from "kit";',
    },
  },
  invalid: {
    "the file stays a module": createSuggestionCase(
      'import { Page } from «"./page"»;\nnew Page.Index();\n',
      `${REFERENCE}\nexport {};\nnew Page.Index();\n`,
    ),
    "beside other imports": createSuggestionCase(
      toWindowsText('import { tool } from "./tool";\nimport { Page } from «"./page"»; // why\nnew Page.Index();\n'),
      toWindowsText(`${REFERENCE}\nimport { tool } from "./tool";\n// why\nnew Page.Index();\n`),
    ),
    "as the first statement": createSuggestionCase(
      'import type { Page } from «"./page"»;\n\nexport let index: Page.Index;\n',
      `${REFERENCE}\nexport let index: Page.Index;\n`,
    ),
    "referenced already": createSuggestionCase(
      `${REFERENCE}\nimport { Page } from «"./page"»;\nexport const index = new Page.Index();`,
      `${REFERENCE}\nexport const index = new Page.Index();`,
    ),
    "import forms that a global cannot replace": `
      import one from «"./page"»;
      import * as two from «"./page"»;
      import { Page as Three } from «"./page"»;
      «import four = require("./page");»
      export { Page as Five } from «"./page"»;
      export * from «"./page"»;
      import { Page } from «"./page"»;
      export { Page };`,
    "through paths": { compilerOptions: { paths: { "@/*": ["./*"] } }, code: 'import page from «"@/page"»;' },
  },
});
