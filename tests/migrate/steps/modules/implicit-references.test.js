// Implicit references that the compiler resolves: decorator metadata, JSX factories and JSDoc.
import { describe, expect, test } from "vitest";
import tsModules from "../../../../src/index.ts";
import { startLint } from "../../../../src/file-system/cache.ts";
import { lintProject } from "../../../support/lint.js";
import { expectMigrated, migrateProject, createTestProject } from "../../../support/migrate.js";
import { compileAndRun, readFiles } from "../../../support/project.js";

/** Runs `eslint --fix` on a working project, and asserts that a file changes unless `isUnchanged`. Returns the files. */
async function expectFixed(files, compilerOptions, { rules = {}, entry, isUnchanged = false } = {}) {
  const root = createTestProject(files, { compilerOptions });
  const before = compileAndRun(root, entry);
  expect(before).toEqual({ errors: [], output: expect.not.stringMatching(/^threw|^$/) });
  startLint();
  await lintProject(root, [...tsModules.configs.strict, ...tsModules.configs.erasable, { rules }], { fix: true });
  const result = readFiles(root);
  const failureMessage = JSON.stringify(result, null, 1);
  expect(
    Object.keys(files).every((name) => result[name] === files[name]),
    `no file changes\n${failureMessage}`,
  ).toBe(isUnchanged);
  expect(compileAndRun(root, entry), failureMessage).toEqual(before);
  return result;
}

describe("decorator metadata", () => {
  const compilerOptions = { experimentalDecorators: true, emitDecoratorMetadata: true };
  const SHOW = `(Reflect as any).metadata = (key: string, value: any) => () => console.log(key, [value].flat().map((each) => each?.name));
const Mark = (): any => () => {};\n`;
  const SIGNATURES = [
    "@Mark() class User { constructor(public a: UserStore) {} }",
    "class User { constructor(@Mark() a: UserStore = null!) {} }",
    "class User { @Mark() a!: UserStore }",
    "class User { @Mark() all(...a: UserStore[]) {} }",
    "class User { @Mark() make(): (UserStore) { return null!; } }",
    "class User { @Mark() set a(value: UserStore | never) {} }",
  ];
  const DATA = 'console.log("loaded");\nexport namespace Data { export class UserStore {} }\n';
  const createDataImporter = (user) =>
    `import { Data } from "./data";\n${SHOW}${user.replace("UserStore", "Data.UserStore")}\n`;

  test.each(SIGNATURES)("an alias in `%s` is replaced with its qualified name", async (user) => {
    const main = `import * as data from "./data";\nimport UserStore = data.UserStore;\n${SHOW}${user}\n`;
    const files = { "data.ts": 'console.log("loaded");\nexport class UserStore {}\n', "main.ts": main };
    expect((await expectFixed(files, compilerOptions))["main.ts"]).toContain(
      user.replace("UserStore", "data.UserStore"),
    );
  });

  test.each(SIGNATURES)("a class in `%s` stays a class, imported as a value", async (user) => {
    const files = { "data.ts": `${DATA}export const other = 1;\n`, "main.ts": createDataImporter(user) };
    expect((await expectMigrated(files, { compilerOptions }))["main.ts"]).toContain(
      'import { UserStore } from "./data"',
    );
    await expectMigrated(files, { compilerOptions, args: ["--in-place"] });
  });

  test("an interface is imported as a type, as `isolatedModules` requires", async () => {
    const data = "export namespace Data { export interface UserStore { size: 1 } }\nexport const other = 1;\n";
    const files = await expectMigrated(
      { "data.ts": data, "main.ts": createDataImporter(SIGNATURES[0]) },
      { compilerOptions: { ...compilerOptions, isolatedModules: true } },
    );
    expect(files["main.ts"]).toContain("import { type UserStore }");
  });

  test("a merged namespace is unchanged if metadata refers to its class", async () => {
    const files = { "data.ts": `${DATA}export interface Data {}\n`, "main.ts": createDataImporter(SIGNATURES[0]) };
    await expectFixed(files, compilerOptions, { isUnchanged: true });
  });

  test("a class is not read before its declaration", async () => {
    const main = `export {};\n${SHOW}namespace Data {\n  export class User { @Mark() a?: Data.UserStore }\n  export class UserStore {}\n}\n`;
    await expectFixed({ "main.ts": main }, compilerOptions, { isUnchanged: true });
  });

  test("a namespace remains in the file of a class that its metadata refers to", async () => {
    const data = `import { Mark } from "./mark";\nexport class UserStore {}\nexport namespace Data {\n  export class User { @Mark() a!: UserStore }\n  export const from = 1;\n}\n`;
    const main = 'import { Data } from "./data";\nconsole.log(Data.from);\n';
    await expectMigrated(
      { "mark.ts": `${SHOW}export { Mark };\n`, "data.ts": data, "main.ts": main },
      { compilerOptions },
    );
  });

  test("a `type` specifier does not become a value", async () => {
    const files = {
      "data.ts": "export class UserStore {}\nexport const a = 1, b = 2;\n",
      "main.ts": `import { a, b, type UserStore } from "./data";\n${SHOW}${SIGNATURES[0]}\nconsole.log(a, b);\n`,
    };
    const rules = { "ts-modules/max-named-imports": ["error", { max: 1 }] };
    expect((await expectFixed(files, compilerOptions, { rules }))["main.ts"]).toContain("data.a");
  });

  test("a reference to a module becomes an import of the class", async () => {
    const main = `/// <reference path="data.ts" />\nexport {};\n${SHOW}${SIGNATURES[0]}\n`;
    const root = createTestProject({ "data.ts": "export class UserStore {}\n", "main.ts": main }, { compilerOptions });
    await lintProject(root, tsModules.configs.recommended, { fix: true });
    expect(compileAndRun(root)).toEqual({ errors: [], output: "design:paramtypes [ 'UserStore' ]" });
  });

  describe("in scripts", () => {
    const options = { kind: "scripts", entry: "index.ts", compilerOptions };
    const DB = "namespace Data { export class UserStore { static user = () => new User(); } }\n";
    const createScripts = (first, second) => ({
      "a.ts": SHOW,
      "b.ts": first,
      "c.ts": second,
      "main.ts": "console.log(1);\n",
    });
    const wrapInDataNamespace = (user) => `namespace Data { export ${user} }\n`;

    test.each(SIGNATURES.slice(1))("the class of `%s` loads first", (user) =>
      expectMigrated(createScripts(DB, wrapInDataNamespace(user)), options),
    );

    test("a later class blocks the migration, until its type is wrapped", async () => {
      const { declined } = await migrateProject(
        createTestProject(createScripts(wrapInDataNamespace(SIGNATURES[2]), DB), options),
      );
      expect(declined).toEqual([expect.stringMatching(/^b\.ts:1 decorator metadata reads this class/)]);
      await expectMigrated(
        createScripts(wrapInDataNamespace(SIGNATURES[2].replace("UserStore", "Readonly<UserStore>")), DB),
        options,
      );
    });
  });
});

describe("a JSX factory", () => {
  const TAGS = "declare global { namespace JSX { interface IntrinsicElements { b: {} } } }\nexport {};\n";
  const expectJsxFixed = (code, options, isUnchanged) =>
    expectFixed({ "main.tsx": code + TAGS }, { jsx: "react", ...options }, { entry: "main.tsx", isUnchanged });

  test.each([
    ["namespace Dom { export function make(tag: string) { return tag; } }", false],
    ["class Dom { static make(tag: string) { return tag; } }", true],
  ])("still resolves in `%s`", async (container, isUnchanged) => {
    const code = `${container}\nconsole.log(<b />);\n`;
    await expectJsxFixed(`/** @jsx Dom.make */\n${code}`, {}, isUnchanged);
    await expectJsxFixed(code, { jsxFactory: "Dom.make" }, isUnchanged);
  });

  test.each(["const", "export const"])("still resolves to the inner `%s`", async (keyword) => {
    const inner = `namespace N {\n  ${keyword} h = (..._: unknown[]) => "inner";\n  export const tag = () => <b />;\n}\n`;
    const code = `const h = (..._: unknown[]) => "outer";\n${inner}console.log(N.tag(), <b />);\n`;
    await expectJsxFixed(code, { jsxFactory: "h" }, true);
  });
});

describe("JavaScript", () => {
  const expectUnchanged = (files) =>
    expectFixed(files, { allowJs: true, checkJs: true }, { entry: "main.js", isUnchanged: true });

  test("a class that JSDoc refers to is unchanged", async () => {
    const main = `export {};\nclass Colours { static all = { red: 1 }; }
/** @param {keyof typeof Colours.all} name */\nconst pick = (name) => Colours.all[name];\nconsole.log(pick("red"));\n`;
    await expectUnchanged({ "main.js": main });
  });

  test.each(["@typedef {{ y: 1 }} Options", "@callback Options"])(
    "an import is not renamed to the name of `%s`",
    async (tag) => {
      const main = `import Opts from "./options";\n/** ${tag} */\nconsole.log(new Opts().x);\n`;
      await expectUnchanged({ "options.js": "export default class Options { x = 1; }\n", "main.js": main });
    },
  );

  test.each([
    ["", true],
    ['"use strict";\n', false],
  ])("in CommonJS that starts with %j, a class stays strict", async (start, isUnchanged) => {
    const code = `${start}class Util {\n  static set(to) { to.a = 1; }\n}\nUtil.set(Object.freeze({}));\nmodule.exports = {};\n`;
    const root = createTestProject(
      { "a.cjs": code },
      { compilerOptions: { allowJs: true, module: "nodenext", moduleResolution: "nodenext" } },
    );
    if (isUnchanged) await migrateProject(root, ["--rule", "no-static-only-class"]);
    await lintProject(root, tsModules.configs.strict, { fix: true });
    expect(readFiles(root)["a.cjs"].includes("class Util")).toBe(isUnchanged);
  });
});

test("a module never gets a `then` export, which `await import()` would call", async () => {
  const files = {
    "task.ts": "export namespace Task {\n  export function then(_: unknown) {}\n  export const one = 1;\n}\n",
    "main.ts": 'void import("./task").then((task) => console.log(task.Task.one));\n',
  };
  await expectMigrated(files);
  const rules = { "ts-modules/no-namespace-in-module": ["error", { fixExported: true }] };
  await expectFixed(files, {}, { rules, isUnchanged: true });
});
