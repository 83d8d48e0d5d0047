// Tests the installation of TypeScript 7, with a mock of npm, and its view of unwritten changes.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { createChecks, findExternalDependents, UNLISTED } from "../../../src/migrate/engine/diagnostics/checks.ts";
import { getNativeErrorsByFile } from "../../../src/migrate/engine/diagnostics/native-precheck.ts";
import { TypeCheck } from "../../../src/migrate/engine/diagnostics/type-check.ts";
import {
  findCachedCompiler,
  installCompiler,
  NATIVE_VERSION,
  NativeCompilerError,
} from "../../../src/migrate/engine/native-compiler/installation.ts";
import { findNativeCompiler } from "../../../src/migrate/engine/native-compiler/locate.ts";
import { getNativeErrors } from "../../../src/migrate/engine/native-compiler/native-errors.ts";
import { Snapshot } from "../../../src/migrate/engine/workspace/snapshot.ts";
import { Workspace } from "../../../src/migrate/engine/workspace/workspace.ts";
import { createTestProject } from "../../support/migrate.js";

const PLATFORM = `${process.platform}-${process.arch}`;
const CACHE_ENTRY = `typescript-${NATIVE_VERSION}-${PLATFORM}`;

/** Puts an `npm` on the path that runs the shell `script`. In it, `$ROOT/template/node_modules` is an installed compiler. */
function mockNpm(script) {
  const root = createTestProject({
    "bin/npm": `#!/bin/sh\nROOT="$(dirname "$0")/.."\necho "$@" > "$ROOT/arguments.txt"\n${script}\n`,
    "template/node_modules/typescript/package.json": JSON.stringify({ name: "typescript", version: NATIVE_VERSION }),
    [`template/node_modules/@typescript/typescript-${PLATFORM}/package.json`]: JSON.stringify({
      version: NATIVE_VERSION,
    }),
  });
  fs.chmodSync(path.join(root, "bin/npm"), 0o755);
  vi.stubEnv("PATH", path.join(root, "bin") + path.delimiter + process.env.PATH);
  vi.stubEnv("XDG_CACHE_HOME", path.join(root, "cache"));
  onTestFinished(() => vi.unstubAllEnvs());
  return { root, listCache: () => fs.readdirSync(path.join(root, "cache/ts-modules")) };
}

describe.skipIf(process.platform === "win32")("the installation", () => {
  test("requests the exact version without install scripts, and is found by later runs", () => {
    const { root, listCache } = mockNpm('cp -R "$ROOT/template/node_modules" .');
    const progress = vi.fn();
    expect(findCachedCompiler()).toBeUndefined();
    const { directory } = installCompiler(progress);
    expect(fs.readFileSync(path.join(root, "arguments.txt"), "utf8").split(" ")).toEqual(
      expect.arrayContaining([`typescript@${NATIVE_VERSION}`, "--ignore-scripts"]),
    );
    expect(progress).toHaveBeenCalledWith(expect.stringContaining("Installing TypeScript"), { isImmediate: true });
    expect(findCachedCompiler()?.directory).toBe(directory);
    expect(listCache()).toEqual([CACHE_ENTRY]);
  });

  test("uses the result of a concurrent run that finishes first", () => {
    const { listCache } = mockNpm(`cp -R "$ROOT/template/node_modules" . && cp -R . ../${CACHE_ENTRY}`);
    expect(installCompiler(() => undefined).version).toBe(NATIVE_VERSION);
    expect(listCache()).toEqual([CACHE_ENTRY]);
  });

  test.each([
    ["npm fails", "echo offline >&2; exit 1", "offline"],
    [
      "the executable is missing",
      'cp -R "$ROOT/template/node_modules" . && rm -r node_modules/@typescript',
      "no executable",
    ],
  ])("throws, and leaves no directory, if %s", (_, script, message) => {
    const { listCache } = mockNpm(script);
    expect(() => installCompiler(() => undefined)).toThrow(
      expect.objectContaining({ constructor: NativeCompilerError, message: expect.stringContaining(message) }),
    );
    expect(listCache()).toEqual([]);
  });
});

function applyChanges(snapshot, changes) {
  const { cwd } = snapshot.workspace;
  const entries = Object.entries(changes).map(([file, text]) => [
    `${cwd}/${file}`,
    { text: text ?? "", isRemoved: text === undefined },
  ]);
  return snapshot.withChanges(new Map(entries));
}

const formatErrors = (errors) => errors.map(({ file, line, code }) => `${path.basename(file)}:${line} TS${code}`);

test("TypeScript 7 sees created and removed files, and a changed package.json through its link", () => {
  const root = createTestProject({
    "main.ts": 'import "./removed.js";\nexport { size } from "member";\n',
    "removed.ts": "export {};\n",
    "member/package.json": JSON.stringify({ name: "member", exports: "./index.ts" }),
    "member/index.ts": "export const size = 1;\n",
  });
  fs.mkdirSync(path.join(root, "node_modules"));
  fs.symlinkSync(path.join(root, "member"), path.join(root, "node_modules/member"), "junction");
  const before = new Snapshot(new Workspace(root));
  const listErrors = (snapshot) =>
    formatErrors(
      getNativeErrors(findNativeCompiler(before.workspace), snapshot, before.workspace.tsconfig).sourceErrors,
    );
  expect(listErrors(before)).toEqual([]);
  const unexported = applyChanges(before, { "member/package.json": JSON.stringify({ name: "member", exports: {} }) });
  expect(listErrors(unexported)).toEqual(["main.ts:2 TS2307"]);
  const edited = applyChanges(before, { "removed.ts": undefined, "new/created.ts": "export const n: 1 = 2;\n" });
  expect(listErrors(edited).sort()).toEqual(["created.ts:1 TS2322", "main.ts:1 TS2882"]);
});

describe("the type check of a large project", () => {
  const FILES = {
    "large.ts": `export {};\n${"// padding\n".repeat(10_000)}`,
    "size.ts": "export const size = 1;\n",
    "main.ts": 'import { size } from "./size";\nexport const old: string = 1;\nexport const copy: number = size;\n',
  };
  const CHANGES = { "size.ts": 'export const size = "one";\n' };

  const checkSnapshot = (after) =>
    getNativeErrorsByFile({ name: after.workspace.tsconfig, isCovered: () => true }, after.projects[0], after);

  test("finds with TypeScript 7 the new error of an importer that no tsconfig lists", () => {
    const tsconfig = { compilerOptions: { lib: ["es5"], types: [], composite: true }, files: ["large.ts", "size.ts"] };
    const main = `import "./large";\n${FILES["main.ts"]}`;
    const root = createTestProject({ ...FILES, "main.ts": main, "tsconfig.json": JSON.stringify(tsconfig) });
    const before = new Snapshot(new Workspace(root));
    const after = applyChanges(before, CHANGES);
    const dependents = findExternalDependents(before, after);
    const check = createChecks(before, after, dependents).find(({ name }) => name === UNLISTED);
    expect(getNativeErrorsByFile(check, check.loadProject(after), after).get(dependents[0])).toHaveLength(2);
    const errors = new TypeCheck(before, () => undefined).findNewErrors(after, { dependents });
    expect(formatErrors(errors)).toEqual(["main.ts:4 TS2322"]);
  });

  test("finds with TypeScript 7 the new error of an unchanged file, and omits its old one", () => {
    const before = new Snapshot(new Workspace(createTestProject(FILES)));
    const after = applyChanges(before, CHANGES);
    expect(checkSnapshot(after).get(`${before.workspace.cwd}/main.ts`)).toHaveLength(2);
    expect(formatErrors(new TypeCheck(before, () => undefined).findNewErrors(after))).toEqual(["main.ts:3 TS2322"]);
  });

  test.each([
    ["JavaScript", { "helper.js": "exports.one = 1;\n" }, { allowJs: true, noEmit: true }],
    ["noCheck", {}, { noCheck: true }],
    ["an option that 7 rejects", {}, { baseUrl: ".", ignoreDeprecations: "6.0" }],
  ])("does not rely on TypeScript 7 with %s", (_, files, compilerOptions) => {
    const before = new Snapshot(new Workspace(createTestProject({ ...FILES, ...files }, { compilerOptions })));
    const after = applyChanges(before, CHANGES);
    expect(checkSnapshot(after)).toBeUndefined();
    expect(formatErrors(new TypeCheck(before, () => undefined).findNewErrors(after))).toEqual(["main.ts:3 TS2322"]);
  });
});
