import { describe, expect, it } from "vitest";
import { dedentTemplate, toWindowsText } from "../../../support/rule-tester.js";
import { expectErased } from "./support.js";

const createImporter = (names, code) => `import { ${names} } from "./lib";\n${code}`;
const repairLibrary = async (lib, main, options) =>
  (await expectErased({ "lib.ts": lib, "main.ts": main }, options))["lib.ts"];

describe("values of a namespace that is merged with a type", () => {
  it("become an object with their comments, and the types remain in the namespace", async () => {
    const lib = `
      export interface Box { size: number }

      /** note-box @internal */
      export namespace Box {
        /** note-options */
        export interface Options { size?: number }

        // note-smallest
        export const smallest = 1; // note-beside

        /** note-make */
        export function make<T extends Options>({ size }: T): Box {
          return { size: size ?? smallest };
        }
        export async function* each(box: Box) { yield box; }
        // note-end
      }
      `;
    expect(
      await repairLibrary(
        lib,
        createImporter(
          "Box",
          "const o: Box.Options = {};\nconst one: 1 = Box.smallest;\nconsole.log(Box.make(o), one, Box.each.name);",
        ),
      ),
    ).toBe(
      dedentTemplate(`
        export interface Box { size: number }

        /** note-box @internal */
        export const Box = {
          // note-smallest
          smallest: 1, // note-beside

          /** note-make */
          make<T extends Box.Options>({ size }: T): Box {
            return { size: size ?? Box.smallest };
          },
          async *each(box: Box) { yield box; },
          // note-end
        } as const;

        /** @internal */
        export namespace Box {
          /** note-options */
          export interface Options { size?: number }
        }
        `),
    );
  });

  it("preserve the order of their side effects and keys", async () => {
    await repairLibrary(
      `
      export type Job = string;
      const step = (n: number) => (console.log(n), n);
      export namespace Job {
        export const a = step(1);
        step(2);
        export function late() { return c; }
        export const b = step(3), { c } = { c: step(4) };
        const hidden = step(5);
        export const d = step(hidden + 1);
        export const e = step(d + 1);
        export const f = step(8);
      }`,
      createImporter("Job", "console.log(Object.keys(Job), Job.late(), Job.f);"),
    );
  });

  it("let a spy intercept exactly the same calls as before", async () => {
    await repairLibrary(
      `
      export interface Clock {}
      export namespace Clock {
        export function now() { return 1; }
        export const zone = () => "here";
        export function direct() { return now() + zone(); }
        export function through() { return Clock.now(); }
      }`,
      createImporter(
        "Clock",
        'const spy = (on: any, key: string) => { on[key] = () => "spied"; };\nspy(Clock, "now");\nspy(Clock, "zone");\nconsole.log(Clock.direct(), Clock.through());',
      ),
    );
  });

  it("stay assignable where an importer assigns them", async () => {
    await repairLibrary(
      'export type Mode = 1;\nexport namespace Mode {\n  export const base = "a";\n  export const same = base;\n  export let count = 0;\n  export let last: string | undefined;\n  export function bump() { last = "x"; return ++count; }\n}',
      createImporter(
        "Mode",
        'Mode.count = 5;\nconst a: "a" = Mode.same;\nconsole.log(Mode.bump(), Mode.count, Mode.last, a);\nMode.bump = () => 0;\nconsole.log(Mode.bump());',
      ),
    );
  });

  it("preserve the `this` value of a function", async () => {
    await repairLibrary(
      "export type Who = 1;\nexport namespace Who {\n  export function self(this: unknown) { return typeof this; }\n  export const held = function (this: unknown) { return typeof this; };\n  export function ask() { return [self(), held()]; }\n}",
      createImporter("Who", "console.log(Who.self(), Who.ask());"),
    );
  });

  it("preserve overloads, type guards and assertion functions", async () => {
    await repairLibrary(
      `
      export type Text = string;
      export namespace Text {
        export const limit = 3;
        export function of(value: string): string;
        export function of(value: number): number;
        export function of(value: unknown) { return value; }
        export function is(value: unknown): value is Text { return typeof value === "string"; }
        /** note-assert */
        export function assert(value: unknown): asserts value is Text { if (!is(value)) fail(); }
        export function fail(): never { throw new Error(); }
      }`,
      createImporter(
        "Text",
        'const value: unknown = "ab";\nText.assert(value);\nconst n: 3 = Text.limit;\nconsole.log(value.length, Text.of(1).toFixed(), n);',
      ),
      { compilerOptions: { declaration: true } },
    );
  });

  it("do not make arrays read-only, nor narrow a union", async () => {
    await repairLibrary(
      'export type Bag = 1;\nexport namespace Bag {\n  export const size = 2;\n  export const items = ["a"];\n  export const label = `n${size}`;\n  export const mode: "a" | "b" = "a";\n  export const copy = [mode];\n  export const pick: (n: number) => number = (n) => n;\n  export const key = Symbol();\n}',
      createImporter(
        "Bag",
        'Bag.items.push("b");\nconst label: string = Bag.label;\ninterface Keyed { [Bag.key]: 1 }\nconsole.log(Bag.items, Bag.mode === "b", label, Bag.pick(1));',
      ),
      { compilerOptions: { declaration: true } },
    );
  });

  it("do not see an outer constant as narrowed to its initialiser", async () => {
    await repairLibrary(
      'const stage: "dev" | "live" = "dev";\nexport type Env = 1;\nexport namespace Env {\n  export function isLive() { return stage === "live"; }\n}',
      createImporter("Env", "console.log(Env.isLive());"),
    );
  });

  it("may have the name of an imported type", async () => {
    await expectErased({
      "kind.ts": "export type Kind = 1;",
      "main.ts":
        'import { Kind } from "./kind";\nnamespace Kind { export const one: Kind = 1; }\nconsole.log(Kind.one);',
    });
  });

  it("may be annotated with types that are inferred from them", async () => {
    await repairLibrary(
      `
      export interface Row {}
      const define = <T>(shape: T) => ({ shape });
      export namespace Row {
        type Hidden = { id: number };
        export const Info = define({ id: 1 } as Hidden);
        export type Info = typeof Info.shape;
        export const load = define((): Info => Info.shape);
        export const total = 2;
        export const lazy = define(() => count());
        export function count() { return Row.total + 0; }
        export function page({ size = total } = {}) { let rest = total; rest -= size; return rest; }
      }`,
      createImporter("Row", "const info: Row.Info = Row.load.shape();\nconsole.log(info, Row.lazy.shape());"),
      { compilerOptions: { declaration: true } },
    );
  });

  it("compile under isolatedDeclarations", async () => {
    await repairLibrary(
      "export interface Unit {}\nexport namespace Unit {\n  export const one = 1;\n  export let name: string = 'u';\n  export const list: number[] = [one];\n  export function twice(n: number): number { return n * 2; }\n  export class Scale<T> { by?: T; }\n}",
      createImporter(
        "Unit",
        "const s: Unit.Scale<1> = new Unit.Scale();\nconsole.log(Unit.twice(Unit.one), Unit.list, Unit.name, s);",
      ),
      { compilerOptions: { declaration: true, isolatedDeclarations: true }, unfixed: ["neededElsewhere"] },
    );
  });

  it("preserve a file's tabs, line breaks and semicolon style", async () => {
    const lib =
      "export type Pad = string\nexport namespace Pad {\n\tconst gap = `a\n\tb`\n\t;[1].forEach(() => 0)\n\texport const text = () => gap\n}\n(() => 0)()\n";
    expect(await repairLibrary(toWindowsText(lib), createImporter("Pad", "console.log(Pad.text());"))).toBe(
      toWindowsText(
        "export type Pad = string\nconst gap = `a\n\tb`\n;[1].forEach(() => 0)\n\nexport const Pad = {\n\ttext: () => gap,\n}\n;(() => 0)()\n",
      ),
    );
  });

  it("are merged from several blocks, dotted names and nested namespaces", async () => {
    await repairLibrary(
      `
      export interface Geo {}
      export namespace Geo { export const first = 1; export type One = 1; }
      console.log(Geo.first);
      export namespace Geo.Flat.Line {
        export const slope = first + 1;
        export interface Options { at: One }
      }
      export namespace Geo {
        export enum Side { Left, Right }
        export const Geo = "inner";
        export function name(Geo: number) { return first + Geo; }
      }`,
      createImporter(
        "Geo",
        "const o: Geo.Flat.Line.Options = { at: 1 };\nconst side: Geo.Side.Right = Geo.Side.Right;\nconsole.log(Object.keys(Geo), Geo.Flat.Line.slope, o, side, Geo.name(1), Geo.Geo);",
      ),
    );
  });

  it("are repaired only by `migrate` if an importer widens a constant", async () => {
    await repairLibrary(
      "export type Speed = number;\nexport namespace Speed {\n  export const slow = 1;\n  export const fast = 9;\n}",
      createImporter(
        "Speed",
        "let speed = Speed.slow;\nspeed = 4;\nconst nine: 9 = Speed.fast;\nconsole.log(speed, nine);",
      ),
      { unfixed: ["neededElsewhere"] },
    );
  });

  it("are repaired only by `migrate` if a function must be renamed", async () => {
    await repairLibrary(
      "export type Id = number;\nconst make = 1;\nexport namespace Id {\n  export function make() { return 2; }\n  export const first = make();\n}\nconsole.log(make);",
      createImporter("Id", "console.log(Id.first, Id.make());"),
      { unfixed: ["needsNewName"] },
    );
  });
});

describe("an unmerged namespace", () => {
  it("becomes an object where it is private and cannot be unwrapped", async () => {
    const main =
      "namespace Keys {\n  export type Key = string;\n  export const a: Key = 'a';\n}\nconsole.log(Object.keys(Keys));\nexport {};";
    expect((await expectErased({ "main.ts": main }))["main.ts"]).toContain("const Keys = {\n  a: 'a' as Keys.Key,\n};");
  });

  it("becomes an object if other modules may use both its object and its types", async () => {
    const main =
      "export namespace Api {\n  export class Client {}\n  export interface Options {}\n}\nconsole.log(Object.keys(Api));";
    expect((await expectErased({ "main.ts": main }, { unfixed: ["exported"] }))["main.ts"]).toContain(
      "export type Client = ApiClient;",
    );
  });
});

it("an unread object is exported if an exported type has the same name", async () => {
  const files = await expectErased(
    {
      "plugin.ts": `
        export interface Plugin { name: string }
        namespace Plugin {
          export function equals(a: Plugin, b: Plugin) { return a.name === b.name; }
        }`,
      "main.ts": 'import type { Plugin } from "./plugin";\nconst one: Plugin = { name: "a" };\nconsole.log(one);',
    },
    { unfixed: ["unused"], compilerOptions: { noUnusedLocals: true } },
  );
  expect(files["plugin.ts"]).toContain("export const Plugin = {");
});

it("an uninitialised variable is repaired only by `migrate` if its module namespace object escapes", async () => {
  const files = await expectErased(
    {
      "server.ts":
        "export namespace Server {\n  export let url: string;\n  export function listen() { url = 'here'; }\n}\n",
      "main.ts": `
        import * as whole from "./server";
        const { Server } = [whole][0];
        Server.listen();
        console.log(Server.url);`,
    },
    { unfixed: ["exported"] },
  );
  expect(files["server.ts"]).toContain("export const Server = {");
});
