// Edge cases for the namespace rewrites. Each is compiled and run before and after the rewrite.
import { expect, it } from "vitest";
import { toWindowsText } from "../../../support/rule-tester.js";
import { expectErased } from "./support.js";

const DECLARED = { compilerOptions: { declaration: true } };
const createFiles = (lib, names, main) => ({ "lib.ts": lib, "main.ts": `import { ${names} } from "./lib";\n${main}` });

const PAGE =
  "export interface Page {}\nexport namespace Page {\n  export const SIZE = 10;\n  export const MAX = SIZE * 2;\n}";

const CASES = {
  "an enum member is initialised from a computed constant": [
    createFiles(PAGE, "Page", "enum Limit { Max = Page.MAX, Over }\nconsole.log(Limit.Over);"),
    { unfixed: ["neededElsewhere"], blockers: [/TS1061/] },
  ],
  "an enum member is initialised from a constant that is computed from a member": [
    createFiles(PAGE, "Page", "const TOP = Page.MAX + 1;\nenum Limit { Max = TOP, Over }\nconsole.log(Limit.Over);"),
    { unfixed: ["neededElsewhere"], blockers: [/TS1061/] },
  ],
  "a field infers its type from a constant": [
    createFiles(
      PAGE,
      "Page",
      "class List { size; constructor() { this.size = Page.SIZE; } }\nconsole.log((new List().size = 1));",
    ),
    { unfixed: ["neededElsewhere"] },
  ],
  "a callback in an options object infers its type from a constant": [
    createFiles(
      PAGE,
      "Page",
      "function watch<T>(o: { from: T; on(next: T): void }) { o.on(o.from); }\nwatch({ from: Page.SIZE, on: (next) => console.log(next === 1) });",
    ),
    { unfixed: ["neededElsewhere"] },
  ],
  "an importer's declaration file references a member class": [
    createFiles(
      "export class Map2 { a = 1; }\nexport namespace Map2 {\n  export class Pin { private at = 1; }\n  export enum Zoom { Near }\n}",
      "Map2",
      "export const pin = new Map2.Pin(), zooms = [Map2.Zoom.Near];\nconsole.log(pin, zooms);",
    ),
    { ...DECLARED, unfixed: ["neededElsewhere"] },
  ],
  "an untyped `this` in a function of a class": [
    createFiles(
      "export class Bus { a = 1; }\nexport namespace Bus {\n  export function stop() { return this.extra; }\n}",
      "Bus",
      "console.log(Bus.stop(), Bus.stop.call({ extra: 1 }));",
    ),
    { compilerOptions: { strict: false } },
  ],
  "a subclass is the `this` of an inherited function": [
    createFiles(
      "export class Animal { legs = 4; }\nexport namespace Animal {\n  export function make<T>(this: new () => T) { return new this(); }\n  export let born = 0;\n}",
      "Animal",
      "class Dog extends Animal {}\nDog.born = 2;\nconsole.log(Dog.make(), Animal.born, Dog.born, Dog.make.length);",
    ),
  ],
  "a spy on a class's function": [
    createFiles(
      "export class Db { a = 1; }\nexport namespace Db {\n  export function open() { return 'real'; }\n  export function use() { return open() + Db.open(); }\n}",
      "Db",
      "Object.assign(Db, { open: () => 'spy' });\nconsole.log(Db.use());",
    ),
  ],
  "a spy through a default import under another name": [
    {
      "lib.ts":
        "interface Api {}\nnamespace Api {\n  export function get() { return 'real'; }\n  export function both() { return get(); }\n}\nexport default Api;",
      "main.ts":
        'import client from "./lib";\nObject.assign(client, { get: () => "spy" });\nconsole.log(client.both());',
    },
  ],
  "overloads of a class's function, with generics": [
    createFiles(
      "export class List<T> { items: T[] = []; }\nexport namespace List {\n  export function of(): List<never>;\n  export function of<T>(item: T): List<T>;\n  export function of(...items: unknown[]) { return Object.assign(new List(), { items }); }\n  export const wrap = <T,>(item: T) => of(item);\n}",
      "List",
      "export const n: List<number> = List.wrap(1);\nconsole.log(n, List.of(), List.of.name);",
    ),
    DECLARED,
  ],
  "assertion functions, as a declaration and as a constant": [
    createFiles(
      "export class Check { a = 1; }\nexport namespace Check {\n  export function text(v: unknown): asserts v is string {}\n  export const num: (v: unknown) => asserts v is number = () => {};\n}",
      "Check",
      "const a: unknown = 'a', b: unknown = 1;\nCheck.text(a);\nCheck.num(b);\nconsole.log(a.length, b.toFixed());",
    ),
  ],
  "a property of an enum is compared below it": [
    createFiles(
      "export enum Log { Off }\nexport namespace Log {\n  export let level: 'low' | 'high' = 'low';\n}\nexport function isHigh() { return Log.level === 'high'; }\nconsole.log(Log.level === 'high');",
      "Log",
      "console.log(Log.level);",
    ),
  ],
  "comments between all tokens, with CRLF and no semicolons": [
    createFiles(
      toWindowsText(
        "export type Gap = 1\nexport /* note-a */ namespace /* note-b */ Gap { // note-c\n  export /* note-d */ const a = 1 // note-e\n\n  // note-f\n\n  export const b = /* note-g */ [2] /* note-h */\n  export function /* note-i */ c() {} // note-j\n  export type T = 1 // note-k\n  /* note-l */\n} // note-m\n",
      ),
      "Gap",
      "console.log(Gap.a, Gap.b, Gap.c.name);",
    ),
  ],
  "a line comment ends a class and its namespace": [
    createFiles(
      "export class Note { a = 1 // note-a\n}\nexport namespace Note { export const b = 2 // note-b\n}\n[1].forEach(() => 0)",
      "Note",
      "console.log(Note.b);",
    ),
  ],
  "a class whose first field reads its namespace, without semicolons": [
    createFiles(
      "export class Seq {\n  *[Symbol.iterator]() { yield this.first }\n  first = Seq.start.at\n}\nexport namespace Seq {\n  export const start = { at: 1 }\n}",
      "Seq",
      "console.log([...new Seq()]);",
    ),
  ],
  "shorthands, tags and templates": [
    {
      "lib.tsx":
        "const h = (tag: any) => tag();\nexport interface Ui {}\nexport namespace Ui {\n  export const gap = `a\n    b`;\n  export function Icon() { return 'icon'; }\n  export function all() { return { gap, view: <Icon></Icon> as any }; }\n}",
      "main.ts": 'import { Ui } from "./lib";\nconsole.log(Ui.all());',
    },
    { compilerOptions: { jsx: "react", jsxFactory: "h" } },
  ],
  "members with the names of keywords and of the namespace": [
    {
      "main.ts":
        "namespace Op {\n  export const Op = 1;\n  export function get() { return Op; }\n  export async function async() {}\n  export const twice = get() * 2;\n}\nconsole.log(Object.keys(Op), Op.twice, Op.Op);\nexport {};",
    },
    { unfixed: ["neededElsewhere"] },
  ],
  "a decorated member class": [
    createFiles(
      "const mark = (_: unknown, c: { name?: string }) => console.log(c.name);\nexport type Kit = 1;\nexport namespace Kit {\n  export const first = 1;\n  @mark export class A {}\n  export @mark class B {}\n}",
      "Kit",
      "const a: Kit.A = new Kit.B();\nconsole.log(a);",
    ),
  ],
  "a type derived from the object's values": [
    createFiles(
      "export namespace Hue {\n  export const Red = 'red';\n  export const Dark = -1;\n  export const Also = Red;\n}\nexport type Hue = (typeof Hue)[keyof typeof Hue];",
      "Hue",
      "const hues: Hue[] = ['red', -1];\n// @ts-expect-error\nconst other: Hue = 'blue';\nconsole.log(hues, other, Object.values(Hue));",
    ),
    DECLARED,
  ],
  "an internal member that stays a declaration": [
    createFiles(
      "export type Sys = 1;\nexport namespace Sys {\n  /** @internal note-a */\n  export const seed = [1];\n  export const size = seed.length;\n}",
      "Sys",
      "console.log(Sys.size);",
    ),
    { compilerOptions: { declaration: true, stripInternal: true } },
  ],
  "a class and a function under isolatedDeclarations": [
    createFiles(
      "export class Job { a: number = 1; }\nexport namespace Job {\n  export const limit = 3;\n  export const keys: string[] = [];\n  export const key: unique symbol = Symbol();\n}\nexport function run(): void {}\nexport namespace run {\n  export const fast = (n: number): number => n;\n}",
      "Job, run",
      "console.log(Job.limit, Job.keys, typeof Job.key, run.fast(1));",
    ),
    { compilerOptions: { declaration: true, isolatedDeclarations: true } },
  ],
  "an augmentation adds a value": [
    createFiles(
      "export interface Plug {}\nexport namespace Plug { export const own = 1; }",
      "Plug",
      'declare module "./lib" { namespace Plug { let extra: number; } }\nPlug.extra = 2;\nconsole.log(Plug);',
    ),
    { unfixed: ["neededElsewhere"], blockers: [/./] },
  ],
  "a function whose properties are assigned in its own file": [
    createFiles(
      "export function tick() { return ++tick.count; }\nexport namespace tick {\n  export let count = 0;\n  export let last: string | undefined = undefined;\n  export function reset() { count = 0; last = 'reset'; }\n}",
      "tick",
      "tick();\ntick.reset();\nconsole.log(tick(), tick.last, Object.keys(tick));",
    ),
    DECLARED,
  ],
  "a compiled ES module with a default is required": [
    {
      "lib.ts": "export default function make() { return 1; }\nexport let n = 1;\nexport const bump = () => n++;",
      "main.ts": 'import lib = require("./lib");\nlib.bump();\nconsole.log(lib.default(), lib.n, Object.keys(lib));',
    },
    { compilerOptions: { esModuleInterop: false, ignoreDeprecations: "6.0" } },
  ],
  "an assigned object has a `default` of its own, and is imported later too": [
    {
      "lib.ts": "export = { default: 1, other: 2 };",
      "main.ts":
        'import lib = require("./lib");\nvoid import("./lib").then((loaded) => console.log(lib.default, loaded.default.other));',
    },
    { unfixed: ["assignment"] },
  ],
  "an alias of a generic class with variance, and of a local enum's member": [
    {
      "main.ts":
        "declare namespace Ambient { interface Sink<in T, U = T> { put(item: T): U } }\nenum Dir { Up }\nimport Sink = Ambient.Sink;\nimport Up = Dir.Up;\nconst sink: Sink<Up> = { put: (item) => item };\nconsole.log(sink.put(Up));\nexport {};",
    },
  ],
};

it.each(Object.entries(CASES))("preserves behaviour: %s", async (_, [files, options]) => {
  const result = await expectErased(files, options);
  for (const [name, text] of Object.entries(files))
    if (text.includes("\r\n")) expect(result[name]).not.toMatch(/[^\r]\n/);
});

it("a constant that an importer assigns to an unannotated variable is repaired only by `migrate`", async () => {
  await expectErased(
    {
      "lib.ts": 'export type Mode = string;\nexport namespace Mode { export const A = "a"; }',
      "main.ts": 'import { Mode } from "./lib";\nlet m;\nm = Mode.A;\nconst s = { m };\ns.m = "z";\nconsole.log(s);',
    },
    { unfixed: ["neededElsewhere"] },
  );
});
