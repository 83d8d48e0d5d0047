import { spawnSync } from "node:child_process";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { readFiles, removeProject, createTemporaryDirectory, writeFiles } from "../support/project.js";
import { FIXABLE, FIXED } from "../support/samples.js";

const HOOK_PATH = fileURLToPath(new URL("../../src/cli/hook.ts", import.meta.url));
const MOCK_NODE_20 = 'data:text/javascript,Object.defineProperty(process.versions, "node", { value: "20.0.0" })';

function runHookInOldNode(searchPath) {
  const cwd = createTemporaryDirectory();
  onTestFinished(() => removeProject(cwd));
  writeFiles(cwd, { "a.ts": FIXABLE });
  const options = { cwd, env: { ...process.env, PATH: searchPath }, encoding: "utf8" };
  const { status, stderr } = spawnSync(process.execPath, ["--import", MOCK_NODE_20, HOOK_PATH, "a.ts"], options);
  return { status, stderr, text: readFiles(cwd)["a.ts"] };
}

test("in an old Node, the hook runs in a supported one from the PATH", () => {
  expect(runHookInOldNode(path.dirname(process.execPath))).toEqual({ status: 0, stderr: "", text: FIXED });
});

test("without a supported Node on the PATH, the hook names the required version", () => {
  expect(runHookInOldNode("")).toEqual({ status: 2, stderr: expect.stringContaining("Node 26"), text: FIXABLE });
});
