// Migrates a script project, and compares the original bundle with the bundle that `build` produces and with the new
// entry point, run as ES modules and as CommonJS.
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import vm from "node:vm";
import ts from "typescript";
import { generateBundle, readConfig } from "../../support/bundle.js";
import { runMigration } from "../../support/migrate.js";
import { readFiles } from "../../support/project.js";
import { compileProgram } from "../oracle/compile.js";
import { LIBRARY, LIBRARY_FILE, writeProgram } from "../oracle/project.js";
import { runProgram } from "../oracle/run.js";

const library = {
  [LIBRARY_FILE]: `${LIBRARY.replace(/^declare var Object[^]*?\};$/m, "")}
interface PropertyDescriptor { configurable?: boolean; value?: unknown; get?(): unknown }
declare var Object: {
  keys(value: {}): string[];
  defineProperty(target: {}, key: string, descriptor: PropertyDescriptor): void;
  prototype: { hasOwnProperty: { call(target: {}, key: string): boolean } }; getOwnPropertyDescriptor(target: {}, key: string): PropertyDescriptor | undefined;
};`,
};
const BUNDLED = { module: "none", moduleResolution: "classic", outFile: "bundle.js" };

/** Returns code that logs the structure of each global, and the results of its functions, after the program has run. */
const generateProbe = (globals) => `later(() => {
  function show(path, value, depth) {
    if (typeof value === "function") return log(path, value.prototype.m ? new value().m() : /[fg]$/.test(path) && value());
    if (typeof value !== "object") return log(path, value);
    if (depth < 4) for (const key of Object.keys(value).sort()) show(path + "." + key, value[key], depth + 1);
  }
  ${globals.map(([name, value]) => `show("${name}", ${value}, 0);`).join("\n")}
});`;

/** Returns the names that `bundle` declares, excluding the compiler's helpers and temporaries. */
function getDeclaredGlobals(bundle) {
  const { statements } = ts.createSourceFile("bundle.js", bundle, ts.ScriptTarget.Latest);
  const names = statements
    .flatMap((node) => (ts.isVariableStatement(node) ? node.declarationList.declarations : node))
    .flatMap(({ name }) => name?.text ?? []);
  return [...new Set(names)].filter((name) => !name.startsWith("_"));
}

/** Runs `bundle` as a classic script in a new global scope. */
function runBundle(bundle, globals) {
  const lines = [];
  const tasks = [];
  const formatValue = (value) => (typeof value === "function" ? "function" : (JSON.stringify(value) ?? String(value)));
  const logValues = (...values) => void lines.push(values.map(formatValue).join(" "));
  const page = vm.createContext({
    log: logValues,
    later: (task) => tasks.push(task),
    name: "the global name",
    Event: "the global Event",
  });
  try {
    for (const script of [bundle, generateProbe(globals.map((name) => [name, name]))]) vm.runInContext(script, page);
    for (const task of tasks) task();
    return { lines, thrown: undefined };
  } catch (error) {
    return { lines, thrown: error.name };
  }
}

async function runBuilt(root, output, globals) {
  const [{ plugins, ...config }] = readConfig(root).bundles;
  // The files are already compiled, and `output` has no output directory prefix.
  const compiled = {
    resolveId: (id, importer) => (importer ? path.posix.join(path.posix.dirname(importer), id) : "/index.js"),
    load: (id) => output[id.slice(1)],
  };
  const code = await generateBundle({
    ...config,
    plugins: [compiled, ...plugins.filter(({ name }) => name !== "tsc")],
  });
  return runBundle(code, globals);
}

async function runEntry(format, output, globals) {
  const load = format === "esm" ? `import * as api from "./index.js";` : `const api = require("./index.js");`;
  const main = load + generateProbe(globals.map((name) => [name, `api.${name}`]));
  return runProgram({ format, entry: "main.js" }, { ...output, "main.js": main });
}

const findCommentMarkers = (files) =>
  JSON.stringify(files)
    .match(/note-\d+/g)
    ?.sort() ?? [];

/** Returns `{ status, faults, files }`. The status is `invalid` if the original bundle does not compile or run. */
export async function evaluateMigration(root, project) {
  const options = { ...project.options, ignoreDeprecations: "6.0" };
  const old = { format: "commonjs", options: { ...options, ...BUNDLED }, files: { ...library, ...project.files } };
  const { errors, output } = compileProgram(old);
  if (errors.length > 0) return { status: "invalid", faults: [] };
  const globals = getDeclaredGlobals(output["bundle.js"]);
  const before = runBundle(output["bundle.js"], globals);
  if (before.thrown) return { status: "invalid", faults: [] };

  writeProgram(root, old);
  const { declined, written } = await runMigration(root);
  if (declined.length > 0)
    return { status: "declined", declined, faults: written > 0 ? ["files written despite a blocker"] : [] };
  if (written === 0) return { status: "unchanged", faults: [] };

  const files = Object.fromEntries(Object.entries(readFiles(root)).filter(([name]) => name.endsWith(".ts")));
  const faults = [];
  function compareBehaviour(variant, { lines, thrown }) {
    if (!isDeepStrictEqual({ lines, thrown }, before))
      faults.push(`${variant} ${thrown ?? "output"}: ${lines.join("|")} instead of ${before.lines.join("|")}`);
  }
  for (const format of ["esm", "commonjs"]) {
    // As in the tsconfig that the migration writes, a file with only ambient declarations remains global.
    const { errors, output } = compileProgram({ format, options: { ...options, moduleDetection: "legacy" }, files });
    faults.push(...errors.map(({ file, code, message }) => `${format} TS${code}: ${file} ${message}`));
    compareBehaviour(format, await runEntry(format, output, globals));
    if (format === "esm") compareBehaviour("bundle", await runBuilt(root, output, globals));
  }
  if (!isDeepStrictEqual(findCommentMarkers(files), findCommentMarkers(project.files)))
    faults.push("comments: some are lost or duplicated");
  if ((await runMigration(root)).written > 0) faults.push("second run: it changes files");
  delete files[LIBRARY_FILE];
  return { status: "load-order.ts" in files ? "migrated with the index" : "migrated", faults, files };
}
