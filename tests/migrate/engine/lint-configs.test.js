import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import tsModules from "../../../src/index.ts";
import { expectNoChange, migrateProject, createTestProject } from "../../support/migrate.js";
import { readFiles } from "../../support/project.js";

const createNamespaceSource = (name) => `export namespace ${name} {\n  export const n = 1;\n}\n`;
const FILES = {
  "new/a.ts": createNamespaceSource("A"),
  "old/b.ts": createNamespaceSource("B"),
  "main.ts": 'import { A } from "./new/a";\nimport { B } from "./old/b";\nconsole.log(A.n, B.n);\n',
};

const plugin = JSON.stringify({ meta: tsModules.meta }).replace(/}$/, ', rules: { "no-namespace-in-module": {} } }');
const createEslintConfig = (files) =>
  `export default [{ files: ["${files}"], plugins: { own: ${plugin} }, rules: { "own/no-namespace-in-module": 1 } }];`;

async function getRepairResult(root, args) {
  const { repaired, notes } = await migrateProject(root, args);
  return { names: repaired.map(({ name }) => name), notes: notes.join("\n") };
}

test.each([
  ["by a glob", { "eslint.config.mjs": createEslintConfig("new/**/*.ts") }],
  ["by a config in their directory", { "new/eslint.config.mjs": createEslintConfig("*.ts") }],
])("a rule that is on for some files %s is repaired only there", async (_, configs) => {
  const { names, notes } = await getRepairResult(createTestProject({ ...FILES, ...configs }));
  expect(names).toEqual(["A"]);
  expect(notes).toContain("old/b.ts");
});

test("a rule that is on for another project of the repository is not repaired in this one", async () => {
  const root = createTestProject({
    ...FILES,
    "old/tsconfig.json": "{}",
    "eslint.config.mjs": createEslintConfig("new/**/*.ts"),
  });
  await expectNoChange(root, ["--project", "old"]);
});

test("a config that imports a missing package is reported, and does not stop the command", async () => {
  const text = 'export { default } from "a-config-that-is-not-installed";';
  const { names, notes } = await getRepairResult(createTestProject({ ...FILES, "eslint.config.mjs": text }));
  expect(names).toEqual(["A", "B"]);
  expect(notes).toContain("eslint.config.mjs were not applied");
});

test.each([
  [".eslintrc.json", '{ "extends": ["plugin:ts-modules/legacy-recommended"] }'],
  [".eslintrc.yml", "rules:\n  ts-modules/no-namespace-in-module: error\n"],
  [".eslintrc.cjs", 'module.exports = { plugins: ["ts-modules"] };'],
  ["package.json", '{ "eslintConfig": { "plugins": ["ts-modules"] } }'],
])("%s that configures the rules in the eslintrc format stops the command", async (name, text) => {
  const root = createTestProject({ ...FILES, [name]: text });
  await expect(migrateProject(root)).rejects.toThrow(
    new RegExp(`^Cannot load ${RegExp.escape(name)}: .*eslintrc format.*Move them to eslint\\.config\\.mjs`),
  );
  expect(readFiles(root)).toMatchObject(FILES);
});

test.each([
  [".eslintrc.json", '{ "extends": ["not-installed"] }'],
  ["package.json", '{ "eslintConfig": {}, "devDependencies": { "eslint-plugin-ts-modules": "*" } }'],
])(".eslintignore applies beside an eslintrc config in %s that does not configure the rules", async (name, text) => {
  expect(
    (await getRepairResult(createTestProject({ ...FILES, [name]: text, ".eslintignore": "old/\n" }))).names,
  ).toEqual(["A"]);
});

test("a glob prefix that names existing directories is literal", async () => {
  const made = createTestProject({
    ...FILES,
    "app/(shop)/[id]/c.ts": createNamespaceSource("C"),
    "uses.ts": 'import "./app/(shop)/[id]/c";',
  });
  const root = `${made} {old} (2)`;
  fs.renameSync(made, root);
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  expect((await getRepairResult(root, ["app/(shop)/[id]/*.ts", "{new,none}/*.ts"])).names.sort()).toEqual(["A", "C"]);
});

test("Yarn's own files are not treated as code that loads the project's files", async () => {
  const loader = 'module.exports = (name) => require(require("node:path").join(__dirname, name));\n';
  const root = createTestProject({ ...FILES, ".pnp.cjs": loader, ".yarn/releases/yarn.cjs": loader });
  await migrateProject(root);
  expect(fs.readFileSync(`${root}/new/a.ts`, "utf8")).toBe("export const n = 1;\n");
});

const RULE = "ts-modules/no-namespace-in-module";

test.each([
  { ignorePatterns: ["old/"] },
  { ignorePatterns: ["*.ts", "!a.ts"] },
  { overrides: [{ files: ["new/**"], rules: { [RULE]: "warn" } }] },
  { extends: ["./base.json"], overrides: [{ files: ["b.ts"], rules: { [RULE]: "allow" } }] },
])("without an ESLint config, oxlint's %j is respected", async (oxlintrc) => {
  const base = JSON.stringify({ rules: { [RULE]: ["error", {}] } });
  const root = createTestProject({
    ...FILES,
    "base.json": base,
    ".oxlintrc.json": `// note\n${JSON.stringify(oxlintrc)}`,
  });
  expect((await getRepairResult(root)).names).toEqual(["A"]);
});

test("an `oxlint-disable` comment exempts a namespace", async () => {
  const root = createTestProject({
    ...FILES,
    "old/b.ts": `// oxlint-disable-next-line ${RULE}\n${createNamespaceSource("B")}`,
  });
  expect(await migrateProject(root)).toMatchObject({ repaired: [{ name: "A" }], declined: [] });
});

test.each([[["!old"]], [["**/*.ts", "!old/*.ts"]], [["!(old)/*.ts"]]])("%j excludes files", async (args) => {
  expect((await getRepairResult(createTestProject(FILES), args)).names).toEqual(["A"]);
});

const OXLINT = { jsPlugins: ["eslint-plugin-ts-modules"], rules: { [RULE]: "error" } };
const createOxlintConfig = (config) => ({ ".oxlintrc.json": JSON.stringify({ ...OXLINT, ...config }) });

test.each([
  [
    "excludeFiles",
    createOxlintConfig({ rules: {}, overrides: [{ files: ["*.ts"], excludeFiles: ["old/**"], ...OXLINT }] }),
  ],
  [".eslintignore", { ...createOxlintConfig(), ".eslintignore": "old/\n" }],
  [
    "alias for the plugin",
    createOxlintConfig({
      jsPlugins: [{ name: "own", specifier: "eslint-plugin-ts-modules" }],
      rules: {},
      overrides: [{ files: ["./new/*.ts"], rules: { "own/no-namespace-in-module": "deny" } }],
    }),
  ],
  [
    "config in TypeScript",
    {
      "tsconfig.json": '{ "include": ["main.ts"], "compilerOptions": { "types": [] } }',
      "base.mts": `export default ${JSON.stringify(OXLINT)} satisfies object;`,
      "oxlint.config.mts":
        'import base from "./base.mts";\nexport default { extends: [base], ignorePatterns: ["old"] };',
    },
  ],
  [
    "ignores, beside an ESLint without the plugin",
    { ...createOxlintConfig({ ignorePatterns: ["old"] }), "eslint.config.mjs": "export default [{}];" },
  ],
  [
    "config that a script names",
    {
      "package.json": '{ "scripts": { "lint": "oxlint --fix -c oxlint.json ." } }',
      "oxlint.json": JSON.stringify({ ...OXLINT, ignorePatterns: ["old"] }),
    },
  ],
  [
    "line comment for a whole file",
    { ...createOxlintConfig(), "old/b.ts": `// oxlint-disable no-var ${RULE}\n${createNamespaceSource("B")}` },
  ],
])("oxlint's %s is respected", async (_, files) => {
  expect((await getRepairResult(createTestProject({ ...FILES, ...files }))).names).toEqual(["A"]);
});

test("a config inside an ignored directory is not loaded", async () => {
  const root = createTestProject({
    ...FILES,
    "eslint.config.mjs": 'export default [{ ignores: ["old/**"] }];',
    "old/eslint.config.mjs": 'throw new Error("loaded");',
  });
  expect((await getRepairResult(root)).names).toEqual(["A"]);
});
