import { ESLint } from "eslint";
import { describe, expect, onTestFinished, test } from "vitest";
import tsModules from "../../src/index.ts";
import { findTsconfig } from "../../src/project/tsconfig.ts";
import { inferRunner } from "../../src/analysis/runtime/runtime.ts";
import { BUNDLED, FROM_SOURCE, createInstalledPackage, createModuleManifest } from "../support/node-projects.js";
import { createProject, removeProject } from "../support/project.js";

const declareDevDependencies = (...names) => ({
  devDependencies: Object.fromEntries(names.map((name) => [name, "1"])),
});
const built = { scripts: { build: "tsc", start: "node dist/main.js" } };
const library = { exports: "./dist/index.js" };

/** Each case is [expected runner, package.json fields, compiler options, file name, additional files]. */
const PROJECTS = {
  "a server that uses tsx in development": ["output", { ...built, ...declareDevDependencies("tsx") }],
  "its tests": ["bundler", { ...built, ...declareDevDependencies("tsx", "mocha") }, {}, "src/main.test.ts"],
  "its seed script": ["bundler", { ...built, ...declareDevDependencies("tsx") }, {}, "prisma/seed.ts"],
  "its own settings": ["output", built, {}, "src/app.config.ts"],
  "a tool's settings": ["bundler", built, {}, "drizzle.config.ts"],
  "Tailwind's settings": ["bundler", built, {}, "tailwind.config.js"],
  "a server that tsx starts": [
    "resolver-hook",
    { scripts: { build: "tsc", start: "tsx src/main.ts" }, ...declareDevDependencies("tsx") },
  ],
  "output that is bundled": [
    "bundler",
    { scripts: { build: "tsc && ncc build" }, ...declareDevDependencies("@vercel/ncc") },
  ],
  "a script that rewrites the output": ["bundler", { scripts: { build: "tsc && node fix-imports.js" } }],
  "a loader of its own": ["bundler", { scripts: { start: "node --loader ./paths.js dist/main.js" } }],
  "aliases for tests and linters alone": [
    "output",
    declareDevDependencies("vite-tsconfig-paths", "eslint-import-resolver-alias"),
  ],
  "a linter that is configured for `.tsx`": ["output", { scripts: { lint: "eslint --ext .ts,.tsx src" } }],
  "a framework with a bundler inside": [
    "bundler",
    { scripts: { build: "site-scripts build" }, ...declareDevDependencies("@site/scripts") },
    {},
    "src/main.ts",
    createInstalledPackage("@site/scripts", {
      "package.json": '{ "bin": "cli.js", "dependencies": { "webpack": "5" } }',
    }),
  ],
  "a workspace's library of sources": ["bundler", { exports: { "./*": "./src/*.tsx" } }],
  "a published library": ["output", library, BUNDLED],
  "a private library for a bundler": ["bundler", { ...library, private: true }, BUNDLED],
  "a build script beside code for a bundler": ["bundler", { scripts: { clean: "node clean.js" } }, BUNDLED],
  "a script for Node in a Vite app": [
    "source",
    { scripts: { icons: "node scripts/icons.js" }, ...declareDevDependencies("vite") },
    { ...BUNDLED, noEmit: true },
    "scripts/icons.js",
    { "scripts/icons.js": "" },
  ],
  "CommonJS with the `main` of `npm init`": ["bundler", { main: "index.js" }, { ...BUNDLED, module: "commonjs" }],
  "CommonJS that is started": ["output", built, { ...BUNDLED, module: "commonjs" }],
  "JSX beside sources that Node runs": ["output", {}, FROM_SOURCE, "src/view.tsx"],
  "a loader's name in a quoted message": ["output", { scripts: { build: "tsc && echo 'no need for tsx here'" } }],
  "a loader in NODE_OPTIONS": [
    "resolver-hook",
    { scripts: { start: "cross-env NODE_OPTIONS='--import tsx' node src/main.ts" } },
  ],
  "a bundled library beside a benchmark that Node runs": [
    "bundler",
    { scripts: { bench: "node bench/run.ts" } },
    { ...BUNDLED, noEmit: true },
    "src/main.ts",
    { "bench/run.ts": 'import type { A } from "../src/main.ts";\n// import "../src/main.ts";\n', "src/main.ts": "" },
  ],
  "a file of a bundled library that such a benchmark imports indirectly": [
    "source",
    { scripts: { bench: "node bench/run.ts" }, ...declareDevDependencies("vite") },
    { ...BUNDLED, noEmit: true },
    "src/main.ts",
    {
      "bench/run.ts": 'await import("../src/index.ts");',
      "src/index.ts": 'export * from "./main";',
      "src/main.ts": "",
    },
  ],
  "a file that a test of Node's runner imports": [
    "source",
    { scripts: { test: "node --test" }, ...declareDevDependencies("esbuild") },
    BUNDLED,
    "src/main.ts",
    { "src/main.test.ts": 'import "./main.ts";', "src/main.ts": "" },
  ],
  "a TypeScript `bin` with a Node shebang": [
    "source",
    { bin: "src/main.ts" },
    { ...BUNDLED, noEmit: true },
    "src/main.ts",
    { "src/main.ts": "#!/usr/bin/env node\n" },
  ],
  "a source whose output a JavaScript `bin` imports": [
    "output",
    { bin: "bin/cli.js" },
    { rootDir: "src" },
    "src/main.ts",
    { "bin/cli.js": '#!/usr/bin/env node\nimport "../dist/main.js";', "dist/main.js": "", "src/main.ts": "" },
  ],
  "a file that a launcher imports after it registers a loader": [
    "bundler",
    { bin: "cli.js", ...declareDevDependencies("tsx") },
    BUNDLED,
    "src/main.ts",
    { "cli.js": '#!/usr/bin/env node\nimport "tsx/esm";\nawait import("./src/main.ts");', "src/main.ts": "" },
  ],
  Bun: ["bundler", { scripts: { start: "bun src/main.ts" } }, { ...FROM_SOURCE, noEmit: true }],
};

test.each(Object.entries(PROJECTS))(
  "infers the runner of %s",
  (_, [expected, fields, options, name = "src/main.ts", files]) => {
    const compilerOptions = { module: "nodenext", outDir: "dist", ...options };
    const root = createProject({
      ...files,
      ...createModuleManifest(fields),
      "tsconfig.json": JSON.stringify({ compilerOptions }),
    });
    onTestFinished(() => removeProject(root));
    const { including, nearby } = findTsconfig(`${root}/${name}`);
    expect(inferRunner(`${root}/${name}`, nearby[0].options, including !== undefined).runner).toBe(expected);
  },
);

describe("a report", () => {
  const FILES = { "main.ts": 'import "./side.ts";', "side.ts": "export enum Side { Left }" };

  async function lintMessages(files, settings = {}) {
    const cwd = createProject({ ...FILES, ...files }, { kind: "esm" });
    onTestFinished(() => removeProject(cwd));
    const overrideConfig = [...tsModules.configs.recommended, { settings: { "ts-modules": settings } }];
    const [{ messages }] = await new ESLint({ cwd, overrideConfigFile: true, overrideConfig }).lintFiles("side.ts");
    return messages.map(({ message }) => message);
  }

  test("names the script and the entry point that decided the runtime", async () => {
    expect(await lintMessages(createModuleManifest({ scripts: { serve: "node main.ts" } }))).toEqual([
      expect.stringContaining('The script "serve" runs main.ts, which loads this file, in Node.'),
    ]);
  });

  test("follows the shared setting", async () => {
    expect(await lintMessages({}, { runtime: "source" })).toEqual([expect.stringContaining('`runtime` to "source"')]);
    await expect(lintMessages({}, { runtime: "deno" })).rejects.toThrow(/runtime is "deno", but must be one of/);
  });
});
