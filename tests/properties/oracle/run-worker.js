// Runs ES modules natively in V8, so hoisting, live bindings and the temporal dead zone behave as in production.
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import vm from "node:vm";
import { parentPort } from "node:worker_threads";
import { formatLogLine } from "./format-log-line.js";

let lines = [];
let tasks = [];

Object.assign(globalThis, {
  log: (...values) => void lines.push(formatLogLine(values)),
  later: (task) => void tasks.push(task),
  h: (tag, _properties, ...children) => `<${typeof tag === "function" ? tag() : `html ${tag}`}>${children}`,
  name: "the global name",
  Event: "the global Event",
});
// The contract does not cover a function's source text, which a program may stringify if a name resolves unexpectedly.
Function.prototype.toString = () => "function";
const ownGlobals = new Set(Object.keys(globalThis));
process.on("unhandledRejection", (error) => lines.push(`rejected with ${error?.name}`));

/**
 * Matches a read in the temporal dead zone or, in CommonJS and namespaces, a read or call of a still undefined value.
 */
const EARLY_READ =
  /before initialization|properties of undefined|Class extends value undefined|is not a (function|constructor)/;

function resolveSpecifier(output, from, specifier) {
  const stem = path.posix.join(path.posix.dirname(from), specifier);
  const file = [stem, `${stem}.js`, path.posix.join(stem, "index.js")].find((candidate) => candidate in output);
  if (!file) throw new URIError(`Cannot find ${specifier}`);
  return file;
}

function runCommonJs(output, entry) {
  const modules = new Map();
  function loadModule(file) {
    if (!modules.has(file)) {
      const module = { exports: {} };
      modules.set(file, module);
      const body = vm.compileFunction(output[file].replace(/^#!.*/, ""), ["exports", "require", "module"]);
      body.call(
        module.exports,
        module.exports,
        (specifier) => loadModule(resolveSpecifier(output, file, specifier)),
        module,
      );
    }
    return modules.get(file).exports;
  }
  loadModule(entry);
}

async function runModules(output, entry) {
  const modules = new Map();
  function getModule(file) {
    const importModuleDynamically = (specifier) => loadModule(resolveSpecifier(output, file, specifier));
    if (!modules.has(file))
      modules.set(file, new vm.SourceTextModule(output[file], { identifier: file, importModuleDynamically }));
    return modules.get(file);
  }
  async function loadModule(file) {
    const module = getModule(file);
    if (module.status === "unlinked")
      await module.link((specifier, { identifier }) => getModule(resolveSpecifier(output, identifier, specifier)));
    await module.evaluate();
    return module;
  }
  await loadModule(entry);
}

parentPort.on("message", async ({ format, entry, output }) => {
  lines = [];
  tasks = [];
  // Remove the globals that a previous script project defined.
  for (const key of Object.keys(globalThis)) if (!ownGlobals.has(key)) delete globalThis[key];
  let thrown;
  let isEarlyRead;
  try {
    await (format === "esm" ? runModules : runCommonJs)(output, entry);
    for (const task of tasks) await task();
  } catch (error) {
    // Only the error name is compared, because messages contain identifiers that a fix may rename.
    thrown = error?.name ?? String(error);
    isEarlyRead = EARLY_READ.test(error?.message);
  }
  await setImmediate();
  parentPort.postMessage({ lines, thrown, isEarlyRead });
});
