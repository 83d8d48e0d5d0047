import { describe, expect, test } from "vitest";
import { openProject } from "../support/editor.js";
import { EVERY_RULE, EVERY_RULE_FIXED, EVERY_RULE_REPORTS, FIXABLE, mapValues } from "../support/samples.js";

const STYLES = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  tabs: (text) => text.replaceAll("  ", "\t"),
  "no final newline": (text) => text.trimEnd(),
};
const applyAllStyles = (text) => Object.values(STYLES).reduce((saved, save) => save(saved), text);

test.each([...Object.entries(STYLES), ["all of these", applyAllStyles]])(
  "files with %s get every rule's report, and fixes preserve that format",
  async (_, save) => {
    const project = openProject(mapValues(EVERY_RULE, save), {
      preset: "all",
      directory: "Meine Entwürfe/設計 (1) [a]",
    });
    expect(await project.lint()).toEqual(EVERY_RULE_REPORTS);
    await project.fix();
    expect(mapValues(EVERY_RULE, (_, file) => project.read(file))).toEqual(mapValues(EVERY_RULE_FIXED, save));
  },
);

const encodeUtf16le = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");

describe.each([
  ["UTF-16 LE", encodeUtf16le],
  ["UTF-16 BE", (text) => encodeUtf16le(text).swap16()],
  ["Windows-1252", (text) => Buffer.from(text, "latin1")],
])("%s", (_, encode) => {
  test("is read in a target", async () => {
    const project = openProject({
      "user.ts": '/// <reference path="module.ts" />\n/// <reference path="script.ts" />\n',
      "module.ts": encode("// Größe\r\nexport const size = 1;\r\n"),
      "script.ts": encode("// Größe\r\nvar size = 1;\r\n"),
    });
    expect(await project.lint("user.ts")).toEqual(["user.ts:1 no-reference-to-module"]);
  });

  test("is read in a tsconfig and its base, with comments and trailing commas", async () => {
    const project = openProject({
      "tsconfig.json": encode('// Größe\r\n{ "extends": "./base.json", "include": ["src",], }'),
      "base.json": encode('{ /* Größe */ "compilerOptions": { "moduleDetection": "force", }, }'),
      "src/a.ts": "namespace A {}\n",
    });
    expect(await project.lint()).toEqual(["src/a.ts:1 no-namespace-in-module"]);
    expect(project.warnings).toEqual([]);
  });
});

describe("ESLint reads every linted file as UTF-8, so", () => {
  test("a file in a legacy encoding is reported but not fixed", async () => {
    const project = openProject({ "a.ts": Buffer.from(FIXABLE, "latin1") });
    expect(await project.fix()).toEqual(["a.ts:2 no-namespace-in-module"]);
    expect(project.read("a.ts", "latin1")).toBe(FIXABLE);
    expect(project.warnings).toEqual([expect.stringContaining(`${project.path("a.ts")} is not UTF-8`)]);
  });

  test("a file that contains a literal replacement character is fixed", async () => {
    expect(await openProject({ "a.ts": `${FIXABLE}// \uFFFD\n` }).fix()).toEqual([]);
  });
});

describe("a path that a fix writes", () => {
  test.each([
    ["backslashes", '".\\sub dir\\shapes.ts"', "sub dir/shapes.ts", '"', '"./sub dir/shapes"'],
    ["an apostrophe", '"./it\'s.ts"', "it's.ts", "'", "'./it\\'s'"],
    ["a double quote", "'./5\".ts'", '5".ts', '"', '"./5\\""'],
    ["a dollar sign", '"./$&{a}.ts"', "$&{a}.ts", '"', '"./$&{a}"'],
  ])("is a valid specifier when the directive has %s", async (_, written, target, quote, specifier) => {
    const rest = `export const text = ${quote}a${quote};\n`;
    const project = openProject({ "a.ts": `/// <reference path=${written} />\n${rest}`, [target]: "export {};\n" });
    expect(await project.fix("a.ts")).toEqual([]);
    expect(project.read("a.ts")).toBe(`import type {} from /* keep compiled */ ${specifier};\n${rest}`);
  });

  test("has forward slashes when its letter case is corrected", async () => {
    const project = openProject({ "a.ts": '/// <reference path="SUB\\Script.ts" />\n', "sub/script.ts": "var a;\n" });
    expect(await project.fix()).toEqual([]);
    expect(project.read("a.ts")).toBe('/// <reference path="sub/script.ts" />\n');
  });

  test("is delimited in a directive by the quote character that it does not contain", async () => {
    const files = { "tsconfig.json": "{}", "a.ts": "var copy = size;\n", 'z/5" disk.ts': "var size = 1;\n" };
    const project = openProject(files, { preset: "scripts" });
    expect(await project.fix()).toEqual([]);
    expect(project.read("a.ts")).toBe("/// <reference path='./z/5\" disk.ts' />\nvar copy = size;\n");
  });
});
