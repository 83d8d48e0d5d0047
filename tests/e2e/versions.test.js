import { beforeAll, describe, expect, test } from "vitest";
import { EVERY_RULE, EVERY_RULE_FIXED, EVERY_RULE_REPORTS, FIXABLE, FIXED } from "../support/samples.js";
import { ALL_RULES_CONFIG, installPackages } from "./support/install.js";
import { COMBINATIONS } from "./support/versions.js";

describe.each(Object.entries(COMBINATIONS))("the %s combination", (name, versions) => {
  let createProject;
  beforeAll(async () => {
    createProject = await installPackages(name, versions);
  });

  test("installs the pinned versions", () => {
    const project = createProject();
    for (const [installed, version] of Object.entries(versions)) {
      expect(JSON.parse(project.read(`node_modules/${installed}/package.json`)).version).toBe(version);
    }
  });

  test("gives every rule's report and fix", async () => {
    const project = createProject({ ...EVERY_RULE, "eslint.config.mjs": ALL_RULES_CONFIG });
    expect(await project.lint()).toEqual(EVERY_RULE_REPORTS);
    await project.lint(["--fix", "."]);
    expect(project.readAll(EVERY_RULE)).toEqual(EVERY_RULE_FIXED);
  });

  test("uses tsconfig.json and package.json to distinguish a module from a script", async () => {
    const namespace = "namespace A {\n  export const a = 1;\n}\nA.a;\n";
    const project = createProject({
      "forced/tsconfig.json": '{ "extends": "./base.json" }',
      "forced/base.json": '{ "compilerOptions": { "module": "nodenext" } }',
      "forced/package.json": '{ "type": "module" }',
      "forced/a.ts": namespace,
      "forced/b.ts": '/// <reference path="a.ts" />\n',
      "plain/a.ts": namespace.replaceAll("A", "B"),
    });
    expect(await project.lint()).toEqual([
      "forced/a.ts:1 no-namespace-in-module",
      "forced/b.ts:1 no-reference-to-module",
    ]);
    await project.lint(["--fix", "."]);
    expect(project.read("forced/b.ts")).toContain('import type {} from /* keep compiled */ "./a.js";');
  });

  test("lints JavaScript under the default parser, from a CommonJS config", async () => {
    const project = createProject({
      "config.cjs": 'module.exports = require("eslint-plugin-ts-modules").configs.all;\n',
      "lib.js": "export default function real() {}\n",
      "a.js": '/// <reference path="./lib.js" />\nconst one = 1;\nimport other from "./lib.js";\nother(one);\n',
      "b.js": "class Maths {\n  static half(n) {\n    return n / 2;\n  }\n}\nexport const one = Maths.half(2);\n",
      "c.cjs": 'require("./" + "lib.js");\n',
    });
    const args = ["--config", "config.cjs", "a.js", "b.js", "c.cjs"];
    expect(await project.lint(args)).toEqual([
      "a.js:1 no-reference-to-module",
      "a.js:3 consistent-default-import",
      "a.js:3 imports-first",
      "b.js:1 no-static-only-class",
      "c.cjs:1 literal-import-path",
    ]);
    expect(await project.lint(["--fix", ...args])).toEqual([]);
    expect(project.read("a.js")).toBe('import real from "./lib.js";\n\nconst one = 1;\nreal(one);\n');
    expect(project.read("b.js")).toBe(
      "function mathsHalf(n) {\n  return n / 2;\n}\nexport const one = mathsHalf(2);\n",
    );
    expect(project.read("c.cjs")).toBe('require("./lib.js");\n');
  });

  test("runs the hook's command", async () => {
    const project = createProject({ "a.ts": FIXABLE });
    expect(await project.run("ts-modules-hook", ["a.ts"])).toMatchObject({ status: 0, output: "a.ts: fixed\n" });
    expect(project.read("a.ts")).toBe(FIXED);
  });
});
