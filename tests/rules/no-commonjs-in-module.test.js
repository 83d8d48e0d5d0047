import { BUNDLED, FROM_SOURCE, createModuleManifest, createNodeTypesPackage } from "../support/node-projects.js";
import { testRule, toWindowsText } from "../support/rule-tester.js";

const UNTYPED = { "package.json": '{ "scripts": { "start": "node main.ts" } }' };
const types = { types: ["node"], skipLibCheck: true };
const createFixCase = (code, output, prints, rest) => ({ code, output, prints, ...rest });
const REQUIRE = 'import { createRequire } from "node:module";\n\nconst require = createRequire(import.meta.url);\n\n';
const createSuggestionCase = (messageId, outcome) => ({
  code: "console.log(«__dirname».length > 0);",
  errors: {
    messageId,
    suggestions: { replace: { output: "console.log(import.meta.dirname.length > 0);", prints: "true", ...outcome } },
  },
});

testRule("no-commonjs-in-module", {
  defaults: {
    kind: "esm",
    errors: "commonJs",
    broken: true,
    files: createNodeTypesPackage("20.19.0"),
    compilerOptions: types,
  },
  valid: {
    CommonJS: { file: "old.cts", code: "module.exports = { directory: __dirname };" },
    "a CommonJS package": { files: { "package.json": "{}" }, code: "export const directory = __dirname;" },
    "a package without a type, and a file that has no ES syntax once its types are stripped": {
      files: UNTYPED,
      code: 'import type { A } from "./a.ts";\nexport interface B {}\nasync () => await require("a");',
    },
    "a bundler's project": { compilerOptions: BUNDLED, code: 'require("./logo.png");' },
    "a tool's config": { file: "vite.config.ts", code: "export default { root: __dirname };" },
    "the runtime option": { options: { runtime: "bundler" }, code: "console.log(__dirname);" },
    "locals, members and types": `${REQUIRE}require("a").module;\n({ exports }: { exports: typeof module }) => exports;`,
    "a fallback for CommonJS": `
      let directory = import.meta.dirname ?? __dirname;
      directory = import.meta.url ? import.meta.dirname : __dirname;
      try { directory = __dirname; } catch { directory = import.meta.dirname; }
      try { directory = import.meta.dirname; } catch { directory = __dirname; }
      try { require("kit"); } catch { await import("kit"); }`,
    "a global that the file sets": 'globalThis.__dirname = ".";\nconsole.log(__dirname);',
    "feature checks and the code that they guard": `
      const isCommonJs = typeof module !== "undefined";
      if (isCommonJs) module.exports = {};
      console.log(typeof require === "function" && require.main === module);
      function directory() {
        if (typeof __dirname === "undefined") return ".";
        return __dirname;
      }`,
  },
  invalid: {
    ...Object.fromEntries(
      ["await 1;", "for await (const item of []);", "const __dirname = 1;", "export {};"].map((syntax) => [
        `a package without a type, and a file with ${syntax}`,
        { files: UNTYPED, code: `${syntax}\n«exports».size = 1;`, errors: "moduleObject" },
      ]),
    ),
    paths: createFixCase(
      "console.log(Object.keys({ «__dirname» }), «__filename» === «module».filename);",
      "console.log(Object.keys({ __dirname: import.meta.dirname }), import.meta.filename === import.meta.filename);",
      "[ '__dirname' ] true",
    ),
    "paths for an older Node, saved on Windows": createFixCase(
      toWindowsText("import { dirname } from 'path'\n\nconsole.log(dirname(«__filename») === «__dirname»)\n"),
      toWindowsText(
        "import { dirname } from 'path'\nimport { fileURLToPath } from 'node:url'\n\nconsole.log(dirname(fileURLToPath(import.meta.url)) === dirname(fileURLToPath(import.meta.url)))\n",
      ),
      "true",
      { files: createModuleManifest({ engines: { node: "^18.20 || >=22" } }) },
    ),
    "a program that tsx starts": createFixCase(
      "console.log(«__dirname» > '');",
      "console.log(import.meta.dirname > '');",
      "true",
      {
        files: createModuleManifest({ scripts: { start: "tsx main.ts" }, devDependencies: { tsx: "4" } }),
      },
    ),
    "below a shebang": createFixCase(
      '#!/usr/bin/env node\nconsole.log(«require»("node:os").EOL.length > 0);',
      `#!/usr/bin/env node\n${REQUIRE}console.log(require("node:os").EOL.length > 0);`,
      "true",
    ),
    "a lazy `require` of a source": createFixCase(
      'const load = () => «require»("./heavy");\nconsole.log("first");\nload();',
      `${REQUIRE}const load = () => require("./heavy.js");\nconsole.log("first");\nload();`,
      "first\nheavy",
      { files: { "heavy.ts": 'console.log("heavy");' } },
    ),
    "a source that is run both as it is and built": createFixCase(
      '«require»("./heavy");',
      `${REQUIRE}require(import.meta.url.endsWith(".ts") ? "./heavy.ts" : "./heavy.js");`,
      "heavy",
      { files: { "heavy.ts": 'console.log("heavy");' }, compilerOptions: { ...types, ...FROM_SOURCE } },
    ),
    "the entry point check": createFixCase(
      'import "./tool.js";\n\nconsole.log(«require».main === «module»);',
      `
      import "./tool.js";
      import { createRequire } from "node:module";

      function isMainModule() {
        try {
          return createRequire(import.meta.url).resolve(process.argv[1] ?? "") === import.meta.filename;
        } catch {
          return false;
        }
      }

      console.log(isMainModule());`,
      "true",
      { files: { "tool.ts": "" } },
    ),
    "the entry point check, where Node and its types have `import.meta.main`": createFixCase(
      "export const isImported = «module» !== «require».main;",
      "export const isImported = !import.meta.main;",
      "",
      {
        files: {
          ...createNodeTypesPackage("24.3.0", "interface ImportMeta { main: boolean }"),
          ...createModuleManifest({ engines: { node: ">=24.2" } }),
        },
      },
    ),
    exports: { code: "«module».exports = 1;\n«exports».a = 1;", errors: "moduleObject" },
    "the main module, beside another `require`": {
      code: "«require»(«require».main!.filename);",
      errors: ["ownRequire", "mainModule"],
    },
    "an ES module that an older Node cannot require": {
      code: '«require»("./heavy.js");',
      files: { "heavy.ts": "", ...createModuleManifest({ engines: { node: ">=20" } }) },
      errors: "cannotRequire",
    },
    "a name that is only declared": { code: 'declare const require: any;\n«require»("fs");', errors: "ownRequire" },
    "without Node's types": {
      ...createSuggestionCase("noNodeTypes", { breaks: "TS2339" }),
      without: ["node_modules/@types/node/package.json"],
      compilerOptions: {},
    },
    "under `module: es6`": {
      ...createSuggestionCase("oldModuleKind", { breaks: "TS1343" }),
      compilerOptions: { ...types, ...BUNDLED, module: "es6" },
      options: { runtime: "output" },
    },
    "with a second build": {
      ...createSuggestionCase("mayBeCommonJs"),
      files: createModuleManifest({ scripts: { cjs: "tsc --module commonjs" } }),
    },
  },
});
