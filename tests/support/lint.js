// Lints a project on disk with the real ESLint class.
import path from "node:path";
import { ESLint } from "eslint";

/** Returns the reports as `file:line rule`. With `fix`, writes the fixes and returns the remaining reports. */
export async function lintProject(root, config, { fix = false, patterns = ["."] } = {}) {
  const results = await new ESLint({ cwd: root, overrideConfigFile: true, overrideConfig: config, fix }).lintFiles(
    patterns,
  );
  await ESLint.outputFixes(results);
  return results.flatMap(({ filePath, messages }) =>
    messages.map(({ line, ruleId, message }) => {
      const file = path.relative(root, filePath).replaceAll("\\", "/");
      return `${file}:${line} ${ruleId?.replace("ts-modules/", "") ?? message}`;
    }),
  );
}
