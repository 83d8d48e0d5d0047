import { expect, test } from "vitest";
import { runNode, NODE_TYPES, migrateToNode } from "../migrate/steps/node/support.js";

const ENUM_SOURCE = { "src/main.ts": "export enum Side { Left }\nconsole.log(Side.Left);\n" };
const DIRNAME_SOURCE = { "main.ts": "console.log(__dirname);\nexport {};\n" };
const WITH_NODE_TYPES = { compilerOptions: NODE_TYPES };

const getTsJestOptions = (result, file = "jest.config.json") => Object.values(JSON.parse(result[file]).transform)[0][1];

test("an unknown transform blocks sources that need import.meta", async () => {
  const config = '{ "displayName": "not ts-jest", "transform": { "ts$": "own-transform" } }';
  const result = await migrateToNode({ ...DIRNAME_SOURCE, "jest.config.json": config }, WITH_NODE_TYPES);
  expect(result).toMatchObject({
    written: 0,
    declined: [expect.stringMatching(/^jest\.config\.json:1 .*import\.meta/)],
  });
});

test("import.meta in a comment or a string needs no transform", async () => {
  const result = await migrateToNode({
    "main.ts": '// import.meta.url\nconsole.log("import.meta.url");\nexport {};\n',
    "jest.config.json": '{ "transform": { "ts$": "own-transform" } }',
  });
  expect(result.declined).toEqual([]);
});

test("SWC needs no change", async () => {
  const config = '{ "transform": { "ts$": "@swc/jest" } }';
  const result = await migrateToNode({ ...DIRNAME_SOURCE, "jest.config.json": config }, WITH_NODE_TYPES);
  expect(result).toMatchObject({ declined: [], "jest.config.json": config });
});

test("ts-jest emits despite noEmitOnError, with the default imports of nodenext", async () => {
  const result = await migrateToNode({ ...ENUM_SOURCE, "jest.config.json": '{ "preset": "ts-jest" }' });
  expect(getTsJestOptions(result).tsconfig).toMatchObject({ noEmitOnError: false, esModuleInterop: true });
});

test("a spied namespace import of a package with __esModule stays a namespace import", async () => {
  const testSource = 'import * as kit from "kit";\njest.spyOn(kit, "read");\nkit.read();\n';
  const result = await migrateToNode({
    ...ENUM_SOURCE,
    "jest.config.json": '{ "preset": "ts-jest" }',
    "jest.d.ts": "declare const jest: { spyOn(object: object, key: string): void };\n",
    "src/main.test.ts": testSource,
    "node_modules/kit/package.json": '{ "name": "kit" }',
    "node_modules/kit/index.js":
      'Object.defineProperty(exports, "__esModule", { value: true });\nexports.read = () => 1;\n',
    "node_modules/kit/index.d.ts": "export declare function read(): number;\n",
  });
  expect(result).toMatchObject({ declined: [], "src/main.test.ts": testSource });
  expect(result.written).toBeGreaterThan(0);
});

test("ts-jest before version 29 is a blocker", async () => {
  const result = await migrateToNode({
    ...ENUM_SOURCE,
    "jest.config.json": '{ "preset": "ts-jest" }',
    "node_modules/ts-jest/package.json": '{ "name": "ts-jest", "version": "27.1.4" }',
  });
  expect(result.declined).toEqual([expect.stringMatching(/^jest\.config\.json:1 ts-jest 27\.1\.4 cannot run/)]);
});

test("a test that runs as CommonJS may write to a module namespace, and test inputs are unchanged", async () => {
  const testInput = 'export * from "./missing";\n';
  const result = await migrateToNode({
    ...ENUM_SOURCE,
    "tsconfig.json": '{ "compilerOptions": { "module": "commonjs", "lib": ["es2022"] }, "include": ["src", "*.d.ts"] }',
    "jest.config.json": '{ "preset": "ts-jest" }',
    "src/main.test.ts": 'import * as main from "./main";\nObject.assign(main, { Side: {} });\n',
    "test/barrels/input/index.ts": testInput,
  });
  expect(result).toMatchObject({ declined: [], "test/barrels/input/index.ts": testInput });
});

test.each([
  ["jest", "commonjs"],
  ["cross-env NODE_OPTIONS='--no-warnings --experimental-vm-modules' jest", undefined],
  ["node --experimental-vm-modules node_modules/jest/bin/jest.js", undefined],
])("with an ESM preset and the script `%s`, the module override is %s", async (script, expectedModule) => {
  const result = await migrateToNode({
    ...ENUM_SOURCE,
    "package.json": JSON.stringify({ scripts: { test: script } }),
    "jest.config.json": '{ "preset": "ts-jest/presets/default-esm" }',
  });
  const { useESM, tsconfig } = getTsJestOptions(result);
  expect([useESM, tsconfig.module, tsconfig.allowImportingTsExtensions]).toEqual([true, expectedModule, true]);
});

test("the config that --config names is migrated", async () => {
  const result = await migrateToNode({
    ...ENUM_SOURCE,
    "package.json": JSON.stringify({ scripts: { test: "jest --config unit.json" } }),
    "unit.json": '{ "preset": "ts-jest" }',
  });
  expect(getTsJestOptions(result, "unit.json").tsconfig.module).toBe("commonjs");
});

test("under Jest 30, Node loads a TypeScript config that used CommonJS variables", async () => {
  const result = await migrateToNode({
    ...ENUM_SOURCE,
    "tsconfig.json": '{ "compilerOptions": { "module": "commonjs", "lib": ["es2022"] }, "include": ["src", "*.d.ts"] }',
    "package.json": '{ "devDependencies": { "jest": "^30.0.0" } }',
    "jest.config.ts": 'const { basename } = require("node:path");\nmodule.exports = { id: basename(__filename) };\n',
  });
  const script = 'import("./jest.config.ts").then((config) => console.log(config.default.id))';
  expect(runNode(result.root, "-e", script)).toBe("jest.config.ts");
});
