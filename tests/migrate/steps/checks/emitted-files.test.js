// Tests the comparison of emitted files, and the repairs that keep their paths and formats.
import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readArguments } from "../../../../src/migrate/engine/arguments.ts";
import { Snapshot } from "../../../../src/migrate/engine/workspace/snapshot.ts";
import { Workspace } from "../../../../src/migrate/engine/workspace/workspace.ts";
import { planMigration } from "../../../../src/migrate/migrate.ts";
import { restoreEmittedFiles } from "../../../../src/migrate/steps/checks/emitted-files/restore-emitted-files.ts";
import { getTarget } from "../../../../src/migrate/targets.ts";
import { createTestProject, migrateProject, runCli } from "../../../support/migrate.js";

const TSC = fileURLToPath(new URL("../../../../node_modules/typescript/bin/tsc", import.meta.url));
const TO_TYPESCRIPT_7 = ["--to", "typescript7"];
const TO_NODE = ["--to", "node"];
/** TypeScript 6 rejects this `moduleResolution`, so the tsconfig is one for an older compiler. */
const OLD_OPTIONS = { target: "es2020", module: "commonjs", moduleResolution: "node", lib: ["es5"], outDir: "dist" };

/** Values of `files` that are not strings are written as JSON. */
function createPackage(files) {
  const entries = Object.entries({ "src/main.ts": "export const title = 'Shop';\n", ...files });
  return createTestProject(
    Object.fromEntries(
      entries.map(([file, value]) => [file, typeof value === "string" ? value : JSON.stringify(value)]),
    ),
  );
}

const readJson = (root, file) => JSON.parse(fs.readFileSync(path.join(root, file), "utf8"));

function runBuild(root) {
  const script = readJson(root, "package.json").scripts.build;
  execSync(script.replaceAll(/\btsc\b/g, `node "${TSC}"`), { cwd: root });
  return fs.globSync("dist/**/*.*", { cwd: root }).toSorted();
}

async function findBlockers(root, args, disabledSteps = []) {
  const request = readArguments(["migrate", ...args], root);
  const workspace = new Workspace(root);
  const target = getTarget(request, workspace);
  const steps = target.steps.filter((step) => !disabledSteps.includes(step));
  const { outcome } = await planMigration(new Snapshot(workspace), request, undefined, { ...target, steps });
  return outcome.declined
    .filter(({ reason }) => reason.id.startsWith("emit/"))
    .map(({ file, reason }) => ({ location: path.relative(root, file), id: reason.id, ...reason.args }));
}

test("without the step that adds flags, the check reports the moved output and changed format of a call", async () => {
  const root = createPackage({
    "package.json": { scripts: { build: "tsc --target es2017 --outDir dist" } },
    "tsconfig.json": { compilerOptions: { moduleResolution: "node", lib: ["es5"] }, include: ["src"] },
  });
  expect(await findBlockers(root, TO_TYPESCRIPT_7, [restoreEmittedFiles])).toMatchObject([
    { location: "package.json", id: "emit/movedOutput", oldFile: "dist/main.js", newFile: "dist/src/main.js" },
    { location: "package.json", id: "emit/changedFormat", oldFormat: "ES", newFormat: "CommonJS" },
  ]);
  expect((await migrateProject(root, TO_TYPESCRIPT_7)).declined).toEqual([]);
  expect(runBuild(root)).toEqual(["dist/main.js"]);
  expect(fs.readFileSync(path.join(root, "dist/main.js"), "utf8")).toContain("export const title");
});

test("a tsconfig that extends another keeps its own root directory and build info file", async () => {
  const root = createPackage({
    "package.json": { scripts: { build: "tsc -p tsconfig.build.json" } },
    "tsconfig.json": { compilerOptions: { ...OLD_OPTIONS, incremental: true } },
    "tsconfig.build.json": { extends: "./tsconfig.json", exclude: ["test", "dist"] },
    "test/main.test.ts": "export {};\n",
  });
  expect((await migrateProject(root, TO_TYPESCRIPT_7)).declined).toEqual([]);
  expect(runBuild(root)).toEqual(["dist/main.js", "dist/tsconfig.build.tsbuildinfo"]);
});

test("an imported file that no tsconfig lists counts for the root directory", async () => {
  const root = createPackage({
    "package.json": { scripts: { build: "tsc" } },
    "tsconfig.json": { compilerOptions: { ...OLD_OPTIONS, resolveJsonModule: true }, include: ["src"] },
    "src/main.ts": 'export { size } from "../data/limits.json";\n',
    "data/limits.json": { size: 1 },
  });
  expect((await migrateProject(root, TO_TYPESCRIPT_7)).declined).toEqual([]);
  expect(runBuild(root)).toEqual(["dist/data/limits.json", "dist/src/main.js"]);
});

test("a tsconfig with a newer target does not inherit the defaults of its ES5 base", async () => {
  const root = createPackage({
    "tsconfig.json": { compilerOptions: { target: "es5", outDir: "dist" }, include: ["src"] },
    "scripts/tsconfig.json": { extends: "../tsconfig.json", compilerOptions: { target: "es2020" }, include: ["."] },
    "scripts/report.ts": "export const counts = new Map();\n",
  });
  expect((await migrateProject(root, TO_TYPESCRIPT_7)).declined).toEqual([]);
  expect(readJson(root, "scripts/tsconfig.json").compilerOptions).toEqual({
    target: "es2020",
    lib: null,
    module: "es2015",
    rootDir: ".",
  });
});

test("an ES5 tsconfig for TypeScript 6 keeps its default format, and so does its child", async () => {
  const root = createPackage({
    "package.json": { scripts: { build: "tsc && tsc -p tsconfig.esm.json" } },
    "tsconfig.json": {
      compilerOptions: { target: "es5", lib: ["es5"], ignoreDeprecations: "6.0", rootDir: "src", outDir: "dist/cjs" },
      include: ["src"],
    },
    "tsconfig.esm.json": { extends: "./tsconfig.json", compilerOptions: { target: "es2020", outDir: "dist/esm" } },
  });
  expect((await migrateProject(root, TO_TYPESCRIPT_7)).declined).toEqual([]);
  expect(runBuild(root).map((file) => fs.readFileSync(path.join(root, file), "utf8"))).toEqual([
    expect.stringContaining("exports.title"),
    expect.stringContaining("export const title"),
  ]);
});

test("a base that leaves the target to its children has no ES5 output", async () => {
  const root = createPackage({
    "tsconfig.base.json": { compilerOptions: { moduleResolution: "node", lib: ["es5"] }, include: ["src"] },
    "tsconfig.json": { extends: "./tsconfig.base.json", compilerOptions: { target: "es2020" } },
    "src/main.ts": "export class Box {}\n",
  });
  expect((await migrateProject(root, TO_TYPESCRIPT_7)).declined).toEqual([]);
});

test("a call with file arguments keeps the CommonJS that was the default", () => {
  const root = createPackage({
    "package.json": { scripts: { build: "tsc src/*.ts --outDir dist" }, devDependencies: { typescript: "^5.4.0" } },
  });
  expect(runCli(root, ["migrate", "--write", ...TO_TYPESCRIPT_7]).status).toBe(0);
  expect(runBuild(root)).toEqual(["dist/main.js"]);
  expect(fs.readFileSync(path.join(root, "dist/main.js"), "utf8")).toContain("exports.title");
});

function createDualPackage(manifest, files = {}) {
  const createBuildConfig = (module, outDir) => ({ extends: "./tsconfig.json", compilerOptions: { module, outDir } });
  const compilerOptions = { module: "commonjs", target: "es2022", lib: ["es5"], types: [], rootDir: "src" };
  return createPackage({
    "package.json": { scripts: { build: "tsc -p tsconfig.cjs.json && tsc -p tsconfig.esm.json" }, ...manifest },
    "tsconfig.json": { compilerOptions, include: ["src"] },
    "tsconfig.cjs.json": createBuildConfig("commonjs", "dist/cjs"),
    "tsconfig.esm.json": createBuildConfig("esnext", "dist/esm"),
    ...files,
  });
}

test.each([
  { main: "dist/cjs/main.js", module: "dist/esm/main.js" },
  { main: "dist/cjs/main.js", exports: { "./*": { require: "./dist/cjs/*.js", import: "./dist/esm/*.js" } } },
])("--to node keeps the CommonJS build of %j", async (manifest) => {
  const root = createDualPackage(manifest);
  expect((await migrateProject(root, TO_NODE)).declined).toEqual([]);
  expect(runBuild(root)).toEqual(["dist/cjs/main.js", "dist/cjs/package.json", "dist/esm/main.js"]);
  const args = ["--no-experimental-require-module", "-p", 'require("./").title'];
  expect(execFileSync(process.execPath, args, { cwd: root, encoding: "utf8" })).toBe("Shop\n");
});

test("--to node blocks if a require condition names a UMD build of the main tsconfig", async () => {
  const root = createDualPackage(
    {
      exports: { require: "./dist/main.js" },
      scripts: { build: "tsc" },
    },
    {
      "tsconfig.json": {
        compilerOptions: {
          module: "umd",
          moduleResolution: "node10",
          ignoreDeprecations: "6.0",
          lib: ["es5"],
          types: [],
          rootDir: "src",
          outDir: "dist",
        },
        include: ["src"],
      },
    },
  );
  expect(await findBlockers(root, TO_NODE)).toContainEqual(
    expect.objectContaining({ id: "emit/requiredFormat", file: "dist/main.js" }),
  );
});

test("--to node blocks if a UMD build would contain import.meta", async () => {
  const compilerOptions = { module: "umd", moduleResolution: "node10", ignoreDeprecations: "6.0", outDir: "dist/cjs" };
  const root = createDualPackage(
    { main: "dist/cjs/main.js", module: "dist/esm/main.js" },
    {
      "tsconfig.cjs.json": { extends: "./tsconfig.json", compilerOptions },
      "src/main.ts": "declare const __dirname: string;\nexport const directory = __dirname;\n",
    },
  );
  expect(await findBlockers(root, TO_NODE)).toMatchObject([{ id: "emit/importMeta", format: "UMD" }]);
});
