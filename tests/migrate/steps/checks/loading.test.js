import { expect, test } from "vitest";
import { startLint } from "../../../../src/file-system/cache.ts";
import { readArguments } from "../../../../src/migrate/engine/arguments.ts";
import { Snapshot } from "../../../../src/migrate/engine/workspace/snapshot.ts";
import { Workspace } from "../../../../src/migrate/engine/workspace/workspace.ts";
import { planMigration } from "../../../../src/migrate/migrate.ts";
import { checkImportsAndCycles } from "../../../../src/migrate/steps/checks/loading.ts";
import { getTarget } from "../../../../src/migrate/targets.ts";
import { createTestProject } from "../../../support/migrate.js";

const FILES = {
  "package.json": '{ "name": "sample" }',
  "size.js": "export const size = 1;\n",
  "main.ts": "export function getDirectory() {\n  return [1].map(() => __dirname);\n}\n",
  "old.js": 'import "./absent.js";\n',
};

/** Runs the check after a step that makes `changes`, in which undefined removes a file. Returns the blockers. */
async function checkChanges(changes, files = FILES, compilerOptions = { allowJs: true, outDir: "dist" }) {
  const root = createTestProject(files, { kind: "esm", compilerOptions });
  startLint();
  const request = readArguments(["migrate"], root);
  const entries = Object.entries(changes).map(([file, text]) => [
    `${root}/${file}`,
    { text: text ?? "", isRemoved: text === undefined },
  ]);
  const applyChanges = (migration) => void (migration.snapshot = migration.snapshot.withChanges(new Map(entries)));
  const workspace = new Workspace(root);
  const target = { ...getTarget(request, workspace), steps: [applyChanges], checks: [checkImportsAndCycles] };
  const { outcome } = await planMigration(new Snapshot(workspace), request, undefined, target);
  return outcome.declined.map(({ file, name }) => `${file.slice(root.length + 1)} ${name}`);
}

test("a change of package.json that breaks an unchanged function is a blocker, and an old report is not", async () => {
  expect(await checkChanges({ "package.json": '{ "name": "sample", "type": "module" }' })).toEqual([
    "main.ts ts-modules/no-commonjs-in-module",
  ]);
});

test("the rules see created and removed files", async () => {
  const user = 'import { width } from "./lib/width.mjs";\nimport "./size.js";\nconsole.log(width);\n';
  const created = { "user.mjs": user, "lib/width.mjs": "export const width = 1;\n" };
  expect(await checkChanges(created)).toEqual([]);
  expect(await checkChanges({ ...created, "size.js": undefined })).toEqual(["user.mjs ts-modules/valid-import-path"]);
  expect(await checkChanges({ ...created, "lib/width.mjs": "export {};\n" })).toEqual([
    "user.mjs ts-modules/valid-import-name",
  ]);
});

test("a new cycle that fails is a blocker", async () => {
  const changes = {
    "start.mts": 'import "./base.mjs";\n',
    "base.mts": 'import { Derived } from "./derived.mjs";\nexport class Base { create = () => new Derived(); }\n',
    "derived.mts": 'import { Base } from "./base.mjs";\nexport class Derived extends Base {}\n',
  };
  expect(await checkChanges(changes)).toEqual(["derived.mts ts-modules/no-unsafe-cycle"]);
});

const SOURCE_PROJECT = {
  "package.json": '{ "type": "module", "scripts": { "start": "node main.ts" }, "dependencies": { "legacy": "1" } }',
  "main.ts": "export {};\n",
  "shapes.ts": "export interface Shape {}\nexport const sides = 4;\n",
  "node_modules/legacy/package.json": '{ "name": "legacy" }',
  "node_modules/legacy/index.js": "module.exports = Object.assign(() => 1, { hidden() {} });\n",
};
const SOURCE_OPTIONS = { noEmit: true, allowImportingTsExtensions: true, erasableSyntaxOnly: true };
const wrapInFunction = (statement) =>
  `export const first = 1\nexport function run() {\n  void 0\n  if (first) { ${statement} }\n  void 1\n}\n`;

test.each([
  ["no-commonjs-in-module", wrapInFunction("class Local { size = 1; read() { return __filename } }")],
  ["no-unerasable-syntax", `declare enum Ambient { A }\n${wrapInFunction("enum Local { A }")}`],
  ["no-unerasable-syntax", "export namespace Sizes { const unused = 1; }\n"],
  ["valid-import-path", wrapInFunction('void import("./shapes")')],
  ["valid-import-path", 'export { sides } from "./shapes.js";\n'],
  ["valid-import-path", 'export { sides } from "./Shapes.ts";\n'],
  ["valid-commonjs-import", `import * as legacy from "legacy";\n${wrapInFunction("legacy.hidden()")}`],
  ["valid-commonjs-import", `import * as legacy from "legacy";\n${wrapInFunction("String(legacy); legacy()")}`],
  ["valid-commonjs-import", `import * as legacy from "legacy";\n${wrapInFunction("const { hidden } = legacy")}`],
])("%s reports in code that is otherwise left out: %s", async (rule, text) => {
  for (const verbatimModuleSyntax of [false, true]) {
    const blockers = await checkChanges({ "main.ts": text }, SOURCE_PROJECT, {
      ...SOURCE_OPTIONS,
      verbatimModuleSyntax,
    });
    expect(blockers).toEqual([`main.ts ts-modules/${rule}`]);
  }
});

test.each([
  `import { Shape } from "./shapes.ts";\n${wrapInFunction("const shape: Shape = { Shape: 1 }")}`,
  "interface Local { size: number }\nexport const size = 1;\nexport { Local };\n",
])("a type that is not marked is reported where the compiler accepts it: %s", async (text) => {
  expect(await checkChanges({ "main.ts": text }, SOURCE_PROJECT, SOURCE_OPTIONS)).toEqual([
    "main.ts ts-modules/valid-import-name",
  ]);
});

test.each([
  ['export { sides } from "./shapes";\n', []],
  ['export { sides } from "./Shapes";\n', ["main.ts ts-modules/valid-import-path"]],
  [wrapInFunction('require("./absent")'), ["main.ts ts-modules/valid-import-path"]],
])("under a bundler, %s has the blockers %j", async (text, expected) => {
  const files = { ...SOURCE_PROJECT, "package.json": '{ "devDependencies": { "vite": "8" } }' };
  const compilerOptions = { module: "preserve", moduleResolution: "bundler", noEmit: true };
  expect(await checkChanges({ "main.ts": text }, files, compilerOptions)).toEqual(expected);
});
