// Repositories in which something other than the tsconfig loads or compiles a file.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { expectMigrated, migrateProject, createTestProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";

const GEO = "export namespace Geo {\n  export let count = 0;\n}\n";
/** A type-only namespace, which the migration moves to a new file by default. */
const GEO_TYPES = "export const id = 1;\nexport namespace Geo {\n  export type Point = 1;\n}\n";
const USES_GEO = 'import { Geo } from "./geo";\nGeo.count;\n';
const DEFAULTS = ["--rule", "no-default-export"];
const json = JSON.stringify;
const createTsconfig = (include, options) =>
  json({
    compilerOptions: { lib: ["es5", "es2015.promise"], types: [], module: "esnext", outDir: "dist", ...options },
    include,
  });

async function migrateFiles(files, args = [], prepare = () => {}) {
  const root = createTestProject({ "tsconfig.json": createTsconfig(["src"], { rootDir: "src" }), ...files });
  prepare(root);
  const { declined, notes } = await migrateProject(root, args);
  return { ...readFiles(root), declined, notes };
}

describe("a default export that the program imports", () => {
  const DEFAULT_EXPORT = "export default 1;\n";
  const sources = {
    "src/parts/home.ts": DEFAULT_EXPORT,
    "src/other.ts": "export default 2;\n",
    "src/main.ts": 'import home from "./parts/home";\nimport other from "./other";\nhome + other;\n',
  };

  test.each([
    ["src/load.ts", "export const load = (name: string) => import(`./parts/${name}.js`);"],
    ["src/load.ts", 'export const load = (name: string) => import("./parts/" + name).then((part) => part.default);'],
    ["src/load.ts", 'export const all = import.meta.glob(["./parts/*.ts", "!./other.ts"]);'],
    ["src/load.ts", 'export const all = import.meta.glob("/src/parts/**/*.ts");'],
    ["src/load.ts", 'export const all = require.context("./parts");'],
    ["src/load.ts", 'export const worker = new URL("./parts/home.js", import.meta.url);'],
    ["src/load.ts", 'autoload({ dir: join(__dirname, "parts") });'],
    ["src/load.ts", 'import home from "~/parts/home";'],
    ["src/home.test.ts", 'jest.mock("./parts/home", () => ({ default: 3 }));'],
    ["src/home.test.ts", 'vi.mock("@/parts/home", () => ({ default: 3 }));', { paths: { "@/*": ["./src/*"] } }],
    ["test/home.js", 'stub("own/parts/home", { default: 3 });', { paths: { "own/*": ["./src/*"] } }],
    ["test/home.js", 'jest.mock("home", () => ({ default: 3 }));', { paths: { home: ["./src/parts/home.ts"] } }],
    ["src/App.vue", "<script>const load = (name) => import(`@/parts/${name}.ts`);</script>"],
    ["src/Card.svelte", "<script>import home from '$lib/parts/home';</script>"],
    ["index.html", '<script type="module">import home from "/dist/parts/home.js";</script>'],
    ["bin/tool.js", 'require("../dist/parts/home.js").default;'],
    ["bin/tool.js", 'require(path.join(process.cwd(), "build", "cjs", "parts", "home"));'],
    ["ormconfig.json", '{ "entities": ["dist/parts/**/*{.ts,.js}"] }'],
    ["serverless.yml", "handler: dist/parts/home.default"],
    ["Dockerfile", "CMD serve /app/dist/parts/home.js"],
    ["compose.yml", "test: serve /srv/dist/parts/home"],
    ["src/parts/template.yaml", "Handler: home.default"],
    ["webpack.config.js", 'module.exports = { context: root, entry: "./parts/home" };'],
    ["jest.config.json", json({ moduleNameMapper: { "^.*/home$": "fake" } })],
    [".prettierrc.json", json({ plugins: ["./dist/parts/home.js"] })],
    ["src/routes.gen.ts", '/* @generated */ import home from "./parts/home";\nhome;'],
    ["run.sh", 'serve "$ROOT/dist/parts/home.js"'],
    ["jest.config.js", 'module.exports = { testEnvironment: "<rootDir>/src/parts/home.ts" };'],
    ["package.json", json({ exports: { "./parts/*": "./dist/parts/*.js" } })],
    ["package.json", json({ publishConfig: { main: "esm/parts/home.min.js" } })],
  ])("is blocked if %s contains %s", async (file, text, options = {}) => {
    const config = { "tsconfig.json": createTsconfig(["src"], { rootDir: "src", ...options }) };
    const files = await migrateFiles({ ...config, ...sources, [file]: text }, DEFAULTS);
    expect(files.declined).toEqual([expect.stringContaining(`because ${file}:1 refers to this file`)]);
    expect([files["src/parts/home.ts"], files["src/other.ts"]]).toEqual([DEFAULT_EXPORT, "export const other = 2;\n"]);
  });

  test.each([
    ["src/parts/home.native.ts", DEFAULT_EXPORT],
    ["src/parts/home.web.js", "module.exports = { default: 1 };"],
    ["src/parts/__mocks__/home.js", DEFAULT_EXPORT],
    ["src/native/home.ts", DEFAULT_EXPORT],
  ])("is blocked if %s may be loaded instead", async (file, text) => {
    const files = await migrateFiles({ ...sources, [file]: text }, DEFAULTS);
    expect(files.declined).toContainEqual(expect.stringContaining(`${file} may be loaded instead`));
    expect([files["src/parts/home.ts"], files[file]]).toEqual([DEFAULT_EXPORT, text]);
  });

  test.each([
    ["package.json", json({ files: ["dist/parts"], scripts: { lint: "eslint 'src/**/*.ts'", clean: "rm -r dist" } })],
    ["tailwind.config.js", 'module.exports = { content: ["./src/parts/**/*.ts"] };'],
    ["count.js", 'console.log(require("node:fs").readFileSync("src/parts/home.ts").includes("export"));'],
    ["src/App.vue", '<script>import { title } from "./parts/home";</script>'],
    ["src/api.ts", '// See ./parts/home.ts\nexport const url = (base: string) => [`${base}/parts`, "/parts"];'],
    ["src/parts/find.ts", `export const help = 'Files to search, such as "*.{ts,tsx}"';`],
    ["src/parts/Card.vue", "<p>{{ home.title }} in parts.</p>"],
    ["package.json", json({ dependencies: { "@kit/parts": "1" } })],
    ["src/parts/paths.test.ts", 'check("directory/..", "**/src/**/*.ts");'],
    ["src/config.test.ts", 'mkdir(join(scratch, "parts"));'],
    ["src/load.ts", "export const load = (name: string) => import(`./parts/${name}`).then(() => name);"],
    ["ci.yml", 'paths: ["src/parts/**"]'],
    ["deploy.sh", "# See src/parts/home.ts\ncp dist/parts/home.css public"],
    ["src/parts/home.css", "a { color: red }"],
    ["src/parts/home.stories.js", DEFAULT_EXPORT],
    ["dist/main.js", 'require("./parts/home");'],
  ])("is converted if %s contains only %s", async (file, text) => {
    expect((await migrateFiles({ ...sources, [file]: text }, DEFAULTS)).declined).toEqual([]);
  });

  test.each([[true], [false]])(
    "is converted regardless of references in ignored files, with Git: %s",
    async (hasGit) => {
      const files = { ...sources, ".gitignore": "cache/\n", "cache/old.js": 'require("../src/parts/home");' };
      const initializeGit = (cwd) => hasGit && execFileSync("git", ["init", "--quiet"], { cwd });
      expect((await migrateFiles(files, DEFAULTS, initializeGit)).declined).toEqual([]);
    },
  );

  test("is converted with a note if the documentation mentions it", async () => {
    const files = await migrateFiles(
      { ...sources, "README.md": '# Use\n\nimport home from "kit/parts/home";\n' },
      DEFAULTS,
    );
    expect([files.declined, files.notes]).toEqual([[], [expect.stringContaining("README.md:3")]]);
  });

  test.each([
    [{ name: "kit", version: "1.0.0" }, 2],
    [{ name: "kit", version: "1.0.0", private: true }, 0],
    [{ name: "kit", version: "1.0.0", exports: "./dist/main.js" }, 0],
  ])("is blocked in the package %j %i times, because its path is public", async (manifest, count) => {
    const { declined } = await migrateFiles({ ...sources, "package.json": json(manifest) }, DEFAULTS);
    expect(declined).toEqual(Array(count).fill(expect.stringContaining('no "exports" map')));
  });

  test.each([
    [{ exports: { "./*": { import: "./dist/esm/*.mjs" } } }, ["src/index.ts", "src/other.ts", "src/parts/home.ts"]],
    [{ main: "build/bundle.min.js" }, ["src/index.ts"]],
    [{ main: "dist/other.cjs", exports: { "./style": "./dist/style.css" } }, ["src/other.ts"]],
  ])("is blocked if %j publishes it: %j", async (manifest, entries) => {
    const index = { "src/index.ts": DEFAULT_EXPORT, "src/cli.ts": 'import index from "./index";\nindex;\n' };
    const { declined } = await migrateFiles({ ...sources, ...index, "package.json": json(manifest) }, DEFAULTS);
    expect(declined.map((line) => line.split(":")[0]).sort()).toEqual(entries);
  });
});

test.each([
  ["nothing", {}],
  ["only a test", { "src/page.test.ts": 'import page from "./page";\npage;\n' }],
  ["only a type", { "src/main.ts": 'import type page from "./page";\nexport type Page = typeof page;\n' }],
  ["only another export", { "src/main.ts": 'import { title } from "./page";\ntitle;\n' }],
])("a default export is blocked if %s is imported from its file", async (_, others) => {
  const page = "export const title = 1;\nexport default function page() {}\n";
  const files = await migrateFiles({ "src/page.ts": page, ...others }, DEFAULTS);
  expect([files["src/page.ts"], files.declined]).toEqual([page, [expect.stringContaining("something else may load")]]);
});

describe("another package of the repository", () => {
  async function migrateCorePackage(others) {
    const root = createTestProject({
      "package.json": json({ private: true }),
      "core/package.json": json({ name: "@kit/engine", private: true }),
      "core/tsconfig.json": createTsconfig(["src"], { rootDir: "src" }),
      "core/src/geo.ts": GEO,
      "core/src/main.ts": USES_GEO,
      "app/package.json": "{}",
      ...Object.fromEntries(Object.entries(others).map(([file, text]) => [`app/${file}`, text])),
    });
    execFileSync("git", ["init", "--quiet"], { cwd: root });
    await migrateProject(root, ["--project", "core"]);
    return readFiles(root)["core/src/geo.ts"];
  }

  test.each([
    [{ "run.sh": "cd ../core && node dist/geo.js" }],
    [{ "run.sh": "pnpm --filter @kit/engine exec node dist/geo.js" }],
    [{ "run.sh": "node ../$PACKAGE/dist/geo.js" }],
    [{ "run.js": 'require(path.join(require("./directories").engine, "dist", "geo.js"));' }],
    [{ "tasks.json": String.raw`{ "run": "..\/core\/dist\/geo.js" }` }],
    [{ "tasks.json": json({ run: "../**/geo.js" }) }],
    [{ "package.json": json({ dependencies: { motor: "file:../core" } }), "run.js": 'require("motor/dist/geo.js");' }],
    [{ "tsconfig.json": createTsconfig(["."], { baseUrl: "../core/src" }), "use.ts": USES_GEO.replace("./", "") }],
  ])("prevents a change to an export with %j", async (others) => {
    expect(await migrateCorePackage(others)).toContain("Geo");
  });

  test("does not prevent the change by referring to its own file of the same name", async () => {
    expect(await migrateCorePackage({ "run.sh": "node dist/geo.js" })).not.toContain("Geo");
  });
});

describe("a namespace whose export must not change", () => {
  const sources = { "src/geo.ts": GEO, "src/main.ts": USES_GEO };
  const PRESERVED_EXPORT = expect.stringMatching(/^export (const Geo =|\* as Geo from)/m);

  test.each([
    ["tool.js", 'const { Geo } = require("./dist/geo");\nGeo.count;'],
    ["src/App.vue", "<template>{{ Geo.count }}</template>"],
    ["src/auto.ts", "export const count = Geo.count;"],
    ["src/geo.android.ts", "export const Geo = { count: 1 };"],
  ])("keeps its name for %s", async (file, text) => {
    const files = await migrateFiles({ ...sources, [file]: text });
    expect([files["src/geo.ts"], files["src/main.ts"], files.declined]).toEqual([PRESERVED_EXPORT, USES_GEO, []]);
  });

  test.each([
    ["by a relative path", "../a/src/geo"],
    ["by the package name and output directory", "@org/a/dist/geo"],
    ["through a wildcard export", "@org/a/geo"],
  ])("keeps its name for a sibling package that imports it %s", async (_, specifier) => {
    const files = await migrateFiles(
      {
        "a/package.json": json({ name: "@org/a", private: true, exports: { "./*": "./dist/*.js" } }),
        "a/tsconfig.json": createTsconfig(["src"], { rootDir: "src" }),
        "a/src/geo.ts": GEO,
        "a/src/main.ts": USES_GEO,
        "b/main.ts": USES_GEO.replace("./geo", specifier),
      },
      ["--project", "a"],
    );
    expect(files["a/src/geo.ts"]).toEqual(PRESERVED_EXPORT);
  });

  test.each([
    ["a glob would load a new file", { "src/main.ts": 'export const all = import.meta.glob("./parts/*");' }],
    [
      "its directory contains routes",
      {
        "src/parts/about.ts": "export default 1;",
        "src/index.ts": 'export * from "./parts/geo";',
        "run.sh": "node dist/parts/geo.js",
      },
    ],
    [
      "its file has a directive",
      { "src/parts/geo.ts": `"use server";\n${GEO_TYPES}`, "src/main.ts": USES_GEO.replace("./", "./parts/") },
    ],
    [
      "its package publishes single files",
      {
        "package.json": json({ files: ["dist/parts/geo.js", "dist/parts/geo.d.ts"] }),
        "src/parts/main.ts": USES_GEO,
        "run.sh": "node dist/parts/geo.js",
      },
    ],
  ])("is not moved to a new file if %s", async (_, others) => {
    const files = await migrateFiles({ "src/parts/geo.ts": GEO_TYPES, ...others });
    expect(files["src/parts/geo.ts"]).toContain(GEO_TYPES);
    expect(Object.keys(files)).not.toContain("src/parts/geo-types.ts");
  });

  test("includes the `JSX` namespace of a JSX runtime", async () => {
    const files = await migrateFiles({
      "tsconfig.json": createTsconfig(["src"], {
        rootDir: "src",
        jsx: "react-jsx",
        jsxImportSource: "ui",
        paths: { "ui/*": ["./src/*"] },
      }),
      "src/geo.ts": GEO,
      "src/jsx-runtime.ts":
        "export namespace JSX {\n  export interface IntrinsicElements { b: {} }\n}\nexport const jsx = 1;\n",
      "src/main.tsx": 'import { jsx } from "./jsx-runtime";\nexport const view = [jsx, <b />];\n',
    });
    expect([files["src/jsx-runtime.ts"], files.declined]).toEqual([
      expect.stringContaining("export namespace JSX"),
      [],
    ]);
  });
});

describe("a file outside the tsconfig that imports through a barrel", () => {
  const sources = { "src/geo.ts": GEO, "src/index.ts": 'export * from "./geo";\n' };

  test("can still assign to a member", async () => {
    const files = await migrateFiles({ ...sources, "test/a.ts": 'import { Geo } from "../src";\nGeo.count = 2;\n' });
    expect(files["src/geo.ts"]).toContain("export const Geo = {");
  });

  test.each([
    ["Geo.count++", "export const Geo = {"],
    ["Object.keys(Geo)", "export const Geo = {"],
    ["show(Geo.count === 1)", "export let count"],
  ])("is scanned for uses if the compiler cannot parse it: %s", async (use, result) => {
    const files = await migrateFiles({
      ...sources,
      "App.vue": `<script>import { Geo, show } from "./src"; ${use}</script>`,
    });
    expect(files["src/geo.ts"]).toContain(result);
  });
});

test("require() in JavaScript is updated", async () => {
  const files = await migrateFiles({
    "tsconfig.json": createTsconfig(["src"], { allowJs: true, module: "commonjs", noEmit: true }),
    "src/geo.ts": GEO,
    "src/a.js": 'const { Geo } = require("./geo");\nGeo.count;\n',
  });
  expect(files["src/a.js"]).toBe('const Geo = require("./geo");\nGeo.count;\n');
});

describe("the final type check", () => {
  test("runs despite noCheck", async () => {
    // After unwrapping, `mode` is narrowed to "a", so the comparison is a compiler error.
    const main =
      'namespace Private {\n  export let mode: "a" | "b" = "b";\n  mode = "a";\n}\nexport const isB = Private.mode === "b";\n';
    const files = await migrateFiles({
      "src/main.ts": main,
      "tsconfig.json": createTsconfig(["src"], { noCheck: true, noEmit: true }),
    });
    expect(files["src/main.ts"]).toContain('Private.mode === "b"');
  });

  test("covers another tsconfig that compiles the file", async () => {
    const source =
      "namespace Geo {\n  export const read = 0;\n  export const unread = 0;\n}\nexport const read2 = Geo.read;\n";
    const strict = createTsconfig(["src"], { noUnusedLocals: true, noEmit: true });
    expect((await migrateFiles({ "src/geo.ts": source }))["src/geo.ts"]).toContain("read2 = geoRead;");
    expect((await migrateFiles({ "src/geo.ts": source, "tsconfig.lint.json": strict }))["src/geo.ts"]).toContain(
      "read2 = Geo.read;",
    );
  });
});

describe("an object that escapes", () => {
  const createMainSource = (more) =>
    `import { Clock } from "./clock";\nconst stub = (target: any, key: string) => (target[key] = () => "stub");\n${more}\nconsole.log(Clock.show(), Clock.first);\n`;
  const CLOCK = `export namespace Clock {
  export const now = () => "now";
  export function zone() { return "zone"; }
  export const first = now();
  export const show = () => [now(), Clock.zone(), zone()].join();
}
`;

  test("is still accessed wherever the namespace's own code accessed it", async () => {
    const files = await expectMigrated({
      "clock.ts": CLOCK,
      "main.ts": createMainSource('stub(Clock, "now");\nstub(Clock, "zone");'),
    });
    expect(files["clock.ts"]).toContain("show = () => [Clock.now(), Clock.zone(), zone()]");
  });

  test("through `export =` is the value of a default import", async () => {
    await expectMigrated({
      "clock.ts": `${CLOCK.replace("export ", "")}export = Clock;\n`,
      "main.ts": 'import clock from "./clock";\nconsole.log(clock.show());\n',
    });
  });
});

test.each([
  ["a symlinked directory", (root) => fs.symlinkSync("one", path.join(root, "src/two"))],
  [
    "a hard link",
    (root) => (
      fs.mkdirSync(path.join(root, "src/two")),
      fs.linkSync(path.join(root, "src/one/geo.ts"), path.join(root, "src/two/geo.ts"))
    ),
  ],
])("a file with two paths through %s is treated as one file", async (_, link) => {
  const createImporter = (directory) => USES_GEO.replace("./", `./${directory}/`);
  const files = await migrateFiles(
    { "src/one/geo.ts": GEO, "src/a.ts": createImporter("one"), "src/b.ts": createImporter("two") },
    [],
    (root) => {
      link(root);
      // This symlink lets the assertions read the file through its second path.
      fs.symlinkSync("two/geo.ts", path.join(root, "src/seen.txt"));
    },
  );
  expect([files["src/one/geo.ts"], files["src/seen.txt"]]).toEqual(Array(2).fill("export let count = 0;\n"));
  expect([files["src/a.ts"], files["src/b.ts"]]).toEqual(Array(2).fill(expect.stringMatching(/^import \* as Geo/)));
});

test("a read-only file is not written", async () => {
  const makeReadOnly = (root) => fs.chmodSync(path.join(root, "src/geo.ts"), 0o444);
  const files = await migrateFiles({ "src/geo.ts": GEO, "src/main.ts": USES_GEO }, [], makeReadOnly);
  expect([files["src/geo.ts"], files.declined]).toEqual([GEO, [expect.stringContaining("read-only")]]);
});

test("no new file gets a name that Windows reserves", async () => {
  const files = await migrateFiles({ "src/index.ts": GEO_TYPES.replace("Geo", "Aux") });
  expect(files["src/index.ts"]).toContain('export type * as Aux from "./aux-types";\n');
});

test.each([
  ["the parser", `${"[".repeat(20_000)}${"]".repeat(20_000)}`],
  ["the checker", `[0]${".map(String)".repeat(5000)}`],
])("code that is nested too deeply for %s is reported with its file name", async (_, value) => {
  const files = { "src/geo.ts": GEO, "src/main.ts": USES_GEO, "src/deep.ts": `export const deep = ${value};\n` };
  await expect(migrateFiles(files)).rejects.toThrow("src/deep.ts is nested more than 1000 levels deep");
});

test("a namespace of a published package without an exports map becomes an object", async () => {
  const manifest = json({ name: "kit", version: "1.0.0", main: "dist/main.js" });
  const files = await migrateFiles({ "src/geo.ts": GEO, "src/main.ts": USES_GEO, "package.json": manifest });
  expect(files["src/geo.ts"]).toContain("export const Geo = {");
  expect([files["src/main.ts"], files.notes]).toEqual([USES_GEO, []]);
});

test.each([
  ["src/frozen.ts", "export const Geo = { count: 1 };\n"],
  ["tools/frozen.cjs", "exports.Geo = { count: 1 };\n"],
])("an export is preserved if an alias may replace its file with %s", async (replacement, text) => {
  const files = await migrateFiles({
    "tsconfig.json": createTsconfig(["src"], { rootDir: "src", paths: { location: ["./src/geo.ts"] } }),
    "build.config.mjs": `export default { alias: { location: "./${replacement}" } };\n`,
    "src/geo.ts": GEO,
    "src/main.ts": USES_GEO.replace("./geo", "location"),
    [replacement]: text,
  });
  expect(files["src/geo.ts"]).toContain("export const Geo = {");
});

test("a namespace stays assignable for markup that imports it through a barrel", async () => {
  const files = await migrateFiles({
    "src/geo.ts": GEO,
    "src/barrel.ts": 'export { Geo } from "./geo";\n',
    "src/main.ts": USES_GEO.replace("./geo", "./barrel"),
    "src/App.vue":
      '<script setup>\nimport { Geo } from "./barrel";\n</script>\n<template><a @click="Geo.count++" /></template>\n',
  });
  expect(files["src/geo.ts"]).toContain("export const Geo = {");
});
