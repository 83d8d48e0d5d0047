// A project on disk with a long-lived ESLint instance, as in an editor.
import fs from "node:fs";
import path from "node:path";
import { ESLint } from "eslint";
import { onTestFinished, vi } from "vitest";
import tsModules from "../../src/index.ts";
import { removeProject, createTemporaryDirectory, writeFiles } from "./project.js";

/** The project is removed when the test ends. `warnings` collects the plugin's `process.emitWarning` messages. */
export function openProject(files, { preset = "recommended", directory = "." } = {}) {
  const scratch = createTemporaryDirectory();
  const root = path.join(scratch, directory);
  const warnings = [];
  const spy = vi.spyOn(process, "emitWarning").mockImplementation((message) => warnings.push(message));
  onTestFinished(() => {
    spy.mockRestore();
    removeProject(scratch);
  });
  writeFiles(root, files);
  const options = { cwd: root, overrideConfigFile: true, overrideConfig: tsModules.configs[preset] };
  const linter = new ESLint(options);
  const fixer = new ESLint({ ...options, fix: true });
  const formatReports = (results) =>
    results
      .flatMap(({ filePath, messages }) =>
        messages.map(
          ({ line, ruleId, message }) => `${path.relative(root, filePath)}:${line} ${ruleId?.split("/")[1] ?? message}`,
        ),
      )
      .sort();
  return {
    warnings,
    path: (file) => path.join(root, file),
    read: (file, encoding = "utf8") => fs.readFileSync(path.join(root, file), encoding),
    write: (changed) => writeFiles(root, changed),
    remove: (file) => fs.rmSync(path.join(root, file), { recursive: true }),
    /** Returns the reports as sorted `file:line rule` strings. */
    lint: async (patterns = ".") => formatReports(await linter.lintFiles(patterns)),
    /** Like `lint`, for unsaved `text`. */
    lintText: async (file, text) => formatReports(await linter.lintText(text, { filePath: path.join(root, file) })),
    /** Saves the fixes, and returns the reports that remain. */
    async fix(patterns = ".") {
      const results = await fixer.lintFiles(patterns);
      await ESLint.outputFixes(results);
      return formatReports(results);
    },
  };
}
