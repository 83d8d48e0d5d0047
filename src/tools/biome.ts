import type { Invocation } from "../project/commands/invocations.ts";
import type { RuleComment, ToolDeclaration } from "./declaration.ts";
import { matchesPathArguments } from "./support/path-arguments.ts";

/** `check` formats, lints and sorts imports. A project that runs only `lint` may have another formatter. */
function getFixArguments(invocations: readonly Invocation[]): string[] {
  const subcommands = new Set(invocations.map(({ args }) => args[0]?.value));
  const onlySubcommand = ["lint", "format"].find((name) => subcommands.size === 1 && subcommands.has(name));
  return [onlySubcommand ?? "check", "--write", "--no-errors-on-unmatched"];
}

/** Parses `biome-ignore` and its variants. A rule's group is dropped, since it changes between versions. */
function parseIgnoreComment(content: string): RuleComment | undefined {
  const [, suffix, list = ""] = /^[\s*]*biome-ignore(-all|-start|-end)?\s([^:]*)/.exec(content) ?? [];
  const rules = [...list.matchAll(/\blint\/\w+\/(\w+)/g)].flatMap(([, name]) => name ?? []);
  if (rules.length === 0) return undefined;
  if (!suffix) return { action: "disable-next", rules };
  return { action: suffix === "-end" ? "enable" : "disable", rules };
}

const VALUE_FLAGS = ["--config-path", "--diagnostic-level", "--max-diagnostics", "--reporter", "--since"];

/** A file that no script checks may have lint errors, or comments that version 1 rejects in JSON. */
function isChecked(file: string, invocations: readonly Invocation[]): boolean {
  if (invocations.length === 0) return true;
  const withoutSubcommand = invocations.map((invocation) => ({ ...invocation, args: invocation.args.slice(1) }));
  return matchesPathArguments(file, withoutSubcommand, VALUE_FLAGS);
}

export const biome: ToolDeclaration = {
  name: "Biome",
  role: "formatter",
  packages: ["@biomejs/biome"],
  fileComment: /^\/\/\s*biome-ignore-all/,
  ignoreFormatComment: /^\s*biome-ignore format\b/,
  ruleComments: { marker: "biome-ignore", parse: parseIgnoreComment },
  binaries: ["biome"],
  configFiles: /^\.?biome\.jsonc?$/,
  fix: { getArguments: getFixArguments, configFlags: ["--config-path"], isChecked },
};
