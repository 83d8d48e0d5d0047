import path from "node:path";
import { isDeclarationFile, isInside, isInstalled, isTypeScriptFile } from "../../../file-system/paths.ts";
import { findSourceOfOutput } from "../../../project/resolution/outputs.ts";
import { CommandError } from "../../engine/outcome.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import ts from "../../../compiler/typescript.cjs";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import type { Project } from "../../engine/workspace/project.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { isIgnoredBuildOutput } from "./ignored-files.ts";
import { isTestDataTsconfig } from "../../engine/repository/test-tsconfigs.ts";
import { findTestInputs } from "./test-inputs.ts";
import { TOOLS } from "../../../tools/declarations.ts";
import { isTestSuite } from "../../../tools/test-files.ts";

/** Matches directories of test fixtures or third-party code. */
export const FOREIGN_DIRECTORY = /\/(_*fixtures?_*|test-?data|vendor|third[-_]party)\//i;

export interface CompiledSource {
  readonly file: string;
  readonly tree: ts.SourceFile;
  readonly project: Project;
}

/** The files of the package that `"type": "module"` affects, and the tsconfigs that compile its program. */
export class PackageScope {
  readonly snapshot: Snapshot;
  readonly directory: string;
  /** The files of the package, excluding ignored files and nested packages. */
  readonly files: readonly string[];
  readonly tsconfigs = new Set<string>();
  readonly sources = new Map<string, CompiledSource>();
  /** Files that a tsconfig includes and that tests only read. They are not among `sources`. */
  readonly testInputs: readonly string[];

  constructor(snapshot: Snapshot) {
    this.snapshot = snapshot;
    const { workspace } = snapshot;
    const repository = getRepository(workspace);
    this.directory = new PackageEditor(snapshot).directory;
    const listed = new Set([...repository.files, ...snapshot.changes.keys()]);
    this.files = [...listed].filter((file) => this.containsFile(file) && !snapshot.changes.get(file)?.isRemoved);
    const [main] = snapshot.projects.filter(({ tsconfig }) => this.containsFile(tsconfig));
    for (const [file, { source, project }] of snapshot.sources) this.addSource(file, source, project);
    if (!main || this.sources.size === 0)
      throw new CommandError("All sources belong to nested packages. Run the command once in each, with --project.");
    for (const { tsconfig } of snapshot.projects) if (this.containsFile(tsconfig)) this.tsconfigs.add(tsconfig);

    const others = this.files.filter(
      (file) => isTypeScriptFile(file) && !this.sources.has(file) && !this.isForeign(file),
    );
    const unlisted = new Set(others.filter((file) => !isDeclarationFile(file)));
    for (const [tsconfig, onDisk] of repository.tsconfigs) {
      if (this.tsconfigs.has(tsconfig) || !this.containsFile(tsconfig) || /^jsconfig/.test(path.basename(tsconfig)))
        continue;
      if (isTestDataTsconfig(workspace, tsconfig)) continue;
      for (const file of onDisk.fileNames) unlisted.delete(file);
      if (this.isForeign(tsconfig) || TOOLS.some((tool) => tool.generatedTsconfig === path.basename(tsconfig)))
        continue;
      if (!onDisk.fileNames.some((file) => this.sources.has(file) || this.importsSource(file, onDisk.options)))
        continue;
      this.tsconfigs.add(tsconfig);
      if (onDisk.fileNames.every((file) => this.sources.has(file))) continue;
      const project = snapshot.load(tsconfig, snapshot.readConfig(tsconfig, { isTolerant: true }));
      for (const [file, tree] of project.sources) this.addSource(file, tree, project);
    }

    // Tests and scripts are often in no tsconfig. Tool configs have their own loaders, and deeply nested files are
    // data.
    const isStandaloneSource = (file: string): boolean => {
      const name = file.slice(this.directory.length);
      const isCode = name.split("/").length <= 3 || isTestSuite(name.slice(name.lastIndexOf("/")));
      const text = isCode ? (snapshot.getText(file) ?? "") : "";
      // A script with a namespace belongs to some other bundle.
      if (/^(namespace|module) \w/m.test(text) && !/^(import|export)\b/m.test(text)) return false;
      return isCode && !/\.config\.[cm]?ts$|\.tsx$|\/\.[^/]+\//.test(name);
    };
    const standaloneSources = [...unlisted].filter(
      (file) => !this.sources.has(file) && (isStandaloneSource(file) || this.importsSource(file, main.config.options)),
    );
    if (standaloneSources.length > 0) {
      const rootNames = [...main.config.fileNames.filter(isDeclarationFile), ...standaloneSources];
      const project = snapshot.load(main.tsconfig, main.config, rootNames);
      for (const [file, tree] of project.sources) this.addSource(file, tree, project);
    }
    this.testInputs = findTestInputs(this.directory, this.sources);
    for (const file of this.testInputs) this.sources.delete(file);
  }

  containsFile(file: string): boolean {
    if (!isInside(this.directory, file) || isInstalled(file.slice(this.directory.length))) return false;
    const { directory: packageDirectory } = getRepository(this.snapshot.workspace).getPackage(file);
    return !isInside(this.directory, packageDirectory);
  }

  isForeign(file: string): boolean {
    return FOREIGN_DIRECTORY.test(file.slice(this.directory.length));
  }

  private addSource(file: string, tree: ts.SourceFile, project: Project): void {
    if (!this.containsFile(file) || this.sources.has(file) || isIgnoredBuildOutput(this.snapshot.workspace, file))
      return;
    this.sources.set(file, { file, tree, project });
  }

  private importsSource(file: string, options: ts.CompilerOptions): boolean {
    const { host } = this.snapshot;
    const { importedFiles } = ts.preProcessFile(this.snapshot.getText(file) ?? "");
    return importedFiles.some(({ fileName }) => {
      const target = ts.resolveModuleName(fileName, file, options, host).resolvedModule?.resolvedFileName;
      return target !== undefined && this.sources.has(target);
    });
  }

  /** Returns the source that compiles to `built`, or else the one with the same path apart from the extension. */
  findOriginalSource(built: string): string | undefined {
    const stem = built.replace(/\.(d\.)?[cm]?[jt]s$/, "");
    // A bundler's output has the name of its entry.
    const inSrc = stem.replace(/[^/]+(?=\/)/g, (part, at: number) => (at === this.directory.length + 1 ? "src" : part));
    const compiled = [".js", "/index.js"].flatMap((suffix) => findSourceOfOutput(stem + suffix) ?? []);
    const candidates = [stem, inSrc].flatMap((each) => [".ts", ".mts", "/index.ts"].map((suffix) => each + suffix));
    return [...compiled, ...candidates].find((file) => this.sources.has(file));
  }
}
