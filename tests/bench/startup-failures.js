// Model-written programs that the compiler accepts and Node throws on. Each has a repaired version that runs.
const createPackage = (name, fields, files) =>
  Object.fromEntries(
    Object.entries({ "package.json": JSON.stringify({ name, version: "1.0.0", ...fields }), ...files }).map(
      ([file, text]) => [`node_modules/${name}/${file}`, text],
    ),
  );

const SIZE_TYPES = "export declare const size: number;";
const ESM_KIT = { "index.js": "export const size = 1;", "index.d.ts": SIZE_TYPES };
const USE_KIT = 'import { size } from "kit";\nconsole.log(size);';
const DEPENDS_ON_KIT = { dependencies: { kit: "1.0.0" } };

/** `program` is the file that Node starts. `erasableSyntaxOnly` and `verbatimModuleSyntax` are off. */
export const SETUPS = {
  source: { type: "module", program: "src/main.ts", options: { allowImportingTsExtensions: true, noEmit: true } },
  esm: { type: "module", program: "dist/main.js", options: {} },
  bundlerResolution: {
    type: "module",
    program: "dist/main.js",
    options: { module: "esnext", moduleResolution: "bundler" },
  },
  commonjs: {
    program: "dist/main.js",
    options: { module: "commonjs", moduleResolution: "node10", ignoreDeprecations: "6.0" },
  },
  javascript: { type: "module", program: "src/main.js" },
};

/**
 * `error` matches what Node prints. `repair` is a replacement in the file that it names, and `repairedManifest` has
 * replacements for fields of `manifest`. A production install omits the packages in `uninstalled`.
 */
export const STARTUP_FAILURES = [
  {
    name: "An import without its extension",
    setup: "bundlerResolution",
    error: /ERR_MODULE_NOT_FOUND/,
    files: { "src/size.ts": "export const size = 1;", "src/main.ts": USE_KIT.replace("kit", "./size") },
    repair: ["src/main.ts", "./size", "./size.js"],
  },
  {
    name: "A `paths` alias in compiled output",
    setup: "commonjs",
    options: { paths: { "@/*": ["./src/*"] } },
    error: /MODULE_NOT_FOUND/,
    files: { "src/size.ts": "export const size = 1;", "src/main.ts": USE_KIT.replace("kit", "@/size") },
    repair: ["src/main.ts", "@/size", "./size"],
  },
  {
    name: "`.js` for a `.ts` file that runs from source",
    setup: "source",
    error: /ERR_MODULE_NOT_FOUND/,
    files: { "src/size.ts": "export const size = 1;", "src/main.ts": USE_KIT.replace("kit", "./size.js") },
    repair: ["src/main.ts", "./size.js", "./size.ts"],
  },
  {
    name: "JSON without its import attribute",
    setup: "javascript",
    error: /ERR_IMPORT_ATTRIBUTE_MISSING/,
    files: { "src/size.json": "1", "src/main.js": 'import size from "./size.json";\nconsole.log(size);' },
    repair: ["src/main.js", '.json"', '.json" with { type: "json" }'],
  },
  {
    name: "A missing file in JavaScript",
    setup: "javascript",
    error: /ERR_MODULE_NOT_FOUND/,
    files: { "src/size.js": "export const size = 1;", "src/main.js": USE_KIT.replace("kit", "./sizes.js") },
    repair: ["src/main.js", "sizes", "size"],
  },
  {
    name: "A subpath outside `exports`",
    setup: "commonjs",
    manifest: DEPENDS_ON_KIT,
    error: /ERR_PACKAGE_PATH_NOT_EXPORTED/,
    files: {
      ...createPackage("kit", { exports: "./index.js" }, { ...ESM_KIT, "index.js": "exports.size = 1;" }),
      "src/main.ts": USE_KIT.replace("kit", "kit/index"),
    },
    repair: ["src/main.ts", "kit/index", "kit"],
  },
  {
    name: "A declaration file with no JavaScript",
    setup: "commonjs",
    error: /MODULE_NOT_FOUND/,
    files: {
      "src/declared.d.ts": SIZE_TYPES,
      "src/size.ts": "export const size = 1;",
      "src/main.ts": USE_KIT.replace("kit", "./declared"),
    },
    repair: ["src/main.ts", "declared", "size"],
  },
  {
    name: "TypeScript under node_modules",
    setup: "source",
    manifest: DEPENDS_ON_KIT,
    error: /ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING/,
    files: {
      ...createPackage(
        "kit",
        { type: "module", exports: { ".": "./index.js", "./source": "./source.ts" } },
        { ...ESM_KIT, "source.ts": "export const size: number = 1;" },
      ),
      "src/main.ts": USE_KIT.replace("kit", "kit/source"),
    },
    repair: ["src/main.ts", "kit/source", "kit"],
  },
  {
    name: "`require` of a module with top-level `await`",
    setup: "commonjs",
    manifest: DEPENDS_ON_KIT,
    error: /ERR_REQUIRE_ASYNC_MODULE/,
    files: {
      ...createPackage("kit", { type: "module" }, { ...ESM_KIT, "index.js": "export const size = await 1;" }),
      "src/main.ts": USE_KIT,
    },
    repair: ["node_modules/kit/index.js", "await ", ""],
  },
  {
    name: "A missing export in JavaScript",
    setup: "javascript",
    error: /does not provide an export named 'size'/,
    files: { "src/size.js": "export const width = 1;", "src/main.js": USE_KIT.replace("kit", "./size.js") },
    repair: ["src/size.js", "width", "size"],
  },
  {
    name: "A name that only a package's declarations have",
    setup: "esm",
    manifest: DEPENDS_ON_KIT,
    error: /does not provide an export named 'size'/,
    files: {
      ...createPackage("kit", { type: "module" }, { ...ESM_KIT, "index.js": "export const width = 1;" }),
      "src/main.ts": USE_KIT,
    },
    repair: ["node_modules/kit/index.js", "width", "size"],
  },
  {
    name: "A CommonJS export that Node does not detect",
    setup: "esm",
    manifest: DEPENDS_ON_KIT,
    error: /Named export 'size' not found|does not provide an export named 'size'/,
    files: {
      ...createPackage("kit", {}, { ...ESM_KIT, "index.js": "Object.assign(exports, { size: 1 });" }),
      "src/main.ts": USE_KIT,
    },
    repair: ["src/main.ts", /\{ size \}(.*)\n.*/, "kit$1\nconsole.log(kit.size);"],
  },
  {
    name: "A type imported without `type`",
    setup: "source",
    error: /does not provide an export named 'Box'/,
    files: {
      "src/box.ts": "export interface Box { size: number }",
      "src/main.ts": 'import { Box } from "./box.ts";\nexport const box: Box = { size: 1 };',
    },
    repair: ["src/main.ts", "import", "import type"],
  },
  {
    name: "A type re-exported without `type`",
    setup: "source",
    error: /does not provide an export named 'Box'/,
    files: { "src/box.ts": "export interface Box { size: number }", "src/main.ts": 'export { Box } from "./box.ts";' },
    repair: ["src/main.ts", "export", "export type"],
  },
  {
    name: "`__dirname` in an ES module",
    setup: "esm",
    error: /__dirname is not defined/,
    files: { "src/main.ts": "console.log(__dirname);" },
    repair: ["src/main.ts", "__dirname", "import.meta.dirname"],
  },
  {
    name: "An enum that runs from source",
    setup: "source",
    error: /ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX/,
    files: { "src/main.ts": "export enum Side { Left }" },
    repair: ["src/main.ts", "enum Side { Left }", "const Side = { Left: 0 };"],
  },
  {
    name: "A parameter property that runs from source",
    setup: "source",
    error: /ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX/,
    files: { "src/main.ts": "export class Box {\n  constructor(readonly size: number) { console.log(size); }\n}" },
    repair: ["src/main.ts", "readonly ", ""],
  },
  {
    name: "A package that package.json lacks",
    setup: "esm",
    uninstalled: ["kit"],
    repairedManifest: DEPENDS_ON_KIT,
    error: /ERR_MODULE_NOT_FOUND/,
    files: { ...createPackage("kit", { type: "module" }, ESM_KIT), "src/main.ts": USE_KIT },
  },
  {
    name: "A development dependency in production",
    setup: "esm",
    uninstalled: ["kit"],
    manifest: { devDependencies: { kit: "1.0.0" } },
    repairedManifest: { ...DEPENDS_ON_KIT, devDependencies: {} },
    error: /ERR_MODULE_NOT_FOUND/,
    files: { ...createPackage("kit", { type: "module" }, ESM_KIT), "src/main.ts": USE_KIT },
  },
  {
    name: "A cycle that extends a class too early",
    setup: "esm",
    error: /Cannot access 'Animal' before initialization/,
    files: {
      "src/animal.ts": 'import { Cat } from "./cat.js";\nexport class Animal { adopt(): unknown { return Cat; } }',
      "src/cat.ts": 'import { Animal } from "./animal.js";\nexport class Cat extends Animal {}',
      "src/main.ts": 'import "./animal.js";',
    },
    repair: ["src/animal.ts", /.*\n(.*)Cat/, "$11"],
  },
  {
    name: "A cycle through a method of a singleton",
    setup: "commonjs",
    error: /Entry is not a constructor/,
    files: {
      "src/entry.ts": 'import { log } from "./log";\nexport class Entry { getLog(): unknown { return log; } }',
      "src/log.ts":
        'import { Entry } from "./entry";\nclass Log { open(): unknown { return new Entry(); } }\nexport const log = new Log();\nlog.open();',
      "src/main.ts": 'import "./entry";',
    },
    repair: ["src/entry.ts", /.*\n(.*)return log/, "$1return 1"],
  },
  {
    name: "A top-level `await import()` that deadlocks",
    setup: "source",
    error: /unsettled top-level await/,
    files: {
      "src/plugin.ts": 'import { size } from "./main.ts";\nconsole.log(size);',
      "src/main.ts": 'export const size = 1;\nawait import("./plugin.ts");',
    },
    repair: ["src/plugin.ts", /.*/, "export const size = 1;"],
  },
];
