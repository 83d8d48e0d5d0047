import fs from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { FIXABLE, FIXED, UNFIXABLE } from "../support/samples.js";
import { createEmptyProject, installWithTools, packed } from "./support/install.js";
import { HIGHEST } from "./support/versions.js";

const createConfig = (body) => `import { defineConfig } from "eslint/config";
import tsModules from "eslint-plugin-ts-modules";
import tseslint from "typescript-eslint";
export default defineConfig(${body});
`;

const STATIC_CLASS = "export class Maths {\n  static one = 1;\n}\n";

let createProject;
beforeAll(async () => {
  createProject = await installWithTools();
});

test("a company's config package extends a preset, and is all that a project installs beside eslint", async () => {
  const company = createEmptyProject({
    "package.json": JSON.stringify({
      name: "@acme/eslint-config",
      version: "1.0.0",
      type: "module",
      exports: "./index.js",
      dependencies: { "eslint-plugin-ts-modules": `file:${packed.tarball}` },
    }),
    "index.js": `import tsModules from "eslint-plugin-ts-modules";
      export default [...tsModules.configs.strict, { rules: { "ts-modules/no-default-export": "error" } }];`,
  });
  const tarball = company.path((await company.run("npm", ["pack"])).stdout.trim());
  const project = createEmptyProject({
    "package.json": "{}",
    "eslint.config.mjs": `import acme from "@acme/eslint-config";
      export default [...acme, { rules: { "ts-modules/literal-import-path": "off" } }];`,
    "a.ts": FIXABLE,
    "b.ts": `${UNFIXABLE}export default 1;\n`,
    "c.ts": STATIC_CLASS,
  });
  const args = ["install", "--save-dev", `eslint@${HIGHEST.eslint}`, tarball];
  expect(await project.run("npm", args)).toMatchObject({ status: 0 });
  expect(await project.lint(["--fix", "."])).toEqual(["b.ts:2 no-default-export", "c.ts:1 no-static-only-class"]);
  expect(project.read("a.ts")).toBe(FIXED);
});

describe("defineConfig", () => {
  const files = {
    "src/a.ts": FIXABLE,
    "src/b.ts": STATIC_CLASS,
    "other/c.js": `// @ts-check\n${UNFIXABLE.replace(": string", "")}`,
  };

  test.each([
    ["object", `{ files: ["src/**"], extends: [tsModules.configs.strict] }`],
    ["string", `{ files: ["src/**"], plugins: { "ts-modules": tsModules }, extends: ["ts-modules/strict"] }`],
  ])("extends by %s, within its own `files`", async (_, body) => {
    const project = createProject({ ...files, "eslint.config.mjs": createConfig(body) });
    expect(await project.lint()).toEqual(["src/a.ts:2 no-namespace-in-module", "src/b.ts:1 no-static-only-class"]);
  });

  test("takes two presets at once", async () => {
    const body = `tsModules.configs.recommended, { files: ["src/b.ts"], extends: [tsModules.configs.strict] }`;
    expect(await createProject({ ...files, "eslint.config.mjs": createConfig(body) }).lint()).toEqual([
      "other/c.js:2 literal-import-path",
      "src/a.ts:2 no-namespace-in-module",
      "src/b.ts:1 no-static-only-class",
    ]);
  });

  const typed = `{
    files: ["**/*.ts"],
    extends: [tseslint.configs.base],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/no-floating-promises": "error" },
  }`;

  test.each([
    ["before", `tsModules.configs.recommended, ${typed}`],
    ["after", `${typed}, tsModules.configs.recommended`],
  ])("preserves typescript-eslint's type information when it comes %s", async (_, body) => {
    const project = createProject({
      "eslint.config.mjs": createConfig(body),
      "tsconfig.json": '{ "compilerOptions": { "lib": ["es2022"], "types": [] } }',
      "a.ts": `${FIXABLE}Promise.resolve();\n`,
    });
    expect(await project.lint()).toEqual([
      "a.ts:2 no-namespace-in-module",
      "a.ts:8 @typescript-eslint/no-floating-promises",
    ]);
  });
});

describe("a monorepo with a tsconfig in each package", () => {
  const createNamespaceSource = (name) => `namespace ${name} {\n  export const one = 1;\n}\n${name}.one;\n`;
  const REFERENCE = '/// <reference path="../../lib/src/index.ts" />\nexport {};\n';

  function createMonorepo() {
    const project = createProject({
      "tsconfig.json": '{ "files": [], "references": [{ "path": "packages/node" }, { "path": "packages/web" }] }',
      "base.json": '{ "compilerOptions": { "lib": ["es2022"], "types": [], "module": "nodenext" } }',
      "packages/lib/package.json": '{ "name": "lib", "exports": "./src/index.ts" }',
      "packages/lib/tsconfig.json": '{ "extends": "../../base.json" }',
      "packages/lib/src/index.ts": "export const lib = 1;\n",
      "packages/lib/src/local.ts": createNamespaceSource("Lib"),
      "packages/node/package.json": '{ "type": "module" }',
      "packages/node/tsconfig.json": '{ "extends": "../../base.json" }',
      "packages/node/src/local.ts": createNamespaceSource("Server"),
      "packages/node/src/user.ts": REFERENCE,
      "packages/web/tsconfig.json": '{ "compilerOptions": { "module": "esnext", "moduleResolution": "bundler" } }',
      "packages/web/src/local.ts": createNamespaceSource("Page"),
      "packages/web/src/user.ts": REFERENCE,
      "packages/web/src/linked.ts": '/// <reference path="../node_modules/lib/src/index.ts" />\nexport {};\n',
    });
    fs.mkdirSync(project.path("packages/web/node_modules"));
    fs.symlinkSync("../../lib", project.path("packages/web/node_modules/lib"));
    return project;
  }

  const REPORTS = [
    "packages/lib/src/local.ts:1 no-namespace-in-module",
    "packages/node/src/local.ts:1 no-namespace-in-module",
    "packages/node/src/user.ts:1 no-reference-to-module",
    "packages/web/src/linked.ts:1 no-reference-to-module",
    "packages/web/src/user.ts:1 no-reference-to-module",
  ];

  test("gives the same reports from the root and from inside", async () => {
    const project = createMonorepo();
    expect(await project.lint()).toEqual(REPORTS);
    for (const cwd of ["packages/lib", "packages/node/src", "packages/web"]) {
      expect(await project.lint(["."], { cwd })).toEqual(REPORTS.filter((report) => report.startsWith(cwd)));
    }
  });

  test("writes each package's kind of specifier, and names a linked package", async () => {
    const project = createMonorepo();
    expect(await project.lint(["--fix", "."])).toEqual([]);
    expect(project.read("packages/node/src/user.ts")).toContain('from /* keep compiled */ "../../lib/src/index.js";');
    expect(project.read("packages/web/src/user.ts")).toContain('from /* keep compiled */ "../../lib/src/index";');
    expect(project.read("packages/web/src/linked.ts")).toContain('from /* keep compiled */ "lib";');
  });

  test("uses the tsconfig of the real path for a file that is linted through a symlink", async () => {
    const project = createMonorepo();
    fs.symlinkSync("../../node/src", project.path("packages/web/src/vendor"));
    expect(await project.lint(["packages/web/src/vendor/local.ts", "packages/web/src/vendor/user.ts"])).toEqual([
      "packages/web/src/vendor/local.ts:1 no-namespace-in-module",
      "packages/web/src/vendor/user.ts:1 no-reference-to-module",
    ]);
  });
});
