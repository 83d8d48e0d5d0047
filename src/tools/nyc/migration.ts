import type { Invocation } from "../../project/commands/invocations.ts";
import type { ToolContext, ToolMigration, ToolMigrationContext } from "../migration.ts";
import { nyc } from "../nyc.ts";
import { replaceWithC8 } from "./c8-replacement.ts";
import { addModuleHooks, updateFilePatterns } from "./module-hooks.ts";
import {
  findInvocationConfigs,
  getStrings,
  type NycOptions,
  parseNycArguments,
  readOptions,
  REQUIRE_FLAGS,
  SOURCE_MAP_HOOK,
  TYPESCRIPT_PRESET,
} from "./options.ts";

/** c8 reports other percentages for the same tests, so it cannot enforce the same thresholds. */
const THRESHOLD_OPTION = /^(--)?check-?coverage$/i;
const UNSUPPORTED_ARGUMENTS = [...REQUIRE_FLAGS, "--cwd", "instrument", "merge"];

function supportsOptions(options: NycOptions | undefined): boolean {
  return (
    options !== undefined &&
    !Object.entries(options).some(([key, value]) => THRESHOLD_OPTION.test(key) && value === true) &&
    getStrings(options.extends).every((base) => base === TYPESCRIPT_PRESET) &&
    getStrings(options.require).every((specifier) => SOURCE_MAP_HOOK.test(specifier))
  );
}

/** Whether c8 has every feature that `invocation` and its configs use. */
function canUseC8(context: ToolContext, invocation: Invocation): boolean {
  const { flags, positionals } = parseNycArguments(invocation);
  const names = flags
    .filter(({ value }) => value?.value !== "false" && !SOURCE_MAP_HOOK.test(value?.value ?? ""))
    .map(({ name }) => name);
  // The words after a subcommand are nyc's, and those after a program are the program's.
  if (!invocation.isWrapper) names.push(...positionals.map(({ value }) => value));
  return (
    !names.some((name) => THRESHOLD_OPTION.test(name) || UNSUPPORTED_ARGUMENTS.includes(name)) &&
    findInvocationConfigs(context, invocation).every((file) => supportsOptions(readOptions(context, file)))
  );
}

/** nyc instruments only CommonJS, so it would measure no source. */
function migrateCoverage(context: ToolMigrationContext): void {
  const invocations = context.findInvocations(nyc);
  if (invocations.length === 0) return;
  if (invocations.every((invocation) => canUseC8(context, invocation))) replaceWithC8(context, invocations);
  else addModuleHooks(context, invocations);
}

export const nycMigration: ToolMigration = {
  tool: nyc,
  migrateToNode: migrateCoverage,
  updateFilePatterns,
};
