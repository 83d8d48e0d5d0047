import path from "node:path";
import { Linter } from "eslint";
import tsModules from "../../../src/index.ts";
import { writeProgram } from "./project.js";

/**
 * Runs `eslint --fix` once with the `all` preset in the directory `root`. Returns the files and the remaining reports.
 */
export function fixProgram(root, program, rules = {}) {
  writeProgram(root, program);
  const linter = new Linter({ cwd: root });
  const config = [...tsModules.configs.all, { rules }];
  const results = Object.entries(program.files)
    .filter(([name]) => /\.[cm]?tsx?$/.test(name))
    .map(([name, text]) => ({ name, ...linter.verifyAndFix(text, config, path.join(root, name)) }));
  const changed = Object.fromEntries(results.filter(({ fixed }) => fixed).map(({ name, output }) => [name, output]));
  // A file's reports can depend on the other files, which have changed since.
  const isStale = (name) =>
    Object.keys(changed).some((other) => other !== name && containsFileReference(program.files[name], other));
  const files = { ...program.files, ...changed };
  if (results.some(({ name }) => isStale(name))) writeProgram(root, { ...program, files });
  const reports = results.flatMap(({ name, output, messages }) =>
    (isStale(name) ? linter.verify(output, config, path.join(root, name)) : messages).map((message) => ({
      ...message,
      file: name,
    })),
  );
  const faults = reports
    .filter(({ fix, fatal, file }) => fix || (fatal && file in changed))
    .map(({ file, message, fatal }) => `${fatal ? "unparsable" : "not idempotent"}: ${file}: ${message}`);
  return { files, reports, faults };
}

const containsFileReference = (text, file) => text.includes(`/${path.parse(file).name}`);
