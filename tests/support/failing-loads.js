// Programs that Node cannot load, as cases of `valid-import-path`.
import { createInstalledPackage, createModuleManifest } from "./node-projects.js";

const createCase = (errors, file, code, files = {}) => ({ errors, file, code, files });

export const createExportingPackage = (exports, files) =>
  createInstalledPackage("store", { "package.json": JSON.stringify({ type: "module", exports }), ...files });

const startsSource = createModuleManifest({ name: "app", scripts: { start: "node main.ts" } });
const declarations = "export interface Box {}";
const inlineTypeImport = 'import { type Box } from «"store"»;';

export const FAILING_LOADS = {
  "a missing import": createCase("missingFile", "app.js", 'import «"./absent.js"»;'),
  "a missing re-export": createCase("missingFile", "app.js", 'export { size } from «"./absent.js"»;'),
  "a missing lazy import": createCase(
    "missingFile",
    "app.js",
    'const loadPage = () => import(«"./pages/absent.js"»);\nawait loadPage();',
  ),
  "a missing import in a branch": createCase(
    "missingFile",
    "app.js",
    'if (process.argv.length > 1) await import(«"./absent.js"»);',
  ),
  "a missing required file": createCase("missingFile", "app.cjs", 'require(«"./absent"»);', { "absent.test.js": "" }),
  "a missing file for `createRequire`": createCase(
    "missingFile",
    "main.ts",
    'import { createRequire } from "node:module";\ncreateRequire(import.meta.url)(«"./absent.json"»);',
    startsSource,
  ),
  "a missing file in unchecked TypeScript": createCase(
    "missingFile",
    "main.ts",
    '// @ts-nocheck\nimport «"./absent.ts"»;',
    startsSource,
  ),
  "a missing file of a package": createCase(
    "missingFile",
    "app.cjs",
    'require(«"store/absent"»);',
    createInstalledPackage("store", { "index.js": "" }),
  ),
  "a subpath outside `exports`": createCase(
    "notExported",
    "app.cjs",
    'require(«"store/inner.js"»);',
    createExportingPackage("./index.js", { "inner.js": "" }),
  ),
  "a subpath that `exports` excludes": createCase(
    "notExported",
    "app.js",
    'import «"store/inner.js"»;',
    createExportingPackage({ "./*": "./*", "./inner.js": null }, { "inner.js": "" }),
  ),
  "a subpath that maps to no file": createCase(
    "missingTarget",
    "app.js",
    'import «"store/inner"»;',
    createExportingPackage({ "./*": "./*.js" }),
  ),
  "a package that exports only for `import`": createCase(
    "otherLoader",
    "app.cjs",
    'require(«"store"»);',
    createExportingPackage({ import: "./index.js" }, { "index.js": "" }),
  ),
  "a specifier outside `imports`": createCase("notDefined", "app.js", 'import «"#absent"»;'),
  "an entry of `imports` that maps to no file": createCase(
    "missingTarget",
    "app.js",
    'import «"#absent"»;',
    createModuleManifest({ imports: { "#*": "./*.js" } }),
  ),
  "a declaration file without JavaScript": createCase(
    "declarationOnly",
    "main.ts",
    'import { type Box } from «"./box.js"»;',
    { ...startsSource, "box.d.ts": declarations },
  ),
  "a package of declarations": createCase("declarationOnly", "main.ts", inlineTypeImport, {
    ...startsSource,
    ...createInstalledPackage("store", { "index.d.ts": declarations }),
  }),
  "a package that exports only types": createCase("declarationOnly", "main.ts", inlineTypeImport, {
    ...startsSource,
    ...createExportingPackage({ types: "./index.d.ts" }, { "index.d.ts": declarations }),
  }),
  "a package that exists only in `@types`": createCase("declarationOnly", "main.ts", inlineTypeImport, {
    ...startsSource,
    ...createInstalledPackage("@types/store", { "index.d.ts": declarations }),
  }),
  "TypeScript under node_modules": createCase(
    "installedTypeScript",
    "app.js",
    'import «"store"»;',
    createExportingPackage("./index.ts", { "index.ts": "" }),
  ),
  "top-level `await` in an import of a required package": createCase(
    "asyncModule",
    "app.cjs",
    'require(«"store"»);',
    createExportingPackage("./index.js", {
      "index.js": 'export * from "./inner.js";',
      "inner.js": "export async function load() {}\ntry {\n  await load();\n} catch {}",
    }),
  ),
  "top-level `await using`": createCase("asyncModule", "app.cjs", 'require(«"./inner.mjs"»);', {
    "inner.mjs": "await using resource = null;\nexport {};",
  }),
  "top-level `await` in a required source": createCase("asyncModule", "app.cjs", 'require(«"./inner.mts"»);', {
    "inner.mts": "for await (const item of []);",
  }),
};
