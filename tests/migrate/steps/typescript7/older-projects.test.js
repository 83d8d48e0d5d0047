// Tests projects whose compiler or tsconfig has to be inferred. The version is per process, so these run the CLI.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { createTestProject, runCli } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";

function upgradeProject(root, flags = []) {
  const { status, stdout } = runCli(root, ["migrate", "--write", "--to", "typescript7", "--format", "json", ...flags]);
  return { status, report: JSON.parse(stdout), files: readFiles(root) };
}

function createProjectWithoutTsconfig(scripts, files) {
  const manifest = { scripts, devDependencies: { typescript: "^1.5.0-alpha" } };
  const root = createTestProject({ "package.json": JSON.stringify(manifest), ...files });
  fs.rmSync(path.join(root, "tsconfig.json"));
  return root;
}

test.each([
  ["value", false],
  ["value: number", undefined],
])("without a declared compiler, the parameter `%s` sets strict to %s", (parameter, expected) => {
  const root = createTestProject({
    "package.json": "{}",
    "tsconfig.json": JSON.stringify({ compilerOptions: { target: "es2017", lib: ["es5"] } }),
    "main.ts": `export const double = (${parameter}) => value * 2;\n`,
  });
  const { report, files } = upgradeProject(root);
  expect(report).toMatchObject({ declined: [], typeErrors: [] });
  expect(JSON.parse(files["tsconfig.json"]).compilerOptions.strict).toBe(expected);
});

test("a missing tsconfig is derived from the npm script, and copied declarations are not checked", () => {
  const root = createProjectWithoutTsconfig(
    { compile: "tsc --sourcemap --lib es5 --out js/app.js js/all.ts" },
    {
      "js/all.ts": '/// <reference path="library.d.ts" />\nmodule Shop { export var price = 1; }\n',
      "js/library.d.ts": "interface Base { id: string }\ninterface Item extends Base { id: number }\n",
      "js/unused.ts": "module Unused { export var price = 2; }\n",
    },
  );
  const { status, report, files } = upgradeProject(root);
  expect({ status, typeErrors: report.typeErrors }).toEqual({ status: 0, typeErrors: [] });
  expect(JSON.parse(files["tsconfig.json"]).compilerOptions).toMatchObject({ sourceMap: true, skipLibCheck: true });
  expect(files["rollup.config.mjs"]).toContain("js/app.js");
  expect(files["js/unused.ts"]).toContain("module Unused");
});

test("a derived tsconfig replaces the arguments of each equal call, and --expect-errors marks old errors", () => {
  const command = "tsc src/*.ts -t es2017 --lib es5 --outDir dist";
  const root = createProjectWithoutTsconfig(
    { build: command, watch: `${command} -w` },
    { "src/main.ts": 'export const count: number = "one";\n' },
  );
  const { report, files } = upgradeProject(root, ["--expect-errors"]);
  expect(report).toMatchObject({ declined: [], typeErrors: [] });
  expect(JSON.parse(files["package.json"]).scripts).toEqual({ build: "tsc", watch: "tsc -w" });
  expect(JSON.parse(files["tsconfig.json"])).toMatchObject({
    compilerOptions: { target: "es2017", outDir: "dist", rootDir: "src" },
    include: ["src/*.ts"],
  });
  expect(files["src/main.ts"]).toMatch(/^\/\/ @ts-expect-error TS2322: /);
});

test("--expect-errors leaves a missing module and its consequences, which an install would resolve", () => {
  const source = 'import { run } from "library";\nrun((value) => value);\n';
  const root = createProjectWithoutTsconfig({ build: "tsc main.ts --lib es5 --noImplicitAny" }, { "main.ts": source });
  expect(upgradeProject(root, ["--expect-errors"]).files["main.ts"]).toBe(source);
});

test("a blocked migration does not write the derived tsconfig", () => {
  const root = createProjectWithoutTsconfig(
    { build: "tsc main.ts --lib es5 --module amd --outFile app.js" },
    { "main.ts": "export const one = 1;\n" },
  );
  const originalFiles = readFiles(root);
  expect(upgradeProject(root)).toMatchObject({ status: 1, files: originalFiles });
  expect(readFiles(root)).not.toHaveProperty(["tsconfig.json"]);
});

test("an error that the older compiler may not report blocks a project whose script runs tsc", () => {
  const source =
    "class Base { size = 1; }\nexport class Box extends Base { get size() { return 2; } set size(value) {} }\n";
  const root = createProjectWithoutTsconfig({ build: "tsc main.ts -t es2017 --lib es5" }, { "main.ts": source });
  const originalFiles = readFiles(root);
  expect(upgradeProject(root)).toMatchObject({
    status: 1,
    files: originalFiles,
    report: { declined: [{ line: 2, name: "TS2611" }] },
  });
});

test("the tsconfig that the scripts build is found in a subdirectory", () => {
  const root = createProjectWithoutTsconfig(
    { compile: "tsc -p ./src" },
    {
      "src/tsconfig.json": JSON.stringify({ compilerOptions: { target: "es2017", lib: ["es5"], outDir: "../lib" } }),
      "src/main.ts": "export const one = 1;\n",
    },
  );
  const { status, files } = upgradeProject(root);
  expect(status).toBe(0);
  expect(JSON.parse(files["src/tsconfig.json"]).compilerOptions.strict).toBe(false);
});

const GRUNT_PROJECT = {
  "package.json": JSON.stringify({ name: "shop", devDependencies: { "grunt-ts": "^6.0.0", typescript: "2.3.x" } }),
  "Gruntfile.js": `module.exports = function (grunt) {
  grunt.initConfig({
    pkg: grunt.file.readJSON("package.json"),
    ts: { options: { lib: ["es5"] }, dist: { src: ["ts/**/*.ts"], dest: "build/<%= pkg.name %>.js" } },
    watch: { files: ["ts/**/*.ts"], tasks: ["ts"] },
  });
  grunt.loadNpmTasks("grunt-ts");
};
`,
  "config/tsconfig.json": JSON.stringify({ compilerOptions: { module: "amd" } }),
  ".npmignore": "ts",
  "ts/price.ts": "module Shop { export var price = 1; }\n",
};

test("a grunt-ts task becomes one that runs Rollup, and an unused tsconfig is no blocker", () => {
  const { status, files } = upgradeProject(createProjectWithoutTsconfig({}, GRUNT_PROJECT));
  expect(status).toBe(0);
  expect(files["Gruntfile.js"]).toContain('execSync("npx rollup -c"');
  expect(files["Gruntfile.js"] + files["package.json"]).not.toContain("grunt-ts");
  expect(files["rollup.config.mjs"]).toContain("build/shop.js");
  expect(files[".npmignore"]).toBe("ts\n.tsc*/\n");
  expect(files["config/tsconfig.json"]).toBe(GRUNT_PROJECT["config/tsconfig.json"]);
});

test("an AMD tsconfig without inputs is a blocker if a program names it", () => {
  const files = { ...GRUNT_PROJECT, "options.js": 'module.exports = require("./config/tsconfig.json");\n' };
  const { report } = upgradeProject(createProjectWithoutTsconfig({}, files));
  expect(report.declined).toMatchObject([{ file: "config/tsconfig.json", name: "module" }]);
});

test.each([
  ["const keys = [];", 1],
  ["const keys: string[] = [];", 0],
])("`noImplicitAny` stays on if the declarations need it for `%s`", (declaration, expectedStatus) => {
  const options = { target: "es2020", noImplicitAny: true, suppressImplicitAnyIndexErrors: true, declaration: true };
  const root = createTestProject({
    "package.json": JSON.stringify({ scripts: { build: "tsc" }, devDependencies: { typescript: "^4.9.5" } }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { ...options, lib: ["es5"] } }),
    "main.ts": `export function listKeys(value: object) {
  ${declaration}
  for (const key in value) if (value[key]) keys.push(key);
  return keys;
}
`,
  });
  const { status, files } = upgradeProject(root);
  expect(status).toBe(expectedStatus);
  expect(JSON.parse(files["tsconfig.json"]).compilerOptions.noImplicitAny).toBe(expectedStatus === 1);
});
