import { testRule, toWindowsText } from "../support/rule-tester.js";

const files = {
  "lib.ts": "export let count = 1;\nexport function read() { return count; }\nexport interface Options {}",
  "whole.cts": "export = function whole() { return 2; };",
};
const createFixCase = (code, output, rest) => ({ code, output, ...rest });

/** Creates the package `kit`, with the entry points `index.js` and `index.d.ts` unless `manifest` overrides them. */
const createKitPackage = (types, contents, manifest = {}) => ({
  "node_modules/kit/package.json": JSON.stringify(manifest),
  "node_modules/kit/index.d.ts": types,
  ...Object.fromEntries(Object.entries(contents).map(([name, text]) => [`node_modules/kit/${name}`, text])),
});
const READ = "export declare function read(): number;";
const DUAL = { exports: { types: "./index.d.ts", import: "./index.mjs", default: "./index.js" } };
const createReadCase = (clause, files, rest) =>
  createFixCase(
    '«import kit = require("kit");»\nconsole.log(kit.read());',
    `import ${clause} from "kit";\nconsole.log(kit.read());`,
    {
      files,
      ...rest,
    },
  );

testRule("no-import-require", {
  defaults: { errors: "require", files },
  valid: {
    "an alias": "namespace A { export const b = 1; }\nimport b = A.b;",
    "in a declaration file": { file: "a.d.ts", code: 'import lib = require("./lib");' },
    "in an ambient module": 'declare module "a" { import b = require("b"); }',
  },
  invalid: {
    "a source with the name of a built-in module": createFixCase(
      '«import constants = require("constants");»\nexport const read = () => constants.limit;',
      'import * as constants from "constants";\nexport const read = () => constants.limit;',
      {
        files: { "constants.ts": "export const limit = 3;" },
        compilerOptions: { paths: { constants: ["./constants.ts"] } },
      },
    ),
    "ES exports, saved on Windows": createFixCase(
      toWindowsText("«import lib = require('./lib')» // why\nconsole.log(lib.read())\n"),
      toWindowsText("import * as lib from './lib' // why\nconsole.log(lib.read())\n"),
    ),
    "an assigned export": createFixCase(
      '«import whole = require("./whole.cjs");»\nconsole.log(whole());',
      'import whole from "./whole.cjs";\nconsole.log(whole());',
    ),
    "types alone": createFixCase(
      '«import type lib = require("./lib");»\nexport type O = lib.Options;',
      'import type * as lib from "./lib";\nexport type O = lib.Options;',
    ),
    exported: createFixCase(
      '«export import lib = require("./lib");»\n«export import whole = require("./whole.cjs");»\nconsole.log(lib.read());',
      'import * as lib from "./lib";\nexport { lib };\nexport { default as whole } from "./whole.cjs";\nconsole.log(lib.read());',
    ),
    "JSON in an ES module": createFixCase(
      '«import data = require("./data.json");»\nconsole.log(data.a);',
      'import data from "./data.json" with { type: "json" };\nconsole.log(data.a);',
      {
        kind: "esm",
        files: { "data.json": '{ "a": 1 }' },
        compilerOptions: { resolveJsonModule: true },
      },
    ),
    "a package whose exports Node detects": createReadCase(
      "* as kit",
      createKitPackage(READ, {
        "index.js": 'module.exports = require("./lib");',
        "lib/index.js": "exports.read = () => 1;",
      }),
    ),
    "a package whose exports Node cannot detect": createReadCase(
      "kit",
      createKitPackage(READ, { "index.js": "module.exports = Object.assign({}, { read: () => 1 });" }),
    ),
    "a package that declares `export =` and sets `__esModule`": createReadCase(
      "* as kit",
      createKitPackage("declare namespace kit { function read(): number }\nexport = kit;", {
        "index.js": "exports.__esModule = true;\nexports.read = () => 1;",
      }),
    ),
    "a dual package with one declaration file": createReadCase(
      "* as kit",
      createKitPackage(
        READ,
        { "index.js": "exports.read = () => 1;", "index.mjs": "export const read = () => 1;" },
        DUAL,
      ),
      { kind: "esm" },
    ),
    "a package's subpath": createFixCase(
      '«import pad = require("kit/pad");»\nconsole.log(pad());',
      'import pad from "kit/pad.js";\nconsole.log(pad());',
      { files: createKitPackage("", { "pad.js": "module.exports = () => 1;", "pad.d.ts": "export = Date;" }) },
    ),
    "a bundle that hides both its names and its `__esModule`": {
      files: createKitPackage(READ, { "index.js": "((e) => { e.__esModule = true; e.read = () => 1; })(exports);" }),
      code: '«import kit = require("kit");»\nconsole.log(kit.read());',
      errors: "noSameValue",
    },
    "a compiled module that is exported through a variable": {
      files: createKitPackage(READ, {
        "index.js": 'const lib = require("./lib");\nmodule.exports = lib;',
        "lib.js": "exports.__esModule = true;\nexports.read = () => 1;",
      }),
      code: '«import kit = require("kit");»\nconsole.log(kit.read());',
      errors: "noSameValue",
    },
    'an ES module with a "module.exports" export': {
      kind: "esm",
      files: createKitPackage(
        READ,
        {
          "index.js":
            'export const read = () => 1;\nconst old = { read: () => 2 };\nexport { old as "module.exports" };',
        },
        { type: "module", main: "index.js" },
      ),
      code: '«import kit = require("kit");»\nconsole.log(kit.read());',
      errors: "noSameValue",
    },
    "a package whose mock sets __esModule": {
      files: {
        ...createKitPackage(READ, { "index.js": "Object.assign(exports, { read: () => 1 });" }),
        "kit.test.js": 'jest.mock("kit", () => ({ __esModule: true, read: () => 2 }));',
      },
      code: '«import kit = require("kit");»\nconsole.log(kit.read());',
      errors: "noSameValue",
    },
    "a function without esModuleInterop": {
      compilerOptions: { esModuleInterop: false, ignoreDeprecations: "6.0" },
      files: createKitPackage("export = Date;", { "index.js": "module.exports = () => 1;" }),
      code: '«import kit = require("kit");»\nkit();',
      errors: "noSameValue",
    },
    "a package whose JavaScript is missing": {
      broken: true,
      files: createKitPackage(READ, {}),
      code: '«import kit = require("kit");»\nkit.read();',
      errors: { messageId: "unknownModule", suggestions: { useImport: 'import * as kit from "kit";\nkit.read();' } },
    },
    "an unresolved module": {
      files: { "host.d.ts": 'declare module "host" { export type T = 1; }' },
      code: '«import host = require("host");»\nexport type T = host.T;',
      errors: {
        messageId: "unknownModule",
        suggestions: { useImport: 'import * as host from "host";\nexport type T = host.T;' },
      },
    },
    "a module without types that is called": {
      broken: true,
      file: "other.ts",
      code: '«import parse = require("parse");»\nparse();',
      errors: { messageId: "unknownModule", suggestions: { useImport: 'import parse from "parse";\nparse();' } },
    },
    "a member is assigned": { code: '«import lib = require("./lib");»\nlib.count = 2;', errors: "needsObject" },
    "below a side effect in an ES module": {
      kind: "esm",
      code: 'console.log(1);\n«import whole = require("./whole.cjs");»\nwhole();',
      errors: "loadsEarlier",
    },
    "CommonJS that may have no import": {
      compilerOptions: { verbatimModuleSyntax: true },
      code: '«import whole = require("./whole.cjs");»\nwhole();',
      errors: "commonJs",
    },
    "inside a namespace": { code: 'namespace A { «import lib = require("./lib");» }', errors: "notImportable" },
  },
});
