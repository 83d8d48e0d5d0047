// Repairs a working project with the `erasable` preset, and checks that its behaviour and comments are preserved.
import fs from "node:fs";
import path from "node:path";
import { Linter } from "eslint";
import { expect } from "vitest";
import tsModules from "../../../../src/index.ts";
import { migrateProject, createTestProject } from "../../../support/migrate.js";
import { compileAndRun, readFiles } from "../../../support/project.js";
import { dedentTemplate } from "../../../support/rule-tester.js";

/** `migrate` runs its own copy of the rules, and reads only the enabled rules and their options from the config. */
function generateConfig(preset) {
  const { rules } = tsModules.configs[preset].at(-1);
  const names = JSON.stringify(Object.keys(tsModules.rules));
  return `const rules = Object.fromEntries(${names}.map((name) => [name, { meta: { schema: false }, create: () => ({}) }]));
const plugin = { meta: { name: "${tsModules.meta.name}" }, rules };
export default [{ plugins: { "ts-modules": plugin }, rules: ${JSON.stringify(rules)} }];`;
}

function lintFiles(root, files, { fix, preset }) {
  const linter = new Linter({ cwd: root });
  return files.flatMap((name) => {
    const file = path.join(root, name);
    const text = fs.readFileSync(file, "utf8");
    // The samples have enums, which only `--to node` rewrites.
    const config = [...tsModules.configs[preset], { rules: { "ts-modules/no-unerasable-syntax": "off" } }];
    if (!fix) return linter.verify(text, config, file);
    const { output, messages } = linter.verifyAndFix(text, config, file);
    fs.writeFileSync(file, output);
    return messages;
  });
}

const extractCommentMarkers = (files) =>
  (
    Object.values(files)
      .join("\n")
      .match(/note-\w+/g) ?? []
  ).sort();

/**
 * `unfixed` lists the message ids that remain after `--fix`. `blockers` lists patterns for the blockers that remain after
 * `migrate`. If `isUnchanged` is true (the default if `blockers` is not empty), no source file may change; otherwise at
 * least one must. Returns the resulting files.
 */
export async function expectErased(inputFiles, settings = {}) {
  const { unfixed = [], blockers = [], isUnchanged = blockers.length > 0, preset = "erasable", ...options } = settings;
  const files = Object.fromEntries(Object.entries(inputFiles).map(([name, text]) => [name, dedentTemplate(text)]));
  const root = createTestProject({ ...files, "eslint.config.mjs": generateConfig(preset) }, options);
  const before = compileAndRun(root);
  expect(before.errors, "the sample compiles").toEqual([]);
  expect(before.output, "the sample runs").not.toMatch(/^threw|^$/);

  const sources = Object.keys(files).filter((name) => /\.[cm]?tsx?$/.test(name) && !name.includes("node_modules"));
  const formatSources = () => sources.map((name) => `--- ${name}\n${readFiles(root)[name]}`).join("\n");
  lintFiles(root, sources, { fix: true, preset });
  const messages = lintFiles(root, sources, { preset });
  expect(
    messages.map(({ messageId, message }) => messageId ?? message),
    formatSources(),
  ).toEqual(unfixed);
  if (sources.some((name) => readFiles(root)[name] !== files[name]))
    expect(compileAndRun(root), formatSources()).toEqual(before);
  if (unfixed.length > 0) {
    const outcome = await migrateProject(root);
    expect(outcome.declined, formatSources()).toEqual(blockers.map((pattern) => expect.stringMatching(pattern)));
    expect(compileAndRun(root), formatSources()).toEqual(before);
    expect(lintFiles(root, sources, { preset }), formatSources()).toHaveLength(blockers.length);
  }
  const result = readFiles(root);
  if (process.env.TS_MODULES_SHOW) fs.appendFileSync(process.env.TS_MODULES_SHOW, `${formatSources()}\n\n`);
  expect(
    sources.every((name) => result[name] === files[name]),
    `no source changes\n${formatSources()}`,
  ).toBe(isUnchanged);
  expect(extractCommentMarkers(result)).toEqual(extractCommentMarkers(files));
  return result;
}
