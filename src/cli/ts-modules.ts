#!/usr/bin/env node
// Heap exhaustion cannot be caught, so the command runs in a child process and this process reports the failure.
import { spawn } from "node:child_process";
import readline from "node:readline";
import { fileURLToPath } from "node:url";
import v8 from "node:v8";

/** In kilobytes: enough for code at the nesting limit, and half of the main thread's usual 8 MB stack. */
const STACK_SIZE_FLAG = "--stack-size=4000";
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const OUT_OF_HEAP = /^<--- Last few GCs|JavaScript heap out of memory|^# Fatal (javascript OOM|process out of memory)/i;

const main = fileURLToPath(
  new URL(import.meta.url.endsWith(".ts") ? "migrate-process.ts" : "migrate-process.js", import.meta.url),
);
const child = spawn(process.execPath, [STACK_SIZE_FLAG, ...process.execArgv, main, ...process.argv.slice(2)], {
  stdio: ["inherit", "inherit", "pipe"],
});

// On Windows the console signals both processes, and `kill` would end the child before it can roll back a write.
for (const signal of SIGNALS) process.on(signal, () => process.platform === "win32" || child.kill(signal));

// A closed stderr must not abort a write.
process.stderr.on("error", () => undefined);

let isOutOfHeap = false;
readline.createInterface({ input: child.stderr }).on("line", (line) => {
  isOutOfHeap ||= OUT_OF_HEAP.test(line);
  if (!isOutOfHeap && line !== "") process.stderr.write(`${line}\n`);
});

child.on("close", (code, signal) => {
  process.exitCode = isOutOfHeap ? 2 : (code ?? 2);
  if (isOutOfHeap) {
    const megabytes = Math.max(4096, 2 * 1024 * Math.round(v8.getHeapStatistics().heap_size_limit / 2 ** 30));
    const remedy = `NODE_OPTIONS=--max-old-space-size=${String(megabytes)}`;
    process.stderr.write(`ts-modules: The project does not fit in Node's heap. Run again with ${remedy}.\n`);
  } else if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
});
