import type ts from "typescript";
import type { EmbeddedEdit } from "../project/commands/embedded-text.ts";
import type { Invocation } from "../project/commands/invocations.ts";
import type { JsonDocument } from "../project/json-document.ts";
import type { Message } from "../text/messages.ts";
import type { ToolDeclaration } from "./declaration.ts";
import type { ConfigEditor } from "./support/config-editor.ts";

export interface SourceLocation {
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
}

/** The package that is being migrated, with the changes that have been made to it so far. */
export interface ToolContext {
  readonly directory: string;
  /** The package's files that are not ignored, nested packages' or test inputs. */
  readonly files: readonly string[];
  /** The files that its tsconfigs compile. */
  readonly sources: ReadonlySet<string>;
  /** Its package.json had `"type": "module"` before the migration. */
  readonly wasModule: boolean;

  readText(file: string): string | undefined;
  /** The text before the migration. */
  readOriginalText(file: string): string | undefined;
  /** Whether the package depends on the tool, configures it or runs it. */
  usesTool(tool: ToolDeclaration): boolean;
  /** Includes package.json if it has the tool's `manifestKey`. */
  findConfigFiles(tool: ToolDeclaration): string[];
  /** What the package's scripts, workflows, Dockerfiles and shell scripts start. With `tool`, only its binaries. */
  findInvocations(tool?: ToolDeclaration): Invocation[];
  /** Returns the specifier by which Node's `import` finds the JavaScript that `require` finds as `specifier`. */
  getImportSpecifier(specifier: string): string | undefined;
  /** The installed version of a package, or else the lowest that package.json allows. */
  getVersion(packageName: string): string | undefined;
}

export interface ToolMigrationContext extends ToolContext {
  /** The migration has replaced variables of CommonJS by `import.meta` in sources other than tests. */
  readonly needsImportMeta: boolean;

  writeText(file: string, text: string): void;
  /** All `edits` must come from one call of `findInvocations`. Returns the files that changed. */
  editCommands(edits: readonly EmbeddedEdit[]): string[];
  /** Edits a JSON file, and creates it if it is missing. */
  editJson(file: string, edit: (document: JsonDocument) => void): void;
  /** Adds a development dependency, unless the package has it. */
  addDependency(packageName: string): void;
  removeDependency(packageName: string): void;

  reportRepair(file: string, message: Message): void;
  /** `location` refers to the current text. `name` is the construct that blocks. */
  reportBlocker(location: SourceLocation, name: string, message: Message): void;
  reportNote(message: Message): void;
}

/** A build of the package's sources for Node by another tool than the compiler. */
export interface ToolBuild {
  readonly tool: ToolDeclaration;
  readonly location: SourceLocation;
  /** The sources that it starts from. Empty if they are not known. */
  readonly entries: readonly string[];
  /** The format of its output after the migration. */
  readonly format: "commonjs" | "module";
  readonly outputDirectory: string | undefined;
  /** Whether the output contains the module of `specifier`, so that it need not be installed beside the output. */
  readonly bundlesModule: (specifier: string) => boolean;
  /** The directory of its former CommonJS .js files, into which it writes a package.json after the migration. */
  readonly scopeDirectory: string | undefined;
  /** It deletes the JavaScript in `outputDirectory` before it writes. */
  readonly cleansOutputDirectory?: boolean;
  /** The output contains the package's dependencies, and runs without node_modules. */
  readonly bundlesDependencies?: boolean;
  /** It bundles what CommonJS's own `require` loads. No bundler does so for the result of `createRequire`. */
  readonly bundlesRequire?: boolean;
  /** It transpiles with the TypeScript compiler, so the code that ran was the compiler's output. */
  readonly usesCompiler?: boolean;
  /** A default import of CommonJS with `__esModule` gives `exports.default`, where Node gives `exports`. */
  readonly unwrapsDefaultExport?: boolean;
  /** Each source had a `module` of its own, so `require.main === module` held only in an entry. */
  readonly isolatesModuleObjects?: boolean;
  /** It supports no property of `import.meta` but `url`, although it writes an ES module. */
  readonly supportsOnlyImportMetaUrl?: boolean;
}

/** A function that a config calls with the `paths` of a tsconfig. */
export interface PathsConverter {
  readonly isPathsArgument: (node: ts.Node) => boolean;
  /**
   * Edits `call` for targets that are relative to the directory of `tsconfig` instead of to `baseUrl`. Returns false,
   * and edits nothing, if it cannot.
   */
  readonly rebaseCall: (editor: ConfigEditor, call: ts.CallExpression, tsconfig: string, baseUrl: string) => boolean;
}

/** How a migration keeps a tool working. Only the command loads this. */
export interface ToolMigration {
  readonly tool: ToolDeclaration;
  /** Runs before the sources are rewritten. */
  readonly findBuilds?: (context: ToolContext) => ToolBuild[];
  /** Whether the tool goes on running tests as CommonJS. Runs before the sources are rewritten. */
  readonly usesCommonJsForTests?: (context: ToolContext) => boolean;
  /** Whether the tool also compiles the package's tsconfig as CommonJS, which `verbatimModuleSyntax` forbids. */
  readonly hasCommonJsBuild?: (context: ToolContext) => boolean;
  readonly pathsConverter?: PathsConverter;
  /** Runs once, after the sources are rewritten, whether or not the package uses the tool. */
  readonly migrateToNode?: (context: ToolMigrationContext) => void;
  /** Runs after CommonJS files are renamed. `renamed` maps each old path to the new one. */
  readonly updateFilePatterns?: (context: ToolMigrationContext, renamed: ReadonlyMap<string, string>) => void;
}
