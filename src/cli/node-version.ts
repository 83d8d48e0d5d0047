// This module must load in unsupported Node versions too, so it uses no recent API.
import { spawnSync } from "node:child_process";
import path from "node:path";

const MIN_NODE_MAJOR = 26;

const isSupportedVersion = (version: string): boolean => Number.parseInt(version) >= MIN_NODE_MAJOR;

function isSupportedExecutable(executable: string): boolean {
  const { status, stdout } = spawnSync(executable, ["--print", "process.versions.node"], { encoding: "utf8" });
  return status === 0 && isSupportedVersion(stdout);
}

/**
 * If this Node is too old, runs the command in the first supported `node` on the PATH and exits with its status.
 * The pre-commit framework prefers `nodejs` to `node`, so it selects a Linux distribution's package over the user's.
 */
export function ensureSupportedNode(): void {
  if (isSupportedVersion(process.versions.node)) return;
  const directories = (process.env.PATH ?? "").split(path.delimiter).filter((entry) => path.isAbsolute(entry));
  const executable = directories.map((directory) => path.join(directory, "node")).find(isSupportedExecutable);
  if (executable === undefined) {
    process.stderr.write(
      `ts-modules-hook requires Node ${String(MIN_NODE_MAJOR)} or later on the PATH, but ${process.execPath} is ${process.version}.\n`,
    );
    process.exit(2);
  }
  process.exit(spawnSync(executable, process.argv.slice(1), { stdio: "inherit" }).status ?? 2);
}
