import { beforeAll, expect, test } from "vitest";
import { EVERY_RULE, EVERY_RULE_FIXED, EVERY_RULE_REPORTS, mapValues } from "../support/samples.js";
import { ALL_RULES_CONFIG, installWithTools } from "./support/install.js";

const RULES = [...new Set(EVERY_RULE_REPORTS.map((report) => `ts-modules/${report.split(" ")[1]}`))];

const CONFIGS = {
  "eslint.config.mjs": ALL_RULES_CONFIG,
  ".oxlintrc.json": JSON.stringify({
    jsPlugins: ["eslint-plugin-ts-modules"],
    categories: { correctness: "off" },
    ignorePatterns: ["node_modules", "eslint.config.mjs"],
    rules: Object.fromEntries(RULES.map((rule) => [rule, "error"])),
  }),
};

/** oxlint applies one pass of fixes per run, whereas ESLint repeats until no fix applies. */
const PASSES = 3;

async function fixWithOxlint(project) {
  for (let pass = 0; pass < PASSES; pass++) await project.run("oxlint", ["--fix"]);
}

let createProject;
beforeAll(async () => {
  createProject = await installWithTools();
});

test.each([
  ["a clean file", (text) => text],
  ["a byte-order mark and CRLF", (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`],
])("gives ESLint's reports and fixes for every rule, with %s", async (_, save) => {
  const project = createProject({ ...mapValues(EVERY_RULE, save), ...CONFIGS });
  const fromOxlint = JSON.parse((await project.run("oxlint", ["--format", "json"])).stdout).diagnostics.map(
    ({ filename, labels, code, message }) => `${project.path(filename)}:${labels[0].span.line} ${code} ${message}`,
  );
  const fromEslint = JSON.parse((await project.run("eslint", ["--format", "json"])).stdout).flatMap(
    ({ filePath, messages }) =>
      messages.map(({ line, ruleId, message }) => `${filePath}:${line} ${ruleId.replace("/", "(")}) ${message}`),
  );
  expect(fromEslint).toHaveLength(EVERY_RULE_REPORTS.length);
  expect(fromOxlint.sort()).toEqual(fromEslint.sort());

  await fixWithOxlint(project);
  expect(project.readAll(EVERY_RULE)).toEqual(mapValues(EVERY_RULE_FIXED, save));
});

test("keeps the names that a component uses outside the script block that oxlint passes to a rule", async () => {
  const createScript = (hidden) =>
    `import Shown from "./card";\nimport ${hidden} from "./list";\nconsole.log(${hidden});\n`;
  const createComponents = (code) => ({
    "a.vue": `<script setup lang="ts">\n${code}</script>\n<template><Shown /></template>\n`,
    "b.svelte": `<script module>\n${code}</script>\n<script>\nconsole.log(Shown);\n</script>\n`,
    "c.astro": `---\n${code}---\n<Shown />\n`,
    "d.vue": '<script>\n/// <reference path="./card.ts" />\nconsole.log(1);\n</script>\n',
  });
  const project = createProject({
    ...CONFIGS,
    ...createComponents(createScript("Hidden")),
    "card.ts": "export default class Card {}\n",
    "list.ts": "export default class List {}\n",
  });
  await fixWithOxlint(project);
  const expected = createComponents(createScript("List"));
  expect(project.readAll(expected)).toEqual(expected);
});

test("gives ESLint's reports and fixes for the rules of the `node` preset", async () => {
  const rules = ["valid-import-path", "valid-commonjs-import", "no-commonjs-in-module", "no-unsafe-cycle"];
  const sources = {
    "main.js": 'import { read } from "./old.cjs";\nimport "./base";\nexport const text = read(__dirname);\n',
    "base.ts":
      'import "./leaf.ts";\nimport { type Row } from "./row.ts";\nexport const size: Row = 1;\nexport class Base {}\n',
    "leaf.ts": 'import { Base } from "./base.ts";\nexport class Leaf extends Base {}\n',
    "row.ts":
      'import { size } from "./base.ts";\nexport type Row = import("./Leaf.ts").Leaf;\nexport const twice = size;\n',
  };
  const createNodeProject = () =>
    createProject({
      ...sources,
      "old.cjs": "Object.assign(exports, { read: String });\n",
      "package.json": '{ "type": "module" }',
      "eslint.config.mjs": ALL_RULES_CONFIG.replace(".all", ".node"),
      ".oxlintrc.json": JSON.stringify({
        ...JSON.parse(CONFIGS[".oxlintrc.json"]),
        rules: Object.fromEntries(rules.map((rule) => [`ts-modules/${rule}`, "error"])),
      }),
    });
  const project = createNodeProject();
  const eslintProject = createNodeProject();
  const fromOxlint = JSON.parse((await project.run("oxlint", ["--format", "json"])).stdout).diagnostics.map(
    ({ filename, labels, code }) => `${filename}:${labels[0].span.line} ${/\((.*)\)/.exec(code)[1]}`,
  );
  expect(fromOxlint.sort()).toEqual([
    "base.ts:2 no-unsafe-cycle",
    "leaf.ts:2 no-unsafe-cycle",
    "main.js:1 valid-commonjs-import",
    "main.js:2 valid-import-path",
    "main.js:3 no-commonjs-in-module",
    "row.ts:2 valid-import-path",
  ]);
  expect(await eslintProject.lint()).toEqual(fromOxlint);

  await fixWithOxlint(project);
  expect(await eslintProject.lint(["--fix"])).toEqual(["leaf.ts:2 no-unsafe-cycle"]);
  expect(project.readAll(sources)).toEqual(eslintProject.readAll(sources));
});

test.each([
  ...["recommended", "strict", "scripts", "erasable", "node", "all"].map((preset) => [[preset]]),
  [["node", "recommended"]],
  [["recommended", "node"]],
])("gives ESLint's reports when it extends %j", async (presets) => {
  const project = createProject({
    ...EVERY_RULE,
    "type-only.ts": "export namespace Api { export interface Row {} }\n",
    "merged.ts": "export class Panel {}\nexport namespace Panel { export const size = 1; }\n",
    "eslint.config.mjs": `import tsModules from "eslint-plugin-ts-modules";
export default [{ ignores: ["eslint.config.mjs"] }, ...${JSON.stringify(presets)}.flatMap((name) => tsModules.configs[name])];
`,
    ".oxlintrc.json": JSON.stringify({
      extends: presets.map((name) => `./node_modules/eslint-plugin-ts-modules/dist/oxlint/${name}.json`),
      categories: { correctness: "off" },
      ignorePatterns: ["node_modules", "eslint.config.mjs"],
      settings: presets.length > 1 ? { "ts-modules/presets": { node: true, recommended: true } } : {},
    }),
  });
  const fromOxlint = JSON.parse((await project.run("oxlint", ["--format", "json"])).stdout).diagnostics.map(
    ({ filename, labels, code }) => `${filename}:${labels[0].span.line} ${/\((.*)\)/.exec(code)[1]}`,
  );
  expect(fromOxlint).not.toEqual([]);
  expect(fromOxlint.sort()).toEqual(await project.lint());
});
