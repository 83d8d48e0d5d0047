import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { openProject } from "../support/editor.js";
import { FIXABLE, FIXED, UNFIXABLE } from "../support/samples.js";

const COMMAND = fileURLToPath(new URL("../../src/cli/hook.ts", import.meta.url));

function runHook(project, ...args) {
  return spawnSync(process.execPath, [COMMAND, ...args], { cwd: project.path("."), encoding: "utf8" });
}

test("applies fixes and reports the rest, regardless of the ESLint config", () => {
  const files = { "a.ts": FIXABLE, "b.ts": UNFIXABLE, "c.ts": "let = ;", "d.svelte.ts": FIXABLE, "e.txt": FIXABLE };
  const project = openProject({ ...files, "eslint.config.js": "throw new Error();" });
  const { status, stdout } = runHook(project, ...Object.keys(files));
  expect(stdout.trim().split("\n")).toEqual([
    "a.ts: fixed",
    expect.stringMatching(/^b\.ts:1:46: error: .+ \[ts-modules\/literal-import-path\]$/),
    expect.stringMatching(/^c\.ts:1:\d+: error: Parsing error/),
    "d.svelte.ts: fixed",
    "e.txt: skipped, because it is neither TypeScript nor JavaScript",
  ]);
  expect([status, project.read("a.ts"), project.read("e.txt")]).toEqual([1, FIXED, FIXABLE]);
});

test("repairs a file outside the working directory, and names a file that it skips", () => {
  const project = openProject({ "a.ts": FIXABLE, "bin/node_modules/kit/b.ts": FIXABLE });
  const { stdout } = runHook({ path: () => project.path("bin") }, "../a.ts", "node_modules/kit/b.ts");
  expect(stdout).toBe("../a.ts: fixed\nnode_modules/kit/b.ts: skipped, because it is in node_modules\n");
  expect([project.read("a.ts"), project.read("bin/node_modules/kit/b.ts")]).toEqual([FIXED, FIXABLE]);
});

test("writes a fix in the syntax of the compiler that builds the project", () => {
  const project = openProject({
    "package.json": '{ "devDependencies": { "typescript": "~4.4.0" } }',
    "tsconfig.json": "{}",
    "kit.ts": "export type Size = number;\nexport const one = 1;\n",
    "a.ts": '/// <reference path="./kit.ts" />\nexport const n: Size = one;\n',
  });
  runHook(project, "a.ts");
  expect(project.read("a.ts")).toBe('import { Size, one } from "./kit";\nexport const n: Size = one;\n');
});

test("keeps a hard link, and refuses a read-only file", () => {
  const project = openProject({ "a.ts": FIXABLE, "locked.ts": FIXABLE });
  fs.linkSync(project.path("a.ts"), project.path("link.txt"));
  fs.chmodSync(project.path("locked.ts"), 0o444);
  const { status, stderr } = runHook(project, "a.ts", "locked.ts");
  expect([status, stderr]).toEqual([2, expect.stringContaining("Cannot write locked.ts: it is read-only")]);
  expect([project.read("link.txt"), project.read("locked.ts")]).toEqual([FIXED, FIXABLE]);
});

test.runIf(process.platform !== "win32")("leaves a file intact when the disk is full", () => {
  const text = FIXABLE + "// a line to fill the file\n".repeat(1000);
  const project = openProject({ "a.ts": text });
  const script = `ulimit -f 2; trap '' XFSZ; exec "$0" "$1" a.ts`;
  const { status } = spawnSync("sh", ["-c", script, process.execPath, COMMAND], { cwd: project.path(".") });
  expect([status, project.read("a.ts")]).toEqual([2, text]);
  expect(fs.existsSync(project.path("a.ts.ts-modules-draft"))).toBe(false);
});

test("does not report, delete or apply directives for other rules", () => {
  const comments = `/* eslint semi: ["error", "never"] */
// eslint-disable-next-line other-plugin/rule, no-console, ts-modules/no-default-export
// eslint-disable-next-line ts-modules/literal-import-path
${UNFIXABLE}`;
  const project = openProject({ "a.ts": comments + FIXABLE });
  expect(runHook(project, "a.ts")).toMatchObject({ status: 0, stdout: "a.ts: fixed\n" });
  expect(project.read("a.ts")).toBe(comments + FIXED);
});

test("keeps each file's encoding", () => {
  const project = openProject({
    "bom.ts": `\uFEFF${FIXABLE}`,
    "wide.ts": Buffer.from(`\uFEFF${FIXABLE}`, "utf16le"),
    "page.ts": Buffer.from(FIXABLE, "latin1"),
  });
  expect(runHook(project, "bom.ts", "wide.ts", "page.ts").status).toBe(0);
  expect(project.read("bom.ts")).toBe(`\uFEFF${FIXED}`);
  expect(project.read("wide.ts", "utf16le")).toBe(`\uFEFF${FIXED}`);
  expect(project.read("page.ts", "latin1")).toBe(FIXED);
});

test("takes a preset, rule settings and --no-fix", () => {
  const text = `${FIXABLE}${UNFIXABLE}namespace A.B {}\nexport default 1;\n`;
  const project = openProject({ "a.ts": text });
  const rules = ["literal-import-path=off", "no-namespace-in-module=warn", 'max-namespace-depth={"max":1}'];
  const { stdout } = runHook(
    project,
    "--no-fix",
    "--preset",
    "all",
    ...rules.flatMap((rule) => ["--rule", rule]),
    "a.ts",
  );
  expect(
    [...stdout.matchAll(/: (error|warning): .*\/(.+)\]$/gm)].map(([, kind, rule]) => `${kind} ${rule}`).sort(),
  ).toEqual([
    "error max-namespace-depth",
    "error no-default-export",
    "warning no-namespace-in-module",
    "warning no-namespace-in-module",
  ]);
  expect(project.read("a.ts")).toBe(text);
});

test.each([
  [[], "No files"],
  [["--preset", "loose", "a.ts"], 'no preset "loose"'],
  [["--preset", "unknown", "a.ts"], 'no preset "unknown"'],
  [["--rule", "semi=off", "a.ts"], 'no rule "semi"'],
  [["--rule", "imports-first", "a.ts"], "off, warn, error or a JSON object"],
  [["--rule", 'imports-first={"wrong":1}', "a.ts"], '"wrong"'],
  [["missing.ts"], "missing.ts"],
  [["."], "not a regular file"],
])("prints an error for %j", (args, message) => {
  const { status, stderr } = runHook(openProject({ "a.ts": FIXABLE }), ...args);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});

test("ignores an eslint-env comment", () => {
  const project = openProject({ "a.ts": `/* eslint-env node */\n${FIXABLE}` });
  expect(runHook(project, "a.ts")).toMatchObject({ status: 0, stdout: "a.ts: fixed\n" });
});
