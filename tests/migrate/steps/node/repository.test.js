import { expect, test } from "vitest";
import { expectNoChange, createTestProject } from "../../../support/migrate.js";
import { runNode, migrateToNode } from "./support.js";

const MAIN = { "src/main.ts": "export enum Side { Left }\nconsole.log(Side.Left);\n" };

test("each tsconfig that compiles the program gets Node's options, and no other", async () => {
  const unrelated = '{ "compilerOptions": { "module": "commonjs" }, "files": ["demo.ts"] }';
  const result = await migrateToNode({
    ...MAIN,
    "tsconfig.json":
      '{\n  "compilerOptions": {\n    // Old.\n    "target": "es2017",\n    "lib": ["es2022"],\n    "module": "commonjs",\n    "useDefineForClassFields": false\n  },\n  "include": ["src", "console.d.ts"]\n}\n',
    "test/tsconfig.json":
      '{ "extends": "../tsconfig.json", "compilerOptions": { "module": "commonjs" }, "include": [".", "../console.d.ts"] }',
    "test/side.ts": 'import { Side } from "../src/main";\nconsole.log(Side.Left);\n',
    "tools/loose.ts": 'import "../src/main";\n',
    "tools/other-bundle.ts": "namespace Other { export const one = 1; }\n",
    "demo/tsconfig.json": unrelated,
    "demo/demo.ts": "export enum Demo { A }\n",
    "src/nested/package.json": "{}",
    "src/nested/own.ts": "export enum Own { A }\n",
    "src/nested/tool.js": "module.exports = 1;\n",
  });
  expect(result.declined).toEqual([]);
  expect(result["tsconfig.json"]).toMatch(
    /\/\/ Old\.\n {4}"target": "es2022",[^]*"nodenext",\n {4}"erasableSyntaxOnly": true,\n {4}"verbatimModuleSyntax": true,/,
  );
  expect(JSON.parse(result["test/tsconfig.json"]).compilerOptions).toEqual({ module: "nodenext" });
  expect([runNode(result.root, "test/side.ts"), runNode(result.root, "tools/loose.ts")]).toEqual(["0\n0", "0"]);
  expect(result).toMatchObject({
    "demo/tsconfig.json": unrelated,
    "demo/demo.ts": "export enum Demo { A }\n",
    "src/nested/own.ts": "export enum Own { A }\n",
    "src/nested/tool.js": "module.exports = 1;\n",
    run: "node src/main.ts",
  });
});

test("a package that mocks `require` is a blocker", async () => {
  const mocks = await migrateToNode({
    "types.d.ts": 'declare module "proxyquire";',
    "main.ts": 'import proxyquire from "proxyquire";\nproxyquire("./a", {});\n',
  });
  expect(mocks).toMatchObject({
    written: 0,
    declined: [expect.stringMatching(/^main\.ts:1 this package replaces what `require` loads/)],
  });
});

test("without --to, --to node is suggested only for a project that is partly configured for Node", async () => {
  const isNodeTargetSuggested = async (text, compilerOptions) => {
    const { notes } = await expectNoChange(createTestProject({ "main.ts": text }, { kind: "esm", compilerOptions }));
    return notes.join().includes("--to node");
  };
  const forNode = { erasableSyntaxOnly: true, verbatimModuleSyntax: true };
  expect(await isNodeTargetSuggested("export enum Side { Left }\n", forNode)).toBe(true);
  expect(await isNodeTargetSuggested("export const side = 0;\n", forNode)).toBe(false);
  expect(await isNodeTargetSuggested("export enum Side { Left }\n", {})).toBe(false);
  expect(
    await isNodeTargetSuggested("export enum Side { Left }\n", { ...forNode, module: "preserve", noEmit: true }),
  ).toBe(false);
});

test("--to node cannot be combined with a selection of files", async () => {
  await expect(migrateToNode(MAIN, { args: ["src"] })).rejects.toThrow("changes a whole package");
});

test("a second build that is marked as CommonJS stays so, and a first one stops the migration", async () => {
  const scripts = { mark: `echo '{"type":"commonjs"}' > dist/cjs/package.json` };
  const files = { ...MAIN, "package.json": JSON.stringify({ scripts }) };
  const second = '{ "extends": "./tsconfig.json", "compilerOptions": { "module": "commonjs" } }';
  const kept = await migrateToNode(
    { ...files, "tsconfig.cjs.json": second },
    { compilerOptions: { module: "esnext" } },
  );
  expect(kept.declined).toEqual([]);
  expect(JSON.parse(kept["tsconfig.cjs.json"]).compilerOptions).toEqual({
    module: "commonjs",
    moduleResolution: "bundler",
    verbatimModuleSyntax: false,
  });
  expect((await migrateToNode(files)).declined).toEqual([expect.stringMatching(/^package\.json:1 this marks a build/)]);
});

test("a new file is not ignored by the pattern that ignores the build output", async () => {
  const result = await migrateToNode({
    ".gitignore": "*.d.ts\n!console.d.ts",
    "src/main.ts": "declare const __dirname: string;\nexport const folder = __dirname;\n",
  });
  expect(result[".gitignore"]).toBe("*.d.ts\n!console.d.ts\n!/src/node-types.d.ts\n");
});
