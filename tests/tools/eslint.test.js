import { ESLint } from "eslint";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { migrateToNode } from "../migrate/steps/node/support.js";

const SOURCES = {
  "src/main.ts": 'import { count } from "./count";\nconsole.log(count);\n',
  "src/count.ts": "export const count = 1;\n",
  "stamp.js": "module.exports = 1;\n",
};
const createPreset = (entry) => ({
  "preset.mjs": `const rule = { meta: { schema: false }, create: () => ({}) };
export default { files: ["**/*.ts"], plugins: { import: { rules: { extensions: rule } } }, rules: { "import/extensions": ${entry} } };\n`,
});
const createFlatConfig = (value) => ({
  "eslint.config.mjs": `import preset from "./preset.mjs";\nexport default ${value};\n`,
});
const OVERRIDE = { files: ["**/*.ts"], rules: { "import/extensions": "off" } };

async function calculateRules({ root }, file) {
  return (await new ESLint({ cwd: root }).calculateConfigForFile(file))?.rules;
}

test.each(["**/*.js", "*.js", "**/*.{js,jsx}"])("a block for %s still applies to a renamed file only", async (glob) => {
  const result = await migrateToNode({
    ...SOURCES,
    "other.cjs": "",
    "eslint.config.js": `module.exports = [{ files: ["${glob}"], rules: { eqeqeq: "error" } }];\n`,
  });
  expect((await calculateRules(result, "stamp.cjs")).eqeqeq[0]).toBe(2);
  expect((await calculateRules(result, "other.cjs"))?.eqeqeq).toBeUndefined();
});

test.each([
  [".eslintignore", "*.js\n", "*.js\n*.cjs\n"],
  [".eslintrc.json", '{ "ignorePatterns": "*.js" }', '{ "ignorePatterns": ["*.js", "*.cjs"] }'],
  [".eslintrc.yml", "ignorePatterns:\n  - '*.js'\n", "ignorePatterns:\n  - '*.js'\n  - '*.cjs'\n"],
  [
    "eslint.config.mjs",
    "export default [{ ignores: ['**/*.js'] }];",
    "export default [{ ignores: ['**/*.js', '**/*.cjs'] }];",
  ],
])("%s still ignores a renamed file", async (file, text, expected) => {
  expect((await migrateToNode({ ...SOURCES, [file]: text }))[file]).toBe(expected);
});

test.each([
  ['"error"', 0],
  ['["error", "ignorePackages", { ts: "never" }]', 0],
  ['["error", "ignorePackages"]', 2],
])("import/extensions: %s from a shared config gets severity %i", async (entry, expected) => {
  const result = await migrateToNode({ ...SOURCES, ...createPreset(entry), ...createFlatConfig("[preset]") });
  expect((await calculateRules(result, "src/main.ts"))["import/extensions"][0]).toBe(expected);
});

test.each([
  [".eslintrc.json", '{ "rules": { "import/extensions": ["error", "never"] } }', [OVERRIDE]],
  [".eslintrc.yml", "extends: plugin:github/recommended\n", [OVERRIDE]],
  [".eslintrc.json", '{ "rules": { "import/extensions": "off" } }', undefined],
])("the overrides of %s with %j", async (file, text, expected) => {
  expect(parse((await migrateToNode({ ...SOURCES, [file]: text }))[file]).overrides).toEqual(expected);
});

test("a rejecting rule in a computed config is a blocker", async () => {
  const result = await migrateToNode({ ...SOURCES, ...createPreset("2"), ...createFlatConfig("Array.of(preset)") });
  expect(result).toMatchObject({ written: 0, declined: [expect.stringMatching(/^eslint\.config\.mjs:1 this rule/)] });
});

const TEST_INPUT = { "test/inputs/one.cts": "export const one = 1;\n" };

test.each([
  ["{ projectService: true }", true],
  ["{}", false],
])("with the parser options %s, ignoring a test input that leaves the tsconfig is %s", async (options, isIgnored) => {
  const result = await migrateToNode({
    ...SOURCES,
    ...TEST_INPUT,
    "eslint.config.mjs": `export default [{ files: ["**/*.cts"], languageOptions: { parserOptions: ${options} } }];\n`,
  });
  expect(await new ESLint({ cwd: result.root }).isPathIgnored("test/inputs/one.cts")).toBe(isIgnored);
});

test("a typed eslintrc ignores a test input that leaves the tsconfig", async () => {
  const result = await migrateToNode({
    ...SOURCES,
    ...TEST_INPUT,
    ".eslintrc.json": JSON.stringify({ parserOptions: { project: "tsconfig.json" } }),
    ".eslintignore": "dist",
  });
  expect(result[".eslintignore"]).toBe("dist\ntest/inputs/one.cts\n");
});

const ENUM_SOURCE = { "src/main.ts": "/** A unit. */\nexport enum Unit {\n  Gram,\n}\n" };

test.each([
  ["error", 1],
  ["off", 0],
])("a converted enum passes `no-redeclare` with the severity %s", async (severity, commentCount) => {
  const result = await migrateToNode({
    ...ENUM_SOURCE,
    "eslint.config.mjs": `import tseslint from ${JSON.stringify(import.meta.resolve("typescript-eslint"))};
export default [{
  files: ["**/*.ts"],
  languageOptions: { parser: tseslint.parser },
  plugins: { ts: tseslint.plugin },
  rules: { "ts/no-redeclare": "${severity}" },
}];\n`,
  });
  const [{ messages }] = await new ESLint({ cwd: result.root }).lintFiles("src/main.ts");
  expect(messages).toEqual([]);
  expect(result["src/main.ts"].split("eslint-disable")).toHaveLength(commentCount + 1);
});

test.each([
  [{ extends: ["airbnb-typescript"] }, true],
  [{ extends: "airbnb-typescript", rules: { "@typescript-eslint/no-redeclare": "off" } }, false],
  [{ extends: "plugin:@typescript-eslint/recommended" }, false],
])("under the eslintrc config %j, whether a converted enum gets a comment is %s", async (config, expected) => {
  const result = await migrateToNode({ ...ENUM_SOURCE, ".eslintrc.json": JSON.stringify(config) });
  expect(result["src/main.ts"].includes("eslint-disable-next-line @typescript-eslint/no-redeclare")).toBe(expected);
});
