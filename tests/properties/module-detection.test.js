import path from "node:path";
import { Linter } from "eslint";
import * as fc from "fast-check";
import ts from "typescript";
import { expect, test } from "vitest";
import tsModules from "../../src/index.ts";
import { removeProject, createTemporaryDirectory, writeFiles } from "../support/project.js";
import { moduleDetectionCases } from "./generator/module-detection-cases.js";
import { getRunSettings } from "./property.js";

function isCompilerModule(root, { target, tsconfig }) {
  const { fileNames, options } = tsconfig
    ? ts.getParsedCommandLineOfConfigFile(path.join(root, tsconfig), {}, ts.sys)
    : { fileNames: [path.join(root, target)], options: { allowJs: true } };
  const program = ts.createProgram(fileNames, { ...options, noLib: true, types: [] });
  return ts.isExternalModule(program.getSourceFile(path.join(root, target)));
}

/** Each rule reports if and only if the target is a module. The first reads it from disk, and the second lints it. */
const RULES = {
  "ts-modules/no-reference-to-module": ["error", { allowAugmentations: false }],
  "ts-modules/no-namespace-in-module": ["error", { allowDeclarations: false, allowDefinitionFiles: false }],
};

function isReported(root, files, file, rule) {
  const config = [...tsModules.configs.all, { rules: RULES }];
  const messages = new Linter({ cwd: root }).verify(files[file], config, path.join(root, file));
  expect(messages.filter(({ fatal }) => fatal)).toEqual([]);
  return messages.some(({ ruleId }) => ruleId === `ts-modules/${rule}`);
}

const { timeout, ...settings } = getRunSettings(200);

test("the rules classify a file as a module or a script as the compiler does", { timeout }, async () => {
  let moduleCount = 0;
  const property = fc.property(moduleDetectionCases, (project) => {
    const { files, target } = project;
    const root = createTemporaryDirectory();
    try {
      writeFiles(root, files);
      const isModule = isCompilerModule(root, project);
      moduleCount += isModule;
      expect(isReported(root, files, "src/referrer.ts", "no-reference-to-module"), "as a target").toBe(isModule);
      if (/tsx?$/.test(target))
        expect(isReported(root, files, target, "no-namespace-in-module"), "linted").toBe(isModule);
    } finally {
      removeProject(root);
    }
  });
  await fc.assert(property, settings);
  process.stdout.write(`${settings.numRuns} files of seed ${settings.seed}: ${moduleCount} modules.\n`);
  expect(moduleCount / settings.numRuns).toBeGreaterThan(0.25);
  expect(moduleCount / settings.numRuns).toBeLessThan(0.75);
});
