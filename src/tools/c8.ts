import { parseArguments } from "../project/commands/arguments.ts";
import type { CommandWrapper } from "../project/commands/invocations.ts";
import type { ToolDeclaration } from "./declaration.ts";

/** c8 took its command line from nyc. These are the flags of both. */
export const COVERAGE_VALUE_FLAGS: readonly string[] = `-c --config -e --extension -i --require -n --include -o
  --report-dir --reports-dir -r --reporter -t --temp-dir --temp-directory -x --exclude --branches --functions --lines
  --statements --cache-dir --cwd --nycrc-path --src`.split(/\s+/);

const SUBCOMMANDS = ["check-coverage", "instrument", "merge", "report"];

export const unwrapCoverageCommand: CommandWrapper = (args) => {
  const { positionals } = parseArguments(args, { valueFlags: COVERAGE_VALUE_FLAGS, stopsAtPositional: true });
  return SUBCOMMANDS.includes(positionals[0]?.value ?? "") ? undefined : { words: positionals };
};

export const c8: ToolDeclaration = {
  name: "c8",
  role: "coverage",
  packages: ["c8"],
  binaries: ["c8"],
  configFiles: /^\.c8rc\b/,
  manifestKey: "c8",
  preloadsModules: true,
  wrapper: unwrapCoverageCommand,
};
