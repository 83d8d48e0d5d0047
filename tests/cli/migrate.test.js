import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { runCli, createTestProject } from "../support/migrate.js";
import { removeProject, createTemporaryDirectory } from "../support/project.js";

const createNamespaceSource = (name, comment = "") =>
  `${comment}export namespace ${name} {\r\n  export const n = 1;\r\n}`;
const FILES = {
  "a.ts": createNamespaceSource("A"),
  "b.ts": `export const size = 1;\nexport namespace Extra {\n  export type N = 2;\n}\n`,
  "index.ts": `export * from "./a";\nexport * from "./b";\n`,
};

function readDirectoryState(root) {
  const files = fs.readdirSync(root, { recursive: true }).filter((file) => !file.startsWith(".git"));
  return Object.fromEntries(
    files.sort().map((file) => {
      const stats = fs.statSync(path.join(root, file));
      return [file, [stats.mode, stats.isFile() && fs.readFileSync(path.join(root, file), "latin1")]];
    }),
  );
}

/**
 * Returns options that make the command run `action` before call number `count` of `method`. The first rename is the
 * journal's.
 */
function createRenameHookOptions(count, action, method = "renameSync") {
  const hookDirectory = createTemporaryDirectory();
  onTestFinished(() => removeProject(hookDirectory));
  const hook = path.join(hookDirectory, "hook.mjs");
  fs.writeFileSync(
    hook,
    `import fs from "node:fs";
const original = fs.${method};
let count = 0;
fs.${method} = (...args) => {
  if (++count === ${count}) { ${action} }
  return original(...args);
};`,
  );
  return { nodeArgs: ["--import", pathToFileURL(hook).href] };
}

describe("without --write", () => {
  const SAVED = {
    ...FILES,
    "bom.ts": `\uFEFF${createNamespaceSource("Bom")}\r\n`,
    "wide.ts": Buffer.from(`\uFEFF${createNamespaceSource("Wide", "// größe\r\n")}`, "utf16le"),
    "wide-be.ts": Buffer.from(`\uFEFF${createNamespaceSource("Big")}`, "utf16le").swap16(),
    "legacy.ts": Buffer.from(createNamespaceSource("Legacy", "// café\r\n"), "latin1"),
    'my dir/naïve "q".ts': createNamespaceSource("Spaced"),
    "main.ts": 'import "./wide";\nimport "./legacy";\n',
  };

  test.each(["text", "json"])(
    "nothing changes, and git apply of the %s diff gives the same files as --write",
    (format) => {
      const applied = createTestProject(SAVED);
      const written = createTestProject(SAVED);
      const before = readDirectoryState(applied);
      execFileSync("git", ["init", "--quiet"], { cwd: applied });
      const { status, stdout } = runCli(applied, ["migrate", "--format", format], { encoding: "buffer" });
      expect(status).toBe(0);
      expect(readDirectoryState(applied)).toEqual(before);

      execFileSync("git", ["apply", "--whitespace=nowarn"], {
        cwd: applied,
        input: format === "json" ? JSON.parse(stdout).diff : stdout,
      });
      expect(runCli(written, ["migrate", "--write"]).status).toBe(0);
      expect(readDirectoryState(applied)).toEqual(readDirectoryState(written));
      expect(readDirectoryState(written)["legacy.ts"][1]).toBe("// café\r\n\r\nexport const n = 1;");
      expect(fs.readFileSync(path.join(written, "wide.ts"), "utf16le")).toBe(
        "\uFEFF// größe\r\n\r\nexport const n = 1;",
      );
    },
  );

  test("the diff applies from a subdirectory of the repository", () => {
    const root = createTestProject({
      "app/tsconfig.json": `{ "compilerOptions": { "types": [] } }`,
      "app/a.ts": createNamespaceSource("A"),
      "app/main.ts": 'import "./a";',
    });
    const cwd = path.join(root, "app");
    execFileSync("git", ["init", "--quiet"], { cwd: root });
    execFileSync("git", ["apply", "--whitespace=nowarn"], { cwd, input: runCli(cwd, ["migrate"]).stdout });
    expect(fs.readFileSync(path.join(cwd, "a.ts"), "utf8")).toBe("export const n = 1;");
  });

  test("JSON lists files, repairs and blockers", () => {
    const { status, stdout } = runCli(
      createTestProject({
        ...FILES,
        "b.ts": "export const size = 1;\nexport namespace Extra { export declare const n: 1; }\n",
        "App.vue": `<script>import { Extra } from "./b"; use(Extra);</script>`,
      }),
      ["migrate", "--format", "json"],
    );
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toEqual({
      written: false,
      files: [
        { file: "a.ts", status: "changed" },
        { file: "index.ts", status: "changed" },
      ],
      repaired: [
        {
          rule: "no-namespace-in-module",
          file: "a.ts",
          name: "A",
          id: "namespace/intoModule",
          args: {},
          how: "Unwrapped the namespace into the module's exports",
        },
      ],
      declined: [
        {
          rule: "no-namespace-in-module",
          file: "b.ts",
          line: 2,
          name: "Extra",
          id: "namespace/ambient",
          args: expect.objectContaining({ subject: "n" }),
          reason: expect.stringContaining("App.vue"),
        },
      ],
      checks: expect.arrayContaining([expect.objectContaining({ status: "skipped", id: "verify/notRequested" })]),
      typeErrors: [],
      notes: [],
      diff: expect.stringMatching(/^diff --git a\/a.ts/),
    });
  });

  test("colour is used only in a terminal or with FORCE_COLOR", () => {
    const root = createTestProject(FILES);
    const runWithForceColor = (FORCE_COLOR) =>
      runCli(root, ["migrate"], { env: { ...process.env, FORCE_COLOR } }).stdout;
    expect(runWithForceColor("1")).toContain("\x1b[32m+export const n = 1;");
    expect(runWithForceColor(undefined)).not.toContain("\x1b");
  });
});

describe("incremental migration", () => {
  const getNotes = (root, ...args) => JSON.parse(runCli(root, ["migrate", "--format", "json", ...args]).stdout).notes;

  test("--check changes nothing, and fails until the work is done", () => {
    const root = createTestProject(FILES);
    const before = readDirectoryState(root);
    expect(runCli(root, ["migrate", "--check"]).status).toBe(1);
    expect(readDirectoryState(root)).toEqual(before);
    runCli(root, ["migrate", "--write"]);
    expect(runCli(root, ["migrate", "--check"]).status).toBe(0);
  });

  test("flags without effect and stale suppressions are reported", () => {
    const createSuppressions = (file) =>
      JSON.stringify({ [file]: { "ts-modules/no-namespace-in-module": { count: 1 } } });
    const root = createTestProject({ ...FILES, "eslint-suppressions.json": createSuppressions("a.ts") });
    expect(getNotes(root, "--global", "--entry", "start.ts", "--verbose")).toEqual([
      expect.stringMatching(/^--entry has no effect/),
      expect.stringMatching(/^--global has no effect/),
      expect.stringMatching(/^--verbose has no effect/),
      expect.stringMatching(/eslint-suppressions\.json.*--prune-suppressions in its directory\.$/),
    ]);
    expect(getNotes(root, "b.ts").join()).not.toContain("suppressions");
  });
});

describe("for a project that TypeScript 3.9 builds", () => {
  const OLD = {
    "package.json": '{ "devDependencies": { "typescript": "^3.9.0" } }',
    "tsconfig.json": '{ "compilerOptions": { "types": [], "lib": ["es5"] } }',
  };

  test("--to typescript7 checks its result with the defaults of 7", () => {
    const root = createTestProject({
      ...OLD,
      "run.d.ts": "declare function run(): void;\ndeclare namespace run {}\nexport = run;\n",
      "main.ts": 'import * as run from "./run";\nrun();\n',
    });
    expect(runCli(root, ["migrate", "--to", "typescript7", "--write"]).status).toBe(0);
    expect(fs.readFileSync(path.join(root, "main.ts"), "utf8")).toContain('import run from "./run";');
  });

  test("a repair uses syntax that TypeScript 3.9 supports", () => {
    const root = createTestProject({
      ...OLD,
      "kinds.ts": "export namespace Kinds {\n  export type Id = number;\n}\n",
      "index.ts": 'export * from "./kinds";\n',
      "units.ts":
        "export const base = 1;\nexport namespace Unit {\n  export type Size = number;\n  export const one = 1;\n}\n",
      "main.ts":
        'import { Kinds } from "./index";\nimport { Unit } from "./units";\nexport const n: Unit.Size & Kinds.Id = Unit.one;\n',
    });
    expect(runCli(root, ["migrate", "--write"]).status).toBe(0);
    const readFile = (file) => fs.readFileSync(path.join(root, file), "utf8");
    expect(readFile("index.ts")).toBe('import type * as Kinds from "./kinds";\nexport type { Kinds };\n');
    expect(readFile("main.ts")).toMatch(/^import { \w+, \w+ } from "\.\/units";$/m);
  });
});

describe("writing is atomic", () => {
  test("modes and links are kept", () => {
    const root = createTestProject({ ...FILES, "real/c.txt": createNamespaceSource("C"), "main.ts": 'import "./c";' });
    fs.chmodSync(path.join(root, "a.ts"), 0o751);
    fs.symlinkSync("real/c.txt", path.join(root, "c.ts"));
    expect(runCli(root, ["migrate", "--write"]).status).toBe(0);
    expect(fs.statSync(path.join(root, "a.ts")).mode & 0o777).toBe(0o751);
    expect(fs.readlinkSync(path.join(root, "c.ts"))).toBe("real/c.txt");
    expect(fs.readFileSync(path.join(root, "c.ts"), "utf8")).toBe("export const n = 1;");
  });

  test.each([1, 2, 5])("a failure at write %i restores every file", (count) => {
    const root = createTestProject(FILES);
    const before = readDirectoryState(root);
    const { status, stderr } = runCli(
      root,
      ["migrate", "--write"],
      createRenameHookOptions(count, `throw new Error("ENOSPC: no space left");`),
    );
    expect([status, stderr.split("\n").at(-2)]).toEqual([2, expect.stringMatching(/ENOSPC.*Every file is as it was/)]);
    expect(readDirectoryState(root)).toEqual(before);
  });

  test("Ctrl-C restores every file, and removes new directories", () => {
    const root = createTestProject({ "a.ts": "namespace A { export const n = 1; }\n" }, { kind: "scripts" });
    const before = readDirectoryState(root);
    expect(
      runCli(root, ["migrate", "--write"], createRenameHookOptions(4, `process.kill(process.pid, "SIGINT");`)).status,
    ).toBe(130);
    expect(readDirectoryState(root)).toEqual(before);
  });

  test("the next run rolls back a killed run and repeats the migration", () => {
    const killed = createTestProject(FILES);
    const whole = createTestProject(FILES);
    expect(
      runCli(killed, ["migrate", "--write"], createRenameHookOptions(5, `process.kill(process.pid, "SIGKILL");`))
        .signal,
    ).toBe("SIGKILL");
    const halfway = readDirectoryState(killed);
    expect(runCli(killed, ["migrate"])).toMatchObject({ status: 2, stderr: expect.stringContaining("was killed") });
    expect(readDirectoryState(killed)).toEqual(halfway);
    expect(runCli(killed, ["migrate", "--write"]).status).toBe(0);
    runCli(whole, ["migrate", "--write"]);
    expect(readDirectoryState(killed)).toEqual(readDirectoryState(whole));
  });

  test.each([[null], [{ file: 1 }], [{ file: "a.ts", before: 5, afterHash: "", mode: 0 }]])(
    "a journal with the entry %j is named",
    (entry) => {
      const journal = JSON.stringify({ version: 1, pid: 2 ** 30, entries: [entry], folders: [] });
      const { status, stderr } = runCli(createTestProject({ ...FILES, ".ts-modules-journal.json": journal }), [
        "migrate",
        "--write",
      ]);
      expect([status, stderr]).toEqual([2, expect.stringContaining(".ts-modules-journal.json is not a journal")]);
    },
  );

  test("an edit made after a kill is not undone", () => {
    const root = createTestProject(FILES);
    runCli(root, ["migrate", "--write"], createRenameHookOptions(4, `process.kill(process.pid, "SIGKILL");`));
    fs.appendFileSync(path.join(root, "a.ts"), "// mine\n");
    const edited = readDirectoryState(root);
    expect(runCli(root, ["migrate", "--write"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("a.ts has changed since"),
    });
    expect(readDirectoryState(root)).toEqual(edited);
  });

  test("a file that changed since it was read is refused", () => {
    const root = createTestProject(FILES);
    const edit = `count--; if (String(args[0]).endsWith("/a.ts")) { count++; const bytes = original(...args); fs.appendFileSync(args[0], "// mine"); return bytes; }`;
    const { status, stderr } = runCli(root, ["migrate", "--write"], createRenameHookOptions(1, edit, "readFileSync"));
    expect([status, stderr]).toEqual([2, expect.stringContaining("a.ts changed after it was read")]);
    expect(fs.readFileSync(path.join(root, "index.ts"), "utf8")).toBe(FILES["index.ts"]);
  });

  test("nothing outside the project or in node_modules is written", () => {
    const root = createTestProject({
      "app/package.json": "{}",
      "app/tsconfig.json": `{ "compilerOptions": { "module": "commonjs", "types": [] } }`,
      "app/a.ts": `import { Kit } from "kit";\nimport { outer } from "../outer";\nexport namespace A { export const n = () => Kit.n + outer.length; }\n`,
      "app/node_modules/kit/index.ts": createNamespaceSource("Kit"),
      "outer.ts": `import { A } from "./app/a";\nexport namespace Outer { export const n = 1; }\nexport const outer: string = typeof A.n;\n`,
    });
    const readExternalFiles = () =>
      Object.entries(readDirectoryState(root)).filter(([file]) => /outer|node_modules/.test(file));
    const before = readExternalFiles();
    expect(runCli(path.join(root, "app"), ["migrate", "--write"]).status).toBeLessThan(2);
    expect(readExternalFiles()).toEqual(before);
  });
});

describe("a usage error is reported in one line", () => {
  test.each([
    [["migrate", "--forcibly"], {}, "--forcibly"],
    [["migrate", "--rule", "imports-first"], {}, "imports-first"],
    [["migrate", "--check", "--write"], {}, "--check"],
    [["migrate", "--format", "xml"], {}, "xml"],
    [["migrate", "--project", "nowhere"], {}, "nowhere"],
    [["migrate", "missing.ts"], {}, "missing.ts"],
    [["frobnicate"], {}, "frobnicate"],
    [["migrate"], { "a.ts": "export const = ;" }, "a.ts:1 has a syntax error"],
    [["migrate"], { "tsconfig.json": "{ nonsense" }, "Cannot read tsconfig.json"],
    [["migrate"], { "eslint.config.mjs": `throw new Error("no\\nway");` }, "Cannot load eslint.config.mjs"],
  ])("%j %j", (args, files, text) => {
    const { status, stdout, stderr } = runCli(createTestProject({ ...FILES, ...files }), args);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(/^ts-modules: .*\n$/);
    expect(stderr).toContain(text);
  });
});

test("--help and --version", () => {
  const { version } = JSON.parse(fs.readFileSync(new URL("../../package.json", import.meta.url)));
  expect(runCli(".", ["--version"])).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(runCli(".", ["migrate", "--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("--entry") });
});

describe("in a repository of several packages", () => {
  function createRepository() {
    const root = createTestProject({
      "kit/tsconfig.json": "{}",
      "kit/a.ts": createNamespaceSource("A"),
      "kit/inner/b.ts": createNamespaceSource("B"),
    });
    fs.rmSync(path.join(root, "tsconfig.json"));
    return root;
  }

  test("the error at the repository root names a nested project", () => {
    expect(runCli(createRepository(), ["migrate"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--project kit."),
    });
  });

  test("a --project that a later one replaces is named", () => {
    expect(runCli(createRepository(), ["migrate", "-p", "other", "-p", "kit"]).stdout).toContain(
      "-p other has no effect",
    );
  });

  test("paths are relative to the directory where `npx` was invoked, not to the workspace root", () => {
    const kit = path.join(createRepository(), "kit");
    const getRepairs = (npm_lifecycle_event) => {
      const env = {
        ...process.env,
        npm_lifecycle_event,
        npm_lifecycle_script: "'ts-modules'",
        INIT_CWD: `${kit}/inner`,
      };
      return JSON.parse(runCli(kit, ["migrate", ".", "--format", "json"], { env }).stdout).repaired.map(
        ({ name }) => name,
      );
    };
    expect([getRepairs("npx"), getRepairs("lint").sort()]).toEqual([["B"], ["A", "B"]]);
  });
});

test("heap exhaustion is reported in one line with the remedy", () => {
  const { status, stderr } = runCli(createTestProject(FILES), ["migrate"], { nodeArgs: ["--max-old-space-size=24"] });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^ts-modules: .*--max-old-space-size=\d+\.\n$/)]);
});
