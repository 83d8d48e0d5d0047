import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openProject } from "../support/editor.js";

const LIMIT = 32 * 1024 * 1024;
const USER = `/// <reference path="./odd.ts" />
import odd, { name } from "./odd";
export const load = () => import("./" + "odd");
`;
const COMPUTED = "user.ts:3 literal-import-path";

const NOT_FILES = {
  "a directory": (file) => fs.mkdirSync(file),
  "a pipe": (file) => execFileSync("mkfifo", [file]),
  "a device": (file) => fs.symlinkSync("/dev/zero", file),
  "a symlink loop": (file) => fs.symlinkSync(file, file),
  "a dangling symlink": (file) => fs.symlinkSync("nowhere", file),
};

describe.each(Object.entries(NOT_FILES))("%s", (_, create) => {
  test("is a missing target", async () => {
    const project = openProject({ "user.ts": USER, "tsconfig.json": "{}" }, { preset: "all" });
    create(project.path("odd.ts"));
    expect(await project.lint("user.ts")).toEqual(["user.ts:1 valid-triple-slash", COMPUTED]);
  });

  test.each(["tsconfig.json", "base.json", "package.json"])(
    "at the path of %s does not break the rules",
    async (name) => {
      const project = openProject({
        "src/a.ts": "export {};\nnamespace A {}\n",
        "src/b.ts": "namespace B {}\n",
        "tsconfig.json": '{ "extends": "./base.json" }',
        "base.json": '{ "compilerOptions": { "module": "nodenext", "moduleDetection": "auto" } }',
        "package.json": '{ "type": "module" }',
      });
      project.remove(name);
      create(project.path(name));
      expect(await project.lint("src")).toEqual(["src/a.ts:2 no-namespace-in-module"]);
    },
  );
});

describe("a target", () => {
  const createPaddedSource = (size) => "export const name = 1;\n".padEnd(size);

  test("of exactly 32 MB is read", async () => {
    const project = openProject({ "user.ts": USER, "odd.ts": createPaddedSource(LIMIT) });
    expect(await project.lint("user.ts")).toEqual(["user.ts:1 no-reference-to-module", COMPUTED]);
  });

  test("of one byte more is not opened", async () => {
    const project = openProject(
      { "user.ts": USER, "tsconfig.json": "{}", "odd.ts": createPaddedSource(LIMIT + 1) },
      { preset: "all" },
    );
    const read = vi.spyOn(fs, "readFileSync");
    onTestFinished(() => read.mockRestore());
    expect(await project.lint("user.ts")).toEqual([COMPUTED]);
    const opened = read.mock.calls.map(([file]) => file);
    expect(opened).toContain(project.path("tsconfig.json"));
    expect(opened).not.toContain(project.path("odd.ts"));
  });

  test("without read permission is ignored", async () => {
    const project = openProject({ "user.ts": USER, "odd.ts": "export {};" });
    // The error is mocked, because root bypasses file permissions.
    const original = fs.readFileSync;
    const read = vi.spyOn(fs, "readFileSync").mockImplementation((file, ...rest) => {
      if (file === project.path("odd.ts")) throw Object.assign(new Error("permission denied"), { code: "EACCES" });
      return original(file, ...rest);
    });
    onTestFinished(() => read.mockRestore());
    expect(await project.lint("user.ts")).toEqual([COMPUTED]);
  });

  test.each([
    ["an empty path in single quotes", "/// <reference path='' />\n"],
    ["deeply nested brackets", `var a = ${"(".repeat(100_000)}`],
    ["deeply nested namespaces", `namespace ${"a.".repeat(20_000)}b { export var c; }`],
  ])("with %s, on which the compiler throws, is ignored", async (_, text) => {
    // Without the alias, the file would be classified as a script without being parsed.
    const odd = `${text}\nimport alias = N;`;
    const project = openProject({ "user.ts": USER, "tsconfig.json": "{}", "odd.ts": odd }, { preset: "all" });
    expect(await project.lint("user.ts")).toEqual([COMPUTED]);
  });
});

describe("linting terminates on a cycle of", () => {
  test("references", async () => {
    const project = openProject(
      {
        "tsconfig.json": "{}",
        "a.ts": '/// <reference path="b.ts" />\nvar a = c;\n',
        "b.ts": '/// <reference path="a.ts" />\nvar b = 1;\n',
        "c.ts": '/// <reference path="b.ts" />\nvar c = 1;\n',
      },
      { preset: "scripts" },
    );
    expect(await project.fix()).toEqual(["a.ts:2 no-missing-reference"]);
  });

  test("`export *`", async () => {
    const project = openProject({
      "user.ts": '/// <reference path="a.ts" />\nexport {};\n',
      "a.ts": 'export * from "./b";\n',
      "b.ts": 'export * from "./a";\n',
    });
    expect(await project.lint()).toEqual(["user.ts:1 no-reference-to-module"]);
  });

  test("project references", async () => {
    const project = openProject({
      "tsconfig.json": '{ "files": [], "references": [{ "path": "./app.json" }] }',
      "app.json": '{ "compilerOptions": { "moduleDetection": "force" }, "references": [{ "path": "." }] }',
      "a.ts": "namespace A {}\n",
    });
    expect(await project.lint()).toEqual(["a.ts:1 no-namespace-in-module"]);
  });

  test("symlinked directories", async () => {
    const files = { "tsconfig.json": "{}", "a.ts": "var a = b;\n", "lib/b.ts": "var b = 1;\n" };
    const project = openProject(files, { preset: "scripts" });
    fs.symlinkSync("..", project.path("lib/up"));
    expect(await project.lint("a.ts")).toEqual(["a.ts:1 no-missing-reference"]);
  });
});

describe("a tsconfig", () => {
  const SOURCES = { "a.ts": "export {};\nnamespace A {}\n", "b.ts": "namespace B {}\n", "c.ts": "namespace C {}\n" };
  const BY_SYNTAX = ["a.ts:2 no-namespace-in-module"];
  const FORCE = '"compilerOptions": { "moduleDetection": "force" }';

  test.each([
    ["is truncated", { "tsconfig.json": `{ ${FORCE},\n"include": [` }, "(line 2)"],
    ["is not an object", { "tsconfig.json": "[]" }, "must be an object"],
    ["is too large", { "tsconfig.json": `{ ${FORCE} }`.padEnd(LIMIT + 1) }, "32 MB"],
    ["extends a missing file", { "tsconfig.json": `{ "extends": "./base.json", ${FORCE} }` }, "base.json"],
    ["extends a missing package", { "tsconfig.json": `{ "extends": "@acme/tsconfig", ${FORCE} }` }, "@acme/tsconfig"],
    [
      "extends a malformed file",
      { "tsconfig.json": `{ "extends": "./base.json", ${FORCE} }`, "base.json": "{ ]" },
      "base.json, line 1",
    ],
    [
      "extends in a cycle",
      { "tsconfig.json": `{ "extends": "./base.json", ${FORCE} }`, "base.json": '{ "extends": "./tsconfig.json" }' },
      "Circularity",
    ],
  ])("that %s yields one warning, and the rules fall back to syntax", async (_, files, cause) => {
    const project = openProject({ ...SOURCES, ...files });
    expect(await project.lint()).toEqual(BY_SYNTAX);
    expect(await project.lint()).toEqual(BY_SYNTAX);
    expect(project.warnings).toEqual([expect.stringContaining(`Cannot read ${project.path("tsconfig.json")}: `)]);
    expect(project.warnings[0]).toContain(cause);
  });

  test("yields a second warning only after it was valid in between", async () => {
    const project = openProject(SOURCES);
    const counts = [];
    for (const text of ["{", "{", "{}", "{"]) {
      project.write({ "tsconfig.json": text });
      await project.lint();
      counts.push(project.warnings.length);
    }
    expect(counts).toEqual([1, 1, 1, 2]);
  });

  test("with an option of a later compiler is read", async () => {
    const project = openProject({
      "b.ts": SOURCES["b.ts"],
      "tsconfig.json": '{ "compilerOptions": { "future": true, "moduleDetection": "force" } }',
    });
    expect(await project.lint()).toEqual(["b.ts:1 no-namespace-in-module"]);
    expect(project.warnings).toEqual([]);
  });

  test.each([{ a: null }, { a: [1] }, { "*": [null] }])(
    "with `paths` of %j, on which the compiler throws, does not crash the rules",
    async (paths) => {
      const tsconfig = JSON.stringify({ compilerOptions: { paths } });
      const project = openProject({ "a.ts": 'import { a } from "a";\nnamespace A {}\n', "tsconfig.json": tsconfig });
      expect(await project.lint()).toEqual(BY_SYNTAX);
    },
  );
});
