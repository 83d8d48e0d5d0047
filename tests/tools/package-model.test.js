import { expect, test } from "vitest";
import { PackageModel } from "../../src/tools/package-model.ts";
import { isTestFile, isTestSuite } from "../../src/tools/test-files.ts";
import { createTestProject } from "../support/migrate.js";

const createModel = (manifest, directory = "/app") =>
  new PackageModel(`${directory}/package.json`, JSON.stringify(manifest));

test.each([
  ["node --env-file .env dist/main.js input.js", "/app/dist/main.js", "node"],
  [`concurrently "tsc -w" "cd server && node 'my app.js'"`, "/app/server/my app.js", "node"],
  ["node --import ./setup.js src/main.ts", "/app/src/main.ts", "loader"],
  ["NODE_OPTIONS='-r ./setup.js' node main.js", "/app/main.js", "loader"],
  ["nodemon -w src -e ts,js dist/main.js", "/app/dist/main.js", "node"],
  ["nodemon --exec 'node src/main.ts'", "/app/src/main.ts", "node"],
  ["npx tsx watch src/main.ts", "/app/src/main.ts", "loader"],
])("finds the program that %s starts", (start, path, launcher) => {
  const { scriptEntryPoints } = createModel({ scripts: { start } });
  expect(scriptEntryPoints.filter((entry) => entry.launcher !== "unknown")).toMatchObject([{ path, launcher }]);
});

test("returns entry paths in the order of the requested fields, without declarations", () => {
  const model = createModel({ main: "a.js", bin: { b: "b.js" }, exports: { types: "./c.d.ts", import: "./c.js" } });
  expect(model.getEntryPaths("exports", "bin", "main")).toEqual(["/app/c.js", "/app/b.js", "/app/a.js"]);
});

test("maps entry points to sources, and ignores the arguments of linters", () => {
  const expected = { "src/cli.ts": true, "src/api/a.ts": true, "src/seed.ts": true, "src/index.ts": false };
  const root = createTestProject({
    ...Object.fromEntries(Object.keys(expected).map((file) => [file, ""])),
    "tsconfig.json": JSON.stringify({ compilerOptions: { rootDir: "src", outDir: "dist" } }),
  });
  const scripts = { seed: "node dist/seed", lint: "eslint src/index.ts" };
  const model = createModel({ bin: "dist/cli.js", exports: { "./*": "./dist/api/*.js" }, scripts }, root);
  const isEntryPoint = model.createEntryPointMatcher();
  for (const [file, isExpected] of Object.entries(expected))
    expect(isEntryPoint(`${root}/${file}`), file).toBe(isExpected);
});

test.each([
  ["src/a.test.ts", true, true],
  ["/src/__tests__/a.ts", true, true],
  ["tests/support/a.ts", true, false],
  ["src/__mocks__/a.ts", true, false],
  ["cypress/support/a.ts", true, false],
  ["src/latest.ts", false, false],
])("classifies %s as test code or not", (file, isTest, isSuite) => {
  expect([isTestFile(file), isTestSuite(file)]).toEqual([isTest, isSuite]);
});
