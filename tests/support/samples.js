// One project with a finding for every rule, for comparing hosts, versions and file encodings.

const createTsconfig = (compilerOptions) =>
  JSON.stringify({ compilerOptions: { target: "es2022", lib: ["es2022"], types: [], ...compilerOptions } });

export const EVERY_RULE = {
  "app/tsconfig.json": createTsconfig({ strict: true, module: "esnext", moduleResolution: "bundler" }),
  "app/shapes.ts": "export const sides = 3;\n",
  "app/größe.ts": "export default function größe() {\n  return '📏';\n}\n",
  "app/globals.ts": "var shared = 1;\n",
  "app/letters.ts": "export const a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7, h = 8, i = 9, j = 10, k = 11;\n",
  "app/default.ts": 'import size from "./größe";\nexport const label = "📏" + size();\n',
  "app/dynamic.ts": 'export {};\nvoid import("./" + "shapes");\n',
  "app/equals.ts": 'import shapes = require("./shapes");\nimport sides = shapes.sides;\nexport = sides;\n',
  "app/late.ts":
    'const two = 2;\n// Counts corners.\nimport { sides } from "./shapes";\nexport const five = two + sides;\n',
  "app/many.ts":
    'import { a, b, c, d, e, f, g, h, i, j, k } from "./letters";\nexport const all = [a, b, c, d, e, f, g, h, i, j, k];\n',
  "app/private.ts":
    "export const area = () => Private.square(2);\nnamespace Private {\n  // Größe².\n  export function square(n: number) {\n    return n * n;\n  }\n}\n",
  "app/reference.ts": '/// <reference path="./shapes.ts" />\nexport const twice = sides * 2;\n',
  "app/script-import.ts": 'import { shared } from "./globals";\nexport const copy = shared;\n',
  "app/static.ts":
    "class Maths {\n  static half(n: number) {\n    return n / 2;\n  }\n}\nexport const one = Maths.half(2);\n",
  "legacy/tsconfig.json": createTsconfig({ module: "none", outFile: "bundle.js" }),
  "legacy/base.ts": "namespace Shop {\n  export let count = 0;\n}\nimport count = Shop.count;\n",
  "legacy/deep.ts": "module A.B.C {\n  export const depth = 3;\n}\n",
  "legacy/other.ts": "var other = 1;\n",
  "legacy/user.ts":
    '/// <reference path="other.ts" />\n/// <reference path="other.ts" />\nvar total = Shop.count + other;\n',
};

/** The reports under the `all` preset. */
export const EVERY_RULE_REPORTS = [
  "app/default.ts:1 consistent-default-import",
  "app/dynamic.ts:2 literal-import-path",
  "app/equals.ts:1 no-import-require",
  "app/equals.ts:2 no-import-alias",
  "app/equals.ts:3 no-export-assignment",
  "app/größe.ts:1 no-default-export",
  "app/late.ts:3 imports-first",
  "app/many.ts:1 max-named-imports",
  "app/private.ts:2 no-namespace-in-module",
  "app/reference.ts:1 no-reference-to-module",
  "app/script-import.ts:1 no-import-of-script",
  "app/static.ts:1 no-static-only-class",
  "legacy/base.ts:1 no-global-namespace",
  "legacy/base.ts:4 no-import-alias",
  "legacy/base.ts:4 no-mutable-alias",
  "legacy/deep.ts:1 max-namespace-depth",
  "legacy/deep.ts:1 no-global-namespace",
  "legacy/deep.ts:1 prefer-namespace-keyword",
  "legacy/user.ts:2 valid-triple-slash",
  "legacy/user.ts:3 no-missing-reference",
];

export const EVERY_RULE_FIXED = {
  ...EVERY_RULE,
  "app/default.ts": 'import größe from "./größe";\nexport const label = "📏" + größe();\n',
  "app/dynamic.ts": 'export {};\nvoid import("./shapes");\n',
  "app/equals.ts": 'import * as shapes from "./shapes";\nconst sides = shapes.sides;\nexport = sides;\n',
  "app/late.ts":
    '// Counts corners.\nimport { sides } from "./shapes";\n\nconst two = 2;\nexport const five = two + sides;\n',
  "app/many.ts": `import * as letters from "./letters";\nexport const all = [${[..."abcdefghijk"].map((name) => `letters.${name}`).join(", ")}];\n`,
  "app/private.ts":
    "export const area = () => square(2);\n// Größe².\nfunction square(n: number) {\n  return n * n;\n}\n",
  "app/reference.ts": 'import { sides } from "./shapes";\nexport const twice = sides * 2;\n',
  "app/static.ts": "function mathsHalf(n: number) {\n  return n / 2;\n}\nexport const one = mathsHalf(2);\n",
  "legacy/deep.ts": "namespace A.B.C {\n  export const depth = 3;\n}\n",
  "legacy/user.ts":
    '/// <reference path="other.ts" />\n/// <reference path="base.ts" />\nvar total = Shop.count + other;\n',
};

/** A file that `recommended` fixes, its fixed text, and a file that it only reports. */
export const FIXABLE = EVERY_RULE["app/private.ts"];
export const FIXED = EVERY_RULE_FIXED["app/private.ts"];
export const UNFIXABLE = "export const load = (name: string) => import(name);\n";

export const mapValues = (files, change) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [file, change(text, file)]));
