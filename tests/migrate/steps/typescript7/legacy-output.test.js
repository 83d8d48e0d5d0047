// Tests the output that only TypeScript 6 can emit, under `migrate --to typescript7`.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { expect, test } from "vitest";
import { createTestProject, expectNoChange, migrateProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";

const ARGS = ["--to", "typescript7"];
const TYPESCRIPT_6_COMMAND = createRequire(import.meta.url).resolve("typescript/bin/tsc");

function createLibrary(options, scripts, files = {}) {
  const compilerOptions = { lib: ["es2015"], types: [], rootDir: "src", outDir: "lib", ignoreDeprecations: "6.0" };
  return createTestProject({
    "package.json": JSON.stringify({ name: "box", version: "1.0.0", scripts }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { ...compilerOptions, ...options }, include: ["src"] }),
    "src/main.ts": "export class Box {\n  sizes = [...new Set([1])];\n}\n",
    ...files,
  });
}

/** Runs the script "build" with TypeScript 6, and returns and deletes its output. */
function buildLibrary(root) {
  const [, ...args] = JSON.parse(readFiles(root)["package.json"]).scripts.build.split(" ");
  execFileSync(process.execPath, [TYPESCRIPT_6_COMMAND, ...args], { cwd: root });
  const output = fs.readFileSync(path.join(root, "lib/main.js"), "utf8");
  fs.rmSync(path.join(root, "lib"), { recursive: true });
  return output;
}

test.each([
  [{ target: "es2017", module: "umd", moduleResolution: "node" }, "tsc -p ."],
  [{ target: "es5", module: "commonjs", downlevelIteration: true }, "tsc"],
])("the output of %j is unchanged", async (options, build) => {
  const root = createLibrary(options, { build, check: "tsc --noEmit" });
  const expected = buildLibrary(root);
  expect((await migrateProject(root, ARGS)).declined).toEqual([]);
  const files = readFiles(root);
  const { scripts, devDependencies } = JSON.parse(files["package.json"]);
  expect(scripts).toEqual({ build: expect.stringMatching(/^tsc6 /), check: "tsc --noEmit" });
  expect(devDependencies.typescript).toContain("@typescript/typescript6");
  expect(JSON.parse(files["tsconfig.json"]).compilerOptions.noEmit).toBe(true);
  await expectNoChange(root, ARGS);
  expect(buildLibrary(root)).toBe(expected);
});

test.each([
  [{ build: "tsc -b" }, {}],
  [{ build: "tsc", esm: "npm run build -- -p other.json" }, {}],
  [{ build: "tsc" }, { "release.sh": "npx tsc\n" }],
])("UMD output is a blocker with the scripts %j and the files %j", async (scripts, files) => {
  const { declined } = await migrateProject(createLibrary({ target: "es2017", module: "umd" }, scripts, files), ARGS);
  expect(declined).toEqual([expect.stringContaining("TypeScript 7 does not emit UMD modules")]);
});
