import { enableCompileCache } from "node:module";
import path from "node:path";
import v8 from "node:v8";
import { getCompiler, upgradeCompilerTo } from "../compiler/compiler.ts";
import { ownPackage } from "../plugin/own-package.ts";
import { setProjectDirectory } from "../file-system/installed-packages.ts";
import { resolvePath, isInside } from "../file-system/paths.ts";
import { NoEslintError } from "../plugin/host-packages.ts";
import { HELP, readArguments } from "../migrate/engine/arguments.ts";
import { CommandError, InterruptedError } from "../migrate/engine/outcome.ts";

const INTERRUPTED_EXIT_CODE = 130;

/**
 * In a workspace, `npx` changes to the package root. Path arguments are relative to `INIT_CWD`, so this changes back.
 */
function restoreInvocationDirectory(): void {
  const { npm_lifecycle_event: event, npm_lifecycle_script: script = "", INIT_CWD: invocationDirectory } = process.env;
  const isByNpx = event === "npx" && /^["']?ts-modules["']?$/.test(script);
  if (isByNpx && invocationDirectory && isInside(resolvePath(process.cwd()), resolvePath(invocationDirectory)))
    process.chdir(invocationDirectory);
}

async function main(): Promise<number> {
  enableCompileCache();
  restoreInvocationDirectory();
  const request = readArguments(process.argv.slice(2), process.cwd());
  if (typeof request === "string") {
    process.stdout.write(request === "help" ? HELP : `${ownPackage.version}\n`);
    return 0;
  }
  // Package resolution searches ancestor directories, so the tsconfig path is equivalent to its directory.
  setProjectDirectory(path.resolve(request.cwd, request.project ?? "."));
  if (request.to === "node") upgradeCompilerTo(5, 8);
  if (request.to === "typescript7") upgradeCompilerTo(7, 0);
  // Programs and syntax trees are short-lived, and by default V8 lets the heap grow fourfold before it collects them. A
  // lower percentage costs time, and a higher one memory.
  v8.setFlagsFromString("--heap-growing-percent=25");
  // The checker is so large that V8 spends most of a run optimising it. Less inlining saves an eighth of the CPU time.
  v8.setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
  // Selects the compiler before the command's modules import it.
  getCompiler();
  const { runCommand } = await import("./migrate-command.ts");
  return runCommand(request);
}

// EPIPE is expected when a consumer such as `head` closes the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  process.exitCode = await main();
} catch (error) {
  const isExpected = error instanceof CommandError || error instanceof NoEslintError;
  const message = isExpected ? error.message : `Internal error; nothing was written. ${String(error)}`;
  process.stderr.write(`ts-modules: ${message.replace(/\s*\n\s*/g, " ")}\n`);
  if (!isExpected && process.env.TS_MODULES_DEBUG) console.error(error);
  process.exitCode = error instanceof InterruptedError ? INTERRUPTED_EXIT_CODE : 2;
}
