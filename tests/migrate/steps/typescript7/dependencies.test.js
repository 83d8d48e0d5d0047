// Tests which compilers `migrate --to typescript7` installs, and where it declares them.
import { expect, test } from "vitest";
import { createTestProject, expectNoChange, migrateProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";

const ARGS = ["--to", "typescript7"];
const TYPESCRIPT_6_API = "npm:@typescript/typescript6@^6.0.2";
const TSCONFIG = JSON.stringify({ compilerOptions: { lib: ["es5"], target: "es2017", types: [] }, include: ["src"] });

async function upgradeProject(manifest, files = {}, args = []) {
  const root = createTestProject({
    "package.json": JSON.stringify(manifest),
    "tsconfig.json": TSCONFIG,
    "src/main.ts": "export const one = 1;\n",
    ...files,
  });
  const { declined } = await migrateProject(root, [...ARGS, ...args]);
  const result = readFiles(root);
  if (declined.length === 0) await expectNoChange(root, [...ARGS, ...args]);
  return { ...result, declined, manifest: JSON.parse(result["package.json"]) };
}

const createInstalledTool = (name, peerRange) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({
    version: "1.0.0",
    exports: {},
    peerDependencies: { typescript: peerRange },
  }),
});

test.each([
  ["tool", ">=4", "^7.1.2"],
  ["tool", "^5 || ^6", TYPESCRIPT_6_API],
  ["ts-node", ">=2.7", TYPESCRIPT_6_API],
  ["typedoc", "^6 || ^7", "^7.1.2"],
  ["ts-loader", ">=7", "^7.1.2"],
])("%s with the peer range %s gets typescript %s", async (name, peerRange, expected) => {
  const devDependencies = { typescript: "^6.0.0", [name]: "1" };
  const { manifest } = await upgradeProject({ devDependencies }, createInstalledTool(name, peerRange));
  expect(manifest.devDependencies.typescript).toBe(expected);
  expect(manifest.overrides).toBeUndefined();
});

test("dependencies that require different compilers are a blocker", async () => {
  const devDependencies = { typescript: "^6.0.0", "ts-loader": "^10.0.0", "ts-node": "^10.9.0" };
  const { declined } = await upgradeProject({ devDependencies });
  expect(declined).toEqual([expect.stringContaining('ts-loader requires the package "typescript" to be 7')]);
});

test.each([
  ["npm", {}, { overrides: { typescript: "$typescript" } }],
  ["yarn", {}, {}],
  ["pnpm", {}, {}],
  [
    "pnpm",
    { ".npmrc": "strict-peer-dependencies=true\n" },
    { pnpm: { peerDependencyRules: { allowedVersions: { typescript: "6" } } } },
  ],
])("an unmet peer range under %s with %j adds %j", async (manager, files, expected) => {
  const fields = { packageManager: `${manager}@10.0.0`, devDependencies: { typescript: "^5.4.0", tool: "1" } };
  const { manifest } = await upgradeProject(fields, { ...files, ...createInstalledTool("tool", "^5") });
  expect(manifest).toEqual({ ...fields, devDependencies: expect.any(Object), ...expected });
});

test("an override of the old compiler is upgraded", async () => {
  const { manifest } = await upgradeProject({
    devDependencies: { typescript: "5.4.5" },
    resolutions: { typescript: "5.4.5" },
  });
  expect(manifest.resolutions).toEqual({ typescript: "^7.1.2" });
});

test("a named catalog is edited in place, for the root and a member", async () => {
  const config = "packages: [tools]\ncatalogs:\n  # Build tools\n  build:\n    typescript: '^5.4.0' # pinned\n";
  const devDependencies = { typescript: "catalog:build" };
  const files = await upgradeProject(
    { devDependencies },
    { "pnpm-workspace.yaml": config, "tools/package.json": JSON.stringify({ devDependencies }) },
  );
  expect(files["pnpm-workspace.yaml"]).toBe(config.replace("^5.4.0", "^7.1.2"));
  expect(files.manifest).toEqual({ devDependencies });
  expect(JSON.parse(files["tools/package.json"])).toEqual({ devDependencies });
});

test("a run on one package leaves the catalog to the others", async () => {
  const config = "packages: [app]\ncatalog:\n  typescript: ^5.4.0\n";
  const devDependencies = { typescript: "catalog:" };
  const files = await upgradeProject(
    { devDependencies },
    {
      "pnpm-workspace.yaml": config,
      "app/package.json": JSON.stringify({ devDependencies }),
      "app/tsconfig.json": TSCONFIG,
      "app/src/main.ts": "export {};\n",
    },
    ["--project", "app"],
  );
  expect(files["pnpm-workspace.yaml"]).toBe(config);
  expect(JSON.parse(files["app/package.json"]).devDependencies).toEqual({ typescript: "^7.1.2" });
});
