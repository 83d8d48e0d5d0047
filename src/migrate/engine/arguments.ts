import { parseArgs } from "node:util";
import { MIGRATED_RULES, type MigratedRule, getRulesByActivation } from "./migrated-rules.ts";
import { CommandError } from "./outcome.ts";

const TARGET_NAMES = ["node", "typescript7"] as const;
export type TargetName = (typeof TARGET_NAMES)[number];

export interface Request {
  readonly cwd: string;
  readonly files: readonly string[];
  readonly project: string | undefined;
  readonly to: TargetName | undefined;
  readonly rules: readonly MigratedRule[];
  /** The subset of `rules` that is repaired only where the project enables it. */
  readonly optionalRules: readonly MigratedRule[];
  /** The subset of `rules` that is repaired only under `erasableSyntaxOnly`, even if the lint config enables it. */
  readonly erasableOnlyRules: readonly MigratedRule[];
  readonly entry: string | undefined;
  readonly global: boolean;
  readonly inPlace: boolean;
  readonly write: boolean;
  readonly force: boolean;
  readonly expectErrors: boolean;
  readonly verify: boolean;
  /** The scripts that `verify` runs. If it is empty, it runs the usual ones. */
  readonly verifyScripts: readonly string[];
  /** In seconds, for each command. */
  readonly verifyTimeout: number;
  readonly check: boolean;
  readonly verbose: boolean;
  readonly format: "text" | "json";
  /** The flags, with their values, that a later occurrence of the same flag overrides. */
  readonly overridden: readonly string[];
}

const DEFAULT_VERIFY_TIMEOUT = 600;
/** One day, in seconds. */
const MAX_VERIFY_TIMEOUT = 86_400;

export const HELP = `Usage: ts-modules migrate [files...] [options]

Repairs the findings that need other files changed. Without --write it only prints a diff.

  files                 Repair only findings in these files, directories or globs. All importers are updated.
                        A leading ! excludes the matching files.
  -p, --project <path>  The tsconfig.json, or its directory. Default: the nearest one.
  --to <target>         Make the repairs, and then every other change that the target requires:
                        node         Node runs the sources, with no build
                        typescript7  the project builds with TypeScript 7. Namespaces in modules stay, unless
                                     --rule names their rule or the tsconfig has erasableSyntaxOnly
  --rule <name>         A rule to repair; repeat it for more. Default:
                        ${getRulesByActivation("always").join(", ")};
                        and, where the ESLint config enables them or the tsconfig has erasableSyntaxOnly,
                        ${getRulesByActivation("ifErasable").join(", ")}.
                        Only when named: ${getRulesByActivation("ifNamed").join(", ")}.
  --entry <path>        The module to generate for a project of scripts. Default: index.ts beside the sources.
  --global              Also assign the former globals to globalThis in that module.
  --in-place            For modules: create no file and change no importer.
  --write               Change the files: all of them or none.
  --force               For scripts and --to: make the other changes despite blockers.
  --expect-errors       For --to typescript7: mark each error of the newer compiler with @ts-expect-error.
  --verify              First run the build, typecheck, test and lint scripts in a temporary copy, before and
                        after the change. A regression is a blocker.
  --verify-script <name>  Verify with this script instead; repeat it for more.
  --verify-timeout <s>  The time limit of each script, in seconds. Default: ${String(DEFAULT_VERIFY_TIMEOUT)}.
  --check               Change nothing, and exit with 1 if there is anything to repair.
  --verbose             List every repair in the summary.
  --format <text|json>  Default: text.
  -h, --help            Show this text.
  -v, --version         Show the version.

Exit code 0: no manual work remains. 1: some findings were declined, or --check found work.
2: it could not run.
`;

const OPTIONS = {
  project: { type: "string", short: "p" },
  to: { type: "string" },
  rule: { type: "string", multiple: true },
  entry: { type: "string" },
  global: { type: "boolean" },
  "in-place": { type: "boolean" },
  write: { type: "boolean" },
  force: { type: "boolean" },
  "expect-errors": { type: "boolean" },
  verify: { type: "boolean" },
  "verify-script": { type: "string", multiple: true },
  "verify-timeout": { type: "string" },
  check: { type: "boolean" },
  verbose: { type: "boolean" },
  format: { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

function parseRuleName(argument: string): MigratedRule {
  const rule = MIGRATED_RULES.find((name) => argument === name || argument === `ts-modules/${name}`);
  if (!rule)
    throw new CommandError(
      `There is no migration for the rule "${argument}". Choose from ${MIGRATED_RULES.join(", ")}.`,
    );
  return rule;
}

function parseTimeout(argument: string | undefined): number {
  const seconds = Number(argument ?? DEFAULT_VERIFY_TIMEOUT);
  if (Number.isInteger(seconds) && seconds > 0 && seconds <= MAX_VERIFY_TIMEOUT) return seconds;
  throw new CommandError(
    `--verify-timeout is "${argument ?? ""}", but must be a whole number of seconds from 1 to ${String(MAX_VERIFY_TIMEOUT)}.`,
  );
}

function parseCommandLine(
  args: string[],
): ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true; tokens: true }>> {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true, tokens: true });
  } catch (error) {
    throw new CommandError(`${(error as Error).message.split(/\.\s|\n/)[0] ?? ""}. See ts-modules --help.`);
  }
}

export function readArguments(args: string[], cwd: string): Request | "help" | "version" {
  const { values, positionals, tokens } = parseCommandLine(args);
  const [command, ...files] = positionals;
  if (values.help) return "help";
  if (values.version) return "version";
  if (command !== "migrate") {
    throw new CommandError(
      `${command ? `Unknown command "${command}"` : "No command given"}. Try ts-modules migrate, or ts-modules --help.`,
    );
  }
  const { project, entry, format = "text", global = false, write = false } = values;
  const check = values.check ?? false;
  if (check && write) throw new CommandError("--check and --write are mutually exclusive. Pass one of them.");
  if (format !== "text" && format !== "json")
    throw new CommandError(`Unknown format "${format}". Choose text or json.`);

  const to = TARGET_NAMES.find((name) => name === values.to);
  if (values.to !== to)
    throw new CommandError(`Unknown target "${values.to ?? ""}". Choose ${TARGET_NAMES.join(" or ")}.`);
  if (to === "node" && (files.length > 0 || values["in-place"]))
    throw new CommandError("--to node changes a whole package, so it accepts neither file arguments nor --in-place.");
  const expectErrors = values["expect-errors"] ?? false;
  if (expectErrors && to !== "typescript7") throw new CommandError("--expect-errors requires --to typescript7.");

  const optionalRules = values.rule ? [] : getRulesByActivation("ifErasable");
  const rules = values.rule?.map(parseRuleName) ?? [...getRulesByActivation("always"), ...optionalRules];

  const { "in-place": inPlace = false, verbose = false } = values;
  const overridden = tokens.flatMap((token) =>
    token.kind === "option" &&
    (token.name === "project" || token.name === "entry" || token.name === "to") &&
    token.value !== values[token.name]
      ? `${token.rawName} ${token.value}`
      : [],
  );
  return {
    cwd,
    files,
    project,
    to,
    rules,
    optionalRules,
    erasableOnlyRules: to === "typescript7" && !values.rule ? ["no-namespace-in-module"] : [],
    entry,
    global,
    inPlace,
    write,
    force: values.force ?? false,
    expectErrors,
    verify: values.verify ?? ("verify-script" in values || "verify-timeout" in values),
    verifyScripts: values["verify-script"] ?? [],
    verifyTimeout: parseTimeout(values["verify-timeout"]),
    check,
    verbose,
    format,
    overridden,
  };
}
