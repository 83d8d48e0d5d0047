// The projects have no dependencies, so their install needs no registry.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { CLI, createTestProject, runCli } from "../support/migrate.js";
import { readFiles } from "../support/project.js";

const ARGS = ["migrate", "--write", "--verify"];
/** Succeeds only before the migration. */
const HAS_NAMESPACE = "grep -q namespace shapes.ts";

function createVerifiedProject(scripts, fields = {}, files = {}) {
  return createTestProject({
    "package.json": JSON.stringify({ name: "sample", private: true, scripts, ...fields }),
    "shapes.ts": "export namespace Shapes {\n  export const sides = 3;\n}\n",
    "main.ts": 'import { Shapes } from "./shapes";\nconsole.log(Shapes.sides);\n',
    ".gitignore": "dist\n.env\n",
    ...files,
  });
}

function expectRegression(root, pattern, args = []) {
  const before = readFiles(root);
  const { status, stdout } = runCli(root, [...ARGS, ...args]);
  expect(stdout).toMatch(pattern);
  expect(status).toBe(1);
  expect(readFiles(root)).toEqual(before);
}

test("it runs the usual scripts twice, and no script that starts, watches or deploys", () => {
  const log = path.join(createTestProject({}), "log");
  const names = [
    "lint",
    "test:unit",
    "build",
    "start",
    "test:watch",
    "test:inspect",
    "lint:fix",
    "build:clean",
    "deploy",
  ];
  const scripts = Object.fromEntries(names.map((name) => [name, `echo ${name} >> ${log}`]));
  const unsafe = { "build:site": "npm run deploy", "build:all": `echo all >> ${log} && tsc --watch` };
  const root = createVerifiedProject(
    { ...scripts, ...unsafe, typecheck: "exit 1", test: "test -f .env" },
    {},
    { ".env": "" },
  );
  const { status, stdout } = runCli(root, [...ARGS, "--format", "json"]);
  expect(status).toBe(0);
  expect(fs.readFileSync(log, "utf8")).toBe("build\ntest:unit\nlint\n".repeat(2));
  expect(JSON.parse(stdout).checks).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ status: "done", args: { scripts: ["build", "test:unit", "test", "lint"] } }),
      expect.objectContaining({ status: "skipped", id: "verify/failedBefore", args: { scripts: ["typecheck"] } }),
    ]),
  );
  expect(readFiles(root)["shapes.ts"]).toBe("export const sides = 3;\n");
  expect(fs.existsSync(path.join(root, "package-lock.json"))).toBe(false);
});

test("a script that passed before and fails after blocks the write, and its output is shown", () => {
  const root = createVerifiedProject({ smoke: `echo checking shapes && ${HAS_NAMESPACE}` });
  expectRegression(root, /the script "smoke" passed before[^]*\| checking shapes/, ["--verify-script", "smoke"]);
});

test("a build that no longer writes a file is a regression, unless only its hash differs", () => {
  const build = `mkdir dist; if ${HAS_NAMESPACE}; then touch dist/old.js dist/app-1a2b3c4d.js; else touch dist/app-5e6f7a8b.js; fi`;
  expectRegression(createVerifiedProject({ build }), /no longer writes dist\/old\.js\n/);
});

test("a packed package that loses an export is a regression", () => {
  const build = `mkdir dist; echo 'exports.kept = 1;' > dist/index.js; if ${HAS_NAMESPACE}; then echo 'exports.lost = 1;' >> dist/index.js; fi`;
  const fields = { private: false, version: "1.0.0", main: "dist/index.js", files: ["dist"] };
  expectRegression(
    createVerifiedProject({ build }, fields),
    /type: require\("sample"\)\.lost, import\("sample"\)\.lost\n/,
  );
});

test("a script that no longer ends is a regression", () => {
  const root = createVerifiedProject({ test: `${HAS_NAMESPACE} || sleep 600` });
  expectRegression(root, /does not end within 10 seconds/, ["--verify-timeout", "10"]);
});

test("Ctrl-C ends the script's processes and removes the copy", async () => {
  const log = path.join(createTestProject({}), "log");
  const root = createVerifiedProject({ test: `sleep 600 & echo "$! $PWD" > ${log}; wait` });
  const before = readFiles(root);
  const child = spawn(process.execPath, [CLI, ...ARGS], { cwd: root, stdio: "ignore" });
  await vi.waitFor(() => expect(fs.readFileSync(log, "utf8")).toMatch(/\n/), { timeout: 60_000, interval: 100 });
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([130, null]);
  const [pid, copy] = fs.readFileSync(log, "utf8").trim().split(" ");
  expect(fs.existsSync(copy)).toBe(false);
  await vi.waitFor(() => expect(() => process.kill(Number(pid), 0)).toThrow(/ESRCH/), { timeout: 10_000 });
  expect(readFiles(root)).toEqual(before);
});

test.each([
  [["--verify-script", "absent"], /has no script "absent"/],
  [["--verify-timeout", "soon"], /--verify-timeout is "soon"/],
])("%s is an error", (args, expected) => {
  const { status, stderr } = runCli(createVerifiedProject({}), ["migrate", ...args]);
  expect(stderr).toMatch(expected);
  expect(status).toBe(2);
});

test("--to node may exclude a fixture package from the build", () => {
  const build =
    "mkdir -p dist/fixtures/env; grep -q fixtures/env tsconfig.json || touch dist/fixtures/env/main.js dist/fixtures/env/main.js.map";
  const root = createVerifiedProject(
    { build },
    {},
    {
      "tsconfig.json": JSON.stringify({ compilerOptions: { module: "commonjs", types: [], outDir: "dist" } }),
      "fixtures/env/package.json": "{}",
      "fixtures/env/main.ts": "export const one = 1;\n",
    },
  );
  const { status, stdout } = runCli(root, [...ARGS, "--to", "node"]);
  expect(status, stdout).toBe(0);
  expect(readFiles(root)["tsconfig.json"]).toContain("fixtures/env");
});
