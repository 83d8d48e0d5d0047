// The compiler elides imports of types and of `const enum`s. A repair must not change which modules load.
import { describe, expect, test } from "vitest";
import { expectMigrated } from "../../../support/migrate.js";

describe("a re-exported type-only namespace does not load its module", () => {
  const withUse = (code) => ({
    "one.ts": 'export namespace Kinds { export type A = 1; }\nconsole.log("loaded");\n',
    "two.ts": code,
    "main.ts": 'import * as two from "./two";\nconsole.log(Object.keys(two).sort());\n',
  });

  test.each(["export { Kinds };", "export default Kinds;"])("%s", async (use) => {
    const files = await expectMigrated(withUse(`import { Kinds } from "./one";\n${use}\n`));
    expect(files["two.ts"]).toBe(`import type * as Kinds from "./one";\n${use}\n`);
  });

  test("through an alias", async () => {
    const code = 'import * as one from "./one";\nimport K = one.Kinds;\nexport { K };\n';
    await expectMigrated(withUse(code), { declined: [/TS1380/] });
  });
});

test("reading a const enum that needs a new name does not load its module", async () => {
  await expectMigrated({
    "one.ts":
      'const Size = 1;\nexport namespace Kit { export const enum Size { Big } }\nconsole.log("loaded", Size);\n',
    "main.ts": 'import { Kit } from "./one";\nconsole.log(Kit.Size.Big);\n',
  });
});

describe("a namespace of const enums", () => {
  const FLAGS = "namespace Kit { export const enum Flag { On } }";
  const LOADED = 'console.log("loaded");\n';

  test.each([
    'export { Kit } from "./one";',
    'import { Kit } from "./one";\nexport { Kit };',
    'import * as one from "./one";\nexport import Kit = one.Kit;',
  ])("is blocked if %j re-exports it", async (barrel) => {
    const files = {
      "one.ts": `export ${FLAGS}\n${LOADED}`,
      "two.ts": `${barrel}\nexport const two = 2;\n`,
      "main.ts": 'import { Kit, two } from "./two";\nconsole.log(Kit.Flag.On, two);\n',
    };
    await expectMigrated(files, { declined: [/two\.ts:\d it contains a `const enum`/] });
  });

  test.each(["one", "two", "three"])("is blocked if the keys of %s.ts are enumerated", async (listed) => {
    const files = {
      "one.ts": `export ${FLAGS}\n`,
      "two.ts": 'export * from "./one";\n',
      "three.ts": 'export * from "./two";\n',
      "main.ts": `import * as all from "./${listed}";\nconsole.log(Object.keys(all));\n`,
    };
    await expectMigrated(files, { declined: [/main\.ts:2 it contains a `const enum`/] });
  });

  test("is re-exported by a barrel whose keys are not enumerated", async () => {
    const files = await expectMigrated({
      "one.ts": `export ${FLAGS}\n`,
      "two.ts": 'export * from "./one";\n',
      "main.ts": 'import { Kit } from "./two";\nconsole.log(Kit.Flag.On);\n',
    });
    expect(files["two.ts"]).toBe('export * as Kit from "./one";\n');
  });
});

test("a module still loads if a const enum is read through a namespace import", async () => {
  await expectMigrated(
    {
      "one.ts":
        'export namespace Kit { export const enum Flag { On } export const size = 1; }\nconsole.log("loaded");\n',
      "main.ts": 'import * as one from "./one";\nconsole.log(one.Kit.Flag.On);\n',
    },
    { declined: [/main\.ts:2 it contains a `const enum`/] },
  );
});
