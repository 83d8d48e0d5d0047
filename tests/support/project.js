// Creates, compiles and runs small projects on disk.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import ts from "typescript";
import { runInNode, runInRealm } from "./run.js";

const KINDS = {
  commonjs: { module: "commonjs", moduleResolution: "bundler" },
  esm: { module: "nodenext" },
  scripts: { module: "none", moduleResolution: "classic", outFile: "out/bundle.js", ignoreDeprecations: "6.0" },
};

export function createTemporaryDirectory() {
  return fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "ts-modules-")));
}

export function writeFiles(root, files) {
  for (const [file, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    fs.writeFileSync(path.join(root, file), content);
  }
}

export function readFiles(root) {
  const files = fs.readdirSync(root, { recursive: true }).filter((file) => fs.statSync(path.join(root, file)).isFile());
  return Object.fromEntries(files.sort().map((file) => [file, fs.readFileSync(path.join(root, file), "utf8")]));
}

/** Writes `files` to a temporary directory, with a default tsconfig.json, package.json and `console` declaration. */
export function createProject(files, { kind = "commonjs", compilerOptions } = {}) {
  const root = createTemporaryDirectory();
  const options = { strict: true, target: "es2022", lib: ["es2022"], types: [], ...KINDS[kind], ...compilerOptions };
  writeFiles(root, {
    "tsconfig.json": JSON.stringify({ compilerOptions: options }, null, 2),
    "package.json": JSON.stringify(kind === "esm" ? { type: "module" } : {}),
    "console.d.ts": "declare const console: { log(...values: unknown[]): void };\n",
    ...files,
  });
  return root;
}

export function removeProject(root) {
  fs.rmSync(root, { recursive: true, force: true });
}

const libraries = new Map();

function createProgram(root, overrides) {
  const config = ts.getParsedCommandLineOfConfigFile(path.join(root, "tsconfig.json"), {}, ts.sys);
  const options = { ...config.options, skipDefaultLibCheck: true, ...overrides(config.options) };
  const host = ts.createCompilerHost(options);
  const read = host.getSourceFile;
  host.getSourceFile = (file, ...rest) => {
    if (file.startsWith(root)) return read(file, ...rest);
    if (!libraries.has(file)) libraries.set(file, read(file, ...rest));
    return libraries.get(file);
  };
  return ts.createProgram(config.fileNames, options, host);
}

function runOutput(root, out, emitted, script) {
  const manifest = fs.readFileSync(path.join(root, "package.json"), "utf8");
  const printed = manifest.includes('"module"') ? undefined : runInRealm(emitted, script);
  if (printed !== undefined) return printed;
  const files = [...emitted].map(([file, text]) => [path.relative(out, file), text]);
  writeFiles(out, { ...Object.fromEntries(files), "package.json": manifest });
  const packages = path.join(root, "node_modules");
  if (fs.existsSync(packages)) fs.symlinkSync(packages, path.join(out, "node_modules"), "junction");
  const output = runInNode(script);
  removeProject(out);
  return output;
}

/** Returns the compiler's errors and the output of running `entry`, or the bundle if the project has an `outFile`. */
export function compileAndRun(root, entry = "main.ts") {
  const out = `${root}-out`;
  const bundle = path.join(out, "bundle.js");
  const program = createProgram(root, ({ outFile }) => ({
    rootDir: root,
    ...(outFile ? { outFile: bundle } : { outDir: out }),
  }));
  const errors = ts
    .getPreEmitDiagnostics(program)
    .map(({ code, messageText }) => `TS${code} ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
  if (!fs.existsSync(path.join(root, entry))) return { errors, output: undefined };
  const emitted = new Map();
  program.emit(undefined, (file, text) => /\.(map|d\.[cm]?ts)$/.test(file) || emitted.set(path.resolve(file), text));
  const script = program.getCompilerOptions().outFile ?? path.join(out, entry.replace(/\.tsx?$/, ".js"));
  return { errors, output: runOutput(root, out, emitted, script) };
}
