// Tests `migrate --to typescript7`. The end-to-end tests compile its result with TypeScript 7.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { expectSameApplication } from "../../../support/application.js";
import { expectNoChange, migrateProject, createTestProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";

const args = ["--to", "typescript7"];

async function upgradeProject(compilerOptions, files = {}, manifest = {}) {
  const root = createTestProject({
    "package.json": JSON.stringify(manifest),
    "tsconfig.json": JSON.stringify({ compilerOptions: { lib: ["es5"], ...compilerOptions }, include: ["src"] }),
    "src/main.ts": "export const one = 1;\n",
    ...files,
  });
  const { declined, notes } = await migrateProject(root, args);
  const result = readFiles(root);
  if (declined.length === 0) await expectNoChange(root, args);
  return {
    ...result,
    declined,
    notes: notes.join("\n"),
    options: JSON.parse(result["tsconfig.json"]).compilerOptions,
    manifest: JSON.parse(result["package.json"]),
  };
}

test("an ES5 bundle stays ES5, with its own __extends, and a page still calls and enumerates its classes", async () => {
  const files = await expectSameApplication(
    {
      "src/a.ts": "var __extends: any = function (child: any, parent: any) { child.parent = parent; };\n",
      "src/b.ts": "namespace Ui { export class Box { n = 1; draw() {} } export class Big extends Box {} }\n",
      "page.js":
        "var o = {}; Ui.Box.call(o); console.log(o.n, Object.keys(Ui.Box.prototype), Ui.Big.parent === Ui.Box);",
    },
    { options: { target: "es5" }, page: ["out/app.js", "page.js"], args },
  );
  expect(JSON.parse(files["tsconfig.json"]).compilerOptions.target).toBe("es2021");
  expect(Object.keys(JSON.parse(files["package.json"]).devDependencies)).toContain("typescript6");
  expect(fs.readFileSync(path.join(files.root, "out/app.js"), "utf8")).not.toMatch(/=>|\b(let|const|class) \w/);
});

test("a project of modules loses the options that 7 rejects, and its old defaults become explicit", async () => {
  const { options, manifest, declined, notes, ...files } = await upgradeProject(
    { target: "es2017", module: "commonjs", moduleResolution: "node", baseUrl: "src", outDir: "dist" },
    {
      "src/main.ts": 'import { one } from "lib/one";\nimport * as run from "./run";\nexport const two = run(one);\n',
      "src/lib/one.ts": "export const one = 1;\n",
      "src/run.d.ts": "declare function run(n: number): number;\ndeclare module run { const n: 1 }\nexport = run;\n",
    },
  );
  expect(declined).toEqual([]);
  expect(options).toMatchObject({
    moduleResolution: "bundler",
    paths: { "*": ["./src/*"] },
    strict: false,
    types: ["*"],
    rootDir: "src",
  });
  expect(options).not.toHaveProperty("baseUrl");
  expect(files["src/run.d.ts"]).toContain("declare namespace run");
  expect(files["src/main.ts"]).toContain('import run from "./run";');
  expect(manifest.devDependencies).toEqual({ typescript: "^7.1.2" });
  expect(notes).toContain("npm install");
});

test("a test still patches a built-in module that it imported as a namespace", async () => {
  const files = await upgradeProject(
    { target: "es2017", module: "commonjs", moduleResolution: "node" },
    {
      "src/node.d.ts":
        'declare module "fs" { export const sync: 1; }\ndeclare function spyOn(on: {}, key: string): void;\n',
      "src/main.ts": 'import * as fs from "fs";\nexport const sync = fs.sync;\n',
      "src/spec.ts": 'import * as fs from "fs";\nspyOn(fs, "sync");\n',
    },
  );
  expect(files.declined).toEqual([]);
  expect(files["src/spec.ts"]).toContain('import fs from "fs";');
  expect(files["src/main.ts"]).toContain('import * as fs from "fs";');
});

test("a dependency that needs the compiler's API keeps 6 under the old name", async () => {
  const { manifest, notes } = await upgradeProject({}, {}, { devDependencies: { "ts-jest": "^29.0.0" } });
  expect(manifest.devDependencies).toMatchObject({
    typescript: expect.stringMatching(/^npm:@typescript\/typescript6/),
    "@typescript/native": "npm:typescript@^7.1.2",
  });
  expect(notes).toContain("the API that ts-jest uses");
});

test("a nested package that uses the root's compiler is upgraded, and one with its own compiler is not", async () => {
  const tsconfig = JSON.stringify({ compilerOptions: { lib: ["es5"], target: "es2017", baseUrl: "." } });
  const manifest = { devDependencies: { typescript: "^5.0.0" } };
  const createNestedPackage = (name, json) => ({
    [`${name}/package.json`]: JSON.stringify(json),
    [`${name}/tsconfig.json`]: tsconfig,
    [`${name}/a.ts`]: "export {};\n",
  });
  const files = await upgradeProject(
    {},
    { ...createNestedPackage("tests", {}), ...createNestedPackage("site", manifest) },
    manifest,
  );
  expect(files["tests/tsconfig.json"]).not.toContain("baseUrl");
  expect(files["tests/package.json"]).toBe("{}");
  expect(files["site/tsconfig.json"]).toBe(tsconfig);
});

test.each(["AMD", "System", "UMD"])("%s output is a blocker, and nothing is written", async (module) => {
  const { declined, manifest } = await upgradeProject({ module });
  expect(declined).toEqual([expect.stringContaining(`tsconfig.json:1 TypeScript 7 does not emit ${module} modules`)]);
  expect(manifest).toEqual({});
});

test.each([
  ["a class", { "src/main.ts": "\nexport class Box {}\n" }, {}, "src/main.ts:2"],
  ["a published package", {}, { name: "box", version: "1.0.0" }, "tsconfig.json:1"],
])("ES5 output with %s is a blocker", async (_, files, manifest, location) => {
  const { declined, options } = await upgradeProject({ target: "es5" }, files, manifest);
  expect(declined).toEqual([expect.stringContaining(`${location} TypeScript 7 does not emit ES5`)]);
  expect(options.target).toBe("es5");
});

test("--force writes the other changes, and lists the blockers", async () => {
  const root = createTestProject({ "main.ts": "export class Box {}\n" }, { compilerOptions: { target: "es5" } });
  expect((await migrateProject(root, [...args, "--force"])).declined).toHaveLength(1);
  expect(readFiles(root)["tsconfig.json"]).toContain("es2015");
});

test.each(["--module amd", "-t es5"])("tsc %s in a script is a blocker", async (flag) => {
  const { declined } = await upgradeProject({}, {}, { scripts: { old: `tsc ${flag}` } });
  expect(declined).toEqual([expect.stringContaining('TypeScript 7 rejects this flag of the script "old"')]);
});

test("`import * as` of a package without types still gives its function, and its object to patch", async () => {
  const result = await upgradeProject(
    { target: "es2017", module: "commonjs", moduleResolution: "node" },
    {
      "node_modules/ms/index.js": "module.exports = function () {};",
      "node_modules/net2/index.js": "exports.send = function () {};",
      "node_modules/plain/index.js": "exports.size = 1;",
      "src/main.ts": `import * as ms from "ms";
import * as net from "net2";
import * as plain from "plain";
(net as any).send = ms(plain.size);
`,
    },
  );
  expect(result.declined).toEqual([]);
  expect(result["src/main.ts"]).toMatch(/^import ms from .*\nimport net from .*\nimport \* as plain /);
});

test("scripts lose the flags that 7 rejects, and tools that need baseUrl are updated", async () => {
  const build = "tsc && tsc --moduleResolution node --downlevelIteration --outDir es";
  const { manifest } = await upgradeProject(
    {},
    {},
    { scripts: { build }, devDependencies: { "tsconfig-paths": "^3.9.0" } },
  );
  expect(manifest.scripts.build).toBe("tsc && tsc --moduleResolution bundler --outDir es");
  expect(manifest.devDependencies["tsconfig-paths"]).toBe("^4.2.0");
});

test.each([
  ["export const one = 1;\n", true],
  ["export const get = (box: { a: 1 }, key: string) => box[key];\n", false],
])("noImplicitAny is disabled only for an index error that was suppressed: %s", async (main, isOn) => {
  const given = { noImplicitAny: true, suppressImplicitAnyIndexErrors: true };
  const { options, notes } = await upgradeProject(given, { "src/main.ts": main });
  expect([options.noImplicitAny, notes.includes("noImplicitAny")]).toEqual([isOn, !isOn]);
});

test("an error that a package causes in the compiler's library is skipped", async () => {
  const { options } = await upgradeProject(
    { types: ["old"] },
    {
      "node_modules/@types/old/index.d.ts":
        "interface Boolean { [key: string]: 1 }\ninterface Symbol { [key: string]: unknown }\n",
    },
  );
  expect(options.skipLibCheck).toBe(true);
});

test("from a project in a subdirectory, the package's other tsconfig is written too", async () => {
  const root = createTestProject({
    "tsconfig.json": JSON.stringify({ compilerOptions: { target: "es5", lib: ["es5"] }, include: ["server"] }),
    "server/main.ts": "export const one = 1;\n",
    "client/tsconfig.json": JSON.stringify({ compilerOptions: { outFile: "app.js", lib: ["es5"] } }),
    "client/a.ts": "namespace A { export const n = 1; }\n",
  });
  expect((await migrateProject(root, [...args, "--project", "client"])).declined).toEqual([]);
  expect(readFiles(root)["tsconfig.json"]).toContain("es2015");
});

test("rejected flags are replaced in quoted commands, and in calls that emit nothing", async () => {
  const scripts = {
    check: 'concurrently "tsc --noEmit --downlevelIteration true --moduleresolution node" "echo done"',
  };
  const { manifest, declined } = await upgradeProject({ target: "es2017" }, {}, { scripts });
  expect(declined).toEqual([]);
  expect(manifest.scripts.check).toBe('concurrently "tsc --noEmit --moduleresolution bundler" "echo done"');
});

test("an import that importsNotUsedAsValues preserved is still evaluated", async () => {
  const files = await upgradeProject(
    { target: "es2017", module: "commonjs", importsNotUsedAsValues: "preserve" },
    {
      "src/a.ts": "export class A {}\n",
      "src/b.ts": "export class B {}\n",
      "src/c.ts": "export class C {}\n",
      "src/main.ts": `import { A } from "./a"; // Registers itself.
import type { B } from "./b";
import { C } from "./c";
export const value: A | B = new C();\n`,
    },
  );
  expect(files["src/main.ts"]).toContain(
    '// Registers itself.\nimport "./a";\nimport type { B } from "./b";\nimport { C } from "./c";\nexport',
  );
  expect(files.options).not.toHaveProperty("importsNotUsedAsValues");
});

test("a call with file arguments gets --ignoreConfig", async () => {
  const { manifest } = await upgradeProject({ target: "es2017" }, {}, { scripts: { tool: "tsc tools/generate.ts" } });
  expect(manifest.scripts.tool).toBe("tsc --ignoreConfig tools/generate.ts");
});

test("a build script outside the tsconfig keeps the compiler's API", async () => {
  const { manifest } = await upgradeProject({ target: "es2017" }, { "scripts/compile.js": 'require("typescript");\n' });
  expect(manifest.devDependencies.typescript).toContain("@typescript/typescript6");
});

test.each([
  ["for (const unit of text) size += unit.length;", 1],
  ["size = Math.max(...unknownList);", 1],
  ["for (const item of list) size += Math.max(item, ...list);", 0],
])("ES5 code with `%s` has %i blockers", async (statement, blockerCount) => {
  const source = `export function getSize(text: string, list: number[], unknownList: any) {
  let size = 0;
  ${statement}
  return size;
}
`;
  const options = { target: "es5", module: "commonjs", ignoreDeprecations: "6.0" };
  const { declined } = await upgradeProject(options, { "src/main.ts": source });
  expect(declined).toEqual(Array(blockerCount).fill(expect.stringMatching(/^src\/main\.ts:3 .*by index/)));
});

test.each(["typescript7", "node"])(
  "--to %s keeps the @types of a package that `paths` finds in node_modules",
  async (target) => {
    const compilerOptions = {
      target: "es2022",
      module: "commonjs",
      noImplicitAny: true,
      types: [],
      baseUrl: ".",
      paths: { "*": ["node_modules/*", "src/types/*"] },
    };
    const root = createTestProject({
      "package.json": JSON.stringify({ devDependencies: { typescript: "^5.9.3" } }),
      "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
      "node_modules/sizes/package.json": '{ "main": "index.js" }',
      "node_modules/sizes/index.js": "exports.size = 1;\n",
      "node_modules/@types/sizes/index.d.ts": "export const size: number;\n",
      "src/main.ts": 'import { size } from "sizes";\nexport const total = size + 1;\n',
    });
    expect((await migrateProject(root, ["--to", target])).declined).toEqual([]);
    expect(JSON.parse(readFiles(root)["tsconfig.json"]).compilerOptions.paths).toEqual({ "*": ["./src/types/*"] });
  },
);

test("a linter's tsconfig that extends a published ES5 build is no blocker", async () => {
  const options = { target: "es5", module: "commonjs", outDir: "lib", rootDir: "src", ignoreDeprecations: "6.0" };
  const files = { "tsconfig.eslint.json": '{ "extends": "./tsconfig.json", "exclude": [] }' };
  const { declined, manifest } = await upgradeProject(options, files, {
    name: "shop",
    version: "1.0.0",
    scripts: { build: "tsc" },
  });
  expect(declined).toEqual([]);
  expect(manifest.scripts.build).toContain("--target es5");
});
