import { findSourceOfOutput } from "../../../project/resolution/outputs.ts";
import { isFixture } from "../../../tools/test-files.ts";
import type { MigrationLog } from "../../engine/log.ts";
import type { Migration } from "../../engine/migration.ts";
import type { MigrationBlocker } from "../../engine/outcome.ts";
import { createFormatCommand } from "../../engine/report/formatter-note.ts";
import { SCRIPTS_ENTRY } from "../../engine/shared-state.ts";
import { CommandRunner } from "./command-runner.ts";
import {
  findExportRegression,
  findScriptRegression,
  getStableOutputs,
  type Regression,
  type RunComparison,
} from "./compare-runs.ts";
import { MESSAGES } from "./messages.ts";
import { ProjectCopy } from "./project-copy.ts";
import { type ProjectRunPlan, runProject } from "./run-project.ts";
import { listPackages, type SelectedScript, selectScripts } from "./select-scripts.ts";

function formatScriptNames(
  scripts: readonly SelectedScript[],
  { packages }: Pick<ProjectRunPlan, "packages">,
): string[] {
  return scripts.map(({ model, script }) =>
    model === packages[0] ? script.name : `${String(model.manifest.name)}#${script.name}`,
  );
}

/** Logs what a comparison without a regression has shown, and clears the blockers of the commands that passed. */
function logSuccess(log: MigrationLog, plan: ProjectRunPlan, comparison: RunComparison): void {
  const { before, after } = comparison;
  const passed = plan.scripts.filter((selected) => after.scripts.get(selected)?.status === "passed");
  const failed = plan.scripts.filter((selected) => !passed.includes(selected));
  const outputCount = new Set(plan.scripts.flatMap((selected) => getStableOutputs(comparison, selected))).size;
  const { loaded, unloadable } = Object.groupBy(before.exports, ([, { size }]) => (size > 0 ? "loaded" : "unloadable"));
  const getNames = (entries: typeof loaded & {}): string[] => entries.map(([model]) => String(model.manifest.name));
  if (passed.length > 0) log.addCheck("done", MESSAGES.scriptsPassed({ scripts: formatScriptNames(passed, plan) }));
  if (outputCount > 0) log.addCheck("done", MESSAGES.sameOutputs({ count: outputCount }));
  if (loaded) log.addCheck("done", MESSAGES.sameExports({ packages: getNames(loaded) }));
  if (failed.length > 0) log.addCheck("skipped", MESSAGES.failedBefore({ scripts: formatScriptNames(failed, plan) }));
  if (unloadable) log.addCheck("skipped", MESSAGES.unloadable({ packages: getNames(unloadable) }));

  const hasPassed = ({ file, verifiableScript }: MigrationBlocker): boolean =>
    passed.some(({ model, reached }) => model.file === file && reached.some(({ name }) => name === verifiableScript));
  log.removeBlockers(hasPassed);
}

function findRegressions(plan: ProjectRunPlan, comparison: RunComparison): Regression[] {
  const scriptRegressions = plan.scripts.flatMap((selected) => findScriptRegression(comparison, selected) ?? []);
  // A failing build would show a second time as missing exports.
  if (scriptRegressions.length > 0) return scriptRegressions;
  return plan.packages.flatMap((model) => findExportRegression(comparison, model) ?? []);
}

/** Runs the project before and after the changes. Returns the regressions, and logs the checks if there are none. */
async function compareProjectRuns(
  migration: Migration,
  { packages, scripts }: Pick<ProjectRunPlan, "packages" | "scripts">,
): Promise<Regression[]> {
  const { snapshot, log, input } = migration;
  const { workspace } = snapshot;
  const timeoutSeconds = input.request.verifyTimeout;
  using copy = new ProjectCopy(workspace.tsconfig);
  using runner = new CommandRunner(copy.originalRoot, timeoutSeconds);
  const createPlan = (phase: string): ProjectRunPlan => ({
    ...{ copy, runner, packages, scripts },
    reportProgress: (command) => {
      input.progress(`Verifying ${phase} the change: ${command}`);
    },
  });
  const installLocation = { file: packages[0].file, line: 1, name: "install" };

  copy.reset([]);
  const before = await runProject(createPlan("before"));
  const command = before.installCommand;
  if (before.install.status !== "passed")
    return [{ ...installLocation, reason: MESSAGES.installFailedBefore({ command }), output: before.install.output }];

  const changes = snapshot.getFileChanges();
  const formatCommand = createFormatCommand(workspace, changes);
  const plan = {
    ...createPlan("after"),
    format: formatCommand ? { command: formatCommand, cwd: workspace.cwd } : undefined,
  };
  copy.reset(changes);
  const after = await runProject(plan);
  if (after.install.status !== "passed")
    return [{ ...installLocation, reason: MESSAGES.installFailedAfter({ command }), output: after.install.output }];

  // A bundle takes the place of the scripts' separate outputs.
  const hasFormerScripts = migration.find(SCRIPTS_ENTRY) !== undefined;
  const isReplacedOutput = (file: string): boolean => {
    const source = findSourceOfOutput(file.replace(/\.map$/, ""));
    // `--to node` excludes test inputs from the build. A test that needs their outputs fails.
    const isExcluded = source !== undefined && input.request.to === "node" && isFixture(packages[0].directory, source);
    return isExcluded || (hasFormerScripts && findSourceOfOutput(file) !== undefined);
  };
  const comparison = { before, after, workspace, timeoutSeconds, isReplacedOutput };
  const regressions = findRegressions(plan, comparison);
  if (regressions.length === 0) logSuccess(log, plan, comparison);
  return regressions;
}

/** With `--verify`, runs the project's own scripts in a temporary copy. A regression blocks the migration. */
export async function verifyProject(migration: Migration): Promise<void> {
  const { snapshot, log, input } = migration;
  const { request } = input;
  const [rootPackage, ...members] = listPackages(snapshot.workspace);
  if (!request.verify) {
    if (rootPackage) log.addCheck("skipped", MESSAGES.notRequested());
    return;
  }
  if (!request.force && log.getBlockers(snapshot).some(({ verifiableScript }) => verifiableScript === undefined)) {
    log.addCheck("skipped", MESSAGES.blocked());
    return;
  }
  const { selected, skipped } = selectScripts(rootPackage ? [rootPackage, ...members] : [], request.verifyScripts);
  if (selected.length === 0) log.addCheck("skipped", MESSAGES.noScripts());
  if (!rootPackage) return;
  const packages = [rootPackage, ...members] as const;
  const regressions = await compareProjectRuns(migration, { packages, scripts: selected });
  if (skipped.length > 0)
    log.addCheck("skipped", MESSAGES.skippedScripts({ scripts: formatScriptNames(skipped, { packages }) }));
  log.addBlockers(input.original, ...regressions.map((regression) => ({ ...regression, rule: "verify" as const })));
}
