import { beforeAll, expect, test } from "vitest";
import { EVERY_RULE, EVERY_RULE_FIXED, EVERY_RULE_REPORTS } from "../support/samples.js";
import { ALL_RULES_CONFIG, installAlone } from "./support/install.js";

const USER = '/// <reference path="./target.ts" />\nexport {};\n';

let createProject;
beforeAll(async () => {
  createProject = await installAlone();
});

test("one ESLint instance sees each change to a target, a tsconfig and a package.json", async () => {
  const project = createProject({
    "editor.mjs": `import fs from "node:fs";
      import { ESLint } from "eslint";
      const eslint = new ESLint();
      for (const [file, text] of JSON.parse(fs.readFileSync(0, "utf8"))) {
        fs.writeFileSync(file, text);
        const [{ errorCount }] = await eslint.lintText(${JSON.stringify(USER)}, { filePath: "user.ts" });
        console.log(errorCount);
      }`,
  });
  const steps = [
    ["target.ts", "var a = 1;", 0],
    ["target.ts", "export {};", 1],
    ["target.ts", "var a = 1;", 0],
    ["tsconfig.json", '{ "compilerOptions": { "moduleDetection": "force" } }', 1],
    ["tsconfig.json", '{ "compilerOptions": { "moduleDetection": "auto", "module": "nodenext" } }', 0],
    ["package.json", '{ "type": "module" }', 1],
  ];
  const { output } = await project.run("node", ["editor.mjs"], { input: JSON.stringify(steps) });
  expect(output).toBe(steps.map(([, , errors]) => `${errors}\n`).join(""));
});

test("ESLint's --cache works, but does not see a change to a target", async () => {
  const project = createProject({ "user.ts": USER, "target.ts": "var a = 1;\n" });
  expect(await project.lint(["--cache", "."])).toEqual([]);
  project.write({ "target.ts": "export const a = 1;\n" });
  expect(await project.lint(["--cache", "."])).toEqual([]);
  expect(await project.lint()).toEqual(["user.ts:1 no-reference-to-module"]);
});

test("files with a BOM, tabs and CRLF get every rule's report, and fixes preserve that format", async () => {
  const toVisualStudioText = (text) => `\uFEFF${text.trimEnd().replaceAll("  ", "\t").replaceAll("\n", "\r\n")}`;
  const toVisualStudioFiles = (files) =>
    Object.fromEntries(
      Object.entries(files).map(([file, text]) => [`Meine Entwürfe/${file}`, toVisualStudioText(text)]),
    );
  const project = createProject({ ...toVisualStudioFiles(EVERY_RULE), "eslint.config.mjs": ALL_RULES_CONFIG });
  const tsconfig = "Meine Entwürfe/legacy/tsconfig.json";
  project.write({ [tsconfig]: Buffer.from(project.read(tsconfig).replace(/}$/, ", /* Größe */ }"), "utf16le") });
  expect(await project.lint()).toEqual(EVERY_RULE_REPORTS.map((report) => `Meine Entwürfe/${report}`));
  await project.lint(["--fix", "."]);
  const expected = toVisualStudioFiles(EVERY_RULE_FIXED);
  delete expected[tsconfig];
  expect(project.readAll(expected)).toEqual(expected);
});
