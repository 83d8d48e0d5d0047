import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { readArguments } from "../../../src/migrate/engine/arguments.ts";
import { runCommand } from "../../../src/cli/migrate-command.ts";
import { startLint } from "../../../src/file-system/cache.ts";
import { createTestProject } from "../../support/migrate.js";
import { readFiles, removeProject, createTemporaryDirectory } from "../../support/project.js";

/** The migration changes, creates and deletes files, also outside the tsconfig's directory. */
const FILES = {
  "package.json": JSON.stringify({ scripts: { report: "node tools/a.js" } }),
  "tools/a.js": 'console.log(require("../b"));\n',
  "b.js": 'module.exports = "report";\n',
  "src/tsconfig.json": JSON.stringify({ compilerOptions: { module: "commonjs", lib: ["es5"], types: [] } }),
  "src/main.ts": "export enum Side { Left }\n",
};

function runToNode(root) {
  startLint();
  return runCommand(readArguments(["migrate", "--to", "node", "--project", "src", "--write"], root));
}

/** Copies `root` after each change to the disk. Each copy is what a kill at that moment would leave. */
async function recordIntermediateStates(root, action) {
  const copies = [];
  const spies = ["writeFileSync", "renameSync", "rmSync"].map((method) => {
    const original = fs[method];
    return vi.spyOn(fs, method).mockImplementation((file, ...rest) => {
      const isNoOp = method === "rmSync" && !fs.existsSync(file);
      original(file, ...rest);
      if (isNoOp || !String(file).startsWith(root + path.sep)) return;
      const copy = createTemporaryDirectory();
      onTestFinished(() => removeProject(copy));
      fs.cpSync(root, copy, { recursive: true });
      copies.push(copy);
    });
  });
  try {
    await action();
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return copies;
}

test("after a kill at any write, rename or delete, the next run gives the complete result", async () => {
  for (const stream of [process.stdout, process.stderr]) {
    const spy = vi.spyOn(stream, "write").mockReturnValue(true);
    onTestFinished(() => spy.mockRestore());
  }
  const root = createTestProject(FILES);
  const states = await recordIntermediateStates(root, () => runToNode(root));
  const expected = readFiles(root);
  expect(expected["src/main.ts"]).not.toContain("enum");
  expect(Object.keys(expected)).toEqual(expect.arrayContaining(["b.cjs", "tools/package.json"]));
  expect(expected["b.js"]).toBeUndefined();
  expect(states.length).toBeGreaterThan(10);
  for (const [index, state] of states.entries()) {
    expect(await runToNode(state), `state ${index}`).toBe(0);
    expect(readFiles(state), `state ${index}`).toEqual(expected);
  }
});
