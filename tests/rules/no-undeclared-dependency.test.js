import { createInstalledPackage, createModuleManifest } from "../support/node-projects.js";
import { testRule } from "../support/rule-tester.js";

const KIT = createInstalledPackage("kit", { "index.js": "exports.size = 1;" });
const USE = 'import { size } from "kit";\nconsole.log(size);';
const REPORTED_USE = USE.replace('"kit"', '«"kit"»');
const DEVELOPMENT = { devDependencies: { kit: "1" } };
const PUBLISHED = { name: "app", version: "1.0.0", exports: "./dist/main.js", ...DEVELOPMENT };

const createCase = (fields, code, files, rest) => ({
  code,
  files: { ...KIT, ...createModuleManifest({ name: "app", ...fields }), ...files },
  compilerOptions: { rootDir: ".", outDir: "dist" },
  ...rest,
});
const createHelperCase = (fields, mainText, code, rest) =>
  createCase(fields, code, { "main.ts": mainText }, { file: "helper.ts", ...rest });
const createMemberCase = (fields, code, rest) =>
  createCase(
    { workspaces: ["member"], ...DEVELOPMENT },
    code,
    { "member/package.json": JSON.stringify({ name: "member", main: "index.js", ...fields }) },
    { file: "member/index.js", ...rest },
  );

testRule("no-undeclared-dependency", {
  defaults: { kind: "esm", errors: "development" },
  valid: {
    ...Object.fromEntries(
      ["dependencies", "peerDependencies", "optionalDependencies"].map((field) => [
        field,
        createCase({ ...PUBLISHED, [field]: { kit: "1" } }, USE),
      ]),
    ),
    "types, elided imports and guarded imports": createCase(
      {},
      `import type { A } from "kit";
      import { B } from "kit";
      export let b: B;
      try { await import("kit"); } catch {}
      import("kit").catch(() => {});`,
    ),
    "modules that are not installed, built in, or a host's": createCase(
      {},
      'import "absent";\nimport "fs";\nimport "vscode";\nimport "virtual:kit";',
      { ...createInstalledPackage("fs", {}), ...createInstalledPackage("vscode", {}) },
    ),
    "an alias that has the name of an installed package": createCase(
      {},
      USE,
      { "kit.ts": "export const size = 1;" },
      {
        compilerOptions: { paths: { kit: ["./kit.ts"] } },
      },
    ),
    "a dependency of the framework": createCase(
      { dependencies: { nuxt: "4" } },
      USE,
      createInstalledPackage("nuxt", { "package.json": '{ "dependencies": { "kit": "1" } }' }),
    ),
    "a package.json that only sets the type": createCase(
      { dependencies: { kit: "1" } },
      USE,
      { "lib/package.json": '{ "type": "module" }' },
      { file: "lib/a.ts" },
    ),
    "a private package that nothing starts": createCase({ ...PUBLISHED, private: true }, USE),
    "a file that the entry point imports only for types": createHelperCase(
      PUBLISHED,
      'import { A } from "./helper.js";\nexport let a: A;',
      USE,
    ),
    "a file that the entry point imports lazily": createHelperCase(
      PUBLISHED,
      'if (Math.random()) await import("./helper.js");',
      USE,
    ),
    "a conditional import": createCase(PUBLISHED, 'export const load = () => import("kit");'),
    "a package that is bundled": createCase({ ...PUBLISHED, devDependencies: { kit: "1", tsup: "8" } }, USE),
    "a launcher of a bundle": createCase(
      { ...PUBLISHED, bin: "cli.js", devDependencies: { kit: "1", tsup: "8" } },
      USE,
      { "cli.js": 'import "./dist/main.js";' },
    ),
    "a `start` that builds first": createCase({ ...DEVELOPMENT, scripts: { start: "tsc && node dist/main.js" } }, USE),
    "the runtime option": createCase(PUBLISHED, USE, {}, { options: { runtime: "bundler" } }),
    "a private member of a workspace": createMemberCase({ private: true }, USE),
  },
  invalid: {
    "a package that another one installed, once": createCase(
      {},
      `${REPORTED_USE}\nawait import("kit/index.js");`,
      {},
      { errors: "undeclared" },
    ),
    "a `require` of such a package": createCase(
      {},
      'const load = () => require(«"kit"»);',
      {},
      { file: "a.cjs", errors: "undeclared" },
    ),
    "a published entry point": createCase(PUBLISHED, REPORTED_USE),
    "a file that it imports": createHelperCase(PUBLISHED, 'export * from "./helper.js";', REPORTED_USE),
    "a started program": createCase({ ...DEVELOPMENT, scripts: { start: "node dist/main" } }, REPORTED_USE),
    "CommonJS that a `bin` requires": createCase(
      { ...PUBLISHED, bin: "cli.cjs" },
      'const { size } = require(«"kit"»);',
      { "cli.cjs": 'require("./helper.cjs").run();' },
      { file: "helper.cjs" },
    ),
    "a published member of a workspace": createMemberCase({ version: "1.0.0" }, REPORTED_USE, { errors: "outer" }),
  },
});
