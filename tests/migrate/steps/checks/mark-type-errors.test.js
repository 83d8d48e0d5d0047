// Tests `migrate --to typescript7 --expect-errors`.
import { expect, test } from "vitest";
import { readArguments } from "../../../../src/migrate/engine/arguments.ts";
import { addErrorDirectives } from "../../../../src/migrate/steps/checks/error-directives.ts";
import { createTestProject, migrateProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";

const TO_TYPESCRIPT_7 = ["--to", "typescript7"];

test("the blocker names the flag, which marks the errors that only TypeScript 7 reports", async () => {
  const root = createTestProject(
    {
      "counter.js":
        "/** @constructor */\nfunction Counter() {\n  this.count = 1;\n}\nexports.count = new Counter().count;\n",
      "old-error.ts": 'export const count: number = "one";\n',
    },
    { compilerOptions: { allowJs: true, checkJs: true, noEmit: true } },
  );
  expect((await migrateProject(root, TO_TYPESCRIPT_7)).declined[0]).toContain("--expect-errors");
  const { declined, typeErrors } = await migrateProject(root, [...TO_TYPESCRIPT_7, "--expect-errors"]);
  expect(declined).toEqual([]);
  expect(typeErrors[0].errors).toMatchObject([{ code: 2322, status: "old" }]);
  expect(readFiles(root)["counter.js"]).toMatch(/^ {2}\/\/ @ts-expect-error TS\d+: .*\n {2}this\.count = 1;/m);
});

test.each([
  ["a statement", "run();\r\n  fail();\r\n", 2, "run();\r\n  // mark\r\n  fail();\r\n"],
  ["the first line", "fail();\n", 1, "// mark\nfail();\n"],
  [
    "a linter's comment",
    "// eslint-disable-next-line\nfail();\n",
    2,
    "// mark\n// eslint-disable-next-line\nfail();\n",
  ],
  ["a JSX attribute", "<a\n  b={1} />;\n", 2, "<a\n  // mark\n  b={1} />;\n"],
  ["a JSX child", "<a>\n  <b />\n</a>;\n", 2, "<a>\n  {/* mark */}\n  <b />\n</a>;\n"],
  ["JSX text", "<a>one\n  two {fail()}</a>;\n", 2, undefined],
  ["a template", "`one\n${fail()}`;\n", 2, undefined],
  ["a block comment", "/* one\n*/ fail();\n", 2, undefined],
])("a directive does not change the meaning of %s", (_, text, line, expected = text) => {
  expect(addErrorDirectives("main.tsx", text, new Map([[line, "mark"]]))).toBe(expected);
});

test("the flag requires the target", () => {
  expect(() => readArguments(["migrate", "--expect-errors"], "/")).toThrow("requires --to typescript7");
});
