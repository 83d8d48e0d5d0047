import path from "node:path";
import { isStackOverflow } from "../../../compiler/stack-overflow.ts";
import ts from "../../../compiler/typescript.cjs";
import { isDeclarationFile, isInstalled } from "../../../file-system/paths.ts";
import { findSourceOfOutput, resolveUnbuiltPackageSource } from "../../../project/resolution/outputs.ts";
import { resolveSiblingSource } from "../../../project/resolution/source-condition.ts";
import { createNestingError } from "./nesting.ts";
import { tryStat, type Workspace } from "./workspace.ts";

/** The view of the files from which a program is created. */
export interface ProgramFiles {
  readonly workspace: Workspace;
  readonly changes: ReadonlyMap<string, { readonly text: string; readonly isRemoved?: boolean }>;
  readonly host: Pick<ts.CompilerHost, "fileExists" | "readFile">;
  getText(file: string): string | undefined;
  readConfig(tsconfig: string, options: { isTolerant: boolean }): ts.ParsedCommandLine;
}

export interface ProgramRequest {
  readonly tsconfig: string;
  readonly config: ts.ParsedCommandLine;
  readonly rootNames: readonly string[];
  /** Whether imports of build output resolve to its sources. */
  readonly readsSources: boolean;
}

/** The first and the latest version of each file, by path and then by the settings that affect parsing. */
type ParsedFiles = Map<string, Map<string, ts.SourceFile[]>>;

type ParseOptions = ts.ScriptTarget | ts.CreateSourceFileOptions;

function parseSource({ workspace }: ProgramFiles, file: string, text: string, options: ParseOptions): ts.SourceFile {
  try {
    return ts.createSourceFile(file, text, options, !isInstalled(file));
  } catch (error) {
    throw isStackOverflow(error) ? createNestingError(workspace.getDisplayPath(file)) : error;
  }
}

/** Creates the programs of all snapshots, so that each text is parsed and bound once. */
export class ProgramCache {
  private readonly parsedFiles: ParsedFiles;
  /** The latest module resolution cache of each tsconfig. */
  private readonly resolutions = new Map<string, { key: string; cache: ts.ModuleResolutionCache }>();

  constructor(parsedFiles: ParsedFiles = new Map()) {
    this.parsedFiles = parsedFiles;
  }

  findSource(file: string, text: string | undefined): ts.SourceFile | undefined {
    return [...(this.parsedFiles.get(file)?.values() ?? [])].flat().find((source) => source.text === text);
  }

  removeSources(isRemoved: (source: ts.SourceFile) => boolean): void {
    for (const versionsBySettings of this.parsedFiles.values()) {
      for (const [key, versions] of versionsBySettings) {
        const retained = versions.filter((source) => !isRemoved(source));
        versionsBySettings.set(key, retained);
      }
    }
  }

  /** Removes everything but the installed ones of a finished package's `files`, which the next package may need too. */
  keepInstalledFiles(files: readonly string[]): void {
    const retained = new Set(files.filter(isInstalled));
    for (const file of this.parsedFiles.keys()) if (!retained.has(file)) this.parsedFiles.delete(file);
    this.resolutions.clear();
  }

  private getSource(
    files: ProgramFiles,
    file: string,
    parseOptions: ParseOptions,
    { target, module, moduleDetection, jsx, alwaysStrict, strict }: ts.CompilerOptions,
  ): ts.SourceFile | undefined {
    const format = typeof parseOptions === "object" ? parseOptions.impliedNodeFormat : undefined;
    const settings = isDeclarationFile(file) ? [] : [module, moduleDetection, jsx, alwaysStrict, strict];
    const key = [target, format, ...settings].join();
    const versionsBySettings = this.parsedFiles.getOrInsertComputed(file, () => new Map<string, ts.SourceFile[]>());
    const versions = versionsBySettings.get(key) ?? [];
    if (isInstalled(file) && versions[0]) return versions[0];
    const text = files.getText(file);
    if (text === undefined) return undefined;
    const source = versions.find((version) => version.text === text) ?? parseSource(files, file, text, parseOptions);
    versionsBySettings.set(key, [versions[0] ?? source, source]);
    return source;
  }

  /** Resolutions remain valid while the options and the set of files are unchanged. */
  private getResolutionCache(
    { changes, workspace }: ProgramFiles,
    tsconfig: string,
    options: ts.CompilerOptions,
  ): ts.ModuleResolutionCache {
    const others = [...changes].filter(
      ([file, { isRemoved }]) => isRemoved === true || file.endsWith(".json") || !workspace.read(file),
    );
    const key = JSON.stringify([options, others.map(([file, { text }]) => (file.endsWith(".json") ? text : file))]);
    const known = this.resolutions.get(tsconfig);
    if (known?.key === key) return known.cache;
    const getCanonicalFileName = (file: string): string =>
      ts.sys.useCaseSensitiveFileNames ? file : file.toLowerCase();
    const cache = ts.createModuleResolutionCache(workspace.cwd, getCanonicalFileName, options);
    this.resolutions.set(tsconfig, { key, cache });
    return cache;
  }

  createProgram(files: ProgramFiles, { tsconfig, config, rootNames, readsSources }: ProgramRequest): ts.Program {
    // The project's options must not disable the type check of the result.
    const options = { ...config.options, noCheck: false, skipLibCheck: false };
    const host: ts.CompilerHost & { useSourceOfProjectReferenceRedirect(): boolean } = {
      ...ts.createCompilerHost(options),
      ...files.host,
      useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
      // As in an editor, referenced projects are read from their sources, so they need not be built.
      useSourceOfProjectReferenceRedirect: () => true,
      getParsedCommandLine: (other) => (tryStat(other) ? files.readConfig(other, { isTolerant: true }) : undefined),
      jsDocParsingMode: (ts as Partial<typeof ts>).JSDocParsingMode?.ParseForTypeErrors,
      getSourceFile: (file, parseOptions) => this.getSource(files, file, parseOptions, options),
    };
    const resolutions = this.getResolutionCache(files, tsconfig, options);
    host.getModuleResolutionCache = () => resolutions;
    host.resolveModuleNameLiterals = (literals, file, reference, _, source) =>
      literals.map((literal) => {
        const mode = ts.getModeForUsageLocation(source, literal, reference?.commandLine.options ?? options);
        // The build of a sibling that was planned earlier is outdated or missing.
        const sibling = files.workspace.pendingFiles.size > 0 ? resolveSiblingSource(file, literal.text) : undefined;
        if (sibling) return { resolvedModule: sibling };
        const resolved = ts.resolveModuleName(literal.text, file, options, host, resolutions, reference, mode);
        const target = resolved.resolvedModule?.resolvedFileName;
        const own =
          readsSources &&
          (target === undefined ? resolveUnbuiltPackageSource(file, literal.text) : findSourceOfOutput(target));
        return own ? { resolvedModule: { resolvedFileName: own, extension: path.extname(own) } } : resolved;
      });
    return ts.createProgram({ rootNames, options, projectReferences: config.projectReferences, host });
  }
}
