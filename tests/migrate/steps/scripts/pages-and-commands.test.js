// Pages, other bundles and other build tools either keep their behaviour after a script migration, or block it.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { expectSameApplication, createBundleTsconfig } from "../../../support/application.js";
import { runBuild } from "../../../support/bundle.js";
import { migrateProject, createTestProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";

const PER_FILE = { outFile: undefined, outDir: "out" };
const createTags = (...names) => names.map((name) => `<script src="out/${name}.js"></script>\n`).join("");
const createLogger = (name) => `namespace App { console.log("${name}"); }\n`;
const createManifest = (scripts) => JSON.stringify({ scripts });
const getSources = (html) => [...html.matchAll(/src="(.*?)"/g)].map(([, url]) => url);
const APP = { "tsconfig.json": createBundleTsconfig(), "src/a.ts": createLogger("a") };
const PAGED_APP = {
  "tsconfig.json": createBundleTsconfig(PER_FILE),
  "src/a.ts": createLogger("a"),
  "src/b.ts": createLogger("b"),
};

async function migrateWithoutBlockers(files) {
  const root = createTestProject(files);
  expect((await migrateProject(root)).declined).toEqual([]);
  return { ...readFiles(root), root };
}

describe("pages", () => {
  test.each([
    ["after code that precedes all side effects", "namespace Lib { export function run() {} }\n", createLogger("b"), 1],
    ["before code that follows all side effects", createLogger("a"), "namespace Lib { export function run() {} }\n", 0],
  ])("the bundle loads %s", async (_, first, second, expectedIndex) => {
    const files = await expectSameApplication(
      {
        "src/a.ts": first,
        "src/b.ts": second,
        "vendor.js": "console.log('vendor');",
        "index.html": `${createTags("a")}<script src="vendor.js"></script>\n${createTags("b")}`,
      },
      { options: PER_FILE, page: (all) => getSources(all["index.html"]) },
    );
    expect(getSources(files["index.html"]).indexOf("out/bundle.js")).toBe(expectedIndex);
  });

  test.each(["tsconfig.json", "tsconfig.release.json"])("a page keeps its own order, from %s", async (start) => {
    const files = await expectSameApplication(
      {
        ...PAGED_APP,
        "tsconfig.release.json": createBundleTsconfig({ outFile: "out/release.js" }),
        "debug.html": createTags("b", "a"),
      },
      {
        others: ["tsconfig.release.json"],
        args: ["--project", start],
        page: (all) => ["out/release.js", ...getSources(all["debug.html"])],
      },
    );
    expect(files["debug.html"]).toBe(createTags("debug.bundle"));
  });

  test("a page of tests gets a bundle of its own", async () => {
    const files = await expectSameApplication(
      {
        "src/a.ts": "namespace App { export const count = 1; }\n",
        "spec/a.spec.ts": "console.log(App.count);\n",
        "tsconfig.spec.json": createBundleTsconfig({ ...PER_FILE, rootDir: "." }, { include: ["src", "spec"] }),
        "runner.html": createTags("src/a", "spec/a.spec"),
      },
      { others: ["tsconfig.spec.json"], page: (all) => getSources(all["runner.html"]) },
    );
    expect(getSources(files["runner.html"])).toHaveLength(1);
  });

  test("a tag in a comment or in a string is not a tag", async () => {
    const inert = `<!-- ${createTags("b")} -->\n<textarea>${createTags("b")}</textarea>\n`;
    const files = await migrateWithoutBlockers({ ...PAGED_APP, "index.html": inert + createTags("a", "b") });
    expect(files["index.html"]).toBe(inert + createTags("bundle"));
  });
});

test("a second bundle keeps its own order", async () => {
  await expectSameApplication(
    {
      "src/a.ts": createLogger("a"),
      "src/b.ts": createLogger("b"),
      "tsconfig.other.json": createBundleTsconfig(
        { outFile: "out/other.js" },
        { files: ["src/host.d.ts", "src/b.ts", "src/a.ts"] },
      ),
    },
    { others: ["tsconfig.other.json"], page: ["out/app.js", "out/other.js"] },
  );
});

test("a deleted file is removed from an inherited files list", async () => {
  await expectSameApplication({
    "config/base.json": JSON.stringify({ files: ["../src/host.d.ts", "../src/all.ts", "../src/a.ts"] }),
    "tsconfig.json": createBundleTsconfig({}, { extends: "./config/base.json" }),
    "src/all.ts": '/// <reference path="a.ts" />\n',
    "src/a.ts": createLogger("a"),
  });
});

describe("commands that ran tsc", () => {
  test.each([
    [".github/workflows/ci.yml", "jobs:\n  ci:\n    steps:\n      - run: npx tsc -p . && cp a b\n", "npx tsc -p ."],
    ["scripts/release.sh", "tsc\ncp style.css out/\n", "tsc"],
    [
      "jakefile.js",
      "exec('node ./node_modules/typescript/lib/tsc');\nprocess.chdir('tests');\nexec('node ../node_modules/typescript/lib/tsc');\n",
      "node ./node_modules/typescript/lib/tsc",
    ],
    ["scripts/build.js", "execSync('tsc', { cwd: '.' });\nexecSync('tsc', { cwd: 'tools' });\n", "tsc"],
    ["Makefile", "all:\n\tnode_modules/.bin/tsc\n", "node_modules/.bin/tsc"],
    ["gulpfile.js", "execSync('tsc -p tsconfig.json');\ncopyAssets();\n", "tsc -p tsconfig.json"],
  ])("%s runs Rollup", async (file, text, command) => {
    const files = await migrateWithoutBlockers({ ...APP, [file]: text });
    expect(files[file]).toBe(text.replace(command, "npx rollup -c"));
  });

  test("a build script keeps its task runner", async () => {
    const files = await migrateWithoutBlockers({
      ...APP,
      "package.json": createManifest({ build: "gulp" }),
      "gulpfile.js": 'gulp.task("tsc", () => execSync("tsc"));\n',
    });
    expect(JSON.parse(files["package.json"]).scripts.build).toBe("gulp");
    expect(files["gulpfile.js"]).toBe('gulp.task("tsc", () => execSync("npx rollup -c"));\n');
  });

  test("each script keeps its output path, comments and source map", async () => {
    const files = await migrateWithoutBlockers({
      ...APP,
      "src/a.ts": "namespace App { export const name = 1; }\n",
      "src/b.ts": "namespace App {\n  // marker\n  export const count = 1;\n}\n",
      "package.json": createManifest({
        build: "tsc --removeComments",
        debug: "tsc --sourceMap --outFile out/debug.js",
      }),
    });
    const { scripts } = JSON.parse(files["package.json"]);
    const env = { ...process.env, PATH: path.resolve("node_modules/.bin") + path.delimiter + process.env.PATH };
    for (const command of [scripts.build, scripts.debug]) execSync(command, { cwd: files.root, env, stdio: "pipe" });
    const readOutput = (name) => fs.readFileSync(path.join(files.root, "out", name), "utf8");
    expect(readOutput("app.js")).not.toContain("marker");
    expect(readOutput("debug.js")).toContain("marker");
    expect(JSON.parse(readOutput("debug.js.map")).sources).toContain("../src/b.ts");
  });

  test.each([
    ["gulpfile.js", 'const ts = require("gulp-typescript");\nts.createProject("tools/tsconfig.json");\n'],
    ["build.js", 'console.log("tsc finished");\n'],
    ["check.sh", "tsc --noEmit\necho tsc\n"],
  ])("%s stays if it does not build the scripts", async (file, text) => {
    expect((await migrateWithoutBlockers({ ...APP, [file]: text }))[file]).toBe(text);
  });
});

describe("blockers", () => {
  const ORDERED_APP = {
    ...PAGED_APP,
    "tsconfig.json": createBundleTsconfig(PER_FILE, { files: ["src/a.ts", "src/b.ts"] }),
  };
  const createSplitPage = (code) => `${createTags("a")}${code}\n${createTags("b")}`;

  test.each(
    Object.entries({
      "inline code between side effects": [
        { ...PAGED_APP, "index.html": createSplitPage("<script>start()</script>") },
        /index.html:3 .*runs between/,
      ],
      "inline code that calls an earlier script": [
        {
          ...PAGED_APP,
          "src/a.ts": "namespace Lib { export function run() {} }\n",
          "index.html": createSplitPage("<script>Lib.run()</script>"),
        },
        /index.html:3 .*runs between/,
      ],
      "a library that a later script reads while it loads": [
        {
          ...PAGED_APP,
          "src/b.ts": "declare const Widget: any;\nnamespace Lib { export class Button extends Widget {} }\n",
          "index.html": createSplitPage('<script src="https://example.com/widget.js"></script>'),
        },
        /index.html:3 .*runs between/,
      ],
      "a deferred script": [
        { ...PAGED_APP, "index.html": `<script defer src="out/a.js"></script>\n${createTags("b")}` },
        /index.html:2 .*attributes/,
      ],
      "a script that is loaded twice": [{ ...PAGED_APP, "index.html": createTags("a", "b", "a") }, /src\/a.ts twice/],
      "an import of a script that the page did not load": [
        {
          ...PAGED_APP,
          "src/a.ts": "namespace App { export function run() { console.log('run'); } console.log('a'); }\n",
          "src/b.ts": "namespace App { export function onClick() { run(); } }\n",
          "all.html": createTags("a", "b"),
          "small.html": createTags("b"),
        },
        /small.html:1 .*import src\/a.ts/,
      ],
      "side effects in an unknown order": [PAGED_APP, /src\/b.ts:1 .*under `files`/],
      "AMD modules in the outFile": [
        {
          ...APP,
          "tsconfig.json": createBundleTsconfig({ module: "amd" }),
          "src/report.ts": "export const title = 1;\n",
        },
        /src\/report.ts for a module loader/,
      ],
      "a flag that Rollup cannot pass on": [
        { ...APP, "package.json": createManifest({ build: "tsc", legacy: "tsc --target es5" }) },
        /package.json:1 .*--target/,
      ],
      "tsc with file arguments": [
        { ...APP, "build.sh": "\ntsc --outFile app.js src/*.ts\n" },
        /build.sh:2 .*given scripts/,
      ],
      "a step that concatenates outputs": [
        { ...ORDERED_APP, "package.json": createManifest({ build: "tsc && cat out/a.js out/b.js > app.js" }) },
        /output of single scripts/,
      ],
      "a Gruntfile that concatenates outputs": [
        { ...ORDERED_APP, "Gruntfile.js": 'grunt.initConfig({ concat: { src: ["out/a.js", "out/b.js"] } });\n' },
        /Gruntfile.js:1 .*output of single scripts/,
      ],
      "gulp-typescript": [
        { ...APP, "gulpfile.js": 'const ts = require("gulp-typescript");\nts.createProject("tsconfig.json");\n' },
        /gulpfile.js:2 .*npx rollup -c/,
      ],
      "a computed tsc command": [
        { ...APP, "scripts/types.js": 'exec("tsc -d lib.d.ts " + file);\n' },
        /scripts\/types.js:1 .*npx rollup -c/,
      ],
      "a tsc command in a computed directory": [
        { ...APP, "build.js": 'execSync("tsc", { cwd: directory });\n' },
        /build.js:1 .*npx rollup -c/,
      ],
      "a main field that names the output of one script": [
        { ...ORDERED_APP, "package.json": JSON.stringify({ main: "out/a.js" }) },
        /package.json:1 .*output of single scripts/,
      ],
      "code that does not compile to the default target": [
        {
          "tsconfig.json": createBundleTsconfig({ target: undefined, ignoreDeprecations: undefined, lib: ["es2020"] }),
          "src/a.ts": "namespace App { export const count = 1n; }\n",
        },
        /tsconfig.json:1 .*sets no target/,
      ],
      Karma: [{ ...APP, "karma.conf.js": 'config.set({ files: ["src/**/*.ts"] });\n' }, /karma.conf.js:1 .*Karma/],
      "strict mode": [
        {
          ...APP,
          "tsconfig.json": createBundleTsconfig({ alwaysStrict: false }),
          "src/b.ts": "function count() { return arguments.callee; }\n",
        },
        /src\/b.ts:1 /,
      ],
    }),
  )("%s blocks the migration, and --force writes the rest", async (_, [files, expected]) => {
    const root = createTestProject(files);
    const before = readFiles(root);
    expect((await migrateProject(root)).declined).toEqual([expect.stringMatching(expected)]);
    expect(readFiles(root)).toEqual(before);

    const { declined, build, notes } = await migrateProject(root, ["--force"]);
    expect(declined).toEqual([expect.stringMatching(new RegExp(expected.source.replace(/:\d/, ":\\d+")))]);
    expect(notes.join()).not.toContain("no effect");
    await runBuild(root, build);
    expect(fs.readdirSync(path.join(root, "out"))).not.toEqual([]);
  });
});
