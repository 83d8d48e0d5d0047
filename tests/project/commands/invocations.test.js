import { expect, test } from "vitest";
import { findFlag, parseArguments } from "../../../src/project/commands/arguments.ts";
import { findCommandTexts } from "../../../src/project/commands/command-files.ts";
import { applyEmbeddedEdits, getLineNumber } from "../../../src/project/commands/embedded-text.ts";
import { parseInvocations } from "../../../src/project/commands/invocations.ts";
import { findReachableScripts, parseNpmScripts } from "../../../src/project/commands/npm-scripts.ts";
import { removeWord, replaceWord } from "../../../src/project/commands/words.ts";
import { COMMAND_WRAPPERS } from "../../../src/project/commands/wrappers.ts";

const wrappers = new Map(Object.entries(COMMAND_WRAPPERS));

function findPrograms(name, text) {
  return findCommandTexts({ file: `/app/${name}`, text })
    .flatMap(({ source, cwd }) => parseInvocations(source, { cwd, scriptNames: ["build"], wrappers }))
    .filter(({ isWrapper }) => !isWrapper);
}

/** Replaces each call of `old` by `node`, without its `-T`. */
function replaceProgram(name, text) {
  const edits = findPrograms(name, text)
    .filter(({ binary }) => binary === "old")
    .flatMap(({ executable, programRange, args }) => [
      { source: executable.source, range: programRange, text: "node" },
      ...args.filter(({ value }) => value === "-T").map(removeWord),
    ]);
  return applyEmbeddedEdits(edits).get(`/app/${name}`);
}

test.each([
  ["old -T a.ts", "node a.ts"],
  ["npx --no-install old@2 a.ts && yarn old b.ts", "node a.ts && node b.ts"],
  ["pnpm exec old a.ts; npm exec -- old b.ts", "node a.ts; node b.ts"],
  ["node_modules\\.bin\\old.cmd a.ts", "node a.ts"],
  ["node ./node_modules/old/bin/old.js a.ts", "node a.ts"],
  ["A=1 cross-env B='x y' dotenv -e .env -- old -T a.ts", "A=1 cross-env B='x y' dotenv -e .env -- node a.ts"],
  ['concurrently -n old "old -T $FILE" npm:build', 'concurrently -n old "node $FILE" npm:build'],
  [`sh -c 'concurrently "old \\"a b.ts\\""'`, `sh -c 'concurrently "node \\"a b.ts\\""'`],
  ["echo 'old a.ts' $(old b.ts) > old", "echo 'old a.ts' $(node b.ts) > old"],
])("edits only the program in the script %s", (before, after) => {
  const toManifest = (start) => JSON.stringify({ description: "old a.ts", scripts: { start } });
  expect(replaceProgram("package.json", toManifest(before))).toBe(toManifest(after));
});

test.each([
  [
    "Dockerfile",
    'FROM old\nCOPY --chown=old:old a b\nRUN --mount=type=cache,target=/x a && \\\n  old -T a.ts\nCMD ["npx", "old", "a b.ts"]\n',
    'FROM old\nCOPY --chown=old:old a b\nRUN --mount=type=cache,target=/x a && \\\n  node a.ts\nCMD ["node", "a b.ts"]\n',
  ],
  [
    ".github/workflows/ci.yml",
    "name: old\nsteps:\n  - run: old -T a.ts # old\n  - run: |\n      a ${{ b }}\n      old b.ts\n  - run: 'old c.ts'\n  - run: >\n      old\n      d.ts\nx: 1\n",
    "name: old\nsteps:\n  - run: node a.ts # old\n  - run: |\n      a ${{ b }}\n      node b.ts\n  - run: 'node c.ts'\n  - run: node d.ts\nx: 1\n",
  ],
  ["compose.yml", 'a:\n  command: ["old", "-T", "a.ts"]\n', 'a:\n  command: ["node", "a.ts"]\n'],
  ["Makefile", "old: a\r\n\t@old -T a.ts\r\n", "old: a\r\n\t@node a.ts\r\n"],
  ["Procfile", "old: old a.ts\n", "old: node a.ts\n"],
  ["bin/start", "#!/bin/sh\n# old\nexec old a.ts\n", "#!/bin/sh\n# old\nexec node a.ts\n"],
])("edits the commands in %s", (name, before, after) => {
  expect(replaceProgram(name, before)).toBe(after);
});

test("tracks the working directory and the line", () => {
  const text = "defaults:\n  run:\n    working-directory: web\nsteps:\n  - run: |\n      (cd a && one)\n      two\n";
  const programs = findPrograms(".github/workflows/ci.yml", text).slice(1);
  expect(programs.map(({ cwd, executable }) => [cwd, getLineNumber(executable.source, executable.range[0])])).toEqual([
    ["/app/web/a", 6],
    ["/app/web", 7],
  ]);
});

test.each([
  ["tool --out dist", 'tool --out "a b"'],
  ["tool --out='dist'", 'tool --out="a b"'],
  ['tool "--out=dist"', 'tool "--out=a b"'],
])("replaces the value of the flag in %s", (before, after) => {
  const [{ args }] = findPrograms("run.sh", before);
  const { value } = findFlag(parseArguments(args, { valueFlags: ["--out"] }), "--out");
  expect(value.value).toBe("dist");
  expect(applyEmbeddedEdits([replaceWord(value, "a b")]).get("/app/run.sh")).toBe(after);
});

test("follows calls between scripts, with hooks and patterns", () => {
  const scripts = {
    build: "run-s 'build:*' && yarn docs && npm run other --prefix ../x",
    "build:js": "node --run clean",
    "build:js:watch": "a",
    clean: "a",
    predocs: "a",
    docs: "a",
    other: "a",
  };
  const parsed = parseNpmScripts({ file: "/app/package.json", text: JSON.stringify({ scripts }) }, wrappers);
  const names = findReachableScripts(parsed, "build").map(({ name }) => name);
  expect(names).toEqual(["build", "build:js", "predocs", "docs", "clean"]);
});
