import { expect, test } from "vitest";
import { createTestProject, runMigration } from "../../../support/migrate.js";
import { migrateToNode, TO_NODE } from "./support.js";

const INDEX = { "src/index.ts": "export const count = 1;\n" };
const COMMONJS = "module.exports = 1;\n";
const BUILD_OPTIONS = { module: "commonjs", lib: ["es2022"], types: [], rootDir: "src", outDir: "dist" };
const createLibrary = (fields) => ({
  "package.json": JSON.stringify({ name: "sample", version: "1.0.0", main: "dist/index.js", ...fields }),
  "tsconfig.json": JSON.stringify({ compilerOptions: BUILD_OPTIONS, include: ["src", "console.d.ts"] }),
});

test.each([
  ["published by default", {}, 1],
  ["excluded by .npmignore", { ".npmignore": "register.js\n" }, 0],
  ["run by a script", createLibrary({ scripts: { build: "tsc && node register.js" } }), 0],
  [
    "run by a script and documented",
    { ...createLibrary({ scripts: { test: "node -r ./register a" } }), "README.md": "sample/register" },
    1,
  ],
])("blockers for a CommonJS file in a library's root that is %s", async (_, files, blockerCount) => {
  const { declined } = await migrateToNode({ ...INDEX, ...createLibrary(), "register.js": COMMONJS, ...files });
  expect(declined).toEqual(Array(blockerCount).fill(expect.stringMatching(/^register\.js:1 .*`exports` field/)));
});

test("a tsconfig that only a test reads is unchanged, unless a script uses it", async () => {
  const tsconfig = '{ "compilerOptions": { "module": "commonjs" }, "include": ["."] }';
  const result = await migrateToNode({
    ...INDEX,
    ...createLibrary({ scripts: { check: "tsc -p src/__tests__/tsconfig.check.json" } }),
    "src/__tests__/index.test.ts":
      'import { count } from "../index";\nexport const input = [count, "tsconfig-named.json"];\n',
    "src/__tests__/tsconfig-named.json": tsconfig,
    "src/__tests__/tsconfig.check.json": tsconfig,
  });
  expect(result).toMatchObject({ declined: [], "src/__tests__/tsconfig-named.json": tsconfig });
  expect(result["src/__tests__/tsconfig.check.json"]).toContain("nodenext");
});

test.each([
  ["a library", createLibrary(), []],
  ["an application", {}, [expect.stringMatching(/^src\/index\.ts:2 this may be the path/)]],
])("a path that %s reads from the working directory is not edited", async (_, manifest, declined) => {
  const source =
    'declare function existsSync(path: string): boolean;\nexport const hasConfig = () => existsSync("x.config.js");\n';
  const result = await migrateToNode({ ...manifest, "src/index.ts": source, "x.config.js": COMMONJS });
  expect(result).toMatchObject({ declined, "src/index.ts": source });
});

test.each([
  ["export const count = 1;\n", undefined],
  ["export const count = 1;\nconsole.log(count);\n", "node src/index.ts"],
])("the run command of a package whose main is %j is %s", async (source, expected) => {
  expect((await migrateToNode({ ...createLibrary(), "src/index.ts": source })).run).toBe(expected);
});

test.each([
  [{}, "node:module"],
  [{ jest: "^26.0.0", "ts-jest": "^29.0.0" }, "module"],
])(
  "an old @types/node beside %j gets declarations of %s and every other generated import",
  async (dependencies, specifier) => {
    const result = await migrateToNode(
      {
        "package.json": JSON.stringify({
          devDependencies: { "@types/node": "^6.0.0", ...dependencies },
          jest: dependencies.jest && { preset: "ts-jest" },
        }),
        ...(dependencies.jest && { "node_modules/jest/package.json": JSON.stringify({ version: "26.0.0" }) }),
        "node_modules/@types/node/package.json": JSON.stringify({ version: "6.0.0" }),
        "node_modules/@types/node/index.d.ts":
          "declare const require: (path: string) => any;\ndeclare const __dirname: string;\n",
        "directory.ts": "export const directory = __dirname;\n",
        "main.ts": 'export const loadPlugin = (name: string) => import(__dirname + "/plugins/" + name);\n',
        "load.ts": "export const loadModule = (name: string) => require(name);\n",
        "plugins/a.ts": "export {};\n",
      },
      { compilerOptions: { types: ["node"], lib: ["es2022"] } },
    );
    expect(result.declined).toEqual([]);
    expect(result["node-types.d.ts"]).toContain(`declare module "${specifier}"`);
    expect(result["node-types.d.ts"]).toMatch(/createRequire[^]*pathToFileURL/);
  },
);

test.each([
  ["12.20.55", "static createRequire(path: string): (specifier: string) => any;"],
  ["10.17.60", ""],
])("the import of createRequire compiles with the class that @types/node %s exports", async (version, member) => {
  const result = await migrateToNode(
    {
      "package.json": JSON.stringify({
        devDependencies: { "@types/node": version, jest: "^26.0.0", "ts-jest": "^29.0.0" },
        jest: { preset: "ts-jest" },
      }),
      "node_modules/jest/package.json": JSON.stringify({ version: "26.0.0" }),
      "node_modules/@types/node/package.json": JSON.stringify({ version }),
      "node_modules/@types/node/index.d.ts": `declare const require: (path: string) => any;
declare namespace NodeJS { class Module { static builtinModules: string[]; ${member} } }
declare module "module" { export = NodeJS.Module; }
`,
      "load.ts": 'export const loadPosix = () => require("path").posix;\n',
    },
    { compilerOptions: { types: ["node"], lib: ["es2022"], skipLibCheck: false } },
  );
  expect(result.declined).toEqual([]);
  expect(result["load.ts"]).toContain('import { createRequire } from "module";');
  expect(result["node-types.d.ts"]).toContain("declare namespace NodeJS.Module");
});

test.each([
  [{}, { isolatedModules: true }],
  [{ dialects: ["esm", "commonjs"] }, { isolatedModules: true }],
  [{ dialects: ["esm"] }, { verbatimModuleSyntax: true }],
])("the tshy config %j gives the tsconfig %j", async (tshy, expected) => {
  const manifest = { type: "module", tshy, devDependencies: { tshy: "^3.1.3" } };
  const result = await migrateToNode({ ...INDEX, "package.json": JSON.stringify(manifest) });
  const { isolatedModules, verbatimModuleSyntax } = JSON.parse(result["tsconfig.json"]).compilerOptions;
  expect({ isolatedModules, verbatimModuleSyntax }).toEqual(expected);
});

test("a raised target is a repair of its own", async () => {
  const { outcome } = await migrateToNode(INDEX, { compilerOptions: { target: "es2017" } });
  expect(outcome.repaired.map(({ name }) => name)).toContain("target");
});

test.each([
  [undefined, undefined],
  ["index.js", "index.js"],
  ["index.ts", "index.ts"],
  ["dist", "dist/index.js"],
])('a "main" of %s that names no existing file becomes %s', async (main, expectedMain) => {
  const result = await migrateToNode({
    "package.json": JSON.stringify({ name: "sizes", main }),
    "src/index.ts": "export const size = 1;\n",
  });
  expect(JSON.parse(result["package.json"]).main).toBe(expectedMain);
});

test("a module of Node that the project imports without types stays untyped", async () => {
  const result = await migrateToNode({
    "package.json": JSON.stringify({ engines: { node: ">=12" } }),
    "main.ts": 'import * as path from "node:path";\nconsole.log(path.basename(path.join(__dirname, "data")));\n',
  });
  expect(result.declined).toEqual([]);
  expect(result["node-types.d.ts"]).toContain('declare module "node:path";');
});

test("a specifier in a comment does not make a module of Node untyped", async () => {
  const result = await migrateToNode({
    "package.json": JSON.stringify({ engines: { node: ">=12" } }),
    "main.ts": '// Formerly from "node:path".\ndeclare const __dirname: string;\nexport const directory = __dirname;\n',
  });
  expect(result["node-types.d.ts"]).toContain("export function dirname");
});

test("a library's benchmark is not named as its program", async () => {
  const root = createTestProject({
    ...createLibrary(),
    ...INDEX,
    "bench.ts": 'import { count } from "./src/index";\nconsole.log(count);\n',
  });
  expect((await runMigration(root, TO_NODE)).outcome.run).toBeUndefined();
});

test("a command-line flag in the tsconfig, which a newer compiler rejects, is removed", async () => {
  const result = await migrateToNode(INDEX, { compilerOptions: { watch: false } });
  expect(JSON.parse(result["tsconfig.json"]).compilerOptions).not.toHaveProperty("watch");
});

test.each([
  [{}, [expect.stringMatching(/^src\/index\.ts:3 this loader compiles only CommonJS.* test\/inputs\/a\.ts/)]],
  [{ "test/inputs/package.json": '{ "type": "commonjs" }' }, []],
])("a source that registers ts-node, with excluded inputs and %j, has the blockers %j", async (files, expected) => {
  const { declined } = await migrateToNode({
    ...createLibrary({ private: true }),
    "src/index.ts":
      'declare const require: (path: string) => unknown;\nexport function load(file: string) {\n  require("ts-node/register");\n  return require(file);\n}\n',
    "test/inputs/a.ts": "export const a = 1;\n",
    ...files,
  });
  expect(declined).toEqual(expected);
});

test("a tool's config is not the program", async () => {
  const { run } = await migrateToNode({
    "eslint.config.ts": "export default [];\n",
    "lib/run.ts": "console.log(1);\nexport {};\n",
  });
  expect(run).toBe("node lib/run.ts");
});

test("TSLint, whose order rules may reject the result, is a blocker that --verify can clear", async () => {
  const manifest = JSON.stringify({ scripts: { lint: "tslint src/*.ts" } });
  const { declined } = await migrateToNode({ "package.json": manifest, "src/index.ts": "export enum Side { Left }\n" });
  expect(declined).toEqual([expect.stringMatching(/`tslint`.*--verify/)]);
});
