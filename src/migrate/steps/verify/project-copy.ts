import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { getAncestorDirectories, isInside, resolvePath } from "../../../file-system/paths.ts";
import { getRepositoryListing } from "../../../project/file-listing.ts";
import type { FileChange } from "../../engine/workspace/snapshot.ts";

const DEPENDENCY_DIRECTORY = "node_modules";

/** Yields the files below `directory`, outside installed packages and Git's data. */
function* walkFiles(directory: string): Generator<string> {
  for (const entry of fs.readdirSync(directory, { withFileTypes: true })) {
    if (entry.name === DEPENDENCY_DIRECTORY || entry.name === ".git") continue;
    const file = resolvePath(directory, entry.name);
    if (entry.isDirectory()) yield* walkFiles(file);
    else yield file;
  }
}

/** Deletes everything below `directory` but installed packages and Git's data. Returns whether nothing is left. */
function clearDirectory(directory: string): boolean {
  for (const entry of fs.readdirSync(directory, { withFileTypes: true })) {
    const file = path.join(directory, entry.name);
    if (entry.name === DEPENDENCY_DIRECTORY) fs.rmSync(path.join(file, ".cache"), { recursive: true, force: true });
    else if (entry.name !== ".git" && (!entry.isDirectory() || clearDirectory(file)))
      fs.rmSync(file, { recursive: true });
  }
  return fs.readdirSync(directory).length === 0;
}

/** A temporary copy of a repository, as a fresh checkout with its local settings. Disposing it deletes it. */
export class ProjectCopy implements Disposable {
  readonly originalRoot: string;
  readonly root: string;
  private readonly temporaryDirectory = fs.mkdtempDisposableSync(
    path.join(fs.realpathSync(os.tmpdir()), "ts-modules-"),
  );
  private readonly listedDirectories: ReadonlySet<string>;

  constructor(fileInRepository: string) {
    const { root, files } = getRepositoryListing(fileInRepository);
    this.originalRoot = root;
    this.root = resolvePath(this.temporaryDirectory.path, path.basename(root));
    this.listedDirectories = new Set(files.flatMap((file) => [...getAncestorDirectories(file)]));
    fs.mkdirSync(this.root);
  }

  toCopyPath(originalPath: string): string {
    return resolvePath(this.root, path.relative(this.originalRoot, originalPath));
  }

  toOriginalPath(copyPath: string): string {
    return resolvePath(this.originalRoot, path.relative(this.root, copyPath));
  }

  /** Ignored files such as `.env` are copied. Ignored directories, such as build output, are not. */
  private copyDirectory(directory: string): void {
    fs.mkdirSync(this.toCopyPath(directory), { recursive: true });
    for (const entry of fs.readdirSync(directory, { withFileTypes: true })) {
      const file = resolvePath(directory, entry.name);
      // With an incremental build's state, the compiler would write nothing.
      if (entry.name === DEPENDENCY_DIRECTORY || entry.name === ".git" || file.endsWith(".tsbuildinfo")) continue;
      if (entry.isFile()) fs.copyFileSync(file, this.toCopyPath(file), fs.constants.COPYFILE_FICLONE);
      else if (entry.isSymbolicLink()) this.copyLink(file);
      else if (entry.isDirectory() && (this.listedDirectories.has(file) || `${file}/`.includes("/.yarn/")))
        this.copyDirectory(file);
    }
  }

  /** A link must not lead from the copy into the working tree. */
  private copyLink(link: string): void {
    const target = resolvePath(path.dirname(link), fs.readlinkSync(link));
    const isInRepository = target === this.originalRoot || isInside(this.originalRoot, target);
    fs.symlinkSync(isInRepository ? this.toCopyPath(target) : target, this.toCopyPath(link));
  }

  /** Makes the copy equal to the working tree with `changes`. Installed packages stay, which speeds up an install. */
  reset(changes: readonly FileChange[]): void {
    clearDirectory(this.root);
    this.copyDirectory(this.originalRoot);
    for (const { file, after, isRemoved } of changes.filter(({ file }) => isInside(this.originalRoot, file))) {
      const copy = this.toCopyPath(file);
      fs.rmSync(copy, { force: true });
      fs.mkdirSync(path.dirname(copy), { recursive: true });
      if (!isRemoved) fs.writeFileSync(copy, after.bytes, { mode: after.mode });
    }
  }

  /** Returns a function that lists the files written since this call, as paths of the working tree. */
  watchWrites(): () => Set<string> {
    const getChangeTime = (file: string): bigint => fs.lstatSync(file, { bigint: true }).ctimeNs;
    const changeTimes = new Map(walkFiles(this.root).map((file) => [file, getChangeTime(file)]));
    return () =>
      new Set(
        walkFiles(this.root)
          .filter((file) => changeTimes.get(file) !== getChangeTime(file))
          .map((file) => this.toOriginalPath(file)),
      );
  }

  [Symbol.dispose](): void {
    this.temporaryDirectory.remove();
  }
}
