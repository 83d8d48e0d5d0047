// Runs a rule's cases through RuleTester, each in a project on disk, and checks that fixed code compiles and behaves the same.
import fs from "node:fs";
import path from "node:path";
import parser from "@typescript-eslint/parser";
import { RuleTester } from "@typescript-eslint/rule-tester";
import { Linter } from "eslint";
import { afterAll, describe, expect, it } from "vitest";
import { EDIT_BLOCKERS } from "../../src/estree/edits/blockers.ts";
import tsModules from "../../src/index.ts";
import { compileAndRun, createProject, removeProject } from "./project.js";

Object.assign(RuleTester, { afterAll, describe, it });

/** Joins the results of `line(index)` for `count` indexes. */
export const generateLines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");

/** Adds a BOM and converts line breaks to CRLF. */
export const toWindowsText = (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;

/** If `text` starts with a line break, removes it and the first line's indentation from every line. */
export function dedentTemplate(text) {
  if (!text.startsWith("\n")) return text;
  const [indent] = /^ */.exec(text.slice(1));
  return text.slice(1).replace(new RegExp(`^ {0,${indent.length}}`, "gm"), "");
}

const stripMarkers = (text) => text.replace(/[«»]/g, "");

function getEndPosition(text) {
  const lines = stripMarkers(text)
    .replace(/^\uFEFF/, "")
    .split("\n");
  return [lines.length, lines.at(-1).length + 1];
}

function getMarkedRanges(text) {
  return [...text.matchAll(/«[^»]*»/g)].map(({ 0: marked, index }) => {
    const [line, column] = getEndPosition(text.slice(0, index));
    const [endLine, endColumn] = getEndPosition(text.slice(0, index + marked.length));
    return { line, column, endLine, endColumn };
  });
}

const createRuleConfig = (rule, options) => ({
  files: ["**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}"],
  languageOptions: { parser },
  linterOptions: { reportUnusedDisableDirectives: "off" },
  plugins: { "@rule-tester": tsModules },
  rules: { [`@rule-tester/${rule}`]: options ? ["error", options] : "error" },
});

/** Returns the errors of `after` that are not in `before`, counting duplicates. */
function findNewErrors(before, after) {
  const known = [...before];
  return after.filter((error) => !known.includes(error) || !known.splice(known.indexOf(error), 1));
}

function checkRepairs(rule, test, { root, filename, code, output, suggested }) {
  if (output === null && suggested.size === 0) return;
  const runWith = (text) => {
    fs.writeFileSync(filename, text);
    return compileAndRun(root);
  };
  const before = runWith(code);
  // An input that already fails would hide a fix that breaks it.
  if (!test.broken) expect(before).toEqual({ errors: [], output: before.output?.replace(/^threw.*/, "") });

  if (output !== null) {
    const after = runWith(output);
    expect(findNewErrors(before.errors, after.errors)).toEqual([]);
    expect(after.output).toBe(test.prints ?? before.output);
    const remainingReports = new Linter({ cwd: root }).verify(output, createRuleConfig(rule, test.options), filename);
    expect(remainingReports.filter(({ fix, fatal }) => fix ?? fatal)).toEqual([]);
    expect(remainingReports).toHaveLength(test.remaining ?? 0);
  }
  for (const [text, { prints = test.prints ?? before.output, breaks }] of suggested) {
    const after = runWith(text);
    const added = findNewErrors(before.errors, after.errors);
    if (breaks) expect(added.join("\n")).toContain(breaks);
    else expect({ added, output: after.output }).toEqual({ added: [], output: prints });
  }
}

function prepareTestCase(rule, name, test, roots) {
  // RuleTester registers the rule under its own prefix.
  const normalizeCode = (text) => dedentTemplate(text).replaceAll("ts-modules/", "@rule-tester/");
  const marked = normalizeCode(test.code);
  const code = stripMarkers(marked);
  const { file = "main.ts", files = {}, options } = test;
  const others = Object.entries(files).map(([other, text]) => [other, dedentTemplate(text)]);
  const root = createProject({ ...Object.fromEntries(others), [file]: code }, test);
  roots.push(root);
  for (const missing of test.without ?? []) fs.rmSync(path.join(root, missing));
  const filename = path.join(root, file);
  const common = { name, code, filename, options: options ? [options] : [] };
  if (!test.errors) return common;

  const ranges = getMarkedRanges(marked);
  const listed = Array.isArray(test.errors) ? test.errors : ranges.map(() => test.errors);
  const suggested = new Map();
  const errors = listed.map((entry, index) => {
    const { suggestions, ...error } = typeof entry === "string" ? { messageId: entry } : entry;
    const offered = Object.entries(suggestions ?? {}).map(([messageId, repair]) => {
      const { output, ...outcome } = typeof repair === "string" ? { output: repair } : repair;
      suggested.set(normalizeCode(output), outcome);
      return { messageId, output: normalizeCode(output) };
    });
    return { ...error, ...ranges[index], ...(suggestions && { suggestions: offered }) };
  });
  const output = test.output === undefined ? null : normalizeCode(test.output);
  return {
    ...common,
    errors,
    output,
    after: () => checkRepairs(rule, test, { root, filename, code, output, suggested }),
  };
}

function testSchema(rule) {
  const lintWith = (options) => () => new Linter().verify("", createRuleConfig(rule, options), "main.ts");
  const properties = Object.entries(tsModules.rules[rule].meta.schema[0]?.properties ?? {});
  it("rejects an unknown option by name", () => {
    expect(lintWith({ colour: true })).toThrow(new RegExp(`${rule}[^]*"colour"`));
  });
  for (const [option] of properties) {
    it(`rejects a wrong value of ${option} by name`, () => {
      expect(lintWith({ [option]: "often" })).toThrow(new RegExp(`${rule}[^]*"${option}":"often"`));
    });
  }
}

function testCoverage(rule, { valid, invalid }) {
  it("has a case for every option and message", () => {
    const { messages, schema } = tsModules.rules[rule].meta;
    const errors = invalid.flatMap(({ errors }) => errors).flatMap((error) => [error, ...(error.suggestions ?? [])]);
    const covered = [
      ...errors.map(({ messageId }) => messageId),
      ...[...valid, ...invalid].flatMap(({ options }) => options.flatMap(Object.keys)),
    ];
    // Two rules share the blocker messages of unwrapping, and neither can report them all.
    const expectedIds = Object.keys({ ...messages, ...schema[0]?.properties }).filter((id) => !(id in EDIT_BLOCKERS));
    expect(expectedIds.filter((id) => !covered.includes(id))).toEqual([]);
  });
}

/**
 * `valid` and `invalid` map names to cases; `defaults` applies to each. A case is its code, or an object with:
 *
 * - `code`, in which «markers» enclose the range of each report; `file`, its name (main.ts); `options`
 * - `files`, `kind`, `compilerOptions`: the surrounding project; `without`: files to delete from it
 * - `errors`: one entry for all markers, or a list. An entry is a message id, or `{ messageId, data, suggestions }`.
 *   `suggestions` maps message ids to outputs, or to `{ output, prints }` or `{ output, breaks: "TS1234" }`.
 * - `output`: the text after one pass of fixes; `remaining`: the number of reports after that pass
 * - `broken`: the input does not compile or run; `prints`: the expected output of the fixed program
 */
export function testRule(rule, { defaults = {}, valid, invalid }) {
  const roots = [];
  afterAll(() => roots.forEach(removeProject));
  const prepareAll = (cases, shared) =>
    Object.entries(cases).map(([name, entry]) => {
      const test = typeof entry === "string" ? { code: entry } : entry;
      return prepareTestCase(rule, name, { ...shared, ...test, files: { ...shared.files, ...test.files } }, roots);
    });
  const cases = {
    valid: prepareAll(valid, { ...defaults, errors: undefined }),
    invalid: prepareAll(invalid, defaults),
  };
  new RuleTester({ linterOptions: { reportUnusedDisableDirectives: "off" } }).run(rule, tsModules.rules[rule], cases);
  describe(`${rule} as a whole`, () => {
    testSchema(rule);
    testCoverage(rule, cases);
  });
}
