import { expect, test } from "vitest";
import { createTestProject, runMigration } from "../../../support/migrate.js";
import { migrateToNode } from "../node/support.js";

async function listMissingDependencies(target, manifest) {
  const root = createTestProject({
    "package.json": JSON.stringify(manifest),
    "node_modules/installed/package.json": JSON.stringify({ version: "1.0.0", exports: "./index.js" }),
    "main.ts": "export const size = 1;\n",
  });
  const { outcome } = await runMigration(root, ["--to", target]);
  return outcome.checks.find(({ message }) => message.id === "installation/missing")?.message.args.names;
}

const createRanges = (names) => Object.fromEntries(names.map((name) => [name, "^1.0.0"]));

test.each([
  ["node", { dependencies: createRanges(["installed", "a"]), devDependencies: createRanges(["b"]) }, ["a", "b"]],
  ["typescript7", { dependencies: createRanges([..."abcdefg"]) }, [..."abcde", "and 2 more"]],
  ["typescript7", { dependencies: createRanges(["installed"]), peerDependencies: createRanges(["a"]) }, undefined],
])("--to %s reports the dependencies of %j that are not installed", async (target, manifest, expected) => {
  expect(await listMissingDependencies(target, manifest)).toEqual(expected);
});

test.each([
  [
    'import { chunk } from "lodash";\nconsole.log(chunk);\n',
    [expect.stringMatching(/^main\.ts:1 .*Install the dependencies/)],
  ],
  ['import "lodash";\n', []],
  ['import type { List } from "lodash";\nexport type Names = List;\n', []],
])("without the package, %j has the blockers %j", async (source, expected) => {
  const manifest = JSON.stringify({ dependencies: { lodash: "^4" } });
  expect((await migrateToNode({ "package.json": manifest, "main.ts": source })).declined).toEqual(expected);
});
