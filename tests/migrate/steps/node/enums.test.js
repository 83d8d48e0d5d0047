import { expect, test } from "vitest";
import { expectRunsFromSource, createCommonJsPackage, migrateToNode } from "./support.js";

test("a plain enum becomes an object and a type, with its comments", async () => {
  const result = await expectRunsFromSource({
    "tone.ts": "/** How loud. */\nexport enum Tone {\n  Soft, // For night.\n  Loud = 5,\n}\n",
    "main.ts":
      'import { Tone } from "./tone";\nlet tone = Tone.Soft;\ntone = Tone.Loud;\nconst loud: Tone.Loud = tone;\nconsole.log(loud);\n',
  });
  expect(result["tone.ts"]).toBe(
    "/** How loud. */\nexport const Tone = {\n  Soft: 0, // For night.\n  Loud: 5,\n} as const;\nexport type Tone = (typeof Tone)[keyof typeof Tone];\n",
  );
  expect(result["main.ts"]).toContain("let tone: Tone = Tone.Soft;");
  expect(result["main.ts"]).toContain("const loud: typeof Tone.Loud");
});

test("reverse mappings are generated only where code can observe them", async () => {
  const result = await expectRunsFromSource({
    "package.json": '{ "name": "sample", "main": "api.js" }',
    "api.ts": "export enum Offered { A }\n",
    "hidden.ts": "export enum Reached { A }\n",
    "main.ts": `import * as hidden from "./hidden";
enum Plain { A }
enum Named { A, B = -1, Alias = 0 }
enum Listed { A, Text = "text", Size = "abc".length }
const key: keyof typeof Named = "B";
const at = (n: number) => Named[n];
const names = Object.values(Named).filter((value): value is string => typeof value === "string");
console.log(Plain.A, at(-1), Named[Named.A], Named[key], names, Listed, JSON.stringify(hidden));
`,
  });
  expect(result["main.ts"]).toContain("const Plain = { A: 0 } as const;");
  expect(result["api.ts"]).toContain('{ A: 0, 0: "A" }');
});

test("flags, computed members and merged declarations keep their values", async () => {
  const result = await expectRunsFromSource({
    "main.ts": `const BASE = 10;
enum Access { Read = 1 << 0, Write = 1 << 1, All = Read | Write }
enum Code { First = BASE + 1, Second, Third = First + BASE }
enum Code { Later = 99 }
enum Step { One = 1 << 0, Two = 1 << 1 }
function nameOf(step: Step): string {
  switch (step) {
    case Step.One: return "one";
    case Step.Two: return "two";
  }
}
let access = Access.Read;
access |= Access.Write;
console.log(access === Access.All, Code.Second, Code.Third, Code.Later, nameOf(Step.Two));
`,
  });
  expect(result["main.ts"]).toContain("All: 3 /* Read | Write */");
  expect(result["main.ts"]).toContain("type Access = number;");
});

test("an assertion is added where the compiler widened a member or accepted a number as the enum", async () => {
  const result = await expectRunsFromSource({
    "kind.ts":
      "export enum Kind { A, B }\nexport const state = { kind: Kind.A };\nexport const untouched = { kind: Kind.A };\nexport const FIRST = Kind.A;\n",
    "main.ts": `import { FIRST, Kind, state } from "./kind";
state.kind = Kind.B;
const seen = new Set([Kind.A]);
seen.add(Kind.B);
let current = FIRST;
current = Kind.B;
const next = (kind: Kind): Kind => kind + 1;
console.log(state, seen, current, next(Kind.A));
`,
  });
  expect(result["kind.ts"]).toContain("state = { kind: Kind.A as Kind };");
  expect(result["kind.ts"]).toContain("untouched = { kind: Kind.A };");
  expect(result["main.ts"]).toContain("(kind + 1) as Kind");
});

test("an enum stays assignable to a package's enum of the same name, and a package's `const enum` is inlined", async () => {
  await expectRunsFromSource({
    ...createCommonJsPackage(
      "lib",
      "exports.use = (mode) => mode;",
      'export enum Mode { On = "on" }\nexport const enum Size { Big = 3 }\nexport function use(mode: Mode): string;',
    ),
    "main.ts": 'import { Size, use } from "lib";\nenum Mode { On = "on" }\nconsole.log(use(Mode.On), Size.Big);\n',
  });
});

test("a merged namespace keeps its helpers and its types", async () => {
  await expectRunsFromSource({
    "tone.ts": `export enum Tone { Soft, Loud }
export namespace Tone {
  export interface Options { tone: Tone }
  /** Reads one. */
  export function parse(text: string): Options { return { tone: text === "loud" ? Tone.Loud : Tone.Soft }; }
}
`,
    "main.ts":
      'import { Tone } from "./tone";\nconst options: Tone.Options = Tone.parse("loud");\nconsole.log(options, Object.keys(Tone));\n',
  });
});

test("a flags enum with helpers keeps its reverse mappings", async () => {
  await expectRunsFromSource({
    "main.ts": `export enum Mode { A = 1 << 0, B = 1 << 1 }
export namespace Mode { export const first = (): Mode => Mode.A; }
console.log(Mode[Mode.B], Mode["A"], (<any>Mode)[1]);
`,
  });
});

test("a `const enum` loads its module only where that is unobservable, and moves above its first use", async () => {
  const result = await expectRunsFromSource({
    "quiet.ts": "export const enum Quiet { A = 1 }\n",
    "noisy.ts": 'console.log("noisy loads");\nexport const enum Noisy { A = -2 }\n',
    "barrel.ts": 'export { Noisy } from "./noisy";\nexport const one = 1;\n',
    "main.ts": `import { Quiet } from "./quiet";
import { Noisy, one } from "./barrel";
function make() {
  return pick;
  const enum Late { A = 7 }
  function pick() { return Late.A; }
}
console.log(Quiet.A, 1 - Noisy.A, one, make()());
`,
  });
  expect(result["main.ts"]).toContain("console.log(Quiet.A, 1 - (-2 as typeof Noisy.A)");
});

test("a `const enum` is inlined where a cycle reads it before its object is initialized", async () => {
  const result = await expectRunsFromSource({
    "kind.ts": 'import "./direct";\nimport "./called";\nexport const enum Kind { A = 1 }\nexport const two = 2;\n',
    "direct.ts":
      'import { Kind, two } from "./kind";\nconsole.log(Date.now() > 0 ? Kind.A : 0);\nexport const later = () => [Kind.A, two];\n',
    "called.ts":
      'import { Kind, two } from "./kind";\nconst get = () => Kind.A;\nconsole.log(get());\nexport const later = () => two;\n',
    "main.ts": 'import "./kind";\n',
  });
  expect(result["direct.ts"]).toContain("[Kind.A, two]");
});

test("increments, `for…in` and a function's inferred return type keep their types", async () => {
  await expectRunsFromSource({
    "doc.ts":
      "export class Doc { state = Doc.State.Draft; }\nexport namespace Doc { export enum State { Draft, Done } }\n",
    "main.ts": `import { Doc } from "./doc";
enum Level { Low, High }
enum Kind { A = "a", B = "b", C = "c" }
enum Size { One = 1, Two }
let level: Level = Level.Low;
level += 1;
function pick(isFirst: boolean) { return isFirst ? Kind.A : Kind.B; }
let kind = pick(true);
kind = Kind.C;
for (const key in Size) console.log(Size[key]);
const done: Doc.State.Done = Doc.State.Done;
console.log(Level[level], kind, new Doc(), done);
`,
  });
});

test("a `const enum` in a namespace that is merged with a class becomes an object", async () => {
  await expectRunsFromSource({
    "shape.ts": `export class Shape {
  kind: Shape.Kind = Shape.Kind.Round;
}
export namespace Shape {
  export const enum Kind { Round = 1, Square }
}
`,
    "main.ts": 'import { Shape } from "./shape";\nconsole.log(new Shape(), Shape.Kind.Square);\n',
  });
});

test.each([
  [
    "is read before its namespace runs",
    "const early = () => Shape.Kind.Round;\nexport class Shape { static usual = early(); }",
  ],
  ["would start to load its module", 'export class Shape {}\nconsole.log("shape loads");'],
])("such a `const enum` is a blocker if it %s", async (_, code) => {
  const { declined } = await migrateToNode({
    "shape.ts": `${code}\nexport namespace Shape {\n  export const enum Kind { Round = 1 }\n}\n`,
    "main.ts": 'import { Shape } from "./shape";\nconsole.log(Shape.Kind.Round);\n',
  });
  expect(declined.join()).toContain("a `const enum`");
});

test("a @ts-expect-error on the use of a `const enum` as a value is removed", async () => {
  const result = await expectRunsFromSource(
    { "main.ts": "const enum Side { Left }\n// @ts-expect-error: it is emitted\nconsole.log(Side);\nexport {};\n" },
    { compilerOptions: { preserveConstEnums: true } },
  );
  expect(result["main.ts"]).not.toContain("@ts-expect-error");
});

test("reverse mappings are excluded from a type that is inferred from the object, where a type exposes them", async () => {
  await expectRunsFromSource(
    {
      "main.ts": `enum Side { Left, Right }
const valuesOf = <Of>(object: Of) => object as unknown as Of[keyof Of];
export const side = valuesOf(Side);
export const isSide: [typeof side] extends [Side] ? true : false = true;
console.log(side);
`,
    },
    { compilerOptions: { lib: ["es5"] } },
  );
});

test("a counter, a predicate and an array of values do not widen the enum's type", async () => {
  const result = await expectRunsFromSource({
    "main.ts": `enum Level { Debug, Info }
const show = (level: Level) => level;
for (let level = Level.Debug; level <= Level.Info; level++) console.log(Level[level], show(level));
console.log(Object.values(Level).filter((value): value is string => typeof value === "string"));
enum Suit { Hearts, Clubs }
console.log(Object.values(Suit).filter((value): value is number => typeof value === "number"));
export {};
`,
  });
  expect(result["main.ts"]).not.toMatch(/type \w+ = number/);
  expect(result["main.ts"]).toContain("value is Suit");
});

test("an enum whose members are combined only through variables has the type number", async () => {
  const result = await expectRunsFromSource({
    "main.ts": `enum Answer { No = 0, Maybe = 1, Yes = -1 }
function all(answers: Answer[]): Answer {
  let result = Answer.Yes;
  for (const answer of answers) result &= answer;
  return result;
}
console.log(all([Answer.Maybe]));
export {};
`,
  });
  expect(result["main.ts"]).toContain("type Answer = number;");
});

test("a variable initialized from another file's table gets a type annotation, and the table is unchanged", async () => {
  const table = "export const messages = { first: { level: Level.Info }, second: { level: Level.Warn } };\n";
  const result = await expectRunsFromSource({
    "messages.ts": `export enum Level { Info, Warn }\nexport interface Message { level: Level }\n${table}`,
    "main.ts": `import { Message, messages } from "./messages";
function choose(other?: Message) {
  let message = messages.first;
  if (other) {
    message = other;
  }
  return message;
}
console.log(choose(messages.second));
`,
  });
  expect(result["messages.ts"]).toContain(table);
  expect(result["main.ts"]).toContain("let message: Message = messages.first;");
});

test("the second statement of a line gets its assertion too", async () => {
  await expectRunsFromSource({
    "main.ts": `enum Level { Info, Warn }
const state = { count: 0, levels: [Level.Info] };
state.count++; state.levels.push(Level.Warn);
console.log(state);
export {};
`,
  });
});
