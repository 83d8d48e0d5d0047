import { spawnSync } from "node:child_process";
import fs from "node:fs";
import type ignore from "ignore";
import { requireLazily } from "../compiler/compiler.ts";
import { Cache } from "../file-system/cache.ts";
import { readDirectoryEntries, isFile, isDirectory, readBytes, readText, getRealPath } from "../file-system/disk.ts";
import { resolvePath, getDirectory, getAncestorDirectories, isInstalled } from "../file-system/paths.ts";

/** The files of a repository, including hidden files and excluding ignored and installed ones. */
export interface FileListing {
  readonly root: string;
  /** Real paths. */
  readonly files: readonly string[];
  /** Set if some files could not be listed. The absence of a file or a reference then proves nothing. */
  readonly whyIncomplete: string | undefined;
}

/** Yarn's replacement for node_modules, which may be committed. */
const YARN_FILE = /\/(\.yarn\/|\.pnp\.[^/]+$)/;
const NEVER_LISTED = /^(node_modules|\.git)$/;

/** Without Git, a stray package.json can make a whole disk the repository root. */
const MAX_WALKED_DIRECTORIES = 50_000;

const hasGit = (directory: string): boolean => isDirectory(`${directory}/.git`) || isFile(`${directory}/.git`);

/**
 * Returns a matcher for the `.gitignore` `lines` in `directory`. A directory path must end in a slash. The matcher
 * returns undefined if no pattern matches.
 */
export function createIgnoreMatcher(
  directory: string,
  lines: string | readonly string[],
): (path: string) => boolean | undefined {
  const patterns = (requireLazily("ignore") as typeof ignore)({ ignorecase: false, allowRelativePaths: true }).add(
    lines,
  );
  return (path) => {
    const { ignored, unignored } = patterns.test(path.slice(directory.length + 1));
    return ignored || (unignored ? false : undefined);
  };
}

/** Escapes a relative path, so that a line of a `.gitignore` matches it literally. */
export function escapeGitignorePath(relativePath: string): string {
  return relativePath.replace(/[\\*?[\]]|^[#!]| $/g, "\\$&");
}

function getGitDirectory(gitRoot: string): string {
  const link = /^gitdir: (.*)/.exec(readText(`${gitRoot}/.git`) ?? "")?.[1];
  return resolvePath(gitRoot, link ?? ".git");
}

class FileLister {
  readonly files = new Set<string>();
  whyIncomplete: string | undefined;
  private walkedCount = 0;

  /** Adds the files in `directory`, using Git if it is a repository root. */
  list(directory: string): this {
    if (!hasGit(directory)) this.walk(directory, () => false);
    else if (!this.listWithGit(directory)) this.walkRepository(directory);
    return this;
  }

  private listWithGit(gitRoot: string): boolean {
    // Disable `core.fsmonitor`, through which the repository's config can run a program.
    const args = ["-c", "core.fsmonitor=false", "ls-files", "-z", "-t", "--cached", "--others", "--exclude-standard"];
    // In a commit hook these variables refer to one repository, which is wrong for its submodules.
    const env = {
      ...process.env,
      LC_ALL: "C",
      GIT_DIR: undefined,
      GIT_INDEX_FILE: undefined,
      GIT_WORK_TREE: undefined,
    };
    const { status, stdout, stderr } = spawnSync("git", args, {
      cwd: gitRoot,
      env,
      encoding: "utf8",
      maxBuffer: Infinity,
    });
    if (status !== 0) return false;
    const unreadable = /could not open directory '(.*)'/.exec(stderr)?.[1];
    if (unreadable !== undefined) this.whyIncomplete = `the directory ${unreadable} cannot be read`;
    const directoryPaths = new Set<string>();
    for (const entry of stdout.split("\0").slice(0, -1)) {
      const file = resolvePath(gitRoot, entry.slice("H ".length));
      if (isInstalled(file)) continue;
      const directory = getDirectory(file);
      const name = file.slice(file.lastIndexOf("/") + 1);
      for (let above = directory; above !== gitRoot && !directoryPaths.has(above); above = getDirectory(above))
        directoryPaths.add(above);
      const { files, directories, links } = readDirectoryEntries(directory);
      if (files.includes(name)) this.files.add(links.includes(name) ? getRealPath(file) : file);
      // Git lists a submodule or a link to a directory as one entry.
      else if (directories.includes(name) && !links.includes(name)) this.list(file);
      else if (entry.startsWith("S")) this.whyIncomplete = "the checkout is sparse";
    }
    this.trackCacheDependencies(gitRoot, directoryPaths);
    // Registers the index as a cache dependency, because `git add --force` changes no other file.
    readBytes(`${getGitDirectory(gitRoot)}/index`);
    return true;
  }

  /**
   * Reads the directories and `.gitignore` files that Git's output depends on, so that a new file invalidates the
   * cache.
   */
  private trackCacheDependencies(directory: string, listed: ReadonlySet<string>): void {
    const { files, directories, links } = readDirectoryEntries(directory);
    if (files.includes(".gitignore")) readText(`${directory}/.gitignore`);
    for (const name of directories.filter((each) => !NEVER_LISTED.test(each) && !links.includes(each))) {
      const inner = `${directory}/${name}`;
      if (listed.has(inner) || readDirectoryEntries(inner).files.length === 0)
        this.trackCacheDependencies(inner, listed);
    }
  }

  /** The fallback if Git is missing or fails. Up to version 3, the index contains each tracked path uncompressed. */
  private walkRepository(gitRoot: string): void {
    const git = getGitDirectory(gitRoot);
    const index = readBytes(`${git}/index`) ?? Buffer.of();
    const isSplit = readDirectoryEntries(git).files.some((name) => name.startsWith("sharedindex."));
    if (isSplit || (index[7] ?? 0) > 3) this.whyIncomplete = "Git is not available to say which files it tracks";
    const isExcluded = createIgnoreMatcher(gitRoot, readText(`${git}/info/exclude`) ?? "");
    const isTracked = (path: string): boolean =>
      index.includes(path.slice(gitRoot.length + 1) + (path.endsWith("/") ? "" : "\0"));
    this.walk(gitRoot, (path) => isExcluded(path) ?? false, isTracked);
  }

  private walk(directory: string, isIgnoredAbove: (path: string) => boolean, isTracked?: typeof isIgnoredAbove): void {
    try {
      // A directory of a `FileOverlay` is not on disk.
      if (fs.existsSync(directory)) fs.accessSync(directory, fs.constants.R_OK | fs.constants.X_OK);
    } catch {
      this.whyIncomplete = `the directory ${directory} cannot be read`;
    }
    if (++this.walkedCount > MAX_WALKED_DIRECTORIES) {
      this.whyIncomplete = `it has over ${String(MAX_WALKED_DIRECTORIES)} directories and Git does not list it`;
      return;
    }
    const { files, directories, links } = readDirectoryEntries(directory);
    const own = files.includes(".gitignore")
      ? createIgnoreMatcher(directory, readText(`${directory}/.gitignore`) ?? "")
      : undefined;
    const isIgnored = (path: string): boolean => own?.(path) ?? isIgnoredAbove(path);
    const isListed = (path: string): boolean => !isIgnored(path) || (isTracked?.(path) ?? false);
    for (const name of files.filter((each) => each !== ".git" && isListed(`${directory}/${each}`)))
      this.files.add(links.includes(name) ? getRealPath(`${directory}/${name}`) : `${directory}/${name}`);
    for (const name of directories.filter((each) => !NEVER_LISTED.test(each) && !links.includes(each))) {
      const inner = `${directory}/${name}`;
      if (!isListed(`${inner}/`)) continue;
      if (hasGit(inner)) this.list(inner);
      else this.walk(inner, isIgnored, isTracked);
    }
  }
}

/** Returns the root of the Git repository that contains `file`, or of its outermost superproject. */
export function findGitRoot(file: string): string | undefined {
  const gitRoot = [...getAncestorDirectories(file)].find(hasGit);
  const outer = gitRoot === undefined ? undefined : [...getAncestorDirectories(gitRoot)].find(hasGit);
  if (gitRoot === undefined || outer === undefined) return gitRoot;
  const paths = [...(readText(`${outer}/.gitmodules`) ?? "").matchAll(/^\s*path\s*=\s*"?(.*?)"?\s*$/gm)];
  return paths.some(([, path = ""]) => resolvePath(outer, path) === gitRoot) ? findGitRoot(gitRoot) : gitRoot;
}

const listings = new Cache<FileListing & { readonly directoryPaths: ReadonlySet<string> }>(5);

function getListing(root: string): ReturnType<typeof listings.get> {
  return listings.get(root, () => {
    const { files, whyIncomplete } = new FileLister().list(root);
    const listed = [...files].filter((file) => !YARN_FILE.test(file));
    return { root, files: listed, whyIncomplete, directoryPaths: new Set(listed.map(getDirectory)) };
  });
}

/** Lists the Git repository that contains `file`, or else the outermost package. */
export function getRepositoryListing(file: string): FileListing {
  const directoryPaths = [...getAncestorDirectories(getRealPath(file))];
  const [packages = [], projects = []] = ["package.json", "tsconfig.json"].map((name) =>
    directoryPaths.filter((directory) => isFile(`${directory}/${name}`)),
  );
  const gitRoot = findGitRoot(getRealPath(file));
  if (gitRoot === undefined) return getListing(packages.at(-1) ?? projects[0] ?? getDirectory(file));
  const listing = getListing(gitRoot);
  const projectRoot = [packages[0], projects[0]].find(
    (directory) => directory !== undefined && directory.length > gitRoot.length,
  );
  // A project that is entirely Git-ignored is listed separately from the repository.
  return projectRoot === undefined || listing.directoryPaths.has(projectRoot) ? listing : getListing(projectRoot);
}
