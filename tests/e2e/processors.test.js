import { beforeAll, describe, expect, test } from "vitest";
import { FIXABLE, FIXED } from "../support/samples.js";
import { installWithTools } from "./support/install.js";

const createConfig = (body) => `import css from "@eslint/css";
import json from "@eslint/json";
import markdown from "@eslint/markdown";
import { defineConfig } from "eslint/config";
import tsModules from "eslint-plugin-ts-modules";
export default defineConfig(${body});
`;

const createCodeBlock = (language, code) => `\`\`\`${language}\n${code}\`\`\`\n`;
const REFERENCE = '/// <reference path="./shapes.ts" />\nexport {};\n';
const IMPORT = 'import type {} from /* keep compiled */ "./shapes";\nexport {};\n';

let createProject;
beforeAll(async () => {
  createProject = await installWithTools();
});

describe("Markdown code blocks", () => {
  const base = {
    "eslint.config.mjs": createConfig("markdown.configs.processor, tsModules.configs.recommended"),
    "docs/shapes.ts": "export const sides = 3;\n",
  };

  test("resolve paths from the Markdown file", async () => {
    const createPage = (code) =>
      `# Guide\n\n${createCodeBlock("ts", code)}\n${createCodeBlock('ts filename="deep/er.ts"', code)}`;
    const project = createProject({
      ...base,
      "docs/guide.md": createPage(REFERENCE),
      "other.md": createCodeBlock("ts", REFERENCE),
    });
    expect(await project.lint()).toEqual([
      "docs/guide.md:4 no-reference-to-module",
      "docs/guide.md:9 no-reference-to-module",
    ]);
    await project.lint(["--fix", "."]);
    expect(project.read("docs/guide.md")).toBe(createPage(IMPORT));
  });

  test("are fixed inside lists and quotes, with their line terminators", async () => {
    const createPage = (code) => {
      const createNestedBlock = (prefix) => createCodeBlock("ts", code).replace(/^(?=.)/gm, prefix);
      return `- Item\n\n${createNestedBlock("  ")}\n${createNestedBlock("> ")}`;
    };
    const createCrlfBlock = (code) => createCodeBlock("ts", code).replaceAll("\n", "\r\n");
    const project = createProject({ ...base, "a.md": createPage(FIXABLE), "b.md": createCrlfBlock(FIXABLE) });
    expect(await project.lint(["--fix", "."])).toEqual([]);
    expect([project.read("a.md"), project.read("b.md")]).toEqual([createPage(FIXED), createCrlfBlock(FIXED)]);
  });

  test("keep the comments above them and the fence below them", async () => {
    const late = 'type A = 1;\nimport type {} from "./shapes";\n';
    const early = 'import type {} from "./shapes";\n\ntype A = 1;\n';
    const createPages = (namespace, imports) => ({
      "docs/a.md": `<!-- global one -->\n<!-- eslint semi: off -->\n\n${createCodeBlock("ts", namespace)}`,
      "docs/b.md": createCodeBlock("ts", imports).replaceAll("\n", "\r\n"),
      "docs/c.md": createCodeBlock("ts", imports).replace(/^(?=[^])/gm, "> "),
      "docs/d.md": `<!-- eslint-disable-next-line no-undef -->\n\n${createCodeBlock("ts", `undeclared;\n${late}`)}`,
    });
    const project = createProject({ ...base, ...createPages(FIXABLE, late) });
    const args = ["--fix", "--rule", "no-undef: error", "."];
    expect(await project.lint(args)).toEqual(["docs/d.md:6 imports-first"]);
    expect(project.readAll(createPages("", ""))).toEqual(createPages(FIXED, early));
  });

  test("are not made modules by a tsconfig, and get no types in JavaScript", async () => {
    const page =
      createCodeBlock("ts", "namespace Global {\n  export const one = 1;\n}\n") + createCodeBlock("js", REFERENCE);
    const project = createProject({
      ...base,
      "tsconfig.json": '{ "compilerOptions": { "moduleDetection": "force" } }',
      "docs/guide.md": page,
    });
    expect(await project.lint(["--fix", "."])).toEqual(["docs/guide.md:7 no-reference-to-module"]);
    expect(project.read("docs/guide.md")).toBe(page);
  });
});

test("JSON, CSS and Markdown language plugins keep their reports, and this plugin adds none", async () => {
  const project = createProject({
    "eslint.config.mjs": createConfig(`
      { files: ["**/*.json"], plugins: { json }, language: "json/json", extends: ["json/recommended"] },
      { files: ["**/*.css"], plugins: { css }, language: "css/css", extends: ["css/recommended"] },
      markdown.configs.recommended,
      tsModules.configs.all,
    `),
    "a.json": '{ "a": 1, "a": 2 }',
    "a.css": "a {}\n",
    "a.md": `# One\n\n### Three\n\n${createCodeBlock("ts", FIXABLE)}`,
    "a.ts": FIXABLE,
  });
  expect(await project.lint()).toEqual([
    "a.css:1 css/no-empty-blocks",
    "a.json:1 json/no-duplicate-keys",
    "a.md:3 markdown/heading-increment",
    "a.ts:2 no-namespace-in-module",
  ]);
});

describe("--stdin", () => {
  const files = {
    "tsconfig.json": '{ "compilerOptions": { "moduleDetection": "force" }, "include": ["src"] }',
    "src/shapes.ts": "export const sides = 3;\n",
    "src/saved.ts": "export {};\n",
  };
  const getStdinArguments = (file) => ["--stdin", "--stdin-filename", file];

  test.each(["src/saved.ts", "src/unsaved.ts"])("lints and fixes the text given as %s", async (file) => {
    const project = createProject(files);
    expect(await project.lint(getStdinArguments(file), { input: REFERENCE })).toEqual([
      `${file}:1 no-reference-to-module`,
    ]);
    const fixed = await project.run("eslint", [...getStdinArguments(file), "--fix-dry-run", "--format", "json"], {
      input: REFERENCE,
    });
    expect(JSON.parse(fixed.stdout)[0].output).toBe(IMPORT);
  });

  test("uses the tsconfig that would include a file in a directory that does not exist yet", async () => {
    const project = createProject(files);
    const input = "namespace A {\n  export const a = 1;\n}\n";
    expect(await project.lint(getStdinArguments("src/new/a.ts"), { input })).toEqual([
      "src/new/a.ts:1 no-namespace-in-module",
    ]);
    expect(await project.lint(getStdinArguments("tools/a.ts"), { input })).toEqual([]);
  });

  test("without a file name is JavaScript in the working directory", async () => {
    const reports = await createProject(files).lint(["--stdin", "--fix-dry-run"], { input: REFERENCE, cwd: "src" });
    expect(reports).toEqual(["<text>:1 no-reference-to-module"]);
  });
});
