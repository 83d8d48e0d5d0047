// Tests the configs and resolvers that read `baseUrl` and `paths`, under `migrate --to typescript7`.
import { createRequire } from "node:module";
import path from "node:path";
import { expect, test } from "vitest";
import { createTestProject, expectNoChange, migrateProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";

const ARGS = ["--to", "typescript7"];
const HEADER = 'const { compilerOptions } = require("./tsconfig.json");\n';

async function upgradeProject(files) {
  const compilerOptions = { target: "es2017", lib: ["es5"], types: [], baseUrl: "./src", paths: { "@/*": ["lib/*"] } };
  const root = createTestProject({
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
    "src/lib/one.ts": "export const one = 1;\n",
    "src/main.ts": 'export { one } from "@/one";\n',
    ...files,
  });
  const { declined } = await migrateProject(root, ARGS);
  expect(declined).toEqual([]);
  await expectNoChange(root, ARGS);
  return { ...readFiles(root), root };
}

test.each([
  ["[compilerOptions.baseUrl]", '["./src"]'],
  [
    "pathsToModuleNameMapper(compilerOptions.paths)",
    'pathsToModuleNameMapper(compilerOptions.paths, { prefix: "<rootDir>/" })',
  ],
  [
    'pathsToModuleNameMapper(compilerOptions.paths, { prefix: "<rootDir>/src" })',
    'pathsToModuleNameMapper(compilerOptions.paths, { prefix: "<rootDir>/" })',
  ],
  [
    'pathsToModuleNameMapper(compilerOptions.paths, { prefix: "<rootDir>/" })',
    'pathsToModuleNameMapper({ "@/*": ["lib/*"], }, { prefix: "<rootDir>/" })',
  ],
  [
    "(({ paths }) => pathsToModuleNameMapper(paths))(compilerOptions)",
    '(({ paths }) => pathsToModuleNameMapper(paths, { prefix: "<rootDir>/" }))(compilerOptions)',
  ],
])("%s in a config becomes %s", async (before, expected) => {
  const files = await upgradeProject({ "jest.config.js": `${HEADER}exports.value = ${before};\n` });
  const removeWhitespace = (text) => text.replaceAll(/\s|,(?=\s*\})/g, "");
  expect(removeWhitespace(files["jest.config.js"])).toBe(removeWhitespace(`${HEADER}exports.value = ${expected};`));
});

test("a config that resolves the targets of paths from baseUrl gets the same directories", async () => {
  const { root } = await upgradeProject({
    "aliases.cjs": `${HEADER}module.exports = require("path").posix.join(compilerOptions.baseUrl, compilerOptions.paths["@/*"][0]);\n`,
  });
  expect(createRequire(path.join(root, "package.json"))("./aliases.cjs")).toBe("src/lib/*");
});

test("the old targets of paths stay for TS_NODE_BASEURL", async () => {
  const files = await upgradeProject({ Dockerfile: "FROM node\nENV TS_NODE_BASEURL=./dist\n" });
  expect(JSON.parse(files["tsconfig.json"]).compilerOptions.paths).toEqual({ "@/*": ["./src/lib/*", "./lib/*"] });
});
