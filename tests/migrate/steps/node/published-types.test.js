// Tests that the users of a library compile against its declarations after `--to node`.
import { expect, test } from "vitest";
import { expectNoChange, migrateProject, runCli } from "../../../support/migrate.js";
import {
  createLibraryFiles,
  createProject,
  evaluateExpression,
  migrateFiles,
  OPTIONS,
  PACKAGES,
  readText,
  runCommand,
  runScript,
  WORKSPACE_MANIFEST,
} from "./library-support.js";
import { createCommonJsPackage, NODE_TYPES, runNode, TO_NODE } from "./support.js";

const DECLARATION_SCRIPT = ".build-declarations.mjs";
const DECLARATION = { declaration: true };
const EMITTER_PACKAGE = createCommonJsPackage(
  "emitter",
  "module.exports = class { emit() {} };",
  "declare class Emitter { emit(): void }\ndeclare namespace Emitter { interface Options { size: 1 } }\nexport = Emitter;",
);
const CONSUMER_OPTIONS = {
  module: "commonjs",
  esModuleInterop: false,
  allowSyntheticDefaultImports: false,
  ignoreDeprecations: "6.0",
  lib: ["es2022"],
  types: [],
  noEmit: true,
};

/** Asserts that `consumerSource` compiles against the build of `files`, before and after the migration. */
async function expectConsumerCompiles(files, consumerSource) {
  const root = createProject(files);
  const consumer = createProject(
    { "tsconfig.json": { compilerOptions: CONSUMER_OPTIONS, files: ["main.ts"] }, "main.ts": consumerSource },
    { shop: root },
  );
  const compileConsumer = () => {
    runScript(root, "build");
    return runNode(consumer, `${PACKAGES}/typescript/bin/tsc`);
  };
  expect(compileConsumer(), "before").toBe("");
  expect((await migrateProject(root, TO_NODE)).declined).toEqual([]);
  expect(compileConsumer(), "after").toBe("");
  await expectNoChange(root, TO_NODE);
  return root;
}

const ENUM_FILES = {
  "src/index.ts": `import { Base } from "./base.js";
/** A unit. */
export enum Unit {
  /** The default. */
  Gram = "g",
  Kilo = "k", // A thousand.
  "two words" = "t",
}
export enum Access { None = 0, Read = 1 << 0, Write = 1 << 1, All = Read | Write, Other = Base.Other }
const enum Size { Small = -1, Large }
export default Size;
export interface Weight { unit: Unit.Gram }
export const defaults = { unit: Unit.Gram, size: Size.Large };
export const FALLBACK = Unit.Kilo;
`,
  "src/base.ts": "export enum Base { Other = 8 }\n",
  "src/level.ts": "export enum Level { Low, High }\n",
};

const ENUM_CONSUMER = `import Size, { Access, defaults, FALLBACK, Unit, Weight } from "shop";
import { Level } from "shop/lib/level.js";
export const units: [Unit.Gram, Unit, Unit.Kilo, Size.Large] = [Unit.Gram, defaults.unit, FALLBACK, Size.Large];
export let unit = Unit.Gram;
unit = Unit.Kilo;
export const getName = (code: number): string => Level[code];
export const getLevel = (name: keyof typeof Level): Level => Level[name];
export enum Local { Gram = Unit.Gram, All = Access.All }
export const other: 8 = Access.Other;
// @ts-expect-error
export const weight: Weight = { unit: "g" };
`;

test.each([
  ["CommonJS", {}, {}],
  ["ES module", { type: "module" }, { module: "nodenext" }],
])("the users of a %s library keep its enums, also behind a deep import", async (_, manifest, options) => {
  const files = { ...createLibraryFiles(manifest, { ...DECLARATION, ...options }), ...ENUM_FILES };
  const root = await expectConsumerCompiles(files, ENUM_CONSUMER);
  expect(readText(root, "lib/index.d.ts")).toContain(
    "/** A unit. */\nexport declare enum Unit {\n    /** The default. */",
  );
  expect(runNode(root, "-p", 'require("./lib/level.js").Level[1]')).toBe("High");
  expect(runNode(root, "-p", 'require("./src/index.ts").Unit.Gram')).toBe("g");
});

const LEVEL_SOURCE = "export enum Level { Low }\n";

test.each([
  ["a private package", { private: true }, DECLARATION, "src/index.ts"],
  ["a package without declarations", { types: undefined, files: ["lib"] }, {}, "src/index.ts"],
  ["a module that `exports` hides", { exports: "./lib/index.js" }, DECLARATION, "src/level.ts"],
])("an enum in %s needs no script", async (_, manifest, options, file) => {
  const { root, blockerIds } = await migrateFiles({ ...createLibraryFiles(manifest, options), [file]: LEVEL_SOURCE });
  expect(blockerIds).toEqual([]);
  expect(readText(root, file)).toContain("as const");
  expect(readText(root, file) + readText(root, "package.json")).not.toContain(DECLARATION_SCRIPT);
});

test.each([
  [
    "bundledEnum",
    { main: "dist/index.js", types: "dist/index.d.ts", scripts: { build: "tsup src/index.ts --dts" } },
    "",
  ],
  ["bundledEnum", { types: "src/index.ts" }, ""],
  ["mergedEnum", {}, "export namespace Level {\n  export const parse = () => Level.Low;\n}\n"],
])("an enum that no script can restore is the blocker %s with %j", async (id, manifest, namespace) => {
  const files = { ...createLibraryFiles(manifest, DECLARATION), "src/index.ts": LEVEL_SOURCE + namespace };
  expect((await migrateFiles(files)).blockerIds).toEqual([`declarations/${id}`]);
});

test("the declarations need no esModuleInterop", async () => {
  const files = {
    ...createLibraryFiles({}, DECLARATION),
    ...EMITTER_PACKAGE,
    "src/cart.ts": "class Cart {\n  size = 1;\n}\nexport = Cart;\n",
    "src/index.ts": `import Emitter = require("emitter");
import Cart = require("./cart");
export class Shop extends Emitter {
  options?: Emitter.Options;
  cart = new Cart();
}
export { default as title } from "./title";
`,
  };
  await expectConsumerCompiles(
    files,
    'import { Shop, title } from "shop";\nnew Shop().emit();\nexport const values: [number, string] = [new Shop().cart.size, title];\n',
  );
});

test("a default export beside `module.exports` stays a default export", async () => {
  const source = `function createShop() {
  return 5;
}
export const size = 1;
export default createShop;
module.exports = createShop;
`;
  const files = { ...createLibraryFiles({}, { ...DECLARATION, ...NODE_TYPES }), "src/index.ts": source };
  const consumerSource =
    'import createShop, { size } from "shop";\nexport const total: number = createShop() + size;\n';
  const root = await expectConsumerCompiles(files, consumerSource);
  expect(evaluateExpression(root, 'require("./")()')).toBe("5");
});

const IMPORT = 'import Emitter = require("emitter");\n';

test("a default import that the declarations omit needs no script", async () => {
  const source = `${IMPORT}export function notify(): void {\n  new Emitter().emit();\n}\n`;
  const { root } = await migrateFiles({
    ...createLibraryFiles({}, DECLARATION),
    ...EMITTER_PACKAGE,
    "src/index.ts": source,
  });
  expect(readText(root, "package.json")).not.toContain(DECLARATION_SCRIPT);
});

test.each([
  ['export * from "./emitter";\n', ["declarations/defaultImport"]],
  ['import { create } from "./emitter";\nexport const notify = (): void => create().emit();\n', []],
])("in a bundle with the entry %j, a default import gives the blockers %j", async (source, expected) => {
  const manifest = { main: "dist/index.js", types: "dist/index.d.ts", scripts: { build: "tsup src/index.ts --dts" } };
  const { blockerIds } = await migrateFiles({
    ...createLibraryFiles(manifest, { noEmit: true }),
    ...EMITTER_PACKAGE,
    "src/index.ts": source,
    "src/emitter.ts": `${IMPORT}export const create = () => new Emitter();\n`,
  });
  expect(blockerIds).toEqual(expected);
});

const BUFFER_FILES = {
  ...createLibraryFiles({ devDependencies: { typescript: "~5.4.5" } }, { ...DECLARATION, ...NODE_TYPES }),
  "src/index.ts": "export const encode = (text: string) => Buffer.from(text);\n",
  "src/title.ts": "export const size = Buffer.from('').length;\n",
};

test.each(["node", "typescript7"])(
  "--to %s keeps the directive that TypeScript 5.4 added to declarations",
  (target) => {
    const root = createProject(BUFFER_FILES);
    // The compiler's version is per process.
    expect(runCli(root, ["migrate", "--write", "--to", target]).status).toBe(0);
    runCommand(root, "tsc");
    expect(readText(root, "lib/index.d.ts")).toContain('/// <reference types="node"');
    expect(readText(root, "src/title.ts")).not.toContain("reference");
  },
);

test.each([
  [">=3.8", ".js"],
  [">=5.0", ".ts"],
  ["*", ".ts"],
])("with the peer range %s of TypeScript, the declarations import %s files", async (typescript, extension) => {
  const { root, blockerIds } = await migrateFiles({
    ...createLibraryFiles({ peerDependencies: { typescript } }, DECLARATION),
    "src/index.ts": `import { create } from "./title";
export { create, Title } from "./title";
export const title = create();
export const path = "./title.ts";
`,
    "src/title.ts": "export interface Title {}\nexport const create = (): Title => ({});\n",
  });
  expect(blockerIds).toEqual([]);
  runScript(root, "build");
  const declarations = readText(root, "lib/index.d.ts");
  expect(declarations).toContain(`from "./title${extension}"`);
  expect(declarations).toContain(`import("./title${extension}").Title`);
  expect(declarations).toContain('path = "./title.ts"');
  expect(declarations.includes("type Title")).toBe(extension === ".ts");
});

test("the import of a value does not hide a global type of the same name", () => {
  const root = createProject({
    ...createLibraryFiles({ devDependencies: { typescript: "~5.4.5" } }, { ...DECLARATION, types: ["runtime"] }),
    "node_modules/@types/runtime/index.d.ts": "interface Bytes { size: number }\n",
    "src/bytes.ts": "export const Bytes = { size: 0 };\n",
    "src/index.ts": 'import { Bytes } from "./bytes";\nexport const getBytes = (): Bytes => Bytes;\n',
  });
  expect(runCli(root, ["migrate", "--write", ...TO_NODE]).status).toBe(0);
  expect(readText(root, "src/index.ts")).toContain('/// <reference types="runtime" preserve="true" />');
});

test.each(["node", "typescript7"])(
  "--to %s keeps the output paths if `include` has a JSON file that was ignored",
  (target) => {
    const root = createProject({
      ...createLibraryFiles({ devDependencies: { typescript: "~5.4.5" } }),
      "tsconfig.json": {
        compilerOptions: { module: "commonjs", target: "es2019", types: [], declaration: true, outDir: "lib" },
        include: ["package.json", "src"],
      },
    });
    expect(runCli(root, ["migrate", "--write", "--to", target]).status).toBe(0);
    const listed = runCommand(root, "tsc --listFilesOnly --rootDir .");
    expect(listed).toContain("src/index.ts");
    expect(listed).not.toContain("package.json");
    expect(JSON.parse(readText(root, "tsconfig.json")).compilerOptions.rootDir ?? "src").toBe("src");
  },
);

test("in a workspace, a type that is inferred from a sibling's enum stays that enum", async () => {
  const createPackage = (name, source, fields, references) => ({
    [`packages/${name}/package.json`]: { name, version: "1.0.0", main: "lib/index.js", files: ["lib"], ...fields },
    [`packages/${name}/tsconfig.json`]: {
      compilerOptions: { ...OPTIONS, composite: true },
      include: ["src"],
      references,
    },
    [`packages/${name}/src/index.ts`]: source,
  });
  const shopSource = 'import { Unit } from "units";\nexport const FALLBACK = Unit.Gram;\n';
  const files = {
    "package.json": WORKSPACE_MANIFEST,
    "tsconfig.json": { files: [], references: [{ path: "packages/units" }, { path: "packages/shop" }] },
    ...createPackage("units", 'export enum Unit { Gram = "g" }\n'),
    ...createPackage("shop", shopSource, { dependencies: { units: "*" } }, [{ path: "../units" }]),
  };
  const { root, blockerIds } = await migrateFiles(files, { units: "packages/units" });
  expect(blockerIds).toEqual([]);
  runScript(root, "build");
  expect(readText(root, "packages/units/lib/index.d.ts")).toContain("declare enum Unit");
  expect(readText(root, "packages/shop/lib/index.d.ts")).toContain("FALLBACK = Unit.Gram");
});

test.each([
  [{ categories: { pedantic: "error" } }, true],
  [{ categories: { pedantic: "off" } }, false],
  [{ categories: { pedantic: "error" }, rules: { "eslint/no-redeclare": "off" } }, false],
])(
  "oxlint with the config %j skips the generated scripts, and accepts a converted enum",
  async (config, hasComment) => {
    const files = { ...createLibraryFiles({}, DECLARATION), ".oxlintrc.json": config, "src/index.ts": LEVEL_SOURCE };
    const { root } = await migrateFiles(files);
    for (const script of [DECLARATION_SCRIPT, ".build-commonjs.mjs"])
      expect(readText(root, script)).toContain("/* oxlint-disable */");
    expect(
      readText(root, "src/index.ts").includes("// oxlint-disable-next-line no-redeclare\nexport const Level"),
    ).toBe(hasComment);
  },
);
