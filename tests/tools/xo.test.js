import { expect, test } from "vitest";
import { migrateToNode, TO_NODE } from "../migrate/steps/node/support.js";
import { expectNoChange } from "../support/migrate.js";

const SOURCES = {
  "src/main.ts": 'import { count } from "./count";\nconsole.log(count);\n',
  "src/count.ts": "export const count = 1;\n",
};
const OVERRIDES = [{ files: ["**/*.ts"], rules: { "n/file-extension-in-import": "off" } }];

test.each([
  ["0.56.0", { prettier: true }, { prettier: true, overrides: OVERRIDES }],
  ["0.56.0", undefined, { overrides: OVERRIDES }],
  ["1.2.3", undefined, undefined],
])("XO %s with the config %j accepts .ts in specifiers", async (version, xo, expected) => {
  const manifest = JSON.stringify({ devDependencies: { xo: version }, xo });
  const result = await migrateToNode({ ...SOURCES, "package.json": manifest });
  expect(JSON.parse(result["package.json"]).xo).toEqual(expected);
  await expectNoChange(result.root, TO_NODE);
});

test("the rule is turned off in XO's config file if there is one", async () => {
  const manifest = JSON.stringify({ devDependencies: { xo: "0.56.0" } });
  const result = await migrateToNode({ ...SOURCES, "package.json": manifest, ".xo-config.json": '{ "space": true }' });
  expect(JSON.parse(result[".xo-config.json"])).toEqual({ space: true, overrides: OVERRIDES });
  expect(JSON.parse(result["package.json"]).xo).toBeUndefined();
});
