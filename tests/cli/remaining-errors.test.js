import { expect, test } from "vitest";
import { createTestProject, runCli } from "../support/migrate.js";

test.each([
  ["^4.9.5", [2322]],
  ["^6.0.3", [5011, 2322]],
])("the errors that remain under TypeScript %s are %j", (typescript, expected) => {
  const root = createTestProject({
    "package.json": JSON.stringify({ scripts: { build: "tsc" }, devDependencies: { typescript } }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { outDir: "lib", types: [] }, include: ["src"] }),
    "src/index.ts": 'export const count: number = "one";\n',
  });
  const { typeErrors } = JSON.parse(runCli(root, ["migrate", "--to", "node", "--format", "json"]).stdout);
  expect(typeErrors.flatMap(({ errors }) => errors.map(({ code }) => code))).toEqual(expected);
});
