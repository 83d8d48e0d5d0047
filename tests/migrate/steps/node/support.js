import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { expectNoChange, migrateProject, createTestProject } from "../../../support/migrate.js";
import { compileAndRun, readFiles } from "../../../support/project.js";

export const TO_NODE = ["--to", "node"];

/** Files and options for a sample that uses Node's own modules or variables. */
export const NODE_TYPES = {
  typeRoots: [fileURLToPath(new URL("../../../../node_modules/@types", import.meta.url))],
  types: ["node"],
  skipLibCheck: true,
};

/** Returns stdout and stderr, so that a warning about a missing `"type"` fails a comparison. */
export function runNode(cwd, ...args) {
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const { stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    env,
    encoding: "utf8",
  });
  return (stdout + stderr).trim();
}

const createSampleProject = (files, options) =>
  createTestProject({ ...(options?.compilerOptions?.types && { "console.d.ts": "" }), ...files }, options);

/** Migrates a project with no claim that it runs. Gives its files afterwards, and the outcome. */
export async function migrateToNode(files, { args = [], ...options } = {}) {
  const root = createSampleProject(files, options);
  const outcome = await migrateProject(root, [...TO_NODE, ...args]);
  return { ...readFiles(root), ...outcome, root };
}

/** The source and the new build print what the old build did, the compiler is content, and nothing is left to do. */
export async function expectRunsFromSource(files, options) {
  const root = createSampleProject(files, options);
  const before = compileAndRun(root);
  expect(before.errors, "the sample compiles").toEqual([]);
  expect(before.output, "the sample runs").not.toMatch(/^threw|^$/);

  const outcome = await migrateProject(root, TO_NODE);
  const result = readFiles(root);
  const fileListing = Object.entries(result)
    .map(([file, text]) => `--- ${file}\n${text}`)
    .join("");
  if (process.env.TS_MODULES_SHOW) console.log(fileListing);
  expect(outcome.declined, fileListing).toEqual([]);
  expect(compileAndRun(root), fileListing).toEqual(before);
  expect(runNode(root, "main.ts"), fileListing).toBe(before.output);
  await expectNoChange(root, TO_NODE);
  return { ...result, ...outcome, root };
}

/** A package of CommonJS. */
export const createCommonJsPackage = (name, code, types) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, main: "index.js" }),
  [`node_modules/${name}/index.js`]: code,
  ...(types && { [`node_modules/${name}/index.d.ts`]: types }),
});
