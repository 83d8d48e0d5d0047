import fs from "node:fs";
import { quoteShellWord } from "../../../project/commands/quote.ts";
import { findPackageManager, type PackageManager } from "../../../project/package-manager.ts";
import type { PackageModel } from "../../../tools/package-model.ts";
import type { CommandResult, CommandRunner } from "./command-runner.ts";
import { getPublicSpecifiers, type PackedExports, readPackedExports } from "./packed-exports.ts";
import type { ProjectCopy } from "./project-copy.ts";
import type { SelectedScript } from "./select-scripts.ts";

/** No flag decides about install scripts, so the project's own settings do. */
const INSTALL_COMMANDS: Record<PackageManager, string> = {
  npm: "npm install --no-audit --no-fund",
  pnpm: "pnpm install --no-frozen-lockfile",
  yarn: "yarn install",
  bun: "bun install",
};

export interface ProjectRunPlan {
  readonly copy: ProjectCopy;
  readonly runner: CommandRunner;
  /** The package that installs the others comes first. */
  readonly packages: readonly [PackageModel, ...PackageModel[]];
  readonly scripts: readonly SelectedScript[];
  /** The command that the summary tells the user to run after the install, and its directory. */
  readonly format?: { readonly command: string; readonly cwd: string } | undefined;
  readonly reportProgress: (command: string) => void;
}

export interface ProjectRun {
  readonly installCommand: string;
  /** Unless it passed, nothing else has run. */
  readonly install: CommandResult;
  readonly scripts: ReadonlyMap<SelectedScript, CommandResult>;
  /** The files that each build script wrote, as paths of the working tree. */
  readonly outputs: ReadonlyMap<SelectedScript, ReadonlySet<string>>;
  readonly exports: ReadonlyMap<PackageModel, PackedExports>;
}

/** Installs the copy as it is now, runs its scripts, and loads its published packages. */
export async function runProject(plan: ProjectRunPlan): Promise<ProjectRun> {
  const { copy, runner, packages, format, reportProgress } = plan;
  function runCommand(command: string, directory: string): Promise<CommandResult> {
    reportProgress(command);
    return runner.run(command, copy.toCopyPath(directory));
  }

  // Linters and hook installers look for a repository, and must not find one above the copy.
  if (fs.existsSync(`${copy.originalRoot}/.git`)) await runner.run("git init --quiet && git add --all", copy.root);
  const packageManager = findPackageManager(packages[0].file);
  const installCommand = INSTALL_COMMANDS[packageManager];
  const install = await runCommand(installCommand, packages[0].directory);
  const scripts = new Map<SelectedScript, CommandResult>();
  const outputs = new Map<SelectedScript, ReadonlySet<string>>();
  const exports = new Map<PackageModel, PackedExports>();
  const run = { installCommand, install, scripts, outputs, exports };
  if (install.status !== "passed") return run;

  if (format) await runCommand(format.command, format.cwd);
  for (const selected of plan.scripts) {
    const listWrites = selected.isBuild ? copy.watchWrites() : undefined;
    const command = `${packageManager} run ${quoteShellWord(selected.script.name)}`;
    scripts.set(selected, await runCommand(command, selected.model.directory));
    if (listWrites) outputs.set(selected, listWrites());
  }
  for (const model of packages) {
    const specifiers = getPublicSpecifiers(model);
    const name = String(model.manifest.name);
    if (specifiers.length === 0) continue;
    reportProgress(`loading ${name}`);
    exports.set(model, await readPackedExports(runner, copy.toCopyPath(model.directory), name, specifiers));
  }
  return run;
}
