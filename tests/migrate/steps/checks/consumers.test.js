import { expect, test } from "vitest";
import { createTestProject, runMigration } from "../../../support/migrate.js";

async function findBlockers(target, manifest, files = {}) {
  const root = createTestProject(
    { "src/main.ts": "export const size = 1;\n", "package.json": JSON.stringify(manifest, null, 2), ...files },
    { compilerOptions: { outDir: "dist", rootDir: "src", types: [] } },
  );
  const { outcome } = await runMigration(root, ["--to", target]);
  return outcome.declined;
}

const SPAWN_IMPORT = 'const { spawnSync, execSync } = require("node:child_process");\n';

test.each([
  ["node", { build: "tsc && wrapjs" }, {}, "wrapjs", "build"],
  ["typescript7", { build: "tsc && wrapjs" }, {}, "wrapjs", "build"],
  ["node", { build: "run-s wrap", wrap: "npx wrapjs" }, {}, "wrapjs", "wrap"],
  ["node", { wrap: "wrapjs --input=dist/main.js" }, {}, "wrapjs", "wrap"],
  ["node", { wrap: "wrapjs 'src/**/*.ts'" }, {}, "wrapjs", "wrap"],
  ["node", { build: "tsc && browserify dist/main.js" }, {}, "browserify", "build"],
  ["node", { build: "babel src -d lib" }, {}, "babel", "build"],
  ["node", { build: "node pack" }, { "pack.js": `${SPAWN_IMPORT}spawnSync("npx", ["wrapjs"]);\n` }, "wrapjs", "build"],
  ["node", { build: "node a.js" }, { "a.js": 'require("./b");\n', "b.js": 'require("rollup");\n' }, "rollup", "build"],
  ["node", { build: "./scripts/build" }, { "scripts/build": "#!/bin/sh\ntsc\nwrapjs\n" }, "wrapjs", "build"],
  ["node", { build: "sh a.sh", wrap: "wrapjs" }, { "a.sh": "npm run wrap\n" }, "wrapjs", "build"],
  ["node", { prepare: "wrapjs", pretest: "npm run prepare", test: "mocha" }, {}, "wrapjs", "prepare"],
  ["node", { prepack: "npm run wrap", wrap: "wrapjs" }, {}, "wrapjs", "wrap"],
  ["node", { build: "gulp" }, { "gulpfile.js": 'require("gulp-babel");\n' }, "gulp-babel", "build"],
])("--to %s blocks on an unknown consumer in %j", async (target, scripts, files, name, verifiableScript) => {
  const blockers = await findBlockers(target, { scripts }, files);
  expect(blockers).toMatchObject([{ name, verifiableScript }]);
  expect(blockers[0].reason.text).toContain("--verify");
});

test.each([
  ["node", { build: "rimraf dist && tsc && cp -r assets dist && sass a.scss dist/a.css && tsc-alias" }, {}],
  ["node", { deploy: "shipit production README.md ." }, {}],
  ["node", { build: "tsc && node copy.js" }, { "copy.js": 'require("fs").cpSync("a", "dist/a");\n' }],
  ["node", { build: "node a.js" }, { "a.js": `${SPAWN_IMPORT}/a/.exec("text");\nexecSync("git describe");\n` }],
  ["node", { build: "bash build.sh" }, { "build.sh": "set -e\nlog() { echo $1; }\nlog start\ntsc\n" }],
  ["typescript7", { build: "tsc && browserify dist/main.js && babel dist -d lib" }, {}],
  ["node", { build: "sh a.sh", emit: "tsc" }, { "a.sh": "yarn emit\n" }],
  ["typescript7", { wrap: "wrapjs dist/main.js" }, {}],
  ["node", { build: "tsc", prepare: "hookjs install" }, {}],
  ["node", { prepublishOnly: "tsc && npm test", test: "npm run specs", specs: "specjs" }, {}],
])("--to %s accepts %j", async (target, scripts, files) => {
  expect(await findBlockers(target, { scripts }, files)).toEqual([]);
});

const WORKFLOW = ".github/workflows/ci.yml";
const createWorkflow = (command) => ({ [WORKFLOW]: `jobs:\n  test:\n    steps:\n      - run: ${command}\n` });
const createDockerfile = (instruction) => ({ Dockerfile: `FROM node:26\n${instruction}\n` });

test.each([
  [createWorkflow("npx wrapjs dist/main.js"), WORKFLOW, 4, "wrapjs"],
  [createWorkflow("sudo timeout 60 wrapjs src"), WORKFLOW, 4, "wrapjs"],
  [{ ...createWorkflow("sh pack.sh"), "pack.sh": "set -e\nwrapjs dist/main.js\n" }, "pack.sh", 2, "wrapjs"],
  [createDockerfile("RUN npx pkg dist/main.js"), "Dockerfile", 2, "pkg"],
  [createDockerfile('CMD ["pm2-runtime", "src/main.ts"]'), "Dockerfile", 2, "pm2-runtime"],
])("a command of %j that is given a changed file is a blocker", async (files, file, line, name) => {
  const blockers = await findBlockers("node", {}, files);
  expect(blockers).toMatchObject([{ file: expect.stringContaining(file), line, name }]);
  expect(blockers[0].verifiableScript).toBeUndefined();
});

test.each([
  ["node", createWorkflow("shipit production README.md")],
  ["node", createWorkflow("yarn check src")],
  ["node", createWorkflow("xvfb-run -a node dist/main.js")],
  ["node", createDockerfile("RUN adduser -S src && cp -r dist /app")],
  ["node", createDockerfile('CMD ["dumb-init", "--", "node", "dist/main.js"]')],
  ["node", createDockerfile('CMD ["pm2-runtime", "dist/main.js"]')],
  ["typescript7", createWorkflow("wrapjs dist/main.js")],
])("--to %s accepts the commands of %j", async (target, files) => {
  expect(await findBlockers(target, { scripts: { check: "eslint" } }, files)).toEqual([]);
});

test("a shell script that a workflow and an npm script both run has one blocker, which --verify can clear", async () => {
  const files = { ...createWorkflow("sh pack.sh"), "pack.sh": "wrapjs dist/main.js\n" };
  const blockers = await findBlockers("node", { scripts: { wrap: "sh pack.sh" } }, files);
  expect(blockers).toMatchObject([{ name: "wrapjs", verifiableScript: "wrap" }]);
});

const createInstalledTool = (range) => ({
  "node_modules/tool/package.json": JSON.stringify({ version: "1.0.0", peerDependencies: { typescript: range } }),
});

test.each([
  [{ "@typescript-eslint/parser": "^2.3.0" }, {}, [/Upgrade it to 5\.38\.0/]],
  [{ "@typescript-eslint/parser": "^5.62.0" }, {}, []],
  [{ tool: "1" }, createInstalledTool("^3 || ^4"), [/tool 1\.0\.0 works only with TypeScript \^3 \|\| \^4/]],
  [{ tool: "1" }, createInstalledTool("^4 || ^5"), []],
])("--to typescript7 checks the version of %j", async (dependencies, files, expected) => {
  const devDependencies = { ...dependencies, typescript: "^4.9.5" };
  const blockers = await findBlockers("typescript7", { devDependencies }, files);
  expect(blockers.map(({ reason }) => reason.text)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

const LOADING_TOOL = { ...createInstalledTool("^5"), "node_modules/tool/lib/a.js": '__require("typescript");\n' };
const createPackage = (name, manifest) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, version: "1.0.0", ...manifest }),
});
const TYPESCRIPT_5_PEER = { peerDependencies: { typescript: "^5" } };

test.each([
  ["that no script runs", { build: "tsc" }, LOADING_TOOL, undefined],
  [
    "with a binary",
    { docs: "tool", lint: "tool" },
    { ...LOADING_TOOL, ...createPackage("tool", { ...TYPESCRIPT_5_PEER, bin: "cli.js" }) },
    "lint",
  ],
  [
    "that is a plugin",
    { test: "host" },
    {
      ...LOADING_TOOL,
      ...createPackage("tool", { peerDependencies: { typescript: "^5", host: "1" } }),
      ...createPackage("host", { bin: { host: "cli.js" } }),
    },
    "test",
  ],
  [
    "whose dependency loads the compiler",
    {},
    {
      ...createPackage("tool", { ...TYPESCRIPT_5_PEER, dependencies: { core: "1" } }),
      ...createPackage("core", TYPESCRIPT_5_PEER),
      "node_modules/core/index.mjs": 'import ts from "typescript";\n',
    },
    undefined,
  ],
])("--to typescript7 blocks on the unmet peer range of a tool %s", async (_, scripts, files, verifiableScript) => {
  const manifest = { scripts, devDependencies: { tool: "1", typescript: "^5.4.0" } };
  expect(await findBlockers("typescript7", manifest, files)).toMatchObject([{ name: "tool", verifiableScript }]);
});

test.each([
  ["29.2.5", []],
  ["29.0.5", [{ name: "ts-jest" }]],
])("an unmet peer range of ts-jest %s gives the blockers %j", async (version, expected) => {
  const manifest = { devDependencies: { "ts-jest": version, typescript: "^5.4.0" } };
  const files = createPackage("ts-jest", { ...TYPESCRIPT_5_PEER, version });
  expect(await findBlockers("typescript7", manifest, files)).toMatchObject(expected);
});

test("the blocker of a tool below its minimum version names the script that can clear it", async () => {
  const manifest = { scripts: { test: "jest" }, devDependencies: { "ts-jest": "^24.0.0", typescript: "^3.9.0" } };
  const files = {
    ...createPackage("ts-jest", { version: "24.3.0", peerDependencies: { jest: "24" } }),
    ...createPackage("jest", { bin: "cli.js" }),
  };
  const blockers = await findBlockers("typescript7", manifest, files);
  expect(blockers).toMatchObject([{ name: "ts-jest", verifiableScript: "test" }]);
});

test("--to typescript7 blocks on a config that destructures baseUrl from the tsconfig", async () => {
  const root = createTestProject(
    {
      "src/main.ts": "export const size = 1;\n",
      "jest.config.js": 'const { compilerOptions } = require("./tsconfig");\nconst { baseUrl } = compilerOptions;\n',
      "client.js": "exports.getUrl = (options) => options.baseUrl;\n",
    },
    { compilerOptions: { baseUrl: "./src", types: [] } },
  );
  const { declined } = await runMigration(root, ["--to", "typescript7"]);
  expect(declined).toEqual([expect.stringMatching(/^jest\.config\.js:2 this reads `baseUrl`/)]);
});

test.each([
  ["tsx", "simulate", 0],
  ["tsx", "build", 1],
  ["ts-node", "simulate", 1],
])("an unknown command that depends on %s, in the script %s, is %i blockers", async (loader, script, blockerCount) => {
  const manifest = { scripts: { [script]: "emulate src/main.ts" }, devDependencies: { emulator: "1.0.0" } };
  const tool = { version: "1.0.0", bin: { emulate: "cli.js" }, dependencies: { [loader]: "*" } };
  const files = { "node_modules/emulator/package.json": JSON.stringify(tool) };
  expect(await findBlockers("node", manifest, files)).toHaveLength(blockerCount);
});
