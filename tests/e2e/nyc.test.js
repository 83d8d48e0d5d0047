import { expect, test } from "vitest";
import { installPackages } from "./support/install.js";
import { NYC_VERSIONS } from "./support/versions.js";

const compilerOptions = {
  module: "commonjs",
  types: [],
  resolveJsonModule: true,
  esModuleInterop: true,
  outDir: "dist",
};
const THRESHOLDS = { "check-coverage": true, lines: 0, functions: 50 };

const createFiles = (version) => ({
  "package.json": JSON.stringify({
    scripts: { test: "nyc node -r ts-node/register test/run.ts" },
    devDependencies: { nyc: version },
  }),
  ".nycrc": JSON.stringify({ ...THRESHOLDS, all: true, include: ["src"], reporter: ["json-summary"] }),
  "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src", "test"] }),
  "src/limits.json": '{ "maximum": 3 }\n',
  "src/clamp.ts": `import limits from "./limits.json";
export enum Side {
  Left = "left",
  Right = "right",
}
export function clampValue(value: number): number {
  return value > limits.maximum ? limits.maximum : value;
}
`,
  "src/unused.ts": "export const getZero = (): number => 0 satisfies number;\n",
  "test/run.ts": `import { clampValue } from "../src/clamp";
const result: number = clampValue(5);
if (result !== 3) throw new Error(String(result));
`,
});

test.each(NYC_VERSIONS)("nyc %s measures the ES modules, and enforces its thresholds", async (version) => {
  const project = (await installPackages(`nyc-${version}`, { nyc: version }))(createFiles(version));
  const migration = await project.run("ts-modules", ["migrate", "--to", "node", "--write"]);
  expect(migration.status, migration.output).toBe(0);

  // Test runners load a file with `import` or with `require`.
  for (const args of [["test/run.ts"], ["--eval", "require('./test/run.ts')"]]) {
    expect(await project.run("nyc", ["node", ...args])).toMatchObject({ status: 0, stderr: "" });
    expect(JSON.parse(project.read("coverage/coverage-summary.json"))).toEqual({
      total: expect.objectContaining({ functions: expect.objectContaining({ total: 2, covered: 1 }) }),
      [project.path("src/clamp.ts")]: expect.objectContaining({
        branches: expect.objectContaining({ pct: 50 }),
        // The import, the enum, its two members, the export and the `return` statement.
        lines: expect.objectContaining({ total: 6, covered: 6 }),
      }),
      [project.path("src/unused.ts")]: expect.objectContaining({ functions: expect.objectContaining({ pct: 0 }) }),
    });
  }
  expect(await project.run("nyc", ["--functions=51", "node", "test/run.ts"])).toMatchObject({ status: 1 });
});
