// Every input is compiled and run before and after `--fix`, and checked against all invariants of the property tests.
import { expect, test } from "vitest";
import { fixProgram } from "../../properties/oracle/fix.js";
import { evaluateChange } from "../../properties/property.js";
import { removeProject, createTemporaryDirectory } from "../../support/project.js";

const MODULE_MARK = "export {};\n";

/** Removes the test's indentation and the leading line break from a template literal. */
const stripIndentation = (text) => text.replace(/^ {1,4}/gm, "").slice(1);

/** Disables no-import-alias, which the `all` preset would otherwise apply first. */
export const ALIAS_RULE_OFF = { "ts-modules/no-import-alias": "off" };

/** `errors` and `throws` are the expected compiler error codes and exception of an intentionally broken input. */
async function applyFixes(source, { format = "commonjs", options, others = {}, rules, errors = [], throws } = {}) {
  const text = stripIndentation(source);
  const mark = /\bfrom ["']|^import ["']|^export /m.test(text) ? "" : MODULE_MARK;
  const entry = /<\/|\/>;/.test(text) ? "main.tsx" : "main.ts";
  const program = { format, options, entry, files: { ...others, [entry]: text + mark } };
  const root = createTemporaryDirectory();
  const result = await evaluateChange(program, () => fixProgram(root, program, rules)).finally(() =>
    removeProject(root),
  );
  expect(result.before.errors.map(({ code }) => code)).toEqual(errors);
  expect(result.before.behaviour.thrown).toBe(throws);
  expect(result.faults).toEqual([]);
  return { output: result.files[entry].replace(mark, ""), reasons: result.reports.map(({ messageId }) => messageId) };
}

export function testFix(name, source, expected, settings) {
  test(name, async () => expect((await applyFixes(source, settings)).output).toBe(stripIndentation(expected)));
}

export function testBlockedFix(name, reason, source, settings) {
  test(`does not fix: ${name}`, async () => expect((await applyFixes(source, settings)).reasons).toContain(reason));
}
