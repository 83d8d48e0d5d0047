// Provides the tarball, and a git repository with a copy of the work tree for the tests that install from git.
import fs from "node:fs";
import path from "node:path";
import { createTemporaryDirectory } from "../../support/project.js";
import { runOrThrow } from "./run.js";

const root = path.resolve(import.meta.dirname, "../../..");

async function commitWorkTree(repository) {
  const listing = await runOrThrow("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: root,
  });
  for (const file of listing.split("\0").filter((name) => name && fs.existsSync(path.join(root, name)))) {
    fs.cpSync(path.join(root, file), path.join(repository, file));
  }
  const runGit = (...args) => runOrThrow("git", args, { cwd: repository });
  await runGit("init", "--quiet");
  await runGit("add", "--all");
  await runGit("commit", "--quiet", "--message", "Work tree");
  return (await runGit("rev-parse", "HEAD")).trim();
}

async function createTarball(outputDirectory) {
  const stdout = await runOrThrow("npm", ["pack", "--pack-destination", outputDirectory], { cwd: root });
  return path.join(outputDirectory, stdout.trim().split("\n").at(-1));
}

export async function setup({ provide }) {
  const scratch = createTemporaryDirectory();
  const repository = path.join(scratch, "repository");
  const revision = await commitWorkTree(repository);

  // TS_MODULES_TARBALL is the path of an existing tarball to test, which saves a build.
  const tarball = path.resolve(process.env.TS_MODULES_TARBALL ?? (await createTarball(scratch)));
  provide("packed", { root, scratch, repository, revision, tarball });
  return () => fs.promises.rm(scratch, { recursive: true, force: true });
}
