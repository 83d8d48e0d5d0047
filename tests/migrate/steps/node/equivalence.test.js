import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { expectNoChange, migrateProject, createTestProject } from "../../../support/migrate.js";
import { expectRunsFromSource, runNode, NODE_TYPES, createCommonJsPackage, TO_NODE, migrateToNode } from "./support.js";

const STEPS = "export const second = 2;\nexport const first = 1;\n";

test("an enumerated module keeps the order of its CommonJS exports", async () => {
  const result = await expectRunsFromSource({
    "steps.ts": STEPS,
    "mixed.ts": `export * from "./steps";
export function build() {}
export default class Shape {}
export let count = 0;
export interface Row {}
export const add = () => count++;
export * as nested from "./steps";
`,
    "print.ts": "export function printKeys(object: object) {\n  for (const key in object) console.log(key);\n}\n",
    "main.ts": `import * as mixed from "./mixed";
import { nested } from "./mixed";
import { printKeys } from "./print";
import * as steps from "./steps";
const alias = mixed;
mixed.add();
console.log(Object.keys(mixed).join(), alias.count, Object.values(alias).length);
printKeys(mixed.nested);
console.log(JSON.stringify({ nested }), JSON.stringify({ ...steps }));
console.log(Object.keys(steps).sort().join(), steps.first);
void (async () => {
  console.log(Object.keys(await import("./steps")).join());
  await import("./steps").then((loaded) => console.log(Object.keys(loaded).join()));
})();
`,
  });
  expect(result["main.ts"]).toContain("console.log(Object.keys(steps).sort().join(), steps.first);");
  expect(result.notes).toEqual([]);
});

test("an enumerated module is a blocker if its identity is also compared", async () => {
  const { declined } = await migrateToNode({
    "steps.ts": STEPS,
    "main.ts":
      'import * as steps from "./steps";\nconst all = [steps];\nconsole.log(all.includes(steps), Object.keys(all[0]));\n',
  });
  expect(declined).toEqual([expect.stringMatching(/^main\.ts:2 code may iterate over the exports/)]);
});

test("a computed specifier loads the same package, JSON file or source", async () => {
  await expectRunsFromSource(
    {
      ...createCommonJsPackage("marked", 'exports.__esModule = true;\nexports.default = "marked";'),
      ...createCommonJsPackage("plain", 'module.exports = Object.assign({}, { name: "plain" });'),
      "node_modules/plain/settings.json": '{ "port": 80 }',
      "engine/index.ts": 'export const name = "engine";\n',
      "whole.ts": 'export = { name: "whole" };\n',
      "main.ts": `const load = (specifier: string) => import(specifier);
console.log(require(process.env.ENGINE ?? "./engine").name, require(process.env.WHOLE ?? "./whole.js").name);
void Promise.all(["marked", "plain", "plain/settings", "./engine", "./whole"].map(load)).then((all) => {
  console.log(JSON.stringify(all.map((each) => [each.default, each.name, each.port])));
});
export {};
`,
    },
    { compilerOptions: NODE_TYPES },
  );
});

test("a computed import() of an ES module finds the source", async () => {
  await expectRunsFromSource(
    {
      "engine.ts": 'export const name = "engine";\n',
      "main.ts": `const load = (specifier: string) => import(specifier);
for (const specifier of ["./engine.js", import.meta.resolve("./engine.js")]) console.log((await load(specifier)).name);
`,
    },
    { kind: "esm", compilerOptions: NODE_TYPES },
  );
});

test("an assertion between two operators keeps its grouping", async () => {
  const result = await expectRunsFromSource({
    "main.ts": `const [a, b] = [10, 2];
console.log(a + b as number * 3, a - b satisfies number as number / 4, b ** b as number ** 3, a * b as number + 1);
export {};
`,
  });
  expect(result["main.ts"]).toContain("a * b as number + 1");
});

test.each(["c#/rate", "vat-19%", "valid?"])("an import of %s is a blocker", async (name) => {
  const { declined } = await migrateToNode({
    [`${name}.ts`]: "export const rate = 19;\nexport type Rate = number;\n",
    "main.ts": `import { rate } from "./${name}";\nimport type { Rate } from "./${name}";\nconsole.log(rate as Rate);\n`,
  });
  expect(declined).toEqual([expect.stringMatching(/^main\.ts:1 Node parses a specifier as a URL/)]);
});

test("a UTF-16 source is converted to UTF-8", async () => {
  const root = createTestProject({ "main.ts": 'import { unit } from "./unit";\nconsole.log(unit);\n' });
  fs.writeFileSync(path.join(root, "unit.ts"), Buffer.from('\ufeffexport const unit = "€";\r\n', "utf16le"));
  expect((await migrateProject(root, TO_NODE)).declined).toEqual([]);
  expect(runNode(root, "main.ts")).toBe("€");
  await expectNoChange(root, TO_NODE);
});

test("WebAssembly is imported by name, and a bundler's default import is a blocker", async () => {
  const files = {
    "empty.wasm": "\0asm\x01\0\0\0",
    "wasm.d.ts": 'declare module "*.wasm";\n',
    "main.ts": 'import * as empty from "./empty.wasm";\nconsole.log(Object.keys(empty).length);\n',
  };
  const { root, declined } = await migrateToNode(files, { kind: "esm" });
  expect(declined).toEqual([]);
  expect(runNode(root, "--no-warnings", "main.ts")).toBe("0");
  const bundled = await migrateToNode({ ...files, "main.ts": 'import url from "./empty.wasm";\nconsole.log(url);\n' });
  expect(bundled.declined).toEqual([expect.stringMatching(/^main\.ts:1 only a bundler/)]);
});

test("an .mts file still receives all exports of a former CommonJS source as its default import", async () => {
  const { root, declined } = await migrateToNode(
    {
      "steps.ts": `${STEPS}export default 3;\n`,
      "main.mts": `import steps, { first } from "./steps.js";
import * as namespace from "./steps.js";
console.log(steps.second, steps.default, first, namespace.default.default);
`,
    },
    { compilerOptions: { module: "node16", moduleResolution: "node16" } },
  );
  expect(declined).toEqual([]);
  expect(runNode(root, "main.mts")).toBe("2 3 1 3");
});

test("ignored files are never written", async () => {
  const files = {
    ".gitignore": "types\ngenerated.ts\n",
    "steps.ts": STEPS,
    "types/steps.d.ts": "export declare const first = 1;\n",
    "types/main.d.ts": 'export { first } from "./steps";\n',
    "main.ts": 'export { first } from "./steps";\n',
  };
  const result = await migrateToNode(files);
  expect(result).toMatchObject({ declined: [], "types/main.d.ts": files["types/main.d.ts"] });
  const generated = 'export { second } from "./steps";\n';
  const forced = await migrateToNode({ ...files, "generated.ts": generated }, { args: ["--force"] });
  expect(forced).toMatchObject({
    declined: [expect.stringMatching(/^generated\.ts:1 .*Git ignores it/)],
    "generated.ts": generated,
    "main.ts": 'export { first } from "./steps.ts";\n',
  });
});

test.each([
  ["tsc && npx parcel build main.ts", 1],
  ["rm -rf .parcel-cache", 0],
])("the script %s gives %i blockers", async (build, blockerCount) => {
  const { declined } = await migrateToNode({
    "package.json": JSON.stringify({ scripts: { build } }),
    "main.ts": STEPS,
  });
  expect(declined).toEqual(
    Array(blockerCount).fill(expect.stringMatching(/^package\.json:\d+ builds of Parcel are not migrated/)),
  );
});

test("the helper of a computed import() types the loaded module, since typed lint rules reject `any`", async () => {
  const result = await migrateToNode(
    {
      "plugin.ts": "export default 1;\n",
      "main.ts":
        'const load = (name: string) => import(name);\nload("./plugin").then((plugin) => console.log(plugin.default));\nexport {};\n',
    },
    { compilerOptions: { ...NODE_TYPES, module: "commonjs" } },
  );
  expect(runNode(result.root, "main.ts")).toBe("1");
  expect(result["main.ts"]).toMatch(/const loaded = .* as \{ __esModule\?: unknown;/);
});

test("a relative specifier in a constant stays relative to its module", async () => {
  await expectRunsFromSource(
    {
      "plugin.ts": "export default 1;\n",
      "main.ts": 'const name = "./plugin";\nimport(name).then((plugin) => console.log(plugin.default));\nexport {};\n',
    },
    { compilerOptions: { ...NODE_TYPES, module: "commonjs" } },
  );
});
