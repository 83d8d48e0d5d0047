import { FAILING_LOADS, createExportingPackage } from "../support/failing-loads.js";
import { BUNDLED, FROM_SOURCE, createInstalledPackage, createModuleManifest } from "../support/node-projects.js";
import { testRule, toWindowsText } from "../support/rule-tester.js";

const files = {
  "one.ts": "export const one = 1;\nexport interface Row {}",
  "Deep/index.ts": "export const one = 1;",
  "data.json": '{ "one": 1 }',
  ...createInstalledPackage("kit", { "pad.js": "exports.one = 1;", "pad.d.ts": "export const one: 1;" }),
};
const createImportSource = (path) => `import { one } from ${path};\nconsole.log(one);`;
const createRewriteCase = (from, to, errors, rest) => ({
  code: createImportSource(`«"${from}"»`),
  output: createImportSource(`"${to}"`),
  errors,
  ...rest,
});
const createSuggestionCase = (from, to, messageId, outcome, rest) => ({
  code: createImportSource(`«"${from}"»`),
  errors: { messageId, suggestions: { usePath: { output: createImportSource(`"${to}"`), ...outcome } } },
  ...rest,
});
const createScriptCase = (code, files, file = "app.js") => ({ file, code, files });
const source = { compilerOptions: FROM_SOURCE };
const paths = { "@/*": ["./*"] };
const json = { errors: "json", compilerOptions: { resolveJsonModule: true } };

testRule("valid-import-path", {
  defaults: { kind: "esm", files, broken: true, prints: "1" },
  valid: {
    "a missing file that the compiler reports": createImportSource('"./absent.js"'),
    "guarded loads": createScriptCase(
      'try { require("./absent"); } catch {}\nimport("./absent.js").catch(() => {});\nif (process.env.COVERAGE) require("./absent");',
      {},
      "app.cjs",
    ),
    "virtual modules, queries and addons": createScriptCase(
      'import "./$types";\nimport "./absent.js?raw";\nimport "./addon.node";',
    ),
    "a file that Git ignores": createScriptCase('import "./secrets.js";', { ".gitignore": "secrets.js" }),
    "output that is not built": createScriptCase(
      'import "./dist/main.js";\nimport "./release/index.js";',
      createModuleManifest({ main: "release/main.js" }),
    ),
    "a file that a script writes": createScriptCase('import "./version.js";', {
      "scripts/stamp.js": 'writeFileSync("version.js", "");',
    }),
    "a file that is copied before it runs": createScriptCase(
      'import "./absent.js";',
      createModuleManifest({ scripts: { build: "cp app.js dist" } }),
    ),
    "the output of a grammar": createScriptCase('import "./parser.js";', { "parser.y": "" }),
    "a template": createScriptCase('import "./absent.js";', {}, "app.template.js"),
    "a fixture": createScriptCase('import "./absent.js";', {}, "test/fixtures/broken.js"),
    "a test of a failing import": createScriptCase('await assert.rejects(import("./absent.js"));', {}, "app.test.js"),
    "a virtual mock": createScriptCase(
      'jest.mock("./absent", () => ({}), { virtual: true });\nrequire("./absent");',
      {},
      "app.test.cjs",
    ),
    "`createRequire` for another directory": createScriptCase(
      'import { createRequire } from "node:module";\ncreateRequire(root)("./absent.js");',
    ),
    "a custom condition": createScriptCase('import "store";', createExportingPackage({ development: "./index.js" })),
    "a package that a host may supply": createScriptCase(
      'import { app } from "store";\napp();',
      createInstalledPackage("store", { "index.d.ts": "export function app(): void;" }),
    ),
    "a `const enum`, which is inlined": {
      code: 'import { Phase } from "./phase.js";\nconsole.log(Phase.Draft);',
      files: { "phase.d.ts": "export const enum Phase { Draft }" },
    },
    "an elided import of declarations": {
      code: 'import { Box } from "./box.js";\nexport let box: Box;',
      files: { "box.d.ts": "export interface Box {}" },
    },
    "top-level `await` behind `import()`": createScriptCase(
      'require("store");',
      createExportingPackage("./index.js", {
        "index.js": 'export const load = async () => await import("./inner.js");',
        "inner.js": "await 1;",
      }),
      "app.cjs",
    ),
    "the output's extension": createImportSource('"./one.js"'),
    "the source's extension": { code: createImportSource('"./one.ts"'), ...source },
    "`.js` where the scripts start only the output": {
      code: createImportSource('"./one.js"'),
      files: createModuleManifest({ scripts: { start: "node dist/main.js" } }),
      ...source,
    },
    "`.js` for types, which nothing loads": { code: 'import type { Row } from "./one.js";', ...source },
    "JavaScript beside its declarations": {
      code: createImportSource('"./plain.js"'),
      files: { "plain.js": "export const one = 1;", "plain.d.ts": "export const one: 1;" },
      ...source,
    },
    "a path of `imports`": {
      code: createImportSource('"#one"'),
      files: createModuleManifest({ imports: { "#*": "./*.ts" } }),
      ...source,
    },
    "a file or package that is not there": 'import "./generated";\nimport "missing/part";\nimport "virtual:x";',
    "a bundler's project": { code: 'import "./one";\nimport "@/Deep";', compilerOptions: { ...BUNDLED, paths } },
    "a project that depends on a bundler": {
      code: createImportSource('"@/one.js"'),
      compilerOptions: { paths },
      files: createModuleManifest({ devDependencies: { tsup: "8" } }),
    },
    "a test under Vitest": {
      file: "one.test.ts",
      code: createImportSource('"./one.js"'),
      files: createModuleManifest({ devDependencies: { vitest: "4" } }),
      ...source,
    },
    "TypeScript whose tsconfig is elsewhere": {
      code: createImportSource('"./one"'),
      files: createModuleManifest({ devDependencies: { typescript: "6" } }),
      without: ["tsconfig.json"],
    },
    "a file that `rootDirs` merges in": {
      file: "app/main.ts",
      code: createImportSource('"./index.js"'),
      compilerOptions: { rootDirs: ["app", "Deep"] },
    },
    "a component beside a directory in another letter case": { code: 'import "./deep";', files: { "deep.vue": "" } },
    "a launcher that registers a loader": { code: 'import "tsx/esm";\nawait import("./one.js");', ...source },
    "a script for another runtime": `#!/usr/bin/env -S npx tsx\n${createImportSource('"./one"')}`,
    "the runtime option": { code: createImportSource('"./one"'), options: { runtime: "bundler" } },
    CommonJS: { file: "old.cts", code: 'import "./one";\nimport "./data.json";\nimport "kit/pad";' },
    "an alias for the types of a dependency": {
      code: createImportSource('"vendor"'),
      compilerOptions: { paths: { vendor: ["./one.ts"] } },
      files: createModuleManifest({ dependencies: { vendor: "1" } }),
    },
    "JSON with its attribute": 'import "./data.json" with { type: "json" };\nawait import("./data.json", options);',
  },
  invalid: {
    ...FAILING_LOADS,
    "an alias and letter case in `require`": {
      files: { "package.json": "{}" },
      compilerOptions: { paths },
      code: 'declare const require: any;\nconsole.log(require(«"@/one"»).one * require(«"./One"»).one);',
      output: 'declare const require: any;\nconsole.log(require("./one").one * require("./one").one);',
      errors: ["alias", "letterCase"],
    },
    "URL syntax in a file name, which the compiler cannot resolve once it is encoded": {
      code: createImportSource('«"./c#/one"»'),
      files: { "c#/one.ts": files["one.ts"] },
      errors: "missingExtension",
    },
    "URL syntax in a file name, from JavaScript": createRewriteCase("./19%?.js", "./19%25%3F.js", "urlSyntax", {
      file: "app.js",
      compilerOptions: { allowJs: true },
      files: { "main.ts": 'import "./app.js";', "19%?.js": "export const one = 1;" },
      options: { runtime: "source" },
    }),
    "no extension, for the output": createRewriteCase("./one", "./one.js", "missingExtension"),
    "no extension, for the source": createRewriteCase("./one", "./one.ts", "missingExtension", source),
    "a file beside a directory of its name": createRewriteCase("./Deep", "./Deep.js", "missingExtension", {
      files: { "Deep.ts": "export const one = 2;" },
      prints: "2",
    }),
    "a directory": createRewriteCase("./Deep/", "./Deep/index.ts", "directory", source),
    "the directory itself": createRewriteCase(".", "./index.js", "directory", {
      files: { "index.ts": files["one.ts"] },
    }),
    "`.js` for `.ts`": createRewriteCase("./one.js", "./one.ts", "jsForTs", source),
    "a project that the compiler resolves as a bundler would, and Node runs": createRewriteCase(
      "./one",
      "./one.js",
      "missingExtension",
      {
        compilerOptions: BUNDLED,
        files: createModuleManifest({ scripts: { start: "tsc && node main.js" } }),
      },
    ),
    "the runtime option": createRewriteCase("./one", "./one.js", "missingExtension", {
      compilerOptions: BUNDLED,
      options: { runtime: "output" },
    }),
    "a path of `imports`": createRewriteCase("#lib/one", "#lib/one.js", "missingExtension", {
      files: createModuleManifest({ imports: { "#lib/*": "./*" } }),
    }),
    "a pattern of `imports` that names the output, where the source runs": createRewriteCase(
      "#lib/one",
      "./one.ts",
      "jsForTs",
      {
        files: createModuleManifest({ imports: { "#lib/*": "./*.js" } }),
        ...source,
      },
    ),
    "an extension that Jest would not find": createSuggestionCase(
      "./one",
      "./one.js",
      "missingExtension",
      {},
      {
        files: createModuleManifest({ devDependencies: { jest: "29" } }),
      },
    ),
    "an extension that Jest maps": createRewriteCase("./one", "./one.js", "missingExtension", {
      files: createModuleManifest({
        devDependencies: { jest: "29" },
        jest: { moduleNameMapper: { "^(\\..*)\\.js$": "$1" } },
      }),
    }),
    "JSON in a file that is also built as CommonJS": {
      ...json,
      code: 'import data from «"./data.json"»;\nconsole.log(data.one);',
      files: createModuleManifest({ scripts: { build: "tsc && tsc --module commonjs" } }),
      errors: {
        messageId: "json",
        suggestions: {
          addAttribute: { output: 'import data from "./data.json" with { type: "json" };\nconsole.log(data.one);' },
        },
      },
    },
    "a name that is re-exported from JSON": { ...json, code: 'export { one } from «"./data.json"»;' },
    "an alias": createRewriteCase("@/Deep", "./Deep/index.ts", "alias", { compilerOptions: { ...FROM_SOURCE, paths } }),
    "`baseUrl`, in CommonJS": createRewriteCase("one", "./one", "alias", {
      files: { "package.json": "{}" },
      compilerOptions: { baseUrl: ".", ignoreDeprecations: "6.0" },
    }),
    "an alias with the name of a package that another depends on": createRewriteCase("kit", "./one.js", "alias", {
      compilerOptions: { paths: { kit: ["./one.ts"] } },
    }),
    "a package's subpath": createRewriteCase("kit/pad", "kit/pad.js", "subpath"),
    "letter case, with the extension": createRewriteCase("./deep", "./Deep/index.js", "letterCase"),
    "letter case in a package": createRewriteCase("kit/Pad.js", "kit/pad.js", "letterCase"),
    "letter case under a bundler": createRewriteCase("./One", "./one", "letterCase", { kind: "commonjs" }),
    "every kind of path, saved on Windows": {
      code: toWindowsText(
        "export * from «'./one'»\nexport { one as two } from «'./one'»\nlet row: import(«'./one'»).Row\nconsole.log((await import(«'./one'»)).one)\n",
      ),
      output: toWindowsText(
        "export * from './one.js'\nexport { one as two } from './one.js'\nlet row: import('./one.js').Row\nconsole.log((await import('./one.js')).one)\n",
      ),
      errors: "missingExtension",
    },
    "`import()` in CommonJS": {
      files: { "package.json": "{}" },
      code: 'void import(«"./one"»).then(({ one }) => console.log(one));',
      output: 'void import("./one.js").then(({ one }) => console.log(one));',
      errors: "missingExtension",
    },
    "an extension that the compiler would reject": createSuggestionCase(
      "./one.js",
      "./one.ts",
      "jsForTs",
      { breaks: "TS5097" },
      { options: { runtime: "source" } },
    ),
    "an alias into another package": createSuggestionCase(
      "@/Deep/index.js",
      "./Deep/index.js",
      "alias",
      {},
      {
        compilerOptions: { paths },
        files: { "Deep/package.json": '{ "type": "module" }' },
      },
    ),
    "a subpath whose types are declared by its name": createSuggestionCase(
      "kit/raw",
      "kit/raw.js",
      "subpath",
      { breaks: "TS7016" },
      {
        files: { "node_modules/kit/raw.js": "exports.one = 1;", "kit.d.ts": 'declare module "kit/raw";' },
      },
    ),
    JSON: {
      code: 'import data from «"./data.json"»;\nconsole.log(data.one * (await import(«"./data.json"»)).default.one);',
      output:
        'import data from "./data.json" with { type: "json" };\nconsole.log(data.one * (await import("./data.json", { with: { type: "json" } })).default.one);',
      ...json,
    },
    "names from JSON": {
      code: createImportSource('«"./data.json"»'),
      output: 'import data from "./data.json" with { type: "json" };\nconsole.log(data.one);',
      ...json,
    },
    "JSON where `module` allows no attribute": {
      code: 'import «"./data.json"»;',
      errors: "json",
      compilerOptions: { module: "node16" },
    },
  },
});
