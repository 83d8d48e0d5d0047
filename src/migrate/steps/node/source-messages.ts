import { defineMessages } from "../../../text/messages.ts";

export const SYNTAX_REPAIRS = defineMessages("syntax", {
  declareField: "Added `declare` to [[uninitialized field]]",
  parameterProperty: "Replaced [[parameter property]] by a field and an assignment",
  typeAssertion: "Rewrote [[angle-bracket assertion]] with `as`",
  parenthesizeAssertion: "Parenthesized [[assertion]] between two operators",
  moduleKeyword: "Replaced `module` by `namespace` in [[declaration]]",
  enumToObject: "Converted [[enum]] to an object",
  enumToObjectWithReverseKeys: "Converted [[enum]] to an object with reverse keys",
  inlineConstEnum: "Inlined [[const enum member]] whose module may not have loaded",
});

export const SYNTAX_BLOCKERS = defineMessages("syntax", {
  shadowedSetter:
    "in Node this field would shadow the inherited setter that receives its value. Assign the value in a constructor or a static block",
  decorator: "Node cannot run a decorator. Call it as a function, or keep the build",
  accessorField: "Node cannot run an `accessor` field. Write a getter and a setter",
  namespace:
    "Node cannot run a namespace that contains values. Include its file in the tsconfig, and remove any comment that exempts it from the repair",
  bundlerImportMeta:
    "only a bundler defines this property, so it is undefined in Node. Replace `import.meta.env` by `process.env`, and `import.meta.glob` by a list of imports",
  moduleSyntaxInCts:
    "Node runs this file as CommonJS, where `import` and `export` are syntax errors. Rename it to .ts, or use `require` and `module.exports`",
  jsx: "Node cannot run JSX. Replace it by calls and rename the file to {{extension}}, or keep the build",
  jsxExtension: "Node loads no file with this extension. Rename the file to {{extension}}, or keep the build",
  computedEnumMember:
    "a member reads another member whose value is computed, which an object literal cannot do. Compute the value in a constant above the enum",
});

export const PATH_REPAIRS = defineMessages("paths", {
  computedExtension: "Added the file extension to [[computed specifier]]",
  defaultImport: "Changed [[dynamic import]] of CommonJS or JSON to read the default export",
  resolveAtRunTime: "Added run-time resolution to [[computed specifier]]",
  retainRequire: "Kept the semantics of `require` for [[computed import]]",
  ownDirectory: "Made [[path]] resolve to the same file from the source and from the build",
});

export const PATH_BLOCKERS = defineMessages("paths", {
  ambiguousExtension:
    "Node adds no extension to a computed specifier, and does not look for a directory's index. Append extname(import.meta.url)",
  commandDirectory:
    "this call loads a directory of commands only from CommonJS. Import each command, and pass it to command()",
  extensionTest:
    "this tests for .js files, and from source the directory has .ts files. Also test for extname(import.meta.url), or for .ts",
  escapingDirectory:
    "the code that receives this directory may search it for .js files, and from source it has .ts files. Import the modules and pass those, or use --force if that code also loads .ts files",
});
