import { expect, test } from "vitest";
import { startLint } from "../../../src/file-system/cache.ts";
import { readArguments } from "../../../src/migrate/engine/arguments.ts";
import { createWorkspace } from "../../../src/migrate/engine/workspace/select-packages.ts";
import { Snapshot } from "../../../src/migrate/engine/workspace/snapshot.ts";
import { planMigration } from "../../../src/migrate/migrate.ts";
import { getTarget } from "../../../src/migrate/targets.ts";
import { createTestProject } from "../../support/migrate.js";

const PACKAGE_NAMES = ["first", "second", "third"];

function openWorkspace() {
  const compilerOptions = { module: "commonjs", moduleResolution: "node10", lib: ["es5"], types: [] };
  const members = PACKAGE_NAMES.flatMap((name) => [
    [`packages/${name}/package.json`, JSON.stringify({ name })],
    [`packages/${name}/tsconfig.json`, JSON.stringify({ compilerOptions })],
    [`packages/${name}/main.ts`, `export const name = "${name}";\n`],
  ]);
  const manifest = { private: true, workspaces: ["packages/*"], devDependencies: { typescript: "^5.9.0" } };
  const root = createTestProject({ "package.json": JSON.stringify(manifest), ...Object.fromEntries(members) });
  startLint();
  const request = readArguments(["migrate", "--to", "typescript7"], root);
  const snapshot = new Snapshot(createWorkspace(request));
  const listParsedPackages = () =>
    PACKAGE_NAMES.filter((name) => snapshot.findParsedSource(`${root}/packages/${name}/main.ts`));
  return { request, snapshot, listParsedPackages };
}

test("a pass over a workspace holds the syntax trees of one project at a time", () => {
  const { snapshot, listParsedPackages } = openWorkspace();
  const parsedPackages = [...snapshot.iterateSources().map(listParsedPackages)];
  expect(parsedPackages.slice(0, 3)).toEqual([["first"], ["second"], ["third"]]);
  expect(listParsedPackages()).toEqual([]);
});

test("a program that was in use before a pass keeps its nodes", () => {
  const { snapshot } = openWorkspace();
  const [{ source, project }] = snapshot.sources.values();
  expect([...snapshot.iterateSources()].length).toBeGreaterThanOrEqual(PACKAGE_NAMES.length);
  expect(project.program.getSourceFile(source.fileName)).toBe(source);
});

test("no step of --to typescript7 retains a package's syntax trees", async () => {
  const { request, snapshot, listParsedPackages } = openWorkspace();
  const target = getTarget(request, snapshot.workspace);
  const retainingSteps = [];
  const wrapStep = (step) => async (migration) => {
    await step(migration);
    if (listParsedPackages().length > 0) retainingSteps.push(step.name);
  };
  const wrapped = { ...target, steps: target.steps.map(wrapStep), checks: target.checks.map(wrapStep) };
  const { outcome } = await planMigration(snapshot, request, undefined, wrapped);
  expect(outcome.declined).toEqual([]);
  expect(outcome.repaired.length).toBeGreaterThanOrEqual(PACKAGE_NAMES.length);
  expect(retainingSteps).toEqual([]);
});
