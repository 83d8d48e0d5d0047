import path from "node:path";
import { findTsconfig } from "../../../project/tsconfig.ts";
import { parseQuickly } from "../../../analysis/summary/summary.ts";
import {
  isDeclarationFile,
  isInside,
  isInstalled,
  isJavaScriptFile,
  isRelative,
  isTypeScriptFile,
} from "../../../file-system/paths.ts";
import type { FileLocation } from "../outcome.ts";
import ts from "../../../compiler/typescript.cjs";
import { getModuleGraph } from "../workspace/graph.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { resolveRealPath } from "../workspace/workspace.ts";
import {
  hasGeneratedHeader,
  isDataInCode,
  isNonLoadingFile,
  isNonLoadingReference,
  isFileProcessingScript,
} from "./file-roles.ts";
import { type PathMatch, PathMatcher } from "./path-matcher.ts";
import type { Repository } from "./repository.ts";
import { hasComputedImport, findPathsInCode, findPathsInText, UNKNOWN, type PathCandidate } from "./path-candidates.ts";
import { getManifestEntryPoints } from "../../../project/entry-points.ts";

/** A reference to a source file that the project's compiler did not resolve. */
export interface SourceReference extends FileLocation {
  /** The imported export names. Undefined if any export may be used. */
  readonly names?: readonly string[] | undefined;
  /** Whether it is a glob or a directory, which would also match a new file. */
  readonly isMultiFile?: boolean | undefined;
}

const LOADS_BY_COMPUTED_PATH =
  /\b(import|require)\s*\((?!\s*(["'])[^"'\n]*\2\s*\))|\bimport\.meta\.glob|\brequire\.context/;

export const getLineAtOffset = (text: string, position: number): number =>
  text.slice(0, Math.max(0, position)).split("\n").length;

/** Finds free names in a template or config. Only the form `Name.member` is treated as a use. */
function findFreeNamesInText(text: string): Map<string, number> {
  const bindings = text.match(
    /\bimport\s[^"'`;]*\bfrom\b|\b(const|let|var|function|class|enum|namespace)\s+(\{[^{}]*\}|[\w$]+)/g,
  );
  const bound = new Set(bindings?.flatMap((binding) => binding.match(/[\w$]+/g) ?? []));
  const uses = [...text.matchAll(/(?<![\w$./\\@-])[a-z_$][\w$]*(?=\.[a-z_$])/gi)].reverse();
  const first = new Map(uses.filter(([name]) => !bound.has(name)).map((use) => [use[0], use.index]));
  return new Map([...first].map(([name, position]) => [name, getLineAtOffset(text, position)]));
}

function tryParseSource(file: string, text: string): ts.SourceFile | undefined {
  if (!isTypeScriptFile(file) && !isJavaScriptFile(file)) return undefined;
  try {
    return parseQuickly(file, text, true);
  } catch {
    // The file is too deeply nested to parse, so the caller scans it as plain text.
    return undefined;
  }
}

/** Indexes the repository's references to the project's sources that import rewriting does not update. */
export class SourceReferenceIndex {
  private readonly repository: Repository;
  private readonly snapshot: Snapshot;
  /** Maps each scanned file of the project's packages to its text. */
  readonly packageFiles = new Map<string, string>();
  private readonly freeNames = new Map<string, ReadonlyMap<string, number>>();
  /** Maps each source to the TypeScript files outside the project that import it and can be edited. */
  readonly editableImporters = new Map<string, string[]>();
  private readonly bySource = new Map<string, SourceReference[]>();

  /** The root directories of the project's packages, excluding packages that contribute only declaration files. */
  private readonly packageRoots: ReadonlySet<string>;
  /**
   * Matches a name of one of those packages as a path segment, a whole string or a flag value, and matches wildcard
   * segments. A plain substring search would match too much prose.
   */
  private readonly packageNamePattern: RegExp;
  readonly matcher: PathMatcher;

  constructor(repository: Repository, snapshot: Snapshot) {
    this.repository = repository;
    this.snapshot = snapshot;
    this.matcher = new PathMatcher(repository, snapshot);
    const modules = [...snapshot.sources.keys()].filter((file) => !isDeclarationFile(file));
    this.packageRoots = new Set(modules.map((file) => repository.getPackage(file).directory));
    const names = [...this.packageRoots]
      .flatMap((packageRoot) => this.matcher.getPackageNames(packageRoot))
      .map((text) => RegExp.escape(text))
      .join("|");
    this.packageNamePattern = new RegExp(
      String.raw`(?<![\w.-])(${names})[/\\]|([/\\{,]|-\w+[ =])(${names})(?![\w.-])|["'\x60](${names})["'\x60]|\.\./[\w-]*[$*]`,
    );
    for (const [file, { source }] of snapshot.sources) this.scan(file, source.text, source);
    for (const file of repository.files) {
      const isSkipped = isNonLoadingFile(file) || snapshot.sources.has(snapshot.workspace.getCanonicalPath(file));
      const text = isSkipped ? undefined : repository.readText(file);
      if (text !== undefined && this.canReferenceProject(file, text)) this.scan(file, text, tryParseSource(file, text));
    }
    for (const directory of this.packageRoots) this.addEntryPoints(directory);
  }

  getReferences(source: string): readonly SourceReference[] {
    return this.bySource.get(source) ?? [];
  }

  /** Returns the first use of `name` in the package at `packageRoot`, in a file that neither declares nor imports it. */
  findFreeUse(name: string, packageRoot: string): FileLocation | undefined {
    for (const [file, text] of this.packageFiles) {
      if (!text.includes(name) || this.repository.getPackage(file).directory !== packageRoot) continue;
      const line = this.freeNames.getOrInsertComputed(file, () => this.findFreeNames(file, text)).get(name);
      if (line !== undefined) return { file, line };
    }
    return undefined;
  }

  private findFreeNames(file: string, text: string): ReadonlyMap<string, number> {
    const isCode = isTypeScriptFile(file) || isJavaScriptFile(file);
    const summary = isCode ? getModuleGraph(this.snapshot).getSummary(file) : undefined;
    return summary?.usages.free ?? findFreeNamesInText(text);
  }

  /** Whether `file` is generated, so that edits to it may be overwritten. */
  isGenerated(file: string): boolean {
    const source = this.snapshot.sources.get(file)?.source;
    return source !== undefined && (hasGeneratedHeader(source) || this.repository.isIgnored(resolveRealPath(file)));
  }

  /**
   * A file of another package can reference the project only by package name, directory or alias. This avoids parsing
   * most files.
   */
  private canReferenceProject(file: string, text: string): boolean {
    const { repository, packageRoots } = this;
    if (
      [repository.root, repository.getPackage(file).directory].some((directory) => packageRoots.has(directory)) ||
      [...packageRoots].some((packageRoot) => isInside(packageRoot, file))
    )
      return true;
    if (this.packageNamePattern.test(text) || LOADS_BY_COMPUTED_PATH.test(text)) return true;
    const { paths = {}, baseUrl } = this.getCompilerOptions(file) as { paths?: object; baseUrl?: string };
    const aliases = Object.keys(paths).map((alias) => alias.replace(/\*.*/, ""));
    return baseUrl !== undefined || [...aliases, "/*/"].some((word) => text.includes(word));
  }

  private add({ sources, isMultiFile }: PathMatch, reference: SourceReference): void {
    for (const source of sources)
      if (source !== reference.file) this.bySource.getOrInsert(source, []).push({ ...reference, isMultiFile });
  }

  /** A file that no tsconfig lists, such as a test, usually runs with the aliases of the nearest tsconfig. */
  private getCompilerOptions(file: string): ts.CompilerOptions {
    return this.snapshot.sources.get(file)?.project.config.options ?? findTsconfig(file).nearby[0]?.options ?? {};
  }

  private resolvesToSource(file: string, { text, isSpecifier, isArgument }: PathCandidate): boolean {
    if (isSpecifier || !isArgument || !/^[\w@~#$][\w@~#$./-]*$/.test(text)) return false;

    // Most arguments are not paths, and resolving them through every `node_modules` is slow.
    if (!this.matcher.mayMatch(text) && !text.startsWith("#") && !this.getCompilerOptions(file).paths?.[text])
      return false;
    return this.snapshot.sources.has(getModuleGraph(this.snapshot).resolve(file, text) ?? "");
  }

  private matchCandidate(file: string, { text, isSpecifier }: PathCandidate, allowsCatchAll: boolean): PathMatch {
    const target = isSpecifier && !isRelative(text) ? getModuleGraph(this.snapshot).resolve(file, text) : undefined;
    if (target === undefined) return this.matcher.match(file, text, { isSpecifier, allowsCatchAll });
    const real = resolveRealPath(target);
    return isInstalled(real) ? { sources: [] } : this.matcher.matchPath(real, { isSpecifier, allowsCatchAll });
  }

  private scan(file: string, text: string, source: ts.SourceFile | undefined): void {
    const { sources, workspace } = this.snapshot;
    const project = sources.get(file)?.project;
    const isGenerated = this.isGenerated(file);
    const computesPaths = source ? hasComputedImport(source) : LOADS_BY_COMPUTED_PATH.test(text);
    if (this.packageRoots.has(this.repository.getPackage(file).directory)) this.packageFiles.set(file, text);
    const paths = source ? findPathsInCode(source) : findPathsInText(text);
    if (source && !project && !computesPaths && isFileProcessingScript(source, paths)) return;
    const isExternalPackage = !this.packageRoots.has(this.repository.getPackage(file).directory);
    const containsPackageName = isExternalPackage && this.packageNamePattern.test(text);
    for (const candidate of paths) {
      // A function that receives `"@/shapes"`, such as a mock or a loader, may resolve it as the compiler does.
      const written = this.resolvesToSource(file, candidate) ? { ...candidate, isSpecifier: true } : candidate;
      const { isSpecifier, literal, names } = written;
      const isWildcardOnly =
        !isSpecifier && !/[\p{L}\p{N}]/u.test(path.posix.normalize(written.text).replace(/\.(\w+|\{[\w,]+\})$/, ""));
      const compiled = source && !isGenerated ? project?.getResolvedFile(source, written.position) : undefined;
      // An emitted declaration file is treated as a reference to its source.
      const isOutput =
        compiled !== undefined &&
        isDeclarationFile(compiled) &&
        !isInstalled(compiled) &&
        !this.repository.files.has(compiled);
      if (
        (isWildcardOnly && !computesPaths) ||
        (source && isDataInCode(file, written, computesPaths)) ||
        (compiled !== undefined && !isOutput)
      )
        continue;
      const allowsCatchAll = computesPaths && /^(\.|\/)/.test(written.text);
      const mayStartAtPackageRoot =
        !literal && (containsPackageName || (isExternalPackage && written.text.startsWith(UNKNOWN)));
      const direct = this.matchCandidate(file, written, allowsCatchAll);
      const match =
        (direct.sources.length === 0 && mayStartAtPackageRoot ? [...this.packageRoots] : [])
          .map((packageRoot) =>
            this.matcher.matchPackageOutput(packageRoot, written.text, { isSpecifier, allowsCatchAll }),
          )
          .find((found) => found.sources.length > 0) ?? direct;
      const [target] = match.sources;
      if (target === undefined || (!project && isNonLoadingReference(file, text, written, match.isMultiFile === true)))
        continue;
      const options =
        literal && !project && isTypeScriptFile(file) ? sources.get(target)?.project.config.options : undefined;
      const resolution =
        options &&
        ts.resolveModuleName(
          written.text,
          file,
          options,
          this.snapshot.host,
          undefined,
          undefined,
          ts.getImpliedNodeFormatForFile(file, undefined, this.snapshot.host, options),
        );
      if (
        workspace.getCanonicalPath(resolution?.resolvedModule?.resolvedFileName ?? file) === target &&
        workspace.canWrite(file)
      ) {
        this.editableImporters.getOrInsert(target, []).push(file);
        continue;
      }

      this.add(match, { file, line: getLineAtOffset(text, written.position), names });
    }
  }

  /**
   * Adds the entry points in package.json. A wildcard exposes every source, and a bundle's name need not match any
   * source.
   */
  private addEntryPoints(directory: string): void {
    const { manifest = {} } = this.repository.packages.get(directory) ?? {};
    const file = `${directory}/package.json`;
    const text = this.repository.readText(file) ?? "";
    const matchOptions = { isSpecifier: true, allowsCatchAll: manifest.private !== true };
    // Without these fields, Node and the compiler resolve the package to its `index` file.
    if (!("main" in manifest) && !("exports" in manifest) && "name" in manifest)
      this.add(this.matcher.matchPath(`${directory}/index`, matchOptions), { file, line: 1 });
    // A binary has no consumers of its exports.
    for (const { target } of getManifestEntryPoints(manifest, directory).filter(({ field }) => field !== "bin")) {
      const { sources } = this.matcher.matchPath(path.posix.join(directory, target.replace("*", "\0")), matchOptions);
      const isBundle =
        sources.length === 0 &&
        /^[^*]*\.[cm]?js$/.test(target) &&
        !this.repository.files.has(path.posix.join(directory, target));
      const fallbackSources = (isBundle ? ["index.js", "main.js"] : []).flatMap(
        (name) => this.matcher.matchPath(`${directory}/${name}`, matchOptions).sources,
      );
      this.add(
        { sources: [...sources, ...fallbackSources] },
        { file, line: getLineAtOffset(text, text.indexOf(target)) },
      );
    }
  }
}
