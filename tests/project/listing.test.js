import { execFileSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { startLint } from "../../src/file-system/cache.ts";
import { getRepositoryListing } from "../../src/project/file-listing.ts";
import { createTestProject } from "../support/migrate.js";

const FILES = {
  ".gitignore": "dist/\nkept.ts\n",
  "main.ts": "",
  ".tools/hidden.ts": "",
  "dist/main.js": "",
  "kept.ts": "",
};

function listProjectSources(root, file = "main.ts") {
  startLint();
  const { files, whyIncomplete } = getRepositoryListing(`${root}/${file}`);
  expect(whyIncomplete).toBeUndefined();
  return files
    .map((each) => path.relative(root, each))
    .filter((name) => /(?<!\.d)\.[jt]s$/.test(name))
    .sort();
}

test("without Git, the listing includes hidden directories and excludes ignored files", () => {
  expect(listProjectSources(createTestProject(FILES))).toEqual([".tools/hidden.ts", "main.ts"]);
});

test("with Git, the listing includes a tracked file that matches an ignore pattern, and a nested repository", () => {
  const root = createTestProject({ ...FILES, "inner/own.ts": "" });
  const runGit = (directory, ...args) => execFileSync("git", args, { cwd: path.join(root, directory), stdio: "pipe" });
  runGit(".", "init");
  runGit(".", "add", "--force", "kept.ts");
  runGit("inner", "init");
  expect(listProjectSources(root)).toEqual([".tools/hidden.ts", "inner/own.ts", "kept.ts", "main.ts"]);
});
