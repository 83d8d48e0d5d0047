import { expect, test } from "vitest";
import { migrateToNode, NODE_TYPES } from "../node/support.js";

const WORKFLOW = `env:
  NODE: 20.10
jobs:
  test:
    strategy:
      matrix:
        node: [18, 22, lts/*]
        include:
          - node: 16.x
    steps:
      - with:
          node-version: \${{ matrix.node }}
      - with:
          node-version: \${{ env.NODE }}
      - with:
          node-version-file: config/node
`;

async function findOutdatedSettings(files) {
  const { checks } = await migrateToNode(
    { "src/main.ts": "export const directory = __dirname;\n", ...files },
    { compilerOptions: NODE_TYPES },
  );
  const reports = checks.filter(({ args }) => args.settings);
  return Object.fromEntries(reports.map(({ args }) => [args.minimum, args.settings.toSorted()]));
}

test("names each setting whose Node is too old for the sources or the output", async () => {
  const settings = await findOutdatedSettings({
    "package.json":
      '{\n"private": true,\n"type": "commonjs",\n"engines": { "node": ">=22" },\n"volta": { "node": "20.19.0" }\n}',
    ".github/workflows/test.yml": WORKFLOW,
    "config/node": "v21\n",
    ".nvmrc": "lts/iron\n",
    "action.yml": "runs:\n  using: node16\n",
    Dockerfile: "ARG VERSION=18\nFROM node:${VERSION}-alpine AS build\nFROM node:24-slim\n",
  });
  const olderThanOutput = [
    ".github/workflows/test.yml:2 (20.10)",
    ".github/workflows/test.yml:7 (18)",
    ".github/workflows/test.yml:9 (16.x)",
  ];
  const olderThanSources = [
    "Dockerfile:2 (18-alpine)",
    ".nvmrc:1 (lts/iron)",
    "config/node:1 (v21)",
    "package.json:4 (>=22)",
    "package.json:5 (20.19.0)",
  ];
  expect(settings).toEqual({
    "20.11 or 21.2": olderThanOutput,
    "22.18 or 23.6": [...olderThanOutput, ...olderThanSources].toSorted(),
  });
});

test("names no setting that selects a recent Node", async () => {
  const files = { "package.json": '{ "engines": { "node": ">=22.18" } }', ".node-version": "22\n" };
  expect(await findOutdatedSettings(files)).toEqual({});
});

const JSON_IMPORT = { "src/main.ts": 'import data from "./data.json";\nconsole.log(data);\n', "src/data.json": "{}" };
const COMMAND_FIELDS = { name: "tool", version: "1.0.0", bin: "out/src/main.js" };
const START_SCRIPT = { scripts: { start: "tsx src/main.ts" } };

test.each([
  [
    "an image that starts the sources",
    START_SCRIPT,
    { Dockerfile: 'FROM node:20\nCMD ["npm", "start"]\n' },
    "Dockerfile",
  ],
  ["an image that starts the build", START_SCRIPT, { Dockerfile: "FROM node:20\nCMD node out/main.js\n" }, undefined],
  ["an image that cannot load the build", {}, { ...JSON_IMPORT, Dockerfile: "FROM node:16\n" }, "Dockerfile"],
  ["an action", {}, { ...JSON_IMPORT, "action.yml": "runs:\n  using: node16\n" }, "action.yml"],
  ["a published command", { ...COMMAND_FIELDS, engines: { node: ">=16" } }, JSON_IMPORT, "package.json"],
  ["a private package", { private: true, engines: { node: ">=16" } }, JSON_IMPORT, undefined],
])("an old Node in %s is a blocker only if it breaks a deployment", async (_, manifest, files, expectedFile) => {
  const { declined } = await migrateToNode(
    { "src/main.ts": "export const count = 1;\n", "package.json": JSON.stringify(manifest), ...files },
    { compilerOptions: { resolveJsonModule: true } },
  );
  expect(declined.map((blocker) => blocker.split(":")[0])).toEqual([expectedFile ?? []].flat());
});
