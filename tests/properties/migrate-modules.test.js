import { isDeepStrictEqual } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { runMigration } from "../support/migrate.js";
import { readFiles, removeProject, createTemporaryDirectory, writeFiles } from "../support/project.js";
import { createProgramArbitrary } from "./generator/programs.js";
import { compileProgram } from "./oracle/compile.js";
import { LIBRARY_FILE, writeProgram } from "./oracle/project.js";
import { checkChange, getRunSettings } from "./property.js";

const RULES = ["no-namespace-in-module", "no-default-export", "no-static-only-class"].flatMap((rule) => [
  "--rule",
  rule,
]);
const BARREL = "index";

const isSource = (name) => /\.tsx?$/.test(name) && name !== LIBRARY_FILE;

/** The entry point must keep every export. A barrel must keep its named and `*` re-exports, except a default. */
function findExportChanges(program, files) {
  // Distinct options prevent sharing cached source files with the oracle, whose emit marks unused names as used.
  const options = { ...program.options, noEmit: true };
  const [before, after] = [program.files, files].map(
    (sources) => compileProgram({ ...program, options, files: sources }).exports,
  );
  const isPureBarrel = (name) =>
    name.startsWith(BARREL) && !/\b(namespace|module|class|default)\b/.test(program.files[name]);
  return Object.keys(before)
    .filter((name) => (name === program.entry || isPureBarrel(name)) && !isDeepStrictEqual(before[name], after[name]))
    .map((name) => `other exports: ${name}: ${before[name]} became ${after[name]}`);
}

async function migrateProgram(root, program) {
  writeProgram(root, program);
  const manifest = { type: program.format === "esm" ? "module" : "commonjs", main: "dist/main.js" };
  writeFiles(root, { "package.json": JSON.stringify(manifest) });
  try {
    const { repaired, declined, written } = await runMigration(root, RULES);
    const files = Object.fromEntries(Object.entries(readFiles(root)).filter(([name]) => isSource(name)));
    if (written === 0) return { files, repaired, declined };
    const secondRun = await runMigration(root, RULES);
    const secondRunRepairs = secondRun.repaired.map(({ name, how }) => `not idempotent: ${name} ${how}`);
    return { files, repaired, declined, faults: [...secondRunRepairs, ...findExportChanges(program, files)] };
  } catch (error) {
    // Shrinking produces syntax errors, which the command correctly rejects.
    const faults =
      /has a syntax error|cannot be parsed/.test(error.message) && hasSyntaxError(program)
        ? []
        : [`crash: ${error.stack}`];
    return { files: program.files, repaired: [], declined: [], faults };
  }
}

const hasSyntaxError = (program) => compileProgram(program).errors.some(({ code }) => code < 2000 || code > 17_000);

const settings = getRunSettings(80);
const formatPercentage = (fraction) => `${(fraction * 100).toFixed(1)}%`;

test("migrate with every rule satisfies the contract on generated modules", { timeout: settings.timeout }, async () => {
  const root = createTemporaryDirectory();
  onTestFinished(() => removeProject(root));
  const findings = { repaired: 0, declined: 0 };
  async function migrateAndCount(program) {
    const result = await migrateProgram(root, program);
    findings.repaired += result.repaired.length;
    findings.declined += result.declined.length;
    return result;
  }
  const fractions = await checkChange(createProgramArbitrary({ exportShare: 0.8 }), migrateAndCount, settings, {
    keepsExports: false,
  });
  const declined = findings.declined / (findings.repaired + findings.declined);
  process.stdout.write(
    `${settings.numRuns} programs of seed ${settings.seed}: ${formatPercentage(fractions.changed)} were changed by the command, ` +
      `which declined ${formatPercentage(declined)} of ${findings.repaired + findings.declined} findings.\n`,
  );
  // The repair rate is measured on real projects. This only checks that the property is not vacuous.
  expect(fractions.changed).toBeGreaterThan(0.3);
});
