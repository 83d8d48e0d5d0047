import { expect, test } from "vitest";
import { createFormatterNotes } from "../../src/migrate/engine/report/formatter-note.ts";
import { Workspace } from "../../src/migrate/engine/workspace/workspace.ts";
import { createTestProject } from "../support/migrate.js";

function getCommands(files, changedNames) {
  const workspace = new Workspace(createTestProject({ "main.ts": "", ...files }));
  const changes = changedNames.map((name) => ({ file: `${workspace.cwd}/${name}`, isRemoved: name === "gone.ts" }));
  return createFormatterNotes(workspace, changes).map(({ args }) => args.command);
}

const createManifest = (fields) => ({ "package.json": JSON.stringify(fields) });
const PRETTIER = "prettier --write --ignore-unknown";

test.each([
  [{ ".prettierrc": "{}" }, PRETTIER],
  [createManifest({ devDependencies: { prettier: "~2.0.5" } }), "prettier --write"],
  [createManifest({ devDependencies: { prettier: "^2.1.0" } }), PRETTIER],
  [{ ".oxfmtrc.json": "{}" }, "oxfmt --no-error-on-unmatched-pattern"],
  [createManifest({ devDependencies: { "@biomejs/biome": "2" } }), "biome check --write --no-errors-on-unmatched"],
  [createManifest({ scripts: { lint: "biome lint" } }), "biome lint --write --no-errors-on-unmatched"],
  [{ "dprint.json": "{}", ...createManifest({ devDependencies: { prettier: "3" } }) }, "dprint fmt --allow-no-files"],
  [createManifest({ scripts: { format: "prettier --config a.json --check ." } }), `${PRETTIER} --config a.json`],
  [createManifest({ dependencies: { prettier: "3" }, scripts: { hint: "echo prettier is optional" } }), undefined],
  [createManifest({ devDependencies: { eslint: "10" } }), undefined],
])("the formatter of %j is given the changed files", (files, command) => {
  const expected = command ? [`npx ${command} a.ts "b c.ts" '$id.ts'`] : [];
  expect(getCommands(files, ["a.ts", "b c.ts", "$id.ts", "gone.ts"])).toEqual(expected);
});

test("ESLint fixes the files that a script lints, before the formatter runs", () => {
  const files = createManifest({ prettier: {}, scripts: { lint: "eslint --max-warnings 0 src" } });
  expect(getCommands(files, ["src/a.ts", "src/a.json", "b.ts"])).toEqual([
    `npx eslint --fix src/a.ts && npx ${PRETTIER} src/a.ts src/a.json b.ts`,
  ]);
});

test.each([
  ["eslint.config.mjs", "@antfu/eslint-config", "a.ts tsconfig.json"],
  ["eslint.config.mjs", "typescript-eslint", "a.ts"],
  [".eslintrc.json", "eslint-plugin-jsonc", "a.ts"],
])("ESLint with %s and %s is given %s", (config, dependency, paths) => {
  const manifest = createManifest({ scripts: { lint: "eslint ." }, devDependencies: { [dependency]: "*" } });
  expect(getCommands({ ...manifest, [config]: "" }, ["a.ts", "tsconfig.json"])).toEqual([`npx eslint --fix ${paths}`]);
});

test("Biome is given only the files that a script checks", () => {
  const files = createManifest({ scripts: { format: "biome format --write {apps,libs}/*/src" } });
  expect(getCommands(files, ["a.ts", "libs/a/tsconfig.package.json", "libs/a/src/b.json"])).toEqual([
    "npx biome format --write --no-errors-on-unmatched libs/a/src/b.json",
  ]);
});

test("hundreds of files are given as the directories with the fewest unchanged files", () => {
  const changedNames = Array.from({ length: 300 }, (_, index) => `src/orders/order${index}.ts`);
  const files = { ".prettierrc": "{}", "src/unchanged.ts": "" };
  expect(getCommands(files, [...changedNames, "src/a.ts"])).toEqual([`npx ${PRETTIER} src/a.ts src/orders`]);
});

test("under Plug'n'Play, Yarn runs the formatter", () => {
  const files = { ...createManifest({}), ".prettierrc": "{}", "yarn.lock": "", ".pnp.cjs": "" };
  expect(getCommands(files, ["a.ts"])).toEqual([`yarn exec ${PRETTIER} a.ts`]);
});

test.each([
  [{ ".prettierrc.json": '{ "parser": "typescript" }' }, "a.ts b.cjs"],
  [{ ".prettierrc": "parser: typescript\n" }, "a.ts b.cjs"],
  [{ "prettier.config.js": "module.exports = { parser: 'typescript' };" }, "a.ts b.cjs"],
  [createManifest({ prettier: { parser: "typescript" } }), "a.ts b.cjs"],
  [createManifest({ prettier: {}, eslintConfig: { parser: "espree" } }), "a.ts b.cjs c.json"],
  [{ ".prettierrc": '{ "overrides": [{ "files": "*.x", "options": { "parser": "json" } }] }' }, "a.ts b.cjs c.json"],
])("Prettier with %j is given only the files that its parser accepts", (files, paths) => {
  expect(getCommands(files, ["a.ts", "b.cjs", "c.json"])).toEqual([`npx ${PRETTIER} ${paths}`]);
});

test("beside Biome, Prettier is given only the files that its scripts name", () => {
  const files = createManifest({ scripts: { code: "biome check", docs: "prettier --check docs/ *.md" } });
  const [command] = getCommands(files, ["src/a.ts", "docs/b.ts", "README.md"]);
  expect(command.split(" && ").toSorted()).toEqual([
    "npx biome check --write --no-errors-on-unmatched src/a.ts docs/b.ts README.md",
    `npx ${PRETTIER} docs/b.ts README.md`,
  ]);
});
