import { expect, test } from "vitest";
import { migrateToNode } from "../migrate/steps/node/support.js";

const PRESET = "@babel/preset-typescript";

test.each([
  ["^7.20.0", [[PRESET, { allowDeclareFields: true }]]],
  ["^8.0.0", [PRESET]],
])("a `declare` field gets the options that the preset %s accepts", async (range, expectedPresets) => {
  const files = {
    "main.ts": "export class Order {\n  note: string;\n}\n",
    "package.json": JSON.stringify({ devDependencies: { [PRESET]: range } }),
    "babel.config.json": JSON.stringify({ presets: [PRESET] }),
  };
  const result = await migrateToNode(files, { compilerOptions: { target: "es2020", strict: false } });
  expect(result["main.ts"]).toContain("declare note");
  expect(JSON.parse(result["babel.config.json"]).presets).toEqual(expectedPresets);
});
