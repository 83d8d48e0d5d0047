import { expect, test } from "vitest";
import { runNode, NODE_TYPES, migrateToNode } from "./support.js";

const MAIN = { "src/main.ts": "export enum Side { Left }\nconsole.log(Side.Left);\n" };
const WORDS = 'exports.word = "stamped";\n';
const DECLARED_SOURCE = { "src/words.js": WORDS, "src/words.d.ts": "export const word: string;\n" };
const parseManifest = (result) => JSON.parse(result["package.json"]);

test("a directory of CommonJS keeps its file names, and its package.json is published", async () => {
  const scripts = { stamp: "node scripts/stamp", check: "mocha test/*.js" };
  const files = {
    "bin/sample": '#!/usr/bin/env node\nconsole.log(require("../scripts/words").word);\n',
    "scripts/words/index.js": WORDS,
    "scripts/stamp.js": 'console.log(require("./words").word);\n',
    "test/one.js": 'console.log(require("./fixtures/" + "data"));\n',
    "test/fixtures/data.js": "module.exports = 1;\n",
    "data/large.js": `module.exports = "${"x".repeat(3_000_000)}";\n`,
    "mixed/old.js": WORDS,
    "mixed/new.js": 'import { word } from "./old.js";\nconsole.log(word);\n',
    "public/page.js": "document.title = 'page';\n",
  };
  const manifest = { name: "sample", bin: "bin/sample", files: ["scripts"], scripts };
  const result = await migrateToNode({ ...MAIN, ...files, "package.json": JSON.stringify(manifest) });
  expect(result).toMatchObject({ ...files, declined: [] });
  expect(parseManifest(result)).toMatchObject({ type: "module", scripts, files: ["scripts", "bin/package.json"] });
  expect(
    Object.keys(result)
      .filter((file) => file.endsWith("/package.json"))
      .sort(),
  ).toEqual(["bin", "data", "mixed", "scripts", "test"].map((directory) => `${directory}/package.json`));
  expect(JSON.parse(result["data/package.json"])).toEqual({ type: "commonjs" });
  const outputs = ["scripts/stamp.js", "bin/sample", "test/one.js", "mixed/new.js"].map((file) =>
    runNode(result.root, "--no-warnings", file),
  );
  expect(outputs).toEqual(["stamped", "stamped", "1", "stamped"]);
  expect(result.notes).toEqual([expect.stringContaining("node_modules")]);
});

test("a file is renamed where a package.json would hide a specifier or appear in a listing", async () => {
  const manifest = { name: "sample", exports: "./words.js", imports: { "#words": "./words.js" } };
  const result = await migrateToNode({
    ...MAIN,
    "package.json": JSON.stringify(manifest),
    "words.js": WORDS,
    "examples/self.js": 'console.log(require("sample").word);\n',
    "tools/alias.js": 'console.log(require("#words").word);\n',
    "plugins/one.js": WORDS,
    "list.cjs": 'console.log(require("fs").readdirSync(__dirname + "/plugins").length);\n',
  });
  const outputs = ["examples/self.cjs", "tools/alias.cjs", "list.cjs"].map((file) => runNode(result.root, file));
  expect(outputs).toEqual(["stamped", "stamped", "1"]);
});

test("parsed references follow a renamed file, and data and prose do not", async () => {
  const createFiles = (extension, suffix) => ({
    [`make report.${extension}`]: `console.log(require("./words${suffix}").word);\n`,
    "tools/run.js": `const path = require("path");
const root = path.resolve(__dirname, "..");
require(path.join(root, "make report.${extension}"));
require(\`\${root}/words.${extension}\`);
require("child_process").execSync("node words${suffix}");
`,
    "tool.config.mjs": `export default { setup: ["./words.${extension}"], output: { filename: "words.js" } };\n`,
    ".toolrc.yml": `require: ./words.${extension} # words.js\n`,
    ".npmignore": `/words.${extension}\n*.js\n`,
    ".github/workflows/ci.yml": `name: words.js\nrun: node ./words.${extension}\n`,
    Dockerfile: `FROM node\nCOPY --chown=node:node words.${extension} ./\nCMD ["node", "words.${extension}"]\n`,
    "README.md": "Run words.js.\n",
    "src/main.ts": 'export const template = { main: "words.js" };\n',
  });
  const createManifest = (extension, suffix) => ({
    description: "words.js",
    bin: { report: `make report.${extension}` },
    scripts: {
      report: `node "make report.${extension}" && echo words.js`,
      preload: `NODE_OPTIONS='-r ./words${suffix}' node -e "require('./words${suffix}')"`,
      lint: `lint --config=words.${extension} w*.${extension}`,
    },
  });
  const result = await migrateToNode({
    ...createFiles("js", ""),
    "words.js": WORDS,
    "package.json": JSON.stringify(createManifest("js", "")),
  });
  expect(result).toMatchObject({ ...createFiles("cjs", ".cjs"), declined: [] });
  expect(parseManifest(result)).toMatchObject(createManifest("cjs", ".cjs"));
  expect(runNode(result.root, "tools/run.js")).toBe("stamped");
});

test.each([
  [
    "an ambiguous string",
    { "words.js": WORDS, "tools/a.cjs": '\nload("words.js");\n' },
    /^tools\/a\.cjs:2 this may be the path/,
  ],
  ["an ignored config", { ".gitignore": "local.js\n", "local.js": WORDS }, /^local\.js:1 .*Git ignores it/],
  [
    "a partial copy",
    { "tools/a.js": WORDS, Dockerfile: "FROM node\nCOPY tools/a.js tools/\n" },
    /^Dockerfile:2 this copies/,
  ],
  [
    "a published subpath",
    { "words.js": WORDS, "package.json": '{ "name": "sample", "main": "lib/main.js", "files": ["lib", "words.js"] }' },
    /^words\.js:1 .*"\.\/words": "\.\/words\.js"/,
  ],
  [
    "a subpath that .npmignore publishes",
    { "words.js": WORDS, ".npmignore": "/*\n!words.js\n", "package.json": '{ "name": "sample" }' },
    /^words\.js:1 .*`exports` field/,
  ],
  [
    "a file with declarations that only --allowJs emits",
    { ...DECLARED_SOURCE, "package.json": '{ "scripts": { "build": "tsc --allowJs" } }' },
    /^src\/words\.js:1 .*Move `allowJs`/,
  ],
  ["an existing target", { "words.js": WORDS, "words.cjs": WORDS }, /^words\.js:1 .*already exists/],
])("%s is a blocker", async (_, files, reason) => {
  expect(await migrateToNode({ ...MAIN, ...files })).toMatchObject({
    written: 0,
    declined: [expect.stringMatching(reason)],
  });
});

test("a published subpath that `exports` lists keeps its specifier", async () => {
  const manifest = { name: "sample", files: ["words.js"], exports: { "./words": "./words.js" } };
  const result = await migrateToNode({ ...MAIN, "words.js": WORDS, "package.json": JSON.stringify(manifest) });
  expect(runNode(result.root, "-p", 'require("sample/words").word')).toBe("stamped");
});

test("a renamed JavaScript source with declarations is still compiled", async () => {
  const tsconfig = { compilerOptions: { allowJs: true, module: "commonjs", outDir: "dist" }, include: ["src"] };
  const result = await migrateToNode({ ...MAIN, ...DECLARED_SOURCE, "tsconfig.json": JSON.stringify(tsconfig) });
  expect(JSON.parse(result["tsconfig.json"])).toMatchObject({ files: ["src/words.cjs"], include: ["src"] });
});

test("an ignored config beside tracked files keeps working, and ignored build output is not a blocker", async () => {
  const result = await migrateToNode({
    ...MAIN,
    ".gitignore": "local.js\ndist\n",
    "config/default.json": "{}",
    "config/local.js": "console.log(typeof module.exports);\n",
    "dist/main.js": WORDS,
  });
  expect(result.declined).toEqual([]);
  expect(runNode(result.root, "config/local.js")).toBe("object");
});

test("declarations with `export =` stay CommonJS", async () => {
  const result = await migrateToNode({
    "types/old.d.ts": 'declare module "old" {\n  function old(): void;\n  export = old;\n}\n',
    "main.ts": 'import old from "old";\nold();\n',
  });
  expect(result).toMatchObject({ declined: [], "types/old.d.cts": expect.stringContaining("export = old") });
});

test("compiled JavaScript still requires a source, and commands follow its output", async () => {
  const result = await migrateToNode({
    ...MAIN,
    "package.json": JSON.stringify({ scripts: { start: "node dist/old.js" } }),
    "src/dir/index.ts": "export {};\n",
    "src/old.js": 'require("./main");\nrequire("./dir");\n',
    "tsconfig.json": JSON.stringify({
      compilerOptions: { ...NODE_TYPES, module: "commonjs", allowJs: true, rootDir: "src", outDir: "dist" },
      include: ["src"],
    }),
  });
  expect(result["src/old.cjs"]).toBe('require("./main.ts");\nrequire("./dir/index.ts");\n');
  expect(parseManifest(result).scripts.start).toBe("node dist/old.cjs");
});

test("test inputs that nothing imports are unchanged", async () => {
  const inputs = { "test/inputs/one.cts": "export enum One { A }\n", "test/inputs/two.tsx": "export const two = 2;\n" };
  expect(await migrateToNode({ ...MAIN, ...inputs })).toMatchObject({ ...inputs, declined: [] });
});

test.each([
  ["src/api/", "src/api/index.js", 1],
  ["src/main", "src/main.js", 1],
  ["index.js", "index.js", 0],
])("the main field %s becomes %s, with %i notes for publishers", async (main, expected, noteCount) => {
  const result = await migrateToNode({
    ...MAIN,
    "src/api/index.ts": "export {};\n",
    "package.json": JSON.stringify({ name: "sample", main }),
  });
  expect(parseManifest(result).main).toBe(expected);
  expect(result.notes).toHaveLength(noteCount);
});

test.each([
  ["a here-document", { "mark.sh": 'cat > dist/package.json <<EOF\n{ "type": "commonjs" }\nEOF\n' }, 1],
  ["a copied template", { "mark.sh": "cp cjs.json dist/package.json\n", "cjs.json": '{ "type": "commonjs" }' }, 1],
  ["code", { "mark.mjs": 'write("dist/package.json", JSON.stringify({ type: "commonjs" }));\n' }, 1],
  ["a comment", { "mark.mjs": '// package.json once had "type": "commonjs".\n' }, 0],
])("detection of a CommonJS build marker in %s", async (_, files, blockerCount) => {
  const { declined } = await migrateToNode({ ...MAIN, ...files });
  expect(declined).toEqual(Array(blockerCount).fill(expect.stringContaining("this marks a build")));
});
