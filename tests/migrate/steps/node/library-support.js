import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { createTestProject, migrateProject } from "../../../support/migrate.js";
import { TO_NODE } from "./support.js";

export const SCRIPT = ".build-commonjs.mjs";
export const PACKAGES = fileURLToPath(new URL("../../../../node_modules", import.meta.url));
export const TSC = `${PACKAGES}/@typescript/native/bin/tsc`;
export const OPTIONS = {
  module: "commonjs",
  target: "es2022",
  lib: ["es2022"],
  types: [],
  rootDir: "src",
  outDir: "lib",
};
export const DUAL_FILES = {
  "tsconfig.esm.json": { extends: "./tsconfig.json", compilerOptions: { module: "esnext", outDir: "esm" } },
};

export const WORKSPACE_MANIFEST = {
  name: "root",
  private: true,
  workspaces: ["packages/*"],
  scripts: { build: "tsc -b" },
  devDependencies: { typescript: "^6.0.0" },
};

export function createLibraryFiles(manifest = {}, options = {}) {
  const fields = { name: "shop", version: "1.0.0", main: "lib/index.js", types: "lib/index.d.ts" };
  return {
    ".gitignore": "lib\nesm\nnode_modules\n",
    "package.json": { ...fields, scripts: { build: "tsc" }, devDependencies: { typescript: "^6.0.0" }, ...manifest },
    "tsconfig.json": { compilerOptions: { ...OPTIONS, ...options }, include: ["src"] },
    "src/index.ts": 'import title from "./title";\nexport const heading = title + "!";\n',
    "src/title.ts": 'export default "Shop";\n',
  };
}

/** Encodes the values of `files` that are not strings as JSON. */
export function encodeFiles(files) {
  const encodeValue = (value) => (typeof value === "string" ? value : JSON.stringify(value));
  return Object.fromEntries(Object.entries(files).map(([file, value]) => [file, encodeValue(value)]));
}

/** `links` maps the name of an installed package to its directory. */
export function createProject(files, links = {}) {
  const root = createTestProject(encodeFiles(files));
  fs.mkdirSync(path.join(root, "node_modules"), { recursive: true });
  for (const [name, directory] of Object.entries({ typescript: `${PACKAGES}/typescript`, ...links }))
    fs.symlinkSync(path.resolve(root, directory), path.join(root, "node_modules", name), "junction");
  return root;
}

export async function migrateFiles(files, links) {
  const root = createProject(files, links);
  const { outcome } = await migrateProject(root, TO_NODE);
  return { root, outcome, blockerIds: outcome.declined.map(({ reason }) => reason.id) };
}

export const readText = (cwd, file) => fs.readFileSync(path.join(cwd, file), "utf8");
export const readManifest = (cwd) => JSON.parse(readText(cwd, "package.json"));

/** Runs a script without its hooks, as npm does under `ignore-scripts`. */
export function runScript(cwd, name) {
  runCommand(cwd, readManifest(cwd).scripts[name]);
}

export function runCommand(cwd, command) {
  const env = { ...process.env, npm_config_ignore_scripts: "true" };
  env.PATH = [path.dirname(TSC), env.PATH].join(path.delimiter);
  return execSync(command, { cwd, env, encoding: "utf8" });
}

/** Evaluates `expression` as a consumer that cannot `require` an ES module, such as Jest. */
export function evaluateExpression(cwd, expression) {
  const args = ["--no-experimental-require-module", "-e", `Promise.resolve(${expression}).then(console.log)`];
  return execFileSync(process.execPath, args, { cwd, encoding: "utf8" }).trim();
}

export const readHeading = (cwd) => evaluateExpression(cwd, 'require("./lib/index.js").heading');
