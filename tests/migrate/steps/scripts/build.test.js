// Each case builds the application and loads it as its page would, before and after the migration, and compares the output.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { expectSameApplication, createBundleTsconfig } from "../../../support/application.js";
import { runBuild } from "../../../support/bundle.js";
import { expectNoChange, migrateProject, createTestProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";

const createPage = (...names) => names.map((name) => `<script src="out/${name}.js"></script>\n`).join("");
const createScriptLister =
  (...pages) =>
  (files) =>
    pages.flatMap((page) => [...files[page].matchAll(/src="(.*?)"/g)].map(([, address]) => address));

describe("the bundle", () => {
  test("is ES5, keeps class names, and defines the globals by default", async () => {
    const files = await expectSameApplication(
      {
        "src/a.ts": "namespace Kit { export class Part { size = 2; } }\nfunction half(n: number) { return n / 2; }\n",
        "src/b.ts": "namespace Spare { export class Part extends Kit.Part {} }\n",
        "probe.txt": "var o = {}; Spare.Part.call(o); console.log(half(o.size), Kit.Part.name, Spare.Part.name);",
      },
      { options: { target: "es5" }, page: ["out/app.js", "probe.txt"] },
    );
    expect(files["src/index.ts"]).not.toContain("namespace-");
    expect(fs.readFileSync(path.join(files.root, "out/app.js"), "utf8")).not.toMatch(/=>|\b(let|const|class) \w/);
  });

  test.each(["es5", "es2017"])("keeps the names of functions that two files have, under %s", async (target) => {
    const createNamespaceSource = (name) => `namespace ${name} {
  console.log(Hub.nameOf(setup));
  export function setup() {}
  const teardown = (reason = { code: 1 }) => reason;
  var reset = function () {};
  function window() {}
  const first = [Hub.nameOf].filter((each) => !!each)[0], size = 1, second = (() => size) as any;
  const sample = "const teardown$1 = () => 1; function setup$fast() {}";
  console.log(sample, Hub.nameOf(first) === Hub.nameOf(Hub.nameOf), Hub.nameOf(second));
  console.log(Hub.nameOf(teardown), Hub.nameOf(reset), Hub.nameOf(window));
}\n`;
    await expectSameApplication(
      {
        "src/a.ts": "namespace Hub { export const nameOf = (task: any) => task.name + typeof window; }\n",
        "src/b.ts": createNamespaceSource("Left"),
        "src/c.ts": createNamespaceSource("Right") + createNamespaceSource("Beside"),
      },
      { options: { target } },
    );
  });

  test("has a key for a variable only after its assignment, where code enumerates the keys", async () => {
    await expectSameApplication({
      "src/a.ts": `namespace Form {
  export let draft: string, saved: string;
  export const title = "form";
  console.log(Object.keys(Form), "draft" in Form);
  draft = "a";
  import copy = Form.draft;
  console.log(copy);
  export function save() { saved = draft; }
}\n`,
      "src/b.ts": "console.log(Object.keys(Form));\nForm.save();\nconsole.log(Object.keys(Form), Form.saved);\n",
    });
  });

  test("calls a variable through its namespace if another file assigns a method to it", async () => {
    await expectSameApplication({
      "src/a.ts": "namespace Form { export let check: () => boolean = null; }\n",
      "src/b.ts": "Form.check = function () { return this === Form; };\nconsole.log(Form.check());\n",
    });
  });

  test("needs no plugin for functions with the same name that are only called", async () => {
    const createNamespaceSource = (name) =>
      `namespace ${name} { function setup() { console.log("${name}"); } setup(); }\n`;
    const files = await expectSameApplication({
      "src/a.ts": createNamespaceSource("Left"),
      "src/b.ts": createNamespaceSource("Right"),
    });
    expect(files["rollup.config.mjs"]).not.toContain("keepFunctionNames");
  });

  test("keeps a parameter that has the name of a member which its function uses", async () => {
    await expectSameApplication({
      "src/a.ts": "namespace Store { export const clock = 1; }\n",
      "src/b.ts": `namespace View {
  export function wire(clock: number) { return clock + Store.clock; }
  console.log(wire.toString().split(")")[0], wire(2));
}
`,
    });
  });

  test("does not overwrite a module with the same name, and sets `module.exports` from the entry", async () => {
    const files = await expectSameApplication(
      {
        "src/app.ts":
          "declare var module: any;\nnamespace Lib { export let level = 1; }\n// note-node\nmodule.exports = Lib;\n",
        "src/more.ts": "namespace Lib { export const read = () => level; }\n",
        "first.txt": "var module = {};",
        "last.txt": "module.exports.level = 4; console.log(Object.keys(module.exports), module.exports.read());",
      },
      { page: ["first.txt", "out/app.js", "last.txt"] },
    );
    expect(files["src/index.ts"]).toContain('// note-node\nif (typeof module !== "undefined") module.exports = Lib;');
  });

  test("sets `module.exports` from the entry even where the types of Node are not installed", async () => {
    const root = createTestProject({
      "tsconfig.json": createBundleTsconfig(),
      "src/lib.ts": "namespace Lib { export const level = 1; }\nmodule.exports = Lib;\n",
    });
    expect((await migrateProject(root)).declined).toEqual([]);
    expect(readFiles(root)["src/index.ts"]).toContain("module.exports = Lib;");
  });

  test("does not modify the `exports` of a CommonJS host", async () => {
    await expectSameApplication(
      {
        "src/a.ts":
          "declare var exports: any;\nnamespace Lib { export const n = 1; }\nif (typeof exports === 'object') exports.n = Lib.n;\n",
        "first.txt": "var exports = {};",
        "last.txt": "console.log(Object.keys(exports), Lib.n);",
      },
      { page: ["first.txt", "out/app.js", "last.txt"] },
    );
  });

  test("is built for ES5, outside strict mode, from a tsconfig that predates TypeScript 6", async () => {
    const root = createTestProject({
      "tsconfig.json": createBundleTsconfig({ target: undefined, ignoreDeprecations: undefined }),
      "src/a.ts": "namespace A { export class B { n = 1; } export class C extends B { n: number; } }\n",
    });
    await migrateProject(root);
    expect(JSON.parse(readFiles(root)["tsconfig.json"]).compilerOptions).toMatchObject({ target: "es5" });
    expect(readFiles(root)["rollup.config.mjs"]).toContain("strict: false");
  });
});

describe("the globals are kept, and the summary gives the reason", () => {
  test("for a page that assigns a variable and replaces a function", async () => {
    const { notes } = await expectSameApplication(
      {
        "src/a.ts": "namespace Game { export let lives = 3; export function bonus() { return 1; } }\nvar round = 1;\n",
        "src/b.ts": "namespace Game { export const score = () => lives + bonus() + round; }\n",
        "cheat.js": "\nGame.lives = 10; Game.bonus = () => 100; round = 1000; console.log(Game.score());",
      },
      { page: ["out/app.js", "cheat.js"] },
    );
    expect(notes).toContain("cheat.js:2 writes to Game");
  });

  test("for dynamic lookups while the bundle loads", async () => {
    const { notes } = await expectSameApplication({
      "src/a.ts": "function Door() { this.open = true; }\nnamespace House.Hall { export const doors = 2; }\n",
      "src/b.ts": `const kind = ["Do", "or"].join("");
console.log(new window[kind]().open, new Function("return House.Hall.doors")(), typeof window[kind + "bell"]);
`,
      "src/c.ts": "var Doorbell = 1;\nnamespace House { export const rooms = 1; }\n",
    });
    expect(notes).toMatch(/src\/b.ts:2 looks up a global by a computed name/);
  });

  test("for a namespace that an earlier script created", async () => {
    await expectSameApplication(
      {
        "base.js": "var Host = { Tools: { old: 1 }, version: 7 }; var prefs = { depth: 2 };",
        "src/base.d.ts": "declare namespace Host { const version: number; namespace Tools { const old: number } }\n",
        "src/a.ts": "namespace Host.Tools { export const sum = old + version; }\nvar prefs: any = prefs || {};\n",
        "last.js": "console.log(Host.Tools.sum, Host.Tools.old, prefs.depth);",
      },
      { page: ["base.js", "out/app.js", "last.js"] },
    );
  });

  test("but not for a copy of the old bundle's declarations, or a type annotation", async () => {
    const files = await expectSameApplication({
      "src/a.ts": "namespace Ui { export class Box {} }\n",
      "src/b.ts": "namespace Ui { console.log(typeof new Box()); }\n",
      "demo/ui.d.ts": "declare namespace Ui { class Box {} }\n",
      "demo/main.ts": "let box: Ui.Box = null;\n",
    });
    expect(files["src/b.ts"]).toContain("new Box()");
  });
});

describe("other builds", () => {
  test("a bundle on namespaces adds to them, merges an interface and assigns a variable, unchanged", async () => {
    const addon = `namespace Core {
  export interface Options { loud?: boolean }
  export namespace Text { export const shout = (options: Options) => trim(options.text) + Mode.On; }
  volume = 9;
  class Tuned extends Radio<string> {}
  console.log(Text.shout({ text: " a ", loud: true }), new Tuned().play(), T.trim(" b"), globalOne());
}
`;
    const files = await expectSameApplication(
      {
        "src/a.ts": `namespace Core {
  export interface Options { text: string }
  export const enum Mode { Off, On }
  export let volume = 1;
  export class Radio<T> { last?: T; play() { return volume; } }
}
namespace Core.Text { export const trim = (text: string) => text.trim(); }
import T = Core.Text;
function globalOne() { return 1; }
`,
        "addon/a.ts": addon,
        "addon/tsconfig.json": createBundleTsconfig(
          { rootDir: ".", outFile: "../out/addon.js" },
          { files: ["../src/host.d.ts", "../out/app.d.ts", "a.ts"] },
        ),
      },
      { options: { declaration: true }, others: ["addon/tsconfig.json"], page: ["out/app.js", "out/addon.js"] },
    );
    expect(files["addon/a.ts"]).toBe(addon);
  });

  test("a project that references this one still sees its globals", async () => {
    await expectSameApplication(
      {
        "src/a.ts": "namespace Core { export class Radio { band = 'fm'; } }\n",
        "addon/a.ts": "declare const console: any;\nnamespace Addon { console.log(new Core.Radio().band); }\n",
        "addon/tsconfig.json": createBundleTsconfig(
          { rootDir: ".", outFile: "../out/addon.js" },
          { references: [{ path: ".." }] },
        ),
      },
      { options: { composite: true }, others: ["addon/tsconfig.json"], page: ["out/app.js", "out/addon.js"] },
    );
  });

  test("bundles that share files each keep their own, even under one name", async () => {
    const createOtherTsconfig = (name) =>
      createBundleTsconfig({ rootDir: ".", outFile: `out/${name}.js`, declaration: true }, { include: ["src", name] });
    const files = await expectSameApplication(
      {
        "src/a.ts": "namespace Lib { export class Node { wrap(): Node { return new Group(); } } }\n",
        "src/b.ts": "namespace Lib { export class Group extends Node {} }\n",
        "left/a.ts": "namespace Lib { export class Main extends Node { side = 'left'; } export const left = 1; }\n",
        "left/b.ts": "namespace Lib { console.log(new Main().side); }\n",
        "right/a.ts": "namespace Lib { export class Main extends Group { side = 'right'; } }\n",
        "right/b.ts": "namespace Lib { console.log(new Main().side); }\n",
        "tsconfig.left.json": createOtherTsconfig("left"),
        "tsconfig.right.json": createOtherTsconfig("right"),
        "keys.js": "console.log(Object.keys(Lib).sort()); Lib = undefined;",
      },
      {
        options: { declaration: true },
        others: ["tsconfig.left.json", "tsconfig.right.json"],
        page: ["out/app.js", "keys.js", "out/right.js", "keys.js", "out/left.js", "keys.js"],
      },
    );
    expect(files["right/b.ts"]).toContain('from "./a.js"');
  });

  test("tests are migrated too, listed or not, and are excluded from the bundle", async () => {
    const files = await expectSameApplication(
      {
        "tsconfig.json": createBundleTsconfig({}, { include: ["src"], exclude: ["src/*.spec.ts"] }),
        "src/a.ts": "namespace App { export const n = 1; }\n",
        "src/a.spec.ts": "namespace App { export const checked = n === 1; }\n",
        "keys.txt": "console.log(Object.keys(App));",
        "test/b.ts": "console.log(App.n);\n",
        "test/tsconfig.json": createBundleTsconfig(
          { rootDir: "..", outFile: undefined, noEmit: true },
          { include: [".", "../src/a.ts", "../src/*.d.ts"] },
        ),
      },
      { others: ["test/tsconfig.json"], page: ["out/app.js", "keys.txt"] },
    );
    expect(files["src/a.spec.ts"]).toMatch(/^import "\.\/index.js";\nimport \{ n \} from/);
    expect(files["test/b.ts"]).toContain('import "../src/index.js";');
  });
});

describe("without outFile", () => {
  const options = { outFile: undefined, outDir: "out" };

  test("each page gets a bundle of its own scripts, in its order", async () => {
    const files = await expectSameApplication(
      {
        "src/a.ts": "console.log('a', shared.n);\n",
        "src/b.ts": "console.log('b', shared.n);\n",
        "src/z.ts": "var shared = { n: 1 };\nconsole.log('z');\n",
        "src/uses.d.ts": "declare const copy: typeof shared;\n",
        "one.html": `<!-- <script src=out/b.js></script> -->\n${createPage("z", "a")}`,
        "two.html": createPage("z", "b"),
      },
      { options, page: createScriptLister("one.html", "two.html") },
    );
    expect(files["two.html"]).toBe(createPage("two.bundle"));
  });

  test("a debug page gets the bundle that another tsconfig builds", async () => {
    const files = await expectSameApplication(
      {
        "src/a.ts": "namespace A { export const n = 1; }\n",
        "src/b.ts": "namespace A { console.log(n); }\n",
        "tsconfig.release.json": createBundleTsconfig({ outFile: "out/release.js" }),
        "debug.html": createPage("a", "b"),
      },
      {
        options,
        others: ["tsconfig.release.json"],
        page: (all) => ["out/release.js", ...createScriptLister("debug.html")(all)],
      },
    );
    expect(files["debug.html"]).toBe(createPage("release"));
  });

  test("without a page, each script loads after its dependencies, or is a blocker", async () => {
    const files = {
      "tsconfig.json": createBundleTsconfig(options),
      "src/a.ts": "namespace A { export class Leaf extends Tree {} }\n",
    };
    const root = createTestProject({ ...files, "src/b.ts": "namespace A { export class Tree {} }\n" });
    await migrateProject(root);
    expect(readFiles(root)["src/index.ts"]).toContain('import "./b.js";\nimport "./a.js";');
    const circle = createTestProject({
      ...files,
      "src/b.ts": "namespace A { export class Tree {} export const one = new Leaf(); }\n",
    });
    expect((await migrateProject(circle)).declined).toEqual([
      expect.stringMatching(/each need the other to load first/),
    ]);
  });

  test("a script that calls a hook loads after the script that assigns it", async () => {
    const root = createTestProject({
      "tsconfig.json": createBundleTsconfig(options),
      "src/a.ts": "namespace A { export let hook: () => void; }\n",
      "src/b.ts": "namespace A { hook(); }\n",
      "src/c.ts": "namespace A { hook = () => {}; }\n",
    });
    await migrateProject(root);
    expect(readFiles(root)["src/index.ts"]).toContain('import "./c.js";\nimport "./b.js";');
  });

  test("unrelated scripts are unchanged", async () => {
    const root = createTestProject({
      "tsconfig.json": createBundleTsconfig(options),
      "src/a.ts": "function a() {}\n",
      "src/b.ts": "function b() {}\n",
    });
    await expectNoChange(root);
  });

  test("the tsconfig that is suggested for a project without one works", async () => {
    const root = createTestProject({
      "a.ts": "namespace A { export const n = 1; }\n",
      "b.ts": "namespace B { export const n = A.n; }\n",
      "console.d.ts": "",
    });
    fs.rmSync(path.join(root, "tsconfig.json"));
    const { message } = await migrateProject(root).catch((error) => error);
    fs.writeFileSync(path.join(root, "tsconfig.json"), message.slice(message.indexOf("{")));
    expect(await runBuild(root, (await migrateProject(root)).build)).toEqual([]);
  });
});

describe("syntax that is valid only in a script is converted", () => {
  test.each(
    Object.entries({
      "declared members that the project assigns": {
        "src/a.ts": `namespace Gfx.sys {
  export interface Canvas { width: number }
  export declare let Canvas: { new (): Canvas };
  export declare function draw(canvas: Canvas, scale: Scale): void;
  export class Scale { by = 2; }
}
`,
        "src/b.ts": `namespace Gfx.web {
  sys.Canvas = class { width = 3; };
  sys.draw = (canvas, scale) => console.log(canvas.width * scale.by);
  sys.draw(new sys.Canvas(), new sys.Scale());
}
`,
      },
      "a variable that files declare and share": {
        "src/a.ts": "var total = 1, key: string;\nfunction show() { console.log(total, key); }\n",
        "src/b.ts": "var total: number = total + 1;\nvar total: number;\nfor (var key in { k: 1 }) show();\n",
      },
      "a variable that is declared twice": {
        "src/a.ts":
          "namespace A { export var n = 1, m = 2; export var n = 3; }\nvar i = 0;\nfor (var i = 1; i < 2; i++);\n",
        "src/b.ts": "console.log(A.n, A.m, i);\n",
      },
      "a variable that is also ambient": {
        "src/a.ts":
          "declare var root: any;\nif (!root) { var root: any = { n: 1 }; }\nnamespace A { console.log(root.n, window.root.n); }\n",
      },
      "`this` as the global object": {
        "src/a.ts":
          "var pick = (this && (this as any).pick) || (() => 1);\n(function (top: any) { top.made = 2; })(this);\nconsole.log(pick(), window.made);\n",
      },
      "`this` in a plain call, and an undeclared name": {
        "tsconfig.json": createBundleTsconfig({ alwaysStrict: false }),
        "src/a.ts":
          "namespace A {\n  function mark() { this.marked = 1; }\n  mark();\n  loose = 2;\n  console.log(window.marked, window.loose);\n}\n",
      },
      "functions in blocks": {
        "tsconfig.json": createBundleTsconfig({ target: "es5", alwaysStrict: false }),
        "src/a.ts": `namespace A {
  export function run(flag: boolean) {
    if (flag) {
      console.log(late());
      // note-late
      function late() { return n; }
    }
    return late();
  }
  export const n = 1;
  console.log(run(true));
}
`,
      },
      "a UMD global, and a declaration file that names a member": {
        "src/lib.d.ts": "export as namespace Lib;\nexport const n: number;\n",
        "src/uses.d.ts": "declare namespace A { interface Box { item: Item } }\n",
        "src/a.ts":
          "namespace A { export class Item {} const box: Box = { item: new Item() }; console.log(typeof Lib, !!box); }\n",
      },
      "variables without a first value, under strict": {
        "tsconfig.json": createBundleTsconfig({ strict: true }),
        "src/a.ts":
          "var seen = [];\nlet last;\nnamespace A { export let hook: () => number; }\n(() => { A.hook = A.hook || (() => 1); })();\n",
        "src/b.ts": "seen.push(1);\nlast = A.hook();\nconsole.log(last);\n",
      },
    }),
  )("%s", async (_, files) => {
    const result = await expectSameApplication(files);
    for (const file of Object.keys(files).filter((name) => name.endsWith(".d.ts")))
      expect(result[file]).toBe(files[file]);
  });
});

describe("the diff", () => {
  test("has no emptied file and no `use strict`", async () => {
    const files = await expectSameApplication({
      "tsconfig.json": createBundleTsconfig({}, { files: ["src/host.d.ts", "src/all.ts", "src/a.ts"] }),
      "src/all.ts": '/// <reference path="b.ts" />\n/// <reference path="a.ts" />\n',
      "src/a.ts": '"use strict";\n\nnamespace A {\n  "use strict";\n\n  console.log(n);\n}\n',
      "src/b.ts": "namespace A { export const n = 1; }\n",
    });
    expect(files).not.toHaveProperty(["src/all.ts"]);
    expect(files["src/a.ts"]).toBe('import { n } from "./b.js";\n\nconsole.log(n);\n');
  });

  test("keeps a qualifier, through a file or a barrel", async () => {
    const files = await expectSameApplication({
      "src/a.ts":
        "namespace Geo.line { export const length = () => 1; }\nnamespace Geo.arc { export const length = () => 2; }\n",
      "src/b.ts": "namespace Geo.line { export const slope = () => 3; }\n",
      "src/c.ts": "namespace Geo.unit { export const inch = 4; }\n",
      "src/d.ts": "namespace Geo { console.log(line.length(), Geo.line.slope(), arc.length(), unit.inch); }\n",
    });
    expect(files["src/d.ts"]).toMatch(/line\.length\(\), line\.slope\(\), .*, unit\.inch/);
  });

  const classes = Object.fromEntries(
    [..."bcdefg"].map((name) => [`src/${name}.ts`, `namespace Kit { export class ${name.toUpperCase()} {} }\n`]),
  );
  const findFilesAddingMembers = (files) =>
    Object.keys(files).filter((file) => /^src\/\w\.ts$/.test(file) && files[file].includes("addMembers"));

  test("populates an object in one file if it is only stored during loading", async () => {
    const files = await expectSameApplication(
      {
        "src/a.ts":
          "namespace Kit { export class Index { static spaces = { kit: Kit }; static list() { return Object.keys(Index.spaces.kit); } } }\n",
        ...classes,
        "last.txt": "console.log(Kit.Index.list(), Kit.Index.spaces.kit === Kit);",
      },
      { page: ["out/app.js", "last.txt"] },
    );
    expect(findFilesAddingMembers(files)).toEqual([]);
  });

  test("populates an object in two files if it is read during loading", async () => {
    const files = await expectSameApplication(
      {
        "src/a.ts":
          "namespace Kit { export const spaces: object[] = [Kit]; export const list = () => Object.keys(spaces[0]); }\n",
        ...classes,
        "src/e.ts": "namespace Kit { export class E {} console.log(list()); export class Late {} }\n",
        "last.txt": "console.log(Kit.list());",
      },
      { page: ["out/app.js", "last.txt"] },
    );
    expect(findFilesAddingMembers(files)).toEqual(["src/e.ts"]);
  });

  test("imports directly where files only initialize their own values", async () => {
    const files = await expectSameApplication({
      "src/a.ts":
        "namespace Art { export class Brush { static made = 0; paint() { return Palette.red.r + Sizes.all[0]; } } console.log('a'); }\n",
      "src/b.ts":
        "namespace Art { export class Rgb { parts = [0]; constructor(public r: number) { this.reset(); } reset() { this.parts[0] = this.r; } } }\n",
      "src/c.ts": "namespace Art { export class Palette { static red = new Rgb(Math.min(255, 300)); } }\n",
      "src/d.ts": "namespace Art { export class Sizes { static all: number[] = []; } Sizes.all.push(1); }\n",
      "src/e.ts": "console.log(new Art.Brush().paint());\n",
    });
    expect(files).not.toHaveProperty(["src/load-order.ts"]);
  });

  test("does not import directly where files increment a shared counter", async () => {
    await expectSameApplication({
      "src/a.ts":
        "namespace Ids { export class Id { static next = 0; n = Id.next++; } export const last = () => third.n; }\n",
      "src/b.ts": "namespace Ids { export const peek = () => third.n; export const second = new Id(); }\n",
      "src/c.ts": "namespace Ids { export const third = new Id(); }\n",
      "src/d.ts": "console.log(Ids.second.n, Ids.peek());\n",
    });
  });
});

test("a tsconfig that is older than the installed compiler still sees the globals of @types", async () => {
  const root = createTestProject({
    "tsconfig.json": JSON.stringify({ compilerOptions: { outFile: "out/app.js", lib: ["es5"] }, include: ["src"] }),
    "node_modules/@types/lib/index.d.ts": "export as namespace Lib;\nexport const n: number;\n",
    "src/a.ts": "namespace A { export const n = Lib.n; }\n",
  });
  expect((await migrateProject(root)).declined).toEqual([]);
  const { compilerOptions } = JSON.parse(readFiles(root)["tsconfig.json"]);
  expect(compilerOptions).toMatchObject({ types: ["*"], allowUmdGlobalAccess: true });
});

describe("the bundle's header", () => {
  const readBundle = ({ root }) => fs.readFileSync(path.join(root, "out/app.js"), "utf8");
  const main = "namespace A { console.log(1); }\n";

  test("keeps the shebang, and a file that is only a licence", async () => {
    const files = await expectSameApplication({
      "src/a.ts": "// Copyright Acme\n",
      "src/b.ts": `#!/usr/bin/env node\n${main}`,
    });
    expect(readBundle(files)).toMatch(/^#!\/usr\/bin\/env node\n\/\/ Copyright Acme\n/);
  });

  test("keeps a pinned comment under removeComments", async () => {
    const files = await expectSameApplication(
      {
        "src/a.ts": '/*! Acme */\n/// <reference path="b.ts" />\nnamespace A { console.log(n); }\n',
        "src/b.ts": "namespace A { export const n = 1; }\n",
      },
      { options: { removeComments: true } },
    );
    expect(readBundle(files)).toContain("/*! Acme */");
  });

  const strict =
    'namespace A.B { "use strict"; console.log((function (this: any) { return typeof this; }).call("")); }\n';

  test("is strict if every namespace was", async () => {
    const files = await expectSameApplication({ "src/a.ts": strict }, { options: { alwaysStrict: false } });
    expect(files.notes).not.toContain("strict mode");
  });
});

test("a namespace that exports nothing still has its declaration", async () => {
  const files = await expectSameApplication(
    { "src/a.ts": "namespace A { console.log(1); }\n" },
    { options: { declaration: true } },
  );
  expect(fs.readFileSync(path.join(files.root, "out/app.d.ts"), "utf8")).toContain("namespace A");
});

test.each(["tsc -b app", "tsc -b all"])(
  "a prepended project is migrated after the project that prepends it, and is built before it: %s",
  async (build) => {
    const root = createTestProject({
      "package.json": JSON.stringify({ scripts: { build } }),
      "tsconfig.json": createBundleTsconfig({ composite: true }),
      "src/a.ts": "namespace A { export const n = 1; }\n",
      "all/tsconfig.json": JSON.stringify({ files: [], references: [{ path: "../app" }] }),
      "app/tsconfig.json": createBundleTsconfig({ composite: true }, { references: [{ path: "..", prepend: true }] }),
      "app/src/b.ts": "namespace B { export const n = A.n; }\n",
    });
    expect((await migrateProject(root)).declined).toEqual([
      expect.stringContaining("first, with --project app/tsconfig.json"),
    ]);
    expect((await migrateProject(root, ["--project", "app"])).declined).toEqual([]);
    expect((await migrateProject(root)).declined).toEqual([]);
    expect(JSON.parse(readFiles(root)["package.json"]).scripts.build).toMatch(
      /^rollup -c \S+\.mjs && rollup -c( &&|$)/,
    );
  },
);
