import fs from "node:fs";
import path from "node:path";
import { decodeText, type Encoding } from "../../../file-system/encoding.ts";
import {
  resolvePath,
  getDirectory,
  getAncestorDirectories,
  isInside,
  isInstalled,
  withSlashes,
} from "../../../file-system/paths.ts";
import { CommandError } from "../outcome.ts";
import ts from "../../../compiler/typescript.cjs";
import { findCompilerTask } from "../../../tools/grunt/compiler-task.ts";
import { findFileArgumentCalls, findScriptTsconfig, SUGGESTED_TSCONFIG } from "./suggested-tsconfig.ts";

export interface FileContents {
  readonly bytes: Buffer;
  readonly text: string;
  readonly encoding: Encoding;
  readonly mode: number;
}

export function tryStat(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Returns the real path of `file`, which need not exist yet. */
export function resolveRealPath(file: string): string {
  const exists = tryStat(file) !== undefined || getDirectory(file) === file;
  return exists
    ? resolvePath(fs.realpathSync.native(file))
    : resolvePath(resolveRealPath(getDirectory(file)), path.basename(file));
}

function findTsconfig(cwd: string, project: string | undefined, mayDeriveTsconfig: boolean): string {
  const given = project === undefined ? undefined : resolvePath(cwd, project);
  const candidates = given
    ? [given, resolvePath(given, "tsconfig.json")]
    : [...getAncestorDirectories(resolvePath(cwd, "_"))].map((directory) => resolvePath(directory, "tsconfig.json"));
  const found = candidates.find((file) => tryStat(file)?.isFile()) ?? (given ? undefined : findScriptTsconfig(cwd));
  if (found) return resolvePath(resolveRealPath(getDirectory(found)), path.basename(found));
  if (project !== undefined) throw new CommandError(`There is no tsconfig at ${project}.`);
  const [below] = ts.sys.readDirectory(cwd, [".json"], undefined, ["**/tsconfig.json"], 4);
  // A compiler task reads no tsconfig, so one in a subdirectory does not describe its build.
  if (mayDeriveTsconfig && (findCompilerTask(cwd) || (below === undefined && findFileArgumentCalls(cwd).length > 0)))
    return resolvePath(cwd, "tsconfig.json");
  const advice =
    below === undefined
      ? `Name one with --project, or save this as tsconfig.json and run again:\n${SUGGESTED_TSCONFIG}`
      : `Run the command once for each project below, as with --project ${withSlashes(path.relative(cwd, getDirectory(below)))}.`;
  throw new CommandError(`There is no tsconfig.json here or above. ${advice}`);
}

/** The packages of a monorepo that one run migrates. */
export interface PackageSelection {
  readonly root: string;
  /** Maps the directory of each package to its main tsconfig, if it has one. A package follows its dependencies. */
  readonly packages: ReadonlyMap<string, string | undefined>;
}

interface WorkspaceOptions {
  /** Accepts a project without a tsconfig if `deriveTsconfig` can create one. */
  readonly mayDeriveTsconfig?: boolean;
  readonly selection?: PackageSelection | undefined;
  /** The unwritten files of the packages that were planned earlier, by real path. Undefined marks a removed file. */
  readonly pendingFiles?: ReadonlyMap<string, FileContents | undefined>;
  /** The directory of a workspace root whose tsconfigs get this member's options in a later step. */
  readonly pendingRoot?: string | undefined;
}

/** Caches the project's files as they were first read, and restricts which paths may be written. */
export class Workspace {
  readonly cwd: string;
  readonly tsconfig: string;
  /** `tsconfig`, and the main tsconfigs of the other selected packages. */
  readonly tsconfigs: readonly string[];
  readonly selection: PackageSelection | undefined;
  /** These are read in place of the files on disk. */
  readonly pendingFiles: ReadonlyMap<string, FileContents | undefined>;
  readonly pendingRoot: string | undefined;
  private readonly originals = new Map<string, FileContents | undefined>();

  private readonly kinds = new Map<string, "file" | "directory" | "none">();
  private readonly canonicalNames = new Map<string, string>();
  private readonly namesByIdentity = new Map<string, string>();
  private readonly allowedFiles = new Set<string>();
  private ownDirectories: string[] | undefined;

  constructor(
    cwd: string,
    project: string | undefined,
    { selection, pendingFiles = new Map(), pendingRoot, mayDeriveTsconfig = false }: WorkspaceOptions = {},
  ) {
    this.cwd = resolveRealPath(resolvePath(cwd));
    this.selection = selection;
    this.pendingFiles = pendingFiles;
    this.pendingRoot = pendingRoot;
    const selected = [...(selection?.packages.values() ?? [])].filter((tsconfig) => tsconfig !== undefined);
    this.tsconfig = selected.at(-1) ?? findTsconfig(this.cwd, project, mayDeriveTsconfig);
    this.tsconfigs = selected.length > 0 ? selected : [this.tsconfig];
  }

  /** The root of the selected packages, or else the directory of `tsconfig`. */
  get directory(): string {
    return this.selection?.root ?? getDirectory(this.tsconfig);
  }

  /** Returns the key of `file` in `pendingFiles`. A sibling's package.json is read through its link in node_modules. */
  findPendingPath(file: string): string | undefined {
    if (this.pendingFiles.size === 0) return undefined;
    const realPath = isInstalled(file) && file.endsWith("/package.json") ? resolveRealPath(file) : file;
    return this.pendingFiles.has(realPath) ? realPath : undefined;
  }

  /** Records `contents` as the first read of `file`, so that a later change on disk prevents the write. */
  recordOriginal(file: string, contents: FileContents | undefined): void {
    this.originals.getOrInsert(file, contents);
  }

  /** Cached, because every program queries the same thousands of paths, most of which do not exist. */
  getPathKind(file: string): "file" | "directory" | "none" {
    let kind = this.kinds.get(file);
    if (kind) return kind;
    if (this.pendingFiles.has(file)) return this.pendingFiles.get(file) ? "file" : "none";
    const stats = tryStat(file);
    this.kinds.set(file, (kind = stats?.isFile() ? "file" : stats?.isDirectory() ? "directory" : "none"));
    return kind;
  }

  /** Returns one path for all symbolic and hard links to `file`: the first that was requested. */
  getCanonicalPath(file: string): string {
    let name = isInstalled(file) ? file : this.canonicalNames.get(file);
    if (name !== undefined) return name;
    const stats = tryStat(file);
    const identity = stats?.isFile() && stats.nlink > 1 ? [stats.dev, stats.ino].join() : resolveRealPath(file);
    name = this.namesByIdentity.get(identity) ?? file;

    this.namesByIdentity.set(identity, name);
    this.canonicalNames.set(file, name);
    return name;
  }

  read(file: string): FileContents | undefined {
    if (this.originals.has(file)) return this.originals.get(file);
    const pendingPath = this.findPendingPath(file);
    if (pendingPath !== undefined) return this.pendingFiles.get(pendingPath);
    const stats = tryStat(file);
    let original: FileContents | undefined;
    try {
      const bytes = stats?.isFile() ? fs.readFileSync(file) : undefined;
      original = bytes && stats && { bytes, mode: stats.mode & 0o7777, ...decodeText(bytes) };
    } catch (error) {
      throw new CommandError(`Cannot read ${this.getDisplayPath(file)}: ${(error as Error).message}`);
    }
    // Installed files are never written, so their bytes need not be kept.
    if (!isInstalled(file)) this.originals.set(file, original);
    return original;
  }

  get filesRead(): ReadonlyMap<string, FileContents | undefined> {
    return this.originals;
  }

  /**
   * The directories of the tsconfig and its references, and the other directories of their packages that they include.
   */
  get directories(): readonly string[] {
    if (this.selection) return [this.selection.root];
    if (this.ownDirectories) return this.ownDirectories;
    const directories = new Set<string>();
    const tsconfigs = new Set([this.tsconfig]);
    for (const file of tsconfigs) {
      const parsed = ts.getParsedCommandLineOfConfigFile(file, undefined, {
        ...ts.sys,
        onUnRecoverableConfigFileDiagnostic: () => undefined,
      });
      const root = findPackageRoot(file);
      directories.add(resolveRealPath(getDirectory(file)));
      const outer = (parsed?.fileNames ?? []).filter(
        (source) => !isInside(getDirectory(file), source) && isInside(root, source),
      );
      for (const source of outer) directories.add(getDirectory(source));
      for (const reference of parsed?.projectReferences ?? []) tsconfigs.add(ts.resolveProjectReferencePath(reference));
    }
    return (this.ownDirectories = [...directories]);
  }

  /**
   * Allows writes to `files` under `root`. Migrating scripts also edits the tsconfigs, sources and HTML pages that
   * share their global scope, anywhere in the repository.
   */
  allowWrites(files: Iterable<string>, root: string, { ofAnyKind = false } = {}): void {
    for (const real of [...files].map(resolveRealPath)) {
      const isPlain = !/\/(node_modules|\.git)\//.test(real.slice(root.length));
      if (
        isInside(root, real) &&
        isPlain &&
        (ofAnyKind ||
          /\.(tsx?|html?)$|\b(tsconfig\b[^/]*|package)\.json$|\/(\.gitignore|rollup\b[^/]*\.mjs)$/.test(real))
      )
        this.allowedFiles.add(real);
    }
  }

  canWrite(file: string): boolean {
    const real = resolveRealPath(file);
    if (this.allowedFiles.has(real)) return true;
    return (
      this.directories.some(
        (directory) => isInside(directory, real) && !/\/(node_modules|\.git)\//.test(real.slice(directory.length)),
      ) && !isInstalled(file)
    );
  }

  /** Returns `file` relative to `cwd`, for display in messages. */
  getDisplayPath(file: string): string {
    return withSlashes(path.relative(this.cwd, file));
  }
}

/** Returns the directory of the nearest package.json, or else the directory of `file`. */
export function findPackageRoot(file: string): string {
  return (
    [...getAncestorDirectories(file)].find((directory) => tryStat(resolvePath(directory, "package.json"))?.isFile()) ??
    getDirectory(file)
  );
}
