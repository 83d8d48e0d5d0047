// Verifies the documentation's examples and links. docs/CONTRIBUTING.md explains how examples are marked.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import parser from "@typescript-eslint/parser";
import { describe, expect, test } from "vitest";
import tsModules from "../src/index.ts";
import { lintProject } from "./support/lint.js";
import { createTestProject } from "./support/migrate.js";
import {
  FROM_SOURCE,
  createInstalledPackage,
  createModuleManifest,
  createNodeTypesPackage,
} from "./support/node-projects.js";
import { compileAndRun } from "./support/project.js";

const repository = fileURLToPath(new URL("..", import.meta.url));
const readRepositoryFile = (file) => fs.readFileSync(path.resolve(repository, file), "utf8");
const FENCE = /^```(\w*) ?(.*)\n([^]*?)^```$/gm;

/** Returns the code blocks of `page`. A first line such as `// shapes.ts` sets the file name. */
function parseExamples(page) {
  const text = readRepositoryFile(page);
  return [...text.matchAll(FENCE)]
    .filter(([, language, role]) => language === "ts" || role === "given")
    .map(({ 2: role, 3: body, index }) => {
      const [label = "", file = "example.ts"] = /^\/\/ (\S+\.[jt]s)\n/.exec(body) ?? [];
      return { role, file, code: body.slice(label.length), line: text.slice(0, index).split("\n").length };
    });
}

function testExamples(page, config, { files, ...settings } = {}) {
  const examples = parseExamples(page);
  const shown = examples.filter(({ role }) => role === "given").map((it) => [it.file, it.code]);
  const given = { ...files, ...Object.fromEntries(shown) };

  for (const [index, { role, file, code, line }] of examples.entries()) {
    if (role === "correct" || role === "fixed") {
      test(`the example on line ${line} has no report, and compiles`, async () => {
        const root = createTestProject({ ...given, [file]: code }, settings);
        expect(await lintProject(root, config, { patterns: [file] })).toEqual([]);
        expect(compileAndRun(root).errors).toEqual([]);
      });
    } else if (role === "incorrect") {
      const fixed = examples[index + 1]?.role === "fixed" ? examples[index + 1] : undefined;
      test(`the example on line ${line} is reported, and ${fixed ? "fixed as shown" : "not fixed"}`, async () => {
        const root = createTestProject({ ...given, [file]: code }, settings);
        const reports = await lintProject(root, config, { patterns: [file] });
        const rules = reports.map((report) => report.slice(report.indexOf(" ") + 1));
        expect(rules).not.toEqual([]);
        expect(Object.keys(tsModules.rules), "no report is a parsing error").toEqual(expect.arrayContaining(rules));
        await lintProject(root, config, { patterns: [file], fix: true });
        expect(readRepositoryFile(path.join(root, file))).toBe(fixed?.code ?? code);
      });
    }
  }
}

const COLORS_PACKAGE = createInstalledPackage("colors", {
  "index.js": "exports.red = String;",
  "index.d.ts": "export declare function red(text: string): string;",
});

const IN_NODE = {
  kind: "esm",
  files: {
    ...createNodeTypesPackage("20.19.0"),
    ...createInstalledPackage("files", {}),
    ...COLORS_PACKAGE,
    ...createModuleManifest({ name: "example" }),
  },
  compilerOptions: { ...FROM_SOURCE, types: ["node"], skipLibCheck: true, paths: { "@/*": ["./*"] } },
};

describe.each(Object.keys(tsModules.rules))("the page of %s", (rule) => {
  const page = `docs/rules/${rule}.md`;

  test("has incorrect and correct examples, and none unmarked", () => {
    const roles = parseExamples(page).map(({ role }) => role);
    expect(roles).toEqual(expect.arrayContaining(["incorrect", "correct"]));
    expect(["given", "incorrect", "fixed", "correct"]).toEqual(expect.arrayContaining(roles));
  });

  testExamples(
    page,
    {
      files: ["**/*.ts"],
      languageOptions: { parser },
      plugins: { "ts-modules": tsModules },
      rules: { [`ts-modules/${rule}`]: "error" },
    },
    tsModules.rules[rule].meta.schema[0]?.properties.runtime && IN_NODE,
  );
});

describe("the README", () => {
  testExamples("README.md", tsModules.configs.recommended);
});

describe("relative links", () => {
  const pages = fs.readdirSync(path.join(repository, "docs"), { recursive: true }).map((file) => `docs/${file}`);
  const readProse = (page) => readRepositoryFile(page).replace(FENCE, "");
  const getAnchors = (page) =>
    [...readProse(page).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );

  function isResolvableLink(page, link) {
    const [file, anchor] = link.split("#");
    const target = file ? path.resolve(repository, path.dirname(page), file) : path.resolve(repository, page);
    return fs.existsSync(target) && (!anchor || getAnchors(target).includes(anchor));
  }

  test.each(["README.md", ...pages.filter((page) => page.endsWith(".md"))])("resolve in %s", (page) => {
    const links = [...readProse(page).matchAll(/\]\((?!\w+:)([^)\s]+)\)/g)].map(([, link]) => link);
    expect(links.filter((link) => !isResolvableLink(page, link))).toEqual([]);
  });
});
