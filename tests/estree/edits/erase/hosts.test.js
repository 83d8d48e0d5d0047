import { describe, expect, it } from "vitest";
import { dedentTemplate } from "../../../support/rule-tester.js";
import { expectErased } from "./support.js";

const createImporter = (names, code) => `import { ${names} } from "./lib";\n${code}`;
const repairLibrary = async (lib, main, options) =>
  (await expectErased({ "lib.ts": lib, "main.ts": main }, options))["lib.ts"];

describe("a class's namespace", () => {
  it("becomes static members, and is not reported again under strict", async () => {
    const lib = `
      export class Tab {
        title = Tab.untitled;
      }

      /** note-tab */
      export namespace Tab {
        export type Id = number;
        /** note-untitled */
        export const untitled = "new";
        export let opened: Id = 0;

        export function open(): Tab {
          opened++;
          return new Tab();
        }
      }
      `;
    expect(
      await repairLibrary(lib, createImporter("Tab", "console.log(Tab.open(), Tab.opened);"), { preset: "strict" }),
    ).toBe(
      dedentTemplate(`
        export class Tab {
          /** note-untitled */
          static readonly untitled = "new";

          title = Tab.untitled;

          static opened: Tab.Id = 0;

          static open(): Tab {
            Tab.opened++;
            return new Tab();
          }
        }

        /** note-tab */
        export namespace Tab {
          export type Id = number;
        }
        `),
    );
  });

  it.each(["es2022", "es2017"])("keeps its keys enumerable and in order under %s", async (target) => {
    await repairLibrary(
      "export class Pen { static own = 0; ink = 1; }\nexport namespace Pen {\n  export function make() { return new Pen(); }\n  export class Cap {}\n  export const size = 2;\n  export function drop() {}\n}\nexport class Quill extends Pen {}",
      createImporter(
        "Pen, Quill",
        "const keys = [];\nfor (const key in Quill) keys.push(key);\nconsole.log(keys, Quill.make.name, Pen.Cap.name, Quill.size);",
      ),
      { compilerOptions: { target } },
    );
  });

  it("is initialised after the code between the class and the namespace, and may extend the class", async () => {
    await repairLibrary(
      `
      export class Shape<T> { tag?: T; static first = (console.log("class"), 1); }
      const unit = (console.log("between"), 5);
      type T = string;
      export namespace Shape {
        export const size = unit * 2;
        export function label(text: T) { return text; }
        /** note-square */
        export abstract class Square<const U extends T = T> extends Shape<U> { private side = size; protected constructor() { super(); } }
        export let made = [size];
        export enum Kind { Flat = 1 }
        export namespace Square { export type Side = number; }
      }`,
      createImporter(
        "Shape",
        "class Tile extends Shape.Square<'a'> { constructor() { super(); } }\nconst tile: Shape.Square = new Tile();\nconst side: Shape.Square.Side = 1, kind: Shape.Kind = Shape.Kind.Flat;\nShape.made = [];\nconsole.log(tile, side, kind, Shape.label('a'), Shape.made);",
      ),
      { compilerOptions: { declaration: true }, unfixed: ["neededElsewhere"] },
    );
  });

  it("calls no code before the class is initialised", async () => {
    await repairLibrary(
      "export class Coin { worth = rate(); }\nfunction rate(): number { return Coin.name.length; }\nexport namespace Coin {\n  export const penny = mint();\n  export const spare: Coin = new Coin();\n  export function mint() { return new Coin(); }\n}",
      createImporter("Coin", "console.log(Coin.penny, Coin.spare);"),
      { compilerOptions: { target: "es2022" } },
    );
  });

  it("preserves keys that are enumerated through a base class's `this` or an instance", async () => {
    const job = "export namespace Job { export function run() {} }";
    await expectErased({
      "base.ts": "export class Task { static list() { return Object.keys(this); } }",
      "main.ts": `import { Task } from "./base";\nexport class Job extends Task {}\n${job}\nconsole.log(Job.list());`,
    });
    await repairLibrary(
      `export class Job { id = 1; }\n${job}`,
      createImporter("Job", "console.log(Object.keys(new Job().constructor));"),
    );
  });

  it("declares no variable for an uninitialised property", async () => {
    const lib = await repairLibrary(
      "export class Job { id = 1; }\nexport namespace Job {\n  export let last: string | undefined;\n}",
      createImporter("Job", "Job.last ??= 'a';\nconsole.log(Job.last);"),
    );
    expect(lib).not.toContain("let last");
  });

  it("gets `override` if `migrate` finds that the member is inherited", async () => {
    const lib =
      "export class Base { id = 1; static make() { return 1; } }\nexport class Sub extends Base {}\nexport namespace Sub {\n  export function make() { return 2; }\n  export const own = 3;\n}";
    const options = { compilerOptions: { noImplicitOverride: true }, unfixed: ["neededElsewhere"] };
    expect(await repairLibrary(lib, createImporter("Sub", "console.log(Sub.make(), Sub.own);"), options)).toContain(
      "static override make()",
    );
  });

  it("is assigned to the class that a decorator returns", async () => {
    await repairLibrary(
      "const wrap = <T extends new () => object>(base: T, _: unknown) => (console.log(Object.keys(base), 'x' in base), base);\n@wrap export class Cell { a = 1; }\nexport namespace Cell { export const x = 1; }",
      createImporter("Cell", "console.log(Cell.x);"),
    );
  });

  it("is unchanged if a member has the name of a built-in property", async () => {
    await repairLibrary(
      "export class Row { a = 1; }\nexport namespace Row { export let length: number; }",
      createImporter("Row", "console.log(Row.length);"),
      { unfixed: ["builtInProperty"], blockers: [/built-in property/] },
    );
  });

  it("is unchanged if a nested namespace has the name of a built-in property", async () => {
    await repairLibrary(
      "export class Row {}\nexport namespace Row.name { console.log(1); }",
      createImporter("Row", "new Row();"),
      {
        unfixed: ["builtInProperty"],
        blockers: [/built-in property/],
      },
    );
  });
});

describe("a function's namespace", () => {
  const lib = `
    export function fetch(url: string): string;
    export function fetch(url: number): number;
    export function fetch(url: unknown): unknown { return url; }
    export namespace fetch {
      export interface Options { retries: number }
      /** note-retries */
      export const retries = 3;
      export const defaults: Options = { retries };
      export function twice(url: string): string {
        return fetch(url) + retries;
      }
    }
    `;
  const main = createImporter(
    "fetch",
    "const n: 3 = fetch.retries;\nconsole.log(Object.keys(fetch), fetch.twice('a'), fetch.twice.name, fetch.defaults, n);",
  );

  it("becomes its properties", async () => {
    expect(await repairLibrary(lib, main, { compilerOptions: { declaration: true } })).toContain(
      dedentTemplate(`
        /** note-retries */
        fetch.retries = 3 as const;
        fetch.defaults = { retries: fetch.retries } as fetch.Options;
        fetch.twice = function twice(url: string): string {
          return fetch(url) + fetch.retries;
        };
        `),
    );
  });

  it("declares its properties under isolatedDeclarations", async () => {
    const options = { compilerOptions: { declaration: true, isolatedDeclarations: true } };
    expect(await repairLibrary(lib.replace("{ retries };", "{ retries: 3 };"), main, options)).toContain(
      "export declare namespace fetch {",
    );
  });

  it("preserves assertion functions, mutable counters and a call to a hoisted function", async () => {
    await repairLibrary(
      "export function check() { return check.calls++; }\nexport namespace check {\n  export let calls = start();\n  export function start() { return 4; }\n  export function text(value: unknown): asserts value is string { calls++; }\n}",
      createImporter(
        "check",
        "const value: unknown = 'a';\ncheck.text(value);\nconsole.log(value.length, check(), check.calls, Object.keys(check));",
      ),
    );
  });
});

describe("an enum's namespace", () => {
  it("becomes properties that are declared and assigned", async () => {
    await repairLibrary(
      "export enum Tone { Low, High }\nexport namespace Tone {\n  export type Name = 'low';\n  /** note-parse */\n  export function parse(name: Name): Tone { return name === 'low' ? Tone.Low : usual; }\n  export const usual = Tone.High;\n  export function all(from = 0) { return [from]; }\n}",
      createImporter(
        "Tone",
        "const name: Tone.Name = 'low';\nconsole.log(Object.keys(Tone), Tone.parse(name), Tone.usual, Tone.all());",
      ),
      { compilerOptions: { declaration: true, noUnusedLocals: true }, preset: "strict" },
    );
  });
});

describe("a namespace with no host", () => {
  it("does not become a constant if an import cycle checks whether it is defined", async () => {
    const files = await expectErased(
      {
        "lib.ts": 'import { seen } from "./probe";\nexport namespace Env { export function get() { return seen; } }',
        "probe.ts": createImporter("Env", "export const seen: string = typeof Env;"),
        "main.ts": createImporter("Env", "console.log(Env.get());"),
      },
      { unfixed: ["exported"], blockers: [/probe.ts:2 needs it as an object/] },
    );
    expect(files["lib.ts"]).not.toContain("const Env");
  });
});

describe("a constant in the namespace of a string enum", () => {
  const createLibrary = (member) =>
    `export enum Colour { Red = "red", Green = "green" }\nexport namespace Colour {\n  export function all(): Colour[] { return [Colour.Red]; }\n  ${member}\n}\n`;
  const main = createImporter("Colour", "console.log(Colour.USUAL);");

  it.each([
    ["Colour.Red", "let USUAL: Colour.Red;"],
    ["[Colour.Red, Colour.Green]", "let USUAL: Colour[];"],
  ])("gets a non-circular type: %s", async (value, declaration) => {
    expect(await repairLibrary(createLibrary(`export const USUAL = ${value};`), main)).toContain(declaration);
  });
});
