import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { runNode, migrateToNode } from "../migrate/steps/node/support.js";
import { createInstalledPackage } from "../support/node-projects.js";

const SOURCES = {
  "src/main.ts": "export enum Side { Left }\nconsole.log(Side.Left);\n",
  "src/index.ts": "export {};\n",
  "src/setup.ts": "export {};\n",
};

const createManifest = (fields) => ({ "package.json": JSON.stringify({ private: true, ...fields }, null, 2) });
const parseManifest = (result) => JSON.parse(result["package.json"]);

describe("a script", () => {
  const COMMANDS = [
    [`ts-node -O '{"module": "commonjs"}' src/main.ts`, "node src/main.ts"],
    ["ts-node -TH --project=tsconfig.json -D 2307 --prefer-ts-exts src/main -P 80", "node src/main.ts -P 80"],
    ["ts-node -T -r tsconfig-paths/register -r ./src/setup src", "node -r ./src/setup.ts src/index.ts"],
    ["ts-node --cwd src main.ts", "node src/main.ts"],
    ["dotenv -- npx ts-node src/main.ts", "dotenv -- node src/main.ts"],
    ["yarn ts-node src/main.ts", "node src/main.ts"],
    ["node --inspect node_modules/.bin/ts-node -T src/main.ts", "node --inspect src/main.ts"],
    [`concurrently "ts-node src/main" "tsc -w"`, `concurrently "node src/main.ts" "tsc -w"`],
    [
      "ts-node-dev --respawn --inspect --ignore-watch node_modules -- src/main.ts",
      "node --watch --inspect -- src/main.ts",
    ],
    ["tsnd --watch nested,missing src/main.ts", "node --watch-path=src --watch-path=nested src/main.ts"],
    ["tsx watch --clear-screen=false --env-file .env src/main.ts", "node --watch --env-file .env src/main.ts"],
    ["tsx --test src/*.ts", "node --test src/*.ts"],
    ["node --import tsx src/main.js", "node src/main.ts"],
    ["node --no-warnings --experimental-transform-types src/main.ts", "node --no-warnings src/main.ts"],
    ["node --no-experimental-strip-types -r ts-node/register src/main", "node src/main.ts"],
    ["cross-env TS_NODE_FILES=true mocha -r ts-node/register -r ./src/setup src", "mocha -r ./src/setup.ts src"],
    ["cross-env A=1 TS_NODE_FILES=true ts-mocha -p tsconfig.json src/main", "cross-env A=1 mocha src/main.ts"],
    ["NODE_OPTIONS='--loader ts-node/esm --no-warnings' mocha", "NODE_OPTIONS='--no-warnings' mocha"],
    ["NODE_OPTIONS=--no-strip-types TS_NODE_FILES=1 tape -r ts-node/register", "tape"],
    ["export TS_NODE_FILES=1 && mocha", "true && mocha"],
    ["nodemon -w src src/main.ts", "nodemon --exec node -w src src/main.ts"],
    ["nodemon --exec ts-node --files src/main", "nodemon --exec node src/main.ts"],
    [`nodemon -e ts --exec "ts-node -T" src/main.ts`, `nodemon -e ts --exec "node" src/main.ts`],
    ["tsc --module commonjs --moduleResolution node && echo ts-node is gone", "tsc && echo ts-node is gone"],
    ["echo node -r ts-node/register"],
    [`tsx -e "const count: number = 1"`],
    ["tsx $SCRIPT"],
    [`ts-node -T -e "const count: number = 1"`, `node -e "const count: number = 1"`],
    ["node src/main.js"],
    ["NODE_OPTIONS='--import tsx' node src/main", "node src/main.ts"],
    ["tsx watch --include 'config/*.json' src/main.ts"],
    ["TS_NODE_FILES=1 ts-node nested/main.ts"],
    ["cd nested && mocha -r ts-node/register"],
  ];

  test.each(COMMANDS.map(([command, expected = command]) => [command, expected]))(
    "%s becomes %s",
    async (start, expected) => {
      const nested = { "nested/package.json": "{}", "nested/main.ts": "export {};\n" };
      const result = await migrateToNode({ ...SOURCES, ...nested, ...createManifest({ scripts: { start } }) });
      expect(result.declined).toEqual([]);
      expect(parseManifest(result).scripts.start).toBe(expected);
    },
  );

  test("runs in Node, and only a loader that is still needed stays a dependency", async () => {
    const scripts = { start: "ts-node -T -r ./src/setup src/main", run: "tsx $SCRIPT" };
    const devDependencies = { "ts-node": "^10.9.2", tsx: "^4.20.0" };
    const result = await migrateToNode({ ...SOURCES, ...createManifest({ scripts, devDependencies }) });
    expect(runNode(result.root, "--run", "start")).toBe("0");
    expect(Object.keys(parseManifest(result).devDependencies)).toEqual(["tsx"]);
  });
});

test("hooks are removed from configs, code and dependencies, but not from data", async () => {
  const description = "ts-node starter";
  const result = await migrateToNode({
    ...SOURCES,
    ...createManifest({
      description,
      ava: { nodeArguments: ["--loader=ts-node/esm", "--no-warnings"] },
      devDependencies: { mocha: "^12.0.0", "ts-node": "^10.9.2", "tsconfig-paths": "^4.2.0" },
    }),
    "src/cli.ts": "#!/usr/bin/env -S npx ts-node -T\nexport {};\n",
    "hook.cjs": 'const tsNode = require("ts-node");\ntsNode.register({ files: true });\nconsole.log(1);\n',
    ".mocharc.json":
      '{\n  "spec": "test/*.ts",\n  "node-option": ["loader=ts-node/esm"],\n  "require": ["ts-node/register"]\n}\n',
    ".mocharc.yml": "require:\n  - ts-node/register\nspec: test\n",
    "test/.mocharc.yaml": "require: [ts-node/register, ./src/setup, tsconfig-paths/register] # Setup\n",
    ".mocharc.cjs": 'module.exports = { require: ["ts-node/register", "chai/register-should"] };\n',
    "test/mocha.opts": "--require ts-node/register\n--recursive\n",
    "cucumber.json": '{ "default": "--require-module ts-node/register --require features" }',
    "nodemon.json": '{ "exec": "ts-node ./src/main" }',
    ".vscode/launch.json": '{ "configurations": [{ "runtimeArgs": ["-r", "ts-node/register", "--inspect"] }] }',
    Dockerfile: 'FROM node:26\nCMD ["npx", "ts-node", "src/main.ts"]\n',
  });
  expect(result).toMatchObject({
    declined: [],
    "src/cli.ts": "#!/usr/bin/env node\nexport {};\n",
    "hook.cjs": "console.log(1);\n",
    ".mocharc.json": '{\n  "spec": "test/*.ts"\n}\n',
    ".mocharc.yml": "spec: test\n",
    "test/.mocharc.yaml": "require: [./src/setup.ts] # Setup\n",
    ".mocharc.cjs": 'module.exports = { require: ["chai/register-should"] };\n',
    "test/mocha.opts": "--recursive\n",
    "cucumber.json": '{ "default": "--require features" }',
    "nodemon.json": '{ "exec": "node ./src/main.ts" }',
    ".vscode/launch.json": '{ "configurations": [{ "runtimeArgs": ["--inspect"] }] }',
    Dockerfile: 'FROM node:26\nCMD ["node", "src/main.ts"]\n',
  });
  expect(parseManifest(result)).toMatchObject({ description, ava: { nodeArguments: ["--no-warnings"] } });
  expect(Object.keys(parseManifest(result).devDependencies)).toEqual(["mocha"]);
});

test("a loader leaves NODE_OPTIONS in a workflow and in a Dockerfile", async () => {
  const result = await migrateToNode({
    ...SOURCES,
    ...createManifest({ devDependencies: { "ts-node": "10" } }),
    ".github/workflows/test.yml": "env:\n  NODE_OPTIONS: -r ts-node/register --no-warnings\n",
    Dockerfile: 'FROM node:26\nENV PORT=80 NODE_OPTIONS="--loader ts-node/esm"\n',
  });
  expect(result).toMatchObject({
    declined: [],
    ".github/workflows/test.yml": "env:\n  NODE_OPTIONS: --no-warnings\n",
    Dockerfile: 'FROM node:26\nENV PORT=80 NODE_OPTIONS=""\n',
  });
});

test.each([
  ["a TypeScript config", { "jest.config.ts": "export default {};\n" }],
  ["a string in a source", { "src/run.ts": 'export const command = "ts-node -T src/main.ts";\n' }],
])("ts-node stays a dependency for %s", async (_, files) => {
  const manifest = createManifest({ scripts: { start: "ts-node src/main.ts" }, devDependencies: { "ts-node": "10" } });
  const result = await migrateToNode({ ...SOURCES, ...manifest, ...files });
  expect(parseManifest(result)).toMatchObject({
    scripts: { start: "node src/main.ts" },
    devDependencies: { "ts-node": "10" },
  });
});

test.each([
  [`ts-node -e "require('./src/main')"`, /^package\.json:4 ts-node cannot evaluate code/],
  ["tsnd --watch 'config/*.json' src/main.ts", /^package\.json:4 .* the glob config\/\*\.json/],
])("%s is a blocker", async (start, expected) => {
  const result = await migrateToNode({ ...SOURCES, ...createManifest({ scripts: { start } }) });
  expect(result).toMatchObject({ written: 0, declined: [expect.stringMatching(expected)] });
});

test("a module that only the removed loader could resolve for `--import` gets its extension", async () => {
  const result = await migrateToNode({
    ...SOURCES,
    ...createInstalledPackage("stack-maps", { "register.js": 'console.log("registered");' }),
    ...createManifest({ scripts: { start: "node --import tsx --import stack-maps/register src/main.ts" } }),
    ".mocharc.yml": "node-option:\n  - import=tsx\n  - import=stack-maps/register\nrequire: stack-maps/register\n",
  });
  const [, ...args] = parseManifest(result).scripts.start.split(" ");
  expect(execFileSync(process.execPath, args, { cwd: result.root, encoding: "utf8" })).toBe("registered\n0\n");
  expect(result[".mocharc.yml"]).toBe(
    "node-option:\n  - import=stack-maps/register.js\nrequire: stack-maps/register\n",
  );
});
