import { FROM_SOURCE, createModuleManifest } from "../support/node-projects.js";
import { testRule, generateLines } from "../support/rule-tester.js";

/** main.ts imports base.ts, which imports the linted file before it has run. */
const BASE = `import "./leaf.js";
export const rate = 2;
export class Base { static make() { return new Base(); } }
export enum Size { Small }
export var cache: unknown;
export function hoisted() { return 1; }
export function gross() { return rate; }
export const mark = (..._: unknown[]) => {};
export default rate;`;
const IMPORTS =
  'import fallback, { Base, cache, gross, hoisted, mark, rate, Size } from "./base.js";\nimport * as base from "./base.js";\n';
const createLeafCase = (code, rest) => ({ code: IMPORTS + code, ...rest });
const commonJs = { files: { "package.json": "{}" } };
/**
 * The barrel and the linted file form the cycle. rates.ts is evaluated after them, unless the entry point loads it
 * first.
 */
const createBarrelCase = (code, main = "") => ({
  code: `import { gross, rate } from "./index.js";\n${code}`,
  files: {
    "index.ts": 'export * from "./leaf.js";\nexport * from "./rates.js";',
    "rates.ts": "export const rate = 1;\nexport function gross() { return rate; }",
    "main.ts": `${main}import "./index.js";`,
  },
});
const createLeafCases = (codeByTitle, rest) =>
  Object.fromEntries(Object.entries(codeByTitle).map(([title, code]) => [title, createLeafCase(code, rest)]));
const SEEDS = "class Seeds { initialize() { return «rate»; } }\n";
const UNREAD_SEEDS = SEEDS.replace(/[«»]/g, "");
/** The linted file is the entry point, and routes.ts imports it. */
const createAwaitCase = (code, files) => ({
  file: "main.ts",
  code: `export const origin = "/api";\n${code}`,
  files: { "routes.ts": 'import { origin } from "./main.js";\nexport const getOrigin = () => origin;', ...files },
});
const createDeadlockCase = (code, files) => ({ ...createAwaitCase(code, files), errors: "deadlock" });
/** base.ts loads leaf.ts and other.ts through app.ts, and both read `rate`. */
const READERS = {
  "base.ts": 'import "./app.js";\nexport const rate = 1;',
  "app.ts": 'import "./leaf.js";\nimport "./other.js";',
  "leaf.ts": 'import { rate } from "./base.js";\nrate;',
  "other.ts": 'import { rate } from "./base.js";\nrate;',
};
const QUEUE = 'import { limit } from "./leaf.js";\nexport class Queue { static capacity = limit; }';
const limits = {
  compilerOptions: FROM_SOURCE,
  files: { "queue.ts": QUEUE, "main.ts": 'import { limit } from "./leaf.js";\nconsole.log(limit);' },
};

testRule("no-unsafe-cycle", {
  defaults: {
    kind: "esm",
    file: "leaf.ts",
    files: { "base.ts": BASE, "main.ts": 'import "./base.js";' },
    errors: "earlyRead",
  },
  valid: {
    "reads that come later": createLeafCase(
      "export const later = () => rate;\nexport class Leaf { size = rate; grow(by = rate) { return Base; } }",
    ),
    "a hoisted function, a `var` and a namespace": createLeafCase("console.log(hoisted(), cache, base);"),
    types: createLeafCase(
      "export class Leaf implements Base { declare size: typeof rate; }\nexport type { Base };\nexport { rate };",
    ),
    "shadowed names": createLeafCase(
      "(function (rate) { { var Base; } return [rate, Base]; })(1);\n{ const Size = { a: 1 }; Size.a; }\nenum E { rate, b = rate }",
    ),
    "code that may not run": createLeafCase(
      "declare const on: boolean;\nif (on) rate;\non && rate;\ntry { rate; } catch {}\n(() => { if (!on) return; rate; })();",
    ),
    "code after an `await`": createLeafCase("(async () => [await 1, rate])();"),
    "the other end as the entry": createLeafCase("class Leaf extends Base {}", {
      files: { "main.ts": 'import "./leaf.js";\nimport "./base.js";' },
    }),
    "a module behind a barrel that has loaded before": createBarrelCase("rate;\ngross();", 'import "./rates.js";\n'),
    "one that the file loads itself": createBarrelCase('import "./rates.js";\nrate;'),
    "a component that imports the other end first": createLeafCase("class Leaf extends Base {}", {
      files: {
        "main.ts": 'import "@/App.vue";\nimport "./base.js";',
        "App.vue": '<script setup lang="ts">\nimport "./leaf.js";\n</script>',
      },
      compilerOptions: { module: "esnext", moduleResolution: "bundler", paths: { "@/*": ["./*"] } },
    }),
    "a test whose mock breaks the cycle": createLeafCase("rate;", {
      files: { "main.ts": 'import "./leaf.js";', "base.test.ts": 'import "./base.js";\nvi.mock("./leaf.js");' },
    }),
    "a file that `exports` does not expose": createLeafCase("rate;", {
      files: {
        "main.ts": 'import "./leaf.js";',
        ...createModuleManifest({ exports: { "./*": "./dist/*.js", "./base": null } }),
      },
      compilerOptions: { outDir: "dist", rootDir: "." },
    }),
    "a module that is loaded on demand, once the cycle has run": createLeafCase("class Leaf extends Base {}", {
      files: { "main.ts": 'import "./leaf.js";\nawait import("./lazy.js");', "lazy.ts": 'import "./base.js";' },
    }),
    "an import that the compiler elides": {
      ...limits,
      compilerOptions: {},
      code: 'import { Queue } from "./queue.js";\nexport const limit: Queue = 2;',
    },
    "a `const enum`": {
      code: 'import { Size } from "./base.js";\nexport const size = Size.Small;',
      files: { "base.ts": 'import "./leaf.js";\nexport const enum Size { Small }' },
    },
    "a check that does not throw in CommonJS": createLeafCase("export const threshold = rate ?? 0;", commonJs),
    "CommonJS that sets a value above its import": {
      code: 'import { rate } from "./base.js";\nexport const twice = rate * 2;',
      files: { "package.json": "{}", "base.ts": 'export const rate = 1;\nimport "./leaf.js";' },
    },
    "a module that a top-level `await` delays": {
      code: 'import { rate } from "./base.js";\nawait 1;\nrate;',
      files: {
        "base.ts": 'import "./leaf.js";\nexport * from "./rate.js";',
        "rate.ts": 'import "./base.js";\nexport const rate = 1;',
      },
    },
    ...createLeafCases({
      "a method that is not called": `${UNREAD_SEEDS}const seeds = new Seeds();\nseeds.initialize;`,
      "an overridden method": `${UNREAD_SEEDS}class Fixed extends Seeds { initialize() { return 1; } }\nnew Fixed().initialize();`,
      "a replaced method": `${UNREAD_SEEDS}const seeds = new Seeds();\nseeds.initialize = () => 1;\nseeds.initialize();`,
      "a reassigned instance": `${UNREAD_SEEDS}let seeds = new Seeds();\nseeds = { initialize: () => 1 };\nseeds.initialize();`,
      "an overridden method that a base constructor calls":
        "class A { constructor() { this.run(); } run() { rate; } }\nclass B extends A { run() {} }\nnew B();\nnew (class extends A { run() {} })();",
    }),
    "an `import()` that is not awaited": createAwaitCase('void import("./routes.js");\nawait 0;'),
    "an `import()` in a function that is not awaited": createAwaitCase(
      'async function start() { await import("./routes.js"); }\nvoid start();\nawait 0;',
    ),
    "a conditional `await import()`": createAwaitCase('if (Math.PI > 4) await import("./routes.js");'),
    "an awaited module whose import is elided": createAwaitCase('await import("./routes.js");', {
      "routes.ts": 'import { origin } from "./main.js";\nexport type Origin = typeof origin;',
    }),
    "an awaited module that imports the file lazily": createAwaitCase('await import("./routes.js");', {
      "routes.ts": 'export const loadMain = () => import("./main.js");',
    }),
    "one of several files that read a value": { code: READERS["leaf.ts"], files: READERS },
  },
  invalid: {
    "a base class": createLeafCase("export class Leaf extends «Base» {}", {
      errors: [{ messageId: "earlyRead" }],
    }),
    ...createLeafCases({
      "only the first read of a file": "«rate»;\nrate;\nBase.make();",
      "a decorator": "@«mark» class Leaf {}",
      "a static field": "class Leaf { static a = «rate»; }",
      "a static block": "class Leaf { static { «Base.make»(); } }",
      "a computed key": "class Leaf { [«fallback»]() {} }",
      "an enum": "«Size.Small»;",
      "a namespace import": "«base.rate»;",
      "a destructured namespace import": "const { «Base»: Other } = base;",
      "an alias of a function": "const arrow = () => «rate»;\nconst alias = arrow;\nalias();",
      "an instance field": "class Tools { size = «rate»; }\nnew Tools();",
      "a static method": "class Tools { static run() { const inner = () => «rate»; inner(); } }\nTools.run();",
      "a function of an object": "const table = { get: () => «rate» };\ntable.get();",
      "a function of a namespace": "namespace Kit { export function run() { «rate»; } }\nKit.run();",
      "an array callback": "[1].map(() => «rate»);",
      "a method of an instance": `${SEEDS}export const seeds = new Seeds();\nseeds.initialize();`,
      "a method of a new instance": `${SEEDS}new Seeds().initialize();`,
      "an inherited method that a constructor calls": `${SEEDS}class Eager extends Seeds { constructor() { super(); this.initialize(); } }\nnew Eager();`,
    }),
    "a method of an instance in CommonJS": createLeafCase(
      `${SEEDS}export const seeds = new Seeds();\nseeds.initialize();`,
      commonJs,
    ),
    "an awaited `import()`": createDeadlockCase('await «import("./routes.js")»;'),
    "an awaited `import()` in `try` and `Promise.all`": createDeadlockCase(
      'try { await Promise.all([«import("./routes.js")»]); } catch {}',
    ),
    "an `import()` in an awaited function": createDeadlockCase(
      'async function start() { await «import("./routes.js")»; }\nawait start().catch(() => {});',
    ),
    "an awaited module that imports the file indirectly": createDeadlockCase('await «import("./app.js")»;', {
      "app.ts": 'import "./routes.js";',
    }),
    "the import that loads several readers": {
      file: "base.ts",
      code: '«import "./app.js";»\nexport const rate = 1;',
      files: READERS,
      errors: "cyclicImport",
    },
    "a barrel that loads a value after several readers": {
      file: "base.ts",
      code: 'import "./leaf.js";\nimport "./other.js";\n«export * from "./rates.js";»',
      files: { ...READERS, "app.ts": "", "rates.ts": "export const rate = 1;" },
      errors: "lateImport",
    },
    "a function that is called before its own module has run": {
      file: "base.ts",
      code: BASE.replace("return rate", "return «rate»"),
      files: { "leaf.ts": `${IMPORTS}gross();` },
    },
    "a barrel": {
      code: 'import { rate } from "./index.js";\nexport const tea = «rate»;',
      files: {
        "index.ts": 'export * from "./leaf.js";\nexport { percent as rate } from "./base.js";',
        "base.ts": 'import "./index.js";\nexport const percent = 1;',
        "main.ts": 'import "./index.js";',
      },
    },
    "the metadata of a decorator": {
      code: 'import { Base } from "./base.js";\ndeclare const field: any;\nexport class Leaf { @field base?: «Base»; }',
      compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
    },
    CommonJS: createLeafCase("export class Leaf extends «Base» {}", commonJs),
    "an entry that package.json names": createLeafCase("«rate»;", {
      files: { "main.ts": 'import "./leaf.js";', ...createModuleManifest({ exports: { "./*": "./dist/*.js" } }) },
      compilerOptions: { outDir: "dist", rootDir: "." },
    }),
    "a module behind a barrel that is no part of the cycle": createBarrelCase("«rate»;"),
    "a function behind such a barrel": createBarrelCase("«gross»();"),
    "an entry through a component": createLeafCase("«rate»;", {
      files: { "main.ts": 'import "./App.vue";', "App.vue": '<script>\nimport "./base.js";\n</script>' },
      compilerOptions: { module: "esnext", moduleResolution: "bundler" },
    }),
    "every file as an entry": createLeafCase("«rate»;", {
      files: { "main.ts": 'import "./leaf.js";' },
      options: { everyFileIsEntry: true },
    }),
    "a long cycle": {
      code: 'import { rate } from "./base.js";\n«rate»;',
      files: Object.fromEntries([
        ["base.ts", 'import "./0.js";\nexport const rate = 1;'],
        ...generateLines(30, String)
          .split("\n")
          .map((n) => [`${n}.ts`, `import "./${n < 29 ? +n + 1 : "leaf"}.js";`]),
      ]),
    },
    "`import { type X }`": {
      ...limits,
      broken: true,
      code: '«import { type Queue, /* why */ type Queue as Other } from "./queue.js";»\nexport const limit = 2;',
      output: 'import type { Queue, /* why */ Queue as Other } from "./queue.js";\nexport const limit = 2;',
      errors: "typeImport",
      prints: "2",
    },
    "a class that only types use, where Node runs the source": {
      ...limits,
      compilerOptions: {},
      options: { runtime: "source" },
      code: '«import { Queue } from "./queue.js";»\nexport const limit = 2;\nexport type Q = Queue;',
      output: 'import type { Queue } from "./queue.js";\nexport const limit = 2;\nexport type Q = Queue;',
      errors: "typeImport",
    },
  },
});
