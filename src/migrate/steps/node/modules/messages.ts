import { defineMessages } from "../../../../text/messages.ts";

export const MODULE_REPAIRS = defineMessages("node-modules", {
  typeModifier: "Added `type` to [[imported or exported name]]",
  specifier: "Added the file extension to [[import specifier]]",
  importSyntax: "Rewrote [[import]] in ES module syntax",
  defaultImport: "Changed [[import]] of CommonJS or JSON to read the default export",
  ownPropertyCall: "Rewrote [[`hasOwnProperty` call]] on a module namespace to use `Object.prototype`",
  exportAssignment: "Converted [[export assignment]] to an ES module export",
  exportOrder: "Preserved the export order of [[enumerated module]]",
  mockFactory: "Changed [[mock factory]] of a CommonJS module to supply the default export",
  dualPackage: "Replaced [[import]] by `require`, because the package's ES module differs from its CommonJS module",
  declaredRequire: "Removed [[ambient declaration]] of `require`",
  typeofCheck: "Replaced [[`typeof` check]] of a CommonJS variable by its result",
  moduleParent: "Replaced [[`module.parent` check]] by a check for the main module",
  mainModulePath: "Derived [[`require.main` path]] from `process.argv`",
  namedExport: "Converted [[`exports` assignment]] to a named export",
  requireToImport: "Converted [[`require` call]] to an import",
  preloadImport: "Replaced [[call]] above an import by the import of a module that makes that call",
  setupModule: "Moved code that runs before an import into [[setup module]]",
  commonJsVariable: "Derived [[CommonJS variable]] from `import.meta`",
});

export const MODULE_BLOCKERS = defineMessages("node-modules", {
  urlCharacters:
    "Node parses a specifier as a URL, where `#`, `%` and `?` need escapes that the compiler does not decode. Rename the file or directory, or load it with createRequire()",
  unexportedSubpath: "the package exports no module that Node can import under this subpath. Use one that it exports",
  missingPackage:
    "this package is not in node_modules, so it is unknown which of its names Node can import. Install the dependencies",
  missingFile:
    "this specifier resolves to no file relative to the source, so Node throws ERR_MODULE_NOT_FOUND. Import an existing file, with its extension",
  unsupportedExtension:
    "Node imports only code, JSON and WebAssembly. Read the file with node:fs, or load it with createRequire()",
  wasmDefault:
    "only a bundler gives a .wasm file a default export. Import its functions by name, or read it with node:fs",
  mutableExport:
    "this CommonJS module exports a mutable variable, and Node's import keeps its first value. Read it from a `require` of the module",
  namespaceWrite:
    "this writes to a module namespace object, which is read-only in Node. Export an object or a setter, and mutate that",
  defaultWasExports:
    "this default import was the `exports` object of a file that becomes an ES module. Use `* as` instead",
  undetectedExport:
    "Node cannot detect the export `{{name}}` of this CommonJS module, so `export *` omits it. List the names: export { {{name}} } from",
  requireExport:
    'this was compiled to `require`, which returns the "module.exports" export of this ES module; `import` returns its other exports. Load it with an import declaration or with require()',
  exportOrder:
    "code may iterate over the exports of this module, which an ES module sorts by name. Export an array or an object with the required order, and use that",
  mockWithoutDefault:
    "Node detects no named exports in this package, so the code reads them from its default import. Return them under `default` from the mock factory",
  requireMock:
    "this package replaces what `require` loads, which does not affect the imports of an ES module. Use mock.module of node:test, or esmock",
  requireCache:
    "Node runs an ES module once, regardless of `require.cache`. Import it with a new query each time, as in import(`./config.ts?${count}`)",
  earlyRead:
    "in an import cycle it is read before {{owner}} has initialized it ({{chain}}), which throws in an ES module. Read it later, inside a function, or move it out of the cycle",
  earlyReadByImport:
    "in an import cycle it is read before {{owner}} has initialized it ({{chain}}), which throws in an ES module. Put `type` before this statement's braces",
  requireCycle:
    "the required module imports this file, and Node cannot `require` an ES module in a cycle. Import it, or require it later, inside a function",
});
