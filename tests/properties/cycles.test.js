import path from "node:path";
import parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import * as fc from "fast-check";
import ts from "typescript";
import { expect, test } from "vitest";
import tsModules from "../../src/index.ts";
import { createProject, removeProject } from "../support/project.js";
import { moduleGraphs } from "./generator/module-graphs.js";
import { runProgram } from "./oracle/run.js";
import { getRunSettings } from "./property.js";

const CONFIG = {
  files: ["**/*.ts"],
  languageOptions: { parser },
  plugins: { "ts-modules": tsModules },
  rules: { "ts-modules/no-unsafe-cycle": "error" },
};

function getLintMessages(files, verbatimModuleSyntax) {
  const root = createProject(files, { kind: "esm", compilerOptions: { verbatimModuleSyntax } });
  const linter = new Linter({ cwd: root });
  const messages = Object.entries(files).flatMap(([name, text]) => linter.verify(text, CONFIG, path.join(root, name)));
  removeProject(root);
  expect(messages.filter(({ fatal }) => fatal)).toEqual([]);
  return messages.map(({ message }) => message);
}

async function getThrownErrorName(files, verbatimModuleSyntax) {
  const compilerOptions = { target: "es2022", module: "esnext", verbatimModuleSyntax };
  const output = Object.entries(files).map(([name, text]) => [
    name.replace(/ts$/, "js"),
    ts.transpileModule(text, { compilerOptions }).outputText,
  ]);
  return (await runProgram({ format: "esm", entry: "main.ts" }, Object.fromEntries(output))).thrown;
}

const { timeout, ...settings } = getRunSettings(300);

test("no-unsafe-cycle reports no graph that V8 loads, and most of those that crash", { timeout }, async () => {
  const counts = { loaded: 0, crashed: 0, found: 0 };
  const property = fc.asyncProperty(moduleGraphs, fc.boolean(), async (files, keepsImports) => {
    const reports = getLintMessages(files, keepsImports);
    const thrown = await getThrownErrorName(files, keepsImports);
    expect([undefined, "ReferenceError", "TypeError"]).toContain(thrown);
    if (thrown === undefined) expect(reports).toEqual([]);
    counts[thrown ? "crashed" : "loaded"]++;
    counts.found += reports.length > 0;
  });
  await fc.assert(property, settings);
  const { loaded, crashed, found } = counts;
  process.stdout.write(
    `Seed ${settings.seed}: ${loaded} graphs load. Of ${crashed} that crash, ${found} are reported.\n`,
  );
  expect(Math.min(loaded, crashed) / settings.numRuns).toBeGreaterThan(0.2);
  expect(found / crashed).toBeGreaterThan(0.8);
});
