import * as fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { expectNoChange, migrateProject } from "../support/migrate.js";
import { readFiles, removeProject, createTemporaryDirectory } from "../support/project.js";
import { runNode } from "../migrate/steps/node/support.js";
import { compileProgram } from "./oracle/compile.js";
import { describeProgram, LIBRARY_FILE, writeProgram } from "./oracle/project.js";
import { runProgram } from "./oracle/run.js";
import { createNodeProgramArbitrary, withLibrary } from "./node/programs.js";
import { getRunSettings } from "./property.js";

const findCommentMarkers = (files) =>
  [
    ...new Set(
      Object.values(files)
        .join()
        .match(/note\d+/g),
    ),
  ].sort();

const LOG_MODULE = new URL("node/log.js", import.meta.url).href;

async function checkMigration(root, program) {
  const old = compileProgram(program);
  // Shrinking makes programs that do not compile.
  fc.pre(old.errors.length === 0);
  const before = await runProgram(program, old.output);
  fc.pre(before.thrown === undefined);

  writeProgram(root, program);
  const { declined } = await migrateProject(root, ["--to", "node"]);
  const { "tsconfig.json": tsconfig, ...written } = readFiles(root);
  const files = Object.fromEntries(
    Object.entries(written).filter(([name]) => name.endsWith(".ts") && name !== LIBRARY_FILE),
  );
  const result = {
    format: "esm",
    entry: "main.ts",
    options: { useDefineForClassFields: true, ...JSON.parse(tsconfig).compilerOptions },
    files,
  };
  const failureMessage = `${describeProgram(program)}\nbecame\n${describeProgram(result)}`;
  expect(declined, failureMessage).toEqual([]);
  const built = compileProgram(result);
  expect(built.errors, failureMessage).toEqual([]);
  expect(runNode(root, "--import", LOG_MODULE, "main.ts"), `the source\n${failureMessage}`).toBe(
    before.lines.join("\n").trim(),
  );
  expect(await runProgram(result, built.output), `the new build\n${failureMessage}`).toEqual(before);
  expect(findCommentMarkers(files), failureMessage).toEqual(findCommentMarkers(program.files));
  await expectNoChange(root, ["--to", "node"]);
}

const { timeout, ...settings } = getRunSettings(80);

test("after --to node, the source in Node and the new build behave like the original build", { timeout }, async () => {
  const root = createTemporaryDirectory();
  onTestFinished(() => removeProject(root));
  let attemptCount = 0;
  const property = fc.asyncProperty(createNodeProgramArbitrary(), (program) => {
    attemptCount++;
    return checkMigration(root, withLibrary(program));
  });
  await fc.assert(property, settings);
  const { numRuns, seed } = settings;
  const skipCount = attemptCount - numRuns;
  process.stdout.write(
    `${numRuns} programs of seed ${seed} ran from source; ${skipCount} more did not compile or run before.\n`,
  );
  expect(skipCount).toBeLessThan(numRuns);
});
