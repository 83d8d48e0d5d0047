import fs from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openProject } from "../support/editor.js";

const USER = '/// <reference path="./target.ts" />\nexport {};\n';
const NAMESPACE = "namespace A {\n  export const a = 1;\n}\n";
const TO_MODULE = ["user.ts:1 no-reference-to-module"];
const IN_MODULE = ["src/a.ts:1 no-namespace-in-module"];
const FORCED = '{ "compilerOptions": { "moduleDetection": "force" } }';

describe("the next lint run detects", () => {
  test("a target that becomes a module and a script again, with the same size and mtime", async () => {
    const project = openProject({ "user.ts": USER });
    for (let iteration = 0; iteration < 10; iteration++) {
      const isModule = iteration % 2 === 1;
      project.write({ "target.ts": isModule ? "export {};" : "var a = 1;" });
      fs.utimesSync(project.path("target.ts"), 1000, 1000);
      expect(await project.lint("user.ts")).toEqual(isModule ? TO_MODULE : []);
    }
  });

  test("a change to a target with an old mtime", async () => {
    const project = openProject({ "user.ts": USER, "target.ts": "var a = 1;" });
    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 60_000);
    onTestFinished(() => clock.mockRestore());
    expect(await project.lint("user.ts")).toEqual([]);
    project.write({ "target.ts": "export const a = 1;" });
    expect(await project.lint("user.ts")).toEqual(TO_MODULE);
  });

  test("a target that is created and deleted", async () => {
    const project = openProject({ "user.ts": USER });
    expect(await project.lint("user.ts")).toEqual(["user.ts:1 valid-triple-slash"]);
    project.write({ "target.ts": "export {};" });
    expect(await project.lint("user.ts")).toEqual(TO_MODULE);
    project.remove("target.ts");
    expect(await project.lint("user.ts")).toEqual(["user.ts:1 valid-triple-slash"]);
  });

  test("a symlink whose target changes", async () => {
    const project = openProject({ "user.ts": USER, "script.ts": "var a;", "module.ts": "export {};" });
    fs.symlinkSync("script.ts", project.path("target.ts"));
    expect(await project.lint("user.ts")).toEqual([]);
    project.remove("target.ts");
    fs.symlinkSync("module.ts", project.path("target.ts"));
    expect(await project.lint("user.ts")).toEqual(TO_MODULE);
  });

  test("an import that resolves to another file", async () => {
    const project = openProject({ "user.ts": 'import { a } from "./target";\n', "target/index.ts": "export let a;" });
    expect(await project.lint("user.ts")).toEqual([]);
    project.write({ "target.ts": "var a;" });
    expect(await project.lint("user.ts")).toEqual(["user.ts:1 no-import-of-script"]);
  });

  test("a tsconfig that is created, shadowed, edited and deleted", async () => {
    const project = openProject({ "src/a.ts": NAMESPACE });
    expect(await project.lint()).toEqual([]);
    project.write({ "tsconfig.json": FORCED });
    expect(await project.lint()).toEqual(IN_MODULE);
    project.write({ "src/tsconfig.json": "{}" });
    expect(await project.lint()).toEqual([]);
    project.write({ "src/tsconfig.json": FORCED });
    expect(await project.lint()).toEqual(IN_MODULE);
    project.remove("tsconfig.json");
    project.remove("src/tsconfig.json");
    expect(await project.lint()).toEqual([]);
  });

  test.each([
    ["extends", '{ "extends": "./other.json" }'],
    ["references", '{ "files": [], "references": [{ "path": "./other.json" }] }'],
  ])("a change to a config in the `%s` field of a tsconfig", async (_, tsconfig) => {
    const project = openProject({ "src/a.ts": NAMESPACE, "tsconfig.json": tsconfig, "other.json": "{}" });
    expect(await project.lint()).toEqual([]);
    project.write({ "other.json": FORCED });
    expect(await project.lint()).toEqual(IN_MODULE);
  });

  test("a change to package.json", async () => {
    const project = openProject({
      "src/a.ts": NAMESPACE,
      "tsconfig.json": '{ "compilerOptions": { "module": "nodenext", "moduleDetection": "auto" } }',
      "package.json": "{}",
    });
    expect(await project.lint()).toEqual([]);
    project.write({ "package.json": '{ "type": "module" }' });
    expect(await project.lint()).toEqual(IN_MODULE);
    project.write({ "src/package.json": "{}" });
    expect(await project.lint()).toEqual([]);
  });

  test.each([3, 700])("a global that moves to a new script, in a project of %i", async (count) => {
    const scripts = Array.from({ length: count }, (_, index) => [`lib/${index}.ts`, `var v${index} = 1;\n`]);
    const project = openProject(
      { ...Object.fromEntries(scripts), "tsconfig.json": "{}", "user.ts": "var copy = moved;\n" },
      { preset: "scripts" },
    );
    for (let iteration = 0; iteration < 3; iteration++) {
      expect(await project.lint("user.ts")).toEqual([]);
      expect(await project.lint("user.ts")).toEqual([]);
      project.write({ "lib/new.ts": "var moved = 1;\n" });
      expect(await project.lint("user.ts")).toEqual(["user.ts:1 no-missing-reference"]);
      project.remove("lib/new.ts");
    }
  });
});

describe("under the `node` preset, the next lint run detects", () => {
  const openNodeProject = (files) =>
    openProject(
      {
        "package.json": '{ "type": "module" }',
        "tsconfig.json": '{ "compilerOptions": { "module": "nodenext" } }',
        ...files,
      },
      { preset: "node" },
    );

  test("a package that is installed, updated and turned into an ES module", async () => {
    const project = openNodeProject({ "user.ts": 'import { read } from "kit";\nread();\n' });
    expect(await project.lint()).toEqual([]);
    project.write({ "node_modules/kit/package.json": "{}", "node_modules/kit/index.js": "exports.write = 1;" });
    expect(await project.lint()).toEqual(["user.ts:1 valid-commonjs-import"]);
    project.write({ "node_modules/kit/index.js": "exports.read = 1;" });
    expect(await project.lint()).toEqual([]);
    project.write({ "node_modules/kit/package.json": '{ "exports": "./old.js" }', "node_modules/kit/old.js": "" });
    expect(await project.lint()).toEqual(["user.ts:1 valid-commonjs-import"]);
    project.write({ "node_modules/kit/old.js": "export function read() {}" });
    expect(await project.lint()).toEqual([]);
  });

  test("a file that is renamed, and a bundler dependency that is added", async () => {
    const project = openNodeProject({ "user.ts": 'import "./part";\nconsole.log(__dirname);\n', "part.ts": "" });
    expect(await project.lint()).toEqual(["user.ts:1 valid-import-path", "user.ts:2 no-commonjs-in-module"]);
    project.write({ "package.json": '{ "type": "module", "devDependencies": { "vite": "7" } }' });
    expect(await project.lint()).toEqual([]);
    project.remove("part.ts");
    project.write({ "Part.ts": "" });
    expect(await project.lint()).toEqual(["user.ts:1 valid-import-path"]);
  });

  test("an entry point that is added, edited and deleted", async () => {
    const project = openNodeProject({
      "base.ts": 'import "./leaf.js";\nexport class Base {}\n',
      "leaf.ts": 'import { Base } from "./base.js";\nclass Leaf extends Base {}\n',
    });
    const EARLY = ["leaf.ts:2 no-unsafe-cycle"];
    expect(await project.lint("leaf.ts")).toEqual([]);
    project.write({ "main.ts": 'import "./base.js";' });
    expect(await project.lint("leaf.ts")).toEqual(EARLY);
    project.write({ "main.ts": 'import "./leaf.js";' });
    expect(await project.lint("leaf.ts")).toEqual([]);
    project.write({ "package.json": '{ "type": "module", "main": "base.js" }' });
    expect(await project.lint("leaf.ts")).toEqual(EARLY);
  });

  test("a cycle in an unsaved buffer", async () => {
    const project = openNodeProject({
      "main.ts": 'import "./base.js";',
      "base.ts": 'import "./leaf.js";\nexport class Base {}',
      "leaf.ts": "",
    });
    const text = 'import { Base } from "./base.js";\nclass Leaf extends Base {}\n';
    expect(await project.lintText("leaf.ts", text)).toEqual(["leaf.ts:2 no-unsafe-cycle"]);
    project.write({ "leaf.ts": text });
    expect(await project.lintText("leaf.ts", `\n\n${text}`)).toEqual(["leaf.ts:4 no-unsafe-cycle"]);
    expect(await project.lintText("leaf.ts", text.replace(" extends Base", " { base = Base }"))).toEqual([]);
  });
});
