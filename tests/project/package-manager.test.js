import { expect, test } from "vitest";
import { findPackageManager } from "../../src/project/package-manager.ts";
import { createTestProject } from "../support/migrate.js";

const MEMBER = "packages/a";
const createYarnWorkspace = (workspaces) => ({ "package.json": JSON.stringify({ workspaces }), "yarn.lock": "" });

test.each([
  ["no evidence", "npm", {}],
  ["a lock file", "yarn", { [`${MEMBER}/yarn.lock`]: "" }],
  [
    "`packageManager` beside another lock file",
    "pnpm",
    { [`${MEMBER}/package.json`]: '{ "packageManager": "pnpm@10.0.0" }', [`${MEMBER}/package-lock.json`]: "{}" },
  ],
  ["a list of workspaces", "yarn", createYarnWorkspace(["./packages/*"])],
  ["workspaces under `packages`", "yarn", createYarnWorkspace({ packages: ["packages/**"] })],
  ["pnpm-workspace.yaml", "pnpm", { "pnpm-workspace.yaml": "packages:\n  - packages/*\n" }],
  ["a workspace that excludes it", "npm", { "pnpm-workspace.yaml": "packages: [packages/*, '!packages/a']" }],
])("a package with %s uses %s", (_, expected, files) => {
  const root = createTestProject({ [`${MEMBER}/package.json`]: "{}", ...files });
  expect(findPackageManager(`${root}/${MEMBER}/tsconfig.json`)).toBe(expected);
});
