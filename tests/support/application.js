// Builds a project of scripts and loads it as its page would, before and after a migration.
import fs from "node:fs";
import path from "node:path";
import vm from "node:vm";
import { expect } from "vitest";
import { runBuild, runTsc } from "./bundle.js";
import { expectNoChange, migrateProject, createTestProject } from "./migrate.js";
import { readFiles } from "./project.js";

const OPTIONS = { target: "es2017", lib: ["es5"], strict: false, types: [], ignoreDeprecations: "6.0" };
export const createBundleTsconfig = (options, rest = { include: ["src"] }) =>
  JSON.stringify({ compilerOptions: { ...OPTIONS, rootDir: "src", outFile: "out/app.js", ...options }, ...rest });
const HOST = "declare const console: { log(...values: unknown[]): void };\ndeclare var window: any;\n";

/** Runs `scripts` in one global context, and returns the logged lines. */
function runPageScripts(root, scripts) {
  const lines = [];
  const page = vm.createContext({ console: { log: (...values) => lines.push(values.join(" ")) } });
  vm.runInContext("var window = globalThis;", page);
  for (const file of scripts) vm.runInContext(fs.readFileSync(path.join(root, file), "utf8"), page, file);
  return lines;
}

/**
 * Asserts that the scripts in `page` log the same lines before and after the migration. `others` are the tsconfigs to
 * compile after the first. Returns the files, and the summary as `notes`.
 */
export async function expectSameApplication(files, { options, page = ["out/app.js"], others = [], args = [] } = {}) {
  const root = createTestProject({
    "tsconfig.json": createBundleTsconfig(options),
    "src/host.d.ts": HOST,
    "console.d.ts": "",
    ...files,
  });
  const getPageScripts = () => (typeof page === "function" ? page(readFiles(root)) : page);
  const errors = ["tsconfig.json", ...others].flatMap((file) => runTsc(root, "-p", file));
  const before = runPageScripts(root, getPageScripts());
  expect(before).not.toEqual([]);
  fs.rmSync(path.join(root, "out"), { recursive: true });

  const { declined, build, notes } = await migrateProject(root, args);
  const result = readFiles(root);
  const fileListing = [build, ...Object.entries(result).map(([file, text]) => `--- ${file}\n${text}`)].join("\n");
  expect(declined, fileListing).toEqual([]);
  const errorsAfter = await runBuild(root, build);
  for (const file of others.filter((each) => !result["rollup.config.mjs"].includes(`-p ${each}`)))
    errorsAfter.push(...runTsc(root, "-p", file));
  expect(errorsAfter.length, errorsAfter.join("\n") + fileListing).toBeLessThanOrEqual(errors.length);
  expect(runPageScripts(root, getPageScripts()), fileListing).toEqual(before);
  await expectNoChange(root, args);
  return { ...result, root, build, notes: notes.join("\n") };
}
