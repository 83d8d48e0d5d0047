// Runs compiled code, and returns its output.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { format } from "node:util";
import vm from "node:vm";

export function runInNode(script) {
  // Reading extra certificates doubles the time that Node takes to start.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const { status, stdout, stderr } = spawnSync(process.execPath, [script], { encoding: "utf8", timeout: 30_000, env });
  return status === 0 ? stdout.trim() : `threw ${/^\w*Error.*/m.exec(stderr)?.[0]}`;
}

const NEEDS_NODE =
  /\b(process|global|Buffer|Promise|async|import|setTimeout|queueMicrotask|__dirname|__filename|require\.|module\.(?!exports))/;

/**
 * Runs plain CommonJS in a new realm of this process, because starting Node takes longer than the rest of a small case.
 * Returns undefined if the program throws or needs more than `files` and `console.log`; the caller then runs it in Node.
 */
export function runInRealm(files, script) {
  if ([...files.values()].some((text) => NEEDS_NODE.test(text))) return undefined;
  const lines = [];
  const modules = new Map();
  const realm = vm.createContext({ console: { log: (...values) => void lines.push(format(...values)) } });
  let isComplete = true;
  function loadModule(stem) {
    const file = [stem, `${stem}.js`, path.join(stem, "index.js")].find((each) => files.has(each));
    if (!file?.endsWith(".js")) return void (isComplete = false);
    if (!modules.has(file)) {
      const module = vm.runInContext("({ exports: {} })", realm);
      const requireModule = (name) => loadModule(name.startsWith(".") ? path.resolve(file, "..", name) : name);
      const run = vm.compileFunction(files.get(file), ["exports", "require", "module"], { parsingContext: realm });
      modules.set(file, module);
      run.call(module.exports, module.exports, requireModule, module);
    }
    return modules.get(file).exports;
  }
  try {
    loadModule(script);
  } catch {
    return undefined;
  }
  return isComplete ? lines.join("\n").trim() : undefined;
}
