import { spawn } from "node:child_process";
import path from "node:path";

const TIMEOUT_MS = 540_000;

/** Returns the environment without the variables of the parent `npm run` or git hook, and with a test git identity. */
function createUserEnvironment() {
  const isInherited = (name) =>
    /^(npm_(package|lifecycle|command|config_(local_prefix|prefix))|GIT_|NODE_PATH|FORCE_COLOR)/.test(name);
  const directories = process.env.PATH.split(path.delimiter).filter((directory) => path.basename(directory) !== ".bin");
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !isInherited(name))),
    PATH: directories.join(path.delimiter),
    NO_COLOR: "1",
    npm_config_audit: "false",
    npm_config_fund: "false",
    npm_config_update_notifier: "false",
    GIT_AUTHOR_NAME: "Test",
    GIT_AUTHOR_EMAIL: "test@example.com",
    GIT_COMMITTER_NAME: "Test",
    GIT_COMMITTER_EMAIL: "test@example.com",
  };
}

/** Runs `command` until it exits. `bin` is a directory to prepend to the PATH. */
export function runProcess(command, args, { cwd, input = "", env, bin } = {}) {
  const environment = { ...createUserEnvironment(), ...env };
  if (bin) environment.PATH = bin + path.delimiter + environment.PATH;
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, { cwd, env: environment, timeout: TIMEOUT_MS });
    const result = { stdout: "", stderr: "" };
    child.stdout.setEncoding("utf8").on("data", (text) => (result.stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (result.stderr += text));
    child.on("error", reject);
    child.on("close", (status) => resolve({ ...result, status, output: result.stdout + result.stderr }));
    // A command may exit without reading stdin.
    child.stdin.on("error", () => {}).end(input);
  });
}

/** Runs `command` and returns its stdout. Throws if the exit status is not 0. */
export async function runOrThrow(command, args, options) {
  const { status, stdout, output } = await runProcess(command, args, options);
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} exited with ${status}:\n${output}`);
  return stdout;
}
