import { resolvePath } from "../../file-system/paths.ts";
import { type ArgumentSyntax, findFlag, parseArguments } from "./arguments.ts";
import type { CommandWrapper, WrappedCommands, WrapperContext } from "./invocations.ts";
import type { Word } from "./words.ts";

const DIRECTORY_FLAGS = ["--prefix", "--cwd", "--dir", "-C"];
const SELECTION_FLAGS = ["--workspace", "--filter", "-F"];
const ALL_PACKAGES_FLAGS = ["--workspaces", "-ws", "--recursive", "-r"];
const RUN_COMMANDS = ["run", "run-script"];
const EXEC_COMMANDS = ["exec", "x", "dlx"];
const NPM_SCRIPT_ALIASES = new Map(Object.entries({ start: "start", stop: "stop", test: "test", t: "test" }));

/** The subcommands of Yarn and pnpm that are neither a script nor a package's binary. */
const OWN_COMMANDS = `add audit bin cache ci config dedupe deploy fetch i info init install link list outdated pack
  prune publish rebuild remove set unlink up update upgrade version why`.split(/\s+/);

const unwrapPackageRunner: CommandWrapper = (args) => {
  const parsed = parseArguments(args, { valueFlags: ["-p", "--package", "-c", "--call"], stopsAtPositional: true });
  const command = findFlag(parsed, "-c", "--call")?.value;
  if (command) return { strings: [command] };
  return { words: parsed.positionals, isPackageRunner: !findFlag(parsed, "-p", "--package") };
};

function unwrapNpm(args: readonly Word[], context: WrapperContext): WrappedCommands | undefined {
  // npm reads its own flags anywhere before `--`.
  const parsed = parseArguments(args, { valueFlags: [...DIRECTORY_FLAGS, ...SELECTION_FLAGS, "-w", "--package"] });
  const [subcommand, ...rest] = parsed.positionals;
  const cwd = resolvePath(context.cwd, findFlag(parsed, ...DIRECTORY_FLAGS)?.value?.value ?? "");
  const selectsPackages = findFlag(parsed, ...SELECTION_FLAGS, ...ALL_PACKAGES_FLAGS, "-w") !== undefined;
  if (!subcommand) return undefined;
  if (EXEC_COMMANDS.includes(subcommand.value)) return { words: rest, isPackageRunner: !selectsPackages };
  const pattern = RUN_COMMANDS.includes(subcommand.value)
    ? rest.shift()?.value
    : NPM_SCRIPT_ALIASES.get(subcommand.value);
  if (pattern === undefined) return undefined;
  return { scriptCalls: [{ pattern, directory: selectsPackages ? undefined : cwd, args: rest }] };
}

const YARN_SYNTAX: ArgumentSyntax = { valueFlags: [...DIRECTORY_FLAGS, ...SELECTION_FLAGS], stopsAtPositional: true };

/** In Yarn and pnpm, `run` is optional, and a name that is no script is a binary. */
function unwrapYarn(args: readonly Word[], context: WrapperContext): WrappedCommands | undefined {
  let parsed = parseArguments(args, YARN_SYNTAX);
  const flags = [...parsed.flags];
  const skipped: string[] = [];
  const prefixes = [...RUN_COMMANDS, ...EXEC_COMMANDS, "workspace", "workspaces", "foreach"];
  for (let [first] = parsed.positionals; first && prefixes.includes(first.value); [first] = parsed.positionals) {
    skipped.push(first.value);
    parsed = parseArguments(parsed.positionals.slice(first.value === "workspace" ? 2 : 1), YARN_SYNTAX);
    flags.push(...parsed.flags);
  }
  const [name, ...rest] = parsed.positionals;
  if (!name || (skipped.length === 0 && OWN_COMMANDS.includes(name.value))) return undefined;

  const cwd = resolvePath(context.cwd, findFlag({ ...parsed, flags }, ...DIRECTORY_FLAGS)?.value?.value ?? "");
  const selectsPackages =
    skipped.some((word) => word.startsWith("workspace")) ||
    findFlag({ ...parsed, flags }, ...SELECTION_FLAGS, ...ALL_PACKAGES_FLAGS) !== undefined;
  const isOwnPackage = !selectsPackages && cwd === context.cwd;
  const isExec = skipped.some((word) => EXEC_COMMANDS.includes(word));
  if (isExec || (isOwnPackage && !context.scriptNames.includes(name.value))) {
    return { words: parsed.positionals, cwd, isPackageRunner: isOwnPackage };
  }
  const scriptArgs = rest[0]?.value === "--" ? rest.slice(1) : rest;
  return { scriptCalls: [{ pattern: name.value, directory: selectsPackages ? undefined : cwd, args: scriptArgs }] };
}

/** The commands of package managers, by binary. */
export const PACKAGE_MANAGER_WRAPPERS: Readonly<Record<string, CommandWrapper>> = {
  npx: unwrapPackageRunner,
  pnpx: unwrapPackageRunner,
  bunx: unwrapPackageRunner,
  npm: unwrapNpm,
  pnpm: unwrapYarn,
  yarn: unwrapYarn,
};
