import { expect, test } from "vitest";
import { migrateToNode } from "../migrate/steps/node/support.js";

const SOURCES = {
  "src/index.ts": "console.log(1);\nexport {};\n",
  "src/types.ts": "export interface Size {}\n",
};

test("c8 replaces nyc, takes its config, and counts no file of types", async () => {
  const result = await migrateToNode({
    ...SOURCES,
    "package.json": JSON.stringify({
      scripts: { test: "nyc -r lcov --require ts-node/register --temp-dir=.tmp --no-cache mocha -r ts-node/register" },
      nyc: { all: true, exclude: ["test"], require: ["ts-node/register"] },
      devDependencies: { nyc: "^18.0.0" },
    }),
  });
  const manifest = JSON.parse(result["package.json"]);
  expect(manifest.scripts.test).toBe("c8 -r lcov --temp-directory=.tmp mocha");
  expect(manifest.c8).toEqual({ all: true, exclude: ["test", "src/types.ts"] });
  expect(Object.keys(manifest.devDependencies)).toEqual(["c8"]);
});

test("a config that c8 cannot read is converted to JSON", async () => {
  const result = await migrateToNode({
    ...SOURCES,
    "package.json": JSON.stringify({ scripts: { test: "nyc mocha" } }),
    "nyc.config.cjs": "module.exports = { reporter: ['lcov'] };\n",
  });
  expect(JSON.parse(result[".c8rc.json"])).toEqual({ reporter: ["lcov"] });
});

const HOOKS_FILE = ".nyc-hooks.mjs";
const HOOKS_FLAG = `--require=./${HOOKS_FILE}`;

const migrateScript = (command, files, manifest) =>
  migrateToNode({
    ...SOURCES,
    ...files,
    "package.json": JSON.stringify({ scripts: { test: command }, devDependencies: { nyc: "^17.0.0" }, ...manifest }),
  });

test.each([
  ["nyc --check-coverage --lines 90 mocha", {}, `nyc ${HOOKS_FLAG} --check-coverage --lines 90 mocha`],
  ["nyc mocha && nyc check-coverage", {}, `nyc ${HOOKS_FLAG} mocha && nyc check-coverage`],
  ["nyc mocha && nyc report --check-coverage", {}, `nyc ${HOOKS_FLAG} mocha && nyc report --check-coverage`],
  ["nyc mocha && nyc merge reports all.json", {}, `nyc ${HOOKS_FLAG} mocha && nyc merge reports all.json`],
  ["nyc -i dotenv/config mocha", { ".nycrc": "{}" }, `nyc ${HOOKS_FLAG} -i dotenv/config mocha`],
  ["nyc mocha", { "nyc.config.cjs": "module.exports = { all: !process.env.CI };" }, `nyc ${HOOKS_FLAG} mocha`],
  [
    "nyc mocha",
    { ".nycrc.yml": "check-coverage: true\nrequire: [dotenv/config]\n" },
    `nyc ${HOOKS_FLAG} --require=dotenv/config mocha`,
  ],
])("%s with %j keeps nyc, and preloads the hooks with a flag", async (command, files, expected) => {
  const result = await migrateScript(command, files);
  expect(JSON.parse(result["package.json"])).toMatchObject({
    scripts: { test: expected },
    devDependencies: { nyc: "^17.0.0" },
  });
  expect(result[HOOKS_FILE]).toContain("registerHooks");
});

test.each([
  ["nyc mocha", ".nycrc", { "check-coverage": true }],
  ["nyc mocha", ".nycrc.json", { extends: "@company/nyc-config" }],
  ["nyc --nycrc-path config/coverage.json mocha", "config/coverage.json", { checkCoverage: true }],
])("%s preloads the hooks in %s", async (command, file, options) => {
  const result = await migrateScript(command, { [file]: JSON.stringify(options) });
  expect(JSON.parse(result["package.json"]).scripts.test).toBe(command);
  expect(JSON.parse(result[file])).toEqual({ ...options, require: [`./${HOOKS_FILE}`] });
});

test("a renamed file stays excluded, and the other preloaded modules stay", async () => {
  const result = await migrateScript(
    "nyc mocha",
    { "gulpfile.js": "module.exports = {};\n" },
    { nyc: { checkCoverage: true, all: true, exclude: ["**/*.js"], require: ["ts-node/register", "dotenv/config"] } },
  );
  expect(JSON.parse(result["package.json"]).nyc).toMatchObject({
    exclude: ["**/*.js", "gulpfile.cjs"],
    require: [`./${HOOKS_FILE}`, "dotenv/config"],
  });
});

test("typed lint rules ignore the hooks, which no tsconfig includes", async () => {
  const result = await migrateScript("nyc --check-coverage mocha", {
    "eslint.config.mjs": "export default [{ languageOptions: { parserOptions: { projectService: true } } }];\n",
  });
  expect(result["eslint.config.mjs"]).toContain(`ignores: ["${HOOKS_FILE}"]`);
});

test.each([
  ["nyc --cwd .. mocha", {}, {}, /^package\.json:1 .* Remove `--cwd`/],
  ["nyc --check-coverage mocha", {}, { devDependencies: { nyc: "^14.1.1" } }, /^package\.json:1 nyc 14\.1\.1 cannot/],
  [
    "nyc mocha",
    { "nyc.config.cjs": "module.exports = { require: [process.env.SETUP] };" },
    {},
    /^nyc\.config\.cjs:1 .* computed/,
  ],
])("%s with %j and %j is a blocker", async (command, files, manifest, expected) => {
  const result = await migrateScript(command, files, manifest);
  expect(result).toMatchObject({ written: 0, declined: [expect.stringMatching(expected)] });
});
