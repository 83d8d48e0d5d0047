import fs from "node:fs";
import path from "node:path";
import { getAncestorDirectories, getDirectory, resolvePath } from "./paths.ts";

/** The part of `fs.Stats` that the cached file system reads. */
export type EntryStats = Pick<fs.Stats, "ino" | "size" | "mtimeMs" | "ctimeMs" | "isFile" | "isDirectory">;

let lastVersion = 0;

/** Unwritten changes that take precedence over the disk. */
export class FileOverlay {
  /** By real path. Undefined marks a removed file. */
  private readonly files: ReadonlyMap<string, Buffer | undefined>;
  /** The changed entries of each ancestor directory of a changed file. */
  private readonly children = new Map<string, Set<string>>();
  private readonly baseNames: ReadonlySet<string>;
  private readonly version = ++lastVersion;

  constructor(files: ReadonlyMap<string, Buffer | undefined>) {
    this.files = files;
    this.baseNames = new Set(files.keys().map((file) => path.basename(file)));
    for (const entry of files.keys().flatMap((file) => [file, ...getAncestorDirectories(file)]))
      if (getDirectory(entry) !== entry) this.children.getOrInsert(getDirectory(entry), new Set()).add(entry);
  }

  /** A workspace's package is also reached through a link in node_modules. */
  private toRealPath(file: string): string {
    const directory = getDirectory(file);
    const mayBeLinked = !this.files.has(file) && this.baseNames.has(path.basename(file)) && fs.existsSync(directory);
    return mayBeLinked ? resolvePath(fs.realpathSync.native(directory), path.basename(file)) : file;
  }

  getBytes(file: string): Buffer | undefined {
    return this.files.get(this.toRealPath(file));
  }

  /** Returns stats that differ from any on disk, "removed", or undefined if the overlay does not affect `entry`. */
  getStats(entry: string): EntryStats | "removed" | undefined {
    const isDirectory = this.children.has(entry);
    const realPath = isDirectory ? entry : this.toRealPath(entry);
    if (!isDirectory && !this.files.has(realPath)) return undefined;
    const size = isDirectory ? 0 : this.files.get(realPath)?.length;
    if (size === undefined) return "removed";
    return {
      ino: -this.version,
      size,
      mtimeMs: 0,
      ctimeMs: 0,
      isFile: () => !isDirectory,
      isDirectory: () => isDirectory,
    };
  }

  /** Returns the names of the entries of `directory` that the overlay adds, changes or removes. */
  getChangedNames(directory: string): string[] {
    return [...(this.children.get(directory) ?? [])].map((entry) => path.basename(entry));
  }
}
