import { expect, onTestFinished, test } from "vitest";
import { getModuleExports, resolveLoadedModule } from "../../src/analysis/packages/module-exports.ts";
import { getRequireExport } from "../../src/analysis/packages/require-export.ts";
import { createInstalledPackage } from "../support/node-projects.js";
import { createProject, removeProject } from "../support/project.js";
import { runNode } from "../migrate/steps/node/support.js";

const MARK = 'Object.defineProperty(exports, "__esModule", { value: true });';

function installPackage(files) {
  const root = createProject(createInstalledPackage("sample", files));
  onTestFinished(() => removeProject(root));
  return root;
}

function getExports(root) {
  const module = resolveLoadedModule(`${root}/main.ts`, "sample", "import");
  return module && getModuleExports(module);
}

const evaluateInNode = (root, expression) =>
  JSON.parse(runNode(root, "-e", `Promise.resolve(${expression}).then((value) => console.log(JSON.stringify(value)))`));

/** A barrel of `moduleCount` modules, as Babel compiles `export *`. */
function createBarrel(moduleCount) {
  const files = { "index.js": "" };
  for (let index = 0; index < moduleCount; index++) {
    files[`m${index}.js`] = `exports.name${index} = 1;`;
    files["index.js"] += `var _m${index} = require("./m${index}");
Object.keys(_m${index}).forEach(function (key) {
  if (key === "default" || key === "__esModule") return;
  exports[key] = _m${index}[key];
});\n`;
  }
  return files;
}

test.each(
  Object.entries({
    "an assignment that a minified getter redefines": {
      "index.js": 'exports.size = 0;\nObject.defineProperty(exports, "size", { enumerable: !0, get: () => 1 });',
    },
    "a minified getter alone": {
      "index.js": 'exports.kept = 1;\nObject.defineProperty(exports, "size", { enumerable: !0, get: () => 1 });',
    },
    "two descriptors for one name": {
      "index.js": `Object.defineProperty(module.exports, 'size', { value: 1, configurable: true });
Object.defineProperty(/* again */ exports, "size", { get: () => 2 });`,
    },
    "require() as a property value": {
      "index.js": 'const last = 1;\nmodule.exports = { part: /* lazy */ require("./part"), last };',
      "part.js": "exports.nested = 1;",
    },
    "a getter in an object literal": {
      "index.js": "const first = 1;\nmodule.exports = { first, get size() { return 1; } };",
    },
    "the same constructs in strings and comments": {
      "index.js": `exports.text = "key: require('./part')"; // defineProperty(exports, "\nexports.last = 1;`,
      "part.js": "exports.nested = 1;",
    },
    "a re-exported ES module": {
      "index.js": 'module.exports = require("./core.mjs");',
      "core.mjs": "export const read = 1;",
    },
    "more `export *` than Node follows": createBarrel(260),
    "the node-addons condition": {
      "package.json": '{ "exports": { "node-addons": "./native.js", "default": "./index.js" } }',
      "native.js": "exports.native = 1;",
      "index.js": "exports.fallback = 1;",
    },
    "the module-sync condition": {
      "package.json": '{ "exports": { "module-sync": "./sync.mjs", "default": "./index.js" } }',
      "sync.mjs": "export const sync = 1;",
      "index.js": "exports.fallback = 1;",
    },
  }),
)("the export names equal those of Node's import: %s", (_, files) => {
  const root = installPackage(files);
  const namesInNode = evaluateInNode(root, 'import("sample").then(Object.keys)');
  const expectedNames = namesInNode.filter((name) => name !== "default" && name !== "module.exports");
  expect([...getExports(root).names].toSorted()).toEqual(expectedNames);
});

test.each([
  ['module.exports = { part: require("./part") };', "part.js", `${MARK}\nexports.default = 1;`],
  ['module.exports = require("./part");', "part.js", `${MARK}\nexports.default = 1;`],
  ['module.exports = require("./part.mjs");', "part.mjs", "export default 1;"],
  ['module.exports = require("./part.mjs");', "part.mjs", "export const size = 1;"],
])("hasEsModuleMark equals `__esModule` in Node: %s with %s (%#)", (entryText, partFile, partText) => {
  const root = installPackage({ "index.js": entryText, [partFile]: partText });
  expect(getExports(root).hasEsModuleMark).toBe(evaluateInNode(root, '!!require("sample").__esModule'));
});

test.each([
  ['"use strict";\nthrow new Error("stub");', true],
  [`(() => { ${MARK} (function () { throw new Error("stub"); })(); })();`, true],
  ['if (!globalThis.process) throw new Error("no process");', false],
  ['module.exports = () => { throw new Error("called"); };', false],
  ['(() => { if (globalThis.process) return; throw new Error("no process"); })();', false],
])("an entry has unknown exports only if it always throws: %s", (entryText, alwaysThrows) => {
  expect(getExports(installPackage({ "index.js": entryText })) === undefined).toBe(alwaysThrows);
});

test.each([
  ['export default function run() {}\nexport { run as "module.exports" };', "default"],
  ['const run = {};\nexport default run;\nexport { run as "module.exports" };', "default"],
  ['export { default, default as "module.exports" } from "./part.mjs";', "default"],
  ['const legacy = {};\nexport default {};\nexport { legacy as "module.exports" };', "other"],
  ['export default {}; // replaces "module.exports"', undefined],
])("getRequireExport agrees with Node's require: %s", (entryText, expectedKind) => {
  const root = installPackage({
    "package.json": '{ "exports": "./index.mjs" }',
    "index.mjs": entryText,
    "part.mjs": "export default {};",
  });
  expect(getRequireExport(`${root}/main.ts`, "sample")).toBe(expectedKind);
  const isDefault = evaluateInNode(root, 'import("sample").then((loaded) => loaded.default === require("sample"))');
  expect(isDefault).toBe(expectedKind === "default");
});
