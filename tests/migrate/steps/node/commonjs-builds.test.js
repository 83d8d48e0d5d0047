// Tests that `--to node` keeps a build CommonJS if other packages load it so.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { createTestProject, expectNoChange, migrateProject } from "../../../support/migrate.js";
import {
  createLibraryFiles,
  createProject,
  DUAL_FILES,
  encodeFiles,
  evaluateExpression,
  migrateFiles,
  OPTIONS,
  readHeading,
  readManifest,
  readText,
  runCommand,
  runScript,
  PACKAGES,
  SCRIPT,
  TSC,
  WORKSPACE_MANIFEST,
} from "./library-support.js";
import { createCommonJsPackage, NODE_TYPES, runNode, TO_NODE } from "./support.js";

/** Asserts that `expression` has the value `expected` with the build, before and after the migration. */
async function expectSameBuild(files, expression, expected) {
  const root = createProject(files);
  runScript(root, "build");
  expect(evaluateExpression(root, expression), "before").toBe(expected);
  fs.rmSync(path.join(root, "lib"), { recursive: true });
  expect((await migrateProject(root, TO_NODE)).declined).toEqual([]);
  runScript(root, "build");
  expect(evaluateExpression(root, expression), "after").toBe(expected);
  await expectNoChange(root, TO_NODE);
  return root;
}

test("a library's users keep its default import, its deep files and its assignable exports", async () => {
  const expression = `Promise.all([import("./lib/index.js"), import("./lib/title.js")]).then(([index, title]) => {
    const { heading } = index.default;
    require("./").heading = "stub";
    return [heading, title.default.default, index.default.heading].join();
  })`;
  const root = await expectSameBuild(createLibraryFiles(), expression, "Shop!,Shop,stub");
  expect(readManifest(root).scripts).toEqual({ build: `tsc && node ${SCRIPT} tsconfig.json` });
  expect(readText(root, SCRIPT)).not.toContain("createTransformer");
  expect(runNode(root, "-p", 'require("./src/index.ts").heading')).toBe("Shop!");

  // A later bare tsc writes ES modules, which still load.
  execFileSync(process.execPath, [TSC], { cwd: root });
  expect(runNode(root, "--no-warnings", "-p", 'require("./").heading')).toBe("Shop!");
});

test("the variables of CommonJS, JSON and packages have the same values in the build", async () => {
  const marker = 'Object.defineProperty(exports, "__esModule", { value: true });';
  const files = {
    ...createLibraryFiles({}, { ...NODE_TYPES, resolveJsonModule: true }),
    ...createCommonJsPackage("marked", `${marker}\nexports.default = () => 1;`, "export default function one(): 1;"),
    ...createCommonJsPackage("plain", "module.exports = () => 2;", "declare function two(): 2;\nexport = two;"),
    "src/data.json": { size: 3 },
    "src/index.ts": `import { createRequire as createLoader } from "node:module";
import path from "node:path";
import one from "marked";
import two from "plain";
import data from "./data.json";
function loadVersion() {
  const require = createLoader(path.resolve("package.json"));
  return require("./package.json").version;
}
export const values = [one(), two(), data.size, path.basename(__dirname), require.main === module];
export const versions = [require("../package.json").version, loadVersion()];
export const loadTitle = () => import("./title").then((loaded) => loaded.default);
`,
  };
  const expression =
    'require("./").loadTitle().then((title) => [require("./").values, require("./").versions, title].join())';
  await expectSameBuild(files, expression, "1,2,3,lib,false,1.0.0,1.0.0,Shop");
});

test("setup code that moves to a new file can use __dirname", async () => {
  const source =
    'process.env.BASE = __dirname.slice(-3);\nimport title from "./title";\nexport const heading = title;\n';
  const files = { ...createLibraryFiles({}, NODE_TYPES), "src/index.ts": source };
  files["src/title.ts"] = "export default process.env.BASE;\n";
  await expectSameBuild(files, 'require("./").heading', "lib");
});

test("a nodenext build still imports an ES module with top-level await, and keeps its .mts files", async () => {
  const files = {
    ...createLibraryFiles({}, { ...NODE_TYPES, module: "nodenext" }),
    "node_modules/slow/package.json": { type: "module", exports: "./index.js" },
    "node_modules/slow/index.js": "export const size = await 4;\n",
    "node_modules/slow/index.d.ts": "export const size: number;\n",
    "src/index.ts":
      'export const loadSize = async () => (await import("slow")).size;\nexport const name = __filename;\n',
    "src/location.mts": "export const protocol = new URL(import.meta.url).protocol;\n",
  };
  const expression = `Promise.all([require("./").loadSize(), import("./lib/location.mjs")])
    .then(([size, { protocol }]) => protocol + size)`;
  await expectSameBuild(files, expression, "file:4");
});

test("`export =` stays the value of require, and is declared so", async () => {
  const source = "function createShop() {\n  return 5;\n}\nexport = createShop;\n";
  const files = { ...createLibraryFiles({}, { declaration: true }), "src/index.ts": source };
  const root = await expectSameBuild(files, 'require("./")()', "5");
  expect(readText(root, "lib/index.d.ts").trim()).toBe("declare function createShop(): number;\nexport = createShop;");
});

test("the build keeps its target, so that an ES5 class can still be called", async () => {
  const options = { target: "es5", ignoreDeprecations: "6.0" };
  const source = "export class Cart {\n  constructor(public size: number) {}\n}\n";
  const { root } = await migrateFiles({ ...createLibraryFiles({}, options), "src/index.ts": source });
  runScript(root, "build");
  expect(evaluateExpression(root, '((cart) => (require("./").Cart.call(cart, 2), cart.size))({})')).toBe("2");
});

test("a package.json that the compiler copies to the output keeps its fields", async () => {
  const files = {
    ...createLibraryFiles({ main: "lib/src/index.js" }, { rootDir: ".", resolveJsonModule: true }),
    "src/index.ts": 'import manifest from "../package.json";\nexport const name = manifest.name;\n',
  };
  await expectSameBuild(files, 'require("./").name', "shop");
});

test.each([
  ["tsc && tsc -p tsconfig.esm.json", { module: "esm/index.js" }],
  [
    "tsc -p . && tsc --module esnext --outDir esm",
    { exports: { require: "./lib/index.js", import: "./esm/index.js" } },
  ],
])("%s builds both formats", async (build, manifest) => {
  const scripts = { build, watch: "tsc --watch", check: "tsc --noEmit" };
  const { root, blockerIds } = await migrateFiles({ ...createLibraryFiles({ ...manifest, scripts }), ...DUAL_FILES });
  expect(blockerIds).toEqual([]);
  runScript(root, "build");
  expect(readHeading(root)).toBe("Shop!");
  expect(evaluateExpression(root, 'import("./esm/index.js").then(Object.keys).then(String)')).toBe("heading");
  expect(readManifest(root).scripts).toMatchObject({ watch: "tsc --watch", check: "tsc --noEmit" });
});

test.each([
  ["declarationDir", { types: "types" }, { declaration: true, declarationDir: "types" }, {}],
  [
    "the ES module build",
    { types: "esm/index.d.ts", module: "esm/index.js", scripts: { build: "tsc && tsc -p tsconfig.esm.json" } },
    { declaration: true },
    DUAL_FILES,
  ],
  [
    "another tool's output",
    { types: "esm/index.d.ts", scripts: { build: "tsc && mkdir -p esm && cp lib/*.d.ts esm" } },
    { declaration: true },
    {},
  ],
  [
    "a handwritten directory",
    { types: "types/index.d.ts" },
    {},
    { "types/index.d.ts": "export const heading: string;\n" },
  ],
])("a CommonJS consumer can import the declarations in %s", async (_, manifest, options, files) => {
  const { root, blockerIds } = await migrateFiles({ ...createLibraryFiles(manifest, options), ...files });
  expect(blockerIds).toEqual([]);
  runScript(root, "build");
  const consumer = createProject(
    {
      "tsconfig.json": { compilerOptions: { module: "node16", types: [], noEmit: true }, files: ["main.ts"] },
      "main.ts": 'import { heading } from "shop";\nexport const text: string = heading;\n',
    },
    { shop: root },
  );
  expect(runNode(consumer, TSC)).toBe("");
});

test("with TypeScript 7, the script imports 6 under another name, and a note says to install it", async () => {
  const root = createTestProject(encodeFiles(createLibraryFiles({ devDependencies: { typescript: "^7.1.0" } })));
  const { outcome } = await migrateProject(root, TO_NODE);
  expect(readText(root, SCRIPT)).toContain('import ts from "typescript6";');
  expect(readManifest(root).devDependencies.typescript6).toMatch(/^npm:typescript@\^6/);
  expect(outcome.notes.map(({ id }) => id)).toContain("generated-script/addedCompilerApi");
});

test("a workspace shares one script, and a package that imports a sibling's default stays CommonJS too", async () => {
  const shopFiles = {
    ...createLibraryFiles({ scripts: { build: "tsc -b" } }, { composite: true }),
    "src/index.ts": 'export default () => "Shop";\n',
  };
  const files = {
    "package.json": WORKSPACE_MANIFEST,
    "tsconfig.json": { files: [], references: [{ path: "packages/shop" }, { path: "packages/app" }] },
    ...Object.fromEntries(Object.entries(shopFiles).map(([file, value]) => [`packages/shop/${file}`, value])),
    "packages/app/package.json": {
      name: "app",
      private: true,
      dependencies: { shop: "*" },
      scripts: { build: "tsc -b" },
    },
    "packages/app/tsconfig.json": {
      compilerOptions: { ...OPTIONS, composite: true },
      include: ["src"],
      references: [{ path: "../shop" }],
    },
    "packages/app/src/index.ts": 'import getTitle from "shop";\nexport const heading = getTitle() + "!";\n',
  };
  const { root, blockerIds } = await migrateFiles(files, { shop: "packages/shop" });
  expect(blockerIds).toEqual([]);
  expect(readManifest(root).scripts.build).toBe(
    `tsc -b && node ${SCRIPT} packages/shop/tsconfig.json packages/app/tsconfig.json`,
  );
  const appDirectory = path.join(root, "packages/app");
  for (const cwd of [root, appDirectory]) {
    for (const output of fs.globSync("packages/*/{lib,*.tsbuildinfo}", { cwd: root }))
      fs.rmSync(path.join(root, output), { recursive: true });
    runScript(cwd, "build");
    expect(readHeading(appDirectory)).toBe("Shop!");
  }
});

test("an edited script is never overwritten", async () => {
  const edited = "// Edited.\n";
  const { root } = await migrateFiles({
    "package.json": {
      name: "root",
      private: true,
      workspaces: ["packages/*"],
      devDependencies: { typescript: "^6.0.0" },
    },
    "tsconfig.json": { files: [] },
    [SCRIPT]: edited,
    ...Object.fromEntries(
      Object.entries(createLibraryFiles()).map(([file, value]) => [`packages/shop/${file}`, value]),
    ),
  });
  expect(readText(root, SCRIPT)).toBe(edited);
  runScript(path.join(root, "packages/shop"), "build");
  expect(readHeading(path.join(root, "packages/shop"))).toBe("Shop!");
  await expect(migrateFiles({ ...createLibraryFiles(), [SCRIPT]: edited })).rejects.toThrow(/Rename the file/);
});

test("a Dockerfile copies the script, and ESLint ignores it", async () => {
  const { root, blockerIds } = await migrateFiles({
    ...createLibraryFiles({ scripts: { build: "tsc", lint: "eslint ." } }),
    Dockerfile:
      "FROM node:26\nCOPY --chown=node package*.json tsconfig.json /app/\nCOPY src /app/src\nRUN npm run build\n",
    "all.Dockerfile": "FROM node:26\nCOPY package.json .\nCOPY . .\n",
    "eslint.config.mjs": "export default [];\n",
  });
  expect(blockerIds).toEqual([]);
  expect(readText(root, "Dockerfile").split("\n")[2]).toBe(`COPY --chown=node ${SCRIPT} /app/`);
  expect(readText(root, "all.Dockerfile")).not.toContain(SCRIPT);
  expect(readText(root, "eslint.config.mjs")).toMatch(/ignores: \[\s*"\.build-commonjs\.mjs"/);
});

test.each([
  ["private", { private: true }],
  ["without a version", { version: undefined }],
  ["a command", { main: undefined, types: undefined, bin: "lib/index.js" }],
  ["an application", { types: undefined, scripts: { build: "tsc", start: "node lib/index.js" } }],
])("the build of a package that is %s becomes ES modules", async (_, manifest) => {
  const { root, blockerIds } = await migrateFiles(createLibraryFiles(manifest));
  expect(blockerIds).toEqual([]);
  expect(readManifest(root).scripts.build).toBe("tsc");
  expect(fs.existsSync(path.join(root, SCRIPT))).toBe(false);
});

test.each([
  ["noOutputDirectory", createLibraryFiles({ main: "src/index.js" }, { outDir: undefined })],
  [
    "moduleDeclarations",
    { ...createLibraryFiles({ types: "index.d.ts" }), "index.d.ts": "export const heading: string;\n" },
  ],
  ["hiddenBrowserField", createLibraryFiles({ browser: { fs: false } })],
  [
    "hiddenManifest",
    {
      ...createLibraryFiles(),
      ...createCommonJsPackage("pkg-dir", "exports.sync = () => '';", "export function sync(): string;"),
      "src/title.ts": 'import { sync } from "pkg-dir";\nexport default sync();\n',
    },
  ],
  [
    "defaultOfCommonJs",
    {
      ...createLibraryFiles({}, { module: "nodenext" }),
      "src/wrapper.mts": 'import title from "./title.js";\nexport const text = title.default;\n',
    },
  ],
  ["moduleBundle", createLibraryFiles({ main: "dist/index.js", scripts: { build: "ncc build src/index.ts" } })],
])("a build that cannot stay CommonJS is the blocker %s", async (id, files) => {
  expect((await migrateFiles(files)).blockerIds).toEqual([`commonjs-build/${id}`]);
});

test.each([
  ["es2017", "module"],
  ["es2017", "commonjs"],
  ["es5", "commonjs"],
])("both builds of a library keep the target %s under the type %s", async (target, type) => {
  const compilerOptions = { ...OPTIONS, target, module: "esnext", outDir: "esm", ignoreDeprecations: "6.0" };
  const exports = { require: "./lib/index.js", import: "./esm/index.js" };
  const build = "tsc -p tsconfig.cjs.json && tsc";
  const { root, blockerIds } = await migrateFiles({
    ...createLibraryFiles({ type, exports, scripts: { build } }),
    "tsconfig.json": { compilerOptions, include: ["src"] },
    "tsconfig.cjs.json": { extends: "./tsconfig.json", compilerOptions: { module: "commonjs", outDir: "lib" } },
    "src/index.ts": "export const getLimit = (limit?: number) => limit ?? 10;\n",
  });
  expect(blockerIds).toEqual([]);
  runCommand(
    root,
    readManifest(root).scripts.build.replaceAll(/(?<=^|&& )tsc\b/g, `node "${PACKAGES}/typescript/bin/tsc"`),
  );
  for (const file of ["lib/index.js", "esm/index.js"]) {
    expect(readText(root, file)).not.toContain("??");
    expect(readText(root, file).includes("=>")).toBe(target !== "es5");
  }
});
