// Runs the build of a script migration in this process. The end-to-end tests run it with npm.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { rollup } from "rollup";
import ts from "typescript";

/**
 * Evaluates a generated Rollup config with the in-process compiler. Errors are appended to `errors` as bundles are
 * built.
 */
export function readConfig(directory, file = "rollup.config.mjs") {
  const errors = [];
  function spawnSync(line) {
    for (const command of line.split(" && ")) {
      const [, ...args] = command.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
      // The tests build referenced projects themselves, so `tsc -b` is skipped.
      if (args[0] !== "-b") errors.push(...runTsc(directory, ...args));
    }
    return { status: errors.length > 0 ? 2 : 0 };
  }
  const mockProcess = { cwd: () => directory, env: {} };
  const scope = { spawnSync, fs, path, fileURLToPath, createRequire: () => () => ts, process: mockProcess };
  const body = fs
    .readFileSync(path.resolve(directory, file), "utf8")
    .replace(/^import .*/gm, "")
    .replaceAll("import.meta.url", JSON.stringify(pathToFileURL(path.resolve(directory, file))))
    .replace("export default", "return");
  const bundles = [new Function(...Object.keys(scope), body)(...Object.values(scope))].flat();
  return { bundles, errors, process: mockProcess };
}

/** Makes warnings throw, because a user would see them on every build. */
const throwOnWarnings = (config) => ({
  ...config,
  onwarn: (warning) =>
    config.onwarn(warning, () => {
      throw new Error(warning.message);
    }),
});

export async function generateBundle(config) {
  const bundle = await rollup(throwOnWarnings(config));
  return (await bundle.generate(config.output)).output[0].code;
}

const libraries = new Map();

/** Runs the compiler with `args`, and returns its errors. */
export function runTsc(root, ...args) {
  const { project = "tsconfig.json", ...given } = ts.parseCommandLine(args).options;
  if (given.outDir) given.outDir = path.resolve(root, given.outDir);
  const config = ts.getParsedCommandLineOfConfigFile(path.resolve(root, project), given, ts.sys);
  const options = { ...config.options, skipDefaultLibCheck: true };
  const host = ts.createCompilerHost(options);
  const read = host.getSourceFile;
  host.getSourceFile = (file, ...rest) => {
    if (file.includes("/typescript/lib/") && !libraries.has(file)) libraries.set(file, read(file, ...rest));
    return libraries.get(file) ?? read(file, ...rest);
  };
  const { fileNames: rootNames, projectReferences } = config;
  const program = ts.createProgram({ rootNames, options, projectReferences, host });
  return [...ts.getPreEmitDiagnostics(program), ...program.emit().diagnostics].map(
    ({ file, code, messageText }) =>
      `${path.basename(file?.fileName ?? "")} TS${code} ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
  );
}

/** Runs the `build` command of a migration's outcome. Returns the compiler's errors. */
export async function runBuild(root, build) {
  const [, directory = ".", file] = /^(?:cd (\S+) && )?npx rollup -c(?: (\S+))?$/.exec(build);
  const cwd = process.cwd();
  process.chdir(path.resolve(root, directory));
  try {
    const { bundles, errors, process: mockProcess } = readConfig(process.cwd(), file);
    for (const config of bundles) await (await rollup(throwOnWarnings(config))).write(config.output);
    if (errors.length > 0 !== (mockProcess.exitCode === 1))
      throw new Error("The exit code does not match the compiler errors.");
    return errors;
  } finally {
    process.chdir(cwd);
  }
}
