// Runs the command in this process for speed, or as a child process to test exit codes, streams and signals.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, onTestFinished } from "vitest";
import { readArguments } from "../../src/migrate/engine/arguments.ts";
import { formatOutcome } from "../../src/migrate/engine/report/report.ts";
import { planMigration } from "../../src/migrate/migrate.ts";
import { ProgramCache } from "../../src/migrate/engine/workspace/program-cache.ts";
import { Snapshot } from "../../src/migrate/engine/workspace/snapshot.ts";
import { writeAll } from "../../src/migrate/engine/workspace/transaction.ts";
import { createWorkspace } from "../../src/migrate/engine/workspace/select-packages.ts";
import { startLint } from "../../src/file-system/cache.ts";
import { compileAndRun, createProject, readFiles, removeProject } from "./project.js";

export const CLI = fileURLToPath(new URL("../../src/cli/ts-modules.ts", import.meta.url));

export function createTestProject(files, options) {
  const root = createProject(files, options);
  onTestFinished(() => removeProject(root));
  return root;
}

export function runCli(cwd, args, { nodeArgs = [], ...options } = {}) {
  return spawnSync(process.execPath, [...nodeArgs, CLI, ...args], { cwd, encoding: "utf8", ...options });
}

/** Caches the compiler's libraries, because parsing them takes longer than the rest of a small migration. */
const libraries = new Map();

/** Runs `ts-modules migrate --write` and asserts nothing. Returns the outcome and the number of files written. */
export async function runMigration(root, args = [], progress = undefined) {
  startLint();
  const request = readArguments(["migrate", ...args], root);
  const workspace = createWorkspace(request);
  const parsedFiles = new Map(libraries);
  const original = new Snapshot(workspace, new Map(), new ProgramCache(parsedFiles));
  const { snapshot, outcome } = await planMigration(original, request, progress);
  for (const [file, versions] of parsedFiles)
    if (!file.startsWith(root) && file.includes("/node_modules/")) libraries.set(file, versions);
  const changes = snapshot.getFileChanges();
  if (changes.length > 0) await writeAll(workspace, changes);
  const formatted = formatOutcome(outcome);
  const declined = formatted.declined.map(
    ({ file, line, reason }) => `${workspace.getDisplayPath(file)}:${line} ${reason}`,
  );
  return { ...outcome, ...formatted, declined, written: changes.length, outcome };
}

/** Like `runMigration`, but fails if the command neither writes a file nor reports a blocker. */
export async function migrateProject(root, args = [], progress = undefined) {
  const outcome = await runMigration(root, args, progress);
  if (outcome.declined.length === 0) expect(outcome.written, "the number of files written").toBeGreaterThan(0);
  return outcome;
}

/** Asserts that the command writes no file, and reports exactly `declinedCount` blockers. Returns the outcome. */
export async function expectNoChange(root, args = [], declinedCount = 0) {
  const outcome = await runMigration(root, args);
  expect(outcome, "a run that changes nothing").toMatchObject({ written: 0, repaired: [] });
  expect(outcome.declined, "the findings that remain").toHaveLength(declinedCount);
  return outcome;
}

/**
 * Returns the text of every comment in `files`, except `<reference>` and `@link` comments, which a migration rewrites.
 */
function collectComments(files) {
  const comments = Object.entries(files).flatMap(([name, text]) => {
    if (!/\.[cm]?[jt]sx?$/.test(name)) return [];
    const source = ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true);
    const found = new Map();
    const addComment = (start, end) => void found.set(start, text.slice(start, end));
    (function visit(node) {
      const children = node.getChildren(source).filter((child) => !ts.isJSDoc(child));
      if (children.length > 0) return children.forEach(visit);
      if (ts.isJsxText(node)) return;
      ts.forEachLeadingCommentRange(text, node.pos, addComment);
      ts.forEachTrailingCommentRange(text, node.pos, addComment);
    })(source);
    return [...found.values()];
  });
  return comments
    .filter((comment) => !/<reference|@link/.test(comment))
    .map((comment) =>
      comment
        .replace(/^\/[/*]+|\*\/$/g, "")
        .replace(/\s+/g, " ")
        .trim(),
    );
}

/** Returns the comments of `before` that are missing from `after`, counting duplicates. */
export function findLostComments(before, after) {
  const kept = collectComments(after);
  return collectComments(before).filter((comment) => !kept.includes(comment) || !kept.splice(kept.indexOf(comment), 1));
}

/**
 * Migrates a working project, and asserts that files were written, that `entry` prints what main.ts printed, and that
 * only the findings that match `declined` remain. With `isUnchanged`, which is the default if `declined` is not empty,
 * no file may be written. Returns the files.
 */
export async function expectMigrated(files, settings = {}) {
  const { args = [], entry = "main.ts", declined = [], isUnchanged = declined.length > 0, ...options } = settings;
  const root = createTestProject(files, options);
  const before = compileAndRun(root);
  expect(before.errors, "the sample compiles").toEqual([]);
  expect(before.output, "the sample runs").not.toMatch(/^threw|^$/);

  const outcome = await runMigration(root, args);
  const result = readFiles(root);
  const fileListing = Object.entries(result)
    .map(([file, text]) => `--- ${file}\n${text}`)
    .join("");
  if (process.env.TS_MODULES_SHOW)
    console.log(fileListing.replace(/--- (console.d.ts|package.json|tsconfig.json)\n[^]*?(?=--- |$)/g, ""));
  expect(outcome.declined, fileListing).toEqual(declined.map((pattern) => expect.stringMatching(pattern)));
  expect(outcome.written === 0, `no file is written\n${fileListing}`).toBe(isUnchanged);
  if (isUnchanged) return { ...result, notes: outcome.notes.join("\n") };
  expect(compileAndRun(root, entry), fileListing).toEqual(before);
  expect(findLostComments(files, result), "comments that are lost").toEqual([]);
  await expectNoChange(root, args, declined.length);
  return { ...result, notes: outcome.notes.join("\n") };
}
