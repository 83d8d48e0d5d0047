import type { CommandWrapper, Invocation } from "../project/commands/invocations.ts";

export type ToolRole =
  | "compiler"
  /** Resolves imports by its own rules, and writes the output. */
  | "bundler"
  /** Compiles file by file, in the compiler's place. */
  | "transpiler"
  /** Runs TypeScript sources in Node. */
  | "loader"
  /** Builds and serves an application with a bundler of its own. */
  | "framework"
  /** Runs TypeScript sources in Node's place. */
  | "runtime"
  /** Loads the program, and supplies modules to it. */
  | "host"
  /** Loads some files by name, and does not decide how the program runs. */
  | "task-runner"
  /** Reads sources without running them, and needs nothing of a migration. */
  | "analyzer"
  | "test-runner"
  | "coverage"
  | "watcher"
  | "formatter"
  | "linter";

export interface MockCall {
  /** The callee, such as `jest.mock`. */
  readonly name: string;
  /** The runner moves the call above the file's imports. */
  readonly isHoisted: boolean;
  /** It replaces the module that its first argument names. */
  readonly replacesModule?: boolean;
  /** Matches the names of the outer variables that its factory may use, if the runner restricts them. */
  readonly factoryVariables?: RegExp;
}

/** How a test runner that loads modules itself, instead of Node, differs from Node. */
export interface ModuleRunner {
  /** The object that has its mock API, such as `jest`. */
  readonly apiObject: string;
  /** The methods of `apiObject` whose first argument is a module specifier. */
  readonly specifierMethods: readonly string[];
  /** The subset of `specifierMethods` whose second argument is a factory of the module. */
  readonly factoryMethods: readonly string[];
  /** The methods of `apiObject` that replace a member of their first argument. */
  readonly spyMethods: readonly string[];
  /** A factory returns `module.exports`. Otherwise it returns the namespace of an ES module. */
  readonly factoryReturnsExports: boolean;
  /** It compiles `import` to its own `require`, which has a cache and accepts no URL. */
  readonly implementsRequire: boolean;
  /** The first major version that resolves the `node:` prefix. */
  readonly nodePrefixVersion?: number;
}

/** The command line of a loader's binaries. */
export interface LoaderCommand {
  /** The program that takes its place once Node runs the sources. */
  readonly replacement: string;
  /** Its own flags, which `replacement` does not have. Any other flag is passed on. */
  readonly valueFlags: readonly string[];
  readonly booleanFlags: readonly string[];
  /** The `valueFlags` that name the directory from which the entry point is resolved. */
  readonly directoryFlags?: readonly string[];
  /** The `valueFlags` that name more paths to watch. */
  readonly watchPathFlags?: readonly string[];
  readonly watchSubcommand?: string;
  readonly alwaysWatches?: boolean;
}

export interface LoaderDeclaration {
  readonly command?: LoaderCommand;
  /** It also compiles ES modules, so it goes on working under `"type": "module"`. */
  readonly compilesModules?: boolean;
  /** Matches the names of the environment variables that configure it. */
  readonly environmentVariables?: RegExp;
  /** The key of tsconfig.json that holds its options. */
  readonly tsconfigKey?: string;
  /** Matches the base names of the files that other tools may load through it without naming it. */
  readonly implicitlyLoadedFiles?: RegExp;
}

/** How a formatter or a linter fixes files. */
export interface FixCommand {
  /** The option that selects one parser for every file. With it, the tool fails on files that are not sources. */
  readonly parserOption?: string;
  /** Beside another formatter, it is given only the files that the path arguments of its scripts match. */
  readonly isLimitedToScriptPaths?: boolean;
  /** Returns the arguments before the paths. `invocations` are those of the tool in the project's scripts. */
  readonly getArguments: (invocations: readonly Invocation[]) => readonly string[];
  /** The flags that select a config. Their values are copied from the project's scripts. */
  readonly configFlags?: readonly string[];
  /** Returns whether the project's scripts check `file`. Without it, the tool's config decides. */
  readonly isChecked?: (file: string, invocations: readonly Invocation[]) => boolean;
}

/** A comment that suppresses the rules of a linter other than ESLint and oxlint. */
export interface RuleComment {
  /** `disable-next` applies to the line of the next token. The other actions apply from the comment on. */
  readonly action: "disable-next" | "disable" | "enable";
  readonly rules: readonly string[];
}

export interface RuleCommentSyntax {
  /** A substring of every such comment. */
  readonly marker: string;
  /** `content` is a comment without its delimiters. */
  readonly parse: (content: string) => RuleComment | undefined;
}

/** What the rules and the command know of a third-party tool. It is data, and loads nothing. */
export interface ToolDeclaration {
  readonly name: string;
  readonly role: ToolRole;
  /** The npm packages that are the tool. */
  readonly packages: readonly string[];
  readonly binaries: readonly string[];
  /** Matches the names of the packages that extend it, and affect no other tool. */
  readonly pluginPackages?: RegExp;
  /** Other tools need it installed, so a dependency on it does not indicate how the program runs. */
  readonly isAuxiliary?: boolean;

  /** For a runtime: the subcommand that bundles. */
  readonly bundleSubcommand?: string;
  /** For a loader: it replaces only the resolver, and Node still decides each module's format. */
  readonly keepsModuleFormat?: boolean;
  /** For a test runner: it resolves the imports of tests by its own rules. */
  readonly resolvesImports?: boolean;
  /** The first major version that is known to resolve `imports` of package.json to TypeScript sources. */
  readonly subpathImportsVersion?: number;
  /** By default, it compiles ES modules to CommonJS. */
  readonly compilesToCommonJs?: boolean;
  /** A test that imports this module is loaded as an ES module. */
  readonly esmTestModule?: string;
  /** It resolves `./a.js` to `a.ts` only if its config matches `configPattern`. */
  readonly extensionMapping?: { readonly configPattern: RegExp; readonly requirement: string };

  /** Matches the files that it loads with its own resolver. This and the next two take paths as `testFiles` does. */
  readonly bundledFiles?: RegExp;
  /** Matches the files whose default export it reads. */
  readonly defaultExportFiles?: RegExp;
  /** Matches the files that it loads before the tests. */
  readonly setupFiles?: RegExp;
  /** The directory in which projects keep the scripts that it starts. */
  readonly scriptDirectory?: string;

  /** Matches a comment, with its delimiters, that applies to the whole file. */
  readonly fileComment?: RegExp;
  /** Matches the content of a comment that exempts the next statement from formatting. */
  readonly ignoreFormatComment?: RegExp;
  readonly ruleComments?: RuleCommentSyntax;
  /** Matches the content of a comment that makes it leave an `import()` to run time. */
  readonly ignoreImportComment?: RegExp;

  /** Matches the base names of its config files. */
  readonly configFiles?: RegExp;
  /** The key of package.json that can hold its config. */
  readonly manifestKey?: string;
  /** Matches the paths of the files that it runs as tests, from the package's directory, with a leading slash. */
  readonly testFiles?: RegExp;
  readonly mockCalls?: readonly MockCall[];
  readonly moduleRunner?: ModuleRunner;
  /** The base name of the tsconfig that its migration writes. That file must not get Node's options. */
  readonly generatedTsconfig?: string;
  /** The modules that it supplies at run time, whatever is installed under their names. */
  readonly suppliedModules?: readonly string[];
  readonly suppliesDefaultExport?: boolean;
  /** Matches the names of the packages that it resolves for the sources of a project that depends on it. */
  readonly resolvedPackages?: RegExp;
  /** Matches the specifiers of the modules that work only in files which it loads. */
  readonly exclusiveSpecifiers?: RegExp;
  /** For a runtime: the base names of the files that mark a directory as its project. */
  readonly markerFiles?: readonly string[];
  /** Matches the names of its plugins that add exports to the modules which they compile. */
  readonly exportTransforms?: RegExp;
  /** Matches the specifiers of the modules that install it as a hook of `require` or `import`. */
  readonly hookModules?: RegExp;
  readonly loader?: LoaderDeclaration;
  /** Its configs can hold flags of Node, or name modules to preload. */
  readonly preloadsModules?: boolean;
  /** Matches the keys of its configs whose values are commands. */
  readonly commandKeys?: RegExp;
  /** For a tool with a parser of its own: the first version that parses `import { type Name }`. */
  readonly inlineTypeModifierVersion?: readonly [major: number, minor: number];
  readonly fix?: FixCommand;
  /** Replaces `fix` for the versions of the tool's first package that are lower than `before`. */
  readonly legacyFix?: { readonly before: string; readonly fix: FixCommand };
  /** For a loader: it transpiles with the TypeScript compiler. */
  readonly usesCompiler?: boolean;
  /** For a tool that starts another command. */
  readonly wrapper?: CommandWrapper;
}
