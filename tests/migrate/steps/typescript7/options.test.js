// Tests that `migrate --to typescript7` preserves the effect of the old compiler options.
import { expect, test } from "vitest";
import { createTestProject, expectNoChange, migrateProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";

const TO_TYPESCRIPT_7 = ["--to", "typescript7"];

/** Returns the migrated tsconfig. The command has type-checked it with TypeScript 7. */
async function upgradeTsconfig({ compilerOptions, ...settings }, files) {
  const tsconfig = { ...settings, compilerOptions: { lib: ["es5"], ...compilerOptions }, include: ["src"] };
  const root = createTestProject({ "tsconfig.json": JSON.stringify(tsconfig), ...files });
  const { declined, typeErrors } = await migrateProject(root, TO_TYPESCRIPT_7);
  expect({ declined, typeErrors }).toEqual({ declined: [], typeErrors: [] });
  await expectNoChange(root, TO_TYPESCRIPT_7);
  return JSON.parse(readFiles(root)["tsconfig.json"]);
}

test("an installed base that TypeScript 7 cannot parse is replaced with its settings", async () => {
  const tsconfig = await upgradeTsconfig(
    { extends: ["base/tsconfig.json", "./local.json"], compilerOptions: { noUnusedLocals: false } },
    {
      "node_modules/base/package.json": JSON.stringify({ name: "base", version: "1.0.0" }),
      "node_modules/base/tsconfig.json": JSON.stringify({
        extends: "./inner.json",
        compilerOptions: { target: "es2020", noUnusedLocals: true, noImplicitReturns: true, typeRoots: ["types"] },
        watchOptions: { watchFile: "useFsEvents" },
      }),
      "node_modules/base/inner.json": JSON.stringify({
        compilerOptions: { target: "es2017", importsNotUsedAsValues: "error", outDir: "${configDir}/dist" },
      }),
      "local.json": JSON.stringify({ compilerOptions: { noImplicitReturns: false } }),
      "src/main.ts": "export const one = 1;\n",
    },
  );
  expect(tsconfig).toMatchObject({
    extends: ["./local.json"],
    compilerOptions: {
      target: "es2020",
      noUnusedLocals: false,
      outDir: "${configDir}/dist",
      typeRoots: ["./node_modules/base/types"],
    },
    watchOptions: { watchFile: "useFsEvents" },
  });
  expect(tsconfig.compilerOptions).not.toHaveProperty("noImplicitReturns");
  expect(tsconfig.compilerOptions).not.toHaveProperty("importsNotUsedAsValues");
});

test.each([
  [{ ".": "./lib/index.js" }, false],
  [{ ".": { types: "./types/other.d.ts", default: "./lib/index.js" } }, false],
  [{ ".": { types: "./types/index.d.ts", default: "./lib/index.js" } }, undefined],
])("the types of a dependency with the exports %j are still found", async (exports, expected) => {
  const { compilerOptions } = await upgradeTsconfig(
    { compilerOptions: { module: "commonjs", moduleResolution: "node" } },
    {
      "node_modules/legacy/package.json": JSON.stringify({ name: "legacy", types: "types/index.d.ts", exports }),
      "node_modules/legacy/lib/index.js": "exports.answer = 42;\n",
      "node_modules/legacy/types/index.d.ts": "export declare const answer: number;\n",
      "node_modules/legacy/types/other.d.ts": "export {};\n",
      "src/main.ts": 'export { answer } from "legacy";\n',
    },
  );
  expect(compilerOptions.resolvePackageJsonExports).toBe(expected);
});

test.each([
  [{ "src/main.ts": 'import "styles/main.css?inline";\n', "src/styles/main.css": "" }, { "*": ["./src/*"] }],
  [{ "src/main.ts": "export {};\n", "test/main.test.ts": 'import "main";\n' }, { "*": ["./src/*"] }],
  [{ "src/main.ts": 'import "library/main.css";\n' }, undefined],
])("baseUrl becomes paths only if an import needs it: %j", async (files, expected) => {
  const { compilerOptions } = await upgradeTsconfig({ compilerOptions: { baseUrl: "src" } }, files);
  expect(compilerOptions.paths).toEqual(expected);
});
