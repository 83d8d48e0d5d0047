import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { runTsc } from "../../support/bundle.js";
import { createTestProject, expectNoChange, migrateProject, runCli } from "../../support/migrate.js";

const TO_NODE = ["--to", "node"];
const BASE_OPTIONS = { module: "node16", target: "es2022", lib: ["es2022"], declaration: true, types: [] };

function createMember(name, manifest, sources) {
  const tsconfig = {
    extends: "../../base.json",
    compilerOptions: { rootDir: "src", outDir: "dist" },
    include: ["src"],
  };
  const files = {
    "package.json": JSON.stringify({ name, version: "1.0.0", ...manifest }, null, 2),
    "tsconfig.json": JSON.stringify(tsconfig, null, 2),
    ...sources,
  };
  return Object.fromEntries(Object.entries(files).map(([file, text]) => [`packages/${name}/${file}`, text]));
}

/** Creates a workspace without a root tsconfig. `app` is listed before `units`, on which it depends. */
function createMonorepo(files = {}) {
  const root = createTestProject({
    "package.json": JSON.stringify({
      name: "shop",
      workspaces: ["packages/*"],
      devDependencies: { typescript: "^6.0.3" },
    }),
    "base.json": JSON.stringify({ compilerOptions: BASE_OPTIONS }, null, 2),
    "packages/assets/package.json": '{ "name": "assets" }',
    ...createMember(
      "units",
      { main: "dist/index.js" },
      {
        "src/index.ts": "export enum Unit { Gram = 'g' }\nexport interface Weight { unit: Unit }\n",
        "src/scale.ts": "export default 1000;\n",
        "src/format/index.ts": "export const separator = ':';\n",
      },
    ),
    ...createMember(
      "app",
      { private: true, dependencies: { units: "1.0.0" } },
      {
        "src/main.ts": `import { Unit, Weight } from "units";
import scale from "units/dist/scale";
import { separator } from "units/dist/format";
declare const console: { log(text: string): void };
const weight: Weight = { unit: Unit.Gram };
console.log(scale + separator + weight.unit);
`,
      },
    ),
    ...files,
  });
  for (const file of ["tsconfig.json", "console.d.ts"]) if (!files[file]) fs.rmSync(path.join(root, file));
  fs.mkdirSync(path.join(root, "node_modules"));
  fs.symlinkSync(path.join(root, "packages/units"), path.join(root, "node_modules/units"), "junction");
  return root;
}

const readJson = (root, file) => JSON.parse(fs.readFileSync(path.join(root, file), "utf8"));
const runNode = (root, ...args) => execFileSync(process.execPath, args, { cwd: root, encoding: "utf8" });

function buildAndRun(root) {
  for (const name of ["units", "app"]) expect(runTsc(root, "-p", `packages/${name}/tsconfig.json`)).toEqual([]);
  return runNode(root, "packages/app/dist/main.js");
}

describe("--to node in a workspace", () => {
  test("migrates every package, which then runs from its sources and from its build", async () => {
    const root = createMonorepo();
    const { declined, run } = await migrateProject(root, TO_NODE);
    expect(declined).toEqual([]);
    expect(run).toBe("node --conditions=shop-source packages/app/src/main.ts");
    expect(execSync(run, { cwd: root, encoding: "utf8" })).toBe("1000:g\n");
    expect(buildAndRun(root)).toBe("1000:g\n");
    expect(readJson(root, "base.json").compilerOptions).toMatchObject({ module: "nodenext", erasableSyntaxOnly: true });
    expect(readJson(root, "packages/units/tsconfig.json").compilerOptions).toEqual({ rootDir: "src", outDir: "dist" });
    expect(readJson(root, "packages/assets/package.json")).toEqual({ name: "assets" });
    const subpaths = ["dist/scale", "dist/scale.js", "dist/format", "package.json"];
    const script = `${JSON.stringify(subpaths)}.forEach((name) => console.log(path.relative("packages/units", require.resolve("units/" + name))))`;
    expect(runNode(root, "-e", script).replaceAll("\\", "/").trim().split(/\s+/)).toEqual([
      "dist/scale.js",
      "dist/scale.js",
      "dist/format/index.js",
      "package.json",
    ]);
    await expectNoChange(root, TO_NODE);
  });

  test("a root's command that runs a member's sources selects the sources of its siblings", async () => {
    const scripts = { test: "node --import tsx --test packages/*/src/main.ts", generate: "tsx generate.ts" };
    const root = createMonorepo({
      "package.json": JSON.stringify({
        name: "shop",
        workspaces: ["packages/*"],
        scripts,
        devDependencies: { typescript: "^6.0.3", tsx: "^4.19.2" },
      }),
      "tsconfig.json": JSON.stringify({ extends: "./base.json", include: ["generate.ts"] }),
      "generate.ts": "export const size = 1;\n",
    });
    expect((await migrateProject(root, TO_NODE)).declined).toEqual([]);
    const { test: testCommand, generate } = readJson(root, "package.json").scripts;
    expect(execSync(testCommand, { cwd: root, encoding: "utf8" })).toContain("1000:g");
    expect(generate).toBe("node generate.ts");
  });

  test("leaves the package.json of a member that uses the root's compiler as it is", async () => {
    const manifest = '{\n  "name": "assets",\n  "type": "module",\n  "devDependencies": {\n\n  }\n}\n';
    const root = createMonorepo({
      "package.json": JSON.stringify({ workspaces: ["packages/*"], devDependencies: { typescript: "~5.7.3" } }),
      ...createMember("assets", {}, { "src/index.ts": "export const size = 1;\n", "package.json": manifest }),
    });
    expect(runCli(root, ["migrate", ...TO_NODE, "--write"]).status).toBe(0);
    expect(readJson(root, "package.json").devDependencies.typescript).toMatch(/5\.9/);
    expect(fs.readFileSync(path.join(root, "packages/assets/package.json"), "utf8")).toBe(manifest);
  });

  test("writes no package if a later one has a blocker", async () => {
    const root = createMonorepo({ "packages/app/src/load.ts": 'import "./absent";\n' });
    const { declined } = await expectNoChange(root, TO_NODE, 1);
    expect(declined[0]).toMatch(/^packages\/app\/src\/load\.ts:1 /);
  });

  test("a run on one package includes the dependent that could not import it", async () => {
    const root = createMonorepo();
    await migrateProject(root, [...TO_NODE, "--project", "packages/units"]);
    expect(buildAndRun(root)).toBe("1000:g\n");
  });

  test("keeps the options that members inherit from a root with sources", async () => {
    const root = createMonorepo({
      "tsconfig.json": JSON.stringify({
        extends: "./base.json",
        compilerOptions: { noEmit: false },
        include: ["tools"],
      }),
      "tools/report.ts": "export enum Format { Text }\n",
      "packages/assets/tsconfig.json": '{ "extends": "../../tsconfig.json", "include": ["*.d.ts"] }',
      "packages/assets/index.d.ts": "export {};\n",
    });
    await migrateProject(root, TO_NODE);
    expect(readJson(root, "package.json").type).toBe("module");
    expect(readJson(root, "packages/assets/tsconfig.json").compilerOptions).toMatchObject({ module: "node16" });
    expect(buildAndRun(root)).toBe("1000:g\n");
  });

  test("a root tsconfig that is the base and compiles everything still includes the members", async () => {
    const memberTsconfig = JSON.stringify({
      extends: "../../tsconfig.json",
      compilerOptions: { rootDir: "src", outDir: "dist" },
      include: ["src"],
    });
    const root = createMonorepo({
      "tsconfig.json": JSON.stringify({ compilerOptions: BASE_OPTIONS }),
      "report.ts": "export enum Format { Text }\n",
      "packages/units/src/kilo.ts": 'export { default as kilo } from "./scale";\n',
      "packages/units/tsconfig.json": memberTsconfig,
      "packages/app/tsconfig.json": memberTsconfig,
    });
    expect((await migrateProject(root, TO_NODE)).declined).toEqual([]);
    expect(readJson(root, "tsconfig.json").exclude).toBeUndefined();
    expect(buildAndRun(root)).toBe("1000:g\n");
    expect(runTsc(root, "--noEmit")).toEqual([]);
  });

  test("a root tsconfig without sources of its own accepts the members' new import paths", async () => {
    const root = createMonorepo({
      "tsconfig.json": JSON.stringify({ compilerOptions: BASE_OPTIONS, include: ["packages/*/src"] }),
      "packages/units/src/kilo.ts": 'export { default as kilo } from "./scale";\n',
    });
    expect((await migrateProject(root, TO_NODE)).declined).toEqual([]);
    expect(buildAndRun(root)).toBe("1000:g\n");
    expect(runTsc(root, "--noEmit")).toEqual([]);
  });

  test("adds the condition to existing exports, and to the scripts that run sources", async () => {
    const exports = {
      ".": { types: "./dist/index.d.ts", default: "./dist/index.js" },
      "./dist/format": "./dist/format/index.js",
      "./dist/*": "./dist/*.js",
    };
    const scripts = { dev: "ts-node src/main.ts", start: "node dist/main.js" };
    const root = createMonorepo({
      "packages/units/package.json": JSON.stringify({ name: "units", exports }),
      "packages/app/package.json": JSON.stringify({ name: "app", scripts, dependencies: { units: "*" } }),
    });
    expect((await migrateProject(root, TO_NODE)).declined).toEqual([]);
    const { dev, start } = readJson(root, "packages/app/package.json").scripts;
    expect(execSync(dev, { cwd: path.join(root, "packages/app"), encoding: "utf8" })).toBe("1000:g\n");
    expect(start).toBe(scripts.start);
    expect(buildAndRun(root)).toBe("1000:g\n");
  });

  test("blocks on an ES module that imports the `module.exports` of a migrated package", async () => {
    const root = createMonorepo({
      "packages/app/package.json": JSON.stringify({ name: "app", type: "module", dependencies: { units: "*" } }),
      "packages/app/src/main.ts": 'import scale from "units/dist/scale.js";\nexport const factor = scale.default;\n',
    });
    const { declined } = await expectNoChange(root, [...TO_NODE, "--project", "packages/units"], 1);
    expect(declined[0]).toMatch(/^packages\/app\/src\/main\.ts:1 this default import/);
  });

  test("blocks on a test runner that only the root configures", async () => {
    const root = createMonorepo({
      "package.json": JSON.stringify({ workspaces: ["packages/*"], scripts: { test: "jest" } }),
    });
    const { declined } = await expectNoChange(root, TO_NODE, 1);
    expect(declined[0]).toContain('script "test" runs jest');
  });
});

test("--to typescript7 on one package upgrades the packages that share its compiler", async () => {
  const compilerOptions = {
    ...BASE_OPTIONS,
    module: "commonjs",
    moduleResolution: "node10",
    ignoreDeprecations: "6.0",
  };
  const root = createMonorepo({ "base.json": JSON.stringify({ compilerOptions }, null, 2) });
  const { declined } = await migrateProject(root, ["--to", "typescript7", "--project", "packages/units"]);
  expect(declined).toEqual([]);
  expect(readJson(root, "package.json").devDependencies.typescript).toMatch(/^\^7/);
  expect(readJson(root, "base.json").compilerOptions.moduleResolution).toBe("bundler");
  expect(readJson(root, "packages/app/tsconfig.json").compilerOptions).toEqual({ rootDir: "src", outDir: "dist" });
  expect(readJson(root, "packages/assets/package.json")).toEqual({ name: "assets" });
  expect(buildAndRun(root)).toBe("1000:g\n");
});

test("a member that is test data is left alone", async () => {
  const component = "export const button = <button />;\n";
  const root = createTestProject({
    "package.json": JSON.stringify({ name: "server", workspaces: ["test-data/jsx"] }),
    "tsconfig.json": JSON.stringify({ compilerOptions: BASE_OPTIONS, include: ["src"] }),
    "src/index.ts": "export enum Unit { Gram = 'g' }\n",
    "test-data/jsx/package.json": '{ "name": "jsx" }',
    "test-data/jsx/tsconfig.json": '{ "compilerOptions": { "jsx": "preserve" } }',
    "test-data/jsx/button.tsx": component,
  });
  expect((await migrateProject(root, TO_NODE)).declined).toEqual([]);
  const readFile = (file) => fs.readFileSync(path.join(root, file), "utf8");
  expect(readFile("src/index.ts")).not.toContain("enum");
  expect(readFile("test-data/jsx/package.json")).toBe('{ "name": "jsx" }');
});

test("a namespace import inside a referenced project is no error in its dependent", async () => {
  const createTsconfig = (references) =>
    JSON.stringify({
      extends: "../../base.json",
      compilerOptions: { rootDir: "src", outDir: "dist", composite: true },
      references,
    });
  const root = createMonorepo({
    "packages/units/tsconfig.json": createTsconfig([]),
    "packages/units/src/index.ts":
      'import * as settings from "./settings";\nexport const options = new settings.Settings();\n',
    "packages/units/src/settings.ts": "export class Settings {}\n",
    "packages/app/tsconfig.json": createTsconfig([{ path: "../units" }]),
    "packages/app/src/main.ts": 'import { options } from "units";\nexport const name = options.toString();\n',
  });
  expect((await migrateProject(root, TO_NODE)).declined).toEqual([]);
  for (const name of ["units", "app"]) expect(runTsc(root, "-p", `packages/${name}/tsconfig.json`)).toEqual([]);
});
