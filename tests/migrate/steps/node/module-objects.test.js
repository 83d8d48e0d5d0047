import { createRequire } from "node:module";
import { join } from "node:path";
import { compileFunction } from "node:vm";
import ts from "typescript";
import { expect, test } from "vitest";
import { createCommonJsPackage, expectRunsFromSource, migrateToNode, NODE_TYPES, runNode } from "./support.js";

const STEPS = "export const trim = 1;\nexport const quote = 2;\n";

test.each([
  ["Object.values", "Object.values(all).map((member) => Object.keys(member)).join()"],
  ["JSON.stringify", "JSON.stringify(all)"],
  ["a computed key", '(["steps"] as const).map((key) => Object.keys(all[key])).join()'],
  ["destructuring", "(() => { const { steps } = all; return Object.keys(steps).join(); })()"],
])("a module behind `export * as` keeps its export order through %s", async (_, expression) => {
  await expectRunsFromSource({
    "steps.ts": STEPS,
    "group.ts": 'export * as second from "./steps";\nexport * as first from "./steps";\n',
    "all.ts": 'export * as steps from "./steps";\nexport * as group from "./group";\n',
    "main.ts": `import * as all from "./all";\nconsole.log(${expression});\n`,
  });
});

test("a module with an unknown specifier keeps its export order", async () => {
  const main = `const listExports = (name: string) => Object.keys(require(name)).join();
console.log(listExports("./steps"), listExports("./other"), listExports("node:querystring"));
export {};
`;
  const other = "export const zoom = 1;\nexport default 2;\n";
  await expectRunsFromSource(
    { "steps.ts": STEPS, "other.ts": other, "main.ts": main },
    { compilerOptions: NODE_TYPES },
  );
});

test("the keys of a required module with a default export do not include `__esModule`", async () => {
  const files = {
    "sorted.ts": "export const alpha = 1;\nexport default 2;\n",
    "main.ts":
      'const listExports = () => Object.keys(require("./sorted")).join();\nconsole.log(listExports());\nexport {};\n',
  };
  await expectRunsFromSource(files, { compilerOptions: NODE_TYPES });
});

test("`module.exports` of a package with `__esModule` is the same in Node and compiled to CommonJS", async () => {
  const result = await migrateToNode({
    ...createCommonJsPackage(
      "marked",
      'Object.defineProperty(exports, "__esModule", { value: true });\nexports.size = 1;\nObject.assign(exports, { hidden: 2 });\n',
      "export const size: number;\nexport const hidden: number;\nexport interface Options { size: number }\n",
    ),
    "package.json": JSON.stringify({ scripts: { test: "jest" }, devDependencies: { jest: "^30.0.0" } }),
    "jest.config.json": JSON.stringify({ preset: "ts-jest" }),
    "main.ts": `import * as marked from "marked";
import { hidden } from "marked";
const options: marked.Options = { size: hidden };
import("marked").then((loaded) => console.log(Object.keys(marked).join(), options.size, loaded.hidden));
`,
  });
  expect(result.declined).toEqual([]);
  expect(runNode(result.root, "main.ts")).toBe("size,hidden 2 2");

  const compilerOptions = { module: "commonjs", target: "es2022" };
  const { outputText } = ts.transpileModule(result["main.ts"], { compilerOptions });
  const { promise, resolve } = Promise.withResolvers();
  const runCompiled = compileFunction(outputText, ["exports", "require", "console"]);
  runCompiled({}, createRequire(join(result.root, "main.ts")), { log: (...values) => resolve(values.join(" ")) });
  expect(await promise).toBe("size,hidden 2 2");
});

test("named imports from an installed package without JavaScript are left to its host", async () => {
  const main = 'import { version } from "host";\nconsole.log(version);\n';
  const result = await migrateToNode({
    "node_modules/host/package.json": JSON.stringify({ name: "host", main: "", types: "index.d.ts" }),
    "node_modules/host/index.d.ts": "export const version: number;\n",
    "host.mjs": `import { registerHooks } from "node:module";
const supplied = { url: "data:text/javascript,export const version = 3;", shortCircuit: true };
registerHooks({ resolve: (specifier, context, next) => (specifier === "host" ? supplied : next(specifier, context)) });
`,
    "main.ts": main,
  });
  expect(result.declined).toEqual([]);
  expect(result["main.ts"]).toBe(main);
  expect(runNode(result.root, "--import", "./host.mjs", "main.ts")).toBe("3");
});

test("an imported module keeps its export order behind a specifier that no string holds", async () => {
  const main = `import { trim } from "./steps";
const listExports = (name: string) => Object.keys(require(name)).join();
console.log(trim, listExports("./STEPS".toLowerCase()));
`;
  await expectRunsFromSource({ "steps.ts": STEPS, "main.ts": main }, { compilerOptions: NODE_TYPES });
});

test.each([
  ["require(`./locales/${name}`)", "../steps"],
  ["require(`./plugins/${name}`)", "../steps"],
  ["import(`./plugins/${name}.js`)", "../assigned"],
])("%s loads %s from outside its static prefix", async (load, name) => {
  const files = {
    "steps.ts": STEPS,
    "assigned.ts": "export = { trim: 1, quote: 2 };\n",
    "locales/en.json": "{}",
    "plugins/first.ts": "export const first = 1;\n",
    "main.ts": `const listExports = async (name: string) => Object.keys(await ${load}).join();
listExports("${name}").then(console.log);
export {};
`,
  };
  await expectRunsFromSource(files, { compilerOptions: NODE_TYPES });
});

test("a plugin loader lists and requires the same modules from source", async () => {
  const files = {
    "plugins/first.ts": "export default () => 1;\n",
    "plugins/second.ts": "export = { default: () => 2 };\n",
    "plugins/third.ts": "export namespace Options { export const size = 3; }\nexport default () => 4;\n",
    "main.ts": `import { Options } from "./plugins/third";
import { readdirSync } from "fs";
import { join } from "path";
const directory = join(__dirname, "plugins");
for (const file of readdirSync(directory).filter((name) => name.endsWith(".js"))) {
  const plugin = require(join(directory, file));
  console.log(plugin.default(), plugin.Options?.size === Options.size);
}
`,
  };
  await expectRunsFromSource(files, { compilerOptions: NODE_TYPES });
});

test.each([
  [
    "function",
    "declare function marked(options: marked.Options): { size: number };",
    "const result = marked(options);",
  ],
  [
    "class",
    "declare class marked<T> { constructor(options: T); size: number }",
    "const result: marked<marked.Options> = new marked(options);",
  ],
])("a package with `__esModule` is a %s in Node and compiled to CommonJS", async (_, declaration, statement) => {
  const result = await migrateToNode({
    ...createCommonJsPackage(
      "marked",
      'exports = module.exports = function (options) { return { size: options.size }; };\nObject.defineProperty(exports, "__esModule", { value: true });\nexports.size = 2;\n',
      `${declaration}\ndeclare namespace marked { const size: number; interface Options { size: number } }\nexport = marked;\n`,
    ),
    "package.json": JSON.stringify({ scripts: { test: "jest" }, devDependencies: { jest: "^30.0.0" } }),
    "jest.config.json": JSON.stringify({ preset: "ts-jest" }),
    "main.ts": `import marked = require("marked");
const options: marked.Options = { size: 1 };
${statement}
console.log(result.size, marked.size);
`,
  });
  expect(result.declined).toEqual([]);
  expect(runNode(result.root, "main.ts")).toBe("1 2");

  const compilerOptions = { module: "commonjs", target: "es2022" };
  const { outputText } = ts.transpileModule(result["main.ts"], { compilerOptions });
  const loggedValues = [];
  const runCompiled = compileFunction(outputText, ["exports", "require", "console"]);
  runCompiled({}, createRequire(join(result.root, "main.ts")), { log: (...values) => loggedValues.push(...values) });
  expect(loggedValues).toEqual([1, 2]);
});
