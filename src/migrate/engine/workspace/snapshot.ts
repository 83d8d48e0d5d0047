import path from "node:path";
import { getCompiler } from "../../../compiler/compiler.ts";
import type { DirectoryEntries } from "../../../file-system/disk.ts";
import { withProjectDefaults } from "../../../compiler/older-compilers.ts";
import { toProjectSyntax } from "../../../compiler/older-syntax.ts";
import { isUnreadable } from "../../../project/tsconfig.ts";
import { readDirectoryEntries } from "../../../file-system/disk.ts";
import { encodeText, type Encoding } from "../../../file-system/encoding.ts";
import { getDirectory, isInside, isInstalled } from "../../../file-system/paths.ts";
import { CommandError } from "../outcome.ts";
import ts from "../../../compiler/typescript.cjs";
import { substituteNewerValues } from "./newer-options.ts";
import { ProgramCache } from "./program-cache.ts";
import { iterateWithProgram, Project } from "./project.ts";
import { type FileContents, resolveRealPath, tryStat, type Workspace } from "./workspace.ts";

export interface NewText {
  readonly text: string;
  /** For a new file, the file that its code was moved from. The new file inherits its encoding and mode. */
  readonly origin?: string;
  /** Overrides the encoding of the original file. */
  readonly encoding?: Encoding;
  /** The file is deleted. Its text is empty. */
  readonly isRemoved?: boolean;
}

export interface FileChange {
  readonly file: string;
  readonly before: FileContents | undefined;
  readonly after: FileContents;
  readonly isRemoved?: boolean;
}

export interface Source {
  readonly source: ts.SourceFile;
  readonly project: Project;
}

/** Reading `source` creates the project's program. */
const createSource = (project: Project, file: string): Source => ({
  project,
  get source() {
    const source = project.sources.get(file);
    if (!source) throw new Error(`${file} is no longer a source of ${project.tsconfig}`);
    return source;
  },
});

const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** An immutable view of the project: in-memory changes over the files on disk. `withChanges` returns a new snapshot. */
export class Snapshot {
  readonly workspace: Workspace;
  readonly changes: ReadonlyMap<string, NewText>;
  private readonly programs: ProgramCache;
  private loaded: Project[] | undefined;
  private created: string[] | undefined;
  private ownSources: Map<string, Source> | undefined;

  constructor(workspace: Workspace, changes: ReadonlyMap<string, NewText> = new Map(), programs = new ProgramCache()) {
    this.workspace = workspace;
    this.changes = changes;
    this.programs = programs;
  }

  withChanges(changes: ReadonlyMap<string, NewText>): Snapshot {
    const merged = new Map(this.changes);
    for (const [file, { text, origin, isRemoved, encoding }] of changes)
      merged.set(this.workspace.getCanonicalPath(file), {
        text: toProjectSyntax(file, text, this.workspace.read(file)?.text),
        isRemoved,
        encoding: encoding ?? this.changes.get(file)?.encoding,
        origin: this.changes.get(file)?.origin ?? (origin && this.getOrigin(origin)),
      });
    return new Snapshot(this.workspace, merged, this.programs);
  }

  /** Returns the snapshot without the changes of the files that `isOmitted` selects. */
  omitChanges(isOmitted: (file: string) => boolean): Snapshot {
    const changes = new Map([...this.changes].filter(([file]) => !isOmitted(file)));
    return new Snapshot(this.workspace, changes, this.programs);
  }

  getText(file: string): string | undefined {
    const change = this.changes.get(this.workspace.getCanonicalPath(file));
    return change?.isRemoved ? undefined : (change ?? this.workspace.read(file))?.text;
  }

  /** Returns the files whose text differs in `other`. */
  getChangedFiles(other: Snapshot): Set<string> {
    const files = [...this.changes.keys(), ...other.changes.keys()];
    return new Set(files.filter((file) => this.getText(file) !== other.getText(file)));
  }

  /** Releases the programs, and the syntax trees that `next` does not use. They are reloaded on demand. */
  releasePrograms(next: Snapshot): void {
    const replaced = new Set([...next.getChangedFiles(this)].map((file) => this.getText(file)));
    this.programs.removeSources(({ fileName, text }) => replaced.has(text) && next.getText(fileName) !== text);
    this.loaded = undefined;
    this.ownSources = undefined;
  }

  /** Returns the syntax tree of `file` in this snapshot, if a program has parsed it already. */
  findParsedSource(file: string): ts.SourceFile | undefined {
    return this.programs.findSource(file, this.getText(file));
  }

  getOrigin(file: string): string {
    return this.changes.get(file)?.origin ?? file;
  }

  /**
   * Whether `file` is a reserved name on Windows, or collides with an existing entry ignoring case and script
   * extension.
   */
  isPathTaken(file: string): boolean {
    if (RESERVED_ON_WINDOWS.test(path.basename(file))) return true;
    const { files, directories } = this.listDirectory(getDirectory(file));
    const getStem = (name: string): string => name.toLowerCase().replace(/(\.d)?\.[cm]?[jt]sx?$/, "");
    return [...files, ...directories].some((name) => getStem(name) === getStem(path.basename(file)));
  }

  private listDirectory(directory: string): DirectoryEntries {
    const onDisk = readDirectoryEntries(directory);
    const files = new Set(onDisk.files);
    const directories = new Set(onDisk.directories);
    this.created ??= [...this.changes.keys()].filter((file) => !tryStat(file)).map(resolveRealPath);
    const real = this.created.length > 0 ? resolveRealPath(directory) : directory;
    for (const file of this.created) {
      const [name = "", ...deeper] = isInside(real, file) ? path.relative(real, file).split(path.sep) : [];
      if (name) (deeper.length > 0 ? directories : files).add(name);
    }
    const isKept = (name: string): boolean => !this.changes.get(`${directory}/${name}`)?.isRemoved;
    return { files: [...files].filter(isKept), directories: [...directories] };
  }

  readonly host = {
    useCaseSensitiveFileNames: ts.sys.useCaseSensitiveFileNames,
    getCurrentDirectory: (): string => this.workspace.cwd,
    fileExists: (file: string): boolean => {
      const change = this.changes.size > 0 ? this.changes.get(this.workspace.getCanonicalPath(file)) : undefined;
      return change ? !change.isRemoved : this.workspace.getPathKind(file) === "file";
    },
    directoryExists: (directory: string): boolean =>
      this.workspace.getPathKind(directory) === "directory" ||
      (!isInstalled(`${directory}/`) && [...this.changes.keys()].some((file) => isInside(directory, file))),
    realpath: (file: string): string => ts.sys.realpath?.(file) ?? file,
    readFile: (file: string): string | undefined => this.getText(file),
    readDirectory: (
      directory: string,
      extensions?: readonly string[],
      excludes?: readonly string[],
      includes?: readonly string[],
      depth?: number,
    ): string[] =>
      getCompiler().matchFiles(
        directory,
        extensions,
        excludes,
        includes,
        ts.sys.useCaseSensitiveFileNames,
        directory,
        depth,
        (inner) => this.listDirectory(inner),
        this.host.realpath,
      ),
  };

  readConfig(tsconfig: string, { isTolerant = false } = {}): ts.ParsedCommandLine {
    const throwConfigError = ({ messageText }: ts.Diagnostic): never => {
      throw new CommandError(
        `Cannot read ${this.workspace.getDisplayPath(tsconfig)}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
      );
    };
    const config = ts.getParsedCommandLineOfConfigFile(tsconfig, undefined, {
      ...this.host,
      onUnRecoverableConfigFileDiagnostic: throwConfigError,
    });
    if (!config) throw new CommandError(`Cannot read ${this.workspace.getDisplayPath(tsconfig)}.`);
    const diagnostic = !isTolerant && ts.getConfigFileParsingDiagnostics(config).find(isUnreadable);
    return diagnostic ? throwConfigError(diagnostic) : withProjectDefaults(substituteNewerValues(config));
  }

  /** Returns the project of `rootNames` with `config`. With `readsSources`, imports of build output resolve to its sources. */
  load(
    tsconfig: string,
    config: ts.ParsedCommandLine,
    rootNames: readonly string[] = config.fileNames,
    readsSources = false,
  ): Project {
    const releaseProgram = (program: ts.Program): void => {
      this.programs.keepInstalledFiles(program.getSourceFiles().map(({ fileName }) => fileName));
    };
    return new Project(tsconfig, config, {
      createProgram: () => this.programs.createProgram(this, { tsconfig, config, rootNames, readsSources }),
      getCanonicalPath: (file) => this.workspace.getCanonicalPath(file),
      releaseProgram: this.workspace.tsconfigs.length > 1 ? releaseProgram : undefined,
    });
  }

  /** The project of the workspace's tsconfig and its transitive references. */
  get projects(): readonly Project[] {
    if (this.loaded) return this.loaded;
    const projects: Project[] = [];
    const tsconfigs = new Set(this.workspace.tsconfigs);
    for (const tsconfig of tsconfigs) {
      const config = this.readConfig(tsconfig);
      for (const reference of config.projectReferences ?? []) tsconfigs.add(ts.resolveProjectReferencePath(reference));
      if (config.fileNames.length > 0) projects.push(this.load(tsconfig, config));
    }
    if (projects.length === 0)
      throw new CommandError(`${this.workspace.getDisplayPath(this.workspace.tsconfig)} includes no files.`);
    return (this.loaded = projects);
  }

  /**
   * The compiled files outside node_modules, each with the project that lists it or, failing that, first imports it.
   */
  get sources(): ReadonlyMap<string, Source> {
    if (this.ownSources) return this.ownSources;
    const sources = new Map<string, Source>();
    for (const project of this.projects) {
      const listed = new Set(project.config.fileNames);
      for (const [file, fileName] of project.fileNames)
        if (!sources.has(file) || (listed.has(file) && fileName === file))
          sources.set(file, createSource(project, file));
    }
    return (this.ownSources = sources);
  }

  /** Yields the sources of each project in turn, while its program is borrowed. A file may be in several projects. */
  *iterateSources(): Generator<readonly [string, Source]> {
    for (const project of iterateWithProgram(this.projects, (each) => each))
      for (const [file, source] of project.sources) yield [file, { source, project }];
  }

  /** Returns the changes as bytes, preserving each file's encoding. */
  getFileChanges(): FileChange[] {
    return [...this.changes]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .flatMap(([file, { text, origin, isRemoved, encoding: newEncoding }]) => {
        const before = this.workspace.read(file);
        if (before?.text === text && (newEncoding ?? before.encoding) === before.encoding) return [];
        const model = before ?? (origin === undefined ? undefined : this.workspace.read(origin));
        const encoding = newEncoding ?? model?.encoding ?? "utf8";
        const isLossy = model && !encodeText(model.text, model.encoding).equals(model.bytes);
        const isForeign =
          encoding === "latin1" && text.match(/\P{ASCII}/gu)?.some((character) => !model?.text.includes(character));
        if (isLossy || isForeign) {
          throw new CommandError(
            `${this.workspace.getDisplayPath(origin ?? file)} cannot be written back in its encoding. Save it as UTF-8 first.`,
          );
        }
        return {
          file: resolveRealPath(file),
          before,
          isRemoved,
          after: {
            text,
            encoding,
            bytes: isRemoved ? Buffer.of() : encodeText(text, encoding),
            mode: model?.mode ?? 0o644,
          },
        };
      });
  }
}
