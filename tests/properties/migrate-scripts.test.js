import * as fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { removeProject, createTemporaryDirectory } from "../support/project.js";
import { describeProgram } from "./oracle/project.js";
import { getRunSettings } from "./property.js";
import { evaluateMigration } from "./scripts/oracle.js";
import { createScriptProjectArbitrary } from "./scripts/projects.js";

const { numRuns, seed, timeout } = getRunSettings(120);

test("a migrated script project behaves like its original bundle", { timeout }, async () => {
  const root = createTemporaryDirectory();
  onTestFinished(() => removeProject(root));
  const counts = { migrated: 0, "migrated with the index": 0, declined: 0, unchanged: 0 };
  let firstKind;
  const property = fc.asyncProperty(createScriptProjectArbitrary(), async (project) => {
    const { status, faults, files } = await evaluateMigration(root, project);
    fc.pre(status in counts);
    counts[status]++;
    // Shrinking must preserve the kind of violation.
    const kinds = faults.map((fault) => fault.split(":")[0]);
    firstKind ??= kinds[0];
    if (!kinds.includes(firstKind)) return;
    const [before, after] = [project.files, files].map((files) => describeProgram({ ...project, format: "", files }));
    throw new Error([...faults, before, "became", after].join("\n"));
  });
  await fc.assert(property, { numRuns, seed });

  const shares = Object.entries(counts).map(([name, count]) => `${((100 * count) / numRuns).toFixed(1)}% ${name}`);
  console.log(`${numRuns} script projects of seed ${seed}: ${shares.join(", ")}`);
  expect(counts.declined / numRuns).toBeLessThan(0.05);
  expect(counts.unchanged / numRuns).toBeLessThan(0.05);
  expect(counts["migrated with the index"] / numRuns).toBeGreaterThan(0.05);
  expect(counts.migrated / numRuns).toBeGreaterThan(0.4);
});
