import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { createEmptyProject, installAlone, installPackages } from "./support/install.js";
import { BUNDLERS, HIGHEST, MANAGERS } from "./support/versions.js";

const compilerOptions = { module: "commonjs", types: [], rootDir: "src", outDir: "dist" };

function createFiles(lockFile, testScript) {
  const manifest = {
    name: "sides",
    version: "1.0.0",
    main: "dist/index.js",
    files: ["dist"],
    scripts: { build: "tsc", test: testScript },
    devDependencies: { typescript: HIGHEST.typescript },
  };
  return {
    ...lockFile,
    ".gitignore": "dist\nnode_modules\n",
    "package.json": JSON.stringify(manifest, undefined, 2),
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
    "src/index.ts": "export enum Side { Left, Right }\n",
  };
}

test.each([
  ["npm", {}],
  ["pnpm", { "pnpm-workspace.yaml": "packages: []\n" }],
])("--verify installs and runs the scripts with %s", async (manager, lockFile) => {
  const tools = (await installPackages("managers", MANAGERS))();
  const command = (await installAlone())().path("node_modules/.bin/ts-modules");
  const env = { PATH: `${tools.path("node_modules/.bin")}:${process.env.PATH}` };
  const args = ["migrate", "--to", "node", "--write", "--verify"];
  const checksManager = `echo "$npm_config_user_agent" | grep -q ^${manager}/`;

  const passing = createEmptyProject(createFiles(lockFile, `${checksManager} && node dist/index.js`));
  const { status, stdout, output } = await passing.run(command, args, { env });
  expect(status, output).toBe(0);
  expect(stdout).toMatch(/pass after the change: build, test\.[^]*packed sides give/);
  expect(passing.read("src/index.ts")).not.toContain("enum");
  expect(fs.existsSync(passing.path("node_modules"))).toBe(false);

  const files = createFiles(lockFile, "grep enum src/index.ts");
  const failing = createEmptyProject(files);
  expect(await failing.run(command, args, { env })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('the script "test" passed before'),
  });
  expect(failing.readAll(files)).toEqual(files);
});

// The published command is a bundle, whose list of adapters cannot be imported.
const SOURCES = new URL("../../src/", import.meta.url);

const ADAPTER_PROJECTS = {
  loaderMigration: {
    adapterFile: "loaders/migration",
    scripts: { test: "node --no-strip-types --require ts-node/register src/index.ts" },
    packages: { "ts-node": "10.9.2", typescript: "5.9.3" },
  },
  tscFlagsMigration: {
    adapterFile: "tsc-flags",
    scripts: { build: "tsc --module commonjs --moduleResolution bundler", test: "node dist/index.js" },
  },
  esbuildMigration: {
    adapterFile: "esbuild",
    scripts: { build: "esbuild src/index.ts --bundle --format=cjs --outfile=dist/app.js", test: "node dist/app.js" },
    packages: { esbuild: BUNDLERS.esbuild },
  },
};

test.each(Object.entries(ADAPTER_PROJECTS))(
  "a check fails without %s",
  async (adapterName, { adapterFile, scripts, packages }) => {
    const devDependencies = { typescript: HIGHEST.typescript, ...packages };
    const project = createEmptyProject({
      ...createFiles({}, ""),
      "package.json": JSON.stringify({ name: "sides", private: true, scripts, devDependencies }),
    });
    const tools = createEmptyProject({
      "disable.mjs": `import { TOOL_MIGRATIONS } from "${new URL("tools/migrations.ts", SOURCES)}";
      import { ${adapterName} as adapter } from "${new URL(`tools/${adapterFile}.ts`, SOURCES)}";
      TOOL_MIGRATIONS.splice(TOOL_MIGRATIONS.indexOf(adapter), 1);`,
    });
    const args = [
      fileURLToPath(new URL("cli/ts-modules.ts", SOURCES)),
      "migrate",
      "--to",
      "node",
      "--verify",
      "--format",
      "json",
    ];

    const intact = await project.run("node", args);
    expect(intact.status, intact.output).toBe(0);
    const { status, stdout, output } = await project.run("node", ["--import", tools.path("disable.mjs"), ...args]);
    expect(status, output).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({ files: [], declined: expect.arrayContaining([expect.anything()]) });
  },
);
