import type ts from "typescript";
import { getCompiler } from "../../../compiler/compiler.ts";
import { resolvePath, getDirectory } from "../../../file-system/paths.ts";
import { type ArgumentSyntax, findFlag, parseArguments } from "../../../project/commands/arguments.ts";
import type { ParsedArguments } from "../../../project/commands/arguments.ts";
import type { Invocation } from "../../../project/commands/invocations.ts";
import type { ToolDeclaration } from "../../declaration.ts";
import type { BuildOrigin, BuildPlan } from "./build-plan.ts";
import { evaluateStrings, findOption, hasUnknownSpread, readOption, resolveVariable } from "./static-values.ts";

/** One build of a tool whose flags override the options of its config, as those of tsup and tsdown do. */
export interface ConfiguredBuild {
  readonly origin: BuildOrigin;
  readonly invocation: Invocation | undefined;
  readonly args: ParsedArguments;
  /** The options in its config, if it has one. */
  readonly options: ts.ObjectLiteralExpression | undefined;
  /** `options` are in a file of code, not in JSON. */
  readonly hasCodeConfig: boolean;
  readonly entries: readonly string[];
  /** Empty for the tool's default. */
  readonly formats: readonly string[];
  readonly outputDirectory: string;
  /** Returns the value of the flag or option `key`, which is given in camel case. */
  readonly getOption: (key: string) => string | undefined;
}

/** Returns the option objects that `node` evaluates to. An item is undefined where they cannot be read. */
function findOptionObjects(node: ts.Node): (ts.ObjectLiteralExpression | undefined)[] {
  const api = getCompiler();
  const value = resolveVariable(node);
  if (api.isObjectLiteralExpression(value)) return [value];
  if (api.isArrayLiteralExpression(value)) return value.elements.flatMap(findOptionObjects);
  if (api.isConditionalExpression(value)) return [value.whenTrue, value.whenFalse].flatMap(findOptionObjects);
  if (api.isCallExpression(value) && value.expression.getText() === "defineConfig") {
    return value.arguments.flatMap(findOptionObjects);
  }
  if (api.isArrowFunction(value) || api.isFunctionExpression(value)) return findOptionObjects(value.body);
  const returned = api.isBlock(value) ? value.statements.find(api.isReturnStatement)?.expression : undefined;
  return returned ? findOptionObjects(returned) : [undefined];
}

function findConfigValue(plan: BuildPlan, tool: ToolDeclaration, file: string): ts.Node | undefined {
  const { nodes, objects } = plan.openFile(file);
  if (file === plan.manifest.file) return findOption(objects[0], tool.manifestKey ?? "");
  if (file.endsWith(".json")) return nodes.find(getCompiler().isExpressionStatement)?.expression;
  const assignment = nodes
    .filter(getCompiler().isBinaryExpression)
    .find(({ left }) => left.getText() === "module.exports");
  const namedExport = nodes
    .filter(getCompiler().isVariableDeclaration)
    .find(({ name }) => name.getText() === tool.name);
  return nodes.find(getCompiler().isExportAssignment)?.expression ?? assignment?.right ?? namedExport?.initializer;
}

/** Whether `options` spreads an unknown value other than a parameter, which holds the flags. */
function hasInheritedUnknownOptions(options: ts.ObjectLiteralExpression): boolean {
  const parameters = getCompiler().findAncestor(options, getCompiler().isFunctionLike)?.parameters ?? [];
  const spreads = options.properties.filter(getCompiler().isSpreadAssignment);
  const isParameter = ({ expression }: ts.SpreadAssignment): boolean =>
    parameters.some(({ name }) => name.getText() === expression.getText());
  return hasUnknownSpread(options) && !spreads.every(isParameter);
}

/** Returns a build for each combination of an invocation and an option object of the config that it loads. */
export function findConfiguredBuilds(
  plan: BuildPlan,
  tool: ToolDeclaration,
  syntax: ArgumentSyntax,
): ConfiguredBuild[] {
  const { directory } = plan.context;
  const defaultConfig = plan.context.findConfigFiles(tool).find((file) => getDirectory(file) === directory);
  const invocations = plan.invocations.length > 0 || !defaultConfig ? plan.invocations : [undefined];
  return invocations.flatMap((invocation) => {
    const cwd = invocation?.cwd ?? directory;
    const args = parseArguments(invocation?.args ?? [], syntax);
    const configFlag = findFlag(args, "-c", "--config")?.value?.value;
    const configFile = configFlag === undefined ? defaultConfig : resolvePath(cwd, configFlag);
    const hasConfig = configFile !== undefined && !findFlag(args, "--no-config");
    const config = hasConfig ? findConfigValue(plan, tool, configFile) : undefined;
    const getFlagValues = (...names: string[]): string[] =>
      args.flags.flatMap(({ name, value }) => (value && names.includes(name.split(".")[0] ?? "") ? value.value : []));

    return (config ? findOptionObjects(config) : [undefined]).flatMap((options): ConfiguredBuild[] => {
      const origin = invocation ?? options ?? config;
      if (!origin) return [];
      if (hasConfig && (!options || hasInheritedUnknownOptions(options))) {
        plan.blockUnreadableBuild(options ?? config ?? origin);
        return [];
      }
      function getOption(key: string): string | undefined {
        const flagName = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
        if (findFlag(args, `--no-${flagName}`)) return "false";
        const flag = findFlag(args, `--${flagName}`, `--${key}`);
        return flag ? (flag.value?.value ?? "true") : readOption(options, key);
      }
      const entryArguments = [...args.positionals.map(({ value }) => value), ...getFlagValues("--entry")];
      const entryOption = findOption(options, "entry") ?? findOption(options, "entryPoints");
      const formatArguments = getFlagValues("-f", "--format").flatMap((value) => value.split(","));
      return [
        {
          origin,
          invocation,
          args,
          options,
          hasCodeConfig: hasConfig && !configFile.endsWith(".json"),
          entries: plan.resolveEntries(entryArguments.length > 0 ? entryArguments : evaluateStrings(entryOption), cwd),
          formats: formatArguments.length > 0 ? formatArguments : evaluateStrings(findOption(options, "format")),
          outputDirectory: resolvePath(cwd, getFlagValues("-d").at(-1) ?? getOption("outDir") ?? "dist"),
          getOption,
        },
      ];
    });
  });
}

/** Returns the options of `build` in a config of code. Creates that config from the JSON options if there is none. */
export function ensureCodeConfig(
  plan: BuildPlan,
  tool: ToolDeclaration,
  build: ConfiguredBuild,
): ts.ObjectLiteralExpression | undefined {
  if (build.hasCodeConfig) return build.options;
  const jsonFile = build.options?.getSourceFile().fileName;
  const isList = build.options !== undefined && getCompiler().isArrayLiteralExpression(build.options.parent);
  if (isList || findFlag(build.args, "-c", "--config", "--no-config")) return undefined;
  const manifestKey = tool.manifestKey ?? "";
  if (jsonFile !== undefined && jsonFile !== plan.manifest.file) return undefined;
  if (jsonFile !== undefined) plan.removedManifestKeys.add(manifestKey);
  const options = { ...(plan.readField(manifestKey) as object | undefined) };
  const text = `export default ${JSON.stringify(options, undefined, 2)};\n`;
  return plan.openFile(`${plan.context.directory}/${tool.name}.config.mjs`, text).objects[0];
}

/** Returns whether a tool that leaves `dependencies` and `peerDependencies` external bundles `specifier`. */
export function isDevelopmentDependency(plan: BuildPlan, specifier: string): boolean {
  const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
  const isListedInField = (field: string): boolean => plan.manifest.get([field, name]) !== undefined;
  return isListedInField("devDependencies") && !isListedInField("dependencies") && !isListedInField("peerDependencies");
}

/** Whether a callback in the options receives the package's `type`, so that its result may change with it. */
export function usesPackageType({ options }: ConfiguredBuild): boolean {
  const callback = findOption(options, "outExtension") ?? findOption(options, "outExtensions");
  return callback?.getText().includes("pkgType") ?? false;
}
