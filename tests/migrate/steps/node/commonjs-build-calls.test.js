// Tests that every command that builds a CommonJS library also converts the output, without a hook of package.json.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { expectNoChange } from "../../../support/migrate.js";
import {
  createLibraryFiles,
  migrateFiles,
  readHeading,
  readManifest,
  readText,
  runCommand,
  runScript,
  SCRIPT,
} from "./library-support.js";
import { TO_NODE } from "./support.js";

const CALL = `node ${SCRIPT} tsconfig.json`;

test.each([
  ["its flags", { build: "tsc --outDir lib" }, { outDir: "other" }],
  ["a tolerated failure", { build: "tsc || exit 0" }, {}],
  ["a pipe", { build: "tsc | cat" }, {}],
  ["a redirection", { build: "tsc > build.log 2>&1" }, {}],
  ["build mode", { build: "tsc -b" }, { composite: true }],
  ["forwarded arguments", { compile: "tsc", build: "npm run compile -- --removeComments" }, {}],
  ["a forwarded outDir", { compile: "tsc", build: "npm run compile -- --outDir lib" }, { outDir: "other" }],
])("a compiler call with %s ends in CommonJS", async (_, scripts, options) => {
  const { root, blockerIds } = await migrateFiles(createLibraryFiles({ scripts }, options));
  expect(blockerIds).toEqual([]);
  runScript(root, "build");
  expect(readHeading(root)).toBe("Shop!");
  await expectNoChange(root, TO_NODE);
});

test.each([
  [{ watch: "npm run build -- --watch" }, "tsc --watch"],
  [{ watch: "cross-env A=1 npm run build -- -w" }, "cross-env A=1 tsc -w"],
  [{ watch: 'concurrently "npm run build -- -w" serve' }, 'concurrently "tsc -w" serve'],
  [{ prebuild: "echo", watch: "npm run build -- --watch" }, "npm run prebuild && tsc --watch"],
  [{ prebuild: "echo", watch: "npm run build -- -w | cat" }, "(npm run prebuild && tsc -w) | cat"],
])("%j calls the compiler itself", async (scripts, expected) => {
  const { root, blockerIds } = await migrateFiles(createLibraryFiles({ scripts: { build: "tsc", ...scripts } }));
  expect(blockerIds).toEqual([]);
  expect(readManifest(root).scripts).toMatchObject({ build: `tsc && ${CALL}`, watch: expected });
});

test("tsgo is a call of the compiler", async () => {
  const { root } = await migrateFiles(createLibraryFiles({ scripts: { build: "tsgo" } }));
  expect(readManifest(root).scripts).toEqual({ build: `tsgo && ${CALL}` });
});

test("a shell script converts its output from any working directory", async () => {
  const files = createLibraryFiles({ files: ["lib/*.js"], scripts: {} });
  const { root, blockerIds } = await migrateFiles({ ...files, "scripts/build.sh": "set -e\ntsc\necho done\n" });
  expect(blockerIds).toEqual([]);
  expect(readText(root, "scripts/build.sh")).toBe("set -e\ntsc; npm run emitCommonJs\necho done\n");
  expect(readManifest(root).files).toEqual(["lib/*.js", "lib/package.json"]);
  for (const cwd of [root, path.join(root, "scripts")]) {
    fs.rmSync(path.join(root, "lib"), { recursive: true, force: true });
    runCommand(cwd, `sh "${root}/scripts/build.sh"`);
    expect(readHeading(root)).toBe("Shop!");
  }
});

const createWorkflow = (...commands) => ({
  ".github/workflows/release.yml": `jobs:\n  release:\n    steps:\n${commands.map((command) => `      - run: ${command}\n`).join("")}`,
});

test("a workflow converts the output before it publishes without hooks", async () => {
  const workflow = createWorkflow("npx tsc", "npm publish --ignore-scripts");
  const { root, blockerIds } = await migrateFiles({ ...createLibraryFiles({ scripts: {} }), ...workflow });
  expect(blockerIds).toEqual([]);
  expect(readText(root, ".github/workflows/release.yml")).toContain("run: npx tsc && npm run emitCommonJs\n");
  expect(readManifest(root).scripts.emitCommonJs).toBe(CALL);
});

test("if no command calls the compiler, packing converts the output", async () => {
  const { root, blockerIds } = await migrateFiles(createLibraryFiles({ scripts: {} }));
  expect(blockerIds).toEqual([]);
  runScript(root, "prepack");
  expect(readHeading(root)).toBe("Shop!");
});

test.each([
  ["disabledHooks", {}, { ".npmrc": "ignore-scripts = true\n" }],
  ["disabledHooks", {}, { "pnpm-workspace.yaml": "ignoreScripts: true\n" }],
  ["disabledHooks", {}, createWorkflow("npm publish --ignore-scripts")],
  ["forwardedArguments", { build: "tsc" }, createWorkflow("npm run build -- --sourceMap")],
  [
    "childProcess",
    { build: "node build.mjs" },
    { "build.mjs": 'import { execSync } from "node:child_process";\nexecSync("tsc");\n' },
  ],
  [
    "unknownCompiler",
    { build: "node build.mjs" },
    { "build.mjs": 'import ts from "typescript";\nts.createProgram([], {}).emit();\n' },
  ],
  ["noSequence", { build: "tsc" }, { Dockerfile: 'FROM node:26\nCOPY . .\nRUN ["npx", "tsc"]\n' }],
])("%s is a blocker with the scripts %j and %j", async (id, scripts, files) => {
  const { blockerIds } = await migrateFiles({ ...createLibraryFiles({ scripts }), ...files });
  expect(blockerIds).toEqual([`generated-script/${id}`]);
});
