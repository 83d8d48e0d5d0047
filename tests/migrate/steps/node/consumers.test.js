import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { createTestProject, expectNoChange, migrateProject } from "../../../support/migrate.js";
import { runNode, TO_NODE } from "./support.js";

const COMPILER = fileURLToPath(new URL("../../../../node_modules/typescript/lib/tsc.js", import.meta.url));
const INDEX = `export { double } from "./double";
export let count = 0;
export function increment() {
  count++;
}
`;
const LIBRARY = {
  "package.json": JSON.stringify({ name: "sample", version: "1.0.0", main: "dist/index.js" }),
  "double.ts": "export const double = (value: number) => value * 2;\n",
  "assigned.ts": "export = (value: number) => value + 1;\n",
  "index.ts": INDEX,
};

/** Builds the library in `root`, installs it in a new project, and returns the output of each of `scripts` there. */
function runConsumers(root, scripts) {
  expect(runNode(root, COMPILER)).toBe("");
  const consumer = createTestProject(scripts);
  for (const entry of ["package.json", "dist"])
    cpSync(join(root, entry), join(consumer, "node_modules/sample", entry), { recursive: true });
  return Object.keys(scripts).map((script) => runNode(consumer, script));
}

const REQUIRE_SCRIPT = `const sample = require("sample");
sample.increment();
console.log(sample.count, sample.double(2), require("sample/dist/assigned")(1));
`;

test.each([
  [
    "named exports",
    {},
    {
      "require.cjs": REQUIRE_SCRIPT,
      "import.mjs": 'import { double } from "sample";\nconsole.log(double(2));\n',
    },
    ["1 4 2", "4"],
  ],
  [
    "a default export",
    { "index.ts": `${INDEX}export default 3;\n` },
    { "require.cjs": REQUIRE_SCRIPT, "default.cjs": 'console.log(require("sample").default);\n' },
    ["1 4 2", "3"],
  ],
  [
    "an import cycle",
    { "double.ts": 'import { count } from "./index";\nexport const double = (value: number) => value * 2 + count;\n' },
    { "deep.cjs": 'require("sample/dist/double");\nconsole.log(require("sample").double(2));\n' },
    ["4"],
  ],
  [
    "an export assignment",
    { "index.ts": "const triple = (value: number) => value * 3;\nconst size = 1;\nexport = { triple, size };\n" },
    {
      "require.cjs": 'console.log(require("sample").triple(1));\n',
      "import.mjs": 'import sample, { triple } from "sample";\nconsole.log(sample.size, triple(2));\n',
    },
    ["3", "1 6"],
  ],
])("the users of a package with %s get the same values", async (_, files, scripts, expected) => {
  const compilerOptions = { outDir: "dist", declaration: true, skipLibCheck: true };
  const root = createTestProject({ ...LIBRARY, ...files }, { compilerOptions });
  expect(runConsumers(root, scripts)).toEqual(expected);
  expect((await migrateProject(root, TO_NODE)).declined).toEqual([]);
  expect(runConsumers(root, scripts)).toEqual(expected);
  await expectNoChange(root, TO_NODE);
});
