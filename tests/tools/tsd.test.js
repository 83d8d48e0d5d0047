import { expect, test } from "vitest";
import { migrateToNode } from "../migrate/steps/node/support.js";

test.each([
  [{ module: "CommonJS" }, { module: "CommonJS", verbatimModuleSyntax: false }],
  [{ module: "nodenext" }, { module: "nodenext" }],
])("the options %j of tsd accept imports and exports", async (compilerOptions, expected) => {
  const manifest = JSON.stringify({ tsd: { compilerOptions } });
  const result = await migrateToNode({ "package.json": manifest, "src/main.ts": "export const count = 1;\n" });
  expect(JSON.parse(result["package.json"]).tsd.compilerOptions).toEqual(expected);
});
