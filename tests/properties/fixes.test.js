import { expect, onTestFinished, test } from "vitest";
import { removeProject, createTemporaryDirectory } from "../support/project.js";
import { createProgramArbitrary } from "./generator/programs.js";
import { fixProgram } from "./oracle/fix.js";
import { checkChange, getRunSettings } from "./property.js";

const settings = getRunSettings(200);
const formatPercentage = (fraction) => `${(fraction * 100).toFixed(1)}%`;

test("--fix with every rule satisfies the contract on generated programs", { timeout: settings.timeout }, async () => {
  const root = createTemporaryDirectory();
  onTestFinished(() => removeProject(root));
  const fractions = await checkChange(createProgramArbitrary(), (program) => fixProgram(root, program), settings);
  process.stdout.write(
    `${settings.numRuns} programs of seed ${settings.seed}: ${formatPercentage(fractions.sound)} compiled and ran before the fix, ` +
      `${formatPercentage(fractions.changed)} were changed by it, ${formatPercentage(fractions.soundAndChanged)} both.\n`,
  );
  expect(fractions.sound).toBeGreaterThan(0.7);
  expect(fractions.changed).toBeGreaterThan(0.5);
});

test("--fix satisfies the contract when it erases merged namespaces", { timeout: settings.timeout }, async () => {
  const root = createTemporaryDirectory();
  onTestFinished(() => removeProject(root));
  const rules = { "ts-modules/no-namespace-in-module": ["error", { erasable: true }] };
  const forms = { object: /const \w+(:[^=]+)? = \{\r?\n/g, statics: /\bstatic /g, properties: /^\w+\.\w+ = /gm };
  const formCounts = { object: 0, statics: 0, properties: 0 };
  function fixAndCountForms(program) {
    const fixed = fixProgram(root, program, rules);
    const countMatches = ({ files }, pattern) => Object.values(files).join("\n").match(pattern)?.length ?? 0;
    for (const [form, pattern] of Object.entries(forms))
      formCounts[form] += countMatches(fixed, pattern) > countMatches(program, pattern);
    return fixed;
  }
  await checkChange(createProgramArbitrary({ mergeShare: 0.8 }), fixAndCountForms, settings);
  process.stdout.write(`Of ${settings.numRuns} programs, these gained each form: ${JSON.stringify(formCounts)}\n`);
  for (const count of Object.values(formCounts)) expect(count / settings.numRuns).toBeGreaterThan(0.03);
});
