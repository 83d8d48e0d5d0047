import ts from "typescript";
import { expect, test } from "vitest";
import { ConfigEditor } from "../../src/tools/support/config-editor.ts";

test("merging compares whole values, not substrings", () => {
  const editor = new ConfigEditor("a.js", 'export default { list: ["tsx", 1], format: "commonjs2" };');
  editor.merge(editor.nodes.find(ts.isObjectLiteralExpression), { list: ["ts", "tsx", 1], format: "commonjs" });
  expect(editor.text).toBe('export default { list: ["tsx", 1, "ts"], format: "commonjs" };');
});
