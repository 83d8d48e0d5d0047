// Installs the packed package with npm, and creates projects that use it.
import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { inject } from "vitest";
import { writeFiles } from "../../support/project.js";
import { runOrThrow, runProcess } from "./run.js";
import { HIGHEST, TOOLS } from "./versions.js";

/** `{ root, scratch, tarball, repository, revision }`; see global-setup.js. */
export const packed = inject("packed");

export const ONE_LINE_CONFIG = `import tsModules from "eslint-plugin-ts-modules";
export default tsModules.configs.recommended;
`;

export const ALL_RULES_CONFIG = ONE_LINE_CONFIG.replace("recommended", "all");

/**
 * Runs `task` once across test processes: the one that creates `directory` runs it, and the others wait for its result.
 */
async function runOnce(directory, task) {
  const resultFile = `${directory}.result`;
  try {
    fs.mkdirSync(directory);
    const failure = await task().then(() => "", String);
    fs.writeFileSync(`${resultFile}.part`, failure);
    fs.renameSync(`${resultFile}.part`, resultFile);
  } catch (error) {
    if (error.code !== "EEXIST") throw error;
  }
  while (!fs.existsSync(resultFile)) await setTimeout(200);
  const failure = fs.readFileSync(resultFile, "utf8");
  if (failure) throw new Error(failure);
}

class Project {
  constructor(root) {
    this.root = root;
  }

  path(file) {
    return path.join(this.root, file);
  }

  read(file) {
    return fs.readFileSync(this.path(file), "utf8");
  }

  /** Returns the current text of each file that is a key of `files`. */
  readAll(files) {
    return Object.fromEntries(Object.keys(files).map((file) => [file, this.read(file)]));
  }

  write(files) {
    writeFiles(this.root, files);
  }

  /** Runs a command with `node_modules/.bin` first on the PATH. `cwd` is relative to the project root. */
  run(command, args = [], { cwd = ".", ...options } = {}) {
    return runProcess(command, args, { ...options, cwd: this.path(cwd), bin: this.path("node_modules/.bin") });
  }

  /** Runs `eslint`, and returns its reports as sorted `file:line rule`. A crash or a warning on stderr throws. */
  async lint(args = ["."], options = {}) {
    const { status, stdout, stderr, output } = await this.run("eslint", ["--format", "json", ...args], options);
    if (status > 1 || stderr) throw new Error(output);
    return JSON.parse(stdout)
      .flatMap(({ filePath, messages }) =>
        messages.map(({ line, ruleId, message }) => {
          const file = path.isAbsolute(filePath) ? path.relative(this.root, filePath) : filePath;
          return `${file}:${line} ${ruleId?.replace("ts-modules/", "") ?? message}`;
        }),
      )
      .sort();
  }
}

/** Creates a project directory that contains only `files`. */
export function createEmptyProject(files = {}) {
  const project = new Project(fs.mkdtempSync(path.join(packed.scratch, "project-")));
  project.write(files);
  return project;
}

/**
 * Installs the tarball and `versions`, once per `name` across all test files. Returns a function that
 * creates a project from the given files, with those packages, a package.json and the one-line config.
 */
export async function installPackages(name, versions, { source = packed.tarball, flags = [] } = {}) {
  const directory = path.join(packed.scratch, name);
  const packages = Object.entries(versions).map((entry) => entry.join("@"));
  await runOnce(directory, async () => {
    writeFiles(directory, { "package.json": "{}" });
    await runOrThrow("npm", ["install", "--save-dev", ...flags, ...packages, source], {
      cwd: directory,
    });
  });
  return (files = {}) => {
    const project = createEmptyProject({ "package.json": "{}", "eslint.config.mjs": ONE_LINE_CONFIG, ...files });
    fs.symlinkSync(path.join(directory, "node_modules"), project.path("node_modules"));
    return project;
  };
}

/** Equivalent to `npm install --save-dev eslint <tarball>`. */
export const installAlone = () => installPackages("alone", { eslint: HIGHEST.eslint });

/** Installs the package with every framework, processor and hook manager. */
export const installWithTools = () => installPackages("tools", TOOLS);

/** Installs the Debian package `name` if the command `name` is missing. */
export async function installCommand(name) {
  if ((await runProcess(name, ["--version"]).catch(() => undefined))?.status === 0) return;
  if (process.getuid?.() !== 0) {
    throw new Error(`These tests need the \`${name}\` command. On Debian, run: sudo apt-get install ${name}`);
  }
  const options = { env: { DEBIAN_FRONTEND: "noninteractive" } };
  await runOrThrow("apt-get", ["update"], options);
  await runOrThrow("apt-get", ["install", "--yes", "-o", "DPkg::Lock::Timeout=600", name], options);
}

/** Returns a PATH that contains `pre-commit` 4. Debian ships version 3, which installs hooks differently. */
export async function installPreCommit() {
  const { stdout = "" } = (await runProcess("pre-commit", ["--version"]).catch(() => undefined)) ?? {};
  if (Number(/\d+/.exec(stdout)?.[0]) >= 4) return process.env.PATH;
  const prefix = path.join(packed.scratch, "pre-commit-4");
  await runOrThrow("micromamba", [
    "create",
    "--yes",
    "--prefix",
    prefix,
    "--channel",
    "conda-forge",
    "pre-commit>=4",
  ]).catch((cause) => {
    throw new Error("These tests need `pre-commit` 4, or `micromamba` to install it.", { cause });
  });
  return path.join(prefix, "bin") + path.delimiter + process.env.PATH;
}
