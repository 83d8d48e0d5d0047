import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { FIXABLE, FIXED, UNFIXABLE } from "../support/samples.js";
import { installPackages, installAlone, installWithTools, packed } from "./support/install.js";
import { runProcess } from "./support/run.js";
import { HIGHEST } from "./support/versions.js";

async function expectWorkingInstall(createProject) {
  const project = createProject({ "fixable.ts": FIXABLE, "unfixable.ts": UNFIXABLE });
  expect(await project.lint()).toEqual(["fixable.ts:2 no-namespace-in-module", "unfixable.ts:1 literal-import-path"]);
  expect(await project.lint(["--fix", "."])).toEqual(["unfixable.ts:1 literal-import-path"]);
  expect(project.read("fixable.ts")).toBe(FIXED);
}

describe("the tarball, with only eslint beside it", () => {
  let createProject;
  beforeAll(async () => {
    createProject = await installAlone();
  });

  test("reports and fixes with the one-line config", () => expectWorkingInstall(createProject));

  test("has no install scripts", () => {
    const { scripts } = JSON.parse(createProject().read("node_modules/eslint-plugin-ts-modules/package.json"));
    expect(Object.keys(scripts).filter((name) => /^((pre|post)?install|prepare)$/.test(name))).toEqual([]);
  });

  test("exports the same object to require() and import", async () => {
    const project = createProject({
      "same.cjs": `const required = require("eslint-plugin-ts-modules");
        import("eslint-plugin-ts-modules").then(({ default: imported }) => {
          const inPresets = Object.values(required.configs).filter(Array.isArray).flat().flatMap(({ plugins = {} }) => Object.values(plugins));
          console.log(JSON.stringify({ same: [imported, ...inPresets].map((one) => one === required), ...required.meta }));
        });`,
    });
    const { version } = JSON.parse(fs.readFileSync(`${packed.root}/package.json`, "utf8"));
    expect(JSON.parse((await project.run("node", ["same.cjs"])).stdout)).toEqual({
      same: Array(7).fill(true),
      name: "eslint-plugin-ts-modules",
      version,
      namespace: "ts-modules",
    });
  });

  test("has types that defineConfig accepts without a cast", async () => {
    const uses = `defineConfig(
      tsModules.configs.recommended,
      { files: ["src/**"], extends: [tsModules.configs.strict] },
      { plugins: { "ts-modules": tsModules }, extends: ["ts-modules/scripts"] },
    );
    // @ts-expect-error There is no such preset, which shows that the plugin is not typed \`any\`.
    tsModules.configs.loose;`;
    const project = createProject({
      "tsconfig.json": JSON.stringify({ compilerOptions: { strict: true, module: "nodenext", noEmit: true } }),
      "imported.mts": `import { defineConfig } from "eslint/config";
        import tsModules from "eslint-plugin-ts-modules";
        ${uses}`,
      "required.cts": `import { defineConfig } from "eslint/config";
        import tsModules = require("eslint-plugin-ts-modules");
        ${uses}`,
    });
    const tsc = `${packed.root}/node_modules/@typescript/native/bin/tsc`;
    expect(await project.run("node", [tsc])).toMatchObject({ status: 0, output: "" });
  });

  test("names an invalid option", async () => {
    const project = createProject({ "a.ts": FIXABLE });
    const rule = "ts-modules/max-namespace-depth: [error, { maximum: 1 }]";
    const { status, stderr } = await project.run("eslint", ["--rule", rule, "a.ts"]);
    expect(status).toBe(2);
    expect(stderr).toContain('"maximum"');
  });

  test("continues after unreadable targets and an unreadable tsconfig, with one warning", async () => {
    const targets = ["missing.ts", "directory.ts", "pipe.ts", "loop.ts", "garbage.ts"];
    const references = targets.map((target) => `/// <reference path="../${target}" />\n`).join("");
    const project = createProject({
      "tsconfig.json": '{ "compilerOptions": { "module": ',
      "directory.ts/file": "",
      "garbage.ts": "\0\u0001 }{ `",
      "src/a.ts": references + FIXABLE,
      "src/b.ts": FIXABLE,
    });
    await project.run("mkfifo", ["pipe.ts"]);
    fs.symlinkSync("loop.ts", project.path("loop.ts"));
    const { status, stdout, stderr } = await project.run("eslint", ["--fix", "src"]);
    expect(status).toBe(1);
    expect(stdout.match(/`\S+` is not a file/g)).toEqual(
      targets.slice(0, 4).map((file) => `\`../${file}\` is not a file`),
    );
    expect(stderr.match(/Cannot read \S+/g)).toEqual([`Cannot read ${project.path("tsconfig.json")}:`]);
    expect([project.read("src/a.ts"), project.read("src/b.ts")]).toEqual([references + FIXED, FIXED]);
  });
});

test("installs from a git URL, where dist is not committed", async () => {
  const source = `git+${pathToFileURL(packed.repository).href}`;
  expect(fs.existsSync(`${packed.repository}/dist`)).toBe(false);
  await expectWorkingInstall(await installPackages("from-git", { eslint: HIGHEST.eslint }, { source }));
});

test("passes publint and arethetypeswrong", async () => {
  const options = { cwd: packed.root, bin: `${packed.root}/node_modules/.bin` };
  expect(await runProcess("publint", ["--strict", packed.tarball], options)).toMatchObject({ status: 0 });
  expect(await runProcess("attw", ["--profile", "esm-only", packed.tarball], options)).toMatchObject({ status: 0 });
});

test("has types that are compatible with typescript-eslint's", async () => {
  const project = (await installWithTools())({
    "tsconfig.json": JSON.stringify({
      compilerOptions: { strict: true, module: "nodenext", noEmit: true, skipLibCheck: true },
    }),
    "config.mts": `import { defineConfig } from "eslint/config";
      import tsModules from "eslint-plugin-ts-modules";
      import tseslint from "typescript-eslint";
      defineConfig(tseslint.configs.recommended, tsModules.configs.recommended);
      tseslint.config(tseslint.configs.recommended, tsModules.configs.recommended);`,
  });
  expect(await project.run("tsc")).toMatchObject({ status: 0, output: "" });
});
