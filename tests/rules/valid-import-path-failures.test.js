// Each project runs in Node, and the rule must report the error code that Node throws, or nothing.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import { describe, expect, it, onTestFinished } from "vitest";
import tsModules from "../../src/index.ts";
import { FAILING_LOADS } from "../support/failing-loads.js";
import { createModuleManifest } from "../support/node-projects.js";
import { createTemporaryDirectory, removeProject, writeFiles } from "../support/project.js";

function createFixture(files) {
  const root = createTemporaryDirectory();
  onTestFinished(() => removeProject(root));
  writeFiles(root, { ...createModuleManifest(), ...files });
  return root;
}

function lintFile(root, file) {
  const config = {
    files: ["**/*.{ts,js,cjs}"],
    languageOptions: { parser },
    plugins: { "ts-modules": tsModules },
    rules: { "ts-modules/valid-import-path": "error" },
  };
  const filename = path.join(root, file);
  return new Linter({ cwd: root }).verify(fs.readFileSync(filename, "utf8"), config, filename);
}

const runFile = (root, file) => spawnSync(process.execPath, [file], { cwd: root, encoding: "utf8" });

describe("valid-import-path names the error that Node throws", () => {
  it.each(Object.entries(FAILING_LOADS))("%s", (_, { file, code, files, errors }) => {
    const root = createFixture({ ...files, [file]: code.replace(/[«»]/g, "") });
    const [, errorCode] = /code: '(\w+)'/.exec(runFile(root, file).stderr);
    const messages = lintFile(root, file);
    expect(messages.map(({ messageId }) => messageId)).toEqual([errors]);
    expect(messages[0].message).toMatch(new RegExp(`\\b${errorCode}\\b`));
    expect(messages[0].message).not.toMatch(/\{\{|undefined|a bundler resolves/);
  });
});

it("valid-import-path allows TypeScript in a linked workspace package", () => {
  const root = createFixture({
    "main.js": 'import "shared";',
    "packages/shared/package.json": '{ "type": "module", "exports": "./index.ts" }',
    "packages/shared/index.ts": "export const limit: number = 5;",
  });
  fs.mkdirSync(path.join(root, "node_modules"));
  fs.symlinkSync(path.join(root, "packages/shared"), path.join(root, "node_modules/shared"), "junction");
  expect(runFile(root, "main.js").status).toBe(0);
  expect(lintFile(root, "main.js")).toEqual([]);
  writeFiles(root, { "packages/shared/package.json": '{ "exports": "./unbuilt.js" }' });
  expect(lintFile(root, "main.js")).toEqual([]);
});
