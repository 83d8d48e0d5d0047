import { startLint } from "../file-system/cache.ts";
import { setProjectDirectory } from "../file-system/installed-packages.ts";
import type { Request } from "../migrate/engine/arguments.ts";
import { planMigration } from "../migrate/migrate.ts";
import { CommandError, InterruptedError, type ProgressReporter } from "../migrate/engine/outcome.ts";
import { createFormatterNotes } from "../migrate/engine/report/formatter-note.ts";
import { createUnusedFlagNotes, createSuppressionNotes } from "../migrate/engine/report/run-notes.ts";
import { formatJsonReport, formatTextReport } from "../migrate/engine/report/report.ts";
import { Snapshot } from "../migrate/engine/workspace/snapshot.ts";
import { hasJournal, undoKilledRun, writeAll } from "../migrate/engine/workspace/transaction.ts";
import { createWorkspace, hasOwnCompiler } from "../migrate/engine/workspace/select-packages.ts";
import type { Workspace } from "../migrate/engine/workspace/workspace.ts";

const PROGRESS_DELAY_MS = 2000;

/** Prints `step` only once the process has run for `PROGRESS_DELAY_MS`, unless it is immediate. */
const reportProgress: ProgressReporter = (step, options) => {
  if (options?.isImmediate || performance.now() > PROGRESS_DELAY_MS) process.stderr.write(`${step}…\n`);
};

function openWorkspace(request: Request): Workspace {
  const workspace = createWorkspace(request);
  if (!hasJournal(workspace)) return workspace;
  if (!request.write)
    throw new CommandError("An earlier run was killed while it wrote. Run again with --write, which first undoes it.");
  undoKilledRun(workspace);
  // Invalidates the cache, which describes the partially written project.
  startLint();
  process.stderr.write("Undid an earlier run that was killed while it wrote.\n");
  return createWorkspace(request);
}

export async function runCommand(request: Request): Promise<number> {
  const workspace = openWorkspace(request);
  // If the root of a monorepo has no compiler, a member's decides the old defaults.
  const compilerDirectory = workspace.selection?.packages.keys().find(hasOwnCompiler);
  if (compilerDirectory !== undefined && !hasOwnCompiler(workspace.directory)) setProjectDirectory(compilerDirectory);
  const { snapshot, outcome } = await planMigration(new Snapshot(workspace), request, reportProgress);
  const changes = snapshot.getFileChanges();
  if (request.write && changes.length > 0) {
    reportProgress("Writing");
    if ((await writeAll(workspace, changes)) === "interrupted") throw new InterruptedError();
  }
  const notes = [
    ...outcome.notes,
    ...createUnusedFlagNotes(request, outcome),
    ...createSuppressionNotes(snapshot, changes, outcome),
    ...createFormatterNotes(workspace, changes),
  ];
  const report = {
    cwd: workspace.cwd,
    isWritten: request.write,
    isVerbose: request.verbose,
    changes,
    outcome: { ...outcome, notes },
  };
  process.stdout.write(request.format === "json" ? formatJsonReport(report) : formatTextReport(report));
  return outcome.declined.length > 0 || (request.check && changes.length > 0) ? 1 : 0;
}
