import tseslint from "typescript-eslint";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import tsModules from "../../src/index.ts";
import { PRESET_NAMES } from "../../src/plugin/preset-options.ts";
import { lintProject } from "../support/lint.js";
import { createTestProject, runMigration } from "../support/migrate.js";
import { compileAndRun, createProject, readFiles, removeProject } from "../support/project.js";

const { configs } = tsModules;

/** Each file has a report that depends on the options which a preset gives a rule. */
const FILES = {
  "type-only.ts": "export namespace Api { export interface Row {} }",
  "merged-code.ts": "export class Panel {}\nexport namespace Panel { export const size = 1; }",
  "merged-types.ts": "export interface Box {}\nexport namespace Box { export type Size = number; }",
  "nested.ts": "export namespace Outer {\n  export namespace Inner { export const size = 1; }\n}",
  "global.ts": "namespace Types { export type Size = number; }",
  "global-nested.ts": "namespace App {\n  export namespace Inner { export const size = 1; }\n}",
  "enum.ts": "export enum Color { red }",
  "augmentation.ts": "declare global { var isBeta: boolean; }\nexport {};",
  "reference.ts": '/// <reference path="./augmentation.ts" />\nexport {};',
  "loader.js": "export const load = (name) => import(name);",
};

describe("presets", () => {
  let root;
  const reportsByPreset = {};
  beforeAll(async () => {
    root = createProject(FILES);
    for (const name of PRESET_NAMES) reportsByPreset[name] = await lintProject(root, configs[name]);
  });
  afterAll(() => removeProject(root));

  const pairs = PRESET_NAMES.flatMap((first) => PRESET_NAMES.map((second) => [first, second]));
  it.each(pairs)("%s, then %s, give each report of either once", async (first, second) => {
    const expected = new Set([...reportsByPreset[first], ...reportsByPreset[second]]);
    const reports = await lintProject(root, [...configs[first], ...configs[second]]);
    expect(reports.sort()).toEqual([...expected].sort());
  });

  it.each([
    ["warn", ["merged-code.ts", "merged-types.ts", "type-only.ts"]],
    [["error", {}], ["type-only.ts"]],
    [["error", { allowMerged: true, allowTypeOnly: true }], []],
    [["error", { erasable: true }], ["merged-code.ts"]],
  ])("yield to a user's options, but not to a severity: %j", async (entry, expectedFiles) => {
    const config = [...configs.strict, ...configs.erasable, { rules: { "ts-modules/no-namespace-in-module": entry } }];
    const reports = await lintProject(root, config, { patterns: ["merged-*.ts", "type-only.ts"] });
    const ownReports = reports.filter((report) => report.endsWith("no-namespace-in-module"));
    expect(ownReports.map((report) => report.split(":")[0]).sort()).toEqual(expectedFiles);
  });
});

describe("`recommended` with `erasable`", () => {
  const SOURCE = [
    "namespace Types { export type Size = number; }",
    "class Panel {}",
    "namespace Panel { export const size: Types.Size = 1; }",
    "console.log(Panel.size);",
    "export {};",
  ].join("\n");

  function expectRepaired(root) {
    expect(readFiles(root)["main.ts"]).not.toContain("namespace");
    expect(compileAndRun(root)).toEqual({ errors: [], output: "1" });
  }

  it("apply the fixes of both", async () => {
    const root = createTestProject({ "main.ts": SOURCE });
    expect(await lintProject(root, [...configs.recommended, ...configs.erasable], { fix: true })).toEqual([]);
    expectRepaired(root);
  });

  it("make `migrate` repair the reports of both", async () => {
    const config = [
      `import tsModules from ${JSON.stringify(import.meta.resolve("../../src/index.ts"))};`,
      "export default [...tsModules.configs.recommended, ...tsModules.configs.erasable];",
    ].join("\n");
    const root = createTestProject({ "main.ts": SOURCE, "eslint.config.mjs": config });
    await runMigration(root);
    expectRepaired(root);
  });
});

describe("`disable-overlapping`", () => {
  it("disables the replaced rules of typescript-eslint, and no others", async () => {
    const root = createTestProject({ "a.ts": "export namespace Api {\n  export type Row = any;\n}" });
    const config = [...tseslint.configs.recommended, ...configs.recommended, ...configs["disable-overlapping"]];
    expect(await lintProject(root, config)).toEqual([
      "a.ts:1 no-namespace-in-module",
      "a.ts:2 @typescript-eslint/no-explicit-any",
    ]);
  });

  it("keeps a rule whose replacement only `all` enables", () => {
    const [{ rules }] = configs["disable-overlapping"];
    expect(rules).toMatchObject({ "import/no-cycle": "off", "import-x/first": "off", "n/no-missing-import": "off" });
    expect(rules).not.toHaveProperty(["import-x/no-default-export"]);
  });
});
