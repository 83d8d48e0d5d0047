import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { getTemporaryPath, isReadOnly, replaceFile } from "../../../file-system/replace-file.ts";
import { getRepositoryListing } from "../../../project/file-listing.ts";
import { resolvePath, getDirectory, getAncestorDirectories } from "../../../file-system/paths.ts";
import { findWorkspaceRoot } from "../../../project/workspaces.ts";
import { CommandError } from "../outcome.ts";
import type { FileChange } from "./snapshot.ts";
import { tryStat, type Workspace } from "./workspace.ts";

/*
 * The journal is written before the first file changes and deleted after the last. It contains everything that a
 * rollback needs.
 */

const JOURNAL_VERSION = 1;
const PARENT = process.ppid;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

interface Entry {
  /** Relative to the journal's directory. */
  readonly file: string;
  /** The old bytes in base64, or null for a new file. */
  readonly before: string | null;
  readonly afterHash: string;
  readonly mode: number;
}

interface Journal {
  readonly version: number;
  readonly pid: number;
  readonly entries: readonly Entry[];
  /** The directories that the run creates, innermost first. */
  readonly folders: readonly string[];
}

/** A run on one package may write its whole monorepo, and leave the journal at the root. */
function getJournalPath({ directory }: Workspace): string {
  const toJournalPath = (parent: string): string => resolvePath(parent, ".ts-modules-journal.json");
  const ownPath = toJournalPath(directory);
  const rootPath = toJournalPath(findWorkspaceRoot(ownPath) ?? directory);
  return !tryStat(ownPath) && tryStat(rootPath) ? rootPath : ownPath;
}

const computeHash = (bytes: Buffer): string => createHash("sha256").update(bytes).digest("hex");
const readFileBytes = (file: string): Buffer | undefined =>
  tryStat(file)?.isFile() ? fs.readFileSync(file) : undefined;
const isSameContent = (a: Buffer | undefined, b: Buffer | undefined): boolean => (a && b ? a.equals(b) : a === b);

function rollBackJournal(workspace: Workspace, { entries, folders }: Journal): void {
  const resolveJournalEntry = (file: string): string => resolvePath(getDirectory(getJournalPath(workspace)), file);
  const steps = entries.map((entry) => {
    const file = resolveJournalEntry(entry.file);
    const now = readFileBytes(file);
    const before = entry.before === null ? undefined : Buffer.from(entry.before, "base64");
    const isUntouched = isSameContent(now, before);
    // A file with hard links is written in place, so it may be partially written while its temporary file exists.
    const isWrittenByRun = [now ?? Buffer.of(), readFileBytes(getTemporaryPath(file))].some(
      (bytes) => bytes && computeHash(bytes) === entry.afterHash,
    );
    if (!workspace.canWrite(file) || !(isUntouched || isWrittenByRun)) {
      throw new CommandError(
        `An earlier run did not finish, and ${workspace.getDisplayPath(file)} has changed since, so it cannot be undone. Restore the files from version control, then delete ${workspace.getDisplayPath(getJournalPath(workspace))}, which holds their old contents.`,
      );
    }
    return { file, before, isUntouched, mode: entry.mode };
  });
  for (const { file, before, isUntouched, mode } of steps) {
    if (tryStat(getTemporaryPath(file))?.isFile()) fs.rmSync(getTemporaryPath(file));
    if (isUntouched) continue;
    if (before) replaceFile(file, before, mode);
    else fs.rmSync(file);
  }
  for (const directory of folders.map(resolveJournalEntry)) {
    if (workspace.canWrite(directory) && tryStat(directory)?.isDirectory() && fs.readdirSync(directory).length === 0)
      fs.rmdirSync(directory);
  }
  fs.rmSync(getJournalPath(workspace));
}

export function hasJournal(workspace: Workspace): boolean {
  return tryStat(getJournalPath(workspace)) !== undefined;
}

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function isEntry(value: unknown): value is Entry {
  const { file, before, afterHash, mode } = (value ?? {}) as Partial<Record<keyof Entry, unknown>>;
  return (
    [file, before === null ? "" : before, afterHash].every((part) => typeof part === "string") && Number.isInteger(mode)
  );
}

function isJournal(value: unknown): value is Journal {
  const { version, pid, entries, folders } = (value ?? {}) as Partial<Record<keyof Journal, unknown>>;
  return (
    version === JOURNAL_VERSION &&
    Number.isInteger(pid) &&
    Number(pid) > 0 &&
    Array.isArray(entries) &&
    entries.every(isEntry) &&
    Array.isArray(folders) &&
    folders.every((directory) => typeof directory === "string")
  );
}

export function undoKilledRun(workspace: Workspace): void {
  const name = workspace.getDisplayPath(getJournalPath(workspace));
  let journal: unknown;
  try {
    journal = JSON.parse(fs.readFileSync(getJournalPath(workspace), "utf8"));
  } catch {
    journal = null;
  }
  if (!isJournal(journal)) {
    throw new CommandError(
      `${name} is not a journal that this version can read. Restore the files from version control, then delete it.`,
    );
  }
  if (isRunning(journal.pid))
    throw new CommandError(
      `Process ${String(journal.pid)} is writing to this project. If it is not ts-modules, set "pid" in ${name} to that of a process that has ended.`,
    );
  const paths = [...journal.entries.map(({ file }) => file), ...journal.folders];
  // Only the listing is read here: the project's settings are not valid until the undo is complete.
  workspace.allowWrites(
    paths.map((file) => resolvePath(getDirectory(getJournalPath(workspace)), file)),
    getRepositoryListing(workspace.tsconfig).root,
    { ofAnyKind: true },
  );
  rollBackJournal(workspace, journal);
}

function assertSafeToWrite(workspace: Workspace, changes: readonly FileChange[]): void {
  for (const [file, original] of workspace.filesRead) {
    if (!isSameContent(readFileBytes(file), original?.bytes)) {
      throw new CommandError(
        `${workspace.getDisplayPath(file)} changed after it was read, so nothing was written. Run the command again.`,
      );
    }
  }
  const outside = changes.find(({ file }) => !workspace.canWrite(file));
  if (outside)
    throw new CommandError(`${workspace.getDisplayPath(outside.file)} is outside the project, so nothing was written.`);
  const locked = changes.find(({ file }) => isReadOnly(file));
  if (locked) throw new CommandError(`${workspace.getDisplayPath(locked.file)} is read-only, so nothing was written.`);
}

/** Writes every change or none. */
export async function writeAll(
  workspace: Workspace,
  changes: readonly FileChange[],
): Promise<"written" | "interrupted"> {
  assertSafeToWrite(workspace, changes);
  const toJournalEntryPath = (file: string): string => path.relative(getDirectory(getJournalPath(workspace)), file);
  const missing = changes.flatMap(({ file }) =>
    [...getAncestorDirectories(file)].filter((directory) => !tryStat(directory)),
  );
  const journal: Journal = {
    version: JOURNAL_VERSION,
    pid: process.pid,
    entries: changes.map(({ file, before, after }) => ({
      file: toJournalEntryPath(file),
      before: before?.bytes.toString("base64") ?? null,
      afterHash: computeHash(after.bytes),
      mode: after.mode,
    })),
    folders: [...new Set(missing)].sort((a, b) => b.length - a.length).map(toJournalEntryPath),
  };

  const interruption = new AbortController();
  const abortWrite = (): void => {
    interruption.abort();
  };
  for (const signal of SIGNALS) process.on(signal, abortWrite);
  let current = getJournalPath(workspace);
  let hasBegun = false;
  try {
    if (hasJournal(workspace)) throw new Error("another run is writing to this project");
    replaceFile(current, Buffer.from(JSON.stringify(journal)), 0o600);
    hasBegun = true;
    for (const { file, after, isRemoved } of changes) {
      current = file;
      if (isRemoved) fs.rmSync(file);
      else replaceFile(file, after.bytes, after.mode);
      // Signals are only delivered between turns of the event loop.
      await setImmediate();
      // Abort the write if the parent process was killed.
      if (process.ppid !== PARENT) abortWrite();
      interruption.signal.throwIfAborted();
    }
    fs.rmSync((current = getJournalPath(workspace)));
    return "written";
  } catch (error) {
    const failure = `Cannot write ${workspace.getDisplayPath(current)}: ${(error as Error).message}.`;
    try {
      if (hasBegun) rollBackJournal(workspace, journal);
    } catch {
      throw new CommandError(`${failure} Some files could not be restored; the next run with --write restores them.`);
    }
    if (interruption.signal.aborted) return "interrupted";
    throw new CommandError(`${failure} Every file is as it was.`);
  } finally {
    for (const signal of SIGNALS) process.off(signal, abortWrite);
  }
}
