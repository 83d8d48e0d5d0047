import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { isInside, resolvePath } from "../../../file-system/paths.ts";
import { InterruptedError } from "../../engine/outcome.ts";

export interface CommandResult {
  readonly status: "passed" | "failed" | "timeout";
  /** The end of standard output and standard error, interleaved. */
  readonly output: string;
  readonly stdout: string;
}

/** In characters. */
const MAX_OUTPUT_LENGTH = 8000;
const MAX_STDOUT_LENGTH = 2 ** 24;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Git, npm and npx set these for a hook or a script. They would direct a command at the working tree. */
const WORKING_TREE_VARIABLE =
  /^(GIT_(DIR|INDEX_FILE|WORK_TREE|PREFIX)|INIT_CWD|PROJECT_CWD|PWD|npm_(package_.*|lifecycle_.*|command|config_(local_prefix|call|package|workspaces?)))$/i;

function createEnvironment(workingTree: string): NodeJS.ProcessEnv {
  const entries = Object.entries(process.env).filter(([name]) => !WORKING_TREE_VARIABLE.test(name));
  const removeOwnDirectories = (searchPath: string): string =>
    searchPath
      .split(path.delimiter)
      .filter((directory) => !isInside(workingTree, `${resolvePath(directory)}/`))
      .join(path.delimiter);
  return {
    ...Object.fromEntries(
      entries.map(([name, value = ""]) => [name, /^path$/i.test(name) ? removeOwnDirectories(value) : value]),
    ),
    // Test runners watch unless `CI` is set, and with it Yarn would refuse to update the lock file.
    CI: "true",
    YARN_ENABLE_IMMUTABLE_INSTALLS: "false",
  };
}

function killProcessTree(pid: number | undefined): void {
  if (pid === undefined) return;
  if (process.platform === "win32") {
    spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"]);
    return;
  }
  try {
    process.kill(-pid, "SIGKILL");
  } catch {
    // The process group has no member left.
  }
}

/** Runs shell commands one at a time. Until it is disposed, a signal ends the command and throws `InterruptedError`. */
export class CommandRunner implements Disposable {
  private readonly environment: NodeJS.ProcessEnv;
  private readonly timeoutMs: number;
  private runningPid: number | undefined;
  private isInterrupted = false;

  constructor(workingTree: string, timeoutSeconds: number) {
    this.environment = createEnvironment(workingTree);
    this.timeoutMs = timeoutSeconds * 1000;
    for (const signal of SIGNALS) process.on(signal, this.handleSignal);
  }

  private readonly handleSignal = (): void => {
    this.isInterrupted = true;
    killProcessTree(this.runningPid);
  };

  private assertNotInterrupted(): void {
    if (this.isInterrupted) throw new InterruptedError();
  }

  async run(command: string, cwd: string, timeoutMs = this.timeoutMs): Promise<CommandResult> {
    this.assertNotInterrupted();
    const child = spawn(command, {
      cwd,
      env: this.environment,
      shell: true,
      // In a process group of its own, the command can be ended with all its descendants.
      detached: process.platform !== "win32",
      stdio: ["ignore", "pipe", "pipe"],
    });
    this.runningPid = child.pid;
    let output = "";
    let stdout = "";
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (text: string) => (output = (output + text).slice(-MAX_OUTPUT_LENGTH)));
    child.stdout.on("data", (text: string) => (stdout += stdout.length < MAX_STDOUT_LENGTH ? text : ""));
    const timeout = AbortSignal.timeout(timeoutMs);
    const killChild = (): void => {
      killProcessTree(child.pid);
    };
    timeout.addEventListener("abort", killChild);
    const closed = once(child, "close", { signal: timeout }).catch(() => undefined);
    const [exitCode] = (await once(child, "exit")) as [number | null];
    const status = timeout.aborted ? "timeout" : exitCode === 0 ? "passed" : "failed";
    // A server that the command left running would keep the pipes open.
    killChild();
    await closed;
    timeout.removeEventListener("abort", killChild);
    child.stdout.destroy();
    child.stderr.destroy();
    this.runningPid = undefined;
    this.assertNotInterrupted();
    return { status, output: stripVTControlCharacters(output).trim(), stdout };
  }

  [Symbol.dispose](): void {
    for (const signal of SIGNALS) process.off(signal, this.handleSignal);
  }
}
