import fs from "node:fs";
import { resolvePath } from "./paths.ts";
import { Cache, startLint, trackDependency, memoizePerLint } from "./cache.ts";
import { decodeText } from "./encoding.ts";
import type { EntryStats, FileOverlay } from "./overlay.ts";

/** A larger file is skipped without being opened. */
export const MAX_FILE_BYTES = 32 * 1024 * 1024;

/** Two writes this close together can leave the same timestamp; FAT has the coarsest clock. */
const CLOCK_TICK_MS = 2000;

function tryOperation<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    // ENOENT, EACCES, ENAMETOOLONG and ELOOP are all treated as a missing file.
    return undefined;
  }
}

/** The latest overlay comes first, and takes precedence. */
let overlays: readonly FileOverlay[] = [];

/** Makes every read of this module see `changes`, until the result is disposed. */
export function applyOverlay(changes: FileOverlay): Disposable {
  const previousOverlays = overlays;
  overlays = [changes, ...previousOverlays];
  startLint();
  return {
    [Symbol.dispose]() {
      overlays = previousOverlays;
      startLint();
    },
  };
}

/** Calls `action` while every read of this module sees `changes`. */
export function runWithOverlay<Result>(changes: FileOverlay, action: () => Result): Result {
  const overlay = applyOverlay(changes);
  try {
    return action();
  } finally {
    overlay[Symbol.dispose]();
  }
}

function readStats(file: string): EntryStats | undefined {
  for (const overlay of overlays) {
    const changed = overlay.getStats(file);
    if (changed) return changed === "removed" ? undefined : changed;
  }
  return tryOperation(() => fs.statSync(file, { throwIfNoEntry: false }));
}

const readFileBytes = (file: string): Buffer =>
  overlays.map((overlay) => overlay.getBytes(file)).find(Boolean) ?? fs.readFileSync(file);

const readStatsOncePerLint = memoizePerLint(readStats);

function getEntryKind(stats: EntryStats | undefined): "file" | "directory" | "other" {
  if (stats?.isFile()) return "file";
  return stats?.isDirectory() ? "directory" : "other";
}

const isUnchanged = (a: EntryStats | undefined, b: EntryStats | undefined): boolean =>
  a?.ino === b?.ino && a?.size === b?.size && a?.mtimeMs === b?.mtimeMs && a?.ctimeMs === b?.ctimeMs;

/**
 * Calls `read` and tracks `file` by its stats. Content is compared only while the timestamps are too recent to be
 * reliable.
 */
function readTracked<Content>(file: string, read: (stats: EntryStats | undefined) => Content): Content {
  const stats = readStats(file);
  const isRecent = (): boolean => stats !== undefined && Math.abs(Date.now() - stats.ctimeMs) < CLOCK_TICK_MS;
  const wasRecent = isRecent();
  const content = read(stats);
  let contentSnapshot = wasRecent ? JSON.stringify(content ?? null) : undefined;
  trackDependency({
    isValid() {
      if (!isUnchanged(stats, readStatsOncePerLint(file))) return false;
      if (contentSnapshot === undefined) return true;
      const expected = contentSnapshot;
      if (!isRecent()) contentSnapshot = undefined;
      return JSON.stringify(read(stats) ?? null) === expected;
    },
  });
  return content;
}

const cachedValues = new Cache<string>(50_000);

/** Caches a value that is revalidated by calling `readAgain`. */
function readCached(key: string, read: () => string, readAgain = read): string {
  return cachedValues.get(key, () => {
    const value = read();
    trackDependency({ isValid: () => readAgain() === value });
    return value;
  });
}

const readEntryKind = (file: string): string =>
  readCached(
    `kind ${file}`,
    () => getEntryKind(readStats(file)),
    () => getEntryKind(readStatsOncePerLint(file)),
  );

export const isFile = (file: string): boolean => readEntryKind(file) === "file";
export const isDirectory = (file: string): boolean => readEntryKind(file) === "directory";

export function getRealPath(file: string): string {
  return readCached(`real ${file}`, () => resolvePath(tryOperation(() => fs.realpathSync.native(file)) ?? file));
}

/** Reads a regular file of at most `MAX_FILE_BYTES`. Pipes and devices are never opened. */
function readDecoded(file: string, stats: EntryStats | undefined): ReturnType<typeof decodeText> | undefined {
  return stats?.isFile() && stats.size <= MAX_FILE_BYTES
    ? tryOperation(() => decodeText(readFileBytes(file)))
    : undefined;
}

export function readText(file: string): string | undefined {
  return readTracked(file, (stats) => readDecoded(file, stats)?.text);
}

/** Whether the file is saved in a code page such as Windows-1252. */
export function isLegacyEncoded(file: string): boolean {
  return readTracked(file, (stats) => readDecoded(file, stats)?.encoding === "latin1");
}

export function readBytes(file: string): Buffer | undefined {
  readTracked(file, () => undefined);
  return isFile(file) ? tryOperation(() => readFileBytes(file)) : undefined;
}

export interface DirectoryEntries {
  readonly files: readonly string[];
  readonly directories: readonly string[];
}

/** `links` are those of the entries that are symbolic links. */
type Entries = DirectoryEntries & { readonly links: readonly string[] };

const listings = new Cache<Entries>(20_000);

export function readDirectoryEntries(directory: string): Entries {
  return listings.get(directory, () =>
    readTracked(directory, () => {
      const entries = { files: [] as string[], directories: [] as string[], links: [] as string[] };
      const onDisk = tryOperation(() => fs.readdirSync(directory, { withFileTypes: true })) ?? [];
      const kinds = new Map<string, Pick<EntryStats, "isFile" | "isDirectory"> | undefined>();
      for (const entry of onDisk) {
        if (entry.isSymbolicLink()) entries.links.push(entry.name);
        kinds.set(entry.name, entry.isSymbolicLink() ? readStats(`${directory}/${entry.name}`) : entry);
      }
      for (const name of overlays.flatMap((overlay) => overlay.getChangedNames(directory)))
        kinds.set(name, readStats(resolvePath(directory, name)));
      for (const [name, kind] of kinds) {
        if (kind?.isFile()) entries.files.push(name);
        if (kind?.isDirectory()) entries.directories.push(name);
      }
      return entries;
    }),
  );
}
