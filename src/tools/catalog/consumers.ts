/** A change of a migration that can break a tool. */
export type ProjectChange =
  /** `--to node` rewrites the syntax and the specifiers of the sources. */
  | "sources"
  /** `--to node` turns the compiler's CommonJS output into ES modules. */
  | "outputFormat"
  /** `--to typescript7` replaces options in a tsconfig. */
  | "tsconfig"
  /** `--to typescript7` replaces the package `typescript`. */
  | "compiler";

/** Tools that read a project's files, and whose builds no adapter migrates. */
export interface ConsumerGroup {
  readonly binaries: readonly string[];
  /** The packages through which a build script uses them. */
  readonly packages: readonly string[];
  readonly affectedBy: readonly ProjectChange[];
}

/** An entry takes precedence over the role of a `ToolDeclaration`. */
export const CONSUMER_GROUPS: readonly ConsumerGroup[] = [
  // Transpilers that read no tsconfig.
  {
    binaries: ["babel", "swc", "sucrase"],
    packages: ["@babel/core", "@swc/core", "sucrase", "gulp-babel", "grunt-babel"],
    affectedBy: ["sources"],
  },
  // Its rules for order and style reject what the migration writes.
  { binaries: ["tslint"], packages: ["tslint"], affectedBy: ["sources"] },
  // Bundlers and packagers of the compiler's output.
  {
    binaries: ["browserify", "watchify", "pkg", "nexe", "caxa", "postject", "r.js", "google-closure-compiler"],
    packages: ["browserify", "grunt-browserify", "pkg", "@yao-pkg/pkg", "nexe", "requirejs", "gulp-concat"],
    affectedBy: ["outputFormat"],
  },
  {
    binaries: ["electron-builder", "electron-packager", "javascript-obfuscator", "bytenode", "gen-esm-wrapper"],
    packages: ["electron-builder", "@electron/packager", "javascript-obfuscator", "bytenode"],
    affectedBy: ["outputFormat"],
  },
  // Declarations have no module format, but these tools load the tsconfig with a compiler of their own choice.
  {
    binaries: ["api-extractor", "dts-bundle-generator"],
    packages: ["@microsoft/api-extractor", "dts-bundle-generator"],
    affectedBy: ["tsconfig", "compiler"],
  },
  // They rewrite aliases in the output from `baseUrl` and `paths`. `--to node` leaves them no alias to rewrite.
  {
    binaries: ["tsc-alias", "tscpaths", "resolve-tspaths", "tsconfig-replace-paths"],
    packages: ["tsc-alias"],
    affectedBy: ["tsconfig"],
  },
  // They compile a tsconfig with the project's `typescript`, which stays at version 6 for them.
  {
    binaries: ["nest", "vue-tsc", "tspc", "tshy"],
    packages: ["gulp-typescript", "grunt-ts", "tsify", "load-grunt-tasks"],
    affectedBy: ["sources"],
  },
];

/** They start a JavaScript file of either module format with Node, but choose a loader for a TypeScript file. */
export const PROCESS_MANAGERS: readonly string[] = ["pm2", "pm2-runtime", "forever"];

/** The packages whose adapter also migrates the calls of their API in a build script. */
export const MIGRATED_API_PACKAGES: readonly string[] = ["esbuild"];

/** Matches the modules that start processes. */
export const PROCESS_MODULE = /^((node:)?child_process|execa|cross-spawn|shelljs|tinyexec|nano-spawn|zx(\/globals)?)$/;

/** Matches the functions of those modules that take a shell text. */
export const SHELL_TEXT_FUNCTION = /^(exec(Sync|Async)?|execaCommand(Sync)?|\$)$/;

/** Matches the functions of those modules that take a program and an array of arguments. */
export const ARGUMENT_VECTOR_FUNCTION = /^((execFile|spawn|execa)(Sync|Async)?|x)$/;

/** The function through which a Gruntfile loads a package. */
export const PLUGIN_LOADER_FUNCTION = "loadNpmTasks";

/** They return the nearest package.json above a module, or its directory. */
export const MANIFEST_FINDERS: readonly string[] = [
  ...["pkg-dir", "package-directory", "pkg-up", "package-up", "read-pkg-up", "read-package-up"],
  ...["find-package-json", "find-root", "pkginfo", "@oclif/core"],
];
