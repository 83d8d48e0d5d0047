import path from "node:path";
import {
  resolvePath,
  getCommonDirectory,
  getDirectory,
  isInside,
  isRelative,
  removeExtension,
} from "../../../file-system/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { resolveRealPath } from "../workspace/workspace.ts";
import type { Repository } from "./repository.ts";
import { UNKNOWN } from "./path-candidates.ts";

const WILDCARD = /[\0*]/;
const SCRIPT_EXTENSION = /(\.d)?\.([cm]?[jt]sx?|\{[\w,]*[jt]s[\w,]*\}|[\0*]+)$/;
/** Matches a bundler or framework alias for the source root, or a prefix that is computed at run time. */
const ALIAS = /^(?:[@~]+|[@~#$]\w+|\0+)\//;
const OUTPUT_DIRECTORY = /^\.?(dist|lib|build|out(put)?|esm?|cjs|js|bin|target|public|types)\b/;

/** The source files that a path matches. */
export interface PathMatch {
  readonly sources: readonly string[];
  /** Whether the path is a glob or a directory. */
  readonly isMultiFile?: boolean;
}

export interface PathMatchOptions {
  /** Whether the path is a module specifier, in which a directory matches only its index file. */
  readonly isSpecifier: boolean;
  /** Whether to match a glob that selects every source, such as those in linter and build configs. */
  readonly allowsCatchAll: boolean;
}

const NONE: PathMatch = { sources: [] };
const getStem = (file: string): string => path.basename(file).replace(/(?<=.)\..*/, "");

/** Resolves a path to source files, including through build output, package names and aliases. */
export class PathMatcher {
  private readonly repository: Repository;
  private readonly snapshot: Snapshot;
  /** The source files, keyed by real path without extension. */
  private readonly sources = new Map<string, string>();
  private readonly bySegment = new Map<string, string[]>();
  private readonly outputs: (readonly [output: string, root: string])[] = [];
  /** Maps each candidate source root to the directory of its package. */
  private readonly roots = new Map<string, string>();
  /** The targets of tsconfig `paths`. A reference to one configures an alias, and does not load its files. */
  private readonly aliasTargets = new Set<string>();
  private readonly dependencies = new Set<string>();
  private readonly packageDirectories = new Map<unknown, string>();

  constructor(repository: Repository, snapshot: Snapshot) {
    this.repository = repository;
    this.snapshot = snapshot;
    const { sources, projects } = snapshot;
    for (const file of sources.keys()) {
      const stem = removeExtension(resolveRealPath(file));
      this.sources.set(stem, file);
      for (const segment of new Set(stem.split("/").map(getStem))) this.bySegment.getOrInsert(segment, []).push(stem);
    }
    for (const { tsconfig, config } of projects) {
      const { rootDir, outDir, declarationDir, paths = {}, pathsBasePath } = config.options;
      const common = getCommonDirectory(config.fileNames);
      const { directory } = repository.getPackage(tsconfig);
      const roots = [
        rootDir ?? common,
        common,
        ...["src", "lib", "source", "."].map((name) => resolvePath(directory, name)),
      ];
      for (const root of roots) this.roots.set(root, directory);
      for (const output of [outDir ?? [], declarationDir ?? []].flat())
        for (const root of [rootDir ?? common, getDirectory(tsconfig)]) this.outputs.push([output, root]);
      // A bundler's config repeats the aliases of the tsconfig.
      for (const target of Object.values(paths).flat())
        this.aliasTargets.add(
          resolvePath(typeof pathsBasePath === "string" ? pathsBasePath : directory, target.replace("*", "")),
        );
    }
    const dependencies: (readonly [directory: string, name: string, range: string])[] = [];
    for (const { directory, manifest } of repository.packages.values()) {
      this.packageDirectories.set(manifest.name, directory);
      for (const [field, value] of Object.entries(manifest))
        if (/dependencies$/i.test(field))
          for (const [name, range] of Object.entries(value ?? {})) dependencies.push([directory, name, String(range)]);
    }
    for (const [directory, name, range] of dependencies) {
      this.dependencies.add(name);
      const [, kind, target = ""] = /^(file|link|portal|workspace|npm):(.+?)(?:@[^/]*)?$/.exec(range) ?? [];
      const linked = kind && (this.packageDirectories.get(target) ?? resolvePath(directory, target));
      if (linked && repository.packages.has(linked) && !this.packageDirectories.has(name))
        this.packageDirectories.set(name, linked);
    }
  }

  /** Returns the directory name, package name and dependency aliases of the package at `packageRoot`. */
  getPackageNames(packageRoot: string): string[] {
    const names = [...this.packageDirectories].flatMap(([name, directory]) =>
      directory === packageRoot && typeof name === "string" ? name : [],
    );
    return [path.basename(packageRoot), ...names];
  }

  /**
   * Matches `text` as build output relative to `packageRoot`, for a file of another package that changes to that
   * directory or stores it in a variable.
   */
  matchPackageOutput(packageRoot: string, text: string, options: PathMatchOptions): PathMatch {
    const rest = text.replace(/^.*[\0*][^/]*\/(?=[^\0*]*$)/, "");
    const isOutput =
      /\.[cm]?js$/.test(rest) &&
      rest
        .split("/")
        .slice(0, -1)
        .some((segment) => OUTPUT_DIRECTORY.test(segment));
    return isOutput && !rest.startsWith("../") ? this.match(`${packageRoot}/_`, rest, options) : NONE;
  }

  private getExportNames(stem: string): ReadonlySet<string> {
    const file = this.sources.get(stem);
    return new Set(
      file === undefined
        ? []
        : this.snapshot.sources
            .get(file)
            ?.project.getOwnExports(file)
            .map(({ name }) => name),
    );
  }

  private containsSourceRoot(directory: string): boolean {
    return [...this.roots.keys()].some((root) => root === directory || isInside(directory, root));
  }

  /** Returns the sources that match the absolute path or glob `pattern`. */
  private matchPattern(pattern: string, { isSpecifier, allowsCatchAll }: PathMatchOptions): PathMatch {
    const stem = pattern.replace(SCRIPT_EXTENSION, "");
    const start = stem.search(WILDCARD);
    if (start < 0) {
      const base = `${getDirectory(stem)}/${getStem(stem)}`;
      // A bundle's name may have a format suffix, and a loader's path may have an export name suffix.
      const isBase =
        stem !== base &&
        (stem !== pattern || this.getExportNames(base).has(stem.slice(base.length + 1).replace(/\..*/, "")));
      const file = [stem, `${stem}/index`, ...(isBase ? [base] : [])].find((each) => this.sources.has(each));
      const isWhole =
        !isSpecifier && stem === pattern && !this.containsSourceRoot(stem) && !this.aliasTargets.has(stem);
      const inside = isWhole ? (this.bySegment.get(getStem(stem)) ?? []).filter((other) => isInside(stem, other)) : [];
      const sources = [...new Set([file ?? [], inside].flat())].flatMap((each) => this.sources.get(each) ?? []);
      return { sources, isMultiFile: inside.length > 0 };
    }
    const directory = stem.slice(0, stem.lastIndexOf("/", start));
    const isBare = stem
      .slice(directory.length)
      .split("/")
      .every((segment) => /^([\0*]*|src|source)$/.test(segment) || OUTPUT_DIRECTORY.test(segment));
    if (isBare && !allowsCatchAll && (this.containsSourceRoot(directory) || this.aliasTargets.has(directory)))
      return NONE;
    const nearby = this.bySegment.get(getStem(directory));
    if (!nearby) return NONE;
    const parts = stem.split(/(\*\*\/?|\*|\0+)/);
    const source = parts.map((part, index) => (index % 2 === 0 ? RegExp.escape(part) : part === "*" ? "[^/]*" : ".*"));
    const matcher = new RegExp(`^${source.join("").replace(/(\.\*)+/g, ".*")}(/index)?$`);
    const sources = [...new Set(nearby.filter((other) => matcher.test(other)))].flatMap(
      (other) => this.sources.get(other) ?? [],
    );
    return { sources, isMultiFile: true };
  }

  private findFirstMatch(patterns: Iterable<string>, options: PathMatchOptions): PathMatch {
    for (const pattern of patterns) {
      const match = this.matchPattern(pattern, options);
      if (match.sources.length > 0) return match;
    }
    return NONE;
  }

  private resolveFromSourceRoots(packageRoot: string, rest: string): string[] {
    return [...this.roots].flatMap(([root, owner]) => (owner === packageRoot ? resolvePath(root, rest) : []));
  }

  /**
   * Yields the source paths that `target` may be built from. A bundler may choose the output directory, so a path such
   * as `dist/esm/a/b.js` is also matched by suffix.
   */
  private *generateSourceCandidates(target: string): Generator<string> {
    yield target;
    for (const [output, root] of this.outputs)
      if (target === output || isInside(output, target)) yield root + target.slice(output.length);
    const { directory } = this.repository.getPackage(target);
    const segments = isInside(directory, target) ? target.slice(directory.length + 1).split("/") : [];
    const isBuilt =
      segments.slice(0, -1).some((segment) => OUTPUT_DIRECTORY.test(segment)) ||
      OUTPUT_DIRECTORY.test(segments[0] ?? "") ||
      /\.[cm]?js$/.test(target);
    const isAmongSources =
      this.roots.has(resolvePath(directory, segments[0] ?? "")) && !OUTPUT_DIRECTORY.test(segments[0] ?? "");
    if (!isBuilt || isAmongSources) return;
    const last = segments.findIndex((segment) => WILDCARD.test(segment));
    for (let start = 0; start <= (last < 0 ? segments.length - 1 : last); start++)
      yield* this.resolveFromSourceRoots(directory, segments.slice(start).join("/"));
  }

  /** Returns the sources at the absolute path `target`, or those that it is built from. */
  matchPath(target: string, options: PathMatchOptions): PathMatch {
    const isOtherFile = this.repository.files.has(target) && !this.sources.has(removeExtension(target));
    return isOtherFile ? NONE : this.findFirstMatch(this.generateSourceCandidates(target), options);
  }

  /** A cheap pre-filter that rejects most paths that cannot match a source. */
  mayMatch(written: string): boolean {
    const name = getStem(written);
    return (
      this.bySegment.has(name) ||
      /^\.*$|[\0*]/.test(name) ||
      OUTPUT_DIRECTORY.test(name) ||
      this.packageDirectories.has(written)
    );
  }

  /** Returns the sources that the path `text` in the file `from` refers to. */
  match(from: string, text: string, options: PathMatchOptions): PathMatch {
    const written = text
      .replace(/^.*node_modules\//, "")
      .replace(/^<\w+>/, UNKNOWN)
      // Converts a regular expression that matches the end of a specifier.
      .replace(/^.*?([\w-]+(?:\/[\w-]+)*)(?:\\*\.\w+)?\$$/, `${UNKNOWN}/$1`)
      .replace(/\{(\.\w+,?)+\}$/, (extensions) => `.${extensions.replaceAll(".", "")}`)
      .replace(/\{[^{}]*\}(?!$)/g, "*")
      .replace(/(?<=.)\/$/, "");
    if (!this.mayMatch(written) || written.includes("//") || !/[\p{L}\p{N}]|^\./u.test(written)) return NONE;
    const packageRoot = this.repository.getPackage(from).directory;
    const [, name, rest = "."] = /^((?:@[^/]+\/)?[^/]+)(?:\/(.+))?$/.exec(written) ?? [];
    const named = name === undefined ? undefined : this.packageDirectories.get(name);
    if (named !== undefined && (options.isSpecifier || rest !== ".")) {
      const match = this.findFirstMatch(
        [...this.generateSourceCandidates(resolvePath(named, rest)), ...this.resolveFromSourceRoots(named, rest)],
        options,
      );
      if (match.sources.length > 0 || options.isSpecifier) return match;
    }
    // In code and templates, `shape.area` is a member access, not a path.
    const isCode = !/^\.|\//.test(written) && !SCRIPT_EXTENSION.test(written) && !/\.(json|ya?ml|toml|tf)$/.test(from);
    if ((isCode && !options.isSpecifier) || text.includes("node_modules/") || this.dependencies.has(name ?? ""))
      return NONE;
    if (ALIAS.test(written)) {
      const inner = written.replace(ALIAS, "");
      const anywhere = /^[\0*./]*$/.test(inner.replace(SCRIPT_EXTENSION, ""))
        ? []
        : [`${packageRoot}/${UNKNOWN}/${inner}`];
      const nearby = [getDirectory(from), packageRoot].flatMap((directory) => [
        ...this.generateSourceCandidates(resolvePath(directory, inner)),
      ]);
      const patterns = [...this.resolveFromSourceRoots(packageRoot, inner), ...nearby, ...anywhere];
      return this.findFirstMatch(patterns, { ...options, allowsCatchAll: false });
    }
    // Tools resolve paths relative to the file, its package or the repository root.
    const isOwn =
      isRelative(written) && (options.isSpecifier || !/[\p{L}\p{N}]/u.test(written.replace(SCRIPT_EXTENSION, "")));
    const bases = new Set(isOwn ? [getDirectory(from)] : [getDirectory(from), packageRoot, this.repository.root]);
    if (WILDCARD.test(written.charAt(0)) && packageRoot !== this.repository.root) bases.delete(this.repository.root);
    // `/users` is usually a URL, not a sibling directory.
    if (/^\/[^.*]*$/.test(written) && getDirectory(from) !== packageRoot) bases.delete(getDirectory(from));
    for (const target of [...bases].map((base) => resolvePath(base, written.replace(/^\//, "")))) {
      const match = this.matchPath(target, options);
      if (match.sources.length > 0 || this.repository.files.has(target)) return match;
    }
    // A config may set another base directory, usually the source root.
    const isRooted = options.isSpecifier
      ? !isOwn && written.includes("/")
      : !isOwn && !this.snapshot.sources.has(from) && !/^[/*]/.test(written);
    return isRooted
      ? this.findFirstMatch(this.resolveFromSourceRoots(packageRoot, written), { ...options, isSpecifier: true })
      : NONE;
  }
}
