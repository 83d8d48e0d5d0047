import { ESLint } from "eslint";
import { expect, onTestFinished, test } from "vitest";
import tsModules from "../../src/index.ts";
import { createInstalledPackage } from "../support/node-projects.js";
import { createTemporaryDirectory, removeProject, writeFiles } from "../support/project.js";

async function lintProject(file, code, manifest, files) {
  const root = createTemporaryDirectory();
  onTestFinished(() => removeProject(root));
  writeFiles(root, {
    "package.json": JSON.stringify({ name: "app", version: "1.0.0", type: "module", ...manifest }),
    "values.js": "export const size = 1;",
    ...createInstalledPackage("kit", { "index.js": "" }),
    ...files,
    [file]: code,
  });
  const eslint = new ESLint({ cwd: root, overrideConfigFile: true, overrideConfig: tsModules.configs.recommended });
  const [{ messages }] = await eslint.lintFiles([file]);
  return messages.map(({ messageId }) => messageId);
}

const FAULTS = `import "kit";
import "./absent.js";
import "../../package.json";
import { width } from "../../values.js";
console.log(width, __dirname);`;
const FAULT_IDS = ["undeclared", "missingFile", "json", "missing", "commonJs"];
const ENUM = "export enum Size { Small }";

test.each(["test/fixtures/a.js", "tests/renaming/a.js", "templates/app/a.js", "public/js/a.js"])(
  "%s is not checked if nothing loads it",
  async (file) => {
    expect(await lintProject(file, FAULTS)).toEqual([]);
  },
);

test.each([
  ["src/app/a.js", {}, {}],
  ["public/js/a.js", { scripts: { start: "node main.js" } }, { "main.js": 'import "./public/js/a.js";' }],
  ["public/js/a.js", { exports: "./public/js/a.js" }, {}],
  ["tests/support/a.js", {}, { "tests/main.js": 'import "./support/a.js";' }],
  ["tests/unit/a.spec.js", {}, {}],
])("%s is checked with the manifest %j and the files %j", async (file, manifest, files) => {
  expect(await lintProject(file, FAULTS, manifest, files)).toEqual(FAULT_IDS);
});

test("a test in a subdirectory is checked", async () => {
  expect(await lintProject("tests/unit/a.js", `${FAULTS}\nit("runs", () => {});`)).toEqual(FAULT_IDS);
});

test.each([
  ["document.title", []],
  ["process.title", ["commonJs"]],
])("a script that assigns %s is classified by its globals", async (target, expected) => {
  expect(await lintProject("client/a.js", `${target} = require("node:os").type();`)).toEqual(expected);
});

test.each(["deno.json", "bun.lock"])("TypeScript below %s is checked only if Node starts it", async (name) => {
  expect(await lintProject("src/a.ts", ENUM, {}, { [name]: "{}" })).toEqual([]);
  const manifest = { scripts: { start: "node src/a.ts" } };
  expect(await lintProject("src/a.ts", ENUM, manifest, { [name]: "{}" })).toEqual(["throws"]);
});

test.each([
  ["jsr:@std/http", []],
  ["bun:sqlite", []],
  ["k6/http", []],
  ["vitest", []],
  ["meteor/meteor", []],
  ["node:http", ["throws"]],
])("an import of %s decides the runtime", async (specifier, expected) => {
  expect(await lintProject("a.ts", `import "${specifier}";\n${ENUM}`)).toEqual(expected);
});

test.each([
  ["next", "server-only"],
  ["nuxt", "h3"],
  ["gatsby", "@reach/router"],
  ["@docusaurus/core", "@docusaurus/theme-common"],
])("%s resolves %s", async (framework, name) => {
  const files = createInstalledPackage(name, { "index.js": "" });
  const code = `import "${name}";\nimport "kit";`;
  expect(await lintProject("a.js", code, { dependencies: { [framework]: "1" } }, files)).toEqual(["undeclared"]);
});

test.each([
  [{ serverless: "1" }, []],
  [{}, ["development"]],
])("AWS Lambda supplies its SDK, given the dependencies %j", async (dependencies, expected) => {
  const manifest = { main: "a.js", devDependencies: { "aws-sdk": "1", ...dependencies } };
  const files = createInstalledPackage("aws-sdk", { "index.js": "" });
  expect(await lintProject("a.js", 'import "aws-sdk";', manifest, files)).toEqual(expected);
});

test.each([
  [{ "vite.config.js": 'export default { resolve: { alias: { kit: "/shim.js" } } };' }, []],
  [{ "vite.config.js": 'export default { resolve: { alias: [{ find: "kit", replacement: "/shim.js" }] } };' }, []],
  [{ "next.config.js": 'config.resolve.alias["kit$"] = "/shim.js";' }, []],
  [{ "src/kit/index.js": "" }, []],
  [
    { "vite.config.js": 'import "kit";\nexport default { resolve: { alias: { other: "/shim.js" } } };' },
    ["undeclared"],
  ],
])("a bundler resolves an installed package's name with %j", async (files, expected) => {
  expect(await lintProject("src/a.js", 'import "kit";', { devDependencies: { vite: "1" } }, files)).toEqual(expected);
});

test.each([
  ["task.worker.js", {}, []],
  ["task.js", { "babel-plugin-rewire": "1" }, []],
  ["task.js", {}, ["missing"]],
])("a transform may add a default export to %s, given %j", async (target, dependencies, expected) => {
  const manifest = { devDependencies: { webpack: "1", ...dependencies } };
  const code = `import Task from "./${target}";\nnew Task();`;
  expect(await lintProject("a.js", code, manifest, { [target]: "export const size = 1;" })).toEqual(expected);
});
