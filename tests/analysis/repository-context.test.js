// Repairs whose safety depends on more than the file and its tsconfig.
import fs from "node:fs";
import path from "node:path";
import { Linter } from "eslint";
import { describe, expect, test } from "vitest";
import tsModules from "../../src/index.ts";
import { expectMigrated, migrateProject, createTestProject } from "../support/migrate.js";
import { compileAndRun, readFiles } from "../support/project.js";

const json = JSON.stringify;
const BUNDLER = { module: "esnext", moduleResolution: "bundler" };

function lintFile(root, file, rule, options) {
  const config = [
    tsModules.configs.recommended[0],
    { plugins: { "ts-modules": tsModules }, rules: { [`ts-modules/${rule}`]: ["error", ...(options ?? [])] } },
  ];
  const filename = path.join(root, file);
  return new Linter({ cwd: root }).verifyAndFix(fs.readFileSync(filename, "utf8"), config, filename);
}

describe("moving an import across a side effect", () => {
  const LATE = { "a.ts": 'console.log("a");\nexport {};', "main.ts": 'console.log(1);\nimport "./a.js";\n' };
  const createManifest = (fields) => ({ "package.json": json({ type: "module", ...fields }) });
  const createToolFiles = (fields) => ({
    ...createManifest({ devDependencies: { tool: "1" } }),
    "node_modules/tool/package.json": json(fields),
  });
  const createSecondBuild = (include) => ({
    "build/tsconfig.old.json": json({ compilerOptions: { module: "commonjs" }, include }),
  });
  test.each([
    ["in a package of ES modules", true, {}],
    ["beside a tool that does not use the compiler", true, createToolFiles({})],
    ["beside tests that run as ES modules", true, { "a.test.ts": 'import "node:test";' }],
    ["beside a CommonJS build of other files", true, createSecondBuild(["../a.ts"])],
    ["beside a Makefile that builds CommonJS", false, { Makefile: "old:\n\ttsc --module node16" }],
    ["where only the tsconfig says so", false, { "package.json": "{}" }],
    ["beside a CommonJS build of the file", false, createSecondBuild(["../main.ts"])],
    ["beside a tsconfig that cannot be read", false, { "tsconfig.test.json": "{" }],
    ["beside a script that picks another format", false, createManifest({ scripts: { old: "tsc --module node16" } })],
    ["in a package that can be required", false, createManifest({ exports: { require: "./out/main.js" } })],
    ["beside a tool that invokes the compiler", false, createToolFiles({ peerDependencies: { typescript: "*" } })],
    ["beside a tool that is not installed", false, createManifest({ devDependencies: { "no-such-tool": "1" } })],
    ["beside tests of an unknown runner", false, { "spec/a.spec.ts": 'it("runs", () => {});' }],
  ])("%s: %s", (_, isFixed, files) => {
    const root = createTestProject({ ...LATE, ...files }, { kind: "esm", compilerOptions: BUNDLER });
    const { fixed, messages } = lintFile(root, "main.ts", "imports-first");
    expect([fixed, messages.map(({ messageId }) => messageId)]).toEqual([isFixed, isFixed ? [] : ["crossesEffect"]]);
  });
});

describe("a file that moduleDetection makes a module", () => {
  const FORCED = { compilerOptions: { moduleDetection: "force" } };
  const APP = "namespace App {\n  export const size = 1;\n}\n";
  test.each([
    ["another script uses it", { "b.ts": "console.log(App.size);" }],
    ["another script adds to it", { "b.ts": "namespace App { export const more = 2; }" }],
    ["a module uses it", { "b.ts": "export const read = (): number => App.size;" }],
    ["a module adds to it", { "b.ts": "export {};\ndeclare global { namespace App { const more: 2; } }" }],
    ["JavaScript reads it off the window", { "web/b.js": "window.App.size;" }],
    ["a page uses it", { "index.html": "<script>alert(App.size)</script>" }],
    ["it uses another script", { "a.ts": `${APP}greet();`, "b.ts": "function greet() {}" }],
  ])("is not fixed when %s", async (_, files) => {
    const root = createTestProject({ "a.ts": APP, ...files }, FORCED);
    const { fixed, messages } = lintFile(root, "a.ts", "no-namespace-in-module");
    expect([fixed, messages[0].message]).toEqual([false, expect.stringContaining("moduleDetection")]);
    const { declined, written } = await migrateProject(root);
    expect([written, declined[0]]).toEqual([0, expect.stringContaining("moduleDetection")]);
  });

  test.each([
    ["a local", { "b.ts": "export const read = (App: { size: 1 }) => App.size;" }],
    ["a property or a comment", { "b.ts": "// App.size\nexport const n = { App: 1 }.App;" }],
    ["an import", { "b.ts": 'import { App } from "./c";\nApp.size;', "c.ts": "export const App = { size: 2 };" }],
    ["its own output", { "out/a.js": "var App;\n(function (App) { App.size = 1; })(App || (App = {}));" }],
  ])("is unwrapped when the name elsewhere is %s", (_, files) => {
    const root = createTestProject({ "a.ts": APP, ...files }, FORCED);
    expect(lintFile(root, "a.ts", "no-namespace-in-module").output).toBe("const appSize = 1;\n");
  });
});

describe("fixExported", () => {
  const STORE = "export namespace Store {\n  export const get = () => 1;\n  export const twice = () => get() * 2;\n}\n";
  const fixStore = (root) => lintFile(root, "store.ts", "no-namespace-in-module", [{ fixExported: true }]);
  test.each([
    ["passes it to a function", { "b.ts": 'import { Store as S } from "./store";\nspyOn(S, "get");' }],
    ["assigns a member", { "b.js": 'require("./store").Store.get = () => 2;' }],
    [
      "takes it from a barrel",
      { "all.ts": 'export { Store as Db } from "./store";', "b.ts": 'import * as all from "./all";\nstub(all.Db);' },
    ],
  ])("leaves a namespace when another file %s", (_, files) => {
    const { fixed, messages } = fixStore(createTestProject({ "store.ts": STORE, ...files }));
    expect([fixed, messages[0].suggestions[0].desc]).toEqual([false, expect.stringMatching(/spy on .*`get`/)]);
  });

  test("adds no export to a file with a directive", () => {
    const { fixed, messages } = fixStore(createTestProject({ "store.ts": `"use server";\n${STORE}` }));
    expect([fixed, messages[0].suggestions]).toEqual([false, undefined]);
  });

  test("does not make a re-export of types load the module", () => {
    const root = createTestProject({
      "store.ts": 'console.log("store");\nexport namespace Store {\n  export type Key = string;\n}\n',
      "main.ts": 'export { Store } from "./store";\nconsole.log("main");',
    });
    const { fixed, output } = fixStore(root);
    fs.writeFileSync(path.join(root, "store.ts"), output);
    expect([fixed, compileAndRun(root)]).toEqual([true, { errors: [], output: "main" }]);
  });
});

describe("the extension of a new import", () => {
  const KIT = "export namespace Kit {\n  export const n = 1;\n}\n";
  const NODE = { module: "nodenext", moduleResolution: "nodenext" };
  const ALLOWED = { ...BUNDLER, allowImportingTsExtensions: true, noEmit: true };
  const EMITS = { ...BUNDLER, outDir: "out" };
  const BARE = { "b.ts": 'import "./kit";' };
  const TYPE = { "kit.ts": `import type {} from "./b.ts";\n${KIT}`, "b.ts": "export {};" };
  test.each([
    ["sources that the package exports", "./kit.ts", ALLOWED, { exports: "./kit.ts" }, BARE],
    ["sources that a script runs", "./kit.ts", ALLOWED, { scripts: { start: "node --watch kit.ts" } }, BARE],
    ["extensions that the compiler rewrites", "./kit.ts", { ...NODE, rewriteRelativeImportExtensions: true }],
    ["a bundled app", "./kit", { ...BUNDLER, noEmit: true }],
    ["a bundled app that could use .ts", "./kit", ALLOWED, {}, BARE],
    ["a bundled app that emits", "./kit", EMITS, {}, BARE],
    ["output that Node runs", "./kit.js", EMITS, { bin: "out/kit.js" }, BARE],
    ["output with nothing to copy", "./kit.js", EMITS],
    ["a type import, which is not a sample", "./kit.js", NODE, {}, TYPE],
    ["sources that no allowed extension loads", undefined, NODE, { exports: "./kit.ts" }],
  ])("for %s is that of %s", (_, specifier, compilerOptions, fields = {}, files = {}) => {
    const manifest = json({ type: "module", ...fields });
    const root = createTestProject({ "kit.ts": KIT, "package.json": manifest, ...files }, { compilerOptions });
    const { output } = lintFile(root, "kit.ts", "no-namespace-in-module", [{ fixExported: true }]);
    expect(/as Kit from "(.*)"/.exec(output)?.[1]).toBe(specifier);
  });

  test("is not that of a type import of the same file", () => {
    const main = '/// <reference path="b.ts" />\nimport type { T } from "./b.ts";\nconsole.log(n as T);\n';
    const root = createTestProject(
      { "b.ts": "export type T = 1;\nexport const n = 1;", "main.ts": main },
      { kind: "esm" },
    );
    fs.writeFileSync(path.join(root, "main.ts"), lintFile(root, "main.ts", "no-reference-to-module").output);
    expect(compileAndRun(root)).toEqual({ errors: [], output: "1" });
  });

  test("lets the compiler find what migrate moves out", async () => {
    const files = {
      "package.json": json({ type: "module", main: "out/main.js" }),
      "main.ts": `export const size = 1;\nexport namespace Kit { export type N = 1; }\nconsole.log(size);\n`,
    };
    const result = await expectMigrated(files, { compilerOptions: EMITS });
    expect(result["main.ts"]).toContain('"./kit.js"');
  });
});

test("migrate keeps an import that only an exported alias uses", async () => {
  const root = createTestProject({
    "b.ts": 'console.log("b");\nexport const n = 1;',
    "main.ts": 'import * as b from "./b";\nnamespace Box {\n  export import inner = b;\n}\n',
  });
  await migrateProject(root);
  expect(compileAndRun(root), readFiles(root)["main.ts"]).toEqual({ errors: [], output: "b" });
});
