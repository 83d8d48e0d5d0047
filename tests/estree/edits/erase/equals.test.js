import { describe, expect, it } from "vitest";
import { expectNoChange, migrateProject, createTestProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";
import { expectErased } from "./support.js";

const PARTS = `export interface Limits { most: number }
interface Secret { key: string }
export class Gauge<T extends Limits = Limits> { limits?: T; }
export class Vault<T extends Secret = Secret> { secret?: T; }
export enum Side { Left, Right }
export const enum Flag { On = 4 }
export function ensure(value: unknown): asserts value is string {}
export const Event = 1;
`;

describe("aliases", () => {
  it("of another module's exports become the constants and types that their uses require", async () => {
    const files = await expectErased({
      "parts.ts": PARTS,
      "other.ts": "export const other = 1;",
      "main.ts": `
        import * as parts from "./parts";
        // note-gauge
        import Gauge = parts.Gauge;
        import Vault = parts.Vault;
        import Side = parts.Side;
        import Right = Side.Right;
        import Flag = parts.Flag;
        import ensure = parts.ensure;
        import Limits = parts.Limits;
        import { other } from "./other";
        const gauge: Gauge<Limits> = new Gauge(), vault: Vault = new Vault(), side: Side.Right = Right;
        const text: unknown = "a";
        ensure(text);
        console.log(gauge, vault, side, Flag.On, text.length, other);
        `,
    });
    expect(files["main.ts"]).toContain(
      "// note-gauge\nconst Gauge = parts.Gauge;\ntype Gauge<T extends parts.Limits = parts.Limits> = parts.Gauge<T>;",
    );
    expect(files["main.ts"]).toMatch(/^import \* as parts from ".\/parts";\nimport \{ other \}/);
  });

  it("that are exported keep every meaning", async () => {
    await expectErased(
      {
        "parts.ts": PARTS,
        "kit.d.ts": "export namespace Kit { interface Tool<T> { of: T } namespace Inner { type Id = 1; } }",
        "api.ts":
          'import * as parts from "./parts";\nimport * as kit from "./kit";\nexport import Gauge = parts.Gauge;\nexport import Side = parts.Side;\nexport import Kit = kit.Kit;\nexport import All = parts;\nexport import Limits = parts.Limits;',
        "main.ts":
          'import { All, Gauge, Kit, Limits, Side } from "./api";\nimport * as api from "./api";\nconst a: Gauge<Limits> = new Gauge(), b: Side.Left = Side.Left, c: Kit.Tool<Kit.Inner.Id> = { of: 1 }, d: All.Limits = { most: 1 };\nconsole.log(a, b, c, d, Object.keys(api).sort());',
      },
      { compilerOptions: { declaration: true, isolatedDeclarations: true } },
    );
  });

  it("of an ambient module are repaired only by `migrate`", async () => {
    const files = await expectErased(
      {
        "host.d.ts": 'declare module "node:os" { export function arch(): string; export interface Info<T> { of: T } }',
        "main.ts":
          'import * as os from "node:os";\nimport arch = os.arch;\nimport Info = os.Info;\nconst info: Info<string> = { of: typeof arch() };\nconsole.log(info);',
      },
      { unfixed: ["unknownTarget", "unknownTarget"] },
    );
    expect(files["main.ts"]).toContain("const arch = os.arch;\ntype Info<T> = os.Info<T>;");
  });

  it("of a merged namespace's members are replaced before the namespace", async () => {
    await expectErased(
      {
        "main.ts":
          "export interface Span {}\nexport namespace Span { export const none = 0; export import zero = Span.none; }\nimport none = Span.none;\nconsole.log(none, Span.zero);",
      },
      { unfixed: ["neededElsewhere"] },
    );
  });
});

describe("`import = require`", () => {
  it("preserves the value and the load order in an ES module", async () => {
    const files = await expectErased(
      {
        "first.cts": 'console.log("required");\nexport const n = 1;',
        "second.ts": 'console.log("imported");\nexport {};',
        "main.ts": 'import first = require("./first.cjs"); // note-first\nimport "./second.js";\nconsole.log(first.n);',
      },
      { kind: "esm" },
    );
    expect(files["main.ts"]).toContain('import "./second.js";\nimport first from "./first.cjs"; // note-first');
  });

  it("of an ambient module is repaired only by `migrate`", async () => {
    const files = await expectErased(
      {
        "host.d.ts": 'declare module "shapes" { class Shape { sides: number } export = Shape; }',
        "main.ts": 'import Shape = require("shapes");\nconst shape: Shape = { sides: 3 };\nconsole.log(shape);',
      },
      { unfixed: ["unknownModule"] },
    );
    expect(files["main.ts"]).toContain('import Shape from "shapes";');
  });
});

describe("`export =`", () => {
  it("of an object literal becomes named exports", async () => {
    const files = await expectErased(
      {
        "sizes.ts": "const small = 1;\nexport = { small, large: small + 1 };",
        "main.ts": 'import sizes = require("./sizes");\nconsole.log(sizes.small, sizes.large);',
      },
      { unfixed: ["assignment"] },
    );
    expect(files["sizes.ts"]).toBe("const small = 1;\nexport { small };\nexport const large = small + 1;");
    expect(files["main.ts"]).toContain('import * as sizes from "./sizes";');
  });

  it("of an object that an importer mutates becomes the default export", async () => {
    const files = await expectErased(
      {
        "state.ts": "export = { count: 1 };",
        "main.ts": 'import state = require("./state");\nstate.count++;\nconsole.log(state);',
      },
      { unfixed: ["assignment"] },
    );
    expect(files["state.ts"]).toBe("export default { count: 1 };");
  });

  it("of a function merged with a namespace also updates the importers of its members", async () => {
    await expectErased(
      {
        "run.ts":
          "function run(options: run.Options) { return options.times; }\nnamespace run {\n  export interface Options { times: number }\n  export const once: Options = { times: 1 };\n}\nexport = run;",
        "main.ts":
          'import { once, Options } from "./run";\nimport run = require("./run");\nconst options: Options = once;\nconsole.log(run(options));',
      },
      { unfixed: ["neededElsewhere", "assignment"] },
    );
  });

  it("works without esModuleInterop", async () => {
    await expectErased(
      {
        "half.ts": "export = function half(n: number) { return n / 2; };",
        "main.ts": 'import half = require("./half");\nconsole.log(half(4), half.name);',
      },
      {
        compilerOptions: { esModuleInterop: false, ignoreDeprecations: "6.0" },
        unfixed: ["assignment", "noSameValue"],
      },
    );
  });

  it("is unchanged if a script requires the file", async () => {
    await expectErased(
      {
        "tool.ts": "export = { size: 1 };",
        "bin.js": 'const { size } = require("./tool");',
        "main.ts": 'import tool = require("./tool");\nconsole.log(tool.size);',
      },
      { unfixed: ["assignment"], blockers: [/the export must not change, because bin\.js:1/], isUnchanged: false },
    );
  });
});

describe("`migrate` repairs the `import =` rules", () => {
  const files = {
    "one.ts": "export const one = 1;",
    "main.ts": 'import lib = require("./one");\nconsole.log(lib.one);',
  };
  it.each([
    ["not by default", {}, [], false],
    ["under erasableSyntaxOnly", { erasableSyntaxOnly: true }, [], true],
    ["with --rule", {}, ["--rule", "no-import-require"], true],
  ])("%s", async (_, compilerOptions, args, isRepaired) => {
    const root = createTestProject(files, { compilerOptions });
    const hints = compilerOptions.erasableSyntaxOnly ? [expect.stringContaining("--to node")] : [];
    expect((await (isRepaired ? migrateProject : expectNoChange)(root, args)).notes).toEqual(hints);
    expect(readFiles(root)["main.ts"].startsWith('import * as lib from "./one";')).toBe(isRepaired);
  });
});
