import type ts from "typescript";
import { resolvePath, getDirectory } from "../file-system/paths.ts";
import { findFlag, parseArguments } from "../project/commands/arguments.ts";
import type { ToolDeclaration } from "./declaration.ts";
import { type BuildOrigin, type BuildPlan, defineBundlerMigration } from "./support/bundlers/build-plan.ts";
import { createScopePlugin, canHaveJsExtension } from "./support/bundlers/package-scope.ts";
import {
  evaluateString,
  evaluateStrings,
  findOption,
  isSpreadElsewhere,
  readOption,
  WILDCARD,
} from "./support/bundlers/static-values.ts";

export const rollup: ToolDeclaration = {
  name: "Rollup",
  role: "bundler",
  packages: ["rollup"],
  defaultExportFiles: /\/rollup\.(common|base|dev|prod)\w*\.[cm]?[jt]s$/,
  binaries: ["rollup"],
  configFiles: /^rollup[^/]*\.[cm]?[jt]s$/,
};

const VALUE_FLAGS = ["-c", "--config", "-i", "--input", "-o", "--file", "-d", "--dir", "-f", "--format"];
const MODULE_FORMATS = ["es", "esm", "module"];

interface Output {
  readonly format: string;
  /** The absolute path of its entry chunks, which may contain placeholders. */
  readonly file: string;
  readonly directory: string;
}

function readOutput(cwd: string, getOption: (key: string) => string | undefined): Output | undefined {
  const file = getOption("file");
  const directory = getOption("dir");
  const format = getOption("format") ?? "es";
  if (file !== undefined)
    return { format, file: resolvePath(cwd, file), directory: getDirectory(resolvePath(cwd, file)) };
  if (directory === undefined) return undefined;
  const entryName = getOption("entryFileNames") ?? "[name].js";
  return { format, file: resolvePath(cwd, directory, entryName), directory: resolvePath(cwd, directory) };
}

/** Records the build if Node loads it. Returns the directory that needs a package.json. */
function addBuild(plan: BuildPlan, origin: BuildOrigin, output: Output, entries: string[]): string | undefined {
  const { format, file, directory } = output;
  if (format.includes(WILDCARD)) plan.blockUnreadableBuild(origin);
  const entryFields = JSON.stringify([plan.readField("main"), plan.readField("exports")]);
  // Any other UMD output is for browsers.
  const isNodeUmd = format === "umd" && entryFields.includes(`${file.slice(plan.context.directory.length + 1)}"`);
  if (format !== "cjs" && format !== "commonjs" && !isNodeUmd) return undefined;
  // Rollup replaces `import.meta.url` in CommonJS by itself.
  return plan.addBuild(origin, {
    entries: plan.resolveEntries(entries),
    format: "commonjs",
    outputDirectory: directory,
    writesCommonJsToJs: canHaveJsExtension(file),
  });
}

/** Returns whether `file` has an output. */
function planConfig(plan: BuildPlan, file: string): boolean {
  const { nodes, objects } = plan.openFile(file);
  const outputs = new Map<ts.ObjectLiteralExpression, Output>();
  for (const object of objects.filter((each) => findOption(each, "format") && !isSpreadElsewhere(each, nodes))) {
    const output = readOutput(plan.context.directory, (key) => {
      const value = findOption(object, key);
      return value && evaluateString(value, (name) => plan.readField(name));
    });
    if (output) outputs.set(object, output);
    else if (readOption(object, "format") === "cjs") plan.blockUnreadableBuild(object);
  }
  const entries = objects.flatMap((object) => evaluateStrings(findOption(object, "input")));
  for (const [object, output] of outputs) {
    const directory = addBuild(plan, object, output, entries);
    if (directory === undefined) continue;
    // Without a `type`, Node and bundlers go on detecting an ES module in a .js file.
    const hasModuleSibling = outputs
      .values()
      .some(
        (other) =>
          MODULE_FORMATS.includes(other.format) && canHaveJsExtension(other.file) && other.file.startsWith(directory),
      );
    plan.appendToOption(object, "plugins", createScopePlugin(hasModuleSibling ? '"{}"' : undefined));
  }
  return outputs.size > 0;
}

function planBuilds(plan: BuildPlan): void {
  const configFiles = new Set(plan.context.findConfigFiles(rollup));
  const commands = plan.invocations.map((invocation) => {
    const args = parseArguments(invocation.args, { valueFlags: VALUE_FLAGS });
    const getOption = (key: string): string | undefined =>
      findFlag(args, `--${key}`, { file: "-o", dir: "-d", format: "-f", input: "-i", config: "-c" }[key] ?? "")?.value
        ?.value;
    const configFile = resolvePath(invocation.cwd, getOption("config") ?? "");
    if (plan.context.files.includes(configFile)) configFiles.add(configFile);
    return { invocation, args, getOption };
  });
  const hasConfiguredOutput = [...configFiles].map((file) => planConfig(plan, file)).includes(true);
  for (const { invocation, args, getOption } of commands) {
    const output = readOutput(invocation.cwd, getOption);
    const hasConfig = findFlag(args, "-c", "--config") !== undefined;
    if (hasConfig && (output ? getOption("format") === undefined : !hasConfiguredOutput)) {
      plan.blockUnreadableBuild(invocation);
    } else if (output) {
      const directory = addBuild(plan, invocation, output, [
        getOption("input") ?? args.positionals[0]?.value ?? WILDCARD,
      ]);
      if (directory !== undefined) plan.prependScopeCommand(invocation, directory);
    }
  }
}

export const rollupMigration = /* @__PURE__ */ defineBundlerMigration(rollup, planBuilds);
