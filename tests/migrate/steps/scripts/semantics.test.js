// Each case compares the output of the old and the new bundle. The migration does not read `.txt` files, so these
// represent code outside the repository.
import { describe, expect, test } from "vitest";
import { expectSameApplication, createBundleTsconfig } from "../../../support/application.js";
import { migrateProject, createTestProject } from "../../../support/migrate.js";
import { compileAndRun } from "../../../support/project.js";

const compareWithExternalScript = (files, script, options, args) =>
  expectSameApplication({ ...files, "external.txt": script }, { page: ["out/app.js", "external.txt"], options, args });

describe.each([
  ["es5", []],
  ["es2017", []],
  ["es2017", ["--global"]],
])("an external script, with target %s and arguments %j", (target, args) => {
  test("assigns variables, replaces functions and classes, and reads keys and names", async () => {
    await compareWithExternalScript(
      {
        "src/a.ts": `namespace Chart.Options { export let color = "black"; export const margin = 1; export let title: string, unit: string; }
namespace Chart {
  export function format() { return "format"; }
  export const formatLocally = () => format();
  export class Axis { label = "axis"; }
  export const createAxis = function () { return new Axis(); };
  export let onDraw: () => void;
  export function listen() { onDraw = () => {}; Options.unit = "px"; }
}\n`,
        "src/b.ts": `namespace Chart {
  export var width = 1;
  export function draw() { return [Options.color, Options.margin, Options.title, width, format(), new Axis().label]; }
}\n`,
      },
      `console.log(Object.keys(Chart.Options).sort(), Chart.hasOwnProperty("draw"), String(Chart.Options));
Chart.Options.color = "red"; Chart.Options.margin = 2; Chart.Options.title = "sales"; Chart.width = 5;
Chart.format = function () { return "replaced"; }; Chart.Axis = function () { this.label = "replaced"; };
Chart.listen();
console.log(Chart.draw(), Chart.formatLocally(), Chart.createAxis().label, Object.keys(Chart.Options).sort());
console.log(JSON.stringify([Chart.formatLocally.name, Chart.createAxis.name, Chart.onDraw.name]));`,
      { target },
      args,
    );
  });

  test("replaces functions with defineProperty, which only the former property reads observe", async () => {
    await compareWithExternalScript(
      {
        "src/a.ts": `namespace Api {
  export function send() { return "send"; }
  export const parse = () => "parse";
  export function readLocal() { return [send(), parse()]; }
  export function readQualified() { return [Api.send(), { parse }.parse(), ((parse: string) => parse)("parameter")]; }
}\n`,
        "src/b.ts": "namespace Api { export const readImported = () => [send(), parse()]; }\n",
      },
      `["send", "parse"].forEach(function (key) {
  console.log(typeof Object.getOwnPropertyDescriptor(Api, key).value);
  Object.defineProperty(Api, key, { value: function () { return "spy"; } });
});
console.log(Api.readLocal(), Api.readQualified(), Api.readImported());`,
      { target },
      args,
    );
  });

  test("sees keys in declaration order", async () => {
    await compareWithExternalScript(
      {
        "src/a.ts":
          "namespace Ui { export function show() {} export namespace Menu { export const z = 1, a = 2; } export class Box {} }\n",
        "src/b.ts": "namespace Ui { export enum Align { Left } export let width = 1; }\n",
      },
      "console.log(Object.keys(Ui), Object.keys(Ui.Menu));",
      { target },
      args,
    );
  });

  test("replaces a class that refers to itself through its namespace", async () => {
    await compareWithExternalScript(
      {
        "src/a.ts": `namespace Ui {
  export class Box { label = "box"; clone() { return new Ui.Box(); } }
  export class Row { label = "row"; static first = new Row(); clone() { return new Row(); } }
}\n`,
      },
      `var box = new Ui.Box(), row = new Ui.Row();
Ui.Box = Ui.Row = function () { this.label = "replaced"; };
console.log(box.clone().label, row.clone().label);`,
      { target },
      args,
    );
  });

  test("assigns a global whose name a namespace member in the same file has", async () => {
    await compareWithExternalScript(
      {
        "src/a.ts": `namespace Ui { export function size() { return 1; } }
var size = 2;
function report() { return [size, Ui.size(), Ui.size.name]; }\n`,
      },
      "size = 3; console.log(report());",
      { target },
      args,
    );
  });

  test("finds the key of a variable only after its first assignment", async () => {
    await compareWithExternalScript(
      {
        "src/a.ts": `namespace Ui {
  export let title: string, unit: string, late: number, empty: string;
  export let { width, sizes: [height = width] } = { width: 1, sizes: [] as number[] };
  late = 1;
  export let first: number, second: number;
  function initialize() { second = 2; return first = 1; }
  export const initialized = initialize();
  export function reset() { ({ unit = "px" } = {} as any); empty = undefined; }
  export function read() { return [{ title }.title, ((title: string) => title)("parameter"), unit, height]; }
}\n`,
        "src/b.ts": "namespace Ui { export const readImported = () => [title, unit, width]; }\n",
      },
      `console.log("title" in Ui, Ui.hasOwnProperty("unit"), Object.keys(Ui));
Ui.reset(); Ui.title = "sales"; delete Ui.width;
console.log("title" in Ui, Object.keys(Ui), Ui.read(), Ui.readImported());`,
      { target },
      args,
    );
  });

  test("stores a function in a variable, which is called with the namespace as `this`", async () => {
    await compareWithExternalScript(
      {
        "src/a.ts": "namespace Ui { export let onDraw: () => boolean; export const draw = () => onDraw(); }\n",
        "src/b.ts": "namespace Page { export const draw = () => Ui.onDraw?.(); }\n",
      },
      "Ui.onDraw = function () { return this === Ui; }; console.log(Ui.draw(), Page.draw());",
      { target },
      args,
    );
  });

  test("replaces members that one statement uses both with and without the namespace", async () => {
    await compareWithExternalScript(
      {
        "src/a.ts": `namespace Api {
  export function send() { return "send"; }
  export function parse() { return "parse"; }
  export function readBoth() { return [send(), Api.send(), Api.parse.name]; }
  export class Box { label = "box"; clone() { return [new Box().label, new Api.Box().label]; } }
  export function load() { return "load"; }
  export const loadQualified = () => Api.load();
  window.loadLocal = () => load();
}\n`,
      },
      `var box = new Api.Box();
Api.send = Api.load = function () { return "spy"; }; Api.Box = function () { this.label = "replaced"; };
console.log(Api.readBoth(), box.clone(), Api.loadQualified(), loadLocal());`,
      { target },
      args,
    );
  });

  test("assigns globals that the migration renames", async () => {
    await compareWithExternalScript(
      {
        "src/a.ts": `namespace Ui { export class Theme {} export class Label {} export class Panel {} }
var Theme = "light";
function Label() { return "label"; }
class Panel { static first = new Panel(); kind = "panel"; }
var depth = 1;
function readDepth(depth: number) { return [depth, window.depth, globalThis.depth]; }
function report() { return [{ Theme }.Theme, Label(), new Panel().kind, readDepth(0), (Ui.Theme as any).name]; }\n`,
        "src/b.ts": "function reportImported() { return [Theme, Label(), new Panel().kind, depth]; }\n",
      },
      `console.log(report(), Label.name, Panel.name);
Theme = "dark"; depth = 2; Label = function () { return "custom"; }; Panel = function () { this.kind = "custom"; };
console.log(report(), reportImported());`,
      { target },
      args,
    );
  });

  test("passes a frozen object to strict code that can have no directive", async () => {
    await compareWithExternalScript(
      {
        "src/a.ts": `namespace Store {
  "use strict";
  export const assign = (target: any) => (target || {}).size = 2;
  export function increment(target: any, key = "size") { target[key]++; }
  export function remove(target: any = {}) { return delete target.size; }
  export function destructure(...targets: any[]) { [targets[0].size = 3] = [] as number[]; }
  window.reset = (target: any) => target.size = 0;
}
function assignSloppy(target: any = {}) { target.size = 4; }\n`,
      },
      `[Store.assign, Store.increment, Store.remove, Store.destructure, reset, assignSloppy].forEach(function (write) {
  [{ size: 1 }, Object.freeze({ size: 1 })].forEach(function (target) {
    try { console.log(write(target), target.size); } catch (error) { console.log(error.name); }
  });
});`,
      { target, alwaysStrict: false },
      args,
    );
  });

  test.each([true, false])("sees the keys in the order of the assignments that ran, with isWide %s", async (isWide) => {
    await expectSameApplication(
      {
        "library.txt": `var isWide = ${isWide}, callbacks = [];
function subscribe(callback) { callbacks.push(callback); }
function publish() { callbacks.pop()(); }`,
        "src/a.ts": `declare const isWide: boolean;
declare function subscribe(callback: () => void): void;
declare function publish(): void;
namespace Ui {
  export let width: number, height: number, depth: number, title: string, unit: string, gap: number;
  if (isWide) { width = 1; height = 2; } else { height = 3; width = 4; }
  subscribe(() => { title = "sales"; });
  function setUnit() { return unit = "px"; }
  export class Box { static size = isWide ? (depth = 1) : 0; }
  if (isWide) gap = 1;
  export namespace Menu { if (!isWide) gap = 2; export const size = 1; }
  export const first = 1, second = isWide ? setUnit() : "";
  depth = 2;
  if (isWide) Ui.margin = 1;
}\n`,
        "src/b.ts": "namespace Ui { export function show() {} }\n",
        "src/c.ts": "publish();\n",
        "src/d.ts": `namespace Ui { export enum Align { Left } export var margin = 2; unit = "em"; }\n`,
        "external.txt": "console.log(Object.keys(Ui).join());",
      },
      { page: ["library.txt", "out/app.js", "external.txt"], options: { target }, args },
    );
  });

  test.each([
    ["looked up", "function find(key: string) { return (Ui as any)[key]; }"],
    ["published", "window.Widgets = Ui;"],
    ["passed on", "function register(plugin: (ui: object) => void) { plugin(Ui); }"],
  ])("sees assigned keys in order in a namespace that is %s", async (_, use) => {
    await compareWithExternalScript(
      {
        "src/a.ts": `namespace Ui {
  export let width: number, height: number;
  export function show() {}
  if (show.length > 0) width = 1;
  height = 2;
  export const label = "ui";
  width = 3;
}\n`,
        "src/b.ts": `${use}\n`,
      },
      "console.log(Object.keys(Ui));",
      { target },
      args,
    );
  });

  test("defines a function that is called through a variable during loading, with the namespace as `this`", async () => {
    await expectSameApplication(
      {
        "library.txt": `var receivers = [];
function track() { receivers.push(this); this.count++; return [this.label, typeof this.format, typeof this.later]; }`,
        "src/a.ts": `declare function track(): string[];
namespace Ui {
  export let count = 0;
  export const label = "ui";
  export function format() {}
  export let onLoad: () => string[];
  export function listen(listener: () => string[]) { onLoad = listener; }
  export const report = track;
  console.log(report(), count);
}\n`,
        "src/b.ts": "namespace Page { Ui.listen(track); console.log(Ui.onLoad(), Ui.count); }\n",
        "src/c.ts": "namespace Ui { export function later() {} }\n",
        "external.txt": "console.log(receivers.map(function (each) { return each === Ui; }), Object.keys(Ui));",
      },
      { page: ["library.txt", "out/app.js", "external.txt"], options: { target }, args },
    );
  });

  test("created the namespace earlier, with a function that the bundle calls during loading", async () => {
    await expectSameApplication(
      {
        "library.txt": `var App = { Ui: { isDebug: true, onLoad: function () { return [this === App.Ui, this.label]; } } };
var Log = { level: 2 };`,
        "src/a.ts": `namespace Log { export let level: number; console.log(level); }
namespace App.Ui {
  export let onLoad: () => unknown, isDebug: boolean;
  export const label = "ui";
  console.log(isDebug, onLoad());
}\n`,
        "src/b.ts":
          "namespace App.Page { export class Box {} export let width = 1; export const read = () => width; }\n",
        "external.txt":
          "App.Page.width = 2; console.log(App.Page.read(), App.Ui.isDebug, Log.level, Object.keys(App));",
      },
      { page: ["library.txt", "out/app.js", "external.txt"], options: { target }, args },
    );
  });

  test.each([
    ["the bundle", "Object.freeze(Store);", ""],
    ["a function of the bundle", "function lock(value: object) { Object.freeze(value); } lock(Store);", ""],
    ["a callback of the bundle", "[Store].forEach(Object.freeze);", ""],
    ["the external script", "", "Object.freeze(Store);"],
  ])("calls strict and sloppy code that writes to a namespace that %s froze", async (_, inBundle, inExternal) => {
    await compareWithExternalScript(
      {
        "src/a.ts": `namespace Store {
  "use strict";
  export let count = 0, size = 0;
  count++;
  export function increment() { count++; }
  export const reset = () => count = 0;
  export const read = () => count;
}\n`,
        "src/b.ts": `namespace Strict { "use strict"; export function write() { Store.count = 5; } }
namespace Sloppy { export function write() { Store.count = 6; } }
class Writer { static resize() { Store.size = 1; } }
${inBundle}\n`,
      },
      `${inExternal}
[Store.increment, Store.reset, Strict.write, Sloppy.write, Writer.resize, function () { Store.count = 7; }].forEach(function (write) {
  try { write(); console.log(Store.count, Store.read()); } catch (error) { console.log(error.name); }
});`,
      { target, alwaysStrict: false },
      args,
    );
  });

  test("replaces members in statements that have an inner declaration of the same name", async () => {
    await compareWithExternalScript(
      {
        "src/a.ts": `namespace Api {
  export function send() { return "send"; }
  export function readBoth() {
    const readInner = () => { function send() { return "inner"; } return [send(), send.name]; };
    return [readInner(), Api.send()];
  }
  export class Box {
    label = "box";
    clone() { return new Api.Box(); }
    wrap(Box: string) { return { Box }; }
  }
}\n`,
      },
      `var box = new Api.Box();
Api.send = function () { return "spy"; }; Api.Box = function () { this.label = "replaced"; };
console.log(Api.readBoth(), box.clone().label, box.wrap("parameter"));`,
      { target },
      args,
    );
  });

  test("assigns and redeclares globals", async () => {
    await compareWithExternalScript(
      {
        "src/a.ts": `var Plugin: any = null, retries = 1;
let level = 1;
console.log(getLabel());
for (var key in { first: 1 }) console.log(key);
namespace Other { function getLabel() { return "other"; } console.log(getLabel()); }\n`,
        "src/b.ts": `function getLabel() { return "default"; }
class Theme { label = "light"; }
function report() { return [new Theme().label, typeof Plugin, retries, level, key, getLabel(), report.length]; }\n`,
      },
      `function Plugin() {} function getLabel() { return "custom"; } var retries = 2; level = 3; key = "last";
Theme = function () { this.label = "dark"; };
console.log(report(), report.name);`,
      { target },
      args,
    );
  });
});

test("an external script replaces a function that is called with its namespace as `this`", async () => {
  await compareWithExternalScript(
    {
      "src/a.ts":
        "namespace Api { export type Id = number; export const id = 1; export function getId() { return this.id; } }\n",
      "src/b.ts": "namespace Api { export const read = () => getId(); }\n",
    },
    "console.log(Api.read()); Api.getId = function () { return this.id + 1; }; console.log(Api.read());",
  );
});

test.each([
  ["a library's function", "export const log = track, result = log();"],
  ["a frozen variable", "function read() { return size; } export let size = 1, copy = read(); Object.freeze(Ui);"],
])("using %s while its declaration list runs is a blocker", async (_, code) => {
  const root = createTestProject({
    "tsconfig.json": createBundleTsconfig(),
    "src/a.ts": `declare function track(): number;\nnamespace Ui { ${code} }\n`,
  });
  expect((await migrateProject(root)).declined).toEqual([expect.stringMatching(/^src\/a.ts:2 .*separate statement/)]);
});

test("without a bundle, the module restores the empty name of a function that was a property", async () => {
  const root = createTestProject({
    "tasks.ts": `namespace Tasks {
  export const step = () => 1;
  export const getLabel = (task: () => number) => task.name || "anonymous";
  export const label = getLabel(step);
}\n`,
    "main.ts": "console.log(Tasks.label);\nexport {};\n",
  });
  expect((await migrateProject(root)).declined).toEqual([]);
  expect(compileAndRun(root)).toEqual({ errors: [], output: "anonymous" });
});

test("the emitted helpers and the block variables of an ES5 bundle stay global", async () => {
  await compareWithExternalScript(
    {
      "src/a.ts": "namespace A { class B {} export class C extends B {} }\nfor (let index = 0; index < 2; index++);\n",
    },
    "console.log(typeof __extends, index);",
    { target: "es5" },
  );
});

test("a callback that a library calls during loading reads undefined from later members", async () => {
  await expectSameApplication(
    {
      "library.txt": "function whenReady(callback) { callback(); }",
      "src/a.ts": `declare function whenReady(callback: () => void): void;
namespace App {
  whenReady(() => console.log(title || "untitled", size || "no size", typeof App.Panel));
  export const title = "Shop";
}\n`,
      "src/b.ts": "namespace App { export const size = 2; export class Panel {} }\n",
    },
    { page: ["library.txt", "out/app.js"] },
  );
});

test.each([
  ["a method of an options object", "library.start({ created() { console.log(title); } });"],
  ["a thenable's callback", "library.then(() => console.log(title));"],
  ["an event listener", "library.addEventListener('x', () => console.log(title)); library.dispatchEvent();"],
])("%s that runs during loading reads undefined from a later constant", async (_, code) => {
  await expectSameApplication(
    {
      "library.txt": `var library = {
  start(options) { options.created(); },
  then(callback) { callback(); },
  addEventListener(type, listener) { this.dispatchEvent = listener; },
};`,
      "src/a.ts": `declare const library: any;\nnamespace App { ${code} export const title = "Shop"; }\n`,
    },
    { page: ["library.txt", "out/app.js"] },
  );
});

describe('a namespace with "use strict" beside sloppy code', () => {
  const sloppy =
    "namespace App { const frozen: any = Object.freeze({}); frozen.size = 1; console.log(Store.write(frozen)); }\n";
  const createStore = (parameters) => `namespace Store {
  "use strict";
  function getReceiver() { return typeof this; }
  export function write(${parameters}) {
    try { target.size = 2; return "written"; } catch (error) { return "read-only " + getReceiver(); }
  }
  export function add(left: number) { return left + 1; }
}\n`;

  test("keeps the directive in the functions that depend on it", async () => {
    const files = await expectSameApplication(
      { "src/a.ts": createStore("target: any"), "src/b.ts": sloppy },
      { options: { alwaysStrict: false } },
    );
    expect(files["src/a.ts"]).toContain('export function write(target: any) {\n  "use strict";\n  try {');
    expect(files["src/a.ts"]).toContain("add(left: number) { return");
  });

  test("keeps a write strict where the syntax allows no directive", async () => {
    await expectSameApplication(
      { "src/a.ts": createStore("target: any = {}"), "src/b.ts": sloppy },
      { options: { alwaysStrict: false } },
    );
  });

  test.each([
    ["`this`", "export function getReceiver(fallback = 1) { return this ?? fallback; }", ""],
    ["a write that the build cannot tell from a sloppy one", "(<any>Math).size = 1;", "(<any>Math).PI = 3;"],
  ])("%s is a blocker where the syntax allows no directive", async (_, strictCode, sloppyCode) => {
    const root = createTestProject({
      "tsconfig.json": createBundleTsconfig({ alwaysStrict: false }),
      "src/a.ts": `namespace Store {\n"use strict";\n${strictCode}\n}\n${sloppyCode}\n`,
      "src/b.ts": "namespace App { export const size = 1; }\n",
    });
    expect((await migrateProject(root)).declined).toEqual([expect.stringMatching(/^src\/a.ts:3 .*"use strict"/)]);
  });
});

test.each([
  ["namespace App { export const a = 1; }\nObject.freeze(App);\n", "namespace App { export function read() {} }\n", 1],
  ["namespace App { export let a = 1;\nObject.seal(App); export let b = 2; }\n", "", 1],
  [
    "namespace App { export const a = 1; }\nconst lock = () => Object.freeze(App); lock();\n",
    "namespace App.Page { export const b = 2; }\n",
    1,
  ],
  ["namespace App { export const a = 1; }\nObject.freeze(App);\n", "namespace App { export type Id = number; }\n", 0],
  [
    "namespace App { export const a = 1; }\nconst lock = () => Object.freeze(App);\n",
    "namespace App { export const b = 2; }\nlock();\n",
    0,
  ],
])("a namespace that is closed by %j before %j is %i blockers", async (first, second, blockerCount) => {
  const root = createTestProject({
    "tsconfig.json": createBundleTsconfig({ alwaysStrict: false }),
    "src/a.ts": first,
    "src/b.ts": second,
  });
  const { declined } = await migrateProject(root);
  expect(declined).toEqual(Array(blockerCount).fill(expect.stringMatching(/^src\/a\.ts:2 .*frozen or sealed/)));
});
