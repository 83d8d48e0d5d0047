import { Linter } from "eslint";
import { expect, test } from "vitest";
import tsModules from "../../src/index.ts";
import { createTestProject } from "../support/migrate.js";
import { BUNDLED, FROM_SOURCE, createInstalledPackage } from "../support/node-projects.js";
import { testRule } from "../support/rule-tester.js";

const COMPILED = 'Object.defineProperty(exports, "__esModule", { value: true });';
const files = {
  ...createInstalledPackage("fs-kit", {
    "index.js": "exports.seen = 1;\nObject.assign(exports, { read: () => 1, Reader: class { one = 1; } });",
    "index.d.ts":
      "export const seen: 1;\nexport function read(): 1;\nexport class Reader { one: 1 }\nexport interface Options {}",
  }),
  ...createInstalledPackage("shout", {
    "index.js": "module.exports = () => 1;",
    "index.d.ts": "declare function shout(): 1;\nexport = shout;",
  }),
  ...createInstalledPackage("banner", {
    "index.js": `${COMPILED}\nexports.default = () => 1;`,
    "index.d.ts": "export default function (): 1;",
  }),
};
const createFixCase = (code, output, errors, rest) => ({ code, output, errors, ...rest });

testRule("valid-commonjs-import", {
  defaults: { kind: "esm", files, broken: true, prints: "1" },
  valid: {
    "names that Node sees, types and the default": 'import kit, { seen, type Options } from "fs-kit";\nkit.read(seen);',
    "a name that the compiler drops":
      'import { Options, Reader } from "fs-kit";\nlet reader: Reader;\nexport { Options };',
    "a package that is not installed": 'import { read } from "missing";\nread();',
    "a package that cannot be lexed": {
      code: 'import { read } from "odd";\nread();',
      files: createInstalledPackage("odd", { "index.js": "`" }),
    },
    "a package that re-exports a missing file": {
      code: 'import { read } from "odd";\nread();',
      files: createInstalledPackage("odd", { "index.js": 'module.exports = require("./built");' }),
    },
    "an ES module for `import`": {
      code: 'import { read } from "dual";\nread();',
      files: createInstalledPackage("dual", {
        "package.json": '{ "exports": { "import": "./a.mjs", "default": "./a.js" } }',
        "a.js": "",
        "a.mjs": "export function read() {}",
      }),
    },
    "a function that is also its own default": {
      code: 'import both from "both";\nboth();',
      files: createInstalledPackage("both", {
        "index.js": `${COMPILED}\nexports.default = () => 1;\nmodule.exports = exports.default;`,
      }),
    },
    "Electron's own module": {
      code: 'import { app } from "electron";\napp.quit();',
      files: createInstalledPackage("electron", { "index.js": "module.exports = getElectronPath();" }),
    },
    "a module that Jest supplies": {
      code: 'import { jest } from "@jest/globals";\njest.fn();',
      files: createInstalledPackage("@jest/globals", { "index.js": "" }),
    },
    "an entry that only throws": {
      code: 'import { host } from "stub";\nhost();',
      files: createInstalledPackage("stub", { "index.js": 'throw new Error("stub");' }),
    },
    "a `const enum`": {
      code: 'import { Size } from "sizes";\nimport * as sizes from "sizes";\nconsole.log(Size.Small, sizes.Size.Small);',
      files: createInstalledPackage("sizes", { "index.js": "", "index.d.ts": "export const enum Size { Small }" }),
    },
    "a missing `type`, which the compiler reports": {
      code: 'import { Options } from "fs-kit";\nlet options: Options;',
      compilerOptions: FROM_SOURCE,
    },
    "an export that is not built yet": {
      code: 'import { added } from "./old/dist/index.js";\nadded();',
      files: {
        "old/package.json": "{}",
        "old/tsconfig.json": '{ "compilerOptions": { "outDir": "dist" } }',
        "old/src/index.ts": "export function added() {}",
        "old/dist/index.js": COMPILED,
      },
    },
    "code that looks for `default`": 'import banner from "banner";\n(banner.default ?? banner)();\nbanner();',
    "a member that is tested": 'import * as kit from "fs-kit";\nif (kit.read) kit.read();',
    CommonJS: { file: "old.cts", code: 'import { read } from "fs-kit";\nread();' },
    "a bundler's project": { code: 'import { read } from "fs-kit";\nread();', compilerOptions: BUNDLED },
    "the runtime option": { code: 'import { read } from "fs-kit";\nread();', options: { runtime: "bundler" } },
  },
  invalid: {
    "every name": createFixCase(
      'import { «read», «Reader as R» } from "fs-kit"; // why\nconst reader: R = new R();\nconsole.log({ read }.read() * reader.one);',
      'import fsKit from "fs-kit"; // why\nconst reader: fsKit.Reader = new fsKit.Reader();\nconsole.log({ read: fsKit.read }.read() * reader.one);',
      "named",
    ),
    "beside names that stay": createFixCase(
      'import { «read», seen, type Options } from "fs-kit";\nconst fsKit: Options = seen;\nconsole.log(read());',
      'import fsKit2, { seen, type Options } from "fs-kit";\nconst fsKit: Options = seen;\nconsole.log(fsKit2.read());',
      "named",
    ),
    "a value that the declarations call a type, in JavaScript": createFixCase(
      'import { «Options» } from "fs-kit";\nconsole.log(Options ?? 1);',
      'import fsKit from "fs-kit";\nconsole.log(fsKit.Options ?? 1);',
      "named",
      { file: "use.js", files: { "main.ts": 'import "./use.js";' }, compilerOptions: { allowJs: true } },
    ),
    "beside the default": createFixCase(
      'import kit, { «read» } from "fs-kit";\nconsole.log(read());',
      'import kit from "fs-kit";\nconsole.log(kit.read());',
      "named",
    ),
    "below a default import": createFixCase(
      'import kit from "fs-kit";\nimport { «read» } from "fs-kit";\nconsole.log(read() * kit.seen);',
      'import kit from "fs-kit";\nconsole.log(kit.read() * kit.seen);',
      "named",
    ),
    "a class that is only a type, where imports are kept": createFixCase(
      'import { «Reader» } from "fs-kit";\nconst reader: Reader = { one: 1 };\nconsole.log(reader.one);',
      'import fsKit from "fs-kit";\nconst reader: fsKit.Reader = { one: 1 };\nconsole.log(reader.one);',
      "named",
      { compilerOptions: FROM_SOURCE },
    ),
    "a re-exported name": {
      code: 'import { «read» } from "fs-kit";\nread();\nexport { read };',
      errors: "named",
    },
    "a re-export": createFixCase(
      'export { seen, «read as load» } from "fs-kit";\nconsole.log(1);',
      'export { seen } from "fs-kit";\nimport fsKit from "fs-kit";\nexport const load = fsKit.read;\nconsole.log(1);',
      "named",
      { compilerOptions: FROM_SOURCE },
    ),
    "members of the namespace": createFixCase(
      'import * as kit from "fs-kit";\nconst { «Reader» } = kit;\nconsole.log(«kit.read»() * kit.seen * new Reader().one);',
      'import kit from "fs-kit";\nconst { Reader } = kit;\nconsole.log(kit.read() * kit.seen * new Reader().one);',
      "member",
    ),
    "a namespace that is called": createFixCase(
      'import * as shout from "shout";\nconsole.log(«shout»());',
      'import shout from "shout";\nconsole.log(shout());',
      "notCallable",
    ),
    "the default of a compiled module": createFixCase(
      'import banner from "banner";\nconsole.log(«banner»());',
      'import banner from "banner";\nconsole.log(banner.default());',
      "wholeExports",
    ),
    "a default that the compiler types otherwise": {
      code: 'import banner from "banner";\nconsole.log(«banner»());',
      compilerOptions: BUNDLED,
      options: { runtime: "output" },
      errors: {
        messageId: "wholeExports",
        suggestions: {
          useDefault: { output: 'import banner from "banner";\nconsole.log(banner.default());', breaks: "TS2339" },
        },
      },
    },
    ...Object.fromEntries(
      Object.entries({
        "use.test.js": 'vi.mock("fs-kit", () => ({ read: () => 2 }));',
        "__mocks__/fs-kit.js": "export const read = () => 2;",
      }).map(([mockFile, mockText]) => [
        `a package that ${mockFile} mocks`,
        {
          code: 'import { «read» } from "fs-kit";\nconsole.log(read());',
          files: { [mockFile]: mockText },
          errors: {
            messageId: "named",
            suggestions: { useDefault: 'import fsKit from "fs-kit";\nconsole.log(fsKit.read());' },
          },
        },
      ]),
    ),
    "a package whose types the project declares": createFixCase(
      'import { «one» } from "odd";\nconsole.log(one);',
      'import odd from "odd";\nconsole.log(odd.one);',
      "named",
      {
        files: {
          ...createInstalledPackage("odd", { "index.js": "module.exports = Object.freeze({ one: 1 });" }),
          "odd.d.ts": 'declare module "odd" { export const one: 1; }',
        },
      },
    ),
    "the project's own CommonJS": createFixCase(
      'import { «one» } from "./old.cjs";\nconsole.log(one);',
      'import old from "./old.cjs";\nconsole.log(old.one);',
      "named",
      { files: { "old.cjs": "module.exports = Object.freeze({ one: 1 });" }, compilerOptions: { allowJs: true } },
    ),
  },
});

test("two imports of one package share a default import", () => {
  const code = 'import { read } from "fs-kit";\nimport { Reader, seen } from "fs-kit";\nnew Reader(read(), seen);\n';
  const root = createTestProject({ ...files, "main.ts": code }, { kind: "esm" });
  const { output } = new Linter({ cwd: root }).verifyAndFix(code, tsModules.configs.node, `${root}/main.ts`);
  expect(output).toBe(
    'import fsKit from "fs-kit";\nimport { seen } from "fs-kit";\nnew fsKit.Reader(fsKit.read(), seen);\n',
  );
});
