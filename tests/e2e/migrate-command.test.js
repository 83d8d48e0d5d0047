import { beforeAll, describe, expect, test } from "vitest";
import { installPackages } from "./support/install.js";
import { LIST_SCRIPTS } from "./support/loaded-scripts.js";
import { COMBINATIONS } from "./support/versions.js";

const tsconfig = JSON.stringify({
  compilerOptions: { strict: true, module: "commonjs", target: "es2020", lib: ["es5"], types: [], outDir: "out" },
  include: ["src"],
});

const BEFORE = {
  "src/shapes.ts": "export namespace Shapes {\n  export const sides = 3;\n}\n",
  "src/units.ts": "export const base = 10;\nexport namespace Length {\n  export const metre = 1;\n}\n",
  "src/greet.ts": 'export default function () {\n  return "hello";\n}\n',
  "src/barrel.ts": 'export * from "./shapes";\n',
  "src/main.ts": `import { Shapes } from "./barrel";
import greet from "./greet";
import { Length } from "./units";
declare const console: { log(...values: unknown[]): void };
console.log(greet(), Shapes.sides, Length.metre);
`,
};

const AFTER = {
  "src/shapes.ts": "export const sides = 3;\n",
  "src/units.ts": "export const base = 10;\nexport const lengthMetre = 1;\n",
  "src/greet.ts": 'export function greet() {\n  return "hello";\n}\n',
  "src/barrel.ts": 'export * as Shapes from "./shapes";\n',
  "src/main.ts": `import { Shapes } from "./barrel";
import { greet } from "./greet";
import { lengthMetre } from "./units";
declare const console: { log(...values: unknown[]): void };
console.log(greet(), Shapes.sides, lengthMetre);
`,
};

const MIGRATE = ["migrate", "--rule", "no-namespace-in-module", "--rule", "no-default-export"];

describe("under the lowest versions", () => {
  let createProject;
  beforeAll(async () => {
    createProject = await installPackages("lowest", COMBINATIONS.lowest);
  });

  test("the command shows a diff, then migrates a project that still compiles, runs and lints clean", async () => {
    const project = createProject({ ...BEFORE, "tsconfig.json": tsconfig });
    const preview = await project.run("ts-modules", MIGRATE);
    expect(preview).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('+export * as Shapes from "./shapes";'),
    });
    expect(project.readAll(BEFORE)).toEqual(BEFORE);

    expect(await project.run("ts-modules", [...MIGRATE, "--write"])).toMatchObject({ status: 0 });
    expect(project.readAll(BEFORE)).toEqual(AFTER);
    expect(await project.run("tsc")).toMatchObject({ status: 0, output: "" });
    expect((await project.run("node", ["out/main.js"])).output).toBe("hello 3 1\n");
    expect(await project.lint(["src"])).toEqual([]);
  });

  test("linting loads neither the command nor its diff library", async () => {
    const project = createProject({
      ...BEFORE,
      "tsconfig.json": tsconfig,
      ...LIST_SCRIPTS.files,
    });
    const { env } = LIST_SCRIPTS;
    const getLoadedScripts = () =>
      project.read("scripts.txt").match(/(?<=ts-modules\/)dist\/(index\.js|migrate\/)|node_modules\/diff\//g);

    expect(await project.lint(["src"], { env })).toContain("src/shapes.ts:1 no-namespace-in-module");
    expect(new Set(getLoadedScripts())).toEqual(new Set(["dist/index.js"]));
    // That file is a bundle, whose text lists the source files that it contains.
    expect(project.read("node_modules/eslint-plugin-ts-modules/dist/index.js")).not.toContain("src/migrate/");
    await project.run("ts-modules", MIGRATE, { env });
    expect(getLoadedScripts()).toEqual(expect.arrayContaining(["dist/migrate/", "node_modules/diff/"]));
  });
});
