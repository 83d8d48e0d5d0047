import ts from "typescript";
import { expect, test } from "vitest";
import { summarizeTree } from "../../src/analysis/summary/summary.ts";

test.each([
  'import "a";',
  'import {} from "a";',
  'import x from "a";',
  'import x from "a"; x();',
  'import { x } from "a"; let y: x;',
  'import { type x, y } from "a"; y();',
  'import type x from "a"; let y: x;',
  'import * as x from "a"; let y: typeof x;',
  'import * as x from "a"; export { x };',
  'import x = require("a"); let y: x.T;',
  'import x = require("a"); x();',
  'export import x = require("a");',
  'export * from "a";',
  'export * as x from "a";',
  'export type * from "a";',
  'export {} from "a";',
  'export { x } from "a";',
  'export { type x } from "a";',
])("import elision agrees with the compiler's output for %s", (text) => {
  const { outputText } = ts.transpileModule(text, { compilerOptions: { module: ts.ModuleKind.CommonJS } });
  const source = ts.createSourceFile("/main.ts", text, ts.ScriptTarget.Latest, true);
  const [{ kind }] = summarizeTree(source).usages.imports;
  expect(kind === "value", outputText).toBe(outputText.includes('require("a")'));
});
