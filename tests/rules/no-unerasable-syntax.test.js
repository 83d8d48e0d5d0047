import { expect, test } from "vitest";
import tsModules from "../../src/index.ts";
import { lintProject } from "../support/lint.js";
import { createTestProject } from "../support/migrate.js";
import { createModuleManifest } from "../support/node-projects.js";
import { testRule } from "../support/rule-tester.js";

const STARTED = createModuleManifest({ scripts: { start: "node main.ts" } });
const COMPILED = { "package.json": '{ "type": "module" }' };

testRule("no-unerasable-syntax", {
  defaults: { kind: "esm", errors: "throws", files: STARTED },
  valid: {
    "ambient declarations": "declare enum Side { Left }\ndeclare namespace Kit { enum Size { Large } }\nexport {};",
    "a namespace of types": "export namespace Kit { export type Size = number; }",
    "a compiled project": { files: COMPILED, code: "export enum Side { Left }" },
    "a file that the entry point does not import": {
      file: "other.ts",
      files: { ...STARTED, "main.ts": 'import type { Side } from "./other.js";' },
      code: "export enum Side { Left }",
    },
    "the runtime option": { options: { runtime: "bundler" }, code: "export enum Side { Left }" },
    "a decorator that is compiled": { files: COMPILED, options: { everywhere: true }, code: "@seal class Box {}" },
  },
  invalid: {
    "enums, parameter properties and assertions": `
      export enum «Side» { Left }
      const enum «Size» { Large }
      class Box { constructor(«readonly size: number», other: number) {} }
      console.log(<«number»>1);`,
    "syntax that has a rule of its own, which is off": `
      «import fs = require("node:fs");»
      namespace «Kit» { export const size = 1; }
      «export = Kit;»`,
    "a file that the entry point imports": {
      file: "other.ts",
      files: { ...STARTED, "main.ts": 'import "./other.ts";' },
      code: "export enum «Side» { Left }",
    },
    "any file, with `everywhere`": {
      files: COMPILED,
      options: { everywhere: true },
      code: "export enum «Side» { Left }",
      errors: "unerasable",
    },
    "decorators, once": { code: "«@seal» class Box {}\n@seal class Bag {}", errors: "decorator" },
  },
});

test.each([
  ["recommended", ["main.ts:1 no-namespace-in-module", "main.ts:3 no-unerasable-syntax"]],
  ["strict", ["main.ts:1 no-namespace-in-module", "main.ts:3 no-namespace-in-module"]],
  ["node", ["main.ts:1 no-namespace-in-module", "main.ts:3 no-namespace-in-module"]],
])("%s reports each namespace that Node cannot run once", async (preset, expected) => {
  const code = `export namespace Kit { export const size = 1; }
    export class Box { size = 1; }
    export namespace Box { export const unit = 1; }`;
  const root = createTestProject({ ...STARTED, "main.ts": code }, { kind: "esm" });
  expect(await lintProject(root, tsModules.configs[preset], { patterns: ["main.ts"] })).toEqual(expected);
});
