import { getCompiler } from "../../../compiler/compiler.ts";
import { getExplicitOptions, getOldDefaultTarget } from "../../../compiler/older-compilers.ts";
import ts from "../../../compiler/typescript.cjs";
import { parseManifest } from "../../../file-system/package-json.ts";
import {
  getAncestorDirectories,
  getCommonDirectory,
  getDirectory,
  isDeclarationFile,
  resolvePath,
} from "../../../file-system/paths.ts";
import type { CompilerCall } from "../../../tools/tsc.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { findCompiledFiles } from "./compiled-files.ts";

export type ModuleFormat = "CommonJS" | "ES" | "AMD" | "UMD" | "System";

/** A tsconfig alone, or a call of the compiler with one of its tsconfigs or with file arguments. */
export interface CompilationInput {
  readonly tsconfig: string | undefined;
  readonly call?: CompilerCall;
}

export interface EmittedFiles {
  readonly javaScript: string | undefined;
  readonly declaration: string | undefined;
}

const SOURCE_EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"];

/** Predicts what one run of the compiler writes, without creating a program. */
export class Compilation {
  readonly snapshot: Snapshot;
  readonly tsconfig: string | undefined;
  readonly call: CompilerCall | undefined;
  /** The options of the tsconfig and the flags, with the defaults of `target` and `module`. */
  readonly options: ts.CompilerOptions;
  private readonly config: ts.ParsedCommandLine | undefined;
  private readonly hasOldDefaults: boolean;
  private readonly packageTypes = new Map<string, unknown>();
  private compiledFiles: ReadonlySet<string> | undefined;
  private inferredRoot: string | undefined;

  /** `hasOldDefaults` selects the defaults of a compiler before TypeScript 6, whichever compiler is loaded. */
  constructor(snapshot: Snapshot, { tsconfig, call }: CompilationInput, hasOldDefaults: boolean) {
    this.snapshot = snapshot;
    this.tsconfig = tsconfig;
    this.call = call;
    this.hasOldDefaults = hasOldDefaults;
    this.config = tsconfig === undefined ? undefined : snapshot.readConfig(tsconfig, { isTolerant: true });
    const flags = call && ts.convertCompilerOptionsFromJson(Object.fromEntries(call.flags), call.cwd).options;
    const options = { ...(this.config && getExplicitOptions(this.config.options)), ...flags };
    const target = options.target ?? (hasOldDefaults ? getOldDefaultTarget(options) : ts.ScriptTarget.ESNext);
    const defaultModule = target < ts.ScriptTarget.ES2015 ? ts.ModuleKind.CommonJS : ts.ModuleKind.ES2015;
    this.options = { ...options, target, module: options.module ?? defaultModule };
  }

  get isEs5(): boolean {
    return (this.options.target ?? ts.ScriptTarget.ESNext) < ts.ScriptTarget.ES2015;
  }

  get hasOutputDirectory(): boolean {
    return (this.options.outDir ?? this.options.declarationDir) !== undefined;
  }

  /** The root files and what they import, JSON included, without declaration files and those of other projects. */
  get sources(): ReadonlySet<string> {
    if (this.compiledFiles) return this.compiledFiles;
    const { snapshot, config, call } = this;
    const rootFiles =
      config?.fileNames ??
      (call ? snapshot.host.readDirectory(call.cwd, SOURCE_EXTENSIONS, undefined, call.sourceFiles) : []);
    const referencedFiles = (config?.projectReferences ?? [])
      .map((reference) => ts.resolveProjectReferencePath(reference))
      .filter(snapshot.host.fileExists)
      .flatMap((tsconfig) => snapshot.readConfig(tsconfig, { isTolerant: true }).fileNames);
    const files = findCompiledFiles(snapshot, rootFiles, this.options, new Set(referencedFiles));
    return (this.compiledFiles = new Set(files.filter((file) => !isDeclarationFile(file))));
  }

  /** The effective `rootDir`. Undefined if it is inferred and there are no sources. */
  get rootDirectory(): string | undefined {
    const { tsconfig, options } = this;
    if (options.rootDir !== undefined) return resolvePath(options.rootDir);
    if (tsconfig !== undefined && (!this.hasOldDefaults || options.composite)) return getDirectory(tsconfig);
    if (this.sources.size > 0) this.inferredRoot ??= getCommonDirectory([...this.sources]);
    return this.inferredRoot;
  }

  parseSource(file: string): ts.SourceFile {
    return ts.createSourceFile(file, this.snapshot.getText(file) ?? "", ts.ScriptTarget.Latest, true);
  }

  /** `source` must not be a JSON file. */
  getEmittedFiles(source: string): EmittedFiles {
    const options = {
      ...this.options,
      rootDir: this.rootDirectory,
      // The compiler asserts that this is set, although `rootDir` overrides it.
      configFilePath: this.tsconfig ?? source,
      sourceMap: false,
      declarationMap: false,
    };
    const config = { options, fileNames: [source], errors: [] };
    const outputs = options.noEmit ? [] : getCompiler().getOutputFileNames(config, source, false);
    return {
      javaScript: options.emitDeclarationOnly ? undefined : outputs.find((file) => !isDeclarationFile(file)),
      declaration: outputs.find(isDeclarationFile),
    };
  }

  /** Returns the `type` of the package.json that is nearest to `file`. */
  getPackageType(file: string): unknown {
    return this.packageTypes.getOrInsertComputed(getDirectory(file), () => {
      const texts = [...getAncestorDirectories(file)].map((directory) =>
        this.snapshot.getText(resolvePath(directory, "package.json")),
      );
      return parseManifest(texts.find((text) => text !== undefined) ?? "{}").type;
    });
  }

  /** Returns the format in which `source` is emitted if it is a module. */
  getModuleFormat(source: string): ModuleFormat {
    const kind = this.options.module ?? ts.ModuleKind.CommonJS;
    const name = ts.ModuleKind[kind];
    if (name === "AMD" || name === "UMD" || name === "System") return name;
    if (/\.c[jt]s$/.test(source)) return "CommonJS";
    if (/\.m[jt]s$/.test(source)) return "ES";
    if (name.startsWith("Node")) return this.getPackageType(source) === "module" ? "ES" : "CommonJS";
    return kind < ts.ModuleKind.ES2015 ? "CommonJS" : "ES";
  }
}
