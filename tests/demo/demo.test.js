import { execFileSync } from "node:child_process";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import tsModules from "../../src/index.ts";
import { lintProject } from "../support/lint.js";
import { compileAndRun, removeProject, createTemporaryDirectory } from "../support/project.js";

const CORE_RULES = [
  "no-namespace-in-module",
  "max-namespace-depth",
  "no-reference-to-module",
  "imports-first",
  "literal-import-path",
  "no-default-export",
];

const resolveDemoPath = (name) => fileURLToPath(new URL(name, import.meta.url));
const scratch = createTemporaryDirectory();
const result = path.join(scratch, "result");
let steps;

beforeAll(() => {
  const env = { ...process.env, FORCE_COLOR: "0" };
  const output = execFileSync(process.execPath, [resolveDemoPath("run.js"), result], { encoding: "utf8", env });
  steps = output.split(/^# \d\. /m).slice(1);
}, 300_000);
afterAll(() => removeProject(scratch));

test.each(CORE_RULES)("the demo has a finding for %s", (rule) => {
  expect(steps[0]).toContain(`ts-modules/${rule}\n`);
});

test("it shows what --fix and the migration change", () => {
  expect(steps[1]).toContain("\n-namespace Private {\n");
  expect(steps[2]).toContain('\n+import * as Money from "./money.js";\n');
  expect(steps[3]).toContain("\n+export const Band = {\n");
  expect(steps.at(-1)).toContain("With tax: 76.73 EUR");
});

test("no finding is left", async () => {
  expect(await lintProject(result, tsModules.configs.all, { patterns: ["src"] })).toEqual([]);
});

test("the project compiles and has the same output afterwards", () => {
  const before = compileAndRun(resolveDemoPath("project"), "src/main.ts");
  expect(before).toEqual({ errors: [], output: expect.stringContaining("With tax: 76.73 EUR") });
  expect(compileAndRun(result, "src/main.ts")).toEqual(before);
});
