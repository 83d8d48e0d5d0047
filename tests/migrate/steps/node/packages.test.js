import { expect, test } from "vitest";
import { createInstalledPackage } from "../../../support/node-projects.js";
import { expectRunsFromSource, NODE_TYPES, createCommonJsPackage, migrateToNode } from "./support.js";

const COMMONJS = { compilerOptions: { ...NODE_TYPES, module: "commonjs", moduleResolution: "bundler" } };

const PACKAGES = {
  ...createInstalledPackage("parser", {
    "package.json": '{ "type": "module", "exports": "./index.js" }',
    "index.js":
      'export const parse = () => "named";\nconst legacy = { parse: () => "legacy" };\nexport { legacy as "module.exports" };',
    "index.d.ts": "export function parse(): string;",
  }),
  ...createInstalledPackage("greet", {
    "package.json": '{ "type": "module", "exports": "./index.js" }',
    "index.js": 'export default function greet() { return "hello"; }\nexport { greet as "module.exports" };',
    "index.d.ts": "export default function greet(): string;",
  }),
};

test('every form of import keeps the value of a "module.exports" export', async () => {
  const result = await expectRunsFromSource(
    {
      ...PACKAGES,
      "named.ts": 'import { parse } from "parser";\nconsole.log(parse());\n',
      "namespace.ts": 'import * as parser from "parser";\nconsole.log(parser.parse());\n',
      "equals.ts": 'import parser = require("parser");\nconsole.log(parser.parse());\n',
      "call.ts":
        'const greet = require("greet");\nconst { parse } = require("parser");\nconsole.log(greet(), parse());\nexport {};\n',
      "main.ts":
        'import "./named";\nimport "./namespace";\nimport "./equals";\nimport "./call";\nimport greet from "greet";\nconsole.log(greet());\n',
    },
    COMMONJS,
  );
  expect(result["call.ts"]).toContain('import greet from "greet";');
  expect(result["main.ts"]).toContain('import greet from "greet";');
});

test('a re-export or import() that would bypass a "module.exports" export is a blocker', async () => {
  const { declined } = await migrateToNode(
    {
      ...PACKAGES,
      "main.ts":
        'export { parse } from "parser";\nexport * from "parser";\nexport const loading = import("parser");\nexport { default } from "greet";\n',
    },
    COMMONJS,
  );
  expect(declined).toEqual([1, 2, 3].map((line) => expect.stringMatching(`^main.ts:${line}\\b.*"module.exports"`)));
});

test("names behind a re-exported ES module come from the default import", async () => {
  await expectRunsFromSource(
    {
      ...createCommonJsPackage(
        "wrapper",
        'module.exports = require("./core.mjs");',
        "export function read(): string;\nexport default function run(): string;",
      ),
      "node_modules/wrapper/core.mjs": 'export const read = () => "read";\nexport default () => "run";',
      "main.ts": 'import run, { read } from "wrapper";\nconsole.log(run(), read());\n',
    },
    COMMONJS,
  );
});

test("imports of a module that the host supplies are unchanged", async () => {
  const source =
    'import { jest } from "@jest/globals";\nimport { app } from "electron";\nimport { host } from "stub";\nconsole.log(jest, app, host);\n';
  const result = await migrateToNode({
    ...createCommonJsPackage("@jest/globals", "", "export const jest: object;"),
    ...createCommonJsPackage("electron", 'module.exports = "path";', "export const app: object;"),
    ...createCommonJsPackage("stub", 'throw new Error("stub");', "export const host: object;"),
    "main.ts": source,
  });
  expect(result.declined).toEqual([]);
  expect(JSON.parse(result["package.json"]).type).toBe("module");
  expect(result["main.ts"]).toBe(source);
});
