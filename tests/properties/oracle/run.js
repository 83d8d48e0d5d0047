import { once } from "node:events";
import { Worker } from "node:worker_threads";

/** Node never frees `vm` modules, so the worker is replaced after this many runs. */
const RUNS_PER_WORKER = 2000;

let worker;
let runCount = 0;

/**
 * Runs the compiled `output`, one program at a time. Returns the logged lines and the name of the thrown error, if any.
 */
export async function runProgram({ format, entry }, output) {
  if (runCount++ % RUNS_PER_WORKER === 0) {
    await worker?.terminate();
    worker = new Worker(new URL("run-worker.js", import.meta.url), {
      execArgv: ["--experimental-vm-modules", "--no-warnings"],
    });
  }
  worker.ref();
  worker.postMessage({ format, entry: entry.replace(/\.tsx?$/, ".js"), output });
  const [result] = await once(worker, "message");
  worker.unref();
  return result;
}
