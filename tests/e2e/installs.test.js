// Tests the README's install command in typical projects. Each project has its own installation.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { FIXABLE, FIXED } from "../support/samples.js";
import { ALL_RULES_CONFIG, createEmptyProject, installPackages, packed } from "./support/install.js";
import { LIST_SCRIPTS } from "./support/loaded-scripts.js";
import { COMBINATIONS, HIGHEST, LEGACY_TOOLCHAIN, MANAGERS, TOOLS, TYPESCRIPT_7 } from "./support/versions.js";

const QUICK_START = /```js\n([^]*?)```/.exec(fs.readFileSync(`${packed.root}/README.md`, "utf8"))[1];
const KEPT_COMMENT = "// eslint-disable-next-line no-console\n";

/**
 * Returns sources that compile under every TypeScript release. Options missing from `options` use the compiler's
 * defaults.
 */
const createSources = (options) => ({
  "tsconfig.json": JSON.stringify({
    compilerOptions: { outDir: "out", rootDir: "src", types: [], ...options },
    include: ["src"],
  }),
  "src/area.ts": FIXABLE,
  "src/shapes.ts": "export namespace Shapes {\n  export const sides = 3;\n}\n",
  "src/vendor/kit.ts": "export namespace Kit {\n  export const size = 5;\n}\n",
  "src/main.ts": `import { area } from "./area";
import { Shapes } from "./shapes";
import { Kit } from "./vendor/kit";
${KEPT_COMMENT}console.log(area(), Shapes.sides, Kit.size);
`,
});

const FLAT = { "eslint.config.mjs": QUICK_START };
const OXLINT = {
  ".oxlintrc.json":
    '{ "jsPlugins": ["eslint-plugin-ts-modules"], "rules": { "ts-modules/no-namespace-in-module": "error" } }',
};

async function runCommandLine(project, line, options) {
  const [command, ...args] = line.split(" ");
  const { status, stdout, output } = await project.run(command, args, options);
  expect(status, `${line}\n${output}`).toBe(0);
  return stdout;
}

const NPM = {
  add: "npm install --save-dev",
  // npm caches two forms of a package's metadata, and the one that `ci` reads may lack a version in the lock file.
  clean: "npm ci",
  exec: "npx --no --",
};

/** Creates a project with `packages`, adds this package, then reinstalls from the lock file. */
async function createProjectWithPlugin(
  packages,
  files,
  { manager = NPM, added = `eslint ${packed.tarball}`, env } = {},
) {
  const project = createEmptyProject({
    "package.json": JSON.stringify({ name: "app", devDependencies: packages }),
    ...files,
  });
  await runCommandLine(project, manager.first ?? "npm install", { env });
  await runCommandLine(project, `${manager.add} ${added}`, { env });
  await runCommandLine(project, manager.clean, { env });
  const toExecArguments = (line) => `${manager.exec} ${line}`.split(" ");
  return Object.assign(project, {
    exec: (line) => project.run(toExecArguments(line)[0], toExecArguments(line).slice(1), { env }),
    runBinary: (line) => runCommandLine(project, `${manager.exec} ${line}`, { env }),
  });
}

async function expectAllJobs(project, { tsc, linter = "eslint" }) {
  expect(await project.runBinary("tsc -v")).toContain(`Version ${tsc}`);
  const fixed = await project.exec(`${linter} --fix src`);
  expect([fixed.status, project.read("src/area.ts")], fixed.output).toEqual([1, FIXED]);

  project.write({ "src/area.ts": FIXABLE });
  expect(await project.runBinary("ts-modules-hook src/area.ts")).toBe("src/area.ts: fixed\n");

  await project.runBinary("ts-modules migrate --write");
  expect(project.read("src/shapes.ts")).toBe("export const sides = 3;\n");
  expect(project.read("src/vendor/kit.ts")).toBe("export const size = 5;\n");
  expect(project.read("src/main.ts")).toContain(KEPT_COMMENT);
  await project.runBinary("tsc");
  expect(await runCommandLine(project, "node out/main.js")).toBe("4 3 5\n");
}

const MODERN = createSources({ module: "node16" });

describe("beside TypeScript 7", () => {
  test("with ESLint", async () => {
    await expectAllJobs(await createProjectWithPlugin({ typescript: TYPESCRIPT_7 }, { ...MODERN, ...FLAT }), {
      tsc: TYPESCRIPT_7,
    });
  });

  test("with oxlint alone", async () => {
    const packages = { typescript: TYPESCRIPT_7, oxlint: TOOLS.oxlint };
    const project = await createProjectWithPlugin(packages, { ...MODERN, ...OXLINT }, { added: packed.tarball });
    await expectAllJobs(project, { tsc: TYPESCRIPT_7, linter: "oxlint" });
  });

  test("in Microsoft's side-by-side set-up", async () => {
    const packages = {
      typescript: "npm:@typescript/typescript6@6.0.2",
      "@typescript/native": `npm:typescript@${TYPESCRIPT_7}`,
    };
    await expectAllJobs(await createProjectWithPlugin(packages, { ...MODERN, ...FLAT }), { tsc: TYPESCRIPT_7 });
  });
});

describe("in an old project", () => {
  const SCRIPTS = {
    "page/tsconfig.json": JSON.stringify({
      compilerOptions: { outFile: "out/page.js", types: [] },
      files: ["a.ts", "b.ts"],
    }),
    "page/a.ts":
      "module App.Types {\n  export interface Sized { size: number }\n}\nmodule App {\n  export function grow(box) { return box.size + 1; }\n}\n",
    "page/b.ts": "module App {\n  const box: Types.Sized = { size: 1 };\n  console.log(grow(box));\n}\n",
  };

  async function expectScriptsRunAsModules(project) {
    await runCommandLine(project, "tsc --project page --module commonjs --moduleResolution node --outDir page/run");
    expect(await runCommandLine(project, "node page/run/index.js")).toBe("2\n");
  }

  test("beside TypeScript 4.5", async () => {
    const project = await createProjectWithPlugin({ typescript: "4.5.5" }, { ...createSources(), ...SCRIPTS, ...FLAT });
    await expectAllJobs(project, { tsc: "4.5.5" });
    await project.runBinary("ts-modules migrate --write --project page");
    await expectScriptsRunAsModules(project);
  });

  test("--to node keeps the checks of TypeScript 4.5, and blocks on an error that only a newer one reports", async () => {
    const project = await createProjectWithPlugin(
      { typescript: "4.5.5" },
      {
        ...createSources({ strict: true, target: "es2020", module: "commonjs" }),
        "src/first.ts": "export const firstLength: number = new Set(['a']).values().next().value.length;\n",
        "src/generic.ts": "export function toObject<T>(value: T): {} {\n  return value;\n}\n",
      },
    );
    await runCommandLine(project, "npm pkg set scripts.build=tsc");
    const args = "--no -- ts-modules migrate --to node --format json".split(" ");
    const { declined, typeErrors } = JSON.parse((await project.run("npx", args)).stdout);
    expect(declined).toMatchObject([{ name: "typescript", args: { location: "src/generic.ts:2", script: "build" } }]);
    expect(typeErrors).toMatchObject([{ errors: [{ file: "src/generic.ts" }] }]);
  });

  describe("with ESLint 8 and TypeScript 3.9", () => {
    const MIGRATE_ARGS = ["--yes", "--package", packed.tarball, "ts-modules", "migrate", "--write"];
    const FILES = {
      ...createSources(),
      ...SCRIPTS,
      "package.json": JSON.stringify({ devDependencies: LEGACY_TOOLCHAIN }),
    };

    async function createLegacyProject(files) {
      const project = createEmptyProject({ ...FILES, ...files });
      await runCommandLine(project, "npm install");
      return project;
    }

    test("npx migrates modules and scripts, and respects .eslintignore", async () => {
      const project = await createLegacyProject({
        ".eslintrc.json": JSON.stringify({ root: true, parser: "@typescript-eslint/parser" }),
        ".eslintignore": "vendor\n",
      });
      expect(await runCommandLine(project, "eslint --version")).toBe(`v${LEGACY_TOOLCHAIN.eslint}\n`);
      expect(await runCommandLine(project, "tsc --version")).toBe(`Version ${LEGACY_TOOLCHAIN.typescript}\n`);

      expect(await project.run("npx", MIGRATE_ARGS)).toMatchObject({ status: 0 });
      expect(project.read("src/area.ts")).toBe(FIXED);
      expect(project.read("src/shapes.ts")).toBe("export const sides = 3;\n");
      expect(project.read("src/vendor/kit.ts")).toBe(FILES["src/vendor/kit.ts"]);
      await runCommandLine(project, "tsc");
      expect(await runCommandLine(project, "node out/main.js")).toBe("4 3 5\n");

      expect(await project.run("npx", [...MIGRATE_ARGS, "--project", "page"])).toMatchObject({ status: 0 });
      await expectScriptsRunAsModules(project);
    });

    test("npx stops at an .eslintrc that configures the rules, and names the upgrade step", async () => {
      const project = await createLegacyProject({
        ".eslintrc.json": JSON.stringify({ root: true, extends: ["plugin:ts-modules/legacy-recommended"] }),
      });
      expect(await project.run("npx", MIGRATE_ARGS)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/\.eslintrc\.json.*eslint\.config\.mjs.*ESLint 9/s),
      });
      expect(project.readAll(FILES)).toEqual(FILES);
    });
  });
});

test.each([
  [
    "the project's compiler and parser",
    () => installPackages("middle", COMBINATIONS.middle),
    ["typescript", "@typescript-eslint/parser"],
  ],
  [
    "the project's compiler under our parser",
    () => installPackages("compiler", { eslint: HIGHEST.eslint, typescript: "5.9.3" }),
    ["typescript", "ours @typescript-eslint/parser"],
  ],
  [
    "our own, in a project that has neither",
    () => installPackages("alone", { eslint: HIGHEST.eslint }),
    ["ours typescript", "ours @typescript-eslint/parser"],
  ],
])("a lint and a migration load %s, and no second one", async (_, installed, expected) => {
  const project = (await installed())({ ...MODERN, ...LIST_SCRIPTS.files, "eslint.config.mjs": ALL_RULES_CONFIG });
  const TOOL =
    /(ts-modules\/)?node_modules\/(typescript(?=\/lib\/typescript\.js)|@typescript-eslint\/parser(?=\/dist\/index))/g;
  for (const [command, argument] of [
    ["eslint", "src"],
    ["ts-modules", "migrate"],
  ]) {
    await project.run(command, [argument], { env: LIST_SCRIPTS.env });
    const loaded = [...project.read("scripts.txt").matchAll(TOOL)].map(([, ours, name]) =>
      ours ? `ours ${name}` : name,
    );
    expect(loaded.sort()).toEqual(expected.toSorted());
  }
  expect(fs.existsSync(project.path("node_modules/.bin/tsc"))).toBe(expected.includes("typescript"));
});

test("npx runs the command with nothing installed", async () => {
  const project = createEmptyProject(MODERN);
  await runCommandLine(project, `npx --yes --package ${packed.tarball} ts-modules migrate --write`);
  expect(project.read("src/shapes.ts")).toBe("export const sides = 3;\n");
  expect(fs.existsSync(project.path("node_modules"))).toBe(false);
});

describe.each([
  [
    "pnpm",
    { first: "pnpm install", add: "pnpm add --save-dev", clean: "pnpm install --frozen-lockfile", exec: "pnpm exec" },
  ],
  ["Yarn PnP", { first: "yarn install", add: "yarn add --dev", clean: "yarn install --immutable", exec: "yarn" }],
])("with %s", (_, manager) => {
  test.each([TYPESCRIPT_7, "5.9.3"])("beside TypeScript %s", async (typescript) => {
    const tools = (await installPackages("managers", MANAGERS))();
    const registry = (await runCommandLine(tools, "npm config get registry")).trim();
    const env = {
      PATH: `${tools.path("node_modules/.bin")}:${process.env.PATH.replace(/[^:]*\/\.bin:/g, "")}`,
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
      YARN_ENABLE_IMMUTABLE_INSTALLS: "false",
      YARN_ENABLE_TELEMETRY: "false",
    };
    const added = `eslint eslint-plugin-ts-modules@file:${packed.tarball}`;
    const project = await createProjectWithPlugin({ typescript }, { ...MODERN, ...FLAT }, { manager, added, env });
    await expectAllJobs(project, { tsc: typescript });
  });
});
