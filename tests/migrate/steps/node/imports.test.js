import { expect, test } from "vitest";
import { createCommonJsPackage, expectRunsFromSource, migrateToNode, NODE_TYPES } from "./support.js";

const OPTIONS = { compilerOptions: { ...NODE_TYPES, esModuleInterop: true } };
const DOTENV_FILES = {
  ...createCommonJsPackage(
    "dotenv",
    'exports.config = (options) => { process.env.PORT = options?.path ?? "80"; };\nexports.parse = () => 1;\n',
    "export function config(options?: { path: string }): void;\nexport function parse(): number;\n",
  ),
  "node_modules/dotenv/package.json": JSON.stringify({
    name: "dotenv",
    exports: { ".": "./index.js", "./config": "./config.js" },
  }),
  "node_modules/dotenv/config.js": 'require("./index.js").config();\n',
  "port.ts": "export const port = process.env.PORT;\n",
};
const PORT_USE = 'import { port } from "./port";\nconsole.log(port);\n';

test.each([
  ['import dotenv from "dotenv";\ndotenv.config();\n', ""],
  ['import * as dotenv from "dotenv";\ndotenv.config();\n', ""],
  ['import dotenv = require("dotenv");\ndotenv.config();\n', ""],
  ['import { config as load } from "dotenv";\nload();\n', ""],
  ['require("dotenv").config();\n', ""],
])("%j above an import becomes an import of dotenv/config", async (setup) => {
  const result = await expectRunsFromSource({ ...DOTENV_FILES, "main.ts": setup + PORT_USE }, OPTIONS);
  expect(result["main.ts"]).toBe('import "dotenv/config";\nimport { port } from "./port.ts";\nconsole.log(port);\n');
  expect(result["main-setup.ts"]).toBeUndefined();
});

test("dotenv.config with options moves to a setup module", async () => {
  const setup = 'import dotenv from "dotenv";\ndotenv.config({ path: "81" });\n';
  const result = await expectRunsFromSource({ ...DOTENV_FILES, "main.ts": setup + PORT_USE }, OPTIONS);
  expect(result["main-setup.ts"]).toContain('dotenv.config({ path: "81" });');
});

test("a new import of a built-in module joins the existing one", async () => {
  const result = await expectRunsFromSource(
    {
      "package.json": JSON.stringify({ engines: { node: ">=18" } }),
      "main.ts": 'import { isAbsolute } from "path";\nconsole.log(isAbsolute(__dirname));\n',
    },
    OPTIONS,
  );
  expect(result["main.ts"]).toContain('import { isAbsolute, dirname } from "path";');
});

const COMPUTED_IMPORT = "export const load = (name: string) => import(`./${name}`);\n";

test("the import of a run-time helper joins the existing one", async () => {
  const main = `import { isBuiltin } from "module";\nconsole.log(isBuiltin("fs"));\n${COMPUTED_IMPORT}`;
  const result = await expectRunsFromSource({ "main.ts": main }, OPTIONS);
  expect(result["main.ts"]).toContain('import { isBuiltin, createRequire } from "module";');
});

test("the import of a run-time helper has no node: prefix under Jest 27", async () => {
  const result = await migrateToNode(
    {
      "node_modules/jest/package.json": JSON.stringify({ name: "jest", version: "27.5.1" }),
      "main.ts": COMPUTED_IMPORT,
    },
    OPTIONS,
  );
  expect(result["main.ts"]).toContain('import { createRequire } from "module";');
});

test.each([
  ["2.2.1", 'import { size } from "./size.ts";\nimport type { Size as Length } from "./size.ts";\n'],
  ["2.5.0", 'import { size, type Size as Length } from "./size.ts";\n'],
])("with Prettier %s, a type is imported in the syntax that it parses", async (prettier, expectedImports) => {
  const body = "const length: Length = size;\nconsole.log(length);\n";
  const result = await expectRunsFromSource({
    "package.json": JSON.stringify({ devDependencies: { prettier } }),
    "size.ts": "export type Size = number;\nexport const size = 3;\n",
    "index.ts": 'export { Size, size } from "./size";\n',
    "main.ts": `import { size, Size as Length } from "./size";\n${body}`,
  });
  expect(result["main.ts"]).toBe(expectedImports + body);
  expect(result["index.ts"].includes('export type { Size } from "./size.ts";')).toBe(prettier === "2.2.1");
});
