// Generates a file that may be a module or a script, with its tsconfig and package.json files.
import * as fc from "fast-check";

const JAVASCRIPT = [
  ...['import "./other.js";', "export {};", "export const a = 1;", "export default 1;", 'export * from "./other.js";'],
  ...["import.meta.url;", "function f() { return import /* gap */ . meta; }", "/* a */ export\nlet b;"],
];
const TYPESCRIPT = [
  ...[
    'import type {} from "./other.js";',
    'import r = require("./other.js");',
    "export = 1;",
    "export import x = Probe;",
  ],
  ...["export interface I {}", "export declare const d: 1;", "export as namespace Umd;"],
];
/** Text that resembles module syntax but does not make the file a module. */
const JAVASCRIPT_NON_MODULE_SYNTAX = [
  ...[
    'import("./other.js");',
    'require("./other.js");',
    "module.exports = 1;",
    "exports.a = 1;",
    "let exported, imported;",
  ],
  ...[
    '// import "a";',
    '/*\nexport {};\nimport "a";\n*/',
    "`\nexport const a = 1;\n`;",
    '"import.meta";',
    "({ import: { meta: 1 } }).\nimport.meta;",
  ],
  ...["function g() { return new.target; }", "class K {\nexport\n() {} }", '"use strict";', '"</a>";'],
];
const TYPESCRIPT_NON_MODULE_SYNTAX = [
  ...["import y = Probe;", 'type T = import("./other.js").T;', "declare namespace Inner {\nexport const a: 1;\n}"],
  ...['declare module "m" {\nimport "n";\nexport const a: 1;\n}', "declare global {}"],
];
const JSX = [
  "<a />;",
  "<></>;",
  "function C() { return <a>\nexport const text\n</a>; }",
  "/** @jsxRuntime automatic */",
  "/** @jsxImportSource x */",
];

function createSourceArbitrary(extension) {
  const isTyped = extension.includes("ts");
  const pieces = fc.oneof(
    { weight: 2, arbitrary: fc.constantFrom(...JAVASCRIPT, ...(isTyped ? TYPESCRIPT : [])) },
    {
      weight: 9,
      arbitrary: fc.constantFrom(...JAVASCRIPT_NON_MODULE_SYNTAX, ...(isTyped ? TYPESCRIPT_NON_MODULE_SYNTAX : [])),
    },
    { weight: extension.endsWith("x") ? 6 : 0, arbitrary: fc.constantFrom(...JSX) },
  );
  return fc
    .tuple(
      fc.constantFrom("", "", "\uFEFF", "#!/usr/bin/env node\n"),
      fc.array(pieces, { maxLength: 3 }),
      fc.constantFrom("\n", "\r\n"),
    )
    .map(
      ([start, lines, lineBreak]) =>
        start + [...lines, isTyped ? "declare namespace Probe {}" : ""].join("\n").replaceAll("\n", lineBreak),
    );
}

const EXTENSIONS = [
  ".ts",
  ".ts",
  ".ts",
  ".tsx",
  ".tsx",
  ".mts",
  ".cts",
  ".d.ts",
  ".d.mts",
  ".d.cts",
  ".js",
  ".jsx",
  ".mjs",
  ".cjs",
];

const options = fc.record(
  {
    module: fc.constantFrom("commonjs", "es2020", "esnext", "preserve", "node16", "nodenext", "NodeNext"),
    moduleDetection: fc.constantFrom("auto", "auto", "legacy", "force"),
    jsx: fc.constantFrom("react", "preserve", "react-jsx", "react-jsxdev"),
  },
  { requiredKeys: [], noNullPrototype: true },
);
const manifest = fc.constantFrom(undefined, {}, { type: "module" }, { type: "module" }, { type: "commonjs" });

/**
 * Each returns tsconfigs by file name. The first compiles `src` with `own`; the `other` options must have no effect.
 */
const ARRANGEMENTS = {
  none: () => ({}),
  plain: (own) => ({ "tsconfig.json": { compilerOptions: own } }),
  extending: (own, other) => ({
    "tsconfig.json": { extends: "./base.json", compilerOptions: own },
    "base.json": { compilerOptions: other },
  }),
  nested: (own, other) => ({
    "src/tsconfig.json": { compilerOptions: own },
    "tsconfig.json": { compilerOptions: other },
  }),
  excluded: (own, other) => ({
    "tsconfig.json": { compilerOptions: own },
    "src/tsconfig.json": { compilerOptions: other, files: ["other.ts"] },
  }),
  solution: (own, other) => ({
    "tsconfig.app.json": { compilerOptions: own, include: ["src"] },
    "tsconfig.node.json": { compilerOptions: other, include: ["tools"] },
    "tsconfig.json": { files: [], references: [{ path: "./tsconfig.node.json" }, { path: "./tsconfig.app.json" }] },
  }),
  pulledIn: (own) => ({ "tsconfig.json": { compilerOptions: own, files: ["src/referrer.ts"] } }),
};

/** `{ files, target, tsconfig }`. `src/referrer.ts` has a reference to the target. */
export const moduleDetectionCases = fc
  .record({
    source: fc
      .constantFrom(...EXTENSIONS)
      .chain((extension) => createSourceArbitrary(extension).map((text) => ({ extension, text }))),
    arrangement: fc.constantFrom(...Object.keys(ARRANGEMENTS)),
    own: options,
    other: options,
    outerManifest: manifest,
    innerManifest: fc.oneof(fc.constant(undefined), manifest),
  })
  .map(({ source, arrangement, own, other, outerManifest = {}, innerManifest }) => {
    const tsconfigs = ARRANGEMENTS[arrangement]({ ...own, allowJs: true }, other);
    const settings = {
      ...tsconfigs,
      "package.json": outerManifest,
      ...(innerManifest && { "src/package.json": innerManifest }),
    };
    const target = `src/target${source.extension}`;
    const files = {
      ...Object.fromEntries(Object.entries(settings).map(([name, value]) => [name, JSON.stringify(value)])),
      "src/other.ts": "export {};",
      "src/referrer.ts": `/// <reference path="./target${source.extension}" />\n`,
      [target]: source.text,
    };
    return { files, target, tsconfig: Object.keys(tsconfigs)[0] };
  });
