import { expect, test } from "vitest";
import { TypeCheck } from "../../../src/migrate/engine/diagnostics/type-check.ts";
import { Snapshot } from "../../../src/migrate/engine/workspace/snapshot.ts";
import { Workspace } from "../../../src/migrate/engine/workspace/workspace.ts";
import { createTestProject } from "../../support/migrate.js";

/** Returns a function that type-checks successive changes to the project. */
function createChangeChecker(files, options) {
  const root = createTestProject(files, options);
  const before = new Snapshot(new Workspace(root, undefined));
  const check = new TypeCheck(before, () => undefined);
  return (changes) => {
    const after = before.withChanges(
      new Map(Object.entries(changes).map(([file, text]) => [`${root}/${file}`, { text }])),
    );
    const errors = check
      .findNewErrors(after)
      .map(({ file, line, code }) => `${file.slice(root.length + 1)}:${line} ${code}`);
    return { errors, found: (file) => check.getKnownErrors(after, `${root}/tsconfig.json`, `${root}/${file}`) };
  };
}

const SIZES = {
  "size.ts": "export const size = 1 as 1 | 2;\n",
  "main.ts": 'import { size } from "./size";\nexport const small: 1 | 2 = size;\n',
};
const FAILING = { "size.ts": `${SIZES["size.ts"]}const text: string = size;\n` };

test("an importer is not checked again while the signature is unchanged, regardless of union order", () => {
  const check = createChangeChecker(SIZES);
  const first = check(FAILING);
  expect(first.errors).toEqual(["size.ts:2 2322"]);
  const found = first.found("main.ts");
  const second = check({ "size.ts": "export const size = 1 as 2 | 1;\n" });
  expect([second.errors, found]).toEqual([[], []]);
  expect(second.found("main.ts")).toBe(found);
});

test.each([
  ["its type", {}, "export const size = 1 as number;\n"],
  ["what `stripInternal` hides", { stripInternal: true }, "/** @internal */\nexport const size = 1 as number;\n"],
])("an importer is checked again when an export changes %s", (_, compilerOptions, text) => {
  const check = createChangeChecker(SIZES, { compilerOptions });
  const comment = text.slice(0, text.indexOf("export"));
  expect(check({ "size.ts": comment + FAILING["size.ts"] }).errors).toHaveLength(1);
  expect(check({ "size.ts": text }).errors).toEqual(["main.ts:2 2322"]);
});

test("an edit in a function is checked, and the errors outside it stay", () => {
  const createFilesWithValue = (value, result = ": number") => ({
    "main.ts": `function get()${result} {\n  return ${value};\n}\nexport const size: number = get();\nget(1);\n`,
  });
  const check = createChangeChecker({ "main.ts": "export {};\n" });
  expect(check(createFilesWithValue('"one"')).errors).toEqual(["main.ts:2 2322", "main.ts:5 2554"]);
  expect(check(createFilesWithValue("missing")).errors).toEqual(["main.ts:2 2304", "main.ts:5 2554"]);
  expect(check(createFilesWithValue("1")).errors).toEqual(["main.ts:5 2554"]);
  // Without a return type annotation, the edit changes the function's signature.
  check(createFilesWithValue("1", ""));
  expect(check(createFilesWithValue('"one"', "")).errors).toEqual(["main.ts:4 2322", "main.ts:5 2554"]);
});

test("an existing error may move or be reworded, but a removed error does not offset a new one", () => {
  const check = createChangeChecker({
    "main.ts": 'type Size = 1;\nexport const first: Size = 2;\nexport const text = "";\n',
  });
  expect(
    check({ "main.ts": 'export const text = "";\ntype Size = 3;\nexport const first: Size = 2;\n' }).errors,
  ).toEqual([]);
  expect(
    check({ "main.ts": 'type Size = number;\nexport const first: Size = 2;\nexport const text: Size = "";\n' }).errors,
  ).toEqual(["main.ts:3 2322"]);
});

test("a quick check ends at the first project with an error that counts", () => {
  const files = { "src/main.ts": "export const size = 1;\n", "other.ts": "export const width = 1;\n" };
  const root = createTestProject({ ...files, "tsconfig.json": '{ "include": ["src"] }' });
  const before = new Snapshot(new Workspace(root, undefined));
  const text = "export const name: string = 1;\n";
  const after = before.withChanges(new Map(Object.keys(files).map((file) => [`${root}/${file}`, { text }])));
  const listFailingFiles = (options) =>
    new TypeCheck(before, () => undefined).findNewErrors(after, options).map(({ file }) => file.slice(root.length + 1));
  expect(listFailingFiles({})).toEqual(["src/main.ts", "other.ts"]);
  expect(listFailingFiles({ isQuick: true })).toEqual(["src/main.ts"]);
  expect(listFailingFiles({ isQuick: true, isIgnored: (file) => file.endsWith("main.ts") })).toEqual(["other.ts"]);
});
