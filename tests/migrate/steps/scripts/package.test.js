// Tests the changes of a script migration outside the sources: the bundler's config, package.json and other builds.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { expectSameApplication, createBundleTsconfig } from "../../../support/application.js";
import { runBuild, runTsc } from "../../../support/bundle.js";
import { migrateProject, createTestProject } from "../../../support/migrate.js";
import { readFiles, writeFiles } from "../../../support/project.js";

const APP = { "tsconfig.json": createBundleTsconfig(), "src/a.ts": "namespace App { export const one = 1; }\n" };

async function migrateApplication(files) {
  const root = createTestProject({ ...APP, ...files });
  const { declined, notes, build } = await migrateProject(root);
  expect(declined).toEqual([]);
  return { ...readFiles(root), root, build, notes: notes.join("\n") };
}

test.each([
  ["3.0.1", [expect.stringMatching(/^editor\/package\.json:1 .*reads out\/app\.d\.ts/)]],
  ["^3.7.0", []],
])("a package that reads the bundle's declarations with TypeScript %s", async (typescript, expected) => {
  const root = createTestProject({
    ...APP,
    "tsconfig.json": createBundleTsconfig({ declaration: true }),
    "editor/package.json": JSON.stringify({ devDependencies: { typescript } }),
    "editor/tsconfig.json": JSON.stringify({ files: ["main.ts"] }),
    "editor/main.ts": '/// <reference path="../out/app.d.ts" />\nexport const size = App.one;\n',
  });
  expect((await migrateProject(root)).declined).toEqual(expected);
});

describe("package.json", () => {
  const watch = "rollup -c --watch";

  test.each([
    ["^4.0.0 || ^5.0.0", "^5.2.1"],
    ["^3.0.0 || ^4.0.0", "^4.71.1"],
    ["^2.0.0", "^4.71.1"],
  ])("with an installed plugin whose peer range for Rollup is %s, gets Rollup %s", async (peerRange, expectedRange) => {
    const result = await migrateApplication({
      "package.json": JSON.stringify({ devDependencies: { "rollup-plugin-sample": "^1.0.0" } }),
      "node_modules/rollup-plugin-sample/package.json": JSON.stringify({
        name: "rollup-plugin-sample",
        version: "1.0.0",
        peerDependencies: { rollup: peerRange },
      }),
    });
    expect(JSON.parse(result["package.json"]).devDependencies.rollup).toBe(expectedRange);
  });

  test.each([
    [{}, { build: "rollup -c", watch }],
    [
      { build: "tsc & uglifyjs out/app.js", dev: "tsc -w", check: "tsc --noEmit" },
      { build: "rollup -c && uglifyjs out/app.js", dev: watch, check: "tsc --noEmit" },
    ],
    [
      { build: "npm run js && npm run css", js: "npx tsc -p .", watch: "sass --watch" },
      { build: "npm run js && npm run css", js: "rollup -c", watch: "sass --watch", "watch:bundle": watch },
    ],
    [{ build: "tsc && tsc -p tsconfig.json" }, { build: "rollup -c", watch }],
    [{ start: 'concurrently "tsc -w" serve' }, { start: `concurrently "${watch}" serve`, build: "rollup -c" }],
    [{ build: "echo 'a && tsc && b'" }, { build: "rollup -c && echo 'a && tsc && b'", watch }],
  ])("updates the scripts %j to build the bundle", async (scripts, expected) => {
    const files = await migrateApplication({
      "package.json": JSON.stringify({ scripts }),
    });
    const manifest = JSON.parse(files["package.json"]);
    expect(manifest.scripts).toEqual(expected);
    expect(Object.keys(manifest.devDependencies)).toEqual(["rollup", "typescript"]);
    expect(files[".gitignore"]).toContain(".tsc*/\n");
  });

  test("moves the compiler's flags to the tsconfig", async () => {
    const files = await migrateApplication({
      "package.json": JSON.stringify({ scripts: { build: "tsc --removeComments" } }),
    });
    expect(JSON.parse(files["tsconfig.json"]).compilerOptions.removeComments).toBe(true);
  });
});

describe("the build", () => {
  test("fails on a compiler error, and still writes the bundle", async () => {
    const { root, build, notes } = await migrateApplication({
      "src/b.ts": 'namespace App { export const n: number = "x"; }\n',
    });
    expect(notes).toContain("1 type error that existed before");
    expect(await runBuild(root, build)).toEqual([expect.stringContaining("TS2322")]);
    expect(fs.existsSync(path.join(root, "out/app.js"))).toBe(true);
  });

  test.each(["sourceMap", "inlineSourceMap"])("maps to the sources with %s", async (option) => {
    const { root, build } = await migrateApplication({ "tsconfig.json": createBundleTsconfig({ [option]: true }) });
    await runBuild(root, build);
    const readFile = (file) => fs.readFileSync(path.join(root, file), "utf8");
    const map =
      option === "sourceMap" ? readFile("out/app.js.map") : atob(/base64,(.*)/.exec(readFile("out/app.js"))[1]);
    expect(JSON.parse(map).sources).toContain("../src/a.ts");
  });

  test("writes a declaration file that can be shipped alone", async () => {
    const { root, build } = await migrateApplication({ "tsconfig.json": createBundleTsconfig({ declaration: true }) });
    await runBuild(root, build);
    const user = createTestProject({
      "tsconfig.json": createBundleTsconfig(),
      "src/use.ts": "const n: string = App.one;\n",
    });
    writeFiles(user, { "src/app.d.ts": fs.readFileSync(path.join(root, "out/app.d.ts"), "utf8") });
    expect(runTsc(user, "--noEmit")).toEqual([expect.stringMatching(/^use.ts TS2322/)]);
  });

  test("no longer sets ignoreDeprecations", async () => {
    expect((await migrateApplication({}))["tsconfig.json"]).not.toContain("ignoreDeprecations");
  });

  test("keeps a target that only a newer compiler supports", async () => {
    const files = await migrateApplication({ "tsconfig.json": createBundleTsconfig({ target: "es2099" }) });
    expect(JSON.parse(files["tsconfig.json"]).compilerOptions.target).toBe("es2099");
  });
});

describe("the bundle", () => {
  test("extends a namespace that a host has created, and needs no globalThis", async () => {
    await expectSameApplication(
      {
        "host.txt": "var self = this, Shop = { Cart: { old: 1 } }, first = Shop; delete this.globalThis;",
        "src/a.ts": "namespace Shop.Cart { export const items = 3; }\n",
        "last.txt": "console.log(first === Shop, Object.keys(Shop.Cart));",
      },
      { options: { target: "es5" }, page: ["host.txt", "out/app.js", "last.txt"] },
    );
  });

  test("calls a test's spy", async () => {
    await expectSameApplication(
      {
        "src/a.ts": "namespace App { export function real() { return 1; } export const run = () => App.real(); }\n",
        "spec.js": 'const spyOn = (on, key) => (on[key] = () => 2);\nspyOn(App, "real");\nconsole.log(App.run());',
      },
      { page: ["out/app.js", "spec.js"] },
    );
  });

  test("uses a script's own __extends", async () => {
    await expectSameApplication(
      {
        "src/a.ts": "var __extends: any = function (child: any, parent: any) { child.parent = parent; };\n",
        "src/b.ts": "namespace App { class A {} class B extends A {} console.log((B as any).parent === A); }\n",
      },
      { options: { target: "es5" } },
    );
  });

  test("keeps no globals for a title, prose or its own minified copy", async () => {
    const files = await migrateApplication({
      "src/b.ts": "namespace App { export function two() { return one + 1; } }\n",
      "docs/App.html": "<title>App.one = 1</title>\n<p>Set App.one = 2.</p>\n",
      "lib/app.min.js": "var App;!function(n){n.one=1,n.two=function(){return n.one+1}}(App||(App={}));",
    });
    expect(files).not.toHaveProperty(["src/namespace-objects.ts"]);
  });
});
