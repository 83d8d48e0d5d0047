import { isTypeScriptFile } from "../file-system/paths.ts";
import { findFlag, parseArguments, type ParsedArguments } from "../project/commands/arguments.ts";
import type { CommandWrapper } from "../project/commands/invocations.ts";
import { insertWordsAfter, type Word } from "../project/commands/words.ts";
import { defineMessages } from "../text/messages.ts";
import type { ToolDeclaration } from "./declaration.ts";
import type { ToolMigration, ToolMigrationContext } from "./migration.ts";
import { PRELOAD_FLAGS } from "./node.ts";
import { readConfigValue } from "./support/config-values.ts";

const MESSAGES = /* @__PURE__ */ defineMessages("nodemon", {
  execNode: "Added `--exec node` to [[nodemon command]], since its default for TypeScript is ts-node",
});

const VALUE_FLAGS = "-x --exec -w --watch -e --ext -i --ignore -d --delay -s --signal -P --config --cwd";

function parseNodemonArguments(args: readonly Word[]): ParsedArguments {
  return parseArguments(args, { valueFlags: [...VALUE_FLAGS.split(" "), ...PRELOAD_FLAGS] });
}

const unwrapExec: CommandWrapper = (args) => {
  const parsed = parseNodemonArguments(args);
  const command = findFlag(parsed, "-x", "--exec")?.value;
  if (!command) return undefined;
  if (/\s/.test(command.value)) return { strings: [command] };
  // nodemon appends every argument that is not its own.
  const ownFlags = parsed.flags.filter(
    ({ name }) =>
      /^(-[LqIV]|--(legacy-watch|quiet|verbose|no-stdin))$/.test(name) || VALUE_FLAGS.split(" ").includes(name),
  );
  const ownWords = new Set(ownFlags.flatMap(({ words }) => words));
  return { words: [command, ...args.filter((word) => !ownWords.has(word))] };
};

export const nodemon: ToolDeclaration = {
  name: "nodemon",
  role: "watcher",
  packages: ["nodemon"],
  binaries: ["nodemon"],
  configFiles: /^\.?nodemon.*\.json$/,
  manifestKey: "nodemonConfig",
  preloadsModules: true,
  commandKeys: /^(exec|[cm]?ts|start|restart|crash|exit)$/,
  wrapper: unwrapExec,
};

function hasExecOption(context: ToolMigrationContext, file: string): boolean {
  const config = readConfigValue(context, nodemon, file) as { exec?: string; execMap?: { ts?: string } } | undefined;
  return (config?.exec ?? config?.execMap?.ts) !== undefined;
}

/** Without a command of the project's, nodemon runs a `.ts` file with ts-node. */
function setDefaultCommand(context: ToolMigrationContext): void {
  const configFiles = context.findConfigFiles(nodemon).filter((file) => hasExecOption(context, file));
  const edits = context.findInvocations(nodemon).flatMap(({ args, executable, isWrapper }) => {
    const parsed = parseNodemonArguments(args);
    const configName = findFlag(parsed, "--config")?.value?.value.replace(/^\.\//, "");
    const configNames = configName === undefined ? ["nodemon.json", "package.json"] : [configName];
    const hasCommand = isWrapper || configNames.some((name) => configFiles.includes(`${context.directory}/${name}`));
    const runsTypeScript = isTypeScriptFile(parsed.positionals[0]?.value ?? "");
    return runsTypeScript && !hasCommand ? [insertWordsAfter(executable, ["--exec", "node"])] : [];
  });
  for (const file of context.editCommands(edits)) context.reportRepair(file, MESSAGES.execNode());
}

export const nodemonMigration: ToolMigration = { tool: nodemon, migrateToNode: setDefaultCommand };
