// Tests `--to node` on a workspace in which Jest loads a package that becomes an ES module.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { createTestProject, migrateProject } from "../../../support/migrate.js";

async function migrateWorkspace(jest) {
  const compilerOptions = { module: "commonjs", lib: ["es5"], types: [], rootDir: "src", outDir: "lib" };
  const tsconfig = JSON.stringify({ compilerOptions, include: ["src"] });
  const root = createTestProject({
    "package.json": JSON.stringify({ name: "shop", private: true, workspaces: ["packages/*"] }),
    "tsconfig.json": JSON.stringify({ files: [] }),
    "packages/core/package.json": JSON.stringify({ name: "core", main: "lib/index.js" }),
    "packages/core/tsconfig.json": tsconfig,
    "packages/core/src/index.ts": "export const port = 80;\n",
    "packages/app/package.json": JSON.stringify({ name: "app", dependencies: { core: "*" }, jest }),
    "packages/app/tsconfig.json": tsconfig,
    "packages/app/src/main.ts": 'import { port } from "core";\nexport const nextPort = port + 1;\n',
  });
  fs.mkdirSync(path.join(root, "packages/app/node_modules"));
  fs.symlinkSync(path.join(root, "packages/core"), path.join(root, "packages/app/node_modules/core"), "junction");
  const { outcome } = await migrateProject(root, ["--to", "node"]);
  const manifest = JSON.parse(fs.readFileSync(path.join(root, "packages/app/package.json"), "utf8"));
  return { blockerIds: outcome.declined.map(({ reason }) => reason.id), config: manifest.jest };
}

test("Jest resolves a migrated package to its sources", async () => {
  const { blockerIds, config } = await migrateWorkspace({ preset: "ts-jest" });
  expect(blockerIds).toEqual([]);
  expect(config.testEnvironmentOptions).toEqual({ customExportConditions: ["shop-source", "node", "node-addons"] });
});

test("an environment with other default conditions is a blocker", async () => {
  const { blockerIds } = await migrateWorkspace({ preset: "ts-jest", testEnvironment: "jsdom" });
  expect(blockerIds).toEqual(["jest/siblingModule"]);
});
