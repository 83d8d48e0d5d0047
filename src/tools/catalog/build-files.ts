/** A JavaScript or TypeScript file that drives a build, and may run the compiler. */
export interface BuildProgram {
  readonly toolName: string;
  /** Matches its path from the repository's root. */
  readonly path: RegExp;
  /** The tool runs it in its own directory, rather than in that of its package. */
  readonly runsInOwnDirectory?: boolean;
  /** The config keys of compiler plugins that are loaded without being imported. */
  readonly implicitPluginKeys?: readonly string[];
  /** The tool loads the files that the program lists as classic scripts. */
  readonly loadsScripts?: boolean;
}

const BUILD_PROGRAMS: readonly BuildProgram[] = [
  {
    toolName: "Grunt",
    path: /\/gruntfile[^/]*\.[cm]?[jt]s$/i,
    runsInOwnDirectory: true,
    implicitPluginKeys: ["ts", "typescript"],
  },
  { toolName: "gulp", path: /\/gulpfile[^/]*\.[cm]?[jt]s$/i, runsInOwnDirectory: true },
  { toolName: "Jake", path: /\/jakefile[^/]*\.[cm]?[jt]s$/i, runsInOwnDirectory: true },
  { toolName: "Karma", path: /\/karma[.\w-]*\.conf[^/]*\.[cm]?[jt]s$/i, runsInOwnDirectory: true, loadsScripts: true },
  { toolName: "webpack", path: /\/webpack\.config[^/]*\.[cm]?[jt]s$/i },
  {
    toolName: "Node",
    path: /\/(makefile|build)[^/]*\.[cm]?[jt]s$|\/(scripts|tools|build|tasks|gulp|grunt)\/[^/]+\.[cm]?js$/i,
  },
];

export function findBuildProgram(file: string): BuildProgram | undefined {
  return BUILD_PROGRAMS.find(({ path }) => path.test(file));
}

/** Matches the packages through which a build program compiles TypeScript. */
export const COMPILER_PLUGIN =
  /^((gulp|grunt|karma)-(typescript|tsc?|tsb)(-preprocessor)?|ts-loader|tsify|typescript)$/;

/** Matches the functions of Node, execa, ShellJS and gulp-shell that take a shell command. */
export const SHELL_FUNCTION = /^(exec|execSync|execAsync|execaCommand(Sync)?|task|run|sh|shell)$/;

/** Matches the files of MSBuild, cmd.exe, PowerShell, Gradle, Jenkins and VS Code, for which there is no parser here. */
export const UNPARSED_BUILD_FILE =
  /\.(\w+proj|targets|props|cmd|bat|ps1|gradle)$|\/(Jenkinsfile|\.vscode\/tasks\.json)$/i;

/** Matches a line of such a file that runs the compiler. */
export const UNPARSED_COMPILER_CALL =
  /^(?!\s*(\/\/|#|rem\b|::|<!--)).*((?<![\w$.-])tsc(\.cmd|\.exe|\.js)?(["'\s]|$)(?!.*-noEmit)|<TypeScriptOut|\.TypeScript\.targets)/i;

/** Programs that neither run nor concatenate the files that they are given. */
export const PASSIVE_BINARIES = [
  "rm",
  "rimraf",
  "del",
  "del-cli",
  "shx",
  "echo",
  "git",
  "eslint",
  "prettier",
  "jshint",
  "tslint",
];
