import { expect, test } from "vitest";
import { expectRunsFromSource, runNode, NODE_TYPES, createCommonJsPackage, migrateToNode } from "./support.js";

const WITH_NODE = { compilerOptions: NODE_TYPES };
const MARKED = 'Object.defineProperty(exports, "__esModule", { value: true });';

test("type imports are marked, and an elided import does not start to load its module", async () => {
  const result = await expectRunsFromSource({
    "noisy.ts": 'console.log("noisy loads");\nexport default class Noisy { volume = 1 }\nexport const unused = 1;\n',
    "shapes/index.ts": 'export { default, Size, one } from "./size";\nexport { Size as Other } from "./size";\n',
    "shapes/size.ts":
      "export default interface Box { size: Size }\nexport type Size = number;\nexport const one = 1;\n",
    "main.ts": `import Noisy, { unused } from "./noisy";
import {} from "./noisy";
import Box, { one, Size } from "./shapes";
const [quiet, box]: [Noisy, Box] = [{ volume: 0 }, { size: one }];
const size: import("./shapes").Other = box.size;
export { Size };
console.log(quiet, size);
`,
  });
  expect(result["shapes/index.ts"]).toBe(
    'export { type default, type Size, one } from "./size.ts";\nexport type { Size as Other } from "./size.ts";\n',
  );
});

test("aliases, JSON, subpaths and computed paths resolve to the same files", async () => {
  const result = await expectRunsFromSource(
    {
      ...createCommonJsPackage("lib", "", "export {};"),
      "node_modules/lib/part.js": "exports.part = 1;",
      "node_modules/lib/part.d.ts": "export const part: number;",
      "data.json": '{ "size": 2 }',
      "commands/go.ts": "export const name = 'go';\n",
      "unused.ts": 'import { name } from "@/go";\nexport const again = name;\n',
      "main.ts": `import { part } from "lib/part";
import { size } from "./data.json";
const command = "go" as string;
void Promise.all([import(\`./commands/\${command}\`), import("./data.json")]).then(([{ name }, data]) => console.log(part, size, name, data.size));
`,
    },
    { compilerOptions: { resolveJsonModule: true, paths: { "@/*": ["./commands/*"] } } },
  );
  expect(result["unused.ts"]).toContain('"./commands/go.ts"');
  expect(result["tsconfig.json"]).not.toContain("paths");
});

test("every import of CommonJS has the value that it had", async () => {
  const result = await expectRunsFromSource({
    ...createCommonJsPackage(
      "hidden",
      "module.exports = Object.assign({}, { Box: class {}, read: () => 1, count: 0, bump() { module.exports.count++; } });",
      "export class Box {}\nexport function read(): number;\nexport function bump(): void;\nexport let count: number;",
    ),
    ...createCommonJsPackage(
      "marked",
      `${MARKED}\nexports.default = class Banner {};\nexports.size = 2;`,
      "export default class Banner {}\nexport const size: number;",
    ),
    ...createCommonJsPackage("plain", "exports.seen = 3;", "export const seen: number;"),
    ...createCommonJsPackage("lying", "module.exports = () => 4;", "export default function four(): number;"),
    "again.ts": 'export { read } from "hidden";\nexport { default as Again } from "marked";\n',
    "main.ts": `import { Box, bump, count } from "hidden";
import * as hidden from "hidden";
import Banner, { size } from "marked";
import * as plain from "plain";
import four from "lying";
import { Again, read } from "./again";
const things: [Box, Banner, Again] = [new Box(), new Banner(), new Again()];
bump();
void import("marked").then((loaded) => console.log(things, count, hidden.read(), size, plain.seen, four(), read(), loaded.default === Banner));
`,
  });
  expect(result["main.ts"]).toContain('import * as plain from "plain";');
});

test("a stub on a package still affects the files that import its member", async () => {
  await expectRunsFromSource({
    ...createCommonJsPackage("clock", "exports.now = () => 1;", "export function now(): number;"),
    "time.ts": 'import { now } from "clock";\nexport const time = () => now();\n',
    "main.ts":
      'import clock = require("clock");\nimport { time } from "./time";\nObject.assign(clock, { now: () => 2 });\nconsole.log(time());\n',
  });
});

test("setup code above an import moves to a module with its dependencies", async () => {
  const result = await expectRunsFromSource({
    "state.ts": "export const state = { mode: 'none' };\n",
    "server.ts": 'import { state } from "./state";\nexport const mode = state.mode;\n',
    "late.ts": 'console.log("late loads");\nexport {};\n',
    "main.ts": `import { state } from "./state";
const expected = "test";
// Before the server reads it.
state.mode = choose();
import { mode } from "./server";
console.log("between");
import "./late";
function choose() { return expected; }
console.log(mode, expected);
`,
  });
  expect(result["main-setup.ts"]).toContain("// Before the server reads it.\nstate.mode = choose();");
});

test("the CommonJS variables keep their values", async () => {
  const result = await expectRunsFromSource(
    {
      ...createCommonJsPackage("untyped", 'console.log("untyped loads");\nexports.size = 1;'),
      "sum.ts": "exports.sum = (a: number, b: number) => a + b;\n",
      "whole.ts": "module.exports = function () { return 5; };\n",
      "user.ts":
        'const { join } = require("path");\nconst whole = require("./whole");\nconst { sum } = require("./sum");\nexport const text = join("a", String(sum(whole(), 1)));\n',
      "main.ts": `import { text } from "./user";
const lazily = () => require("untyped").size;
if (typeof require !== "undefined" && require.main === module) console.log(text, typeof __dirname, lazily());
`,
    },
    WITH_NODE,
  );
  expect(result["user.ts"]).toContain('import { join } from "path";\nimport whole from "./whole.ts";');
});

const BLOCKED_FILES = {
  "service.ts": "const mark = (target: unknown) => {};\n\n@mark\nexport class Service {}\n",
  "view.tsx": "declare const h: any;\nexport const view = <p><b /></p>;\n",
  "state.ts": "export let count = 0;\nexport enum Side { Left }\n",
  "main.ts": 'import * as state from "./state";\nimport "./style.css";\n(state as any).count = 1;\n',
  "style.css": "",
};
const BLOCKED_OPTIONS = {
  compilerOptions: {
    experimentalDecorators: true,
    jsx: "react",
    jsxFactory: "h",
    strict: false,
    noUncheckedSideEffectImports: false,
  },
};
const REASONS = [
  /^main\.ts:2 Node imports only code/,
  /^main\.ts:3 this writes to a module namespace object/,
  /^service\.ts:3 .*decorator/,
  /^view\.tsx:2 .*JSX/,
].map((reason) => expect.stringMatching(reason));

test("every construct that Node cannot run is a blocker, and nothing is written", async () => {
  expect(await migrateToNode(BLOCKED_FILES, BLOCKED_OPTIONS)).toMatchObject({
    ...BLOCKED_FILES,
    declined: REASONS,
    written: 0,
  });
});

test("--force writes the other changes, and still lists the blockers", async () => {
  const result = await migrateToNode(BLOCKED_FILES, { ...BLOCKED_OPTIONS, args: ["--force"] });
  expect(result.declined).toEqual(REASONS);
  expect(result["state.ts"]).toContain("as const");
});

test("a default-exported type stays a type, and `module.exports` beside a default export still works for `require`", async () => {
  const result = await expectRunsFromSource(
    {
      "shape.ts": "interface Shape { size: number }\nexport default Shape;\n",
      "again.ts": 'import Shape from "./shape";\nexport default Shape;\n',
      "both.ts":
        "export default function both() { return 1; }\nmodule.exports = both;\nmodule.exports.default = both;\n",
      "whole.ts": "function whole() { return 2; }\nmodule.exports = whole;\nmodule.exports.part = 3;\n",
      "main.ts": `import Shape from "./again";
import both from "./both";
const { part } = require("./whole");
const shape: Shape = { size: both() };
if (!module.parent) console.log(shape, part);
`,
    },
    WITH_NODE,
  );
  expect(result["shape.ts"]).toContain("export type { Shape as default };");
  expect(result["both.ts"]).toContain('export { bothModule as "module.exports" };');
});

test("cycles that work only in CommonJS are blockers, as are the imports and exports of a .cts file", async () => {
  const result = await migrateToNode(
    {
      "base.ts": 'export class Base { static make = () => new Sub(); }\nimport { Sub } from "./sub";\n',
      "sub.ts": 'import { Base } from "./base";\nexport class Sub extends Base {}\n',
      "early.ts": 'export const one = 1;\nconsole.log(one);\nexport const late = require("./late");\n',
      "late.ts": 'import { one } from "./early";\nexport const get = () => one;\n',
      "old.cts": "export const old = 1;\n",
      "main.ts": 'import "./base";\nimport "./early";\n',
    },
    WITH_NODE,
  );
  expect(result.declined).toEqual([
    expect.stringMatching(/^early\.ts:3 the required module imports this file/),
    expect.stringMatching(/^old\.cts:1 Node runs this file as CommonJS/),
    expect.stringMatching(/^sub\.ts:2 .* before base\.ts has initialized it \(main\.ts → base\.ts → sub\.ts\)/),
  ]);
});

test("a package whose ES module has another API is still required", async () => {
  const result = await expectRunsFromSource(
    {
      "node_modules/args/package.json": JSON.stringify({ exports: { import: "./es.mjs", require: "./index.js" } }),
      "node_modules/args/es.mjs": "export default () => ({});",
      "node_modules/args/es.d.mts": "export default function args(): object;",
      "node_modules/args/index.js": "module.exports = { parse: () => ({ size: 1 }), version: 2 };",
      "node_modules/args/index.d.ts":
        "declare namespace args { interface Parsed { size: number } function parse(): Parsed; const version: number }\nexport = args;",
      "one.ts": "export const one = 1;\n",
      "main.ts": `import args, { version } from "args";
import { one } from "./one";
const parsed: args.Parsed = args.parse();
console.log(parsed, version, one);
`,
    },
    WITH_NODE,
  );
  expect(result["main.ts"]).toContain('const args: typeof argsTypes = require("args");');
});

test("types are marked in a project that has Node's options already", async () => {
  const result = await migrateToNode(
    {
      "size.ts": "export type Size = number;\nexport const one = 1;\n",
      "main.ts": 'import { one, Size } from "./size.js";\nexport { Size };\nconsole.log(one satisfies Size);\n',
    },
    { kind: "esm", compilerOptions: { verbatimModuleSyntax: true } },
  );
  expect(runNode(result.root, "main.ts")).toBe("1");
});

test("a script that declares and tests `require` itself gets the real one", async () => {
  const result = await migrateToNode(
    {
      "host.ts": `namespace Host {
  declare const require: any;
  function separator(): string { return require("path").posix.sep; }
  console.log(typeof require !== "undefined" ? separator() : "none");
}
`,
    },
    { kind: "scripts", args: ["--entry", "main.ts"] },
  );
  expect(result.declined).toEqual([]);
  expect(runNode(result.root, "main.ts")).toBe("/");
  expect(result["node-types.d.ts"]).toContain("createRequire");
});

test("setup code that moves keeps the name of its file", async () => {
  await expectRunsFromSource(
    {
      "late.ts": 'console.log("late loads");\nexport {};\n',
      "main.ts": 'console.log(/(\\w+)\\.\\w+$/.exec(__filename)?.[1]);\nimport "./late";\n',
    },
    WITH_NODE,
  );
});

test("a variable of a CommonJS package is read when it is used", async () => {
  await expectRunsFromSource({
    ...createCommonJsPackage(
      "counter",
      "exports.count = 0;\nexports.bump = () => { exports.count++; };",
      "export let count: number;\nexport function bump(): void;",
    ),
    "whole.ts": 'import * as counter from "counter";\nexport const read = () => counter.count;\n',
    "main.ts":
      'import { bump, count } from "counter";\nimport { read } from "./whole";\nbump();\nconsole.log(count, read());\n',
  });
});

test("a variable of a compiled package is a blocker where a test runner would unwrap the default import", async () => {
  const { declined } = await migrateToNode({
    ...createCommonJsPackage("counter", `${MARKED}\nexports.count = 0;`, "export let count: number;"),
    "package.json": '{ "devDependencies": { "vitest": "^4.0.0" } }',
    "main.ts": 'import { count } from "counter";\nconsole.log(count);\n',
  });
  expect(declined).toEqual([expect.stringMatching(/^main.ts:1 .*keeps its first value/)]);
});

test("a project without @types/node gets the declarations that `require` now needs", async () => {
  const result = await expectRunsFromSource({
    "main.ts": `declare const require: any;
declare const __filename: string;
export const separator = () => require("path").posix.sep;
console.log(separator(), __filename.length > 0);
`,
  });
  expect(result["node-types.d.ts"]).toContain("createRequire");
  expect(result["package.json"]).not.toContain("@types/node");
});

test("a project that has @types/node gets it in `types`", async () => {
  const result = await migrateToNode({
    "package.json": JSON.stringify({ devDependencies: { "@types/node": "^12.0.0" } }),
    "main.ts": "declare const __dirname: string;\nexport const directory = __dirname;\n",
  });
  expect(JSON.parse(result["tsconfig.json"]).compilerOptions.types).toEqual(["node"]);
  expect(result).not.toHaveProperty(["node-types.d.ts"]);
});

test("a cycle is not entered through a barrel that nothing loads", async () => {
  await expectRunsFromSource({
    "base.ts": 'import { Sub } from "./sub";\nexport class Base { static make = (): Base => new Sub(); }\n',
    "sub.ts": 'import { Base } from "./base";\nexport class Sub extends Base {}\n',
    "barrel.ts": 'export { Base } from "./base";\n',
    "main.ts": 'import { Sub } from "./sub";\nconsole.log(Sub.make());\n',
  });
});

test("a namespace repair that the compiler rejects falls back to the next strategy", async () => {
  await expectRunsFromSource({
    "main.ts": `namespace Part {
  export let mode: "a" | "b" = "b";
  mode = "a";
}
console.log(Part.mode === "b");
export {};
`,
  });
});

test("a barrel that is imported only for types creates no cycle", async () => {
  await expectRunsFromSource({
    "first.ts": 'import { later } from "./second";\nexport const one = 1;\nexport const get = () => later;\n',
    "second.ts": 'import { one } from "./first";\nexport const later = one + 1;\n',
    "all.ts": 'export { one } from "./first";\nexport type Later = typeof import("./second").later;\n',
    "main.ts": 'import { later } from "./second";\nconst same: import("./all").Later = later;\nconsole.log(same);\n',
  });
});

test("a package is still required where @types does not show that its ES module lacks a member", async () => {
  const createDualPackage = (name, code) => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({ exports: { import: "./es.mjs", require: "./index.js" } }),
    [`node_modules/${name}/es.mjs`]: code,
    [`node_modules/${name}/index.js`]: "module.exports = { parse: () => 1 };",
    [`node_modules/@types/${name}/package.json`]: '{ "types": "index.d.ts" }',
    [`node_modules/@types/${name}/index.d.ts`]: "declare const whole: { parse(): number };\nexport = whole;",
  });
  const result = await expectRunsFromSource({
    ...createDualPackage("args", "export default () => ({});"),
    ...createDualPackage("yaml", "export const parse = () => 1;\nexport default { parse };"),
    "main.ts": 'import args from "args";\nimport yaml from "yaml";\nconsole.log(args.parse(), yaml.parse());\n',
  });
  expect(result["main.ts"]).toMatch(/import yaml from "yaml"[^]*require\("args"\)|require\("args"\)[^]*import yaml/);
});

test("an installed old @types/node is kept, and only its missing declarations are added", async () => {
  const result = await expectRunsFromSource(
    {
      "package.json": JSON.stringify({ devDependencies: { "@types/node": "^12.0.0" } }),
      "node_modules/@types/node/package.json": JSON.stringify({ version: "12.0.0" }),
      "node_modules/@types/node/index.d.ts": `declare const require: (path: string) => any;
declare const console: { log(value: unknown): void };
`,
      "main.ts": 'const separator = () => require("path").posix.sep;\nconsole.log(separator());\nexport {};\n',
    },
    { compilerOptions: { types: ["node"] } },
  );
  expect(result["package.json"]).toContain('"^12.0.0"');
  expect(result["node-types.d.ts"].match(/declare module "(.*)"/g)).toEqual(['declare module "node:module"']);
});

const HIDDEN = createCommonJsPackage(
  "hidden",
  "module.exports = Object.assign({}, { read: () => 1 });",
  "export function read(): number;",
);

test("a hoisted function in a cycle reads a name of CommonJS from the default import", async () => {
  await expectRunsFromSource({
    ...HIDDEN,
    "a.ts":
      'import { read } from "hidden";\nimport { early } from "./b";\nexport function get() { return read(); }\nexport const late = () => early;\n',
    "b.ts": 'import { get } from "./a";\nexport const early = get();\n',
    "main.ts": 'import { late } from "./a";\nconsole.log(late());\n',
  });
});

test("own-key checks on a module object still work", async () => {
  await expectRunsFromSource({
    "handlers.ts": "export const go = 1;\n",
    "main.ts":
      'import * as handlers from "./handlers";\nconsole.log(["go", "stop"].map((name) => handlers.hasOwnProperty(name)));\n',
  });
});

test("features that depend on a bundler or on `require.cache` are blockers", async () => {
  const reload = 'export function load() {\n  delete require.cache[require.resolve("./config")];\n}\n';
  const cached = await migrateToNode({ "config.ts": "export {};\n", "main.ts": reload }, WITH_NODE);
  expect(cached.declined).toEqual([expect.stringMatching(/^main\.ts:2 Node runs an ES module once/)]);
  const bundled = await migrateToNode(
    {
      "env.d.ts": "interface ImportMeta { env: { MODE: string } }\n",
      "main.ts": "export const mode = import.meta.env.MODE;\n",
    },
    { kind: "esm" },
  );
  expect(bundled.declined).toEqual([expect.stringMatching(/^main\.ts:1 only a bundler defines this property/)]);
});

test("a package that locates the program through the main module still finds it", async () => {
  const exports = { import: "./index.mjs", require: "./index.js" };
  await expectRunsFromSource(
    {
      "node_modules/cli/package.json": JSON.stringify({ name: "cli", exports }),
      "node_modules/cli/index.js": 'module.exports = () => require("./find.js")();',
      "node_modules/cli/find.js": 'module.exports = () => (require.main ? "found" : "lost");',
      "node_modules/cli/index.mjs": 'export default () => "lost";',
      "node_modules/@types/cli/package.json": "{}",
      "node_modules/@types/cli/index.d.ts": "declare function cli(): string;\nexport = cli;",
      "main.ts": 'import cli from "cli";\nconsole.log(cli());\n',
    },
    WITH_NODE,
  );
});
