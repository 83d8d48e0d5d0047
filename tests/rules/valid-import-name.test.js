import { spawnSync } from "node:child_process";
import { describe, expect, onTestFinished, test } from "vitest";
import { BUNDLED, createInstalledPackage, createModuleManifest } from "../support/node-projects.js";
import { createProject, removeProject } from "../support/project.js";
import { testRule } from "../support/rule-tester.js";

const FILES = {
  "shapes.ts": `export interface Shape { size: number }
    export default interface Options { size: number }
    export namespace Geometry { export type Size = number }
    export type Unit = 1;
    export const Unit = 1;
    export const size = 1;
    console.log("shapes");`,
  "first.js": "export const one = 1, two = 2;\n// export const removed = 0;\nexport const shared = 1;",
  "second.js": "export const shared = 2;\nexport const { three } = { three: 3 };\nexport default 2;",
  "alias.js": 'import { shared } from "./first.js";\nexport { shared };',
  "barrel.js": 'export * from "./first.js";\nexport * from "./second.js";\nexport * from "./barrel.js";',
  ...createInstalledPackage("tasks", {
    ...createModuleManifest({ exports: "./index.js" }),
    "index.js": "const a=1;export{a as count}",
    "index.d.ts": `export declare const count: number;
      export declare class Handle {}
      export interface Task {}
      export declare const enum Phase { Draft }`,
  }),
};
const SOURCE = { compilerOptions: { rewriteRelativeImportExtensions: true }, options: { runtime: "source" } };
const OUTPUT = { options: { runtime: "output" } };
const BUNDLER = { compilerOptions: BUNDLED, options: { runtime: "bundler" } };

const createScriptCase = (code, rest) => ({ ...SOURCE, file: "main.js", code, ...rest });
const createTypeCase = (code, output, rest) => ({ ...SOURCE, code, output, errors: "type", ...rest });

/** Node refuses to run each of these. */
const CRASHES = {
  "a missing name": createScriptCase('import { one, «removed» } from "./first.js";'),
  "a missing default": createScriptCase('import «first» from "./first.js";'),
  "a default behind export *": createScriptCase('import «second» from "./barrel.js";'),
  "a missing re-export": createScriptCase('export { three, «four as five» } from "./barrel.js";'),
  "a name that a package lacks": createScriptCase('import { count, «a» } from "tasks";'),
  "a type in JavaScript": createScriptCase('import { «Shape» } from "./shapes.ts";'),
  "an ambiguous name": createScriptCase('import { «shared» } from "./barrel.js";', { errors: "ambiguous" }),
  "a missing member": createScriptCase('import * as all from "./barrel.js";\n«all.four»(all.two);', {
    errors: "member",
  }),
  "a name that a built-in module lacks": createScriptCase('import { readFile, «readJson» } from "node:fs";', {
    errors: "builtin",
  }),
  "a duplicate export": createScriptCase("export const a = 1;\nconst b = 2;\nexport { b as «a» };", {
    errors: "duplicate",
  }),
  "unchecked TypeScript": { ...SOURCE, code: '// @ts-nocheck\nimport { «area» } from "./shapes.ts";\narea();' },
  "a declared value that the JavaScript lacks": {
    ...OUTPUT,
    code: 'import { «Handle» } from "tasks";\nnew Handle();',
    errors: "undelivered",
  },
  "a type beside a value": createTypeCase(
    'import { «Shape», «Geometry», size } from "./shapes.ts";\nexport const a: Shape | Geometry.Size = size;',
    'import { type Shape, type Geometry, size } from "./shapes.ts";\nexport const a: Shape | Geometry.Size = size;',
  ),
  "only types, which the compiler elided": createTypeCase(
    'import { «Shape», type Unit } from "./shapes.ts";\nexport let a: Shape | Unit;',
    'import type { Shape, Unit } from "./shapes.ts";\nexport let a: Shape | Unit;',
  ),
  "only types, whose module verbatimModuleSyntax loads": createTypeCase(
    '// @ts-nocheck\nimport «Options» from "./shapes.ts";\nexport { «Shape» } from "./shapes.ts";',
    '// @ts-nocheck\nimport { type default as Options } from "./shapes.ts";\nexport { type Shape } from "./shapes.ts";',
    {
      compilerOptions: { ...SOURCE.compilerOptions, verbatimModuleSyntax: true },
      broken: true,
      prints: "shapes",
    },
  ),
  "a default type beside a value": createTypeCase(
    "import «Options», { size } from './shapes.ts'\nexport const a: Options = { size }\n",
    "import { size } from './shapes.ts'\nimport type Options from './shapes.ts'\nexport const a: Options = { size }\n",
  ),
  "a default type beside a type": createTypeCase(
    'import «Options», { «Shape» } from "./shapes.ts";\nexport let a: Options | Shape;',
    'import type { Shape } from "./shapes.ts";\nimport type Options from "./shapes.ts";\nexport let a: Options | Shape;',
  ),
  "a type behind re-exports": createTypeCase(
    'export { «Box», «Task» } from "./index.ts";',
    'export type { Box, Task } from "./index.ts";',
    { files: { "index.ts": 'export { Shape as Box } from "./shapes.ts";\nexport { Task } from "tasks";' } },
  ),
  "types of a package": createTypeCase(
    'import { «Task», «Handle», count } from "tasks";\nexport const a: Task | Handle = count;',
    'import { type Task, type Handle, count } from "tasks";\nexport const a: Task | Handle = count;',
  ),
  "a type of a built-in module": createTypeCase(
    'import { «PathLike» } from "node:fs";\nexport let a: PathLike;',
    'import type { PathLike } from "node:fs";\nexport let a: PathLike;',
    { files: { "fs.d.ts": 'declare module "node:fs" { export type PathLike = string; }' } },
  ),
  "an imported type that is exported": createTypeCase(
    'import { «Shape» } from "./shapes.ts";\nexport { «Shape» };',
    'import type { Shape } from "./shapes.ts";\nexport type { Shape };',
    { errors: ["type", "localType"] },
  ),
  "a local type in a list": createTypeCase(
    "type A = 1;\nconst b = 1;\nexport { «A», b };",
    "type A = 1;\nconst b = 1;\nexport { type A, b };",
    { errors: "localType" },
  ),
  "a local type as the default": createTypeCase(
    "interface A {}\n«export default A;»",
    "interface A {}\nexport type { A as default };",
    { errors: "localType" },
  ),
};

const createTargetCase = (targetText, rest) =>
  createScriptCase('import { absent } from "./target.js";\nabsent();', {
    ...rest,
    files: { "target.js": targetText, ...rest?.files },
  });

testRule("valid-import-name", {
  defaults: { kind: "esm", files: FILES, errors: "missing" },
  valid: {
    "names that only the parser finds": createScriptCase('import { two, three } from "./barrel.js";'),
    "one binding through two export * statements": createScriptCase(
      'export * from "./first.js";\nexport * from "./alias.js";',
    ),
    "a conflict that a named export settles": createScriptCase(
      'export * from "./first.js";\nexport * from "./second.js";\nexport { shared } from "./first.js";',
    ),
    "members whose existence is tested": createScriptCase(
      'import * as all from "./first.js";\nall.a?.();\nif (all.b !== undefined) all.b();\nconst { c = 1 } = all;',
    ),
    "an unresolved export *": createTargetCase('export * from "uninstalled";'),
    "CommonJS behind export *": createTargetCase('export * from "./old.cjs";', { files: { "old.cjs": "" } }),
    "a re-export that is reported in its own file": createTargetCase('export { absent } from "./first.js";'),
    "unknown syntax": createTargetCase("export const a = 1 |> f(%);"),
    "module.exports beside an import": createTargetCase('import "./first.js";\nmodule.exports = {};', BUNDLER),
    "ignored output": createTargetCase("export {};", { files: { ".gitignore": "target.js" } }),
    "outdated output": createTargetCase("export {};", { files: { "target.ts": "export const absent = 1;" } }),
    "a platform variant": createTargetCase("export {};", { ...BUNDLER, files: { "target.ios.js": "" } }),
    "a manual mock": createTargetCase("export {};", { ...BUNDLER, files: { "__mocks__/target.js": "" } }),
    "a package under a bundler": createScriptCase('import { browserOnly } from "tasks";', BUNDLER),
    "a built-in module of a later Node": createScriptCase('import { readJson } from "node:fs";', {
      files: createModuleManifest({ engines: { node: ">=99" } }),
    }),
    "a missing name that the compiler reports": {
      ...SOURCE,
      code: 'import { area } from "./shapes.ts";\nimport { total } from "tasks";\narea(total);',
    },
    "a type that the compiler reports": {
      ...SOURCE,
      compilerOptions: { ...SOURCE.compilerOptions, verbatimModuleSyntax: true },
      code: 'import { Shape } from "./shapes.ts";\nimport { Task } from "tasks";',
    },
    "a name that is a type and a value": { ...SOURCE, code: 'import { Unit } from "./shapes.ts";\nexport { Unit };' },
    "names that the compiler elides": {
      ...OUTPUT,
      code: 'import { Task, Handle, Phase } from "tasks";\nexport let a: Handle = Phase.Draft;\nexport { Task };',
    },
  },
  invalid: {
    ...CRASHES,
    "an own module under a bundler": createScriptCase('import { one, «removed» } from "./first";', BUNDLER),
    "conflicting export * statements": createScriptCase('export * from "./first.js";\nexport * from «"./second.js"»;', {
      errors: "conflict",
    }),
  },
});

describe("Node", () => {
  test.each(Object.entries(CRASHES))("throws on %s", (_, { code, file = "main.ts", files }) => {
    const root = createProject({ ...FILES, ...files, [file]: code.replace(/[«»]/g, "") }, { kind: "esm" });
    onTestFinished(() => removeProject(root));
    const { stderr } = spawnSync(process.execPath, [file], { cwd: root, encoding: "utf8" });
    expect(stderr).toMatch(/^(SyntaxError: .*export|ReferenceError: A is not defined|TypeError: all.four)/im);
  });
});
