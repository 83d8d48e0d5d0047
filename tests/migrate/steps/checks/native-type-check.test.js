// Tests the final check by TypeScript 7, and the list of the type errors that remain.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { formatJsonReport, formatTextReport } from "../../../../src/migrate/engine/report/report.ts";
import { createTestProject, migrateProject } from "../../../support/migrate.js";

const TO_TYPESCRIPT_7 = ["--to", "typescript7"];
const CHECKED_JAVASCRIPT = { compilerOptions: { allowJs: true, checkJs: true, noEmit: true } };
const HAS_TYPESCRIPT_7 = JSON.stringify({ devDependencies: { typescript: "^7.1.2" } });

/** TypeScript 6 accepts this file. 7 has no constructor functions. */
const CONSTRUCTOR_FUNCTION = `/** @constructor */
function Counter() {
  this.count = 1;
}
exports.count = new Counter().count;
`;

const getCheckIds = ({ checks }) => checks.map(({ id }) => id);

test("an error that only TypeScript 7 reports is a blocker", async () => {
  const root = createTestProject({ "counter.js": CONSTRUCTOR_FUNCTION }, CHECKED_JAVASCRIPT);
  const outcome = await migrateProject(root, TO_TYPESCRIPT_7);
  expect(outcome.declined).toContainEqual(expect.stringMatching(/^counter\.js:3 TypeScript 7 rejects this/));
  expect(outcome.written).toBe(0);
  expect(outcome.typeErrors[0].errors).toContainEqual(expect.objectContaining({ line: 3, status: "new" }));
  expect(getCheckIds(outcome)).not.toContain("typescript7/noNewErrors");
});

test("an option of an installed base tsconfig that TypeScript 7 does not know is a blocker", async () => {
  const root = createTestProject({
    "tsconfig.json": JSON.stringify({ extends: "base/tsconfig.json", include: ["main.ts"] }),
    "node_modules/base/package.json": JSON.stringify({ name: "base", version: "1.0.0" }),
    "node_modules/base/tsconfig.json": JSON.stringify({ compilerOptions: { lib: ["es5"], legacyOption: true } }),
    "main.ts": "export const one = 1;\n",
  });
  const { declined } = await migrateProject(root, TO_TYPESCRIPT_7);
  expect(declined).toEqual([expect.stringMatching(/^node_modules\/base\/tsconfig\.json:1 .*'legacyOption'/)]);
});

test("old errors are no blockers, and are listed only for the tsconfigs that a script builds", async () => {
  const createTsconfig = (file) => JSON.stringify({ compilerOptions: { lib: ["es5"], types: [] }, files: [file] });
  const invalidSource = '\nexport const count: number = "one";\n';
  const root = createTestProject({
    "package.json": JSON.stringify({ scripts: { build: "tsc -p tsconfig.lib.json", check: "tsc --noEmit" } }),
    "tsconfig.json": createTsconfig("main.ts"),
    "tsconfig.lib.json": createTsconfig("lib.ts"),
    "tsconfig.draft.json": createTsconfig("draft.ts"),
    "main.ts": "export const one = 1;\n",
    "lib.ts": invalidSource,
    "draft.ts": invalidSource,
  });
  const { declined, outcome } = await migrateProject(root, TO_TYPESCRIPT_7);
  expect(declined).toEqual([]);
  const report = { cwd: root, isWritten: true, isVerbose: false, changes: [], outcome };
  const error = { file: "lib.ts", line: 2, code: 2322, message: expect.stringContaining("'number'"), status: "old" };
  expect(JSON.parse(formatJsonReport(report)).typeErrors).toEqual([
    { tsconfig: "tsconfig.lib.json", scripts: ["build"], errors: [error] },
  ]);
  expect(formatTextReport(report).toString()).toContain(
    "tsconfig.lib.json (build): 1 old, 0 new\n    lib.ts:2: TS2322",
  );
});

const NAMESPACE = "namespace Shapes {\n  export const sides = 4;\n}\nexport const sides = Shapes.sides;\n";

test.each([[[]], [["--to", "node"]]])("a project that has TypeScript 7 keeps its old errors: %j", async (args) => {
  const files = { "package.json": HAS_TYPESCRIPT_7, "counter.cjs": CONSTRUCTOR_FUNCTION, "main.ts": NAMESPACE };
  const outcome = await migrateProject(createTestProject(files, CHECKED_JAVASCRIPT), args);
  expect(outcome.declined).toEqual([]);
  expect(getCheckIds(outcome)).toContain("typescript7/noNewErrors");
  expect(outcome.typeErrors[0].errors).toContainEqual(expect.objectContaining({ line: 3, status: "old" }));
});

test.each([[[]], [["--to", "node"]]])(
  "without TypeScript 7, the project's compiler lists the errors: %j",
  async (args) => {
    const files = { "main.ts": NAMESPACE, "count.ts": 'export const count: number = "one";\n' };
    const outcome = await migrateProject(createTestProject(files), args);
    expect(getCheckIds(outcome)).not.toContain("typescript7/noNewErrors");
    expect(outcome.typeErrors).toMatchObject([{ scripts: [], errors: [{ line: 1, code: 2322, status: "old" }] }]);
  },
);

test("the project's copy is used under any alias, and its failure is a blocker", async () => {
  const platformPackage = `@typescript/typescript-${process.platform}-${process.arch}`;
  const exports = { "./package.json": "./package.json", "./fs": "./api.js", "./sync": "./api.js" };
  const root = createTestProject({
    "package.json": JSON.stringify({ devDependencies: { compiler: "npm:typescript@^7.1.0" } }),
    "node_modules/compiler/package.json": JSON.stringify({ name: "typescript", version: "7.1.0", exports }),
    "node_modules/compiler/api.js": 'throw new Error("the executable is damaged");\n',
    [`node_modules/${platformPackage}/package.json`]: JSON.stringify({ version: "7.1.0" }),
    "main.ts": NAMESPACE,
  });
  const { outcome } = await migrateProject(root);
  expect(outcome.declined).toMatchObject([
    { reason: { id: "typescript7/unavailable" }, output: "the executable is damaged" },
  ]);
  expect(fs.readFileSync(path.join(root, "main.ts"), "utf8")).toBe(NAMESPACE);
});
